"""One small log in the many forms in which people save it."""

import io
from datetime import datetime, time, timedelta

import numpy as np
import pandas as pd
import pytest
from tables.saving import delimited, lines, workbook

import relteach as rt

UP, DOWN = [30, 0, 45, 20, 60], [5, 2, 10, 4, 8]
CAUSES = ["jam", "jam", "label", "jam", "label"]
STOPS = [(30, 35), (35, 37), (82, 92), (112, 116), (176, 184)]


def at(minute):
    return datetime(2025, 3, 13, 6) + timedelta(minutes=minute)


def assert_the_five(log, first=30.0, unit="minutes"):
    np.testing.assert_allclose(log.uptime, [first, *UP[1:]])
    np.testing.assert_allclose(log.downtime, DOWN)
    assert (log.cause.tolist(), log.planned.any(), log.unit) == (CAUSES, False, unit)


def test_durations_from_a_path(tmp_path):
    file = delimited([["uptime", "downtime", "cause"], *zip(UP, DOWN, CAUSES, strict=True)])
    (path := tmp_path / "log.csv").write_bytes(file.getvalue())
    log = rt.read_stop_log(path)
    assert_the_five(log, unit=None)
    assert log.reading.shape == "durations" and log.reading.to_frame().empty


def test_times_in_spanish_with_causes_spelt_two_ways():
    spelt = ["jam", "Jam", "label", "jam ", "label"]
    rows = [[*(f"{at(t):%d/%m/%Y %H:%M}" for t in x), y] for x, y in zip(STOPS, spelt, strict=True)]
    log = rt.read_stop_log(delimited([["Inicio", "Fin", "Causa"], *rows], ";", "utf-8-sig"))
    assert_the_five(log, first=np.nan)
    assert log.reading.to_frame()[["row", "done"]].to_numpy().tolist() == [
        [2, "uptime unknown"],
        [3, "cause renamed"],
        [3, "taken as a false start"],
    ]


def test_states_with_a_run_of_no_length_and_one_in_two_rows():
    edges = [0, 30, 35, 35, 37, 60, 82, 92, 112, 116, 176, 184]
    causes = ["", "jam", "", "jam", "", "", "label", "", "jam", "", "label"]
    rows = [
        [at(a), at(b), "down" if cause else "run", cause]
        for a, b, cause in zip(edges, edges[1:], causes, strict=False)
    ]
    log = rt.read_stop_log(delimited([["start", "end", "state", "reason"], *rows]))
    assert_the_five(log)
    report = log.reading.to_frame().to_numpy().tolist()
    assert report == [[7, "joined", "it goes on with the run of row 6"]]


@pytest.mark.parametrize(
    "header",
    [
        "Run time (min),Repair time (min),Failure mode",
        "TBF [min],TTR [min],Fault",
        "Uptime (min) (min),Downtime (decimal minutes),Cause",
        "uptime_min,downtime_min,stop_reason",
        "Time to failure (minutes),Duration (minutes),Root cause",
        "Time between stops (min),Stop time (min),Description",
        "Time since last stop (min),Stop duration (min),Stop type",
        "Tiempo de actividad (min),Tiempo de inactividad (min),Motivo",
        "Tiempo en marcha (minutos),Tiempo de parada (minutos),Causa de la parada",
        "Működési idő (perc),Állásidő (perc),Leállás oka",
        "ÜZEMIDŐ [PERC],JAVÍTÁSI IDŐ [PERC],HIBAOK",
    ],
)
def test_headers_of_durations(header):
    file = delimited([header.split(","), *zip(UP, DOWN, CAUSES, strict=True)])
    assert_the_five(rt.read_stop_log(file))


FORMS = {
    "Stopped at,Restarted at": lambda a, b: [at(a), at(b)],
    "Start time,Stop time": lambda a, b: [at(a).isoformat() + "Z", at(b).isoformat() + "Z"],
    "DowntimeStart,DowntimeEnd,Minutes": lambda a, b: [at(a), at(b), b - a],
    "Shift start,Start,End,Duration": lambda a, b: [at(0), at(a), at(b), b - a],
    "Leállás kezdete,Leállás vége": lambda a, b: [f"{at(x):%Y. %m. %d. %H:%M}" for x in (a, b)],
    "Fecha,Hora de parada,Hora de arranque": lambda a, b: [
        at(a).date(),
        at(a).time(),
        at(b).time(),
    ],
    "Fecha,Hora inicio,Hora fin": lambda a, b: [at(a).date(), at(a).time(), at(b).time()],
    "Date,From,To": lambda a, b: [at(a).date(), *((360 + x) / 1440 for x in (a, b))],
    "Date,Time down,Time up": lambda a, b: [at(a).date(), f"{at(a):%H:%M}", f"{at(b):%H:%M}"],
    "From,To": lambda a, b: [f"{at(a):%H:%M}", f"{at(b):%H:%M}"],
    "Timestamp,Downtime (s)": lambda a, b: [at(a), 60 * (b - a)],
    "Date,Time,Length (mm:ss)": lambda a, b: [at(a).date(), at(a).time(), f"{b - a}:00"],
    "Start,Duration (hh:mm)": lambda a, b: [at(a), f"0:{b - a:02}"],
    "Start,Duration": lambda a, b: [at(a), f"{b - a - 1} min 60 s"],
    "Dátum,Időpont,Időtartam": lambda a, b: [at(a).date(), at(a).time(), time(0, b - a)],
    "Timestamp,Minutes": lambda a, b: [1_741_845_600 + 60 * a, b - a],
    "Start (h),End (h)": lambda a, b: [a / 60, b / 60],
}


