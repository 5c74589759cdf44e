import itertools
import math
from fractions import Fraction

import numpy as np
import pytest
import sympy
from matplotlib import pyplot
from plot.figures import artists, texts
from plot.reading import assert_apart, legend, points
from scipy.integrate import quad

import relteach as rt

LOG = rt.StopLog(
    uptime=[30, 0, 0, 45, None, 16, 33, 12],
    downtime=[5, 2, 0.001, 30, 4, None, 0, 8],
    cause=["jam", "jam", "label", "lunch", "jam", "cap", None, "cap"],
    planned=["lunch"],
)
SEVEN = rt.datasets.seven_mode_line()


def mode(name, mtbf, mttr, start=1):
    return rt.FailureMode(name, rt.Exponential(scale=mtbf), rt.Exponential(scale=mttr), start)


def line_of(rates, repairs):
    return rt.Line(map(mode, range(len(rates)), (1 / rates).tolist(), repairs.tolist()))


def rows(ax):
    return [label.get_text() for label in ax.get_yticklabels()]


def row_at(ax, y):
    return rows(ax)[np.abs(ax.get_yticks() - y).argmin()]


def caption(ax):
    return " ".join(ax.get_xlabel().split())


def bars(ax, gid):
    """Each bar's length, by the name that is written beside it."""
    return {row_at(ax, bar.get_center()[1]): bar.get_width() for bar in artists(ax, gid)}


def spans(boxes):
    corners = [path.vertices[:, 0].round(6) for path in boxes.get_paths()]
    return [(x.min(), x.max()) for x in corners]


def lanes(ax):
    drawn = [lane for lane in artists(ax, "lane") if lane.get_paths()]
    return {row_at(ax, lane.get_paths()[0].vertices[:, 1].mean()): spans(lane) for lane in drawn}


def state_at(ax, t):
    trace = itertools.pairwise(points(ax, "state"))
    (height,) = [y for (a, y), (b, _) in trace if a < t < b]
    return row_at(ax, height)


def view(ax):
    return pytest.approx(ax.get_xlim(), abs=0.007 * np.ptp(ax.get_xlim()))


def regular(stops):
    """Each cycle takes 10."""
    return rt.StopLog(np.full(stops, 8.0), np.full(stops, 2.0), np.arange(stops) % 2)


def test_each_stop_is_in_the_lane_of_its_cause():
    ax = rt.plot.stop_timeline(LOG)
    assert rows(ax) == ["up", "down", "jam", "label", "cap", "planned"]
    assert lanes(ax) == {
        "jam": [(30, 35), (35, 37), (112.001, 116.001)],
        "label": [(37, 37.001)],
        "cap": [(132.001, 132.001), (177.001, 185.001)],
        "planned": [(82.001, 112.001)],
    }
    assert [bool(lane.get_hatch()) for lane in artists(ax, "lane")] == [False] * 3 + [True]
    assert caption(ax) == "elapsed time (unknown times take no room)"


def test_the_state_follows_the_log_and_a_false_start_never_gets_up():
    ax = rt.plot.stop_timeline(LOG)
    assert [t for t in range(185) if state_at(ax, t + 0.5) == "down"] == [
        *range(30, 37),
        *range(82, 116),
        *range(177, 185),
    ]
    assert {row_at(ax, y) for t, y in points(ax, "state") if 30 < t <= 37} == {"down"}
    assert [(t, row_at(ax, y)) for t, y in points(ax, "false starts")] == [
        (35, "jam"),
        (37, "label"),
    ]


@pytest.mark.parametrize("by_mode", [True, False])
def test_all_that_is_not_an_ordinary_stop_is_marked_and_explained(by_mode):
    ax = rt.plot.stop_timeline(LOG, by_mode=by_mode)
    assert legend(ax) == ["planned stop", "false start", "unknown time", "break in the record"]
    assert spans(*artists(ax, "planned")) == [(82.001, 112.001)]
    assert points(ax, "false starts")[:, 0].tolist() == [35, 37]
    assert points(ax, "unknown time")[:, 0] == pytest.approx([112.001, 132.001])
    assert points(ax, "break in the record")[:, 0] == pytest.approx([165.001])
    assert len(rows(ax)) == (6 if by_mode else 2)


def test_a_log_that_ends_on_a_run_has_no_break():
    ax = rt.plot.stop_timeline(rt.StopLog([5, 9], [1, 0], ["jam", None]))
    assert (state_at(ax, 14.9), ax.get_legend(), caption(ax)) == ("up", None, "elapsed time")


