"""The files beside a notebook that its cells are given: its modules, and what it names."""

import re
from collections.abc import Iterable
from contextlib import suppress
from itertools import islice
from pathlib import Path

from relteach.course._archives import Member, file_member, is_device

_MOST_BYTES, _MOST_FILES = 20 * 2**20, 200
_MOST_LOOKED_AT = 2_000
_UNSAFE = re.compile(r"""[<>:"\\|?*\x00-\x1f]|^\.|[. ]$""")


def companions(members: Iterable[Member], depth: int, text: str) -> dict[str, bytes]:
    """By path from the notebook's folder, which is `depth` folders down. `text` is its cells'."""
    usable = {"/".join(x.parts[depth:]): x for x in members if _is_safe(x, depth)}
    taken: dict[str, bytes] = {}
    room = _MOST_BYTES
    # Modules come first, and what they name counts as named.
    for name in sorted(usable, key=lambda x: (not _is_module(x), not x.endswith(".py"))):
        is_wanted = _is_module(name) or _is_named(name.partition("/")[0], text)
        if is_wanted and usable[name].size <= room and len(taken) < _MOST_FILES:
            taken[name] = usable[name].read()
            room -= len(taken[name])
            if name.endswith(".py"):
                text += taken[name].decode(errors="replace")
    return taken


def files_around(notebook: Path, text: str) -> list[Member]:
    """Its folder may be someone's home, so only the folders that it names are looked into."""
    members = []
    for entry in notebook.parent.iterdir():
        with suppress(OSError):
            is_named = entry.is_dir() and not entry.is_symlink() and _is_named(entry.name, text)
            for path in islice(entry.rglob("*"), _MOST_LOOKED_AT) if is_named else [entry]:
                if path.is_file():
                    members.append(file_member(path, notebook.parent))
    return members


def _is_module(name: str) -> bool:
    return name.endswith(".py") and name[:-3].isidentifier()


def _is_named(name: str, text: str) -> bool:
    return name in text and bool(re.search(rf"(?<!\w){re.escape(name)}(?!\w)", text))


def _is_safe(member: Member, depth: int) -> bool:
    parts = member.parts[depth:]
    is_odd = any(_UNSAFE.search(x) or is_device(x) or not x.isprintable() for x in parts)
    return not (member.danger or is_odd or len("/".join(parts).encode()) > 150)
