"""Choose a system and how fast its components wear, and watch α(u) and the system's hazard."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from itertools import pairwise
from typing import Any

import numpy as np

from relteach import ageing
from relteach._numbers import Floats
from relteach.explorers import _scene as draw
from relteach.explorers._scene import Json
from relteach.lifetimes import Lifetime, Weibull
from relteach.systems import System

WORDS = {
    "system": "System",
    "shape": "Weibull shape of the components",
    "u": "component reliability u (1 is new)",
    "alpha": "hazard ratio α(u)",
    "age": "age t (years)",
    "hazard": "hazard (per year)",
    "of the system": "the system",
    "of a component": "one component",
    "shaded": "α rises with u, or the system's hazard falls",
    "preserves": "This α never rises, so the system preserves IFR.",
    "does not preserve": "This α rises {}, so the system does not preserve IFR.",
    "values of u": "for u from {:.2f} to {:.2f}",
    "never falls": "With components of shape {shape:.2f}, its hazard never falls.",
    "falls": "With components of shape {shape:.2f}, its hazard falls {when}.",
    "ages": "between {:.1f} and {:.1f} years",
    "for ever": "from {:.1f} years on",
    "and": " and ",
}

Stretch = tuple[float, float]
_U = np.linspace(0, 1, 51)
_ROUNDING = 1e-12


def explore(
    systems: Mapping[str, System], shapes: Sequence[float], start: Weibull, until: float
) -> Json:
    """Components last for years, with each of these shapes, 1 or more, and the scale of `start`."""
    lives = [Weibull(shape=float(shape), scale=start.scale) for shape in shapes]
    ages = until * np.linspace(0, 1, 60) ** 1.5
    frames = {
        (i, j): frame
        for i, system in enumerate(systems.values())
        for j, frame in enumerate(_frames(system, lives, ages))
    }
    stops = [f"{shape:.2f}" for shape in shapes]
    controls = [
        draw.choice(WORDS["system"], systems),
        draw.slider(WORDS["shape"], stops, draw.nearest(shapes, start.shape)),
    ]
    ratio, hazard = frames[0, 0]["axes"]
    charts = [
        draw.chart(draw.axis(WORDS["u"], 1), ratio, grid=_U),
        draw.chart(draw.axis(WORDS["age"], until, steps=5), hazard, grid=ages),
    ]
    return draw.scene(controls, charts, frames)


def _frames(system: System, lives: Sequence[Weibull], ages: Floats) -> Iterator[Json]:
    """Each system has axes of its own, which stay still while the shape slides."""
    distortion = ageing.distortion(system)
    alpha = distortion.alpha(_U)
    highest = max(life.hazard(ages).max() for life in (lives[-1], system.lifetime(lives[-1])))
    ratio = draw.axis(WORDS["alpha"], round(alpha.max(), 6), steps=5, widen=True)
    hazard = draw.axis(WORDS["hazard"], highest, widen=True)
    turns = [0.0, *map(float, distortion.turning_points()), 1.0]
    rises = _stretches(distortion.alpha, turns, direction=1)
    left = [*_shaded(rises, ratio, 1), draw.line(alpha, "first")]
    for life in lives:
        whole = system.lifetime(life)
        falls = _falls(whole)
        right = [*_shaded(falls, hazard, ages[-1]), *_hazards(whole, life, ages)]
        yield draw.frame(_says(rises, falls, life.shape), left, right, axes=[ratio, hazard])


def _stretches(curve: Callable[[Any], Any], turns: list[float], direction: int) -> list[Stretch]:
    """Those pieces between one turn and the next on which the curve goes in this direction."""
    changes = direction * np.diff(curve(np.array(turns)))
    return [x for x, change in zip(pairwise(turns), changes, strict=True) if change > _ROUNDING]


def _falls(life: Lifetime) -> list[Stretch]:
    shape = life.hazard_shape()
    if shape.kind in ("constant", "increasing"):
        return []
    first, last = shape.between
    falls = _stretches(life.hazard, [first, *shape.turning_points, last], direction=-1)
    return [(start, np.inf if end == last else end) for start, end in falls]


def _shaded(stretches: list[Stretch], y_axis: Json, edge: float) -> list[Json]:
    in_view = [(start, min(end, edge)) for start, end in stretches if start < edge]
    return [draw.stretch(*each, y_axis, WORDS["shaded"]) for each in in_view]


def _hazards(system: Lifetime, component: Lifetime, ages: Floats) -> list[Json]:
    return [
        draw.line(system.hazard(ages), "first", WORDS["of the system"]),
        draw.line(component.hazard(ages), "second", WORDS["of a component"]),
    ]


def _says(rises: list[Stretch], falls: list[Stretch], shape: float) -> str:
    where = WORDS["and"].join(WORDS["values of u"].format(*each) for each in rises)
    when = WORDS["and"].join(
        WORDS["for ever" if end == np.inf else "ages"].format(start, end) for start, end in falls
    )
    structure = WORDS["does not preserve" if rises else "preserves"].format(where)
    hazard = WORDS["falls" if falls else "never falls"].format(shape=shape, when=when)
    return f"{structure} {hazard}"
