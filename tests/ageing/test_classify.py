"""The twelve classes, against what is known of each life and against their definitions."""

import math
import pickle

import numpy as np
import pytest
import sympy
from scipy import stats
from support.breaches import assert_broken, sides_for_a_life

import relteach as rt
from relteach.ageing import CLASSES, IMPLICATIONS, classify

WEAR, IMPROVING = " ".join(CLASSES[:6]), " ".join(CLASSES[6:])
t = sympy.Symbol("t", positive=True)


def weibull(shape, scale, location=0):
    return rt.Weibull(shape=shape, scale=scale, location=location)


def steps(unit, *hazards):
    """A hazard that is constant on each unit of time, and stays at its last value."""
    unit = sympy.nsimplify(unit, rational=True)
    branches = [(h / unit, t < (i + 1) * unit) for i, h in enumerate(hazards[:-1])]
    return rt.from_formula(t, hazard=sympy.Piecewise(*branches, (hazards[-1] / unit, True)))


def pair(unit, ratio):
    lives = {1: rt.Exponential(scale=unit), 2: rt.Exponential(scale=unit / ratio)}
    return rt.parallel(1, 2).lifetime(lives)


# Each life is made in a given unit of time, and has exactly these classes.
KNOWN = {
    "Weibull 2": (lambda u: weibull(2, u), WEAR),
    "Weibull 1.0001": (lambda u: weibull(1.0001, u), WEAR),
    "Weibull 60": (lambda u: weibull(60, u), WEAR),
    "Weibull 1/2": (lambda u: weibull(0.5, u), IMPROVING),
    "Weibull 1/20": (lambda u: weibull(0.05, u), IMPROVING),
    "delayed exponential": (lambda u: weibull(1, u, 3 * u), WEAR),
    "delayed Weibull 1/2": (lambda u: weibull(0.5, u, 2 * u), ""),
    "gamma 3": (lambda u: rt.Gamma(shape=3, scale=u), WEAR),
    "gamma 0.4": (lambda u: rt.Gamma(shape=0.4, scale=u), IMPROVING),
    "gamma 1/2, long delay": (lambda u: rt.Gamma(shape=0.5, scale=u, location=u), "NBUE"),
    "gamma 1/2, short delay": (lambda u: rt.Gamma(shape=0.5, scale=u, location=u / 3), ""),
    "lognormal 0.1": (lambda u: rt.Lognormal(mu=math.log(u), sigma=0.1), ""),
    "lognormal 1": (lambda u: rt.Lognormal(mu=math.log(u), sigma=1), ""),
    "lognormal 5": (lambda u: rt.Lognormal(mu=math.log(u), sigma=5), ""),
    "two exponentials mixed": (
        lambda u: rt.Mixture([weibull(1, u), weibull(1, math.pi * u)], [0.3, 0.7]),
        IMPROVING,
    ),
    "two far Weibulls mixed": (
        lambda u: rt.Mixture([weibull(2, u), weibull(2, 5 * u)], [0.5, 0.5]),
        "",
    ),
    "two near Weibulls mixed": (
        lambda u: rt.Mixture([weibull(2, u), weibull(2, 1.1 * u)], [0.5, 0.5]),
        WEAR,
    ),
    "rates 1 and 2 in parallel": (lambda u: pair(u, 2), "IFRA NBU NBUE"),
    "rates 1 and π in parallel": (lambda u: pair(u, math.pi), "IFRA NBU NBUE"),
    "rates 1 and 1.000001 in parallel": (lambda u: pair(u, 1.000001), "IFRA NBU NBUE"),
    "rates 1 and 1 in parallel": (lambda u: pair(u, 1), WEAR),
    "bathtub": (lambda u: rt.CompetingRisks([weibull(0.5, 400 * u), weibull(5, 12 * u)]), ""),
    "used Weibull": (lambda u: weibull(2, u).residual(3 * u), WEAR),
    "old lognormal": (lambda u: rt.Lognormal(mu=math.log(u), sigma=1).residual(3 * u), IMPROVING),
    "replaced at an age": (
        lambda u: rt.CompetingRisks([rt.Discrete({2 * u: 1}), weibull(2, u)]),
        "IFR IFRA NBU DMRL NBUE",
    ),
    "dead on arrival": (
        lambda u: rt.Mixture([rt.Discrete({0: 1}), weibull(1, u)], [0.1, 0.9]),
        "DFR DFRA NWU IMRL NWUE",
    ),
    "fixed length": (lambda u: rt.Discrete({5 * u: 1}), WEAR),
}
SLOWER = {
    "hazard steps up": (lambda u: steps(u, 1, 2), "IFR IFRA NBU DMRL NBUE"),
    "hazard steps down": (lambda u: steps(u, 2, 1), "DFR DFRA NWU IMRL NWUE"),
    "hazard overshoots": (lambda u: steps(u, 1, 3, 2), "IFRA NBU NBUE"),
    "uniform": (lambda u: rt.from_scipy(stats.uniform(0, u)), WEAR),
    "Lomax": (lambda u: rt.from_scipy(stats.lomax(3, scale=u)), IMPROVING),
}


