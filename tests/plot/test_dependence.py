"""Dependent against independent reliability."""

import numpy as np
import pytest
import sympy
from matplotlib import pyplot
from plot.figures import artists, texts
from plot.reading import assert_readable, legend, points
from scipy import stats
from scipy.optimize import brentq

import relteach as rt
from relteach.dependence import Independent, LoadSharing, SharedFrailty

PAIR, VOTE = rt.parallel(1, 2), rt.k_out_of_n(2, 1, 2, 3)
UNIT = rt.Exponential(rate=1)
SHARING = LoadSharing([UNIT, rt.Exponential(rate=5)])


def frailty(shape, n):
    """Any k of its components all outlive t with chance (1 + kt/shape)^(−shape)."""
    return SharedFrailty(rt.Gamma(shape=shape, scale=1 / shape), n=n)


def vote(shape, t):
    """R of two out of three, under that frailty and under independence."""
    one, two, three = ((1 + k * t / shape) ** -shape for k in (1, 2, 3))
    return 3 * two - 2 * three, 3 * one**2 - 2 * one**3


def shaded(ax):
    """From when to when each kind of shading runs, and whether it is hatched."""
    return [
        (bool(band.get_hatch()), path.vertices[:, 0].min(), path.vertices[:, 0].max())
        for band in artists(ax, "band")
        for path in band.get_paths()
    ]


@pytest.mark.parametrize("system", [VOTE, [0, 1, 0]])
def test_independence_flatters_a_vote_until_the_curves_cross(system):
    ax = rt.plot.dependence(system, frailty(2, 3), until=5, time_unit="years")
    t, dependent = points(ax, None).T
    assert np.array([dependent, points(ax, "independent")[:, 1]]) == pytest.approx(
        np.array(vote(2, t))
    )
    crossing = brentq(lambda t: np.subtract(*vote(2, t)), 0.1, 5)
    assert points(ax, "crossing")[0] == pytest.approx([crossing, vote(2, crossing)[0]])
    assert texts(ax, "point label") == [f"t ≈ {crossing:.3g}"]
    assert shaded(ax) == [(True, 0, pytest.approx(crossing)), (False, pytest.approx(crossing), 5)]
    keys = {band.get_label(): bool(band.get_hatch()) for band in artists(ax, "band")}
    assert keys == {"independence flatters": True, "independence understates": False}
    assert ax.get_xlabel() == "time t (years)"


def test_a_crossing_at_a_round_time_has_a_short_label():
    assert texts(rt.plot.dependence(VOTE, frailty(1, 3)), "point label") == ["t ≈ 1"]


def test_the_log_scale_shows_rare_failures_against_the_first_stage_s_life():
    ax = rt.plot.dependence(PAIR, SHARING, independent=UNIT, unreliability=True)
    t, dependent = points(ax, None).T
    # The pair lasts for an exponential time of rate 2, and then one of rate 5.
    assert dependent == pytest.approx(
        (2 * np.expm1(-5 * t) - 5 * np.expm1(-2 * t)) / 3, rel=1e-9, abs=0
    )
    assert points(ax, "independent")[:, 1] == pytest.approx(np.expm1(-t) ** 2, rel=1e-9, abs=0)
    assert ax.get_xscale() == ax.get_yscale() == "log"
    assert dependent[0] < ax.get_ylim()[0] == 1e-6
    assert shaded(ax) == [(True, *ax.get_xlim())]


def test_by_default_the_independent_components_have_the_marginal_life():
    t, independent = points(rt.plot.dependence(PAIR, SHARING), "independent").T
    first, second = np.exp(-2 * t), (5 * np.exp(-2 * t) - 2 * np.exp(-5 * t)) / 3
    assert independent == pytest.approx(1 - (1 - (first + second) / 2) ** 2)


def test_a_short_mission_fills_the_log_scale():
    ax = rt.plot.dependence(PAIR, SHARING, independent=UNIT, unreliability=True, until=1e-6)
    low, high = ax.get_ylim()
    assert 1e-17 < low < 1e-12 < 5e-12 < high < 1e-10


def test_lives_that_end_cross_only_while_some_are_alive():
    ax = rt.plot.dependence(PAIR, SHARING, independent=stats.uniform(0, 1), until=3)
    crossing = brentq(lambda t: (5 * np.exp(-2 * t) - 2 * np.exp(-5 * t)) / 3 - 1 + t**2, 0.1, 1)
    assert [ring.get_xdata()[0] for ring in artists(ax, "crossing")] == pytest.approx([crossing])
    assert shaded(ax)[-1] == (False, pytest.approx(crossing), 3)


@pytest.mark.parametrize("unreliability", [False, True])
@pytest.mark.parametrize("model", [Independent(UNIT, n=3), LoadSharing([UNIT] * 3)])
def test_rounding_is_not_shown_as_a_gap(model, unreliability):
    ax = rt.plot.dependence(VOTE, model, unreliability=unreliability)
    assert not shaded(ax)
    assert not artists(ax, "crossing")
    assert legend(ax)[-1] == "the curves coincide"


def test_each_model_has_its_own_independent_curve_unless_they_are_the_same():
    models = {"$a$": frailty(1, 3), "b": frailty(5, 3)}
    ax = rt.plot.dependence(VOTE, models)
    for i, shape in enumerate((1, 5)):
        t, independent = points(ax, "independent", i).T
        assert independent == pytest.approx(vote(shape, t)[1])
    assert legend(ax)[:2] == [r"\$a\$", "b"]
    assert len(set(legend(ax))) == len(legend(ax)) == 5
    assert len(artists(rt.plot.dependence(VOTE, models, independent=UNIT), "independent")) == 1


@pytest.mark.parametrize("unreliability", [False, True])
def test_it_is_readable_in_a_small_panel(unreliability):
    ax = pyplot.subplots(figsize=(3.2, 2.6), layout="constrained")[1]
    assert rt.plot.dependence(VOTE, frailty(1, 3), unreliability=unreliability, ax=ax) is ax
    ax.figure.draw_without_rendering()
    assert_readable(ax)
    (label,) = artists(ax, "point label")
    frame = label.get_bbox_patch().get_window_extent()
    assert not frame.overlaps(ax.get_legend().get_window_extent())


@pytest.mark.parametrize(
    ("arguments", "options", "message"),
    [
        ((SHARING, PAIR), {}, "system first"),
        ((PAIR, UNIT), {}, "Exchangeable"),
        ((PAIR, {}), {}, "mapping"),
        ((VOTE, SHARING), {}, "3 components, but the model has 2"),
        ((PAIR, SHARING), {"independent": 0.9}, "0.9"),
        ((PAIR, SHARING), {"until": -1}, "-1"),
        ((PAIR, SHARING), {"unreliability": "log"}, "True or False"),
        ((PAIR, SHARING), {"independent": rt.Exponential(rate=sympy.Symbol("a"))}, "numbers"),
    ],
)
def test_bad_input_is_refused_before_a_figure_is_made(arguments, options, message):
    with pytest.raises(rt.InputError, match=message):
        rt.plot.dependence(*arguments, **options)
    assert not pyplot.get_fignums()
