"""Plotting positions, against Johnson's rule, the beta law and simulation."""

import itertools

import numpy as np
import pytest
from pytest import approx
from scipy import stats
from support.censored_samples import one_by_one, tied_sample

import relteach as rt

METHODS = ("benard", "median", "mean", "hazen")


def test_unsorted_times():
    points = rt.plotting_positions(rt.LifeData([30, 10, 20, 40], [1, 1, 0, 1]))
    assert points.time.tolist() == [10, 30, 40]
    assert points.rank == approx([1, 7 / 3, 11 / 3])
    assert points.unreliability == approx([0.159091, 0.462121, 0.765152], abs=1e-6)


@pytest.mark.parametrize("seed", range(20))
def test_agrees_with_johnsons_rule_unit_by_unit(seed):
    data = tied_sample(seed)
    time, event = one_by_one(data)
    n, rank, expected = len(time), 0, []
    for before, (t, censored) in enumerate(sorted(zip(time, ~event, strict=True))):
        if not censored:
            rank += (n + 1 - rank) / (1 + n - before)
            expected.append((t, rank))
    points = rt.plotting_positions(data)
    assert np.column_stack([points.time, points.rank]) == approx(np.array(expected))


def test_an_adjusted_rank_is_the_mean_rank_over_all_possible_orders():
    # Units 0, 2 and 4 failed in that order; 1 outlived 0, and 3 outlived 2.
    orders = [r for r in itertools.permutations(range(1, 6)) if r[0] < r[2] < r[4]]
    possible = [r for r in orders if r[1] > r[0] and r[3] > r[2]]
    points = rt.plotting_positions(rt.LifeData([1, 2, 3, 4, 5], [1, 0, 1, 0, 1]))
    assert points.rank == approx(np.mean(possible, axis=0)[::2])


def test_each_method_on_complete_data():
    i = np.arange(1, 11)
    found = {method: rt.plotting_positions(i, method).unreliability for method in METHODS}
    assert stats.binom.sf(i - 1, 10, found["median"]) == approx(0.5)
    assert found["benard"] == approx(found["median"], abs=0.002)
    assert found["mean"] == approx(stats.beta.mean(i, 11 - i))
    assert found["hazen"] == approx(np.linspace(0.05, 0.95, 10))


@pytest.mark.parametrize(
    "plan", [{"withdrawal": rt.Exponential(rate=0.5)}, {"inspections": [0.5, 1, 1.5]}]
)
def test_the_points_lie_on_the_true_curve(plan):
    life = rt.Weibull(shape=2, scale=1)
    points = rt.plotting_positions(rt.simulate_life_test(life, 20_000, rng=1, **plan))
    assert points.unreliability == approx(life.unreliability(points.time), abs=0.015)


@pytest.mark.parametrize("method", METHODS)
def test_inspections_give_the_position_of_the_last_failure_found(method):
    points = rt.plotting_positions(rt.LifeData.from_intervals([0, 3], [3, 10], [3, 7]), method)
    exact = rt.plotting_positions(range(1, 11), method)
    assert (points.time.tolist(), points.rank) == ([3, 10], None)
    assert points.unreliability == approx(exact.unreliability[[2, 9]])
    assert list(points.to_frame()) == ["time", "unreliability"]


@pytest.mark.parametrize("method", METHODS)
def test_huge_counts_share_points(method):
    data = rt.LifeData([1, 2, 3], count=[1, 8 * 10**15, 1])
    points = rt.plotting_positions(data, method)
    assert points.rank == approx([1, 4e15, 8e15])
    assert 0 < points.unreliability[0] < points.unreliability[1] < points.unreliability[2] < 1
    assert "share a point" in repr(points)


def test_many_survivors_cost_nothing():
    points = rt.plotting_positions(rt.LifeData([3, 3, 20], [1, 1, 0], [1, 1, 10**12]))
    assert points.rank.tolist() == [1, 2]


def test_no_failures_give_no_points():
    assert len(rt.plotting_positions(rt.LifeData([5], [0])).table()) == 0


def test_an_unknown_method():
    with pytest.raises(rt.InputError, match="mean 'benard'"):
        rt.plotting_positions([1, 2], "bernard")
