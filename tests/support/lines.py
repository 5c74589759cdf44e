"""Lines for tests, and their cycles by brute force."""

from fractions import Fraction
from itertools import product
from math import prod

import numpy as np

import relteach as rt


def mode(name, uptime, repair=1.0, start=1, **options):
    return rt.FailureMode(name, uptime, rt.Exponential(scale=repair), start, **options)


def winners(tied, ties):
    return tied if ties == "random" else [min(tied, key=list(ties).index)]


def every_outcome(tables, ties):
    """Mean uptime, and each mode's chance at and after a start, from tables of times."""
    mean, at_start, after = 0, dict.fromkeys(tables, 0), dict.fromkeys(tables, 0)
    for outcome in product(*(table.items() for table in tables.values())):
        times, chances = zip(*outcome, strict=True)
        first, chance = min(times), prod(chances)
        mean += first * chance
        chosen = winners([x for x, time in zip(tables, times, strict=True) if time == first], ties)
        for name in chosen:
            (after if first else at_start)[name] += chance / len(chosen)
    return mean, at_start, after


def false_starts(starts, ties):
    tables = {name: {0: 1 - p, 1: p} for name, p in starts.items()}
    return every_outcome(tables, ties)[1]


def random_starts(seed, most=6):
    """Start probabilities as Fractions, with some that always or never fail."""
    rng = np.random.default_rng(seed)
    tenths = rng.choice([0, 1, 5, 7, 9, 9, 10], rng.integers(1, most + 1)).tolist()
    return {f"m{i}": Fraction(x, 10) for i, x in enumerate(tenths)}


def many_modes(count, seed=0, ties="random"):
    rng = np.random.default_rng(seed)
    modes = [
        mode(
            f"m{i}",
            rt.Weibull(shape=rng.uniform(0.5, 3), scale=10 ** rng.uniform(2, 5)),
            rng.uniform(1, 30),
            1 - rng.uniform(0, 0.004),
        )
        for i in range(count)
    ]
    return rt.Line(modes, ties)


def availability_error(log):
    """The standard error of a log's availability, by the delta method over its cycles."""
    up, down = log.uptime, log.downtime
    share = up.sum() / (up + down).sum()
    return np.std(up - share * (up + down)) / np.mean(up + down) / np.sqrt(len(log))
