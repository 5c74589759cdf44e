"""Merging equal rows must change no answer."""

from collections import Counter

import numpy as np
import pytest

import relteach as rt
from relteach.lifedata import _ties

ROWS = 6000

RECORDED = {
    "exactly": lambda t: t,
    "in whole numbers": np.ceil,
    "to one decimal": lambda t: np.round(t, 1),
    "in sevenths": lambda t: np.ceil(t) / 7,
    "in millions": lambda t: np.ceil(t) * 1e6,
    "as the least floats": lambda t: np.floor(t) * 5e-324,
    "as the greatest floats": lambda t: np.ceil(t) * 1e305,
    "whole but for one row": lambda t: np.append(np.ceil(t[:-1]), np.nextafter(20, 21)),
}


def simulated():
    rng = np.random.default_rng(0)
    return 20 * rng.weibull(1.5, ROWS), rng.random(ROWS) < 0.6, rng.integers(0, 4, ROWS)


@pytest.mark.parametrize("counted", [False, True])
@pytest.mark.parametrize("how", RECORDED)
def test_a_tally_is_a_count_of_equal_rows_in_order(how, counted, monkeypatch):
    monkeypatch.setattr(_ties, "_BLOCK", 700)
    time, censored, count = simulated()
    time, expected = RECORDED[how](time), Counter()
    for row in range(ROWS):
        expected[time[row], censored[row]] += count[row] if counted else 1
    found = _ties.tally(time, censored, count if counted else None)
    assert list(zip(*found, strict=True)) == sorted((*row, n) for row, n in expected.items() if n)


def test_ties_are_noticed_in_any_order():
    time = np.random.default_rng(0).uniform(0, 500, 10 * ROWS)
    for order in np.sort, np.asarray:
        assert _ties.has_many_ties(order(np.round(time, 1)))
        assert not _ties.has_many_ties(order(time))


def test_places_are_those_of_a_binary_search(monkeypatch):
    monkeypatch.setattr(_ties, "_BLOCK", 32)
    rng = np.random.default_rng(0)
    for sizes in (0, 5), (5, 0), (40, 300), (300, 40):
        ordered, sought = (np.sort(rng.integers(30, size=size) / 3) for size in sizes)
        assert _ties.places(ordered, sought).tolist() == np.searchsorted(ordered, sought).tolist()


@pytest.mark.parametrize("family", ["weibull", "exponential", "lognormal", "normal"])
def test_a_fit_to_tied_rows_is_the_fit_to_each_row_alone(family, monkeypatch):
    time, failed, count = simulated()
    data = rt.LifeData(np.ceil(time), failed, count)
    assert len(data._condensed()) < ROWS / 10
    merged = rt.fit(data, family)
    monkeypatch.setattr(rt.LifeData, "_condensed", lambda self: self)
    alone = rt.fit(data, family)
    assert merged.data is data
    assert merged.parameters == pytest.approx(alone.parameters, rel=1e-10)
    assert merged.standard_errors == pytest.approx(alone.standard_errors, rel=1e-7)
    assert merged.log_likelihood == pytest.approx(
        rt.log_likelihood(data, merged.lifetime), rel=1e-12
    )


def test_an_error_names_the_row_as_it_was_given():
    time = np.ceil(simulated()[0])
    time[2500] = 0
    with pytest.raises(rt.NoMaximumError, match="row 2501 is at time 0"):
        rt.fit(time, rt.Weibull)


def test_columns_made_later_ignore_changes_to_what_was_given():
    time, failed = np.array([1.0, 2.0]), np.array([True, False])
    data = rt.LifeData(time, failed)
    time[:], failed[:], data.event[:] = 9, True, True
    assert (data.upper.tolist(), data.count.tolist(), data.failures) == ([1, np.inf], [1, 1], 1)
    assert not data.upper.flags.writeable
    assert not data.count.flags.writeable


def test_a_test_of_fit_takes_a_failure_at_time_zero():
    def p_value(first):
        data = rt.LifeData([first, 1, 2, 3, 5, 8, 9], [1, 0, 1, 1, 0, 1, 0])
        return rt.kolmogorov_smirnov(rt.fit(data, rt.Exponential), samples=39).p_value

    assert p_value(0) == p_value(1e-12)
