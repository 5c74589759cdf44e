"""A system as a flat list of blocks, since pickle and copy would recurse through its nesting."""

from __future__ import annotations

from functools import cached_property
from typing import TYPE_CHECKING, Any

from relteach.systems._compile import fold_blocks

if TYPE_CHECKING:
    from relteach.systems._system import System

Block = tuple[Any, dict[str, Any], list[Any]]
"""Its class, its settings and its parts. A part is a name, or a list with a block's number."""


def flattened(system: System) -> list[Block]:
    blocks: list[Block] = []

    def add(block: System, parts: list[Any]) -> Any:
        settings = {
            name: value
            for name, value in vars(block).items()
            if name != "_parts"
            and not isinstance(getattr(type(block), name, None), cached_property)
        }
        blocks.append((type(block), settings, parts))
        return [len(blocks) - 1]

    fold_blocks(system, lambda name: name, add)
    return blocks


def unflattened(blocks: list[Block]) -> System:
    made: list[System] = []
    for cls, settings, parts in blocks:
        block = object.__new__(cls)
        own = tuple(made[part[0]] if isinstance(part, list) else part for part in parts)
        vars(block).update(settings, _parts=own)
        made.append(block)
    return made[-1]
