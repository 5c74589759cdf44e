"""The mean cycle of a line, in Fractions or symbols."""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from math import prod
from typing import Any

from relteach._errors import UndefinedError
from relteach._numbers import Value, are_exact, as_exact_formula, is_symbolic
from relteach.availability._mode import FailureMode
from relteach.availability._ties import Order, exact_shares
from relteach.lifetimes import _closed_forms

_MOST_EXACT_MODES = 25


def has_symbols(modes: Sequence[FailureMode]) -> bool:
    return any(is_symbolic(x) and not x.is_number for mode in modes for x in mode._parameters())


def has_formulas(modes: Sequence[FailureMode]) -> bool:
    """Symbols ask for formulas. So do Fractions, for a small line of exponential uptimes."""
    if has_symbols(modes):
        return True
    if len(modes) > _MOST_EXACT_MODES:
        return False
    return are_exact([x for mode in modes for x in mode._parameters()]) and all(
        mode.uptime is None or not mode.competing or mode.uptime._is_exponential() for mode in modes
    )


@dataclass(frozen=True)
class ExactCycle:
    """The same integrals as `Cycle`, as SymPy expressions."""

    modes: Sequence[FailureMode]
    order: Order

    @cached_property
    def at_start(self) -> list[Any]:
        return exact_shares([1 - p for p in self._starting], self.order)

    @cached_property
    def after_start(self) -> list[Any]:
        """∫ hᵢ(t) R_sys(t) dt."""
        return [0 if rate is None else self._area(rate) for rate in self._hazards]

    @cached_property
    def mtbf(self) -> Any:
        """∫ R_sys(t) dt."""
        import sympy

        if prod(self._starting) != 0 and all(rate is None for rate in self._hazards):
            return sympy.oo
        return self._area(sympy.S.One)

    @cached_property
    def repairs(self) -> list[Any]:
        return [_mean(mode.downtime, mode.mttr()) for mode in self.modes]

    @cached_property
    def _starting(self) -> list[Any]:
        return [as_exact_formula(mode.start_probability) for mode in self.modes]

    @cached_property
    def _t(self) -> Any:
        import sympy

        return sympy.Dummy("t", positive=True)

    @cached_property
    def _hazards(self) -> list[Any]:
        return [self._hazard_of(mode) for mode in self.modes]

    def _hazard_of(self, mode: FailureMode) -> Any:
        if mode.uptime is None:
            return None
        if not mode.competing:
            return 1 / _mean(mode.uptime, mode._running.mean())
        if mode.uptime._has_jumps() or mode.uptime._can_be_negative():
            raise UndefinedError(
                f"With the uptime {mode.uptime!r} of {mode.name!r}, the line has no formulas. "
                "Give every parameter as a number."
            )
        return mode.uptime._hazard_formula(self._t)

    def _area(self, weight: Any) -> Any:
        """∫ weight(t) R_sys(t) dt."""
        hazards, started = [x for x in self._hazards if x is not None], prod(self._starting)
        if started == 0:
            return started
        if not any(x.has(self._t) for x in hazards):
            return started * weight / sum(hazards)
        curve = weight * prod(mode._running._reliability_formula(self._t) for mode in self.modes)
        what = "the mean cycle of this line"
        return started * _closed_forms.area_beyond(lambda t: curve.subs(self._t, t), 0, what)


def in_kind(value: Any, modes: Sequence[FailureMode]) -> Value:
    """A formula if symbols went in. Otherwise a Fraction where there is one, or a float."""
    formula = as_exact_formula(value)
    if has_symbols(modes):
        return formula
    return Fraction(formula.p, formula.q) if formula.is_Rational else float(formula)


def _mean(life: Any, known: Value) -> Any:
    """A family's mean as a formula, since whole-number parameters would give a float."""
    plain = life._has_quick_formulas() and not life._can_be_negative()
    return life._mean_formula() if plain else as_exact_formula(known)
