"""The entry point for error-rate studies."""

import contextlib
import os
import time
from collections.abc import Callable, Mapping, Sequence
from typing import Any, TypeAlias

from numpy.typing import ArrayLike

from .. import _checks, _parallel
from .._errors import InputError
from ..files.write import PathLike, check_writable
from ..mimo._constellation import Constellation, as_constellation
from ..mimo._detect import DETECTORS
from ..mimo._detector import Detector
from ._channels import Channel
from ._record import Record
from ._schedule import run_chunks
from ._study import Study, as_ebn0, summarize
from ._tally import Budget, Tally
from ._trial import Function, Trial
from ._workers import on_cluster, on_threads

AnyDetector: TypeAlias = str | Detector | Function

_SAVE_SECONDS = 2.0
# Simulated vectors are single precision, whose rounding would pass for noise beyond this.
_HIGHEST_DB = 100.0


def _labelled(
    detectors: Sequence[AnyDetector] | Mapping[str, AnyDetector],
) -> dict[str, Detector | Function]:
    def label(detector: AnyDetector) -> str:
        if isinstance(detector, Detector):
            return DETECTORS.spell(detector)
        return (
            detector
            if isinstance(detector, str)
            else getattr(detector, "__name__", type(detector).__name__)
        )

    if isinstance(detectors, Mapping):
        pairs = [(str(name), detector) for name, detector in detectors.items()]
    else:
        several: Any = detectors if isinstance(detectors, list | tuple) else [detectors]
        pairs = [(label(one), one) for one in several]
    if not pairs or len(dict(pairs)) < len(pairs):
        raise InputError(
            f"give one or more detectors with different labels, got {[name for name, _ in pairs]}"
        )
    return {
        name: one if callable(one) and not isinstance(one, type) else DETECTORS.resolve(one)
        for name, one in pairs
    }


def _points(ebn0_db: ArrayLike | None, snr_db: ArrayLike | None) -> tuple[str, list[float]]:
    if (ebn0_db is None) == (snr_db is None):
        raise InputError("give exactly one of ebn0_db and snr_db")
    axis, given = ("ebn0_db", ebn0_db) if snr_db is None else ("snr_db", snr_db)
    values = _checks.floats(axis, given).ravel().tolist()
    points = {
        round(_checks.number(axis, value, -_HIGHEST_DB, _HIGHEST_DB, closed=True), 6) + 0.0
        for value in values
    }
    if not points:
        raise InputError(f"{axis} must hold at least one point")
    return axis, sorted(points)


def _new_record(trial: Trial, axis: str, points: list[float], budget: Budget) -> Record:
    channel, error = trial.channel, trial.estimation_error
    settings = {
        "channel": channel._settings(),
        "modulation": trial.constellation.name,
        "estimation_error": error,
        "detectors": {
            label: DETECTORS.spell(one) if isinstance(one, Detector) else "function"
            for label, one in trial.detectors.items()
        },
        "axis": axis,
        "points": points,
        "seed": trial.seed,
    }
    modulation = trial.constellation.name.upper().replace("QAM", "-QAM")
    title = f"{channel.receive}x{channel.transmit} {modulation}, {channel._describe()}"
    tallies = {point: dict.fromkeys(trial.detectors, Tally()) for point in points}
    return Record(
        settings, f"{title}, estimation error {error:g}" if error else title, budget, tallies
    )


def ber(
    detectors: Sequence[AnyDetector] | Mapping[str, AnyDetector],
    channel: Channel,
    ebn0_db: ArrayLike | None = None,
    *,
    snr_db: ArrayLike | None = None,
    modulation: str | Constellation = "16qam",
    estimation_error: float = 0.0,
    seed: int = 0,
    min_errors: int = 200,
    max_vectors: int = 100_000,
    out: PathLike | None = None,
    threads: int | None = None,
    scheduler: object = None,
    progress: Callable[[float], None] | None = None,
) -> Study:
    """Error rates of several detectors on the same draws.

    A detector is a method of `mimo.detect`, or a function `f(y, H, noise_var)` that returns symbols
    or bits for a batch; a mapping gives them labels. Each stops at a point once it has made
    `min_errors` vector errors or seen `max_vectors`. They are given the channel plus complex
    Gaussian errors of variance `estimation_error`.

    `out` is a result file, which is continued if it exists. `scheduler` is the address of a Dask
    scheduler, or a `Client`. `progress` is called with the share that is done.

    >>> from latgauss.experiments import Rayleigh
    >>> zf, ml = ber(["zf", "ml"], Rayleigh(2, 2), [15]).rows
    >>> ml.ber_high < zf.ber_low
    True
    """
    if not isinstance(channel, Channel):
        raise InputError(
            "channel must be a model such as Rayleigh(16, 16) or Measured(array), got "
            f"{type(channel).__name__}"
        )
    error = _checks.number("estimation_error", estimation_error, 0, 1e6, closed=True)
    trial = Trial(
        channel,
        as_constellation(modulation),
        _labelled(detectors),
        error,
        _checks.whole("seed", seed, 0, 2**128),
    )
    budget = Budget(
        _checks.whole("min_errors", min_errors, 1), _checks.whole("max_vectors", max_vectors, 1)
    )
    axis, points = _points(ebn0_db, snr_db)
    record, local = _new_record(trial, axis, points, budget), _parallel.thread_count(threads)
    if out is not None and os.path.isfile(out):
        record.resume(out)
    if record.progress == 1:
        return summarize(record)
    if out is not None:
        check_writable(out)
    trial.check()

    saved_at = -_SAVE_SECONDS

    def tick() -> None:
        nonlocal saved_at
        if out is not None and time.monotonic() - saved_at >= _SAVE_SECONDS:
            record.save(out)
            saved_at = time.monotonic()
        if progress:
            progress(record.progress)

    tallies = {
        as_ebn0(axis, point, trial.constellation.bits_per_symbol): own
        for point, own in record.tallies.items()
    }
    with on_threads(trial, local) if scheduler is None else on_cluster(trial, scheduler) as workers:
        tick()
        try:
            run_chunks(trial, budget, tallies, workers, tick)
        except BaseException:
            # The first error is the one to report.
            if out is not None:
                with contextlib.suppress(InputError):
                    record.save(out)
            raise
        if out is not None:
            record.save(out)
    return summarize(record)
