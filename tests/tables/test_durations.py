"""Lengths of time, times of day and zones, as they are written."""

import numpy as np
import pytest

from relteach import InputError
from relteach.tables._dates import times_of_day, zone_offsets
from relteach.tables._durations import written_seconds
from relteach.tables._table import Column


def column(*cells):
    return Column("x", np.array(cells, object), np.arange(1, len(cells) + 1))


def test_lengths_of_time():
    lengths = {
        "0:05:30": 330,
        "25:30:00,5": 91_800.5,
        "1 day, 1:00:00": 90_000,
        "1900-01-02 00:10:00": 173_400,
        "-0:01:00": -60,
        "1h 30m": 5400,
        "1,5 óra": 5400,
        "2 minutos 5 s": 125,
        "PT1H5M": 3900,
        "5:30": 330,
    }
    assert written_seconds(column(*lengths), "m:ss", None).tolist() == list(lengths.values())
    assert written_seconds(column("5:30", "1.200 s"), "h:mm", ",").tolist() == [19_800, 1200]


@pytest.mark.parametrize(
    ("text", "message"),
    [("5:30", "clock="), ("1.200 s", "decimal="), ("5 km", "length"), ("1900-01-01 0:05", "date")],
)
def test_what_is_no_plain_length(text, message):
    with pytest.raises(InputError, match=message):
        written_seconds(column(text), None, None)


def test_times_of_day():
    times = times_of_day(column("6:30", "12:05 AM", 0.75, "1899-12-30 01:00:00", "24:00", ""))
    np.testing.assert_equal(times, [23_400, 300, 64_800, 3600, 86_400, np.nan])
    with pytest.raises(InputError, match="row 2"):
        times_of_day(column("6:30", "25:00"))


def test_offsets_of_zones():
    zoned = column("2025-03-13T06:00:00.5+01:00", "2025-03-13 06:00 -0330", "2025-03-13 06:00Z")
    assert zone_offsets(zoned).tolist() == [3600, -12_600, 0]
    assert zone_offsets(column("2025-03-13")) is None
