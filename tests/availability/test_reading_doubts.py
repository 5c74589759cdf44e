"""What is planned, what is one stop, what is asked, and what the report says of each."""

import re
from datetime import datetime, timedelta

import numpy as np
import pytest
from tables.saving import delimited, lines

import relteach as rt


def read(text, **options):
    """@ stands for a day in May."""
    return rt.read_stop_log(lines(text.replace("@", "2025-05-13 ")), **options)


def table(text, **options):
    log = read(text, **options)
    up, down = ([None if np.isnan(x) else x for x in y] for y in (log.uptime, log.downtime))
    return list(zip(up, down, log.cause, strict=True))


def done(text, **options):
    frame = read(text, **options).reading.to_frame()
    return set(zip(frame.row, frame.done, strict=True))


def notes(text, **options):
    return " ".join(read(text, **options).reading.notes)


def of_causes(*causes):
    return " / ".join(["uptime;downtime;cause", *(f"10;2;{cause}" for cause in causes)])


PLANNED = (
    "Lunch,Coffee break,Break 2,Night,Weekend,Changeover,Planned maintenance,Shift change,"
    "Parada planificada,Descanso,Cambio de formato,Mantenimiento preventivo,Ebédszünet,Átállás,"
    "Tervezett karbantartás,Műszakváltás"
)
FAILURES = (
    "Unplanned,Un-planned stop,Unscheduled cleaning,Not planned,Parada no planificada,web break,"
    "brake,Break down,Nem tervezett leállás,Terven kívüli javítás,Áramszünet,Power off,"
    "Cleaning pump,Planned stop overrun,Night light fault,Maintenance,Running out of glue"
)


def test_words_for_planned_stops():
    log = read(of_causes(*PLANNED.split(","), *FAILURES.split(",")))
    assert (",".join(log.reading.planned), ",".join(log.modes)) == (PLANNED, FAILURES)
    assert "'Cleaning pump', 'Maintenance' counted as failures" in repr(log.reading)


def test_arguments_on_planned_stops():
    text = of_causes("Break", "Lunch", "Audit", "jam")
    assert read(text, planned="AUDIT").modes == ("jam",)
    assert read(text, unplanned=["break"]).reading.planned == ("Lunch",)
    assert "Planned: none" in repr(read(text, planned=[]).reading)


@pytest.mark.parametrize(
    ("header", "yes", "no"),
    [
        ("Planned", "1", "0"),
        ("Planned?", "x", ""),
        ("Unplanned", "no", "yes"),
        ("Planificada", "Sí", "No"),
        ("Tervezett", "igen", "nem"),
        ("Type", "Planned", "Unplanned"),
        ("Tipo de parada", "Programada", "No programada"),
        ("Jelleg", "tervezett", "nem tervezett"),
        ("Loss", "Planned stop", "Unplanned stop"),
    ],
)
def test_a_column_on_planning_outranks_the_cause(header, yes, no):
    rows = f"9,1,audit,{yes} / 9,1,cleaning,{no} / 9,1,cleaning,{yes}"
    assert read(f"uptime,downtime,cause,{header} / {rows}").planned.tolist() == [True, False, True]


def test_causes_that_all_say_planned_are_still_causes():
    causes = ("planned audit", "planned test")
    assert read(of_causes(*causes)).reading.planned == causes


def test_a_state_that_says_planned():
    text = "Time,State,Cause / 6:00,Run, / 6:30,Planned stop,audit / 6:40,Unplanned stop,cleaning"
    assert read(text).planned.tolist() == [True, False]


