"""Times that keep their digits just after a minimum life, and the landmarks of a life."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from relteach._numbers import Floats

HAZARD_LADDER = np.array([1e-16, 1e-11, 1e-7, 1e-4, 0.01, 0.15, 1, 3, 8, 20, 50, 200, 750])
"""Values of H. Before the first R is 1, and after the last it is 0, to a float's last digit."""


@dataclass(frozen=True)
class Times:
    """Times as origin + offset, with the two kept apart.

    A Weibull of shape 0.1, scale 1 and minimum life 1 has 3 % of its failures between 1 and the
    next float. Only an offset from 1 can tell those times apart.
    """

    origin: Floats
    offset: Floats

    @classmethod
    def at(cls, offsets: Any, origin: Any = 0.0) -> Times:
        offset = np.atleast_1d(np.asarray(offsets, float))
        return cls(np.broadcast_to(np.asarray(origin, float), offset.shape), offset)

    def since(self, start: Any = 0.0) -> Floats:
        return np.asarray((self.origin - start) + self.offset)

    @cached_property
    def ages(self) -> Floats:
        """The ages of a unit that starts at 0, worked out once for all of a system's lives."""
        return np.maximum(self.since(), 0.0)

    def __len__(self) -> int:
        return len(self.offset)

    def __getitem__(self, chosen: Any) -> Times:
        return Times(self.origin[chosen], self.offset[chosen])


@dataclass(frozen=True)
class Landmarks:
    """Where things happen in some lives, so that an integral or a search does not step over them.

    A row of `offsets` says when one life reaches each rung of the ladder, counted from that row's
    origin. Every origin is a corner: a time at which a curve may be infinite, or bend sharply.
    """

    origins: Floats
    offsets: Floats

    @classmethod
    def of(cls, origin: float, offsets: Floats) -> Landmarks:
        return cls(np.array([origin]), offsets[np.newaxis])

    @classmethod
    def corners(cls, times: Iterable[float]) -> Landmarks:
        origins = np.array([time for time in times if np.isfinite(time)], float)
        return cls(origins, np.zeros((len(origins), len(HAZARD_LADDER))))

    @classmethod
    def joined(cls, several: Iterable[Landmarks]) -> Landmarks:
        each = [cls.corners([]), *several]
        return cls(
            np.concatenate([x.origins for x in each]), np.concatenate([x.offsets for x in each])
        )

    def edges(self, corner: float, direction: int) -> Floats:
        """Distances from a corner that cut every life into a few smooth stretches.

        Each is rounded to a grid as fine as its life needs, so that similar lives share edges.
        """
        logs = np.log(direction * ((self.origins[:, np.newaxis] - corner) + self.offsets))
        gaps = np.full((len(logs), logs.shape[1] + 1), 4.0)
        gaps[:, 1:-1] = np.fmin(np.abs(np.diff(logs)), 4.0)
        step = 2 ** np.round(np.log2(np.minimum(gaps[:, :-1], gaps[:, 1:])))
        rounded = np.round(logs / step) * step
        return np.exp(np.unique(rounded[np.isfinite(rounded)]))

    def grid(self, start: float, end: float, fineness: int = 32) -> Floats:
        """Times between `start` and `end`, close together wherever some life changes fast."""
        times = [np.empty(0)]
        for corner in np.unique(self.origins).tolist():
            own = self.origins == corner
            for direction in -1, 1:
                edges = Landmarks(self.origins[own], self.offsets[own]).edges(corner, direction)
                times.append(corner + direction * _between(edges, fineness))
        grid = np.unique(np.concatenate(times))
        return grid[(grid > start) & (grid < end)]


def _between(edges: Floats, fineness: int) -> Floats:
    """So many distances from each edge to the next, and a few from 0 to the first."""
    if not len(edges):
        return edges
    logs = np.union1d(np.log(edges), np.arange(np.log(edges[0]), np.log(edges[-1]), 4.0))
    places = np.arange((len(logs) - 1) * fineness + 1) / fineness
    first = np.linspace(0, edges[0], fineness // 4, endpoint=False)
    return np.append(first, np.exp(np.interp(places, np.arange(len(logs)), logs)))
