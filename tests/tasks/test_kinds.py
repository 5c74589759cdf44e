import json
import math
import random
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pandas as pd
import pytest
import sympy as sp

import relteach as rt
from relteach.tasks import (
    Assignment,
    Choice,
    Each,
    Formula,
    Function,
    Model,
    Number,
    Parts,
    Ranking,
    Sets,
    Subset,
    Task,
)

p, x, y = sp.symbols("p x y")


def variant(kind, right):
    members = {"name": "answer", "title": "", "points": 4, "skill": "compute", "statement": ""}
    task = type("T", (Task,), members | {"kind": kind, "solve": lambda self, given: right})
    return Assignment("T", "", [task])._variant("answer", "ana")


def judge(kind, right, answer, use="grading"):
    task = variant(kind, right)
    return task.judge(json.loads(json.dumps(task.hand_over(answer, use))), use)


PROBABILITY = Number(probability=True)
IN_P, STATES = Formula({"p": (0.1, 0.9)}), Formula({"x": range(2), "y": range(2)})
PUMPS = rt.series(rt.parallel("A", "B"), "C")
SQUARE = Function(lambda given, draw: [(draw.integer(2, 10**6),) for _ in range(3)], Number())
CUTS = [{1, 2}, {3}, {4, 5}, {6}]

CASES = [
    *((Number(), 0.25, same, 4) for same in (Fraction(1, 4), Decimal("0.25"), np.float32(0.25))),
    *((Number(), 0.25, same, 4) for same in (np.array([0.25]), sp.Rational(1, 4), sp.sqrt(0.0625))),
    (Number(), 1 / 3, 0.3333, 4),
    (Number(), 1 / 3, 0.33, 0),
    (Number(), 1e-20, 0.0, 0),
    (Number(), 1e-20, 1.0001e-20, 4),
    *(
        (Number(), 1.0, other, 0)
        for other in (True, "1", [1.0], 1 + 0j, np.ones(2), math.inf, 10**400)
    ),
    (Number(), math.inf, sp.oo, 4),
    (Number(), math.inf, 1e300, 0),
    (Number(), math.inf, "inf", 0),
    (PROBABILITY, 0.9999, 0.9995, 0),
    (PROBABILITY, 0.9999, 1, 0),
    (PROBABILITY, 0.99987654, 0.9998765, 4),
    (PROBABILITY, 1e-9, 0, 0),
    (Each(Number()), {1: 0.5, "B": 0}, {"b": 0, "1": 0.5}, 4),
    (Each(Number()), {"A": 1, "B": 2}, pd.Series({"B": 2, "A": 1}), 4),
    (Each(Number()), {"A": 1, "B": 2}, {"A": 1, "B": "two"}, 2),
    (Each(Number()), {"A": 1, "B": 2}, {"A": 1}, 2),
    (Each(Number()), {0: 1, 1: 2}, [1, 2], 0),
    (Each(Number()), [1, 2], np.array([1, 2]), 4),
    (Each(Number()), [1, 2], [1, 2, 3], 0),
    (Each(Number()), [1, 2], {1, 2}, 0),
    (Each(Choice("yes", "no")), {"A": "yes", "B": "no"}, {"A": " Yes", "B": "yes"}, 2),
    (Parts(f=IN_P, n=Number()), {"f": p**2, "n": 3}, {"f": p * p, "n": 4}, 2),
    *((Subset(*"ABC"), {"A", "C"}, same, 4) for same in (["c", "A"], [{"A", "C"}], "CA", "a, c")),
    *((Subset(*"ABC"), {"A", "C"}, x, 0) for x in ("A", "ABC", "AD", [], 3, {"A": 0, "C": 0})),
    (Subset("new valve", "belt", 7), ["new valve", 7], "7, New valve", 4),
    (Sets(), CUTS, ((6,), [5, 4], {"3"}, (2, 1), {1, 2}), 4),
    (Sets(), CUTS, CUTS[:3], 3),
    (Sets(), CUTS, [*CUTS, {1, 3}], 3),
    (Sets(), CUTS, [{1, 2}, {7}], 0),
    (Sets(), [{"A", "B"}], ["AB"], 0),
    (Sets(), [{"A", "B"}, {"C"}], PUMPS.minimal_cuts(), 4),
    (IN_P, 2 * p - p**2, 1 - (1 - sp.Symbol("p", positive=True)) ** 2, 4),
    (IN_P, p**2 + 1, sp.Poly(p**2 + 1), 4),
    (Each(Number()), [1, 2], {"a": 1, "b": 2}.values(), 4),
    (IN_P, p / 3, 0.33 * p, 0),
    (IN_P, p**2, "p**2", 0),
    (IN_P, p**2, x**2, 0),
    (IN_P, p**2, sp.Integral(2 * x, (x, 0, p)), 0),
    (IN_P, p**2, sp.Function("f")(p), 0),
    (IN_P, 1e-30 * p, 0, 0),
    (IN_P, sum(p**i for i in range(4)), sp.Sum(p**x, (x, 0, 3)), 4),
    (STATES, x + y - x * y, sp.Max(x, y), 4),
    (STATES, x + y - x * y, x + y, 0),
    (Formula({"x": (0.1, 0.9), "y": (0.1, 0.9)}), x**y, sp.exp(y * sp.log(x)), 4),
    (
        Formula({"x_A": range(2), "x_B": range(2), "x_C": range(2)}),
        PUMPS.cut_form(),
        PUMPS.path_form(),
        4,
    ),
    (Model("ABC"), PUMPS, rt.from_paths([{"c", "a"}, {"C", "B"}]), 4),
    (Model("ABC"), PUMPS, PUMPS.dual(), 0),
    (Model("ABC"), PUMPS, rt.series("A", "C"), 0),
    (Model("ABC"), PUMPS, rt.series(rt.parallel("A", "B"), "D"), 0),
    (Choice("F", "G"), "F", "f", 4),
    (Choice(True, False), False, np.False_, 4),
    (Choice(True, False), False, 0, 0),
    (Choice(0, 1), 1, True, 0),
    (Choice(), 3, np.int64(3), 4),
    (Ranking(), ["C", ("A", "B")], ["C", "B", "A"], 4),
    (Ranking(), ["C", ("A", "B")], rt.importance.structural(PUMPS).ranking(), 4),
    (Ranking(), ["C", ("A", "B")], [("A", "B", "C")], 0),
    (Ranking(), ["C", ("A", "B")], ["A", "C", "B"], 0),
    (Ranking(), ["C", ("A", "B")], ["C", "A"], 0),
    (Ranking(), ["A", "B"], {"A": 1, "B": 2}, 0),
    (SQUARE, lambda n: n**2, lambda n: np.float64(n) * n, 4),
    (SQUARE, lambda n: n**2, lambda n: 1 / 0, 0),
    (SQUARE, lambda n: n**2, lambda: 1, 0),
    (SQUARE, lambda n: n**2, lambda n: rt.Weibull(shape=2, scale=1).cumulative_hazard(n), 0),
]


