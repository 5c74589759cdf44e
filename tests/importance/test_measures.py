import math
from fractions import Fraction as F

import numpy as np
import pytest
import sympy as sp
from scipy import stats
from support.brute_force import bridge_chain, grid, random_case, random_fractions

import relteach as rt
from relteach import importance

PUMPS = rt.series(rt.parallel("A", "B"), "C")
MEASURES = [
    "birnbaum",
    "r_criticality",
    "q_criticality",
    "vesely_fussell",
    "risk_achievement_worth",
    "risk_reduction_worth",
]
CASES = [
    case
    for case in map(random_case, range(70))
    if len(case.minimal_paths()) > 0 < len(case.minimal_cuts())
]


def by_definition(case, p, name):
    def chance(event):
        return case.probability(p, event)

    works, fails = chance(case.phi), chance(lambda up: not case.phi(up))
    cuts = [cut for cut in case.minimal_cuts() if name in cut]
    if_perfect = chance(lambda up: not case.phi(up | {name}))
    return {
        "birnbaum": chance(lambda up: case.is_critical(name, up)),
        "r_criticality": chance(lambda up: case.phi(up) and not case.phi(up - {name})) / works,
        "q_criticality": chance(lambda up: case.phi(up | {name}) and not case.phi(up)) / fails,
        "vesely_fussell": chance(lambda up: any(not cut & up for cut in cuts)) / fails,
        "risk_achievement_worth": chance(lambda up: not case.phi(up - {name})) / fails,
        "risk_reduction_worth": fails / if_perfect if if_perfect else math.inf,
    }


@pytest.mark.parametrize("seed", range(len(CASES)))
def test_every_measure_against_its_definition(seed):
    case = CASES[seed]
    p = random_fractions(case.names, seed)
    found = importance.compare(case.system, p)
    for name in case.names:
        assert {m: found[m][name] for m in MEASURES} == by_definition(case, p, name)
        critical = sum(case.is_critical(name, up) for up in case.states())
        assert found["structural"][name] == F(critical, 2 ** len(case.names))


@pytest.mark.parametrize("seed", range(len(CASES)))
@pytest.mark.parametrize("given", ["p", "q"])
def test_floats_keep_their_digits_whatever_the_probabilities(seed, given):
    system, rng = CASES[seed].system, np.random.default_rng(seed)
    values = {name: 10.0 ** -rng.choice([0.1, 0.5, 3, 8, 15, 25]) for name in system.components}
    floating = importance.compare(system, **{given: values})
    exact = importance.compare(system, **{given: {name: F(x) for name, x in values.items()}})
    for measure in MEASURES:
        expected = [float(x) for x in exact[measure].values()]
        np.testing.assert_allclose(list(floating[measure].values()), expected, rtol=1e-11)


@pytest.mark.parametrize("system", [grid(4), *(case.system for case in CASES)])
def test_both_methods_for_vesely_fussell_agree(system, monkeypatch):
    p = random_fractions(system.components, 0)
    together = importance.vesely_fussell(system, p)
    monkeypatch.setattr("relteach.systems._engine.unions._MOST_STATES", 0)
    assert importance.vesely_fussell(system, p) == together


@pytest.mark.parametrize("measure", MEASURES)
def test_formulas_and_arrays_agree_with_fractions(measure):
    function, system = getattr(importance, measure), rt.bridge()
    p, symbols = random_fractions(system.components, 1), system.symbols()
    exact, formulas = function(system, p), function(system, symbols)
    arrays = function(system, {name: np.array([0.5, float(x)]) for name, x in p.items()})
    for name in system.components:
        assert formulas[name].subs({symbols[c]: p[c] for c in p}) == exact[name]
        assert arrays[name][1] == pytest.approx(float(exact[name]), rel=1e-13)


