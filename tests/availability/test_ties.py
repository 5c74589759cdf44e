from fractions import Fraction
from math import prod

import numpy as np
import pytest
import sympy
from support.lines import false_starts, mode, random_starts

import relteach as rt
from relteach.availability import (
    enumerate_false_starts,
    false_start_probabilities,
    false_start_recursion,
    start_probabilities,
)


def rules(starts, seed):
    return "random", np.random.default_rng(seed).permutation(list(starts)).tolist()


@pytest.mark.parametrize("seed", range(25))
def test_every_route_gives_the_definition(seed):
    starts = random_starts(seed)
    floats = {name: float(p) for name, p in starts.items()}
    for ties in rules(starts, seed):
        right = false_starts(starts, ties)
        listed = enumerate_false_starts(starts, ties)
        layered = false_start_recursion(starts, ties, tolerance=0)
        assert listed.probabilities == layered.probabilities == right
        assert false_start_probabilities(starts, ties) == right
        assert listed.residuals == layered.residuals[: len(listed.residuals)]
        assert dict(false_start_probabilities(floats, ties)) == pytest.approx(right, abs=1e-14)
        found = false_start_recursion(floats, ties, tolerance=0).probabilities
        assert dict(found) == pytest.approx(right, abs=1e-14)


@pytest.mark.parametrize("ties", ["random", "order"])
def test_the_layers_obey_the_published_recursion(ties):
    starts = {name: Fraction(p, 20) for name, p in zip("abcde", [19, 2, 11, 17, 20], strict=True)}
    odds = [(1 - p) / p for p in starts.values()]
    y = [each * prod(starts.values()) for each in odds]
    rows = false_start_recursion(starts, ties, tolerance=0).table.rows
    for n in range(1, 5):
        assert [row[n] for row in rows[:5]] == y
        if ties == "random":
            y = [each * (sum(y) - n * y[i]) / (n + 1) for i, each in enumerate(odds)]
        else:
            y = [each * sum(y[i + 1 :]) for i, each in enumerate(odds)]


@pytest.mark.parametrize("ties", ["random", "order", "longest_repair", ["c", "a", "b"]])
def test_a_simulation_agrees(ties):
    life = rt.Exponential(scale=10)
    modes = [mode("a", life, 1, 0.5), mode("b", life, 9, 0.6), mode("c", life, 4, 0.3)]
    line = rt.Line(modes, ties)
    seen = dict(line.simulate(60_000, rng=1).stop_probabilities("start"))
    order = {"order": "abc", "longest_repair": "bca"}.get(str(ties), ties)
    right = false_starts({"a": 0.5, "b": 0.6, "c": 0.3}, order)
    assert seen == pytest.approx(right, abs=0.008)
    assert dict(line.stop_probabilities("start")) == pytest.approx(right)
    assert dict(enumerate_false_starts(line).probabilities) == pytest.approx(right)


def test_symbols_give_formulas():
    a, b = sympy.symbols("a b")
    for route in enumerate_false_starts, false_start_recursion:
        found = route({"a": a, "b": b}).probabilities["a"]
        assert sympy.expand(found - (1 - a) * (1 + b) / 2) == 0
    assert sympy.expand(false_start_probabilities({"a": a, "b": b})["a"] - found) == 0
    with pytest.raises(rt.TooLargeError, match="as numbers"):
        false_start_probabilities(dict(enumerate(sympy.symbols("p:30"))))
    found = start_probabilities({"a": a, "b": b}, "order")["b"]
    assert sympy.simplify(found - (1 - b / (1 - a))) == 0


def test_five_hundred_modes_with_extreme_odds():
    chances = np.append(np.random.default_rng(1).uniform(0.9, 1, 496), [0, 1e-12, 0.01, 1])
    starts = dict(enumerate(chances.tolist()))
    for ties in "random", "order":
        direct = false_start_probabilities(starts, ties)
        layered = false_start_recursion(starts, ties, tolerance=1e-14).probabilities
        assert dict(direct) == pytest.approx(dict(layered), rel=1e-10, abs=1e-14)
        assert sum(direct.values()) == pytest.approx(1, abs=1e-11)
    with pytest.raises(rt.TooLargeError, match="false_start_probabilities"):
        enumerate_false_starts(starts)


@pytest.mark.parametrize("seed", range(40))
def test_the_inverse_at_random(seed):
    starts = random_starts(seed)
    found = start_probabilities(false_starts(starts, "random"))
    assert dict(found) == pytest.approx(starts, abs=1e-9)


@pytest.mark.parametrize("seed", range(25))
def test_the_inverse_under_an_order(seed):
    starts = random_starts(seed)
    order = rules(starts, seed)[1]
    observed = false_starts(starts, order)
    if all(starts[name] for name in order[:-1]):
        assert start_probabilities(observed, order) == starts
        floats = {name: float(share) for name, share in observed.items()}
        assert dict(start_probabilities(floats, order)) == pytest.approx(starts, abs=1e-9)
    else:
        with pytest.raises(rt.UndefinedError, match="say nothing of the modes below"):
            start_probabilities(observed, order)


@pytest.mark.parametrize("ties", ["random", "order"])
@pytest.mark.parametrize("least", [1 - 1e-9, 0.999, 0.96])
def test_the_inverse_for_five_hundred_modes(ties, least):
    starts = dict(enumerate(np.random.default_rng(2).uniform(least, 1, 500).tolist()))
    found = start_probabilities(false_start_probabilities(starts, ties), ties)
    assert dict(found) == pytest.approx(starts, abs=1e-9 * (1 - least) + 1e-15)


@pytest.mark.parametrize(
    ("observed", "ties", "message"),
    [
        ({"a": 0.6, "b": 0.5}, "random", "impossible: they add up to 1.1"),
        ({"a": 0.6, "b": 0.5}, "order", "impossible"),
        ({"a": -0.1}, "random", "'a' is -0.1"),
        ({"a": 12}, "random", "'a' is 12"),
        ({"a": float("nan")}, "random", "'a' is nan"),
        ([0.1, 0.2], "random", "Map each mode"),
        ({"a": 0.1}, "randm", "Did you mean 'random'"),
        ({"a": 0.1}, "longest_repair", "list the modes"),
        ({"a": 0.1, "b": 0.1}, ["a"], "Look at 'b'"),
        ({"jam": 0.1}, ["jma"], "Did you mean 'jam'"),
    ],
)
def test_bad_shares(observed, ties, message):
    with pytest.raises(rt.InputError, match=message):
        start_probabilities(observed, ties)
