"""Slide time, and watch a ranking by Birnbaum importance reverse."""

from collections.abc import Mapping, Sequence

import numpy as np

from relteach._errors import InputError
from relteach.explorers import _scene as draw
from relteach.explorers._scene import Json
from relteach.importance import birnbaum_over_time, reversals
from relteach.lifetimes import Lifetime
from relteach.systems import System
from relteach.systems._names import Name

WORDS = {
    "time": "Time t",
    "years": "{:.2f} years",
    "time axis": "time t (years)",
    "importance": "Birnbaum importance",
    "reliability": "reliability of each sensor",
    "ranking": "the ranking at this time",
    "places": "1st 2nd 3rd",
    "name": "sensor {}",
    "bar": "sensor {name}: {value:.4f}",
    "half": "one half",
    "reversal": "a reversal",
    "says": "At {time:.2f} years the ranking is {ranking}. Reversals so far: {passed} of {total}.",
    "then": ", then ",
}


def explore(
    system: System, lives: Mapping[Name, Lifetime], times: Sequence[float], start: float
) -> Json:
    """`times` are in years, in order, and after 0, where importances tie."""
    names = system.components
    if len(names) > len(draw.CURVE_STYLES):
        raise InputError(
            f"This explorer can tell {len(draw.CURVE_STYLES)} components apart, not {len(names)}. "
            "Choose a smaller system."
        )
    styles = dict(zip(names, draw.CURVE_STYLES, strict=False))
    ages = np.append(0.0, times)
    importance = birnbaum_over_time(system, lives, ages)
    reliability = {name: lives[name].reliability(ages) for name in names}
    crossings = [(t, rising) for t, rising, _ in reversals(system, lives, ages[-1]).rows]
    crossing_times = [t for t, _ in crossings]
    heights = [birnbaum_over_time(system, lives, t)[name] for t, name in crossings]

    time = draw.axis(WORDS["time axis"], ages[-1], steps=6)
    highest = max(importance[name].max() for name in names)
    up = draw.axis(WORDS["importance"], highest, widen=True), draw.axis(WORDS["reliability"], 1)

    def curves(values: Mapping[Name, Sequence[float]]) -> list[Json]:
        return [draw.line(values[name], styles[name], WORDS["name"].format(name)) for name in names]

    def bar(row: int, name: Name, value: float) -> Json:
        return draw.bar(row, value, WORDS["bar"].format(name=name, value=value), styles[name])

    def frame(i: int) -> Json:
        t, ranked = ages[i], sorted(names, key=lambda name: -importance[name][i])
        says = WORDS["says"].format(
            time=t,
            ranking=WORDS["then"].join(map(WORDS["name"].format, ranked)),
            passed=sum(crossing <= t for crossing in crossing_times),
            total=len(crossings),
        )
        bars = [bar(row, name, importance[name][i]) for row, name in enumerate(ranked)]
        return draw.frame(says, *([draw.upright(t, y, "cursor")] for y in up), bars)

    rings = draw.points(crossing_times, heights, "ring", "cursor", WORDS["reversal"])
    half = draw.line([0.5, 0.5], "guide", WORDS["half"], x=time["range"])
    places = draw.rows(WORDS["ranking"], WORDS["places"].split()[: len(names)])
    charts = [
        draw.chart(time, up[0], *curves(importance), rings, grid=ages),
        draw.chart(time, up[1], *curves(reliability), half, grid=ages),
        draw.chart(up[0], places, wide=True),
    ]
    stops = map(WORDS["years"].format, times)
    slider = draw.slider(WORDS["time"], stops, draw.nearest(times, start))
    return draw.scene([slider], charts, {(i,): frame(i + 1) for i in range(len(times))})
