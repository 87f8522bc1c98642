"""Symmetric Metropolis-within-Gibbs."""

from dataclasses import dataclass

from .. import _core
from ._chains import ChainMethod, Law, Run


@dataclass(frozen=True, kw_only=True, eq=False)
class Smwg(ChainMethod):
    """A move proposes a symmetric step for each coordinate in turn, and accepts or rejects it."""

    def _advance(self, law: Law, run: Run) -> float:
        return _core.metropolis_chains(law, run)
