"""Kaplan–Meier, against the slides, R, SciPy, exact fractions and simulation."""

import math
import warnings
from fractions import Fraction

import numpy as np
import pytest
from pytest import approx
from scipy import stats
from support.censored_samples import for_scipy, one_by_one, tied_sample

import relteach as rt

# Time, reliability, standard error and cumulative hazard, as the slides print them.
SLIDES = {
    "placebo": [
        (1, 0.9048, 0.0641, 0.1001),
        (2, 0.8095, 0.0857, 0.2113),
        (3, 0.7619, 0.0929, 0.2719),
        (4, 0.6667, 0.1029, 0.4055),
        (5, 0.5714, 0.1080, 0.5596),
        (8, 0.3810, 0.1060, 0.9651),
        (11, 0.2857, 0.0986, 1.2528),
        (12, 0.1905, 0.0857, 1.6582),
        (15, 0.1429, 0.0764, 1.9459),
        (17, 0.0952, 0.0641, 2.3514),
        (22, 0.0476, 0.0465, 3.0445),
        (23, 0, 0, math.inf),
    ],
    "6-MP": [
        (6, 0.8571, 0.0764, 0.1542),
        (9, 0.8036, 0.0884, 0.2187),
        (11, 0.7418, 0.1009, 0.2987),
        (13, 0.6799, 0.1098, 0.3857),
        (20, 0.5950, 0.1247, 0.5193),
        (22, 0.5100, 0.1327, 0.6734),
        (35, 0, 0, math.inf),
    ],
}

# From R 4.2.2, survival 3.5.3: time, at risk, reliability, standard error and log-log bounds;
# then the median with its bounds.
FROM_R = {
    "fans": (
        rt.datasets.fans(),
        [
            (1150, 68, 0.95672268907563, 0.024441823837429, 0.87179432194621, 0.98583522061543),
            (2070, 55, 0.90774919198449, 0.036072759340756, 0.80539494210305, 0.95763884129745),
            (3450, 45, 0.85230194886465, 0.045973715375355, 0.73368129287127, 0.92083522027009),
        ],
        (math.inf, 8750, math.inf),
    ),
    "insulation": (
        rt.datasets.insulation(),
        [
            (504, 36, 0.825, 0.06007807420349, 0.66765622635511, 0.91246508221985),
            (1344, 28, 0.76607142857143, 0.06873450991677, 0.59717781079042, 0.87132353724875),
            (3444, 18, 0.62611607142857, 0.084958838458664, 0.43767126169189, 0.76696142202254),
        ],
        (5196, 2772, math.inf),
    ),
    "leukaemia": (
        rt.datasets.leukaemia("gehan"),
        [
            (5, 35, 0.78571428571429, 0.063314661459137, 0.62862050366513, 0.88224848530525),
            (8, 28, 0.59113300492611, 0.076408868901384, 0.42689846880133, 0.72275444162891),
            (13, 16, 0.42631745351814, 0.079537224339585, 0.27004173363452, 0.57394812671377),
        ],
        (12, 8, 17),
    ),
}


def patients(group):
    return rt.kaplan_meier(rt.datasets.leukaemia().groups("group")[group])


def exact_steps(data):
    time, event = one_by_one(data)
    reliability = Fraction(1)
    for t in np.unique(time[event]):
        reliability *= 1 - Fraction(int((time[event] == t).sum()), int((time >= t).sum()))
        yield t, reliability


@pytest.mark.parametrize("group", SLIDES)
def test_the_tables_of_the_slides(group):
    frame = patients(group).table().to_frame()
    shown = frame[["time", "reliability", "standard error", "cumulative hazard"]].to_numpy()
    assert shown == approx(np.array(SLIDES[group]), abs=5.1e-5)


@pytest.mark.parametrize(
    ("group", "mean", "error", "corrected"),
    [("placebo", 8.666667, 1.37739, 1.41140), ("6-MP", 24.241071, 2.87549, 3.04992)],
)
def test_the_mean_lives_of_the_patients(group, mean, error, corrected):
    curve = patients(group)
    bounds = curve.mean_bounds()
    assert curve.mean() == approx(mean, abs=1e-6)
    assert bounds.standard_error == approx(error, abs=1e-5)
    assert (bounds.lower, bounds.upper) == approx(stats.norm(mean, error).interval(0.95), abs=1e-4)
    assert curve.mean_bounds(corrected=True).standard_error == approx(corrected, abs=1e-5)
    assert "restricted" not in repr(curve) + repr(bounds)


def test_the_curve_has_already_dropped_at_a_failure():
    assert patients("6-MP").reliability([19.999, 20]) == approx([0.6799, 0.5950], abs=5e-5)
    assert rt.kaplan_meier(rt.LifeData([0, 3, 5, 7], [1, 1, 1, 0])).reliability(0) == 0.75


@pytest.mark.parametrize("name", FROM_R)
def test_agrees_with_r(name):
    data, rows, median = FROM_R[name]
    curve = rt.kaplan_meier(data)
    for t, *expected in rows:
        b = curve.reliability_bounds(t)
        found = curve.number_at_risk(t), b.estimate, b.standard_error, b.lower, b.upper
        assert found == approx(expected, rel=1e-12)
    bounds = curve.quantile_bounds(0.5)
    assert (bounds.estimate, bounds.lower, bounds.upper) == median


