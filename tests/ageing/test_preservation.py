"""Distortions and what they preserve, against SymPy's own root counts and against real lives."""

from fractions import Fraction
from functools import cache

import numpy as np
import pytest
import sympy
from scipy import integrate, stats
from support.breaches import assert_broken, sides_for_a_distortion

import relteach as rt
from relteach.ageing import distortion, preserved

u = sympy.Symbol("u", positive=True)
HALF = sympy.Rational(1, 2)
FIRST, ITS_DUAL = rt.series(1, rt.parallel(2, 3)), rt.parallel(1, rt.series(2, 3))
SMALL = [system for order in range(1, 5) for system in rt.signatures.catalogue(order)]


def test_the_thesis_example():
    first, dual = distortion(FIRST), distortion(ITS_DUAL)
    assert (first.reliability(u), dual.reliability(u)) == (2 * u**2 - u**3, u + u**2 - u**3)
    assert sympy.cancel(first.alpha(u) - (4 - 3 * u) / (2 - u)) == 0
    assert sympy.cancel(dual.alpha(u) - (1 + 2 * u - 3 * u**2) / (1 + u - u**2)) == 0
    assert (first.turning_points(), dual.turning_points()) == ((), (sympy.sqrt(5) - 2,))
    assert first.dual() == dual == distortion(unreliability=2 * u**2 - u**3)
    assert [preserved(x)[name].holds for x in (FIRST, ITS_DUAL) for name in ("IFR", "DFR")] == [
        True, False, False, False,
    ]  # fmt: skip


@cache
def never_rises(curve):
    """By Sturm's theorem, which the library does not use."""
    slope = sympy.Poly(sympy.numer(sympy.cancel(curve.diff(u))), u)
    if slope.is_zero:
        return True
    odd = [factor for factor, times in slope.sqf_list()[1] if times % 2]
    inside = sum(x.count_roots(0, 1) - (x.eval(0) == 0) - (x.eval(1) == 0) for x in odd)
    return not inside and curve.diff(u).subs(u, sympy.Rational(37, 101)) < 0


def test_the_whole_catalogue_agrees_with_sturms_theorem():
    counts = []
    for order in range(1, 6):
        systems = rt.signatures.catalogue(order)
        by_signature = {system.signature(): system for system in systems}
        holds = {}
        for shares, system in by_signature.items():
            verdicts, q = preserved(system), system.reliability(u)
            holds[shares] = verdicts["IFR"].holds
            assert holds[shares] == never_rises(u * q.diff(u) / q)
            assert all(verdict.proved for verdict in verdicts.values())
            assert verdicts["IFRA"].holds
            assert verdicts["NBU"].holds
            assert {verdicts[name].holds for name in ("DLR", "DFR", "DFRA", "NWU")} == {
                shares[0] == 1
            }
        counts.append(sum(holds[system.signature()] for system in systems))
    assert counts == [1, 2, 4, 15, 107]


@pytest.mark.parametrize("system", SMALL, ids=repr)
def test_a_verdict_on_a_system_is_borne_out_by_its_lives(system):
    """The exponential is a witness against IFR, and with one more life, against ILR."""
    verdicts, q = preserved(system), system.reliability(u)
    for example in filter(None, (verdict.counterexample for verdict in verdicts.values())):
        assert_broken(example, sides_for_a_distortion(q, u, example.inequality, example.points))
    ages = np.linspace(0.01, 12, 2000)
    of_exponential = system.lifetime(rt.Exponential(rate=1))
    assert verdicts["IFR"].holds == (np.diff(of_exponential.hazard(ages)) > -1e-12).all()
    slope = sympy.lambdify(u, q.diff(u) + 1e-300 * u)
    densities = [
        slope(np.exp(-ages)) * np.exp(-ages),
        slope(-np.expm1(ages / 2 - 6.1) / -np.expm1(-6.1)) * np.exp(ages / 2),  # f ∝ exp(t/2)
    ]
    assert verdicts["ILR"].holds == all(np.diff(np.log(f), 2).max() < 1e-10 for f in densities)


FORMULAS = {
    u**2: "ILR IFR IFRA NBU DLR DFR DFRA NWU",
    sympy.sqrt(u): "IFR IFRA NBU DFR DFRA NWU",
    u ** sympy.sqrt(2): "ILR IFR IFRA NBU DLR DFR DFRA NWU",
    1 - (1 - u) ** (5 * HALF): "ILR IFR IFRA NBU",
    1 - sympy.sqrt(1 - u): "DLR DFR DFRA NWU",
    u / (2 - u): "DLR DFR DFRA NWU",
    2 * u - u ** (3 * HALF): "IFR IFRA NBU",
    sympy.sin(sympy.pi * u / 2): "ILR IFR IFRA NBU",
    4 * (u - HALF) ** 3 + HALF: "",
}


