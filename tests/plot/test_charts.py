import itertools
import math
from fractions import Fraction

import numpy as np
import pytest
import sympy
from matplotlib import pyplot
from plot.figures import PUMPS

import relteach as rt

WEAR = rt.Weibull(shape=2, scale=10)
P = {"A": 0.9, "B": 0.8, "C": 0.95}


def rows(ax):
    return [label.get_text() for label in ax.get_yticklabels()]


def test_the_reliability_function_is_the_polynomial_beside_the_diagonal():
    bridge, pair, diagonal = rt.plot.reliability_function(
        {"bridge": rt.bridge(), "pair": rt.series(1, 2)}
    ).lines
    p, h = bridge.get_data()
    assert h == pytest.approx(2 * p**2 + 2 * p**3 - 5 * p**4 + 2 * p**5)
    assert pair.get_ydata() == pytest.approx(p**2)
    assert diagonal.get_xydata().tolist() == [[0, 0], [1, 1]]
    assert bridge.get_linestyle() != pair.get_linestyle()


def test_constant_systems_are_level_lines():
    assert set(rt.plot.reliability_function(rt.from_cuts([])).lines[0].get_ydata()) == {1}
    immortal = PUMPS.given(working=["A", "C"]).lifetime(WEAR)
    assert set(rt.plot.reliability(immortal).lines[0].get_ydata()) == {1}
    assert set(rt.plot.hazard(immortal).lines[0].get_ydata()) == {0}


def test_lifetime_curves_hold_the_formulas():
    t, r = rt.plot.reliability(WEAR).lines[0].get_data()
    assert r == pytest.approx(np.exp(-((t / 10) ** 2)))
    assert (t[0], r[-1]) == pytest.approx((0, 0.01))
    ax = rt.plot.hazard(WEAR, until=30, time_unit="hours")
    t, h = ax.lines[0].get_data()
    assert h == pytest.approx(t / 50)
    assert ax.get_xlim() == (0, 30)
    assert ax.get_ylim()[1] > 0.6
    assert "hours" in ax.get_xlabel()


def test_an_infinite_hazard_does_not_flatten_the_curve():
    ax = rt.plot.hazard(rt.Weibull(shape=0.5, scale=1), until=4)
    assert 0.5 < ax.get_ylim()[1] < 5  # h(1) is 0.5


def test_a_second_call_adds_a_curve_that_looks_different():
    ax = rt.plot.hazard({"first": WEAR}, until=30)
    rt.plot.hazard({"second": rt.Exponential(rate=0.01)}, until=5, ax=ax)
    first, second = ax.lines
    assert first.get_color() != second.get_color()
    assert [text.get_text() for text in ax.get_legend().texts] == ["first", "second"]
    assert ax.get_xlim()[1] == 30 and ax.get_ylim()[1] > 0.6


def test_a_timeline_drops_at_each_failure():
    ax = rt.plot.timeline(PUMPS, {"A": 3, "B": Fraction(15, 2), "C": math.inf})
    drops = {}
    for name, height in zip(rows(ax), ax.get_yticks(), strict=True):
        (line,) = [x for x in ax.lines[:4] if abs(max(x.get_ydata()) - height) < 0.5]
        t, y = line.get_data()
        drops[name] = t[1:][np.diff(y) < 0].tolist()
    assert drops == {"A": [3], "B": [7.5], "C": [], "system": [7.5]}


def test_bars_are_ranked_and_exact_values_stay_exact():
    ax = rt.plot.importance(rt.importance.structural(PUMPS))
    assert rows(ax) == ["C", "A", "B"]
    assert ax.yaxis_inverted()
    assert [bar.get_width() for bar in ax.patches] == [0.75, 0.25, 0.25]
    assert [text.get_text() for text in ax.texts] == ["3/4", "1/4", "1/4"]


