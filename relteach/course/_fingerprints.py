"""Telling whether an answer is still the one that the instructor marked by hand."""

import hashlib
from collections.abc import Iterable, Mapping
from itertools import takewhile

from relteach.course._restore import ELSEWHERE, Place
from relteach.course._result import Result
from relteach.tasks._draw import student_key


def fingerprints(places: list[Place], result: Result, files: Mapping[str, bytes]) -> dict[str, str]:
    """For each task, a digest of the answer and of whose numbers it is for.

    A written answer may go on in the cells after it, or be a picture whose name stays the same.
    """
    parts: dict[str, list[object]] = {name: [x.answer] for name, x in result.verdicts.items()}
    for i, place in enumerate(places):
        if place.role == "written" and place.task:
            more: Iterable[Place] = takewhile(lambda x: x.role == "own", places[i + 1 :])
            if place.cell.source == ELSEWHERE:
                more = (x for x in places if x.role == "own" and x.cell.cell_type == "markdown")
            for cell in (x.cell for x in (place, *more) if x.cell.source.strip()):
                shown = [content for name, content in sorted(files.items()) if name in cell.source]
                parts[place.task.name] += [cell.source, cell.get("attachments"), shown]
    student = student_key(result.student)
    return {
        name: hashlib.sha256(ascii([student, x]).encode()).hexdigest() for name, x in parts.items()
    }


def changed_answers(before: Result, now: Result) -> set[str]:
    if before.files_digest and before.files_digest == now.files_digest:
        return set()  # one run may have failed, but the work is the same
    if before.fingerprints and now.fingerprints:
        return {name for name, x in now.fingerprints.items() if x != before.fingerprints.get(name)}
    if before.review or now.review:
        return set(now.verdicts)
    answers = {name: verdict.answer for name, verdict in before.verdicts.items()}
    return {name for name, verdict in now.verdicts.items() if verdict.answer != answers.get(name)}
