"""Letting what works on a student's computer work in the grader too, the same each time."""

import os
import random
import sys
from typing import Any, NoReturn


def make_at_home(shell: Any) -> None:
    import matplotlib
    import numpy as np

    shell.ask_exit = _leave_cell
    # There is no window or widget to draw in, and asking for one would fail the whole cell.
    enable = shell.enable_matplotlib
    shell.enable_matplotlib = lambda gui=None: enable("inline")
    vars(matplotlib)["use"] = lambda backend, **options: None
    # A program can be started with stdout=sys.stdout. What it prints is dropped.
    vars(sys.stdout)["fileno"], vars(sys.stderr)["fileno"] = lambda: 1, lambda: 2
    # A pool with a process for each core would pass the limit on a large computer only.
    os.cpu_count = lambda: 2
    # As in Jupyter, the notebook's own modules come before installed packages.
    installed = (i for i, x in enumerate(sys.path) if x.endswith("-packages"))
    sys.path.insert(next(installed, len(sys.path)), "")
    # A simulation that sets no seed then earns the same mark in every run.
    random.seed(0)
    np.random.seed(0)  # noqa: NPY002


def _leave_cell() -> NoReturn:
    """exit() ends a cell, and not the kernel."""
    raise SystemExit("exit() was called")
