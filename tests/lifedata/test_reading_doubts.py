"""Each table here is read rightly, or refused with the argument that then reads it rightly."""

import datetime
import io
import math
import re

import pandas as pd
import pytest
from tables.saving import calculated, delimited, lines, workbook

import relteach as rt


def lives(source, **options):
    """The lives as a text: 5 failed, 5+ is censored, (2,5] is an interval and 5x3 has a count."""
    data = rt.read_life_data(lines(source) if isinstance(source, str) else source, **options)
    return " ".join(
        (f"{low:g}" if low == high else f"{low:g}+" if high == math.inf else f"({low:g},{high:g}]")
        + f"x{count}" * (count != 1)
        for low, high, count in zip(data.lower, data.upper, data.count.tolist(), strict=True)
    )


def refusal(source, **options):
    with pytest.raises(rt.InputError) as error:
        lives(source, **options)
    return str(error.value)


ORDINARY = [
    ("10 / 20 / 45", "10 20 45"),
    ("hours / 1,5 / 2,5 / 3", "1.5 2.5 3"),
    ("hours / 1 200 / 2 500 / 3", "1200 2500 3"),
    ("hours,status / 1e3,F / 1.2E+03,S", "1000 1200+"),
    ("hours   status / 10   F /  200  S", "10 200+"),
    ("hours / 12+ / >100 / <5 / 7 / ≥20 / >= 9 / 8 +", "12+ 100+ (0,5] 7 20+ 9+ 8+"),
    ("time / 12 h / 7h / > 9 hrs", "12 7 9+"),
    ("hours / 12 h / 7", "12 7"),
    ("hours,cause / 10+,censored / 20,seal", "10+ 20"),
    ("Time (h) / 10:30 / 11:00", "10.5 11"),
    ("Time (h:mm) / 10:30 / 11:00", "10.5 11"),
    ("Duration / 30:00:00 / 3:30:00", "30 3.5"),
    ("Time (min) / 0:10:30 / 1:00:00", "10.5 60"),
    ("Cycles,Runout / 120, / 150, / 900,x", "120 150 900+"),
    ("Cycles,Failed / 120,X / 150,", "120 150+"),
    ("hours,Status / 10,OK / 20,NOK", "10+ 20"),
    ("hours,Status / 10,Active / 20,Failed", "10+ 20"),
    ("hours,Status / 10,complete / 20,censored", "10 20+"),
    ("hours,Status / 10,left-censored / 20,right / 30,exact", "(0,10] 20+ 30"),
    ("hours,Status (TRUE = running) / 10,TRUE / 20,FALSE", "10+ 20"),
    ("Time,Censored / (hours),(1 = yes) / 2,0 / 4,1", "2 4+"),
    ("1 = failed / hours,status / 10,1 / 20,0", "10 20+"),
    ("Censored: 1 / hours,status / 10,1 / 20,0", "10 20+"),
    ("hours,failed,censored / 10,1,0 / 20,0,1", "10 20+"),
    ("Hours,State,Failed / 5,TX,1 / 9,CA,0", "5 9+"),
    ("hours,Status,Part / 10,1,suspension / 20,0,seal", "10 20+"),
    ("Hours,Failure mode / 1,seal / 2,shaft / 4,seal", "1 2 4"),
    ("Hours,Batch / 1,1 / 2,1 / 4,1", "1 2 4"),
    ("Hours,Sex / 1,F / 2,M / 4,F", "1 2 4"),
    ("Serial number,Temp (°C),Hours,Status / 1001,85,5,F / 1007,85,9,S", "5 9+"),
    ("N,Hours,Status / 1,5,F / 2,9,S / 3,9,S / 4,9,S", "5 9+ 9+ 9+"),
    ("time,status,Load (N),Frequency (Hz),dB / 10,F,500,50,61 / 20,S,600,60,72", "10 20+"),
    ("time,status,Line / 10,F,1 / 20,F,1 / 30,S,3 / 40,S,2", "10 20 30+ 40+"),
    ("time,status,Running speed / 10,F,1450 / 20,S,2900", "10 20+"),
    ("Hours,Repair time (h),Date / 100,5,2025-01-01 / 200,7,2025-02-01", "100 200"),
    ("time,frequency / 10,12 / 20,30", "10x12 20x30"),
    ("Number in State,State F or S,State End Time / 2,F,5 / 10,S,9", "5x2 9+x10"),
    ("Count,Time (h), / ,From,To / 2,0,5 / 4,5,9", "(0,5]x2 (5,9]x4"),
    ("Time (h),,Count,Status / From,To,, / 1,5,2,F / 5,9,4,F", "(1,5]x2 (5,9]x4"),
    ("Installed,Removed,Status / 20240101,20240301,F / 20240201,20250201,S", "60 366+"),
    ("Installed,Removed,Status / 01/02/2024,13/02/2024,S / 01/02/2024,01/03/2024,F", "12+ 29"),
    ("Beépítés;Kiszerelés;Állapot / 2024. jan. 5.;2024. márc. 25.;hiba", "80"),
]


