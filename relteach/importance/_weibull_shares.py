"""Barlow–Proschan importance over the whole life, the quick way that Weibull lives allow.

Over u = ln t, each fᵢ Iᵢ is smooth and dies away on both sides. For such a curve a plain sum at
equal steps is hard to beat: halving the step doubles the number of right digits.

Reference: L. N. Trefethen and J. A. C. Weideman, SIAM Review 56 (2014), 385–458.
"""

import numpy as np

from relteach._numbers import Floats
from relteach.lifetimes import Weibull
from relteach.systems._engine.chain_rule import evaluate
from relteach.systems._engine.evaluation import ROUGH, SMOOTH, Arithmetic
from relteach.systems._lifetime import SystemLifetime

_YOUNG, _DEAD = -32.0, 6.7  # ln H where R is 1 to 14 digits, and where it is 0 in floats
_FIRST_STEP = 0.15  # in ln H of the steepest life
_MOST_TIMES = 3_000
_SMALL, _NEGLIGIBLE = 1e-4, 1e-290


def weibull_shares(life: SystemLifetime) -> Floats | None:
    """Each component's share to 1e-9 of itself, or None if the general quadrature is needed."""
    weibulls = [x._floats for x in life._lives if isinstance(x, Weibull) and x.location == 0]
    if len(weibulls) < len(life._lives):
        return None
    shape, scale, _ = np.array(weibulls).T[:, :, np.newaxis]
    # Unless a share is small, an error of 1e-15 in Birnbaum's values does it no harm.
    shares = _summed(life, shape, scale, ROUGH, _SMALL)
    return _summed(life, shape, scale, SMOOTH, 0) if shares is None else shares


def _summed(
    life: SystemLifetime, shape: Floats, scale: Floats, arithmetic: Arithmetic, least: float
) -> Floats | None:
    middle = np.log(scale / scale[0])

    def heights(u: Floats) -> Floats:
        used = np.exp(np.minimum(shape * (u - middle), _DEAD))
        p, q = np.exp(-used), -np.expm1(-used)
        critical = evaluate(life._system._modules, p, q, arithmetic, lambda at: at.birnbaum)
        return np.asarray(shape * used * p * critical)

    start, end = (middle + _YOUNG / shape).min(), (middle + _DEAD / shape).max()
    step = _FIRST_STEP / shape.max()
    if not (end - start) / step < _MOST_TIMES:
        return None
    u = np.arange(start, end + step, step)
    first = heights(u)
    coarse, areas = 2 * step * first[:, ::2].sum(axis=1), step * first.sum(axis=1)
    if areas.min() < least:
        return None
    while (np.abs(areas - coarse) > 1e-8 * areas + _NEGLIGIBLE).any():
        if 2 * len(u) > _MOST_TIMES:
            return None
        step /= 2
        coarse, areas = areas, areas / 2 + step * heights(u + step).sum(axis=1)
        u = np.concatenate([u, u + step])
    # Before the start, a curve falls at least as fast as its own H.
    left_out = first[:, 0] / shape[:, 0]
    if (left_out > 1e-12 * areas).any() or not abs(areas.sum() - 1) < 1e-11:
        return None
    return np.asarray(areas / areas.sum())
