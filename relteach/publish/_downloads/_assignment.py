"""An assignment as it is released: nobody's id, and no solution."""

from nbformat import NotebookNode

from relteach.course._notebooks import master_notebook, stubs
from relteach.tasks._library import Exercise


def blank_notebook(exercise: Exercise) -> NotebookNode:
    # nbgrader is slow to import, and a book without assignments has no need of it.
    from nbgrader.preprocessors import ClearSolutions, ComputeChecksums, LockCells

    notebook = master_notebook(exercise)
    for step in LockCells, ClearSolutions, ComputeChecksums:
        notebook, _ = step(config=stubs()).preprocess(notebook, {})
    return notebook
