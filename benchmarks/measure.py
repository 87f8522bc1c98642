"""Timing, and the report of a figure."""

import time
from collections.abc import Callable


def seconds(work: Callable[..., object], *arguments: object, **options: object) -> float:
    """The time of one call."""
    began = time.perf_counter()
    work(*arguments, **options)
    return time.perf_counter() - began


def race(*works: Callable[[], object], rounds: int = 5) -> list[float]:
    """The best time of each. They take turns, so that a slow spell of the machine hits all."""
    times = [[seconds(work) for work in works] for _ in range(rounds)]
    return [min(column) for column in zip(*times, strict=True)]


def report(
    label: str,
    value: float,
    detail: str = "",
    *,
    least: float | None = None,
    most: float | None = None,
) -> None:
    """One line: the figure, its target if it has one, and whether that is met."""
    target = ""
    if least is not None:
        target = f">= {least:.4g} {'met' if value >= least else 'MISSED'}"
    if most is not None:
        target = f"<= {most:.4g} {'met' if value <= most else 'MISSED'}"
    print(f"  {label:<38} {value:>9.4g}  {target:<16} {detail}", flush=True)