@pytest.mark.parametrize(
    ("name", "unit"),
    [
        *((name, unit) for name in KNOWN for unit in (1, 1e-7, 3.6e9)),
        *((name, 3600) for name in SLOWER),
    ],
)
def test_known_classes_in_any_unit_with_a_true_counterexample_to_each_other_class(name, unit):
    make, expected = (KNOWN | SLOWER)[name]
    life = make(unit)
    verdicts = classify(life)
    assert " ".join(verdicts.holding()) == expected
    for verdict in verdicts.values():
        assert (verdict.between is None) == verdict.proved
        assert (verdict.counterexample is None) == verdict.holds
        if example := verdict.counterexample:
            assert_broken(example, sides_for_a_life(life, example.inequality, example.points))


@pytest.mark.parametrize(
    "life",
    [
        rt.Exponential(rate=1e-9),
        rt.Gamma(shape=1, scale=7),
        rt.series(1, 2).lifetime({1: rt.Exponential(rate=1), 2: rt.Exponential(rate=math.e)}),
        rt.Mixture([rt.Exponential(rate=2), rt.Gamma(shape=1, rate=2)], [0.5, 0.5]),
        rt.from_formula(t, hazard=2),
        rt.Mixture([rt.Exponential(rate=0.3), rt.Exponential(rate=0.1 * 3)], [0.5, 0.5]),
        rt.signatures.lifetime([1 / 2, 1 / 3, 1 / 6, 0], rt.Exponential(rate=1)),
        stats.chi2(2),
        rt.signatures.lifetime([1 / 3] * 3, rt.Exponential(rate=5)),
        rt.dependence.LoadSharing([rt.Exponential(rate=5)] * 3).marginal(),
    ],
)
def test_the_exponential_is_in_every_class_however_it_is_written(life):
    assert classify(life).holding() == CLASSES


def test_families_and_algebra_prove_and_all_else_says_how_far_it_looked():
    for life in weibull(2, 1), rt.Lognormal(mu=0, sigma=1), rt.from_formula(t, hazard=1 + t):
        assert all(verdict.proved for verdict in classify(life).values())
    assert all(verdict.proved for verdict in classify(pair(1, math.pi)).values())
    checked = classify(KNOWN["two near Weibulls mixed"][0](1))["IFR"]
    assert not checked.proved
    assert checked.between[0] < 1e-7
    assert checked.between[1] > 20
    assert "checked numerically from" in repr(checked)


def test_algebra_sees_a_dip_that_is_too_small_for_floats():
    hazard = 2 + (t - 1) ** 3 - (t - 1) / sympy.Integer(10) ** 14
    life = rt.from_formula(t, cumulative_hazard=sympy.integrate(hazard.expand(), t))
    verdict = classify(life)["IFR"]
    assert (verdict.holds, verdict.proved, verdict.counterexample) == (False, True, None)
    assert "beyond the reach of floats" in verdict.reason


@pytest.mark.parametrize(("dip", "holds"), [(0.175999, False), (0.176, True)])
def test_nbu_is_decided_to_the_edge_for_a_step_hazard(dip, holds):
    """H(13) − H(8) = 5 · dip, against H(5) = 0.88."""
    steps = (0, 0.02), (2, 0.26), (8, dip - 0.28), (13, 0.47 - dip)
    used = sum(sympy.nsimplify(rise, rational=True) * sympy.Max(t - at, 0) for at, rise in steps)
    assert classify(rt.from_formula(t, cumulative_hazard=used))["NBU"].holds == holds


def brute_force(life):
    """Eight of the classes from R alone, on a plain grid, by their first definitions."""
    step = life.quantile(1 - 1e-9) / 1500
    ages = step * np.arange(3001)
    r = life.reliability(ages)
    k = np.arange(0, 1500, 10)
    residual = r[k[:, np.newaxis] + k] / r[k, np.newaxis]
    average = -np.log(r[1:1500]) / ages[1:1500]
    gaps = {
        ("IFR", "DFR"): -np.diff(np.log(residual[:, 1])),
        ("IFRA", "DFRA"): np.diff(average) * step,
        ("NBU", "NWU"): np.log(residual[0] / residual).ravel(),
    }
    broken = {wear for (wear, _), gap in gaps.items() if gap.min() < -1e-7}
    return broken | {opposite for (_, opposite), gap in gaps.items() if gap.max() > 1e-7}


