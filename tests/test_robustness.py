"""Limits, interruption, threads and fork."""

import multiprocessing
import pickle
import resource
import signal
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

import latgauss as lg
from support.cases import link
from support.shell import refusal


def huge(*shape):
    return np.broadcast_to(1.0, shape)


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: lg.Lattice(huge(10**6, 10**6)), "limit of 2,048"),
        (lambda: lg.Lattice.from_rows(huge(2, 10**9)), "limit of 65,536"),
        (lambda: lg.Lattice.from_gram(huge(10**6, 10**6)), "limit of 2,048"),
        (lambda: lg.sample([[1]], 1, size=10**14), "GB of memory"),
        (lambda: lg.discrete_gaussian(1, size=10**14), "GB of memory"),
        (lambda: lg.closest_vector([[1]], huge(10**13, 1)), "GB of memory"),
        (lambda: lg.closest_vectors([[1]], [0], 10**13), "GB of memory"),
        (lambda: lg.integer_least_squares(huge(10**6), huge(10**6, 10**6)), "limit of 2,048"),
        (lambda: lg.integer_least_squares([0], [[1]], 10**13), "GB of memory"),
        (lambda: lg.mimo.detect(huge(600), huge(600, 600), 1), "limit of 512"),
        (lambda: lg.mimo.detect(huge(10**13, 2), np.eye(2), 1), "GB of memory"),
        (lambda: lg.experiments.Rayleigh(5000, 2), "limited to 4,096"),
    ],
)
def test_what_is_past_a_limit_is_refused(call, cause):
    with pytest.raises(lg.InputError, match=cause):
        call()


def test_a_memory_cap_is_seen():
    def cap():
        resource.setrlimit(resource.RLIMIT_AS, (2 << 30, 2 << 30))

    assert "GB of memory" in refusal(
        "sample", "-", "--sigma", 1, "--size", 2 * 10**8, input="[[1]]", preexec_fn=cap
    )


def test_the_stated_sizes_work():
    rng = np.random.default_rng(0)
    basis, x = np.eye(1024) + 0.01 * rng.standard_normal((1024, 1024)), rng.integers(-9, 9, 1024)
    assert (lg.closest_vector(basis, basis @ x + 0.001).coefficients == x).all()
    assert lg.sample(basis, 3, size=20, seed=1).points.std() == pytest.approx(3, rel=0.05)
    assert link(2, 256, 256, 20).ber("auto") == 0


LONG_CALLS = {
    "enumeration": "lg.closest_vector(B, t, method='exact', time_limit=None, threads=2)",
    "bkz": "lg.bkz(np.vstack([rng.integers(2**45, size=(1, 90)), np.eye(90, dtype=int)]), 90)",
    "flint": "lg.lll(np.vstack([[long], np.eye(150, dtype=object)]))",
    "chains": "lg.sample(B, 1, method='gibbs:burn_in=1000000000,thin=1', threads=2)",
    "rejection": "lg.sample(B, 1, t, method='exact:budget=1e300', threads=1)",
    "detector": "lg.mimo.detect(t, B, 1, method='gibbs:sweeps=1000000000,alpha=0')",
    "sphere": "lg.mimo.detect(t / 9, B, 99, method=lg.mimo.Ml(budget=10**13))",
    "study": "lg.experiments.ber(['gibbs:sweeps=1000000000'], lg.experiments.Rayleigh(8, 8), 5)",
}


@pytest.mark.parametrize("call", LONG_CALLS.values(), ids=LONG_CALLS)
def test_ctrl_c_stops_a_long_call(call):
    program = f"""
import numpy as np, latgauss as lg, latgauss.experiments, latgauss.decoding
rng = np.random.default_rng(0)
B, t = rng.standard_normal((90, 90)), rng.normal(0, 99, 90)
long = [int.from_bytes(rng.bytes(900)) for _ in range(150)]
print(flush=True)
{call}
"""
    with subprocess.Popen(
        [sys.executable, "-c", program], stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True
    ) as process:
        try:
            process.stdout.readline()
            time.sleep(0.7)
            process.send_signal(signal.SIGINT)
            # The calls would take hours, so the wait can be generous to a busy machine.
            assert process.communicate(timeout=10)[1].endswith("KeyboardInterrupt\n")
        finally:
            process.kill()


LATTICE = lg.Lattice(np.random.default_rng(0).standard_normal((20, 20)))
SAMPLER = lg.Sampler(LATTICE, 1.2)


def everything(_):
    return (
        SAMPLER.sample(np.ones(20), 20_000, seed=1, threads=2).coefficients.tobytes(),
        lg.closest_vector(
            LATTICE, np.arange(400).reshape(20, 20), threads=2
        ).coefficients.tobytes(),
        link(5000, 16, 16, 12).detect("auto", threads=2).bits.tobytes(),
    )


@pytest.mark.filterwarnings("ignore:.*multi-threaded.*:DeprecationWarning")
def test_calls_agree_across_python_threads_and_after_fork():
    expected = everything(None)
    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(everything, range(6))) == [expected] * 6
    with multiprocessing.get_context("fork").Pool(2) as pool:
        assert pool.map_async(everything, range(2)).get(timeout=120) == [expected] * 2


def test_a_used_sampler_can_be_sent_to_another_process():
    expected = SAMPLER.sample(seed=1).points
    assert (pickle.loads(pickle.dumps(SAMPLER)).sample(seed=1).points == expected).all()


def test_importing_loads_nothing_heavy():
    program = "import sys, latgauss.cli; print(*sys.modules)"
    loaded = subprocess.run(
        [sys.executable, "-c", program], capture_output=True, text=True, check=True
    ).stdout.split()
    assert "numpy" in loaded
    assert not {
        "scipy",
        "matplotlib",
        "flint",
        "h5py",
        "arviz_stats",
        "distributed",
        "torch",
        "rich",
    } & set(loaded)


def test_masked_entries_are_refused_and_plain_arrays_do_not_load_numpy_ma():
    with pytest.raises(lg.InputError, match=r"target\[1\] is masked"):
        lg.closest_vector(np.eye(2), np.ma.array([1.0, 2.0], mask=[False, True]))
    program = "import sys, latgauss as lg; lg.closest_vector([[2]], [0.3]); print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", program], text=True).split()
    assert "latgauss.decoding" in loaded
    assert "numpy.ma" not in loaded
