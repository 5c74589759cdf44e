import pickle
from fractions import Fraction
from math import exp, inf

import numpy as np
import pytest
import sympy
from scipy import stats
from support.lines import availability_error, every_outcome, many_modes, mode

import relteach as rt

T = sympy.Symbol("t", positive=True)
WEAR = rt.Weibull(shape=2, scale=12)
LIVES = {
    "steep": rt.Weibull(shape=0.15, scale=30),
    "minimum life": rt.Weibull(shape=0.4, scale=5, location=3),
    "lognormal": rt.Lognormal(mu=2, sigma=1.5),
    "gamma": rt.Gamma(shape=0.5, scale=20),
    "normal": rt.Normal(mu=6, sigma=5),
    "uniform": stats.uniform(2, 9),
    "pareto": stats.pareto(3, scale=4),
    "geometric": stats.geom(0.2),
    "fixed": rt.Discrete({8: 1}),
    "table with 0": rt.Discrete({0: 0.1, 4: 0.5, 20: 0.4}),
    "partly discrete": rt.Mixture([rt.Discrete({5: 1}), WEAR], [0.3, 0.7]),
    "mass at zero": mode("x", WEAR, start=0.8).lifetime,
    "risks": rt.CompetingRisks([rt.Discrete({9: 1}), rt.Exponential(scale=20)]),
    "formula": rt.from_formula(T, hazard=T / 50),
    "system": rt.parallel("A", "B").lifetime(rt.Weibull(shape=0.7, scale=6)),
    "residual": WEAR.residual(5),
}


@pytest.mark.parametrize("life", LIVES.values(), ids=LIVES)
def test_any_life_serves_and_agrees_with_a_simulation(life):
    downtime = WEAR if life is LIVES["steep"] else life
    line = rt.Line(
        [
            rt.FailureMode("any", life, downtime, 0.9),
            mode("wear", WEAR, 3, 0.8),
            mode("batch", rt.Discrete({4: 0.2, 8: 0.3, 30: 0.5}), 7),
        ]
    )
    log = line.simulate(30_000, rng=3)
    assert line.availability() == pytest.approx(log.availability(), abs=4 * availability_error(log))
    assert line.mtbf() == pytest.approx(log.mtbf(), abs=4 * log.uptime.std() / len(log) ** 0.5)
    for when in "start", "running":
        seen = dict.fromkeys(line.names, 0) | dict(log.stop_probabilities(when))
        assert dict(line.stop_probabilities(when)) == pytest.approx(seen, abs=0.012)
    assert sum(line.stop_probabilities().values()) == pytest.approx(1, abs=1e-9)
    one_by_one = {name: line.without(name).availability() for name in line.names}
    assert dict(line.gains().without) == pytest.approx(one_by_one, rel=1e-9)


@pytest.mark.parametrize("seed", range(12))
@pytest.mark.parametrize("ties", ["random", ("c", "a", "d", "b")])
def test_ties_after_a_start_against_every_outcome(seed, ties):
    rng = np.random.default_rng(seed)
    tables = {
        name: dict(zip(rng.choice(5, 3, False).tolist(), rng.dirichlet([1] * 3), strict=True))
        for name in "abcd"
    }
    repairs = dict(zip("abcd", [1, 2, 5, 11], strict=True))
    line = rt.Line([mode(x, rt.Discrete(tables[x]), repairs[x]) for x in tables], ties)
    mean, at_start, after = every_outcome(tables, ties)
    assert line.mtbf() == pytest.approx(mean)
    assert dict(line.stop_probabilities("start")) == pytest.approx(at_start)
    assert dict(line.stop_probabilities("running")) == pytest.approx(after)
    for gone in tables:
        mean, at_start, after = every_outcome({x: tables[x] for x in tables if x != gone}, ties)
        lost = sum((at_start[x] + after[x]) * repairs[x] for x in after)
        assert line.gains().without[gone] == pytest.approx(mean / (mean + lost))


@pytest.mark.parametrize("ties", ["random", "longest_repair"])
def test_five_hundred_removals(ties):
    line = many_modes(500, ties=ties)
    gains = line.gains()
    for (name,) in gains.ranking()[0], gains.ranking()[-1]:
        assert gains.without[name] == pytest.approx(line.without(name).availability(), rel=1e-10)


