import numpy as np
import pytest
from matplotlib import pyplot
from plot.figures import artists, texts
from plot.reading import SIX, assert_apart, band_at, bend, legend, points, tick_labels
from scipy import stats

import relteach as rt

FIVE = rt.LifeData([2, 3, 5, 8, 10], event=[1, 0, 1, 1, 0])
LEUKAEMIA = rt.datasets.leukaemia()


def table(ax, gid=None):
    ax.figure.draw_without_rendering()
    (drawn,) = artists(ax, "at risk")
    return [text for text in drawn.texts() if gid in (None, text.get_gid())]


def centre(text):
    return text.get_window_extent().intervalx.mean()


@pytest.mark.parametrize("source", [FIVE, rt.kaplan_meier(FIVE)], ids=["data", "estimate"])
def test_steps_end_at_the_last_observation_and_carry_the_censoring_marks(source):
    ax = rt.plot.kaplan_meier(source)
    expected = [[0, 1], [0, 1], [2, 4 / 5], [5, 8 / 15], [8, 4 / 15], [10, 4 / 15]]
    assert points(ax, "steps") == pytest.approx(np.array(expected))
    assert artists(ax, "steps")[0].get_drawstyle() == "steps-post"
    assert points(ax, "censored") == pytest.approx(np.array([[3, 4 / 5], [10, 4 / 15]]))


def test_the_bounds_are_scipy_s_and_the_simultaneous_band_is_wider():
    data = rt.datasets.fans()
    sample = stats.CensoredData.right_censored(data.time, ~data.event)
    with np.errstate(all="ignore"):
        bounds = stats.ecdf(sample).sf.confidence_interval(0.9, method="linear")
    ax = rt.plot.kaplan_meier(data, confidence=0.9, band="plain")
    low, high = band_at(ax, data.time.max())
    assert (low, high) == pytest.approx([x.probabilities[-1] for x in (bounds.low, bounds.high)])
    wide = rt.plot.kaplan_meier(data, confidence=0.9, band="simultaneous")
    assert band_at(wide, data.time.max())[0] < low and "90 % simultaneous" in legend(wide)


@pytest.mark.parametrize("limits", [None, (5, 13)])
def test_numbers_at_risk_are_counted_under_the_ticks_and_follow_them(limits):
    ax = rt.plot.kaplan_meier(LEUKAEMIA, by="group")
    ax.set_xlim(limits)
    numbers, ticks = table(ax, "number"), list(tick_labels(ax.xaxis))
    groups = LEUKAEMIA.groups("group").values()
    assert [int(x.get_text()) for x in numbers] == [
        (group.time >= t).sum() for group in groups for t in ticks
    ]
    places = [ax.transData.transform((t, 0))[0] for t in ticks]
    assert list(map(centre, numbers)) == pytest.approx(places * 2, abs=1)
    assert [x.get_text() for x in table(ax, "name")] == ["6-MP", "placebo"]


def test_a_unit_is_at_risk_at_a_tick_that_is_its_time_but_for_rounding():
    ax = rt.plot.kaplan_meier([0.1, 0.3, 0.6, 0.7])
    ax.set_xticks(0.1 * np.arange(8))
    assert [x.get_text() for x in table(ax, "number")] == list("44332221")


@pytest.mark.parametrize("layout", [None, "tight", "constrained", "afterwards"])
@pytest.mark.parametrize("shared", [False, True])
def test_the_table_keeps_clear_of_labels_and_of_its_neighbours(layout, shared):
    engine = None if layout == "afterwards" else layout
    figure, axes = pyplot.subplots(2, 2, figsize=(7, 6), layout=engine, sharey=shared)
    long = {"the supplier from the north": SIX, "B": rt.LifeData([5, 9], count=[10**6, 10**5])}
    rt.plot.kaplan_meier(LEUKAEMIA, by="group", ax=axes[0, 0])
    rt.plot.kaplan_meier(SIX, at_risk=False, ax=axes[0, 1])
    rt.plot.kaplan_meier(SIX, ax=rt.plot.kaplan_meier(FIVE, ax=axes[1, 0]))
    rt.plot.kaplan_meier(long, ax=axes[1, 1])
    if layout == "afterwards":
        figure.tight_layout()
    figure.draw_without_rendering()
    for ax in axes[0, 0], *axes[1]:
        cells = artists(ax, "at risk")[0].texts()
        assert_apart([*cells, ax.xaxis.label, *tick_labels(ax.xaxis).values()])
        for box in (cell.get_window_extent() for cell in cells):
            assert all(figure.bbox.contains(*corner) for corner in box.corners())
            assert not any(box.overlaps(other.bbox) for other in axes.flat)
    if shared:
        assert axes[0, 0].bbox.y0 == pytest.approx(axes[0, 1].bbox.y0)


