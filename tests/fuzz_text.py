"""Fuzzes the text parsers with atheris: `make fuzz`. Any error but `InputError` is a fault."""

import contextlib
import io
import sys
from pathlib import Path

import atheris

with atheris.instrument_imports(include=["latgauss"]):
    from latgauss import InputError
    from latgauss.cli.ber import parse_antennas, parse_points
    from latgauss.files.source import Hints
    from latgauss.files.text import read_text
    from latgauss.mimo._detect import DETECTORS
    from latgauss.sampling._sample import SAMPLERS

SEEDS = [
    b"[[1 2]\n[3 -4]\n]\n[0.5 1e3]",
    b'{"a": [1, 2.5], "b": {"Q": [[1, "2+3i"], [3, 4]]}}',
    b'title\n,0,1\n0,1.5,"1,234.5"\n1,(1+2j),1.0D+00 # note\n',
    b"sep=;\nx;y\n1,5;2\n1.000,5;4;\n",
    "1\t2 + 3i\r\n\u22124\t5\r\n".encode("utf-16"),
    b"B = [1 2; 3 4];",
    b"gibbs:start=zf,sweeps=100,alpha=2.5",
    b"9:2:17,20",
]


def check(data):
    flags, body = data[0] if data else 0, data[1:]
    hints = Hints(
        (None, True, False)[flags % 3],
        (None, True, False)[flags // 3 % 3],
        (None, "point", "comma")[flags // 9 % 3],
    )
    with contextlib.suppress(InputError):
        array = read_text(io.BytesIO(body), len(body), "b.Q" if flags > 240 else None, hints).array
        assert array.dtype.kind in "ifc" or all(type(entry) is int for entry in array.flat)
    text = body.decode(errors="replace")
    for parse in (
        DETECTORS.resolve,
        SAMPLERS.resolve,
        parse_antennas,
        lambda t: parse_points("--ebn0", t),
    ):
        with contextlib.suppress(InputError):
            parse(text)


if __name__ == "__main__":
    for number, seed in enumerate(SEEDS):
        Path(sys.argv[1], f"seed{number}").write_bytes(b"\0" + seed)
    atheris.Setup(sys.argv, check)
    atheris.Fuzz()
