"""The numbers of failed components, against counting them in simulated systems."""

from collections import Counter
from fractions import Fraction
from itertools import product
from math import prod

import numpy as np
import pytest
import sympy

import relteach as rt
from relteach.dependence import (
    Independent,
    LoadSharing,
    SharedFrailty,
    failed_at_failure,
    failures_to_come,
    warranty_cost,
)

WEAR = rt.Weibull(shape=2, scale=1)
MODELS = {
    "independent": Independent(WEAR, n=5),
    "frailty": SharedFrailty(rt.Gamma(shape=1.5, scale=1), n=5, baseline=WEAR),
    "exponential stages": LoadSharing([rt.Exponential(rate=k / 3) for k in (1, 2, 4, 7, 20)]),
    "Weibull stages": LoadSharing([rt.Weibull(shape=1.5, scale=1.5 / k) for k in range(1, 6)]),
}


def assert_mean(values, expected):
    assert abs(values.mean() - float(expected)) <= 4 * values.std() / np.sqrt(len(values)) + 1e-12


@pytest.mark.parametrize("name", MODELS)
def test_every_count_matches_simulated_bridges(name):
    model, bridge, start, end = MODELS[name], rt.bridge(), 0.6, 0.9
    runs = model.simulate(bridge, 60_000, rng=3)
    times, stop = np.array(list(runs.component_times.values())), runs.system_times
    for count, chance in failed_at_failure(bridge).items():
        assert_mean((times <= stop).sum(axis=0) == count, chance)
    times, stop = times[:, stop > start], stop[stop > start]
    to_come, law = (times > start) & (times <= stop), failures_to_come(bridge, model, start)
    assert list(law) == [1, 2, 3, 4]
    assert sum(law.values()) == pytest.approx(1, abs=1e-12)
    for count, chance in law.items():
        assert_mean(to_come.sum(axis=0) == count, chance)
    assert warranty_cost(bridge, model, start) == pytest.approx(law.mean(), rel=1e-12)
    paid = 40 * (to_come & (times <= end)).sum(axis=0) + 300 * (stop <= end)
    assert_mean(paid, warranty_cost(bridge, model, start, end, per_component=40, per_system=300))


@pytest.mark.parametrize("name", MODELS)
@pytest.mark.parametrize("k", [1, 3, 5])
def test_the_mean_for_a_vote_is_the_thesis_formula(name, k):
    model, times = MODELS[name], np.array([0, 0.2, 1, 2.5])
    surviving = [model.order_statistic(i).reliability(times) for i in range(1, 5 - k + 2)]
    expected = 1 + sum(surviving[:-1], 0 * times) / surviving[-1]
    law = failures_to_come(rt.k_out_of_n(k, *range(5)), model, times)
    assert law.mean() == pytest.approx(expected, rel=1e-12)


def test_a_new_system_has_all_its_failures_to_come_and_a_very_old_one_few():
    law = failures_to_come(rt.bridge(), WEAR, [0, 40])
    assert [list(chance) for chance in law.values()] == [
        pytest.approx(x, abs=1e-12) for x in ([0, 1], [0.2, 0], [0.6, 0], [0.2, 0])
    ]
    # Two more are to come only if none has failed: R² against 2RF.
    rare = failures_to_come(rt.parallel(1, 2), WEAR, 20)[2]
    assert rare == pytest.approx(np.exp(-400) / 2, rel=1e-9, abs=0)


def test_symbols_give_formulas():
    rate, t, price = sympy.symbols("lambda t c", positive=True)
    pair, life = rt.parallel(1, 2), rt.Exponential(rate=rate)
    mean = failures_to_come(pair, life, t).mean()
    assert sympy.simplify(mean - 2 / (2 - sympy.exp(-rate * t))) == 0
    assert sympy.simplify(warranty_cost(pair, life, t, per_component=price) - price * mean) == 0
    bounded = warranty_cost(pair, life, 1, t, per_system=5).subs({rate: 0.3, t: 4})
    assert bounded == pytest.approx(
        warranty_cost(pair, rt.Exponential(rate=0.3), 1, 4, per_system=5)
    )


def test_spares_for_a_fleet_match_listing_every_outcome():
    law, totals = failed_at_failure(rt.bridge()), Counter()
    for outcome in product(law, repeat=4):
        totals[sum(outcome)] += prod(law[count] for count in outcome)
    assert dict(law.total(4)) == totals
    assert law.total(4).variance() == 4 * law.variance()
    for confidence in Fraction(1, 625), Fraction(1, 2), Fraction(624, 625), Fraction(999, 1000), 1:
        enough = [k for k in totals if sum(totals[j] for j in totals if j <= k) >= confidence]
        assert law.spares(confidence, systems=4) == min(enough)
    assert law.spares(0.8) == 3


@pytest.mark.parametrize(
    ("action", "message"),
    [
        (lambda: failures_to_come(rt.bridge(), {1: WEAR}, 1), "components that are alike"),
        (lambda: failures_to_come(rt.bridge(), WEAR, -1), "starts at 0"),
        (lambda: failures_to_come(rt.bridge(), WEAR, np.inf), "Try an earlier time"),
        (lambda: failures_to_come(rt.series(1), MODELS["frailty"], 1), "model has 5"),
        (lambda: warranty_cost(rt.bridge(), WEAR, 2, 1), "cannot come before start"),
        (lambda: warranty_cost(rt.bridge(), WEAR, 1, per_system=-5), "per_system is -5"),
        (lambda: failed_at_failure(rt.bridge()).spares(95), "write 90 % as 0.9"),
        (lambda: failed_at_failure(rt.bridge()).spares(0.9, systems=10**6), "close to normal"),
        (lambda: failures_to_come(rt.bridge(), WEAR, [1, 2]).spares(0.9), "one time"),
    ],
)
def test_bad_input_is_named(action, message):
    with pytest.raises(rt.InputError, match=message):
        action()