@pytest.mark.parametrize(("text", "expected"), ORDINARY)
def test_an_ordinary_table_needs_no_argument(text, expected):
    assert lives(text) == expected


DATED = "Installed,Removed,Status / 03/04/2025,05/04/2025,F"
AMBIGUOUS = [
    # The table, what the message must name, the arguments that settle it, and the lives then.
    ("time;status / 1,234;F / 2,567;S", "'1,234' in row 2", {"decimal": ","}, "1.234 2.567+"),
    ("time;status / 1,234;F / 2,567;S", "'1,234' in row 2", {"decimal": "."}, "1234 2567+"),
    ("time;status / 850;F / 1.200;S", "'1.200' in row 3", {"decimal": ","}, "850 1200+"),
    ("time,status / 850,F / 1.200,S", "'1.200' in row 3", {"decimal": ","}, "850 1200+"),
    ("time;count / 15;1 / 25;1.000", "column 'count'", {"decimal": ","}, "15 25x1000"),
    ("10,1 / 20,0", "one number or two", {"delimiter": ""}, "10.1 20"),
    ("A,10,F / B,20,S", "No header", {"time": 2, "event": 3}, "10 20+"),
    ("10 h / 20 / 40", "'10 h'", {"time": "10 h"}, "20 40"),
    (DATED, "'03/04/2025' in row 2", {"dayfirst": True}, "2"),
    (DATED, "no day above 12", {"dayfirst": False}, "61"),
    ("Installed,Failed on / 2024-01-01,", "row 2", {"until": "2024-02-01"}, "31+"),
    ("Duration / 10:30:00 / 11:00:00", "time of day", {"unit": "minutes"}, "630 660"),
    ("Duration / 10:30 / 11:00", "minutes and seconds", {"unit": "hours"}, "10.5 11"),
    ("Hours,Cycles / 10,500 / 20,700", "'Hours', 'Cycles'", {"time": "cycles"}, "500 700"),
    ("time,time / 10,5 / 20,7", "'time (column 2)'", {"time": 2}, "5 7"),
    ("Start,End,Failed / 2,5,1", "between", {"lower": "Start", "upper": "End"}, "(2,5]"),
    ("Start,End,Failed / 2,5,1", "difference", {"start": "Start", "end": "End"}, "3"),
    ("Warranty (months),Use / 12,500 / 24,100", "'Warranty", {"time": "Use"}, "500 100"),
    ("Design life (h),Use / 900,500 / 900,100", "'Design life", {"time": "Use"}, "500 100"),
    ("Cycle time (s),Shots / 12,500 / 24,100", "'Cycle time", {"time": "Shots"}, "500 100"),
    ("Distance (mm),Shots / 12,500 / 24,100", "'Distance", {"time": "Shots"}, "500 100"),
    ("ln time,x / 1.5,5 / 2.5,12", "'ln time'", {"time": "x"}, "5 12"),
    ("Time,Use / 20250301,5 / 20250304,7", "No column of lives", {"time": "Use"}, "5 7"),
    ("age,y / 61,5 / 45,9 / 70,2 / 52,8 / 66,4", "'age', 'y'", {"time": "y"}, "5 9 2 8 4"),
    ("Entry age,Age / 5,10 / 7,20", "late entry", {"time": "Age"}, "10 20"),
    ("time,basis / 12,hours / 7,days", "row 3", {"unit": "hours"}, "12 7"),
    ("time,event / 10,5 / 20,12 / 40,7", "'event' holds", {"event": False}, "10 20 40"),
    ("time,event / 10,5 / 20,12 / 40,7", "'12'", {"count": "event"}, "10x5 20x12 40x7"),
    ("time,status / 10,1 / 20,2", "'status' holds '1', '2'", {"failed": 2}, "10+ 20"),
    ("time,status / 10,1 / 20,2", "'status' holds '1', '2'", {"censored": 2}, "10 20+"),
    ("time,censored / 10,1 / 20,2", "'censored' holds", {"failed": 1}, "10 20+"),
    ("time,cens / 10,1 / 20,0", "does not settle", {"failed": 1}, "10 20+"),
    ("time,Status / 10,yes / 20,no", "does not settle", {"failed": "no"}, "10+ 20"),
    ("time,Status (alive) / 10,1 / 20,0", "does not settle", {"failed": 0}, "10+ 20"),
    ("time,Event (censored?) / 10,1 / 20,0", "does not settle", {"failed": 0}, "10+ 20"),
    ("time,Status / 10,C / 20,S", "does not settle", {"failed": "C"}, "10 20+"),
    ("time,Status / 10,complete / 20,failed", "'complete'", {"censored": "complete"}, "10+ 20"),
    ("time,Status / 10,left / 20,failed", "left the test", {"censored": "left"}, "10+ 20"),
    ("time,Status / 10,A+ / 20,A-", "'A+', 'A-'", {"failed": "A+"}, "10 20+"),
    ("time,Status / 10,F / 20,", "row 3", {"censored": ""}, "10 20+"),
    ("time,Status / 10,S / 20,", "row 3", {"failed": ""}, "10+ 20"),
    ("time,status,censored / 10,1,1 / 20,0,0", "'censored'", {"event": "censored"}, "10+ 20"),
    ("0 = failed / time,status / 10,0 / 20,1", "Row 1 says", {"failed": 0}, "10 20+"),
    ("time,status / 10,0 / 20,1 / Note: 1 = censored", "Row 4 says", {"failed": 0}, "10 20+"),
    ("time,status,note / 10,1,censored / 20,0,seal", "row 2", {"failed": 0}, "10+ 20"),
    ("time,x / 10,1 / 20,0", "'x'", {"event": "x", "failed": 1}, "10 20+"),
    ("time,code / 10,1 / 20,2", "'code'", {"event": "code", "failed": 1}, "10 20+"),
    ("time,type / 10,F / 20,R", "'type'", {"event": "type", "failed": "F"}, "10 20+"),
    ("time,Condition / 10,good / 20,bad", "'good'", {"event": 2, "failed": "bad"}, "10+ 20"),
    ("time,Cause / 10,seal / 20,", "'Cause'", {"event": 2, "censored": ""}, "10 20+"),
    (
        "time,Removed on / 10,2025-03-01 / 20,",
        "'Removed on'",
        {"event": 2, "censored": ""},
        "10 20+",
    ),
    ("time,Note / 10,leak / 20,was still running", "row 3", {"event": False}, "10 20"),
    ("time,Nota / 10,fuga / 20,sigue funcionando", "row 3", {"event": False}, "10 20"),
    ("time,Jegyzet / 10,törés / 20,nem hibásodott meg", "row 3", {"event": False}, "10 20"),
    ("time,Note / 10+,a / 20,censored", "row 3", {"event": False}, "10+ 20"),
    ("time / 10 / 20 / * 18 more still running", "Row 4 says", {"event": False}, "10 20"),
    ("time,failures,survivors / 10,1,9 / 20,1,8", "'survivors'", {"event": 2}, "10 20"),
    ("time,at risk,deaths / 10,10,1 / 20,9,1", "'at risk'", {"event": 3}, "10 20"),
    ("time,failures,suspensions / 10,1,0 / 20,1,3", "'suspensions'", {"event": 2}, "10 20"),
    ("Failure times,Still running / 10,15 / 20,25", "'Still running'", {"event": False}, "10 20"),
    ("time,cumulative failures / 10,2 / 20,5", "'cumulative", {"event": False}, "10 20"),
    ("time,No. failures / 10,2 / 20,5", "'No. failures'", {"count": 2}, "10x2 20x5"),
    ("time,status,pumps / 10,F,1 / 30,S,50", "'pumps'", {"count": "pumps"}, "10 30+x50"),
    ("time,status, / 10,F,1 / 30,S,50", "'column 3'", {"count": 3}, "10 30+x50"),
    ("time,frequency / 10,50 / 20,60", "'frequency'", {"count": False}, "10 20"),
    ("time,n / 10,12 / 20,12", "'n'", {"count": False}, "10 20"),
    ("time,Weight / 10,25 / 20,31", "'Weight'", {"count": False}, "10 20"),
    ("id,time / A,10 / B,20 / Mean,15", "Row 4", {"skip_rows": [4]}, "10 20"),
]


