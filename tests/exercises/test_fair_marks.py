"""A method earns the same marks whatever the student's numbers."""

import json
import math

import pytest
import sympy as sp

from relteach.tasks import Each, Parts
from relteach.tasks._library import exercises

ASSIGNMENTS = {number: exercise.assignment for number, exercise in exercises().items()}
# Here a wrong method gives an entry that is exactly right, for some systems and not for others.
SOMETIMES_PARTLY_RIGHT = {"paths_and_cuts", "server_lives", "boosters", "upgrade"}
TASKS_IN_PARTS = [
    (number, task.name)
    for number, assignment in ASSIGNMENTS.items()
    for task in assignment.tasks
    if isinstance(getattr(task, "kind", None), Parts | Each)
    and task.name not in SOMETIMES_PARTLY_RIGHT
]


def variants(number, name, size):
    return [ASSIGNMENTS[number]._variant(name, f"student-{i}") for i in range(size)]


def verdict(variant, answer):
    return variant.judge(json.loads(json.dumps(variant.hand_over(answer, "grading"))), "grading")


@pytest.mark.parametrize(("number", "name"), TASKS_IN_PARTS)
def test_no_mistake_gets_an_entry_right_by_luck(number, name):
    scores = {}
    for variant in variants(number, name, 50):
        for mistake, answer in variant._keys["grading"].mistakes:
            found = variant.judge({"value": answer}, "grading")
            scores.setdefault(mistake.name, set()).add(found.score)
    assert {mistake: seen for mistake, seen in scores.items() if len(seen) > 1} == {}


def test_the_rig_s_density_may_be_multiplied_out_in_floats():
    t, b = sp.symbols("t b")
    for variant in variants("01", "rig", 20):
        n, i, failed = variant.given.n, variant.given.stop_at, (t / b) ** variant.given.power
        ways = math.factorial(n) / math.factorial(i - 1) / math.factorial(n - i)
        density = ways * failed ** (i - 1) * failed.diff(t) * (1 - failed) ** (n - i)
        assert verdict(variant, sp.expand(density)).outcome == "right", variant.given


def test_the_lining_s_area_may_be_integrated_in_floats():
    t = sp.Symbol("t")
    for variant in variants("02", "lining", 20):
        limit = variant.given.limit
        reliability = (1.0 - t / limit) ** variant.given.k
        primitive = sp.Poly(reliability, t).integrate().as_expr()
        left = (primitive.subs(t, limit) - primitive) / reliability
        assert verdict(variant, left).outcome == "right", variant.given
