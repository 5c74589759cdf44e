"""Assignment 13: what its statements claim, and routes that the model solutions do not take."""

import json
import math
from itertools import product

import numpy as np
import pytest
import sympy as sp
from scipy.integrate import quad
from scipy.linalg import expm
from scipy.stats import binom

import relteach as rt
from relteach.tasks._library import find_exercise

ASSIGNMENT = find_exercise("13").assignment


def variants(name, size):
    return [ASSIGNMENT._variant(name, f"student-{i}") for i in range(size)]


def verdict(variant, answer):
    return variant.judge(json.loads(json.dumps(variant.hand_over(answer, "grading"))), "grading")


def test_the_relays_may_be_worked_state_by_state():
    for variant in variants("relays", 10):
        given, works, first, both = variant.given, 0, 0, 0
        for *state, outcome in given.system.truth_table():
            failed = state.count(0)
            chance = given.counts[failed] / given.boxes / math.comb(5, failed)
            works += chance * outcome
            first += chance * (state[0] == 0)
            both += chance * (state[0] == state[1] == 0)
        assert verdict(variant, {"circuit": works, "second": both / first}).outcome == "right"


def test_the_membranes_formula_is_the_average_over_the_sites():
    for variant in variants("membranes", 3):
        given = variant.given

        def at_site(excess, given=given):
            p = math.exp(-(given.floor + excess) * (6 / given.scale) ** given.shape)
            works = (1 - (1 - p) ** 2) * binom.sf(given.needed - 1, given.second, p)
            return works * math.exp(-excess / given.excess) / given.excess

        formula = variant.task.solve(given).subs(sp.Symbol("t", positive=True), 6)
        assert float(formula) == pytest.approx(quad(at_site, 0, math.inf)[0], rel=1e-7)


def test_the_hangers_may_be_worked_as_a_chain_on_the_sets_that_are_broken():
    for variant in variants("hangers", 10):
        given = variant.given
        states = ["".join(x) for x in product("-x", repeat=given.hangers)]
        states = [state for state in states if "xx" not in state]
        flow = np.zeros((len(states), len(states)))
        for (i, state), j in product(enumerate(states), range(given.hangers)):
            if state[j] == "-":
                rate = given.rate * (given.weight / state.count("-") / given.rated) ** given.power
                flow[i, i] -= rate
                if (after := f"{state[:j]}x{state[j + 1 :]}") in states:
                    flow[i, states.index(after)] += rate
        answer = {
            "mean": -np.linalg.inv(flow)[0].sum(),
            "reliability": expm(flow * given.years)[0].sum(),
        }
        assert verdict(variant, answer).outcome == "right", given


def test_the_rig_s_runs_have_the_law_of_load_sharing():
    (variant,) = variants("rig", 1)
    given, run = variant.given, variant.task.solve(variant.given)
    uniforms = np.random.default_rng(13).random((600, 3, 3))
    draws = [[dict(zip("ABC", row, strict=True)) for row in rows] for rows in uniforms]
    times = [run(given.cuts, given.stages, rows) for rows in draws]
    model = rt.dependence.LoadSharing([rt.Weibull(shape=k, scale=x) for k, x in given.stages])
    mean = model.simulate(rt.from_cuts(given.cuts), 50_000, rng=1).mean().value
    assert np.mean(times) == pytest.approx(mean, abs=3 * np.std(times) / math.sqrt(len(times)))


def test_a_rig_whose_broken_wires_draw_again_earns_nothing():
    def rig(cuts, stages, draws):
        now, broken = 0, set()
        for (shape, scale), row in zip(stages, draws, strict=True):
            now += scale * (-math.log(max(row.values()))) ** (1 / shape)
            broken.add(max(row.keys() - broken, key=row.get))
            if any(cut <= broken for cut in cuts):
                return now

    assert {verdict(variant, rig).score for variant in variants("rig", 10)} == {0}


@pytest.mark.parametrize(
    "model",
    [
        rt.dependence.SharedFrailty(rt.Discrete({0.1: 0.7, 0.6: 0.3}), n=5),
        rt.dependence.LoadSharing([rt.Exponential(rate=0.1 * j**2) for j in range(1, 6)]),
    ],
)
def test_the_law_that_students_program_is_the_library_s(model):
    (variant,) = variants("to_come", 1)
    signature = variant.given.signature
    reliabilities = [model.order_statistic(i).reliability(2) for i in range(1, 6)]
    law = rt.dependence.failures_to_come(signature, model, 2)
    found = variant.task.solve(variant.given)(signature, reliabilities)
    assert found == pytest.approx([law.get(more, 0) for more in range(1, 6)])


def test_the_cover_may_be_priced_by_counting_the_failures_before_and_during_it():
    for variant in variants("cover", 10):
        given, runs, paid = variant.given, 0, 0
        n, fatal, harsh = given.installed, given.installed - given.needed + 1, given.harsh / 100
        cases = (harsh, given.harsh_rate), (1 - harsh, given.mild_rate)
        for (share, rate), before in product(cases, range(fatal)):
            chance = share * binom.pmf(before, n, 1 - math.exp(-rate * given.start))
            during = np.arange(n - before + 1)
            chances = binom.pmf(during, n - before, 1 - math.exp(rate * (given.start - given.end)))
            payouts = given.per_compressor * np.minimum(during, fatal - before)
            payouts += given.per_chiller * (before + during >= fatal)
            runs, paid = runs + chance, paid + chance * chances @ payouts
        assert verdict(variant, paid / runs).outcome == "right", given


def test_no_price_that_forgets_the_failures_before_the_cover_passes_by_luck():
    for variant in variants("cover", 30):
        given, runs, paid = variant.given, 0, 0
        n, fatal, harsh = given.installed, given.installed - given.needed + 1, given.harsh / 100
        for share, rate in (harsh, given.harsh_rate), (1 - harsh, given.mild_rate):
            chance = share * binom.cdf(fatal - 1, n, 1 - math.exp(-rate * given.start))
            seen = binom.sf(range(fatal), n, 1 - math.exp(rate * (given.start - given.end)))
            runs += chance
            paid += chance * (given.per_compressor * seen.sum() + given.per_chiller * seen[-1])
        found = verdict(variant, paid / runs)
        assert (found.score, found.mistake) == (0, "no failures before the cover"), given
