"""Figures as images, for a notebook's output and for the statement of a task."""

from __future__ import annotations

import base64
import io
import struct
from collections.abc import Callable
from typing import Any

from matplotlib.axes import Axes

from relteach._errors import TooLargeError
from relteach.plot._diagrams import diagram
from relteach.plot._style import OFF_SCREEN, PAPER
from relteach.systems import System

_CSS_DPI = 96
_DENSITY = 2


def picture(system: System) -> tuple[dict[str, str], dict[str, Any]]:
    """A system's mime bundle and its metadata. A PNG shows in untrusted notebooks too."""
    try:
        image, width, height = png(lambda: diagram(system))
    except TooLargeError as error:
        return {"text/plain": f"{system!r}\n{error}"}, {}
    details = {"width": width, "height": height, "alt": f"Block diagram of {system!r}"}
    data = {"image/png": base64.b64encode(image).decode("ascii"), "text/plain": repr(system)}
    return data, {"image/png": details}


def png(draw: Callable[[], Axes]) -> tuple[bytes, int, int]:
    """The figure that `draw` makes, and the width and height to show it at. It leaves none open."""
    before = OFF_SCREEN.set(True)
    try:
        return _rendered(draw())
    finally:
        OFF_SCREEN.reset(before)


def _rendered(ax: Axes) -> tuple[bytes, int, int]:
    file = io.BytesIO()
    ax.figure.figure.savefig(
        file,
        format="png",
        dpi=_CSS_DPI * _DENSITY,
        facecolor=PAPER,
        transparent=False,
        bbox_inches="tight",
        pad_inches=0.04,
        metadata={"Software": None},
    )
    width, height = struct.unpack(">II", file.getvalue()[16:24])  # from the PNG's header
    return file.getvalue(), round(width / _DENSITY), round(height / _DENSITY)
