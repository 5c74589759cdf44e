"""Life against one stress, from the conditions tested out to those of use."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

import numpy as np
from matplotlib.axes import Axes

from relteach._errors import InputError, unknown
from relteach._numbers import Floats, as_floats
from relteach.lifedata import AcceleratedFit, categorical
from relteach.lifedata._bounds import critical_score
from relteach.plot import _marks as marks
from relteach.plot._conditions import (
    described,
    predicted,
    predicted_or_none,
    quantiles_of,
    read_use,
)
from relteach.plot._inputs import one_number
from relteach.plot._legend import finish
from relteach.plot._samples import title
from relteach.plot._stress_axis import rule_stress
from relteach.plot._stress_units import Units
from relteach.plot._style import GREY, INK, chart, plain, short_number, tint
from relteach.plot._ticks import round_ticks

_LINE_POINTS = 61
_SHADE = 0.1
_BAND_REACH = 10


def life_stress(
    model: AcceleratedFit,
    stress: str | None = None,
    *,
    use: Mapping[str, Any] | None = None,
    quantiles: Any = (0.1, 0.5, 0.9),
    confidence: float | None = 0.95,
    time_unit: str | None = None,
    ax: Axes | None = None,
) -> Axes:
    """The data and the model's quantiles of life against a stress, by default the first.

    Life is on a log scale and the stress on its own, 1/T for Arrhenius and ln v for a power law,
    so that a log-linear model gives straight lines. Where the model extrapolates they are dashed
    and the ground is shaded. The middle one of `quantiles` is drawn thick, with its pointwise
    band, and its value is given at the conditions `use`. `confidence=None` leaves out the band.

    Any other stresses are held at `use`, or else at their median in the test. Each unit's time
    is then multiplied by the model's acceleration factor from its own conditions to those.

    >>> import relteach as rt
    >>> hours = [900, 1400, 2100, 260, 390, 610]
    >>> data = rt.LifeData(hours, covariates={"celsius": [150] * 3 + [190] * 3})
    >>> model = rt.fit_accelerated(data, rt.Weibull, {"celsius": rt.arrhenius})
    >>> ax = rt.plot.life_stress(model, use={"celsius": 110}, time_unit="hours")
    """
    name, fractions = _stress_name(model, stress), _fractions(quantiles)
    if confidence is not None:
        critical_score(confidence)
    conditions = read_use(model, use)
    others = [other for other in model.stresses if other != name]
    held = {k: conditions[k] if k in conditions else _usual(model, k) for k in others}
    values = [*map(float, model.tested_range[name])]
    if name in conditions:
        values.append(one_number(conditions[name], f"use[{name!r}]"))
    at_use = predicted(model, held | {name: values[-1]})  # and so refuses what cannot be
    ax = chart(ax, 6.0, 4.4)
    rule_stress(ax, name, model.stresses[name], np.array(values))
    ax.set_yscale("log")
    round_ticks(ax.yaxis)
    marks.widen(ax, x=marks.padded(ax.xaxis, values, 0.07))
    x = np.union1d(marks.across(ax.xaxis, _LINE_POINTS), values)
    lines = _Lines(x, [predicted_or_none(model, held | {name: each}) for each in x], fractions)
    units, pen, middle = Units(model, name, held), marks.next_pen(ax), _middle(fractions)
    band = np.empty(0) if confidence is None else lines.band(confidence)
    lives = np.concatenate([units.lower, units.upper, lines.lives], axis=None)
    marks.widen(ax, y=_life_limits(ax, lives, band))
    lines.draw(ax, pen)
    label = f"{title(model.family)}: {marks.per_cent(*fractions)} failed"
    marks.name_sample(ax, label, **pen.line(ls="-", lw=1.9))
    units.draw(ax, pen)
    if name in conditions:
        _mark_use(ax, values[-1], at_use, described(model, {name: values[-1]}), middle, pen)
    if confidence is not None:
        ax.fill_between(x, band[:, 0], band[:, 1], **pen.band())
        what = f"{marks.per_cent(confidence)} pointwise band of the {marks.per_cent(middle)} line"
        marks.explain_area(ax, what, pen.colour)
    marks.explain_area(ax, "extrapolation", GREY, 1.8 * _SHADE)
    if held:
        marks.note(
            ax, f"held at {described(model, held)}, with the points moved there by the model"
        )
    unit = time_unit or model.data.unit
    marks.label_axis(ax.yaxis, f"life ({plain(unit)})" if unit else "life", unit)
    return finish(ax)


def _stress_name(model: AcceleratedFit, stress: str | None) -> str:
    if not isinstance(model, AcceleratedFit):
        raise InputError(f"Give a model from rt.fit_accelerated, not a {type(model).__name__}.")
    measured = [name for name, each in model.stresses.items() if each != categorical]
    name = next(iter(measured or model.stresses)) if stress is None else stress
    if not isinstance(name, str) or name not in model.stresses:
        raise InputError(unknown("stress", name, model.stresses))
    if name not in measured:
        raise InputError(
            f"{name!r} is categorical, so it has no axis. rt.plot.probability_paper(model) draws "
            "a line for each of its values."
        )
    return name


def _fractions(quantiles: Any) -> Floats:
    fractions = np.unique(as_floats(quantiles, "quantiles"))
    if not fractions.size or fractions[0] <= 0 or fractions[-1] >= 1:
        raise InputError(
            f"quantiles is {quantiles!r}. Give fractions between 0 and 1 (write 10 % as 0.1)."
        )
    return fractions


def _middle(fractions: Floats) -> float:
    return float(fractions[(len(fractions) - 1) // 2])


def _usual(model: AcceleratedFit, name: str) -> Any:
    """The median unit's value of a stress, or the commonest of a categorical one."""
    levels, index = model.data._labels(name)
    units = np.bincount(index, model.data.count)
    if model.stresses[name] == categorical:
        return levels[int(units.argmax())]
    return levels[int(np.searchsorted(np.cumsum(units), units.sum() / 2))]


