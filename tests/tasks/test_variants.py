import hashlib
import re
import unicodedata
from collections import Counter
from pathlib import Path

import pytest
from scipy import stats

from relteach import InputError
from relteach.course._notebooks import solved_notebook
from relteach.tasks import Assignment, Draw, Given, Number, Task, mistake
from relteach.tasks._library import Exercise


class Square(Task):
    name, title, points, skill, statement, kind = "square", "", 1, "compute", "", Number()

    def draw(self, draw):
        x = draw.integer(0, 5)
        draw.require(x != 5)
        return Given(x=x, noise=[draw.integer(0, 10**9)])

    def solve(self, given):
        return given.x**2

    @mistake("doubling", "Multiply it by itself.")
    def doubled(self, given):
        return 2 * given.x


ASSIGNMENT = Assignment("T", "", [Square])


def data(student):
    return repr(ASSIGNMENT._variant("square", student).given)


def test_the_method_is_the_one_that_the_docs_give():
    key = b'["relteach-variant-1","09","task","ana",0,"data"]'
    draw = Draw("09", "task", "ana", 0, "data")
    for i in range(3):
        digest = hashlib.sha256(key + i.to_bytes(8, "big")).hexdigest()
        assert draw.integer(10, 999) == 10 + int(digest, 16) % 990


def test_draws_are_even_and_round():
    draw = Draw("even")
    counts = Counter(draw.number(0.7, 0.95, step=0.05) for _ in range(3000))
    assert sorted(counts) == [0.7, 0.75, 0.8, 0.85, 0.9, 0.95]
    assert stats.chisquare(list(counts.values())).pvalue > 0.001
    orders = Counter("".join(draw.shuffled("abc")) for _ in range(3000))
    assert len(orders) == 6 and stats.chisquare(list(orders.values())).pvalue > 0.001
    with pytest.raises(InputError, match="order must be fixed"):
        draw.choice({"a", "b"})


def test_bad_draws_are_rejected():
    # 0 has the answer zero, 2 makes the mistake right, and 5 is refused by the task.
    assert {ASSIGNMENT._variant("square", f"s{i}").given.x for i in range(60)} == {1, 3, 4}


def test_how_an_id_is_typed_does_not_matter():
    assert data("Győző") == data(" GYŐZŐ ") == data(unicodedata.normalize("NFD", "győző"))
    assert data(4711) == data("4711") != data("4712")


@pytest.mark.parametrize("student", ["", "  ", None, "a\nb", "x" * 101, True])
def test_what_is_no_id(student):
    with pytest.raises(InputError, match="not a student id"):
        data(student)


def test_a_student_who_changes_their_data_changes_only_their_copy():
    variant, before = ASSIGNMENT._variant("square", "ana"), data("ana")
    variant.fresh_data().noise.clear()
    assert repr(variant.fresh_data()) == data("ana") == before


def test_the_example_in_the_guide_works(tmp_path):
    guide = (Path(__file__).parents[2] / "docs" / "writing-a-task.md").read_text("utf-8")
    exercise = Exercise(tmp_path / "20-cooling")
    exercise.folder.mkdir()
    exercise.tasks_path.write_text(re.search(r"(?s)```python\n(.*?)```", guide)[1])
    (exercise.folder / "assignment.md").write_text(
        re.search(r"(?s)````markdown\n(.*?)````", guide)[1]
    )
    (answer,) = [x for x in solved_notebook(exercise, "ana").cells if x.id == "fans-answer"]
    variant = exercise.assignment._variant("fans", "ana")
    exec(answer.source, names := {"task1": variant.fresh_data()})
    assert variant.judge(variant.hand_over(names["fans"], "grading"), "grading").outcome == "right"
