"""Rosters, and whose each submission is. All the people are invented for the tests."""

import random

import openpyxl
import pytest
from support.collecting import Desk, notebook
from support.downloads import blackboard, canvas, moodle, plain

from relteach import InputError
from relteach.course._collecting._roster import RosterFile
from relteach.course._people import read_people

ANA, BO = notebook("s1"), notebook("s2")
NAMED = {"Ana López": ANA, "Győző Kiss": BO}
ROSTER = "id,name\ns1,LOPEZ Ana\ns2,Kiss Győző\ns3,Cy Wu"
NAMESAKES = "id,name\ns1,Ana López\ns2,Ana Lopez"
CANVAS = """\
Student,ID,SIS User ID,SIS Login ID,Section,Code (77),Final Score
,,,,,Manual Posting,
    Points Possible,,,,,10.00,(read only)
"López, Ana",1234,007,alopez,A,,
"Kiss, Győző",1235,008,gkiss,A,,
"Student, Test",99,,0a1b2c,A,,
"""


@pytest.fixture
def desk(tmp_path_factory):
    return Desk(tmp_path_factory)


def read(tmp_path, text, encoding="utf-8", column=None, typed=()):
    (tmp_path / "class.csv").write_text(text, encoding)
    return RosterFile(tmp_path / "class.csv", column).settled([], typed)


def twins(one, other):
    return moodle({"Ana López": one}) | moodle({"Ana López": other}, first=4712)


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        ("Student ID,Name\n007,Ana López\n008,Győző Kiss", "utf-8-sig"),
        ("Lista\n\nNombre;Apellido(s);Número de ID\nAna;López;007\nGyőző;Kiss;008", "utf-8"),
        ("Neptun kód;Vezetéknév;Keresztnév\n007;López;Ana\n008;Kiss;Győző\n", "cp1250"),
        (
            '"First name","Last name","ID number","Email address",Groups\n'
            "Ana,López,007,a@example.edu,\nGyőző,Kiss,008,g@example.edu,B",
            "utf-8",
        ),
        (
            "Last Name\tFirst Name\tUsername\tStudent ID\tLast Access\tHW [Total Pts: 9 Score] |1\n"
            "López\tAna\t007\t\t2025-03-01 10:00:00\t\nKiss\tGyőző\t008\t\t\t4",
            "utf-16",
        ),
    ],
)
def test_rosters(tmp_path, text, encoding):
    people = read(tmp_path, text, encoding).people
    assert [(x.id, x.name) for x in people] == [("007", "Ana López"), ("008", "Győző Kiss")]


def test_a_workbook_and_ids_that_add_up(tmp_path):
    book = openpyxl.Workbook()
    for row in ["ID", "Name"], [10, "Al"], [20, "Bo"], ["030", "Cy"], [60, "Di"]:
        book.active.append(row)
    book.save(tmp_path / "class.xlsx")
    people = RosterFile(tmp_path / "class.xlsx", None).settled([], []).people
    assert [x.id for x in people] == ["10", "20", "030", "60"]


def test_the_column_of_ids_is_never_a_guess(tmp_path):
    with pytest.raises(InputError, match=r"'SIS User ID', 'SIS Login ID'.*--id-column"):
        read(tmp_path, CANVAS)
    assert [x.id for x in read(tmp_path, CANVAS, column="sis user id").people] == ["007", "008"]
    ana, _ = read(tmp_path, CANVAS, typed=["ALopez", "gkiss"]).people
    assert (ana.id, ana.canvas_id, ana.sis_user_id, ana.section) == ("alopez", "1234", "007", "A")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("id,name\ns1,Ana\nS1,Bo", "Rows 2 and 3"),
        ("name\nAna Li\nAna Li", "Rows 2 and 3"),
        ("id,name\n2.01E+11,Ana", "rounded"),
        ("Kennung,name\nx1,Ana", "--id-column: 'Kennung'"),
        ("colour,size\nred,3", "nobody under a header"),
    ],
)
def test_bad_rosters(tmp_path, text, message):
    with pytest.raises(InputError, match=message):
        read(tmp_path, text)


