"""Ways in which plants write their logs, each of which could be read as something else."""

import datetime

import numpy as np
import openpyxl
import pytest
from tables.saving import lines

import relteach as rt


def read(text, **options):
    """@ stands for a day in May."""
    return rt.read_stop_log(lines(text.replace("@", "2025-05-13 ")), **options)


def times(text, **options):
    log = read(text, **options)
    return log.uptime[1:].tolist(), log.downtime.tolist()


def three_days(written):
    """Stops of 7 minutes, every 97 minutes."""
    rows = ["Date;Start;End;Cause"]
    for start in range(360, 360 + 97 * 40, 97):
        clock = (written(*divmod(x % 1440, 60)) for x in (start, start + 7))
        rows.append(f"2025-05-{13 + start // 1440};{';'.join(clock)};jam")
    return " / ".join(rows)


@pytest.mark.parametrize(
    "written",
    [
        "{:02}{:02}".format,
        "{}.{:02}".format,
        "{},{:02}".format,
        lambda hours, minutes: str(100 * hours + minutes),
        lambda hours, minutes: f"{hours + minutes / 100:g}",
    ],
)
def test_times_of_day_with_no_colon(written):
    assert times(three_days(written)) == ([90] * 39, [7] * 40)
    assert "has times of day" in read(three_days(written)).reading.notes[0]


def test_a_few_such_times_are_asked_about():
    text = "Date;Start;End;Cause / @;6.10;6.20;a / @;7.55;8.05;a"
    with pytest.raises(rt.InputError, match=r"clock='h:mm'.*date=False"):
        read(text)
    assert times(text, clock="h:mm") == ([95], [10, 10])
    assert times(text, date=False)[1] == pytest.approx([0.1, 0.5])
    assert times("Start,End,Cause / 0610,0620,a / 0755,0805,a") == ([95], [10, 10])


def test_plain_numbers_stay_numbers():
    assert times("Start,End,Cause / 610,620,a / 755,805,a") == ([135], [10, 50])
    meter = "Date,Start (h),End (h),Cause / 2025-05-13,6,7,a / 2025-05-14,20,22,a"
    assert times(meter) == ([13], [1, 2])


def test_days_are_not_laid_on_one_another():
    rows = "2025-05-13,6.25,6.5,a / 2025-05-13,9.75,10,a / 2025-05-14,7,7.5,a"
    with pytest.raises(rt.InputError, match="begin again with each day"):
        read(f"Date,Start (h),End (h),Cause / {rows}")


@pytest.mark.parametrize(
    "header",
    [
        "Failure time,Repair start,Repair end,Cause",
        "Hora de parada,Inicio reparación,Fin reparación,Causa",
        "Meghibásodás időpontja,Javítás kezdete,Javítás vége,Hiba oka",
    ],
)
def test_the_wait_for_a_repair_is_downtime(header):
    text = f"{header} / @6:00,@6:30,@7:00,a / @9:00,@9:40,@9:50,a"
    assert times(text) == ([120], [60, 50])
    assert times(text, start=2) == ([160], [30, 10])


@pytest.mark.parametrize("header", ["Stop time,Start time", "Went down,Back up"])
def test_a_stop_and_the_start_after_it(header):
    assert times(f"Date,{header},Cause / @,6:00,6:05,a / @,7:00,7:10,a") == ([55], [5, 10])


def test_a_total_downtime():
    assert times("Start,Total minutes,Cause / @6:00,30,a / @9:00,20,a") == ([150], [30, 20])
    with pytest.raises(rt.InputError, match="downtime='Total downtime'"):
        read("Uptime,Repair time,Total downtime,Cause / 100,10,30,a / 200,10,25,a")
    summed = "Uptime,Repair time,Total downtime,Cause / 9,1,1,a / 5,3,4,a / 8,2,6,a / 4,1,7,a"
    assert times(summed)[1] == [1, 3, 2, 1]


@pytest.mark.parametrize("header", ["Planned/Unplanned", "Type"])
def test_p_and_u(header):
    log = read(f"Uptime,Downtime,Cause,{header} / 9,1,jam,U / 8,2,audit,P")
    assert log.planned.tolist() == [False, True]


def test_p_among_other_letters_is_no_plan():
    assert not read("Uptime,Downtime,Cause,Type / 9,1,jam,M / 8,2,leak,P").planned.any()


@pytest.mark.parametrize("state", ["Reduced speed", "Velocidad reducida", "Lassú", "Restart"])
def test_a_state_that_may_be_running_is_asked_about(state):
    with pytest.raises(rt.InputError, match=rf"running=\['Running', '{state}'\]"):
        read(f"Time,State / 6:00,Running / 6:30,{state} / 7:00,Stopped / 7:10,Running")


def test_a_line_that_resumed_runs():
    log = read("Time,Event / 6:00,Started / 6:30,Stopped / 6:40,Resumed / 7:30,Stopped")
    assert log.uptime.tolist() == [30, 50]


def test_a_clock_of_twelve_hours():
    with pytest.raises(rt.InputError, match=r"'1:05'.*am and pm"):
        read("Date,Start,End,Cause / @,9:10,9:20,a / @,12:50,1:05,a")
    assert times("Date,Start,End,Cause / @,9:10,9:20,a / @,13:50,2:05,a")[1] == [10, 735]


def test_minutes_and_seconds_that_a_spreadsheet_took_for_hours(tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["Uptime (min)", "Downtime (mm:ss)", "Cause"])
    book.active.append([10, datetime.time(5, 30), "jam"])
    book.active.append([20, datetime.time(0, 45), "jam"])
    book.save(path := tmp_path / "stops.xlsx")
    with pytest.raises(rt.InputError, match="clock='m:ss'"):
        rt.read_stop_log(path)
    assert rt.read_stop_log(path, clock="m:ss").downtime.tolist() == [5.5, 0.75]
    assert rt.read_stop_log(path, clock="h:mm").downtime.tolist() == [330, 45]


def test_states_with_lengths_and_only_a_date():
    text = "Date,State,Minutes / @,Running,100 / @,Stopped,10 / @,Running,50 / @,Stopped,5"
    with pytest.raises(rt.InputError, match="start=False"):
        read(text)
    assert times(text, start=False) == ([50], [10, 5])


@pytest.mark.parametrize(
    ("text", "note"),
    [
        ("Uptime,Waiting time,Repair time,Cause / 9,1,2,a", "'Waiting time' was not counted"),
        ("Date,Start,End,Cause / @,11:00,11:05,a / @,11:30,11:35,a / @,2:00,2:05,a", "12 hours"),
    ],
)
def test_what_is_pointed_out(text, note):
    assert note in " ".join(read(text).reading.notes)


@pytest.mark.parametrize(
    ("text", "advice", "part", "expected"),
    [
        (
            "Uptime,Downtime,Cause,Loss / 9,1,jam,Breakdown / 8,2,audit,Planned downtime",
            {"category": "Loss"},
            "planned",
            [False, True],
        ),
        (
            "Time,State / 6:00,Running / 6:30,No data / 7:00,Running / 7:30,Jam",
            {"planned": ["No data"]},
            "planned",
            [True, False],
        ),
        (
            "Start,End,Duration (s),Cause / @6:12,@6:12,15,a / @6:30,@6:31,45,a",
            {"end": False},
            "downtime",
            [0.25, 0.75],
        ),
    ],
)
def test_the_advice_of_a_note_works(text, advice, part, expected):
    ((name, value),) = advice.items()
    assert f"{name}={value!r}" in " ".join(read(text).reading.notes)
    assert np.array_equal(getattr(read(text, **advice), part), expected)
