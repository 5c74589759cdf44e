"""From a system to its drawing, block by block."""

from __future__ import annotations

import textwrap
from collections.abc import Mapping

from relteach.plot import _arrange
from relteach.plot._drawing import Drawing, Shape, Sheet, note, too_large
from relteach.plot._network import network
from relteach.plot._style import NAME_SIZE, text_size
from relteach.systems import System
from relteach.systems._blocks import Consecutive, Constant, Gate, Network
from relteach.systems._compile import fold_blocks, walk
from relteach.systems._names import Name

MOST_BLOCKS = 250
_LETTERS_A_LINE = 16
_SMALLEST_BOX = 30 + 22j


def lay_out(system: System, values: Mapping[Name, str], labels: Mapping[Name, str]) -> Drawing:
    """The whole diagram, with `values` inside the boxes and `labels` under them."""
    mentioned = {part for part in walk(system) if isinstance(part, str | int)}
    loose = [name for name in system.components if name not in mentioned]
    if _count_blocks(system) + len(loose) > MOST_BLOCKS:
        raise too_large(f"its diagram has more than the limit of {MOST_BLOCKS} blocks")

    def box(name: Name) -> Drawing:
        return _box(name, values.get(name), labels.get(name))

    drawing = fold_blocks(system, box, lambda block, parts: _block(block, parts, block is system))
    drawing = _arrange.between_terminals(drawing)
    if not loose:
        return drawing
    apart = _arrange.framed(_arrange.unwired([box(name) for name in loose]), "irrelevant")
    return _arrange.above(drawing, apart)


def _count_blocks(system: System) -> int:
    """A shared part counts each time it is drawn. Counting stops just beyond the limit."""
    return fold_blocks(system, lambda _: 1, lambda _, parts: min(sum(parts) or 1, MOST_BLOCKS + 1))


def _box(name: Name, value: str | None, label: str | None) -> Drawing:
    lines = textwrap.wrap(str(name), _LETTERS_A_LINE, break_long_words=len(str(name)) > 32)
    text = "\n".join([*lines, value] if value else lines)
    width, height = text_size(text, NAME_SIZE)
    size = complex(max(1.06 * width + 14, _SMALLEST_BOX.real), max(height + 9, _SMALLEST_BOX.imag))
    if not label:
        return Drawing((Shape("box", size.real / 2, size, text, name),), exit=size.real)
    words = note("\n".join(textwrap.fill(line, 24) for line in label.splitlines()))
    size = complex(max(size.real, words.size.real), size.imag)
    under = complex(size.real / 2, -(size.imag + words.size.imag) / 2 - 4)
    shapes = Shape("box", size.real / 2, size, text, name), note(words.text, under)
    return Drawing(shapes, exit=size.real)


def _block(block: System, parts: list[Drawing], is_whole: bool) -> Drawing:
    if isinstance(block, Constant):
        return _constant(block._works)
    if isinstance(block, Gate) and block._k == len(parts):
        return parts[0] if len(parts) == 1 else _arrange.in_series(parts)
    if isinstance(block, Gate) and block._k == 1:
        return _arrange.in_parallel(
            [
                branch
                for i, part in enumerate(parts)
                for branch in part.in_parallel or [part.within(frozenset({(id(block), i)}))]
            ]
        )
    parts = [part.within(frozenset({(id(block), i)})) for i, part in enumerate(parts)]
    if isinstance(block, Gate):
        return _arrange.voting(block._k, parts)
    if isinstance(block, Consecutive):
        return _arrange.framed(_arrange.unwired(parts), _rule_of(block))
    assert isinstance(block, Network)
    return network(block, parts, name_vertices=is_whole)


def _rule_of(block: Consecutive) -> str:
    verb = "work" if block._kind == "G" else "fail"
    enough = f"{block._k} neighbours {verb}" if block._k > 1 else f"any one {verb}s"
    return f"consecutive {block._k}-out-of-{len(block._parts)}:{block._kind}\n{verb}s when {enough}"


def _constant(works: bool) -> Drawing:
    """A bare wire, or a wire with a switch that stands open."""
    words = note("cannot fail" if works else "no route")
    width = words.size.real + 12
    sheet = Sheet()
    if works:
        sheet.join(0, width)
    else:
        sheet.join(0, width / 2 - 9, width / 2 + 6 + 9j)
        sheet.join(width / 2 + 9, width)
    sheet.shapes.append(note(words.text, width / 2 - 10j))
    return sheet.finished(width)
