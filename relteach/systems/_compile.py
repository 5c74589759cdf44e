"""Going through nested blocks, and handing them to the engine."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from typing import TYPE_CHECKING, TypeVar

from relteach.systems._engine.circuit import Block, Circuit
from relteach.systems._names import Name

if TYPE_CHECKING:
    from relteach.systems._system import Part, System

T = TypeVar("T")


def walk(
    root: System, parts_of: Callable[[System], Sequence[Part]] = lambda block: block._parts
) -> Iterator[Part]:
    """Every name and block under `root` once, each block after its parts. No recursion."""
    names: set[Name] = set()
    blocks = {id(root)}
    pending = [(root, iter(parts_of(root)))]
    while pending:
        part = next(pending[-1][1], None)
        if part is None:
            yield pending.pop()[0]
        elif isinstance(part, str | int):
            if part not in names:
                names.add(part)
                yield part
        elif id(part) not in blocks:
            blocks.add(id(part))
            pending.append((part, iter(parts_of(part))))


def fold_blocks(
    root: System, of_name: Callable[[Name], T], of_block: Callable[[System, list[T]], T]
) -> T:
    """A value for the system, made from the values of its parts, innermost first."""
    values: dict[int, T] = {}
    for block in walk(root):
        if not isinstance(block, str | int):
            parts = [
                of_name(part) if isinstance(part, str | int) else values[id(part)]
                for part in block._parts
            ]
            values[id(block)] = of_block(block, parts)
    return values[id(root)]


def circuit_of(system: System) -> Circuit:
    """Wire i is component i, and the blocks' wires follow."""
    wires = {name: row for row, name in enumerate(system.components)}
    blocks: dict[int, Block] = {}

    def add(block: System, parts: list[int]) -> int:
        wire = len(wires) + len(blocks)
        blocks[wire] = block._block(parts)
        return wire

    return Circuit(blocks, fold_blocks(system, wires.__getitem__, add))
