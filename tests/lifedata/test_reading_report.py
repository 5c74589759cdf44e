"""The result says how its file was read, and keeps the other columns as they were."""

import pickle

import pytest
from tables.saving import delimited, lines, workbook

import relteach as rt

ROWS = [
    ["Fűtőszálak"],
    ["Jel", "Idő [óra]", "Állapot", "Darab"],
    ["A", "1.200,5", "hiba", 1],
    ["B", "0", "Hiba", 1],
    ["C", "6.000", "cenzorált", 4],
    ["Összesen", "", "", 6],
]


def test_the_report_has_every_choice(tmp_path):
    path = tmp_path / "próba.csv"
    path.write_bytes(delimited(ROWS, ";", "cp1250").read())
    data = rt.read_life_data(path)
    reading = data.reading
    assert str(reading).split("\n") == [
        "Read from: próba.csv (cp1250, semicolons, header in row 2), with decimal commas",
        "Columns: time='Idő [óra]', event='Állapot', count='Darab'",
        "Status: 'hiba' = failed; 'cenzorált' = right-censored",
        "Covariates: 'Jel'",
        "Left out row 1: above the table: 'Fűtőszálak'",
        "Left out row 6: a total: 'Összesen | 6'",
    ]
    assert (reading.encoding, reading.sheet, reading.header_row) == ("cp1250", None, 2)
    assert reading.columns == {"time": "Idő [óra]", "event": "Állapot", "count": "Darab"}
    assert str(reading) in repr(data)
    assert reading.to_frame()["what"].tolist()[-1] == "Left out row 6"
    assert pickle.loads(pickle.dumps(data)).reading == reading


def test_a_later_error_names_the_row_in_the_file():
    with pytest.raises(rt.InputError, match=r"(?i)row 4"):
        rt.fit(rt.read_life_data(workbook(ROWS)), rt.Weibull)


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ("hours / 10 / 25", "every unit was taken to have failed"),
        ("hours / 10 / 25+", "'25+' is right-censored"),
        ("hours,id / 1.234,a / 2.567,b", "'1.234' was read as 1.234, because commas"),
        ("hours;load / 1.234;2,5", "read as 1234, because 'load' has a decimal comma"),
        ("hours,load / 10,5 / 25,6 / 30,high", "'load' was kept as text, because row 4"),
        ("lower,upper / 0,5 / 5 / 2,4", "end early were taken to end in empty cells: 3"),
        ("hours / 10 /  / 25", "Empty rows were passed over: 3"),
        ("Installed,Failed on / 01/02/24,13/02/24", "'01/02/24' was read as 2024-02-01"),
    ],
)
def test_what_was_assumed_is_said(text, said):
    assert said in str(rt.read_life_data(lines(text)).reading)


def test_many_rows_left_out_are_all_on_record():
    text = "hours / " + " / ".join(str(100 + 7 * row) for row in range(20))
    reading = rt.read_life_data(lines(text), skip_rows=range(2, 12)).reading
    assert [row for row, _ in reading.skipped] == list(range(2, 12))
    assert "4 more rows" in str(reading)


def test_other_columns_keep_their_meaning():
    text = "hours;serial;temp;volts;make;new / 10;007;150;1,5;NA;true / 25;012;170;;;false"
    covariates = rt.read_life_data(lines(text), event=False).covariates
    kept = {name: column.tolist() for name, column in covariates.items()}
    assert kept.pop("volts") == pytest.approx([1.5, float("nan")], nan_ok=True)
    assert kept == {
        "serial": ["007", "012"],
        "temp": [150, 170],
        "make": ["NA", None],
        "new": [True, False],
    }


def test_a_long_column_of_serials_is_kept_and_searched():
    serials = [f"B{row}" for row in range(300)]
    rows = [[100 + row, serial] for row, serial in enumerate([*serials, ""])]
    data = rt.read_life_data(delimited([["hours", "id"], *rows]))
    assert data.covariates["id"].tolist() == [*serials, None]
    with pytest.raises(rt.InputError, match="row 303, column 'id'"):
        rt.read_life_data(delimited([["hours", "id"], *rows, [900, "B301 did not fail"]]))


def test_a_files_text_stays_text_in_a_notebook():
    data = rt.read_life_data(lines("<b>Trial</b> / hours,<i>make</i> / 10,<u>a</u> / 25,b"))
    for html in data._repr_html_(), data.reading._repr_html_():
        assert "&lt;b&gt;Trial" in html
        assert not any(tag in html for tag in ("<b>", "<i>", "<u>"))