@pytest.mark.parametrize("uptime", [[0, 1e6], [1e6, 1e6]])
def test_a_stop_that_takes_no_time_still_leaves_ink_even_at_an_edge(uptime):
    ax = rt.plot.stop_timeline(rt.StopLog(uptime, [0, 1e-9], ["a", "b"]))
    ax.figure.canvas.draw()
    page = np.asarray(ax.figure.canvas.buffer_rgba(), int)[::-1]
    for t, height in zip(np.cumsum(uptime), ax.get_yticks()[2:], strict=True):
        x, y = ax.transData.transform((t, height + 0.1)).astype(int)
        red, _, blue, _ = page[y, x - 2 : x + 3].T
        assert (red - blue).max() > 100


def test_the_unit_of_the_file_is_on_the_axis(tmp_path):
    (path := tmp_path / "log.csv").write_text("uptime (min),downtime (min),cause\n30,5,jam\n")
    assert caption(rt.plot.stop_timeline(rt.read_stop_log(path))) == "elapsed time (minutes)"


@pytest.mark.parametrize(
    ("stops", "window", "shown", "count", "remark"),
    [
        (60, {}, (0, 600), 60, "time"),
        (61, {}, (0, 400), 40, "first 40 of the log's 61 stops; start= and end= show others)"),
        (200, {"start": 1000}, (1000, 1400), 40, "; start= and end= show others)"),
        (200, {"start": 1900}, (1900, 2000), 10, "; start= and end= show others)"),
        (200, {"end": 28}, (0, 28), 2, "(the first 2 of the log's 200 stops)"),
        (200, {"start": Fraction(19, 2), "end": 29}, (9.5, 29), 3, "(3 of the log's 200 stops)"),
        (200, {"start": 10, "end": 15}, (10, 15), 0, "(0 of the log's 200 stops)"),
        (200, {"end": math.inf}, (0, 2000), 200, "time"),
    ],
)
def test_a_window_says_how_much_of_the_log_it_holds(stops, window, shown, count, remark):
    ax = rt.plot.stop_timeline(regular(stops), **window)
    assert shown == view(ax)
    assert sum(map(len, lanes(ax).values())) == count
    assert caption(ax).endswith(remark)


def test_too_many_stops_become_shares_of_each_slice_of_time():
    rng = np.random.default_rng(1)
    up, down, cause = rng.integers(0, 30, 900), rng.integers(0, 9, 900), rng.integers(0, 3, 900)
    clock = np.repeat(np.c_[np.full(900, -1), cause].ravel(), np.c_[up, down].ravel())
    slices = clock[1000:11_000].reshape(100, 100)
    log = rt.StopLog(up, down, cause, planned=[2])
    ax = rt.plot.stop_timeline(log, start=1000, end=11_000)
    named = [(-1, *artists(ax, "running")), (2, *artists(ax, "planned"))]
    named += zip([*log.modes, 2], artists(ax, "lane"), strict=True)
    for state, stairs in named:
        heights, edges, floor = stairs.get_data()
        assert edges == pytest.approx(np.arange(1000, 11_001, 100))
        assert abs(heights - floor) == pytest.approx((slices == state).mean(axis=1))
    assert "shares of each slice" in caption(ax)


@pytest.mark.parametrize("end", [None, math.inf])
def test_the_drawing_does_not_grow_with_the_log(end):
    uptime = np.where(np.arange(200_000) % 7, 8.0, np.nan)
    ax = rt.plot.stop_timeline(rt.StopLog(uptime, np.ones(200_000), ["jam"] * 200_000), end=end)
    assert sum(len(line.get_xydata()) for line in ax.lines) < 300
    assert sum(len(each.get_paths()) for each in ax.collections) < 300
    assert "unknown time" in legend(ax)


def test_the_modes_that_lose_little_in_view_share_a_lane():
    ax = rt.plot.stop_timeline(rt.StopLog(np.ones(100), np.arange(100), np.arange(100)))
    assert rows(ax)[2:] == [*map(str, range(26, 40)), "the other 86"]
    assert [b - a for a, b in lanes(ax)["the other 86"]] == list(range(26))


def test_the_shares_of_a_log_are_its_counts():
    ax = rt.plot.stop_shares(LOG)
    assert rows(ax) == ["jam", "cap", "label"] and ax.yaxis_inverted()
    assert bars(ax, "stops") == pytest.approx({"jam": 300 / 6, "cap": 200 / 6, "label": 100 / 6})
    false = {"jam": 100 / 6, "cap": 0, "label": 100 / 6}
    assert bars(ax, "of which false starts") == pytest.approx(false)
    lost = {"jam": 1100 / 19.001, "cap": 800 / 19.001, "label": 0.1 / 19.001}
    assert bars(ax, "lost time") == pytest.approx(lost)
    assert texts(ax, "value") == ["50.0", "33.3", "16.7", "57.9", "42.1", "0.005"]
    assert artists(ax, "of which false starts")[0].get_hatch()
    for remark in "1 planned stop left out", "1 unknown downtime", "1 unknown uptime":
        assert remark in caption(ax)


