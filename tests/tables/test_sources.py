"""Encodings, archives, damage, and the limits on size."""

import gzip
import io
import itertools
import zipfile
from pathlib import Path

import pytest

from relteach import InputError, TooLargeError
from relteach.tables import _delimited, _limits, _sources, _workbooks
from relteach.tables._reading import read_table
from tables.saving import lines, rewritten, workbook, zipped

TEXT = b"Part,Mass\nbolt,10\nnut,20\n"
ROWS = [["Part", "Mass"], ["bolt", 10], ["nut", 20]]


@pytest.mark.parametrize(
    ("name", "encoding"),
    [
        ("Muñoz Peña", "cp1252"),
        ("Simões", "cp1252"),
        ("Kőműves Győző", "cp1250"),
        ("Łukasz Żółć", "cp1250"),
        ("Kőműves Peña", "utf-8"),
        ("Kőműves Peña", "utf-32"),
    ],
)
def test_letters_survive(name, encoding):
    table = read_table(io.BytesIO(f"Name,Mark\n{name},7\n".encode(encoding)))
    assert (table.column("name").text(0), table.form.encoding) == (name, encoding)


def test_a_named_encoding_is_obeyed():
    file = io.BytesIO("Name,Mark\nИван,7\n".encode("cp1251"))
    assert read_table(file, encoding="cp1251").column(1).text(0) == "Иван"


@pytest.mark.parametrize(
    "content",
    [
        gzip.compress(TEXT),
        zipped({"a/stock.csv": TEXT, "__MACOSX/._stock.csv": b"x"}).read(),
        zipped({"stock.xlsx": workbook(ROWS).read()}).read(),
        TEXT + b"\0" * 50,
        TEXT + b"\x1a",
    ],
    ids=["gzip", "zip", "zipped workbook", "padded", "DOS"],
)
def test_packed_and_padded_files(content):
    assert read_table(io.BytesIO(content)).column("Mass").sample == ["10", "20"]


def swapped_rows():
    return rewritten(workbook(ROWS), r'(<row r="2".*?</row>)(<row r="3".*?</row>)', r"\2\1")


UNREADABLE = {
    "is empty": b"",
    "line 3 has a run of zero bytes": TEXT[:-2] + b"\0" * 9,
    "line 2 has a run of zero bytes": TEXT.replace(b"0\nnut,2", b"\0" * 7),
    "line 3 has the byte 0xFF": "Név,Idő\nfűtő,1\n".encode() + b"\xff,2",
    "not utf-16 throughout": TEXT.decode().encode("utf-16")[:-1],
    "cut short": gzip.compress(TEXT)[:-9],
    "cannot be unpacked": workbook(ROWS).read()[:-300],
    "is damaged, or": rewritten(workbook(ROWS), "</sheetData>.*", "").read(),
    "save it again": swapped_rows().read(),
    "'a.csv', 'b.csv'": zipped({"a.csv": TEXT, "b.csv": TEXT}).read(),
    "archive within an archive": gzip.compress(gzip.compress(gzip.compress(TEXT))),
    "OpenDocument": zipped({"content.xml": "<a/>"}).read(),
    "old Excel": b"\xd0\xcf\x11\xe0" + bytes(99),
    "a PDF": b"%PDF-1.7",
    "HTML": b"<html><table></table></html>",
    "neither text nor a workbook": bytes(range(1, 128)) * 9,
}


@pytest.mark.parametrize("message", UNREADABLE)
def test_what_cannot_be_read_is_named(message):
    with pytest.raises(InputError, match=message):
        read_table(io.BytesIO(UNREADABLE[message]))


def test_what_is_no_file(tmp_path):
    cases = {
        "no file": tmp_path / "absent.csv",
        "a folder": tmp_path,
        "io.StringIO": TEXT.decode(),
        "Expected a path": [1, 2],
    }
    for message, source in cases.items():
        with pytest.raises(InputError, match=message):
            read_table(source)


@pytest.mark.parametrize(
    "options",
    [
        {"decimal": ";"},
        {"delimiter": "ab"},
        {"header": 0},
        {"header": 9},
        {"skip_rows": 2},
        {"skip_rows": [9]},
        {"sheet": "Data"},
        {"encoding": "latin-99"},
    ],
)
def test_a_bad_option_is_named(options):
    with pytest.raises(InputError, match=next(iter(options))):
        read_table(io.BytesIO(TEXT), **options)


