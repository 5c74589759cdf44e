"""Each model's laws, against simulation, against integration by others, and against formulas."""

import math
import pickle
from fractions import Fraction
from functools import cache

import mpmath as mp
import numpy as np
import pytest
import sympy
from scipy import integrate, stats

import relteach as rt
from relteach.dependence import Independent, LoadSharing, SharedFrailty

SYSTEM = rt.parallel("A", rt.series("B", "C"))
RUNS = 40_000
t = sympy.Symbol("t", positive=True)


def weibull(shape, scale=1, location=0):
    return rt.Weibull(shape=shape, scale=scale, location=location)


def rates(*each):
    return LoadSharing([rt.Exponential(rate=rate) for rate in each])


MODELS = {
    "independent": lambda: Independent(weibull(2), n=3),
    "gamma frailty": lambda: SharedFrailty(rt.Gamma(shape=6, scale=0.2), n=3),
    "lognormal frailty, wear": lambda: SharedFrailty(
        rt.Lognormal(mu=0, sigma=0.7), n=3, baseline=weibull(2, 1.5)
    ),
    "two climates": lambda: SharedFrailty(
        rt.Discrete({0.5: 0.8, 3: 0.2}), n=3, baseline=weibull(3)
    ),
    "exponential stages": lambda: rates(1, 2, 5),
    "equal waits": lambda: rates(1, 1.5, 3),
    "mixed stages": lambda: LoadSharing(
        [weibull(2, 2), rt.Gamma(shape=3, scale=0.3), rt.Lognormal(mu=-1, sigma=0.6)]
    ),
}
AWKWARD = {
    "infinite hazards, delays": lambda: LoadSharing(
        [weibull(0.4), weibull(0.5, 1, 1), weibull(30, 2)]
    ),
    "bounded frailty": lambda: SharedFrailty(stats.uniform(1, 2), n=3),
    "heavy tail": lambda: SharedFrailty(rt.Gamma(shape=0.3, scale=1e-5), n=3),
}


@cache
def model_and_runs(name):
    model = (MODELS | AWKWARD)[name]()
    return model, model.sample(RUNS, rng=1)


def assert_near(share, chance):
    error = np.sqrt(np.multiply(chance, 1 - np.asarray(chance)) / RUNS)
    assert (np.abs(share - np.asarray(chance)) <= 4.2 * error + 1e-9).all()


@pytest.mark.parametrize("name", MODELS | AWKWARD)
def test_order_statistics_marginal_and_system_match_simulation(name):
    model, runs = model_and_runs(name)
    lives = [*map(model.order_statistic, (1, 2, 3)), model.marginal(), model.lifetime(SYSTEM)]
    by_structure = np.maximum(runs[:, 0], runs[:, 1:].min(axis=1))
    for life, drawn in zip(lives, [*np.sort(runs).T, runs[:, 2], by_structure], strict=True):
        shares = np.array([0.01, 0.2, 0.5, 0.8, 0.99])
        assert_near(shares, life.unreliability(np.quantile(drawn, shares)))
        assert stats.kstest(life.sample(500, rng=2), life.unreliability).pvalue > 0.001
    assert (model.simulate(SYSTEM, RUNS, rng=1).system_times == by_structure).all()
    at = np.median(runs)
    assert_near(
        np.bincount((runs <= at).sum(axis=1), minlength=4) / RUNS,
        list(model.failed_by(at).values()),
    )


@pytest.mark.parametrize("name", MODELS)
def test_each_density_integrates_to_1_and_gives_the_mean_and_variance(name):
    model, runs = model_and_runs(name)
    times = np.geomspace(1e-12, 1e7, 3001)
    for life in *map(model.order_statistic, (1, 2, 3)), model.marginal(), model.lifetime(SYSTEM):
        area, mean, square = (
            integrate.trapezoid(life.density(times) * times**k, np.log(times)) for k in (1, 2, 3)
        )
        assert (area, mean) == pytest.approx((1, life.mean()), rel=1e-9)
        assert square - mean**2 == pytest.approx(life.variance(), rel=1e-8)
    assert runs.mean() == pytest.approx(model.marginal().mean(), rel=0.02)


@pytest.mark.parametrize("name", MODELS)
def test_the_joint_density_integrates_to_1_and_to_what_simulation_gives(name):
    """Over the gaps between failures, in any one order of the six."""
    model, runs = model_and_runs(name)
    logs = np.arange(-15, 6, 0.35) if "lognormal frailty" not in name else np.arange(-9, 3.5, 0.55)
    gaps = np.exp(np.stack(np.meshgrid(logs, logs, logs), axis=-1).reshape(-1, 3))
    times = np.cumsum(gaps, axis=1)[:, [2, 0, 1]]
    masses = 6 * model.joint_density(times) * gaps.prod(axis=1) * (logs[1] - logs[0]) ** 3
    assert masses.sum() == pytest.approx(1, abs=2e-3)
    score = np.exp(-times).prod(axis=1)
    assert masses @ score == pytest.approx(np.exp(-runs).prod(axis=1).mean(), abs=3e-3)