def test_causes_are_folded_but_near_misses_only_suggested():
    text = of_causes("Filler 1", "FILLER-1", "filler1", "Filler 2", "Labeller", "Labeler", "", "?")
    log = read(text)
    assert log.modes == ("Filler 1", "Filler 2", "Labeller", "Labeler", "unknown")
    assert log.reading.seen_once == ("Filler 2", "Labeller", "Labeler")
    assert "'Filler 1', 'Filler 2'; 'Labeller', 'Labeler'" in notes(text)
    assert {(3, "cause renamed"), (8, "put under 'unknown'")} < done(text)
    merge = {"filler 1": "Filler", "Filler 2": "Filler", "Labeler": "Labeller", "": "other"}
    assert read(text, merge=merge).modes == ("Filler", "Labeller", "other")
    assert read(text, merge={"Labeler": "x", "x": "Filler 2"}).cause[5] == "Filler 2"


def test_signs_and_digits_keep_causes_apart():
    causes = ("Temp +", "Temp -", "p > max", "p < max", "E 1.11", "E 11.1", "卡纸", "缺料")
    assert read(of_causes(*causes)).modes == causes


SPLIT = (
    "start,end,cause / @13:50,@14:00,jam / @14:00,@14:06,label / @15:00,@15:05,jam / "
    "@15:05,@15:07,jam"
)


def test_stops_that_meet():
    assert table(SPLIT) == [(None, 10, "jam"), (0, 6, "label"), (54, 5, "jam"), (0, 2, "jam")]
    assert table(SPLIT, join="same cause") == [(None, 10, "jam"), (0, 6, "label"), (54, 7, "jam")]
    assert table(SPLIT, join="all") == [(None, 16, "jam"), (54, 7, "jam")]
    by_shift = [(None, 16, "jam"), (54, 5, "jam"), (0, 2, "jam")]
    assert table(SPLIT, shift_changes=["06:00", "14:00"]) == by_shift
    assert table(SPLIT.replace("@14:00,jam", "@13:59,jam"), shift_changes="14:00") == by_shift
    zoned = re.sub(r"(@\d\d:\d\d)", r"\1+02:00", SPLIT)
    assert table(zoned, shift_changes="14:00") == by_shift
    assert table(zoned, shift_changes="13:00", timezone="Europe/London") == by_shift


def test_a_repair_may_go_on_after_a_break():
    text = "start,end,cause / @11:50,@12:00,jam / @12:00,@12:30,lunch / @12:30,@12:35,jam"
    assert table(text) == [(None, 10, "jam"), (0, 30, "lunch"), (0, 5, "jam")]
    assert table(text, join="same cause") == [(None, 15, "jam"), (0, 30, "lunch")]


def test_a_split_state_takes_its_cause_from_any_row():
    text = "Time,State,Cause / 6:00,run, / 6:10,down, / 6:12,down,jam / 6:15,down, / 6:19,run,"
    assert table(text) == [(10, 9, "jam")]


def week(hours, split_at):
    """Twenty working days. In each of the hours a stop, and one a day in two rows."""
    rng, rows = np.random.default_rng(1), []
    for day in [datetime(2025, 5, 5) + timedelta(x) for x in range(26) if x % 7 < 5]:
        minutes = [60 * hour + int(rng.integers(10, 50)) for hour in hours]
        split = 60 * split_at if split_at else minutes[day.day % len(hours)] + 6
        for minute in sorted([*minutes, split - 3, split]):
            rows.append([day + timedelta(minutes=minute + x) for x in (0, 3)] + ["jam"])
    return delimited([["start", "end", "cause"], *rows])


def test_false_starts_that_keep_to_the_clock_are_pointed_out():
    assert "shift_changes=['14:00']" in repr(rt.read_stop_log(week(range(24), 14)).reading)
    assert "shift_changes=[" not in repr(rt.read_stop_log(week(range(24), None)).reading)


def test_nights_and_weekends_that_the_log_leaves_out():
    report = repr(rt.read_stop_log(week(range(6, 22), 14)).reading)
    assert "working_hours=('06:00', '22:00')" in report
    assert "days_off=['Saturday', 'Sunday']" in report
    options = {"working_hours": ("06:00", "22:00"), "days_off": ["Sat", "domingo"]}
    log = rt.read_stop_log(week(range(6, 22), 14), **options)
    assert sorted(log.downtime[log.planned] / 60) == [8] * 16 + [56] * 3
    assert "were counted" not in repr(log.reading)
    assert "working_hours" not in repr(rt.read_stop_log(week(range(24), 14)).reading)


