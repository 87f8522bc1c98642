"""Sionna's detectors on our inputs, on one thread."""

import numpy as np
import torch
from inputs import Link
from measure import race

torch.set_num_threads(1)


def run(detector: torch.nn.Module, case: Link, batch: int = 256) -> np.ndarray:
    y, h = torch.from_numpy(case.y), torch.from_numpy(case.h)
    s = case.noise_var * torch.eye(y.shape[1], dtype=y.dtype)
    with torch.no_grad():
        parts = zip(y.split(batch), h.split(batch), strict=True)
        return torch.cat([detector(a, b, s.expand(len(a), -1, -1)) for a, b in parts]).numpy()


def best_batch(detector: torch.nn.Module, case: Link) -> int:
    """The batch size at which the detector is fastest."""
    sizes = [size for size in (16, 32, 64, 128, 256, 512, 1024) if size <= len(case.y)]
    works = [lambda size=size: run(detector, case[: max(size, 256)], size) for size in sizes]
    times = np.array(race(*works, rounds=2)) / np.maximum(sizes, 256)
    return sizes[times.argmin()]
