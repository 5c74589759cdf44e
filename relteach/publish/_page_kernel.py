"""An IPython extension for the kernels that run the book's pages."""

import sys
from typing import Any

from relteach._own_process import speed_up

_LONGER_THAN_ANY_CELL = 86_400  # seconds


def load_ipython_extension(shell: Any) -> None:
    speed_up()
    shell.events.register("pre_execute", _draw_figures_once)
    # Text sent in the middle of a slow cell would get a line break there, wherever that fell.
    vars(sys.stdout)["flush_interval"] = _LONGER_THAN_ANY_CELL


def _draw_figures_once() -> None:
    """After a cell pyplot draws its figures for a screen, and then they are drawn for the page."""
    if pyplot := sys.modules.get("matplotlib.pyplot"):
        pyplot.uninstall_repl_displayhook()