@pytest.mark.parametrize(("kind", "right", "answer", "score"), CASES)
def test_marks(kind, right, answer, score):
    verdict = judge(kind, right, answer)
    assert verdict.score == score, verdict
    assert (verdict.outcome == "right") == (score == 4)


@pytest.mark.parametrize(
    ("kind", "right", "answer", "words"),
    [
        (Number(), 0.12345, 0.123, "keep more digits"),
        (Number(tolerance=1e-5), 0.123456, 0.1235, "keep more digits"),
        (PROBABILITY, 0.9999, 0.9995, "1 minus your answer"),
        (PROBABILITY, 0.9, 90, "write 90 % as 0.9"),
        (Number(), 0.5, "0.5", "Expected a number, but found '0.5'"),
        (Each(Number()), {"P1": 1, "P2": 2}, {"P1": 1}, "no entry for 'P2'"),
        (Each(Number()), {"P1": 1, "P2": 2}, {"P1": 1, "P2": 3}, "Look again at 'P2'"),
        (IN_P, p, x, "may use 'p', but not 'x'"),
        (Model("ABC"), PUMPS, rt.parallel(*"ABC"), "too hopeful"),
        (SQUARE, lambda n: n**2, 4, "do not call it"),
        (SQUARE, lambda n: n**2, lambda n: 1.002 * n**2, "first of them: It is close"),
    ],
)
def test_what_the_student_is_told(kind, right, answer, words):
    assert words in judge(kind, right, answer).message


def test_a_symbol_that_cancels_is_no_fault():
    assert judge(IN_P, p, (p * x + p) / (x + 1)).outcome == "right"
    assert judge(IN_P, p, (p * x + p) / (x + 2)).score == 0


def test_the_grader_tries_inputs_that_practice_never_showed():
    seen = {}
    assert judge(SQUARE, lambda n: n**2, lambda n: seen.setdefault(n, n**2), "practice").score == 4
    assert judge(SQUARE, lambda n: n**2, lambda n: seen.get(n, 1), "practice").score == 4
    assert judge(SQUARE, lambda n: n**2, lambda n: seen.get(n, 1), "grading").score == 0
    assert "Try it on" in judge(SQUARE, lambda n: n**2, lambda n: 1, "practice").message
    assert "Try it on" not in judge(SQUARE, lambda n: n**2, lambda n: 1, "grading").message


def random_json(rng, depth=3):
    if not depth or rng.random() < 0.3:
        return rng.choice([None, True, 0, 7, -2.5, 10**400, math.nan, "", "text", [], {}])
    members = [random_json(rng, depth - 1) for _ in range(rng.randint(1, 4))]
    keys = rng.sample(
        ["value", "entries", "named", "problem", "a", "0", "1", "n", "f"], len(members)
    )
    return members if rng.random() < 0.5 else dict(zip(keys, members, strict=True))


@pytest.mark.parametrize(("kind", "right"), {id(case[0]): case[:2] for case in CASES}.values())
def test_the_judge_takes_any_json_at_all(kind, right):
    task, rng = variant(kind, right), random.Random(0)
    for _ in range(100):
        junk = random_json(rng)
        for value in junk, {"named": True, "entries": junk}, [junk] * 3:
            assert task.judge({"value": value}, "grading").score == 0
        assert task.judge(junk, "grading").score == 0


def test_advice_is_given_only_where_it_fits():
    kind = Number(advice=lambda answer, right: "Too low." if answer < right else None)
    assert judge(kind, 10, 3).message == "Too low."
    assert not any("low" in judge(kind, 10, other).message for other in (10, 30, "3"))
