"""The whole of `export`, on a course whose marks are made by hand."""

import pytest

from relteach import InputError
from relteach._files import replace_file
from relteach.course._directory import Course
from relteach.course._exporting import _export
from relteach.course._exporting._export import Request, export
from relteach.course._exporting._tables import task_table, term_table
from relteach.course._pages._feedback import feedback_path
from tests.support import tiny
from tests.support.uploads import (
    ENGLISH,
    cells,
    into_moodle,
    marks,
    pages_into_moodle,
    participant,
    row,
    save,
)

ROWS = {
    "T1": [row("ana", 7, "Ana López", on=("moodle", 11))],
    "T2": [row("ana", 4, "Ana López", on=("moodle", 21))],
    "T3": [],
}


@pytest.fixture
def course(tmp_path, monkeypatch):
    course = Course(tmp_path / "course")
    course.save_state({"format": 1, "written": {}})
    for number, rows in ROWS.items():
        replace_file(course.released_tasks(number), tiny.TASKS.replace("T1", number).encode())
        (course.root / "source" / number / f"{number}-tiny.ipynb").touch()
        for each in rows:
            course.submission(number, each.student).mkdir(parents=True)

    def write_results(course, number, *, answers):
        page = f"{number} answers={answers} book={course.state().get('book')}"
        for each in ROWS[number]:
            replace_file(feedback_path(course, number, each.student), page.encode())
        return ROWS[number]

    monkeypatch.setattr(_export, "write_results", write_results)
    monkeypatch.setattr(_export, "read_rows", lambda course, number, *_, **__: ROWS[number])
    return course


def exported(course):
    return {x.name: x.read_bytes() for x in course.root.glob("exports/*")}


def test_with_no_argument_every_assignment_with_work_is_exported(course):
    said = "\n".join(export(course, Request()))
    files = exported(course)
    assert set(files) == {"T1.csv", "T1-feedback.zip", "T2.csv", "T2-feedback.zip", "term.csv"}
    assert all(f"exports/{name}: " in said for name in files)
    assert said.count("relteach book --serve") == said.count("--moodle WORKSHEET") == 1
    export(course, Request())
    assert exported(course) == files


def test_naming_one_keeps_the_term_whole_and_the_others_answers_hidden(course):
    export(course, Request(("T2",), answers=True))
    files = exported(course)
    assert cells(files["term.csv"])[1] == ["ana", "Ana López", "7", "4", "11", ""]
    assert pages_into_moodle(files["T2-feedback.zip"]) == {21: ["T2 answers=True book=None"]}
    assert not feedback_path(course, "T1", "ana").exists()


def test_a_worksheet_is_filled_in_as_a_copy_which_is_later_called_old(course, tmp_path):
    download = save(tmp_path / "w.csv", [ENGLISH, participant(21, "Ana López")])
    before = download.read_bytes()
    export(course, Request(moodle=download))
    assert into_moodle(exported(course)["T2-moodle.csv"]) == {21: 4}
    assert download.read_bytes() == before
    assert any("T2-moodle.csv is from an earlier export" in x for x in export(course, Request()))
    with pytest.raises(InputError, match="keep it in another folder"):
        export(course, Request(moodle=course.root / "exports" / "T2-moodle.csv"))


def test_a_refused_worksheet_leaves_no_files(course, tmp_path):
    download = save(tmp_path / "w.csv", [ENGLISH, participant(21, "Ana López")])
    with pytest.raises(InputError, match="worksheet of assignment T2"):
        export(course, Request(("T1",), moodle=download))
    assert not exported(course)


def test_a_gradebook_fills_the_columns_that_it_has_and_never_one_twice(course, tmp_path):
    def gradebook(title):
        rows = [["Student", "ID", "Section", title], ["Points Possible", "", "", "20"]]
        return save(tmp_path / "g.csv", [*rows, ["López, Ana", "5", "A", ""]])

    said = export(course, Request(canvas=gradebook("T2 Tiny (8)")))
    assert cells(exported(course)["T2-canvas.csv"])[2] == ["López, Ana", "5", "", "", "A", "8"]
    assert "T1-canvas.csv" not in exported(course)
    assert any("no one column named 'T1 Tiny'" in x for x in said)
    with pytest.raises(InputError, match=r"It has: 'Tiny \(8\)'"):
        export(course, Request(canvas=gradebook("Tiny (8)")))
    with pytest.raises(InputError, match="only one assignment"):
        export(course, Request(canvas=gradebook("Tiny (8)"), column="Tiny"))


def test_the_book_is_remembered_before_the_pages_are_written(course):
    export(course, Request(book="https://example.edu/book/en/index.html"))
    (page,) = pages_into_moodle(exported(course)["T1-feedback.zip"])[11]
    assert page.endswith("book=https://example.edu/book/en")
    assert not any("--serve" in x for x in export(course, Request()))


@pytest.mark.parametrize(
    "address",
    ["javascript:x()", "file:///book", "example.edu", "https://", "http://a:b@c", 'http://a/"', ""],
)
def test_a_book_must_be_on_the_web(course, address):
    with pytest.raises(InputError, match="not the web address"):
        export(course, Request(book=address))
    assert "book" not in course.state()


@pytest.mark.parametrize(
    ("request_", "message"),
    [(Request(("T3",)), "Nothing has been handed in for T3"), (Request(column="x"), "Give either")],
)
def test_what_cannot_be_done_is_refused(course, request_, message):
    with pytest.raises(InputError, match=message):
        export(course, request_)


def test_the_tables_never_show_an_unknown_score_as_zero():
    first = marks(
        row("a", 0, "Ő Á"),
        row("b", None, "=B", status="review"),
        row("c", 6, written=None),
        row("d", None, status="missing"),
        row("e", None, status="missing"),
    )
    table = task_table(first)
    assert table.content.startswith(b"\xef\xbb\xbfstudent,name,score,")
    assert cells(table.content)[1:5] == [
        ["a", "Ő Á", "0", "10", "graded", "", "0", "0", ""],
        ["b", "'=B", "", "10", "review", "", "", "", ""],
        ["c", "", "6", "10", "graded", "", "6", "", ""],
        ["d", "", "", "10", "missing", "", "", "", ""],
    ]
    assert "No score, nothing handed in (2): d; e." in table.notes
    second = marks(*(row(x, 2) for x in "abcd"), number="10")
    assert [x[2:] for x in cells(term_table([first, second]).content)[1:]] == [
        ["0", "2", "2", ""],
        ["", "2", "", "09 to review"],
        ["6", "2", "", "09 awaits marking"],
        ["", "2", "2", "09 missing"],
        ["", "", "", "09 missing; 10 missing"],
    ]


def test_work_taken_out_of_submitted_gives_way_to_the_work_that_stays(
    course, tmp_path, monkeypatch
):
    monkeypatch.setitem(ROWS, "T2", [*ROWS["T2"], row("twin", 9, "Ana López", on=("moodle", 21))])
    request = Request(moodle=save(tmp_path / "w.csv", [ENGLISH, participant(21, "Ana López")]))
    course.submission("T2", "twin").mkdir(parents=True)
    export(course, request)
    assert into_moodle(exported(course)["T2-moodle.csv"]) == {}
    course.submission("T2", "twin").rmdir()
    assert any("no platform (1): Ana López (twin)" in x for x in export(course, request))
    assert into_moodle(exported(course)["T2-moodle.csv"]) == {21: 4}
