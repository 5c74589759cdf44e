"""LifeData: what it holds, how it shows, and what it refuses."""

import copy
import math
import pickle
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pandas as pd
import pytest

import relteach as rt
from relteach.lifedata._data import as_life_data


def makes():
    return rt.LifeData([3, 5, 4, 9], [1, 0, 1, 1], [2, 3, 1, 0], {"make": ["B", "A", "B", "C"]})


def test_failures_and_survivors_are_intervals():
    data = makes()
    assert data.lower.tolist() == data.time.tolist() == [3, 5, 4, 9]
    assert data.upper.tolist() == [3, math.inf, 4, 9]
    assert data.event.tolist() == [True, False, True, True]
    assert (len(data), data.units, data.failures) == (4, 6, 3)


@pytest.mark.parametrize("gap", [None, math.nan, pd.NA])
def test_each_kind_of_interval(gap):
    data = rt.LifeData.from_intervals([2, 3, gap, 0, 1, 0], [2, gap, 4, 4, 5, 0])
    assert [kind.split("-")[0] for kind in data.kinds] == [
        *("failed", "right", "left", "left", "interval", "failed")
    ]
    assert data.summary().rows == ((6, 2, 1, 2, 1),)
    with pytest.raises(rt.UndefinedError, match="row 3 failed somewhere between 0 and 4"):
        _ = data.time


@pytest.mark.parametrize(
    "time",
    [
        (1, 2),
        range(1, 3),
        np.array([1, 2], np.uint8),
        pd.Series([1, 2], index=[7, 3]),
        pd.array([1, 2], "Int64"),
        [Fraction(1), Decimal(2)],
    ],
)
def test_any_column_of_numbers(time):
    assert as_life_data(time).time.tolist() == [1, 2]


@pytest.mark.parametrize("event", [[1, 0], [True, False], [1.0, 0.0], pd.array([True, False])])
def test_any_column_of_ones_and_zeros(event):
    assert rt.LifeData([1, 2], event).event.tolist() == [True, False]


@pytest.mark.parametrize(
    "event", [[5, 12, 7], [1, 2, 2], ["F", "S", "F"], ["1", "0", "1"], [1, 0, None], [1, 0, 0.5]]
)
def test_other_events_are_never_cast_to_true_and_false(event):
    with pytest.raises(rt.InputError, match=f"column 'event' holds {event[0]!r}"):
        rt.LifeData([1, 2, 3], event)


def test_the_data_cannot_change():
    time, labels = np.array([1.0, 2.0]), np.array([7, 8])
    data = rt.LifeData(time, covariates={"batch": labels})
    time[0] = labels[0] = 99
    assert (data.time[0], data.covariates["batch"][0]) == (1, 7)
    for column in data.lower, data.upper, data.count, data.covariates["batch"]:
        with pytest.raises(ValueError, match="read-only"):
            column[0] = 5


def test_copies():
    for twin in copy.deepcopy(makes()), pickle.loads(pickle.dumps(makes())):
        assert twin.to_frame().equals(makes().to_frame())


def test_groups_are_sorted_and_have_units():
    groups = makes().groups("make")
    assert [(make, part.time.tolist()) for make, part in groups.items()] == [
        ("A", [5]),
        ("B", [3, 4]),
    ]
    assert makes().summary(by="make").rows == (("A", 3, 0, 3, 0, 0), ("B", 3, 3, 0, 0, 0))


def test_chosen_rows_keep_their_credit_and_their_numbers():
    wheels = rt.datasets.turbine_wheels()
    part = wheels[wheels.upper > 20][1:]
    assert (part.credit, part.unit) == (wheels.credit, wheels.unit)
    with pytest.raises(rt.UndefinedError, match="row 5 failed somewhere between 0 and 26"):
        _ = part.time


def test_a_covariate_never_hides_a_column():
    frame = rt.LifeData([1, 2], covariates={"time": ["day", "night"]}).to_frame()
    assert frame["time"].tolist() == [1, 2]
    assert frame["time (covariate)"].tolist() == ["day", "night"]


def test_how_it_shows():
    text = repr(rt.datasets.fans())
    assert text.startswith("70 units: 12 failed, 58 right-censored. Times in hours.")
    assert "62 more rows" in text
    page = rt.LifeData([1], covariates={"<i>": ["<b>"]})._repr_html_()
    assert "&lt;i&gt;" in page
    assert "&lt;b&gt;" in page


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: rt.LifeData([]), "time is empty"),
        (lambda: rt.LifeData(5), "one value a row"),
        (lambda: rt.LifeData([[1, 2], [3]]), "one value a row"),
        (lambda: rt.LifeData([1, -2]), "-2.0 in row 2"),
        (lambda: rt.LifeData([1, math.inf]), "inf in row 2"),
        (lambda: rt.LifeData([1, None]), "nan in row 2"),
        (lambda: rt.LifeData(np.ma.array([1, 2], mask=[0, 1])), "nan in row 2"),
        (lambda: rt.LifeData([1, "20+"]), r"'20\+' in row 2"),
        (lambda: rt.LifeData([True, False]), "True in row 1"),
        (lambda: rt.LifeData(pd.to_timedelta([1], "h")), "dates or durations"),
        (lambda: rt.LifeData([1, 2], [1]), "event has 1 value"),
        (lambda: rt.LifeData([1, 2], count=[1, 0.5]), "0.5 in row 2"),
        (lambda: rt.LifeData([1, 2], count=[1, -1]), "-1.0 in row 2"),
        (lambda: rt.LifeData([1, 2], count=[0, 0]), "add up to 0"),
        (lambda: rt.LifeData([1, 2], covariates=["A", "B"]), "map names to columns"),
        (lambda: rt.LifeData.from_intervals([1, 5], [2, 4]), "upper is 4.0 in row 2"),
        (lambda: rt.LifeData.from_intervals([None], [None]), "upper is missing too"),
        (lambda: makes().groups("mark"), "mean 'make'"),
        (lambda: makes()["make"], r"covariates\['make'\]"),
        (lambda: rt.LifeData([1, 2], covariates={"x": [1, "A"]}).groups("x"), "numbers and text"),
        (lambda: rt.LifeData([1, 2], covariates={"x": [1, None]}).groups("x"), "no value in row 2"),
        (lambda: as_life_data("fans.csv"), "rt.read_life_data"),
        (lambda: as_life_data(pd.DataFrame({"time": [1]})), "rt.read_life_data"),
    ],
)
def test_bad_input(make, message):
    with pytest.raises(rt.InputError, match=message):
        make()


def test_columns_that_were_sorted_apart_are_not_paired():
    table = pd.DataFrame({"hours": [30, 10, 20], "failed": [0, 1, 1], "make": list("ABA")})
    hours = table.hours.sort_values()
    with pytest.raises(rt.InputError, match="time and event have the same pandas index"):
        rt.LifeData(hours, table.failed)
    with pytest.raises(rt.InputError, match="time and covariates have"):
        rt.LifeData(hours, covariates=table[["make"]])
    with pytest.raises(rt.InputError, match="upper and make have"):
        rt.LifeData.from_intervals(hours, hours, covariates={"make": table.make})
    assert rt.LifeData(hours.to_numpy(), table.failed).event.tolist() == [False, True, True]
    assert rt.LifeData(table.hours[1:], pd.Series([1, 0])).event.tolist() == [True, False]
