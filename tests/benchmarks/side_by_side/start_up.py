"""Importing relteach beside importing NumPy, each in a new interpreter with its bytecode cached."""

import os
import subprocess
import sys
from tempfile import TemporaryDirectory

from .measuring import Result

RUNS = 15
PROGRAMS = [
    ("`import relteach`", 1 / 1.5, "import relteach"),
    ("The import and a first answer", None, "import relteach as rt; rt.bridge().reliability(0.9)"),
]

_TIMED = "import time; start = time.process_time(); {}; print(time.process_time() - start)"
_TRACED = "import tracemalloc as memory; memory.start(); {}; print(memory.get_traced_memory()[1])"


def measure(program):
    with TemporaryDirectory() as cache:
        environment = os.environ | {"PYTHONPYCACHEPREFIX": cache, "PYTHONDONTWRITEBYTECODE": ""}

        def both(template):
            commands = (
                [sys.executable, "-c", template.format(x)] for x in (program, "import numpy")
            )
            return [float(subprocess.check_output(x, env=environment)) for x in commands]

        ours, theirs = zip(*(both(_TIMED) for _ in range(RUNS)), strict=True)
        return Result("`import numpy`", min(ours), min(theirs), *both(_TRACED))
