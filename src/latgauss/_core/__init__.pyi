# Arrays must be C-contiguous and of exactly these types. Outputs come last and are filled in place.
# Each kernel is documented in its header under cpp/.
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

_F: TypeAlias = NDArray[np.float64]
_Real: TypeAlias = NDArray[np.float32] | NDArray[np.float64]
_I: TypeAlias = NDArray[np.int64]
_Flags: TypeAlias = NDArray[np.bool_]
_Bytes: TypeAlias = NDArray[np.uint8]

supported: tuple[str, ...]
isa: str
TIE: float

def factorize(basis: _F, factor: _F, /) -> float: ...
def reduce(
    basis: _F, integral: bool, delta: float, reduced: _F, transform: _F, factor: _F, /
) -> bool: ...
def babai(factor: _F, linear: _F, coefficients: _F, residuals: _F, /) -> None: ...
def combine(coefficients: _F, vectors: _F, offsets: _F, out: _F | _I, /) -> None: ...
def combine_accurately(coefficients: _F, vectors: _F, offsets: _F, out: _F, /) -> None: ...
def complex_normals(key: int, out: NDArray[np.float32], /) -> None: ...
def draw_integers(
    centre: _F, width: _F, low: _F, high: _F, key: int, first: int, out: _F, /
) -> None: ...

_Scope: TypeAlias = tuple[_F, bool, int, int, int, int, _F]

def nearest_points(
    factor: _F,
    centre: _F,
    squared_radius: float,
    scope: _Scope,
    seconds: float,
    points: _F,
    costs: _F,
    /,
) -> tuple[int, bool]: ...
def improve_points(
    factor: _F,
    centres: _F,
    chosen: _I,
    scope: _Scope,
    seconds: float,
    points: _F,
    costs: _F,
    complete: _Flags,
    /,
) -> None: ...
def expected_reach(diagonal: _F, /) -> float: ...
def log_expected_nodes(diagonal: _F, squared_radius: float, out: _F, /) -> None: ...
def expected_nodes(diagonal: _F, squared_radii: _F, out: _F, /) -> None: ...
def magnitude(values: _F | _I, /) -> float: ...
def linear_pruning(headroom: float, out: _F, /) -> None: ...
def bkz(
    factor: _F,
    block_size: int,
    delta: float,
    tours: int,
    pruned: bool,
    seconds: float,
    transform: _F,
    /,
) -> int: ...
def integer_least_squares(
    estimate: _F, covariance: _F, most_nodes: int, frame: _F, candidates: _I, norms: _F, /
) -> tuple[float, bool]: ...

class Klein:
    def __init__(self, factor: _F, sigma: float, /) -> None: ...
    @property
    def least_log_weight(self) -> float: ...

class Partition:
    def __init__(self, klein: Klein, centre: _F, log_known: float, punctured: bool, /) -> None: ...
    def grow(self, nodes: int, /) -> bool: ...
    @property
    def log_bound(self) -> float: ...
    @property
    def log_listed(self) -> float: ...

def draw_weighted(
    partition: Partition, key: int, out: _F, log_weights: _F, open: _Flags, /
) -> None: ...
def draw_exact(partition: Partition, key: int, out: _F, /) -> int: ...
def draw_around(
    klein: Klein, centres: _F, first: int, each: int, reject: bool, key: int, out: _F, /
) -> int: ...

_Law: TypeAlias = tuple[_F, _F, _F, float]
_Run: TypeAlias = tuple[int, int, int, _F, _F]

def gibbs_chains(law: _Law, random_scan: bool, run: _Run, /) -> float: ...
def blocked_chains(law: _Law, block_size: int, run: _Run, /) -> float: ...
def metropolis_chains(law: _Law, run: _Run, /) -> float: ...
def klein_chains(law: _Law, run: _Run, /) -> float: ...
def tempered_chains(law: _Law, sigmas: _F, run: _Run, /) -> float: ...
def search_chains(
    gram: _F, linear: _F, sigma: _F, sweeps: int, seconds: float, key: int, items: _I, states: _F, /
) -> None: ...

class Batch:
    def __init__(
        self,
        channels: _Real,
        received: _Real,
        levels: int,
        real_symbols: bool,
        spacing: float,
        gain: _F,
        noise: _F,
        priors: _F,
        /,
    ) -> None: ...

_Propagation: TypeAlias = tuple[int, float, float, float]
_BeamShape: TypeAlias = tuple[int, float]
_Incumbents: TypeAlias = tuple[_Bytes, _F, _F]

def mean_squares(values: _Real, out: _F, /) -> None: ...
def equalize(
    batch: Batch,
    items: _I,
    single: bool,
    mmse: bool,
    closest: bool,
    propagation: _Propagation,
    estimate: _F,
    variance: _F,
    /,
) -> None: ...
def cancel(
    batch: Batch, how: tuple[bool, bool, bool, float], levels: _Bytes, distance: _F, radius: _F, /
) -> None: ...
def constellation_chains(
    batch: Batch,
    items: _I,
    single: bool,
    sigma: _F,
    sweeps: int,
    copies: int,
    key: int,
    first: int,
    levels: _Bytes,
    /,
) -> None: ...
def dive(
    batch: Batch,
    items: _I,
    single: bool,
    propagation: _Propagation,
    best: _Incumbents,
    certified: _Flags,
    /,
) -> None: ...
def search(
    batch: Batch,
    items: _I,
    single: bool,
    propagation: _Propagation,
    shape: _BeamShape,
    best: _Incumbents,
    /,
) -> None: ...
def reduced_search(batch: Batch, items: _I, most_nodes: int, best: _Incumbents, /) -> None: ...
def soften(
    batch: Batch,
    items: _I,
    single: bool,
    propagation: _Propagation,
    shape: _BeamShape,
    known: _Bytes,
    marginals: _F,
    doubt: _F,
    /,
) -> None: ...
def sphere_decode(
    batch: Batch, items: _I, most_nodes: int, levels: _Bytes, complete: _Flags, /
) -> None: ...
