"""Opening a download, and telling whose each file is. What no platform named is a plain folder."""

import io
import re
from collections import defaultdict
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass, replace
from pathlib import Path, PurePosixPath

from relteach._errors import InputError, TooLargeError
from relteach.course._archives import ZIP_STARTS, Allowance, Member, folder_members, zip_members
from relteach.course._collecting._layouts import (
    is_named_by_a_platform,
    platform_download,
    platform_of,
)
from relteach.course._collecting._matching import Directory
from relteach.course._collecting._senders import Attempt, Download, Files, Sender, contents_of
from relteach.tables._headers import folded

MOST_BYTES, MOST_FILES = 4096 * 2**20, 50_000

_WHOLE = "it is a whole download. Collect it by itself"
_NOT_A_NAME = re.compile(
    r"(hw|homework|assignment|exercise|notebook|untitled|submissions?|solution|final|copy|of|my"
    r"|checkpoint|archive|tarea|practica|ejercicio|entrega|copia|hazi|hf|feladat|beadando|masolat"
    r"|v)( \d{1,2})?|\d{1,2}|"
)


@contextmanager
def opened(source: Path) -> Iterator[list[Member]]:
    """The files in a ZIP or a folder, once each is known to be whole and within the limits."""
    if not source.exists():
        raise InputError(f"There is no file or folder {str(source)!r}. Check its name.")
    allowance = Allowance(MOST_BYTES, MOST_FILES)
    with io.BytesIO() if source.is_dir() else source.open("rb") as file:
        if not source.is_dir() and not file.read(4).startswith(ZIP_STARTS):
            raise InputError(
                f"{source.name} is no ZIP. Name the platform's download, or a folder of work."
            )
        try:
            if source.is_dir():
                members = folder_members(source, allowance)
            else:
                members = zip_members(file, source.name, allowance)
            for member in members:
                for _ in () if member.danger else member.pieces():
                    pass
        except TooLargeError as error:
            raise TooLargeError(
                f"{error} Nothing was collected. Take out what is no work, or collect it in parts."
            ) from None
        except InputError as error:
            raise InputError(
                f"{error} Nothing was collected. Download it again, or unpack it yourself."
            ) from None
        yield members


@dataclass(frozen=True)
class Expected:
    """What is known before the download is read."""

    number: str
    notebook_name: str
    directory: Directory


def sorted_out(members: list[Member], expected: Expected) -> Download:
    unsafe = {x.name: f"{x.danger}, so it was not read" for x in members if x.danger}
    members = [x for x in members if not x.danger and not _is_hidden(x)]
    while not (platform := platform_of(members)) and (inner := _unwrapped(members, expected)):
        unsafe |= {x.name: "it lies beside the folder of work" for x in members if not x.parts[1:]}
        members = inner
    if platform:
        usernames = [x.username or x.id for x in expected.directory.people]
        download = platform_download(platform, members, expected.notebook_name, usernames)
    else:
        download = _plain(members, expected)
    download.strays |= unsafe
    download.senders.sort(key=lambda sender: (sender.name, sender.key))
    return download


def _is_hidden(member: Member) -> bool:
    """A student who has only one name may have "." for the other."""
    top, is_work = member.parts[0], member.name.lower().endswith((".ipynb", ".zip"))
    return top.startswith(".") and not is_work and not is_named_by_a_platform(top)


