"""The diagram of ageing classes, distortions and α."""

from fractions import Fraction
from itertools import combinations, pairwise

import numpy as np
import pytest
import sympy
from matplotlib import pyplot
from matplotlib.colors import to_hex
from plot.figures import artists, assert_legible, boxes, texts
from plot.reading import assert_apart, assert_readable, legend, points
from scipy.stats import binom

import relteach as rt
from relteach.plot._distortions import _written

U = sympy.Symbol("u")
HALF = sympy.Rational(1, 2)
TURNS = rt.parallel(1, rt.series(2, 3))  # u + u² − u³
FALLS = rt.series(1, rt.parallel(2, 3))  # 2u² − u³
UNEQUAL = rt.parallel(1, 2).lifetime({1: rt.Exponential(rate=1), 2: rt.Exponential(rate=2)})
WEAR = {"ILR", "IFR", "IFRA", "NBU", "DMRL", "NBUE"}
IMPROVEMENT = {"DLR", "DFR", "DFRA", "NWU", "IMRL", "NWUE"}


def marked(ax, mark):
    return {text.split()[0] for text, _ in boxes(ax) if text.endswith(mark)}


def arrows(ax):
    """Each arrow's colour, by the boxes at its tail and at its tip."""

    def box_at(point):
        (name,) = (text for text, box in boxes(ax) if box.get_bbox().padded(1).contains(*point))
        return name.split()[0]

    return {
        (box_at(each.get_xy()[0]), box_at(each.get_xy()[3])): to_hex(each.get_facecolor())
        for each in artists(ax, "arrow")
    }


def curves(ax):
    return [line.get_xydata().T for line in ax.lines if line.get_gid() is None]


def rises(ax):
    return [tuple(band.get_xdata()[[0, -1]]) for band in artists(ax, "rises")]


def test_the_bare_diagram_has_every_implication_and_no_verdict():
    ax = rt.plot.ageing_classes()
    assert set(texts(ax, "name")) == WEAR | IMPROVEMENT
    chains = "ILR IFR IFRA NBU NBUE, IFR DMRL NBUE, DLR DFR DFRA NWU NWUE, DFR IMRL NWUE"
    assert set(arrows(ax)) == {x for chain in chains.split(",") for x in pairwise(chain.split())}
    assert not texts(ax, "key")


@pytest.mark.parametrize(
    ("life", "classes"),
    [
        (rt.Weibull(shape=2, scale=1), WEAR),
        (rt.Gamma(shape=0.5, scale=1), IMPROVEMENT),
        (rt.Exponential(rate=3), WEAR | IMPROVEMENT),
        (rt.Lognormal(mu=0, sigma=1), set()),
        (UNEQUAL, {"IFRA", "NBU", "NBUE"}),
    ],
)
def test_the_classes_of_a_life_are_ticked_and_lit(life, classes):
    ax = rt.plot.ageing_classes(life)
    assert marked(ax, "✓") == classes
    assert marked(ax, "✗") == (WEAR | IMPROVEMENT) - classes
    lit = {text.split()[0] for text, box in boxes(ax) if to_hex(box.get_facecolor()) != "#ffffff"}
    assert lit == classes


def test_a_numerical_check_has_a_dashed_edge():
    verdicts = {
        name: rt.ageing.Verdict(name, name in WEAR, name not in ("IFR", "NWU"), "")
        for name in WEAR | IMPROVEMENT
    }
    ax = rt.plot.ageing_classes(rt.ageing.Verdicts("class", verdicts))
    assert {text for text, box in boxes(ax) if box.get_linestyle() != "-"} == {"IFR ✓", "NWU ✗"}
    assert texts(ax, "key") == ["✓ holds", "✗ fails", "proved", "checked numerically"]
    assert not texts(rt.plot.ageing_classes(UNEQUAL, key=False), "key")