@pytest.mark.parametrize("save", [delimited, workbook])
@pytest.mark.parametrize("header", FORMS)
def test_forms_of_times(header, save):
    rows = [[*FORMS[header](*stop), cause] for stop, cause in zip(STOPS, CAUSES, strict=True)]
    file = save([["Line 4, March"], [], [*header.split(","), "Cause"], *rows])
    assert_the_five(rt.read_stop_log(file, unit="minutes" if "(h)" in header else None), np.nan)


@pytest.mark.parametrize("zone", [None, "Europe/Madrid"])
def test_a_dataframe_of_timestamps_and_timedeltas(zone):
    start = pd.to_datetime([at(a) for a, _ in STOPS]).tz_localize(zone)
    length = pd.to_timedelta(DOWN, "min")
    frame = pd.DataFrame({"start": start, "duration": length, "cause": pd.Categorical(CAUSES)})
    assert_the_five(rt.read_stop_log(frame, since="2025-03-13 06:00"))


def test_a_log_comes_back_from_its_own_table():
    up, down = [None, 0, 45, 20, 7, 9], [5, None, 10, 0, 3, 4]
    log = rt.StopLog(up, down, ["jam", "jam", "audit", None, "lunch", "jam"], planned=["audit"])
    frame = log.to_frame()
    for source in frame, io.StringIO(frame.to_csv(index=False)):
        pd.testing.assert_frame_equal(rt.read_stop_log(source).to_frame(), frame)


def test_columns_in_different_units():
    text = "Uptime (h);Downtime (min);Cause / 0,5;5;jam / 1,25;10;label"
    log = rt.read_stop_log(lines(text))
    assert (log.uptime.tolist(), log.downtime.tolist(), log.unit) == ([30, 75], [5, 10], "minutes")
    assert "'Uptime (h)' was turned from hours into minutes." in log.reading.notes
    assert rt.read_stop_log(lines(text), unit="s").downtime.tolist() == [300, 600]


def test_durations_past_a_day_in_a_workbook():
    def show_as_times(sheet):
        for row in (2, 3, 4):
            sheet.cell(row, 1).number_format = "h:mm:ss"

    rows = [[0.25, timedelta(hours=30), "a"], [1.0625, time(0, 5, 30), "b"], [2, time(0), "a"]]
    log = rt.read_stop_log(workbook([["Uptime", "Downtime", "Cause"], *rows], show_as_times))
    assert (log.uptime.tolist(), log.downtime.tolist()) == ([360, 1530, 2880], [1800, 5.5, 0])


@pytest.mark.parametrize(
    "text",
    [
        "Time,State / 6:00,Running / 6:30,Jam / 6:35,Running / 7:00,Lunch / 7:20,Running",
        "Time,Event / 6:00,Run / 6:30,Jam / 6:35,Run / 7:00,Lunch / 7:20,Run",
        "Time,Running,Reason / 6:00,1, / 6:30,0,Jam / 6:35,1, / 7:00,0,Lunch / 7:20,1,",
        "Time,Stopped,Reason / 6:00,no, / 6:30,yes,Jam / 6:35,no, / 7:00,yes,Lunch / 7:20,no,",
        "Time,State,Cause / 6:00,Up, / 6:30,Not running,Jam / 6:35,Up, / 7:00,Lunch, / 7:20,Up,",
        "Time (min),State / 0,Running / 30,Jam / 35,Running / 60,Lunch / 80,Running",
        "Time,State / 0,Running / 30,Jam / 35,Running / 60,Lunch / 80,Running",
        "State,Minutes / Running,10 / Running,20 / Jam,5 / Running,25 / Lunch,20",
        "From,To,Reason / 6:00,6:30,Production / 6:30,6:35,Jam / 6:35,7:00,Production / "
        "7:00,7:20,Lunch",
    ],
)
def test_forms_of_states(text):
    log = rt.read_stop_log(lines(text))
    assert log.to_frame().to_numpy().tolist() == [[30, 5, "Jam", False], [25, 20, "Lunch", True]]
    assert log.reading.shape == "states"


@pytest.mark.parametrize("states", [("Closed", "Open"), ("Down", "Stopped")])
def test_a_status_that_never_says_running(states):
    text = "Start,End,Status,Cause / 6:00,6:05,{},jam / 6:30,6:40,{},jam".format(*states)
    log = rt.read_stop_log(lines(text))
    assert (log.reading.shape, log.uptime[1]) == ("stops", 25)


def test_columns_by_name_and_by_place():
    text = "Tag,Von,Bis,Grund / 13.03.2025,06:30,06:35,Stau / 13.03.2025,07:00,07:10,Stau"
    for names in {"start": ("Tag", "Von")}, {"date": 1, "start": 2}:
        log = rt.read_stop_log(lines(text), end="Bis", cause=4, **names)
        assert (log.uptime[1], log.downtime.tolist()) == (25, [5, 10])
    log = rt.read_stop_log(lines("30,5,jam / 9,2,jam"), uptime=1, downtime=2, cause=3)
    assert log.uptime.tolist() == [30, 9]


def test_the_text_of_a_cause_stays_text():
    text = "uptime,downtime,cause / 30,5,<b>{0}</b> / 9,2,<B>{0}</B> / 8,1,<i>x</i>"
    reading = rt.read_stop_log(lines(text)).reading
    assert "'<B>{0}</B>' is '<b>{0}</b>'" in repr(reading)
    assert "<b>" not in reading._repr_html_() and "&lt;i&gt;" in reading._repr_html_()
