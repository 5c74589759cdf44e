"""What the explorers draw and say, against closed forms, brute force and SciPy."""

import math
import re
from itertools import product

import numpy as np
import pytest
from numpy.polynomial import Polynomial
from scipy import integrate, stats

import relteach as rt
from relteach.explorers import (
    _cured_modes,
    _end_of_test,
    _failing_components,
    _inherited_hazard,
    _rank_reversal,
    _weibull_shape,
)

VALVES = rt.series(1, rt.parallel(2, 3))


def drawn(expected, rel=6e-4):
    """Scenes keep four digits."""
    return pytest.approx(np.asarray(expected, float), rel=rel, abs=1e-12)


def marks(frame, chart, **wanted):
    return [mark for mark in frame["marks"][chart] if wanted.items() <= mark.items()]


def test_weibull_curves_and_sentences_match_scipy():
    shapes = [0.5, 1, 2, 5]
    scene = _weibull_shape.explore(shapes, rt.Weibull(shape=2, scale=500), until=1400)
    (slider,) = scene["controls"]
    assert slider["options"][slider["start"]] == "2.0"
    t = 1400 * np.linspace(0, 1, 90)[1:] ** 2
    assert all(chart["grid"][1:] == drawn(t) for chart in scene["charts"])
    for i, trend in enumerate(["falls", "is constant", "rises", "rises"]):
        law, frame = stats.weibull_min(shapes[i], scale=500), scene["frames"][str(i)]
        curves = law.sf(t), law.pdf(t), shapes[i] / 500 * (t / 500) ** (shapes[i] - 1)
        for (mark,), curve in zip(frame["marks"], curves, strict=True):
            assert mark["y"][1:] == drawn(curve)
        for words in trend, f"is {law.mean():,.0f} hours", f"by {law.ppf(0.1):.0f} hours", "63.2%":
            assert words in frame["says"]
    (infinite_hazard,) = scene["frames"]["0"]["marks"][2]
    assert infinite_hazard["y"][0] > scene["charts"][2]["y"]["range"][1]


def test_the_staircase_and_its_bounds_match_scipy_wherever_the_test_ends():
    life = np.array([420.0, 130, 900, 260, 610, 777, 340, 1200])
    leaves = np.array([np.inf, np.inf, 300, np.inf, np.inf, 500, np.inf, np.inf])
    seen = {end: np.minimum(life, np.minimum(leaves, end)) for end in (100, 350, 700, 1000)}
    tests = {end: rt.LifeData(time, time == life) for end, time in seen.items()}
    scene = _end_of_test.explore(tests, rt.Exponential(scale=600), start=700)
    assert "With no failure" in scene["frames"]["0"]["says"]
    for i, (end, time) in list(enumerate(seen.items()))[1:]:
        frame, failed = scene["frames"][str(i)], time == life
        curve = stats.ecdf(stats.CensoredData.right_censored(time, ~failed)).sf
        bounds = curve.confidence_interval(method="log-log")
        (steps,), (band,) = marks(frame, 1, label="Kaplan–Meier"), marks(frame, 1, kind="area")
        assert steps["x"] == band["x"] == [0, *np.repeat(sorted(life[failed]), 2), end]
        starts = np.repeat(steps["x"][2::2], 2)
        assert steps["y"] == drawn([1, 1, *curve.evaluate(starts)])
        assert band["y"][2:] == drawn(bounds.low.evaluate(starts))
        assert band["upper"][2:] == drawn(bounds.high.evaluate(starts))

        (lines,), (crosses,) = marks(frame, 0, kind="timelines"), marks(frame, 0, label="failed")
        assert lines["x"] == sorted(time)
        assert [lines["x"][int(row)] for row in crosses["y"]] == sorted(life[failed])
        withdrawn, running = sum(time == leaves), sum(time == end)
        assert f"{sum(failed)} failed, {withdrawn} withdrawn, {running} still" in frame["says"]
        said = re.search(rf"R\({end:,}\) is ([\d.]+),", frame["says"])
        assert float(said[1]) == pytest.approx(curve.evaluate(end), abs=0.0051)
        assert f"the truth is {math.exp(-end / 600):.2f}" in frame["says"]
    assert "not reached a median" in scene["frames"]["1"]["says"]
    assert "median is 420 hours" in scene["frames"]["2"]["says"]  # R steps from 0.6 to 0.45