def test_a_model_is_drawn_over_the_steps():
    for ax in (
        rt.plot.kaplan_meier(FIVE, model=rt.Exponential(rate=3 / 28)),
        rt.plot.kaplan_meier(rt.fit(FIVE, rt.Exponential)),
    ):
        t, reliability = points(ax, "model").T
        assert reliability == pytest.approx(np.exp(-3 / 28 * t)) and t[-1] >= 10


def test_the_two_cumulative_hazards_by_hand():
    expected = np.column_stack([[2, 5, 8], np.cumsum([1 / 5, 1 / 3, 1 / 2])])
    assert points(rt.plot.hazard_plot(FIVE), "failures") == pytest.approx(expected)
    heights = points(rt.plot.hazard_plot(FIVE, "kaplan-meier"), "failures")[:, 1]
    assert heights == pytest.approx(-np.log([4 / 5, 8 / 15, 4 / 15]))


def test_a_weibull_is_straight_on_log_axes_and_lost_points_are_said():
    ax = rt.plot.hazard_plot(rt.fit(SIX, rt.Weibull), log=True)
    assert bend(ax, points(ax, "model")) < 1e-6
    said = legend(rt.plot.hazard_plot([0, 4, 7, 11], "kaplan-meier", log=True))
    assert {"1 failure at time 0, off this scale", "H is infinite at the last failure"} < set(said)


def test_the_rate_is_failures_over_exposure_with_poisson_bounds():
    ax = rt.plot.hazard_plot(FIVE, "rate", bins=[0, 5, 50])
    expected = [[0, 2 / 20], [5, 2 / 20], [5, 1 / 8], [10, 1 / 8]]
    assert points(ax, "rate") == pytest.approx(np.array(expected))
    assert band_at(ax, 0) == pytest.approx(stats.chi2.ppf([0.025, 0.975], [4, 6]) / 2 / 20)
    late = rt.plot.hazard_plot(FIVE, "rate", bins=[2, 6])  # the failure at 2 is before it
    assert points(late, "rate")[:, 1] == pytest.approx(1 / (1 + 3 + 4 + 4))


def test_the_usual_intervals_recover_a_known_hazard():
    life = rt.Weibull(shape=2, scale=1)
    t, rate = points(rt.plot.hazard_plot(life.sample(50_000, rng=1), "rate"), "rate").T
    middles = (t[::2] + t[1::2]) / 2
    assert 25 < len(middles) < 35
    assert rate[::2][4:-3] == pytest.approx(2 * middles[4:-3], rel=0.12)


def test_the_raw_rate_is_the_fall_in_reliability_over_its_mean():
    t, rate = points(rt.plot.hazard_plot(FIVE, "raw-rate"), "rate").T
    assert t.tolist() == [0, 2, 2, 5, 5, 8]
    density = np.array([1 / 5 / 2, 4 / 15 / 3, 4 / 15 / 3])
    assert rate[::2] == pytest.approx(density / [9 / 10, 10 / 15, 6 / 15])


def test_the_event_plot_shows_what_is_known_of_each_unit():
    ax = rt.plot.life_data(rt.LifeData.from_intervals([30, 50, 0, 20], [30, None, 10, 40]))
    working = [line[:, 0].tolist() for line in artists(ax, "working")[0].get_segments()]
    assert working == [[0, 30], [0, 50], [0, 0], [0, 20]] and ax.yaxis_inverted()
    assert points(ax, "failed").tolist() == [[30, 1]]
    assert points(ax, "right-censored").tolist() == [[50, 2]]
    bars = [each.get_segments()[0].tolist() for each in artists(ax, "failed within")]
    assert bars == [[[0, 3], [10, 3]], [[20, 4], [40, 4]]]
    rt.plot.life_data([9, 7], sort=True, ax=ax)
    assert points(ax, "failed", 1).tolist() == [[7, 6], [9, 7]]


def test_counts_are_lines_while_they_are_few_and_thinning_is_said():
    few = rt.plot.life_data(rt.LifeData([3, 8, 9], [1, 0, 1], count=[2, 3, 0]))
    assert len(points(few, "failed")) == 2 and len(points(few, "right-censored")) == 3
    many = rt.plot.life_data(rt.LifeData([3, 8, 20], [1, 1, 0], count=[1, 1, 5000]))
    assert texts(many, "count") == ["×5,000"] and len(points(many, "failed")) == 2
    thinned = rt.plot.life_data(np.arange(991, 0, -1))
    assert points(thinned, "failed")[:, 0].tolist() == list(range(1, 992, 10))
    assert thinned.get_ylabel().startswith("100 of 991 units")
