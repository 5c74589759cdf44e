"""Slide a Weibull's shape, and watch R, f and h together."""

from collections.abc import Sequence

import numpy as np

from relteach._numbers import Floats
from relteach.explorers import _scene as draw
from relteach.explorers._scene import Json
from relteach.lifetimes import Weibull

WORDS = {
    "shape": "Shape β",
    "age": "age t (hours)",
    "reliability": "reliability R(t)",
    "density": "density f(t) (per hour)",
    "hazard": "hazard h(t) (per hour)",
    "chosen": "the chosen shape",
    "exponential": "β = 1, the exponential",
    "scale": "the scale η",
    "decreasing": "falls with age",
    "constant": "is constant",
    "increasing": "rises with age",
    "says": (
        "With β = {shape:.1f} the hazard {trend}. The mean life is {mean:,.0f} hours. A tenth "
        "have failed by {b10:,.0f} hours, and {share:.1%} by the scale, {scale:,g} hours."
    ),
}
_HAZARD_IN_VIEW = 5  # times the exponential's


def explore(shapes: Sequence[float], start: Weibull, until: float) -> Json:
    """Lives in hours, with each of these shapes and the scale of `start`."""
    scale = float(start.scale)
    lives = [Weibull(shape=float(shape), scale=scale) for shape in shapes]
    ages = until * np.linspace(0, 1, 90) ** 2  # crowded near 0, where the curves bend most
    tallest = float(lives[-1].density(ages[1:]).max())
    tops = {"reliability": 1, "density": tallest, "hazard": _HAZARD_IN_VIEW / scale}
    axes = {name: draw.axis(WORDS[name], top, widen=True) for name, top in tops.items()}
    exponential = Weibull(shape=1, scale=scale)
    charts = [
        draw.chart(
            draw.axis(WORDS["age"], until, steps=3),
            y,
            draw.upright(scale, y, "guide", WORDS["scale"]),
            draw.line(getattr(exponential, name)(ages), "second", WORDS["exponential"]),
            grid=ages,
        )
        for name, y in axes.items()
    ]
    frames = {(i,): _frame(life, ages, axes) for i, life in enumerate(lives)}
    stops = [f"{shape:.1f}" for shape in shapes]
    slider = draw.slider(WORDS["shape"], stops, draw.nearest(shapes, start.shape))
    return draw.scene([slider], charts, frames)


def _frame(life: Weibull, ages: Floats, axes: dict[str, Json]) -> Json:
    def curve(name: str) -> list[Json]:
        off_the_top = 2 * axes[name]["range"][1]  # for f and h at 0, when β < 1
        values = np.nan_to_num(getattr(life, name)(ages), posinf=off_the_top)
        return [draw.line(values, "first", WORDS["chosen"])]

    says = WORDS["says"].format(
        shape=life.shape,
        trend=WORDS[life.hazard_shape().kind],
        mean=life.mean(),
        b10=life.quantile(0.1),
        share=life.unreliability(life.scale),
        scale=life.scale,
    )
    return draw.frame(says, *map(curve, axes))