@pytest.mark.parametrize("name", [name for name in MODELS if name != "mixed stages"])
def test_the_joint_reliability_matches_simulation(name):
    model, runs = model_and_runs(name)
    times = np.array([[0.2, 0.9, 0.4], [0, 0, 0.7], [0.5, 0.5, 0.5], [0, 0, 0]])
    assert_near(
        (runs[:, np.newaxis] > times).all(axis=2).mean(axis=0), model.joint_reliability(times)
    )


def test_a_gamma_frailty_keeps_nine_digits_in_both_tails_where_the_formula_cancels():
    n, k, shape = 30, 12, mp.mpf("1.5")
    life = SharedFrailty(rt.Gamma(shape=1.5, scale=1), n=n).lifetime(rt.k_out_of_n(k, *range(n)))
    with mp.workdps(250):
        for age in 1e-8, 1e-3, 1, 1e4, 1e30:
            surviving = mp.fsum(
                (-1) ** (j - k)
                * math.comb(j - 1, k - 1)
                * math.comb(n, j)
                / (1 + j * mp.mpf(age)) ** shape
                for j in range(k, n + 1)
            )
            found = life.reliability(age), life.unreliability(age)
            assert found == pytest.approx((float(surviving), float(1 - surviving)), rel=1e-9, abs=0)


@pytest.mark.parametrize("unit", [1, 10, 3600])
def test_the_joint_reliability_with_a_constant_total_rate(unit):
    """In floats, these three total rates differ by rounding alone."""
    model, x = rates(0.1 / unit, 0.15 / unit, 0.3 / unit), 4.5
    expected = math.exp(-x) * (1 + 2 / 3 * x + x**2 / 6)
    assert model.joint_reliability([0, 0, 15 * unit]) == pytest.approx(expected, rel=1e-12)


def test_a_frailty_has_a_density_beyond_the_last_hazard_of_a_scipy_baseline():
    life = SharedFrailty(rt.Gamma(shape=2, scale=1), n=2, baseline=stats.gompertz(1)).marginal()
    assert life.density(15) == pytest.approx(2 * math.exp(-30), rel=1e-8, abs=0)


def test_narrow_normal_stages_are_convolved():
    model = LoadSharing([rt.Normal(mu=1000, sigma=20), rt.Normal(mu=500, sigma=50)])
    first = stats.norm(1000, 20)
    expected = integrate.quad(
        lambda a: 2 * first.pdf(a) * first.sf(a) * stats.norm.sf(1400 - a, 500, 50), 800, 1200
    )[0]
    assert model.order_statistic(2).reliability(1400) == pytest.approx(expected, rel=1e-8)


def test_a_heavy_frailty_outlasts_the_floats_of_a_steep_baseline():
    life = SharedFrailty(rt.Gamma(shape=0.2, scale=1), n=1, baseline=weibull(8)).marginal()
    assert life.reliability(1e60) == pytest.approx(1e-96, rel=1e-9, abs=0)  # (1 + t⁸)^−0.2
    with pytest.raises(rt.DivergentError):
        life.variance()


def test_gamma_stages_add_up_to_a_gamma_in_both_tails():
    model = LoadSharing([rt.Gamma(shape=1, rate=1), rt.Gamma(shape=0.3, rate=2)])
    life, law = model.order_statistic(2), stats.gamma(1.3, scale=0.5)
    times = np.array([1e-40, 1e-6, 0.5, 10, 250])
    assert life.unreliability(times) == pytest.approx(law.cdf(times), rel=1e-9, abs=0)
    assert life.reliability(times) == pytest.approx(law.sf(times), rel=1e-9, abs=0)
    assert life.density(times) == pytest.approx(law.pdf(times), rel=1e-9, abs=0)


def test_bounded_stages_keep_their_corners():
    life = LoadSharing([stats.uniform(0, 1), stats.uniform(2, 3)]).order_statistic(2)
    for age in 2.001, 2.5, 3, 4, 5.5, 5.999:
        exact = integrate.quad(
            lambda a, age=age: 2 * (1 - a) * np.clip((5 - age + a) / 3, 0, 1),
            0, 1, points=[x for x in (age - 2, age - 5) if 0 < x < 1], epsabs=0,
        )[0]  # fmt: skip
        assert life.reliability(age) == pytest.approx(exact, rel=1e-9, abs=0)
    assert life.reliability([2, 6]).tolist() == [1, 0]


