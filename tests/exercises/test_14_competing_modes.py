"""Assignment 14: what its statements claim, and routes that the model solutions do not take."""

import itertools
import json
import math
import re

import numpy as np
import pytest
from scipy.integrate import quad

import relteach as rt
from relteach.course import _cells
from relteach.course._notebooks import solved_notebook
from relteach.tasks._library import find_exercise
from relteach.tasks._statement import statement_text

EXERCISE = find_exercise("14")


def variants(name, size):
    return [EXERCISE.assignment._variant(name, f"student-{i}") for i in range(size)]


def verdict(variant, answer):
    return variant.judge(json.loads(json.dumps(variant.hand_over(answer, "grading"))), "grading")


def test_the_mean_of_the_stretches_of_running_is_never_the_mtbf():
    for variant in variants("shift", 20):
        stops = variant.given.stops
        begins = [0, *(started for _, started, _ in stops)]
        ends = [*(stopped for stopped, _, _ in stops), variant.given.end]
        runs = [end - begin for begin, end in zip(begins, ends, strict=True) if end > begin]
        right = variant.task.solve(variant.given)
        assert verdict(variant, right | {"mtbf": np.mean(runs)}).outcome == "partly right"


def test_a_competing_mode_is_never_as_old_as_its_own_last_stop():
    for variant in variants("ages", 20):
        right = variant.task.solve(variant.given)
        wrong = variant.task.none_competing(variant.given)
        assert sum(wrong[mode] != age for mode, age in right.items()) == 2


def test_a_list_of_all_the_sets_finishes_and_is_told_why_it_will_not_do():
    def by_listing(starts, layer, n, repairs):
        found = dict.fromkeys(starts, 0)
        for states in itertools.product([False, True], repeat=len(starts)):
            failed = list(itertools.compress(starts, states))
            if len(failed) == n + 1:
                x = math.prod(1 - p if i in failed else p for i, p in starts.items())
                named = [max(failed, key=repairs.get)] if repairs else failed
                for i in named:
                    found[i] += x / len(named)
        return found

    (variant,) = variants("next_layer", 1)
    assert verdict(variant, by_listing).mistake == "working the layer out afresh"


@pytest.mark.parametrize("by_repair", [False, True])
def test_the_loop_that_students_are_given_needs_few_layers_for_200_modes(by_repair):
    (variant,) = variants("next_layer", 1)
    cells = {cell.id: cell.source for cell in solved_notebook(EXERCISE, "anyone").cells}
    names = {"math": math}
    exec(cells[_cells.answer_id(variant.task)], names)
    starts = dict.fromkeys(range(200), 0.99)
    named, residuals = names["add_layers"](
        starts, {i: 200 - i for i in starts if by_repair} or None
    )
    right = rt.availability.false_start_probabilities(starts, "order" if by_repair else "random")
    assert named == pytest.approx(dict(right), rel=1e-4)
    assert len(residuals) == 12


@pytest.mark.filterwarnings("ignore::scipy.integrate.IntegrationWarning")
def test_the_infinite_hazard_may_be_left_to_quad():
    for variant in variants("snags", 20):
        given = variant.given

        def integrand(t, given=given):
            used = {x: (t / given.scales[x]) ** shape for x, shape in given.shapes.items()}
            hazard = given.shapes["thread"] * used["thread"] / t
            return hazard * math.prod(given.starts.values()) * math.exp(-sum(used.values()))

        ends = {"first_second": 1 / 60, "in_all": math.inf}
        answer = {key: quad(integrand, 0, end)[0] for key, end in ends.items()}
        assert verdict(variant, answer).outcome == "right", given


def test_the_chapters_trapezia_over_log_time_earn_full_marks():
    for variant in variants("snags", 40):
        given, answer = variant.given, {}
        for key, end in ("first_second", 1 / 60), ("in_all", 1e6):
            t = np.geomspace(1e-60, end, 300)
            used = {x: (t / given.scales[x]) ** shape for x, shape in given.shapes.items()}
            running = math.prod(given.starts.values()) * np.exp(-sum(used.values()))
            hill = given.shapes["thread"] * used["thread"] * running
            answer[key] = np.trapezoid(hill, np.log(t))
        assert verdict(variant, answer).outcome == "right", given


def test_a_reel_on_its_true_clock_gives_the_same_answer():
    for variant in variants("reel", 3):
        log = variant.task.line(variant.given).simulate(100_000, rng=1)
        assert variant.task.answer(log) == pytest.approx(
            variant.task.solve(variant.given), rel=0.02
        )


def test_the_formula_and_the_simulation_choose_different_rolls(capsys):
    for variant in variants("rolls", 12):
        (code,) = re.findall(r"```python\n(.*?)```", statement_text(variant, "task"), re.DOTALL)
        exec(code, {"rt": rt})
        short, long = ([*map(float, x.split())] for x in capsys.readouterr().out.splitlines())
        assert long[1] < short[1] - 0.01 and long[2] > short[2] + 0.005, variant.given
