import numpy as np
import pytest
from scipy import stats
from support.lines import false_starts, mode

import relteach as rt

NAN = float("nan")
FIVE = rt.StopLog([30, 0, 45, 20, 60], [5, 2, 10, 4, 8], ["jam", "jam", "label", "jam", "label"])


def plant(ties="random"):
    def weibull(name, shape, scale, start, repair):
        up, down = rt.Weibull(shape=shape, scale=scale), rt.Weibull(shape=1.4, scale=repair)
        return rt.FailureMode(name, up, down, start)

    modes = weibull("jam", 0.6, 40, 0.7, 2), weibull("seal", 2.5, 70, 0.8, 15)
    return rt.Line([*modes, weibull("label", 1, 150, 0.9, 6)], ties)


def assert_recovers(fitted, line, errors=4):
    for name in line.names:
        for fits, part in (fitted.uptime_fits, "uptime"), (fitted.downtime_fits, "downtime"):
            for key, estimate in fits[name].parameters.items():
                truth = getattr(getattr(line[name], part), key)
                assert abs(estimate - truth) < errors * fits[name].standard_errors[key]
        assert fitted[name].start_probability == pytest.approx(
            line[name].start_probability, abs=0.008
        )


@pytest.mark.parametrize("ties", ["random", "longest_repair", ["label", "jam", "seal"]])
def test_a_long_log_gives_back_its_line(ties):
    line = plant(ties)
    fitted = rt.fit_line(line.simulate(80_000, rng=1), downtime=rt.Weibull, ties=ties)
    assert isinstance(fitted, rt.Line)
    assert_recovers(fitted, line)
    assert dict(fitted.gains()) == pytest.approx(dict(line.gains()), abs=0.006)


def test_by_default_a_skewed_repair_keeps_its_mean():
    line = plant().changed("seal", downtime=rt.Lognormal(mu=2, sigma=1.5))
    log = line.simulate(80_000, rng=1)
    fitted = rt.fit_line(log)
    assert fitted["seal"].mttr() == pytest.approx(log.downtimes("seal").mean())
    assert fitted.availability() == pytest.approx(line.availability(), abs=0.01)


def test_uptimes_are_censored_by_the_other_modes():
    log = plant().simulate(300, rng=2)
    ran = log.uptime > 0
    data = stats.CensoredData.right_censored(log.uptime[ran], log.cause[ran] != "seal")
    shape, _, scale = stats.weibull_min.fit(data, floc=0)
    life = rt.fit_line(log)["seal"].uptime
    assert (life.shape, life.scale) == pytest.approx((shape, scale), rel=1e-4)


def test_grouping_the_censored_times_of_a_long_log_changes_nothing_that_matters():
    log = plant().simulate(120_000, rng=3)
    fitted, whole = rt.fit_line(log), rt.fit(log.uptimes("seal"), rt.Weibull)
    assert any("within 0.1 %" in note for note in fitted.notes)
    assert fitted.uptime_fits["seal"].parameters == pytest.approx(whole.parameters, rel=1e-6)


def test_the_unit_reaches_the_fits():
    log = plant().simulate(50, rng=1, unit="hours")
    assert rt.fit_line(log[:40].with_planned("label")).uptime_fits["jam"].data.unit == "hours"
    assert "30 minutes" in repr(rt.StopLog([30], [5], ["jam"], unit="minutes"))


def test_five_stops_by_hand():
    fitted = rt.fit_line(FIVE)
    assert fitted["jam"].uptime.mean() == pytest.approx(155 / 2)
    assert (fitted["jam"].start_probability, fitted["label"].start_probability) == (0.8, 1)
    assert fitted["jam"].mttr() == pytest.approx(11 / 3)
    assert fitted.availability() == pytest.approx(155 / 184) == FIVE.availability()
    assert "The uptime of each of 'jam', 'label' rests on 2 stops" in repr(fitted)
    assert "observed" in fitted._repr_html_()


