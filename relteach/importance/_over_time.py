"""Importance over a lifetime: which component is likely to be the one that ends the system?"""

from contextlib import suppress
from fractions import Fraction
from functools import partial
from typing import Any

import numpy as np

from relteach._errors import InputError, NotConvergedError, TooLargeError, UndefinedError
from relteach._numbers import (
    Floats,
    Value,
    are_exact,
    as_exact_formula,
    as_floats,
    is_symbolic,
    unwrapped,
)
from relteach.importance._result import Importance
from relteach.importance._weibull_shares import weibull_shares
from relteach.lifetimes import Exponential, Lifetime, _closed_forms
from relteach.lifetimes._family import Family
from relteach.lifetimes._integration_rules import some_values
from relteach.lifetimes._quadrature import log_area_up_to
from relteach.lifetimes._times import Times
from relteach.systems import System
from relteach.systems._lifetime import Lives, SystemLifetime

_LOG_SMALLEST = np.log(1e-290)
_LOG_RARE = np.log(1e-20)


def birnbaum_over_time(system: System, lives: Lives, t: Value) -> Importance:
    """Iᵢ(t) = ∂h/∂pᵢ at the reliabilities Rᵢ(t): the chance that the component is critical at t.

    `lives` is one life for all, or a mapping by name. `t` may be an array or a symbol.

    >>> import relteach as rt
    >>> round(birnbaum_over_time(rt.series("A", "B"), rt.Exponential(rate=1), 1)["A"], 4)
    0.3679
    """
    life = system_life(system, lives)
    if is_symbolic(t) or life._has_symbols():
        return _named("Birnbaum", system, life._birnbaum_formulas(_one_formula(t, "The time t")))
    times = as_floats(t, "The time t")
    with np.errstate(all="ignore"):
        rows = life._birnbaum(Times.at(times.ravel()))
    return _named("Birnbaum", system, [unwrapped(row.reshape(times.shape)) for row in rows])


def barlow_proschan(system: System, lives: Lives, horizon: Value = None) -> Importance:
    """Given that the system fails by the horizon, the chance that this component's failure ends it.

    That is ∫ Iᵢ(t) fᵢ(t) dt up to the horizon, over the system's F there. With no horizon it
    covers the whole life. The horizon may be an array or a symbol.

    >>> import relteach as rt
    >>> pumps = rt.series(rt.parallel("A", "B"), "C")
    >>> lives = {x: rt.Exponential(rate=Fraction(rate)) for x, rate in zip("ABC", [1, 2, 1])}
    >>> print(*barlow_proschan(pumps, lives).values())
    1/4 1/6 7/12
    >>> round(barlow_proschan(pumps, lives, horizon=1)["A"], 6)
    0.224331
    """
    life = continuous_life(system, lives)
    return _named("Barlow–Proschan", system, _shares(life, np.inf if horizon is None else horizon))


def criticality_index(system: System, lives: Lives) -> Importance:
    """Clemente's index: the chance that the system fails at the moment when this component does.

    Exactly one component does so, so the indices add up to 1. It is Barlow–Proschan importance
    with no horizon.

    >>> import relteach as rt, sympy
    >>> a, b = sympy.symbols("a b", positive=True)
    >>> lives = {"A": rt.Exponential(rate=a), "B": rt.Exponential(rate=b)}
    >>> criticality_index(rt.series("A", "B"), lives)["A"]
    a/(a + b)
    """
    return Importance("criticality index", barlow_proschan(system, lives))


def system_life(system: System, lives: Lives) -> SystemLifetime:
    if not isinstance(system, System):
        raise InputError(f"The first argument must be a system, not {system!r}.")
    return SystemLifetime(system, lives)


def continuous_life(system: System, lives: Lives) -> SystemLifetime:
    """The life of a system that exactly one failure brings down."""
    life = system_life(system, lives)
    if not system._relevant:  # the same as not semi-coherent, and the diagram is needed anyway
        raise UndefinedError("This system never works or never fails, so no component ends it.")
    for name, each in zip(system.components, life._lives, strict=True):
        if each._has_jumps():
            raise UndefinedError(
                f"The life of {name!r} is not continuous, so two components may fail at the same "
                "moment, and neither is the one that ends the system. Use continuous lives."
            )
    return life


def _shares(life: SystemLifetime, horizon: Value) -> list[Value]:
    if is_symbolic(horizon) or life._has_symbols():
        return _shares_as_formulas(life, _one_formula(horizon, "horizon"))
    horizons = as_floats(horizon, "horizon")
    if (horizons <= 0).any():
        raise InputError(f"horizon is {horizons.min():g}, but it must be a time after 0.")
    endless = not horizons.ndim and np.isinf(horizons)
    if endless and are_exact(life._parameters()) and life._has_quick_formulas():
        with suppress(TooLargeError):
            formulas = _shares_as_formulas(life, as_exact_formula(horizon))
            return [Fraction(x.p, x.q) for x in formulas]
    with np.errstate(all="ignore"):
        if endless and (shares := weibull_shares(life)) is not None:
            return list(shares.tolist())
        rows = _shares_as_floats(life, Times.at(horizons.ravel()))
    return [unwrapped(row.reshape(horizons.shape)) for row in rows]


