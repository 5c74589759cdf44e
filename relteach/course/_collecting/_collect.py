"""Collecting a download. All is read and decided before anything is written."""

from collections import Counter
from collections.abc import Callable, Mapping
from dataclasses import replace
from datetime import tzinfo
from pathlib import Path
from typing import Any

from relteach._errors import InputError, listed
from relteach.course._collecting._attempts import Shelf
from relteach.course._collecting._download import Expected, opened, sorted_out
from relteach.course._collecting._folders import Folders, Place, stable_name
from relteach.course._collecting._gradebook import remember, updated
from relteach.course._collecting._matching import Directory
from relteach.course._collecting._moving import Mover
from relteach.course._collecting._names import same_key, unused
from relteach.course._collecting._roster import RosterFile
from relteach.course._collecting._senders import Download, Sender, contents_of
from relteach.course._collecting._summary import Summary
from relteach.course._collecting._term import Term
from relteach.course._directory import Course
from relteach.course._nbgrader import open_gradebook
from relteach.course._origins import Origin, read_origin, write_origin
from relteach.course._people import read_people


def collect(
    course: Course,
    number: str,
    source: Path,
    *,
    roster: Path | None = None,
    id_column: str | None = None,
    matches: Mapping[str, str] | None = None,
    zone: tzinfo | None = None,
    on_progress: Callable[[int, int], None] = lambda done, total: None,
) -> Summary:
    """`matches` gives, for a folder in `submitted/`, the id on the roster of whose work it is."""
    _refuse_own_folders(course, source)
    before, file = read_people(course), RosterFile(roster, id_column) if roster else None
    with opened(source) as members, open_gradebook(course.config()) as gradebook:
        known = Directory(file.people() if file else before.values())
        download = sorted_out(members, Expected(number, course.notebook_name(number), known))
        _look_into(download, number, source)
        summary, people = Summary(course, number, download, zone), list(before.values())
        if file:
            typed = [sender.typed_id for sender in download.senders if sender.typed_id]
            summary.roster = file.settled([x.id for x in people if not x.has_left], typed)
            people = updated(people, summary.roster.people, course.students())
        directory = Directory(people)
        term = Term(course, gradebook, directory)
        term.add(number, download.senders)
        term.follow(number, matches or {})

        remember(course, gradebook, people)
        for assignment, senders in term.senders.items():
            places = Folders(directory, course.students(), term.shared_names()).places(senders)
            _move(course, gradebook, assignment, places, summary)
            _place(course, assignment, places, zone, summary, on_progress)
            summary.list_unmatched(assignment, places, directory)
        remember(course, gradebook, people)  # again, as a wrong id may now have no work left
        summary.count_absent(people, before)
    return summary


def _refuse_own_folders(course: Course, source: Path) -> None:
    source = source.resolve()
    for name in "submitted", "attempts":
        own = (course.root / name).resolve()
        if source.is_relative_to(own) or own.is_relative_to(source):
            raise InputError(
                f"Collecting writes to {name}/, and would change {source}. Put the download in a "
                "folder of its own. Work that is in submitted/ needs no collecting."
            )


def _look_into(download: Download, number: str, source: Path) -> None:
    """Read the id in each notebook, and stop if this seems to be the wrong download."""
    if not download.senders:
        found = listed(download.strays) or "empty folders"
        raise InputError(
            f"{source.name} holds nobody's work, only {found}. "
            "Name the platform's download, or a folder with a folder or a notebook a student."
        )
    others, right = Counter[str](), 0
    for sender in download.senders:
        *earlier, last = sender.attempts
        contents = contents_of(list(last.files.values()), number, stable_name(sender))
        sender.typed_id, right = contents.typed_id, right + contents.has_notebook
        others.update(contents.other_assignments)
        if not contents.has_notebook and any(
            contents_of(list(x.files.values()), number).has_notebook for x in earlier
        ):
            last.flags.append("an earlier attempt, in attempts/, has a notebook")
    for other, times in others.most_common(1):
        if times > max(right, 1):
            raise InputError(
                f"{source.name} has {times} notebooks for assignment {other!r} and {right} for "
                f"{number}, so nothing was collected. Check the number, and the download."
            )


def _move(
    course: Course, gradebook: Any, number: str, places: dict[Sender, Place], summary: Summary
) -> None:
    """Bring earlier work to its place. Where that cannot be done, the place is changed."""
    wanted = {x.folder: place.folder for x, place in places.items() if x.folder}
    moved = Mover(course, gradebook, number).move_all({x: y for x, y in wanted.items() if x != y})
    summary.moves += [(number, old, new) for old, new in moved.items()]
    for sender in places:
        sender.folder = moved.get(sender.folder, sender.folder)
    staying = {x.folder for x, place in places.items() if x.folder not in ("", place.folder)}
    for sender, place in places.items():
        if (sender.folder or place.folder) in staying:
            taken = {
                same_key(x) for x in (*course.students(), *(y.folder for y in places.values()))
            }
            flag = f"matches {place.folder!r}, who has other work or marks for this assignment"
            folder = sender.folder or unused(place.folder, taken)
            places[sender] = Place(folder, False, flag, is_unmatched=True)
            summary.has_clash = True


def _place(
    course: Course,
    number: str,
    places: dict[Sender, Place],
    zone: tzinfo | None,
    summary: Summary,
    on_progress: Callable[[int, int], None],
) -> None:
    # Those from earlier downloads first, so that what the new one says of a folder stands.
    for done, sender in enumerate(sorted(places, key=lambda x: bool(x.attempts)), 1):
        place = places[sender]
        stored = read_origin(course, number, place.folder)
        origin = stored or Origin(sender.platform, sender.name)
        # Work sent by hand must not hide where on the platform the grade goes.
        if sender.platform != "folder" or origin.platform == "folder":
            origin = replace(
                origin,
                platform=sender.platform,
                name=sender.name,
                platform_id=sender.platform_id,
                matched_to=sender.matched_to,
                is_their_id=place.is_their_id,
            )
        if sender.attempts:
            origin, outcome = Shelf(course, number, place.folder, zone).take(sender, origin)
            summary.outcomes[place.folder] = outcome
            on_progress(done, len(places))
        origin = replace(origin, flags=[*filter(None, [place.flag]), *origin.attempt_flags])
        if origin != stored:
            write_origin(course, number, place.folder, origin)
