"""The engine picks its methods by size. Here those for large systems are held to brute force."""

import math
import random
from fractions import Fraction

import numpy as np
import pytest
from support.brute_force import Case, grid, random_case, random_fractions
from support.fault_trees import layered_tree, random_tree

import relteach as rt
from relteach.systems._engine import (
    builder,
    building,
    evaluation,
    families,
    forest,
    frontier,
    modules,
)
from relteach.systems._engine.diagram import Diagram


@pytest.fixture
def as_if_large(monkeypatch):
    monkeypatch.setattr(modules, "_FEW_COMPONENTS", 0)
    monkeypatch.setattr(frontier, "FEW_EDGES", 0)
    monkeypatch.setattr(building, "_FIRST_BUDGET", 0)
    monkeypatch.setattr(building, "_STEPS_PER_PART", 0)
    monkeypatch.setattr(families, "_FEW_NODES", -math.inf)


def tree_case(seed, size=8):
    tree = random_tree(seed, size, 5 + seed % 6, reach=seed % 4)
    bits = np.arange(2**size) >> np.arange(size)[:, np.newaxis] & 1
    table = tree.works(bits)
    return Case(tree.system(), lambda up: table[sum(1 << c for c in up)])


def check(case):
    system, p = case.system, random_fractions(case.names, 0)
    floats = {c: float(x) for c, x in p.items()}
    slopes = [case.probability(floats, lambda up, c=c: case.is_critical(c, up)) for c in case.names]
    assert system.reliability(p) == case.probability(p, case.phi)
    assert list(rt.importance.birnbaum(system, floats).values()) == pytest.approx(slopes, 1e-12, 0)
    unused = [c for c, slope in zip(case.names, slopes, strict=True) if not slope]
    assert list(system.irrelevant_components()) == unused
    paths, cuts = case.minimal_paths(), case.minimal_cuts()
    assert (system.count_minimal_paths(), system.count_minimal_cuts()) == (len(paths), len(cuts))
    assert system.minimal_paths() == paths and system.minimal_cuts() == cuts
    if cuts:
        failed = case.probability(floats, lambda up: not case.phi(up))
        for c, worth in rt.importance.risk_reduction_worth(system, floats).items():
            left = case.probability(floats, lambda up, c=c: not case.phi(up | {c}))
            assert left == pytest.approx(failed / worth, 1e-12, 0)
    assert system == rt.from_cuts(cuts)
    assert system != rt.from_cuts(list(cuts)[1:]) or not cuts


@pytest.mark.parametrize("make", [random_case, tree_case])
@pytest.mark.parametrize("seed", range(25))
def test_modules_and_arrays_against_brute_force(as_if_large, make, seed):
    check(make(seed))


def test_a_module_that_is_a_constant(as_if_large):
    never = rt.network({"x": ("s", "u"), "y": ("v", "t")}, source="s", target="t")
    system = rt.series(rt.parallel(never, "A"), rt.k_out_of_n(2, never.dual(), "B", "C"))
    check(Case(system, lambda up: "A" in up and bool(up & {"B", "C"})))


@pytest.mark.parametrize("make", [random_case, tree_case])
@pytest.mark.parametrize("seed", range(25, 40))
def test_the_methods_for_deep_nesting_against_brute_force(as_if_large, monkeypatch, make, seed):
    monkeypatch.setattr(building, "_ROUNDS", [(1, 1, -1)])
    monkeypatch.setattr(families, "_MOST_VISITS", -1)
    monkeypatch.delattr(forest.Forest, "combine")
    check(make(seed))


def test_long_numbers_keep_every_digit(monkeypatch):
    monkeypatch.setattr(evaluation, "_HUGE", 0)
    monkeypatch.delattr(Diagram, "gaps")
    system = grid(4)
    for q in 1e-9, 1e-40, 1 - 1e-9:
        exact = rt.importance.birnbaum(system, q=Fraction(q)).values()
        found = rt.importance.birnbaum(system, q=q).values()
        assert list(found) == pytest.approx([float(x) for x in exact], 1e-13, 0)


def test_layer_upon_layer_against_simulation():
    tree = layered_tree(0, width=4, layers=40)
    system, runs = tree.system(), 20_000
    failed = 1 - tree.works(np.random.default_rng(0).random((tree.components, runs)) > 0.4).mean()
    assert abs(system.unreliability(0.4) - failed) < 4 * math.sqrt(failed * (1 - failed) / runs)
    assert system == tree.system()


def test_a_frontier_too_wide_for_one_number():
    # Dead ends hold 16 vertices on the frontier while three routes of two edges are decided.
    waiting = [(i, i) for i in range(5, 21)]
    edges = [*waiting, (0, 2), (0, 3), (0, 4), (2, 1), (3, 1), (4, 1), *waiting]
    diagram = frontier.network_diagram(edges)
    halves = diagram.fold(np.array([0.0, 1.0]), lambda _, high, low: (high + low) / 2)
    assert halves[diagram.root] == 1 - 0.75**3