def _shares_as_floats(life: SystemLifetime, horizons: Times) -> Floats:
    log_failed = life._log_chances(horizons)[1]
    if (log_failed == -np.inf).any():
        raise UndefinedError(
            f"The system cannot fail by t = {horizons.since()[log_failed == -np.inf].max():g}, so "
            "there are no failures to share out. Choose a later horizon."
        )
    rarest = log_failed.min(initial=0)
    areas = log_area_up_to(
        lambda t: life._log_causes(t, quick=rarest > _LOG_RARE),
        life._support()[0],
        horizons,
        life._landmarks,
        negligible=_LOG_SMALLEST + (rarest if rarest <= _LOG_RARE else 0),
    )
    # The areas must add up to the system's F, which was found without any integral.
    total = np.logaddexp.reduce(areas)
    if not (np.abs(total - log_failed) <= 5e-10).all():
        missing = np.abs(np.expm1(total - log_failed)).max()
        raise NotConvergedError(
            f"The integrals miss the system's chance of failure by a share of {missing:.2g}. One "
            "of the densities has a spike that is too narrow for floats to follow."
        )
    return np.asarray(np.exp(areas - total))


def _shares_as_formulas(life: SystemLifetime, horizon: Any) -> list[Any]:
    import sympy

    if horizon.is_nonpositive:
        raise InputError(f"horizon is {horizon}, but it must be a time after 0.")
    life, horizon = _on_a_common_clock(life, horizon)
    life._check_positive()
    x, what = sympy.Dummy(positive=True), f"the importance of a component in {life._system!r}"
    causes = life._cause_formulas(x)
    area_of = {
        cause: _closed_forms.area_up_to(partial(cause.subs, x), horizon, what)
        for cause in dict.fromkeys(causes)  # like components in like places share one integral
    }
    areas = [area_of[cause] for cause in causes]
    if horizon != sympy.oo:
        failed = sympy.powsimp(1 - life._reliability_formula(horizon), combine="exp")
    else:
        failed = sympy.S.One if all(x._is_exponential() for x in life._lives) else _sum(areas)
    if failed == 0:
        raise UndefinedError(f"The system cannot fail by t = {horizon}. Choose a later horizon.")
    return [area / failed for area in areas]


def _sum(areas: list[Any]) -> Any:
    import sympy

    total = sympy.Add(*areas)
    # It is 1 unless a component may last for ever, and one point tells which.
    near_one = abs(total.subs(some_values(total)).evalf(40) - 1) < 1e-25
    return sympy.S.One if near_one else total


def _on_a_common_clock(life: SystemLifetime, horizon: Any) -> tuple[SystemLifetime, Any]:
    """If all the hazards are multiples of one, every life is exponential in the time H₁(t)."""
    import sympy

    if all(each._is_exponential() for each in life._lives):
        return life, horizon
    first, x = life._lives[0], sympy.Dummy(positive=True)
    if len(life._parts()) == 1 and (horizon != sympy.oo or _always_ends(first)):
        rates = [sympy.S.One] * len(life._lives)
    else:
        starts = {each._location if isinstance(each, Family) else None for each in life._lives}
        if None in starts or len(starts) > 1:
            return life, horizon
        later = x + as_exact_formula(starts.pop())
        ratios = [each._cumulative_hazard_formula(later) for each in life._lives]
        ratios, originals = sympy.posify([ratio / ratios[0] for ratio in ratios])
        rates = [sympy.powsimp(sympy.expand_power_base(r)).subs(originals) for r in ratios]
    if any(rate.has(x) for rate in rates):
        return life, horizon
    lives = [Exponential(rate=rate) for rate in rates]
    by_name = dict(zip(life._system.components, lives, strict=True))
    used = horizon if horizon == sympy.oo else first._cumulative_hazard_formula(horizon)
    return SystemLifetime(life._system, by_name), used


def _always_ends(life: Lifetime) -> bool:
    import sympy

    if isinstance(life, Family):
        return True
    x = sympy.Dummy(positive=True)
    with suppress(NotImplementedError, ValueError):
        return bool(sympy.posify(life._reliability_formula(x))[0].limit(x, sympy.oo) == 0)
    return False


def _one_formula(value: Value, what: str) -> Any:
    if not is_symbolic(value) and as_floats(value, what).ndim:
        raise InputError(f"{what} is an array, which cannot be mixed with symbols.")
    return as_exact_formula(value)


def _named(measure: str, system: System, values: list[Value]) -> Importance:
    return Importance(measure, dict(zip(system.components, values, strict=True)))