GAP = "start,end,state,cause / @6:00,@6:30,run, / @7:00,@7:20,run, / @7:20,@7:25,down,jam"


def test_gaps_between_states():
    assert table(GAP) == [(30, 0, None), (20, 5, "jam")]
    assert table(GAP, gaps="unknown") == [(30, 0, None), (None, 5, "jam")]
    assert table(GAP, gaps="running") == table(GAP, tolerance=30) == [(80, 5, "jam")]
    assert done(GAP) == {(3, "the line was taken to be off before it")}
    stops = GAP + " / @8:00,@8:09,down,label"
    assert table(stops)[1:] == [(20, 5, "jam"), (None, 9, "label")]
    assert table(stops, gaps="unknown")[1:] == [(None, None, "jam"), (None, None, "label")]


def test_rounding_makes_no_gaps():
    inclusive = "from,to,state / @6:00:00,@6:29:59,run / @6:30:00,@6:34:59,jam / @6:35:00,@7:00,run"
    rounded = "start,minutes,state / @6:00:00,30,run / @6:30:15,5,jam / @6:35:00,25,run"
    assert table(inclusive) == [(30, 5, "jam"), (25, 0, None)]
    assert table(rounded) == [(30.25, 4.75, "jam"), (25, 0, None)]


def test_unknown_times():
    text = "start,end,cause / @6:00,@6:05,a / @6:30,,b / @7:00,@7:05,a / @8:00,9999-12-31 0:00,b"
    assert table(text) == [(None, 5, "a"), (25, None, "b"), (None, 5, "a"), (55, None, "b")]
    assert {(3, "downtime unknown"), (4, "uptime unknown")} < done(text)
    text = "uptime,downtime,cause / ,5,a / 9,NA,a / 7,,"
    assert table(text) == [(None, 5, "a"), (9, None, "a"), (7, 0, None)]


def test_a_stop_that_is_said_to_be_open():
    assert table("start,end,cause / @6:00,@6:05,a / @6:30,En curso,b")[1] == (25, None, "b")


def test_a_department_that_is_blamed_is_no_state():
    text = "start,end,cause / @6:00,@6:05,Production / @6:30,@6:32,Quality / @7:00,@7:01,Production"
    assert read(text).modes == ("Production", "Quality")


def test_columns_that_only_number_the_rows():
    rows = [f"{n},{n},{n},@{n}:00,@{n}:05,5,jam" for n in range(1, 6)]
    text = " / ".join(["Line,Run,Event,Start,End,Minutes,Description", *rows])
    assert table(text)[1:] == [(55, 5, "jam")] * 4


def test_signs_of_a_log_that_is_something_else():
    meter = " / ".join(["Running hours,Repair hours,Cause", *(f"{n}00,2,a" for n in range(1, 10))])
    assert "readings of a meter" in notes(meter)
    runs = "start,end,cause / @6:00,@6:55,a / @7:00,@7:55,a / @8:00,@8:55,a"
    assert "stops, not runs" in notes(runs)
    slip = " / ".join(
        [runs.replace("@6:55", "@16:55"), *(f"@1{n}:00,@1{n}:05,a" for n in range(4))]
    )
    assert "Row 2 covers 6 others" in notes(slip)
    assert "timezone=" in notes("start,end,cause / 2025-03-29 23:00,2025-03-30 06:00,a")
    assert "timezone=" not in notes(runs)


def test_the_edges_of_the_log():
    text = "time,state / @6:00,run / @6:30,jam / @6:35,run"
    assert (4, "counted only to its start") in done(text)
    assert table(text, until="2025-05-13 07:00") == [(30, 5, "jam"), (25, 0, None)]
    assert table(text + " / @6:50,jam", until="2025-05-13 07:00")[1] == (15, None, "jam")


