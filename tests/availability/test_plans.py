from itertools import combinations

import numpy as np
import pytest
from support.lines import many_modes, mode

import relteach as rt
from relteach.availability import Action, best_plan, greedy_plan


def steady_line(losses):
    """With constant hazards and no false starts, 1/A − 1 is the sum of the modes' losses."""
    return rt.Line([mode(x, rt.Exponential(scale=100), 100 * loss) for x, loss in losses.items()])


@pytest.mark.parametrize("seed", range(5))
def test_the_best_plan_solves_the_knapsack(seed):
    rng = np.random.default_rng(seed)
    losses = dict(zip("abcdef", rng.uniform(0.01, 0.2, 6).tolist(), strict=True))
    costs = dict(zip(losses, rng.integers(2, 9, 6).tolist(), strict=True))
    subsets = (chosen for size in range(7) for chosen in combinations(losses, size))
    saved = max(sum(map(losses.get, x)) for x in subsets if sum(map(costs.get, x)) <= 12)
    plan = best_plan(steady_line(losses), costs, 12)
    assert plan.availability == pytest.approx(1 / (1 + sum(losses.values()) - saved))
    assert plan.cost <= 12
    assert plan.to_frame()["further gain"].sum() == pytest.approx(plan.gain)


def test_greed_can_miss_the_best_plan():
    line, costs = steady_line({"a": 0.07, "b": 0.05, "c": 0.05}), {"a": 6, "b": 5, "c": 5}
    assert greedy_plan(line, costs, 10).names == ("remove a",)
    assert best_plan(line, costs, 10).names == ("remove b", "remove c")
    assert best_plan(line, costs, 10).apply(line.without("b")).names == ("a",)


@pytest.mark.parametrize("search", [best_plan, greedy_plan])
def test_actions_on_one_mode_combine_only_if_they_change_different_parts(search):
    actions = [
        Action("kit", cost=0.1, mode="a", downtime=rt.Exponential(scale=5)),
        Action("crew", cost=0.1, mode="a", downtime=rt.Exponential(scale=8)),
        Action("guide", cost=0.2, mode="a", uptime=rt.Exponential(scale=500)),
        Action("harm", cost=0, mode="b", start_probability=0.5),
        Action("replace", cost=5, mode="a"),
    ]
    plan = search(steady_line({"a": 0.2, "b": 0.1}), actions, 0.3)
    assert set(plan.names) == {"kit", "guide"}
    assert plan.availability == pytest.approx(1 / 1.11)
    assert search(plan.before, actions, 0).names == ()


def test_money_is_not_spent_for_nothing():
    actions = [Action("kit", cost=1, mode="a", downtime=rt.Exponential(scale=20))]
    assert best_plan(steady_line({"a": 0.2}), actions, 9).cost == 0


def test_many_actions_are_refused_at_once_and_greed_takes_them():
    line = many_modes(60)
    costs = dict.fromkeys(line.names, 1)
    with pytest.raises(rt.TooLargeError, match="greedy_plan"):
        best_plan(line, costs, 30)
    plan = greedy_plan(line, costs, 3)
    assert (plan.actions[0].mode,) == line.gains().ranking()[0]
    assert len(plan.after.modes) == 57


@pytest.mark.parametrize(
    ("actions", "budget", "message"),
    [
        ({"jma": 99}, 1, "Did you mean 'jam'"),
        ({"jam": -1}, 1, "cost of 'remove jam' is -1"),
        ({"jam": 1}, "lots", "budget"),
        (["jam"], 1, "is no Action"),
        ([Action("x", cost=1, mode="jam")] * 2, 1, "named 'x'"),
        ([Action("x", cost=9, mode="jam", start_probability=2)], 1, "probability"),
    ],
)
def test_bad_input(actions, budget, message):
    with pytest.raises(rt.InputError, match=message):
        best_plan(steady_line({"jam": 0.1}), actions, budget)
