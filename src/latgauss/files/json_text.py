"""Nested lists of numbers in JSON. `FILE:cases.0.Q` picks one inside objects and lists."""

import json
from collections.abc import Iterator

from .._errors import InputError
from . import numerals
from .source import Source, pick


def _unique(pairs: list[tuple[str, object]]) -> dict[str, object]:
    if len(found := dict(pairs)) < len(pairs):
        raise InputError("an object in it has the same key twice")
    return found


def _number(value: object) -> numerals.Number | None:
    """Complex numbers and long integers often travel as strings."""
    if isinstance(value, str):
        return numerals.parse(numerals.tidy(value.strip()))
    return value if isinstance(value, int | float) and not isinstance(value, bool) else None


def _numbers(value: object) -> object:
    if isinstance(value, list):
        return [_numbers(item) for item in value]
    if (number := _number(value)) is None:
        raise InputError(f"{numerals.quoted(json.dumps(value))} is not a number")
    return number


def _arrays(value: object, path: tuple[str, ...] = ()) -> Iterator[tuple[str, list[object]]]:
    if isinstance(value, list) and not any(isinstance(item, dict) for item in value):
        if not path or any(isinstance(item, list) or _number(item) is not None for item in value):
            yield ".".join(path), value
    elif isinstance(value, dict | list):
        for key, item in value.items() if isinstance(value, dict) else enumerate(value):
            yield from _arrays(item, (*path, str(key)))


def read_json(text: str, name: str | None) -> Source:
    """Raises `json.JSONDecodeError` if the text is not JSON at all."""
    try:
        document = json.loads(text, object_pairs_hook=_unique, parse_int=numerals.parse)
        return Source(
            numerals.to_array([_numbers(row) for row in pick(dict(_arrays(document)), name)]),
            "json",
        )
    except RecursionError:
        raise InputError("it is nested too deeply") from None
