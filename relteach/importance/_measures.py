"""Importance at one moment. Below, h is the system's reliability and Q = 1 − h."""

from collections.abc import Callable, Mapping
from fractions import Fraction
from typing import Any

import numpy as np

from relteach._errors import InputError
from relteach._numbers import Value, as_floats, is_by_name, is_symbolic, unwrapped
from relteach.importance._ratios import Terms, ratios
from relteach.importance._result import Comparison, Importance
from relteach.systems import System
from relteach.systems._engine.arrays import Array
from relteach.systems._engine.evaluation import Evaluation
from relteach.systems._engine.unions import union_probabilities
from relteach.systems._names import Name, known_names
from relteach.systems._probabilities import Probabilities, common_shape


def structural(system: System) -> Importance:
    """The share of the 2ⁿ⁻¹ states of the others in which a component is critical.

    All states weigh the same when every p is 1/2, so it is Birnbaum's measure there.

    >>> import relteach as rt
    >>> structural(rt.series(rt.parallel("A", "B"), "C"))
    component  structural
            A         1/4
            B         1/4
            C         3/4
    """
    return Importance("structural", birnbaum(system, Fraction(1, 2)))


def birnbaum(system: System, p: Value = None, *, q: Value = None) -> Importance:
    """∂h/∂pᵢ = h(1ᵢ, p) − h(0ᵢ, p): the probability that the component is critical.

    >>> import relteach as rt
    >>> pumps = rt.series(rt.parallel("A", "B"), "C")
    >>> birnbaum(pumps, pumps.symbols("r"))["A"]
    -r_B*r_C + r_C
    """
    given = _read(system, p, q)
    rows = given.evaluate(system._modules, lambda at: at.birnbaum)
    return _named("Birnbaum", system, given.results(rows))


def first_order_gain(
    system: System, p: Value = None, improvements: Value = None, *, q: Value = None
) -> Value:
    """Σ Iᵢ Δpᵢ, with Iᵢ from Birnbaum: about what h gains from small improvements Δp.

    `improvements` is one Δp for all, or a mapping for those that improve. The result is exact
    when only one does.

    >>> import relteach as rt
    >>> round(first_order_gain(rt.series("A", "B"), 0.9, {"A": 0.01}), 6)
    0.009
    """
    slopes = birnbaum(system, p, q=q)
    if not is_by_name(improvements, system.components):
        improvements = dict.fromkeys(system.components, improvements)
    known_names(improvements.keys(), system.components)
    steps = {name: _read_improvement(name, change) for name, change in improvements.items()}
    common_shape([np.asarray(x) for x in (*slopes.values(), *steps.values())])
    return sum(slopes[name] * step for name, step in steps.items())


def r_criticality(system: System, p: Value = None, *, q: Value = None) -> Importance:
    """Iᵢ pᵢ / h: given that the system works, the probability that it hangs on this component.

    >>> import relteach as rt
    >>> pumps = rt.series(rt.parallel("A", "B"), "C")
    >>> p = {"A": Fraction(1, 2), "B": Fraction(9, 10), "C": Fraction(9, 10)}
    >>> print(*r_criticality(pumps, p).values())
    1/19 9/19 1
    """
    terms = _terms(system, lambda at: (_times(at, at.birnbaum, at.p), at.reliability))
    return _ratio("R-criticality", system, _read(system, p, q), terms, "work")


def q_criticality(system: System, p: Value = None, *, q: Value = None) -> Importance:
    """Iᵢ qᵢ / Q: given that the system has failed, the probability that this repair restores it.

    >>> import relteach as rt
    >>> print(*q_criticality(rt.series(rt.parallel("A", "B"), "C"), Fraction(9, 10)).values())
    9/109 9/109 99/109
    """
    terms = _terms(system, lambda at: (_times(at, at.birnbaum, at.q), at.unreliability))
    return _ratio("Q-criticality", system, _read(system, p, q), terms, "fail")


