import pickle

import numpy as np
import pytest
from matplotlib import pyplot
from plot.figures import artists
from plot.reading import SIX, assert_apart, band_at, bend, legend, points, tick_labels
from scipy import stats

import relteach as rt

UNSORTED = rt.LifeData([30, 10, 20, 40], event=[1, 1, 0, 1])
BY_HAND = np.array([[10, 0.159091], [30, 0.462121], [40, 0.765152]])
LAWS = {
    "weibull": stats.weibull_min(1.7, scale=30),
    "lognormal": stats.lognorm(0.6, scale=25),
    "exponential": stats.expon(scale=30),
    "normal": stats.norm(30, 9),
}


@pytest.mark.parametrize("paper", LAWS)
def test_only_its_own_family_is_straight_on_a_paper(paper):
    ax, t = rt.plot.probability_paper(UNSORTED, paper), np.linspace(1, 60, 200)
    for name, law in LAWS.items():
        straight = name == paper or (name, paper) == ("exponential", "weibull")
        away = bend(ax, np.column_stack([t, law.cdf(t)]))
        assert away < 1e-6 if straight else away > 1
    assert bend(ax, points(ax, "model")) < 1e-6
    assert points(ax, "failures") == pytest.approx(BY_HAND, rel=1e-5)
    assert points(ax, "censored")[:, 0].tolist() == [20]


def test_the_line_and_its_legend_are_the_published_fit():
    ax = rt.plot.probability_paper(SIX, time_unit="hours")
    t, fraction = points(ax, "model").T
    assert fraction == pytest.approx(stats.weibull_min.cdf(t, 1.593563936, 0, 53.69636721))
    assert legend(ax) == ["Weibull, shape 1.59, scale 53.7", "censored", "95 % pointwise band"]
    assert ax.get_xlabel() == "time t (hours)"


def test_an_exponential_s_band_is_that_of_its_rate():
    ax = rt.plot.probability_paper(SIX, rt.Exponential, confidence=0.9)
    t = points(ax, "model")[100, 0]
    rates = 4 / 235 * np.exp(np.array([-1, 1]) * stats.norm.ppf(0.95) / np.sqrt(4))
    assert band_at(ax, t) == pytest.approx(1 - np.exp(-rates * t))
    assert not artists(rt.plot.probability_paper(SIX, confidence=None), "band")


def test_a_likelihood_band_lies_where_the_likelihood_has_fallen_by_half_of_chi_square():
    ax = rt.plot.probability_paper(SIX, "exponential", method="likelihood")
    t = ax.get_xlim()[1]
    rates = -np.log1p(-np.array(band_at(ax, t))) / t
    fall = 4 * np.log(4 / 235 / rates) - 4 + 235 * rates
    assert fall == pytest.approx([3.841459 / 2] * 2, rel=1e-5)


@pytest.mark.parametrize("paper", LAWS)
@pytest.mark.parametrize("height", [1.2, 3, 9])
def test_per_cent_labels_are_true_and_apart_at_any_size_and_range(paper, height):
    ax = rt.plot.probability_paper(SIX, paper, ax=pyplot.subplots(figsize=(3, height))[1])
    for limits in (0, 1), (1e-9, 1 - 1e-7), (0.401, 0.404), (1e-5, 1e-3), (0.99, 0.9999):
        ax.set_ylim(limits)
        labels = tick_labels(ax.yaxis)
        assert len(labels) >= 2
        assert [float(x.get_text()) / 100 for x in labels.values()] == pytest.approx(list(labels))
        assert_apart(labels.values())


def test_weibull_paper_has_the_percentages_of_printed_paper():
    ax = rt.plot.probability_paper(rt.datasets.bulbs())
    labels = {label.get_text() for label in tick_labels(ax.yaxis).values()}
    assert {"1", "2", "5", "10", "20", "50", "63.2", "90", "99"} <= labels


def test_a_fit_chooses_its_paper_and_a_second_fit_joins_the_first():
    ax = rt.plot.probability_paper(rt.fit(SIX, rt.Lognormal))
    rt.plot.probability_paper(rt.fit(SIX, rt.Weibull), ax=ax)
    assert "lognormal" in ax.get_ylabel() and len(artists(ax, "failures")) == 1
    assert bend(ax, points(ax, "model", 0)) < 1e-6 and bend(ax, points(ax, "model", 1)) > 1
    assert len({line.get_color() for line in artists(ax, "model")}) == 2
    assert "Weibull" in rt.plot.probability_paper(rt.fit(SIX, rt.Gamma)).get_ylabel()
    with pytest.raises(rt.InputError, match="are lognormal paper, and cannot be normal"):
        rt.plot.probability_paper(SIX, "normal", ax=ax)


