"""Scales without ends. Bounds made on one, and mapped back, never leave a quantity's range."""

from collections.abc import Callable
from math import pi, sqrt
from typing import Any, NamedTuple

import numpy as np


class Link(NamedTuple):
    back: Callable[[Any], Any]
    """An increasing function, from the scale without ends to the quantity."""
    slope: Callable[[Any], Any]
    """Its derivative."""
    complement: Callable[[Any], Any] | None = None
    """For a probability, 1 − back, with all its digits."""
    forth: Callable[[Any], Any] | None = None
    """For a probability, the inverse of back."""


def linear(origin: float = 0.0, unit: float = 1.0) -> Link:
    return Link(lambda v: origin + unit * v, lambda v: unit + np.zeros_like(v))


def exponential(log_unit: float = 0.0, origin: float = 0.0) -> Link:
    return Link(lambda v: origin + np.exp(v + log_unit), lambda v: np.exp(v + log_unit))


def _phi(z: Any) -> Any:
    from scipy.special import ndtr

    return ndtr(z)


def _phi_inverse(p: Any) -> Any:
    from scipy.special import ndtri

    return ndtri(p)


CLOGLOG = Link(
    back=lambda v: -np.expm1(-np.exp(v)),
    slope=lambda v: np.exp(v - np.exp(v)),
    complement=lambda v: np.exp(-np.exp(v)),
    forth=lambda p: np.log(-np.log1p(-p)),
)
"""v = ln H, and F = 1 − exp(−H)."""

PROBIT = Link(_phi, lambda v: np.exp(-v * v / 2) / sqrt(2 * pi), lambda v: _phi(-v), _phi_inverse)
LOGIT = Link(lambda v: 1 / (1 + np.exp(-v)), lambda v: 1 / (2 + 2 * np.cosh(v)))
