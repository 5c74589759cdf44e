import math
import pickle
import random
from fractions import Fraction

import numpy as np
import pytest
import sympy as sp
from scipy import stats
from support.brute_force import bridge_chain, grid

import relteach as rt


def bridge_polynomial(p):
    return 2 * p**2 + 2 * p**3 - 5 * p**4 + 2 * p**5


def test_twenty_bridges_in_every_kind_of_number():
    chain, p = bridge_chain(20), sp.Symbol("p")
    assert chain.reliability(Fraction(9, 10)) == bridge_polynomial(Fraction(9, 10)) ** 20
    assert chain.reliability(p) == sp.expand(bridge_polynomial(p) ** 20)
    points = np.linspace(0, 1, 101)
    np.testing.assert_allclose(chain.reliability(points), bridge_polynomial(points) ** 20, 1e-11)
    assert (chain.count_minimal_paths(), len(chain.minimal_cuts())) == (4**20, 80)


def test_a_formula_too_long_to_multiply_out_stays_in_factors():
    chain = bridge_chain(20)
    symbols, value = chain.symbols(), sp.Rational(9, 10)
    at = dict.fromkeys(symbols.values(), value)
    assert chain.reliability(symbols).xreplace(at) == bridge_polynomial(value) ** 20
    assert chain.unreliability(symbols).xreplace(at) == 1 - bridge_polynomial(1 - value) ** 20


def test_fifty_out_of_a_hundred():
    system = rt.k_out_of_n(50, *range(100))
    assert system.reliability(0.45) == pytest.approx(stats.binom.sf(49, 100, 0.45), rel=1e-12)
    assert system.unreliability(0.01) == pytest.approx(stats.binom.sf(50, 100, 0.01), 1e-11, 0)
    assert system.count_minimal_cuts() == math.comb(100, 51)
    assert system.signature() == tuple(int(i == 50) for i in range(100))


def test_six_by_six_grid():
    system = grid(6)
    assert system.count_minimal_paths() == 1_262_816  # self-avoiding walks, OEIS A007764
    runs = system.simulate(rt.Exponential(rate=1), 40_000, rng=1).reliability(-math.log(0.6))
    assert abs(system.reliability(0.6) - runs.value) < 4 * runs.standard_error
    exact = system.reliability(Fraction(3, 5))
    assert system.reliability(0.6) == pytest.approx(float(exact), rel=1e-13)
    assert system.reliability(sp.Symbol("p")).subs("p", sp.Rational(3, 5)) == exact


def test_a_network_does_not_need_its_edges_in_a_good_order():
    tidy = grid(6)
    edges = list(zip(tidy.components, tidy._edges, strict=True))
    random.Random(0).shuffle(edges)
    shuffled = rt.network(dict(edges), source=(0, 0), target=(5, 5))
    assert shuffled.reliability(0.9) == pytest.approx(tidy.reliability(0.9), rel=1e-13)


def test_an_order_that_explodes_is_given_up_for_another():
    # With all the a's asked first, the diagram would have 2^40 nodes.
    pairs = rt.parallel(*(rt.series(f"a{i}", f"b{i}") for i in range(40)))
    system = rt.series(rt.parallel(*(f"a{i}" for i in range(40))), pairs)
    assert system.reliability(Fraction(1, 2)) == 1 - Fraction(3, 4) ** 40


def test_five_thousand_in_series():
    system = rt.series(*range(5000))
    assert system.reliability(0.9999) == pytest.approx(0.9999**5000, rel=1e-12)
    assert system.unreliability(1e-18) == pytest.approx(5e-15, rel=1e-12, abs=0)
    assert len(system.minimal_cuts()) == 5000
    assert system.minimal_paths() == [set(range(5000))]


@pytest.mark.parametrize("inner_first", [True, False])
def test_nested_five_thousand_deep(inner_first):
    system, expected = rt.series(0), 0.9
    for i in range(1, 5001):
        parts = (system, i) if inner_first else (i, system)
        system = rt.series(*parts) if i % 2 else rt.parallel(*parts)
        expected = expected * 0.9 if i % 2 else 1 - (1 - expected) * 0.1
    assert system.reliability(0.9) == pytest.approx(expected, rel=1e-12)
    assert system.dual().unreliability(0.9) == pytest.approx(expected, rel=1e-12)
    assert system.count_minimal_paths() == 2501
    assert not inner_first or system.minimal_paths()[-1] == {0, *range(1, 5000, 2)}
    assert pickle.loads(pickle.dumps(system)).reliability(0.9) == system.reliability(0.9)
    assert system.works({5000}) and len(repr(system)) < 1000
    assert rt.importance.birnbaum(system, 0.9)[5000] == pytest.approx((1 - expected) / 0.1)


def test_blocks_shared_level_upon_level():
    system = rt.parallel("A", "B")
    for _ in range(200):  # written out in full, it would have 2^200 parts
        system = rt.series(system, system)
    assert system == rt.parallel("A", "B")


@pytest.mark.parametrize(
    ("work", "way_round"),
    [
        (lambda: rt.k_out_of_n(50, *range(100)).minimal_cuts(), "count_minimal_cuts"),
        (lambda: bridge_chain(20).minimal_paths(), "count_minimal_paths"),
        (lambda: rt.series(*range(40)).truth_table(), "limit="),
        (lambda: rt.series(*range(40)).critical_states(0), "limit="),
        (lambda: grid(4).path_form(), "one block at a time"),
        (lambda: grid(6).simple_form(), "one symbol"),
        (lambda: (s := rt.k_out_of_n(50, *range(100))).reliability(s.symbols()), "one symbol"),
    ],
)
def test_work_that_would_explode_is_refused(work, way_round):
    with pytest.raises(rt.TooLargeError, match=way_round):
        work()


def test_a_diagram_past_the_budget_is_refused(monkeypatch):
    monkeypatch.setattr("relteach.systems._engine.builder.ARRAY_BUDGET", 2_000)
    for system in grid(6), rt.k_out_of_n(50, *range(100)):
        with pytest.raises(rt.TooLargeError, match="simulate"):
            system.reliability(0.9)
