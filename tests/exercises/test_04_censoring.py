"""Assignment 04: the messy file, and routes to an answer that the model solutions do not take."""

import io
import json
import math
from fractions import Fraction
from functools import cache

import pytest
from scipy import stats

import relteach as rt
from relteach.tasks._library import find_exercise

CLOCKS = {"abrasion": "Tiempo en marcha (h)", "corrosion": "Tiempo sumergido (h)"}


@cache
def variants(name):
    assignment = find_exercise("04").assignment
    return [assignment._variant(name, f"student-{i}") for i in range(25)]


def verdict(variant, answer):
    return variant.judge(json.loads(json.dumps(variant.hand_over(answer, "grading"))), "grading")


def rounded(answer):
    return {key: float(f"{value:.4g}") for key, value in answer.items()}


def censored(times, failed):
    return stats.CensoredData.right_censored(times, [not x for x in failed])


def pumps_through_the_reader(given, clock):
    data = rt.read_life_data(io.BytesIO(given.file), time=clock)
    mean = rt.fit(data, rt.Exponential).lifetime.mean()
    return rounded({"mean": mean, "R": rt.kaplan_meier(data).reliability(given.age)})


def test_the_reader_leaves_the_choice_of_clock_to_the_student():
    for variant in variants("pumps"):
        with pytest.raises(ValueError, match="time=") as refusal:
            rt.read_life_data(io.BytesIO(variant.given.file))
        assert all(clock in str(refusal.value) for clock in CLOCKS.values())


def test_the_reader_earns_the_marks_on_the_right_clock_alone():
    assert {variant.given.cause for variant in variants("pumps")} == set(CLOCKS)
    for variant in variants("pumps"):
        for cause, clock in CLOCKS.items():
            found = verdict(variant, pumps_through_the_reader(variant.given, clock))
            is_right = cause == variant.given.cause
            assert (found.score, found.mistake) == (
                (3, None) if is_right else (0, "the other clock")
            )


def test_the_gearboxes_may_be_fitted_by_scipy():
    for variant in variants("spares")[:10]:
        running = variant.given.running
        ages = [age for age, count in running.items() for _ in range(count)]
        data = stats.CensoredData(uncensored=variant.given.failures, right=ages)
        life = stats.weibull_min(*stats.weibull_min.fit(data, 2, floc=0, scale=90))
        expected = sum(n * (1 - life.sf(age + 12) / life.sf(age)) for age, n in running.items())
        answer = {"shape": life.args[0], "expected": expected}
        assert verdict(variant, rounded(answer)).outcome == "right", variant.given


@pytest.mark.filterwarnings("ignore:The confidence interval is undefined")
def test_the_hoses_may_be_read_off_scipy_s_curve():
    for variant in variants("hoses"):
        given = variant.given
        curve = stats.ecdf(censored(given.times, given.failed)).sf
        height = curve.evaluate(given.age)
        # Half a standard error, so that SciPy does not cut the bound off at 0.
        half = curve.confidence_interval(2 * stats.norm.cdf(0.5) - 1).low.evaluate(given.age)
        lower = curve.confidence_interval(method="log-log").low.evaluate(given.age)
        answer = {"R": height, "error": 2 * (height - half), "lower": lower}
        assert verdict(variant, rounded(answer)).outcome == "right", given


def test_no_median_is_asked_of_a_curve_that_rests_on_a_half():
    for variant in variants("summarise"):
        records = [probe[:2] for key in variant._keys.values() for probe in key.probes]
        for times, failed in [(variant.given.times, variant.given.failed), *records]:
            failures = [t for t, has_failed in zip(times, failed, strict=True) if has_failed]
            height = Fraction(1)
            for step in sorted(set(failures)):
                height *= 1 - Fraction(failures.count(step), sum(t >= step for t in times))
                assert not math.isclose(height, 0.5), (times, failed)


def test_the_springs_may_be_scored_to_four_decimals():
    for variant in variants("designs"):
        given = variant.given
        units = list(zip(given.times, given.failed, given.design, strict=True))
        rows = []
        for step in {t for t, failed, _ in units if failed}:
            at_risk = [design for t, _, design in units if t >= step]
            failing = [design for t, failed, design in units if failed and t == step]
            n, d, share = len(at_risk), len(failing), at_risk.count("old") / len(at_risk)
            e, v = d * share, d * share * (1 - share) * (n - d) / max(n - 1, 1)
            rows.append((n, failing.count("old"), round(e, 4), round(v, 4)))
        answer = {"expected": sum(e for _, _, e, _ in rows)}
        for name, power in ("logrank", 0), ("wilcoxon", 1):
            score = sum(n**power * (o - e) for n, o, e, _ in rows)
            answer[name] = score**2 / sum(n ** (2 * power) * v for n, _, _, v in rows)
        assert verdict(variant, rounded(answer)).outcome == "right", given