def vesely_fussell(system: System, p: Value = None, *, q: Value = None) -> Importance:
    """Given that the system has failed, the probability that a minimal cut with i is all failed.

    The union of those cuts is computed exactly, not as the sum of their probabilities.

    >>> import relteach as rt
    >>> print(*vesely_fussell(rt.series(rt.parallel("A", "B"), "C"), Fraction(9, 10)).values())
    10/109 10/109 100/109
    """

    def terms(given: Probabilities) -> tuple[Array, Array]:
        # In a diagram of cuts, "yes" means that the component has failed.
        failures = Probabilities(given.q, given.p, arithmetic=given.arithmetic)
        cut_failed = union_probabilities(system._cuts.diagram, failures.on_diagram)
        return cut_failed, given.evaluate(system._modules, lambda at: at.unreliability)

    return _ratio("Vesely–Fussell", system, _read(system, p, q), terms, "fail")


def risk_achievement_worth(system: System, p: Value = None, *, q: Value = None) -> Importance:
    """Q(0ᵢ, p) / Q: how many times the risk grows while this component is out of service.

    >>> import relteach as rt
    >>> risk_achievement_worth(rt.parallel("A", "B"), Fraction(9, 10))["A"]
    Fraction(10, 1)
    """

    def failed_over_usual(at: Evaluation) -> tuple[Array, Array]:
        if_failed = at.arithmetic.add(at.unreliability, _times(at, at.birnbaum, at.p))
        # Where the system cannot fail there is no risk to multiply: make that 0/0.
        no_risk = at.unreliability == at.arithmetic.zero
        return np.where(no_risk, at.unreliability, if_failed), at.unreliability

    terms = _terms(system, failed_over_usual)
    return _ratio("risk achievement worth", system, _read(system, p, q), terms, "fail")


def risk_reduction_worth(system: System, p: Value = None, *, q: Value = None) -> Importance:
    """Q / Q(1ᵢ, p): how many times the risk shrinks if this component is made perfect.

    It is infinite where that would remove all risk.

    >>> import relteach as rt
    >>> risk_reduction_worth(rt.parallel("A", "B"), 0.9)["A"]
    inf
    """
    terms = _terms(system, lambda at: (at.unreliability, at.unreliability_if_working))
    return _ratio("risk reduction worth", system, _read(system, p, q), terms, "fail")


def compare(system: System, p: Value = None, *, q: Value = None) -> Comparison:
    """Every measure side by side, each under the name of its function.

    >>> import relteach as rt
    >>> compare(rt.series(rt.parallel("A", "B"), "C"), 0.9)["birnbaum"].ranking()
    (('C',), ('A', 'B'))
    """
    measures = (
        birnbaum,
        r_criticality,
        q_criticality,
        vesely_fussell,
        risk_achievement_worth,
        risk_reduction_worth,
    )
    return Comparison(
        {"structural": structural(system)}
        | {measure.__name__: measure(system, p, q=q) for measure in measures}
    )


def _read(system: System, p: Value, q: Value) -> Probabilities:
    if not isinstance(system, System):
        raise InputError(f"The first argument must be a system, not {system!r}.")
    return Probabilities.read(system.components, p, q)


def _read_improvement(name: Name, change: Value) -> Value:
    if is_symbolic(change):
        return change
    floats = as_floats(change, f"The improvement of {name!r}")
    if (np.abs(floats) > 1).any():
        raise InputError(
            f"The improvement of {name!r} is {change!r}, but it is a change in a probability "
            "(write 2 points as 0.02)."
        )
    return change if isinstance(change, int | Fraction) else unwrapped(floats)


def _times(at: Evaluation, a: Array, b: Array) -> Array:
    return np.asarray(at.arithmetic.multiply(a, b))


def _terms(system: System, pair: Callable[[Evaluation], tuple[Array, Array]]) -> Terms:
    def terms(given: Probabilities) -> tuple[Array, Array]:
        both = given.evaluate(system._modules, lambda at: np.stack(np.broadcast_arrays(*pair(at))))
        return both[0], both[1]

    return terms


def _ratio(
    measure: str, system: System, given: Probabilities, terms: Terms, verb: str
) -> Importance:
    why = (
        f"With these probabilities the system cannot {verb}, so {measure} would divide by zero. "
        "Birnbaum importance is defined for every system."
    )
    return _named(measure, system, ratios(given, terms, why))


def _named(measure: str, system: System, values: list[Value]) -> Importance:
    by_name: Mapping[Any, Value] = dict(zip(system.components, values, strict=True))
    return Importance(measure, by_name)
