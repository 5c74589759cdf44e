"""Assignment 11's bounds are where the definitions, and the library's verdicts, change."""

import itertools
import json
import math

import numpy as np
import pytest
import sympy as sp

import relteach as rt
from relteach.tasks._library import find_exercise

ASSIGNMENT = find_exercise("11").assignment
t = sp.Symbol("t", positive=True)


def variants(name, size):
    return [ASSIGNMENT._variant(name, f"student-{i}") for i in range(size)]


def marked(variant, answer):
    return variant.judge(json.loads(json.dumps(variant.hand_over(answer, "grading"))), "grading")


def on_a_grid(ages, hazards, step, end):
    """The times, H and m. They are exact if every age is on the grid."""
    times = step * np.arange(round(end / step) + 1)
    h = np.array(hazards)[np.searchsorted(ages, times + step / 2) - 1]
    H = np.cumsum([0, *(step * h[:-1])])
    areas = np.exp(-H) / h * np.append(-np.expm1(-step * h[:-1]), 1)
    return times, H, np.cumsum(areas[::-1])[::-1] * np.exp(H)


def classes_of(ages, hazards, sign=1):
    """The classes of wear of a hazard that steps at whole ages, or with sign -1 their opposites."""
    times, H, m = on_a_grid(ages, hazards, 0.5, 2 * ages[-1] + 4)
    i = np.arange(len(H) // 2)
    margins = {
        ("IFR", "DFR"): np.diff(H, 2),
        ("IFRA", "DFRA"): np.diff(H[1:] / times[1:]),
        ("NBU", "NWU"): H[i[:, None] + i] - H[i[:, None]] - H[i],
        ("DMRL", "IMRL"): -np.diff(m),
        ("NBUE", "NWUE"): m[0] - m,
    }
    return {names[sign < 0] for names, x in margins.items() if (sign * x > -1e-12).all()}


def contract(given, x):
    return [0, given.warranty, given.start, given.end], [given.early, given.middle, x, given.late]


def test_each_class_is_lost_at_the_contract_s_bound():
    for variant in variants("contract", 50):
        for name, x in variant.task.solve(variant.given).items():
            assert name in classes_of(*contract(variant.given, x * (1 + 1e-5)))
            assert name not in classes_of(*contract(variant.given, x * (1 - 1e-5)))


def test_the_reports_settle_what_is_marked_and_no_more():
    """A class is open if two lives fit the reports, one in it and one out of it."""
    lives = [
        classes_of(range(4), np.array(tenths) / 10)
        | classes_of(range(4), np.array(tenths) / 10, sign=-1)
        | ({"ILR", "DLR"} if len(set(tenths)) == 1 else set())  # any other density has a jump
        for tenths in itertools.product([1, 2, 3, 4, 9], repeat=4)
    ]
    families = rt.Weibull(shape=2, scale=1), rt.Weibull(shape=0.5, scale=1)
    lives += [set(rt.ageing.classify(life).holding()) for life in families]
    found = {repr(variant.given): variant for variant in variants("reports", 200)}
    assert len(found) == 24
    for variant in found.values():
        holds, fails = variant.task.reported(variant.given)
        fitting = [life for life in lives if holds in life and fails not in life]
        must, cannot = set.intersection(*fitting), set(rt.ageing.CLASSES).difference(*fitting)
        assert marked(variant, {"must": must, "cannot": cannot}).outcome == "right"


def test_the_starter_s_inequalities_are_hardest_at_age_0():
    a, b, c = sp.symbols("a b c", positive=True)
    g = a + b * t + c * t**2 / 2  # f, R and the area under R are each such a g, times exp(-t)
    bend = sp.cancel(sp.log(g).diff(t, 2) * g**2)
    assert sp.expand(bend - bend.subs(t, 0)).is_negative
    assert bend.subs(t, 0) == a * c - b**2


def test_the_library_agrees_to_each_side_of_a_bound():
    """The introduction tells students to check themselves so."""
    (coating,), (starter,) = variants("coating", 1), variants("starter", 1)
    coated = rt.from_formula(t, hazard=coating.given.k * t / (coating.given.s**2 + t**2))
    orders = {"st": "stochastic", "hr": "hazard_rate", "lr": "likelihood_ratio"}

    def is_smaller(name, rate):
        return rt.ageing.smaller(rt.Exponential(rate=rate), coated)[orders[name]].holds

    def station_is(name, p):
        q, stages = starter.given.third, [rt.Gamma(shape=n, scale=1) for n in (1, 2, 3)]
        return rt.ageing.classify(rt.Mixture(stages, [1 - p, p * (1 - q), p * q]))[name].holds

    for variant, holds in (coating, is_smaller), (starter, station_is):
        for name, x in variant.task.solve(variant.given).items():
            assert (holds(name, 0.98 * x), holds(name, 1.02 * x)) == (False, True), name


def breaches_on_a_grid(ages, hazards):
    times, H, m = on_a_grid(ages, hazards, 0.001, ages[-1] + 1)
    average = np.append(H[1:] / times[1:], hazards[-1])
    return {
        "IFRA": (np.maximum.accumulate(average) / average).max(),
        "DMRL": (m / np.minimum.accumulate(m)).max(),
        "NBUE": m.max() / m[0],
    }


def test_a_grid_that_meets_every_step_agrees_with_the_key():
    (variant,) = variants("breaches", 1)
    breaches = variant.task.solve(variant.given)
    rng = np.random.default_rng(11)
    for size in rng.integers(1, 8, 50):
        ages = np.cumsum([0, *rng.integers(400, 3500, size - 1)]) / 1000
        life = ages.tolist(), rng.uniform(0.02, 0.6, size).tolist()
        assert breaches(*life) == pytest.approx(breaches_on_a_grid(*life), rel=1e-9)


def test_a_grid_earns_nothing():
    for variant in variants("breaches", 5):
        assert marked(variant, breaches_on_a_grid).outcome == "wrong"


def through(extreme):
    """The pairs of an earlier and a later value, of which one is the highest, or the lowest."""
    return lambda values: [x for x in itertools.combinations(values, 2) if extreme(values) in x]


@pytest.mark.parametrize("extreme", [max, min])
@pytest.mark.parametrize("name", ["IFRA", "DMRL"])
def test_a_breach_measured_from_an_extreme_earns_nothing(name, extreme):
    for variant in variants("breaches", 25):
        right, short = variant.task.measuring(), variant.task.measuring(pairs=through(extreme))

        def breaches(*life, right=right, short=short):
            return right(*life) | {name: short(*life)[name]}

        assert marked(variant, breaches).outcome == "wrong"


@pytest.mark.parametrize(
    "corners",
    [
        lambda ages: [(a, a) for a in ages] + [(a, b - a) for a in ages for b in ages if b > a],
        lambda ages: [(a, b) for a in ages for b in ages] + [(a, ages[-1] - a) for a in ages],
    ],
    ids=["each step only with itself", "missions only to the last step"],
)
def test_a_search_of_some_corners_earns_nothing(corners):
    for variant in variants("used_advantage", 25):
        assert marked(variant, variant.task.searching(corners)).outcome == "wrong"


def test_no_age_and_mission_beat_the_corners():
    (variant,) = variants("used_advantage", 1)
    used_advantage = variant.task.solve(variant.given)
    rng = np.random.default_rng(11)
    for size in rng.integers(1, 8, 200):
        ages, hazards = np.cumsum([0, *rng.integers(1, 6, size - 1)]), rng.uniform(0.02, 0.6, size)
        _, H, _ = on_a_grid(ages, hazards, 0.5, 4 * ages[-1] + 4)
        i = np.arange(len(H) // 2)
        best = math.exp((H[i[:, None]] + H[i] - H[i[:, None] + i]).max())
        assert used_advantage(ages.tolist(), hazards.tolist()) == pytest.approx(best, rel=1e-12)


def test_the_brochure_s_premises_are_true_and_its_valve_is_ifra():
    for variant in variants("reply", 50):
        given = variant.given
        steps = [0, given.good, given.good + 2], [given.early, given.worst, given.old]
        times, H, _ = on_a_grid(*steps, 1, 20)
        assert (H[1:] < given.old * times[1:]).all() and given.worst > given.old
        assert classes_of(*steps) == {"IFRA", "NBU", "NBUE"}
