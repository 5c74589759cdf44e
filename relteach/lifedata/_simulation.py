"""Simulated life tests, with each kind of censoring."""

from __future__ import annotations

import reprlib
from typing import Any

import numpy as np

from relteach._errors import InputError, TooLargeError
from relteach._numbers import Floats, Seed, as_count, as_floats, as_generator
from relteach.lifedata._data import LifeData
from relteach.lifetimes import Lifetime
from relteach.lifetimes._reading import as_lifetime

_MOST_UNITS = 20_000_000


def simulate_life_test(
    life: Lifetime,
    units: int,
    *,
    stop_at: float | None = None,
    stop_after: int | None = None,
    withdrawal: Lifetime | None = None,
    inspections: Any = None,
    rng: Seed = None,
) -> LifeData:
    """Put new units with independent lives on test, and give what is seen: one row for each unit.

    - `stop_at` ends the test at that time (type I censoring).
    - `stop_after` ends it once so many failures have been seen (type II). Failures seen at that
      same time all count. If too few are ever seen, it has no effect.
    - `withdrawal` is the law of the time at which a unit leaves for a reason of its own (random
      censoring).
    - `inspections` are the only times at which units are looked at, so that failures are left- or
      interval-censored. The test ends at the last one. A unit is also looked at when it is
      withdrawn, and when the test ends.

    These combine, and the first end to come applies. A failure at the very end is seen. With one
    seed the lives are the same under every plan, so plans can be compared.

    >>> import relteach as rt
    >>> data = simulate_life_test(rt.Weibull(shape=2, scale=100), 20, stop_after=5, rng=1)
    >>> data.units, data.failures
    (20, 5)
    """
    life, units, generator = as_lifetime(life, "life"), _units(units), as_generator(rng)
    schedule = None if inspections is None else _schedule(inspections)
    end = min(_stopping_time(stop_at), np.inf if schedule is None else schedule[-1])
    lives = _draw(life, "life", units, generator)
    leaves = np.full(units, end)
    if withdrawal is not None:
        withdrawals = _draw(as_lifetime(withdrawal, "withdrawal"), "withdrawal", units, generator)
        leaves = np.minimum(leaves, withdrawals)
    if stop_after is not None:
        found = _as_seen(lives, leaves, schedule)[1]
        leaves = np.minimum(leaves, _time_of_failure(stop_after, found))
    lower, upper = _as_seen(lives, leaves, schedule)
    if np.isinf(lower).any():
        raise InputError(f"Some lives from {life!r} never end. Give stop_at, to end the test.")
    return LifeData.from_intervals(lower, upper)._described(credit=f"Simulated from {life!r}.")


def _as_seen(lives: Floats, leaves: Floats, schedule: Floats | None) -> tuple[Floats, Floats]:
    """When each unit was last seen working, and when it was found failed: ∞ if it never was."""
    lower = upper = lives
    if schedule is not None:
        looks = np.concatenate([[0.0], schedule, [np.inf]])
        missed = np.searchsorted(schedule, lives)
        lower, upper = looks[missed], np.minimum(looks[missed + 1], leaves)
    failed = lives <= leaves
    return np.where(failed, lower, leaves), np.where(failed, upper, np.inf)


def _time_of_failure(number: int, found: Floats) -> float:
    if not 1 <= as_count(number, "stop_after") <= len(found):
        raise InputError(
            f"stop_after is {number}, but it must be a number of failures from 1 to the "
            f"{len(found):,} units on test."
        )
    return float(np.partition(found, number - 1)[number - 1])


def _draw(life: Lifetime, name: str, units: int, generator: np.random.Generator) -> Floats:
    times = np.asarray(life.sample(units, rng=generator), float)
    if times.min() < 0:
        raise InputError(
            f"{name} is {life!r}, which gave the negative time {times.min():g}. Choose a law that "
            "is positive, such as rt.Lognormal or rt.Weibull."
        )
    return times


def _units(units: int) -> int:
    if as_count(units, "units") == 0:
        raise InputError("units is 0. A test needs at least one unit.")
    if units > _MOST_UNITS:
        raise TooLargeError(
            f"units is {units:,}, and the limit is {_MOST_UNITS:,}. Simulate several smaller tests."
        )
    return int(units)


def _stopping_time(stop_at: float | None) -> float:
    time = as_floats(np.inf if stop_at is None else stop_at, "stop_at")
    if time.ndim or time <= 0:
        raise InputError(f"stop_at is {reprlib.repr(stop_at)}, but it must be one time after 0.")
    return float(time)


def _schedule(inspections: Any) -> Floats:
    times = np.unique(as_floats(inspections, "inspections"))
    if not times.size or times[0] <= 0 or times[-1] == np.inf:
        raise InputError(
            f"inspections is {reprlib.repr(inspections)}, but it must hold finite times after 0, "
            "as in [100, 200, 300]."
        )
    return times
