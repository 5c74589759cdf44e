"""A line run event by event. It uses none of the formulas, and so can check them."""

import heapq
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from relteach._errors import InputError, TooLargeError, UndefinedError
from relteach._numbers import Floats, Seed, as_count, as_generator
from relteach.availability._log import NO_STOP, StopLog
from relteach.availability._mode import FailureMode
from relteach.availability._ties import Order
from relteach.lifetimes import Lifetime

_MOST_STOPS = 20_000_000
_DRAWS_AT_ONCE = 1_024


@dataclass
class _Runs:
    """For each run: when the first mode strikes, which it is, and its rank in a tie."""

    uptime: Floats
    rank: Floats
    cause: NDArray[np.intp]


def simulate(modes: Sequence[FailureMode], order: Order, stops: int, rng: Seed) -> StopLog:
    stops, generator = as_count(stops, "stops"), as_generator(rng)
    if not stops:
        raise InputError("stops is 0, but a log needs at least one.")
    if stops > _MOST_STOPS:
        raise TooLargeError(
            f"{stops:,} stops are more than the limit of {_MOST_STOPS:,}. Simulate several logs."
        )
    # In a tie the lowest rank wins. At random, a mode draws a new rank each time.
    ranks = [None if order is None else float(order.index(i)) for i in range(len(modes))]
    runs = _Runs(np.full(stops, np.inf), np.full(stops, np.inf), np.full(stops, NO_STOP))
    clocks = {}
    for i, mode in enumerate(modes):
        if mode.competing:
            _compete(runs, i, mode, ranks[i], generator)
        elif mode.uptime is not None:
            clocks[i] = _own_clock(mode.uptime, ranks[i], generator)
    if clocks:
        _interrupt(runs, clocks)
    if np.isinf(runs.uptime).any():
        raise UndefinedError(f"This line ran for ever before it had stopped {stops:,} times.")
    downtime = np.empty(stops)
    for i, mode in enumerate(modes):
        own = runs.cause == i
        downtime[own] = _drawn(mode.downtime, int(own.sum()), generator)
    return StopLog._of(runs.uptime, downtime, runs.cause, [mode.name for mode in modes])


def _compete(
    runs: _Runs, i: int, mode: FailureMode, rank: float | None, generator: "np.random.Generator"
) -> None:
    """Give a competing mode a new life in every run, and the runs in which it comes first."""
    size = len(runs.uptime)
    time = np.full(size, np.inf) if mode.uptime is None else _drawn(mode.uptime, size, generator)
    if mode.start_probability != 1:
        time[generator.random(size) >= float(mode.start_probability)] = 0
    rows = np.flatnonzero(time <= runs.uptime)
    ranks = _ranks(rank, len(rows), generator)
    wins = (time[rows] < runs.uptime[rows]) | (ranks < runs.rank[rows])
    won = rows[wins]
    runs.uptime[won], runs.rank[won], runs.cause[won] = time[won], ranks[wins], i


def _interrupt(runs: _Runs, clocks: dict[int, Iterator[tuple[float, float]]]) -> None:
    """Cut short each run in which a mode with a clock of its own falls due.

    Those clocks count running time. A mode that loses a tie is still due, and stops the next start.
    """
    due = sorted((*next(clock), i) for i, clock in clocks.items())
    now = 0.0
    for row, (uptime, rank) in enumerate(
        zip(runs.uptime.tolist(), runs.rank.tolist(), strict=True)
    ):
        time, own_rank, i = due[0]
        if (time, own_rank) < (now + uptime, rank):
            runs.uptime[row], runs.cause[row], now = time - now, i, time
            life, next_rank = next(clocks[i])
            heapq.heapreplace(due, (now + life, next_rank, i))
        else:
            now += uptime


def _own_clock(
    life: Lifetime, rank: float | None, generator: "np.random.Generator"
) -> Iterator[tuple[float, float]]:
    """One life after another, each with its rank."""
    while True:
        lives, ranks = (
            _drawn(life, _DRAWS_AT_ONCE, generator),
            _ranks(rank, _DRAWS_AT_ONCE, generator),
        )
        yield from zip(lives.tolist(), ranks.tolist(), strict=True)


def _ranks(rank: float | None, size: int, generator: "np.random.Generator") -> Floats:
    return generator.random(size) if rank is None else np.full(size, rank)


def _drawn(life: Lifetime, size: int, generator: "np.random.Generator") -> Floats:
    return np.maximum(life.sample(size, rng=generator), 0.0)