def test_preservation_does_not_run_on_to_the_classes_without_a_verdict():
    ax = rt.plot.ageing_classes(rt.ageing.preserved(FALLS))
    assert marked(ax, "✓") == {"IFR", "IFRA", "NBU"}
    assert marked(ax, "?") == {"DMRL", "IMRL", "NBUE", "NWUE"}
    dark = {ends for ends, colour in arrows(ax).items() if colour == "#222222"}
    assert dark == {("IFR", "IFRA"), ("IFRA", "NBU")}
    assert {"✓ preserved", "? not decided"} <= set(texts(ax, "key"))


@pytest.mark.parametrize("size", [(6, 2.2), (4, 6), (14, 2), (14, 9)])
def test_the_diagram_fits_any_panel(size):
    axes = pyplot.subplots(1, 3, figsize=size, layout="constrained")[1]
    sources = None, rt.Exponential(rate=1), rt.ageing.preserved(FALLS)
    for source, ax in zip(sources, axes, strict=True):
        assert rt.plot.ageing_classes(source, ax=ax) is ax
    for ax in axes:
        assert_legible(ax)
        words = artists(ax, "key") + artists(ax, "heading")
        assert_apart(words + artists(ax, "name"))
        for each in words:
            assert all(ax.bbox.padded(1).contains(*x) for x in each.get_window_extent().corners())


@pytest.mark.parametrize(
    "source",
    [FALLS, [Fraction(1, 3), Fraction(2, 3), 0], 2 * U**2 - U**3, rt.ageing.distortion(FALLS)],
)
def test_a_distortion_and_its_mirror_image(source):
    ax = rt.plot.distortion(source, unreliability=True)
    ((u, q_bar),) = curves(ax)
    assert (u[0], u[-1]) == (0, 1)
    assert q_bar == pytest.approx(2 * u**2 - u**3, rel=1e-9, abs=0)
    u, q = points(ax, "q").T
    assert q == pytest.approx(u + u**2 - u**3, rel=1e-9, abs=0)
    assert points(ax, "diagonal").tolist() == [[0, 0], [1, 1]]


def test_q_is_drawn_only_when_asked_for():
    assert not artists(rt.plot.distortion(FALLS), "q")


def test_alpha_rises_to_its_turning_point_and_then_falls():
    ax = rt.plot.alpha(TURNS)
    ((u, alpha),) = curves(ax)
    assert alpha == pytest.approx((1 + 2 * u - 3 * u**2) / (1 + u - u**2))
    assert points(ax, "turning point")[0] == pytest.approx([5**0.5 - 2, 2 - 2 / 5**0.5])
    assert texts(ax, "point label") == ["u = √5 − 2"]
    assert rises(ax) == [(0, pytest.approx(5**0.5 - 2))]
    assert ax.get_xlim() == (0, 1)
    assert ax.get_xlabel().index("old") < ax.get_xlabel().index("new")


def test_several_turning_points_agree_with_a_fine_grid():
    ax = rt.plot.alpha([0.3, 0, 0, 0, 0.4, 0, 0, 0, 0.3])
    u = np.linspace(0.01, 0.99, 9801)
    q = sum(share * binom.sf(9 - i, 9, u) for i, share in [(1, 0.3), (5, 0.4), (9, 0.3)])
    rising = np.diff(np.diff(np.log(q)) / np.diff(np.log(u))) > 0
    first, second, third = turns = u[2:-1][np.diff(rising)]
    assert not rising[0]
    assert np.ravel(rises(ax)) == pytest.approx([first, second, third, 1], abs=2e-4)
    written = [float(text.removeprefix("u ≈ ")) for text in texts(ax, "point label")]
    assert written == pytest.approx(turns, abs=7e-4)


@pytest.mark.parametrize(
    ("source", "expected"),
    [
        (FALLS, []),
        (rt.series(1, 2, 3), []),
        (U**sympy.pi, []),
        (rt.k_out_of_n(20, *range(40)), []),
        ((U + U**3) / 2, [(0, 1)]),
        ((U + U**40) / 2, [(0, 1)]),  # up to u = 0.4, by less than floats can show
        (sympy.Piecewise((U / 2, U < HALF), (3 * U / 2 - HALF, True)), [(0.5, 0.5)]),
    ],
)
def test_the_band_is_only_where_alpha_rises(source, expected):
    assert np.ravel(rises(rt.plot.alpha(source))) == pytest.approx(np.ravel(expected), abs=0.005)


