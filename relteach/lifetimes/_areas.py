"""Means, variances and mean residual lives of any life, as areas under its curves."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from relteach._errors import DivergentError, NotConvergedError, TooLargeError
from relteach._numbers import Floats
from relteach.lifetimes._quadrature import log_area_beyond, log_area_up_to
from relteach.lifetimes._times import Landmarks, Times

if TYPE_CHECKING:
    from relteach.lifetimes._model import Model

MOST_JUMPS = 200_000

_FAR_TAIL = 1e3  # past this H, a difference of two values of H starts to lose digits that matter
_FARTHEST_TAIL = 1e13  # past this H, the hazard has no time to change: m = 1/h to 1 part in H
_LAST_DISCRETE_HAZARD = 650  # SciPy's discrete laws underflow soon after it
_SPENT = 800  # a further hazard that leaves less than the smallest float


def mean(life: Model) -> float:
    """The area under R after 0, less the area under F before it, which only a normal life has."""
    start, end = life._support()
    if may_never_end(life):
        return np.inf
    jumps = _jumps(life, start, 0.0)
    after = log_area_beyond(
        lambda t: life._log_chances(t)[0], Times.at(0.0), end, life._landmarks, jumps=jumps
    )
    total = np.exp(_finite(after, life, "mean"))
    if start < 0:
        before = log_area_up_to(
            lambda t: life._log_chances(t)[1], start, Times.at(0.0), life._landmarks, jumps=jumps
        )
        total -= np.exp(_finite(before, life, "mean"))
    return float(total[0])


def variance(life: Model) -> float:
    """2 ∫ |t − mean| times the chance of lying further out than t. Nothing cancels in this form."""
    if np.isinf(centre := life._mean()):
        return np.inf
    start, end = life._support()

    def log_integrand(t: Times) -> Floats:
        distance = t.since(centre)
        return np.asarray(
            np.log(2 * np.abs(distance)) + np.where(distance > 0, *life._log_chances(t))
        )

    landmarks = Landmarks.joined([life._landmarks, Landmarks.corners([centre])])
    jumps = _jumps(life, start, 0.0)
    area = log_area_up_to(log_integrand, start, Times.at(end), landmarks, jumps=jumps)
    return float(np.exp(_finite(area, life, "variance"))[0])


def mean_left(life: Model, t: Times) -> Floats:
    used, ages = life._cumulative_hazard(t), t.since()
    beyond_reach = np.isinf(used) | ((used > _LAST_DISCRETE_HAZARD) & life._has_jumps())
    if beyond_reach.any():
        raise life._no_survivors(float(ages[beyond_reach][0]), "mean residual life")
    if may_never_end(life):
        return np.full(len(t), np.inf)
    left, end = np.full(len(t), np.inf), life._support()[1]
    if (near := (used <= _FAR_TAIL) & np.isfinite(ages)).any():
        jumps = _jumps(life, ages[near].min(), used[near].max())
        areas = log_area_beyond(
            lambda t: life._log_chances(t)[0], t[near], end, life._landmarks, jumps=jumps
        )
        left[near] = np.exp(_finite(areas, life, "mean residual life") + used[near])
    for i in np.flatnonzero(used > _FAR_TAIL):
        left[i] = _mean_left_in_far_tail(life, float(ages[i]), used[i])
    return left


def _mean_left_in_far_tail(life: Model, age: float, used: float) -> float:
    if np.isnan(hazard := life._hazard(Times.at(age))[0]):
        raise life._no_survivors(age, "mean residual life")
    if used > _FARTHEST_TAIL:
        return float(1 / hazard)
    area = log_area_beyond(
        lambda t: -life._further_hazard(age, t),
        Times.at(0.0, age),
        life._support()[1],
        life._landmarks,
    )
    return float(np.exp(_finite(area, life, "mean residual life"))[0])


def further_hazard(life: Model, age: float, t: Times) -> Floats:
    """H(t) − H(age). Where the two nearly cancel, it is the area under the hazard instead."""
    used = life._cumulative_hazard(Times.at(age))[0]
    further: Floats = np.maximum(life._cumulative_hazard(t) - used, 0)
    cancelled = further < min(1e-3 * used, _SPENT + 1e-11 * used)
    if cancelled.any() and not life._has_jumps():
        log_areas = log_area_up_to(
            lambda t: np.log(life._hazard(t)), age, t[cancelled], life._landmarks
        )
        further[cancelled] = np.exp(log_areas)
    return further


def may_never_end(life: Model) -> bool:
    try:
        return bool(np.isfinite(life._cumulative_hazard(Times.at(np.inf))[0]))
    except NotConvergedError:
        return False


def _jumps(life: Model, start: float, used: float) -> Floats:
    """The steps of R from `start` until what is left no longer counts."""
    if not life._has_jumps():
        return np.empty(0)
    return life._jumps(start, float(life._time_at(np.array([used + 35.0]))[0]))


def too_many_jumps(life: Model) -> TooLargeError:
    return TooLargeError(
        f"{life!r} has more than {MOST_JUMPS:,} steps that count in this sum, which is the limit. "
        "Count in larger units, or use a continuous life."
    )


def _finite(log_areas: Floats, life: Model, what: str) -> Floats:
    if (log_areas == np.inf).any():
        raise DivergentError(
            f"The {what} of {life!r} is infinite: the tail is so heavy that the integral "
            "diverges. Describe this life by its quantiles, such as the median, quantile(0.5)."
        )
    return log_areas
