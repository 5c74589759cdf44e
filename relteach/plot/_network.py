"""A network as a graph: split into stages, with each part drawn on its edge."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import pairwise

from relteach.plot import _arrange
from relteach.plot._drawing import Drawing, Sheet, note
from relteach.plot._graphs import Edge, Vertex, bottlenecks, reached
from relteach.plot._stage import Link, stage
from relteach.systems._blocks import Network

_DUAL = "dual of this network:\nfails when failed edges join its ends"


def network(block: Network, parts: Sequence[Drawing], name_vertices: bool) -> Drawing:
    links = [Link(u, v, part) for (u, v), part in zip(block._edges, parts, strict=True)]
    names = _names(block) if name_vertices else {}
    ends = block._source, block._target
    pieces = _pieces(links, ends)
    joined = [link for piece in pieces[:2] for link in piece]
    if block._target in reached(block._edges, block._source):
        drawing = _in_stages(joined, *ends, names)
    else:
        drawing = stage(joined, *ends, names, gap=True)
        drawing = _arrange.with_beneath(drawing, Drawing((note("no route"),)))
    if islands := [stage(piece, None, None, names) for piece in pieces[2:]]:
        drawing = _arrange.with_beneath(drawing, _arrange.unwired(islands))
    if block._is_dual:
        drawing = _arrange.with_beneath(drawing, Drawing((note(_DUAL),)))
        return _framed_dual(drawing, block)
    return replace(drawing, in_series=())


def _names(block: Network) -> dict[Vertex, str]:
    """Coordinates such as (2, 3) would only crowd a grid, so they are shown for terminals alone."""
    vertices = (vertex for edge in block._edges for vertex in edge)
    names: dict[Vertex, str] = {v: str(v) for v in vertices if isinstance(v, str | int)}
    return names | {v: str(v) for v in (block._source, block._target)}


def _edges(links: Sequence[Link]) -> list[Edge]:
    return [(link.u, link.v) for link in links]


def _pieces(links: Sequence[Link], ends: Sequence[Vertex]) -> list[list[Link]]:
    """The connected pieces: the source's, the target's (empty if the same), and then the rest."""
    pieces, left = [], list(links)
    while len(pieces) < 2 or left:
        piece = set(reached(_edges(left), ends[len(pieces)] if len(pieces) < 2 else left[0].u))
        pieces.append([link for link in left if link.u in piece])
        left = [link for link in left if link.u not in piece]
    return pieces


def _in_stages(
    links: Sequence[Link], source: Vertex, target: Vertex, names: Mapping[Vertex, str]
) -> Drawing:
    """Between the vertices that every route passes lie stages in series, which can wrap."""
    stages, left = [], list(links)
    for start, end in pairwise(bottlenecks(_edges(links), source, target)):
        before = set(reached(_edges(left), start, [] if end == target else [end]))
        mine = [link for link in left if link.u in before or link.v in before]
        left = [link for link in left if link.u not in before and link.v not in before]
        stages.append((mine, start, end))
    drawings = [
        stage(mine, start, end, {v: text for v, text in names.items() if v != end or v == target})
        for mine, start, end in stages
    ]
    return _arrange.in_series(drawings)


def _framed_dual(drawing: Drawing, block: Network) -> Drawing:
    """No flow runs along a dual's wires: (id, −1) is a place that never carries it."""
    inside = drawing.within(frozenset({(id(block), -1)}))
    bounds = inside.bounds
    sheet = Sheet()
    sheet.put(inside, 0)
    sheet.shapes.append(
        replace(
            note(""),
            kind="frame",
            centre=bounds.centre,
            size=complex(bounds.width, bounds.height + 12),
        )
    )
    return sheet.finished(inside.exit)
