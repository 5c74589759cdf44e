"""Block diagrams, and what can be pointed out on them."""

from __future__ import annotations

import math
import textwrap
from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import Any

from matplotlib.axes import Axes

from relteach._errors import InputError, TooLargeError
from relteach._numbers import Value
from relteach._results import as_text
from relteach.plot._arrange import ROW_WIDTH
from relteach.plot._flow import carrying
from relteach.plot._inputs import as_mapping, as_system, one_number
from relteach.plot._layout import lay_out
from relteach.plot._paint import Marks, Panel, paint, repeated
from relteach.plot._style import checked, short_number, size_of
from relteach.systems import System
from relteach.systems._names import Name, known_names
from relteach.systems._states import State, read_state

MOST_PANELS = 36
_MOST_BOXES = 1000
_BETWEEN_PANELS = 18 + 16j


def diagram(
    system: System,
    *,
    state: State | None = None,
    path: Iterable[Name] | None = None,
    cut: Iterable[Name] | None = None,
    critical: bool = False,
    importance: Mapping[Any, Value] | None = None,
    labels: Mapping[Any, object] | None = None,
    ax: Axes | None = None,
) -> Axes:
    """The block diagram of a system. A network is drawn as a graph.

    `state` is the set of working components, or a mapping to 0 or 1: the failed ones are crossed
    and the live routes drawn thick, and `critical=True` rings the critical ones. `path` and `cut`
    highlight a path set and a cut set. `importance` shades each block by a number, and `labels`
    writes a text under it.

    >>> import relteach as rt
    >>> ax = rt.plot.diagram(rt.bridge(), state={1, 3, 5}, critical=True)
    >>> ax = rt.plot.diagram(rt.bridge(), cut={1, 2}, labels={3: "cross-link"})
    """
    if critical and state is None:
        raise InputError("A component is critical only in some state. Give state= as well.")
    values = _by_name(as_system(system), importance, "importance")
    shades = _shades({k: one_number(x, f"The importance of {k!r}") for k, x in values.items()})
    texts = {name: as_text(text) for name, text in _by_name(system, labels, "labels").items()}
    panel = _plain_panel(system, {name: short_number(x) for name, x in values.items()}, texts)
    if values:
        measure = getattr(importance, "measure", None)
        panel = _marked(panel, f"importance: {measure}" if measure else "", shades=shades)
    if path is not None:
        panel = _with_path(panel, system, known_names(path, system.components), "path ")
    if cut is not None:
        panel = _with_cut(panel, system, known_names(cut, system.components), "cut ")
    if state is not None:
        panel = _in_state(panel, system, state, critical)
    return paint([(panel, 0j)], ax)


def minimal_paths(system: System, *, ax: Axes | None = None) -> Axes:
    """A small diagram for each minimal path, with the path highlighted.

    >>> import relteach as rt
    >>> ax = rt.plot.minimal_paths(rt.bridge())
    """
    panel = _plain_panel(as_system(system), {}, {})
    _refuse_a_crowd(panel, system.count_minimal_paths(), "path")
    panels = [_with_path(panel, system, path, "") for path in system.minimal_paths()]
    return _tiled(panels or [_marked(panel, "no minimal paths")], ax)


def minimal_cuts(system: System, *, ax: Axes | None = None) -> Axes:
    """A small diagram for each minimal cut, with the cut highlighted.

    >>> import relteach as rt
    >>> ax = rt.plot.minimal_cuts(rt.bridge())
    """
    panel = _plain_panel(as_system(system), {}, {})
    _refuse_a_crowd(panel, system.count_minimal_cuts(), "cut")
    panels = [_with_cut(panel, system, cut, "") for cut in system.minimal_cuts()]
    return _tiled(panels or [_marked(panel, "no minimal cuts")], ax)


def _plain_panel(system: System, values: Mapping[Name, str], labels: Mapping[Name, str]) -> Panel:
    drawing = lay_out(system, values, labels)
    return Panel(drawing, Marks(shared=repeated(drawing)))