@pytest.mark.parametrize("shared", ["sharex", "sharey"])
def test_one_paper_does_not_bend_another_on_a_shared_axis(shared):
    left, right = pyplot.subplots(1, 2, **{shared: True})[1]
    rt.plot.probability_paper(SIX, ax=left)
    with pytest.raises(rt.InputError, match="share an axis"):
        rt.plot.probability_paper(SIX, "normal", ax=right)
    rt.plot.probability_paper(np.arange(1, 500) * 1e3, ax=right)
    assert bend(left, points(left, "model")) < 1e-6
    for ax in left, right:
        assert all(ax.bbox.contains(*x) for x in ax.transData.transform(points(ax, "failures")))


def test_a_lifetime_is_a_line_alone_and_data_may_be_points_alone():
    ax = rt.plot.probability_paper(rt.Weibull(shape=2, scale=500))
    assert not artists(ax, "failures") and legend(ax) == ["Weibull, shape 2, scale 500"]
    assert ax.get_xlim()[0] < 100 < 900 < ax.get_xlim()[1]
    ax = rt.plot.probability_paper(SIX, line=False)
    assert not artists(ax, "model") and legend(ax) == ["4 failures", "censored"]


def test_each_group_has_its_own_points_and_line():
    ax = rt.plot.probability_paper(rt.datasets.leukaemia(), by="group")
    assert [len(line.get_xdata()) for line in artists(ax, "failures")] == [9, 21]
    assert points(ax, "failures", 1)[:, 1] == pytest.approx((np.arange(1, 22) - 0.3) / 21.4)
    assert [entry.split(":")[0] for entry in legend(ax)[:2]] == ["6-MP", "placebo"]


def test_inspections_give_a_point_at_each_inspection():
    data = rt.LifeData.from_intervals([0, 10, 20], [10, 20, None], count=[2, 3, 15])
    expected = [[10, 1.7 / 20.4], [20, 4.7 / 20.4]]
    assert points(rt.plot.probability_paper(data), "failures") == pytest.approx(np.array(expected))


@pytest.mark.parametrize(
    ("data", "drawn", "said"),
    [
        ([10, 10, 10], 3, "no Weibull fit, as the likelihood has no maximum"),
        (rt.LifeData([100] * 5, [0] * 5), 0, "no Weibull fit, as the likelihood has no maximum"),
        ([0, 4, 7, 11], 3, "1 failure at time 0, off this scale"),
        ([0, 4, 7, 11], 3, "no Weibull fit, as a failure is at time 0"),
        (rt.LifeData([0, 4, 7, 11], [0, 1, 1, 1]), 3, "1 censored at time 0, off this scale"),
    ],
)
def test_what_cannot_be_drawn_is_said(data, drawn, said):
    ax = rt.plot.probability_paper(data)
    assert len(points(ax, "failures")) == drawn and said in legend(ax)


def test_paper_survives_pickling_with_its_scale():
    ax = pickle.loads(pickle.dumps(rt.plot.probability_paper(SIX)))
    assert bend(ax, points(ax, "model")) < 1e-6


def test_qq_sets_each_failure_against_the_quantile_of_its_adjusted_position():
    ax = rt.plot.qq(UNSORTED, rt.Exponential)  # its mean is 100/3
    expected = np.column_stack([-100 / 3 * np.log1p(-BY_HAND[:, 1]), BY_HAND[:, 0]])
    assert points(ax, "failures") == pytest.approx(expected, rel=1e-5)
    rt.plot.qq(UNSORTED, rt.Exponential(rate=0.003), ax=ax)
    assert points(ax, "failures", 1) == pytest.approx(expected * [10, 1], rel=1e-5)
    (diagonal,) = artists(ax, "diagonal")
    assert all(x == y for x, y in (diagonal.get_xy1(), diagonal.get_xy2()))
    assert ax.get_xlim() == ax.get_ylim() and ax.get_xlim()[1] > 10 * expected[-1, 0]


def test_qq_shows_a_normal_s_negative_quantiles():
    ax = rt.plot.qq([1, 1, 2, 2, 3, 50], rt.Normal)
    assert ax.get_xlim()[0] < points(ax, "failures")[0, 0] < 0