@pytest.mark.parametrize("points", [1, 3, 600])
@pytest.mark.parametrize("system", [rt.bridge(), grid(4), random_tree(1, 40, 40, 8).system()])
def test_any_number_of_points_keeps_its_digits(system, points):
    rng = np.random.default_rng(points)
    q = {c: 10.0 ** -rng.choice([0.01, 0.5, 3, 9], points) for c in system.components}
    slopes, risk = rt.importance.birnbaum(system, q=q), system.unreliability(q)
    for point in {0, points - 1}:
        exact = {c: Fraction(x[point]) for c, x in q.items()}
        assert risk[point] == pytest.approx(float(system.unreliability(exact)), 1e-13, 0)
        for c, slope in rt.importance.birnbaum(system, q=exact).items():
            assert slopes[c][point] == pytest.approx(float(slope), 1e-12, 0)


def test_a_large_diagram_keeps_ten_digits():
    system, q = grid(6), np.logspace(-9, -0.1, 30)
    slopes = rt.importance.birnbaum(system, q=q)
    for edge, mirrored in ("h2_0", "v4_3"), ("h0_4", "v0_5"), ("h2_2", "v2_3"):
        np.testing.assert_allclose(slopes[edge], slopes[mirrored], rtol=2e-10)


def test_a_life_at_many_times_is_the_same_as_at_each():
    system = random_tree(2, 30, 30, 5).system()
    life = system.lifetime({c: rt.Weibull(shape=1 + c / 9, scale=1 + c) for c in range(30)})
    t = np.logspace(-200, 3, 600)  # F underflows at the start, and R at the end
    for curve in life.cumulative_hazard, life.unreliability:
        np.testing.assert_allclose(curve(t)[::-20], [curve(x) for x in t[::-20]], rtol=1e-12)


def test_five_hundred_components_against_conditioning():
    shared = list(range(0, 500, 50))
    tree = random_tree(0, 500, 500, reach=0, shared=shared)
    q = dict(enumerate(np.random.default_rng(0).uniform(0.001, 0.2, 500).tolist()))
    expected = tree.unreliability_given(q, shared)
    assert tree.system().unreliability(q) == pytest.approx(expected, 1e-12, 0)


def test_five_hundred_components_and_shared_blocks_against_simulation():
    tree = random_tree(0, 500, 500, reach=30)
    system, runs = tree.system(), 20_000
    failed = 1 - tree.works(np.random.default_rng(0).random((500, runs)) > 0.1).mean()
    assert 0.05 < failed < 0.95
    assert abs(system.unreliability(0.1) - failed) < 4 * math.sqrt(failed * (1 - failed) / runs)


def test_cuts_are_counted_through_the_modules():
    names, count = iter(range(1000)), 1

    def votes(depth):
        return rt.k_out_of_n(2, *(votes(depth - 1) for _ in "abc")) if depth else next(names)

    for _ in range(6):  # any two of three parts, each with any of its own cuts
        count = 3 * count**2
    assert votes(6).count_minimal_cuts() == count


def test_modules_are_found_however_the_system_is_written():
    one = [{0, 1}, {3, 4}, {0, 2, 4}, {1, 2, 3}]
    cuts = [{5 * i + c for c in cut} for i in range(60) for cut in one]
    random.Random(0).shuffle(cuts)
    system = rt.from_cuts(cuts)
    assert system.reliability(0.9) == pytest.approx(0.97848**60, rel=1e-12)
    assert max(len(module.diagram) for module in system._modules.each) == 62


def test_the_search_finds_an_order_where_depth_first_ones_explode(monkeypatch):
    # Each depth-first order asks all the a's before most b's, which takes millions of nodes.
    a, b = list(range(24)), list(range(24, 48))
    pairs = rt.parallel(*(rt.series(x, y) for x, y in zip(a, b, strict=True)))
    system = rt.series(rt.parallel(*a), pairs, rt.parallel(*b, *map(rt.series, a, a[1:])))
    monkeypatch.setattr(builder, "ARRAY_BUDGET", 250_000)
    assert system.reliability(Fraction(1, 2)) == 1 - Fraction(3, 4) ** 24


def test_what_outer_blocks_decide_is_not_built(monkeypatch):
    monkeypatch.setattr(builder, "ARRAY_BUDGET", 5_000)
    monkeypatch.setattr(builder, "BUDGET", 50_000)
    tangle = random_tree(0, 200, 200, reach=200).system()
    system = rt.parallel(rt.series(tangle, *range(200)), "spare")
    assert system.unreliability(Fraction(1, 2)) == (1 - Fraction(1, 2**200)) / 2


def test_a_tree_past_the_budget_stops_with_a_message(monkeypatch):
    monkeypatch.setattr(builder, "ARRAY_BUDGET", 5_000)
    monkeypatch.setattr(builder, "BUDGET", 50_000)
    system = random_tree(0, 200, 200, reach=200).system()
    with pytest.raises(rt.TooLargeError, match=r"limit of 5,000 nodes.*simulate"):
        system.unreliability(0.01)
    assert 0 < system.simulate(rt.Exponential(rate=1), 10, rng=0).mean().value < math.inf