def _by_name(system: System, given: object, what: str) -> dict[Name, Any]:
    values = {} if given is None else as_mapping(given, what)
    known_names(values, system.components)
    return values


def _shades(values: Mapping[Name, float]) -> dict[Name, float]:
    """From white at 0 to dark at the largest value. Infinity is darker than any number."""
    finite = [0.0, *filter(math.isfinite, values.values())]
    low, span = min(finite), (max(finite) - min(finite)) or 1.0
    darkest = 0.6 if math.inf in values.values() else 1.0
    return {name: min(max(darkest * (x - low) / span, 0.0), 1.0) for name, x in values.items()}


def _marked(panel: Panel, caption: str, **marks: Any) -> Panel:
    lines = [panel.caption, textwrap.fill(caption, max(32, int(panel.drawing.bounds.width / 6)))]
    return Panel(panel.drawing, replace(panel.marks, **marks), "\n".join(filter(None, lines)))


def _written(names: frozenset[Name], system: System) -> str:
    return "{" + ", ".join(str(name) for name in system.components if name in names) + "}"


def _with_path(panel: Panel, system: System, path: frozenset[Name], word: str) -> Panel:
    if not system.works(path):
        raise InputError(
            f"{_written(path, system)} is not a path set: with only these working, the system "
            "has failed. To draw that, pass them as state=."
        )
    return _marked(panel, word + _written(path, system), path=path, live=carrying(system, path))


def _with_cut(panel: Panel, system: System, cut: frozenset[Name], word: str) -> Panel:
    if system.works(set(system.components) - cut):
        raise InputError(
            f"{_written(cut, system)} is not a cut set: with only these failed, the system "
            "still works. To draw that, pass the others as state=."
        )
    return _marked(panel, word + _written(cut, system), cut=cut)


def _in_state(panel: Panel, system: System, state: State, critical: bool) -> Panel:
    x = read_state(system.components, state)
    working = {name for name, works in zip(system.components, x, strict=True) if works}
    works = system.works(working)
    ringed = system.critical_components(working) if critical else frozenset()
    panel = _marked(panel, "the system works" if works else "the system has failed")
    return _marked(
        panel,
        "no component is critical" if critical and not ringed else "",
        failed=frozenset(system.components) - working,
        live=carrying(system, working) if works else None,
        critical=ringed,
    )


def _refuse_a_crowd(panel: Panel, count: int, what: str) -> None:
    boxes = sum(shape.kind == "box" for shape in panel.drawing.shapes)
    limit = min(MOST_PANELS, _MOST_BOXES // max(boxes, 1))
    if count > limit:
        raise TooLargeError(
            f"This system has {count:,} minimal {what}s, and the limit for one figure of it is "
            f"{limit}. List them with minimal_{what}s(), and draw one with diagram({what}=…)."
        )


def _tiled(panels: list[Panel], ax: Axes | None) -> Axes:
    """As many abreast as fit a page, or as make the best use of the Axes given."""
    sizes = [panel.bounds for panel in panels]
    cell = complex(max(x.width for x in sizes), max(x.height for x in sizes)) + _BETWEEN_PANELS
    count = len(panels)
    if ax is None:
        abreast = max(
            1, int(ROW_WIDTH / cell.real), round(math.sqrt(count * cell.imag / cell.real))
        )
    else:
        width, height = size_of(checked(ax))
        abreast = max(
            range(1, count + 1),
            key=lambda n: min(width / (n * cell.real), height / (math.ceil(count / n) * cell.imag)),
        )
    abreast = math.ceil(count / math.ceil(count / abreast))  # the same rows, evenly filled
    offsets = [complex(i % abreast * cell.real, -(i // abreast) * cell.imag) for i in range(count)]
    return paint(list(zip(panels, offsets, strict=True)), ax)