@pytest.mark.parametrize("unit", [1e-9, 1e9])
def test_the_unit_of_time_does_not_matter(unit):
    def line(unit):
        lives = [rt.Weibull(shape=shape, scale=9 * unit) for shape in (0.3, 4)]
        return rt.Line([mode(i, life, (i + 1) * unit, 0.9) for i, life in enumerate(lives)])

    assert dict(line(unit).gains()) == pytest.approx(dict(line(1).gains()), rel=1e-9)


def test_fractions_give_fractions():
    jam = mode("jam", rt.Exponential(scale=30), 2, Fraction(9, 10))
    line = rt.Line([jam, mode("reel", rt.Discrete({60: 1}), 5, competing=False)])
    assert (line.mtbf(), line.mttr()) == (18, Fraction(29, 10))
    assert line.stop_probabilities() == {"jam": Fraction(7, 10), "reel": Fraction(3, 10)}
    assert line.availability() == Fraction(180, 209)
    assert line.gains()["jam"] == Fraction(12, 13) - Fraction(180, 209)


def test_symbols_give_formulas():
    a, b, m, p = sympy.symbols("a b m p", positive=True)
    line = rt.Line([mode("a", rt.Exponential(rate=a), m, p), mode("b", rt.Exponential(rate=b), 1)])
    assert sympy.simplify(line.availability() - p / (p + m * (a + b - p * b) + p * b)) == 0
    alike = rt.Line([mode(x, rt.Weibull(shape=2, rate=x), 1) for x in (3, 4)]).changed(
        3, start_probability=p
    )
    assert alike.stop_probabilities("running")[4] == 16 * p / 25
    with pytest.raises(rt.InputError, match="symbols"):
        line.simulate(10)


@pytest.mark.parametrize("ties", ["random", "order"])
@pytest.mark.parametrize("never", [0, 0.0, Fraction(0)])
def test_a_mode_that_never_starts(ties, never):
    life = rt.Exponential(scale=9)
    line = rt.Line([mode("sound", life, 1, Fraction(1, 2)), mode("stuck", life, 3, never)], ties)
    share = 0.25 if ties == "random" else 0.5
    assert line.mtbf() == line.availability() == 0
    assert line.stop_probabilities() == {"sound": share, "stuck": 1 - share}
    assert dict(line.gains()) == pytest.approx({"sound": 0, "stuck": 4.5 / 5.5})
    assert line.simulate(50, rng=1).availability() == 0
    assert len(repr(rt.availability.worksheet(line)).split("Step")) == 13


def test_a_line_that_may_never_stop():
    line = rt.Line([mode("cold", None, 4, 0.9), mode("wear", WEAR)])
    rest = line.without("wear")
    assert (rest.mtbf(), rest.availability(), rest.mttr()) == (inf, 1, pytest.approx(4))
    assert line.gains().without["wear"] == 1
    nothing = rest.without("cold")
    assert (nothing.mtbf(), nothing.availability(), dict(nothing.gains())) == (inf, 1, {})
    with pytest.raises(rt.UndefinedError, match="never stops"):
        nothing.mttr()
    with pytest.raises(rt.UndefinedError, match="ran for ever"):
        rest.simulate(100, rng=1)
    assert "∞" in repr(rt.availability.worksheet(rt.Line([mode("wear", WEAR)]))[11])


def test_a_life_that_may_never_end():
    lucky = mode("lucky", rt.from_formula(T, hazard=sympy.exp(-T)), 2)
    assert rt.Line([lucky]).stop_probabilities()["lucky"] == pytest.approx(1 - exp(-1))
    assert rt.Line([lucky, mode("wear", WEAR)]).gains().without["wear"] == 1


def test_a_tail_too_heavy_for_a_mean():
    heavy = mode("heavy", stats.pareto(0.8))
    assert rt.Line([heavy, mode("wear", WEAR)]).gains().without["wear"] == 1
    assert rt.Line([heavy]).availability() == 1
    with pytest.raises(rt.DivergentError, match="MTBF is infinite"):
        rt.Line([heavy]).mtbf()
    with pytest.raises(rt.DivergentError, match="downtime of 'slow'"):
        rt.Line([rt.FailureMode("slow", WEAR, stats.pareto(0.8))]).availability()


