"""What each ageing class demands of a life, as inequalities that can be searched.

They use H in place of R, which would round to 0 or 1 at the ends of a life. Where a class has a
second inequality, that one follows from the first, and shows a breach that rounding would hide.
"""

from dataclasses import replace
from functools import partial

import numpy as np

from relteach._numbers import Floats
from relteach.ageing._curves import Curves
from relteach.ageing._search import (
    Inequality,
    Sides,
    at_each_pair,
    at_each_point,
    concave,
    larger,
    records,
    rising,
    thinned,
    with_opposites,
)
from relteach.lifetimes._times import Times

_MOST_CORNERS = 16


def demands(curves: Curves) -> dict[str, list[Inequality]]:
    H, h, m = curves.cumulative_hazard, curves.hazard, curves.mean_left

    def blur(t: Floats) -> Floats:
        """Far into the tail, h and m come from the difference of two large logarithms."""
        return 1 + np.minimum(H(t), 500) / 10

    of_wear = {
        "ILR": [_log_concave(curves)],
        "IFR": [rising("h(s) {} h(t)", "st", h, lambda t: h(t) * blur(t))],
        "IFRA": [rising("H(s)/s {} H(t)/t", "st", lambda t: H(t) / t)],
        "NBU": _superadditive(curves),
        "DMRL": [rising("m(s) {} m(t)", "st", m, lambda t: m(t) * blur(t)).flipped()],
        "NBUE": [
            at_each_point(
                "m(t) {} mean",
                "t",
                lambda t: (m(t), np.full(len(t), curves.mean), curves.mean * blur(t)),
            )
        ],
    }
    has_atoms = curves.life._has_jumps() and not curves.in_steps
    if has_atoms:
        of_wear["IFR"] = [_missions(curves)]
    elif not curves.in_steps:  # m′ = h m − 1
        of_wear["DMRL"].append(
            at_each_point("h(t) m(t) {} 1", "t", lambda t: (h(t) * m(t), np.ones(len(t)), blur(t)))
        )
    both = with_opposites(of_wear)
    if has_atoms:
        both["ILR"] = both["DLR"] = [_has_a_density(curves)]
    if not curves.in_steps:
        for name, early in _early_on(curves).items():
            both[name].append(early)
    return both


def _superadditive(curves: Curves) -> list[Inequality]:
    """On a coarse grid of pairs, and then where one of x, t and x + t is a corner."""
    anywhere = at_each_pair("H(x) + H(t) {} H(x + t)", "xt", partial(_added, curves))

    def at_corners(grid: Floats, _: int) -> list[Floats]:
        corners = thinned(curves.ages.corners[curves.ages.corners > 0], _MOST_CORNERS)
        gaps = np.subtract.outer(corners, corners).ravel()
        others = np.concatenate([thinned(grid, 300), corners, gaps[gaps > 0]])
        corner, other = (each.ravel() for each in np.meshgrid(corners, others))
        x, t = np.tile(other, 2), np.append(corner, corner - other)
        return [x[t > 0], t[t > 0]]

    return [anywhere] if curves.in_steps else [anywhere, replace(anywhere, candidates=at_corners)]


def _added(curves: Curves, x: Floats, t: Floats) -> Sides:
    H = curves.cumulative_hazard
    apart, last = H(x) + H(t), curves.grids[-1][-1]
    within = (x + t <= last) | (x + t >= curves.ages.end) | (t > last)
    together = np.full(len(t), np.nan)
    together[within] = H((x + t)[within])
    if curves.life._has_jumps() and not curves.in_steps:  # 0.7 + 0.1 must not miss a step at 0.8
        together[np.abs(H((x + t) * (1 + 1e-12)) / H((x + t) * (1 - 1e-12)) - 1) > 1e-9] = np.nan
    return larger(np.where(apart < np.inf, apart, np.nan), together)


def _log_concave(curves: Curves) -> Inequality:
    def size(t: Floats) -> Floats:
        logs = np.abs(curves.log_density(t) + np.log(curves.ages.scale))
        return np.asarray(1 + np.nan_to_num(logs, posinf=0))

    return concave("ln f(s) {} the chord of ln f from r to t", "rst", curves.log_density, size)


def _missions(curves: Curves) -> Inequality:
    """IFR for a life with jumps, which has no hazard: no mission is safer for being later."""
    H, atoms = curves.cumulative_hazard, curves.ages.atoms

    def sides(x: Floats, s: Floats, t: Floats) -> Sides:
        return np.where(s < t, H(s + x) - H(s), np.nan), H(t + x) - H(t), H(t + x)

    def candidates(grid: Floats, sign: int) -> list[Floats]:
        found = []
        for x in curves.ages.scale * np.array([0.2371, 0.01093, 1.07e-5]):  # none lands on a step
            ages = np.union1d(grid, atoms[atoms > x] - x / 2)
            s, t = records(ages, sign * (H(ages + x) - H(ages)))
            found.append([np.full(len(t), x), s, t])
        return list(np.concatenate(found, axis=1))

    return Inequality("H(s + x) − H(s) {} H(t + x) − H(t)", "xst", sides, candidates)


def _has_a_density(curves: Curves) -> Inequality:
    def sides(t: Floats) -> Sides:
        life, times = curves.life, Times.at(t)
        mass = np.where(np.isin(t, curves.ages.atoms), life._mass(times), 0)
        return larger(mass * np.exp(life._log_reaching(times)), np.zeros(len(t)))

    return Inequality("P(T = t) {} 0", "t", sides, lambda *_: [curves.ages.atoms])


def _early_on(curves: Curves) -> dict[str, Inequality]:
    """m(t) ≤ mean says that mean · F(t) ≤ the area under R up to t, which is from t R(t) to t."""

    def failed(t: Floats) -> Floats:
        return -curves.mean * np.expm1(-curves.cumulative_hazard(t))

    def by_survival(t: Floats) -> Sides:
        return larger(failed(t), t * np.exp(-curves.cumulative_hazard(t)))

    return {
        "NBUE": at_each_point("mean F(t) {} t", "t", lambda t: larger(failed(t), t)),
        "NWUE": at_each_point("mean F(t) {} t R(t)", "t", by_survival).flipped(),
    }
