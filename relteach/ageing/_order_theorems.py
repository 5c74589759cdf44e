"""What can be proved of the order between two lives, from their families or by algebra."""

from math import isclose

import numpy as np

from relteach.ageing._as_distortion import as_distortions
from relteach.ageing._by_algebra import minus_log
from relteach.ageing._deciding import Fact, Facts
from relteach.ageing._theorems import known_classes
from relteach.ageing._trend import Ratio, stretches, widest
from relteach.lifetimes import Gamma, Lifetime, Lognormal, Normal, Weibull
from relteach.lifetimes._areas import may_never_end
from relteach.lifetimes._residual import Residual

ORDERS = "likelihood_ratio", "hazard_rate", "stochastic"
_WITH_AGE = {
    "likelihood_ratio": ("ILR", "DLR"),
    "hazard_rate": ("IFR", "DFR"),
    "stochastic": ("NBU", "NWU"),
}


def known_orders(x: Lifetime, y: Lifetime) -> Facts:
    """Of X ≤ Y."""
    if x == y:
        return dict.fromkeys(ORDERS, Fact(True, "They are the same law."))
    return _in_one_family(x, y) or _as_distortions(x, y) or _with_age(x, y)


def _in_one_family(x: Lifetime, y: Lifetime) -> Facts:
    if not isinstance(x, Weibull | Gamma | Normal | Lognormal) or not isinstance(
        y, Weibull | Gamma | Normal | Lognormal
    ):
        return {}
    (a, b, start), (c, d, other_start) = x._floats, y._floats
    if start > other_start and not isinstance(y, Normal):
        return _settled(False, "Y can fail before X's minimum life is over.")
    if start != other_start:
        return {}
    if _is(Gamma, x) and _is(Gamma, y):
        reason = (
            "Of two gammas or exponentials, the smaller has no greater shape and no greater scale."
        )
        return _settled(_at_most(a, c) and _at_most(b, d), reason)
    if _is(Weibull, x) and _is(Weibull, y):
        if not isclose(a, c, rel_tol=1e-14):
            return _settled(False, "The reliabilities of two Weibulls of different shapes cross.")
        return _settled(_at_most(b, d), "Weibulls of one shape are in the order of their scales.")
    if type(x) is type(y):
        family = type(x).__name__.lower()
        if not isclose(b, d, rel_tol=1e-14):
            return _settled(False, f"The reliabilities of two {family}s of different sigma cross.")
        return _settled(_at_most(a, c), f"Two {family}s of one sigma are in the order of their mu.")
    return {}


def _is(family: type, life: Lifetime) -> bool:
    return isinstance(life, family) or (isinstance(life, Weibull | Gamma) and life.shape == 1)


def _at_most(a: float, b: float) -> bool:
    return a <= b or isclose(a, b, rel_tol=1e-14)


def _settled(holds: bool, reason: str) -> Facts:
    """Within these families, the three orders stand or fall together."""
    return dict.fromkeys(ORDERS, Fact(holds, reason))


def _as_distortions(x: Lifetime, y: Lifetime) -> Facts:
    """Both are polynomials in one reliability u, which falls from 1 to 0 as time goes on."""
    if (found := as_distortions([x, y])) is None:
        return {}
    base, (p, q) = found
    if may_never_end(base) or p.is_ground or q.is_ground:
        return {}
    signs = {
        "stochastic": ("R_Y − R_X", "is never negative", "is negative", stretches(p - q)),
        "hazard_rate": ("R_Y/R_X", "never falls", "falls", Ratio(q, p).trend()),
        "likelihood_ratio": ("f_Y/f_X", "never falls", "falls", Ratio(q.diff(), p.diff()).trend()),
    }
    facts = {}
    for order, (curve, good, bad, trend) in signs.items():
        if trend is None:
            continue
        if wrong := widest(trend, 1):
            hints = base._time_at(np.array([minus_log(u) for u in wrong.two_points()]))
            facts[order] = Fact(
                False, f"By exact root counting, {curve} {bad} for a time.", tuple(hints)
            )
        else:
            facts[order] = Fact(True, f"By exact root counting, {curve} {good}.")
    return facts


def _with_age(x: Lifetime, y: Lifetime) -> Facts:
    """One life at two ages. Its ageing classes are defined by just this comparison."""
    (life, x_age), (other, y_age) = (
        (z._life, float(z._age)) if isinstance(z, Residual) else (z, 0.0) for z in (x, y)
    )
    if life != other or life._can_be_negative():
        return {}
    classes, facts = known_classes(life), {}
    for order, names in _WITH_AGE.items():
        name = names[x_age < y_age]
        applies = order != "stochastic" or min(x_age, y_age) == 0
        if applies and name in classes and classes[name].holds:
            facts[order] = Fact(True, f"These are two ages of a life that is {name}.")
    return facts
