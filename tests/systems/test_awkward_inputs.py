import math
import subprocess
import sys
from fractions import Fraction

import numpy as np
import pandas as pd
import pytest
import sympy as sp

import relteach as rt

PUMPS = rt.series(rt.parallel("pump", "spare"), "valve")
P = {"pump": 0.9, "spare": 0.8, "valve": 0.5}


def test_a_repeated_name_is_one_component():
    system = rt.parallel(rt.series("A", "B"), rt.series("A", "C"))
    assert system.reliability(0.9) == pytest.approx(0.891, rel=1e-14)


def test_an_irrelevant_component():
    system = rt.from_paths([{"A"}, {"A", "B"}])
    assert system.is_semi_coherent() and not system.is_coherent()
    assert system.irrelevant_components() == ("B",)
    measures = rt.importance.compare(system, 0.9)
    worths = {"risk_achievement_worth", "risk_reduction_worth"}
    for name, measure in measures.items():
        assert measure["B"] == (pytest.approx(1) if name in worths else 0)


def test_a_network_with_no_route():
    system = rt.network({"a": ("s", "u"), "b": ("v", "t")}, source="s", target="t")
    assert (system.reliability(0.9), system.unreliability(0.1)) == (0, 1)
    assert system.minimal_paths() == [] and system.minimal_cuts() == [set()]
    assert dict(rt.importance.birnbaum(system, 0.9)) == {"a": 0, "b": 0}
    assert system.lifetime(rt.Exponential(rate=1)).mean() == 0
    with pytest.raises(rt.UndefinedError, match="cannot work"):
        rt.importance.r_criticality(system, 0.9)


@pytest.mark.parametrize("p", [0.9, Fraction(9, 10), sp.Symbol("p"), np.array([0.1, 0.9])])
@pytest.mark.parametrize(
    "measure", ["q_criticality", "vesely_fussell", "risk_achievement_worth", "risk_reduction_worth"]
)
def test_a_system_that_cannot_fail(measure, p):
    system = rt.from_paths([set(), {"A"}])
    assert np.all(system.reliability(p) == 1)
    with pytest.raises(rt.UndefinedError, match="cannot fail"):
        getattr(rt.importance, measure)(system, p)


@pytest.mark.parametrize(("system", "works"), [(rt.from_cuts([]), 1), (rt.from_paths([]), 0)])
def test_a_system_with_no_components(system, works):
    assert system.reliability(0.5) == system.reliability({}) == system.works(set()) == works
    life = system.lifetime(rt.Exponential(rate=1))
    assert life.reliability(3) == works and life.mean() == (math.inf if works else 0)


def test_a_tiny_unreliability_keeps_its_digits():
    assert rt.parallel(*range(5)).unreliability(1e-4) == pytest.approx(1e-20, rel=1e-12, abs=0)