@pytest.mark.parametrize(
    "entries",
    [
        moodle({"Ana López": BO, "Győző Kiss": ANA}),
        canvas({"Ana López": BO, "Győző Kiss": ANA}),
        blackboard({"S1": BO, "gk": ANA}, {"gk": "Győző Kiss"}),
        plain({"lopez_ana": BO, "s2": ANA}),
        {"HW1_AnaLopez.ipynb": BO, "s2.ipynb": ANA},
    ],
)
def test_work_goes_to_who_sent_it_whatever_id_is_in_it(desk, entries):
    assert "Nothing from 1 on the roster: 's3'" in desk.collect(entries, ROSTER)
    assert {
        x: y in files.values() for (x, files), y in zip(desk.work().items(), (BO, ANA), strict=True)
    } == {"s1": True, "s2": True}
    assert desk.origin("s1").is_their_id and desk.enrolled() == {"s1", "s2", "s3"}


def test_canvas_s_id_counts_for_more_than_a_name(desk):
    entries = canvas({"Anita Married": ANA}) | canvas({"Győző Kiss": BO}, first=5000, upload=7)
    desk.collect(entries, CANVAS, id_column="SIS User ID")
    assert desk.notebooks() == {"007": ANA, "kissgyőző-5000": BO}


def test_namesakes(desk):
    desk.collect(twins(BO, ANA), NAMESAKES)
    assert desk.notebooks() == {"s1": ANA, "s2": BO} and desk.origin("s2").platform_id == "4711"


def test_one_namesake_s_id_is_not_trusted_if_the_other_s_is_unknown(desk):
    blank = notebook("")
    assert "has a namesake" in desk.collect(twins(ANA, blank), NAMESAKES)
    assert desk.notebooks() == {"Ana López-4711": ANA, "Ana López-4712": blank}


def test_namesakes_with_one_id_wait_for_the_instructor(desk):
    copy = notebook("s1", "2")
    entries = twins(ANA, copy)
    assert "one of 2 who match 's1'" in desk.collect(entries, NAMESAKES)
    assert desk.notebooks() == {"Ana López-4711": ANA, "Ana López-4712": copy}
    for matches in {"Ana López-4712": "s2"}, {"Ana López-4712": "s2"}, None:
        desk.collect(entries, matches=matches)
        assert desk.notebooks() == {"s1": ANA, "s2": copy}
    assert not (desk.root / "unmatched" / "T1.txt").exists()
    desk.collect(moodle({"Ana López": notebook("?", assignment="T2")}, first=90), number="T2")
    assert list(desk.work("T2")) == ["Ana López-90"]


def test_a_namesake_who_comes_later_gets_another_folder(desk):
    desk.collect(moodle({"Ana López": ANA}))
    desk.collect(moodle({"Ana López": BO}, first=4712))
    assert desk.notebooks() == {"Ana López": ANA, "Ana López-4712": BO}
    assert desk.origin("Ana López").flags == ["has a namesake in the class"]


def test_part_of_a_name_needs_the_id_too(desk):
    roster = "id,name\ns1,Ana López García\ns9,Győző Pál Kiss"
    desk.collect(moodle(NAMED), roster)
    assert desk.notebooks() == {"s1": ANA, "Győző Kiss": BO}
    assert desk.origin("Győző Kiss").flags == ["not on the roster"]
    desk.collect(moodle(NAMED), matches={"Győző Kiss": "s9"})
    desk.collect(moodle({"Győző Kiss": notebook("s2", assignment="T2")}, first=90), number="T2")
    assert list(desk.work("T2")) == ["s9"]


def test_a_first_roster_moves_the_whole_term_with_its_marks(desk):
    desk.collect(moodle({"Ana López": notebook("s1", "0")}))
    desk.collect(moodle(NAMED))
    desk.mark("Ana López", 0.5)
    (desk.root / "submitted" / "Ana López" / ".DS_Store").touch()
    second = moodle({"Ana López": notebook("s1", assignment="T2")}, first=90)
    assert "relteach grade T1` again" in desk.collect(second, ROSTER, "T2")
    assert desk.notebooks() == {"s1": ANA, "s2": BO} and desk.marks() == {"s1": 0.5}
    assert desk.course.students() == ["s1", "s2"] and desk.enrolled() == {"s1", "s2", "s3"}
    assert list(desk.attempts()) == ["s1/T1/1/hw.ipynb"]


