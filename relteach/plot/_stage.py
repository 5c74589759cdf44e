"""One connected graph, spread out until every part has room on its edge."""

from __future__ import annotations

import cmath
from collections.abc import Container, Iterator, Mapping, Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from relteach.plot._drawing import (
    LONGEST_SIDE,
    Bounds,
    Drawing,
    Point,
    Shape,
    Sheet,
    Wire,
    note,
    too_large,
)
from relteach.plot._embedding import embed
from relteach.plot._geometry import Array, cross, distance, overlap, pierce
from relteach.plot._graphs import Edge, Vertex
from relteach.plot._style import POINTS_PER_INCH

_DOT = 5 + 5j
_MARGIN = 9 + 9j
_DETOUR = 7.0
_OVERHANG = 9.0
_SLIDES = (0.5, 0.42, 0.58, 0.34, 0.66, 0.26, 0.74, 0.18, 0.82)


class Link(NamedTuple):
    u: Vertex
    v: Vertex
    part: Drawing


class _LoopEnd:
    """A loop is drawn towards a vertex of its own, which keeps a place free for it."""


def stage(
    links: Sequence[Link], ends: Edge | None, names: Mapping[Vertex, str], gap: bool = False
) -> Drawing:
    """The graph, with a lead to each of its `ends`. With `gap`, no route joins the two.

    The vertices in `names` get a dot, and their name unless it is empty.
    """
    edges = [(link.u, _LoopEnd() if link.u == link.v else link.v) for link in links]
    spots = _spots([*edges, ends] if ends and gap else edges, ends or edges[0])
    unit = _unit(links, [spots[u] - spots[v] for u, v in edges])
    for stretch in _growing(unit, Bounds.around(spots.values())):
        at = {v: complex(z.real * stretch.real, z.imag * stretch.imag) for v, z in spots.items()}
        vertices = {v: z for v, z in at.items() if not isinstance(v, _LoopEnd)}
        chords, growth = [(at[u], at[v]) for u, v in edges], abs(stretch / unit)
        # Lanes and loops widen more slowly than edges lengthen, so in the end they all fit.
        tracks = _tracks(links, chords, room=max(1, growth / 1.5) ** 0.4)
        if growth < 2.5 and _crossings(tracks) > _crossings(list(set(chords))):
            continue
        plan = _Plan(vertices, tracks, ends)
        if plan.place([link.part for link in links], growth > 1.5) and plan.name(names):
            return plan.drawing(dotted=names)
    raise too_large(
        f"a network of {len(links)} edges finds no room within the limit of "
        f"{LONGEST_SIDE // POINTS_PER_INCH} inches a side"
    )


def _spots(edges: Sequence[Edge], ends: Edge) -> dict[Vertex, Point]:
    number = {v: i for i, v in enumerate(dict.fromkeys(v for edge in edges for v in edge))}
    pairs = dict.fromkeys((min(number[u], number[v]), max(number[u], number[v])) for u, v in edges)
    return dict(zip(number, embed(tuple(pairs), number[ends[0]], number[ends[1]]), strict=True))


def _footprint(part: Drawing) -> Point:
    """The size that a part keeps free. A block needs room for wires to go round it."""
    size = complex(part.bounds.width, part.bounds.height) + _MARGIN
    return size if part.is_one_box else size + 2 * _DETOUR * (1 + 1j)


def _unit(links: Sequence[Link], directions: Sequence[Point]) -> Point:
    """A first guess at the length of a level edge and of an upright one."""
    sizes = [(link.part.bounds.width, link.part.bounds.height) for link in links]
    width, height = np.median(sizes or [(0, 0)], axis=0) + 36
    # A box hides more of an edge that slants, and less room is left between its neighbours.
    slants = any(min(abs(z.real), abs(z.imag)) > 0.1 * abs(z) for z in directions)
    return complex(width, max(height, 0.4 * width)) + slants * (16 + 24j)


def _growing(unit: Point, extent: Bounds) -> Iterator[Point]:
    while max(unit.real * extent.width, unit.imag * extent.height) < LONGEST_SIDE:
        yield unit
        unit *= 1.09


def _crossings(lines: Sequence[Sequence[Point]]) -> int:
    a, b = np.array([pair for line in lines for pair in pairwise(line)]).reshape(-1, 2).T
    return int(cross(a[:, np.newaxis], b[:, np.newaxis], a, b).sum())


