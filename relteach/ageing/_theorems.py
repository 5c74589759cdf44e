"""What can be proved of a life's classes, from its family or from the way it is built."""

from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np

from relteach._errors import InputError
from relteach.ageing import _by_algebra
from relteach.ageing._as_distortion import as_distortions, beta_bar_of, beta_of
from relteach.ageing._classes import CLASSES, IMPLICATIONS, OPPOSITE
from relteach.ageing._deciding import Fact, Facts, completed
from relteach.ageing._trend import widest
from relteach.lifetimes import CompetingRisks, Gamma, Lifetime, Lognormal, Mixture, Normal, Weibull
from relteach.lifetimes._areas import may_never_end
from relteach.lifetimes._composed import Composed
from relteach.lifetimes._order_statistic import OrderStatistic
from relteach.lifetimes._residual import Residual
from relteach.systems._lifetime import SystemLifetime

_OF_THE_CUMULATIVE_HAZARD = "IFR", "IFRA", "NBU", "DFR", "DFRA", "NWU"
"""H is convex, star-shaped or superadditive, or the reverse. Sums and compositions keep these."""


def known_classes(life: Lifetime) -> Facts:
    start, end = life._support()
    if start == end:
        reason = "A life of fixed length only ever comes nearer to its end."
        return _with_consequences({"ILR": Fact(True, reason), "NWUE": Fact(False, reason)})
    if life._has_jumps():
        return {}
    facts = _by_family(life) or _by_construction(life)
    if may_never_end(life):  # a log-concave density says nothing of the units that never fail
        facts = {name: fact for name, fact in facts.items() if name not in OPPOSITE}
        facts["NBUE"] = Fact(False, "It may never end, so its mean is infinite.")
    if start > 0:
        facts.setdefault("NWU", Fact(False, "A new unit has all its minimum life before it."))
        if _has_a_mean(life):
            facts.setdefault("NWUE", Fact(False, "Until the minimum life, m(t) falls."))
    if end < np.inf:
        facts.setdefault("NWUE", Fact(False, "The life is bounded, so m(t) falls to 0."))
    return _with_consequences(facts)


def _has_a_mean(life: Lifetime) -> bool:
    try:
        return life._mean() < np.inf
    except InputError:
        return False


def _with_consequences(facts: Facts, *, not_exponential: bool = False) -> Facts:
    """Follow the arrows. And only an exponential life is both NBUE and NWUE."""
    facts = completed(facts, IMPLICATIONS)
    if not_exponential or not all(fact.holds for fact in facts.values()):
        for name, opposite in ("NBUE", "NWUE"), ("NWUE", "NBUE"):
            if name in facts and facts[name].holds:
                reason = f"It is {name}, and only an exponential life is {opposite} as well."
                facts.setdefault(opposite, Fact(False, reason))
    return completed(facts, IMPLICATIONS)


def _by_family(life: Lifetime) -> Facts:
    if isinstance(life, Weibull | Gamma):
        return _of_shape(life, "gamma" if isinstance(life, Gamma) else "Weibull")
    if isinstance(life, Normal):
        facts = {"ILR": Fact(True, "A normal density has a parabola for its logarithm.")}
        return _with_consequences(facts, not_exponential=True)
    if isinstance(life, Lognormal):
        return {
            "NBUE": Fact(False, "A lognormal hazard ends by falling to 0, so m(t) has no bound."),
            "NWUE": Fact(False, "A lognormal hazard starts at 0, so m(t) begins by falling."),
        }
    return {}


def _of_shape(life: Weibull | Gamma, family: str) -> Facts:
    shape, scale, location = life._floats
    if shape == 1 and not location:
        return dict.fromkeys(CLASSES, Fact(True, "An exponential life does not age at all."))
    if shape >= 1 or not location:
        name, size, bend = (
            ("ILR", "1 or more", "concave") if shape >= 1 else ("DLR", "below 1", "convex")
        )
        facts = {name: Fact(True, f"A {family} density of shape {size} is log-{bend}.")}
        return _with_consequences(facts, not_exponential=True)
    if isinstance(life, Weibull):
        return {
            "NBUE": Fact(
                False, "A Weibull hazard of shape below 1 falls to 0, so m(t) has no bound."
            )
        }
    rising = "After its minimum life, a gamma of shape below 1 has an m(t) that rises to its scale"
    reaches = location + shape * scale < scale * (1 - 1e-14)
    return {
        "DMRL": Fact(False, f"{rising}."),
        "NBUE": Fact(not reaches, f"{rising}, which is {'' if reaches else 'not '}above its mean."),
        "NBU": Fact(False, "For a gamma of shape below 1, 2 H(t) − H(2t) grows like ln t."),
    }


