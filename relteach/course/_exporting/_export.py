"""Writing `exports/`. Every file is made before any is written, so a refusal changes none."""

from dataclasses import dataclass
from pathlib import Path
from urllib.parse import urlsplit

from relteach._errors import InputError
from relteach._files import replace_file
from relteach.course._directory import Course
from relteach.course._exporting import _canvas, _moodle
from relteach.course._exporting._gradebook import Gradebook, read_gradebook
from relteach.course._exporting._marks import Export, Marks
from relteach.course._exporting._pages import feedback_zip
from relteach.course._exporting._tables import TERM_FILE, task_table, term_table
from relteach.course._exporting._worksheet import Worksheet, read_worksheet
from relteach.course._grades import Row, grades_path, read_rows
from relteach.course._pages._feedback import feedback_path
from relteach.course._people import read_people
from relteach.course._results import write_results
from relteach.tasks._assignment import load_assignment

FOLDER = "exports"
_ENDINGS = (".csv", "-canvas.csv", "-moodle.csv", "-feedback.zip")


@dataclass(frozen=True)
class Request:
    numbers: tuple[str, ...] = ()
    moodle: Path | None = None
    canvas: Path | None = None
    column: str | None = None
    provisional: bool = False
    answers: bool = False
    book: str | None = None


def export(course: Course, request: Request) -> list[str]:
    """Write the files, and return the lines that say what they are and what to do with them."""
    with_work = [x for x in course.released() if course.submitters(x)]
    numbers = _chosen(course, request.numbers, with_work)
    _check(course, request, numbers)
    worksheet = read_worksheet(request.moodle, request.column) if request.moodle else None
    gradebook = read_gradebook(request.canvas) if request.canvas else None
    if request.book is not None:
        course.save_state(course.state() | {"book": _book_address(request.book)})
    term = [_marks(course, x, request, is_chosen=x in numbers) for x in with_work]
    chosen = [marks for marks in term if marks.number in numbers]
    columns = _canvas_columns(gradebook, chosen, request.column) if gradebook else {}
    on_worksheet = _moodle.assignment_of(worksheet, chosen, term) if worksheet else None
    files, remarks = [], []
    for marks in chosen:
        files.append(task_table(marks))
        if gradebook and marks.number not in columns:
            remarks.append(_no_column(gradebook, marks))
        else:
            files += _for_canvas(course, marks, term, gradebook, columns)
        files += _for_moodle_and_pages(course, marks, worksheet if marks is on_worksheet else None)
        if marks is not on_worksheet and _moodle.participant_numbers(marks):
            remarks.append(
                "For Moodle, download the assignment's grading worksheet and run "
                "`relteach export --moodle WORKSHEET`."
            )
    files.append(term_table(term))
    for file in files:
        replace_file(course.root / FOLDER / file.name, file.content)
    return [*_described(files), *dict.fromkeys(remarks), *_last_words(course, numbers, files)]


def _chosen(course: Course, named: tuple[str, ...], with_work: list[str]) -> list[str]:
    numbers = sorted(set(map(course.find_released, named))) or with_work
    without_work = [x for x in numbers if x not in with_work]
    if without_work or not numbers:
        which = f" for {without_work[0]}" if without_work else ""
        raise InputError(
            f"Nothing has been handed in{which}, so there is nothing to export. Run "
            "`relteach collect` and `relteach grade` first."
        )
    return numbers


def _check(course: Course, request: Request, numbers: list[str]) -> None:
    downloads = [path for path in (request.moodle, request.canvas) if path]
    if request.column is not None and len(downloads) != 1:
        raise InputError(
            f"--column {request.column!r} names a column of one downloaded file. Give either "
            "--moodle WORKSHEET or --canvas GRADEBOOK with it."
        )
    if request.column is not None and request.canvas and len(numbers) > 1:
        raise InputError(
            f"The column {request.column!r} can take only one assignment. Name it, as in "
            f"`relteach export {numbers[-1]} --canvas GRADEBOOK --column NAME`."
        )
    ours = [*_exports(course, numbers), *(grades_path(course, x) for x in numbers)]
    for download in downloads:
        if download.exists() and any(x.exists() and x.samefile(download) for x in ours):
            raise InputError(
                f"{download} is where export writes a file of its own. Give the file that you "
                "downloaded, and keep it in another folder."
            )


