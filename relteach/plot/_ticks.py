"""Ticks at round numbers, as many as fit the axis at the size that it is drawn."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
from matplotlib.axis import Axis
from matplotlib.ticker import Formatter, Locator, LogLocator, MaxNLocator, NullFormatter

from relteach._numbers import Floats
from relteach.plot._style import size_of, text_size

_MOST_TICKS = 11


def round_ticks(axis: Axis) -> None:
    """Label a linear, logarithmic or other axis with plain numbers that never collide."""
    axis.set_major_locator(RoundTicks())
    axis.set_major_formatter(PlainNumbers())
    if axis.get_scale() == "log":
        axis.set_minor_locator(LogRuling())
        axis.set_minor_formatter(NullFormatter())


def rounded(values: Any) -> Floats:
    """0.3 for 0.30000000000000004, so that a tick is the number that its label shows."""
    return np.array([float(f"{value:.15g}") + 0.0 for value in values])


def places(axis: Any, values: Any) -> Floats:
    """How far along the axis these values are drawn, in points."""
    scaled = axis.get_transform().transform
    start, end = scaled(np.sort(axis.get_view_interval()))
    length = size_of(axis.axes)[axis.axis_name == "y"]
    return np.asarray((scaled(np.asarray(values, float)) - start) / (end - start) * length)


def label_size(axis: Any) -> float:
    return float(axis.majorTicks[0].label1.get_fontsize())


def even_ticks(low: float, high: float) -> Iterator[Floats]:
    """Sets of evenly spaced round numbers, from many to few."""
    for bins in range(_MOST_TICKS - 2, 0, -1):
        spaced = MaxNLocator(bins, steps=[1, 2, 5, 10], min_n_ticks=1)
        power = 10.0 ** math.floor(math.log10(high - low))  # it takes tiny ranges for empty
        ticks = rounded(np.asarray(spaced.tick_values(low / power, high / power)) * power)
        yield within(ticks, low, high)


def within(ticks: Floats, low: float, high: float) -> Floats:
    return ticks[(low <= ticks) & (ticks <= high)]


def _decades(low: float, high: float, digits: Sequence[int], stride: int = 1) -> Floats:
    powers = range(math.floor(math.log10(low)), math.floor(math.log10(high)) + 1)
    ticks = [float(f"{digit}e{n}") for n in powers if n % stride == 0 for digit in digits]
    return within(np.array(ticks), low, high)


def _log_ticks(low: float, high: float) -> Iterator[Floats]:
    if high < 6 * low:
        yield from even_ticks(low, high)
    yield from (_decades(low, high, digits) for digits in ((1, 2, 5), (1, 3)))
    yield from (_decades(low, high, [1], n) for n in (1, 2, 3, 4, 5, 10, 20, 50, 100, 200))


class RoundTicks(Locator):
    """The fullest set of round numbers whose labels have room."""

    def __call__(self) -> Any:
        axis: Any = self.axis
        low, high = sorted(axis.get_view_interval())
        sets = _log_ticks(low, high) if axis.get_scale() == "log" else even_ticks(low, high)
        choices = [ticks for ticks in sets if len(ticks) > 1]
        choices += [ticks[[0, -1]] for ticks in reversed(choices)]  # two are needed to read a scale
        roomy = (ticks for ticks in choices if len(ticks) <= _MOST_TICKS and self._have_room(ticks))
        return next(roomy, choices[0][:1] if choices else [])

    def nonsingular(self, v0: float, v1: float) -> tuple[float, float]:
        if (axis := self.axis) and isinstance(axis, Axis) and axis.get_scale() == "log":
            (standard := LogLocator()).set_axis(axis)
            return standard.nonsingular(v0, v1)
        return super().nonsingular(v0, v1)

    def _have_room(self, ticks: Floats) -> bool:
        axis: Any = self.axis
        size = label_size(axis)
        needed: Any = 1.9 * size
        if axis.axis_name == "x":
            widths = np.array([text_size("".join(parts), size)[0] for parts in _written(ticks)])
            needed = (widths[1:] + widths[:-1]) / 2 + 1.3 * size
        return bool((np.diff(places(axis, ticks)) >= needed).all())


class LogRuling(Locator):
    """The unlabelled lines of logarithmic paper, where they are far enough apart to see."""

    def __call__(self) -> Any:
        axis: Any = self.axis
        low, high = sorted(axis.get_view_interval())
        for digits in (range(1, 10), [1]) if low > 0 else ():
            ticks = _decades(low, high, digits)
            if (np.diff(places(axis, ticks)) > 1.5).all():
                return ticks
        return []


class PlainNumbers(Formatter):
    """20,000 and 0.05, with powers of ten only for what is very large or very small."""

    def __call__(self, x: float, pos: int | None = None) -> str:
        return self.format_ticks([float(f"{x:.6g}")])[0]

    def format_ticks(self, values: list[float]) -> list[str]:
        return [
            rf"$\mathdefault{{{digits}^{{{power}}}}}$".replace("×", r"{\times}")
            if power
            else digits
            for digits, power in _written(rounded(values))
        ]


def _written(ticks: Floats) -> list[tuple[str, str]]:
    """Each tick's digits, and the power to write above them if there is one."""
    sizes = np.abs(ticks[ticks != 0])
    if ((sizes >= 1e-4) & (sizes < 1e7)).all():
        return [(f"{tick:,.15g}".replace("-", "−"), "") for tick in ticks]
    return [_with_power(tick) if tick else ("0", "") for tick in ticks]


def _with_power(number: float) -> tuple[str, str]:
    digits, power = np.format_float_scientific(number, trim="-").split("e")
    return "10" if digits == "1" else f"{digits}×10", str(int(power))
