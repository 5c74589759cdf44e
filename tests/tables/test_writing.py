import csv
import io
import random
import re

import pytest

from relteach.tables._writing import csv_bytes, inert, joined, write_csv


def test_numbers_gaps_and_accents_are_written_plainly(tmp_path):
    write_csv(tmp_path / "a.csv", [["Ő, Á", None, 0, -1.5, 0.1 + 0.2, "-"]])
    assert (tmp_path / "a.csv").read_bytes() == '"Ő, Á",,0,-1.5,0.3,-\r\n'.encode()


def test_excel_is_told_the_encoding():
    assert csv_bytes([["ő"]], for_excel=True) == b"\xef\xbb\xbf\xc5\x91\r\n"


@pytest.mark.parametrize("text", ["=1+1", "+1", "-1", "@A1", "\tx", "\rx", " =1", "\n=1", "＝1"])
def test_text_that_starts_like_a_formula_gets_an_apostrophe(text):
    assert inert(text).startswith("'")
    assert inert(text).replace("'", "") == text


@pytest.mark.parametrize("text", ["López-Díaz", "a@b.es", "late; 2 cells failed", "1, -2", "x = 1"])
def test_ordinary_text_is_left_alone(text):
    assert inert(text) == text


@pytest.mark.parametrize("written_with", ",;\t")
def test_no_delimiter_that_a_spreadsheet_may_choose_uncovers_a_formula(written_with):
    draw = random.Random(1)
    for _ in range(3000):
        texts = ["".join(draw.choices('=+-@;,\t\r\n" a', k=draw.randint(2, 6))) for _ in range(3)]
        safe = [inert(x, written_with) for x in texts]
        assert [inert(x, written_with) for x in safe] == safe
        file = joined([safe], written_with, "\n")
        assert list(csv.reader(io.StringIO(file, newline=""), delimiter=written_with)) == [safe]
        for opened_with in ",;\t":
            for line in csv.reader(io.StringIO(file, newline=""), delimiter=opened_with):
                assert not any(re.match(r"\s*[-=+@]", cell) for cell in line), (texts, opened_with)
