"""The package's exception and warning."""

import sys
import warnings


class InputError(ValueError):
    """An argument or file cannot be used. The message says which, and why."""


class ConvergenceWarning(UserWarning):
    """The draws may not follow the requested law."""


def warn_untrusted(message: str) -> None:
    """Issue a `ConvergenceWarning` against the first caller outside this package."""
    level, frame = 1, sys._getframe()
    while frame.f_back and frame.f_globals.get("__name__", "").startswith("latgauss."):
        level, frame = level + 1, frame.f_back
    warnings.warn(message, ConvergenceWarning, stacklevel=level)
