"""The logarithm of a gamma life over its mean, with s = ln shape.

The mean is the position, and not the scale, because the estimates of mean and shape are nearly
uncorrelated. The tails have no closed derivatives by the shape, so those alone are differences.
"""

from math import exp, lgamma, log, pi
from typing import Any

import numpy as np

from relteach._numbers import Floats
from relteach.lifedata._fitting import links
from relteach.lifedata._fitting.laws import Law, log_mean_exp
from relteach.lifedata._fitting.terms import Terms
from relteach.lifetimes._gamma import hazard_in_far_tail
from relteach.lifetimes._logs import log_complement

_STEP = 4e-3
_STENCIL = np.array(
    [
        np.array([0, 0, 1, 0, 0]),
        np.array([1, -8, 0, 8, -1]) / (12 * _STEP),
        np.array([-1, 16, -30, 16, -1]) / (12 * _STEP**2),
    ]
)
"""From five values, a step apart: the middle one, and the first and second derivatives there."""

_CUBIC = np.linalg.inv(np.vander([-1.0, 0.0, 1.0, 2.0]))
"""From four values at −1, 0, 1 and 2 to the coefficients of the cubic through them."""

_ROWS_WORTH_A_TABLE = 4096
_NEARLY_NORMAL = 1e5


class LogGamma(Law):
    score_link = links.PROBIT

    def __init__(self, s: float) -> None:
        super().__init__(s)
        self.shape = exp(s)
        self._tables: dict[int, tuple[float, float, Floats]] = {}

    @property
    def spread(self) -> float:
        return min(1.0, exp(-self.s / 2))

    @staticmethod
    def s_for(spread: float) -> float:
        return -log(spread) * (2 if spread < 1 else 1)

    def centre(self, r: Floats, weight: Floats) -> float:
        return log_mean_exp(r, weight)

    def density(self, r: Floats) -> Terms:
        value, by_m, by_s = self._density(r)
        bend = by_s + _constants(self.shape)[2]
        return Terms.of_two(value, m=by_m, s=by_s, mm=-self.shape - by_m, ms=by_m, ss=bend)

    def survival(self, r: Floats) -> Terms:
        return self._tail(r, +1)

    def failure(self, r: Floats) -> Terms:
        return self._tail(r, -1)

    def score(self, r: Any) -> Any:
        from scipy.special import ndtri_exp

        flat = np.atleast_1d(r).ravel()
        log_r, log_f = (_log_tail(self.shape, np.clip(flat, -1e300, 300), x) for x in (+1, -1))
        z = np.where(log_f < log_r, ndtri_exp(log_f), -ndtri_exp(log_r))
        return np.where(np.isinf(flat), flat, z).reshape(np.shape(r))

    def residual_at(self, score: Any) -> Any:
        from scipy.special import gammainccinv, gammaincinv, log_ndtr, ndtr

        k = self.shape
        if k > _NEARLY_NORMAL:  # Wilson and Hilferty: the cube root is normal.
            return 3 * np.log1p(np.maximum(score / (3 * np.sqrt(k)) - 1 / (9 * k), -1))
        x = np.where(score < 0, gammaincinv(k, ndtr(score)), gammainccinv(k, ndtr(-score)))
        # Where the time underflows, F is a plain power of it.
        power = (log_ndtr(score) + lgamma(k + 1)) / k
        return np.where(power < -40, power, np.log(x)) - self.s

    def log_mean(self) -> float:
        return 0.0

    def _density(self, r: Floats) -> tuple[Floats, Floats, Floats]:
        """ln f, and its derivatives by m and by s."""
        r = np.minimum(r, 200)
        constant, by_s, _ = _constants(self.shape)
        fall = self.shape * _excess(r)
        return constant - fall, self.shape * np.expm1(r), by_s - fall

    def _tail(self, r: Floats, sign: int) -> Terms:
        """ln R for the sign +1, and ln F for −1."""
        r = np.minimum(r, 200)
        many = len(r) >= _ROWS_WORTH_A_TABLE
        value, by_s, bend = self._looked_up(r, sign) if many else self._differenced(r, sign)
        log_f, f_by_m, f_by_s = self._density(r)
        by_m = sign * np.exp(np.minimum(log_f - value, 250))
        mm, ms = by_m * (f_by_m - by_m), by_m * (f_by_s - by_s)
        return Terms.of_two(value, m=by_m, s=by_s, mm=mm, ms=ms, ss=bend)

    def _differenced(self, r: Floats, sign: int) -> Floats:
        shapes = self.shape * np.exp(_STEP * np.arange(-2, 3))
        return np.asarray(_STENCIL @ np.array([_log_tail(shape, r, sign) for shape in shapes]))

    def _looked_up(self, r: Floats, sign: int) -> Floats:
        """The same, to about 1e-11, by cubics between a few thousand points."""
        if sign not in self._tables:
            self._tables[sign] = self._table(sign)
        start, step, cubics = self._tables[sign]
        place = (r - start) / step
        panel = np.clip(place, 0, cubics.shape[-1] - 1).astype(np.intp)
        place -= panel
        a, b, c, d = np.take(cubics, panel, axis=-1)
        found: Floats = ((a * place + b) * place + c) * place + d
        if (outside := (place < 0) | (place > 1)).any():
            found[:, outside] = self._differenced(r[outside], sign)
        return found

    def _table(self, sign: int) -> tuple[float, float, Floats]:
        first, last = np.maximum(self.residual_at(np.array([-6.0, 8.0])), -30)
        step = 0.005 * self.spread
        values = self._differenced(np.arange(first - step, last + 4 * step, step), sign)
        neighbours = np.lib.stride_tricks.sliding_window_view(values, 4, axis=-1)
        return first, step, np.einsum("cn,vpn->cvp", _CUBIC, neighbours).copy()


