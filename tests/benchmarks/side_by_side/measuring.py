"""Running two sides of one piece of work: their answers, CPU times and peaks of memory."""

import gc
import time
import tracemalloc
from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np

SECONDS, MOST_RUNS = 2.0, 2_000


class DisagreementError(Exception):
    pass


@dataclass
class Row:
    """Each side starts from plain numbers and returns its answer, so nothing is built ahead."""

    name: str
    target: float | None
    ours: Callable
    peers: dict[str, Callable]
    agree: Callable
    larger: Callable | None = None
    """Our side of the same work at ten times the size."""


@dataclass
class Runs:
    work: Callable
    seconds: list[float] = field(default_factory=list)

    def once(self):
        if not self.seconds or self.least > 0.05:  # a short run would only find the caches cold
            gc.collect()
        start = time.process_time()
        answer = self.work()
        self.seconds.append(time.process_time() - start)
        return answer

    def wants_more(self):
        # A first run may pay for imports, so there is always a second.
        return len(self.seconds) < MOST_RUNS and sum(self.seconds[1:]) < SECONDS

    @property
    def least(self):
        return min(self.seconds)


@dataclass
class Result:
    peer: str
    our_seconds: float
    peer_seconds: float
    our_bytes: int
    peer_bytes: int
    growth: float | None = None


def within(relative, absolute=0.0):
    def agree(ours, theirs):
        ours, theirs = np.asarray(ours, float), np.asarray(theirs, float)
        return ours.shape == theirs.shape and np.allclose(ours, theirs, relative, absolute)

    return agree


def peak_bytes(work):
    """What Python and NumPy allocate, in a run of its own, since tracing is slow."""
    gc.collect()
    tracemalloc.start()
    try:
        work()
        return tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()


def take_turns(sides):
    """The side that has had least time goes next, so that a busy spell falls on all of them."""
    while waiting := [side for side in sides if side.wants_more()]:
        min(waiting, key=lambda side: sum(side.seconds[1:])).once()


def measure(row):
    """Compare with the fastest peer, once every peer has given our answer."""
    ours, peers = Runs(row.ours), {name: Runs(work) for name, work in row.peers.items()}
    answer = ours.once()
    for name, peer in peers.items():
        if not row.agree(answer, peer.once()):
            raise DisagreementError(f"{row.name}: relteach and {name} give different answers.")
    del answer
    larger = [Runs(row.larger)] if row.larger else []
    take_turns([ours, *peers.values(), *larger])
    name = min(peers, key=lambda name: peers[name].least)
    return Result(
        name,
        ours.least,
        peers[name].least,
        peak_bytes(row.ours),
        peak_bytes(row.peers[name]),
        larger[0].least / ours.least if larger else None,
    )
