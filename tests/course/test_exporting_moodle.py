import io
import random
import zipfile

import pytest

from relteach import InputError
from relteach.course._exporting._moodle import assignment_of, filled_worksheet, match_worksheet
from relteach.course._exporting._pages import feedback_zip
from relteach.course._exporting._worksheet import read_worksheet
from relteach.course._people import Person
from tests.support.uploads import (
    ENGLISH,
    GRADE,
    HUNGARIAN,
    JAPANESE,
    SPANISH,
    cells,
    into_moodle,
    marks,
    pages_into_moodle,
    participant,
    row,
    save,
)

ANA = row("ana", 7.5, "Ana López", on=("moodle", 11))
BO = row("bo", 0, "Bo Kis", on=("moodle", 12))
BOTH = [participant(12, "Bo Kis"), participant(11, "Ana López")]


@pytest.fixture
def fill(tmp_path):
    def fill(given, lines, *, header=ENGLISH, people=(), column=None, **form):
        sheet = read_worksheet(save(tmp_path / "w.csv", [header, *lines], **form), column)
        assignment_of(sheet, [given], [given])
        matching = match_worksheet(given, sheet, {x.id: x for x in people})
        return filled_worksheet(given, sheet, matching)

    return fill


def said(export):
    return "\n".join(export.notes)


@pytest.mark.parametrize(
    ("header", "word", "maximum", "grade", "encoding", "delimiter", "end"),
    [
        (ENGLISH, "Participant", "100.00", "75.00", "utf-8-sig", ",", "\n"),
        (ENGLISH, "Participant", "20", "15.00", "utf-16", "\t", "\r\n"),
        (SPANISH, "Participante", "100,00", "75,00", "utf-8", ",", "\n"),
        (SPANISH, "Participante", "10,000", "7,50", "cp1252", ";", "\r\n"),
        (HUNGARIAN, "Résztvevő", "5,00", "3,75", "cp1250", ";", "\r\n"),
        (JAPANESE, "参加者", "1.00", "0.75", "utf-8-sig", ",", "\n"),
    ],
)
def test_only_the_grade_changes(
    fill, tmp_path, header, word, maximum, grade, encoding, delimiter, end
):
    form = {"encoding": encoding, "delimiter": delimiter, "lineterminator": end}
    comment = '- Good;  "but"\n= 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12 '
    lines = [
        participant(13, "Cy Oh", grade="1", maximum=maximum, word=word, comment=comment),
        participant(11, "Ana López", maximum=maximum, word=word),
    ]
    done = fill(marks(ANA), lines, header=header, **form)
    lines[1][GRADE] = grade
    assert done.content == save(tmp_path / "expected.csv", [header, *lines], **form).read_bytes()
    assert ("scaled from 10" in said(done)) == (maximum != "10,000")
    assert ("choose the separator" in said(done)) == (delimiter != ",")
    assert "not changed (1): Cy Oh (13)" in said(done)


@pytest.mark.parametrize("provisional", [False, True])
def test_a_real_zero_is_sent_and_an_unknown_score_is_not(fill, provisional):
    given = marks(
        BO,
        row("cy", None, "Cy Oh", on=("moodle", 13), status="review"),
        row("di", None, "Di Wu", status="missing"),
        row("ed", 6, "Ed Ek", on=("moodle", 15), written=None),
        provisional=provisional,
    )
    lines = [participant(13, "Cy Oh", grade="4.00"), participant(14, "Di Wu")]
    done = fill(given, [BOTH[0], *lines, participant(15, "Ed Ek")])
    assert into_moodle(done.content) == {12: 0, 13: 4} | ({15: 6} if provisional else {})


def test_a_changed_grade_and_extra_credit_are_reported(fill):
    given = marks(ANA, row("bo", 12, "Bo Kis", on=("moodle", 12)))
    done = fill(given, [BOTH[0], participant(11, "Ana López", grade="9.00")])
    assert into_moodle(done.content) == {11: 7.5, 12: 10}
    assert "Ana López (ana) from 9.00 to 7.50" in said(done)
    assert "takes no more (1): Bo Kis" in said(done)


def test_the_same_class_under_other_numbers_is_another_assignment(fill):
    with pytest.raises(InputError, match="none of the participant numbers"):
        fill(marks(ANA, BO), [participant(21, "Ana López"), participant(22, "Bo Kis")])


def test_the_same_numbers_under_other_names_are_another_class(fill):
    with pytest.raises(InputError, match="other names"):
        fill(marks(ANA, BO), [participant(11, "Bo Kis"), participant(12, "Ana López")])


def test_a_worksheet_finds_its_assignment(tmp_path):
    sheet = read_worksheet(save(tmp_path / "w.csv", [ENGLISH, *BOTH]))
    by_hand, collected = marks(row("ana", 1, "Ana López"), number="08"), marks(ANA)
    assert assignment_of(sheet, [by_hand, collected], [by_hand, collected]) is collected
    with pytest.raises(InputError, match="worksheet of assignment 09"):
        assignment_of(sheet, [by_hand], [by_hand, collected])
    with pytest.raises(InputError, match="Name one assignment"):
        assignment_of(sheet, [by_hand, marks()], [by_hand, marks()])


