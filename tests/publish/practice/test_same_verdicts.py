"""The built book's practice problems, against the grader."""

import html
import json
import os
import re
from itertools import islice

import pytest
from support.typed_answers import answers_to, as_typed

from relteach import InputError
from relteach.publish._practice._problems import practice_variants, task_id
from relteach.tasks import Formula, Function, Written
from relteach.tasks._draw import student_key
from relteach.tasks._library import exercises

pytestmark = pytest.mark.xdist_group("book")

TASKS = {
    task_id(assignment, task): (assignment, task)
    for assignment in (exercise.assignment for exercise in exercises().values())
    for task in assignment.tasks
    if not isinstance(task, Written) and not isinstance(task.kind, Function)
}
VARIANTS_COMPARED = int(os.environ.get("RELTEACH_TEST_VARIANTS", "2"))
JUDGE = """text => {
    const [problem, answers] = JSON.parse(text);
    return JSON.stringify(answers.map(([i, typed]) =>
        Practice.marking.judge(problem, problem.variants[i], typed)));
}"""


def judged_on_the_page(scripts, problem, answers):
    return json.loads(scripts.evaluate(JUDGE, json.dumps([problem, answers])))


def test_every_task_that_can_be_typed_has_twenty_different_variants(problems):
    assert list(problems) == list(TASKS)
    for name, problem in problems.items():
        assert len({variant["statement"] for variant in problem["variants"]}) >= 20, name


def test_no_student_s_id_leads_to_a_practice_variant():
    assignment, task = next(iter(TASKS.values()))
    key = assignment._practice_variant(task.name, 0).seed.student
    with pytest.raises(InputError, match="not a student id"):
        student_key(key)


@pytest.mark.parametrize("name", TASKS)
def test_the_page_and_the_grader_give_the_same_verdicts(scripts, problems, name):
    (assignment, task), problem = TASKS[name], problems[name]
    typed, expected = [], []
    for i, variant in enumerate(islice(practice_variants(assignment, task), VARIANTS_COMPARED)):
        for answer in answers_to(variant):
            typed.append([i, as_typed(task.kind, problem["variants"][i]["form"], answer)])
            expected.append(variant.judge(variant.hand_over(answer, "grading"), "grading"))
    found = judged_on_the_page(scripts, problem, typed)

    assert {x.mistake for x in expected} == {None, *(x.name for x in task._mistakes())}
    # `advice` is Python, so the page has that hint's verdict but not its words.
    has_advice = "advice=<" in repr(vars(task.kind))
    for answer, page, grader in zip(typed, found, expected, strict=True):
        assert (page["outcome"], page["mistake"]) == (grader.outcome, grader.mistake), answer
        if grader.mistake or not has_advice:
            assert page["message"] == grader.message, answer


@pytest.mark.parametrize("name", [x for x in TASKS if not isinstance(TASKS[x][1].kind, Formula)])
def test_the_answer_under_each_solution_is_marked_right(scripts, problems, name):
    """Formulas are left out: they are shown in LaTeX, which is not what a reader types."""
    problem, typed = problems[name], []
    for i, variant in enumerate(problem["variants"]):
        form = variant["form"]
        shown = dict(re.findall(r"(?:<b>(.*?):</b> )?<span>(.*?)</span>", variant["answer"]))
        texts = {html.unescape(key).casefold(): html.unescape(x) for key, x in shown.items()}
        values = [copied(x, texts.get(x.get("key", ""))) for x in form.get("fields", [form])]
        typed.append([i, values if "fields" in form else values[0]])
    for (i, values), verdict in zip(
        typed, judged_on_the_page(scripts, problem, typed), strict=True
    ):
        fields = problem["variants"][i]["form"].get("fields", [{"kind": ""}])
        assert verdict["credits"] == [int(x["kind"] != "formula") for x in fields], values


def copied(form, text):
    if form["kind"] in ("ranking", "subset"):
        return [] if text == "none" else text.split(", ")
    return text


def test_statements_and_solutions_hold_nothing_raw(problems, built_book):
    for name, problem in problems.items():
        for variant in problem["variants"]:
            text = variant["statement"] + variant["solution"]
            for address in re.findall(r'(?:src|href)="([^"]+)"', text):
                assert (built_book / "en" / address).is_file(), name
            prose = re.sub(r"(?s)\\\(.*?\\\)|\\\[.*?\\\]|<pre>.*?</pre>", "", text)
            raw = r"\\[a-z{]|\$|&lt;&lt;|\{%|np\.|frozenset|\bdict\b|SymPy|\bnan\b|\d{18}"
            assert not re.search(raw, prose), name
