"""Generated systems that look like industrial fault trees, and their unreliability by hand."""

import random
from dataclasses import dataclass
from itertools import product

import numpy as np

import relteach as rt


@dataclass
class Tree:
    """Wires 0 to n − 1 are components. Each gate, a k and its parts, is the next wire."""

    components: int
    gates: list[tuple[int, list[int]]]

    def system(self):
        wires = list(range(self.components))
        for k, parts in self.gates:
            wires.append(rt.k_out_of_n(k, *(wires[part] for part in parts)))
        return wires[-1]

    def works(self, states):
        """The structure function, from a row of states for each component."""
        wires = list(states)
        for k, parts in self.gates:
            wires.append(sum(wires[part].astype(int) for part in parts) >= k)
        return wires[-1]

    def unreliability_given(self, q, shared):
        """Exact if only the `shared` components are used twice: given them, all is independent."""
        states = np.array(list(product([0.0, 1.0], repeat=len(shared)))).T
        given = np.array([[q[c]] for c in shared])
        weights = np.where(states, given, 1 - given).prod(axis=0)
        failed = [q[c] + 0 * weights for c in range(self.components)]
        for component, state in zip(shared, states, strict=True):
            failed[component] = state
        for k, parts in self.gates:
            down = [1]  # the chance that exactly so many parts have failed
            for x in (failed[part] for part in parts):
                down = [a * (1 - x) + b * x for a, b in zip([*down, 0], [0, *down], strict=True)]
            failed.append(sum(down[len(parts) - k + 1 :]))
        return weights @ failed[-1]


def random_tree(seed, components, gates, reach, shared=None):
    """Neighbours are joined until one block is left.

    Gates also reuse components and blocks up to `reach` components away, or else only `shared`.
    """
    rng = random.Random(seed)
    unused, place, made = list(range(components)), list(range(components)), []
    for left in range(gates, 0, -1):
        taken = round((len(unused) - 1) / left + rng.uniform(0, 2)) if left > 1 else len(unused)
        taken = min(max(taken, 1), len(unused))
        first = rng.randrange(len(unused) - taken + 1)
        parts = unused[first : first + taken]
        here = place[parts[0]]
        while len(parts) < 2 or rng.random() < 0.1:
            near = shared or [wire for wire, at in enumerate(place) if abs(at - here) <= reach]
            parts.append(rng.choice(near))
        k = rng.choices([len(parts), 1, 2], [55, 37, 8])[0]
        unused[first : first + taken] = [len(place)]
        place.append(here)
        rng.shuffle(parts)  # so that the order of writing gives nothing away
        made.append((k, parts))
    return Tree(components, made)


def layered_tree(seed, width, layers):
    """Each block votes on two blocks of the layer before and on one new component."""
    rng, components = random.Random(seed), width * (layers + 1)
    before, gates = list(range(width)), []
    for layer in range(1, layers + 1):
        for i in range(width):
            other = before[(i + rng.randrange(1, width)) % width]
            gates.append((rng.choice([1, 2, 2, 2, 3]), [before[i], other, width * layer + i]))
        before = [components + len(gates) - width + i for i in range(width)]
    return Tree(components, [*gates, (width // 2 + 1, before)])
