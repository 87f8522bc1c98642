"""Error counts, and confidence intervals from them."""

import math
from dataclasses import dataclass

_TAIL = 0.025


@dataclass(frozen=True)
class Counts:
    """Sums over the vectors that one detector has seen at one point."""

    vectors: int = 0
    vector_errors: int = 0
    symbol_errors: int = 0
    bit_errors: int = 0
    bit_error_squares: int = 0  # of each vector's bit errors, for their clustering
    ml_errors: int = 0  # wrong, but no farther from y than the sent vector
    skipped: int = 0
    seconds: float = 0.0

    def __add__(self, other: "Counts") -> "Counts":
        return Counts(
            *(a + b for a, b in zip(vars(self).values(), vars(other).values(), strict=True))
        )


def share_interval(hits: float, trials: float) -> tuple[float, float]:
    """Jeffreys's 95% interval for a binomial share; with no hits, the one-sided exact bound."""
    from scipy.special import betaincinv

    if hits == 0:
        return 0.0, -math.expm1(math.log(2 * _TAIL) / trials)
    low, high = betaincinv(hits + 0.5, max(trials - hits, 0) + 0.5, [_TAIL, 1 - _TAIL])
    return min(float(low), hits / trials), max(float(high), hits / trials)


def ber_interval(counts: Counts, bits_per_vector: int) -> tuple[float, float]:
    """A 95% interval for the bit error rate. Vectors are independent; their bits are not.

    The bits count as fewer independent ones, by the ratio of the binomial variance to the measured
    variance of a vector's errors, and fewer still while that rests on few errors (after Korn and
    Graubard). With no errors, the bound on the vector error rate holds for bits too.
    """
    from scipy.special import ndtri, stdtrit

    if counts.vector_errors == 0:
        return share_interval(0, counts.vectors)
    mean = counts.bit_errors / counts.vectors
    rate = mean / bits_per_vector
    variance = counts.bit_error_squares / counts.vectors - mean**2
    clustering = variance / (mean * (1 - rate)) if rate < 1 else bits_per_vector
    clustering *= float(stdtrit(counts.vector_errors, _TAIL) / ndtri(_TAIL)) ** 2
    bits = counts.vectors * bits_per_vector / min(max(clustering, 1), bits_per_vector)
    return share_interval(rate * bits, bits)