def test_impossible_times_may_be_taken_as_unknown():
    text = "start,end,cause / @6:00,@6:05,a / @6:30,@6:20,b / @7:00,@7:05,a / ,@8:00,b / ,,c"
    expected = [(None, 5, "a"), (25, None, "b"), (None, 5, "a"), (None, None, "b")]
    assert table(text, impossible="unknown") == expected
    assert {(3, "time taken as unknown"), (6, "left out")} < done(text, impossible="unknown")


NIGHT = "Date,Start,End,Cause / @,22:30,22:40,a / @,23:55,00:10,b / @,01:00,01:05,a"


def test_midnight():
    expected = [(None, 10, "a"), (75, 15, "b"), (50, 5, "a")]
    assert table(NIGHT, day_starts="06:00") == expected
    assert table(NIGHT.replace("@,01", "2025-05-14,01").replace("@,23", ",23")) == expected
    assert table(NIGHT.replace("Date,", "").replace("@,", "")) == expected
    assert (3, "ends on a later day") in done(NIGHT, day_starts="06:00")
    assert table("Date,Start,End,Hours,Cause / @,10:00,12:00,50,a") == [(None, 3000, "a")]


def test_a_length_that_disagrees_with_the_end():
    text = "start,end,minutes,cause / @6:00:00,@6:05:20,5,a / @7:00:00,@7:05:00,50,a"
    assert table(text)[1][1] == 5
    assert [row for row, what in done(text) if what == "length passed over"] == [3]


MACHINES = (
    "line,machine,start,end,cause / A,filler,@6:00,@6:05,x / B,filler,@6:02,@6:09,x / "
    "A,capper,@6:30,@6:32,y"
)


def test_several_machines():
    assert table(MACHINES, machine="a") == [(None, 5, "x"), (25, 2, "y")]
    assert (3, "left out") in done(MACHINES, machine="A")
    assert table(MACHINES, machine={"line": "B", "machine": "filler"}) == [(None, 7, "x")]
    assert table(MACHINES, machine=False) == [(None, 9, "x"), (21, 2, "y")]
    assert read(MACHINES, machine="A", cause="machine").modes == ("filler", "capper")


