"""The life left to a unit that has survived to some age."""

from functools import cached_property, partial
from typing import Any

import numpy as np

from relteach._errors import UndefinedError
from relteach._numbers import Floats, Value, as_exact_formula
from relteach.lifetimes._inverse import first_reaching
from relteach.lifetimes._lifetime import Lifetime
from relteach.lifetimes._logs import LogChances, log_complement
from relteach.lifetimes._times import HAZARD_LADDER, Landmarks, Times


class Residual(Lifetime):
    """T − age, given that T > age. Its hazard is the old one, read from that age on."""

    def __init__(self, life: Lifetime, age: Value) -> None:
        self._life, self._age = life, age
        if not self._has_symbols() and np.isinf(life.cumulative_hazard(float(age))):
            raise life._no_survivors(float(age), "residual life")

    def __repr__(self) -> str:
        return f"{self._life!r}.residual({self._age!r})"

    def _parts(self) -> list[Lifetime]:
        return [self._life]

    def _parameters(self) -> list[Value]:
        return [self._age, *super()._parameters()]

    def _can_be_negative(self) -> bool:
        return False

    def _residual(self, age: Value) -> Lifetime:
        return self._life._residual(self._age + age)

    def _support(self) -> tuple[float, float]:
        ends, age = np.array(self._life._support()), float(self._age)
        start, end = (_time_left(ends, age) if self._has_jumps() else ends - age).tolist()
        return max(start, 0.0), end

    def _jumps(self, start: float, end: float) -> Floats:
        age = float(self._age)
        return _time_left(self._life._jumps(max(start, 0) + age, end + age), age)

    @cached_property
    def _landmarks(self) -> Landmarks:
        old, age = self._life._landmarks, float(self._age)
        moved = Landmarks(old.origins - age, old.offsets)
        if self._has_jumps():
            return moved
        return Landmarks.joined([moved, Landmarks.of(0.0, HAZARD_LADDER / self._hazard_now())])

    def _hazard_now(self) -> float:
        hazard = self._hazard(Times.at(0.0))[0]
        # Early in a life the hazard may be next to nothing, and no guide to what comes.
        old = self._life._cumulative_hazard(Times.at(float(self._age)))[0] > 1
        return float(hazard) if old and hazard > 0 else np.inf

    # Numbers.

    def _old_times(self, t: Times) -> Times:
        """The same moments on the unit's own clock. A corner must come back exactly as it was."""
        age = float(self._age)
        if self._has_jumps():  # so must a step
            times = np.maximum(t.since(), 0)
            later = first_reaching(partial(_time_left, age=age), np.nextafter(times, np.inf), age)
            return Times.at(np.where(times < np.inf, np.nextafter(later, 0), np.inf))
        origin = t.origin + age
        for corner in np.unique(self._life._landmarks.origins):
            origin = np.where((t.origin == corner - age) & (t.origin != 0), corner, origin)
        before = t.since() < 0
        return Times(np.where(before, age, origin), np.where(before, 0, t.offset))

    def _log_chances(self, t: Times) -> LogChances:
        log_r = -self._life._further_hazard(float(self._age), self._old_times(t))
        return log_r, log_complement(log_r)

    def _hazard(self, t: Times) -> Floats:
        return np.where(t.since() < 0, 0.0, self._life._hazard(self._old_times(t)))

    def _log_density(self, t: Times) -> Floats:
        used = self._life._cumulative_hazard(Times.at(float(self._age)))[0]
        if used > 100:  # the sum below would lose digits
            return super()._log_density(t)
        return np.where(t.since() < 0, -np.inf, self._life._log_density(self._old_times(t)) + used)

    def _further_hazard(self, age: float, t: Times) -> Floats:
        return self._life._further_hazard(float(self._age) + age, self._old_times(t))

    def _mean(self) -> float:
        return float(self._mean_left(Times.at(0.0))[0])

    def _mean_left(self, t: Times) -> Floats:
        return self._life._mean_left(self._old_times(t)) - np.minimum(t.since(), 0)

    def _draw(self, size: int, generator: np.random.Generator) -> Floats:
        age = float(self._age)
        used = self._life._cumulative_hazard(Times.at(age))[0]
        if used > 100:  # the sum below would lose the digits of a short life
            return super()._draw(size, generator)
        return np.maximum(self._life._time_at(used + generator.standard_exponential(size)) - age, 0)

    # Formulas.

    def _old_time_formula(self, t: Any) -> Any:
        return as_exact_formula(self._age) + (0 if t.is_negative else t)

    def _reliability_formula(self, t: Any) -> Any:
        import sympy

        if (survived := self._life._reliability_formula(as_exact_formula(self._age))) == 0:
            raise UndefinedError(f"Nothing survives beyond {self._age}, so no life is left.")
        return sympy.powsimp(self._life._reliability_formula(self._old_time_formula(t)) / survived)

    def _cumulative_hazard_formula(self, t: Any) -> Any:
        used = self._life._cumulative_hazard_formula
        return used(self._old_time_formula(t)) - used(as_exact_formula(self._age))

    def _hazard_formula(self, t: Any) -> Any:
        return 0 * t if t.is_negative else self._life._hazard_formula(self._old_time_formula(t))

    def _time_at_formula(self, cumulative_hazard: Any) -> Any:
        age = as_exact_formula(self._age)
        used = self._life._cumulative_hazard_formula(age)
        return self._life._time_at_formula(used + cumulative_hazard) - age

    def _mean_formula(self) -> Any:
        return self._life._mean_left_formula(as_exact_formula(self._age))

    def _mean_left_formula(self, t: Any) -> Any:
        left = self._life._mean_left_formula(self._old_time_formula(t))
        return left - t if t.is_negative else left


def _time_left(steps: Floats, age: float) -> Floats:
    """steps − age, as in decimals: in floats 1 − 0.7 misses 0.3, and nothing would fail at 0.3."""
    with np.errstate(all="ignore"):
        left = steps - age
        scale = 10.0 ** np.clip(11 - np.floor(np.log10(steps)), 0, 22)
        rounded = np.round(left * scale) / scale
        return np.where(np.abs(rounded - left) <= 2 * np.spacing(steps), rounded, left)
