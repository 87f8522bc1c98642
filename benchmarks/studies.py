"""The overheads of error-rate studies, and the honesty of their intervals."""

import math
import time

import numpy as np
from distributed import Client
from distributed.deploy.subprocess import SubprocessCluster
from measure import report

from latgauss.experiments import Measured, Rayleigh, ber


def sweep() -> None:
    """the share of a sweep's time that `auto` itself takes (16x16, one thread)"""
    for label, points in (("9 to 17 dB", [9, 11, 13, 15, 17]), ("17 dB alone, the cheapest", [17])):
        ber(["auto"], Rayleigh(16, 16), 9, max_vectors=64)
        began = time.perf_counter()
        rows = ber(["auto"], Rayleigh(16, 16), points, max_vectors=1_000_000, threads=1).rows
        elapsed = time.perf_counter() - began
        report(
            label, sum(row.seconds_per_vector * row.vectors for row in rows) / elapsed, least=0.7
        )


def dask() -> None:
    """milliseconds of CPU for each chunk, with a scheduler process and one worker process"""
    chunks, channel = 2000, Rayleigh(16, 16)
    options = {"max_vectors": chunks * 4096, "min_errors": 10**9}
    with (
        SubprocessCluster(
            host="127.0.0.1", n_workers=1, threads_per_worker=1, dashboard_address="127.0.0.1:0"
        ) as cluster,
        Client(cluster) as client,
    ):
        client.wait_for_workers(1)
        ber(["auto"], channel, 13, max_vectors=64, scheduler=client)

        def used() -> np.ndarray:
            return np.array([client.run_on_scheduler(time.process_time), time.process_time()])

        before = used()
        time.sleep(10)
        idle, before = (used() - before) / 10, used()
        began = time.perf_counter()
        row = ber(["auto"], channel, 13, scheduler=client, **options).rows[0]
        wall = (time.perf_counter() - began) / chunks
        scheduler, driver = (used() - before) / chunks - idle * wall
    work = row.seconds_per_vector * 4096
    report("detection in a chunk of 4,096 vectors", work * 1e3, f"{wall * 1e3:.1f} of wall time")
    report("the scheduler", scheduler * 1e3, f"beyond an idle load of {idle[0]:.1%}")
    report("the calling process", driver * 1e3)
    report("cores that one scheduler can feed", work / max(scheduler, driver))


def coverage() -> None:
    """the share of 1,000 runs whose 95% interval holds the closed-form BER"""
    gaussian = 0.5 * math.erfc(10 ** (4 / 20))
    # Zero forcing on a square Rayleigh channel leaves each stream one branch of diversity.
    ratio = 10 ** (20 / 10) / 4
    fading = (1 - math.sqrt(ratio / (1 + ratio))) / 2
    cases = (
        ("QPSK, H = 1", Measured(np.eye(1)), 4, gaussian),
        ("QPSK, 4x4 zero forcing", Rayleigh(4, 4), 20, fading),
    )
    for label, channel, ebn0, truth in cases:
        for errors in (10, 100):
            rows = [
                ber(
                    ["zf"],
                    channel,
                    ebn0,
                    modulation="qpsk",
                    seed=seed,
                    min_errors=errors,
                    threads=1,
                ).rows[0]
                for seed in range(1000)
            ]
            report(
                f"{label}, {errors} errors",
                np.mean([row.ber_low <= truth <= row.ber_high for row in rows]),
                least=0.93,
            )
