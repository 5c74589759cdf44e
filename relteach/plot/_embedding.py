"""Where the vertices of a connected graph go, with edges about 1 long.

Stress majorisation moves them until distances on the page match distances in the graph. It is
run from a few fixed starts, and the first result with the fewest crossings wins.
"""

from __future__ import annotations

from collections.abc import Iterator
from functools import lru_cache

import numpy as np

from relteach.plot._geometry import Array, cross, distance
from relteach.plot._graphs import reached

Pairs = tuple[tuple[int, int], ...]

_CLEARANCE = 0.28
_MOST_TO_UNTANGLE = 40
_FAR = 1000.0
_UNREADABLE = 1000


@lru_cache(maxsize=128)
def embed(pairs: Pairs, source: int, target: int) -> tuple[complex, ...]:
    """Positions for the vertices 0, 1, 2, …, with the source to the left of the target."""
    graph = _Graph(pairs, source, target)
    found = []
    for z in graph.candidates():
        found.append((graph.faults(z), z))
        if found[-1][0] == 0:
            break
    z = graph.first_edges_on_top(min(found, key=lambda pair: pair[0])[1])
    return tuple(map(complex, z / max(1, np.median(abs(z[graph.u] - z[graph.v])))))


class _Graph:
    def __init__(self, pairs: Pairs, source: int, target: int) -> None:
        self.u, self.v = np.array(pairs).T
        self.source, self.target = source, target
        self.size = int(np.max(pairs)) + 1
        self.steps = np.where(np.eye(self.size), 0, np.inf)
        self.steps[self.u, self.v] = self.steps[self.v, self.u] = 1
        for via in range(self.size):
            self.steps = np.minimum(self.steps, self.steps[:, [via]] + self.steps[via])

    def candidates(self) -> Iterator[Array]:
        # RandomState's numbers are the same in every version of NumPy.
        noise = np.random.RandomState(0).uniform(-1, 1, (7, self.size))
        free = self.turned(self.relaxed(self.projected() + 0.01 * (noise[0] + 1j * noise[1])))
        yield (straight := self.straightened(free))
        if self.is_a_grid(straight):  # it stays one, even if a lead must cross it
            return
        yield free
        across = self.voltages()
        starts = [np.linspace(1, -1, self.size), free.imag, *noise[2:]]
        spread = [self.levelled(self.relaxed(across + 1j * y, keep_x=True)) for y in starts]
        yield from spread
        if len(self.u) <= _MOST_TO_UNTANGLE:
            best = [*sorted(spread, key=self.faults)[:3], free]
            yield from (self.untangled(room * z) for room in (1, 2) for z in best)
        yield self.on_a_circle()

    # Starts

    def projected(self) -> Array:
        """Classical scaling: the plane that keeps most of the distances."""
        centring = np.eye(self.size) - 1 / self.size
        values, vectors = np.linalg.eigh(-centring @ self.steps**2 @ centring / 2)
        y, x = (vectors[:, -2:] * np.sqrt(np.maximum(values[-2:], 0))).T
        return np.asarray(x + 1j * y)

    def voltages(self) -> Array:
        """With a resistor for each edge, every vertex lies between the terminals."""
        joined = (self.steps == 1).astype(float)
        equations = np.diag(joined.sum(axis=1)) - joined
        terminals = [self.source, self.target]
        equations[terminals] = np.eye(self.size)[terminals]
        x = np.linalg.solve(equations, np.eye(self.size)[self.target]).round(6)
        levels, level = np.unique(x, return_inverse=True)
        span = max(self.steps[self.source].max(), 0.5 * (len(levels) - 1))
        return np.asarray(span * (x + level / (len(levels) - 1)) / 2)

    def on_a_circle(self) -> Array:
        """The last resort: here no edge can run through a vertex."""
        order = np.argsort(self.voltages(), kind="stable")
        inner = [i for i in order if i not in (self.source, self.target)]
        ring = [self.source, *inner[::2], self.target, *inner[1::2][::-1]]
        z = np.zeros(self.size, complex)
        z[ring] = -np.exp(-2j * np.pi * np.arange(self.size) / self.size) * max(self.size / 6, 1)
        return z

    # Improvements

    def relaxed(self, z: Array, keep_x: bool = False) -> Array:
        # First the overall shape. Then near vertices count for more, which evens out the edges.
        for power in (2,) if keep_x else (2, 5):
            weights = np.where(self.steps > 0, np.maximum(self.steps, 1) ** -power, 0)
            inverse = np.linalg.inv(np.diag(weights.sum(axis=1)) - weights + 1 / self.size)
            for _ in range(300):
                apart = z[:, np.newaxis] - z
                pull = (weights * self.steps * apart / np.maximum(abs(apart), 1e-9)).sum(axis=1)
                before, z = z, inverse @ pull
                z = before.real + 1j * z.imag if keep_x else z
                if abs(z - before).max() < 1e-5:
                    break
        return z

    def turned(self, z: Array) -> Array:
        """A grid is set square to the page. Anything else has its terminals level."""
        ahead = z[self.target] - z[self.source]
        squareness = np.exp(4j * np.angle(z[self.u] - z[self.v])).mean()
        if len(self.u) < 7 or abs(squareness) < 0.7:
            return np.asarray(z * np.exp(-1j * np.angle(ahead)))
        turns = np.exp(-1j * np.angle(squareness) / 4) * 1j ** np.arange(4)
        first = z[self.u[0]] - z[self.v[0]]
        return np.asarray(
            z * max(turns, key=lambda t: (t * ahead).real + abs((t * first).real) / 9)
        )

    def levelled(self, z: Array) -> Array:
        """Sheared until the terminals are level."""
        ahead = z[self.target] - z[self.source]
        return np.asarray(z - 1j * z.real * ahead.imag / ahead.real)

    def straightened(self, z: Array) -> Array:
        """Make the edges that are nearly level, or nearly upright, exactly so."""

        def aligned(values: Array) -> Array:
            nearly = abs(values[self.u] - values[self.v]) < 0.25 * abs(z[self.u] - z[self.v])
            pairs = list(zip(self.u[nearly], self.v[nearly], strict=True))
            return np.array([values[np.array(reached(pairs, i))].mean() for i in range(self.size)])

        return np.asarray(aligned(z.real) + 1j * aligned(z.imag))

    def untangled(self, z: Array) -> Array:
        """Move each vertex in turn to the spot with the fewest faults and the least stress."""
        z = z.copy()
        xs = np.arange(z.real.min(), z.real.max() + 0.01, 0.25)
        ys = np.arange(-np.ptp(z.imag) / 2 - 1.25, np.ptp(z.imag) / 2 + 1.3, 0.25)
        spots = (xs + 1j * (z[self.source].imag + (4 * ys[:, np.newaxis]).round() / 4)).ravel()
        for vertex in 3 * [i for i in range(self.size) if i not in (self.source, self.target)]:
            tried = np.append(z[vertex], spots[:: 1 + len(spots) // 400])
            z[vertex] = tried[self._costs(z, vertex, tried).argmin()]
        return z

    def _costs(self, z: Array, vertex: int, spots: Array) -> Array:
        here, others = spots[:, np.newaxis], np.arange(self.size) != vertex
        a, b = self._segments(z, (self.u != vertex) & (self.v != vertex))
        faults = 3 * (distance(here, a, b) < 1.3 * _CLEARANCE).sum(axis=1)
        for neighbour in np.flatnonzero(self.steps[vertex] == 1):
            rest = z[others & (np.arange(self.size) != neighbour)]
            faults += cross(here, z[neighbour], a, b).sum(axis=1)
            faults += 3 * (distance(rest, here, z[neighbour]) < 1.3 * _CLEARANCE).sum(axis=1)
        stress = ((abs(here - z[others]) / self.steps[vertex, others] - 1) ** 2).sum(axis=1)
        return np.asarray(100 * faults + stress)

    def first_edges_on_top(self, z: Array) -> Array:
        """Mirror the picture if need be, so that it reads downwards in the order of writing."""
        middle = (z.imag.min() + z.imag.max()) / 2
        heights = (z[self.u] + z[self.v]).imag / 2 - middle
        return z.conj() if next((y for y in heights if abs(y) > 0.05), 1) < 0 else z

    # Judging

    def faults(self, z: Array) -> int:
        """Crossings, and vertices so near an edge that they seem to lie on it, which is worse."""
        a, b = self._segments(z, np.ones(len(self.u), bool))
        crossings = cross(a[:, np.newaxis], b[:, np.newaxis], a, b).sum() // 2
        near = distance(z[:, np.newaxis], a, b) < _CLEARANCE
        edges = np.arange(len(self.u))
        near[self.u, edges] = near[self.v, edges] = False
        near[self.source, -2] = near[self.target, -1] = False
        # A lead can bend round a vertex. An edge cannot.
        return int(crossings + near[:, -2:].sum() + _UNREADABLE * near[:, :-2].sum())

    def is_a_grid(self, z: Array) -> bool:
        along = z[self.u] - z[self.v]
        is_square = abs(along.real * along.imag).max() < 1e-9
        return bool(is_square and len(along) >= self.size + 3 and self.faults(z) < _UNREADABLE)

    def _segments(self, z: Array, chosen: Array) -> tuple[Array, Array]:
        """The ends of the chosen edges, and then of the leads to the source and the target."""
        terminals = z[[self.source, self.target]]
        leads = terminals + np.array([-_FAR, _FAR])
        return np.append(z[self.u[chosen]], terminals), np.append(z[self.v[chosen]], leads)