@pytest.mark.parametrize(
    ("p", "message"),
    [
        ({"pmup": 0.9, "spare": 0.9, "valve": 0.9}, "'pmup'. Did you mean 'pump'"),
        ({"pump": 0.9, "valve": 0.9}, "No reliability is given for 'spare'"),
        (P | {"valve": 1.2}, "'valve' is 1.2"),
        (P | {"valve": math.nan}, "'valve' is NaN"),
        (P | {"valve": sp.Rational(6, 5)}, "'valve' is 1.2"),
        (P | {"valve": sp.nan}, "'valve'"),
        (P | {"valve": "0.9"}, "'valve' must be a number"),
        (P | {"valve": None}, "'valve' must be a number"),
        (P | {"pump": np.ones(2), "valve": np.ones(3)}, "shapes"),
        (P | {"pump": np.ones(2), "valve": sp.Symbol("p")}, "cannot be mixed"),
        (np.array([0.5, -0.1]), "-0.1"),
        (90, "write 90 % as 0.9"),
        ([0.9, 0.8, 0.5], "ambiguous"),
    ],
)
def test_bad_probabilities_are_named(p, message):
    with pytest.raises(rt.InputError, match=message):
        PUMPS.reliability(p)


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: rt.series(), "at least one"),
        (lambda: rt.series(["A", "B"]), "unpack"),
        (lambda: rt.parallel("A", 0.9), "0.9"),
        (lambda: rt.series(1, "1").components, "Both 1 and '1'"),
        (lambda: rt.k_out_of_n(4, "A", "B", "C"), "k is 4"),
        (lambda: rt.k_out_of_n("A", "B", "C"), "k must be a whole number"),
        (lambda: rt.consecutive(2, 1, 2, 3, kind="f"), "kind is 'f'"),
        (lambda: rt.from_paths(["AB", "C"]), "'AB'"),
        (lambda: rt.from_cuts({1, 2}), "Each cut is a set"),
        (lambda: rt.bridge(1, 2), "five parts"),
        (lambda: rt.network({"a": ("in", "out")}, source="in", target="otu"), "Did you mean 'out'"),
        (lambda: rt.network({"a": "st"}, source="s", target="t"), "pair of vertices"),
        (lambda: rt.network({"a": ("s", "t")}, source="s", target="s"), "must differ"),
        (lambda: rt.from_function(lambda x: x[1] != x[2], [1, 2]), "not monotone"),
        (lambda: rt.from_function(lambda x: x[1] + x[2], [1, 2]), "gives 2"),
        (lambda: PUMPS.works({"pmup"}), "Did you mean 'pump'"),
        (lambda: PUMPS.works({"pump": 1, "spare": 2, "valve": 1}), "'spare' is 2"),
        (lambda: rt.series(0, 1, 2).works((1, 1, 0)), "does not name"),
        (lambda: PUMPS.given(working="pump", failed="pump"), "both"),
        (lambda: PUMPS.pivotal_decomposition("vlave"), "Did you mean 'valve'"),
        (lambda: PUMPS.lifetime(0.9), "Give a Lifetime"),
        (lambda: PUMPS.failure_time(P | {"pump": -1}), "'pump' is -1"),
    ],
)
def test_bad_structures_are_named(make, message):
    with pytest.raises(rt.InputError, match=message):
        make()


def test_what_goes_in_comes_out():
    assert type(PUMPS.reliability(0.9)) is float and type(PUMPS.reliability(1)) is float
    assert PUMPS.reliability({"pump": Fraction(1, 2), "spare": 0, "valve": 1}) == Fraction(1, 2)
    assert type(PUMPS.reliability(P | {"pump": Fraction(1, 2)})) is float
    assert PUMPS.reliability(sp.Rational(1, 2)) is sp.Rational(3, 8)
    formula = PUMPS.reliability(P | {"valve": sp.Symbol("v")})
    assert float(formula.coeff(sp.Symbol("v"))) == pytest.approx(0.98, rel=1e-14)
    assert PUMPS.reliability(pd.Series(P)) == PUMPS.reliability(P)
    assert PUMPS.reliability(np.array([])).shape == (0,)
    assert PUMPS.reliability(np.array([Fraction(1, 2)])).tolist() == [Fraction(3, 8)]


def test_names_stay_text_in_pages():
    system = rt.parallel("<b>x</b>", "$a_b$")
    for result in system.truth_table(), system.minimal_cuts(), rt.importance.structural(system):
        assert "<b>" not in result._repr_html_() and "&lt;b&gt;" in result._repr_html_()
        assert not result.to_frame().empty
    latex = system.pivotal_decomposition()._repr_latex_()
    assert "<" not in latex and "$" not in latex.strip("$")


def test_importing_and_computing_loads_no_heavy_library():
    code = (
        "import sys, relteach as rt; rt.importance.compare(rt.bridge(), 0.9);"
        "print(*{'scipy', 'sympy', 'pandas', 'matplotlib', 'nbgrader'} & set(sys.modules))"
    )
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == ""


def test_pandas_keeps_the_names():
    for names in (1, 2, 3), (0, 1, 2):
        p = pd.Series(dict(zip(names, (0.9, 0.8, 0.7), strict=True)))
        assert rt.series(*names).reliability(p) == pytest.approx(0.504)
    np.testing.assert_allclose(PUMPS.reliability(pd.DataFrame([P, P])), [PUMPS.reliability(P)] * 2)
    assert PUMPS.reliability(pd.Series([0.5, 1.0])).tolist() == [0.375, 1]
