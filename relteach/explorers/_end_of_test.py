"""Move the end of a life test, and watch the units and their Kaplan–Meier estimate."""

import math
from collections.abc import Mapping

import numpy as np

from relteach.explorers import _scene as draw
from relteach.explorers._scene import Json
from relteach.lifedata import LifeData, kaplan_meier
from relteach.lifetimes import Lifetime

WORDS = {
    "end": "End of the test",
    "hours": "{:,g} hours",
    "time": "time t (hours)",
    "units": "the units on test, one to a line",
    "reliability": "reliability R(t)",
    "failed": "failed",
    "censored": "censored",
    "stop": "end of the test",
    "truth": "the true R",
    "estimate": "Kaplan–Meier",
    "bounds": "95% pointwise bounds",
    "count": "By {end:,g} hours: {failed} failed, {withdrawn} withdrawn, {running} still running.",
    "no failure": "With no failure the estimate stays at 1, and Greenwood's formula is no help.",
    "last value": (
        "The estimate of R({time:,.0f}) is {estimate:.2f}, with bounds of {lower:.2f} and "
        "{upper:.2f}; the truth is {truth:.2f}."
    ),
    "median": "The estimated median is {:,.0f} hours.",
    "no median": "The curve has not reached a median.",
}


def explore(tests: Mapping[float, LifeData], truth: Lifetime, start: float) -> Json:
    """`tests` has the same units, one to a row, as seen by each end in hours, earliest first."""
    ends = list(tests)
    order = np.argsort(tests[ends[-1]].time, kind="stable")
    time = draw.axis(WORDS["time"], ends[-1], steps=5)
    units = draw.rows(WORDS["units"], [""] * len(order))
    reliability = draw.axis(WORDS["reliability"], 1)
    ages = np.linspace(0, ends[-1], 80)
    true_curve = draw.line(truth.reliability(ages), "second", WORDS["truth"], x=ages)
    charts = [
        draw.chart(time, units, wide=True),
        draw.chart(time, reliability, true_curve, wide=True),
    ]
    frames = {
        (i,): draw.frame(
            _says(test, end, truth),
            [draw.upright(end, units, "cursor", WORDS["stop"]), *_units(test, order)],
            [draw.upright(end, reliability, "cursor"), *_estimate(test)],
        )
        for i, (end, test) in enumerate(tests.items())
    }
    slider = draw.slider(WORDS["end"], map(WORDS["hours"].format, ends), draw.nearest(ends, start))
    return draw.scene([slider], charts, frames)


def _units(test: LifeData, order: np.ndarray) -> list[Json]:
    time, failed, row = test.time[order], test.event[order], np.arange(len(order))
    return [
        draw.timelines(time),
        draw.points(time[failed], row[failed], "cross", "second", WORDS["failed"]),
        draw.points(time[~failed], row[~failed], "arrow", "first", WORDS["censored"]),
    ]


def _estimate(test: LifeData) -> list[Json]:
    """The staircase stops at the last observation, since the data say nothing beyond it."""
    curve = kaplan_meier(test)
    starts = np.append(0.0, curve.times)
    corners = np.append(np.repeat(starts, 2)[1:], test.time.max())
    steps = curve.reliability_bounds(np.repeat(starts, 2))
    censored = np.unique(test.time[~test.event])
    return [
        draw.area(corners, steps.lower, steps.upper, "first", WORDS["bounds"]),
        draw.line(steps.estimate, "first", WORDS["estimate"], x=corners),
        draw.points(censored, curve.reliability(censored), "stroke", "first"),
    ]


def _says(test: LifeData, end: float, truth: Lifetime) -> str:
    running = int(np.sum(~test.event & (test.time == end)))
    withdrawn = test.units - test.failures - running
    count = WORDS["count"].format(
        end=end, failed=test.failures, withdrawn=withdrawn, running=running
    )
    if not test.failures:
        return f"{count} {WORDS['no failure']}"
    curve, last = kaplan_meier(test), float(test.time.max())
    bounds = curve.reliability_bounds(last)
    value = WORDS["last value"].format(
        time=last,
        estimate=bounds.estimate,
        lower=bounds.lower,
        upper=bounds.upper,
        truth=truth.reliability(last),
    )
    median = WORDS["median" if math.isfinite(curve.median()) else "no median"]
    return f"{count} {value} {median.format(curve.median())}"
