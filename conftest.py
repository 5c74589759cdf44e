"""Set-up for the tests and for the examples in docstrings."""

import os
import sys
from collections.abc import Iterator

import pytest

os.environ["MPLBACKEND"] = "agg"
# Each core has a worker already. NumPy reads this when it is first imported.
os.environ.setdefault("OMP_NUM_THREADS", "1")

from relteach._own_process import speed_up

speed_up()


@pytest.fixture(autouse=True)
def _close_figures() -> Iterator[None]:
    yield
    if pyplot := sys.modules.get("matplotlib.pyplot"):
        pyplot.close("all")