@pytest.mark.parametrize(("text", "cause", "options", "expected"), AMBIGUOUS)
def test_a_doubt_names_its_cause_and_the_argument_that_settles_it(text, cause, options, expected):
    message = refusal(text)
    assert cause in message
    assert all(f"{argument}=" in message for argument in options)
    assert lives(text, **options) == expected


@pytest.mark.parametrize("codes", [(5, 12, 7), (1, 2, 1), (2, 2, 2), (1, -1, 1), (0.5, 1, 0)])
@pytest.mark.parametrize("name", ["event", "Status", "censored"])
def test_a_status_is_never_cast_to_true_and_false(name, codes):
    rows = [["time", name], *zip([10, 20, 45], codes, strict=True)]
    for source in delimited(rows), workbook(rows), pd.DataFrame(rows[1:], columns=rows[0]):
        assert f"The column {name!r} holds" in refusal(source)


@pytest.mark.parametrize(
    ("column", "cell"),
    [
        *[("Hours", x) for x in ("1O0", "", -3, "n/a", "inf", "12*", "(12)", "#DIV/0!", "7 days")],
        *[("Status", x) for x in ("maybe", "", "?", "#REF!", "interval")],
        *[("Count", x) for x in (1.5, -1, "", "two")],
    ],
)
def test_a_bad_cell_is_named_as_a_spreadsheet_shows_it(column, cell):
    header = ["Note", "Hours", "Status", "Count"]
    bad = dict(zip(header, ["c", 33, "F", 1], strict=True)) | {column: cell}
    rows = [["Trial"], [], header, ["two\nlines", 10, "F", 1], [], ["b", 20, "S", 2]]
    rows += [list(bad.values()), ["d", 47, "F", 1]]
    for save in delimited, workbook:
        assert f"row 7, column {column!r}" in refusal(save(rows))
        assert lives(save(rows), skip_rows=[7]) == "10 20+x2 47"
    frame = pd.DataFrame([row for row in rows[3:] if row], columns=header)
    assert f"row 3, column {column!r}" in refusal(frame)


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        ("time / 12 h / 7 d", {}, "row 3.*in hours"),
        ("time / 12 d / 7", {}, "row 3.*in days"),
        ("time,unit / 12,h / 7,h / 9,shifts", {}, "row 4.*one unit"),
        ("time (km),unit / 12,miles", {}, "row 2.*kilometres"),
        ("From (h),To (days) / 1,2", {}, "one unit"),
        ("time (h) / 12", {"unit": "days"}, "does not convert"),
        ("time (min) / 10:30", {"unit": "hours"}, "row 2.*minutes and seconds"),
        ("hours / (12) / 7 / 9", {}, "row 2"),
        ("hours;id / 1,5;a / 2.5;b / 3,5;c", {}, "row 3.*decimal comma"),
        ("time,status / 10+,F", {}, "row 2.*agrees with the sign"),
        ("time,status / 10,F / 20,S / 30,?", {"failed": "F"}, "row 4"),
        ("time,status / 10,F / 20,S", {"failed": "X"}, "never holds"),
        ("time,status / 10,F / 20,F / 18 more ran to 500 h", {}, "row 4"),
        ("time,status / 10,F / 20,F /  / 5O0,", {}, "row 5"),
        ("lower,upper / 0,5 / 9,7", {}, "row 3.*no earlier"),
        ("lower,upper,status / 5,5,F / 10,10,S", {}, "row 3.*agrees with the bounds"),
        ("lower,upper,count,event / 10,10,1,1 / 20,20,1,0", {}, "row 3.*agrees with the bounds"),
        ("Installed,Removed,Status / 2024-01-01,9999-12-31,S", {}, "row 2.*stands for none"),
        ("Installed,Removed,Status / 1900-01-01,2024-03-01,F", {}, "row 2.*stands for none"),
        ("Installed,Removed,Status / 2024-05-01,2024-03-01,F", {}, "row 2.*no earlier"),
        ("start,end,cause / 2025-01-01 06:00,2025-01-01 06:05,jam", {}, "log of stops"),
        ("uptime,downtime / 30,5", {}, "log of stops"),
        ("Hours / 10", {"time": "Hour"}, "Did you mean 'Hours'"),
        ("Hours / 10", {"time": [10, 20]}, "rt.LifeData"),
        ("Hours,x / 10,1", {"time": 1, "count": 1}, "two things"),
        ("Hours,x / 10,1", {"time": 1, "lower": 2}, "more than one way"),
        ("Hours / 10", {"failed": 1}, "event="),
    ],
)
def test_what_cannot_be_right_is_refused(text, options, message):
    assert re.search(message, refusal(text, **options))


