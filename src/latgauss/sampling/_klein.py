"""Klein's sampler."""

import math
from dataclasses import dataclass

import numpy as np

from .. import _core, _parallel
from ._mass import Cells
from ._method import Job, Method, Outcome

# In total variation: below the first a law counts as exact, and above the second as biased.
_EXACT, _BIASED = 2.0**-50, 1e-4


def draw_around_all(job: Job, reject: bool) -> float:
    """Serve every centre in one pass, with or without rejection. Returns the acceptance rate."""
    klein, total = job.gaussian.klein, len(job.centres) * job.size

    def draw(rows: slice) -> int:
        steps = np.empty((rows.stop - rows.start, job.gaussian.frame.rank))
        key = _parallel.subkey(job.key, "rows", rows.start)
        made = _core.draw_around(klein, job.centres, rows.start, job.size, reject, key, steps)
        owners = (
            np.arange(rows.start, rows.stop) // job.size if len(job.centres) > 1 else slice(None)
        )
        job.collector.put(job.first + rows.start, job.anchors[owners], steps)
        return made

    return total / sum(_parallel.run(draw, _parallel.slices(total, job.chunk_rows), job.threads))


@dataclass(frozen=True, kw_only=True)
class Klein(Method):
    """Independent draws that follow the target law only for a wide sigma. Warns otherwise."""

    def _sample(self, job: Job) -> list[Outcome]:
        return [self._sample_one(job)]

    def _sample_one(self, job: Job) -> Outcome:
        draw_around_all(job, reject=False)
        # Rejection would change a draw with the chance 1 - weight, which bounds the distance.
        distance = -math.expm1(job.gaussian.klein.least_log_weight)
        exact = distance <= _EXACT
        if distance > _BIASED and len(job.centres) == 1:
            logs = Cells(job.gaussian, job.centres[0]).log_weights(
                4096, _parallel.subkey(job.key, "bias")
            )
            distance = min(distance, 1 - float(np.exp(logs).mean()))
        reason = f"within {max(distance, 0):.2g} of the target law in total variation"
        doubt = f"Klein's sampler is biased here, by up to {distance:.2g} in total variation"
        return Outcome(
            self, reason, 1.0, job.size, exact, doubt=doubt if distance > _BIASED else None
        )
