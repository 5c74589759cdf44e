"""Observed against fitted quantiles."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

import numpy as np
from matplotlib.axes import Axes

from relteach._errors import InputError, UndefinedError
from relteach._numbers import Floats
from relteach.lifedata import plotting_positions
from relteach.lifetimes import Lifetime
from relteach.plot import _marks as marks
from relteach.plot._legend import RISING, finish
from relteach.plot._samples import Sample, read_samples, unit_of
from relteach.plot._style import GREY, chart, plain
from relteach.plot._ticks import round_ticks


def qq(
    source: Any,
    family: Any = None,
    *,
    by: str | None = None,
    time_unit: str | None = None,
    ax: Axes | None = None,
) -> Axes:
    """Each failure time against the model's quantile F⁻¹(p) at that failure's plotting position p.

    If the model is right the points follow the diagonal. Censored units have no point, but they
    move the positions of the failures after them.

    `source` is a fit, life data, failure times, or a mapping from labels to fits or life data.
    Data are compared with a fit of `family`, Weibull by default, for each group of the covariate
    `by` if it is given. `family` may also be a Lifetime, which is used as it is.

    >>> import relteach as rt
    >>> ax = rt.plot.qq([12, 25, 31, 47, 58, 90], rt.Lognormal)
    """
    samples = [_with_life(sample, family) for sample in read_samples(source, by)]
    points = [_quantiles(sample) for sample in samples]
    ax = chart(ax, 4.8, 4.4)
    limits = marks.from_zero(ax.xaxis, every := np.concatenate(points, axis=None))
    if every.min() < 0:  # a normal model's quantiles
        limits = marks.padded(ax.xaxis, every)
    marks.widen(ax, limits, limits)
    for sample, (fitted, observed) in zip(samples, points, strict=True):
        pen = marks.next_pen(ax)
        ax.plot(fitted, observed, gid="failures", **pen.points(len(fitted)))
        marks.name_sample(ax, sample.named(sample.caption), **pen.points())
    if not any(line.get_gid() == "diagonal" for line in ax.lines):
        low, high = limits
        ax.axline((low, low), (high, high), color=GREY, linewidth=0.9, zorder=1, gid="diagonal")
    unit = unit_of(samples, time_unit)
    for axis, name in (ax.xaxis, "model's quantile"), (ax.yaxis, "observed time"):
        round_ticks(axis)
        marks.label_axis(axis, f"{name} ({plain(unit)})" if unit else name, unit)
    return finish(ax, RISING)


def _with_life(sample: Sample, family: Any) -> Sample:
    if not sample.need_data().failures:
        raise UndefinedError(sample.named("No unit failed, so there is no quantile to draw."))
    if sample.life is not None:
        if family is not None:
            raise InputError(
                f"A fit has its own family, so it cannot take {family!r}. Give fit.data instead."
            )
        return sample
    if isinstance(family, Lifetime):
        return replace(read_samples(family)[0], label=sample.label, data=sample.data)
    return sample.fitted("weibull" if family is None else family)


def _quantiles(sample: Sample) -> tuple[Floats, Floats]:
    assert sample.life is not None
    positions = plotting_positions(sample.need_data())
    t, p = np.asarray(positions.time, float), np.asarray(positions.unreliability, float)
    # Thinned first, since a quantile may cost a search. The log odds keep both tails.
    kept = marks.thinned(t, np.log(p) - np.log1p(-p))
    return np.asarray(sample.life.quantile(p[kept])), t[kept]
