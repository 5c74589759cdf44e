"""Simulated life tests, against the lives behind them and the laws that they must follow."""

import numpy as np
import pytest
from pytest import approx
from scipy import stats

import relteach as rt

LIFE = rt.Weibull(shape=2, scale=10)
WITHDRAWAL = rt.Exponential(rate=0.08)
LIVES = LIFE.sample(200, rng=1)


def simulated(**plan):
    return rt.simulate_life_test(LIFE, 200, rng=1, **plan)


def test_with_no_plan_all_fail():
    data = simulated()
    assert data.time.tolist() == LIVES.tolist()
    assert data.failures == 200
    assert data.credit == f"Simulated from {LIFE!r}."


@pytest.mark.parametrize(
    ("plan", "end"),
    [
        ({"stop_at": 8}, 8),
        ({"stop_after": 30}, sorted(LIVES)[29]),
        ({"stop_at": 8, "stop_after": 30}, sorted(LIVES)[29]),
        ({"stop_at": 2, "stop_after": 30}, 2),
    ],
)
def test_the_first_end_to_come_applies(plan, end):
    data = simulated(**plan)
    assert data.time.tolist() == np.minimum(LIVES, end).tolist()
    assert data.event.tolist() == (end >= LIVES).tolist()


def test_random_censoring_is_a_competing_risk():
    rates = rt.Exponential(rate=1), rt.Exponential(rate=3)
    data = rt.simulate_life_test(rates[0], 20_000, withdrawal=rates[1], rng=1)
    assert stats.binomtest(data.failures, 20_000, 1 / 4).pvalue > 0.01
    assert stats.kstest(data.time, stats.expon(scale=1 / 4).cdf).pvalue > 0.01


def test_only_failures_that_are_seen_stop_the_test():
    data = simulated(stop_after=50, withdrawal=WITHDRAWAL)
    assert data.failures == 50
    assert data.time.max() == data.time[data.event].max()
    never = simulated(stop_after=200, withdrawal=WITHDRAWAL)
    assert never.time.tolist() == simulated(withdrawal=WITHDRAWAL).time.tolist()


@pytest.mark.parametrize(
    ("plan", "intervals"),
    [
        ({}, {(0, 4), (4, 8), (8, 12), (12, np.inf)}),
        ({"stop_at": 6}, {(0, 4), (4, 6), (6, np.inf)}),
        ({"stop_after": 60}, {(0, 4), (4, 8), (8, np.inf)}),
    ],
)
def test_inspections(plan, intervals):
    data = simulated(inspections=[8, 4, 12], **plan)
    assert set(zip(data.lower, data.upper, strict=True)) == intervals
    assert ((data.lower < LIVES) & (data.upper >= LIVES)).all()


def test_everything_at_once_still_shows_the_true_curve():
    plan = {"inspections": [4, 8, 12], "stop_at": 11, "stop_after": 9000, "withdrawal": WITHDRAWAL}
    data = rt.simulate_life_test(LIFE, 20_000, rng=1, **plan)
    lives = LIFE.sample(20_000, rng=1)
    assert ((data.lower < lives) & (lives <= data.upper)).all()
    assert rt.turnbull(data).reliability([4, 8]) == approx(LIFE.reliability([4, 8]), abs=0.015)


def test_a_failure_at_the_very_end_is_seen():
    life = stats.randint(1, 4)
    for plan in {"stop_at": 1}, {"stop_after": 1}, {"inspections": [1]}:
        data = rt.simulate_life_test(life, 60, rng=1, **plan)
        assert data.failures == (rt.simulate_life_test(life, 60, rng=1).time == 1).sum() > 1


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"life": 5}, "life is 5"),
        ({"life": rt.Normal(mu=1, sigma=5)}, "negative time"),
        ({"units": 0}, "units is 0"),
        ({"units": 2.5}, "not 2.5"),
        ({"units": 10**12}, "limit"),
        ({"stop_at": -1}, "stop_at is -1"),
        ({"stop_after": 0}, "stop_after is 0"),
        ({"stop_after": 21}, "20 units on test"),
        ({"withdrawal": 0.1}, "withdrawal is 0.1"),
        ({"inspections": []}, r"inspections is \[\]"),
        ({"inspections": [-1, 2]}, "after 0"),
        ({"rng": "one"}, "not 'one'"),
    ],
)
def test_bad_input(change, message):
    with pytest.raises(rt.InputError, match=message):
        rt.simulate_life_test(**{"life": LIFE, "units": 20, "rng": 1} | change)
