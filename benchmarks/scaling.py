"""Memory and time at large sizes. Each case runs in a process of its own."""

import ctypes
import multiprocessing
import re
import resource
import subprocess
import sys
import tempfile
from collections.abc import Callable
from dataclasses import fields
from functools import partial
from pathlib import Path

import numpy as np
from inputs import link
from measure import race, report, seconds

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


def _command(*arguments: str, **options: object) -> Callable[[], subprocess.CompletedProcess]:
    return partial(
        subprocess.run, [sys.executable, *arguments], capture_output=True, text=True, **options
    )


def start_up() -> None:
    """the time of a whole process, over that of `python -c "import numpy"`"""
    commands = (("-c", "import numpy"), ("-c", "import latgauss"), ("-m", "latgauss", "--help"))
    numpy, library, help_ = race(
        *(_command(*command, check=True) for command in commands), rounds=20
    )
    report(
        "import latgauss",
        library / numpy,
        f"{library * 1e3:.0f} ms against {numpy * 1e3:.0f} ms",
        most=1.5,
    )
    report("latgauss --help", help_ / numpy, most=4)


def limits() -> None:
    """seconds for the command to refuse what is past a limit, under a 2 GB memory cap"""

    def cap() -> None:
        resource.setrlimit(resource.RLIMIT_AS, (2 << 30, 2 << 30))

    with tempfile.TemporaryDirectory() as folder:
        with Path(folder, "huge.npy").open("wb") as file:
            np.lib.format.write_array_header_1_0(
                file, {"descr": "<f8", "fortran_order": False, "shape": (10**6, 10**6)}
            )
        np.save(Path(folder, "wide.npy"), np.eye(2049, dtype=np.int8))
        np.save(Path(folder, "small.npy"), np.eye(2))
        for label, command in (
            ("a small file that declares 8 TB", "reduce huge.npy"),
            ("2,049 basis vectors", "reduce wide.npy"),
            ("513 streams", "ber --antennas 513x513"),
            ("a billion draws", "sample small.npy --sigma 1 --size 1000000000"),
            ("a billion closest points", "decode small.npy 0,0 -k 1000000000"),
        ):
            run = _command("-m", "latgauss", *command.split(), cwd=folder, preexec_fn=cap)
            if run().returncode != 2:
                raise RuntimeError(f"{command} was not refused")
            report(label, seconds(run), most=2)