@pytest.fixture
def forbid(monkeypatch):
    """A refusal is "at once" if it comes before the work that the limit guards."""

    def work(*args, **options):
        pytest.fail("The work was begun.")

    return lambda owner, name: monkeypatch.setattr(owner, name, work)


def test_more_than_a_million_rows_are_read():
    table = read_table(io.StringIO("Mass\n" + "7\n" * 1_100_000 + "9\n"))
    assert (table.rows[-1], table.column(1).text(-1)) == (1_100_002, "9")


def test_a_huge_file_is_refused_unread(tmp_path, forbid):
    forbid(_sources, "_read_within_limit")
    with (tmp_path / "huge.csv").open("wb") as file:
        file.truncate(500_000_001)
    with pytest.raises(TooLargeError, match=r"huge\.csv .* 500 MB\. Split it"):
        read_table(tmp_path / "huge.csv")


def test_too_many_rows_or_cells_are_refused_unsplit(forbid):
    forbid(_delimited, "_cells")
    for pack in bytes, lambda text: gzip.compress(text, 1):
        with pytest.raises(TooLargeError, match=r"5,000,001 rows .* limit is 5,000,000"):
            read_table(io.BytesIO(pack(b"7\n" * 5_000_001)))
    with pytest.raises(TooLargeError, match=r"cells .* limit is 50,000,000"):
        read_table(io.StringIO(("," * 1000 + "\n") * 50_001), delimiter=",")


def test_one_very_long_row_cannot_blow_up_the_table():
    with pytest.raises(TooLargeError, match="cells"):
        read_table(lines("a,b / " + "1,2 / " * 10_000 + "," * 10_000))


@pytest.mark.parametrize("beside", [[], ["[Content_Types].xml"]], ids=["zip", "xlsx"])
def test_an_archive_that_expands_hugely_is_refused_unopened(beside, forbid):
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        for name in beside:
            archive.writestr(name, "")
        with archive.open("sheet", "w") as member:
            member.writelines(itertools.repeat(b"7" * 10**6, 501))
    file.seek(0)
    forbid(zipfile.ZipFile, "open")
    with pytest.raises(TooLargeError, match="500 MB when unpacked"):
        read_table(file)


def test_gzip_is_refused_by_its_stated_size_or_else_while_unpacking(monkeypatch, forbid):
    monkeypatch.setattr(_limits, "MOST_BYTES", 10**6)
    # Joined files state only the size of the last.
    with pytest.raises(TooLargeError, match="1 MB when unpacked"):
        read_table(io.BytesIO(gzip.compress(b"7\n" * 10**5) * 6))
    whole = io.BytesIO(gzip.compress(b"7\n" * 10**6, 1))
    forbid(gzip, "GzipFile")
    with pytest.raises(TooLargeError, match="1 MB when unpacked"):
        read_table(whole)


def test_a_sheet_past_the_limits_is_refused_unparsed(monkeypatch, forbid):
    forbid(_workbooks, "_rows")
    with pytest.raises(TooLargeError, match="900,000,000 rows"):
        read_table(rewritten(workbook(ROWS), r'r="(\D?)3"', r'r="\g<1>900000000"'))
    monkeypatch.setattr(_limits, "MOST_CELLS", 5)
    with pytest.raises(TooLargeError, match="6 cells"):
        read_table(workbook(ROWS))


def test_xml_entities_are_not_expanded():
    declared = '<!DOCTYPE w [<!ENTITY a "1111111111"><!ENTITY b "&a;&a;&a;">]><worksheet'
    file = rewritten(rewritten(workbook(ROWS), "<worksheet", declared), "<v>10<", "<v>&b;<")
    with pytest.raises(InputError, match="damaged"):
        read_table(file)


def test_the_manual_states_the_limits():
    manual = (Path(__file__).parents[2] / "docs" / "reading-files.md").read_text("utf-8")
    limits = (
        f"{_limits.MOST_BYTES // 10**6} MB",
        f"{_limits.MOST_ROWS:,}",
        f"{_limits.MOST_CELLS:,}",
    )
    assert all(f"| {limit}" in manual for limit in limits)
