"""The hazard that the data show, with no model: cumulative, or as a rate over intervals."""

from __future__ import annotations

import math
from dataclasses import dataclass
from numbers import Integral
from typing import Any

import numpy as np
from matplotlib.axes import Axes

from relteach._errors import InputError, UndefinedError
from relteach._numbers import Floats, as_floats
from relteach.lifedata import LifeData
from relteach.lifedata._bounds import critical_score
from relteach.plot import _marks as marks
from relteach.plot._kaplan_meier import draw_model, estimate_of, observed_times
from relteach.plot._legend import RISING, finish
from relteach.plot._samples import Sample, choice, read_samples, unit_of
from relteach.plot._style import chart, rate_label, time_label
from relteach.plot._ticks import round_ticks

_KINDS = {
    "nelson-aalen": "Nelson–Aalen",
    "kaplan-meier": "−ln R, from Kaplan–Meier",
    "rate": "failures / exposure",
    "raw-rate": "between successive failures",
}
_MOST_BINS = 25
_MOST_SPIKES = 50
_FEWEST_IN_A_TAIL = 10


@dataclass(frozen=True)
class _Steps:
    """`heights[i]` holds from `edges[i]` to `edges[i + 1]`."""

    edges: Floats
    heights: Floats
    bounds: tuple[Floats, Floats] | None = None
    is_raw: bool = False


def hazard_plot(
    source: Any,
    kind: str = "nelson-aalen",
    *,
    by: str | None = None,
    log: bool = False,
    bins: Any = None,
    confidence: float | None = 0.95,
    time_unit: str | None = None,
    ax: Axes | None = None,
) -> Axes:
    """An estimate of the hazard, with the fitted model over it if `source` is a fit.

    With dᵢ failures among nᵢ at risk at time tᵢ, `kind` is one of:

    - "nelson-aalen": the cumulative hazard H(t) = Σ dᵢ/nᵢ. A constant hazard gives a straight
      line, and one that rises bends it upwards. With `log=True` both axes are logarithmic, and a
      Weibull is a straight line whose slope is its shape;
    - "kaplan-meier": the cumulative hazard H(t) = −ln R(t), while R is above 0;
    - "rate": in each interval, the failures over the time that units spent in it, with Poisson
      bounds at `confidence`. `bins` is the edges of the intervals (a, b], or how many there are
      to be, each with about as many failures as the next. By default there are about √failures,
      up to 25, and a large sample has a few more in its tails;
    - "raw-rate": the hazard of `rt.kaplan_meier(data).intervals()`, from each failure to the next,
      which is very noisy.

    `source` and `by` are as for `kaplan_meier`.

    >>> import relteach as rt
    >>> times = rt.Weibull(shape=2, scale=100).sample(60, rng=1)
    >>> ax = rt.plot.hazard_plot(times, log=True)
    >>> ax = rt.plot.hazard_plot(rt.fit(times, rt.Weibull), "rate", bins=5)
    """
    kind = choice("kind of hazard plot", kind, _KINDS)
    if confidence is not None:
        critical_score(confidence)
    if bins is not None and kind != "rate":
        raise InputError(f'bins={bins!r} is for the hazard rate. Add kind="rate".')
    samples = read_samples(source, by)
    estimates = [_estimate(sample, kind, bins, confidence) for sample in samples]
    ax, is_rate = chart(ax), kind.endswith("rate")
    _set_axes(ax, estimates, log)
    for sample, steps in zip(samples, estimates, strict=True):
        pen = marks.next_pen(ax)
        look = (_draw_rate if is_rate else _draw_cumulative)(ax, sample, steps, pen)
        marks.name_sample(ax, sample.named(_KINDS[kind]), **look)
        if steps.bounds is not None and confidence is not None:
            marks.explain_area(ax, f"{marks.per_cent(confidence)} bounds")
        if sample.life is not None:
            function = "hazard" if is_rate else "cumulative_hazard"
            draw_model(ax, sample, function, pen.line(ls="--", lw=1.3))
    marks.label_axis(ax.xaxis, time_label(unit := unit_of(samples, time_unit)), unit)
    name = rate_label("hazard h(t)", unit) if is_rate else "cumulative hazard H(t)"
    marks.label_axis(ax.yaxis, name, unit)
    return finish(ax, RISING)


def _estimate(sample: Sample, kind: str, bins: Any, confidence: float | None) -> _Steps:
    estimate, last = estimate_of(sample), observed_times(sample).max()
    t = np.asarray(estimate.times, float)
    if kind == "rate":
        return _rates(sample.need_data(), _edges(bins, t, estimate.failures, last), confidence)
    if kind == "raw-rate":
        if not (rows := estimate.intervals().rows):
            raise UndefinedError(
                sample.named('The raw rate needs a failure after time 0. Try kind="rate".')
            )
        _, ends, _, heights = np.transpose(rows)
        return _Steps(np.append(0.0, ends), heights, is_raw=True)
    hazard = estimate.nelson_aalen if kind == "nelson-aalen" else estimate.cumulative_hazard
    return _Steps(np.append(t, last), np.asarray(hazard(t)))


def _edges(bins: Any, times: Floats, failures: Any, last: float) -> Floats:
    if last == 0:
        raise UndefinedError("Every time is 0, so there is no exposure to divide by.")
    if bins is None:
        return _between_failures(_usual_shares(int(failures.sum())), times, failures, last)
    if isinstance(bins, Integral) and not isinstance(bins, bool) and int(bins) > 0:
        shares = np.linspace(0, failures.sum(), min(int(bins), failures.sum()) + 1)[1:-1]
        return _between_failures(shares, times, failures, last)
    edges = as_floats(bins, "bins")
    if edges.ndim != 1 or len(edges) < 2 or edges[0] < 0 or not (edges[1:] > edges[:-1]).all():
        raise InputError(
            f"bins is {bins!r}. Give a number of intervals, or their edges in rising order from "
            "0 or later, as in [0, 100, 500]."
        )
    if edges[0] >= last:
        raise InputError(f"bins begin at {edges[0]:g}, but the data end at {last:g}.")
    return np.unique(np.minimum(edges, last))