@pytest.mark.parametrize(
    "wrong", ["id,name\ns2,Ana López\ns1,Győző Kiss", "id,name\nz1,Ana López\ns2,Győző Kiss\nz3,Cy"]
)
def test_a_corrected_roster(desk, wrong):
    desk.collect(moodle(NAMED), wrong)
    for student, work in desk.notebooks().items():
        desk.mark(student, 1 if work == ANA else 0.5)
    desk.collect(moodle(NAMED), ROSTER)
    assert desk.notebooks() == {"s1": ANA, "s2": BO} and desk.marks() == {"s1": 1, "s2": 0.5}
    assert desk.enrolled() == set(read_people(desk.course)) == {"s1", "s2", "s3"}
    assert desk.course.students() == ["s1", "s2"]


def test_who_leaves_the_roster_keeps_their_work(desk):
    desk.collect(moodle(NAMED), ROSTER)
    assert "No longer on the roster: 's2', 's3'" in desk.collect(
        moodle(NAMED), "id,name\ns1,Ana López"
    )
    assert desk.notebooks() == {"s1": ANA, "s2": BO} and desk.enrolled() == {"s1", "s2"}


def test_a_new_name_on_the_roster_keeps_earlier_work(desk):
    desk.collect(moodle(NAMED), ROSTER)
    desk.collect(moodle(NAMED), ROSTER.replace("LOPEZ", "Married"))
    assert desk.notebooks() == {"s1": ANA, "s2": BO}


def test_a_later_roster_keeps_canvas_s_id_only_for_the_same_person(desk):
    desk.collect(canvas(NAMED), CANVAS, id_column="SIS User ID")
    desk.collect(canvas(NAMED), "id,name\n007,Ana López\n008,Cy Wu\n009,Győző Kiss")
    assert [x.canvas_id for x in read_people(desk.course).values()] == ["1234", "", ""]
    assert desk.notebooks() == {"007": ANA, "009": BO}


def test_marks_are_never_moved_onto_other_marks(desk):
    desk.collect(moodle(NAMED))
    desk.mark("Ana López", 0.5)
    desk.mark("s1", 1)
    assert "matches 's1', who has other work or marks" in desk.collect(moodle(NAMED), ROSTER)
    assert desk.marks() == {"Ana López": 0.5, "s1": 1}


@pytest.mark.parametrize(
    ("misnamed", "roster"), [({"Anna/hw.ipynb": ANA}, ROSTER), ({"hw.ipynb": notebook("")}, None)]
)
def test_work_that_is_renamed_is_not_counted_twice(desk, misnamed, roster):
    assert "Not matched to a student (1)" in desk.collect(misnamed | plain({"s2": BO}), roster)
    desk.collect(plain({"s1": next(iter(misnamed.values())), "s2": BO}))
    assert desk.course.students() == ["s1", "s2"]


def test_the_gradebook_gets_no_markup(desk):
    desk.collect(plain({"s1": ANA}), "id,name,email\ns1,<b>O'Neil</b>,<i>\n<u>/1,A & B,")
    with desk.gradebook() as book:
        text = "".join(f"{x.id}{x.first_name}{x.last_name}{x.email}" for x in book.students)
    assert "O’Neil" in text and not set(text) & set("<>&\"'")


@pytest.mark.parametrize("seed", range(4))
def test_in_any_order_of_downloads_and_rosters_no_work_is_lost_or_mixed(desk, seed):
    draw = random.Random(seed)
    names = [draw.choice(["Ana Li", "ANA LI", "Li Ana", "Bo Wu", "Cy Ho", "s1"]) for _ in range(6)]
    work = [notebook(f"s{draw.choice([i, i, 0])}", str(i)) for i in range(6)]
    sent = set()
    for _ in range(6):
        senders = draw.sample(range(6), 3)
        entries = {}
        for i in senders:
            entries |= moodle({names[i]: work[i]}, first=i + 1)
        rows = zip(draw.sample(range(6), 5), draw.sample(names, 5), strict=True)
        roster = "id,name\n" + "\n".join(f"s{i},{name}" for i, name in rows)
        desk.collect(entries, draw.choice([roster, roster, None]))
        sent.update(senders)
        owners = {x: int(desk.origin(x).platform_id) - 1 for x in desk.course.students()}
        assert sorted(owners.values()) == sorted(sent) and not desk.attempts()
        assert desk.notebooks() == {x: work[i] for x, i in owners.items()}
        for student in owners.keys() - desk.marks().keys():
            desk.mark(student, owners[student])
        assert desk.marks() == owners
