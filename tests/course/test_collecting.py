"""Layouts, attempts and times. Every download is simulated."""

import itertools
import os
import time
import unicodedata
from datetime import datetime
from pathlib import Path
from zoneinfo import ZoneInfo

import pytest
from nbgrader.utils import parse_utc
from support.collecting import Desk, files_in, notebook
from support.downloads import blackboard, canvas, moodle, plain, save, zipped
from support.tiny import NAME, run

from relteach import InputError

ANA, BO, NEW = notebook("s1"), notebook("s2"), notebook("s1", "2")
NAMED = {"Ana López": ANA, "Bo_Győző O'Neil": BO}
LATER = "2025-03-02-09-00-00"


@pytest.fixture
def desk(tmp_path_factory):
    return Desk(tmp_path_factory)


LAYOUTS = [
    *((moodle(NAMED, joint=x), "Ana López", "Bo_Győző O_Neil", "4711") for x in ("/", "_/", "_")),
    (canvas(NAMED), "lópezana-1234", "oneilbo_győző-1235", "1234"),
    (blackboard({"s_1": ANA, "s_2": BO}, title="HW_9_final"), "s_1", "s_2", "s_1"),
    (plain({"ana_l": ANA, "Győző": BO}), "ana_l", "Győző", ""),
]


@pytest.mark.parametrize(("entries", "ana", "bo", "platform_id"), LAYOUTS)
@pytest.mark.parametrize("form", ["zip", "folder", "zipped again on a Mac"])
def test_layouts(desk, entries, ana, bo, platform_id, form):
    if "Mac" in form:
        entries = {f"Week 9/{unicodedata.normalize('NFD', x)}": y for x, y in entries.items()}
        entries |= {f"__MACOSX/{x}": b"fork" for x in entries} | {"Week 9/.DS_Store": b""}
    source = save(desk.outside / "in" / ("all" if form == "folder" else "all.zip"), entries)
    before = files_in(source.parent)
    assert "2 new" in desk.collect(source)
    assert desk.notebooks() == {ana: ANA, bo: BO}
    assert desk.origin(ana).platform_id == platform_id
    assert desk.origin(ana).is_their_id == (ana in ("s_1", "ana_l"))
    assert ("timestamp.txt" in desk.work()[ana]) == (ana == "s_1")
    once = desk.everything()
    assert "2 unchanged" in desk.collect(source)
    assert desk.everything() == once and files_in(source.parent) == before


@pytest.mark.parametrize(
    ("entries", "students"),
    [
        ({"ana/hw.ipynb": ANA}, ["ana"]),
        ({"ana/hw.ipynb": ANA, "ana/old/hw.ipynb": NEW}, ["ana"]),
        ({"ana/T1/hw.ipynb": ANA, "ana/T2/hw.ipynb": NEW}, ["ana"]),
        ({"group b/ana.ipynb": ANA, "group b/bo.zip": zipped({"x.ipynb": BO})}, ["ana", "bo"]),
        ({"T1-tiny_ana (1).ipynb": ANA, "ana.pdf": b"%PDF", "hw9-bo.txt": BO}, ["ana", "bo"]),
        ({NAME: ANA, "Untitled3.ipynb": BO}, ["s1", "s2"]),
        ({"s1.ipynb": ANA, "hw.ipynb": NEW}, ["hw", "s1"]),
        ({"7.ipynb": notebook("7"), "12.ipynb": notebook("12")}, ["12", "7"]),
        ({"ana_25_3_a.ipynb": ANA, "bo_25_3_a.ipynb": BO}, ["ana_25_3_a", "bo_25_3_a"]),
        ({"Ana/hw.ipynb": ANA, "ana/hw.ipynb": BO}, ["Ana", "ana-2"]),
        ({"__x/a.ipynb": ANA, "CON/a.ipynb": ANA, "<b>[*]/a.ipynb": BO}, ["CON_", "b", "x"]),
    ],
)
def test_plain_folders(desk, entries, students):
    desk.collect(entries)
    once = desk.everything()
    assert sorted(desk.work()) == students
    desk.collect(entries)
    assert desk.everything() == once


def test_strays_are_listed_and_work_without_a_notebook_is_placed(desk):
    text = {"Cy_4713_assignsubmission_onlinetext/onlinetext.html": b"<p>Sorry</p>"}
    said = desk.collect(moodle({"Ana": ANA, "Bo": {"hw.pdf": b"%PDF"}}) | text | {"x.ipynb": BO})
    assert {x: list(files) for x, files in desk.work().items()} == {
        "Ana": ["hw.ipynb"],
        "Bo": ["hw.pdf"],
        "Cy": ["onlinetext.html"],
    }
    assert "x.ipynb: its name" in said
    assert "x.ipynb: its name" in (desk.root / "unmatched" / "T1.txt").read_text("utf-8")