def test_an_infinite_bar_is_hatched_and_runs_to_the_edge():
    ax = rt.plot.importance({"zero": 0, "endless": math.inf, "two": 2})
    assert [text.get_text() for text in ax.texts] == ["∞", "2", "0"]
    assert [bool(bar.get_hatch()) for bar in ax.patches] == [True, False, False]
    assert ax.patches[0].get_width() == ax.get_xlim()[1] > 2


@pytest.mark.parametrize(
    ("value", "text"),
    [(0.99996, "0.99996"), (1.0004, "1.0004"), (1 - 1e-9, "0.999999999"), (2e-9, "2e−9")],
)
def test_a_value_is_not_rounded_to_0_or_1(value, text):
    assert rt.plot.importance({"A": value}).texts[0].get_text() == text


@pytest.mark.parametrize("size", [None, (4, 3)])
def test_measures_side_by_side_are_each_in_proportion(size):
    measures = rt.importance.compare(PUMPS, P)
    ax = rt.plot.importance(measures, ax=size and pyplot.subplots(figsize=size)[1])
    for bars, measure in zip(ax.containers, measures.values(), strict=True):
        widths = np.array([bar.get_width() for bar in bars])
        values = np.array([float(measure[name]) for name in rows(ax)])
        assert widths / widths.max() == pytest.approx(values / values.max())
    assert "own scale" in ax.get_xlabel()
    ax.figure.draw_without_rendering()
    extents = [each.get_window_extent() for each in (*ax.texts, *ax.patches)]
    assert not any(a.overlaps(b) for a, b in itertools.combinations(extents, 2))


ODD = r"_$\nonsense{$"
CHARTS = [
    lambda ax: rt.plot.reliability_function({ODD: PUMPS}, ax=ax),
    lambda ax: rt.plot.reliability({ODD: WEAR}, time_unit=ODD, ax=ax),
    lambda ax: rt.plot.hazard({ODD: WEAR}, ax=ax),
    lambda ax: rt.plot.timeline(rt.series(ODD), {ODD: 0}, ax=ax),
    lambda ax: rt.plot.importance({ODD: 0}, ax=ax),
    lambda ax: rt.plot.importance({ODD: {ODD: 0}, "other": {ODD: math.inf}}, ax=ax),
]


@pytest.mark.parametrize("draw", CHARTS)
def test_charts_work_in_subplots_with_labelled_axes_and_plain_text(draw):
    figure, (ax, other) = pyplot.subplots(1, 2)
    assert draw(ax) is ax
    figure.draw_without_rendering()  # fails if the label is read as a formula
    assert ax.get_xlabel() and ax.get_ylabel()
    legend = ax.get_legend().texts if ax.get_legend() else []
    assert any("nonsense" in text.get_text() for text in (*legend, *ax.get_yticklabels()))
    assert not other.has_data()
    assert pyplot.get_fignums() == [figure.number]


@pytest.mark.parametrize(
    ("draw", "message"),
    [
        (lambda: rt.plot.reliability(PUMPS), r"system\.lifetime"),
        (lambda: rt.plot.reliability([WEAR]), "mapping"),
        (lambda: rt.plot.reliability(WEAR, until=0), "until is 0"),
        (lambda: rt.plot.hazard(rt.Exponential(rate=sympy.Symbol("a"))), "as numbers"),
        (lambda: rt.plot.reliability_function({}), "one System"),
        (lambda: rt.plot.timeline(PUMPS, {"A": 1, "B": 2}), "No failure time is given for 'C'"),
        (lambda: rt.plot.timeline(PUMPS, {"A": 1, "B": 2, "c": 3}), "Did you mean 'C'"),
        (lambda: rt.plot.timeline(PUMPS, {"A": 1, "B": 2, "C": -3}), "before 0"),
        (lambda: rt.plot.importance({}), "no values"),
        (lambda: rt.plot.importance({"A": np.ones(3)}), "array"),
        (lambda: rt.plot.importance({"x": {"A": 1}, "y": {"B": 1}}), "same components"),
    ],
)
def test_bad_input_is_explained_and_opens_no_figure(draw, message):
    with pytest.raises(rt.InputError, match=message):
        draw()
    assert not pyplot.get_fignums()