@pytest.mark.parametrize(
    ("name", "agrees"),
    [("LOPEZ Ana", True), ("Ana María Lo\u0301pez", True), ("Ana Pérez", False), ("Ana", False)],
)
def test_one_name_that_differs_holds_back_one_mark(fill, name, agrees):
    done = fill(marks(ANA, BO), [BOTH[0], participant(11, name)])
    assert into_moodle(done.content) == {12: 0} | ({11: 7.5} if agrees else {})
    assert ("NOT SENT: Ana López (ana)" in said(done)) != agrees


def test_anonymous_marking_goes_by_number(fill):
    header, *lines = ([x[0], *x[3:]] for x in (HUNGARIAN, *BOTH))
    done = fill(marks(ANA, BO), lines, header=header)
    assert into_moodle(done.content, column=2) == {11: 7.5, 12: 0}
    unveiled = fill(marks(row("p11", 3, "Participant", on=("moodle", 11))), BOTH)
    assert into_moodle(unveiled.content) == {11: 3}


def test_work_put_in_by_hand_goes_by_address_or_by_a_name_that_only_one_has(fill):
    given = marks(
        row("s1", 1, "Ana López"),
        row("s2", 2, "Ana López"),
        row("kis-bo", 3),
        row("cy", 4),
        row("s5", 5, "Di Wu"),
        row("s6", 6, "Ed Ek"),
        row("s7", None, "Ed Ek", status="missing"),
    )
    names = ["Ana López", "Ana López", "Bo Kis", "Cy", "Di Wu", "Ed Ek"]
    lines = [participant(i, name, f"u{i}@example.edu") for i, name in enumerate(names, 1)]
    people = [Person("s1", email="U2@example.edu"), Person("s5", email="other@example.edu")]
    done = fill(given, lines, people=people)
    assert into_moodle(done.content) == {2: 1, 3: 3}
    assert said(done).count("NOT SENT") == 4
    assert "so check (1): kis-bo as Bo Kis (3)" in said(done)


@pytest.mark.parametrize("origin", [("moodle", 11), None])
def test_two_submissions_for_one_row_fill_in_neither(fill, origin):
    twin = row("ana@example.edu", 2, "Ana López", on=origin)
    done = fill(marks(ANA, twin, BO), [BOTH[0], participant(11, "Ana López", "ana@example.edu")])
    assert into_moodle(done.content) == {12: 0}
    assert said(done).count("also fits the submission of") == 2


def test_a_name_of_one_word_counts_if_it_is_a_name_and_not_only_a_folders(fill):
    given = marks(row("s1", 1, "山田太郎"), row("cy", 2))
    done = fill(given, [participant(1, "山田太郎"), participant(2, "Cy")], header=JAPANESE)
    assert into_moodle(done.content) == {1: 1}


def test_work_collected_under_a_namesake_s_id_is_not_sent(fill):
    people = [
        Person("ana", "Ana López", "a@example.edu"),
        Person("a2", "Ana López", "b@example.edu"),
    ]
    filled = fill(marks(ANA), [participant(11, "Ana López", "b@example.edu")], people=people)
    assert into_moodle(filled.content) == {} and '--match "ana=a2"' in filled.notes[-1]


def test_marks_by_hand_for_an_earlier_answer_are_not_sent(fill):
    stale = row("bo", 0, "Bo Kis", on=("moodle", 12))
    stale.outdated = ["sum"]
    assert len(into_moodle(fill(marks(ANA, stale, provisional=True), BOTH).content)) == 1


def test_a_student_who_left_is_not_given_a_namesakes_row(fill):
    done = fill(marks(ANA, BO), [BOTH[0], participant(99, "Ana López")])
    assert into_moodle(done.content) == {12: 0}
    assert "no row has their number, 11" in said(done)


@pytest.mark.parametrize("header", [ENGLISH, HUNGARIAN])
@pytest.mark.parametrize("scale", ["Poor\nFair\nGood", "1\n2\n3", "0.00"])
def test_a_scale_is_refused(fill, header, scale):
    with pytest.raises(InputError, match="scale of words"):
        fill(marks(ANA), [participant(11, "Ana López", maximum=scale)], header=header)


def test_a_class_with_full_marks_after_an_empty_column_is_not_misread(fill):
    line = participant(11, "Ana López", grade="10.00")
    line[GRADE - 1] = ""
    assert into_moodle(fill(marks(ANA), [line], header=HUNGARIAN).content) == {11: 7.5}


def test_two_likely_columns_are_settled_by_name(fill):
    header, *lines = (
        [*x[:3], *extra, *x[3:]]
        for x, extra in zip([HUNGARIAN, *BOTH], [("Tel", "Év"), *[("", "2025")] * 2], strict=True)
    )
    with pytest.raises(InputError, match="could be 'Tel', 'Pont'"):
        fill(marks(ANA), lines, header=header)
    done = fill(marks(ANA), lines, header=header, column="pont")
    assert into_moodle(done.content, column=GRADE + 2) == {11: 7.5}
    with pytest.raises(InputError, match="Did you mean 'Pont'"):
        fill(marks(ANA), lines, header=header, column="Pomt")


