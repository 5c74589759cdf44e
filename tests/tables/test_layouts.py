"""Finding the table among titles, totals, notes and formulas."""

import io

import pytest

from relteach import InputError
from relteach.tables._reading import read_table
from tables.saving import calculated, lines, rewritten, workbook

STOCK = [["Part", "Mass"], ["bolt", 10], ["nut", 20], ["pin", 45]]
TEXT = "Part,Mass / bolt,10 / nut,20 / pin,45"


def cells(source, **options):
    table = read_table(lines(source) if isinstance(source, str) else source, **options)
    rows = [[column.text(row) for column in table] for row in range(len(table.rows))]
    return [table.names, *([int(x) if x.isdigit() else x for x in row] for row in rows)]


@pytest.mark.parametrize(
    ("text", "left_out"),
    [
        (f"Stock /  / {TEXT}", [1]),
        (f"Date,2025-03-14 / Shelf,7 /  / {TEXT}", [1, 2]),
        (f"sep=, / {TEXT}", []),
        (f"{TEXT} / Total,75", [5]),
        (f"{TEXT} / Összesen,75 /  / Source: the store", [5, 7]),
        ("Part,Mass / bolt,10 / nut,20 / Subtotal,30 / pin,45 / Grand total,75", [4, 6]),
        ("Part,Mass / bolt,10 / Part,Mass / nut,20 / PART,MASS / pin,45", [3, 5]),
        ("Part,Mass / bolt,10 / # counted twice / nut,20 / pin,45", [3]),
        ("| Part | Mass | / |---|---| / | bolt | 10 | / | nut | 20 | / | pin | 45 |", [2]),
        ("Part,Mass,,Mean,25 / bolt,10,,Std dev,18 / nut,20 / pin,45", []),
        ("Part,Mass,,, / bolt,10,,, / nut,20,,, / pin,45,,Total,75 / ,,,Count,3", []),
    ],
)
def test_what_surrounds_a_table_is_left_out_on_record(text, left_out):
    options = {"is_key": lambda name: name == "Mass"}
    assert cells(text, **options) == STOCK
    assert [row for row, _ in read_table(lines(text), **options).form.skipped] == left_out


@pytest.mark.parametrize(
    ("text", "rows"),
    [
        (f"{TEXT} / Total,80", [5]),
        (f"{TEXT} / Mean mass (g),25 / Std. dev.,18 / Variance,325 / N,3", [5, 6, 7, 8]),
        (f"{TEXT} /  / Shape,2.1 / Scale,25", [6, 7]),
        (f"{TEXT} / ,25", [5]),
        (f"{TEXT} / ,75", [5]),
        ("Number,Mass / 1,10 / 2,20 / 3,45 / ,75", [5]),
        ("Mass / 10 / 20 / 35 /  / 21.67", [6]),
        ("Mass / 10 / 20 / 35 / 5 / 70", [6]),
        ("Mass,Number / 10,1 / 20,2 / 30,4 / 60,7", [5]),
        ("Part,Mass / a,10 / b,20 / Mean,15 / c,35 / d,45 / Mean,40", [4, 7]),
        ("Part,Mass,Note / a,10,x / ,20,total loss / c,35,y", [3]),
    ],
)
def test_a_row_that_may_be_a_summary_is_asked_about(text, rows):
    with pytest.raises(InputError, match=rf"skip_rows=\{rows} .* skip_rows=\[\]"):
        cells(text)
    kept = set(read_table(lines(text), skip_rows=[]).rows)
    assert kept - set(read_table(lines(text), skip_rows=rows).rows) == set(rows)


@pytest.mark.parametrize(
    "text",
    [
        "Loss,Mass / Total,10 / Partial,20 / Total,45",
        "Grade,Mass / Good,10 / Poor,20 / Average,15 / Good,45 / Average,50",
        "Part,Mass / L,10 / M,20 / N,45",
        "Number,Mass / 1,10 / 2,20 / 3,30",
        "Mass / 10 / 30 / 20",
        "Id,Name / al1,Ana / bk2,Total",
    ],
)
def test_data_that_resemble_a_summary_are_kept(text):
    assert len(cells(text)) == text.count(" / ") + 1


def test_a_column_beyond_an_empty_one_is_no_summary():
    assert cells("Mass,,Count,Make / 10,,,a / 20,,,b")[0] == ["Mass", "Count", "Make"]


