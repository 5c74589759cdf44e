"""Probability paper: axes on which a family's distribution function is a straight line."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.transforms import offset_copy

from relteach._errors import InputError, NoMaximumError, NotConvergedError, UndefinedError
from relteach._numbers import Floats
from relteach.lifedata import AcceleratedFit, Fit, LifeData, plotting_positions
from relteach.lifedata._bounds import critical_score
from relteach.plot import _marks as marks
from relteach.plot._conditions import model_name, tested_samples, use_sample
from relteach.plot._legend import RISING, finish
from relteach.plot._paper_scale import CHARACTERISTIC, PAPERS, Paper, paper_of, rule
from relteach.plot._samples import Sample, censored, choice, counted, read_samples, title, unit_of
from relteach.plot._style import GREY, PALE, chart, time_label, tint

Points = tuple[Floats, Floats]


def probability_paper(
    source: Any,
    paper: Any = None,
    *,
    by: str | None = None,
    confidence: float | None = 0.95,
    method: str = "wald",
    line: bool = True,
    use: Mapping[str, Any] | None = None,
    time_unit: str | None = None,
    ax: Axes | None = None,
) -> Axes:
    """Failures at their plotting positions, on paper that makes one family a straight line.

    Weibull paper draws ln(−ln(1 − F)) against ln t, and exponential paper −ln(1 − F) against t.
    Lognormal and normal paper draw Φ⁻¹(F) against ln t and t. The coordinates of the Axes are
    still t and F, so `ax.axhline(0.1)` marks 10 % failed. Triangles along the time axis are
    censored units. `paper` is one of those four, by name or class; by default it is the paper
    that `ax` already is, or else the model's own, or else Weibull.

    `source` may be:

    - life data or failure times, to which the paper's family is fitted by maximum likelihood,
      for each group of the covariate `by` if it is given. `line=False` draws the points alone;
    - a fit, with its data, or a Lifetime. One of another family is a curve;
    - a mapping from labels to any of these;
    - an accelerated fit, with a line for each tested condition and one for the conditions `use`.

    The band is the fit's `unreliability_bounds` by `method`, which hold at each time on its own.
    `confidence=None` leaves it out.

    >>> import relteach as rt
    >>> data = rt.LifeData([12, 25, 31, 47, 60, 60], event=[1, 1, 1, 1, 0, 0])
    >>> ax = rt.plot.probability_paper(data, time_unit="hours")
    >>> ax = rt.plot.probability_paper(rt.fit(data, rt.Lognormal), ax=ax, confidence=None)
    """
    if confidence is not None:
        critical_score(confidence)
    method = choice("method", method, ("wald", "likelihood"))
    samples = _samples(source, by, use)
    ruled = _paper(paper, ax, source, samples[0])
    samples, remarks = _with_lines(samples, ruled) if line else (_points_only(samples), [])
    points = [_positions(sample) for sample in samples]
    ax = chart(ax, 6.0, 4.4)
    rule(ax, ruled)
    _set_limits(ax, ruled, samples, points)
    for sample, positions in zip(samples, points, strict=True):
        pen = marks.next_pen(ax)
        _draw_sample(ax, ruled, sample, positions, pen)
        if sample.model is not None and confidence is not None:
            _draw_band(ax, sample, pen, confidence, method)
    if line and isinstance(source, AcceleratedFit):
        remarks.append(f"lines: the {model_name(source)}")
    for remark in remarks:
        marks.note(ax, remark)
    return _framed(ax, ruled, unit_of(samples, time_unit))


def _samples(source: Any, by: str | None, use: Any) -> list[Sample]:
    if isinstance(source, AcceleratedFit) and by is None:
        return tested_samples(source) + ([] if use is None else [use_sample(source, use)])
    if use is not None and not isinstance(source, AcceleratedFit):
        raise InputError(f"use={use!r} needs a model of the stresses, from rt.fit_accelerated.")
    return read_samples(source, by)


def _paper(asked: Any, ax: Axes | None, source: Any, first: Sample) -> Paper:
    if asked is not None:
        return PAPERS[choice("paper", getattr(asked, "__name__", asked), PAPERS)]
    model = source if isinstance(source, AcceleratedFit) else first.model
    family = model.family if isinstance(model, Fit | AcceleratedFit) else type(first.life).__name__
    return paper_of(ax) or PAPERS.get(family.lower(), PAPERS["weibull"])


def _points_only(samples: list[Sample]) -> list[Sample]:
    with_data = [Sample(each.label, each.data) for each in samples if each.data is not None]
    return with_data or [Sample(data=samples[0].need_data())]


def _with_lines(samples: list[Sample], paper: Paper) -> tuple[list[Sample], list[str]]:
    """Fit the paper's family to plain data, and say why wherever that cannot be done."""
    done, remarks = [], []
    for sample in samples:
        data, cause = sample.data, None
        if data is not None and sample.life is None:
            if paper.log_time and data.count[data.upper == 0].any():
                cause = "a failure is at time 0"
            else:
                try:
                    sample = sample.fitted(paper.family)
                except NoMaximumError:
                    cause = "the likelihood has no maximum"
        done.append(sample)
        if cause:
            remarks.append(sample.named(f"no {title(paper.family)} fit, as {cause}"))
    return done, remarks


