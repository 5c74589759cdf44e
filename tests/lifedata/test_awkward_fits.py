"""Data that break other fitters. Values are from R's survival package, or worked by hand."""

import numpy as np
import pytest
from support.textbook import FAMILIES, assert_is_the_peak

import relteach as rt

SHAPED = FAMILIES[1:]
intervals = rt.LifeData.from_intervals


def weibull(data, **fixed):
    life = rt.fit(data, rt.Weibull, **fixed).lifetime
    return life.shape, life.scale


def test_one_failure():
    data = rt.LifeData([500, 800, 900, 1000], [0, 1, 0, 0])
    assert weibull(data) == pytest.approx((6.359098549, 1093.540071), rel=1e-8)


def test_heavy_censoring():
    data = rt.LifeData([3, 8, 15, 20], [1, 1, 1, 0], [1, 1, 1, 5000])
    assert weibull(data) == pytest.approx((0.9675689767, 42755.11511), rel=1e-8)


@pytest.mark.parametrize("unit", [1, 1e9, 1e-9])
def test_any_unit_of_time(unit):
    data = rt.LifeData(unit * np.array([12, 25, 31, 47, 60, 60]), [1, 1, 1, 1, 0, 0])
    assert weibull(data) == pytest.approx((1.593563936, 53.69636721 * unit), rel=1e-8, abs=0)
    scale = rt.fit(data, rt.Weibull).parameter_bounds("scale")
    assert 20 * unit < scale.lower < scale.estimate < scale.upper < 120 * unit


@pytest.mark.parametrize("family", FAMILIES)
@pytest.mark.parametrize("method", ["wald", "likelihood"])
def test_bounds_change_with_the_unit_and_with_nothing_else(family, method):
    def median(unit):
        lower, upper = unit * np.array([[0, 12, 25, 31, 47, 60], [9, 12, 30, 31, 47, np.inf]])
        found = rt.fit(intervals(lower, upper), family).quantile_bounds(0.5, method=method)
        return np.array([found.lower, found.estimate, found.upper]) / unit

    assert median(1e-100) == pytest.approx(median(1), rel=1e-6)
    assert median(1e100) == pytest.approx(median(1), rel=1e-6)


HARD = {
    "times close together": rt.LifeData(1000 + np.array([0, 1, 3, 4, 7]) / 100),
    "ties at the end": rt.LifeData([97, 100, 100], [1, 1, 0], [1, 6, 40]),
    "intervals over many decades": intervals([1e-6, 1e-3, 1, 1e3, 1e6], [1e-3, 1, 1e3, 1e6, None]),
    "a narrow interval": intervals([5, 9, 14, 20], [5 + 1e-9, 11, 14, None]),
    "one look at each": intervals([0, 4, 0, 9], [4, None, 9, None], [1, 9, 7, 3]),
    "one failure": rt.LifeData([500, 800, 900, 1000], [0, 1, 0, 0]),
    "heavy censoring": rt.LifeData([3, 8, 15, 20], [1, 1, 1, 0], [1, 1, 1, 5000]),
}


@pytest.mark.parametrize("family", FAMILIES)
@pytest.mark.parametrize("case", HARD)
def test_hard_data_give_the_true_maximum_and_no_warning(case, family, recwarn):
    assert_is_the_peak(rt.fit(HARD[case], family))
    assert not recwarn


def test_times_that_differ_in_their_ninth_digit():
    gaps = np.array([0, 1, 3, 4, 7])
    for family in "weibull", "lognormal", "gamma", "normal":
        spread = rt.fit(1e9 + gaps, family).lifetime.quantile(np.array([0.2, 0.8])) - 1e9
        nearer = rt.fit(1e5 + gaps, family).lifetime.quantile(np.array([0.2, 0.8])) - 1e5
        assert spread == pytest.approx(nearer, abs=1e-3)


@pytest.mark.parametrize("family", FAMILIES)
def test_a_lower_bound_of_zero_is_left_censoring(family):
    fitted = rt.fit(intervals([0, 4, 7, 11], [3, 4, 9, None]), family)
    life = fitted.lifetime
    assert fitted.data.kinds[0] == "left-censored"
    assert (
        fitted.parameters == rt.fit(intervals([None, 4, 7, 11], [3, 4, 9, None]), family).parameters
    )
    assert fitted.log_likelihood == pytest.approx(rt.log_likelihood(fitted.data, life))
    assert_is_the_peak(fitted)


