"""A system as the engine sees it: numbered wires, and a rule for each block."""

from __future__ import annotations

from collections.abc import Callable, Container, Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from relteach.systems._engine.rules import AtLeast, Rule


class Block(NamedTuple):
    rule: Rule
    parts: tuple[int, ...]


def constant(works: bool) -> Block:
    """A block with no parts: "at least 0" always holds, and "at least 2" never. 1 would be ANY."""
    return Block(AtLeast(0 if works else 2), ())


@dataclass(frozen=True)
class Circuit:
    """A wire that is a key of `blocks` is that block's state. Any other wire is an input."""

    blocks: dict[int, Block]
    root: int

    def walk(
        self, parts_of: Callable[[int], Sequence[int]] | None = None, stop: Container[int] = ()
    ) -> Iterator[int]:
        """Every wire under the root once, each after its parts. It does not look into `stop`."""
        blocks = self.blocks
        parts_of = parts_of or (lambda wire: blocks[wire].parts)
        seen = set()
        pending = [(self.root, iter(parts_of(self.root)))]
        while pending:
            for part in pending[-1][1]:
                if part not in seen:
                    seen.add(part)
                    if part in blocks and part not in stop:
                        pending.append((part, iter(parts_of(part))))
                        break
                    yield part
            else:
                yield pending.pop()[0]

    def inner(self) -> list[tuple[int, Block]]:
        """The blocks under the root, each after its parts."""
        return [(wire, self.blocks[wire]) for wire in self.walk() if wire in self.blocks]

    def parents(self) -> dict[int, list[int]]:
        """For each wire under the root, the blocks that it feeds, once for each mention."""
        parents: dict[int, list[int]] = {}
        for wire, block in self.inner():
            for part in block.parts:
                parents.setdefault(part, []).append(wire)
        return parents