def test_the_shares_of_a_line_in_fractions_follow_the_formulas():
    # A start fails 1 time in 10. After the rest, "often" comes first 3 times in 4.
    line = rt.Line([mode("often", Fraction(10), 1, Fraction(9, 10)), mode("slow", 30, 31)])
    ax = rt.plot.stop_shares(line)
    assert rows(ax) == ["slow", "often"]
    assert bars(ax, "stops") == pytest.approx({"often": 77.5, "slow": 22.5})
    assert bars(ax, "of which false starts") == pytest.approx({"often": 10, "slow": 0})
    assert bars(ax, "lost time") == pytest.approx({"often": 10, "slow": 90})


def test_a_line_that_may_never_stop_shares_out_the_stops_that_it_has():
    ax = rt.plot.stop_shares(rt.Line([rt.FailureMode("jam", None, rt.Exponential(scale=2), 0.9)]))
    assert bars(ax, "stops") == bars(ax, "of which false starts") == pytest.approx({"jam": 100})


def test_small_modes_are_pooled_but_one_that_stops_often_is_kept():
    rates, repairs = np.r_[50.0, np.ones(19)], np.r_[0.001, np.arange(101, 120)]
    ax = rt.plot.stop_shares(line_of(rates, repairs))
    assert rows(ax) == [*map(str, range(19, 6, -1)), "0", "the other 6"]
    assert bars(ax, "stops")["the other 6"] == pytest.approx(600 / 69)
    assert sum(bars(ax, "lost time").values()) == pytest.approx(100)
    assert "14 largest of 20 modes" in caption(ax)
    assert legend(ax) == ["stops", "lost time"]


def test_a_pool_that_would_flatten_the_bars_is_written_out():
    ax = rt.plot.stop_shares(rt.StopLog([0] * 100 + [1] * 400, [1] * 500, range(500)))
    (pool,) = texts(ax, "pool")
    assert "stops 97.2 % (false starts 17.2 %)" in pool and "lost time 97.2 %" in pool
    assert rows(ax)[-1] == "the other 486" and ax.get_xlim()[1] < 0.3


def test_gains_are_ranked_in_percentage_points():
    line = rt.Line([mode("small", Fraction(20), 1), mode("large", Fraction(10), 2)])
    expected = {"large": 100 / 1.05 - 80, "small": 100 / 1.2 - 80}  # A = 1/(1 + Σ MTTR/MTBF)
    for source in line, line.gains():
        ax = rt.plot.gains(source)
        assert bars(ax, "gain") == pytest.approx(expected)
        assert (rows(ax), texts(ax, "value")) == (["large", "small"], ["15.2", "3.3"])
        assert ax.yaxis_inverted() and not artists(ax, "bounds")


def test_a_negative_gain_is_in_view_and_keeps_its_row_among_many():
    wear = rt.FailureMode("wear", rt.Weibull(shape=4, scale=50), rt.Exponential(scale=30))
    rare = [mode(i, 1e9, 100.0 + i) for i in range(30)]
    ax = rt.plot.gains(rt.Line([mode("trip", 30, 0.2), wear, *rare]))
    up = quad(lambda t: math.exp(-t / 30 - (t / 50) ** 4), 0, 200)[0]
    down = 0.2 * up / 30 + 30 * (1 - up / 30)
    alone = 50 * math.gamma(1.25)
    gain = 100 * (alone / (alone + 30) - up / (up + down))
    assert bars(ax, "gain")["trip"] == pytest.approx(gain, abs=1e-3)
    assert ax.get_xlim()[0] < gain < -10
    assert rows(ax) == ["wear", *map(str, range(29, 12, -1)), "the other 13", "trip"]


def test_the_gains_that_are_left_out_give_their_range_and_not_their_sum():
    losses = np.arange(1, 101) / 5050
    ax = rt.plot.gains(line_of(losses, np.ones(100)))
    gains = 100 / (2 - losses) - 50
    assert bars(ax, "gain") == pytest.approx({str(i): gains[i] for i in range(81, 100)})
    assert texts(ax, "rest") == [f"each {gains[0]:.3f} to {gains[80]:.3f}"]
    assert "19 of 100 modes" in caption(ax)