def test_columns_that_were_moved_are_found_by_name(fill):
    header, *lines = (x[::-1] for x in (ENGLISH, *BOTH))
    done = fill(marks(ANA), lines, header=header)
    assert [x[::-1][GRADE] for x in cells(done.content)] == ["Grade", "", "7.50"]


def test_what_students_typed_is_inert(fill):
    given = marks(row("x", 5, "=cmd|x", on=("moodle", 11)))
    done = fill(given, [participant(11, "=cmd|x", text="a;@SUM(1)" + "x" * 200_000)])
    assert b"Participant 11,'=cmd|x,,Sent,5.00," in done.content
    assert b"a;'@SUM(1)" in done.content


@pytest.mark.parametrize(
    ("spoil", "message"),
    [
        (lambda x: b"", "not a Moodle grading worksheet"),
        (lambda x: x.partition(b"\n")[2], "not a Moodle grading worksheet"),
        (lambda x: x[:-20], "cut short"),
        (lambda x: x[:-4], "cut short"),
        (lambda x: x.replace(b"Bo Kis", b"Kis, Bo").replace(b"-,", b"-,ok"), "12 cells under 11"),
        (lambda x: x + b"Total,2\n", "'Total' where a participant should be"),
        (lambda x: x.replace(b"Participant 12", b"Bo"), "'Bo' where a participant should be"),
        (lambda x: x.partition(b"\n")[0] + b"\n", "no participants|not a Moodle"),
        (lambda x: b"%PDF" + x, "a PDF"),
    ],
)
@pytest.mark.parametrize("header", [ENGLISH, HUNGARIAN])
def test_a_damaged_worksheet_is_refused(tmp_path, header, spoil, message):
    path = save(tmp_path / "w.csv", [header, *BOTH])
    path.write_bytes(spoil(path.read_bytes()))
    with pytest.raises(InputError, match=message):
        read_worksheet(path)


def test_a_title_and_empty_rows_which_moodle_would_refuse_are_dropped(fill):
    done = fill(marks(ANA), [[], ENGLISH, BOTH[0], [""] * 11, BOTH[1]], header=["sep=,"])
    assert [x[0] for x in cells(done.content)] == ["Identifier", "Participant 12", "Participant 11"]


def test_in_a_shuffled_class_full_of_namesakes_everyone_gets_their_own(fill):
    draw = random.Random(7)
    names = {n: f"{draw.choice('ABCDE')}na {draw.choice('FGHIJ')}oz" for n in range(100, 300)}
    given = marks(*(row(f"s{n}", n / 50, x, on=("moodle", n)) for n, x in names.items()))
    lines = [participant(n, names[n], maximum="50.00") for n in draw.sample(list(names), 200)]
    assert into_moodle(fill(given, lines).content) == {n: n / 10 for n in names}
    pages = feedback_zip(given, lambda x: x.student.encode(), None)
    assert pages_into_moodle(pages.content) == {n: [f"s{n}"] for n in names}


def test_no_name_can_send_a_page_to_someone_else_or_out_of_its_folder():
    names = ["x_12_assignsubmission_file_", "../../a", ".hidden", "~", "C:\\con", "ő" * 300, "a\nb"]
    collected = [row(f"m{i}", 1, x, on=("moodle", 20 + i)) for i, x in enumerate(names)]
    by_hand = [row(x, 1) for x in (*names, "Ana", "ana", "ana?")]
    twins = [row(x, 1, on=("moodle", 12)) for x in "ab"]
    given = marks(*collected, *by_hand, *twins, row("gone", None, status="missing"))
    done = feedback_zip(given, lambda x: x.student.encode(), None)
    assert pages_into_moodle(done.content) == {20 + i: [f"m{i}"] for i in range(len(names))}
    entries = zipfile.ZipFile(io.BytesIO(done.content)).infolist()
    assert len({x.filename.casefold() for x in entries}) == 19
    for entry in entries:
        assert not set(entry.filename) & set('/\\:*?"<>|\n')
        assert len(entry.filename.encode()) < 200
        assert entry.date_time == (1980, 1, 1, 0, 0, 0)
    assert "send them yourself (12)" in said(done)


def test_a_page_is_held_back_with_its_mark(tmp_path):
    lines = [ENGLISH, BOTH[0], participant(11, "Someone Else"), participant(13, "Cy Oh")]
    given = marks(ANA, BO, row("cy", 1, "Cy Oh"))
    matching = match_worksheet(given, read_worksheet(save(tmp_path / "w.csv", lines)), {})
    done = feedback_zip(given, lambda x: x.student.encode(), matching)
    assert pages_into_moodle(done.content) == {12: ["bo"], 13: ["cy"]}
