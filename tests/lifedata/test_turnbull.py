"""Turnbull's estimate, against Kaplan–Meier, isotonic regression and the conditions for a top."""

import math

import numpy as np
import pytest
from pytest import approx
from scipy.optimize import isotonic_regression
from support.censored_samples import tied_sample

import relteach as rt


def mixed_sample(seed, rows, most):
    rng = np.random.default_rng(seed)
    lower = rng.integers(0, rows, rows) * (rng.random(rows) < 0.85)
    width = rng.integers(1, rows // 2, rows) * rng.choice([0, 1, 1, 1], rows)
    upper = np.where(rng.random(rows) < 0.2, np.inf, lower + width)
    return rt.LifeData.from_intervals(lower, upper, np.floor(most ** rng.random(rows)))


def holds(data, t):
    """Whether a life of t fits each row."""
    lower, upper = data.lower[:, np.newaxis], data.upper[:, np.newaxis]
    left_censored = (lower == 0) & (upper < np.inf)
    return (t == upper) | (((t > lower) | left_censored) & (t <= upper))


@pytest.mark.parametrize("seed", range(20))
def test_is_kaplan_meier_on_right_censored_data(seed):
    data, t = tied_sample(seed), np.arange(-1, 17, 0.5)
    estimate, curve = rt.turnbull(data), rt.kaplan_meier(data)
    assert estimate.reliability(t) == approx(curve.reliability(t), abs=1e-9)
    assert estimate.unreliability(t) == approx(curve.unreliability(t), abs=1e-9)


def test_is_isotonic_regression_on_the_turbine_wheels():
    data = rt.datasets.turbine_wheels()
    ages, place = np.unique(np.where(data.event, data.upper, data.lower), return_inverse=True)
    failed, seen = np.bincount(place, data.count * data.event), np.bincount(place, data.count)
    shares = isotonic_regression(failed / seen, weights=seen).x
    estimate = rt.turnbull(data)
    assert estimate.unreliability(ages) == approx(shares, abs=1e-10)
    chances = np.where(data.event, shares[place], 1 - shares[place])
    assert estimate.log_likelihood == approx(data.count @ np.log(chances), rel=1e-12)
    assert len(estimate.table()) == len(np.unique(shares.round(12)))


@pytest.mark.parametrize("seed", range(12))
@pytest.mark.parametrize(("rows", "most"), [(8, 1), (40, 5), (40, 1e12), (500, 1)])
def test_no_time_at_all_could_make_the_data_more_likely(seed, rows, most):
    data = mixed_sample(seed, rows, most)
    estimate = rt.turnbull(data)
    chances = holds(data, estimate.upper) @ estimate.probability
    gains = (data.count / chances) @ holds(data, np.arange(0, 2 * rows, 0.5))
    assert gains.max() / data.units == approx(1, abs=1e-9)
    assert estimate.probability.sum() == approx(1, abs=1e-12)
    assert estimate.log_likelihood == approx(data.count @ np.log(chances), abs=1e-15 * data.units)


def test_an_empty_interval_that_em_only_creeps_towards():
    # At the top (2, 3] is empty, yet the likelihood has no slope away from it.
    estimate = rt.turnbull(rt.LifeData.from_intervals([0, 0, 2, 4], [1, 3, 5, 5]))
    assert np.array(estimate.table().rows) == approx(np.array([(0, 1, 0.5, 0.5), (4, 5, 0.5, 0)]))
    assert estimate.log_likelihood == approx(4 * math.log(0.5))


def test_a_left_censored_unit_may_have_failed_at_0():
    estimate = rt.turnbull(rt.LifeData.from_intervals([0, 0, 5], [0, 3, None]))
    assert estimate.unreliability(0) == approx(2 / 3)


def test_tiny_probabilities_keep_their_digits():
    data = rt.LifeData.from_intervals([0, 1, 2, 3], [1, 2, 3, None], [1, 10**14, 3, 10**14 - 4])
    estimate = rt.turnbull(data)
    assert estimate.probability == approx(data.count / 2e14, rel=1e-9, abs=0)
    assert estimate.unreliability(1) == approx(0.5e-14, rel=1e-9, abs=0)


def test_no_failures():
    estimate = rt.turnbull(rt.LifeData([5, 9], [0, 0]))
    assert (estimate.reliability(100), estimate.log_likelihood) == (1, 0)
    assert estimate.table().rows == ((9, math.inf, 1, 0),)


def test_an_unfinished_search_is_an_error(monkeypatch):
    monkeypatch.setattr("relteach.lifedata._masses._MOST_ROUNDS", 2)
    with pytest.raises(rt.NotConvergedError, match="after 2 rounds"):
        rt.turnbull(mixed_sample(1, 500, 1))