def merging(*ranges):
    return lambda sheet: [sheet.merge_cells(cells) for cells in ranges]


def test_a_merged_bound_or_status_is_no_missing_one():
    rows = [["lower", "upper"], [1, 5], [2, ""], [7, ""]]
    assert lives(workbook(rows, merging("B2:B3", "A4:B4"))) == "(1,5] (2,5] 7"
    assert lives(workbook([rows[0], [5, 8], ["", 9]], merging("A2:A3"))) == "(5,8] (5,9]"
    rows = [["hours", "status"], [3, "F"], [4, ""], [9, ""]]
    assert lives(workbook(rows, merging("B2:B3")), censored="") == "3 4 9+"


def test_a_merged_temperature_holds_for_its_group():
    rows = [["Oven trial"], ["temp", "hours"], [150, 3], ["", 4], [170, 9]]
    data = rt.read_life_data(workbook(rows, merging("A1:B1", "A3:A4")))
    assert data.covariates["temp"].tolist() == [150, 150, 170]
    assert "merged" in data.reading.notes[0]


def test_a_merged_time_or_count_is_asked_about():
    file = workbook([["hours", "note"], [3, "leak"], ["", "noise"]], merging("A2:A3"))
    assert "time='hours'" in refusal(file)
    assert lives(file, time="hours") == "3 3"
    file = workbook([["hours", "qty"], [3, 2], [4, ""]], merging("B2:B3"))
    assert "count=False" in refusal(file)
    assert lives(file, count=False) == "3 4"


