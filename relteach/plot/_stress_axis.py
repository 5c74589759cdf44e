"""An axis on which a stress's effect on log life is a straight line, labelled in its own unit."""

from __future__ import annotations

from contextlib import suppress
from functools import partial
from typing import Any

import numpy as np
from matplotlib.axes import Axes

from relteach._errors import InputError
from relteach._numbers import Floats
from relteach.lifedata import arrhenius, linear, power_law
from relteach.lifedata._stresses import ZERO_CELSIUS
from relteach.plot._style import plain
from relteach.plot._ticks import round_ticks


def rule_stress(ax: Axes, name: str, stress: Any, values: Floats) -> None:
    """Stress rises to the right. A function that turns back over `values` gets a linear axis."""
    label = plain(name)
    if stress == arrhenius:
        ax.set_xscale("function", functions=(_coldness, _celsius))
        label = f"{'temperature' if name.casefold() == 'celsius' else label} (°C, Arrhenius scale)"
    elif stress == power_law:
        ax.set_xscale("log")
        label += " (log scale)"
    elif stress != linear and (table := _tabulated(stress, values)):
        x, y = table
        ax.set_xscale("function", functions=(partial(_along, x, y), partial(_along, y, x)))
        label += f" (scale of {plain(stress.name)})" if stress.name.isidentifier() else ""
    round_ticks(ax.xaxis)
    ax.set_xlabel(label)


def _coldness(celsius: Any) -> Any:
    return -1 / np.maximum(celsius + ZERO_CELSIUS, 1e-9)


def _celsius(coldness: Any) -> Any:
    return -1 / np.minimum(coldness, -1e-9) - ZERO_CELSIUS


def _tabulated(stress: Any, values: Floats) -> tuple[Floats, Floats] | None:
    """The function, made to rise, over the values and as far into the margins as it allows."""
    low, high = values.min(), values.max()
    for margin in 0.5, 0.1, 0.0:
        shares = np.linspace(-margin, 1 + margin, 4001)
        x = low * (high / low) ** shares if low > 0 else low + (high - low) * shares
        with suppress(InputError):
            y = np.asarray(stress(x), float)
            y = y if y[-1] > y[0] else -y
            if (np.diff(y) > 0).all():
                return x, y
    return None


def _along(x: Floats, y: Floats, at: Any) -> Any:
    """Interpolation that goes straight on past the ends of its table."""
    before = np.minimum(at - x[0], 0) * (y[1] - y[0]) / (x[1] - x[0])
    beyond = np.maximum(at - x[-1], 0) * (y[-1] - y[-2]) / (x[-1] - x[-2])
    return np.interp(at, x, y) + before + beyond
