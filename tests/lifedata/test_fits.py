"""Fits against the textbook likelihood, closed forms, SciPy and a search over a grid."""

import pickle

import numpy as np
import pandas as pd
import pytest
from scipy import optimize, stats
from support.textbook import FAMILIES, assert_is_the_peak, every_kind

import relteach as rt


def mixed_sample(seed):
    rng = np.random.default_rng(seed)
    lives = 10 ** rng.uniform(-6, 6) * rng.weibull(rng.uniform(0.8, 6), 12)
    return every_kind(lives, rng)


@pytest.mark.parametrize("family", FAMILIES)
@pytest.mark.parametrize("seed", range(4))
def test_every_family_with_every_kind_of_censoring(family, seed):
    fitted = rt.fit(mixed_sample(seed), family)
    assert_is_the_peak(fitted)
    assert rt.log_likelihood(fitted.data, fitted.lifetime) == pytest.approx(fitted.log_likelihood)


@pytest.mark.parametrize(
    ("family", "fixed"),
    [
        ("weibull", {"shape": 2}),
        ("weibull", {"scale": 3}),
        ("weibull", {"location": 0.05}),
        ("gamma", {"shape": 2}),
        ("gamma", {"scale": 3}),
        ("lognormal", {"mu": -1}),
        ("lognormal", {"sigma": 2}),
        ("normal", {"mu": 2}),
        ("normal", {"sigma": 2}),
    ],
)
def test_a_fixed_parameter(family, fixed):
    rng = np.random.default_rng(1)
    fitted = rt.fit(every_kind(0.2 + 2 * rng.weibull(2, 12), rng), family, **fixed)
    assert_is_the_peak(fitted)
    assert fitted.fixed == fixed
    assert all(getattr(fitted.lifetime, name) == value for name, value in fixed.items())
    assert fitted.aic == pytest.approx(2 * len(fitted.parameters) - 2 * fitted.log_likelihood)


def test_closed_forms():
    times = rt.datasets.bulbs().time
    logs, n = np.log(times), len(times)
    assert rt.fit(times, rt.Exponential).standard_errors["rate"] == pytest.approx(
        1 / times.mean() / n**0.5
    )
    assert rt.fit(times, rt.Normal).parameters == pytest.approx(
        {"mu": times.mean(), "sigma": times.std()}, rel=1e-10
    )
    assert rt.fit(times, rt.Lognormal).standard_errors == pytest.approx(
        {"mu": logs.std() / n**0.5, "sigma": logs.std() / (2 * n) ** 0.5}
    )


def test_the_bulbs():
    fitted = rt.fit(rt.datasets.bulbs(), rt.Weibull)
    assert fitted.parameters == pytest.approx({"shape": 1.51372279, "scale": 2.06182495}, rel=1e-8)
    assert fitted.log_likelihood == pytest.approx(-30.67125467, rel=1e-9)
    assert fitted.lifetime.reliability(2) == pytest.approx(0.38483, abs=5e-6)


@pytest.mark.parametrize("family", FAMILIES)
def test_a_count_is_so_many_rows(family):
    data = mixed_sample(7)
    one_by_one = rt.LifeData.from_intervals(*np.repeat([data.lower, data.upper], data.count, 1))
    uncounted = rt.LifeData.from_intervals(
        [*data.lower, 0, 1e-30], [*data.upper, 0, 1e-30], [*data.count, 0, 0]
    )
    for same in one_by_one, uncounted:
        assert rt.fit(same, family).parameters == pytest.approx(
            rt.fit(data, family).parameters, rel=1e-8, abs=0
        )


LAWS = {
    "exponential": lambda rate: stats.expon(scale=1 / rate),
    "weibull": lambda shape, scale: stats.weibull_min(shape, scale=scale),
    "lognormal": lambda mu, sigma: stats.lognorm(sigma, scale=np.exp(mu)),
    "gamma": lambda shape, scale: stats.gamma(shape, scale=scale),
    "normal": stats.norm,
    "weibull3": lambda shape, scale, location: stats.weibull_min(shape, location, scale),
}


def scipy_height(data, family, parameters):
    law, exact = LAWS[family](*parameters), data.lower == data.upper
    chance = np.where(data.lower > 0, law.sf(data.lower), 1) - law.sf(data.upper)
    chance[exact] = law.pdf(data.lower[exact])
    return data.count @ np.log(chance)


@pytest.mark.parametrize("family", LAWS)
@pytest.mark.parametrize("inspected", [False, True], ids=["any times", "one schedule"])
def test_many_rows_take_a_short_cut_to_the_same_peak(family, inspected):
    rng = np.random.default_rng(3)
    lives = 20 + 50 * rng.weibull(2.5, 40_000)
    data = every_kind(lives, rng)
    if inspected:
        data = rt.LifeData.from_intervals(np.floor(lives / 4) * 4, np.floor(lives / 4) * 4 + 4)
    fitted = rt.fit(data, family)
    top = np.array(list(fitted.parameters.values()))
    assert scipy_height(data, family, top) == pytest.approx(fitted.log_likelihood, rel=1e-11)
    # A tenth of a standard error along any axis costs 0.1²/2, to either side.
    for axis in np.linalg.cholesky(fitted.covariance).T:
        for step in -0.1, 0.1:
            fall = fitted.log_likelihood - scipy_height(data, family, top + step * axis)
            assert fall == pytest.approx(0.005, rel=0.02)


