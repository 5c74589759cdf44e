"""Assignment 12: each threshold is held against its definition, and floats never pass for exact."""

import json
import math
from fractions import Fraction
from itertools import compress, pairwise, product

import pytest
import sympy as sp
from scipy.integrate import quad

import relteach as rt
from relteach.tasks._library import find_exercise

u, v, c = sp.symbols("u v c")


def variants(name, size):
    assignment = find_exercise("12").assignment
    return [assignment._variant(name, f"student-{i}") for i in range(size)]


def verdict(variant, answer):
    return variant.judge(json.loads(json.dumps(variant.hand_over(answer, "grading"))), "grading")


def test_the_link_agrees_with_a_walk_from_mast_to_mast():
    for variant in variants("link", 3):
        given, q_bar = variant.given, 0
        places = [*range(1, given.masts + 1), given.doubled, given.tripled, given.tripled]
        for works in product((0, 1), repeat=len(places)):
            live = sorted(compress(places, works))
            if all(b - a <= given.reach for a, b in pairwise([0, *live, given.masts + 1])):
                q_bar += u ** len(live) * (1 - u) ** (len(places) - len(live))
        answer = {"q_bar": q_bar, "q": 1 - q_bar.subs(u, 1 - u), "alpha": u * sp.log(q_bar).diff(u)}
        assert verdict(variant, answer).outcome == "right", given


def test_the_detectors_agree_with_a_race_between_constant_hazards():
    """The mean life, by conditioning on what happens next, is the area under q̄(exp(−t))."""
    share = sp.Rational(1, 3)
    for variant in variants("detectors", 4):
        given, mean = variant.given, 0
        for working in range(given.needed, given.installed + 1):
            faults = working * (1 - share)
            mean = (1 + faults * mean) / (faults + share + given.panel)
        q_bar = variant.task.solve(given).xreplace({sp.Symbol("c", positive=True): share})
        curve = sp.lambdify(sp.Symbol("u", positive=True), q_bar)
        area, _ = quad(lambda t, curve=curve: curve(math.exp(-t)), 0, 60)
        assert area == pytest.approx(float(mean)), given


@pytest.mark.parametrize("name", ["link", "detectors"])
def test_few_classmates_share_a_formula(name):
    answers = {json.dumps(x._keys["grading"].right) for x in variants(name, 20)}
    assert len(answers) >= 15


def test_the_rack_is_submultiplicative_between_its_thresholds_and_not_beyond():
    for variant in variants("rack", 4):
        n, p = variant.given.modules, sp.Rational(str(variant.given.first))
        q_bar = u**2 + p * n * u * (1 - u) + p * c * math.comb(n, 2) * (1 - u) ** 2  # over uⁿ⁻²
        gap = sp.Poly(q_bar * q_bar.subs(u, v) - q_bar.subs(u, u * v), u, v, c)
        factor = gap.exquo(sp.Poly((1 - u) * (1 - v), u, v, c))
        assert factor.degree(u) == factor.degree(v) == 1  # so it is least at a corner
        right = variant.task.solve(variant.given)
        ends = [right[end] + step for end in ("least", "most") for step in (-1e-9, 1e-9)]
        holds = [all(factor(*at, x) >= 0 for at in product((0, 1), repeat=2)) for x in ends]
        assert holds == [False, True, True, False], variant.given


def classes_under_the_rule(given, theta):
    """IFRA and NBU for a broken line G, which need be tried at its corners alone."""
    changes = [Fraction(-math.log(1 - p / 100)) for p in (given.run_in, given.rest, given.back)]
    corners = [0, *changes, 50]
    slopes = Fraction(given.factor), 1, Fraction(theta), 1
    stages = list(zip(slopes, pairwise([0, *changes, 100]), strict=True))

    def gathered(x):
        return sum(slope * max(0, min(x, end) - start) for slope, (start, end) in stages)

    pairs = [(x, y) for x, z in product(corners, repeat=2) for y in (z, z - x) if y > 0]
    return {
        "ifra": all(gathered(x) / x <= gathered(y) / y for x, y in pairwise(corners[1:])),
        "nbu": all(gathered(x + y) >= gathered(x) + gathered(y) for x, y in pairs),
    }


@pytest.mark.parametrize("name", ["ifra", "nbu"])
def test_the_duty_rule_loses_each_class_at_its_threshold(name):
    for variant in variants("duty", 15):
        least = variant.task.solve(variant.given)[name]
        assert classes_under_the_rule(variant.given, least + 1e-9)[name], variant.given
        assert not classes_under_the_rule(variant.given, least - 1e-9)[name], variant.given


def test_the_library_proves_ilr_between_the_stations_thresholds_and_not_beyond():
    for variant in variants("stations", 2):
        given, right = variant.given, variant.task.solve(variant.given)
        found = []
        for end, step in product(("least", "most"), (-1e-6, 1e-6)):
            wet = (
                given.inland + (given.coastal - given.inland) * Fraction(right[end] + step)
            ) / 100
            signature = [0] * (given.pumps - given.needed - 1) + [wet, 1 - wet]
            found.append(rt.ageing.preserved(signature + [0] * (given.needed - 1))["ILR"])
        assert [x.holds for x in found] == [False, True, True, False], given
        assert all(x.proved for x in found)


def test_every_set_of_signatures_has_two_that_floats_cannot_tell_apart():
    for variant in variants("trend", 20):
        for key in variant._keys.values():
            answers = {}
            for (signature,), right in zip(key.probes, key.right, strict=True):
                assert sum(signature) == 1 and min(signature) >= 0
                answers.setdefault(tuple(map(float, signature)), set()).add(json.dumps(right))
            assert any(len(found) > 1 for found in answers.values())
