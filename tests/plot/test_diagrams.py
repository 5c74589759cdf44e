import itertools
import math
import random
from fractions import Fraction

import pytest
from matplotlib import pyplot
from plot.figures import (
    PUMPS,
    artists,
    assert_legible,
    boxes,
    chain_of_bridges,
    conducts,
    crossings,
    graph,
    grid,
    random_graph,
    random_system,
    segments,
    texts,
    touched_by,
)

import relteach as rt

diagram = rt.plot.diagram


def centres(ax):
    return {name: complex(*box.get_center()) for name, box in boxes(ax)}


def thick(ax):
    return {name for name, box in boxes(ax) if box.get_linewidth() > 1.5}


def fed_by_a_live_wire(ax):
    ends = [z for segment in segments(ax, "live wires") for z in segment]
    return {
        name
        for name, box in boxes(ax)
        if any(box.get_bbox().padded(0.01).contains(z.real, z.imag) for z in ends)
    }


def some_states(system, seed, count):
    rng = random.Random(seed)
    return [{x for x in system.components if rng.random() < 0.6} for _ in range(count)]


@pytest.mark.parametrize("seed", range(14))
def test_random_systems_are_legible(seed):
    system = random_system(seed)
    ax = diagram(system, labels=dict.fromkeys(system.components[::2], 0.95))
    assert_legible(ax)
    assert set(centres(ax)) == set(map(str, system.components))


@pytest.mark.parametrize(
    "system",
    [
        *(random_system(seed, ("series", "parallel"), depth=3) for seed in range(8)),
        *(random_system(seed, ("series", "parallel", "network")) for seed in range(8)),
        *map(random_graph, range(16)),
        rt.series(*(rt.parallel(i, i + 1, i + 2) for i in range(16))),
        rt.series("A", rt.parallel(*range(20))),
        rt.bridge().given(working=3),
        rt.network(
            {rt.series(1, 2): ("s", "t"), rt.parallel(3, 4): ("s", "t")}, source="s", target="t"
        ),
        graph("sa ab bt").given(failed=[1, 3]),
        rt.from_paths([]),
        rt.from_cuts([]),
    ],
)
def test_the_wires_conduct_exactly_when_the_system_works(system):
    ax = diagram(system)
    for working in [set(), set(system.components), *some_states(system, 0, 8)]:
        assert conducts(ax, set(map(str, working))) == system.works(working)


@pytest.mark.parametrize("seed", range(10))
def test_live_wires_reach_the_components_on_a_route_and_no_others(seed):
    system = random_graph(seed)
    (working,) = some_states(system, seed, 1)
    ax = diagram(system, state=working)
    # In a network, the routes that visit no vertex twice are the minimal paths.
    routes = [path for path in system.minimal_paths() if path <= working]
    assert fed_by_a_live_wire(ax) == {str(name) for route in routes for name in route}
    assert conducts(ax, set(map(str, working)), "live wires") == bool(routes)


def test_a_branch_that_is_broken_further_on_is_not_live():
    system = rt.parallel(rt.series("A", rt.parallel("B", "C"), "D"), rt.parallel("E", "F"))
    assert fed_by_a_live_wire(diagram(system, state=set("ABE"))) == {"E"}
    vote = rt.parallel(rt.k_out_of_n(2, "A", "B", "C"), "E")
    assert fed_by_a_live_wire(diagram(vote, state=set("AE"))) == {"E"}
    assert fed_by_a_live_wire(diagram(vote, state=set("AC"))) == {"A", "C"}


def test_a_state_crosses_the_failed_and_rings_the_critical():
    ax = diagram(PUMPS, state={"A": 1, "B": 0, "C": 1}, critical=True)
    assert touched_by(ax, "cross") == {"B"}
    assert touched_by(ax, "ring") == {"A", "C"}
    assert texts(ax, "caption") == ["the system works"]
    ax = diagram(PUMPS, state=set(), critical=True)
    assert texts(ax, "caption") == ["the system has failed\nno component is critical"]
    assert not segments(ax, "live wires")


