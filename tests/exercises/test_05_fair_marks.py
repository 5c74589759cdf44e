"""Assignment 05 gives a method the same marks whatever the student's numbers."""

import json
import math
from functools import cache
from itertools import permutations

import pytest

from relteach.tasks._library import find_exercise

ASSIGNMENT = find_exercise("05").assignment
IN_PARTS = ["switches", "two_ovens", "adhesive", "families", "same_shape", "see_saw", "guarantee"]


@cache
def variants(name):
    return [ASSIGNMENT._variant(name, f"student-{i}") for i in range(20)]


def verdict(variant, answer):
    return variant.judge(json.loads(json.dumps(variant.hand_over(answer, "grading"))), "grading")


def four_digits(answer):
    return {key: float(f"{value:.4g}") for key, value in answer.items()}


@pytest.mark.parametrize("name", IN_PARTS)
def test_four_digits_earn_the_marks_and_name_the_mistakes(name):
    for variant in variants(name):
        task, given = variant.task, variant.given
        assert verdict(variant, four_digits(task.solve(given))).outcome == "right", given
        for known in task._mistakes():
            assert verdict(variant, four_digits(known.answer(task, given))).mistake == known.name


def test_the_number_of_buttons_does_not_hang_on_a_shortcut():
    for variant in variants("switches"):
        given = variant.given
        years = given.per_minute * 1440 * given.days / (365 * given.daily)
        worth, risk = (years / given.service) ** given.shape, math.log(1 - given.confidence / 100)
        one_life = risk / math.log(given.target)
        for units in one_life, math.ceil(one_life), risk / (given.target - 1):
            answer = {"years": years, "units": math.ceil(units / worth)}
            assert verdict(variant, answer).outcome == "right", given
        nearest = {"years": years, "units": round(one_life / worth)}
        assert verdict(variant, nearest).mistake == "rounding down", given


def test_one_family_s_answer_does_not_pass_for_another_s():
    for variant in variants("families"):
        right = variant.task.solve(variant.given)
        for one, other in permutations(right, 2):
            assert verdict(variant, right | {one: right[other]}).outcome == "partly right"


@pytest.mark.parametrize("name", ["two_ovens", "families", "same_shape", "guarantee"])
def test_each_student_has_a_sample_of_their_own(name):
    assert len({tuple(variant.given.hours) for variant in variants(name)}) == len(variants(name))
