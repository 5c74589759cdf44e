"""Random systems, each with a structure function written straight from the definitions.

Nothing here uses relteach to find an answer, so it is an independent check on the engine.
"""

import math
import random
from dataclasses import dataclass
from fractions import Fraction
from itertools import combinations

import relteach as rt


@dataclass
class Case:
    system: rt.System
    phi: object  # takes the set of working components

    @property
    def names(self):
        return self.system.components

    def states(self):
        sizes = range(len(self.names) + 1)
        return [frozenset(x) for size in sizes for x in combinations(self.names, size)]

    def probability(self, p, event):
        return sum(
            math.prod(p[c] if c in up else 1 - p[c] for c in self.names)
            for up in self.states()
            if event(up)
        )

    def minimal(self, holds):
        return {x for x in self.states() if holds(x) and not any(holds(x - {c}) for c in x)}

    def minimal_paths(self):
        return self.minimal(self.phi)

    def minimal_cuts(self):
        return self.minimal(lambda down: not self.phi(frozenset(self.names) - down))

    def is_critical(self, name, up):
        return self.phi(up | {name}) and not self.phi(up - {name})


def random_case(seed, size=7):
    rng = random.Random(seed)
    return Case(*_block(rng, ["A", "B", "C", 1, 2, 3, "pump"][:size], depth=2))


def random_fractions(names, seed):
    rng = random.Random(seed)
    return {name: Fraction(rng.randint(1, 19), 20) for name in names}


def _block(rng, names, depth):
    def part():
        if depth and rng.random() < 0.45:
            return _block(rng, names, depth - 1)
        name = rng.choice(names)
        return name, lambda up: name in up

    kind = rng.choice(
        ["series", "parallel", "k", "k", "F", "G", "network", "paths", "cuts", "dual"]
    )
    if kind == "network":
        return _network(rng, names)
    if kind in ("paths", "cuts"):
        sets = [set(rng.sample(names, rng.randint(1, 3))) for _ in range(rng.randint(1, 4))]
        if kind == "paths":
            return rt.from_paths(sets), lambda up: any(x <= up for x in sets)
        return rt.from_cuts(sets), lambda up: all(x & up for x in sets)
    if kind == "dual":
        system, phi = _network(rng, names) if rng.random() < 0.5 else _block(rng, names, depth)
        return system.dual(), lambda up: not phi(frozenset(names) - up)
    parts, phis = zip(*(part() for _ in range(rng.randint(2, 4))), strict=True)
    k = {"series": len(parts), "parallel": 1}.get(kind, rng.randint(1, len(parts)))

    def row(up):
        return "".join("G" if phi(up) else "F" for phi in phis)

    if kind in "FG":
        system = rt.consecutive(k, *parts, kind=kind)
        return system, lambda up: (kind * k in row(up)) == (kind == "G")
    make = {"series": rt.series, "parallel": rt.parallel}.get(kind)
    system = make(*parts) if make else rt.k_out_of_n(k, *parts)
    return system, lambda up: row(up).count("G") >= k


def _network(rng, names):
    chosen = rng.sample(names, rng.randint(3, len(names)))
    edges = {name: (rng.randrange(5), rng.randrange(5)) for name in chosen}
    edges[chosen[0]], edges[chosen[1]] = (0, rng.randrange(1, 5)), (rng.randrange(4), 4)

    def joined(up):
        reached = {0}
        for _ in edges:
            reached |= {v for c, e in edges.items() if c in up and reached & set(e) for v in e}
        return 4 in reached

    return rt.network(edges, source=0, target=4), joined


def grid(size):
    """A square lattice of size × size vertices, joined corner to corner."""
    cells = [(row, column) for row in range(size) for column in range(size)]
    edges = {f"h{r}_{c}": ((r, c), (r, c + 1)) for r, c in cells if c + 1 < size}
    edges |= {f"v{r}_{c}": ((r, c), (r + 1, c)) for r, c in cells if r + 1 < size}
    return rt.network(edges, source=(0, 0), target=(size - 1, size - 1))


def bridge_chain(length):
    return rt.series(*(rt.bridge(*range(5 * i, 5 * i + 5)) for i in range(length)))
