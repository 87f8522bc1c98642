import os
import signal

# Test processes run side by side, so BLAS threads would only compete.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

from hypothesis import settings

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=40, database=None)
settings.load_profile("seeded")

# A shell ignores Ctrl-C for its background jobs, and the programs that tests interrupt would too.
signal.signal(signal.SIGINT, signal.default_int_handler)
