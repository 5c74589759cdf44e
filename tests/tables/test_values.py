"""Numbers and dates, against the values from which Python wrote them."""

import datetime
import io
import random

import pytest

from relteach import InputError
from relteach.tables._dates import dates
from relteach.tables._numbers import NumberReader
from relteach.tables._reading import read_table
from tables.saving import delimited, lines


def numbers(file, decimal=None):
    table = read_table(file, skip_rows=[])
    reader = NumberReader(table, decimal)
    return reader.numbers(table.column("x")).tolist(), reader.notes


@pytest.mark.parametrize("delimiter", ",;\t")
@pytest.mark.parametrize("marks", [".", ",", ".,", ",.", ", ", ".'"])
def test_numbers_are_right_or_refused_or_the_guess_is_on_record(marks, delimiter):
    draw = random.Random(marks + delimiter)
    spelling = {ord("."): marks[0], ord(","): marks[1:]}
    read = 0
    for _ in range(40):
        places, digits = draw.randrange(5), draw.randrange(1, 8)
        values = [round(draw.uniform(0, 10**digits), places) for _ in range(draw.randrange(1, 5))]
        texts = [f"{x:,.{places}f}".translate(spelling) for x in values]
        file = delimited([["id", "x"], *(["a", text] for text in texts)], delimiter)
        assert numbers(file, marks[0])[0] == values
        try:
            found, notes = numbers(file)
        except InputError as error:
            assert "decimal=" in str(error)
        else:
            assert found == values or "decimal=" in notes[0]
            read += found == values
    assert read >= 20


@pytest.mark.parametrize("text", ["1,23,4", "1.2.3", "12 5", "1_000", "0x1F", "1e", "٣"])
def test_what_only_resembles_a_number(text):
    with pytest.raises(InputError, match="row 3, column 'x'"):
        numbers(lines(f"id;x / a;7 / b;{text} / c;9"))


@pytest.mark.parametrize(
    "form",
    [
        "%Y-%m-%d %H:%M:%S",
        "%Y-%m-%dT%H:%M",
        "%Y-%m-%dT%H:%M:%SZ",
        "%d/%m/%Y %H:%M",
        "%m/%d/%Y %I:%M %p",
        "%d.%m.%Y",
        "%Y. %m. %d. %H:%M",
        "%d-%b-%y",
        "%B %d, %Y",
        "%Y%m%d",
    ],
)
def test_dates_in_many_forms(form):
    draw = random.Random(form)
    first = datetime.datetime(1995, 1, 1)
    moments = [first + datetime.timedelta(minutes=draw.randrange(2 * 10**7)) for _ in range(99)]
    texts = [moment.strftime(form) for moment in moments]
    table = read_table(io.StringIO("\n".join(["id;when", *(f"a;{text}" for text in texts)])))
    [found] = dates([table.column("when")])
    assert found.tolist() == [datetime.datetime.strptime(text, form) for text in texts]


@pytest.mark.parametrize(
    "cells",
    [
        ["13/03/2025", "03/14/2025", "15/03/2025"],
        ["2025-02-28", "2025-02-30"],
        ["2025-02-28 06:00", "2025-02-28 25:00"],
        ["2025-02-28 06:00", "2025-02-28 06:00+01:00"],
        ["2025-02-28", "25.03.13"],
    ],
)
def test_a_date_that_does_not_fit_is_named(cells):
    table = read_table(delimited([["id", "when"], *(["a", cell] for cell in cells)]))
    with pytest.raises(InputError, match="row 3, column 'when'"):
        dates([table.column("when")])
