"""Fail the components of a block diagram, and see what works and what is critical."""

from collections.abc import Collection, Mapping
from itertools import product

from relteach.explorers import _scene as draw
from relteach.explorers._scene import Json
from relteach.plot._drawing import Drawing, Point, Shape
from relteach.plot._flow import carrying
from relteach.plot._layout import lay_out
from relteach.systems import System
from relteach.systems._names import Name

WORDS = {
    "system": "System",
    "diagram": "Block diagram. Press a component to fail it, and again to repair it.",
    "button": "Fail {}",
    "repair": "Repair all",
    "key failed": "failed",
    "key critical": "critical",
    "key live": "keeps the system working",
    "works": "The system works: φ = 1.",
    "down": "The system has failed: φ = 0.",
    "failed": "Failed: {}.",
    "none failed": "No component has failed.",
    "critical": "Critical: {}.",
    "none critical": "No component is critical.",
    "path": "The working components are a minimal path.",
    "cut": "The failed components are a minimal cut.",
}
_MARGIN = 9  # points, for the rings and crosses


def explore(systems: Mapping[str, System]) -> Json:
    """Every state is listed, so these must be small."""
    return {
        "view": "diagram",
        "choice": draw.choice(WORDS["system"], systems),
        "label": WORDS["diagram"],
        "repair": WORDS["repair"],
        "key": {look: WORDS[f"key {look}"] for look in ("failed", "critical", "live")},
        "systems": [_system(system) for system in systems.values()],
    }


def _system(system: System) -> Json:
    drawing, names = lay_out(system, {}, {}), system.components
    bounds = drawing.bounds.grown(_MARGIN)

    def on_screen(point: Point) -> list[float]:
        return draw.rounded([point.real - bounds.left, bounds.top - point.imag])

    def shape(each: Shape) -> Json:
        size = draw.rounded([each.size.real, each.size.imag])
        found = {"kind": each.kind, "at": on_screen(each.centre), "size": size, "text": each.text}
        if each.name is None:
            return found
        return found | {
            "component": names.index(each.name),
            "label": WORDS["button"].format(each.name),
        }

    return {
        "size": draw.rounded([bounds.width, bounds.height]),
        "components": len(names),
        "shapes": [shape(each) for each in drawing.shapes],
        "wires": [[on_screen(point) for point in wire.points] for wire in drawing.wires],
        "frames": {
            ",".join(map(str, state)): _frame(system, drawing, state)
            for state in product((0, 1), repeat=len(names))
        },
    }


def _frame(system: System, drawing: Drawing, state: tuple[int, ...]) -> Json:
    names = system.components
    working = frozenset(name for name, x in zip(names, state, strict=True) if x)
    failed = frozenset(names) - working
    works, critical = bool(system.works(working)), system.critical_components(working)
    live = carrying(system, working)

    def listed(which: Collection[Name], word: str) -> str:
        written = ", ".join(str(name) for name in names if name in which)
        return WORDS[word].format(written) if which else WORDS[f"none {word}"]

    verdict = WORDS["works" if works else "down"]
    says = [listed(failed, "failed"), verdict, listed(critical, "critical")]
    if working in system.minimal_paths():
        says.append(WORDS["path"])
    if failed in system.minimal_cuts():
        says.append(WORDS["cut"])
    return {
        "says": " ".join(says),
        "critical": [i for i, name in enumerate(names) if name in critical],
        "live": [i for i, wire in enumerate(drawing.wires) if works and wire.needs <= live],
    }