def test_a_unit_censored_at_zero_adds_nothing():
    data = rt.LifeData([0, 4, 7, 11], [0, 1, 1, 1])
    assert weibull(data) == pytest.approx((2.845386966, 8.270526222), rel=1e-8)


def test_a_failure_at_zero():
    assert rt.fit([0, 4, 7, 11], rt.Exponential).lifetime.rate == pytest.approx(4 / 22, rel=1e-12)
    for family in rt.Weibull, rt.Lognormal, rt.Gamma:
        with pytest.raises(rt.NoMaximumError, match=r"row 2\b.* false start"):
            rt.fit([4, 0, 7, 11], family)


@pytest.mark.parametrize("family", FAMILIES)
def test_no_failure_has_no_maximum(family):
    with pytest.raises(rt.NoMaximumError, match="No unit failed"):
        rt.fit(rt.LifeData([100], [0], [5]), family)
    with pytest.raises(rt.NoMaximumError, match="No unit was ever seen working"):
        rt.fit(intervals([0, 0], [3, 5]), family)


@pytest.mark.parametrize("family", SHAPED)
@pytest.mark.parametrize(
    "data",
    [rt.LifeData([10, 10, 10]), rt.LifeData([4, 7, 10], [0, 0, 1]), intervals([2, 10], [10, 30])],
)
def test_data_without_spread_have_no_maximum(data, family):
    with pytest.raises(rt.NoMaximumError, match="every unit failing at the same moment, 10:"):
        rt.fit(data, family)


@pytest.mark.parametrize("family", SHAPED)
def test_inspections_that_find_no_more_failed_later_have_no_maximum(family):
    with pytest.raises(rt.NoMaximumError, match="does not rise with age"):
        rt.fit(intervals([0, 4, 0, 9], [4, None, 9, None], [7, 3, 1, 9]), family)


def test_in_a_comparison_the_other_models_still_run():
    compared = rt.compare_fits([10, 10, 10])
    assert compared.best.lifetime.rate == pytest.approx(0.1)
    assert list(compared.refused) == SHAPED
    assert "Not fitted: weibull, lognormal, gamma, normal. The data agree" in repr(compared)
    with pytest.raises(rt.NoMaximumError, match="No unit failed"):
        _ = rt.compare_fits(rt.LifeData([100], [0], [5])).best


def test_a_censored_gamma():
    fitted = rt.fit(rt.LifeData([2, 3, 5, 8, 13, 20], [1, 1, 1, 1, 1, 0]), rt.Gamma)
    assert fitted.parameters == pytest.approx({"shape": 1.429475, "scale": 6.820771}, rel=1e-6)
    assert fitted.standard_errors == pytest.approx({"shape": 0.8274, "scale": 5.049}, rel=1e-4)


def test_a_fixed_shape():
    assert weibull([10, 20, 30], shape=3) == pytest.approx((3, 22.89428), rel=1e-6)
    assert weibull([10, 10, 10], shape=3) == pytest.approx((3, 10))


@pytest.mark.parametrize("family", FAMILIES[:4])
@pytest.mark.parametrize("method", ["wald", "likelihood"])
def test_bounds_at_the_ends_of_a_life(family, method):
    found = rt.fit([4, 7, 11], family).reliability_bounds([0, np.inf], method=method)
    assert [*found.estimate, *found.lower, *found.upper] == [1, 0] * 3
    assert found.standard_error.tolist() == [0, 0]


def test_a_three_parameter_weibull_never_answers_at_an_edge():
    with pytest.raises(rt.NoMaximumError, match=r"grows without bound .* failure, 100\.1"):
        rt.fit([100.1, 100.2, 101, 103, 110, 150, 400], "weibull3")
    with pytest.raises(rt.NoMaximumError, match="no minimum life"):
        rt.fit(rt.datasets.bulbs(), "weibull3")