def _tracks(
    links: Sequence[Link], ends: Sequence[tuple[Point, Point]], room: float
) -> list[list[Point]]:
    """Four points for each edge. Its part sits between the middle two."""
    bundles: dict[frozenset[Point], list[int]] = {}
    for i, pair in enumerate(ends):
        bundles.setdefault(frozenset(pair), []).append(i)
    tracks: dict[int, list[Point]] = {}
    for members in bundles.values():
        u, v = ends[members[0]]
        if links[members[0]].u == links[members[0]].v:
            tracks[members[0]] = _loop(u, v, room * _footprint(links[members[0]].part))
            continue
        u, v = sorted((u, v), key=lambda z: (round(z.real, 3), -z.imag))
        sideways = (v - u) / abs(v - u) * 1j
        sideways *= 1 if sideways.imag > 0.01 else -1  # the first is on top, or on the left
        lanes = [room * _span(_footprint(links[i].part) + 4 + 4j, sideways) for i in members]
        for i, lane, used in zip(members, lanes, np.cumsum(lanes), strict=True):
            shift = sideways * float(sum(lanes) / 2 - used + lane / 2)
            inset = (v - u) * (0.27 if len(members) > 1 else 0)
            tracks[i] = [u, u + inset + shift, v - inset + shift, v]
    return [tracks[i] for i in range(len(links))]


def _loop(vertex: Point, towards: Point, size: Point) -> list[Point]:
    ahead = (towards - vertex) / abs(towards - vertex)
    middle = vertex + ahead * max(_span(size, ahead) / 2 + 22, 0.55 * abs(towards - vertex))
    reach = 1j * ahead * (_span(size, 1j * ahead) / 2 + 10)
    return [vertex, *sorted((middle - reach, middle + reach), key=lambda z: z.real), vertex]


def _span(size: Point, direction: Point) -> float:
    """How far an upright rectangle reaches from end to end in this direction."""
    return abs(size.real * direction.real) + abs(size.imag * direction.imag)


def _wiring(track: list[Point], part: Drawing, slide: float) -> tuple[Point, list[list[Point]]]:
    """Where a part's entry lies on its track, and the wires to it and from it."""
    u, a, b, v = track
    middle = a + slide * (b - a)
    entry = middle - part.exit / 2
    if part.is_one_box:
        return entry, [[u, a, middle], [middle, b, v]]
    exit, room = entry + part.exit, part.bounds.moved(entry).grown(_DETOUR)
    into, out = complex(room.left, entry.imag), complex(room.right, exit.imag)
    if a.real < room.left and b.real > room.right:
        return entry, [[u, a, into, entry], [exit, out, b, v]]
    # On a steep edge the wires go round the part, which is always entered from the left.
    first, last = (room.top, room.bottom) if a.imag > b.imag else (room.bottom, room.top)
    before = complex(middle.real, first), complex(room.left, first)
    after = complex(room.right, last), complex(middle.real, last)
    return entry, [[u, a, *before, into, entry], [exit, out, *after, b, v]]


