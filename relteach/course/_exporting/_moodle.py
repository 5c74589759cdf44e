"""Filling in Moodle's worksheet. Its participant numbers hold for one assignment alone."""

from relteach._errors import InputError, listed
from relteach.course._exporting._marks import Export, Marks, counted, listing, platform_id, who
from relteach.course._exporting._matching import (
    Account,
    Matching,
    could_be_one_person,
    match,
    name_words,
)
from relteach.course._exporting._sheet import DELIMITERS, as_number, tidy
from relteach.course._exporting._worksheet import Worksheet
from relteach.course._grades import Row
from relteach.course._people import Person
from relteach.tables._writing import inert

_ENCODINGS = {"cp1252": "WINDOWS-1252", "cp1250": "WINDOWS-1250"}


def participant_numbers(marks: Marks) -> dict[str, str]:
    return {x.student: number for x in marks.handed_in if (number := platform_id(x, "moodle"))}


def assignment_of(worksheet: Worksheet, chosen: list[Marks], term: list[Marks]) -> Marks:
    """The one of the chosen assignments that the worksheet was downloaded for."""
    name, on_sheet = worksheet.sheet.name, {account.id for account in worksheet.accounts}
    owners = [x.number for x in term if on_sheet.intersection(participant_numbers(x).values())]
    fitting = [x for x in chosen if x.number in owners]
    if len(fitting) == 1:
        return fitting[0]
    if owners and not fitting:
        raise InputError(
            f"{name} is the worksheet of assignment {owners[0]}, by its participant numbers. "
            f"Download the worksheet of {chosen[0].number}, or run `relteach export {owners[0]}`."
        )
    if len(chosen) > 1:
        raise InputError(
            f"The participant numbers in {name} do not tell which of "
            f"{listed(x.number for x in fitting or chosen)} it is for. Name one assignment, as in "
            f"`relteach export {chosen[-1].number} --moodle FILE`."
        )
    if participant_numbers(chosen[0]):
        raise _of_another_assignment(worksheet, chosen[0], "has none of the participant numbers")
    return chosen[0]


def match_worksheet(marks: Marks, worksheet: Worksheet, people: dict[str, Person]) -> Matching:
    numbers, accounts = participant_numbers(marks), {x.id: x for x in worksheet.accounts}
    found = [(x, accounts[n]) for x in marks.rows if (n := numbers.get(x.student)) in accounts]
    doubts = {
        row.student: f"participant {account.id} is {account.name} in the worksheet"
        for row, account in found
        if not _names_agree(row, account, worksheet.participant)
    }
    if 2 * len(doubts) > len(found):
        raise _of_another_assignment(worksheet, marks, "gives other names to the participants")
    owners = {x.email.casefold(): x.id for x in people.values() if x.email}
    for row, account in found:
        # Work that was collected under a namesake's id shows here, by the address on its row.
        ids = {owners[key] for key in account.keys if key in owners}
        if row.student in people and ids and row.student not in ids:
            doubts[row.student] = (
                f"participant {account.id}, who sent this work, has the address of {min(ids)}. "
                f'Collect again with --match "{row.student}={min(ids)}"'
            )
    return match(marks, worksheet.accounts, numbers, people, doubts)


def _names_agree(row: Row, account: Account, anonymous: str) -> bool:
    collected = row.origin.name if row.origin else ""
    if not account.name or name_words(collected) in ((), name_words(anonymous)):
        return True
    return could_be_one_person(collected, account.name)


def _of_another_assignment(worksheet: Worksheet, marks: Marks, why: str) -> InputError:
    return InputError(
        f"{worksheet.sheet.name} {why} that were collected for {marks.number}, so it is another "
        "assignment's or another group's. Download the worksheet from the page that the "
        "submissions came from."
    )


def filled_worksheet(marks: Marks, worksheet: Worksheet, matching: Matching) -> Export:
    sheet, column = worksheet.sheet, worksheet.grade_column
    owners = {
        matching.accounts[x.student].id: x
        for x in marks.rows
        if x.student in matching.accounts and marks.can_send(x)
    }
    rows, replaced, capped = [], [], []
    for account, cells in zip(worksheet.accounts, sheet.rows, strict=True):
        cells = [
            cell if i in worksheet.read_back else inert(cell, sheet.delimiter)
            for i, cell in enumerate(cells)
        ]
        if row := owners.get(account.id):
            grade = float(marks.scaled(row, worksheet.maximum))
            if grade > worksheet.maximum:  # Moodle would pass over it
                grade = worksheet.maximum
                capped.append(who(row))
            text = f"{grade:.2f}".replace(".", worksheet.decimal)
            if as_number(cells[column]) not in (None, grade):
                replaced.append(f"{who(row)} from {tidy(cells[column])} to {text}")
            cells[column] = text
        rows.append(cells)
    summary = f"{counted(len(owners), 'mark')} in the column {tidy(sheet.header[column])!r}. " + (
        "In Moodle, choose 'Upload grading worksheet'." if owners else "There is nothing to upload."
    )
    unchecked = (
        f"Nothing was collected from Moodle, so check that this is the worksheet of {marks.number}."
    )
    notes = [
        *[unchecked] * (not participant_numbers(marks)),
        *marks.scaling(worksheet.maximum),
        *_upload_settings(worksheet),
        *listing("Cut to the maximum, as Moodle takes no more", capped),
        *listing("Changed from the worksheet's grade", replaced),
        *matching.notes(marks),
    ]
    return Export(f"{marks.number}-moodle.csv", sheet.saved_with(rows), summary, notes)


def _upload_settings(worksheet: Worksheet) -> list[str]:
    delimiter, encoding = worksheet.sheet.delimiter, worksheet.sheet.encoding
    line = (
        f"It is saved as your copy was, so choose the separator '{DELIMITERS[delimiter]}' and the "
        f"encoding {_ENCODINGS.get(encoding, encoding.upper())} there."
    )
    return [line] * ((delimiter, encoding) != (",", "utf-8"))