def test_names():
    assert cells("Part,Mass / ,(g) / bolt,10 / nut,20")[0] == ["Part", "Mass (g)"]
    assert cells("Mass,Mass, / 1,5,7")[0] == ["Mass", "Mass (column 2)", "column 3"]
    assert cells('Part,"Net\nmass" / bolt,10')[0] == ["Part", "Net mass"]
    assert cells("Part,Size, / ,min,max / bolt,1,2")[0] == ["Part", "Size min", "Size max"]
    assert cells("2024;2025 / 1;7", header=1) == [["2024", "2025"], [1, 7]]
    assert cells("a,b / c,d", header=False)[1] == ["a", "b"]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("Part,Mass / bolt,10 / nut,20,5 / pin,45", "Row 3.*has 3 cells"),
        ('Part,Mass / bolt,10 / "nut,20 / pin,45', "row 3.*quotation"),
        ('Part,Mass / bolt,10 / ",20 / ",45', "row 3.*quotation"),
        ("Part,Mass", "only the header"),
        (" / ,,", "^The file is empty"),
    ],
)
def test_broken_rows(text, message):
    with pytest.raises(InputError, match=message):
        cells(text)


def test_a_file_that_stops_within_a_row():
    file = io.StringIO("From,To\n0,5\n5,10\n1")
    with pytest.raises(InputError, match=r"Row 4.*cut short.*skip_rows=\[\]"):
        cells(file)
    assert cells(file, skip_rows=[])[-1] == [1, ""]


@pytest.mark.parametrize(
    "formula",
    ["=SUM(A2:A3)", "=A2+A3", "=ROUND(AVERAGE($A$2:$A$3),1)", "=SUBTOTAL(109,Stock[Mass])"],
)
def test_a_formula_over_its_column_is_no_data(formula):
    rows = [["Mass"], [10], [20], [formula]]
    assert cells(workbook(rows)) == cells(calculated(workbook(rows), 17)) == rows[:3]


def test_a_row_with_a_formula_may_be_data():
    steps = workbook([["Mass"], [10], [20], ["=A3+15"]])
    assert cells(calculated(steps, 35))[-1] == [35]
    numbered = workbook([["Id", "Mass"], [1, 10], [2, 20], ["=MAX(A2:A3)+1", 45]])
    assert cells(calculated(numbered, 3))[-1] == [3, 45]
    longest = calculated(workbook([*STOCK, ["rod", "=MAX(B2:B4)"]]), 45)
    with pytest.raises(InputError, match=r"skip_rows=\[5\]"):
        cells(longest)
    assert cells(longest, skip_rows=[])[-1] == ["rod", 45]


def test_zeros_from_a_program_that_cannot_calculate_are_no_results():
    assert cells(calculated(workbook([["Mass"], [10], ["=A2*2"]]), 0))[-1] == ["=A2*2"]


def test_hidden_cells_are_read_and_reported():
    def hide(sheet):
        sheet.row_dimensions[3].hidden = sheet.column_dimensions["B"].hidden = True

    file = workbook(STOCK, hide)
    assert cells(file) == STOCK
    notes = "Hidden rows were read too: 3.", "Hidden columns were read too."
    assert read_table(file).form.notes == notes
    assert read_table(workbook(STOCK)).form.notes == ()


def test_cells_merged_over_empty_columns_make_no_new_ones():
    def widen(sheet):
        for row in range(1, 5):
            sheet.merge_cells(f"A{row}:B{row}")

    rows = [[mass, "", part] for part, mass in STOCK]
    assert cells(workbook(rows, widen)) == [row[::-1] for row in STOCK]


def test_choosing_a_sheet():
    file = workbook(Old=STOCK[:3], New=STOCK)
    with pytest.raises(InputError, match=r"'Old', 'New'.*sheet="):
        cells(file)
    assert cells(file, sheet="new") == cells(file, sheet=2) == STOCK
    with pytest.raises(InputError, match="Did you mean 'New'"):
        cells(file, sheet="Neww")
    file = workbook(None, lambda x: setattr(x, "sheet_state", "hidden"), New=STOCK, Old=STOCK[:3])
    assert cells(file) == STOCK
    assert read_table(file).form.notes == ("Sheets not read: 'Old'.",)


def test_a_sheet_that_understates_its_size_is_read_in_full():
    assert cells(rewritten(workbook(STOCK), 'ref="A1:B4"', 'ref="A1:A2"')) == STOCK
