"""Colouring a drawing in, on Axes whose unit is one point of the drawing."""

from __future__ import annotations

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any

from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.patches import Circle, FancyBboxPatch, Polygon, Rectangle

from relteach.plot import _style
from relteach.plot._drawing import Bounds, Drawing, Place, Point, Shape, Wire, note
from relteach.plot._style import BLUE, GREY, INK, ORANGE, PALE, PAPER, VERMILION, tint
from relteach.systems._names import Name

_BORDER = 6.0
_LINE = 15.0
_MOST_ZOOM = 1.2
_TITLE_ROOM = 0.35  # inches


@dataclass(frozen=True)
class Marks:
    """What to point out. Each mark has a form of its own as well as a colour."""

    live: frozenset[Place] | None = None  # None when nothing flows
    failed: frozenset[Name] = frozenset()
    path: frozenset[Name] = frozenset()
    cut: frozenset[Name] = frozenset()
    critical: frozenset[Name] = frozenset()
    shared: frozenset[Name] = frozenset()
    shades: Mapping[Name, float] = field(default_factory=dict)


@dataclass(frozen=True)
class Panel:
    drawing: Drawing
    marks: Marks
    caption: str = ""

    @property
    def bounds(self) -> Bounds:
        """The drawing and, under it, its caption."""
        bounds = self.drawing.bounds.grown(3)
        width, height = _style.text_size(self.caption, _style.NAME_SIZE)
        spare = max(0.0, width - bounds.width) / 2
        floor = bounds.bottom - (height + 5 if height else 0)
        return Bounds(bounds.left - spare, floor, bounds.right + spare, bounds.top)


def repeated(drawing: Drawing) -> frozenset[Name]:
    counts = Counter(shape.name for shape in drawing.shapes)
    return frozenset(name for name, count in counts.items() if name is not None and count > 1)


def paint(panels: Sequence[tuple[Panel, Point]], ax: Axes | None) -> Axes:
    """Draw each panel at its offset, with one key beneath them all."""
    whole = _joined([panel.bounds.moved(at) for panel, at in panels])
    key = _key(panels[0][0].marks, whole)
    whole = _joined([whole, *(shape.bounds.grown(2) for _, *shapes in key for shape in shapes)])
    whole = whole.grown(_BORDER)
    brush = _Brush(_own_axes(whole) if ax is None else _style.checked(ax))
    for panel, at in panels:
        brush.panel(panel, at)
    for marks, sample, words in key:
        brush.box(sample, marks)
        brush.shape(words, marks)
    _fit(brush.ax, whole, brush.artists)
    return brush.ax


def _joined(all_bounds: Sequence[Bounds]) -> Bounds:
    lefts, bottoms, rights, tops = zip(*all_bounds, strict=True)
    return Bounds(min(lefts), min(bottoms), max(rights), max(tops))


def _key(marks: Marks, above: Bounds) -> list[tuple[Marks, Shape, Shape]]:
    """A sample box, with its meaning, for each mark that no caption explains."""
    sample = frozenset({""})
    meanings = [
        (marks.failed, Marks(failed=sample), "failed"),
        (marks.critical, Marks(critical=sample), "critical"),
        (marks.path and marks.cut, Marks(path=sample), "path"),
        (marks.path and marks.cut, Marks(cut=sample), "cut"),
        (marks.shared, Marks(shared=sample), "same name, same component"),
    ]
    entries = [(look, note(text)) for used, look, text in meanings if used]
    x = above.centre.real - (sum(words.size.real + 38 for _, words in entries) - 14) / 2
    key, y = [], above.bottom - _LINE
    for look, words in entries:
        box = Shape("box", complex(x + 8, y), 16 + 11j, name="")
        key.append((look, box, replace(words, centre=complex(x + 24 + words.size.real / 2, y))))
        x += words.size.real + 38
    return key


def _own_axes(bounds: Bounds) -> Axes:
    width, height = (side / _style.POINTS_PER_INCH for side in (bounds.width, bounds.height))
    figure = _style.new_figure(width, height + _TITLE_ROOM)
    figure.set(layout_engine="none", facecolor=PAPER)
    return figure.add_axes((0, 0, 1, height / (height + _TITLE_ROOM)))


def _fit(ax: Axes, bounds: Bounds, artists: list[Any]) -> None:
    """Centre the drawing, and keep the Axes' own shape so that neighbours' titles stay level."""
    width, height = _style.size_of(ax)
    zoom = min(width / bounds.width, height / bounds.height, _MOST_ZOOM)
    x, y = _xy(bounds.centre)
    ax.set_xlim(x - width / zoom / 2, x + width / zoom / 2)
    ax.set_ylim(y - height / zoom / 2, y + height / zoom / 2)
    ax.set_aspect("equal", adjustable="box")
    ax.set_axis_off()
    ax.add_artist(_style.Zoom(partial(_points_per_unit, ax), artists))


def _points_per_unit(ax: Axes) -> float:
    width, height = _style.size_of(ax)
    return float(min(width / abs(ax.viewLim.width), height / abs(ax.viewLim.height)))


def _xy(point: Point) -> tuple[float, float]:
    return point.real, point.imag


