import json
import math
import re
from fractions import Fraction

import pytest
import sympy as sp
from support.pages import HOSTILE, assert_inert, course_with, graded, parsed, words
from support.tiny import write_exercise

import relteach as rt
from relteach._concepts import concepts
from relteach.course._grades import Row
from relteach.course._origins import Origin
from relteach.course._pages._answer_text import answer_text
from relteach.course._pages._feedback import feedback_page, feedback_path, write_feedback
from relteach.course._pages._rendering import sections_of
from relteach.course._result import Result
from relteach.course._simulated_class import simulated_id, simulated_notebook
from relteach.tasks import Each, Function, Number, Ranking, Task, Written
from relteach.tasks._library import exercises
from relteach.tasks._variant import Verdict

SUBTRACTED = Verdict("wrong", 0, 2, "Add `a` to `b`.", "subtracting", "-77")


@pytest.fixture(scope="module")
def exercise(tmp_path_factory):
    return write_exercise(tmp_path_factory.mktemp("exercises"))


@pytest.fixture
def course(tmp_path, exercise):
    return course_with(tmp_path, exercise)


def page_of(course, row, number="T1", **options):
    return parsed(feedback_page(course, number, row, **options))


def lost_everything(assignment, student):
    verdicts = {x.name: Verdict("wrong", 0, x.points, "") for x in assignment.tasks}
    result = Result(assignment.number, student, verdicts)
    return Row(student, "graded", 20, result=result, scores=dict.fromkeys(verdicts, 0))


def test_it_gives_the_marks_the_mistake_and_all_that_befell_the_notebook(course):
    row = graded(
        "ana",
        name="Ana López",
        scores={"total": 0, "powers": 2.5, "why": None},
        verdicts={"total": SUBTRACTED},
        problems=["Cell 4, which starts `exit()`, raised SystemExit."],
        by_hand={"powers"},
        comments={"powers": "Nearly."},
        flags=["late by 3.5 h"],
        late_penalty=1,
    )
    page = page_of(course, row)
    for text in "Ana López (ana)", "4.5 of 10 so far", "3.5 hours late", "penalty of 1 point ":
        assert text in words(page.main)
    assert [words(x) for x in page.select("td.number")] == [
        "0 of 2",
        "3 of 3",
        "2.5 of 4",
        "– of 1",
    ]
    assert [x.string for x in page.select(".notice code, .task code")] == ["exit()", "a", "b"]
    assert "This looks like “subtracting”" in words(page.find(id="task-1"))
    assert page.select_one("#task-1 pre").string == "-77"
    assert re.search("Partly right. Marked by your instr.*Nearly", words(page.find(id="task-3")))


def test_it_passes_on_that_canvas_calls_it_late(course):
    assert "late" not in words(page_of(course, graded("ana")).main)
    assert "as late" in words(page_of(course, graded("ana", flags=["Canvas calls it late"])).main)


def test_full_marks_by_hand_silence_the_mistake(course):
    row = graded("ana", verdicts={"total": SUBTRACTED}, by_hand={"total"})
    assert not re.search(
        "subtracting|Reread|right answer", words(page_of(course, row, answers=True))
    )


@pytest.mark.parametrize(
    ("book", "start"),
    [
        (None, "http://127.0.0.1:8000/en"),
        ("https://example.edu/book/en/", "https://example.edu/book/en"),
        ("HTTP://example.edu:81/en/index.html", "HTTP://example.edu:81/en"),
        ("../../../my book/en", "../../../my book/en"),
    ],
)
def test_the_link_leads_to_the_course_s_book(tmp_path, exercise, book, start):
    page = page_of(course_with(tmp_path, exercise, book=book), graded("ana", scores={"total": 0}))
    link = f"{start}/09-importance.html#{concepts()['9.2'].section}"
    assert [x["href"] for x in page.select(".task a")] == [link]
    assert ("relteach book --serve" in words(page)) == (book is None)


@pytest.mark.parametrize(
    "book",
    [
        "javascript:alert(1)",
        " JavaScript:x",
        "java\tscript:x",
        "data:,x",
        "//a/b",
        "\\\\a",
        "C:/b",
        7,
    ],
)
def test_any_other_address_is_refused(tmp_path, exercise, book):
    with pytest.raises(rt.InputError, match=re.escape(repr(book))):
        page_of(course_with(tmp_path, exercise, book=book), graded("ana"))


def test_a_section_is_linked_once(tmp_path):
    exercise = exercises()["09"]
    page = page_of(course_with(tmp_path, exercise), lost_everything(exercise.assignment, "a"), "09")
    taught = {concepts()[x].section for task in exercise.assignment.tasks for x in task.concepts}
    links = [x["href"].partition("#")[2] for x in page.select("a[href^=http]")]
    assert sorted(links) == sorted(taught)
    assert all(page.find(id=x["href"][1:]) for x in page.select("a[href^='#']"))
    task = type("Twice", (Task,), {"concepts": ("9.2", "9.2", "no such concept")})()
    assert len(sections_of(task, "book")) == 1


def test_right_answers_show_only_on_request_and_for_the_variant_that_was_marked(course, exercise):
    row = graded("folder", variant="typed", scores={"total": 0, "double": 0, "why": 0.5})
    given = exercise.assignment._variant("total", "typed").given
    shown = page_of(course, row, answers=True).select("pre, blockquote")
    expected = [str(given.a + given.b), "def double(x):\n    return x + x", "Because."]
    assert [x.get_text() for x in shown] == expected
    assert not any(x in words(page_of(course, row).main) for x in [*expected, "x + x"])


