"""Methods by name, as option dataclasses, and as text like `gibbs:start=zf,sweeps=100`."""

import contextlib
import dataclasses
from collections.abc import Mapping
from typing import Any, Generic, TypeVar

from . import _checks
from ._errors import InputError

M = TypeVar("M")

_WORDS = {"true": True, "false": False, "none": None}


def _parse_value(text: str) -> object:
    for convert in (int, float):
        with contextlib.suppress(ValueError):
            return convert(text)
    return _WORDS.get(text.lower(), text)


def _spell_value(value: object) -> str:
    if value is None or isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, float):
        return str(value).removesuffix(".0")
    return str(value) if isinstance(value, str | int) else "given"


class Registry(Generic[M]):
    """The methods of one kind."""

    def __init__(self, kind: str, methods: Mapping[str, type[M]]) -> None:
        self._kind = kind
        self._methods = methods
        # Options are frozen, so a bare name can always give the same object.
        self._defaults = {name: options() for name, options in methods.items()}

    def resolve(self, method: object) -> M:
        """The options object for a name, a spelled-out method or an options object."""
        if isinstance(method, str):
            return self._defaults.get(method) or self._parse(method)
        for options in self._methods.values():
            if type(method) is options:
                return method
        raise InputError(
            f"method must be the name of a {self._kind} ({', '.join(self._methods)}) "
            f"or an instance of its options class, got {method!r}"
        )

    def name(self, method: M) -> str:
        """The method's name alone."""
        return next(name for name, options in self._methods.items() if type(method) is options)

    def spell(self, method: M) -> str:
        """The name, and the options that differ from their defaults."""
        for name, default in self._defaults.items():
            if method is default:
                return name
        options: Any = method
        changed = [
            f"{field.name}={text}"
            for field in dataclasses.fields(options)
            if (text := _spell_value(getattr(method, field.name))) != _spell_value(field.default)
        ]
        return ":".join(filter(None, [self.name(method), ",".join(changed)]))

    def _parse(self, text: str) -> M:
        name, _, rest = text.partition(":")
        name = _checks.choice(self._kind, name.strip().lower(), self._methods)
        options: Any = self._methods[name]
        values: dict[str, object] = {}
        for item in filter(str.strip, rest.split(",")):
            key, equals, value = (part.strip() for part in item.partition("="))
            known = [field.name for field in dataclasses.fields(options)]
            if not known:
                raise InputError(f"{name} has no options, got {rest!r}")
            key = _checks.choice(f"{name} option", key.replace("-", "_"), known)
            if not equals or key in values:
                raise InputError(f"give the {name} option {key} once, as {key}=VALUE")
            values[key] = _parse_value(value)
        method: M = options(**values)
        return method