def test_a_minimum_life_is_the_highest_peak_of_the_profile():
    rng = np.random.default_rng(2)
    times = 100 + 50 * rng.weibull(2.5, 30)
    fitted = rt.fit(times, "weibull3")
    assert_is_the_peak(fitted)

    def profile(location):
        shape, _, scale = stats.weibull_min.fit(times - location, floc=0)
        return stats.weibull_min.logpdf(times, shape, location, scale).sum()

    best = max(map(profile, np.linspace(0, times.min() - 0.1, 25)))
    assert best <= fitted.log_likelihood < best + 0.5
    assert fitted.aic == pytest.approx(6 - 2 * fitted.log_likelihood)


def test_a_minimum_life_with_every_kind_of_censoring():
    rng = np.random.default_rng(4)
    fitted = rt.fit(every_kind(100 + 90 * rng.weibull(2.2, 40), rng), "weibull3")
    assert_is_the_peak(fitted)
    bounds = fitted.reliability_bounds([0, fitted.lifetime.location, 150])
    assert (bounds.lower <= bounds.estimate).all() and (bounds.estimate <= bounds.upper).all()
    assert bounds.lower[0] == 1 > bounds.lower[1], "the minimum life is itself uncertain"


def test_a_mixture_finds_both_populations():
    rng = np.random.default_rng(5)
    lives = np.append(10 * rng.weibull(1.5, 12), 200 * rng.weibull(4, 28))
    fitted = rt.fit(every_kind(lives, rng), "weibull_mixture")
    assert_is_the_peak(fitted)
    truth = {"weight_1": 0.3, "shape_1": 1.5, "scale_1": 10, "shape_2": 4, "scale_2": 200}
    for name, value in truth.items():
        bounds = fitted.parameter_bounds(name, 0.9999)
        assert bounds.lower < value < bounds.upper
    assert rt.log_likelihood(fitted.data, fitted.lifetime) == pytest.approx(fitted.log_likelihood)
    with pytest.raises(rt.UndefinedError, match="method='wald'"):
        fitted.parameter_bounds("shape_1", method="likelihood")


@pytest.mark.parametrize("seed", range(3))
def test_a_mixture_is_no_lower_than_a_search_from_the_truth(seed):
    rng = np.random.default_rng(seed)
    times = np.append(40 * rng.weibull(2, 40), 100 * rng.weibull(5, 60))

    def depth(x):
        first, second = (stats.weibull_min.pdf(times, k, scale=s) for k, s in (x[1:3], x[3:]))
        return -np.log(x[0] * first + (1 - x[0]) * second).sum()

    limits = [(0.05, 0.95), (0.3, 20), (5, 300), (0.3, 20), (5, 300)]
    best = optimize.minimize(depth, [0.4, 2, 40, 5, 100], bounds=limits)
    assert rt.fit(times, "weibull_mixture").log_likelihood >= -best.fun - 1e-8


def test_too_few_failures_for_a_mixture():
    with pytest.raises(rt.NoMaximumError, match="at least three failures"):
        rt.fit([1, 2, 30, 40], "weibull_mixture")


def test_a_comparison_is_ordered_by_aic():
    data = rt.datasets.fans()
    compared = rt.compare_fits(data)
    expected = sorted(FAMILIES, key=lambda family: rt.fit(data, family).aic)
    assert list(compared) == compared.to_frame()["family"].tolist() == expected
    assert compared[rt.Weibull].aic == pytest.approx(4 + 2 * 135.15271994)


def test_the_likelihood_of_any_lifetime():
    pair = rt.parallel("A", "B").lifetime(rt.Exponential(rate=1))
    data = rt.LifeData.from_intervals([1, 2, 0], [1, None, 1e-10], [1, 3, 1])
    density, working = 2 * (np.exp(-1) - np.exp(-2)), 2 * np.exp(-2) - np.exp(-4)
    assert rt.log_likelihood(data, pair) == pytest.approx(np.log(density * working**3 * 1e-20))
    assert rt.log_likelihood([1], rt.Weibull(shape=2, scale=1, location=3)) == -np.inf


@pytest.mark.parametrize("family", [*FAMILIES, "weibull_mixture"])
def test_a_fit_can_be_shown_and_pickled(family):
    fitted = rt.fit(rt.datasets.bulbs(), family)
    assert "20 units, of which 20 failed" in repr(fitted) and "<table" in fitted._repr_html_()
    assert repr(pickle.loads(pickle.dumps(fitted))) == repr(fitted)


@pytest.mark.parametrize(
    ("data", "family", "fixed", "message"),
    [
        ([4, 7], "weibul", {}, "'weibull'"),
        ([4, 7], rt.Weibull(shape=1, scale=1), {}, "Weibull"),
        ([4, 7], rt.Weibull, {"shap": 2}, "'shape'"),
        ([4, 7], rt.Weibull, {"shape": -2}, "shape is -2"),
        ([4, 7], rt.Weibull, {"shape": 2, "scale": 1}, "nothing is left to fit"),
        ([4, 7], rt.Weibull, {"location": True}, "weibull3"),
        ([4, 7], rt.Weibull, {"location": 5}, "row 1 came by 4"),
        ([4, 7], "weibull3", {"shape": 2}, "cannot fix shape"),
        ("fans.csv", rt.Weibull, {}, "read_life_data"),
        (pd.DataFrame({"time": [4, 7]}), rt.Weibull, {}, "read_life_data"),
    ],
)
def test_bad_input_is_named(data, family, fixed, message):
    with pytest.raises(rt.InputError, match=message):
        rt.fit(data, family, **fixed)