def _usual_shares(failures: int) -> Floats:
    """How many failures come before each inner edge. Long tails are split, while they have many."""
    number = min(_MOST_BINS, max(1, round(math.sqrt(failures))))
    tail = failures / number / 4.0 ** np.arange(1, 5)
    tail = tail[tail >= _FEWEST_IN_A_TAIL]
    return np.concatenate([tail, np.arange(1, number) * failures / number, failures - tail])


def _between_failures(shares: Floats, times: Floats, failures: Any, last: float) -> Floats:
    """Edges midway between failures: an interval that ended at one would overstate its rate."""
    after = np.unique(np.searchsorted(np.cumsum(failures), shares))
    after = after[after < len(times) - 1]
    inner = (times[after] + times[after + 1]) / 2
    # Times close together far from 0 would leave the first interval nearly all idle exposure.
    start = times[0] - (last - times[0]) / len(times) if len(times) > 1 else 0.0
    return np.unique(np.r_[start if start > 0.9 * last else 0.0, inner, last])


def _rates(data: LifeData, edges: Floats, confidence: float | None) -> _Steps:
    from scipy import special

    size = len(edges) - 1
    reached = (data.lower > edges[0]) | (edges[0] == 0)
    t, count, failed = data.lower[reached], data.count[reached], data.event[reached]
    place = np.maximum(np.searchsorted(edges, t) - 1, 0)  # `size` is beyond the last edge
    failures = np.bincount(place, count * failed, size + 1)[:size]
    passed_through = count.sum() - np.cumsum(np.bincount(place, count, size + 1))[:size]
    partly = np.bincount(place, count * (t - edges[place]), size + 1)[:size]
    exposure = passed_through * np.diff(edges) + partly
    if confidence is None:
        return _Steps(edges, failures / exposure)
    tail = (1 - confidence) / 2
    fewest = np.where(failures > 0, special.gammaincinv(np.maximum(failures, 1), tail), 0)
    most = special.gammainccinv(failures + 1, tail)
    return _Steps(edges, failures / exposure, (fewest / exposure, most / exposure))


def _set_axes(ax: Axes, estimates: list[_Steps], log: bool) -> None:
    if log:
        ax.set(xscale="log", yscale="log")
    round_ticks(ax.xaxis)
    round_ticks(ax.yaxis)
    times = np.concatenate([steps.edges for steps in estimates])
    heights = np.concatenate([steps.heights for steps in estimates])
    heights = heights[np.isfinite(heights)]
    if len(heights) > _MOST_SPIKES and any(steps.is_raw for steps in estimates) and not log:
        heights = heights[heights <= np.quantile(heights, 0.95)]  # the rest run off the top
    if bounds := [steps.bounds[1] for steps in estimates if steps.bounds]:
        # A wide bound may run off the top, and not flatten the estimates.
        heights = np.append(heights, min(np.max(np.hstack(bounds)), 2 * heights.max() or np.inf))
    if ax.get_xscale() == "log" and bounds:
        times = np.append(times, [steps.edges[1] / 4 for steps in estimates if not steps.edges[0]])
    y = (0, 1.08 * heights.max(initial=0) or 1.0)
    is_log = ax.get_yscale() == "log"
    marks.widen(
        ax, marks.from_zero(ax.xaxis, times), marks.padded(ax.yaxis, heights) if is_log else y
    )


def _draw_cumulative(ax: Axes, sample: Sample, steps: _Steps, pen: marks.Pen) -> dict[str, Any]:
    t, heights = steps.edges[:-1], steps.heights
    finite, last = np.isfinite(heights), steps.edges[-1]
    if not len(t):
        marks.note(ax, sample.named("no unit failed"))
    if not finite.all():
        marks.note(ax, sample.named("H is infinite at the last failure"))
    t, heights = t[finite], heights[finite]
    if is_log := ax.get_xscale() == "log":
        marks.note_failures_at_zero(ax, sample)
        t, heights = t[t > 0], heights[t > 0]
    kept = marks.thinned(*((np.log(t), np.log(heights)) if is_log else (t, heights)))
    t, heights = t[kept], heights[kept]
    ax.plot(t, heights, gid="failures", **pen.points(len(t)))
    if not is_log:
        y = np.r_[0.0, heights]
        ax.step(np.r_[0.0, t, last], np.r_[y, y[-1]], where="post", gid="steps", c=pen.colour, lw=1)
    return pen.points()


def _draw_rate(ax: Axes, sample: Sample, steps: _Steps, pen: marks.Pen) -> dict[str, Any]:
    starts, heights = steps.edges[:-1], steps.heights
    if (stride := -(-len(heights) // marks.MOST_POINTS)) > 1 and steps.is_raw:
        starts, heights = starts[::stride], heights[::stride]
        marks.note(ax, sample.named(f"one interval in {stride:,} is drawn"))
    ends = np.column_stack([starts, np.append(starts[1:], steps.edges[-1])]).ravel()
    look = pen.line(ls="-", lw=1.6 if len(heights) < 100 else 0.6)
    ax.plot(ends, np.repeat(heights, 2), gid="rate", **look)
    if steps.bounds is not None:
        lower, upper = (np.repeat(bound, 2) for bound in steps.bounds)
        ax.fill_between(ends, lower, upper, **pen.band())
    return look
