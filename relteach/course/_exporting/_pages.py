"""The ZIP of feedback pages. Moodle hands each page to the participant in its name."""

import io
import re
import unicodedata
import zipfile
from collections import Counter
from collections.abc import Callable

from relteach.course._exporting._marks import Export, Marks, counted, listing, who
from relteach.course._exporting._matching import Matching
from relteach.course._exporting._moodle import participant_numbers
from relteach.course._grades import Row

_LONGEST_NAME = 120  # bytes, which leaves room for the rest within any file system's 255
_EARLIEST_DATE = (1980, 1, 1, 0, 0, 0)
_UNIX = 3


def feedback_zip(marks: Marks, page_of: Callable[[Row], bytes], moodle: Matching | None) -> Export:
    """The same pages always give the same bytes. `moodle` is what a worksheet has shown."""
    numbers = _participants(marks, moodle)
    content, taken = io.BytesIO(), set[str]()
    with zipfile.ZipFile(content, "w") as archive:
        for row in marks.handed_in:
            name = _entry_name(marks.number, row, numbers.get(row.student), taken)
            entry = zipfile.ZipInfo(name, _EARLIEST_DATE)
            entry.create_system, entry.external_attr = _UNIX, 0o100644 << 16
            archive.writestr(entry, page_of(row), zipfile.ZIP_DEFLATED)
    summary, notes = f"{counted(len(marks.handed_in), 'page')}. ", []
    if numbers:
        summary += "In Moodle, after the grades, choose 'Upload multiple feedback files in a zip'."
        others = (who(row) for row in marks.handed_in if row.student not in numbers)
        notes += listing("Moodle will pass over these, so send them yourself", others)
    else:
        summary += "Unpack it, and give each student their own."
    if unfinished := sum(row.score is None or bool(row.awaiting) for row in marks.handed_in):
        notes.append(f"On {counted(unfinished, 'page')} the marking is not finished.")
    return Export(f"{marks.number}-feedback.zip", content.getvalue(), summary, notes)


def _participants(marks: Marks, moodle: Matching | None) -> dict[str, str]:
    if moodle:
        return {student: account.id for student, account in moodle.accounts.items()}
    numbers = participant_numbers(marks)
    claims = Counter(numbers.values())
    return {student: x for student, x in numbers.items() if claims[x] == 1 and x.isdecimal()}


def _entry_name(number: str, row: Row, participant: str | None, taken: set[str]) -> str:
    page = f"feedback-{_safe(number)}"
    if participant:
        stem = f"{_safe(row.name or row.student)}_{participant}_assignsubmission_file_{page}"
    else:
        stem = f"{page} {_safe(who(row))}"
    name, copy = f"{stem}.html", 1
    while name.casefold() in taken:
        copy += 1
        name = f"{stem} ({copy}).html"
    taken.add(name.casefold())
    return name


def _safe(text: str) -> str:
    """Fit for any file system, and with no underscore, after which platforms look for an id."""
    letters = (
        x if unicodedata.category(x)[0] in "LMN" or x in "-()" else " "
        for x in unicodedata.normalize("NFC", text)
    )
    words = re.sub(" +", " ", "".join(letters)).lstrip(" -")
    return words.encode()[:_LONGEST_NAME].decode(errors="ignore").strip() or "student"
