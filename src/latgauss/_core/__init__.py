"""The C++ kernels, in the best build for this CPU or the one that `LATGAUSS_ISA` names."""

import importlib
import os

supported = importlib.import_module("._cpu", __name__).supported
isa = os.environ.get("LATGAUSS_ISA", "").strip().lower() or supported[0]
if isa not in supported:
    raise ImportError(f"LATGAUSS_ISA is {isa!r}, but this CPU can run only {', '.join(supported)}")

_kernels = vars(importlib.import_module(f"._{isa}", __name__))
globals().update({name: value for name, value in _kernels.items() if not name.startswith("_")})
