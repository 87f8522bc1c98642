"""Running the command as a user does."""

import subprocess
import sys

COMMAND = [sys.executable, "-m", "latgauss"]


def latgauss(*arguments, expect=0, **options):
    done = subprocess.run(
        [*COMMAND, *map(str, arguments)], capture_output=True, text=True, timeout=300, **options
    )
    assert done.returncode == expect, done.stderr
    assert "Traceback" not in done.stderr
    return done


def refusal(*arguments, **options):
    """The last line that a refused command prints."""
    return latgauss(*arguments, expect=2, **options).stderr.strip().splitlines()[-1]