def random_life(rng, depth=2):
    if not depth:
        family = [rt.Weibull, rt.Gamma][rng.integers(2)]
        return family(shape=rng.choice([0.7, 1, 1, 1.5, 3]), scale=rng.choice([0.5, 1, 2.3]))
    a, b = (random_life(rng, rng.integers(depth)) for _ in range(2))
    return [
        lambda: rt.Mixture([a, b], [0.3, 0.7]),
        lambda: rt.CompetingRisks([a, b]),
        lambda: rt.parallel(1, 2).lifetime({1: a, 2: b}),
        lambda: rt.parallel(1, rt.series(2, 3)).lifetime(a),
        lambda: a.order_statistic(2, 3),
        lambda: a.residual(0.5),
    ][rng.integers(6)]()


@pytest.mark.parametrize("seed", range(30))
def test_compound_lives_follow_the_diagram_and_the_definitions(seed):
    life = random_life(np.random.default_rng(seed))
    verdicts = classify(life)
    assert all(verdicts[weak] for strong, weak in IMPLICATIONS if verdicts[strong])
    assert not brute_force(life) & set(verdicts.holding())
    for example in filter(None, (verdict.counterexample for verdict in verdicts.values())):
        assert_broken(example, sides_for_a_life(life, example.inequality, example.points))


@pytest.mark.parametrize(
    ("law", "expected"),
    [
        (stats.geom(0.3), " ".join(CLASSES)),
        (stats.geom(0.001), " ".join(CLASSES)),
        (stats.poisson(4, loc=1), WEAR),
        (stats.binom(10, 0.3), WEAR),
        (stats.binom(1500, 0.5), WEAR),
        (stats.logser(0.6), IMPROVING),
        (rt.from_scipy(stats.geom(0.3)).residual(2), " ".join(CLASSES)),
        (stats.nbinom(0.5, 0.3), IMPROVING),
        (rt.Discrete({0.1: 0.2, 0.2: 0.3, 0.3: 0.5}), "IFR IFRA NBU DMRL NBUE"),
    ],
)
def test_a_counted_life_has_the_discrete_classes(law, expected):
    verdicts = classify(law)
    assert " ".join(verdicts.holding()) == expected
    assert "counted in steps" in verdicts.note


def test_a_counted_lifes_counterexamples_are_in_whole_steps():
    life = rt.Discrete({10: 0.5, 20: 0.05, 30: 0.05, 40: 0.4})
    verdicts = classify(life)
    assert not verdicts["IFR"]
    for example in filter(None, (verdict.counterexample for verdict in verdicts.values())):
        assert all(point % 10 == 0 for point in example.points.values())
        if not example.inequality.startswith("ln f"):
            assert_broken(example, sides_for_a_life(life, example.inequality, example.points))


def test_a_life_with_no_mean_is_not_new_better_in_expectation():
    verdicts = classify(rt.from_formula(t, reliability=1 / sympy.sqrt(1 + t**2)))
    assert verdicts.holding() == ("IMRL", "NWUE")
    assert "mean is infinite" in verdicts["NBUE"].reason
    assert classify(rt.from_formula(t, hazard=1 / t, start=1)).holding() == ("IMRL", "NWUE")


def test_a_log_concave_density_is_not_wear_if_some_units_never_fail():
    half_immortal = rt.from_formula(t, reliability=(1 + sympy.exp(-t)) / 2)
    assert " ".join(classify(half_immortal).holding()) == IMPROVING
    assert not classify(half_immortal.order_statistic(2, 3))["IFR"]


def test_a_normal_life_is_taken_from_0_and_says_so():
    verdicts = classify(rt.Normal(mu=1, sigma=1))
    assert " ".join(verdicts.holding()) == WEAR
    assert "T > 0" in verdicts.note


def test_verdicts_answer_to_spanish_names_and_show_as_tables():
    verdicts = pickle.loads(pickle.dumps(classify(weibull(0.5, 1))))
    assert verdicts["VRMC"] is verdicts["IMRL"]
    assert verdicts["TFD"]
    assert not verdicts["MNU"]
    assert "<table" in verdicts._repr_html_()
    assert list(verdicts.to_frame().index) == list(CLASSES)
    with pytest.raises(KeyError, match="Did you mean 'IFRA'"):
        verdicts["ifra"]


@pytest.mark.parametrize(
    ("life", "message"),
    [
        (3.5, "Give a Lifetime"),
        (rt.Weibull(shape=sympy.Symbol("k"), scale=1), "parameters as numbers"),
        (rt.Discrete({0: 1}), "does not age"),
    ],
)
def test_what_cannot_be_classified_is_refused(life, message):
    with pytest.raises(rt.InputError, match=message):
        classify(life)