def test_a_quick_stop_that_renews_a_wearing_part_is_worth_keeping():
    line = rt.Line([mode("wear", rt.Weibull(shape=6, scale=10), 50), mode("wipe", WEAR, 0.1)])
    assert line.gains()["wipe"] < 0
    logs = [each.simulate(20_000, rng=1) for each in (line, line.without("wipe"))]
    change = logs[1].availability() - logs[0].availability()
    assert line.gains()["wipe"] == pytest.approx(change, abs=0.01)


def test_a_mode_that_does_not_compete_keeps_its_own_clock():
    reel = mode("reel", rt.Discrete({50: 1}), 5, competing=False)
    glue = mode("glue", rt.Discrete({75: 1}), 2, competing=False)
    line = rt.Line([mode("jam", rt.Exponential(scale=20), 3, 0.8), reel, glue])
    log = line.simulate(40_000, rng=1)
    for name, life in ("reel", 50), ("glue", 75):
        assert np.diff(log.uptime.cumsum()[log.cause == name]) == pytest.approx(life)
    # With constant hazards beside it, the stand-in is exact.
    alone = line.without("glue")
    log = alone.simulate(40_000, rng=1)
    assert alone.availability() == pytest.approx(log.availability(), abs=0.003)


def test_the_stand_in_misses_what_regular_stops_do_to_wear():
    wear = mode("wear", rt.Weibull(shape=4, scale=60), 100)
    line = rt.Line([wear, mode("reel", rt.Discrete({20: 1}), 1, competing=False)])
    log = line.simulate(20_000, rng=1)
    assert log.availability() > line.availability() + 0.1
    rate = line.stop_probabilities()["reel"] / line.mtbf()
    assert (
        rate
        == pytest.approx(1 / 20)
        == pytest.approx((log.cause == "reel").sum() / log.uptime.sum(), rel=1e-3)
    )


def test_changes_leave_the_first_line_alone():
    line = rt.Line([mode("a", WEAR, 1, 0.9), mode("b", WEAR, 2, 0.9)], ties=["b", "a"])
    before = line.availability()
    assert line.changed("a", start_probability=1).availability() > before
    assert line.with_mode(mode("c", WEAR)).without("b").ties == ("a", "c")
    assert line.with_mode(mode("a", WEAR, 7)).names == ("a", "b")
    assert pickle.loads(pickle.dumps(line)).availability() == line.availability() == before


def test_names_stay_text():
    line = rt.Line([mode("<b>jam</b>", WEAR, 1, 0.9)])
    log = line.simulate(30, rng=1)
    shown = [line, line.gains(), log, rt.fit_line(log), rt.availability.worksheet(line)]
    assert not any("<b>" in each._repr_html_() for each in shown)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: mode("jam", WEAR, start=98), "'jam' is 98.0, but a probability"),
        (lambda: mode("jam", WEAR, start=float("nan")), "'jam' is nan"),
        (lambda: mode("jam", 30), r"rt.Exponential\(scale=30\)"),
        (lambda: mode("jam", rt.Weibull), "The uptime of 'jam'"),
        (lambda: mode("", WEAR), "named by some text"),
        (lambda: mode("reel", WEAR, start=0.9, competing=False), "no false starts"),
        (lambda: mode("reel", WEAR, competing="no"), "True or False"),
        (lambda: rt.Line([]), "one FailureMode or more"),
        (lambda: rt.Line({"jam": WEAR}), "one FailureMode or more"),
        (lambda: rt.Line([mode("jam", WEAR)] * 2), "named 'jam'"),
        (lambda: rt.Line([mode("jam", WEAR)]).without("jma"), "Did you mean 'jam'"),
        (lambda: rt.Line([mode("jam", WEAR)]).changed("jam", uptim=WEAR), "mean 'uptime'"),
        (lambda: rt.Line([mode("jam", WEAR)]).stop_probabilities("strat"), "mean 'start'"),
        (lambda: rt.Line([mode("jam", WEAR)]).simulate(10**9), "limit"),
    ],
)
def test_bad_input(call, message):
    with pytest.raises(rt.InputError, match=message):
        call()
