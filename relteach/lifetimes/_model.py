"""What a model of a life must supply, and how all else follows from that.

Each quantity has a method for numbers and one for formulas. A model that knows a closed form, or a
steadier way to compute something, overrides the general method here.
"""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Sequence
from contextlib import suppress
from functools import cached_property
from typing import Any

import numpy as np

from relteach._errors import InputError, NotConvergedError, UndefinedError
from relteach._numbers import Floats, Value, is_symbolic
from relteach.lifetimes import _areas, _closed_forms
from relteach.lifetimes._inverse import first_reaching, reaching_smoothly
from relteach.lifetimes._inverse_formula import inverse, time_reaching
from relteach.lifetimes._logs import NEARLY_UNDERFLOWED, LogChances
from relteach.lifetimes._times import HAZARD_LADDER, Landmarks, Times


class Model(ABC):
    # A model supplies these three.

    @abstractmethod
    def _log_chances(self, t: Times) -> LogChances:
        """ln R(t) and ln F(t)."""

    @abstractmethod
    def _hazard(self, t: Times) -> Floats:
        """h(t), or NaN where nothing is left to fail."""

    @abstractmethod
    def _reliability_formula(self, t: Any) -> Any:
        """R(t) as a SymPy expression."""

    # What the model is made of.

    def _parts(self) -> Sequence[Model]:
        """The distinct lives from which this one is built."""
        return ()

    def _parameters(self) -> list[Value]:
        return [value for part in self._parts() for value in part._parameters()]

    def _has_symbols(self) -> bool:
        return any(is_symbolic(x) and not x.is_number for x in self._parameters())

    def _has_quick_formulas(self) -> bool:
        """Whether it is worth looking for an exact mean that nobody asked for with symbols."""
        return bool(self._parts()) and all(part._is_exponential() for part in self._parts())

    def _is_exponential(self) -> bool:
        return False

    def _mixes_exponentials(self) -> bool:
        """Whether it is known to be exponential with a rate that is random, and not constant."""
        return False

    def _has_jumps(self) -> bool:
        return any(part._has_jumps() for part in self._parts())

    def _is_discrete(self) -> bool:
        return bool(self._parts()) and all(part._is_discrete() for part in self._parts())

    def _can_be_negative(self) -> bool:
        return any(part._can_be_negative() for part in self._parts())

    def _jumps(self, start: float, end: float) -> Floats:
        """The times in this range at which R may step down."""
        return np.unique(np.concatenate([[], *(x._jumps(start, end) for x in self._parts())]))

    def _support(self) -> tuple[float, float]:
        """The first and last times at which it can fail."""
        return 0.0, np.inf

    def _hazard_begins(self) -> float:
        """Before this time R falls only in jumps, if at all."""
        return np.inf if self._is_discrete() else self._support()[0]

    @cached_property
    def _landmarks(self) -> Landmarks:
        if self._parts():
            return Landmarks.joined(part._landmarks for part in self._parts())
        return self._own_landmarks()

    def _own_landmarks(self) -> Landmarks:
        start, end = self._support()
        origin = start if np.isfinite(start) else 0.0
        offsets = first_reaching(
            lambda x: self._cumulative_hazard(Times.at(x, origin)),
            HAZARD_LADDER,
            start - origin,
            end - origin,
        )
        return Landmarks.joined([Landmarks.of(origin, offsets), Landmarks.corners([end])])

    # Numbers.

    def _both_chances(self, t: Times) -> tuple[Floats, Floats]:
        """R(t) and F(t)."""
        log_r, log_f = self._log_chances(t)
        return np.exp(log_r), np.exp(log_f)

    def _cumulative_hazard(self, t: Times) -> Floats:
        return -self._log_chances(t)[0]

    def _density(self, t: Times) -> Floats:
        surviving = np.exp(-self._cumulative_hazard(t))
        values, late = self._hazard(t) * surviving, surviving < NEARLY_UNDERFLOWED
        if late.any():
            values[late] = np.exp(self._log_density(t[late]))
        return values

    def _log_density(self, t: Times) -> Floats:
        used = self._cumulative_hazard(t)
        logs = np.log(self._hazard(t)) - used
        return np.where((used > HAZARD_LADDER[-1]) & ~(logs < np.inf), -np.inf, logs)

    def _log_reaching(self, t: Times) -> Floats:
        """ln P(T ≥ t)."""
        return self._log_chances(Times.at(np.nextafter(t.since(), -np.inf)))[0]

    def _mass(self, t: Times) -> Floats:
        """P(T = t | T ≥ t)."""
        return np.nan_to_num(-np.expm1(self._log_chances(t)[0] - self._log_reaching(t)))

    def _further_hazard(self, age: float, t: Times) -> Floats:
        """H(t) − H(age), for times from that age on."""
        return _areas.further_hazard(self, age, t)

    def _time_at(self, cumulative_hazard: Floats) -> Floats:
        """The inverse of H."""
        start, end = self._support()
        times = np.where(cumulative_hazard == 0, start, end)
        inner = (cumulative_hazard > 0) & np.isfinite(cumulative_hazard)
        # Rounding must not carry a level that a step just reaches on to the next step.
        levels = cumulative_hazard[inner] * (1 - 1e-12 * self._has_jumps())
        search = first_reaching if self._has_jumps() else reaching_smoothly
        times[inner] = search(lambda t: self._cumulative_hazard(Times.at(t)), levels, start, end)
        return times

    def _mean(self) -> float:
        return _areas.mean(self)

    def _variance(self) -> float:
        return _areas.variance(self)

    def _mean_left(self, t: Times) -> Floats:
        return _areas.mean_left(self, t)

    def _draw(self, size: int, generator: np.random.Generator) -> Floats:
        # H(T) is a standard exponential, whatever the law of T.
        return self._time_at(generator.standard_exponential(size))

    def _no_survivors(self, t: float, what: str) -> InputError:
        if t >= self._support()[1]:
            return UndefinedError(
                f"Nothing survives beyond t = {t!r}, so there is no {what} there."
            )
        return NotConvergedError(
            f"At t = {t!r} the {what} of {self!r} is beyond the reach of floats. "
            "Try an earlier time."
        )

    # Formulas.

    def _cumulative_hazard_formula(self, t: Any) -> Any:
        return _closed_forms.minus_log(self._reliability_formula(t))

    def _density_formula(self, t: Any) -> Any:
        import sympy

        # Once a bounded life is over it has no hazard, and its density is 0.
        hazard, surviving = self._hazard_formula(t), self._reliability_formula(t)
        if hazard is sympy.nan:
            return surviving if surviving == 0 else hazard
        return hazard.xreplace({sympy.nan: 0}) * surviving

    def _hazard_formula(self, t: Any) -> Any:
        return _closed_forms.derivative(self._cumulative_hazard_formula, t)

    def _time_at_formula(self, cumulative_hazard: Any) -> Any:
        import sympy

        one_branch = not self._reliability_formula(sympy.Dummy(positive=True)).has(sympy.Piecewise)
        if cumulative_hazard == sympy.oo and one_branch:
            return sympy.oo
        time = self._solved_for_time(cumulative_hazard)
        if self._has_jumps():  # a formula with no branches can step only at 0
            at_once = self._cumulative_hazard_formula(sympy.S.Zero)
            return sympy.Piecewise((0, cumulative_hazard <= at_once), (time, True))
        return time

    def _solved_for_time(self, cumulative_hazard: Any) -> Any:
        import sympy

        what = f"a quantile of {self!r}"
        with suppress(UndefinedError):
            return time_reaching(self._cumulative_hazard_formula, cumulative_hazard, what)
        # The last of several equal lives has an F that is one power, however R is written.
        failed = 1 - sympy.exp(-cumulative_hazard)
        return inverse(lambda x: 1 - self._reliability_formula(x), failed, what)

    def _mean_formula(self) -> Any:
        self._check_positive()
        return _closed_forms.area_beyond(self._reliability_formula, 0, f"the mean of {self!r}")

    def _variance_formula(self) -> Any:
        self._check_positive()
        what = f"the variance of {self!r}"
        mean_square = _closed_forms.area_beyond(
            lambda x: 2 * x * self._reliability_formula(x), 0, what
        )
        return mean_square - self._mean_formula() ** 2

    def _mean_left_formula(self, t: Any) -> Any:
        if t.is_negative:
            self._check_positive()
            return self._mean_formula() - t
        if self._reliability_formula(t) == 0:
            raise UndefinedError(f"Nothing survives beyond t = {t}, so no life is left to average.")
        what = f"the mean residual life of {self!r}"
        return _closed_forms.area_over_height(self._reliability_formula, t, what)

    def _check_positive(self) -> None:
        if self._can_be_negative():
            raise UndefinedError(
                f"{self!r} allows times before 0, for which no formula was found. Use numbers."
            )
