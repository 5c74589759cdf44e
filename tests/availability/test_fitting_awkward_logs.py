"""Logs with holes in them, and families that do not fit."""

import numpy as np
import pytest

import relteach as rt

REPAIR = rt.Exponential(scale=2)


def with_holes(life, share):
    """A reel that lasts about 20 runs, in a log that lacks a share of its uptimes."""
    jam = rt.FailureMode("jam", rt.Exponential(scale=5), REPAIR)
    log = rt.Line([jam, rt.FailureMode("reel", life, REPAIR, competing=False)]).simulate(
        40_000, rng=1
    )
    lost = np.random.default_rng(2).random(len(log)) < share
    return rt.StopLog(np.where(lost, np.nan, log.uptime), log.downtime, log.cause)


@pytest.mark.parametrize(
    ("life", "family"),
    [
        (rt.Exponential(scale=100), "weibull"),
        (rt.Weibull(shape=2, scale=100), "weibull"),
        (rt.Weibull(shape=2, scale=100), None),
        (rt.Discrete({100: 1}), "exponential"),
        (rt.Discrete({100: 1}), "weibull"),
    ],
)
def test_unknown_runs_do_not_shorten_a_life_on_its_own_clock(life, family):
    fitted = rt.fit_line(with_holes(life, 0.04), uptime={"reel": family}, non_competing="reel")
    assert fitted["reel"].uptime.mean() == pytest.approx(life.mean(), rel=0.07)


def test_a_non_competing_mode_seen_only_after_an_unknown_run_is_still_ranked():
    log = rt.StopLog([None, 10, 20, 30], [50, 1, 2, 3], ["reel", "jam", "jam", "jam"])
    fitted = rt.fit_line(log, non_competing="reel")
    assert fitted["reel"].uptime.mean() == 60
    assert fitted.gains().ranking()[0] == ("reel",)


def test_gaps_in_the_record_renew_the_line_as_planned_stops_do():
    """The line wears out, and is switched off before most runs can end."""
    life = 100 * np.random.default_rng(3).weibull(3, 5_000)
    failed = life < 60
    log = rt.StopLog(np.minimum(life, 60), 5.0 * failed, np.where(failed, "seal", None))
    _, alone, stopped, observed = rt.fit_line(log).comparison().rows[0]
    assert alone == pytest.approx(life.mean(), rel=0.05)
    assert stopped == pytest.approx(observed, rel=0.01)


def test_the_end_of_the_log_is_no_gap():
    log = rt.StopLog([30, 20, 10], [5, 2, 0], ["jam", "jam", None])
    assert rt.fit_line(log).comparison().columns == ("", "model", "observed")


def test_a_family_that_misses_the_mean_downtime_is_pointed_out():
    log = rt.StopLog([4, 5, 9, 3, 8, 1, 4, 6], [1, 1, 1, 1, 2, 2, 1, 480], ["jam"] * 8)
    (note,) = rt.fit_line(log, downtime=rt.Weibull).notes
    assert "'jam' (33.6 against 61.1)" in note
    for family in rt.Gamma, None:
        fitted = rt.fit_line(log, downtime=family)
        assert fitted.mttr() == pytest.approx(489 / 8)
        assert not fitted.notes


def test_a_mass_at_zero_is_shown_briefly():
    log = rt.StopLog([4, 5, 9], [0, 1, 2], ["jam"] * 3)
    assert "Exponential(scale=1.5)], [0.3333, 0.6667])" in repr(rt.fit_line(log))


def test_one_failure_and_no_non_competing_mode():
    assert "to 1 failure\n" in repr(rt.fit_line(rt.StopLog([4], [1], ["a"]), non_competing=None))


@pytest.mark.parametrize("rows", ["jam", [True], [7], 0.5])
def test_rows_that_cannot_be_chosen(rows):
    with pytest.raises(rt.InputError, match="2 rows by a slice"):
        rt.StopLog([4, 5], [1, 2], ["jam"] * 2)[rows]


def test_a_timer_whose_runs_differ_only_by_rounding():
    uptime = np.append(np.diff(np.arange(12) * 0.7), 0.35)
    fitted = rt.fit_line(rt.StopLog(uptime, [1] * 12, ["timer"] * 11 + ["jam"]))
    assert fitted.mtbf() == pytest.approx(uptime.mean())
    assert "only by rounding" in fitted.notes[0]