@pytest.mark.parametrize(
    ("system", "paths"),
    [
        (rt.bridge(), [{1, 4}, {2, 5}, {1, 3, 5}, {2, 3, 4}]),
        (rt.consecutive(2, 1, 2, 3, 4, kind="F"), [{2, 3}, {2, 4}, {1, 3}]),
        (rt.k_out_of_n(2, rt.series(1, 9), rt.series(2, 9), 3), [{1, 2, 9}, {1, 3, 9}, {2, 3, 9}]),
    ],
)
def test_every_state_of_a_diagram_matches_brute_force(system, paths):
    def works(up):
        return any(path <= up for path in paths)

    (shown,), names = _failing_components.explore({"it": system})["systems"], system.components
    boxes = [shape for shape in shown["shapes"] if shape["kind"] == "box"]
    assert {(box["component"], box["text"]) for box in boxes} == set(enumerate(map(str, names)))
    for state in product((0, 1), repeat=len(names)):
        frame = shown["frames"][",".join(map(str, state))]
        up = {name for name, x in zip(names, state, strict=True) if x}
        critical = {name for name in names if works(up | {name}) and not works(up - {name})}
        assert {names[i] for i in frame["critical"]} == critical
        assert ("φ = 1" in frame["says"]) == bool(frame["live"]) == works(up)
        assert ("minimal path" in frame["says"]) == (up in paths)
        is_minimal_cut = not works(up) and critical == set(names) - up
        assert ("minimal cut" in frame["says"]) == is_minimal_cut


def test_the_ranking_of_a_vote_follows_its_closed_form():
    rates, times = {1: 0.6, 2: 0.2, 3: 0.4}, np.arange(1, 121) / 20
    lives = {i: rt.Exponential(rate=rate) for i, rate in rates.items()}
    scene = _rank_reversal.explore(rt.k_out_of_n(2, 1, 2, 3), lives, times, start=0.5)
    medians = sorted(math.log(2) / rate for rate in rates.values())
    *curves, rings = scene["charts"][0]["marks"]
    assert (rings["x"], rings["y"]) == (drawn(medians), drawn([0.5] * 3))
    for k, t in enumerate(times):
        others = {i: [math.exp(-rates[j] * t) for j in rates if j != i] for i in rates}
        importance = {i: a + b - 2 * a * b for i, (a, b) in others.items()}
        ranked, frame = sorted(rates, key=importance.get, reverse=True), scene["frames"][str(k)]
        assert [curve["y"][k + 1] for curve in curves] == drawn(list(importance.values()))
        texts = [f"sensor {i}: {importance[i]:.4f}" for i in ranked]
        assert [bar["text"] for bar in frame["marks"][2]] == texts
        assert re.findall(r"sensor (\d)", frame["says"]) == list(map(str, ranked))
        assert f"so far: {sum(median < t for median in medians)} of 3" in frame["says"]


def test_more_components_than_styles_of_line_are_refused():
    with pytest.raises(rt.InputError, match="3 components apart, not 5"):
        _rank_reversal.explore(rt.bridge(), {}, [1], start=1)


U = Polynomial([0, 1])


