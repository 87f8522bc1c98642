"""The entry point for error-rate studies."""

from collections.abc import Callable, Sequence
from functools import partial

from numpy.typing import ArrayLike

from .. import _checks, _parallel
from ..mimo._constellation import as_constellation
from ..mimo._detect import DETECTORS
from ..mimo._detector import Detector
from ._channels import Channel
from ._counts import Counts
from ._study import Study, make_row
from ._trial import Trial


def ber(
    detectors: Sequence[str | Detector],
    channel: Channel,
    ebn0_db: ArrayLike,
    *,
    modulation: str = "16qam",
    seed: int = 0,
    min_errors: int = 200,
    max_vectors: int = 100_000,
    threads: int | None = None,
    progress: Callable[[float], None] | None = None,
) -> Study:
    """Error rates of several detectors on the same draws."""
    methods = {DETECTORS.spell(m): m for m in map(DETECTORS.resolve, detectors)}
    trial = Trial(channel, as_constellation(modulation), methods, _checks.whole("seed", seed, 0))
    points, finished = _checks.floats("ebn0_db", ebn0_db).ravel().tolist(), []
    _checks.whole("min_errors", min_errors, 1)
    _checks.whole("max_vectors", max_vectors, 1)

    def measure(trial: Trial, point: float) -> dict[str, Counts]:
        totals, index = dict.fromkeys(methods, Counts()), 0
        while (chunk := trial.chunk(index)).start < max_vectors:
            labels = [label for label in totals if totals[label].vector_errors < min_errors]
            if not labels:
                break
            for label, counts in trial.run(
                point, index, min(chunk.stop, max_vectors) - chunk.start, labels
            ).items():
                totals[label] += counts
            index += 1
        finished.append(point)
        if progress:
            progress(len(finished) / len(points))
        return totals

    results = _parallel.run(partial(measure, trial), points, _parallel.thread_count(threads))
    rows = [
        make_row(label, point, totals[label], channel.transmit, trial.constellation.bits_per_symbol)
        for label in methods
        for point, totals in zip(points, results, strict=True)
    ]
    title = (
        f"{channel.receive}x{channel.transmit} {trial.constellation.name}, {channel._describe()}"
    )
    return Study(title, "ebn0_db", seed, tuple(rows))
