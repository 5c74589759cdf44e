"""The law of a residual r = y − m, where y is a log time (for the normal, a time).

Every family has a position m, which stresses move, and a shape, whose logarithm is s.
"""

from abc import ABC, abstractmethod
from math import exp, lgamma, log, pi
from typing import Any, ClassVar

import numpy as np

from relteach._numbers import Floats
from relteach.lifedata._fitting import links
from relteach.lifedata._fitting.terms import Terms

_LOG_ROOT_TWO_PI = log(2 * pi) / 2


class Law(ABC):
    score_link: ClassVar[links.Link] = links.CLOGLOG
    """From `score` to F."""

    def __init__(self, s: float) -> None:
        self.s = s

    @property
    def spread(self) -> float:
        """The distance over which the density changes markedly."""
        return exp(self.s)

    @staticmethod
    def s_for(spread: float) -> float:
        """Roughly the s at which residuals have this standard deviation."""
        return log(spread)

    @abstractmethod
    def centre(self, r: Floats, weight: Floats) -> float:
        """A position from which none of these residuals is wildly improbable."""

    @abstractmethod
    def density(self, r: Floats) -> Terms:
        """ln f(r)."""

    @abstractmethod
    def survival(self, r: Floats) -> Terms:
        """ln R(r)."""

    @abstractmethod
    def failure(self, r: Floats) -> Terms:
        """ln F(r)."""

    @abstractmethod
    def score(self, r: Any) -> Any:
        """F(r) on a scale without ends, where its estimate is nearer to normal."""

    @abstractmethod
    def residual_at(self, score: Any) -> Any:
        """The inverse of `score`."""

    @abstractmethod
    def log_mean(self) -> float:
        """ln E exp(r)."""


class _LocationScale(Law):
    """r = σ z, where z has one standard law and s = ln σ."""

    def score(self, r: Any) -> Any:
        return r / self.spread

    def residual_at(self, score: Any) -> Any:
        return score * self.spread

    def _chained(self, z: Floats, value: Floats, slope: Any, bend: Any, density: int = 0) -> Terms:
        """From derivatives by z to those by m and s. A density has a further factor 1/σ."""
        steepness = exp(-self.s)
        mixed = z * bend + slope
        return Terms.of_two(
            value - density * self.s,
            m=-steepness * slope,
            s=-density - z * slope,
            mm=steepness * steepness * bend,
            ms=steepness * mixed,
            ss=z * mixed,
        )


class ExtremeValue(_LocationScale):
    """The logarithm of a Weibull life of shape 1/σ: H = exp(z)."""

    def centre(self, r: Floats, weight: Floats) -> float:
        return self.spread * log_mean_exp(self.score(r), weight)

    def density(self, r: Floats) -> Terms:
        z, used = self._used(r)
        return self._chained(z, z - used, 1 - used, -used, density=1)

    def survival(self, r: Floats) -> Terms:
        z, used = self._used(r)
        return self._chained(z, -used, -used, -used)

    def failure(self, r: Floats) -> Terms:
        z, used = self._used(r)
        used = np.clip(used, 1e-300, 700)
        slope = used / np.expm1(used)
        value = np.where(z < -40, z, np.log(-np.expm1(-used)))
        return self._chained(z, value, slope, slope * (1 - used - slope))

    def log_mean(self) -> float:
        if self.spread < 1e-6:  # 1 + σ would lose the digits of σ.
            return self.spread * (pi**2 / 12 * self.spread - np.euler_gamma)
        return lgamma(1 + self.spread)

    def _used(self, r: Floats) -> tuple[Floats, Floats]:
        z = np.minimum(self.score(r), 300)  # R is 0 long before; H² must stay finite.
        return z, np.exp(z)


class Gaussian(_LocationScale):
    """The logarithm of a lognormal life, or a normal life itself."""

    score_link = links.PROBIT

    def centre(self, r: Floats, weight: Floats) -> float:
        return float(weight @ r / weight.sum())

    def density(self, r: Floats) -> Terms:
        z = self.score(r)
        return self._chained(z, -z * z / 2 - _LOG_ROOT_TWO_PI, -z, -1.0, density=1)

    def survival(self, r: Floats) -> Terms:
        z = self.score(r)
        value, hazard, bend = _normal_tail(z)
        return self._chained(z, value, -hazard, bend)

    def failure(self, r: Floats) -> Terms:
        z = self.score(r)
        return self._chained(z, *_normal_tail(-z))

    def log_mean(self) -> float:
        return self.spread**2 / 2


def _normal_tail(z: Floats) -> tuple[Floats, Floats, Floats]:
    """ln R, the hazard and (ln R)″ of the standard normal law."""
    from scipy.special import log_ndtr

    value = log_ndtr(-z)
    hazard = np.exp(-z * z / 2 - _LOG_ROOT_TWO_PI - value)
    excess = hazard - z
    if (far := z > 100).any():  # The subtractions above have lost their digits.
        excess[far] = 1 / (z[far] + 2 / (z[far] + 3 / z[far]))
        hazard[far] = z[far] + excess[far]
    return value, hazard, -hazard * excess


def log_mean_exp(x: Floats, weight: Floats) -> float:
    top = x.max()
    return float(top + np.log(weight @ np.exp(x - top) / weight.sum()))