class _Brush:
    """Adds artists to the Axes and remembers them. Each one's gid says what it is."""

    def __init__(self, ax: Axes) -> None:
        self.ax = ax
        self.artists: list[Any] = []

    def panel(self, panel: Panel, at: Point) -> None:
        marks, wires = panel.marks, panel.drawing.wires
        live = [wire for wire in wires if marks.live is not None and wire.needs <= marks.live]
        self._wires(wires, at, gid="wires", color=INK, linewidth=1.0, zorder=1)
        self._wires(live, at, gid="live wires", color=BLUE, linewidth=2.8, zorder=1.5)
        for shape in panel.drawing.shapes:
            self.shape(replace(shape, centre=shape.centre + at), marks)
        if panel.caption:
            height = _style.text_size(panel.caption, _style.NAME_SIZE)[1]
            middle = complex(panel.bounds.centre.real, panel.bounds.bottom + height / 2)
            self._text(panel.caption, middle + at, _style.NAME_SIZE, INK, gid="caption")

    def shape(self, shape: Shape, marks: Marks) -> None:
        if shape.kind == "box":
            self.box(shape, marks)
        elif shape.kind == "frame":
            self._rounded(shape.bounds, "frame", fc="none", ec=GREY, lw=0.8, ls="--", zorder=0.5)
        elif shape.kind == "note":
            # A slanting wire may pass where a label stands.
            self._rounded(shape.bounds, "backing", fc=PAPER, lw=0, zorder=1.8)
            self._text(shape.text, shape.centre, _style.NOTE_SIZE, GREY, gid="note")
        else:
            fill = INK if shape.kind == "vertex" else PAPER
            self._add(Circle(_xy(shape.centre), shape.size.real / 2, fc=fill, ec=INK), shape.kind)
            if shape.text:
                self._text(shape.text, shape.centre, _style.NOTE_SIZE, INK, gid="vote")

    def box(self, shape: Shape, marks: Marks) -> None:
        name, bounds = shape.name, shape.bounds
        prefix = "" if shape.text else "key "
        corner = bounds.left, bounds.bottom
        self._add(Rectangle(corner, *_xy(shape.size), **_look(name, marks)), prefix + "box")
        ink = PAPER if name is not None and marks.shades.get(name, 0) > 0.85 else INK
        if shape.text:
            self._text(shape.text, shape.centre, _style.NAME_SIZE, ink, gid="name")
        if name in marks.shared:
            tip = complex(bounds.left, bounds.top)
            fold = Polygon([_xy(tip + z) for z in (0, 7, -7j)], fc=ink, lw=0)
            self._add(fold, prefix + "shared")
        if name in marks.critical:
            self._rounded(bounds.grown(3.2), prefix + "ring", fc="none", ec=ORANGE, lw=2, zorder=2)
        if name in marks.failed:
            self._cross(complex(bounds.right - 1, bounds.top - 1), prefix + "cross")

    def _cross(self, at: Point, gid: str) -> None:
        self._add(Circle(_xy(at), 4.8, fc=VERMILION, ec=PAPER, lw=0.6, zorder=3), gid)
        strokes = [Wire((-z, z)) for z in (2 + 2j, 2 - 2j)]
        self._wires(strokes, at, color=PAPER, linewidth=1.2, zorder=3.5)

    def _wires(self, wires: Sequence[Wire], at: Point, **look: Any) -> None:
        lines = [[_xy(point + at) for point in wire.points] for wire in wires]
        collection = LineCollection(lines, capstyle="round", joinstyle="round", **look)
        self.artists.append(self.ax.add_collection(collection, autolim=False))

    def _rounded(self, bounds: Bounds, gid: str, **look: Any) -> None:
        corner, style = (bounds.left, bounds.bottom), "round,pad=0,rounding_size=4"
        self._add(FancyBboxPatch(corner, bounds.width, bounds.height, style, **look), gid)

    def _add(self, patch: Any, gid: str) -> None:
        patch.set(gid=gid, zorder=2 if patch.zorder == 1 else patch.zorder, in_layout=False)
        self.artists.append(self.ax.add_artist(patch))

    def _text(self, text: str, at: Point, size: float, colour: str, gid: str) -> None:
        artist = self.ax.text(at.real, at.imag, text, parse_math=False, usetex=False)
        artist.set(ha="center", va="center", size=size, color=colour, zorder=4)
        artist.set(gid=gid, in_layout=False)
        self.artists.append(artist)


def _look(name: Name | None, marks: Marks) -> dict[str, Any]:
    look: dict[str, Any] = {"fc": PAPER, "ec": INK, "lw": 1.0}
    if name in marks.cut:
        look |= {"fc": tint(VERMILION, 0.22)}
    if name in marks.path:
        look |= {"fc": tint(BLUE, 0.2), "ec": BLUE, "lw": 2.2}
    if name in marks.cut:
        look |= {"ec": VERMILION, "lw": 2.2, "ls": (0, (2.2, 1.1))}
    if name in marks.failed:
        look |= {"fc": PALE}
    if name is not None and name in marks.shades:
        look |= {"fc": tint(BLUE, marks.shades[name])}
    return look
