"""One connected graph, spread out until every part has room on its edge."""

from __future__ import annotations

import cmath
from collections.abc import Iterator, Mapping, Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from relteach.plot._drawing import Bounds, Drawing, Point, Shape, Sheet, Wire, note, too_large
from relteach.plot._embedding import embed
from relteach.plot._geometry import cross, distance, overlap, pierce
from relteach.plot._graphs import Vertex

_DOT = 5 + 5j
_MARGIN = 6 + 6j
_SLIDES = (0.5, 0.42, 0.58, 0.34, 0.66, 0.26, 0.74, 0.18, 0.82)


class Link(NamedTuple):
    u: Vertex
    v: Vertex
    part: Drawing


def stage(
    links: Sequence[Link],
    source: Vertex | None,
    target: Vertex | None,
    names: Mapping[Vertex, str],
    gap: bool = False,
) -> Drawing:
    """The graph with a lead to each terminal, if it has any. With `gap` nothing joins them."""
    # A loop is drawn round a vertex of its own, which keeps a place free for it.
    far_ends = [object() if link.u == link.v else link.v for link in links]
    edges = [(link.u, end) for link, end in zip(links, far_ends, strict=True)]
    ends = edges[0] if source is target is None else (source, target)
    spots = _spots([*edges, ends] if gap else edges, ends)
    unit = _unit(links)
    for step in range(24):
        stretch = unit * 1.09**step
        at = {v: complex(z.real * stretch.real, z.imag * stretch.imag) for v, z in spots.items()}
        tracks = _tracks(links, [(at[u], at[v]) for u, v in edges])
        vertices = {v: at[v] for v in spots if v not in far_ends or type(v) is not object}
        plan = _Plan(vertices, tracks, None if source is target is None else ends)
        if plan.place([link.part for link in links]) and plan.name(names):
            return plan.drawing()
    raise too_large(f"the {len(links)} edges of a network cross too often to leave room for names")


def _spots(edges: Sequence[tuple[Vertex, Vertex]], ends: Sequence[Vertex]) -> dict[Vertex, Point]:
    number = {v: i for i, v in enumerate(dict.fromkeys(v for edge in edges for v in edge))}
    pairs = dict.fromkeys((min(number[u], number[v]), max(number[u], number[v])) for u, v in edges)
    return dict(zip(number, embed(tuple(pairs), number[ends[0]], number[ends[1]]), strict=True))


def _size(bounds: Bounds) -> Point:
    return complex(bounds.width, bounds.height)


def _unit(links: Sequence[Link]) -> Point:
    """A first guess at the length of a level edge and of an upright one."""
    width, height = np.median([(x.part.bounds.width, x.part.bounds.height) for x in links], axis=0)
    return complex(width + 34, max(height + 34, 0.4 * (width + 34)))


def _tracks(links: Sequence[Link], ends: Sequence[tuple[Point, Point]]) -> list[list[Point]]:
    """Four points for each edge. Its part sits between the middle two."""
    bundles: dict[frozenset[Point], list[int]] = {}
    for i, pair in enumerate(ends):
        bundles.setdefault(frozenset(pair), []).append(i)
    tracks: dict[int, list[Point]] = {}
    for members in bundles.values():
        u, v = ends[members[0]]
        if links[members[0]].u == links[members[0]].v:
            tracks[members[0]] = _loop(u, v, links[members[0]].part)
            continue
        u, v = sorted((u, v), key=lambda z: (round(z.real, 3), -z.imag))
        sideways = (v - u) / abs(v - u) * 1j
        sizes = [_size(links[i].part.bounds) + 1.5 * _MARGIN for i in members]
        lanes = [abs(z.real * sideways.real) + abs(z.imag * sideways.imag) for z in sizes]
        for i, lane, used in zip(members, lanes, np.cumsum(lanes), strict=True):
            shift = sideways * float(sum(lanes) / 2 - used + lane / 2)
            inset = (v - u) * (0.18 if len(members) > 1 else 0)
            tracks[i] = [u, u + inset + shift, v - inset + shift, v]
    return [tracks[i] for i in range(len(links))]


def _loop(vertex: Point, towards: Point, part: Drawing) -> list[Point]:
    middle, sideways = vertex + 0.7 * (towards - vertex), 1j * (towards - vertex)
    sideways /= abs(sideways)
    reach = abs(part.bounds.width * sideways.real) + abs(part.bounds.height * sideways.imag)
    a, b = sorted((middle + k * (reach / 2 + 8) * sideways for k in (-1, 1)), key=lambda z: z.real)
    return [vertex, a, b, vertex]


