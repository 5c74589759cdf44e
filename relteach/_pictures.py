"""Matplotlib figures as images, for a notebook's output and for the statement of a task."""

from __future__ import annotations

import io
import struct
import sys
from collections.abc import Callable
from contextvars import ContextVar
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_CSS_DPI = 96
_DENSITY = 2


OFF_SCREEN = ContextVar("OFF_SCREEN", default=False)
"""While this is set, relteach's figures are kept from pyplot, so none is shown or left open."""


def png(draw: Callable[[], Axes]) -> tuple[bytes, int, int]:
    """The figure that `draw` makes, and the width and height to show it at. It leaves none open."""
    before = OFF_SCREEN.set(True)
    try:
        ax = draw()
    finally:
        OFF_SCREEN.reset(before)
    if pyplot := sys.modules.get("matplotlib.pyplot"):  # a task's author may draw with it
        pyplot.close(ax.figure.figure)
    return _rendered(ax)


def _rendered(ax: Axes) -> tuple[bytes, int, int]:
    """The figure of these Axes, on white so that it reads in a dark theme too."""
    file = io.BytesIO()
    ax.figure.figure.savefig(
        file,
        format="png",
        dpi=_CSS_DPI * _DENSITY,
        facecolor="white",
        transparent=False,
        bbox_inches="tight",
        pad_inches=0.04,
        metadata={"Software": None},
    )
    width, height = struct.unpack(">II", file.getvalue()[16:24])  # from the PNG's header
    return file.getvalue(), round(width / _DENSITY), round(height / _DENSITY)