def test_start_probabilities_give_back_the_observed_shares():
    log = plant().simulate(500, rng=4)
    starts = {each.name: each.start_probability for each in rt.fit_line(log).modes}
    assert false_starts(starts, "random") == pytest.approx(dict(log.stop_probabilities("start")))


@pytest.mark.parametrize("ties", ["random", "longest_repair"])
@pytest.mark.parametrize(("stops", "step"), [(200, 1e-9), (3000, 5), (20_000, 1e-9)])
def test_with_no_family_the_model_is_the_log(ties, stops, step):
    log = plant().simulate(stops, rng=5)
    log = rt.StopLog(np.round(log.uptime / step) * step, log.downtime.round(), log.cause)
    fitted = rt.fit_line(log, uptime=None, downtime=None, ties=ties)
    assert (fitted.mtbf(), fitted.mttr()) == pytest.approx((log.mtbf(), log.mttr()), rel=1e-9)
    assert dict(fitted.stop_probabilities()) == pytest.approx(dict(log.stop_probabilities()))
    one_by_one = {name: fitted.without(name).availability() for name in fitted.names}
    assert dict(fitted.gains().without) == pytest.approx(one_by_one)


def test_a_staircase_is_kaplan_meier_with_a_tail():
    log = plant().simulate(300, rng=6)
    fitted = rt.fit_line(log, uptime=None)
    times = np.linspace(0, log.uptime.max(), 50)
    for each in fitted.modes:
        curve = rt.kaplan_meier(log.uptimes(each.name))
        assert each.uptime.reliability(times) == pytest.approx(curve.reliability(times))
        lives = each.uptime.sample(40_000, rng=1)
        assert each.uptime.mean() == pytest.approx(lives.mean(), rel=0.03)
        assert each.uptime.mean() == pytest.approx(each.uptime.mean_residual_life(0))
        assert each.uptime.variance() == pytest.approx(lives.var(), rel=0.1)


def test_planned_stops_censor_and_are_no_failures():
    line = plant()
    clean = mode("clean", rt.Discrete({45: 1}), 500, competing=False)
    log = line.with_mode(clean).simulate(80_000, rng=7).with_planned("clean")
    fitted = rt.fit_line(log, downtime=rt.Weibull)
    assert fitted.names == line.names
    assert_recovers(fitted, line)
    _, alone, stopped, observed = fitted.comparison().rows[-1]
    assert abs(alone - observed) > 0.01
    assert stopped == pytest.approx(observed, abs=0.002)
    assert fitted.comparison().rows[0][2] == pytest.approx(log.mtbf(), rel=0.01)


@pytest.mark.parametrize("family", [rt.Weibull, None])
def test_a_mode_that_does_not_compete_is_fitted_on_its_own_clock(family):
    reel = mode("reel", rt.Weibull(shape=8, scale=200), 4, competing=False)
    log = plant().with_mode(reel).simulate(20_000, rng=8)
    fitted = rt.fit_line(log, uptime={"reel": family}, non_competing="reel")["reel"]
    assert not fitted.competing
    shares = [0.1, 0.5, 0.9]
    assert fitted.uptime.quantile(shares) == pytest.approx(reel.uptime.quantile(shares), rel=0.03)


def test_each_mode_can_have_its_family():
    repair = rt.Lognormal(mu=1, sigma=1)
    log = plant().changed("jam", downtime=repair).simulate(3000, rng=9)
    fitted = rt.fit_line(log, uptime={"label": "gamma"}, downtime="best")
    assert [type(each.uptime) for each in fitted.modes] == [rt.Weibull, rt.Weibull, rt.Gamma]
    assert isinstance(fitted["jam"].downtime, rt.Lognormal)


