"""The axes of probability paper, as Matplotlib scales whose coordinate is the fraction failed."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.scale import FuncTransform, ScaleBase
from matplotlib.ticker import Formatter, Locator, NullFormatter

from relteach._errors import InputError
from relteach._numbers import Floats
from relteach.plot._ticks import even_ticks, label_size, places, round_ticks, rounded, within

CHARACTERISTIC = 0.632
"""A Weibull's scale is the time by which this fraction, 1 − 1/e, has failed."""

_LEAST, _MOST = 1e-300, 1 - 1e-16


def _exponential_height(fraction: Any) -> Any:
    return -np.log1p(-np.minimum(fraction, _MOST))


def _exponential_fraction(height: Any) -> Any:
    return -np.expm1(-np.maximum(height, -700))


def _weibull_height(fraction: Any) -> Any:
    return np.log(_exponential_height(np.maximum(fraction, _LEAST)))


def _weibull_fraction(height: Any) -> Any:
    return _exponential_fraction(np.exp(np.minimum(height, 700)))


def _normal_height(fraction: Any) -> Any:
    from scipy import special

    return special.ndtri(np.clip(fraction, _LEAST, _MOST))


def _normal_fraction(height: Any) -> Any:
    from scipy import special

    return special.ndtr(height)


@dataclass(frozen=True)
class Paper:
    """A family is straight when the `height` of F is drawn against time, or against its log."""

    family: str
    height: Callable[[Any], Any]
    fraction: Callable[[Any], Any]
    log_time: bool

    @property
    def starts_at_zero(self) -> bool:
        return self.family == "exponential"


PAPERS = {
    "weibull": Paper("weibull", _weibull_height, _weibull_fraction, True),
    "lognormal": Paper("lognormal", _normal_height, _normal_fraction, True),
    "exponential": Paper("exponential", _exponential_height, _exponential_fraction, False),
    "normal": Paper("normal", _normal_height, _normal_fraction, False),
}


def paper_of(ax: Axes | None) -> Paper | None:
    """The paper that these Axes are already ruled as."""
    return PAPERS.get(ax.get_yscale().removesuffix(" paper")) if isinstance(ax, Axes) else None


def rule(ax: Axes, paper: Paper) -> None:
    """Turn the Axes into this paper, unless that would bend what is already drawn."""
    beside = [paper_of(other) for other in ax.get_shared_x_axes().get_siblings(ax)]
    clashes = [other for other in beside if other and other.log_time != paper.log_time]
    if (before := paper_of(ax) or next(iter(clashes), paper)) != paper or clashes:
        raise InputError(
            f"These Axes, or others that share an axis with them, are {before.family} paper, and "
            f"cannot be {paper.family} paper too. Give each paper Axes of its own, not shared."
        )
    if paper_of(ax) is None:
        ax.set_yscale(PaperScale(paper))
    ax.set_xscale("log" if paper.log_time else "linear")
    round_ticks(ax.xaxis)


class PaperScale(ScaleBase):
    def __init__(self, paper: Paper) -> None:
        self.paper, self.name = paper, f"{paper.family} paper"

    def get_transform(self) -> FuncTransform:
        return FuncTransform(self.paper.height, self.paper.fraction)

    def set_default_locators_and_formatters(self, axis: Axis) -> None:
        axis.set_major_locator(PerCentTicks(self.paper))
        axis.set_minor_locator(PerCentRuling(self.paper))
        axis.set_major_formatter(PerCent())
        axis.set_minor_formatter(NullFormatter())

    def limit_range_for_scale(self, vmin: float, vmax: float, minpos: float) -> tuple[float, float]:
        """0 and 1 are infinitely far away, so limits there become those of printed paper."""
        least = 0.0 if self.paper.starts_at_zero else min(0.001, abs(vmax) / 10 or 1)
        most = max(0.999, 1 - abs(1 - vmin) / 10)
        return vmin if vmin > 0 else least, vmax if vmax < 1 else min(most, _MOST)


class PerCent(Formatter):
    def __call__(self, x: float, pos: int | None = None) -> str:
        return f"{100 * x:.15g}" if x < 1e-8 else f"{100 * x:.13f}".rstrip("0").rstrip(".")

    def format_data_short(self, value: float) -> str:
        return f"{100 * value:.4g} %"


class PerCentTicks(Locator):
    """The percentages of printed paper. The roundest come first, and the rest as room allows."""

    def __init__(self, paper: Paper) -> None:
        self._paper = paper

    def __call__(self) -> Any:
        gap = 1.35 * label_size(self.axis)
        if not self._is_nearly_even():
            return self._spread(self._by_roundness(), gap)
        sets = even_ticks(*self._view())
        return next((t for t in sets if (np.diff(places(self.axis, t)) > 1.3 * gap).all()), [])

    def nonsingular(self, v0: float, v1: float) -> tuple[float, float]:
        if not np.isfinite([v0, v1]).all():
            return 0.01, 0.99
        return (v0 / 2, (1 + v1) / 2) if v0 == v1 else (min(v0, v1), max(v0, v1))

    def _view(self) -> tuple[float, float]:
        axis: Any = self.axis
        low, high = sorted(axis.get_view_interval())
        return low, high

    def _is_nearly_even(self) -> bool:
        """A short stretch of any paper is almost a linear axis, and is labelled as one."""
        steps = np.diff(self._paper.height(np.linspace(*self._view(), 9)))
        return bool(steps.max() < 2 * steps.min())

    def _by_roundness(self) -> Iterator[float]:
        small = 10.0 ** -np.arange(2, 31)
        large = 1 - small[:10]
        middle = 0.5 if self._paper.height is _normal_height else CHARACTERISTIC
        if self._paper.starts_at_zero:
            yield from (0, 0.9, *large, 0.5, 0.8, 0.95, 0.7, 0.3, 0.1, 0.2, 0.4, 0.6, 0.98, 0.995)
            return
        yield from (middle, 0.1, *small, 0.9, *large, 0.5, 0.05, 0.2, 0.8, 0.95, 0.3)
        yield from (*5 * small[1:], *2 * small, 0.7, 0.4, 0.6, 0.98, 0.03, 0.995)

    def _spread(self, wanted: Any, gap: float) -> Floats:
        """Those in view that lie `gap` points or more from each one kept before them."""
        ticks = within(rounded(wanted), *self._view())
        kept: dict[float, float] = {}
        for tick, place in zip(ticks, places(self.axis, ticks), strict=True):
            if all(abs(place - other) >= gap for other in kept.values()):
                kept[tick] = place
        return np.sort(list(kept))


class PerCentRuling(PerCentTicks):
    """The unlabelled lines between them."""

    def __call__(self) -> Any:
        small = np.outer(10.0 ** -np.arange(1, 13), range(1, 10)).ravel()
        ruled = [0.95, 0.98, 0.99, 0.995, 0.998, 0.999, 0.9999]
        if self._is_nearly_even():
            return []
        wanted = small[:9] if self._paper.starts_at_zero else small
        if self._paper.starts_at_zero or np.ptp(places(self.axis, [0.001, 0.01])) > 25:
            return self._spread([*wanted, *ruled], 1.0)
        return self._spread([*small[:9], *wanted[::9], *ruled], 2.5)