@pytest.mark.parametrize("stage_rates", [(1, 2, 5), (2, 3, 6), (2, 3 + 1e-9, 6), (1e-6, 1, 1e6)])
def test_exponential_stages_agree_with_their_formula_at_any_rates(stage_rates):
    life = rates(*stage_rates).lifetime([0, 0.25, 0.75])
    formula = life.reliability(t)
    for age in 1e-12, 0.01, 1, 100 / stage_rates[0]:
        curves = formula, 1 - formula, -formula.diff(t)
        exact = [float(x.subs(t, sympy.Rational(age)).evalf(30, maxn=300)) for x in curves]
        found = life.reliability(age), life.unreliability(age), life.density(age)
        assert found == pytest.approx(exact, rel=1e-10, abs=0)


def test_stages_that_do_not_change_an_exponential_life_are_independence():
    shared = rates(*[0.5] * 5).lifetime(rt.bridge())
    plain, times = rt.bridge().lifetime(rt.Exponential(rate=0.5)), np.array([0, 0.1, 3, 200])
    assert shared.hazard(times) == pytest.approx(plain.hazard(times), rel=1e-11)
    assert shared.mean_residual_life(times) == pytest.approx(plain.mean_residual_life(times))


def test_the_thesis_density_has_its_factors():
    a, b, c, x, y, z = sympy.symbols("a b c x y z", positive=True)
    expected = a * b * c * sympy.exp(-3 * a * x - 2 * b * (y - x) - c * (z - y))
    assert sympy.simplify(rates(a, b, c).joint_density([x, y, z]) / expected) == 1


def test_symbols_give_formulas_and_fractions_give_fractions():
    k, theta, x, y = sympy.symbols("k theta x y", positive=True)
    pair = SharedFrailty(rt.Gamma(shape=k, scale=theta), n=2)
    surviving = pair.joint_reliability([x, y])
    assert surviving == (1 + theta * (x + y)) ** -k
    assert sympy.simplify(surviving.diff(x, y) / pair.joint_density([x, y])) == 1
    either = 2 * surviving.subs({x: t, y: 0}) - surviving.subs({x: t, y: t})
    assert sympy.simplify(pair.lifetime(rt.parallel(1, 2)).reliability(t) - either) == 0
    assert rates(Fraction(1), Fraction(3)).order_statistic(2).mean() == Fraction(5, 6)
    frail = SharedFrailty(rt.Gamma(shape=Fraction(3), scale=1), n=2)
    assert frail.order_statistic(2).mean() == Fraction(3, 4)
    assert isinstance(rates(1, 3).marginal().mean(), float)


def test_frailty_makes_independence_flatter_a_parallel_pair_and_wrong_a_series_one():
    pair, times = SharedFrailty(rt.Gamma(shape=2, scale=1), n=2), np.geomspace(0.01, 100, 9)
    for system, sign in (rt.parallel(1, 2), -1), (rt.series(1, 2), 1):
        true, assumed = (x.lifetime(system).reliability(times) for x in (pair, pair.independent()))
        assert (sign * (true - assumed) > 0).all()
    assert rt.ageing.classify(pair.marginal())["DLR"].proved


def test_a_life_that_has_been_worked_out_survives_pickling():
    life = model_and_runs("mixed stages")[0].lifetime(SYSTEM)
    assert life.reliability(1.5) == pickle.loads(pickle.dumps(life)).reliability(1.5)


@pytest.mark.parametrize(
    ("action", "message"),
    [
        (
            lambda: Independent(rt.from_formula(t, reliability=(1 + sympy.exp(-t)) / 2), n=2),
            "never end",
        ),
        (lambda: LoadSharing([]), "no stage"),
        (lambda: LoadSharing(weibull(2)), "Give a list"),
        (lambda: LoadSharing([weibull(2), 3]), "life of stage 2 is 3"),
        (lambda: LoadSharing([rt.Discrete({1: 1})]), "two components could fail at once"),
        (lambda: SharedFrailty(rt.Normal(mu=1, sigma=0.1), n=2), "must be positive"),
        (lambda: SharedFrailty(rt.Discrete({0: 0.5, 1: 0.5}), n=2), "must be positive"),
        (lambda: SharedFrailty(weibull(2), n=0), "at least one component"),
        (lambda: SharedFrailty(weibull(1), n=2).marginal().mean(), "mean is infinite"),
        (lambda: rates(1, 2).lifetime(SYSTEM), "3 components, but the model has 2"),
        (lambda: rates(1, 2, 3, 4).lifetime(SYSTEM), r"extended\(system, 4\)"),
        (lambda: rates(1, 2).order_statistic(3), "no failure number i=3"),
        (lambda: rates(1, 2).joint_density([1, 2, 3]), "Give 2 times"),
        (lambda: rates(1, t).sample(3), "parameters as numbers"),
        (lambda: LoadSharing([weibull(2)] * 2).joint_reliability([1, 2]), "exponential stages"),
    ],
)
def test_bad_input_is_named(action, message):
    with pytest.raises(rt.InputError, match=message):
        action()