def _unwrapped(members: list[Member], expected: Expected) -> list[Member]:
    """The files within the one folder at the top, unless that is a student's own."""
    tops = {x.parts[0] for x in members if x.parts[1:]}
    inner = [replace(x, parts=x.parts[1:]) for x in members if x.parts[1:]]
    if len(tops) != 1:
        return []
    (top,) = tops
    if platform_of(inner):
        return inner
    beside = [x for x in members if not x.parts[1:]]
    if expected.directory.knows(top) or contents_of(beside, expected.number).has_notebook:
        return []
    entries = defaultdict(list)
    for member in inner:
        entries[member.parts[0]].append(member)
    if expected.number in entries and _label(top, expected):
        return []
    with_work = {
        name: contents.typed_id
        for name, files in entries.items()
        if (contents := contents_of(files, expected.number)).has_notebook
    }
    is_one_folder = len(entries) == 1 and all(x.parts[1:] for x in inner)
    # One student's folder may have two notebooks, but hardly two ids, or work in two folders.
    is_class = (
        len(set(with_work.values()) - {""}) > 1
        or sum(bool(entries[name][0].parts[1:]) for name in with_work) > 1
        or any(expected.directory.knows(_label(_stem(name), expected)) for name in with_work)
        or not _label(top, expected)
    )
    return inner if is_class or (is_one_folder and platform_of(_below(inner))) else []


def _below(members: list[Member]) -> list[Member]:
    return [replace(x, parts=x.parts[1:]) for x in members]


def _plain(members: list[Member], expected: Expected) -> Download:
    download, folders = Download("folder", []), defaultdict[str, Files](list)
    loose = defaultdict[str, list[Member]](list)
    for member in members:
        if member.parts[1:]:
            folders[member.parts[0]].append((member.parts[1:], member))
        elif _is_a_download(member):
            download.strays[member.name] = _WHOLE
        else:
            loose[_label(_stem(member.name), expected)].append(member)
    for name, files in list(folders.items()):
        if _is_a_class([replace(file, parts=parts) for parts, file in files]):
            download.strays[name] = _WHOLE
            del folders[name]
            continue
        # In nbgrader's own layout, STUDENT/09/, the other folders are other assignments.
        inner = [(x[1:], file) for x, file in files if x[0] == expected.number and x[1:]]
        folders[name] = inner or files
    for label, same in loose.items():
        for group in [same] if label else [[member] for member in same]:
            if label in folders or expected.directory.knows(label) or _is_work(group, expected):
                files = [(member.parts, member) for member in group]
                if label:
                    folders[label] += files
                else:
                    name = group[0].name
                    download.senders.append(Sender("folder", _stem(name), name, [Attempt(files)]))
            else:
                download.strays |= {
                    x.name: "it is no notebook, and names no student" for x in group
                }
    download.senders += [Sender("folder", x, "", [Attempt(files)]) for x, files in folders.items()]
    return download


def _is_work(group: list[Member], expected: Expected) -> bool:
    is_promised = any(x.name.lower().endswith((".ipynb", ".zip")) for x in group)
    return is_promised or contents_of(group, expected.number).has_notebook


def _is_a_download(member: Member) -> bool:
    if member.start().startswith(ZIP_STARTS):
        with suppress(InputError), member.open() as file:
            inside = zip_members(file, member.name, Allowance(MOST_BYTES, MOST_FILES))
            return _is_a_class(inside)
    return False


def _is_a_class(members: list[Member]) -> bool:
    platform = platform_of(members)
    return platform is not None and len(platform_download(platform, members, "", []).senders) > 1


def _stem(name: str) -> str:
    return re.sub(
        r"(\.ipynb)?(\.(ipynb|zip|txt|json|pdf|html|py|docx|rar|7z))?$", "", name, flags=re.I
    )


def _label(stem: str, expected: Expected) -> str:
    """What is left of a file's name without the words that anyone might put there."""
    if expected.directory.knows(stem):
        return stem
    title = PurePosixPath(expected.notebook_name).stem
    stem = re.sub(rf"{re.escape(title)}|\(\d+\)", " ", stem, flags=re.I)
    pieces = re.split(r"([-_ ]+)", stem)  # words, and what stands between them

    def is_common(piece: str) -> bool:
        return piece == expected.number or bool(_NOT_A_NAME.fullmatch(folded(piece)))

    for end in 0, -1:
        while pieces and is_common(pieces[end]):
            pieces.pop(end)
    return "".join(pieces)
