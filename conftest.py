"""Set-up for the tests and for the examples in docstrings."""

import os
import sys
from collections.abc import Iterator

import pytest

from relteach._own_process import speed_up

os.environ["MPLBACKEND"] = "agg"
speed_up()


@pytest.fixture(autouse=True)
def _close_figures() -> Iterator[None]:
    yield
    if pyplot := sys.modules.get("matplotlib.pyplot"):
        pyplot.close("all")
