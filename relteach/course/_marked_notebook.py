"""The notebook that the instructor sees in formgrader. Nothing of the student's in it is active."""

from textwrap import fill, indent

from nbformat import NotebookNode
from nbformat.v4 import new_output

from relteach.course import _cells
from relteach.course._inert import inert_markdown, make_text_inert
from relteach.course._marking import Marked
from relteach.course._restore import Place
from relteach.course._result import Result
from relteach.tasks import Assignment, Written
from relteach.tasks._statement import statement_outputs
from relteach.tasks._variant import Verdict

# Where the browser's language has no decimal comma, formgrader reads 0,5 as 05: full marks.
_FOR_FORMGRADER = """\
<script id="relteach">
document.addEventListener("keydown", (event) => {
  if (event.key === "," && event.target.matches("input[type=number]")) {
    event.preventDefault();
    document.execCommand("insertText", false, ".");
  }
});
</script>
<style>.rendered_html th, .rendered_html td { padding: 0.2em 0.6em; }</style>"""


def _for_formgrader(cells: list[NotebookNode], assignment: Assignment) -> NotebookNode:
    repairs = _cells.text_cell(_FOR_FORMGRADER, "for-formgrader")
    return _cells.notebook_of([*cells, repairs], assignment.number)


def marked_notebook(assignment: Assignment, marked: Marked) -> NotebookNode:
    cells = [cell for place in marked.places for cell in _shown(assignment, place, marked.result)]
    return _for_formgrader(cells, assignment)


def not_marked(assignment: Assignment, student: str, reason: str) -> tuple[NotebookNode, Result]:
    """Stands in for a submission that could not be marked, so that points can be given by hand."""
    quoted = indent(inert_markdown(reason), "    ")
    cells = [_cells.text_cell(f"This submission was not marked.\n\n{quoted}", "text-0")]
    for task in assignment.tasks:
        is_written = isinstance(task, Written)
        cells.append(_cells.heading_cell(assignment, task))
        cells.append(_cells.answer_cell(task, "") if is_written else _cells.check_cell(task))
    verdicts = {task.name: Verdict("unmarked", None, task.points, "") for task in assignment.tasks}
    result = Result(assignment.number, student, verdicts, review=reason)
    return _for_formgrader(cells, assignment), result


def _shown(assignment: Assignment, place: Place, result: Result) -> list[NotebookNode]:
    """The cell, with its task's statement, verdict or rubric."""
    cell, task = place.cell, place.task
    if cell.cell_type == "markdown":
        make_text_inert(cell)
    if task and place.role == "statement":
        # A figure takes as long to draw as a notebook to run, so only written answers get theirs.
        with_figure = result.verdicts[task.name].outcome == "awaiting"
        variant = assignment._variant(task.name, result.student)
        outputs = statement_outputs(variant, assignment._data_name(task.name), with_figure)
        cell.outputs = [new_output("display_data", data, metadata=x) for data, x in outputs]
    if task and place.role == "check":
        cell.outputs = [new_output("stream", text=fill(str(result.verdicts[task.name]), 100))]
    if place.role == "written" and isinstance(task, Written):
        return [cell, _cells.text_cell(_cells.rubric_text(task), f"{task.name}-rubric")]
    return [cell]
