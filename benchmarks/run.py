"""Print each figure beside its target: `python benchmarks/run.py [NAME ...]`."""

import importlib
import os
import sys

# Peers and NumPy get one thread, like latgauss. This must precede their import.
for variable in ("OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS", "MKL_NUM_THREADS"):
    os.environ[variable] = "1"

# Name: (module, function). The speed ratios run by default.
SPEED = {
    "lll": ("reduction", "lll"),
    "gibbs": ("detection_speed", "paper_detector"),
    "auto": ("detection_speed", "auto"),
    "ep": ("detection_speed", "ep"),
    "exact": ("sampling", "exact"),
    "cvp": ("decoding", "cvp"),
    "gnss": ("gnss", "speed"),
    "start": ("scaling", "start_up"),
    "threads": ("detection_speed", "threads"),
}
OTHERS = {
    "latency": ("detection_speed", "latency"),
    "accuracy": ("detection_accuracy", "accuracy"),
    "conditioning": ("detection_accuracy", "conditioning"),
    "soft": ("detection_accuracy", "soft"),
    "samplers": ("sampling", "samplers"),
    "reach": ("sampling", "reach"),
    "sweep": ("studies", "sweep"),
    "dask": ("studies", "dask"),
    "coverage": ("studies", "coverage"),
    "limits": ("scaling", "limits"),
    "peak": ("kernels", "peak"),
    "memory": ("scaling", "memory"),
    "anytime": ("decoding", "anytime"),
    "weak": ("gnss", "weak_models"),
    "floor": ("decoding", "floor"),
}


def main(names: list[str]) -> None:
    known = SPEED | OTHERS
    if unknown := set(names) - {*known, "all"}:
        sys.exit(f"unknown benchmark {', '.join(unknown)}; choose from all, {', '.join(known)}")
    for name in known if "all" in names else names or SPEED:
        module, function = known[name]
        benchmark = getattr(importlib.import_module(module), function)
        print(f"\n{name}: {benchmark.__doc__}", flush=True)
        benchmark()


if __name__ == "__main__":
    main(sys.argv[1:])
