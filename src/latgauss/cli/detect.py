"""`latgauss detect`."""

from typing import Annotated

import typer

from . import _options
from ._terminal import note


def command(
    received: Annotated[str, typer.Argument(help="File with y: one vector, or one in each row.")],
    channels: Annotated[str, typer.Argument(help="File with H: receive x transmit, or a batch.")],
    noise_var: Annotated[float, typer.Option(help="The variance of one complex noise entry.")],
    modulation: _options.Modulation = "16qam",
    detector: Annotated[
        str, typer.Option("--detector", "--method", help="Such as gibbs:start=zf.")
    ] = "auto",
    symbols: Annotated[
        bool, typer.Option("--symbols", help="Give symbols instead of bits.")
    ] = False,
    soft: Annotated[bool, typer.Option("--soft", help="Give LLRs instead of bits.")] = False,
    seed: _options.Seed = None,
    threads: _options.Threads = None,
    out: _options.Out = None,
    header: _options.Header = None,
    index: _options.Index = None,
    decimal: _options.DecimalMark = None,
    batch: _options.BatchAxis = None,
) -> None:
    """Detect the symbols s in y = H s + noise, one vector on each line."""
    from ..files.arrays import check_output, write_arrays
    from ..mimo import detect
    from ._inputs import Inputs

    check_output(out)
    inputs = Inputs(header, index, decimal, batch)
    h = inputs.channels(channels)
    y = inputs.vectors(received, h.shape[-2])
    found = detect(
        y,
        h,
        noise_var,
        modulation,
        method=detector,
        soft=soft,
        seed=seed,
        threads=threads,
    )
    note(f"{found.method}: {found.certified.sum()} of {found.certified.size} certified")
    names = ("symbols", "bits") if symbols else ("bits", "symbols")
    fields = (*["llr"] * soft, *names, "certified", "stage")
    arrays = {name: getattr(found, name) for name in fields}
    if not (out and out.suffix.lower() in (".npy", ".npz")):
        arrays = {fields[0]: arrays[fields[0]].reshape(max(found.stage.size, 1), -1)}
    write_arrays(out, arrays)
