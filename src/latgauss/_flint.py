"""The calls into python-flint, on plain lists of rows.

FLINT cannot be interrupted, so a long call runs in a child process, which Ctrl-C can end. This file
is that child's program too, and so imports nothing from the package.
"""

import marshal
import sys
from typing import Any

Rows = list[list[int]]


def _rows(matrix: Any) -> Rows:
    return [[int(entry) for entry in row] for row in matrix.tolist()]


def compute(operation: str, rows: Rows, *arguments: Any) -> Any:
    """Do one operation in this process."""
    from flint import fmpz_mat

    matrix: Any = fmpz_mat(rows)
    match operation:
        case "product":
            return _rows(matrix * fmpz_mat(arguments[0]))
        case "inverse":
            return _rows(matrix.inv().numer_denom()[0])
        case "rank":
            return int(matrix.rank())
        case "minors":
            return _rows((matrix * matrix.transpose()).fflu()[3])
        case "lll":
            return [
                _rows(part)
                for part in matrix.lll(transform=True, delta=arguments[0], eta=arguments[1])
            ]
    raise ValueError(operation)


def compute_apart(*call: Any) -> Any:
    """Do one operation in a child process."""
    import subprocess

    command = [sys.executable, "-P", __file__]
    done = subprocess.run(command, input=marshal.dumps(call), capture_output=True, check=False)
    if done.returncode:
        raise MemoryError(
            f"exact arithmetic stopped with status {done.returncode}: {done.stderr[-300:]!r}"
        )
    return marshal.loads(done.stdout)


if __name__ == "__main__":
    sys.stdout.buffer.write(marshal.dumps(compute(*marshal.loads(sys.stdin.buffer.read()))))
