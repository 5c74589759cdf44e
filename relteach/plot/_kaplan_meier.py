"""Kaplan–Meier's steps, with their bounds, censoring marks and numbers at risk."""

from __future__ import annotations

from typing import Any

import numpy as np
from matplotlib.axes import Axes

from relteach import lifedata
from relteach._errors import InputError
from relteach._numbers import Floats
from relteach.lifedata._bounds import critical_score
from relteach.plot import _marks as marks
from relteach.plot._at_risk import Row, add_row
from relteach.plot._legend import finish
from relteach.plot._samples import Sample, censored, choice, read_samples, unit_of
from relteach.plot._style import GREY, chart, time_label
from relteach.plot._ticks import round_ticks

_BANDS = {
    "log-log": "pointwise",
    "plain": "pointwise, plain",
    "simultaneous": "simultaneous",
}
_MOST_MARKS = 300


def kaplan_meier(
    source: Any,
    *,
    by: str | None = None,
    confidence: float | None = 0.95,
    band: str = "log-log",
    at_risk: bool = True,
    model: Any = None,
    time_unit: str | None = None,
    ax: Axes | None = None,
) -> Axes:
    """The estimate R(t) = ∏ (1 − dᵢ/nᵢ) as steps, up to the last observation.

    A stroke marks each censoring time. Under each tick is the number at risk: the units that
    failed or were censored then or later.

    `source` is life data, their Kaplan–Meier estimate, a fit (drawn over its data), or a mapping
    from labels to these. `by` names a covariate whose groups are drawn apart. `model` is a fit, a
    Lifetime, or a mapping from labels to them, to draw over the steps.

    `band` is "log-log" or "plain" for bounds that hold at each time on its own, or "simultaneous"
    for a band that holds at all its times together. `confidence=None` leaves it out.

    >>> import relteach as rt
    >>> data = rt.LifeData([12, 25, 28, 31, 47, 60], event=[1, 1, 0, 1, 1, 0])
    >>> ax = rt.plot.kaplan_meier(data, model=rt.fit(data, rt.Weibull), time_unit="hours")
    """
    if confidence is not None:
        critical_score(confidence)
    band = choice("band", band, _BANDS)
    samples, models = read_samples(source, by), _read_models(model)
    estimates = [estimate_of(sample) for sample in samples]
    ax = chart(ax, 6.0, 3.7 + at_risk * (0.2 + 0.15 * len(samples)))
    round_ticks(ax.xaxis)
    times = np.concatenate([observed_times(sample) for sample in samples])
    marks.widen(ax, marks.from_zero(ax.xaxis, times), (0, 1.03))
    for sample, estimate in zip(samples, estimates, strict=True):
        pen = marks.next_pen(ax)
        _draw_steps(ax, sample, estimate, pen)
        if confidence is not None:
            _draw_band(ax, sample, estimate, pen, confidence, band)
        if at_risk:
            add_row(ax, Row(sample.label or "", pen.colour, estimate.number_at_risk))
        if sample.life is not None:
            draw_model(ax, sample, "reliability", pen.line(ls="--", lw=1.2))
    for each in models:
        draw_model(ax, each, "reliability", marks.next_pen(ax).line(), takes_pen=True)
    marks.label_axis(ax.xaxis, time_label(unit := unit_of(samples, time_unit)), unit)
    ax.set_ylabel("reliability R(t)")
    return finish(ax)


def estimate_of(sample: Sample) -> Any:
    data = sample.need_data()
    data._need_exact_times("This figure", "Draw inspection data with rt.plot.probability_paper.")
    return lifedata.kaplan_meier(data)


def observed_times(sample: Sample) -> Floats:
    data = sample.need_data()
    return data.lower[data.count > 0]


def draw_model(
    ax: Axes, sample: Sample, function: str, look: dict[str, Any], *, takes_pen: bool = False
) -> None:
    """One function of the sample's life, across all the times in view."""
    assert sample.life is not None
    low, high = ax.get_xlim()
    busy = sample.life.quantile(np.linspace(0.005, 0.995, 100))
    t = np.union1d(marks.across(ax.xaxis, 300), busy[(low <= busy) & (busy <= high)])
    t = t[t >= 0]
    ax.plot(t, getattr(sample.life, function)(t), gid="model", **look)
    marks.name_sample(ax, sample.named(sample.caption), gid=None if takes_pen else "key", **look)


def _read_models(model: Any) -> list[Sample]:
    models = [] if model is None or isinstance(model, str | type) else read_samples(model)
    if model is not None and not (models and all(each.life is not None for each in models)):
        given = repr(model) if isinstance(model, str | type) else f"a {type(model).__name__}"
        raise InputError(
            f"model must be a fit or a Lifetime, such as rt.fit(data, rt.Weibull), not {given}."
        )
    return models


def _corners(sample: Sample, estimate: Any) -> Floats:
    """Time 0, the times of the steps, and the last observation."""
    times = np.asarray(estimate.times, float)
    times = times[marks.thinned(times, estimate.reliability(times))]
    return np.unique(np.r_[0.0, times, observed_times(sample).max()])


def _draw_steps(ax: Axes, sample: Sample, estimate: Any, pen: marks.Pen) -> None:
    t = _corners(sample, estimate)
    # It starts from 1, so that a failure at time 0 shows as a step.
    heights = np.r_[1.0, estimate.reliability(t)]
    ax.step(np.r_[0.0, t], heights, where="post", gid="steps", zorder=2.5, **pen.line())
    marks.name_sample(ax, sample.label or "Kaplan–Meier", **pen.line())
    if (ended := censored(sample.need_data())).size:
        ended = ended[marks.thinned(ended, estimate.reliability(ended))]
        stroke: dict[str, Any] = {"marker": "|", "ms": 7, "mew": 1.1, "ls": "none", "zorder": 3}
        marks.explain(ax, "censored", "last key", color=GREY, **stroke)
        stroke |= {"ms": 4, "mew": 0.4} if len(ended) > _MOST_MARKS else {}
        ax.plot(ended, estimate.reliability(ended), gid="censored", color=pen.colour, **stroke)


def _draw_band(
    ax: Axes, sample: Sample, estimate: Any, pen: marks.Pen, confidence: float, band: str
) -> None:
    if not sample.need_data().failures:
        marks.note(ax, sample.named("no unit failed"))
        return
    # The simultaneous band also changes after the last failure, as the last few units leave.
    t = np.union1d(_corners(sample, estimate), censored(sample.need_data())[-20:])
    middles = (t[:-1] + t[1:]) / 2
    if band == "simultaneous":
        bounds = estimate.band(middles, confidence=confidence)
    else:
        bounds = estimate.reliability_bounds(middles, confidence=confidence, method=band)
    ends = np.column_stack([t[:-1], t[1:]]).ravel()
    ax.fill_between(ends, np.repeat(bounds.lower, 2), np.repeat(bounds.upper, 2), **pen.band())
    marks.explain_area(ax, f"{marks.per_cent(confidence)} {_BANDS[band]}")
