"""`latgauss ber`."""

import re
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from .._errors import InputError
from . import _options
from ._terminal import print_table, progress_bar

if TYPE_CHECKING:
    from ..experiments import Study

_MOST_POINTS = 1000


def parse_antennas(text: str) -> tuple[int, int]:
    """`16x8` as (receive, transmit)."""
    match = re.fullmatch(r"\s*(\d{1,9})\s*[xX\u00d7]\s*(\d{1,9})\s*", text)
    if not match:
        raise InputError(f"--antennas must be RECEIVExTRANSMIT, such as 16x16; got {text!r}")
    return int(match[1]), int(match[2])


def parse_points(option: str, text: str) -> list[float]:
    """Numbers and ranges `start:step:stop`, separated by commas. A range includes its end."""
    points: list[float] = []
    for item in text.split(","):
        try:
            start, *rest = map(float, item.split(":"))
            step, stop = rest or (1.0, start)
            count = int((stop - start) / step + 1 + 1e-9)
        except (ValueError, ZeroDivisionError, OverflowError):
            count = 0
        if not 0 < count <= _MOST_POINTS:
            raise InputError(
                f"{option} must be numbers like 9,11,13 or a range START:STEP:STOP of 1 to "
                f"{_MOST_POINTS} points; got {item!r}"
            )
        points += [round(start + k * step, 9) for k in range(count)]
    return points


def print_study(study: "Study") -> None:
    """The table of results."""
    axis = "Eb/N0 dB" if study.axis == "ebn0_db" else "SNR dB"
    header = [
        "detector",
        axis,
        "vectors",
        "BER",
        "95% interval",
        "SER",
        "VER",
        "ML bound",
        "skipped",
        "us/vector",
    ]
    rows = [
        [
            row.detector,
            f"{getattr(row, study.axis):g}",
            str(row.vectors),
            f"{row.ber:.2e}" if row.bit_errors else "0",
            f"{row.ber_low:.1e} to {row.ber_high:.1e}"
            if row.bit_errors
            else f"< {row.ber_high:.1e}",
            *(f"{rate:.2e}" if rate else "0" for rate in (row.ser, row.ver, row.ml_bound)),
            f"{row.skipped_share:.1%}",
            f"{row.seconds_per_vector * 1e6:.1f}",
        ]
        for row in study.rows
    ]
    print(f"{study.title}; seed {study.seed}")
    print_table(header, rows)


def command(
    antennas: Annotated[str, typer.Option(help="Receive x transmit.")] = "16x16",
    channels: Annotated[
        str | None, typer.Option(help="File of channels, in place of Rayleigh fading.")
    ] = None,
    modulation: _options.Modulation = "16qam",
    ebn0: Annotated[str, typer.Option(help="Eb/N0 in dB: 9,11 or START:STEP:STOP.")] = "9:2:17",
    detector: Annotated[
        list[str] | None, typer.Option(help="Such as gibbs:start=zf. Repeat it to compare.")
    ] = None,
    seed: Annotated[int, typer.Option(help="Decides the draws.")] = 0,
    min_errors: Annotated[int, typer.Option(help="Vector errors that end a point.")] = 200,
    max_vectors: Annotated[int, typer.Option(help="Vectors that end a point.")] = 100_000,
    threads: _options.Threads = None,
    csv: Annotated[Path | None, typer.Option(help="Write the table here.")] = None,
    plot: _options.Plot = None,
) -> None:
    """Measure error rates of detectors on the same draws."""
    from ..experiments import Measured, Rayleigh, ber
    from ..files.write import check_writable
    from ..plots.canvas import check_plot
    from ._inputs import Inputs

    if csv:
        check_writable(csv)
    if plot:
        check_plot(plot)
    channel = (
        Measured(Inputs().channels(channels)) if channels else Rayleigh(*parse_antennas(antennas))
    )
    with progress_bar("ber") as progress:
        study = ber(
            detector or ["auto"],
            channel,
            parse_points("--ebn0", ebn0),
            modulation=modulation,
            seed=seed,
            min_errors=min_errors,
            max_vectors=max_vectors,
            threads=threads,
            progress=progress,
        )
    print_study(study)
    if csv:
        study.to_csv(csv)
    if plot:
        study.plot(plot)
