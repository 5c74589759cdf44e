"""Looking at what was left unread, in case it says that the lives are not what they seem."""

import re

import numpy as np
from numpy.typing import NDArray

from relteach._errors import InputError, listed
from relteach.lifedata import _reading_names as names
from relteach.lifedata._reading_roles import Roles, may_be_count
from relteach.lifedata._reading_status import Status, explained_otherwise, looks_like_status
from relteach.tables._headers import folded
from relteach.tables._table import Column

_CENSORED = re.compile(r"(right )?censored|censurad[oa]|cenzoralt")
_NOT_FAILED = re.compile(
    r"\b(?<!no )(?<!not )(?<!nem )(censored|suspended|surviv(ed|ors)|withdrawn|run ?outs?|unfailed"
    r"|still (running|working|operating|in service|ok)|(not|never|didn t|without) fail(ed|ure)?"
    r"|no fa(ilure|ult)|removed (for|from test)|end of test|test (ended|stopped)"
    r"|censurad[oa]s?|suspendid[oa]s?|siguen? funcionando|(sin|no) fall[oa]s?|no ha fallado"
    r"|cenzoralt|felfuggeszt\w+|meg mukodik|nem (hibasodott|romlott)|nincs hiba)\b"
)
_NO_DIGITS = str.maketrans("0123456789", " " * 10)


def refuse_unread_status(roles: Roles, failed: NDArray[np.bool_]) -> None:
    """Before units are taken for failed, ask about anything that might say otherwise."""
    for column in roles.free:
        is_blank_status = names.status_sense(column.name) and not column.sample
        if failed.all() and (is_blank_status or looks_like_status(column)):
            raise InputError(
                f"No column is clearly the status, but {column.name!r} holds "
                f"{listed(column.distinct[0], 5)}. If it says which units failed, pass "
                f"event={column.name!r}, and name its value for a failure with failed=, or for a "
                "unit still working with censored=. If every unit failed, pass event=False."
            )
        if (rows := np.flatnonzero(failed & _saying(column, _NOT_FAILED, anywhere=True))).size:
            text = column.text(rows[0])
            raise InputError(
                f"No column is clearly the status, but {column.cell_name(rows[0])} says "
                f"{text[:60]!r}. If that unit did not fail, add a column of the status, or pass "
                f"event={column.name!r} and name such values with censored=. If it did, pass "
                "event=False."
            )
    for row, remark in roles.table.form.remarks if failed.all() else ():
        if _NOT_FAILED.search(folded(remark)):
            raise InputError(
                f"Row {row} says {remark[:80]!r}, but no column says which units failed. Give "
                "every unit a row and a status. If every unit failed, pass event=False."
            )


def refuse_contradicted_status(roles: Roles, status: Status, failed: NDArray[np.bool_]) -> None:
    """That 1 means a failure is only a convention, and the file may have another."""
    name = status.column.name
    for row, remark in roles.table.form.remarks:
        if explained_otherwise(status, remark):
            raise InputError(
                f"Row {row} says {remark[:80]!r}, but the usual meaning is {status.meaning}. "
                f"Say which value of {name!r} is a failure with failed=."
            )
    for column in roles.free:
        if (rows := np.flatnonzero(failed & _saying(column, _CENSORED, anywhere=False))).size:
            raise InputError(
                f"The cell in {column.cell_name(rows[0])} says {column.text(rows[0])!r}, but by "
                f"{name!r} that unit failed. Correct the row, or say which value is a failure "
                "with failed=."
            )


def refuse_unread_count(roles: Roles, failed: NDArray[np.bool_]) -> None:
    """Under any name, 1 for most failures and a large number for survivors looks like a count."""
    if failed.all() or not failed.any():
        return
    for column in roles.free:
        if "1" not in column.sample or not all(text.isdecimal() for text in column.sample):
            continue
        texts, places = column.distinct
        if all(text.isdecimal() and len(text) < 16 for text in texts):
            values = np.array(list(map(int, texts)))[places]
            is_no_code = values[~failed].max() > max(2 * len(texts), values[failed].max())
            if is_no_code and values.min() == 1 and 2 * (values[failed] == 1).sum() >= failed.sum():
                raise may_be_count(column)


def refuse_merged_cells(roles: Roles, named: set[str]) -> None:
    """Rows under one merged time may be one unit, and a merged count may be a group's size."""
    if "count" in roles.used.keys() - named and roles.used["count"].is_merged:
        raise may_be_count(roles.used["count"])
    times = {role: x for role, x in roles.used.items() if role not in ("event", "count")}
    if all(column.is_merged for column in times.values()) and named.isdisjoint(times):
        how = ", ".join(f"{role}={column.name!r}" for role, column in times.items())
        raise InputError(
            f"Cells of {listed(x.name for x in times.values())} are merged over several rows. If "
            f"each of those rows is a unit, pass {how}. If not, give each unit one row."
        )


def _saying(column: Column, words: re.Pattern[str], anywhere: bool) -> NDArray[np.bool_]:
    """Which cells hold the words. Without their digits, a million serials are a few texts."""
    if not column.written.any():
        return column.written
    find = words.search if anywhere else words.fullmatch
    wordings = "\0".join(column.cells[column.written].tolist()).translate(_NO_DIGITS).split("\0")
    found = np.zeros(len(column.cells), bool)
    if saying := {text for text in set(wordings) if find(folded(text))}:
        found[column.written] = list(map(saying.__contains__, wordings))
    return found
