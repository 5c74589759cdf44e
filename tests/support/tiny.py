"""A small assignment that starts quickly, for testing the machinery through a real kernel."""

import csv
import os
import subprocess
import sys

import nbformat
from nbformat.v4 import new_code_cell

from relteach.course._notebooks import solved_notebook, student_notebook
from relteach.tasks._library import Exercise

TASKS = """
from relteach.tasks import *

class Total(Task):
    name, title, points, skill = "total", "Add", 2, "compute"
    concepts = ("9.2",)
    statement, kind = "Add {{ a }} and {{ b }}.", Number()

    def draw(self, draw):
        return Given(a=draw.integer(100, 999), b=draw.integer(10, 99))

    def solve(self, given):
        return given.a + given.b

    @mistake("subtracting", "Add them.")
    def subtracted(self, given):
        return given.a - given.b

class Double(Task):
    name, title, points, skill = "double", "Double", 3, "program"
    statement = "Double a number."
    kind = Function(lambda given, draw: [(draw.integer(10**6, 10**7),) for _ in range(3)], Number())

    def solve(self, given):
        return lambda x: 2 * x

class Powers(Task):
    name, title, points, skill = "powers", "Powers", 4, "compute"
    statement, kind = "Square and cube {{ x }}.", Each(Number())

    def draw(self, draw):
        return Given(x=draw.integer(2, 999))

    def solve(self, given):
        return [given.x**2, given.x**3]

class Why(Written):
    name, title, points, statement, rubric = "why", "Explain", 1, "Why?", {"Says why.": 1}

assignment = Assignment("T1", "Tiny", [Total, Double, Powers, Why])
"""

MASTER = """\
---
kernelspec: {name: python3, display_name: Python 3, language: python}
---

# Tiny

```{code-cell} ipython3
:task: total

total = task1.a + task1.b
```

```{code-cell} ipython3
:task: double

def double(x):
    ### BEGIN SOLUTION
    return x + x
    ### END SOLUTION
```

```{code-cell} ipython3
:task: powers

powers = [task3.x**2, task3.x**3]
```

+++ {"task": "why"}

Because.
"""

NAME = "T1-tiny.ipynb"


def write_exercise(exercises):
    folder = exercises / "T1-tiny"
    folder.mkdir(parents=True)
    (folder / "tasks.py").write_text(TASKS)
    (folder / "assignment.md").write_text(MASTER)
    return Exercise(folder)


class Work:
    """A student's notebook, to be changed as a student might."""

    def __init__(self, exercise, student, solved=True):
        self.notebook = (solved_notebook if solved else student_notebook)(exercise, student)
        self.cells = self.notebook.cells

    def index(self, identifier):
        return [cell.id for cell in self.cells].index(identifier)

    def cell(self, identifier):
        return self.cells[self.index(identifier)]

    def set(self, identifier, source):
        self.cell(identifier).source = source
        return self

    def add(self, source, after="setup"):
        self.cells.insert(self.index(after) + 1, new_code_cell(source))
        return self

    def delete(self, *identifiers):
        self.cells[:] = [cell for cell in self.cells if cell.id not in identifiers]
        return self

    def paste(self, identifier):
        copy = nbformat.from_dict(self.cell(identifier))
        copy.id = f"copy-{len(self.cells)}"
        self.cells.insert(self.index(identifier) + 1, copy)
        return self

    def strip_metadata(self):
        self.notebook.metadata = {}
        for i, cell in enumerate(self.cells):
            cell.metadata, cell.id = {}, f"x{i}"
        return self

    def save(self, path, encoding="utf-8"):
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(nbformat.writes(self.notebook), encoding)
        return path


# As `python -m`, in half the time.
_QUICK_START = (
    "from relteach._own_process import speed_up; speed_up(); "
    "import runpy; runpy.run_module({!r}, run_name='__main__', alter_sys=True)"
)


def run(*arguments, cwd, module="relteach"):
    """Run a command as a user would, without the environment's scripts on the PATH."""
    environment = os.environ | {"PATH": os.defpath, "PYTHONUTF8": "1", "COLUMNS": "100"}
    start = ["-m", module] if module == "relteach" else ["-c", _QUICK_START.format(module)]
    command = [sys.executable, *start, *map(str, arguments)]
    done = subprocess.run(command, cwd=cwd, env=environment, capture_output=True, encoding="utf-8")
    assert module != "relteach" or "Traceback" not in done.stderr, done.stderr
    return done


def grades(course, number):
    with (course / "grades" / f"{number}.csv").open(encoding="utf-8", newline="") as file:
        return {row["student"]: row for row in csv.DictReader(file)}