def test_awkward_modes_fall_back_openly():
    rows = [(NAN, 9, "first"), (0, 3, "cold"), (0, 0, "lunch"), (7, NAN, "open"), (4, 0, None)]
    rows += [(10 + i, 2, "same") for i in range(6)] + [(20 + i, i, "blip") for i in range(7)]
    log = rt.StopLog(*zip(*rows, strict=True), planned=["lunch"])
    fitted = rt.fit_line(log)
    notes = " ".join(fitted.notes)
    for words in (
        "uptime of 'first' was never seen",
        "uptime of 'cold' is endless",
        "downtime of 'open' was never seen",
        "downtime of 'same' has no best gamma fit",
        "downtime of 'blip' is 0 in 1 stop",
        "1 unknown uptime",
        "1 unknown downtime",
    ):
        assert words in notes
    assert fitted["cold"].start_probability == pytest.approx(15 / 16)
    assert fitted["same"].mttr() == pytest.approx(2)
    assert fitted["blip"].mttr() == pytest.approx(3, rel=0.02)
    assert all(np.isfinite(list(fitted.gains().values())))


@pytest.mark.parametrize("ties", ["random", "order"])
def test_a_line_that_never_started(ties):
    fitted = rt.fit_line(rt.StopLog([0, 0, 0], [1, 2, 3], ["a", "b", "a"]), ties=ties)
    assert fitted.availability() == 0
    assert dict(fitted.stop_probabilities()) == pytest.approx({"a": 2 / 3, "b": 1 / 3})


def test_the_bootstrap_measures_the_spread_between_logs():
    line, options = plant(), {"uptime": rt.Exponential, "downtime": rt.Exponential}
    spread = np.std([line.simulate(400, rng=seed).availability() for seed in range(300)])
    again = rt.fit_line(line.simulate(400, rng=1), **options).bootstrap(80)
    bounds = again.availability()
    assert bounds.standard_error == pytest.approx(spread, rel=0.25)
    assert bounds.upper - bounds.lower == pytest.approx(2 * 1.96 * spread, rel=0.3)
    gains = np.array([list(each.gains().values()) for each in again.lines])
    firsts = np.bincount(gains.argmax(axis=1), minlength=3) / 80
    assert list(again.chances_of_first().values()) == pytest.approx(firsts)
    for _, gain, lower, upper, best, worst, _ in again.table():
        assert lower < gain < upper and 1 <= best <= worst <= 3


def test_the_bootstrap_repeats_and_copes_with_a_rare_mode():
    fitted = rt.fit_line(FIVE, ties=["label", "jam"])
    again = fitted.bootstrap(60)
    assert any("label" not in line for line in again.lines)
    assert repr(again) == repr(fitted.bootstrap(60)) != repr(fitted.bootstrap(60, rng=1))


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: rt.fit_line("stops.csv"), "read_stop_log"),
        (lambda: rt.fit_line(FIVE.with_planned("jam", "label")), "no failure"),
        (lambda: rt.fit_line(rt.StopLog([NAN], [3], ["jam"])), "known uptime"),
        (lambda: rt.fit_line(FIVE, uptime="weibul"), "Did you mean 'weibull'"),
        (lambda: rt.fit_line(FIVE, uptime={"jma": None}), "Did you mean 'jam'"),
        (lambda: rt.fit_line(FIVE, non_competing=["lable"]), "Did you mean 'label'"),
        (lambda: rt.fit_line(FIVE).bootstrap(5), "20 or more"),
        (lambda: rt.StopLog([1, -2], [1, 1], "ab"), "uptime is -2.0 in row 2"),
        (lambda: rt.StopLog([1, 2], [1], ["a", "b"]), "downtime has 1 values"),
        (lambda: rt.StopLog([1], [4], [None]), "as it has no cause"),
        (lambda: rt.StopLog([1], [4], ["lunch"], planned="lnuch"), "Did you mean 'lunch'"),
        (lambda: FIVE.uptimes("jma"), "Did you mean 'jam'"),
        (lambda: FIVE[9:], "none of the log's 5 rows"),
    ],
)
def test_bad_input(call, message):
    with pytest.raises(rt.InputError, match=message):
        call()
