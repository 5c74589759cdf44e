"""The three stochastic orders, against known results and a plain grid."""

from itertools import product

import numpy as np
import pytest
from scipy import stats
from support.breaches import assert_broken, sides_for_two_lives

import relteach as rt
from relteach.ageing import compare, smaller


def weibull(shape, scale, location=0):
    return rt.Weibull(shape=shape, scale=scale, location=location)


def gamma(shape, scale):
    return rt.Gamma(shape=shape, scale=scale)


# X, Y in a unit u, and how many of the orders have X ≤ Y, counted from the weakest.
KNOWN = {
    "exponentials": (lambda u: (weibull(1, u), weibull(1, 2 * u)), 3),
    "gammas": (lambda u: (gamma(2, u), gamma(3, 2 * u)), 3),
    "crossing gammas": (lambda u: (gamma(2, 2 * u), gamma(3, u)), 0),
    "crossing Weibulls": (lambda u: (weibull(2, u), weibull(3, 1.2 * u)), 0),
    "normals": (lambda u: (rt.Normal(mu=5 * u, sigma=u), rt.Normal(mu=6 * u, sigma=u)), 3),
    "Weibull and gamma": (lambda u: (weibull(2, u), gamma(2, u)), 2),
    "a delay of wear": (lambda u: (weibull(2, u), weibull(2, u, u)), 3),
    "a delay of early failures": (lambda u: (weibull(0.5, u), weibull(0.5, u, u)), 1),
    "one and a pair": (lambda u: (weibull(2, u), weibull(2, u).order_statistic(2, 2)), 3),
    "used and new": (lambda u: (weibull(2, u).residual(u), weibull(2, u)), 3),
    "tables": (
        lambda u: (rt.Discrete({u: 0.5, 3 * u: 0.5}), rt.Discrete({2 * u: 0.5, 3 * u: 0.5})),
        1,
    ),
    "a table and a curve": (lambda u: (rt.Discrete({u: 1}), weibull(2, u, 2 * u)), 3),
}


@pytest.mark.parametrize("unit", [1, 1e-6, 3.6e9])
@pytest.mark.parametrize("name", KNOWN)
def test_known_orders_in_any_unit_with_true_counterexamples(name, unit):
    make, count = KNOWN[name]
    x, y = make(unit)
    assert smaller(x, y).holding() == ("likelihood_ratio", "hazard_rate", "stochastic")[3 - count :]
    assert smaller(y, x).holding() == ()
    for a, b in [(x, y), (y, x)][: 1 + (name != "a table and a curve")]:
        for verdict in smaller(a, b).values():
            assert (verdict.counterexample is None) == verdict.holds
            if example := verdict.counterexample:
                assert_broken(
                    example, sides_for_two_lives(a, b, example.inequality, example.points)
                )


def test_what_is_proved_of_the_families_agrees_with_scipy_on_a_grid():
    laws = [
        *(stats.gamma(a, scale=s) for a, s in product([0.5, 1, 2], [1, 2])),
        *(stats.weibull_min(c, scale=s) for c, s in product([0.5, 2], [1, 2])),
        *(stats.lognorm(s, scale=m) for s, m in product([0.5, 1], [1, 2])),
    ]
    times, proved = np.geomspace(1e-12, 500, 2000), 0
    with np.errstate(divide="ignore"):
        curves = [(np.log(-law.logsf(times)), law.logpdf(times)) for law in laws]
    for (x, (used_x, f_x)), (y, (used_y, f_y)) in product(zip(laws, curves, strict=True), repeat=2):
        verdicts = smaller(x, y)
        if verdicts["stochastic"].proved:
            proved += 1
            assert verdicts["stochastic"].holds == (used_x >= used_y).all()
            assert verdicts["likelihood_ratio"].holds == (np.diff(f_y - f_x) >= -1e-12).all()
    assert proved > 70


def test_systems_of_one_life_are_ordered_exactly_and_inherit_their_signatures_order():
    life, systems = weibull(1.5, 10), rt.signatures.catalogue(4)[::3]
    for a, b in product(systems, repeat=2):
        lives, shares = compare(a.lifetime(life), b.lifetime(life)), rt.signatures.compare(a, b)
        assert lives.first_is_smaller["hazard_rate"].proved
        assert lives.stochastic == shares.reliability
        assert shares.hazard_rate in (lives.hazard_rate, "neither")
        assert shares.likelihood_ratio in (lives.likelihood_ratio, "neither")
        assert sorted(life.reliability(lives.crossings)) == pytest.approx(shares.crossings)


@pytest.mark.parametrize(
    ("first", "second", "expected"),
    [
        (stats.uniform(0, 1), stats.uniform(0, 2), ("second", "second", "second")),
        (stats.expon(), stats.uniform(0, 1), ("first", "first", "neither")),
        (stats.chi2(2), stats.expon(scale=2), ("equal", "equal", "equal")),
        (stats.poisson(3), stats.poisson(2), ("first", "first", "first")),
    ],
)
def test_compare_names_the_longer_life(first, second, expected):
    result = compare(first, second)
    assert (result.stochastic, result.hazard_rate, result.likelihood_ratio) == expected
    assert list(result.to_frame()["the longer life"]) == list(expected[::-1])


def test_crossings_are_where_the_reliabilities_meet():
    result = compare(weibull(2, 100), weibull(3, 120))
    assert result.crossings == pytest.approx([120**3 / 100**2], rel=1e-12)
    assert "cross at t = 172.8" in repr(result)


def test_a_comparison_shows_its_range_unless_it_is_proved():
    assert "numerical checks ran from" in repr(compare(weibull(2, 1), gamma(2, 1)))
    assert "numerical" not in repr(compare(weibull(2, 1), weibull(2, 3)))


def test_a_crossing_beyond_the_floats_is_still_a_no():
    verdict = smaller(weibull(2, 1), weibull(2.0001, 2))["stochastic"]
    assert (verdict.holds, verdict.proved, verdict.counterexample) == (False, True, None)


def test_what_is_no_life_is_named():
    with pytest.raises(rt.InputError, match="The second life is 3"):
        compare(weibull(2, 1), 3)
