"""Logarithms of probabilities, each with its first and second derivatives."""

from typing import Any, NamedTuple

import numpy as np

from relteach._numbers import Floats


class Terms(NamedTuple):
    """For n rows and k parameters, arrays of shape (n,), (k, n) and (k, k, n)."""

    value: Floats
    gradient: Floats
    hessian: Floats

    @classmethod
    def blank(cls, value: Floats, parameters: int) -> "Terms":
        shape = parameters, len(value)
        return cls(value, np.zeros(shape), np.zeros((parameters, *shape)))

    @classmethod
    def of_two(cls, value: Floats, *, m: Any, s: Any, mm: Any, ms: Any, ss: Any) -> "Terms":
        """From the derivatives by the position m and the shape s."""
        gradient, hessian = np.empty((2, len(value))), np.empty((2, 2, len(value)))
        gradient[0], gradient[1] = m, s
        hessian[0, 0], hessian[0, 1], hessian[1, 0], hessian[1, 1] = mm, ms, ms, ss
        return cls(value, gradient, hessian)

    def put(self, rows: Any, other: "Terms") -> None:
        for own, new in zip(self, other, strict=True):
            own[..., rows] = new


def log_difference(larger: Terms, smaller: Terms) -> Terms:
    """ln(A − B), from ln A and ln B."""
    gap = smaller.value - larger.value
    rest = -np.expm1(gap)  # 1 − B/A
    odds = np.exp(gap) / rest  # B/(A − B)
    apart = larger.gradient - smaller.gradient
    pull = odds * apart
    hessian = larger.hessian - smaller.hessian
    hessian *= odds
    hessian += larger.hessian
    hessian -= pull[:, np.newaxis] * (apart / rest)
    return Terms(larger.value + np.log(rest), larger.gradient + pull, hessian)