class _Lines:
    """The model's predictions at each value of the stress in view."""

    def __init__(self, x: Floats, predictions: list[Any], fractions: Floats) -> None:
        self.x, self.predictions, self.fractions = x, predictions, fractions
        self.lives = np.array([quantiles_of(each, fractions) for each in predictions])
        self.tested = np.array([each is not None and not each.warning for each in predictions])

    def band(self, confidence: float) -> Floats:
        """Rows of the lower and the upper bound of the middle quantile."""
        band = np.full((len(self.x), 2), np.nan)
        for row, prediction in zip(band, self.predictions, strict=True):
            if prediction is not None:
                bounds = prediction.quantile_bounds(_middle(self.fractions), confidence)
                row[:] = bounds.lower, bounds.upper
        return band.clip(1e-300, 1e300)

    def draw(self, ax: Axes, pen: marks.Pen) -> None:
        beyond = (
            np.convolve(~self.tested, [1, 1, 1], "same") > 0
        )  # with the tested ends, to join up
        for fraction, life in zip(self.fractions, self.lives.T, strict=True):
            look = pen.line(ls="-", lw=1.9 if fraction == _middle(self.fractions) else 0.9)
            ax.plot(self.x, np.where(self.tested, life, np.nan), gid="tested", **look)
            look["ls"] = "--"
            ax.plot(self.x, np.where(beyond, life, np.nan), gid="extrapolated", **look)
        shade: dict[str, Any] = {"color": tint(GREY, _SHADE), "lw": 0, "zorder": 0}
        edge = ax.get_xaxis_transform()
        ax.fill_between(self.x, 0, 1, beyond.tolist(), transform=edge, gid="untested", **shade)


def _life_limits(ax: Axes, lives: Floats, band: Floats) -> tuple[float, float]:
    """The band is in view too, unless it is so wide that it would flatten all the rest."""
    low, high = marks.padded(ax.yaxis, lives, 0)
    reach = band.ravel().clip(low / _BAND_REACH, high * _BAND_REACH)
    return marks.padded(ax.yaxis, np.append(lives, reach))


def _mark_use(
    ax: Axes, x: float, prediction: Any, where: str, fraction: float, pen: marks.Pen
) -> None:
    life = float(quantiles_of(prediction, fraction))
    ax.axvline(x, color=GREY, linestyle=":", linewidth=1, gid="use line")
    look = pen.points(marker="D", ms=6.5, mec=INK, zorder=4)
    ax.plot([x], [life], gid="use", **look)
    said = f"use, {where}: {marks.per_cent(fraction)} failed by {short_number(f'{life:.3g}')}"
    marks.name_sample(ax, said, gid="key", **look)