class _Plan:
    """One attempt to fit the parts and the names in, with the vertices where they are."""

    def __init__(
        self,
        vertices: Mapping[Vertex, Point],
        tracks: list[list[Point]],
        ends: Edge | None,
    ) -> None:
        self._vertices, self._tracks = vertices, tracks
        self._lines = [[track] for track in tracks]
        self._taken = [(z, 2 * _DOT) for z in vertices.values()]
        self._placed: list[tuple[Drawing, Point]] = []
        self._notes: dict[Point, Shape] = {}
        self._leads: list[list[Point]] = []
        if ends:
            self._leads = [self._lead(vertices[ends[0]], -1), self._lead(vertices[ends[1]], 1)]

    def _segments(self, without: int | None = None) -> tuple[Array, Array]:
        lines = [line for i, some in enumerate(self._lines) if i != without for line in some]
        pairs = [pair for line in (*lines, *self._leads) for pair in pairwise(line)]
        a, b = np.array(pairs, complex).reshape(-1, 2).T
        return a, b

    def _lead(self, terminal: Point, side: int) -> list[Point]:
        """Straight out to the side if the way is clear, and otherwise after a short slant."""
        a, b = self._segments()
        others = np.array([z for z in (*a, *b, *self._vertices.values()) if z != terminal])

        def trouble(line: list[Point]) -> int:
            return sum(
                int(cross(*piece, a, b).sum() + 100 * (distance(others, *piece) < 10).sum())
                for piece in pairwise(line)
            )

        slants = [0, *(complex(side * 10, y * sign) for y in (26, 40, 70) for sign in (1, -1))]
        return min(
            ([terminal, terminal + z, terminal + z + side * 1e4] for z in slants), key=trouble
        )

    def _is_free(self, centre: Point, size: Point, lines: tuple[Array, Array]) -> bool:
        centres, sizes = np.array(self._taken).T
        a, b = lines
        return not (overlap(centre, size, centres, sizes).any() or pierce(a, b, centre, size).any())

    def place(self, parts: Sequence[Drawing], crowded: bool) -> bool:
        """Put each part in the middle of its edge, or slide it along if edges cross or crowd."""
        a, b = np.array([track[1:3] for track in self._tracks], complex).reshape(-1, 2).T
        crossed = cross(a[:, np.newaxis], b[:, np.newaxis], *self._segments()).sum(axis=1)
        return all(
            any(
                self._fits(i, part, slide)
                for slide in (_SLIDES if crossed[i] or crowded else [0.5])
            )
            for i, part in enumerate(parts)
        )

    def _fits(self, i: int, part: Drawing, slide: float) -> bool:
        entry, lines = _wiring(self._tracks[i], part, slide)
        centre, size = entry + part.bounds.centre, _footprint(part)
        if not self._is_free(centre, size, self._segments(i)):
            return False
        earlier = self._taken[len(self._vertices) :]
        pieces = [piece for line in lines for piece in pairwise(line)]
        if earlier and any(pierce(*piece, *np.array(earlier).T).any() for piece in pieces):
            return False
        self._lines[i] = lines
        self._taken.append((centre, size))
        self._placed.append((part, entry))
        return True

    def name(self, names: Mapping[Vertex, str]) -> bool:
        """Write each vertex's name beside it, on the first side that is free."""
        lines = self._segments()
        middle = Bounds.around(self._vertices.values()).centre
        for vertex, at in self._vertices.items():
            if names.get(vertex):
                spots = _beside(note(names[vertex]), at, upwards=at.imag >= middle.imag - 1)
                free = next((x for x in spots if self._is_free(x.centre, x.size + 2, lines)), None)
                if free is None:
                    return False
                self._notes[at] = free
                self._taken.append((free.centre, free.size))
        return True

    def drawing(self, dotted: Container[Vertex]) -> Drawing:
        sheet = Sheet()
        for (part, entry), lines in zip(self._placed, self._lines, strict=True):
            sheet.put(part, entry)
            sheet.wires += [Wire(tuple(line), part.needs) for line in lines]
        dots = [Shape("vertex", z, _DOT) for v, z in self._vertices.items() if v in dotted]
        sheet.shapes += [*self._notes.values(), *dots]
        entry, exit = self._add_leads(sheet)
        moved = Sheet()
        return moved.finished(moved.put(sheet.finished(exit), -entry))

    def _add_leads(self, sheet: Sheet) -> tuple[Point, Point]:
        bounds = sheet.finished().bounds
        if not self._leads:
            return complex(bounds.left, bounds.centre.imag), complex(bounds.right)
        (source, after, _), (target, before, _) = self._leads
        # A terminal's dot and name may hang over the side, so that two stages can meet in one
        # vertex. All else keeps clear of what hangs over from the next stage.
        own = [self._notes.get(source), self._notes.get(target)]
        points = [z for wire in sheet.wires for z in wire.points if z not in (source, target)]
        reaches = [(z.real - _OVERHANG, z.real + _OVERHANG) for z in points]
        for shape in sheet.shapes:
            is_own = shape in own or shape.centre in (source, target)
            left, _, right, _ = shape.bounds.grown(-_OVERHANG if is_own else _OVERHANG + 1)
            reaches.append((left, right))
        left = min([after.real, *(x for x, _ in reaches)])
        right = max([before.real, *(x for _, x in reaches)])
        entry, exit = complex(left, after.imag), complex(right, before.imag)
        sheet.join(entry, after, source)
        sheet.join(target, before, exit)
        return entry, exit


def _beside(words: Shape, vertex: Point, upwards: bool) -> Iterator[Shape]:
    reach = (words.size + _DOT) / 2 + 4.5 + 3.5j
    for further in (1, 1.6, 2.4):
        for degrees in (90, 135, 45, 270, 225, 315, 180, 0, 112, 68, 248, 292, 158, 22, 202, 338):
            way = cmath.rect(1, np.radians(degrees if upwards else -degrees))
            way *= further / max(abs(way.real), abs(way.imag))
            yield note(words.text, vertex + complex(way.real * reach.real, way.imag * reach.imag))