@pytest.mark.parametrize(
    ("formula", "at", "height"),
    [(1 - sympy.sqrt(1 - U), 0.75, 1.5), (sympy.Max(0, 2 * U - 1), 0.75, 3)],
)
def test_an_unbounded_alpha_does_not_flatten_the_rest(formula, at, height):
    ax = rt.plot.alpha(formula)
    ((u, alpha),) = curves(ax)
    assert alpha[u == at] == pytest.approx([height])
    assert height < ax.get_ylim()[1] < 10 * height < np.nanmax(alpha)


@pytest.mark.parametrize(
    ("number", "text"),
    [
        ("2/3", "= 2/3"),
        ("sqrt(2)/2", "= √2/2"),
        ("3 - 2*sqrt(2)", "= 3 − 2√2"),
        ("(sqrt(5) - 1)/2", "= (√5 − 1)/2"),
        ("(sqrt(10007) - 11)/123", "≈ 0.724"),
        ("2**(1/3) - 1", "≈ 0.260"),
        ("sqrt(sqrt(5) - 2)", "≈ 0.486"),
        ("0.99991", "≈ 0.99991"),
    ],
)
def test_a_turning_point_is_written_exactly_if_that_is_short(number, text):
    assert _written(sympy.sympify(number)) == f"u {text}"


@pytest.mark.parametrize("size", [(3, 2.6), (6, 4)])
def test_labels_keep_clear_of_each_other_and_of_the_legend(size):
    ax = pyplot.subplots(figsize=size, layout="constrained")[1]
    rt.plot.alpha({n: rt.parallel(0, rt.series(*range(1, n))) for n in (3, 4, 5, 6)}, ax=ax)
    ax.figure.draw_without_rendering()
    frames = [label.get_bbox_patch().get_window_extent() for label in artists(ax, "point label")]
    assert len(frames) == 4
    for a, b in combinations([*frames, ax.get_legend().get_window_extent()], 2):
        assert not a.overlaps(b)
    assert_readable(ax)


@pytest.mark.parametrize("draw", [rt.plot.distortion, rt.plot.alpha])
def test_a_second_call_adds_a_curve_and_names_stay_text(draw):
    ax = draw({r"$\nonsense$": TURNS})
    assert draw({"_spare": FALLS}, ax=ax) is ax
    ax.figure.draw_without_rendering()
    assert legend(ax)[:2] == [r"\$\nonsense\$", "\N{ZERO WIDTH SPACE}_spare"]
    assert len(legend(ax)) == 3
    assert len({line.get_linestyle() for line in ax.lines if line.get_gid() is None}) == 2
    assert ax.get_ylim()[1] >= max(y.max() for _, y in curves(ax))


@pytest.mark.parametrize(
    ("draw", "message"),
    [
        (lambda: rt.plot.ageing_classes(TURNS), "preserved"),
        (lambda: rt.plot.ageing_classes("IFR"), "IFR"),
        (lambda: rt.plot.ageing_classes({"a": UNEQUAL}), "one life"),
        (lambda: rt.plot.ageing_classes(rt.ageing.smaller(UNEQUAL, UNEQUAL)), "not ageing classes"),
        (lambda: rt.plot.ageing_classes(ax="left"), "one Matplotlib Axes"),
        (lambda: rt.plot.distortion({}), "mapping"),
        (lambda: rt.plot.distortion(None), "not None"),
        (lambda: rt.plot.distortion(TURNS, unreliability=U**2), "True or False"),
        (lambda: rt.plot.alpha([TURNS, FALLS]), "mapping"),
        (lambda: rt.plot.alpha(UNEQUAL), "is a life"),
        (lambda: rt.plot.alpha(2 * U), "is 2 at 1"),
    ],
)
def test_bad_input_is_refused_before_a_figure_is_made(draw, message):
    with pytest.raises(rt.InputError, match=message):
        draw()
    assert not pyplot.get_fignums()