def _by_construction(life: Lifetime) -> Facts:
    if life._mixes_exponentials():
        reason = "A mixture of exponential lives has a log-convex density."
        return _with_consequences({"DLR": Fact(True, reason)}, not_exponential=True)
    if isinstance(life, Residual):
        kept = "ILR", "IFR", "DMRL", "DLR", "DFR", "IMRL"
        facts = _inherited([life._life], kept, "What is left of a life that is {0} is {0}.")
        old = life._life
        shaped = isinstance(old, Normal) or (isinstance(old, Weibull | Gamma) and old.shape != 1)
        return _with_consequences(facts, not_exponential=shaped)
    if isinstance(life, Composed):
        return _of_composition(life)
    facts = _by_closure(life)
    if isinstance(life, SystemLifetime):
        facts |= _by_algebra.of_exponential_system(life)
    if found := as_distortions([life]):
        return facts | _of_polynomial(found[0], *found[1])
    return facts if life._parts() else _by_algebra.of_formula(life)


def _by_closure(life: Lifetime) -> Facts:
    parts: Sequence[Any] = life._parts()
    if isinstance(life, Mixture):
        kept = "DLR", "DFR", "DFRA", "IMRL"
        facts = _inherited(parts, kept, "A mixture of {0} lives is {0}.")
        means = [x._mean() for x in parts if x._is_exponential()]
        unequal = len(means) == len(parts) and max(means) > min(means) * (1 + 1e-14)
        return _with_consequences(facts, not_exponential=unequal)
    rules: dict[str, str] = {}
    if isinstance(life, SystemLifetime | OrderStatistic):
        rules |= dict.fromkeys(["IFRA", "NBU"], "A system of independent {0} components is {0}.")
    if isinstance(life, OrderStatistic):
        rules |= dict.fromkeys(["ILR", "IFR"], "An order statistic of {0} lives is {0}.")
    if _is_series(life):
        if all(part._is_exponential() for part in parts):
            reason = "The first of several exponential lives to end is exponential."
            return dict.fromkeys(CLASSES, Fact(True, reason))
        reason = "The first of several independent {0} lives to end is {0}."
        rules |= dict.fromkeys(_OF_THE_CUMULATIVE_HAZARD, reason)
    return {name: Fact(True, rules[name].format(name)) for name in _shared(parts, rules)}


def _is_series(life: Lifetime) -> bool:
    if isinstance(life, SystemLifetime):
        return life._system.count_minimal_paths() == 1
    return isinstance(life, CompetingRisks) or (isinstance(life, OrderStatistic) and life._i == 1)


def _of_polynomial(base: Lifetime, q: Any) -> Facts:
    """R(t) = q̄(the base's R), where q̄ is a polynomial."""
    if base._is_exponential():
        return _by_algebra.of_distorted_exponential(q, 1 / base._mean())
    if q.degree() == 1:
        return known_classes(base)
    of_exponential = completed(_by_algebra.of_distorted_exponential(q, 1), IMPLICATIONS)
    kept = [x for x in _OF_THE_CUMULATIVE_HAZARD if x in of_exponential and of_exponential[x].holds]
    trends = beta_of(q).trend(), beta_bar_of(q).trend()
    if all(trend is not None and not widest(trend, 1) for trend in trends):
        kept.append("ILR")
    return _inherited([base], kept, "Its components are {0}, and their distortion preserves that.")


def _of_composition(life: Composed) -> Facts:
    if life._clock._is_exponential():  # which only changes the unit of time
        scale = life._clock._mean()
        return {
            name: Fact(fact.holds, fact.reason, tuple(scale * t for t in fact.hints))
            for name, fact in known_classes(life._outer).items()
        }
    reason = "It is a distortion of a life that is {0}, and that distortion preserves {0}."
    return _inherited([life._outer, life._clock], _OF_THE_CUMULATIVE_HAZARD, reason)


def _inherited(parts: Iterable[Lifetime], kept: Iterable[str], reason: str) -> Facts:
    return {name: Fact(True, reason.format(name)) for name in _shared(parts, kept)}


def _shared(parts: Iterable[Lifetime], kept: Iterable[str]) -> list[str]:
    """Those of the `kept` classes to which every part is proved to belong."""
    names = list(kept)
    for part in parts:
        known = known_classes(part) if names else {}
        names = [name for name in names if name in known and known[name].holds]
    return names