def test_the_hungarian_note():
    def values(measure, *p):
        return tuple(measure(PUMPS, dict(zip("ABC", map(F, p), strict=True))).values())

    assert tuple(importance.structural(PUMPS).values()) == (F(1, 4), F(1, 4), F(3, 4))
    a, b, c = PUMPS.symbols("r").values()
    slopes = (1 - b) * c, (1 - a) * c, 1 - (1 - a) * (1 - b)
    assert list(importance.birnbaum(PUMPS, PUMPS.symbols("r")).values()) == list(
        map(sp.expand, slopes)
    )
    assert values(importance.r_criticality, "0.5", "0.9", "0.7") == (F(1, 19), F(9, 19), 1)
    assert values(importance.r_criticality, "0.5", "0.1", "0.7") == (F(9, 11), F(1, 11), 1)
    assert values(importance.q_criticality, "0.9", "0.9", "0.5") == (
        F(1, 101),
        F(1, 101),
        F(99, 101),
    )
    assert values(importance.q_criticality, *["0.9"] * 3) == (F(9, 109), F(9, 109), F(99, 109))
    assert values(importance.vesely_fussell, *["0.9"] * 3) == (F(10, 109), F(10, 109), F(100, 109))


@pytest.mark.parametrize(
    ("p", "infinity"), [(0.9, math.inf), (F(9, 10), math.inf), (sp.Symbol("p"), sp.oo)]
)
def test_risk_reduction_in_parallel_is_infinite(p, infinity):
    assert importance.risk_reduction_worth(rt.parallel("A", "B"), p)["A"] == infinity


def test_first_order_gain():
    p, step = dict.fromkeys("ABC", F(4, 5)), F(1, 1000)

    def true_gain(names):
        return PUMPS.reliability(p | {c: p[c] + step for c in names}) - PUMPS.reliability(p)

    assert importance.first_order_gain(PUMPS, p, {"A": step}) == true_gain("A")
    assert 0 < abs(importance.first_order_gain(PUMPS, p, step) - true_gain("ABC")) < 3 * step**2
    with pytest.raises(rt.InputError, match="write 2 points"):
        importance.first_order_gain(PUMPS, p, {"A": 2})
    with pytest.raises(rt.InputError, match="no component 'D'"):
        importance.first_order_gain(PUMPS, p, {"D": 0.01})


def test_ratios_of_probabilities_too_small_for_a_float():
    assert importance.r_criticality(rt.series(*range(5000)), 0.5)[7] == pytest.approx(1)
    many = importance.compare(rt.parallel(*range(5000)), 0.9)
    assert [many[m][7] for m in MEASURES[2:]] == pytest.approx([1, 1, 10, math.inf])


def test_large_systems():
    voting = importance.compare(rt.k_out_of_n(50, *range(100)), 0.6)
    assert voting["birnbaum"][3] == pytest.approx(stats.binom.pmf(49, 99, 0.6), rel=1e-11)
    in_failed_cut = 0.4 * stats.binom.sf(49, 99, 0.4) / stats.binom.sf(50, 100, 0.4)
    assert voting["vesely_fussell"][3] == pytest.approx(in_failed_cut, rel=1e-11)
    one = rt.bridge()
    slope = importance.birnbaum(one, 0.9)[3] * one.reliability(0.9) ** 19
    assert importance.birnbaum(bridge_chain(20), 0.9)[52] == pytest.approx(slope, rel=1e-11)
    lattice = grid(6)
    pivoted = [
        lattice.given(**{state: "h2_2"}).reliability(F(9, 10)) for state in ("working", "failed")
    ]
    slope = float(pivoted[0] - pivoted[1])
    measures = importance.compare(lattice, 0.9)
    assert measures["birnbaum"]["h2_2"] == pytest.approx(slope, rel=1e-11, abs=0)
    # Mirror images lie at quite different levels of the diagram.
    shares = measures["vesely_fussell"]
    assert shares["h1_0"] == pytest.approx(shares["v4_4"], rel=1e-11)
    assert shares["h1_0"] > measures["q_criticality"]["h1_0"]


def test_results_rank_and_tabulate():
    slopes = importance.birnbaum(rt.bridge(), 0.9)
    assert slopes.ranking() == ((1, 2, 4, 5), (3,))
    assert slopes.to_frame().loc[3, "Birnbaum"] == slopes[3]
    assert importance.compare(PUMPS, 0.9).to_frame().shape == (3, 7)
    with pytest.raises(TypeError):
        slopes[3] = 1
    with pytest.raises(rt.InputError, match="either"):
        importance.birnbaum(PUMPS, 0.9, q=0.1)
