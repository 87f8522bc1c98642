"""The results of an error-rate study, as rows, a CSV file or a plot."""

import math
from dataclasses import astuple, dataclass, fields

import numpy as np

from .._errors import InputError
from ..files.write import PathLike, write_csv
from ..mimo import Constellation
from ..plots.curves import Curve, plot_curves
from ._counts import Counts, ber_interval
from ._record import Record


@dataclass(frozen=True)
class Row:
    """One detector at one point. `ber_low` to `ber_high` is a 95% interval.

    `ml_bound` is the share of vectors that were wrong although no farther from y than the sent
    one. Maximum likelihood errs on those too, so it bounds that detector's `ver` from below.
    """

    detector: str
    ebn0_db: float
    snr_db: float
    vectors: int
    bits: int
    bit_errors: int
    ber: float
    ber_low: float
    ber_high: float
    symbol_errors: int
    ser: float
    vector_errors: int
    ver: float
    ml_errors: int
    ml_bound: float
    skipped_share: float
    seconds_per_vector: float


def as_ebn0(axis: str, point: float, bits_per_symbol: int) -> float:
    """Eb/N0 in dB, for a point on either axis."""
    return point if axis == "ebn0_db" else point - 10 * math.log10(bits_per_symbol)


def _row(detector: str, ebn0_db: float, counts: Counts, streams: int, bits_per_symbol: int) -> Row:
    vectors, bits = counts.vectors, counts.vectors * streams * bits_per_symbol
    return Row(
        detector,
        ebn0_db,
        round(ebn0_db + 10 * math.log10(bits_per_symbol), 9),
        vectors,
        bits,
        counts.bit_errors,
        counts.bit_errors / bits,
        *ber_interval(counts, streams * bits_per_symbol),
        counts.symbol_errors,
        counts.symbol_errors / (vectors * streams),
        counts.vector_errors,
        counts.vector_errors / vectors,
        counts.ml_errors,
        counts.ml_errors / vectors,
        counts.skipped / vectors,
        counts.seconds / vectors,
    )


@dataclass(frozen=True)
class Study:
    """Rows for each detector and point. `axis` is the column that the points were given in."""

    title: str
    axis: str
    seed: int
    finished: bool
    rows: tuple[Row, ...]

    @staticmethod
    def load(path: PathLike) -> "Study":
        """The results in a file that `ber` wrote, finished or not. Nothing is run."""
        return summarize(Record.load(path))

    def __repr__(self) -> str:
        return f"Study({self.title!r}, {len(self.rows)} rows)"

    def to_csv(self, path: PathLike) -> None:
        """Write the rows, with a header."""
        write_csv(path, [field.name for field in fields(Row)], map(astuple, self.rows))

    def plot(self, path: PathLike) -> None:
        """Draw the bit error rates with their intervals, as PNG, SVG or PDF."""
        if not self.rows:
            raise InputError("the study has no results to plot yet")
        curves = []
        for label in dict.fromkeys(row.detector for row in self.rows):
            own = [
                (getattr(r, self.axis), r.ber, r.ber_low, r.ber_high)
                for r in self.rows
                if r.detector == label
            ]
            curves.append(Curve(label, *np.array(sorted(own)).T))
        plot_curves(
            path, curves, self.title, AXIS_LABELS[self.axis], "Bit error rate, with 95% interval"
        )


def summarize(record: Record) -> Study:
    """A row for each detector and point that has counts."""
    settings = record.settings
    axis, streams, bits = (
        settings["axis"],
        settings["channel"]["transmit"],
        Constellation(settings["modulation"]).bits_per_symbol,
    )
    rows = [
        _row(label, as_ebn0(axis, point, bits), own[label].counts, streams, bits)
        for label in settings["detectors"]
        for point, own in record.tallies.items()
        if own[label].counts.vectors
    ]
    return Study(record.title, axis, settings["seed"], record.progress == 1, tuple(rows))


AXIS_LABELS = {
    "ebn0_db": r"$E_b/N_0 = N_t\,/\,(\log_2 M \cdot \sigma_w^2)$ (dB)",
    "snr_db": r"SNR $= N_t\,/\,\sigma_w^2$ (dB)",
}
