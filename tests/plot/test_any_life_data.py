"""What holds for every figure of life data."""

import numpy as np
import pytest
from matplotlib import pyplot
from plot.reading import SIX, assert_readable, legend, points

import relteach as rt

pytestmark = pytest.mark.filterwarnings("error")

FIGURES = {
    "paper": rt.plot.probability_paper,
    "qq": rt.plot.qq,
    "kaplan-meier": rt.plot.kaplan_meier,
    "hazard": rt.plot.hazard_plot,
    "rate": lambda data, **options: rt.plot.hazard_plot(data, "rate", **options),
    "units": rt.plot.life_data,
}
TIMES = {"tiny": SIX.time * 1e-9, "huge": SIX.time * 1e9, "close": 1e6 + SIX.time / 1000}


@pytest.mark.parametrize("times", TIMES)
def test_small_panels_are_readable_in_any_unit(times):
    data = rt.LifeData(TIMES[times], SIX.event)
    figure, axes = pyplot.subplots(2, 3, figsize=(10, 5.5), layout="constrained")
    for draw, ax in zip(FIGURES.values(), axes.flat, strict=True):
        assert draw(data, ax=ax) is ax
    figure.draw_without_rendering()
    for ax in axes.flat:
        assert_readable(ax)
        low, high = ax.get_xlim()
        assert 0 < high - low < 10 * np.ptp(data.time)


def test_a_million_rows_are_thinned_and_keep_both_tails():
    times = rt.Weibull(shape=2, scale=100).sample(1_000_000, rng=1)
    data = rt.LifeData(times, event=(np.arange(len(times)) % 3 > 0) | (times == times.min()))
    for name, draw in FIGURES.items():
        ax = draw(data)
        assert max(len(line.get_xdata()) for line in ax.lines) <= 2000
        if name in ("paper", "hazard"):
            ends = points(ax, "failures")[[0, -1], 0]
            assert ends.tolist() == [times.min(), times[data.event].max()]


@pytest.mark.parametrize("name", FIGURES)
def test_names_stay_text_and_an_overlay_keeps_the_unit(name):
    labels = [r"$\bad{$", "_private"]
    data = rt.LifeData([3, 5, 9, 4, 6, 20], covariates={"make": np.repeat(labels, 3)})
    ax = FIGURES[name](data, by="make", time_unit=r"$\no$")
    FIGURES[name](SIX, ax=ax)
    ax.figure.draw_without_rendering()
    written = " ".join([*legend(ax), *(x.get_text() for x in ax.get_yticklabels())])
    assert r"\$\bad{\$" in written and "_private" in written and r"\$\no\$" in ax.get_xlabel()
    assert ax.get_xlim()[1] > 45


def test_an_overlay_in_another_unit_is_not_passed_over():
    ax = rt.plot.kaplan_meier(rt.datasets.fans(), ax=rt.plot.kaplan_meier(rt.datasets.bulbs()))
    assert "the samples' units of time differ" in legend(ax)


def test_the_legend_leaves_a_band_in_sight():
    data = rt.LifeData([5, 100], [1, 0], count=[5, 5])
    ax = rt.plot.kaplan_meier(data, confidence=0.99)
    edge = rt.kaplan_meier(data).reliability_bounds(50, 0.99).upper
    ax.set_ylim(-0.5, edge + 0.1)  # The edge now runs through the upper corners.
    ax.figure.draw_without_rendering()
    assert ax.get_legend().get_window_extent().y1 < ax.transData.transform((0, 0.1))[1]


def test_the_legend_moves_to_a_corner_with_no_data():
    ax = rt.plot.kaplan_meier(rt.LifeData([5, 100], [1, 0], count=[1, 99]))
    ax.figure.draw_without_rendering()
    assert ax.get_legend().get_window_extent().y1 < ax.transData.transform((0, 0.5))[1]
    ax.get_legend().set_loc("upper center")  # but it stays where the user puts it
    ax.figure.draw_without_rendering()
    assert ax.get_legend().get_window_extent().y0 > ax.transData.transform((0, 0.5))[1]


@pytest.mark.parametrize(
    ("draw", "message"),
    [
        (lambda: rt.plot.probability_paper(SIX, "weibul"), "Did you mean 'weibull'"),
        (lambda: rt.plot.probability_paper(SIX, rt.Gamma), "no paper 'Gamma'"),
        (lambda: rt.plot.probability_paper(SIX, confidence=95), "write 95 % as 0.95"),
        (lambda: rt.plot.probability_paper(SIX, use={"celsius": 1}), "rt.fit_accelerated"),
        (lambda: rt.plot.probability_paper({"time": [1, 2], "event": [1, 0]}), "column of a table"),
        (lambda: rt.plot.probability_paper("fans.csv"), "read_life_data"),
        (lambda: rt.plot.probability_paper(rt.fit(SIX, "weibull"), by="make"), "one model for all"),
        (lambda: rt.plot.qq(rt.fit(SIX, "weibull"), "gamma"), "its own family"),
        (lambda: rt.plot.qq(rt.Exponential(rate=1)), "has none"),
        (lambda: rt.plot.kaplan_meier(rt.datasets.turbine_wheels()), "probability_paper"),
        (lambda: rt.plot.kaplan_meier(SIX, model=rt.Weibull), "must be a fit or a Lifetime"),
        (lambda: rt.plot.kaplan_meier(SIX, band="wide"), "no band 'wide'"),
        (lambda: rt.plot.hazard_plot(SIX, bins=3), 'kind="rate"'),
        (lambda: rt.plot.hazard_plot(SIX, "rate", bins=[5, 1]), "rising order"),
        (lambda: rt.plot.hazard_plot(SIX, "rate", bins=0), "bins is 0"),
        (lambda: rt.plot.life_stress(SIX), "not a LifeData"),
        (lambda: rt.plot.likelihood(SIX), "not a LifeData"),
        (
            lambda: rt.plot.life_data(rt.LifeData(range(13), covariates={"n": range(13)}), by="n"),
            "13 groups",
        ),
    ],
)
def test_bad_input_is_named_and_leaves_no_empty_figure(draw, message):
    with pytest.raises(rt.InputError, match=message):
        draw()
    assert not pyplot.get_fignums()
