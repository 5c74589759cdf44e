"""Lifetimes: the law of the time until something fails."""

from relteach.lifetimes._families import Exponential, Weibull
from relteach.lifetimes._lifetime import Lifetime

__all__ = ["Exponential", "Lifetime", "Weibull"]
