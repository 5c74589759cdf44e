"""Files as people save them, made in memory."""

import csv
import io
import re
import zipfile

import openpyxl


def lines(text):
    """An open file of text, in which " / " ends a line."""
    return io.StringIO(text.replace(" / ", "\n") + "\n")


def delimited(rows, delimiter=",", encoding="utf-8", newline="\r\n"):
    text = io.StringIO()
    csv.writer(text, delimiter=delimiter, lineterminator=newline).writerows(rows)
    return io.BytesIO(text.getvalue().encode(encoding))


def workbook(rows=None, change=None, **sheets):
    """An xlsx file. `change` is given the last sheet, to merge, hide or format its cells."""
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, cells in (sheets or {"Data": rows}).items():
        sheet = book.create_sheet(name)
        for row in cells:
            sheet.append([None if cell == "" else cell for cell in row])
    if change:
        change(sheet)
    file = io.BytesIO()
    book.save(file)
    return io.BytesIO(file.getvalue())


def zipped(members):
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return io.BytesIO(file.getvalue())


def rewritten(file, pattern, replacement, member="xl/worksheets/sheet1.xml"):
    """A workbook with its XML changed, for what other programs write and openpyxl does not."""
    with zipfile.ZipFile(file) as archive:
        members = {name: archive.read(name).decode() for name in archive.namelist()}
    members[member], changes = re.subn(pattern, replacement, members[member])
    assert changes
    return zipped(members)


def calculated(file, *results):
    """A workbook with these results saved for its formulas, as a spreadsheet program does."""
    results = iter(results)
    return rewritten(file, r"</f><v ?(/>|></v>)", lambda _: f"</f><v>{next(results)}</v>")
