"""What the readers are told, and what they return."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Literal, TypeVar

from .._errors import InputError
from .._types import Array

T = TypeVar("T")


@dataclass(frozen=True)
class Hints:
    """The flags that settle an ambiguous file. None leaves the matter to the reader."""

    header: bool | None = None
    index: bool | None = None
    decimal: str | None = None


@dataclass(frozen=True)
class Source:
    """The array in a file, and how it was found."""

    array: Array
    kind: Literal["numpy", "matlab", "json", "table", "brackets"]
    # A vector that follows a matrix in brackets, as fplll gives a target.
    trailer: Array | None = None
    # What was skipped or assumed, for the user.
    remarks: tuple[str, ...] = ()
    # Each row is two integers and a comma, so it could also be one number with a decimal comma.
    maybe_decimal: bool = False


def pick(variables: Mapping[str, T], name: str | None) -> T:
    """The variable that `FILE:NAME` names, or the only one."""
    if name in variables:
        return variables[name or ""]
    if name is None and len(variables) == 1:
        return next(iter(variables.values()))
    if not variables:
        raise InputError("it holds no array of numbers")
    names = ", ".join(list(variables)[:20])
    if name is None:
        raise InputError(f"it holds several variables ({names}); pick one with FILE:NAME")
    raise InputError(f"it has no array of numbers named {name!r}, only {names}")


def no_variables(name: str | None) -> None:
    """Refuse `FILE:NAME` for a format without names."""
    if name is not None:
        raise InputError(f"this kind of file has no named variables, so drop ':{name}'")
