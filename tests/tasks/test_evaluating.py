"""The quick ways to a formula's value, against SymPy's own."""

import pytest
import sympy as sp

from relteach.tasks._kinds.evaluating import values_at

x = sp.Symbol("x")


@pytest.mark.parametrize(
    "formula",
    [
        sp.expand((1 - sp.exp(-x / 1000)) ** 8),
        sp.expand((1 - sp.exp(-x / 1000)) ** 30),
        x**0.3 * sp.sqrt(-sp.log(x / 4)),
        sp.log(sp.exp(-(x**9)) - sp.exp(-(x**10))),
        (1 - x) ** x + sp.gamma(x / 2) + sp.pi,
        sp.log(x / 2) + sp.log(2 / x),
        sp.sqrt(x * 2) - sp.sqrt(x + 3),
        sp.sqrt(1 - x) * sp.sqrt(2 - x),
    ],
)
def test_a_value_has_all_its_digits(formula):
    exact = float(sp.N(formula.subs(x, 3), 30, maxn=500))
    assert values_at(formula, [{"x": "3"}]) == [pytest.approx(exact, rel=1e-14, abs=1e-150)]


@pytest.mark.parametrize("formula", [sp.log(3 - x), sp.sqrt(1 - x), sp.exp(x) / sp.log(x / 3)])
def test_where_there_is_no_real_value_there_is_none(formula):
    assert values_at(formula, [{"x": "3"}]) == [None]
