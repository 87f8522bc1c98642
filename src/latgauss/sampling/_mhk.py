"""Independent Metropolis-Hastings-Klein."""

from dataclasses import dataclass

from .. import _core
from ._chains import ChainMethod, Law, Run


@dataclass(frozen=True, kw_only=True, eq=False)
class Mhk(ChainMethod):
    """A move proposes a fresh draw of Klein's sampler, and accepts it by the ratio of weights."""

    def _advance(self, law: Law, run: Run) -> float:
        return _core.klein_chains(law, run)