def _positions(sample: Sample) -> Points:
    if sample.data is None or not sample.data.failures:
        return np.array([]), np.array([])
    positions = plotting_positions(sample.data)
    return np.asarray(positions.time, float), np.asarray(positions.unreliability, float)


def _set_limits(ax: Axes, paper: Paper, samples: list[Sample], points: list[Points]) -> None:
    fractions = np.concatenate([f for _, f in points])
    if not fractions.size or any(sample.data is None for sample in samples):
        fractions = np.append(fractions, [0.015, 0.98])
    low, high = fractions.min(), fractions.max()
    times = [t for t, _ in points] + [censored(s.data) for s in samples if s.data is not None]
    for sample in samples:
        if sample.life is not None and sample.data is None:
            times.append(sample.life.quantile(np.array([low, high])))
        elif sample.life is not None and sample.model is None:  # a tested condition's line
            times.append(sample.life.quantile(np.clip([0.5], low, high)))
    every = np.concatenate(times)
    x = marks.padded(ax.xaxis, every, 0.08)
    if paper.starts_at_zero:
        marks.widen(ax, (0, x[1]), (0, paper.fraction(1.25 * paper.height(high))))
    else:
        x = x if paper.log_time or every.min(initial=0) < 0 else (max(x[0], 0), x[1])
        marks.widen(ax, x, (_round_below(min(low / 1.5, 0.01)), _round_above(high)))


def _round_below(fraction: float) -> float:
    """The nearest of …, 0.05, 0.01, 0.005, … that is not above this."""
    power = np.floor(np.log10(fraction))
    return float(f"{5 if 5 * 10**power <= fraction else 1}e{power:.0f}")


def _round_above(fraction: float) -> float:
    if fraction < 0.04:
        return 10 * _round_below(2 * fraction)
    return 0.9 if fraction < 0.6 else 1 - 10 ** min(-2.0, np.floor(np.log10((1 - fraction) / 1.5)))


def _draw_sample(ax: Axes, paper: Paper, sample: Sample, points: Points, pen: marks.Pen) -> None:
    look: dict[str, Any] = {"ls": "none"}
    if sample.data is not None and _draw_points(ax, paper, sample, points, pen):
        _draw_censored(ax, paper, sample, sample.data, pen)
        look = pen.points()
    if sample.life is not None:
        t = _times_along(ax, paper, sample)
        ax.plot(t, sample.life.unreliability(t), gid="model", **pen.line())
        look |= pen.line()
    if sample.label is None and sample.data is not None and sample.life is None:
        sample = replace(sample, caption=counted(sample.data.failures, "failure"))
    if sample.label:  # the paper names the family, and room is short
        sample = replace(sample, caption=sample.caption.removeprefix(f"{title(paper.family)}, "))
    marks.name_sample(ax, sample.named(sample.caption), **look)


