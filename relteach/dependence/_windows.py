"""Where a time falls among the failures, in numbers that last far into the tail, or in formulas."""

from collections.abc import Sequence
from itertools import pairwise
from typing import Any

import numpy as np

from relteach._errors import InputError, UndefinedError
from relteach._numbers import Value, as_exact_formula, as_floats, is_symbolic, unwrapped
from relteach.lifetimes import Lifetime


class Windows:
    """The first few failures, seen from a time t. Numbers are kept as H = −ln P(T(i:n) > t)."""

    def __init__(self, failures: Sequence[Lifetime], t: Value, what: str) -> None:
        self._t = t
        self.symbolic = is_symbolic(t) or any(life._has_symbols() for life in failures)
        if t.is_negative if is_symbolic(t) else (as_floats(t, what) < 0).any():
            raise InputError(f"{what} is {np.min(t)}, but a system starts at 0.")
        self._failures = failures
        self._used: list[Any] = [] if self.symbolic else [x.cumulative_hazard(t) for x in failures]

    def exactly_so_many_failed(self) -> list[Value]:
        """P(N(t) = j) = P(T(j+1:n) > t) − P(T(j:n) > t), for j from 0 to n."""
        final = self._failures[-1]
        last = 1 - _at(final, self._t) if self.symbolic else final.unreliability(self._t)
        return [*self._between_failures(0.0), last]

    def given_that_it_works(self, tail: Sequence[Value]) -> list[Value]:
        """P(N(t) = j)/R(t) for j from 0 on, where the system outlives j failures with `tail`[j]."""
        chances = self._between_failures(self._unit())
        surviving = self._surviving(tail, chances)
        return [chance / surviving for chance in chances]

    def failing_before(self, end: "Windows", tail: Sequence[Value]) -> list[Value]:
        """P(t < T(j:n) ≤ end)/R(t) for j from 1 on."""
        unit = self._unit()
        surviving = self._surviving(tail, self._between_failures(unit))
        if self.symbolic:
            return [(x.reliability(self._t) - _at(x, end._t)) / surviving for x in self._failures]
        pairs = zip(self._used, end._used, strict=True)
        return [_difference(now, later, unit) / surviving for now, later in pairs]

    def _unit(self) -> Any:
        """The H of the last failure. Chances measured against it do not underflow."""
        over = _at(self._failures[-1], self._t) == 0 if self.symbolic else np.isinf(self._used[-1])
        if np.any(over):
            raise UndefinedError(
                f"The chance that the system still works at t = {np.max(self._t)} is 0, or too "
                "small to be worked out, so nothing can be given that it does. Try an earlier time."
            )
        return 0 if self.symbolic else self._used[-1]

    def _between_failures(self, unit: Any) -> list[Value]:
        if self.symbolic:
            surviving = [0, *(_at(life, self._t) for life in self._failures)]
            return [later - earlier for earlier, later in pairwise(surviving)]
        return [_difference(b, a, unit) for a, b in pairwise([np.inf, *self._used])]

    def _surviving(self, tail: Sequence[Value], chances: Sequence[Value]) -> Value:
        return sum(self.in_kind(x) * chance for x, chance in zip(tail, chances, strict=False))

    def in_kind(self, number: Value) -> Value:
        return as_exact_formula(number) if self.symbolic else float(number)


def _at(life: Lifetime, t: Any) -> Any:
    ended = is_symbolic(t) and t.is_infinite
    return as_exact_formula(0) if ended else life.reliability(t)


def _difference(less: Any, more: Any, unit: Any) -> Value:
    """exp(−less) − exp(−more), times exp(unit), with no digits lost to the subtraction."""
    with np.errstate(all="ignore"):
        gap = np.exp(unit - less) * -np.expm1(np.minimum(less - more, 0))
    return unwrapped(np.where(np.isinf(less), 0.0, gap + 0.0))
