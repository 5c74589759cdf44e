"""Seeded random systems of every kind, nested and with shared components."""

import copy
import math
import random
from fractions import Fraction
from itertools import permutations

import numpy as np
import pytest
import sympy as sp
from support.brute_force import random_case, random_fractions

import relteach as rt

seeds = pytest.mark.parametrize("seed", range(80))
few_seeds = pytest.mark.parametrize("seed", range(25))


@seeds
def test_structure_function_and_truth_table(seed):
    case = random_case(seed)
    assert all(case.system.works(up) == case.phi(up) for up in case.states())
    table = case.system.truth_table()
    assert len(set(table)) == 2 ** len(case.names)
    for *x, value in table:
        assert value == case.phi({c for c, on in zip(case.names, x, strict=True) if on})


@seeds
def test_reliability_exact_and_floating(seed):
    case = random_case(seed)
    p = random_fractions(case.names, seed)
    exact = case.probability(p, case.phi)
    assert case.system.reliability(p) == exact
    assert isinstance(case.system.reliability(p), Fraction)
    assert case.system.unreliability({c: 1 - x for c, x in p.items()}) == 1 - exact
    floating = case.system.reliability({c: float(x) for c, x in p.items()})
    assert floating == pytest.approx(float(exact), rel=1e-14, abs=0)


@seeds
def test_paths_and_cuts(seed):
    case = random_case(seed)
    paths, cuts = case.system.minimal_paths(), case.system.minimal_cuts()
    assert set(paths) == case.minimal_paths() and len(paths) == case.system.count_minimal_paths()
    assert set(cuts) == case.minimal_cuts() and len(cuts) == case.system.count_minimal_cuts()
    assert all(path & cut for path in paths for cut in cuts)
    assert rt.from_paths(paths) == case.system == rt.from_cuts(cuts)
    assert hash(rt.from_paths(paths)) == hash(case.system)
    assert set(case.system.path_sets()) == set(filter(case.phi, case.states()))
    everything = frozenset(case.names)
    assert set(case.system.cut_sets()) == {everything - x for x in case.states() if not case.phi(x)}


@seeds
def test_duality(seed):
    case = random_case(seed)
    dual, p = case.system.dual(), random_fractions(case.names, seed)
    assert dual.components == case.names
    assert dual.minimal_paths() == case.minimal_cuts()
    assert copy.deepcopy(dual).dual() == case.system
    assert dual.reliability(p) == 1 - case.system.reliability({c: 1 - x for c, x in p.items()})


@seeds
def test_equality_is_that_of_the_structure_functions(seed):
    one, other = random_case(seed, size=3), random_case(seed + 1, size=3)
    assert (one.system == other.system) == (one.minimal_paths() == other.minimal_paths())


@seeds
def test_relevance_and_critical_states(seed):
    case = random_case(seed)
    critical = {c: [x for x in case.states() if case.is_critical(c, x)] for c in case.names}
    assert case.system.irrelevant_components() == tuple(c for c in case.names if not critical[c])
    assert case.system.is_coherent() == all(critical.values())
    for name in case.names:
        others = [c for c in case.names if c != name]
        rows = case.system.critical_states(name)
        listed = {frozenset(c for c, on in zip(others, row, strict=False) if on) for row in rows}
        assert listed == {x - {name} for x in critical[name]}
    state = random.Random(seed).choice(case.states())
    assert case.system.critical_components(state) == {c for c in critical if state in critical[c]}


@seeds
def test_fixing_components(seed):
    case = random_case(seed)
    names = random.Random(seed).sample(case.names, min(3, len(case.names)))
    up, down = set(names[:1]), set(names[1:])
    rest = case.system.given(working=up, failed=down)
    assert rest.components == case.names
    assert all(rest.works(x) == case.phi((x | up) - down) for x in case.states())
    p = random_fractions(case.names, seed)
    assert rest.reliability(p) == case.probability(p, lambda x: case.phi((x | up) - down))


@seeds
def test_failure_time_is_when_the_structure_function_drops(seed):
    case = random_case(seed)
    times = dict(zip(case.names, random.Random(seed).sample(range(1, 99), 7), strict=False))
    failed_by = [
        t for t in (0, *times.values()) if not case.phi({c for c in times if times[c] > t})
    ]
    assert case.system.failure_time(times) == min(failed_by, default=math.inf)


@few_seeds
def test_signature_counts_orders_of_failure(seed):
    case = random_case(seed, size=5)
    if not case.phi(frozenset(case.names)) or case.phi(frozenset()):
        with pytest.raises(rt.UndefinedError):
            case.system.signature()
        return
    n = len(case.names)
    fatal = [
        next(i for i in range(n) if not case.phi(set(order[i + 1 :])))
        for order in permutations(case.names)
    ]
    assert case.system.signature() == tuple(Fraction(fatal.count(i), len(fatal)) for i in range(n))


@few_seeds
def test_every_derivation_ends_in_the_structure_function(seed):
    case = random_case(seed, size=5)
    system, x = case.system, case.system.symbols("x")
    forms = [
        *(
            form(style)
            for form in (system.path_form, system.cut_form)
            for style in ("product", "minmax")
        ),
        system.pivotal_decomposition(),
        system.pivotal_decomposition(*case.names[:2]),
    ]
    lines = [form.expression for form in forms] + [s.expression for s in system.simple_form().steps]
    lines.append(system.pivotal_decomposition().steps[0].expression)
    for up in case.states():
        state = {x[c]: sp.Integer(c in up) for c in case.names}
        assert {line.xreplace(state) for line in lines} == {int(case.phi(up))}
    p = random_fractions(case.names, seed)
    at_p = system.simple_form().expression.subs({x[c]: p[c] for c in p})
    assert at_p == case.probability(p, case.phi)


@few_seeds
def test_arrays_agree_with_single_points(seed):
    case = random_case(seed)
    rng = np.random.default_rng(seed)
    p = {c: rng.random((2, 3) if i == 0 else 3) for i, c in enumerate(case.names)}
    p_at = [{c: np.broadcast_to(x, (2, 3))[at] for c, x in p.items()} for at in np.ndindex(2, 3)]
    values = case.system.reliability(p)
    assert values.shape == (2, 3)
    np.testing.assert_allclose(values.ravel(), [case.probability(x, case.phi) for x in p_at])


@few_seeds
def test_from_function_recovers_the_system(seed):
    case = random_case(seed)
    made = rt.from_function(lambda x: case.phi({c for c in x if x[c]}), case.names)
    assert made.components == case.names
    assert made.minimal_paths() == case.minimal_paths()
