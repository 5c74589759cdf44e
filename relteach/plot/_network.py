"""A network as a graph: split into stages, with each part drawn on its edge."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import pairwise

from relteach.plot import _arrange
from relteach.plot._drawing import Drawing, note
from relteach.plot._graphs import Edge, Vertex, bottlenecks, reached
from relteach.plot._stage import Link, stage
from relteach.systems._blocks import Network

_DUAL = "the dual of this network:\nfails when failed edges join its ends"


def network(block: Network, parts: Sequence[Drawing], name_vertices: bool) -> Drawing:
    links = [Link(u, v, part) for (u, v), part in zip(block._edges, parts, strict=True)]
    names = _names(block, name_vertices)
    ends = block._source, block._target
    pieces = _pieces(links, ends)
    joined = [link for piece in pieces[:2] for link in piece]
    if block._target in reached(block._edges, block._source):
        drawing = _in_stages(joined, *ends, names)
    else:
        drawing = stage(joined, ends, names, gap=True)
        drawing = _arrange.with_beneath(drawing, Drawing((note("no route"),)))
    if islands := [stage(piece, None, names) for piece in pieces[2:]]:
        drawing = _arrange.with_beneath(drawing, _arrange.unwired(islands))
    if block._is_dual:
        drawing = _arrange.fenced(_arrange.with_beneath(drawing, Drawing((note(_DUAL),))))
        # No flow runs along a dual's wires, so they wait on a place that does not exist.
        return replace(drawing.within(frozenset({(id(block), -1)})), needs=frozenset())
    return replace(drawing, in_series=())


def _names(block: Network, shown: bool) -> dict[Vertex, str]:
    """Coordinates such as (2, 3) would only crowd a grid, so they are shown for terminals alone."""
    ends = block._source, block._target
    return {
        vertex: str(vertex) if shown and (isinstance(vertex, str | int) or vertex in ends) else ""
        for edge in (*block._edges, ends)
        for vertex in edge
    }


def _edges(links: Sequence[Link]) -> list[Edge]:
    return [(link.u, link.v) for link in links]


def _pieces(links: Sequence[Link], ends: Sequence[Vertex]) -> list[list[Link]]:
    """The connected pieces: the source's, the target's (empty if the same), and then the rest."""
    pieces: list[list[Link]] = []
    left = list(links)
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
        # The next stage draws the vertex that the two share.
        shown = {v: text for v, text in names.items() if v != end or v == target}
        stages.append(stage(mine, (start, end), shown))
    return _arrange.in_series(stages, link=0)
