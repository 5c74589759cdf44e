"""A diagram as plain geometry, measured in points, before any colour is chosen."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Literal, NamedTuple, TypeAlias

from relteach._errors import TooLargeError
from relteach.plot._style import NOTE_SIZE, POINTS_PER_INCH, text_size
from relteach.systems._names import Name

Point: TypeAlias = complex
"""x + yj, so that shifting is adding and turning is multiplying."""

Place: TypeAlias = tuple[int, int]
"""A block's id, and the position of one of its parts."""

LONGEST_SIDE = 30 * POINTS_PER_INCH


class Bounds(NamedTuple):
    left: float
    bottom: float
    right: float
    top: float

    @classmethod
    def around(cls, points: Iterable[Point]) -> Bounds:
        xs, ys = zip(*((point.real, point.imag) for point in points), strict=True)
        return cls(min(xs), min(ys), max(xs), max(ys))

    @property
    def width(self) -> float:
        return self.right - self.left

    @property
    def height(self) -> float:
        return self.top - self.bottom

    @property
    def centre(self) -> Point:
        return complex(self.left + self.right, self.bottom + self.top) / 2

    def grown(self, by: float) -> Bounds:
        return Bounds(self.left - by, self.bottom - by, self.right + by, self.top + by)

    def moved(self, by: Point) -> Bounds:
        x, y = by.real, by.imag
        return Bounds(self.left + x, self.bottom + y, self.right + x, self.top + y)


@dataclass(frozen=True)
class Shape:
    """Something with a centre and a size. A box is one appearance of the component `name`."""

    kind: Literal["box", "voter", "vertex", "terminal", "frame", "note"]
    centre: Point
    size: Point
    text: str = ""
    name: Name | None = None

    @property
    def bounds(self) -> Bounds:
        return Bounds.around([self.centre - self.size / 2, self.centre + self.size / 2])


@dataclass(frozen=True)
class Wire:
    """A line that is live when the system works and every place in `needs` carries the flow."""

    points: tuple[Point, ...]
    needs: frozenset[Place] = frozenset()


@dataclass(frozen=True)
class Drawing:
    """A part that is entered from the left at 0, and left to the right at `exit`."""

    shapes: tuple[Shape, ...] = ()
    wires: tuple[Wire, ...] = ()
    exit: Point = 0j
    needs: frozenset[Place] = frozenset()
    # What it is made of, so that a series within a series can be laid out as one.
    in_series: tuple[Drawing, ...] = ()
    in_parallel: tuple[Drawing, ...] = ()

    @cached_property
    def bounds(self) -> Bounds:
        return Bounds.around(self._extremes())

    @property
    def is_one_box(self) -> bool:
        return not self.wires and sum(shape.kind != "note" for shape in self.shapes) == 1

    def within(self, needs: frozenset[Place]) -> Drawing:
        """The same drawing, live only when these places carry the flow too."""
        wires = tuple(Wire(wire.points, wire.needs | needs) for wire in self.wires)
        return Drawing(self.shapes, wires, self.exit, self.needs | needs)

    def _extremes(self) -> Iterator[Point]:
        if not self.shapes:
            yield 0j
        for shape in self.shapes:
            yield from (shape.centre - shape.size / 2, shape.centre + shape.size / 2)
        for wire in self.wires:
            yield from wire.points


class Sheet:
    """A drawing in the making."""

    def __init__(self) -> None:
        self.shapes: list[Shape] = []
        self.wires: list[Wire] = []

    def put(self, drawing: Drawing, at: Point) -> Point:
        """Add a drawing with its entry here. Returns where its exit lies."""
        self.shapes += [
            Shape(x.kind, x.centre + at, x.size, x.text, x.name) for x in drawing.shapes
        ]
        for wire in drawing.wires:
            self.join(*(point + at for point in wire.points), needs=wire.needs)
        return at + drawing.exit

    def join(self, *points: Point, needs: frozenset[Place] = frozenset()) -> None:
        self.wires.append(Wire(points, needs))

    def finished(self, exit: Point = 0j) -> Drawing:
        drawing = Drawing(tuple(self.shapes), tuple(self.wires), exit)
        if max(drawing.bounds.width, drawing.bounds.height) > LONGEST_SIDE:
            raise too_large(
                f"it needs more than the limit of {LONGEST_SIDE // POINTS_PER_INCH} inches a side"
            )
        return drawing


def note(text: str, centre: Point = 0j) -> Shape:
    return Shape("note", centre, complex(*text_size(text, NOTE_SIZE)), text)


def too_large(why: str) -> TooLargeError:
    return TooLargeError(
        f"This system is too large to draw legibly: {why}. Draw its subsystems one at a time."
    )