def test_paths_and_cuts_differ_in_more_than_colour():
    ax = diagram(rt.bridge(), path={1, 4})
    assert thick(ax) == fed_by_a_live_wire(ax) == {"1", "4"}
    assert {box.get_linestyle() for _, box in boxes(ax)} == {"solid"}
    ax = diagram(rt.bridge(), cut={1, 3, 5})
    assert {name for name, box in boxes(ax) if box.get_linestyle() != "solid"} == {"1", "3", "5"}


def test_only_repeated_components_are_marked_as_shared():
    ax = diagram(rt.from_paths([{1, 2}, {1, 3}]))
    assert touched_by(ax, "shared") == {"1"}
    assert len(artists(ax, "shared")) == 2


def test_shades_darken_with_importance_up_to_infinity():
    values = {1: 0, 2: Fraction(1, 4), 3: 0.9991, 4: 30.0, 5: math.inf}
    ax = diagram(rt.bridge(), importance=values)
    darkest_last = sorted(boxes(ax), key=lambda pair: -sum(pair[1].get_facecolor()))
    assert [name for name, _ in darkest_last] == ["1 0", "2 1/4", "3 0.9991", "4 30", "5 ∞"]
    assert_legible(ax)


def test_a_label_stands_under_its_block():
    ax = diagram(PUMPS, labels={"C": "$5 or $6"})
    (label,) = artists(ax, "note")
    x, y = label.get_position()
    assert x == pytest.approx(centres(ax)["C"].real)
    assert y < centres(ax)["C"].imag


def test_names_are_never_read_as_formulas():
    ax = diagram(rt.series(r"$\nonsense{$", "a_b", "ő"), path={r"$\nonsense{$", "a_b", "ő"})
    assert_legible(ax)
    assert texts(ax, "name") == [r"$\nonsense{$", "a_b", "ő"]


@pytest.mark.parametrize(
    ("system", "words"),
    [
        (rt.k_out_of_n(2, 1, 2, 3), "2/3"),
        (rt.k_out_of_n(2, 1, 2, 3, 4).dual(), "3/4"),
        (rt.consecutive(2, 1, 2, 3, kind="F"), "2-out-of-3:F\nfails when 2 neighbours fail"),
        (rt.consecutive(2, 1, 2, 3, kind="G"), "2-out-of-3:G\nworks when 2 neighbours work"),
        (rt.bridge().dual(), "dual"),
        (rt.from_paths([]), "no route"),
        (graph("sa bt"), "no route"),
        (PUMPS.given(working=["A", "C"]), "cannot fail"),
        (rt.from_function(lambda x: x["A"], "AB"), "irrelevant"),
    ],
)
def test_what_wires_cannot_show_is_said(system, words):
    ax = diagram(system)
    assert any(words in text.get_text() for text in ax.texts)
    assert set(centres(ax)) == set(map(str, system.components))
    assert_legible(ax)


def test_the_bridge_is_a_diamond():
    at = centres(diagram(rt.bridge()))
    at = {name: z - at["3"] for name, z in at.items()}
    assert at["4"].real > 0 and at["4"].imag > 0
    mirrored = [-at["4"].conjugate(), -at["4"], at["4"].conjugate()]
    assert [at["1"], at["2"], at["5"]] == pytest.approx(mirrored, abs=0.1)


def test_a_grid_is_drawn_as_a_grid():
    ax = diagram(grid(6, 6))
    vertices = [(round(x, 3), round(y, 3)) for x, y in (v.center for v in artists(ax, "vertex"))]
    xs, ys = map(set, zip(*vertices, strict=True))
    assert len(xs) == len(ys) == 6
    assert set(vertices) == set(itertools.product(xs, ys))


