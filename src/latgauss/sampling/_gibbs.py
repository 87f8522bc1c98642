"""Lattice-reduction-aided Gibbs sampling (Algorithm 2)."""

from dataclasses import dataclass
from typing import Literal, TypeAlias, get_args

from .. import _checks, _core
from ._chains import ChainMethod, Law, Run
from ._gaussian import Gaussian

Scan: TypeAlias = Literal["systematic", "random", "blocked"]


@dataclass(frozen=True, kw_only=True, eq=False)
class Gibbs(ChainMethod):
    """A move redraws coordinates n down to 1, or n at random, or blocks of `block_size` in turn."""

    scan: Scan = "systematic"
    block_size: int = 4

    def __post_init__(self) -> None:
        super().__post_init__()
        _checks.choice("scan", self.scan, get_args(Scan))
        _checks.whole("block_size", self.block_size, 1)

    def _advance(self, law: Law, run: Run) -> float:
        if self.scan == "blocked":
            return _core.blocked_chains(law, self.block_size, run)
        return _core.gibbs_chains(law, self.scan == "random", run)

    def _sweeps(self, gaussian: Gaussian) -> int:
        return 12 if self.scan == "blocked" else 1