def _wiring(track: list[Point], part: Drawing, slide: float) -> tuple[Point, list[list[Point]]]:
    """Where a part's entry lies on its track, and the wires to it and from it."""
    u, a, b, v = track
    middle = a + slide * (b - a)
    entry = middle - part.exit / 2
    if part.is_one_box:
        return entry, [[u, a, middle], [middle, b, v]]
    exit, room = entry + part.exit, part.bounds.moved(entry).grown(7)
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
        ends: Sequence[Vertex] | None,
    ) -> None:
        self._vertices, self._tracks = vertices, tracks
        self._lines = [[track] for track in tracks]
        self._taken = [(z, _DOT + _MARGIN) for z in vertices.values()]
        self._placed: list[tuple[Drawing, Point]] = []
        self._notes: list[Shape] = []
        self._leads: list[list[Point]] = []
        if ends:
            self._leads = [self._lead(vertices[ends[0]], -1), self._lead(vertices[ends[1]], 1)]

    def _segments(self, without: int | None = None) -> tuple[np.ndarray, np.ndarray]:
        lines = [line for i, some in enumerate(self._lines) if i != without for line in some]
        pairs = [pair for line in (*lines, *self._leads) for pair in pairwise(line)]
        a, b = np.array(pairs, complex).reshape(-1, 2).T
        return a, b

    def _lead(self, terminal: Point, side: int) -> list[Point]:
        """Straight out to the side if the way is clear, and otherwise after a short slant."""
        a, b = self._segments()
        others = np.array([z for z in (*a, *b) if z != terminal])

        def trouble(line: list[Point]) -> int:
            return sum(
                int(cross(*piece, a, b).sum() + 100 * (distance(others, *piece) < 10).sum())
                for piece in pairwise(line)
            )

        slants = [0, *(complex(side * 10, y * sign) for y in (26, 40, 70) for sign in (1, -1))]
        return min(
            ([terminal, terminal + z, terminal + z + side * 1e4] for z in slants), key=trouble
        )

    def _is_free(self, centre: Point, size: Point, lines: Sequence[np.ndarray]) -> bool:
        centres, sizes = np.array(self._taken).T
        a, b = lines
        return not (overlap(centre, size, centres, sizes).any() or pierce(a, b, centre, size).any())

    def place(self, parts: Sequence[Drawing]) -> bool:
        """Put each part in the middle of its edge, or slide it along where edges cross."""
        a, b = np.array([track[1:3] for track in self._tracks]).T
        crossed = cross(a[:, np.newaxis], b[:, np.newaxis], *self._segments()).any(axis=1)
        return all(
            any(self._fits(i, part, slide) for slide in (_SLIDES if crossed[i] else _SLIDES[:1]))
            for i, part in enumerate(parts)
        )

    def _fits(self, i: int, part: Drawing, slide: float) -> bool:
        entry, lines = _wiring(self._tracks[i], part, slide)
        centre, size = entry + part.bounds.centre, _size(part.bounds) + _MARGIN
        if not self._is_free(
            centre, size + (not part.is_one_box) * 14 * (1 + 1j), self._segments(i)
        ):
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
            if vertex in names:
                spots = _beside(note(names[vertex]), at, upwards=at.imag >= middle.imag - 1)
                free = next((x for x in spots if self._is_free(x.centre, x.size + 2, lines)), None)
                if free is None:
                    return False
                self._notes.append(free)
                self._taken.append((free.centre, free.size))
        return True

    def drawing(self) -> Drawing:
        sheet = Sheet()
        for (part, entry), lines in zip(self._placed, self._lines, strict=True):
            sheet.put(part, entry)
            sheet.wires += [Wire(tuple(line), part.needs) for line in lines]
        sheet.shapes += [*self._notes, *(Shape("vertex", z, _DOT) for z in self._vertices.values())]
        bounds = sheet.finished().bounds
        entry, exit = complex(bounds.left, bounds.centre.imag), complex(bounds.right)
        if self._leads:
            first, last = self._leads
            entry = complex(min(bounds.left, first[1].real), first[1].imag)
            exit = complex(max(bounds.right, last[1].real), last[1].imag)
            sheet.join(entry, first[1], first[0])
            sheet.join(last[0], last[1], exit)
        moved = Sheet()
        return moved.finished(moved.put(sheet.finished(exit), -entry))


def _beside(words: Shape, vertex: Point, upwards: bool) -> Iterator[Shape]:
    reach = (words.size + _DOT + _MARGIN) / 2 + 1.5 + 0.5j
    for further in (1, 1.6, 2.4):
        for degrees in (90, 135, 45, 270, 225, 315, 180, 0, 112, 68, 248, 292, 158, 22, 202, 338):
            way = cmath.rect(1, np.radians(degrees if upwards else -degrees))
            way *= further / max(abs(way.real), abs(way.imag))
            yield note(words.text, vertex + complex(way.real * reach.real, way.imag * reach.imag))
