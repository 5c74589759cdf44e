"""What holds for every assignment. A new folder in exercises/ is tested with no further work."""

import contextlib
import io
import json
import re
from functools import cache

import pytest
from support.pins import PINS, pin

from relteach._concepts import concepts
from relteach.course import _cells
from relteach.course._notebooks import solved_notebook, student_notebook
from relteach.tasks import Formula, Function, Model, Written
from relteach.tasks._kinds.function import _LibraryWatch
from relteach.tasks._library import exercises
from relteach.tasks._statement import statement_text

EXERCISES = exercises()
STUDENTS = [f"student-{i}" for i in range(50)]
USES = ["grading", "practice"]

every_assignment = pytest.mark.parametrize("number", EXERCISES)
every_task = pytest.mark.parametrize(
    ("number", "name"),
    [
        (number, task.name)
        for number, exercise in EXERCISES.items()
        for task in exercise.assignment.tasks
        if not isinstance(task, Written)
    ],
)


@cache
def variants(number, name):
    return [EXERCISES[number].assignment._variant(name, student) for student in STUDENTS]


@cache
def sources(number, make):
    return {cell.id: cell.source for cell in make(EXERCISES[number], "anyone").cells}


def run_answer_cell(number, variant, make):
    """Each cell runs alone, so no task leans on another's answer."""
    assignment, task = EXERCISES[number].assignment, variant.task
    names = {assignment._data_name(task.name): variant.fresh_data()}
    exec(_cells.IMPORTS, names)
    with contextlib.redirect_stdout(io.StringIO()):
        exec(sources(number, make)[_cells.answer_id(task)], names)
    return names.get(task.name, ...)


def verdict(variant, answer, use="grading"):
    return variant.judge(json.loads(json.dumps(variant.hand_over(answer, use))), use)


@every_task
def test_the_model_solution_earns_everything(number, name):
    for variant in variants(number, name):
        answer = run_answer_cell(number, variant, solved_notebook)
        for use in USES:
            found = verdict(variant, answer, use)
            assert (found.outcome, found.score) == ("right", variant.task.points), variant.given


@every_task
def test_the_model_solution_works_from_the_formulas(number, name):
    variant = variants(number, name)[0]
    if not isinstance(variant.task.kind, Model):
        solution = sources(number, solved_notebook)[_cells.answer_id(variant.task)]
        assert not re.search(r"\b(rt|relteach)\.|\.system\b", solution)


@every_task
def test_a_blank_earns_nothing(number, name):
    for variant in variants(number, name)[:5]:
        found = verdict(variant, run_answer_cell(number, variant, student_notebook))
        assert (found.outcome, found.score) == ("blank", 0)


@every_task
def test_each_mistake_is_caught_and_named(number, name, monkeypatch):
    # An author may write a mistaken function with the library, which a student may not.
    monkeypatch.setattr(_LibraryWatch, "see", lambda *_: None)
    for i, variant in enumerate(variants(number, name)):
        mistakes = variant._keys["grading"].mistakes
        assert len({mistake.name for mistake, _ in mistakes}) == len(mistakes) >= 2
        for mistake, as_drawn in mistakes:
            if i < 5:
                found = verdict(variant, mistake.answer(variant.task, variant.fresh_data()))
            else:  # drawing the variant worked out each mistake, and that is most of the cost
                handed = json.loads(json.dumps({"value": as_drawn}, allow_nan=False))
                found = variant.judge(handed, "grading")
            assert (found.mistake, found.message) == (mistake.name, mistake.hint)
            assert found.score < variant.task.points


class EqualToEverything:
    def __eq__(self, other):
        return True


@every_task
def test_answers_of_no_use_earn_nothing(number, name):
    useless = [False, True, None, float("nan"), 0, "", "text", set(), [], {}, EqualToEverything()]
    for variant in variants(number, name)[:5]:
        for answer in [*useless, *((lambda *_, x=x: x) for x in useless)]:
            found = verdict(variant, answer)
            assert found.score == 0, (answer, found)


@every_task
def test_a_function_may_not_call_the_library(number, name):
    variant = variants(number, name)[0]
    found = verdict(variant, variant.task.solve(variant.given))
    if isinstance(variant.task.kind, Function):
        assert found.score == 0 and "calls the relteach library" in found.message
    else:
        assert found.outcome == "right"


@every_task
def test_students_get_different_problems(number, name):
    found = variants(number, name)
    assert len({json.dumps(variant._keys["grading"].right) for variant in found}) >= 8
    for variant in found:
        assert repr(variant.fresh_data()) == repr(variant.given)
        text = statement_text(variant, "task")
        assert not re.search(r"\d\.\d*(0000000|9999999)\d", text), "a float with stray digits"
        assert not re.search(r"\{\{|\{%|frozenset|np\.float", text)


@every_assignment
def test_the_shape_of_the_assignment(number):
    tasks = EXERCISES[number].assignment.tasks
    automatic = [task for task in tasks if not isinstance(task, Written)]
    assert len(tasks) >= 7 and len(tasks) - len(automatic) == 1
    assert {Formula, Function} <= {type(task.kind) for task in automatic}
    assert "model" in {task.skill for task in automatic}
    earned_by_thought = sum(task.points for task in automatic if task.skill != "compute")
    assert 2 * earned_by_thought >= sum(task.points for task in tasks)
    assert all(task.concepts and set(task.concepts) <= set(concepts()) for task in tasks)


@every_assignment
def test_the_student_s_notebook_holds_no_solution(number):
    blank, solved = sources(number, student_notebook), sources(number, solved_notebook)
    for task in EXERCISES[number].assignment.tasks:
        cell = _cells.answer_id(task)
        assert len(blank[cell]) < len(solved[cell])
        assert "SOLUTION" not in blank[cell] and "Rubric" not in blank[cell]


@every_assignment
def test_students_numbers_have_not_changed(number):
    """If this fails, students at work would be marked against other numbers. Undo the change."""
    path = PINS / f"{number}.json"
    assert path.exists(), f"Pin the new assignment: python tests/support/pins.py {number}"
    assert pin(EXERCISES[number].assignment) == json.loads(path.read_text("utf-8"))
