import pytest

from relteach import InputError
from relteach.course._exporting._canvas import canvas_ids, existing_column, new_column
from relteach.course._exporting._gradebook import read_gradebook
from relteach.course._people import Person
from tests.support.uploads import cells, into_canvas, marks, row, save

GRADEBOOK = """\
Student,ID,SIS User ID,SIS Login ID,Section,Quiz 9 (70),Homework (71),Current Score
,,,,,Manual Posting,,
    Points Possible,,,,,5.00,"1,000.00",(read only)
"López, Ana",1,007,alopez,A,4.00,,80
"Kis, Bo",2,008,bkis,A,3.00,600.00,60
"Oh, Cy",3,009,coh,A,,EX,
"Wu, Di",4,010,dwu,B,,100.00,
"Ek, Ed",5,011,eek,B,,,
"Student, Test",6,,abc,B,,,
"""
CLASS = marks(
    row("ana", 7.5, "lópezana", on=("canvas", 1)),
    row("bo", None, on=("canvas", 2), status="review"),
    row("cy", 5, on=("canvas", 3)),
    row("DWU", 0),
    row("ed", 2, "Ed Ek"),
    row("gone", 9, on=("canvas", 99)),
)


@pytest.fixture
def gradebook(tmp_path):
    def gradebook(text=GRADEBOOK):
        (tmp_path / "g.csv").write_text(text, "utf-8-sig")
        return read_gradebook(tmp_path / "g.csv")

    return gradebook


def fill(book, name="homework"):
    return existing_column(CLASS, book, book.column_named(name), canvas_ids([CLASS], {}), {})


def test_an_import_has_canvass_columns_and_only_final_marks():
    people = {"bo": Person("bo", "Bo Kis", "", "2", "008", "bkis", "A")}
    given = marks(
        row("ana", 7.5, "=Ana", on=("canvas", 1)),
        row("bo", 0, "Bo Kis"),
        row("cy", None, on=("canvas", 3), status="review"),
        row("di", 4, on=("canvas", 4), written=None),
        row("ed", 3),
    )
    done = new_column(given, canvas_ids([given], people), people)
    assert cells(done.content) == [
        ["Student", "ID", "SIS User ID", "SIS Login ID", "Section", "09 Importance"],
        ["Points Possible", "", "", "", "", "10"],
        ["'=Ana", "1", "", "", "", "7.5"],
        ["Bo Kis", "2", "008", "bkis", "A", "0"],
    ]
    assert any(x.startswith("NOT SENT: ed: their Canvas id is not known") for x in done.notes)


def test_ids_carry_over_from_other_assignments_unless_they_clash():
    earlier = marks(*(row(x, 1, on=("canvas", i)) for i, x in enumerate("abcd", 1)), number="08")
    given = marks(
        row("a", 1, "Points Possible"), row("b", 2), row("c", 3), row("e", 5, on=("canvas", 3))
    )
    people = {"b": Person("b", canvas_id="20")}
    done = new_column(given, canvas_ids([earlier, given], people), people)
    assert into_canvas(done.content, {}) == {"09 Importance": {1: "1"}}
    assert sum(x.startswith("NOT SENT") for x in done.notes) == 3


def test_filling_in_a_column_loses_no_grade_even_one_entered_since_the_download(gradebook):
    done = fill(gradebook())
    now = {"Quiz 9 (70)": {1: "5", 2: "3"}, "Homework (71)": {2: "650", 3: "EX", 4: "100"}}
    assert into_canvas(done.content, now) == {
        "Quiz 9 (70)": {1: "5", 2: "3"},
        "Homework (71)": {1: "750", 2: "650", 3: "EX", 4: "0", 5: "200"},
    }
    assert cells(done.content)[1:3] == [
        ["Points Possible", "", "", "", "", "1000"],
        ["López, Ana", "1", "007", "alopez", "A", "750"],
    ]
    said = "\n".join(done.notes)
    for words in (
        "maximum of 1000",
        "DWU from 100.00 to 0.00",
        "NOT SENT: gone",
        "Student, Test (6)",
    ):
        assert words in said


def test_semicolons_and_decimal_commas_give_the_same_import(gradebook, tmp_path):
    swap = str.maketrans(".,", ",.")
    rows = [[*x[:5], *(y.translate(swap) for y in x[5:])] for x in cells(GRADEBOOK.encode())]
    saved = read_gradebook(save(tmp_path / "es.csv", rows, "cp1252", delimiter=";"))
    assert fill(saved).content == fill(gradebook()).content


def test_names_in_two_columns_and_no_row_of_points(gradebook):
    done = fill(gradebook("LastName,FirstName,ID,Section,Homework (71)\nEk,Ed,5.0,B,\n"))
    assert cells(done.content)[2:] == [["Ek, Ed", "5", "", "", "B", "2"]]
    assert "check that the column is out of 10" in done.notes[0]


@pytest.mark.parametrize(
    ("title", "column"), [("09 - importance", 6), ("Importance", 6), ("Importance quiz", None)]
)
def test_only_the_assignments_own_title_picks_a_column(gradebook, title, column):
    assert gradebook(GRADEBOOK.replace("Homework", title)).column_for(CLASS) == column


@pytest.mark.parametrize(
    ("old", "new", "name", "message"),
    [
        ("", "", "Current Score", "not one assignment"),
        ("", "", "Homewrok (71)", r"Did you mean 'Homework \(71\)'"),
        ("Quiz 9", "Homework", "Homework", r"'Homework \(70\)', 'Homework \(71\)'"),
        ("1,000.00", "0.00", "Homework", "'0.00' for its Points Possible"),
        (",5,011", ",2.1E+16,011", "Homework", r"'2.1E\+16' for its ID"),
        (GRADEBOOK.partition("\n")[2], "", "Homework", "no students"),
        ("Student,ID", "Name,Mail", "Homework", "not a Canvas gradebook"),
    ],
)
def test_what_cannot_be_filled_in_is_refused(gradebook, old, new, name, message):
    with pytest.raises(InputError, match=message):
        fill(gradebook(GRADEBOOK.replace(old, new)), name)
