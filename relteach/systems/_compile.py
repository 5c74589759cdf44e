"""From nested blocks to a decision diagram: choosing the order of components, then building."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from typing import TYPE_CHECKING, TypeVar

from relteach._errors import TooLargeError
from relteach.systems._engine.builder import BUDGET, FAILED, WORKS, Builder, over_budget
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


def build(whole: System, wanted: Sequence[System]) -> tuple[Builder, list[int], list[Name]]:
    """Build the `wanted` parts of `whole` together. Returns their nodes and the order used.

    The order can change the size of a diagram a thousandfold, and no rule is best for all
    systems. So a few orders are tried on a small budget, and then on larger ones.
    """
    orders = _orders(whole)
    for budget in (BUDGET // 100, BUDGET // 10, BUDGET) if len(orders) > 1 else (BUDGET,):
        for order in orders:
            builder = Builder(len(order), budget)
            try:
                return builder, [_build_in(builder, order, system) for system in wanted], order
            except TooLargeError:
                continue
    raise over_budget(BUDGET)


def _build_in(builder: Builder, order: list[Name], system: System) -> int:
    asking = {name: builder.node(level, WORKS, FAILED) for level, name in enumerate(order)}
    return fold_blocks(system, asking.__getitem__, lambda block, parts: block._node(builder, parts))


def _orders(system: System) -> list[list[Name]]:
    """Depth-first orders, which keep a block's components together."""
    sizes: dict[int, int] = {}
    fold_blocks(system, lambda _: 1, lambda block, parts: sizes.setdefault(id(block), sum(parts)))

    def depth_first(sign: int) -> tuple[Name, ...]:
        def size(part: Part) -> int:
            return sign * (1 if isinstance(part, str | int) else sizes[id(part)])

        visited = walk(system, lambda block: block._parts_in_asking_order(size))
        names = [part for part in visited if isinstance(part, str | int)]
        return tuple(dict.fromkeys([*names, *system.components]))

    # Small parts first keeps deep nesting linear; then large parts first; then as written.
    return [list(order) for order in dict.fromkeys(map(depth_first, (1, -1, 0)))]
