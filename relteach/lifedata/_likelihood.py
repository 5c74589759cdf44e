"""The likelihood of a lifetime, by its definition."""

from typing import Any

import numpy as np

from relteach._errors import InputError
from relteach.lifedata._data import as_life_data
from relteach.lifetimes import Lifetime
from relteach.lifetimes._logs import log_complement
from relteach.lifetimes._times import Times


def log_likelihood(data: Any, life: Lifetime) -> float:
    """ln L = Σ count × the logarithm of what the life says of each row.

    That is f(t) for a failure at t, R(t) for a unit still working, F(t) for one found failed, and
    R(lower) − R(upper) for an interval. A lower bound of 0 is no bound at all.

    >>> import relteach as rt
    >>> log_likelihood(rt.LifeData([2, 5], event=[1, 0]), rt.Exponential(rate=1))
    -7.0
    """
    data = as_life_data(data)
    if not isinstance(life, Lifetime):
        raise InputError(f"Expected a lifetime, such as fit.lifetime, not {life!r}.")
    life._need_numbers("find the likelihood of")
    counted = data.count > 0
    lower, upper, count = data.lower[counted], data.upper[counted], data.count[counted]
    exact = lower == upper
    logs = np.empty(len(count))
    with np.errstate(all="ignore"):
        if exact.any() and life._has_jumps():
            logs[exact] = np.log(life.density(lower[exact]))
        elif exact.any():
            logs[exact] = life._log_density(Times.at(lower[exact]))
        if not exact.all():
            logs[~exact] = _log_chance_between(life, lower[~exact], upper[~exact])
    return float(count @ logs)


def _log_chance_between(life: Lifetime, lower: Any, upper: Any) -> Any:
    """A difference of R late in life and of F early, where each has digits to spare."""
    ended = upper < np.inf
    working = np.array([[0], [-np.inf]])  # ln R and ln F of a unit that cannot have failed
    r_lower, f_lower = np.where(lower > 0, life._log_chances(Times.at(lower)), working)
    at_upper = life._log_chances(Times.at(np.where(ended, upper, lower)))
    r_upper, f_upper = np.where(ended, at_upper, working[::-1])
    late = r_lower < f_upper
    larger, smaller = np.where(late, r_lower, f_upper), np.where(late, r_upper, f_lower)
    return np.where(smaller < larger, larger + log_complement(smaller - larger), -np.inf)