def test_a_download_in_a_folder_is_not_taken_for_a_student(desk):
    figures = {f"fig_{i}_1_a.png": b"" for i in (1, 2, 3)}
    entries = plain({"ana": {"hw.ipynb": ANA} | figures, "a": canvas(NAMED)})
    said = desk.collect(entries | {"b.zip": zipped(moodle(NAMED))})
    assert list(desk.work()) == ["ana"] and said.count("it is a whole download") == 2


def test_one_class_in_two_layouts_is_counted_once(desk):
    desk.collect(moodle({"Ana Li": ANA, ". Bo": BO}))
    with pytest.raises(InputError, match="counted twice"):
        desk.collect(plain({"s1": ANA, "s2": BO}))
    desk.collect(plain({"s1": ANA, "s2": BO}), "id,name\ns1,Ana Li\ns2,Bo")
    assert desk.notebooks() == {"s1": ANA, "s2": BO} and not desk.attempts()


def test_a_long_path_is_shortened(desk):
    desk.collect(moodle({"Ana": {("é" * 200 + "/") * 19 + "é" * 200 + ".ipynb": ANA}}))
    ((path, content),) = desk.work()["Ana"].items()
    assert len(path) < 140 and path.endswith("é.ipynb") and content == ANA


def test_the_wrong_download_is_refused(desk):
    with pytest.raises(InputError, match="2 notebooks for assignment 'T1' and 0 for T2"):
        desk.collect(moodle(NAMED), number="T2")
    with pytest.raises(InputError, match="needs no collecting"):
        desk.collect(desk.root / "submitted")
    assert desk.course.students() == []


def test_blackboard_s_attempts_names_and_times(desk):
    first = blackboard({"s1": ANA}, {"s1": "Ana (Anita) López"})
    both = first | blackboard({"s1": NEW}, {"s1": "Ana (Anita) López"}, time=LATER)
    desk.collect(both, zone=ZoneInfo("Asia/Tokyo"))
    stamp = desk.root / "submitted/s1/T1/timestamp.txt"
    assert parse_utc(stamp.read_text()) == datetime(2025, 3, 2, 0, 0)
    assert desk.origin("s1").name == "Ana (Anita) López"
    assert (desk.notebooks()["s1"], desk.attempts()["s1/T1/1/hw.ipynb"]) == (NEW, ANA)
    kept = desk.attempts()
    assert "older" in desk.collect(first)
    assert desk.notebooks()["s1"] == NEW and desk.attempts() == kept
    desk.collect(both, zone=ZoneInfo("America/Lima"))
    assert stamp.read_text() == "2025-03-02 14:00:00 UTC"
    stamp.write_text("2025-03-01 00:00:00 UTC")
    desk.collect(both, zone=ZoneInfo("Europe/Madrid"))
    assert stamp.read_text() == "2025-03-01 00:00:00 UTC"


@pytest.mark.skipif(not hasattr(time, "tzset"), reason="the zone cannot be set here")
def test_times_are_this_computer_s_by_default(desk, monkeypatch):
    with monkeypatch.context() as patch:
        patch.setenv("TZ", "XYZ-3")
        time.tzset()
        desk.collect(blackboard({"s1": ANA}))
    time.tzset()
    assert desk.work()["s1"]["timestamp.txt"] == b"2025-03-01 07:15:00 UTC"


def test_blackboard_without_receipts(desk):
    entries = blackboard({"a_lopez": ANA, "b_kiss": BO}, title="HW_9")
    desk.collect({x: y for x, y in entries.items() if not x.endswith(".txt")})
    assert desk.notebooks() == {"a_lopez": ANA, "b_kiss": BO}


def test_an_empty_last_attempt_points_to_the_one_before(desk):
    desk.collect(blackboard({"s1": ANA}) | blackboard({"s1": {}}, time=LATER))
    assert desk.origin("s1").flags == ["an earlier attempt, in attempts/, has a notebook"]


def test_canvas_resubmissions(desk):
    first = canvas({"Ana Li": {NAME: ANA}}, upload=100)
    files = {"T1-tiny-1.ipynb": NEW, "tools-1.py": b"x = 1", "fig-1.png": b"1", "fig-2.png": b"2"}
    second = canvas({"Ana Li": files}, late=["Ana Li"], upload=200)
    desk.collect(first | second)
    expected = {NAME: NEW, "tools.py": b"x = 1", "fig-1.png": b"1", "fig-2.png": b"2"}
    assert desk.work() == {"liana-1234": expected}
    assert desk.attempts() == {f"liana-1234/T1/1/{NAME}": ANA}
    assert "Canvas calls it late" in desk.origin("liana-1234").flags
    assert "older" in desk.collect(first, date=(2026, 1, 1, 0, 0, 0))
    desk.collect(canvas({"Ana Li": files}, upload=200))  # after an extension was granted
    assert desk.origin("liana-1234").flags == [] and desk.work() == {"liana-1234": expected}


