"""Bounds against the formulas of the textbook, and against a profile found with SciPy."""

import numpy as np
import pytest
from scipy import optimize, stats
from support.textbook import FAMILIES

import relteach as rt

Z = stats.norm.ppf(0.975)
DATA = rt.LifeData([12, 25, 31, 47, 52, 60], [1, 1, 0, 1, 1, 0], [1, 2, 1, 3, 1, 2])

# Each family from its second parameter, which stretches or shifts it, and its spread
LAWS = {
    "weibull": lambda size, shape: stats.weibull_min(shape, scale=size),
    "lognormal": lambda size, sigma: stats.lognorm(sigma, scale=size),
    "gamma": lambda size, shape: stats.gamma(shape, scale=size),
}


def height(law):
    logs = np.where(DATA.event, law.logpdf(DATA.time), law.logsf(DATA.time))
    return DATA.count @ logs


def fall(fitted, size_for):
    """2 × the drop in ln L to the best law whose size is `size_for(its law of size 1)`."""
    law = LAWS[fitted.family]

    def depth(log_shape):
        shape = np.exp(log_shape)
        return -height(law(size_for(law(1, shape)), shape))

    return 2 * (fitted.log_likelihood + optimize.minimize_scalar(depth, bounds=(-3, 3)).fun)


@pytest.mark.parametrize("family", LAWS)
def test_likelihood_bounds_lie_where_the_profile_has_fallen(family):
    fitted = rt.fit(DATA, family)
    b10 = fitted.quantile_bounds(0.1, method="likelihood")
    working = fitted.reliability_bounds(30, method="likelihood")
    mean = fitted.mean_bounds(method="likelihood")
    for bounds, size_for in [
        (b10, lambda value, unit: value / unit.ppf(0.1)),
        (working, lambda value, unit: 30 / unit.isf(value)),
        (mean, lambda value, unit: value / unit.mean()),
    ]:
        assert bounds.lower < bounds.estimate < bounds.upper
        for end in bounds.lower, bounds.upper:
            found = fall(fitted, lambda unit, end=end, size_for=size_for: size_for(end, unit))
            assert found == pytest.approx(Z**2, rel=1e-6)


@pytest.mark.parametrize("family", FAMILIES[1:])
def test_likelihood_bounds_on_each_parameter(family):
    fitted = rt.fit(DATA, family)
    for name in fitted.parameters:
        bounds = fitted.parameter_bounds(name, 0.9, method="likelihood")
        assert bounds.lower < bounds.estimate < bounds.upper
        for end in bounds.lower, bounds.upper:
            drop = fitted.log_likelihood - rt.fit(DATA, family, **{name: end}).log_likelihood
            assert 2 * drop == pytest.approx(stats.chi2.ppf(0.9, 1), rel=1e-6)


def test_both_kinds_of_bound_for_an_exponential():
    fitted, failures = rt.fit(DATA, rt.Exponential), DATA.failures
    rate = failures / (DATA.count @ DATA.time)
    wald = fitted.parameter_bounds("rate")
    assert [wald.lower, wald.upper] == pytest.approx(
        rate * np.exp(np.array([-Z, Z]) / failures**0.5)
    )
    ratio = fitted.parameter_bounds("rate", method="likelihood")
    for x in ratio.lower / rate, ratio.upper / rate:
        assert 2 * failures * (x - 1 - np.log(x)) == pytest.approx(Z**2)
    working = fitted.reliability_bounds(30, method="likelihood")
    assert [working.lower, working.upper] == pytest.approx(
        np.exp([-30 * ratio.upper, -30 * ratio.lower])
    )


def test_wald_bounds_for_a_weibull_by_the_delta_method():
    fitted = rt.fit(DATA, rt.Weibull)
    shape, scale = fitted.parameters.values()

    def ends(middle, gradient):
        return middle + np.array([-Z, Z]) * np.sqrt(gradient @ fitted.covariance @ gradient)

    log_h = ends(shape * np.log(30 / scale), np.array([np.log(30 / scale), -shape / scale]))
    working, failed = fitted.reliability_bounds(30), fitted.unreliability_bounds(30)
    assert [working.upper, working.lower] == pytest.approx(np.exp(-np.exp(log_h)))
    assert [failed.lower, failed.upper] == pytest.approx(-np.expm1(-np.exp(log_h)))
    w = np.log(-np.log(0.9))
    log_b10 = ends(np.log(scale) + w / shape, np.array([-w / shape**2, 1 / scale]))
    b10 = fitted.quantile_bounds(0.1)
    assert [b10.lower, b10.upper] == pytest.approx(np.exp(log_b10))


@pytest.mark.parametrize("family", FAMILIES)
def test_estimates_are_those_of_the_fitted_life(family):
    fitted, times = rt.fit(DATA, family), np.array([[5, 30], [60, 200]])
    life, working = fitted.lifetime, fitted.reliability_bounds(times)
    assert working.estimate == pytest.approx(life.reliability(times), rel=1e-9, abs=0)
    assert fitted.quantile_bounds(0.3).estimate == pytest.approx(life.quantile(0.3))
    # The normal's mean is that of its law over all numbers.
    assert fitted.mean_bounds().estimate == pytest.approx(life.mean(), rel=1e-9)
    assert (working.lower < working.estimate).all() and (working.estimate < working.upper).all()


@pytest.mark.parametrize("method", ["wald", "likelihood"])
def test_one_bound_at_95_is_one_of_two_at_90(method):
    fitted = rt.fit(DATA, rt.Weibull)
    both = fitted.reliability_bounds(30, 0.9, method=method)
    lower, upper = (
        fitted.reliability_bounds(30, side=x, method=method) for x in ("lower", "upper")
    )
    assert [lower.lower, lower.upper] == pytest.approx([both.lower, 1])
    assert [upper.lower, upper.upper] == pytest.approx([0, both.upper])


def test_a_tiny_unreliability_keeps_its_digits():
    fitted = rt.fit(DATA, rt.Weibull)
    shape, scale = fitted.parameters.values()
    failed = fitted.unreliability_bounds(1e-8)
    assert failed.estimate == pytest.approx((1e-8 / scale) ** shape, rel=1e-9, abs=0)
    assert 0 < failed.lower < failed.estimate < failed.upper < 1e-6


def test_bounds_cover_the_truth_as_often_as_they_say():
    rng, life, covered = np.random.default_rng(0), rt.Weibull(shape=2, scale=100), 0
    for _ in range(400):
        lives = 100 * rng.weibull(2, 150)
        fitted = rt.fit(rt.LifeData(np.minimum(lives, 90), lives <= 90), rt.Weibull)
        bounds = fitted.reliability_bounds(50, 0.8)
        covered += bounds.lower < life.reliability(50) < bounds.upper
    assert stats.binomtest(covered, 400, 0.8).pvalue > 0.01


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"confidence": 95}, "write 95 % as 0.95"),
        ({"confidence": 0.3, "side": "lower"}, "between 0.5 and 1"),
        ({"side": "left"}, "'left'"),
        ({"method": "bootstrap"}, "'bootstrap'"),
    ],
)
def test_bad_options_are_named(options, message):
    with pytest.raises(rt.InputError, match=message):
        rt.fit(DATA, rt.Weibull).quantile_bounds(0.1, **options)