TWO = of_causes("jam", "label")
AUTUMN = "start,end,cause / 2025-10-26 02:50,2025-10-26 02:10,a"


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        (MACHINES, {}, "'line' names several machines or lines: 'A', 'B'.*machine='A'"),
        (MACHINES, {"machine": "filler"}, "machine={'machine': 'filler', 'line': 'A'}"),
        (MACHINES, {"machine": "C"}, "no machine 'C'"),
        (NIGHT, {}, "row 4 .*day_starts='06:00'"),
        (AUTUMN, {}, "row 2.*timezone="),
        (AUTUMN, {"timezone": "Budapest"}, "not 'Budapest'"),
        (AUTUMN.replace("10-26", "03-30"), {"timezone": "Europe/Madrid"}, "exists in Europe"),
        ("Date,Start,End,Cause / @,10:15,10:05,a", {}, "'10:05'.*impossible="),
        ("Start,End,Cause / 9:00,9:05,a / 10:00,10:05,a / 8:00,8:05,a", {}, "row 4.*date="),
        ("Start,Stop,Cause / @6:05,@6:00,a / @7:05,@7:00,a", {}, "start='Stop', end='Start'"),
        ("Date,Minutes,Cause / @,5,a / @,6,b", {}, "no time of day"),
        ("Start,End,Cause / 45729.25,45729.3,a", {}, "unit='days'"),
        ("Start,End,Cause / 03/04/2025 6:00,03/04/2025 6:10,a", {}, "dayfirst="),
        ("Start,Duration,Cause / @6:00,5,a", {}, "'Duration' has no unit.*unit="),
        ("Start,Duration,Cause / @6:00,5:30,a", {}, "'5:30'.*clock='h:mm'"),
        ("Uptime (h),Downtime,Cause / 3,5,a", {}, "'Downtime' has no unit"),
        ("Uptime (cycles),Downtime (min),Cause / 3,5,a", {}, "in cycles"),
        ("uptime,downtime,cause / 3,-5,a", {}, "row 2.*'-5'.*impossible="),
        ("uptime,downtime,cause / 3,-0:05:00,a", {"unit": "min"}, "'-0:05:00'"),
        ("uptime,downtime,cause / 3,5,a / 4,long,b / 5,6,a", {}, "row 3.*'long'"),
        ("uptime,downtime,who / 3,5,a", {}, "cause='who'"),
        ("uptime,downtime,cause,reason / 3,5,a,b", {}, "'cause', 'reason'.*cause='cause'"),
        ("uptime,downtime,cause,planned / 3,5,a,yes / 3,5,a,no / 3,5,a,part", {}, "yes or no"),
        ("Run start,Run end,Cause / @6:00,@7:00,a", {}, "the rows are runs"),
        ("Date,Start,End,Cause / 13-Mar,6:00,6:05,a", {}, "'13-Mar'.*a date"),
        ("Start,End,Cause / Monday 6h,Monday 7h,a", {}, "'Monday 6h'.*a moment"),
        ("Start,Minutes,Cause / 45729.25,5,a", {"unit": "min"}, "unit='days'"),
        ("Start,Hours,Cause / @6:00,999999999,a", {}, "a century"),
        ("a,b / 1,2", {}, "uptime= and downtime="),
        ("time,state / 6:00,1 / 6:30,0", {}, r"running=\['1'\]"),
        ("time,state / 6:00,run / 6:30,test run", {}, r"running=\['run', 'test run'\]"),
        ("time,state / 6:00,run / 6:30,", {}, "row 3.*empty"),
        ("time,state / 6:00,run / 6:30,jam", {"running": "rum"}, "Did you mean 'run'"),
        ("from,to,cause / 1,2,ok / 2,3,a / 3,4,ok / 4,5,a", {}, "hardly have run.*running="),
        (TWO, {"planned": ["lable"]}, "Did you mean 'label'"),
        (TWO, {"planned": "jam", "unplanned": "jam"}, "both"),
        (TWO, {"merge": {"jam": "label", "label": "jam"}}, "circle"),
        (TWO, {"merge": ["jam"]}, "new names"),
        (TWO, {"shift_changes": ["14:00"]}, "shift_changes= was given"),
        (TWO, {"join": True}, "'same cause'"),
        (TWO, {"uptime": [1, 2]}, "rt.StopLog"),
        (SPLIT, {"shift_changes": [14]}, "times of day"),
        (SPLIT, {"working_hours": "06:00"}, "two different"),
        (SPLIT, {"days_off": "Caturday"}, "'Caturday'"),
        (SPLIT, {"since": "2025-05-13 14:00"}, "row 2 lies beyond"),
        (SPLIT, {"until": "soon"}, "not 'soon'"),
        (SPLIT, {"gaps": "off"}, "every row is a stop"),
    ],
)
def test_what_is_asked(text, options, message):
    with pytest.raises(rt.InputError, match=message):
        read(text, **options)


def test_what_is_asked_is_settled_by_its_argument():
    assert table(AUTUMN, timezone="Europe/Madrid") == [(None, 20, "a")]
    assert table("Start,Duration,Cause / @6:00,5:30,a", clock="m:ss") == [(None, 5.5, "a")]
    assert table("Uptime (h),Downtime,Cause / 3,5,a", unit="min") == [(180, 5, "a")]
    assert table("uptime,downtime,who / 3,5,a", cause=False) == [(3, 5, "unknown")]
    assert table("time,state / 6:00,1 / 6:30,0 / 6:35,1", running=1) == [(30, 5, "unknown")]
    text = "from,to,cause / 1,2, / 2,4,a / 4,7, / 7,8,a"
    assert table(text, running="") == [(1, 2, "a"), (3, 1, "a")]
