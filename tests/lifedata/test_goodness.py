"""Distances against SciPy and quadrature; p-values against published points and simulation."""

import numpy as np
import pytest
from scipy import integrate, stats
from support.censored_samples import for_scipy

import relteach as rt

TESTS = [rt.kolmogorov_smirnov, rt.anderson_darling]


@pytest.mark.parametrize("family", ["exponential", "weibull", "lognormal", "gamma", "normal"])
def test_the_distances_of_a_complete_sample(family):
    fitted = rt.fit(rt.datasets.bulbs(), family)
    u, n = fitted.lifetime.unreliability(np.sort(fitted.data.time)), fitted.data.units
    area = -n - (2 * np.arange(n) + 1) @ (np.log(u) + np.log1p(-u[::-1])) / n
    assert rt.anderson_darling(fitted, samples=19).statistic == pytest.approx(area)
    gap = stats.kstest(u, "uniform").statistic
    assert rt.kolmogorov_smirnov(fitted, samples=19).statistic == pytest.approx(gap)


def test_the_distances_of_a_censored_sample():
    fitted = rt.fit(rt.datasets.fans(), rt.Weibull)
    life, observed = fitted.lifetime, stats.ecdf(for_scipy(fitted.data)).cdf
    times = np.append(1e-9, observed.quantiles)

    def weighted_gap(u, height):
        return (height - u) ** 2 / (u * (1 - u))

    u, heights = life.unreliability(times), observed.evaluate(times[:-1])
    steps = zip(u[:-1], u[1:], heights, strict=True)
    area = 70 * sum(integrate.quad(weighted_gap, a, b, (height,))[0] for a, b, height in steps)
    gap = np.abs([heights - u[:-1], heights - u[1:]]).max()
    assert rt.anderson_darling(fitted, samples=19).statistic == pytest.approx(area)
    assert rt.kolmogorov_smirnov(fitted, samples=19).statistic == pytest.approx(gap)


@pytest.mark.parametrize(("test", "name"), [(TESTS[0], "ks"), (TESTS[1], "ad")])
def test_a_p_value_allows_for_the_fit_as_scipys_does(test, name):
    times = rt.datasets.bulbs().time
    fitted = rt.fit(times, rt.Exponential)
    theirs = stats.goodness_of_fit(
        stats.expon, times, known_params={"loc": 0}, statistic=name, n_mc_samples=9999, rng=1
    ).pvalue
    assert test(fitted).p_value == pytest.approx(theirs, abs=3.5 * np.sqrt(theirs / 999))
    assert stats.kstest(times, fitted.lifetime.unreliability).pvalue > 2 * theirs


@pytest.mark.parametrize("test", TESTS)
def test_p_values_are_uniform_under_random_censoring(test):
    rng, found = np.random.default_rng(0), []
    for _ in range(400):
        lives, ends = rng.exponential(1, 25), rng.uniform(0, 3, 25)
        fitted = rt.fit(rt.LifeData(np.minimum(lives, ends), lives <= ends), rt.Exponential)
        found.append(test(fitted, samples=19, rng=rng).p_value - rng.uniform(0, 1 / 20))
    assert stats.kstest(found, "uniform").pvalue > 0.01


@pytest.mark.parametrize("test", TESTS)
def test_a_wrong_family_is_rejected_and_the_result_repeats(test):
    lives = np.random.default_rng(1).weibull(4, 40)
    fitted = rt.fit(rt.LifeData(np.minimum(lives, 1), lives <= 1), rt.Exponential)
    assert test(fitted, samples=99).p_value == 0.01
    bulbs = rt.fit(rt.datasets.bulbs(), rt.Weibull)
    assert test(bulbs, samples=49) == test(bulbs, samples=49)


@pytest.mark.parametrize("test", TESTS)
def test_what_cannot_be_tested_is_named(test):
    with pytest.raises(rt.UndefinedError, match="needs exact failures"):
        test(rt.fit(rt.datasets.turbine_wheels(), rt.Weibull))
    with pytest.raises(rt.InputError, match=r"what rt\.fit returns"):
        test(rt.datasets.bulbs())
    with pytest.raises(rt.InputError, match="19 or more"):
        test(rt.fit([4, 7, 11], rt.Weibull), samples=5)
    with pytest.raises(rt.TooLargeError, match="samples="):
        test(rt.fit(rt.LifeData([4, 7], count=[10**6, 10**6]), rt.Weibull))
