"""Finding the notebook among the files that a student handed in."""

import io
import re
from collections import Counter
from dataclasses import replace
from pathlib import Path

from relteach._errors import InputError, listed
from relteach._files import visible_files
from relteach.course._archives import (
    ZIP_STARTS,
    Allowance,
    Member,
    file_member,
    zip_members,
)
from relteach.course._companions import companions
from relteach.course._configuration import CODE_STUB, TEXT_STUB
from relteach.course._reading import (
    SavedNotebook,
    Unmarkable,
    parse_notebook,
    read_notebook,
    refuse_if_large,
)

_MOST_UNPACKED_BYTES, _MOST_UNPACKED_FILES, _DEEPEST_ZIP = 200 * 2**20, 5000, 3
_DOCUMENTS = (".docx", ".xlsx", ".pptx", ".odt", ".ods", ".npz")  # each is a ZIP inside
_OTHER_ARCHIVES = (b"Rar!\x1a", b"7z\xbc\xaf", b"\x1f\x8b")
_BEFORE_JSON = b"\0\xef\xbb\xbf\xfe\xff \t\r\n"  # byte-order marks and white space
_CHECKPOINT = re.compile(r"-checkpoint(-\d+| ?\(\d+\))?\.ipynb$")
_ANSWER = "# Your answer goes in"


def find_notebook(folder: Path, number: str, expected_name: str) -> tuple[SavedNotebook, list[str]]:
    """The notebook for this assignment, whatever it is called, with flags about the choice."""
    members = [file_member(path, folder) for path in visible_files(folder)]
    search = Search(members, folder.parent.name)
    found = search.meant_for(number)
    reasons = search.reasons + [
        f"{name} is a notebook for assignment {x.assignment}."
        for name, x in search.notebooks.items()
        if x.assignment not in (number, None)
    ]
    if not found:
        names = listed(search.names) or "nothing"
        raise Unmarkable(" ".join(reasons) or f"No notebook was handed in; the folder has {names}.")
    if _differ(found) or search.reasons:
        worked = _not_blank(found, folder.parent.parent.parent / "release" / number / expected_name)
        if search.reasons and not worked:  # the work may be in what cannot be read
            raise Unmarkable(f"{' '.join(reasons)} Only a blank notebook could be read.")
        found = worked or found
        found = {name: x for name, x in found.items() if not _CHECKPOINT.search(name)} or found
    if _differ(found):
        raise Unmarkable(f"Several notebooks could be the one to mark: {listed(found)}.")
    name = expected_name if expected_name in found else next(iter(found))
    flags = [f"not marked: {reason}" for reason in reasons]
    try:
        notebook = replace(found[name], files=search.files_with(name))
    except InputError as problem:
        raise Unmarkable(str(problem)) from None
    return notebook, flags + [f"file is named {name!r}"] * (name != expected_name)


class Search:
    """Every notebook among a student's files and in their ZIPs, known by its content."""

    def __init__(self, members: list[Member], student: str = "") -> None:
        self.notebooks: dict[str, SavedNotebook] = {}
        self.names: list[str] = []
        self.reasons: list[str] = []
        """Why what looks like a notebook or a ZIP cannot be read."""
        self._student = student
        self._found_in: dict[str, tuple[tuple[str, ...], list[Member]]] = {}
        self._allowance = Allowance(_MOST_UNPACKED_BYTES, _MOST_UNPACKED_FILES)
        self._look_among(members, ())

    def meant_for(self, number: str) -> dict[str, SavedNotebook]:
        # A scratch notebook that names no assignment counts only if there is nothing else.
        named = {name: x for name, x in self.notebooks.items() if x.assignment == number}
        return named or {name: x for name, x in self.notebooks.items() if x.assignment is None}

    def files_with(self, name: str) -> dict[str, bytes]:
        folder, members = self._found_in[name]
        within = (x for x in members if x.parts[:-1][: len(folder)] == folder)
        return companions(within, len(folder), self.notebooks[name].text)

    def _look_among(self, members: list[Member], archives: tuple[str, ...]) -> None:
        for member in members:
            name = "/".join((*archives, member.name))
            self.names.append(name)
            if member.danger:
                self.reasons.append(f"{name} was not read: {member.danger}.")
                continue
            try:
                if notebook := self._look_at(member, name, archives):
                    name += " (again)" * (name in self.notebooks)  # a ZIP can repeat a name
                    self.notebooks[name] = notebook
                    self._found_in[name] = member.parts[:-1], members
            except InputError as problem:
                self.reasons.append(str(problem))

    def _look_at(self, file: Member, name: str, archives: tuple[str, ...]) -> SavedNotebook | None:
        start, called = file.start(), file.parts[-1].lower()
        if start.startswith(ZIP_STARTS):
            if not called.endswith(_DOCUMENTS):
                self._look_inside(file, name, archives)
            return None
        if start.startswith(_OTHER_ARCHIVES):
            raise Unmarkable(f"{name} is an archive but no ZIP. Unpack it where it is.")
        is_promised = ".ipynb" in called or called.endswith(".zip")
        if is_promised or start.lstrip(_BEFORE_JSON).startswith(b"{"):
            try:
                refuse_if_large(name, file.size)
                return parse_notebook(file.read(), name, self._student)
            except Unmarkable:
                if is_promised or b'"cells"' in start:
                    raise
        return None

    def _look_inside(self, file: Member, name: str, archives: tuple[str, ...]) -> None:
        if len(archives) == _DEEPEST_ZIP:
            raise Unmarkable(f"{name} is past the limit of {_DEEPEST_ZIP} ZIPs within each other.")
        refuse_if_large(name, file.size)
        if not archives:  # those within were counted with the archive that holds them
            self._allowance.take(name, file)
        inside = zip_members(io.BytesIO(file.read()), name, self._allowance)
        self._look_among(inside, (*archives, file.name))


def _differ(found: dict[str, SavedNotebook]) -> bool:
    return len({tuple(cell.source for cell in x.cells) for x in found.values()}) > 1


def _not_blank(found: dict[str, SavedNotebook], released: Path) -> dict[str, SavedNotebook]:
    """A blank copy has only lines that were released, or if those are unknown, that others have."""
    given = _lines(read_notebook(released)) if released.is_file() else set()
    lines = {name: _lines(notebook) for name, notebook in found.items()}
    times = Counter(line for own in lines.values() for line in own)

    def is_blank(name: str) -> bool:
        answers = [x.source for x in found[name].cells if x.source.startswith(_ANSWER)]
        is_as_given = lines[name] <= given if given else all(times[x] > 1 for x in lines[name])
        return is_as_given and all(CODE_STUB in answer for answer in answers)

    return {name: notebook for name, notebook in found.items() if not is_blank(name)}


def _lines(notebook: SavedNotebook) -> set[str]:
    lines = {line.strip() for cell in notebook.cells for line in cell.source.splitlines()}
    return {x for x in lines if not x.startswith("STUDENT")} - {"", CODE_STUB, TEXT_STUB}
