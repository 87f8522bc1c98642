"""The default decoder."""

from dataclasses import dataclass

from ._decoder import Decoder, Found, Problem
from ._search import search


@dataclass(frozen=True, kw_only=True)
class Auto(Decoder):
    """Babai's point, the start-up test, pruned searches, and a proof if the time limit allows one.

    Where it does not, all the time goes into finding closer points.
    """

    def _decode(self, problem: Problem) -> Found:
        return search(problem)
