"""`latgauss ber`."""

import re
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, cast

import typer

from .._errors import InputError
from .._text import printable
from . import _options
from ._terminal import note, print_table, progress_bar

if TYPE_CHECKING:
    from ..experiments import Kronecker, Rayleigh, Rician, Study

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
    print(printable(f"{study.title}; seed {study.seed}"))
    print_table(header, rows)


def _model(
    antennas: str | None, correlation: str | None, rician: float | None
) -> "Kronecker | Rayleigh | Rician":
    from ..experiments import Kronecker, Rayleigh, Rician

    size = parse_antennas(antennas or "16x16")
    if correlation is None:
        return Rayleigh(*size) if rician is None else Rician(*size, rician)
    try:
        receive, transmit = map(
            float, correlation.split(",") if "," in correlation else [correlation] * 2
        )
    except ValueError:
        raise InputError(
            f"--correlation must be RHO or RECEIVE,TRANSMIT; got {correlation!r}"
        ) from None
    return Kronecker(*size, receive, transmit)


def command(
    antennas: Annotated[
        str | None, typer.Option(help="Receive x transmit. Default: 16x16.")
    ] = None,
    correlation: Annotated[
        str | None, typer.Option(help="Kronecker correlation: RHO, or RECEIVE,TRANSMIT.")
    ] = None,
    rician: Annotated[
        float | None, typer.Option(help="Rician fading with this K factor (not dB).")
    ] = None,
    channels: Annotated[
        str | None, typer.Option(help="File of channels, in place of a model.")
    ] = None,
    normalize: Annotated[
        str | None,
        typer.Option(help="For --channels: mean (default), matrix, user (power control) or none."),
    ] = None,
    estimation_error: Annotated[
        float, typer.Option(help="Variance of the error in each entry of H.")
    ] = 0.0,
    modulation: _options.Modulation = "16qam",
    ebn0: Annotated[
        str | None, typer.Option(help="Eb/N0 in dB: 9,11 or START:STEP:STOP. Default: 9:2:17.")
    ] = None,
    snr: Annotated[
        str | None, typer.Option(help="Nt / noise_var in dB, in place of --ebn0.")
    ] = None,
    detector: Annotated[
        list[str] | None,
        typer.Option(help="Such as gibbs:start=zf; repeat it to compare. Default: auto."),
    ] = None,
    seed: Annotated[int, typer.Option(help="Decides the draws.")] = 0,
    min_errors: Annotated[int, typer.Option(help="Vector errors that end a point.")] = 200,
    max_vectors: Annotated[int, typer.Option(help="Vectors that end a point.")] = 100_000,
    threads: _options.Threads = None,
    scheduler: Annotated[
        str | None, typer.Option(help="Address of a Dask scheduler to run on.")
    ] = None,
    out: Annotated[
        Path | None, typer.Option(help="Result file (JSON). It is continued if it exists.")
    ] = None,
    load: Annotated[Path | None, typer.Option(help="Show a result file, and run nothing.")] = None,
    csv: Annotated[Path | None, typer.Option(help="Write the table here.")] = None,
    plot: _options.Plot = None,
    header: _options.Header = None,
    index: _options.Index = None,
    decimal: _options.DecimalMark = None,
    batch: _options.BatchAxis = None,
) -> None:
    """Measure error rates of detectors on the same draws."""
    from ..experiments import Measured, Study, ber
    from ..experiments._channels import Channel
    from ..experiments._record import SettingsDiffer
    from ..files.write import check_distinct, check_writable
    from ..plots.canvas import check_plot
    from ._inputs import Inputs

    if sum(choice is not None for choice in (correlation, rician, channels)) > 1 or (ebn0 and snr):
        raise InputError(
            "give at most one of --correlation, --rician and --channels, and of --ebn0 and --snr"
        )
    if normalize and not channels:
        raise InputError("--normalize applies only to --channels")
    if load and (out or antennas or channels or ebn0 or snr or detector):
        raise InputError("--load runs nothing, so it goes only with --csv and --plot")
    check_distinct(out, load, csv, plot, channels)
    if csv:
        check_writable(csv)
    if plot:
        check_plot(plot)

    def run() -> Study:
        channel: Channel = _model(antennas, correlation, rician)
        if channels:
            given = Measured(
                Inputs(header, index, decimal, batch).channels(channels),
                cast(Any, normalize or "mean"),
            )
            if antennas and (given.receive, given.transmit) != (channel.receive, channel.transmit):
                raise InputError(
                    f"--antennas is {antennas}, but {channels} holds "
                    f"{given.receive}x{given.transmit} channels"
                )
            channel = given
        with progress_bar("ber") as progress:
            return ber(
                detector or ["auto"],
                channel,
                None if snr else parse_points("--ebn0", "9:2:17" if ebn0 is None else ebn0),
                snr_db=parse_points("--snr", snr) if snr else None,
                modulation=modulation,
                estimation_error=estimation_error,
                seed=seed,
                min_errors=min_errors,
                max_vectors=max_vectors,
                out=out,
                threads=threads,
                scheduler=scheduler,
                progress=progress,
            )

    try:
        study = Study.load(load) if load else run()
    except SettingsDiffer as error:
        raise InputError(f"{error}. To show or plot it, use --load") from None
    except KeyboardInterrupt:
        note(
            f"stopped; the same command continues from {out}"
            if out
            else "stopped; --out would have kept the counts"
        )
        raise
    print_study(study)
    if not study.finished:
        note("this study is not finished; its command continues it")
    if csv:
        study.to_csv(csv)
    if plot:
        study.plot(plot)
