"""The law of a number of failed components."""

from __future__ import annotations

from typing import Any

import numpy as np

from relteach._by_name import ByName
from relteach._errors import InputError, TooLargeError
from relteach._numbers import Value, as_count, as_probabilities, is_symbolic

_LARGEST_TOTAL, _LARGEST_EXACT_TOTAL = 100_000, 1_000


class Count(ByName[int]):
    """A mapping from each number of failures to its probability."""

    _ROLE = "failures"

    def __init__(self, chances: dict[int, Value]) -> None:
        super().__init__("probability", chances)

    def mean(self) -> Value:
        """Σ k P(k).

        >>> import relteach as rt
        >>> rt.dependence.failed_at_failure(rt.bridge()).mean()
        Fraction(3, 1)
        """
        return sum(k * chance for k, chance in self.items())

    def variance(self) -> Value:
        """Σ (k − mean)² P(k).

        >>> import relteach as rt
        >>> rt.dependence.failed_at_failure(rt.bridge()).variance()
        Fraction(2, 5)
        """
        mean = self.mean()
        return sum((k - mean) ** 2 * chance for k, chance in self.items())

    def at_most(self, failures: int) -> Value:
        """The probability of so many failures or fewer.

        >>> import relteach as rt
        >>> rt.dependence.failed_at_failure(rt.bridge()).at_most(3)
        Fraction(4, 5)
        """
        failures = as_count(failures, "failures")
        return sum(chance * int(k <= failures) for k, chance in self.items())

    def total(self, systems: int) -> Count:
        """The law of the sum over so many systems, which are independent of one another.

        >>> import relteach as rt
        >>> rt.dependence.failed_at_failure(rt.bridge()).total(2)[4]
        Fraction(1, 25)
        """
        if as_count(systems, "systems") < 1:
            raise InputError("systems is 0. Count at least one system.")
        if any(np.ndim(chance) for chance in self.values()):
            raise InputError("This law is for an array of times. Ask for one time at once.")
        one = np.array(list(self.values()))
        limit = _LARGEST_TOTAL if one.dtype == float else _LARGEST_EXACT_TOTAL
        if systems * (len(one) - 1) > limit:
            raise TooLargeError(
                f"The total over {systems:,} systems has more than {limit:,} values, which is the "
                "limit. So long a sum is close to normal, with `systems` times this mean and "
                "variance."
            )
        total: Any = one
        for digit in f"{systems:b}"[1:]:  # by doubling
            total = np.convolve(total, total)
            total = np.convolve(total, one) if digit == "1" else total
        return Count(dict(enumerate(total.tolist(), systems * min(self))))

    def spares(self, confidence: float, *, systems: int = 1) -> int:
        """The smallest stock that covers the failures of so many systems with this probability.

        >>> import relteach as rt
        >>> rt.dependence.failed_at_failure(rt.bridge()).spares(0.95, systems=10)
        33
        """
        if (wanted := as_probabilities(confidence, "confidence")).ndim:
            raise InputError("confidence is an array. Give one probability.")
        if any(np.ndim(x) or (is_symbolic(x) and not x.is_number) for x in self.values()):
            raise InputError("A stock needs a law in numbers, for one time. Give t as one number.")
        total = Count({k: float(chance) for k, chance in self.items()}).total(systems)
        if wanted == 1:
            return int(systems * max(k for k, chance in self.items() if chance > 0))
        # Summed from the top, a small risk keeps its digits. A tie with the target meets it.
        at_least = np.cumsum(list(total.values())[::-1])[::-1]
        short = np.append(at_least[1:], 0) > (1 - wanted) * (1 + 1e-12) + 1e-16
        return min(total) + int(short.sum()) if wanted > 0 else 0