def _excess(r: Floats) -> Floats:
    """exp(r) − 1 − r."""
    excess = np.expm1(r) - r
    if (small := np.abs(r) < 1e-3).any():
        x = r[small]
        excess[small] = x * x * (1 / 2 + x * (1 / 6 + x * (1 / 24 + x / 120)))
    return excess


def _constants(k: float) -> tuple[float, float, float]:
    """c = k ln k − k − ln Γ(k), with k c′ and k² c″. For a large k, by Stirling's series."""
    from scipy.special import digamma, zeta

    if k < 100:
        slope, bend = k * (log(k) - digamma(k)), k - k * k * zeta(2, k)
        return k * log(k) - k - lgamma(k), float(slope), float(bend)
    x = 1 / k
    return (
        log(k / (2 * pi)) / 2 - x / 12 + x**3 / 360 - x**5 / 1260,
        1 / 2 + x / 12 - x**3 / 120 + x**5 / 252,
        -1 / 2 - x / 6 + x**3 / 30 - x**5 / 42,
    )


def _log_tail(k: float, r: Floats, sign: int) -> Floats:
    """ln R for the sign +1, and ln F for −1. Each row works from the tail beyond it."""
    late = (r > 0) & (r > -log(k))
    outer = _log_outer_tail(k, r, late) if k < _NEARLY_NORMAL else _log_outer_tail_large(k, r)
    return np.where(late == (sign > 0), outer, log_complement(outer))


def _log_outer_tail(k: float, r: Floats, late: Any) -> Floats:
    from scipy.special import gammainc, gammaincc, hyp1f1

    x, tail = k * np.exp(r), np.empty_like(r)
    tail[late], tail[~late] = gammaincc(k, x[late]), gammainc(k, x[~late])
    logs = np.log(tail)
    if (far := (tail < 1e-200) | (x < 1e-200)).any():
        x, late = x[far], late[far]
        over_density = np.empty_like(x)
        over_density[late] = 1 / (x[late] * hazard_in_far_tail(k, x[late]))
        over_density[~late] = hyp1f1(1, k + 1, x[~late]) / k
        logs[far] = _constants(k)[0] - k * _excess(r[far]) + np.log(over_density)
    return logs


def _log_outer_tail_large(k: float, r: Floats) -> Floats:
    """Temme's uniform expansion around the normal law. SciPy's series gives out at such shapes."""
    from scipy.special import erfcx

    excess, sign = _excess(r), np.where(r > 0, 1, -1)
    eta = sign * np.sqrt(2 * excess)
    z = np.abs(eta) * np.sqrt(k)
    mills = np.sqrt(pi / 2) * erfcx(z / np.sqrt(2))
    series = -1 / 3 + eta / 12 - 2 * eta**2 / 135 + eta**3 / 864 - (1 / 540 + eta / 288) / k
    near = mills + sign * series / np.sqrt(k)
    far = np.where(z < 1e4, mills - 1 / z, 0) + 1 / (np.abs(np.expm1(r)) * np.sqrt(k))
    return np.asarray(np.log(np.where(np.abs(r) < 0.02, near, far) / np.sqrt(2 * pi)) - k * excess)