@pytest.mark.parametrize("seed", range(20))
def test_agrees_with_scipy(seed):
    data = tied_sample(seed)
    curve, theirs = rt.kaplan_meier(data), stats.ecdf(for_scipy(data)).sf
    t = np.arange(-1, 17, 0.5)
    assert curve.reliability(t) == approx(theirs.evaluate(t), abs=1e-14)
    assert curve.unreliability(t) == approx(1 - theirs.evaluate(t), abs=1e-14)
    t = t[(curve.reliability(t) > 0) & (curve.reliability(t) < 1)]
    for ours, name in ("log-log", "log-log"), ("plain", "linear"):
        with warnings.catch_warnings(action="ignore"):
            expected = theirs.confidence_interval(0.9, method=name)
        bounds = curve.reliability_bounds(t, 0.9, ours)
        assert bounds.lower == approx(expected.low.evaluate(t), abs=1e-12)
        assert bounds.upper == approx(expected.high.evaluate(t), abs=1e-12)


@pytest.mark.parametrize("seed", range(20))
def test_agrees_with_counting_unit_by_unit(seed):
    data = tied_sample(seed)
    curve, (time, event) = rt.kaplan_meier(data), one_by_one(data)
    for t in np.arange(0, 16, 0.5):
        assert curve.number_at_risk(t) == (time >= t).sum()
        shares = [1 / (time >= failure).sum() for failure in time[event & (time <= t)]]
        assert curve.nelson_aalen(t) == approx(sum(shares))
    assert curve.mean(horizon=9) == approx(sum(curve.reliability(range(9))))
    for t, reliability in exact_steps(data):
        assert curve.quantile(1 - reliability) == t


def test_the_median_is_the_first_time_at_one_half_whatever_the_rounding():
    assert rt.kaplan_meier([10, 20, 30, 40]).median() == 20
    assert all(rt.kaplan_meier(range(1, 2 * n + 1)).median() == n for n in range(1, 200))
    deciles = rt.kaplan_meier(range(1, 101)).quantile(np.linspace(0, 1, 11))
    assert deciles.tolist() == list(range(0, 101, 10))


def test_quantiles_are_exact_after_thousands_of_roundings():
    data = rt.LifeData(range(3000), np.random.default_rng(1).random(3000) < 0.5)
    times, reliabilities = zip(*list(exact_steps(data))[::25], strict=True)
    shares = np.array([float(1 - reliability) for reliability in reliabilities])
    curve = rt.kaplan_meier(data)
    assert curve.quantile(shares).tolist() == list(times)
    assert (curve.quantile(shares * (1 + 1e-15)) > times).all()


def test_a_median_that_is_not_reached():
    curve = rt.kaplan_meier(rt.LifeData([10, 20, 30, 40], [1, 0, 0, 0]))
    assert curve.median() == math.inf
    assert "Median not reached" in repr(curve)
    assert "not reached" in curve.quantile_bounds(0.5)._repr_html_()
    assert curve.quantile_bounds(0.5).to_frame()["estimate"][0] == math.inf


def test_beyond_a_last_censored_observation():
    curve = rt.kaplan_meier(rt.LifeData([10, 40], [1, 0]))
    assert curve.reliability(1000) == 0.5
    assert (curve.mean(), curve.mean(horizon=60)) == (25, 35)
    assert "restricted to 40" in repr(curve)
    assert "restricted to" in repr(curve.mean_bounds())
    assert curve.mean_bounds().upper == 40
    with pytest.raises(rt.UndefinedError, match="40, is censored"):
        curve.mean(horizon=math.inf)
    assert rt.kaplan_meier([10, 40]).mean(horizon=math.inf) == 25


def test_the_bounds_claim_no_certainty_once_all_have_failed():
    curve = patients("placebo")
    for bounds in curve.reliability_bounds([22, 23]), curve.band([22, 23]):
        assert bounds.lower[1] == 0
        assert bounds.upper[1] == bounds.upper[0] > 0.1


def test_one_bound_alone():
    curve = patients("placebo")
    for bounds_at, x, top in [
        (curve.reliability_bounds, 8, 1),
        (curve.quantile_bounds, 0.5, math.inf),
        (curve.mean_bounds, None, math.inf),
    ]:
        both = bounds_at(x, confidence=0.9)
        lower, upper = bounds_at(x, side="lower"), bounds_at(x, side="upper")
        assert (lower.lower, lower.upper) == approx((both.lower, top))
        assert (upper.lower, upper.upper) == approx((0, both.upper))


def test_without_censoring_the_mean_and_its_error_are_the_usual_ones():
    data = rt.datasets.bulbs()
    bounds = rt.kaplan_meier(data).mean_bounds(corrected=True)
    assert (bounds.estimate, bounds.standard_error) == approx((1.8815, stats.sem(data.time)))
    cut = np.minimum(data.time, 2)
    bounds = rt.kaplan_meier(data).mean_bounds(2)
    assert (bounds.estimate, bounds.standard_error) == approx((cut.mean(), stats.sem(cut, ddof=0)))


