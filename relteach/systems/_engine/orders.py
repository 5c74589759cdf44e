"""Orders in which a diagram may ask about a circuit's inputs.

The order can change the size of a diagram a thousandfold, and no rule is best for all systems.
"""

from collections.abc import Iterator
from typing import TypeAlias

import numpy as np

from relteach.systems._engine.arrays import Array
from relteach.systems._engine.circuit import Circuit

Order: TypeAlias = tuple[int, ...]

_MOST_WIRES, _MOST_MENTIONS = 2_500, 10_000  # past these, the search costs more than it saves
_SIFTING_WORK = 100_000_000
_GROWTH = 1.5  # about how much each half-done block widens a diagram


def depth_first_orders(circuit: Circuit) -> Iterator[Order]:
    """Small parts first, which keeps deep nesting linear; large parts first; and as written."""
    blocks, size = circuit.blocks, dict[int, int]()
    for wire, block in circuit.inner():
        size[wire] = sum([size.get(part, 1) for part in block.parts])

    def order(sign: int) -> Order:
        def parts_of(wire: int) -> list[int]:
            rule, parts = blocks[wire]
            return sorted(parts, key=lambda part: sign * rule.symmetric * size.get(part, 1))

        return tuple([wire for wire in circuit.walk(parts_of) if wire not in blocks])

    return map(order, (1, -1, 0))


def searched_orders(circuit: Circuit) -> list[Order]:
    """Up to twelve orders, the most promising first: six by rules, and each of those improved."""
    orders = list(dict.fromkeys(depth_first_orders(circuit)))
    mentions = sum(len(block.parts) for block in circuit.blocks.values())
    if len(orders[0]) + len(circuit.blocks) > _MOST_WIRES or mentions > _MOST_MENTIONS:
        return orders
    along = _along_the_longest_axis(circuit)
    orders += [along, along[::-1], _heaviest_first(circuit)]
    estimate = _Estimate(circuit)
    return sorted(dict.fromkeys([*orders, *map(estimate.sifted, orders)]), key=estimate.size)


def _along_the_longest_axis(circuit: Circuit) -> Order:
    """Put the wires on a line so that linked ones lie close (Fiedler's vector)."""
    place = {wire: i for i, wire in enumerate(circuit.walk())}
    links = np.zeros((len(place), len(place)))
    for wire, block in circuit.blocks.items():
        parts = [place[part] for part in block.parts]
        links[place[wire], parts] = links[parts, place[wire]] = 1
    line = np.linalg.eigh(np.diag(links.sum(axis=1)) - links).eigenvectors[:, 1]
    return tuple(sorted(place.keys() - circuit.blocks, key=lambda wire: line[place[wire]]))


def _heaviest_first(circuit: Circuit) -> Order:
    """Each block shares its weight among its open parts. Take the heaviest input, and repeat.

    Reference: S. Minato, N. Ishiura and S. Yajima, Proceedings of DAC (1990), 52–57.
    """
    parts = {wire: block.parts for wire, block in circuit.inner()}
    waiting = [wire for wire in circuit.walk() if wire not in parts]
    order, done = [], set[int]()
    while waiting:
        for wire in parts:
            parts[wire] = tuple([part for part in parts[wire] if part not in done])
            if not parts[wire]:
                done.add(wire)
        weight = dict.fromkeys([*waiting, *parts], 0.0) | {circuit.root: 1.0}
        for wire in reversed(parts):
            for part in parts[wire]:
                weight[part] += weight[wire] / len(parts[wire])
        order.append(max(waiting, key=weight.__getitem__))
        waiting.remove(order[-1])
        done.add(order[-1])
    return tuple(order)


class _Estimate:
    """A guess at a diagram's size, far cheaper than building it.

    A level must remember something about each block that has some parts decided and some not.
    """

    def __init__(self, circuit: Circuit) -> None:
        self._inputs = [wire for wire in circuit.walk() if wire not in circuit.blocks]
        inner, n = circuit.inner(), len(self._inputs)
        self._row = {wire: i for i, wire in enumerate([*self._inputs, *dict(inner)])}
        parts = [[self._row[part] for part in block.parts] for _, block in inner]
        depends = np.eye(len(self._row), n, dtype=bool)
        for row, own in enumerate(parts, n):
            depends[row] = depends[own].any(axis=0)
        rows, self._depends_on = depends.nonzero()
        self._first_input = rows.searchsorted(np.arange(len(depends)))
        # A block with no input under it, such as a constant, counts as decided with the next one.
        self._first_input = self._first_input.clip(max=len(rows) - 1)
        self._parts = np.concatenate([[row, *own] for row, own in enumerate(parts, n)])
        self._first_part = np.cumsum([0] + [len(own) + 1 for own in parts[:-1]])

    def size(self, order: Order) -> float:
        return float(self._widths(np.argsort([self._row[wire] for wire in order]) + 1).sum())

    def sifted(self, order: Order) -> Order:
        """Move each input in turn to the place where the guess is smallest."""
        rows, n = [self._row[wire] for wire in order], len(order)
        turns = np.empty(n, int)
        for moved in rows * min(4, _SIFTING_WORK // (n * len(self._depends_on))):
            rows.remove(moved)
            turns[rows] = np.arange(1, n)
            turns[moved] = n
            before_it = self._widths(turns).cumsum()
            turns[moved] = 0
            after_it = self._widths(turns)[::-1].cumsum()[::-1]
            rows.insert(int((before_it + after_it).argmin()), moved)
        return tuple(self._inputs[row] for row in rows)

    def _widths(self, turns: Array) -> Array:
        """The guess after turns 0 to n − 1, given the turn at which each input is asked."""
        n = len(turns)
        decided = np.maximum.reduceat(turns[self._depends_on], self._first_input)
        begun = np.minimum.reduceat(decided[self._parts], self._first_part)
        changes = np.bincount(begun, minlength=n + 1) - np.bincount(decided[n:], minlength=n + 1)
        return np.asarray(_GROWTH ** np.minimum(changes[:n].cumsum(), 1000))