def _exports(course: Course, numbers: list[str]) -> list[Path]:
    names = [number + ending for number in numbers for ending in _ENDINGS]
    return [course.root / FOLDER / name for name in (*names, TERM_FILE)]


def _book_address(text: str) -> str:
    try:
        parts = urlsplit(text)
        is_web = parts.scheme in ("http", "https") and parts.hostname and not parts.username
    except ValueError:
        is_web = False
    if not is_web or not text.isprintable() or set(text) & set(' "<>\\?#'):
        raise InputError(
            f"--book {text!r} is not the web address of a book. Give the http or https address of "
            "one edition, with no password or query, such as https://example.edu/book/en."
        )
    return text.removesuffix("/index.html").rstrip("/")


def _marks(course: Course, number: str, request: Request, *, is_chosen: bool) -> Marks:
    # The others are only read, so that --answers cannot reach their feedback.
    if is_chosen:
        rows = write_results(course, number, answers=request.answers)
    else:
        rows = read_rows(course, number)
    assignment = load_assignment(course.released_tasks(number))
    points: dict[str, float] = {task.name: task.points for task in assignment.tasks}
    scored = frozenset(row.student for row in rows if row.score is not None)
    withdrawn = scored.difference(course.submitters(number))
    return Marks(number, assignment.title, points, rows, request.provisional, withdrawn)


def _canvas_columns(gradebook: Gradebook, chosen: list[Marks], name: str | None) -> dict[str, int]:
    if name is not None:
        return {chosen[0].number: gradebook.column_named(name)}
    found = {x.number: i for x in chosen if (i := gradebook.column_for(x)) is not None}
    columns = {x: i for x, i in found.items() if list(found.values()).count(i) == 1}
    if not columns:
        raise InputError(f"{_no_column(gradebook, chosen[-1])} It has: {gradebook.choices()}.")
    return columns


def _no_column(gradebook: Gradebook, marks: Marks) -> str:
    return (
        f"{gradebook.sheet.name} has no one column named {marks.heading!r}. Name it: "
        f"`relteach export {marks.number} --canvas GRADEBOOK --column NAME`."
    )


def _for_canvas(
    course: Course,
    marks: Marks,
    term: list[Marks],
    gradebook: Gradebook | None,
    columns: dict[str, int],
) -> list[Export]:
    people = read_people(course)
    known = _canvas.canvas_ids(term, people)
    if gradebook:
        return [_canvas.existing_column(marks, gradebook, columns[marks.number], known, people)]
    platforms = {row.origin.platform for row in marks.handed_in if row.origin}
    is_elsewhere = "canvas" not in platforms and platforms & {"moodle", "blackboard"}
    return [_canvas.new_column(marks, known, people)] if known and not is_elsewhere else []


def _for_moodle_and_pages(
    course: Course, marks: Marks, worksheet: Worksheet | None
) -> list[Export]:
    def page_of(row: Row) -> bytes:
        return feedback_path(course, marks.number, row.student).read_bytes()

    if worksheet is None:
        return [feedback_zip(marks, page_of, None)]
    matching = _moodle.match_worksheet(marks, worksheet, read_people(course))
    return [
        _moodle.filled_worksheet(marks, worksheet, matching),
        feedback_zip(marks, page_of, matching),
    ]


def _described(files: list[Export]) -> list[str]:
    lines = []
    for file in files:
        lines += [f"{FOLDER}/{file.name}: {file.summary}", *(f"  {x}" for x in file.notes)]
    return lines


def _last_words(course: Course, numbers: list[str], files: list[Export]) -> list[str]:
    written = {file.name for file in files}
    lines = [
        f"{FOLDER}/{path.name} is from an earlier export, and its marks may be out of date."
        for path in _exports(course, numbers)
        if path.exists() and path.name not in written
    ]
    book = course.state().get("book")
    if book and not urlsplit(book).scheme:
        lines.append(
            f"The feedback's links point to {book!r}, which only this computer has. Before you "
            "send the pages, add --book URL."
        )
    if not book:
        lines.append(
            "The feedback's links point to the book that a student serves with `relteach book "
            "--serve`. If you have put the book on the web, add --book URL."
        )
    return lines