def test_density_and_hazard_by_hand():
    curve = rt.kaplan_meier(rt.LifeData([0, 2, 3, 6, 9], [1, 1, 0, 1, 0]))  # R is 0.8, 0.6, 0.3.
    expected = [(0, 2, 0.1, 0.1 / 0.7), (2, 6, 0.075, 0.075 / 0.45)]
    assert np.array(curve.intervals().rows) == approx(np.array(expected))


def test_without_censoring_the_band_is_kolmogorovs():
    band = rt.kaplan_meier(range(1, 401)).band([100, 200, 300], 0.9)
    assert band.upper - band.estimate == approx(stats.kstwobign.ppf(0.9) / 20)


@pytest.mark.parametrize(
    "plan", [{"stop_at": 0.1}, {"stop_at": 1}, {"withdrawal": rt.Exponential(rate=1)}]
)
def test_the_band_holds_the_whole_curve_as_often_as_it_says(plan):
    life, rng = rt.Exponential(rate=1), np.random.default_rng(1)
    held = []
    for _ in range(500):
        curve = rt.kaplan_meier(rt.simulate_life_test(life, 400, rng=rng, **plan))
        t = np.concatenate([curve.times, np.nextafter(curve.times, 0), [curve.data.time.max()]])
        both = curve.band(t, 0.9), curve.reliability_bounds(t, 0.9)
        held.append([((b.lower <= np.exp(-t)) & (np.exp(-t) <= b.upper)).all() for b in both])
    band, pointwise = np.mean(held, axis=0)
    assert band == approx(0.9, abs=0.04)
    assert pointwise < 0.6


def test_the_band_has_no_lower_edge_where_censoring_has_left_few_at_risk():
    lower = rt.kaplan_meier(rt.datasets.fans()).band([8500, 8501, 20_000]).lower
    assert (lower > 0).tolist() == [True, False, False]  # 12, 9 and 0 fans are at risk.
    assert rt.kaplan_meier(range(1, 10)).band(2).lower > 0


def test_huge_counts_keep_tiny_probabilities():
    curve = rt.kaplan_meier(rt.LifeData([1, 2], [1, 0], count=[3, 10**15 - 3]))
    assert curve.unreliability(1) == approx(3e-15, rel=1e-14, abs=0)
    assert curve.cumulative_hazard(1) == approx(3e-15, rel=1e-14, abs=0)
    assert curve.standard_error(1) == approx(math.sqrt(3) * 1e-15, rel=1e-12, abs=0)


@pytest.mark.parametrize("unit", [1e-200, 1e200])
def test_any_unit_of_time(unit):
    bounds = rt.kaplan_meier(np.array([1, 2, 4]) * unit).mean_bounds(corrected=True)
    assert bounds.standard_error / unit == approx(stats.sem([1, 2, 4]))


def test_no_failures_and_a_single_failure():
    none = rt.kaplan_meier(rt.LifeData([100], [0], count=[5]))
    assert (none.reliability(50), none.median(), none.mean()) == (1, math.inf, 100)
    assert len(none.table()) == len(none.intervals()) == none.mean_bounds().standard_error == 0
    assert "not reached" in none._repr_html_()
    with pytest.raises(rt.UndefinedError, match="no unit has failed"):
        none.band(50)
    one = rt.kaplan_meier([0])
    assert (one.median(), one.mean_bounds().upper, one.band(0).upper) == (0, 0, 1)
    with pytest.raises(rt.UndefinedError, match="at least 2 failures"):
        one.mean_bounds(corrected=True)


def test_what_goes_in_comes_out():
    curve = patients("placebo")
    for method in curve.reliability, curve.standard_error, curve.nelson_aalen, curve.quantile:
        assert type(method(0.5)) is float
        assert method(np.full((2, 3), 0.5)).shape == (2, 3)
    assert type(curve.band(5).lower) is type(curve.quantile_bounds(0.5).lower) is float


def test_a_long_table_is_cut_short_and_text_stays_text():
    curve = rt.kaplan_meier(rt.LifeData(range(1000))._described(unit="<b>"))
    assert "970 more rows" in repr(curve)
    assert len(curve.to_frame()) == 1000
    assert "<b>" not in curve._repr_html_()


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda _: rt.kaplan_meier(rt.datasets.turbine_wheels()), "row 1 .* rt.turnbull"),
        (lambda curve: curve.reliability(math.nan), "t is NaN"),
        (lambda curve: curve.quantile(50), "p is 50"),
        (lambda curve: curve.reliability_bounds(5, 95), "confidence is 95"),
        (lambda curve: curve.band(5, 95), "confidence is 95"),
        (lambda curve: curve.reliability_bounds(5, method="loglog"), "mean 'log-log'"),
        (lambda curve: curve.mean(-1), "horizon is -1"),
        (lambda curve: curve.mean([1, 2]), "one time"),
    ],
)
def test_bad_input(call, message):
    with pytest.raises(rt.InputError, match=message):
        call(patients("placebo"))
