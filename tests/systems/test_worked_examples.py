"""The examples of the documents, with their right values."""

from fractions import Fraction

import pytest
import sympy as sp

import relteach as rt

p, x1, x2, x3 = sp.symbols("p x_1 x_2 x_3")


def test_gomez_system_and_its_dual():
    system = rt.series(1, rt.parallel(2, 3))
    assert system.minimal_paths() == [{1, 2}, {1, 3}]
    assert system.minimal_cuts() == [{1}, {2, 3}]
    assert system.cut_sets() == [{1}, {1, 2}, {1, 3}, {2, 3}, {1, 2, 3}]
    assert system.simple_form().expression == x1 * x2 + x1 * x3 - x1 * x2 * x3
    assert system.signature() == (Fraction(1, 3), Fraction(2, 3), 0)
    assert system.reliability(p) == 2 * p**2 - p**3
    assert system.dual() == rt.parallel(1, rt.series(2, 3)) != system
    assert system.dual().signature() == (0, Fraction(2, 3), Fraction(1, 3))
    assert system.dual().reliability(p) == p + p**2 - p**3


def test_bridge():
    assert rt.bridge().signature() == (0, Fraction(1, 5), Fraction(3, 5), Fraction(1, 5), 0)
    assert rt.bridge().reliability(p) == 2 * p**2 + 2 * p**3 - 5 * p**4 + 2 * p**5


def test_clemente_two_out_of_three():
    form = rt.k_out_of_n(2, 1, 2, 3).simple_form()
    assert sp.sympify(form) == x1 * x2 + x1 * x3 + x2 * x3 - 2 * x1 * x2 * x3


def test_hungarian_note_cuts():
    assert list(rt.series(rt.parallel("A", "B"), "C").minimal_cuts()) == [{"C"}, {"A", "B"}]


def test_hundred_transistors_for_a_week():
    life = rt.series(*range(100)).lifetime(rt.Exponential(rate=1e-5))
    assert life.reliability(168) == pytest.approx(0.84535, abs=5e-6)


def test_pivotal_decomposition_of_the_bridge_shows_each_step():
    steps = rt.bridge().pivotal_decomposition(3).steps
    x = rt.bridge().symbols("x")
    with_link = (1 - (1 - x[1]) * (1 - x[2])) * (1 - (1 - x[4]) * (1 - x[5]))
    without_link = 1 - (1 - x[1] * x[4]) * (1 - x[2] * x[5])
    assert [step.expression for step in steps[1:3]] == [with_link, without_link]
    assert steps[3].expression == sp.expand(x[3] * with_link + (1 - x[3]) * without_link)