@pytest.mark.parametrize("number", exercises())
def test_every_right_answer_earns_full_marks_if_it_is_typed_in(number, tmp_path):
    exercise = exercises()[number]
    assignment = exercise.assignment
    row = lost_everything(assignment, "ana")
    page = page_of(course_with(tmp_path, exercise), row, number, answers=True)
    for task, shown in zip(assignment.tasks, page.select("pre, blockquote"), strict=True):
        text, variant = shown.get_text(), assignment._variant(task.name, "ana")
        assert text and not re.search(r"SOLUTION|Rubric|[$\\]|np\.float|frozenset\(\{", text)
        if isinstance(task, Written):
            continue
        if isinstance(task.kind, Function):
            assert f"def {task.name}(" in text
            continue
        names = {x: sp.Symbol(x) for x in re.findall(r"[A-Za-z]\w*\b(?![(.])", text)}
        answer = eval(text, vars(sp) | names | {"rt": rt, "math": math})
        assert variant.judge(variant.hand_over(answer, "grading"), "grading").outcome == "right"


@pytest.mark.parametrize(
    ("answer", "kind", "text"),
    [
        (2 / 3, Number(), "0.666667"),
        (1 - 1.23456789e-9, Number(probability=True), "0.99999999876543"),
        ({"s": Fraction(1, 8)}, Each(Number()), "{\n    's': 1/8,  # 0.125\n}"),
        ([math.inf, 3], Each(Number()), "[math.inf, 3]"),
        (["C", {"B", "A"}], Ranking(), "['C', {'A', 'B'}]"),
    ],
)
def test_answers_are_written_with_the_digits_that_they_need(answer, kind, text):
    assert answer_text(answer, kind) == text


def test_a_function_that_echoes_its_probes_does_not_bring_them_to_the_page(course, exercise):
    def double(x):
        raise type(f"E{x}", (Exception,), {})

    variant = exercise.assignment._variant("double", "ana")
    verdict = variant.judge(variant.hand_over(double, "grading"), "grading")
    probe = str(variant._keys["grading"].probes[0][0])
    row = graded("ana", scores={"double": 0}, verdicts={"double": verdict})
    page = feedback_page(course, "T1", row, answers=True)
    assert probe in verdict.message and probe not in page and "wrong on 3 of 3 inputs." in page


def test_no_page_names_another_student(course):
    flags = ["id shared with bob", "id 'bob' differs from the roster's"]
    result = Result("T1", "bob", {}, review="Several notebooks could be the one: 'bob.ipynb'.")
    held = feedback_page(course, "T1", Row("ana", "review", 10, result=result, flags=flags))
    assert "bob" not in held and "several notebooks" in held and "This is not a zero" in held
    assert "of 10" not in held
    copied = feedback_page(course, "T1", graded("ana", variant="bob", flags=flags))
    assert "bob" not in copied and "The id in your notebook" in copied
    by_name = graded("Ana L", variant="al7", origin=Origin("moodle", "Ana L", is_their_id=False))
    assert "The id in your notebook" not in feedback_page(course, "T1", by_name)


def test_students_text_stays_text(course):
    verdict = Verdict("wrong", 0, 2, HOSTILE, answer=HOSTILE)
    row = graded(
        HOSTILE,
        variant="ana",
        name=HOSTILE + "!",
        scores={"total": 0, "why": 0},
        verdicts={"total": verdict, "why": verdict},
        problems=[HOSTILE],
        comments={"why": HOSTILE},
    )
    page = page_of(course, row)
    assert_inert(page)
    assert words(page.main).count("<script>alert(1)</script>") == 8
    assert {x.string for x in page.select(".task code")} == {"<b>"}


def test_the_files_follow_the_submission(course):
    folder, page = course.submission("T1", "ana"), feedback_path(course, "T1", "ana")
    folder.mkdir(parents=True)
    for name in "timestamp.txt", "submission_secret.txt":
        (folder / name).write_text(f"the {name}")

    def written(row):
        write_feedback(course, "T1", row)
        return {x.name: (x.stat().st_ino, x.read_text("utf-8")) for x in page.parent.glob("*")}

    first = written(graded("ana"))
    assert first["submission_secret.txt"][1] == "the submission_secret.txt" and len(first) == 3
    assert written(graded("ana")) == first
    (folder / "timestamp.txt").unlink()
    second = written(graded("ana", scores={"total": 0}))
    assert "8 of 10" in second[page.name][1] and "timestamp.txt" not in second
    assert written(Row("ana", "missing", 10)) == {} and not page.parent.parent.exists()


def test_simulated_notebooks_are_repeatable_and_differ_in_their_answers(exercise):
    notebooks = [simulated_notebook(exercise, n) for n in range(1, 41)]
    assert notebooks == [simulated_notebook(exercise, n) for n in range(1, 41)]
    outcomes = set()
    for n, notebook in enumerate(notebooks, 1):
        sources = {x["id"]: "".join(x["source"]) for x in json.loads(notebook)["cells"]}
        variant = exercise.assignment._variant("total", simulated_id(n))
        exec(f"{sources['student']}\n{sources['total-answer']}", names := {"task1": variant.given})
        assert names["STUDENT"] == simulated_id(n) and b"Rubric" not in notebook
        verdict = variant.judge(variant.hand_over(names.get("total", ...), "grading"), "grading")
        outcomes.add(verdict.mistake or verdict.outcome)
    assert outcomes >= {"right", "subtracting"}