def test_a_merged_header_of_two_rows():
    rows = [["Count", "Time (h)", ""], ["", "From", "To"], [2, 0, 5], [4, 5, 9]]
    assert lives(workbook(rows, merging("A1:A2", "B1:C1"))) == "(0,5]x2 (5,9]x4"


def test_a_formula_counts_only_with_its_result():
    rows = [["hours", "status"], ["=5*2", 1], [20, "=IF(A3<15,1,0)"]]
    assert lives(calculated(workbook(rows), 10, 0)) == "10 20+"
    assert re.search("row 3.*no saved result", refusal(workbook(rows), failed=1))
    rows = [["hours", "x"], [10, "=A2<15"], [20, "=A3<15"]]
    assert "'x'" in refusal(workbook(rows))


def test_a_spreadsheets_own_dates_and_durations():
    rows = [["Duration"], [datetime.timedelta(hours=30)], [datetime.time(3, 30)]]
    assert lives(workbook(rows)) == "30 3.5"
    began, ended = datetime.datetime(2024, 2, 28, 6), datetime.datetime(2024, 3, 1, 12)
    assert lives(workbook([["Installed", "Failure date"], [began, ended]])) == "54"
    # Typed as 12.5, and turned into 12 May.
    assert "row 2" in refusal(workbook([["hours"], [datetime.date(2025, 5, 12)], [13.5], [14]]))


def test_dates_that_a_spreadsheet_half_converted():
    stored = [datetime.date(2024, 1, 3), datetime.date(2024, 3, 4), "F"]
    rows = [["Installed", "Removed", "Status"], stored, ["13/03/2024", "14/05/2024", "S"]]
    assert re.search("row 2.*swapped", refusal(workbook(rows)))


def test_a_frames_own_types():
    status = pd.Categorical(["F", "S"])
    assert lives(pd.DataFrame({"time": pd.to_timedelta([1, 2], "D"), "event": status})) == "24 48+"
    assert lives(pd.Series([3, 1], pd.Index([10, 20], name="time"), name="count")) == "10x3 20"
    assert "row 2" in refusal({"time": [1, 2], "event": pd.array([True, None], "boolean")})
    spring = pd.to_datetime(["2024-03-30", "2024-04-01"]).tz_localize("Europe/Madrid")
    assert lives({"start": spring[:1], "end": spring[1:], "event": [1]}) == "47"


def test_an_open_file_can_be_given_again_after_a_refusal():
    file = io.StringIO("time;count\n1.200;2\n850;1")
    assert "decimal=" in refusal(file)
    assert lives(file, decimal=",") == "1200x2 850"
