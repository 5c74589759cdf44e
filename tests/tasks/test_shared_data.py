import hashlib

import pytest

from relteach import InputError
from relteach.tasks import Assignment, Given, Number, Task, Written, mistake

STUDENTS = [f"s{i}" for i in range(40)]


def plant(draw):
    x = draw.integer(0, 5)
    draw.require(x != 5)
    return Given(x=x, noise=[draw.integer(0, 10**9)])


class Sum(Task):
    name, title, points, skill, statement, kind = "total", "", 1, "compute", "", Number()
    shared_data = plant

    def draw(self, draw):
        extra = draw.integer(1, 4)
        draw.require(extra != 4)
        return Given(**vars(draw.shared), extra=extra)

    def solve(self, given):
        return given.x + given.extra


class Square(Sum):
    name = "square"

    def solve(self, given):
        return given.x**2

    @mistake("doubling", "Multiply it by itself.")
    def doubled(self, given):
        return 2 * given.x


class Essay(Written):
    name, title, points, statement, rubric = "essay", "", 1, "", {"Says so.": 1}
    shared_data = plant

    def draw(self, draw):
        return draw.shared


class Alone(Sum):
    name, shared_data = "alone", None

    def draw(self, draw):
        return Given(x=draw.integer(1, 10**9), extra=1)


def given(name, student, tasks=(Sum, Square, Essay, Alone)):
    """From a new assignment each time, so that no cache can be what makes two tasks agree."""
    return Assignment("T", "", tasks)._variant(name, student).given


def test_tasks_see_the_same_data_whichever_is_opened_first():
    for student in STUDENTS:
        assert len({given(name, student).noise[0] for name in ("total", "square", "essay")}) == 1
    assert len({given("total", student).noise[0] for student in STUDENTS}) == len(STUDENTS)
    assert given("total", " S1 ").noise == given("essay", "s1").noise


def test_data_that_one_task_cannot_use_are_drawn_again_for_all():
    # The square of 0 is zero, that of 2 is its double, and 5 is refused by the function.
    assert {given("total", student).x for student in STUDENTS} == {1, 3, 4}
    assert {given("total", student, [Sum]).x for student in STUDENTS} == {0, 1, 2, 3, 4}


def test_a_task_redraws_its_own_part_first():
    for student in STUDENTS:
        found = given("total", student, [Sum, Essay])
        assert found.extra != 4 and found.noise == given("essay", student, [Essay]).noise


def test_a_task_that_shares_nothing_is_left_alone():
    assert given("alone", "ana").x == given("alone", "ana", [Alone]).x


def test_the_method_is_the_one_that_the_docs_give():
    def huge(draw):
        return Given(x=draw.integer(0, 10**9 - 1))

    key = b'["relteach-variant-1","T","huge","ana",0,"shared"]' + bytes(8)
    found = given("essay", "ana", [type("Huge", (Essay,), {"shared_data": huge})])
    assert found.x == int(hashlib.sha256(key).hexdigest(), 16) % 10**9


def test_a_student_changes_only_their_copy():
    assignment = Assignment("T", "", [Sum, Essay])
    assignment._variant("total", "ana").fresh_data().noise.clear()
    assert assignment._variant("essay", "ana").fresh_data().noise


def test_data_that_never_suit_are_reported_with_the_task_at_fault():
    never = type("Never", (Square,), {"solve": lambda self, given: 0})
    steady = {"shared_data": lambda draw: Given(x=3)}
    with pytest.raises(InputError, match=r"all its tasks can use.*'square'.*zero or empty"):
        given("square", "ana", [type("Steady", (never,), steady)])


def test_shares_must_be_a_function():
    with pytest.raises(InputError, match="must be a function, not 'plant'"):
        Assignment("T", "", [type("Named", (Sum,), {"shared_data": "plant"})])
