"""Decoding by enumeration."""

from dataclasses import dataclass

from ._decoder import Decoder, Found, Problem
from ._search import search


@dataclass(frozen=True, kw_only=True)
class Exact(Decoder):
    """Like `Auto`, but always attempts the proof. It is uncertified only if time runs out."""

    def _decode(self, problem: Problem) -> Found:
        return search(problem, insist=True)