@pytest.mark.parametrize("formula", FORMULAS, ids=str)
def test_any_formula_is_judged_with_true_counterexamples(formula):
    verdicts = preserved(formula)
    assert " ".join(verdicts.holding()) == FORMULAS[formula]
    for verdict in verdicts.values():
        assert (verdict.counterexample is None) == verdict.holds
        if example := verdict.counterexample:
            assert_broken(
                example, sides_for_a_distortion(formula, u, example.inequality, example.points)
            )
    ages = np.linspace(1, 600, 300)
    for name, shape, sign in ("IFR", 1.05, 1), ("DFR", 0.95, -1):
        hazards = distortion(formula).lifetime(rt.Gamma(shape=shape, scale=100)).hazard(ages)
        assert verdicts[name].holds == (sign * np.diff(hazards) > 0).all()


def test_a_turn_too_narrow_for_any_grid_is_found():
    """α′ has two roots 2e-9 apart, and is positive only between them."""
    bump = sympy.Rational(1, 10**18)
    alpha = 3 - (u - HALF) ** 3 + bump * u
    log_q = sympy.integrate(sympy.expand(alpha / u), u)
    q = sympy.exp(sympy.expand(log_q - log_q.subs(u, 1)))
    verdict = preserved(q)["IFR"]
    assert (verdict.holds, verdict.proved) == (False, True)
    low, high = (sympy.Rational(verdict.counterexample.points[name]) for name in "uv")
    assert alpha.subs(u, low) < alpha.subs(u, high)
    assert distortion(q).turning_points() == tuple(sympy.solve(alpha.diff(u), u))


def test_underflow_is_no_counterexample():
    q = u**7 + 6.23 * (1 - u) * u**6 + 1.869 * (1 - u) ** 2 * u**5
    assert preserved(q)["NBU"].holds
    assert distortion(q).lifetime(rt.Exponential(rate=1)).cumulative_hazard(148) == pytest.approx(
        740 - np.log(1.869), rel=1e-12
    )


def test_a_kink_is_not_mistaken_for_a_straight_line():
    assert preserved(sympy.Min(2 * u, (1 + u) / 2)).holding() == ()
    assert preserved(sympy.Min(2 * u, 1)).holding() == ("ILR", "IFR", "IFRA", "NBU")


def test_a_mixed_system_need_not_preserve_what_every_system_does():
    assert preserved([0.5, 0, 0.5]).holding() == ()


def test_a_large_vote_preserves_ilr():
    verdict = preserved(rt.k_out_of_n(30, *range(60)))["ILR"]
    assert (verdict.holds, verdict.proved) == (True, True)


def test_what_goes_in_comes_out():
    q = distortion(rt.bridge())
    assert q.alpha(Fraction(1, 2)) == Fraction(13, 8) == q.alpha(HALF)
    assert q.alpha([[0, 0.5, 1]]).tolist() == [[2, 1.625, 0]]
    assert q.unreliability(1e-30) == pytest.approx(2e-60, rel=1e-14, abs=0)
    assert distortion(1 - sympy.sqrt(1 - u)).reliability(1e-30) == pytest.approx(
        5e-31, rel=1e-12, abs=0
    )
    assert distortion(1 - sympy.sqrt(1 - u)).alpha([0, 1]).tolist() == [1, np.inf]


def test_a_distorted_life_has_the_curves_of_its_formula():
    formula, life = 1 - (1 - u) ** (5 * HALF), rt.Weibull(shape=0.7, scale=30, location=5)
    q = distortion(formula)
    distorted, times = q.lifetime(life), np.array([1, 6, 20, 300])
    plain = sympy.lambdify(u, formula)
    assert distorted.reliability(times) == pytest.approx(plain(life.reliability(times)), rel=1e-12)
    hazards = q.alpha(life.reliability(times)) * life.hazard(times)
    assert distorted.hazard(times) == pytest.approx(hazards, rel=1e-10)
    assert integrate.quad(distorted.density, 5, np.inf)[0] == pytest.approx(1, abs=1e-7)
    area = integrate.quad(lambda t: plain(life.reliability(t)), 5, np.inf)[0]
    assert distorted.mean() == pytest.approx(5 + area, rel=1e-8)
    assert stats.kstest(distorted.sample(300, rng=1), distorted.unreliability).pvalue > 0.01


@pytest.mark.parametrize(
    ("source", "message"),
    [
        (u + 1, "is 1 at 0"),
        (u / 2, "is 1/2 at 1"),
        (3 * u**2 - 2 * u, "falls"),
        (u ** sympy.Symbol("k"), "one symbol"),
        ("u**2", "not text"),
        (lambda x: x, "not text or a Python function"),
        ([0.5, 0.6], "add up to 1.1"),
        (rt.Exponential(rate=1), "is a life"),
        (rt.series(*range(501)), "limit for exact algebra"),
        (None, "Give one of these"),
    ],
)
def test_what_is_no_distortion_is_refused(source, message):
    with pytest.raises(rt.InputError, match=message):
        preserved(source)


def test_classes_that_the_theorem_leaves_open_are_not_guessed():
    with pytest.raises(KeyError, match="no condition for DMRL"):
        preserved(FIRST)["DMRL"]
