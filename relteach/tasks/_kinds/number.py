"""A number, judged by its relative error."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from decimal import Decimal
from numbers import Real
from typing import Any

import numpy as np

from relteach._numbers import is_symbolic
from relteach.tasks._kinds.kind import Json, Kind, is_close, not_a


@dataclass(frozen=True, kw_only=True)
class Number(Kind):
    """A number within a relative `tolerance`.

    For a `probability` above 1/2, one minus the answer must be within it too: 0.999 is not a
    good answer where 0.9999 is right. `advice` is a function of a wrong answer and the right one,
    which gives a hint or None where no named mistake fits.
    """

    tolerance: float = 1e-3
    probability: bool = False
    advice: Callable[[float, float], str | None] | None = None

    def _encode(self, answer: Any, probes: Any) -> Json:
        value = answer.item() if isinstance(answer, np.ndarray) and answer.size == 1 else answer
        is_constant = is_symbolic(value) and value.is_number and value.is_extended_real
        if isinstance(value, bool) or not (isinstance(value, Real | Decimal) or is_constant):
            raise not_a("a number", answer)
        number = float(value)
        if math.isnan(number):
            raise not_a("a number", answer)
        return number if math.isfinite(number) else str(number)  # JSON has no infinity

    def _credit(self, handed: Json, expected: Json, slack: float = 1) -> float:
        if isinstance(expected, str):
            return float(handed == expected)
        scale = min(abs(expected), abs(1 - expected)) if self.probability else expected
        return float(is_close(handed, expected, self.tolerance * slack, scale=scale))

    def _remark(self, handed: Json, expected: Json) -> str:
        if self.probability and type(handed) is float and not 0 <= handed <= 1:
            return "A probability lies between 0 and 1; write 90 % as 0.9."
        # However tight the tolerance, three right digits deserve this advice.
        if self._credit(handed, expected, slack=max(5, 5e-3 / self.tolerance)):
            return "It is close: keep more digits, in the steps on the way too."
        if self.probability and is_close(handed, expected, self.tolerance) and expected > 0.5:
            return (
                "Near 1 it is the last digits that matter: 1 minus your answer must be right too."
            )
        if self.advice and type(handed) is float and type(expected) is float:
            return self.advice(handed, expected) or ""
        return ""

    def _digits(self) -> int:
        """Rounded to so many significant digits, a right answer stays right."""
        return math.ceil(1 - math.log10(self.tolerance) - 1e-9)

    def _form(self) -> str:
        form = f"a number, unrounded or to at least {self._digits()} significant digits"
        return form + " (near 1, that many after the leading nines)" * self.probability