def test_a_repair_by_hand_is_never_lost(desk):
    desk.collect(moodle({"Ana": b"{broken"}))
    (desk.root / "submitted/Ana/T1/hw.ipynb").write_bytes(ANA)
    (desk.root / "submitted/Ana/T1/timestamp.txt").write_bytes(b"2025-03-01")
    desk.collect(moodle({"Ana": b"{broken"}), date=(2025, 4, 1, 0, 0, 0))
    assert desk.work()["Ana"] == {"hw.ipynb": ANA, "timestamp.txt": b"2025-03-01"}
    assert "by hand, now in attempts/Ana/T1/1/" in desk.collect(moodle({"Ana": NEW}))
    assert desk.work()["Ana"] == {"hw.ipynb": NEW}
    assert desk.attempts()["Ana/T1/1/hw.ipynb"] == ANA


def test_an_older_download_does_not_replace_newer_work(desk):
    desk.collect(moodle({"Ana": NEW}))
    older = {"entries": moodle({"Ana": ANA}), "date": (2025, 2, 1, 0, 0, 0)}
    assert "older" in desk.collect(**older)
    assert (desk.notebooks()["Ana"], desk.attempts()) == (NEW, {"Ana/T1/1/hw.ipynb": ANA})
    assert "older" in desk.collect(moodle({"Ana": ANA}), date=(2026, 1, 1, 0, 0, 0))
    (desk.root / "submitted/Ana/T1").rename(desk.outside / "T1")
    desk.collect(**older)
    assert desk.notebooks()["Ana"] == ANA


def test_work_sent_by_hand_keeps_the_platform_s_number(desk):
    for entries in moodle({"Ana": ANA}), plain({"Ana": NEW}), moodle({"Ana": ANA}):
        desk.collect(entries)
    assert desk.notebooks() == {"Ana": NEW} and desk.origin("Ana").platform_id == "4711"


def test_a_student_s_files_cannot_pass_for_ours_or_for_each_other(desk):
    names = "TimeStamp.txt", "submission_secret.txt", "a.py", "A.py", "x", "X/y", "nul.txt", "a:b"
    desk.collect(moodle({"Ana": {name: name.encode() for name in names}}))
    files = desk.work()["Ana"]
    assert sorted(files.values()) == sorted(name.encode() for name in names)
    assert set(files) == {
        *("handed-in-TimeStamp.txt", "handed-in-submission_secret.txt"),
        *("A.py", "a-2.py", "x-2", "X/y", "nul_.txt", "a_b"),
    }


class Killed(BaseException):
    pass


def test_killed_at_any_step_it_gives_the_same(tmp_path_factory, monkeypatch):
    names = {"a": "Ana Li", "b": "Bo Kiss"}
    first = blackboard({"a": ANA, "b": BO}, names)
    second = first | blackboard({"a": notebook("s1", "3")}, names, time="2025-03-01-11-00-00")
    second |= blackboard({"a": NEW}, names, time=LATER)
    roster = "id,name\ns1,Ana Li\ns2,Bo Kiss\ns3,Cy Wu"

    def finished(fatal_step):
        desk, steps = Desk(tmp_path_factory), itertools.count(1)
        desk.collect(first)
        desk.mark("a", 0.5)

        def mortal(action):
            def step(*arguments, **options):
                if next(steps) == fatal_step:
                    raise Killed
                return action(*arguments, **options)

            return step

        with monkeypatch.context() as patch:
            for name in "rename", "replace":
                patch.setattr(os, name, mortal(getattr(os, name)))
            try:
                desk.collect(second, roster)
            except Killed:
                patch.undo()
                desk.collect(second, roster)
        return desk.everything(), next(steps) - 1

    expected, steps = finished(0)
    assert expected[1:] == (["s1", "s2"], {"s1", "s2", "s3"}, {"s1": 0.5}) and steps > 10
    for step in range(1, steps + 1):
        assert finished(step)[0] == expected, step


def test_the_command(desk):
    save(desk.outside / "all.zip", blackboard({"alopez": ANA, "x": BO}, {"alopez": "Ana López"}))
    Path(desk.outside / "class.csv").write_text("Código;Nombre\ns1;López, Ana\ns2;Bo", "cp1252")
    command = "collect", "T1", "../all.zip", "--roster", "../class.csv", "--timezone", "utc"
    done = run(*command, cwd=desk.root)
    assert done.returncode == 0 and "x: not on the roster" in done.stdout, done.stderr
    assert desk.notebooks() == {"s1": ANA, "x": BO}
    assert desk.course.state()["timezone"] == "UTC"
    done = run(*command[:3], "--timezone", "Europe/Madird", cwd=desk.root)
    assert done.returncode == 2 and "Did you mean 'Europe/Madrid'" in done.stderr