@pytest.mark.parametrize(
    "system",
    [
        grid(2, 6),
        grid(3, 4),
        graph("sa sb ab ac bd cd ce df ef et ft"),
        graph("st st st"),
        graph("su sv uv uv ut vt ss"),
        graph("su sv uv ut vt st"),
        graph("sa sb sc sd at bt ct dt"),
        graph("sa at ab bc sd te"),
        graph("sa at xy yz zx pp"),
        rt.bridge(rt.series("a", "b"), "c", rt.k_out_of_n(2, "d", "e", "f"), rt.bridge(), "g"),
    ],
)
def test_usual_networks_have_no_crossings(system):
    ax = diagram(system)
    assert crossings(ax) == 0
    source, target = artists(ax, "terminal")
    assert all(source.center[0] < z.real < target.center[0] for z in centres(ax).values())
    assert_legible(ax)


@pytest.mark.parametrize(
    "system",
    [
        rt.series(*(rt.bridge(*range(i, i + 5)) for i in range(0, 100, 5))),
        chain_of_bridges(20),
        rt.k_out_of_n(50, *range(100)),
    ],
)
def test_a_hundred_components_fit_the_width_of_a_page(system):
    ax = diagram(system)
    width, height = ax.figure.get_size_inches()
    assert width < 10 and height < 15
    assert len(artists(ax, "box")) == 100
    assert crossings(ax) == 0


def test_text_has_one_size_in_figures_of_their_own():
    for system in rt.series("A"), rt.bridge(), rt.series(*range(30)):
        ax = diagram(system)
        ax.figure.draw_without_rendering()
        assert artists(ax, "name")[0].get_fontsize() == pytest.approx(10)


def test_text_follows_the_size_of_a_subplot():
    figure, axes = pyplot.subplots(1, 2, figsize=(9, 4), layout="constrained")
    assert diagram(random_system(3), ax=axes[0]) is axes[0]
    assert rt.plot.minimal_cuts(rt.bridge(), ax=axes[1]) is axes[1]
    for size in (9, 4), (5, 3):
        figure.set_size_inches(size)
        assert_legible(axes[0])
        assert_legible(axes[1])
    assert pyplot.get_fignums() == [figure.number]


@pytest.mark.parametrize(
    ("draw", "sets"),
    [
        (rt.plot.minimal_paths, ["14", "25", "135", "234"]),
        (rt.plot.minimal_cuts, ["12", "45", "135", "234"]),
    ],
)
def test_each_minimal_set_has_a_panel(draw, sets):
    ax = draw(rt.bridge())
    panels = [boxes(ax)[i : i + 5] for i in range(0, 20, 5)]
    assert ["".join(n for n, box in p if box.get_linewidth() > 1.5) for p in panels] == sets
    assert texts(ax, "caption") == ["{" + ", ".join(names) + "}" for names in sets]
    assert_legible(ax)


def test_a_system_that_cannot_fail_has_no_cuts_to_show():
    assert texts(rt.plot.minimal_cuts(rt.from_cuts([])), "caption") == ["no minimal cuts"]


def test_too_many_sets_are_refused():
    with pytest.raises(rt.TooLargeError, match=r"167,960 minimal cuts.*limit"):
        rt.plot.minimal_cuts(rt.k_out_of_n(10, *range(20)))


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"state": {"a"}}, "Did you mean 'A'"),
        ({"path": {"A", "c"}}, "Did you mean 'C'"),
        ({"cut": {"c"}}, "Did you mean 'C'"),
        ({"labels": {"b": 1}}, "Did you mean 'B'"),
        ({"importance": {"b": 1}}, "Did you mean 'B'"),
        ({"path": {"A", "B"}}, "{A, B} is not a path set"),
        ({"cut": {"A"}}, "{A} is not a cut set"),
        ({"critical": True}, "Give state="),
        ({"importance": {"A": math.nan}}, "NaN"),
        ({"importance": rt.importance.birnbaum(PUMPS, PUMPS.symbols())}, "formula"),
        ({"labels": ["x", "y", "z"]}, "must map names"),
        ({"ax": "left"}, "one Matplotlib Axes"),
    ],
)
def test_bad_input_is_explained_and_opens_no_figure(options, message):
    with pytest.raises(rt.InputError, match=message):
        diagram(PUMPS, **options)
    assert not pyplot.get_fignums()