def test_the_bounds_are_percentiles_over_the_resampled_lines():
    log = rt.Line([mode("a", 40, 1), mode("b", 30, 5)]).simulate(80, rng=1)
    again = rt.fit_line(log, uptime=rt.Exponential, downtime=rt.Exponential).bootstrap(29)
    ax = rt.plot.gains(again, confidence=0.8)
    drawn = {row_at(ax, x.get_ydata()[0]): x.get_xdata() for x in artists(ax, "bounds")}
    for name, other in "ab", "ba":
        loss = [{m.name: m.mttr() / m.uptime.mean() for m in line.modes} for line in again.lines]
        gains = sorted(100 / (1 + x[other]) - 100 / (1 + x[other] + x[name]) for x in loss)
        assert drawn[name] == pytest.approx([gains[2], gains[-3]])  # the 3rd and 27th of 29
        assert f"({gains[2]:.1f} to {gains[-3]:.1f})" in texts(ax, "value")[rows(ax).index(name)]
        assert gains[-3] < ax.get_xlim()[1]
    assert legend(ax) == ["80 % bootstrap bounds"]
    assert not artists(rt.plot.gains(again, confidence=None), "bounds")


FIGURES = [
    lambda line, ax: rt.plot.stop_timeline(line.simulate(60, rng=1), ax=ax),
    lambda line, ax: rt.plot.stop_shares(line, ax=ax),
    lambda line, ax: rt.plot.gains(line, ax=ax),
]


@pytest.mark.parametrize("draw", FIGURES)
def test_one_mode_in_a_subplot_keeps_its_name_as_text(draw):
    figure, (ax, other) = pyplot.subplots(1, 2, figsize=(9, 3))
    assert draw(rt.Line([mode(r"$\nonsense{$", 9, 1)]), ax) is ax
    figure.draw_without_rendering()  # fails if the name is read as a formula
    assert rows(ax)[-1] == r"\$\nonsense{\$"
    assert ax.get_xlabel() and ax.get_ylabel() and not other.has_data()
    assert pyplot.get_fignums() == [figure.number]


@pytest.mark.parametrize("size", [None, (3.6, 2.8)])
@pytest.mark.parametrize("draw", FIGURES)
def test_many_long_names_stay_apart_distinct_and_on_the_page(draw, size):
    name = "The label reel has jammed again at station {} of the infeed, beside the star wheel"
    line = rt.Line([mode(name.format(i), 300.0 + i, 2, 0.99) for i in range(25)])
    ax = draw(line, size and pyplot.subplots(figsize=size, layout="constrained")[1])
    ax.figure.draw_without_rendering()
    labels = ax.get_yticklabels()
    assert len(set(rows(ax))) == len(labels) >= 8
    assert min(label.get_fontsize() for label in labels) >= 6
    assert_apart(labels)
    assert_apart(ax.texts)
    for text in (*labels, *ax.texts, ax.xaxis.label):
        corners = text.get_window_extent().corners()
        assert all(ax.figure.bbox.padded(1).contains(*corner) for corner in corners)


SYMBOLIC = rt.Line([mode("jam", sympy.Symbol("m", positive=True), 2)])


@pytest.mark.parametrize(
    ("draw", "message"),
    [
        (lambda: rt.plot.stop_timeline(SEVEN), r"not a Line\. line\.simulate"),
        (lambda: rt.plot.stop_timeline(LOG, start=-1), "start is -1.*from 0 to 185.001"),
        (lambda: rt.plot.stop_timeline(LOG, start=200), "start is 200"),
        (lambda: rt.plot.stop_timeline(LOG, start=50, end=50), "end is 50.*after the start"),
        (lambda: rt.plot.stop_timeline(LOG, end=math.nan), "end"),
        (lambda: rt.plot.stop_timeline(LOG, start="06:00"), "'06:00'.*since the log began"),
        (lambda: rt.plot.stop_timeline(LOG, end=np.datetime64("2024-03-01")), "log began"),
        (lambda: rt.plot.stop_timeline(LOG, by_mode="jam"), "True or False"),
        (lambda: rt.plot.stop_timeline(rt.StopLog([0], [None], ["jam"])), "No time"),
        (lambda: rt.plot.stop_timeline(LOG, ax=[1]), "one Matplotlib Axes"),
        (lambda: rt.plot.stop_shares({"jam": 1}), "a Line or a StopLog, not a dict"),
        (lambda: rt.plot.stop_shares(SYMBOLIC), "'jam' has symbols"),
        (lambda: rt.plot.stop_shares(LOG[3]), "No failure"),
        (lambda: rt.plot.gains(LOG), r"rt\.fit_line\(log\)"),
        (lambda: rt.plot.gains(SYMBOLIC), "'jam' has symbols"),
        (lambda: rt.plot.gains(SYMBOLIC.gains()), "needs a number"),
        (lambda: rt.plot.gains(SYMBOLIC.without("jam")), "no mode left"),
        (lambda: rt.plot.gains(SEVEN, confidence=95), "95"),
    ],
)
def test_bad_input_is_explained_and_opens_no_figure(draw, message):
    with pytest.raises(rt.InputError, match=message):
        draw()
    assert not pyplot.get_fignums()
