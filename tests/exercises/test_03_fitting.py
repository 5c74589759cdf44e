"""Assignment 03, worked with SciPy by other routes than those of its model solutions."""

import json
import math

import numpy as np
from scipy import optimize, stats

from relteach.tasks._library import find_exercise

ASSIGNMENT = find_exercise("03").assignment


def variants(name, size=15):
    return [ASSIGNMENT._variant(name, f"student-{i}") for i in range(size)]


def marked(variant, answer):
    handed = json.loads(json.dumps(variant.hand_over(answer, "grading")))
    verdict = variant.judge(handed, "grading")
    return verdict.mistake or verdict.outcome


def rounded(values, digits):
    return {name: float(f"{x:.{digits}g}") for name, x in values.items()}


def ruler(hours, failed, decimals=12):
    x, y = np.log(hours).round(decimals), np.log(-np.log(1 - failed)).round(decimals)
    line = stats.linregress(x, y)
    life = math.exp(-line.intercept / line.slope)
    return {"shape": line.slope, "scale": life, "B10": life * (-math.log(0.9)) ** (1 / line.slope)}


def test_the_line_may_be_worked_from_tables():
    ranks = np.arange(1, 7)
    benard, medians = (ranks - 0.3) / 6.4, stats.beta.median(ranks, 7 - ranks)
    for variant in variants("paper"):
        hours = variant.given.hours
        assert marked(variant, rounded(ruler(sorted(hours), benard, 3), 4)) == "right"
        assert marked(variant, ruler(sorted(hours), medians)) == "right"
        assert marked(variant, ruler(hours, benard)) == "unsorted times"


def test_a_general_optimiser_is_precise_enough_for_the_fitter():
    def fit_weibull(times):
        shape, _, scale = stats.weibull_min.fit(times, floc=0)
        height = stats.weibull_min.logpdf(times, shape, scale=scale).sum()
        return {"shape": shape, "scale": scale, "log_likelihood": height}

    for variant in variants("fit_weibull", 5):
        assert marked(variant, fit_weibull) == "right"


def bounds(given, z):
    """Both bounds from the profile of the log age alone: its curvature, and where it has fallen."""
    y = math.log(-math.log(1 - given.percent / 100))

    def depth(log_age):
        def at(shape):
            log_hazards = shape * (np.log(given.hours) - log_age) + y
            return -np.sum(math.log(shape) + log_hazards - np.exp(log_hazards))

        return optimize.minimize_scalar(at, bounds=(0.1, 10), options={"xatol": 1e-8}).fun

    top = optimize.minimize_scalar(depth, bounds=(4, 9))
    curvature = (depth(top.x - 1e-3) - 2 * top.fun + depth(top.x + 1e-3)) / 1e-6
    lowest = optimize.brentq(lambda x: depth(x) - top.fun - z**2 / 2, top.x - 5, top.x)
    logs = {"estimate": top.x, "wald": top.x - z / math.sqrt(curvature), "likelihood": lowest}
    return {name: math.exp(x) for name, x in logs.items()}


def test_the_bounds_may_use_a_normal_quantile_from_a_table():
    for variant in variants("guarantee", 8):
        for z in {90: [1.28], 95: [1.64, 1.65]}[variant.given.confidence]:
            assert marked(variant, rounded(bounds(variant.given, z), 4)) == "right"


def test_a_scale_near_the_likeliest_is_not_taken_for_it():
    for variant in variants("theories"):
        weeks, shape = variant.given.weeks, variant.given.power + 1
        right = rounded(variant.task.solve(variant.given), 5)
        scales = {
            "right": np.mean(np.power(weeks, shape)) ** (1 / shape),
            "the mean for the scale": np.mean(weeks),
            "matching the mean": np.mean(weeks) / stats.weibull_min.mean(shape),
        }
        for expected, scale in scales.items():
            aic = 2 - 2 * stats.weibull_min.logpdf(weeks, shape, scale=scale).sum()
            assert marked(variant, right | {"B": aic}) == expected


def distance(times, mean, side="two-sided"):
    test = stats.ks_1samp(times / mean, stats.expon.cdf, alternative=side, method="asymp", axis=-1)
    return test.statistic


def test_the_tops_of_the_steps_are_named_with_their_signs_too():
    for variant in variants("distances"):
        months = np.array(variant.given.months)
        tops = {"D": distance(months, months.mean(), "greater")}
        answer = variant.task.solve(variant.given) | tops
        assert marked(variant, answer) == "only the tops of the steps"


def test_the_p_value_survives_rounding_the_distances():
    for variant in variants("p_value", 5):
        years, samples = np.array(variant.given.years), np.array(variant.given.simulated)
        observed = distance(years, years.mean())
        refitted = distance(samples, samples.mean(axis=1, keepdims=True))
        assert marked(variant, np.mean(refitted.round(4) > round(observed, 4))) == "right"
        unfitted = distance(samples, years.mean())
        assert marked(variant, np.mean(unfitted >= observed)) == "no fresh fit"


def test_the_simulated_samples_come_from_the_fit():
    in_means = [
        np.ravel(x.given.simulated) / np.mean(x.given.years) for x in variants("p_value", 5)
    ]
    assert stats.kstest(np.concatenate(in_means), "expon").pvalue > 0.01


def test_the_colleague_read_the_table_correctly():
    for variant in variants("review", 50):
        assert stats.kstwo.sf(variant.given.distance, variant.given.units) > 0.5
