"""What all result classes share."""

import dataclasses
from typing import Any, ClassVar

import numpy as np

from ._types import Array


def _brief(value: object) -> str:
    if isinstance(value, np.ndarray):
        if value.size <= 8 and value.dtype.kind != "O":
            return " ".join(np.array2string(value, precision=4, separator=", ").split())
        return f"<{value.dtype} {value.shape}>"
    return f"{value:.6g}" if isinstance(value, float) else repr(value)


class Result:
    """Gives a dataclass a short `repr` in which large arrays show only their shape."""

    __dataclass_fields__: ClassVar[dict[str, dataclasses.Field[Any]]]

    def __repr__(self) -> str:
        values = {f.name: getattr(self, f.name) for f in dataclasses.fields(self) if f.repr}
        shown = (f"{name}={_brief(value)}" for name, value in values.items() if value is not None)
        return f"{type(self).__name__}({', '.join(shown)})"


def unbatch(rows: Array, lead: tuple[int, ...]) -> Any:
    """One row for each item, back in the caller's leading shape. A lone number leaves its array."""
    shaped = rows.reshape(lead + rows.shape[1:])
    return shaped if shaped.ndim else shaped.item()
