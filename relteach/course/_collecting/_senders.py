"""What a download holds, whatever its layout: who sent which files, in which attempt."""

import hashlib
from collections.abc import Iterable
from dataclasses import dataclass, field
from datetime import datetime
from functools import cached_property
from pathlib import PurePosixPath

from relteach.course._archives import Member
from relteach.course._collecting._names import file_name, same_key, unused
from relteach.course._finding import Search
from relteach.course._origins import Platform
from relteach.course._restore import named_student

TIMESTAMP, RECEIPT = "timestamp.txt", "blackboard-receipt.txt"
NOT_THE_STUDENTS = (TIMESTAMP, "submission_secret.txt", RECEIPT)
_LONGEST_PATH = 140

Files = list[tuple[tuple[str, ...], Member]]
"""Each file with the path that the student gave it."""


@dataclass(frozen=True)
class Contents:
    """What the notebooks of an attempt say of themselves."""

    typed_id: str
    has_notebook: bool
    other_assignments: frozenset[str]


def contents_of(members: list[Member], number: str, student: str = "") -> Contents:
    search = Search(members, student)
    found = search.meant_for(number)
    ids = {same_key(x): x for notebook in found.values() if (x := named_student(notebook))}
    others = {x.assignment for x in search.notebooks.values() if x.assignment and not found}
    return Contents(ids.popitem()[1] if len(ids) == 1 else "", bool(found), frozenset(others))


def digest_of(files: dict[str, Member]) -> str:
    digest = hashlib.sha256()
    for name in sorted(files.keys() - NOT_THE_STUDENTS):
        digest.update(f"{name}\0{files[name].size}\0".encode())
        for piece in files[name].pieces():
            digest.update(piece)
    return digest.hexdigest()[:24]


class Attempt:
    def __init__(
        self,
        files: Files,
        *,
        order: int | None = None,
        time: datetime | None = None,
        receipt: Member | None = None,
        flags: Iterable[str] = (),
    ) -> None:
        """`order` is the platform's own. Without one, only the dates of the files are known."""
        self.files = _safely_named(files) | ({RECEIPT: receipt} if receipt else {})
        self.time, self.flags = time, list(flags)
        self.is_order_sure = order is not None
        dates = (int("".join(f"{x:02}" for x in file.date)) for _, file in files)
        self.order = max(dates) if order is None else order

    @cached_property
    def digest(self) -> str:
        return digest_of(self.files)

    @property
    def identity(self) -> str:
        """The same files at another time are another attempt."""
        return f"{self.digest}@{self.order}" if self.time else self.digest


def _safely_named(files: Files) -> dict[str, Member]:
    """No two paths are the same file on any system, and none is one that nbgrader trusts."""
    safe = [(_short([file_name(part) for part in parts]), member) for parts, member in files]
    taken = {same_key("/".join(parts[:i])) for parts, _ in safe for i in range(1, len(parts))}
    named, spelling = {}, dict[str, str]()
    for parts, member in safe:
        if same_key(parts[0]) in NOT_THE_STUDENTS:
            parts[0] = f"handed-in-{parts[0]}"
        path = PurePosixPath()
        for part in parts[:-1]:
            path = PurePosixPath(spelling.setdefault(same_key(str(path / part)), str(path / part)))
        path /= parts[-1]
        name = unused(str(path).removesuffix(path.suffix), taken, path.suffix)
        taken.add(same_key(name))
        named[name] = member
    return named


def _short(parts: list[str]) -> list[str]:
    """Windows allows a whole path 260 characters, so a long chain of folders becomes one."""
    if len("/".join(parts)) <= _LONGEST_PATH:
        return parts
    return [hashlib.sha256("/".join(parts[:-1]).encode()).hexdigest()[:8], parts[-1]]


@dataclass(eq=False)
class Sender:
    """Someone as a platform knows them. One from an earlier download has no attempts."""

    platform: Platform
    name: str
    platform_id: str = ""
    attempts: list[Attempt] = field(default_factory=list)
    """The last is the one to mark."""
    typed_id: str = ""
    matched_to: str = ""
    folder: str = ""
    """Where an earlier run put their work, if one did."""
    was_renamed: bool = False

    @property
    def key(self) -> tuple[str, ...]:
        claimed = same_key(self.typed_id) * self.is_nameless  # anyone's may be called hw.ipynb
        return self.platform, self.platform_id or self.name, claimed

    @property
    def is_nameless(self) -> bool:
        """Whether it is a loose file whose name does not say who sent it."""
        return self.platform == "folder" and bool(self.platform_id)


@dataclass
class Download:
    platform: Platform
    senders: list[Sender]
    strays: dict[str, str] = field(default_factory=dict)
    """The files that are nobody's, each with the reason and what to do."""
