"""One table gives the same life data, however it was saved."""

import io
import itertools
import math
import random

import pandas as pd
import pytest
from tables.saving import delimited, workbook

import relteach as rt

TIMES = [87.25, 940, 1310.5, 2750, 12480.75, 15000]
FAILED = [True, True, False, True, True, False]
COUNTS = [1, 2, 1, 3, 1, 14]
UPPER = [time if failed else math.inf for time, failed in zip(TIMES, FAILED, strict=True)]

LANGUAGES = {
    "en": ("Pump trial", ["Serial", "Time to failure (h)", "Status", "Qty"], "failed", "suspended"),
    "es": (
        "Año de ensayo",
        ["Nº serie", "Duración (h)", "Estado", "Cantidad"],
        "fallo",
        "censurado",
    ),
    "hu": ("Fűtőszál", ["Jel", "Működési idő [óra]", "Állapot", "Darab"], "hiba", "cenzorált"),
}
CODE_PAGES = {"en": "cp1252", "es": "cp1252", "hu": "cp1250"}
ENCODINGS = ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "code page"]
MARKS = [(".", ""), (",", ""), (".", ","), (",", "."), (",", " "), (",", "\xa0"), (".", "'")]


def plain(rows, title):
    return rows


def titled(rows, title):
    return [[title], ["2025-03-14", "", "", ""], [], *rows]


def gapped(rows, title):
    return [[], rows[0], ["", "", "", ""], *rows[1:4], [], *rows[4:], ["", "", "", ""]]


def spaced(rows, title):
    return [[f" {x}  " if isinstance(x, str) else x for x in row] for row in rows]


def shouted(rows, title):
    return [[x.upper() if isinstance(x, str) else x for x in row] for row in rows]


def reordered(rows, title):
    return [[row[place] for place in (3, 2, 0, 1)] for row in rows]


def indented(rows, title):
    return [["", *row, ""] for row in rows]


def paged(rows, title):
    return [*rows[:4], rows[0], *rows[4:], ["Total", "", "", sum(COUNTS)]]


LAYOUTS = [plain, titled, gapped, spaced, shouted, reordered, indented, paged]


def written(number, marks):
    if marks is None:
        return number
    return f"{number:,}".translate({ord("."): marks[0], ord(","): marks[1]})


def table(language, layout, marks=None):
    title, header, failed, censored = LANGUAGES[language]
    rows = [
        [f"P{place}", written(time, marks), failed if event else censored, count]
        for place, (time, event, count) in enumerate(zip(TIMES, FAILED, COUNTS, strict=True))
    ]
    return layout([header, *rows], title)


def is_right(data):
    lives = data.lower.tolist(), data.upper.tolist(), data.count.tolist(), data.unit
    serials = [column.tolist() for column in data.covariates.values()]
    return lives == (TIMES, UPPER, COUNTS, "hours") and serials == [[f"P{x}" for x in range(6)]]


@pytest.mark.parametrize("layout", LAYOUTS)
@pytest.mark.parametrize("language", LANGUAGES)
def test_text_in_every_form(language, layout):
    endings = random.Random(1)
    for encoding, delimiter, marks in itertools.product(ENCODINGS, ",;\t", MARKS):
        encoding = CODE_PAGES[language] if encoding == "code page" else encoding
        rows = table(language, layout, marks)
        file = delimited(rows, delimiter, encoding, endings.choice(["\n", "\r\n", "\r"]))
        data = rt.read_life_data(file)
        assert is_right(data), (encoding, delimiter, marks)
        assert (data.reading.delimiter, data.reading.decimal) == (delimiter, marks[0])
        assert data.reading.columns["time"].lower() == LANGUAGES[language][1][1].lower()


@pytest.mark.parametrize("marks", [None, (",", "."), (".", ",")])
@pytest.mark.parametrize("layout", LAYOUTS)
@pytest.mark.parametrize("language", LANGUAGES)
def test_workbooks_and_frames(language, layout, marks):
    rows = table(language, layout, marks)
    file = workbook(Cover=[["Approved for release"]], Results=rows, Spare=[])
    data = rt.read_life_data(file)
    assert is_right(data)
    assert data.reading.sheet == "Results"
    for header in 0, None:
        assert is_right(rt.read_life_data(pd.read_excel(file, "Results", header=header)))


@pytest.mark.parametrize("name", ["pumps.csv", "pumps.txt", "PUMPS.XLSX", "szivattyú 2"])
@pytest.mark.parametrize("save", [delimited, workbook])
def test_a_path_is_judged_by_its_content(tmp_path, name, save):
    path = tmp_path / name
    path.write_bytes(save(table("en", plain)).read())
    assert is_right(rt.read_life_data(path))
    assert rt.read_life_data(str(path)).reading.source.startswith(name)


@pytest.mark.parametrize(
    ("header", "failed", "censored"),
    [
        ("event", "1", "0"),
        ("Status", "1.0", "0.0"),
        ("Status", "F", "S"),
        ("F/S", "f", "s"),
        ("State", "Failed", "Censored"),
        ("Status", "failed", "withdrawn"),
        ("Result", "FAIL", "Suspended"),
        ("Failed?", "yes", "no"),
        ("failure", "TRUE", "FALSE"),
        ("censored", "0", "1"),
        ("Censored", "no", "yes"),
        ("is_censored", "False", "True"),
        ("Suspended", "N", "Y"),
        ("Estado", "Fallo", "Censurado"),
        ("Fallo", "Sí", "No"),
        ("Censurado", "FALSO", "VERDADERO"),
        ("Állapot", "hiba", "cenzorált"),
        ("Cenzorált", "nem", "igen"),
        ("Meghibásodott", "IGAZ", "HAMIS"),
        ("Status (0 = failed)", "0", "1"),
        ("Censoring (1=censored; 0=failed)", "0", "1"),
    ],
)
def test_ways_to_write_a_status(header, failed, censored):
    rows = [[time, failed if x else censored] for time, x in zip(TIMES, FAILED, strict=True)]
    for save in delimited, workbook:
        assert rt.read_life_data(save([["time", header], *rows])).upper.tolist() == UPPER


@pytest.mark.parametrize("missing", ["", " ", "inf", "Inf", "∞", "NA", "-"])
@pytest.mark.parametrize(
    "header",
    [
        ["lower", "upper", "count"],
        ["Months From", "Months To", "Quantity"],
        ["Límite inferior", "Límite superior", "Frecuencia"],
        ["Alsó határ", "Felső határ", "Darab"],
    ],
)
def test_inspections_with_a_missing_bound(header, missing):
    rows = [header, [0, 6, 2], ["", 9, 1], [6, 12, 5], [7, 7, 1], [12, missing, 40]]
    for source in delimited(rows, ";"), workbook(rows), pd.DataFrame(rows[1:], columns=header):
        data = rt.read_life_data(source)
        assert data.lower.tolist() == [0, 0, 6, 7, 12]
        assert data.upper.tolist() == [6, 9, 12, 7, math.inf]
        assert data.count.tolist() == [2, 1, 5, 1, 40]


@pytest.mark.parametrize("name", sorted(set(rt.datasets.__all__) - {"seven_mode_line"}))
def test_every_data_set_comes_back_from_its_own_frame_and_file(name):
    data = getattr(rt.datasets, name)()
    frame = data.to_frame()
    for source in frame, io.StringIO(frame.to_csv()), io.StringIO(frame.to_csv(index=False)):
        again = rt.read_life_data(source).to_frame()
        pd.testing.assert_frame_equal(again[frame.columns], frame, check_dtype=False)