def _draw_points(ax: Axes, paper: Paper, sample: Sample, points: Points, pen: marks.Pen) -> bool:
    """Draw the failures, unless these are data already drawn, now with another model."""
    t, f = points
    if paper.log_time:
        marks.note_failures_at_zero(ax, sample)
        t, f = t[t > 0], f[t > 0]
    kept = marks.thinned(ax.xaxis.get_transform().transform(t), paper.height(f))
    t, f = t[kept], f[kept]
    if len(t) and sample.model is not None and marks.is_drawn(ax, "failures", t, f):
        return False
    ax.plot(t, f, gid="failures", **pen.points(len(t)))
    return True


def _draw_censored(ax: Axes, paper: Paper, sample: Sample, data: LifeData, pen: marks.Pen) -> None:
    t = censored(data)
    if paper.log_time and (at_zero := int(data.count[~data.event & (data.lower == 0)].sum())):
        marks.note(ax, sample.named(f"{at_zero:,} censored at time 0, off this scale"))
        t = t[t > 0]
    if not t.size:
        return
    t = t[marks.thinned(ax.xaxis.get_transform().transform(t), most=300)]
    row = sum(each.get_gid() == "censored" for each in ax.lines)
    edge = offset_copy(ax.get_xaxis_transform(), ax.figure.figure, y=5 + 6 * row, units="points")
    ax.plot(t, np.zeros_like(t), transform=edge, gid="censored", **pen.hollow(">", zorder=2))
    marks.explain(ax, "censored", "last key", **marks.GREY_PEN.hollow(">"))


def _times_along(ax: Axes, paper: Paper, sample: Sample) -> Floats:
    """Times in view, and far beyond it, so that the line is there when the limits are widened."""
    assert sample.life is not None
    low, high = ax.get_ylim()
    ends = paper.height(np.array([min(1e-7, low), max(1 - 1e-7, high)]))
    heights = np.linspace(ends[0], ends[1], 150)
    quantiles = sample.life.quantile(np.append(paper.fraction(heights), marks.across(ax.yaxis, 80)))
    t = np.unique(np.append(quantiles, marks.across(ax.xaxis, 80)))
    return np.asarray(t[np.isfinite(t) & ((t > 0) if paper.log_time else (t >= ax.get_xlim()[0]))])


def _draw_band(ax: Axes, sample: Sample, pen: marks.Pen, confidence: float, method: str) -> None:
    t = np.asarray([each for each in ax.lines if each.get_gid() == "model"][-1].get_xdata())
    t = t[t >= 0]
    if method == "likelihood":  # each time costs a search
        t = np.unique(np.append(t[::12], marks.across(ax.xaxis, 25).clip(0)))
    try:
        bounds = sample.model.unreliability_bounds(t, confidence=confidence, method=method)
    except (UndefinedError, NotConvergedError):
        marks.note(ax, sample.named("this fit has no confidence band"))
        return
    ax.fill_between(t, bounds.lower, bounds.upper, **pen.band())
    marks.explain_area(ax, f"{marks.per_cent(confidence)} pointwise band")


def _framed(ax: Axes, paper: Paper, unit: str | None) -> Axes:
    if paper.family == "weibull" and not any(each.get_gid() == "scale" for each in ax.lines):
        ax.axhline(CHARACTERISTIC, color=GREY, linestyle=":", linewidth=0.9, gid="scale", zorder=1)
    marks.label_axis(ax.xaxis, time_label(unit), unit)
    ax.set_ylabel(f"% failed ({title(paper.family)} paper)")
    finish(ax, RISING)
    ax.grid(which="major", color=tint(GREY, 0.33), linewidth=0.6)
    ax.grid(which="minor", color=PALE, linewidth=0.4)
    return ax
