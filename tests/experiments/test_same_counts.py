"""One seed gives the same counts however, and wherever, the chunks run."""

import contextlib
import signal
import socket
import subprocess
import sys
import time
from dataclasses import replace

import pytest

import latgauss as lg
from latgauss.experiments import Rayleigh, Study, ber
from support.shell import COMMAND, latgauss, refusal

DETECTORS, BUDGET = ["auto", "gibbs:sweeps=300"], {"min_errors": 3000, "max_vectors": 120_001}
ARGUMENTS = [
    *["ber", "--antennas", "8x8", "--ebn0", "12,19", "--seed", "3"],
    *["--detector", DETECTORS[0], "--detector", DETECTORS[1]],
    *["--min-errors", str(BUDGET["min_errors"]), "--max-vectors", str(BUDGET["max_vectors"])],
]


def run(**options):
    return counts(ber(DETECTORS, Rayleigh(8, 8), [12, 19], seed=3, **BUDGET, **options))


def counts(study):
    assert study.finished
    return [replace(row, seconds_per_vector=0) for row in study.rows]


@pytest.fixture(scope="module")
def expected():
    return run(threads=1)


def free_port():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


@contextlib.contextmanager
def cluster(folder):
    """A real scheduler and two worker processes on loopback."""
    distributed, port = pytest.importorskip("distributed"), free_port()
    address, dask = f"tcp://127.0.0.1:{port}", [sys.executable, "-m", "dask"]
    local = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
    commands = [
        [*dask, "scheduler", "--port", str(port), *local],
        *[[*dask, "worker", address, "--nthreads", "1", "--no-nanny", *local]] * 2,
    ]
    processes = [
        subprocess.Popen(command, cwd=folder, stderr=subprocess.DEVNULL) for command in commands
    ]
    try:
        with distributed.Client(address, timeout=60, set_as_default=False) as client:
            client.wait_for_workers(2, timeout=60)
            yield client, processes
    finally:
        for process in processes:
            process.kill()
            process.wait()


def test_two_threads(expected):
    assert run(threads=2) == expected


def test_a_cluster_even_when_a_worker_is_killed(expected, tmp_path):
    with cluster(tmp_path) as (client, processes):
        latgauss(
            *ARGUMENTS, "--scheduler", client.scheduler.address, "--out", tmp_path / "run.json"
        )
        assert counts(Study.load(tmp_path / "run.json")) == expected
        assert (
            run(scheduler=client, progress=lambda done: done > 0.4 and processes[1].kill())
            == expected
        )
        assert processes[1].poll() == -signal.SIGKILL


def test_losing_the_scheduler_is_an_error_that_keeps_the_counts(expected, tmp_path):
    out = tmp_path / "run.json"
    with (
        cluster(tmp_path) as (client, processes),
        pytest.raises(lg.InputError, match="Dask cluster failed"),
    ):
        run(scheduler=client, out=out, progress=lambda done: done > 0.3 and processes[0].kill())
    assert Study.load(out).rows
    assert run(out=out) == expected


def test_an_unreachable_scheduler_is_refused():
    pytest.importorskip("distributed")
    assert "cannot reach a Dask scheduler" in refusal(
        *ARGUMENTS, "--scheduler", f"127.0.0.1:{free_port()}"
    )


@pytest.mark.parametrize("how", [signal.SIGKILL, signal.SIGINT])
def test_a_run_that_is_stopped_and_resumed(expected, tmp_path, how):
    out = tmp_path / "run.json"
    # Saving often lets the test stop the run part-way on a machine of any speed.
    program = "import latgauss.cli as c, latgauss.experiments._sweep as s; s._SAVE_SECONDS = 0.01"
    process = subprocess.Popen(
        [COMMAND[0], "-c", f"{program}; c.main()", *ARGUMENTS, "--threads", "1", "--out", out],
        stderr=subprocess.PIPE,
        text=True,
    )
    while process.poll() is None and not (out.exists() and Study.load(out).rows):
        time.sleep(0.01)
    process.send_signal(how)
    assert "Traceback" not in process.communicate(timeout=60)[1]
    assert process.returncode == (130 if how == signal.SIGINT else -how)
    assert not Study.load(out).finished
    latgauss(*ARGUMENTS, "--out", out)
    assert counts(Study.load(out)) == expected