@pytest.mark.parametrize(
    ("system", "polynomial", "preserves"),
    [
        (VALVES, 2 * U**2 - U**3, True),
        (rt.series(1, 2, 3), U**3, True),
        (VALVES.dual(), U + U**2 - U**3, False),
        (rt.bridge(), 2 * U**2 + 2 * U**3 - 5 * U**4 + 2 * U**5, False),
    ],
)
def test_a_hazard_is_shaded_just_where_its_closed_form_falls(system, polynomial, preserves):
    def alpha(u):
        return u * polynomial.deriv()(u) / polynomial(u)

    def hazard(t, shape):
        return alpha(np.exp(-((t / 8) ** shape))) * shape / 8 * (t / 8) ** (shape - 1)

    def assert_shaded(shades, where):
        edges = [edge for shade in shades for edge in shade["x"]]
        assert edges == pytest.approx([where[0], where[-1]] if where.size else [], abs=0.01)

    shapes = [1, 1.02, 1.04, 1.12, 1.14, 1.4]  # either side of the last falls
    scene = _inherited_hazard.explore({"it": system}, shapes, rt.Weibull(shape=1, scale=8), 24)
    u, ages = (np.array(chart["grid"][1:]) for chart in scene["charts"])
    fine_u, fine_t = np.linspace(0.001, 1, 1000), np.linspace(0.005, 24, 4800)
    for i, shape in enumerate(shapes):
        frame = scene["frames"][f"0,{i}"]
        assert marks(frame, 0, kind="line")[0]["y"][1:] == drawn(alpha(u))
        assert marks(frame, 1, label="the system")[0]["y"][1:] == drawn(hazard(ages, shape), 2e-3)
        falls = fine_t[1:][np.diff(hazard(fine_t, shape)) < -1e-12]
        assert_shaded(marks(frame, 0, kind="area"), fine_u[1:][np.diff(alpha(fine_u)) > 1e-12])
        assert_shaded(marks(frame, 1, kind="area"), falls)
        assert ("never falls" in frame["says"]) == (not falls.size)
        assert ("the system preserves IFR" in frame["says"]) == preserves


def test_every_set_of_cures_matches_direct_integration():
    laws = {"jam": (1, 40, 1), "foam": (0.6, 220, 7), "glue": (3, 62, 15)}  # shape, scale, repair
    modes = [
        rt.FailureMode(name, rt.Weibull(shape=shape, scale=scale), rt.Exponential(scale=repair))
        for name, (shape, scale, repair) in laws.items()
    ]
    frames = _cured_modes.explore(rt.Line(modes))["frames"]

    def area(left, weight):
        def integrand(t):
            return weight(t) * math.exp(-sum((t / s) ** b for b, s, _ in left.values()))

        return integrate.quad(integrand, 0, 50)[0] + integrate.quad(integrand, 50, np.inf)[0]

    for state in list(product((0, 1), repeat=3))[1:]:
        left = {name: laws[name] for name, on in zip(laws, state, strict=True) if on}
        mtbf = area(left, lambda t: 1)
        chances = np.array([
            area(left, lambda t, b=b, s=s: b / s * (t / s) ** (b - 1)) if name in left else 0
            for name, (b, s, _) in laws.items()
        ])  # fmt: skip
        lost = chances * [repair for *_, repair in laws.values()]
        frame = frames[",".join(map(str, state))]
        readings = [f"{mtbf / (mtbf + lost.sum()):.1%}", f"{mtbf:.1f}", f"{lost.sum():.1f}"]
        assert [reading["value"] for reading in frame["readings"]] == readings
        for bars, values in zip(frame["marks"], [100 * chances, 60 * lost / mtbf], strict=True):
            assert [bar["x"][0] for bar in bars] == drawn(values)
            assert [bar["text"] != "cured" for bar in bars] == list(state)
        assert f"{list(laws)[chances.argmax()]} causes the most stops" in frame["says"]
    assert "Without jam, availability falls" in frames["0,1,1"]["says"]
    assert "Without glue, availability rises" in frames["1,1,0"]["says"]
    assert [x["value"] for x in frames["0,0,0"]["readings"]] == ["100.0%", "no stops", "no stops"]
