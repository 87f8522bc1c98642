"""Memory and time at large sizes. Each case runs in a process of its own."""

import ctypes
import multiprocessing
import re
from collections.abc import Callable
from dataclasses import fields
from functools import partial
from pathlib import Path

import numpy as np
from inputs import link
from measure import report, seconds

import latgauss as lg


def _megabytes(field: str) -> float:
    return int(re.search(rf"{field}:\s*(\d+)", Path("/proc/self/status").read_text())[1]) / 1024


def _measure(prepare: Callable[[int], Callable[[], object]], size: int) -> tuple[float, float]:
    prepare(100)()
    work, results = prepare(size), []
    ctypes.CDLL(None).malloc_trim(0)  # or freed memory would hide new use
    Path("/proc/self/clear_refs").write_text("5")  # resets the peak
    before = _megabytes("VmRSS")
    elapsed = seconds(lambda: results.append(work()))
    values = [getattr(results[0], field.name) for field in fields(results[0])]
    output = sum(value.nbytes for value in values if isinstance(value, np.ndarray)) / 2**20
    return elapsed, _megabytes("VmHWM") - before - output


def _tenfold(
    label: str, prepare: Callable[[int], Callable[[], object]], size: int, most: float | None = None
) -> None:
    with multiprocessing.get_context("spawn").Pool(1, maxtasksperchild=1) as pool:
        (time, memory), (more_time, more_memory) = (
            pool.apply(_measure, (prepare, s)) for s in (size // 10, size)
        )
    detail = f"{memory:.0f} MB at a tenth of the size, in 1 / {more_time / time:.1f} of the time"
    report(label, more_memory, detail, most=most)


def _detection(count: int) -> Callable[[], object]:
    case = link(count, 16, 16, 13)
    return lambda: case.detect("auto", threads=2)


def _sampling(method: str, count: int) -> Callable[[], object]:
    lattice = lg.Lattice(np.random.default_rng(0).standard_normal((16, 16)))
    sigma = 0.5 * lattice.volume ** (1 / 16)
    return lambda: lg.sample(lattice, sigma, size=count, method=method, seed=1, threads=2)


def _sweep(count: int) -> Callable[[], object]:
    channel = lg.experiments.Rayleigh(16, 16)
    return lambda: lg.experiments.ber(["auto"], channel, 17, max_vectors=count, threads=2)


def memory() -> None:
    """peak megabytes beyond inputs and outputs, on two threads (Linux only)"""
    _tenfold("a million 16x16 vectors", _detection, 1_000_000, most=300)
    for method in ("exact", "mhk"):
        _tenfold(f"four million {method} draws, n = 16", partial(_sampling, method), 4_000_000)
    _tenfold("a sweep over two million vectors", _sweep, 2_000_000)
