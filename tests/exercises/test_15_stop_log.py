"""The capstone as a student works it with the library: one log, from the file to the plan."""

import io
import json
import math

import pytest
from scipy import stats

import relteach as rt
from relteach.availability import Action, best_plan, greedy_plan
from relteach.tasks._library import find_exercise

ASSIGNMENT = find_exercise("15").assignment
SHORT = {"Fallen bottle": "Fallen btl", "Carton jam": "Ctn jam", "Conveyor jam": "Conv jam"}


class Student:
    def __init__(self, name):
        self.name = name
        first = self.given("logbook")
        merge = {SHORT[first.mode]: first.mode}
        self.log = rt.read_stop_log(io.BytesIO(first.file), planned="Rinse", merge=merge)
        self.line = rt.fit_line(self.log, downtime=rt.Exponential)

    def given(self, task):
        return ASSIGNMENT._variant(task, self.name).given

    def marked(self, task, answer):
        variant = ASSIGNMENT._variant(task, self.name)
        handed = json.loads(json.dumps(variant.hand_over(answer, "grading")))
        return variant.judge(handed, "grading")

    def observed(self, log):
        share = log.lost_time_shares()[self.given("logbook").mode]
        return {"MTBF": log.mtbf(), "MTTR": log.mttr(), "share": share}

    def fit(self, line):
        given = self.given("fit")
        return {
            "shape": line[given.wearing].uptime.shape,
            "scale": line[given.wearing].uptime.scale,
            "start": line[given.starting].start_probability,
            "availability": line.availability(),
        }

    def plan(self, choose):
        given, actions = self.given("spending"), []
        for letter, action in given.actions.items():
            mode = action["mode"]
            changes = {
                "removes": {},
                "ends": {"start_probability": 1},
                "halves": {"downtime": rt.Exponential(scale=self.line[mode].mttr() / 2)},
            }[action["effect"].split()[0]]
            actions.append(Action(letter, cost=action["cost"], mode=mode, **changes))
        return choose(self.line, actions, given.budget)


@pytest.fixture(scope="module", params=range(4))
def student(request):
    return Student(f"student-{request.param}")


def test_the_library_reads_and_fits_the_file(student):
    assert student.given("fit").file == student.given("logbook").file
    assert student.marked("logbook", student.observed(student.log)).outcome == "right"
    assert student.marked("fit", student.fit(student.line)).outcome == "right"


def test_the_library_s_defaults_are_right_or_named(student):
    log = rt.read_stop_log(io.BytesIO(student.given("logbook").file))
    assert student.marked("logbook", student.observed(log)).mistake == "the file as it stands"
    assert student.marked("fit", student.fit(rt.fit_line(student.log))).outcome == "right"
    weibull = rt.fit_line(student.log, downtime=rt.Weibull)
    assert student.marked("fit", student.fit(weibull)).mistake == "Weibull downtimes"
    as_in_the_chapter = rt.fit_line(student.log, downtime=rt.Lognormal)
    assert student.marked("fit", student.fit(as_in_the_chapter)).mistake == "lognormal downtimes"


def test_scipy_s_censored_fit_is_close_enough(student):
    runs = student.log.uptimes(student.given("fit").wearing)
    data = stats.CensoredData.right_censored(runs.time, ~runs.event)
    shape, _, scale = stats.weibull_min.fit(data, floc=0)
    answer = student.fit(student.line) | {"shape": shape, "scale": scale}
    assert student.marked("fit", answer).outcome == "right"


def test_the_student_s_own_fit_serves_for_the_ranking(student):
    gains = student.line.gains()
    gain = float(f"{gains[student.given('priorities').mode]:.3g}")
    assert student.marked("priorities", {"order": gains.ranking(), "gain": gain}).outcome == "right"
    by_time = {"order": student.log.lost_time_shares().ranking(), "gain": gain}
    assert student.marked("priorities", by_time).mistake == "Pareto by lost time"
    by_stops = {"order": student.log.stop_probabilities().ranking(), "gain": gain}
    assert student.marked("priorities", by_stops).mistake == "Pareto by stops"


def test_a_gain_from_the_raw_log_gets_a_hint(student):
    mode, log = student.given("priorities").mode, student.log
    struck_out = log.with_planned(mode).availability() - log.availability()
    handed_back = log.lost_time_shares()[mode] * (1 - log.availability())
    for order in log.lost_time_shares().ranking(), student.line.gains().ranking():
        for gain in struck_out, handed_back:
            found = student.marked("priorities", {"order": order, "gain": gain})
            assert found.score <= 1.5
            assert found.mistake or "strike its stops out of the log" in found.message


def test_the_student_s_own_fit_serves_for_the_proposals(student):
    given, line = student.given("what_if"), student.line
    worn = line[given.wearing].uptime
    coated = rt.Weibull(shape=worn.shape, scale=worn.quantile(-math.expm1(100 / (given.cut - 100))))
    care = rt.Exponential(scale=line[given.wearing].mttr() * (1 + given.longer / 100))
    scale = 60 * given.hours / rt.Weibull(shape=given.shape, scale=1).mean()
    unit = rt.Weibull(shape=given.shape, scale=scale)
    copied = line.changed(given.starting, uptime=unit, start_probability=1 - given.strikes / 100)
    answer = {
        "coating": round(
            line.changed(given.wearing, uptime=coated, downtime=care).availability(), 4
        ),
        "borrowed": round(copied.availability(), 4),
    }
    assert student.marked("what_if", answer).outcome == "right"


def test_the_student_s_own_fit_serves_for_the_plan(student):
    def marked(plan):
        answer = {"plan": plan.names, "availability": round(plan.availability, 4)}
        return student.marked("spending", answer)

    assert marked(student.plan(best_plan)).outcome == "right"
    assert marked(student.plan(greedy_plan)).mistake == "greedy spending"


def test_a_plan_may_be_written_in_any_natural_way(student):
    best = student.plan(best_plan)
    names = list(best.names)

    def marked(plan):
        return student.marked("spending", {"plan": plan, "availability": best.availability})

    for plan in set(names), names[::-1], [set(names)], "".join(names), ", ".join(names).lower():
        assert marked(plan).outcome == "right"
    for plan in names[1:], "ABCDEF", [names, "ABCDEF"], [], None, dict.fromkeys(names, False):
        assert marked(plan).score == 1.5
    assert "Choose from 'A'" in marked([action.mode for action in best.actions]).message
    assert "Expected a name" in marked(best.actions).message


def test_the_rows_for_hand_work_are_from_the_same_log(student):
    runs, log = student.given("by_hand").runs, student.log
    rows = [(round(float(up), 2), cause) for up, cause in zip(log.uptime, log.cause, strict=True)]
    assert any(sorted(rows[i : i + len(runs)]) == runs for i in range(1, len(rows)))
