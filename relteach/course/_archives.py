"""Reading the files in a ZIP or a folder that someone else made. Nothing here writes."""

import io
import os
import re
import stat
import struct
import time
import unicodedata
import zipfile
import zlib
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import IO

from relteach._errors import InputError, TooLargeError

ZIP_STARTS = (b"PK\x03\x04", b"PK\x05\x06")
DEEPEST_FOLDER = 20

_DEVICE = re.compile(r"(con|prn|aux|nul|conin\$|conout\$|(com|lpt)[\d¹²³]) *(\..*)?", re.I | re.S)
_CLUTTER = re.compile(
    r"__MACOSX|__pycache__|\._.*|\.DS_Store|Thumbs\.db|desktop\.ini"
    r"|\.(ipynb_checkpoints|virtual_documents|git|venv|idea|vscode)",
    re.I,
)
_DAMAGE = (zipfile.BadZipFile, zlib.error, struct.error, EOFError, ValueError, NotImplementedError)
_HAS_PASSWORD, _IS_UTF8 = 0x1, 0x800
_LISTING_BYTES_A_FILE = 1000


@dataclass
class Allowance:
    """What may be unpacked. Archives that share one, as nested ones do, are counted together."""

    most_bytes: int
    most_files: int
    size: int = 0
    files: int = 0

    def take(self, name: str, member: "Member") -> None:
        self.size, self.files = self.size + member.size, self.files + 1
        if self.size > self.most_bytes:
            raise TooLargeError(
                f"{name} holds more than the limit of {self.most_bytes // 2**20:,} MB."
            )
        if self.files > self.most_files:
            raise self.too_many(name)
        if len(member.parts) > DEEPEST_FOLDER + 1:
            raise TooLargeError(
                f"{name} has folders more than {DEEPEST_FOLDER} deep, in {member.parts[0]!r}."
            )

    def too_many(self, name: str) -> TooLargeError:
        return TooLargeError(f"{name} holds more than the limit of {self.most_files:,} files.")


@dataclass(frozen=True, eq=False)
class Member:
    """A file in an archive or a folder. Its name is as given, and not yet safe to write."""

    parts: tuple[str, ...]
    size: int
    date: tuple[int, ...]
    open: Callable[[], IO[bytes]]
    danger: str = ""
    """Why it must be left alone, if it must."""

    @property
    def name(self) -> str:
        return "/".join(self.parts)

    def pieces(self, length: int = 2**20) -> Iterator[bytes]:
        """The content, and never more of it than the stated size that the limits were held to."""
        left = self.size
        try:
            with self.open() as file:
                while piece := file.read(length):
                    if (left := left - len(piece)) < 0:
                        raise ValueError
                    yield piece
        except _DAMAGE:
            raise InputError(f"{self.name} is damaged, or is not of its stated size.") from None

    def read(self) -> bytes:
        return b"".join(self.pieces())

    def start(self) -> bytes:
        return next(self.pieces(256), b"")


def is_device(name: str) -> bool:
    """Whether Windows takes the name for a device, wherever the file is."""
    return _DEVICE.fullmatch(name) is not None


def file_member(path: Path, folder: Path) -> Member:
    facts = path.lstat()
    parts = tuple(_decoded(os.fsencode(part)) for part in path.relative_to(folder).parts)
    danger = "" if stat.S_ISREG(facts.st_mode) else "it is a link, and no ordinary file"
    date = time.localtime(max(facts.st_mtime, 0))[:6]
    return Member(parts, facts.st_size, date, partial(io.FileIO, path), danger)


def folder_members(folder: Path, allowance: Allowance) -> list[Member]:
    def fail(error: OSError) -> None:
        raise error  # a folder that cannot be read may hold someone's work

    members = []
    for parent, folders, files in os.walk(folder, onerror=fail):
        folders[:] = [name for name in folders if not _CLUTTER.fullmatch(name)]
        links = [name for name in folders if Path(parent, name).is_symlink()]
        for name in files + links:
            if not _CLUTTER.fullmatch(name):
                members.append(file_member(Path(parent, name), folder))
                allowance.take(folder.name, members[-1])
    return sorted(members, key=lambda member: member.parts)


def zip_members(file: IO[bytes], name: str, allowance: Allowance) -> list[Member]:
    """The members can be read for as long as the file is open."""
    if _listing_bytes(file) > allowance.most_files * _LISTING_BYTES_A_FILE:
        raise allowance.too_many(name)
    try:
        archive = zipfile.ZipFile(file)
    except (*_DAMAGE, OSError):
        raise InputError(f"{name} is damaged or cut short, or is no ZIP.") from None
    members = []
    for entry in archive.infolist():
        path = _name_of(entry).replace("\\", "/")
        parts = tuple(part for part in path.split("/") if part not in ("", "."))
        if path.endswith("/") or not parts or any(map(_CLUTTER.fullmatch, parts)):
            continue
        if entry.flag_bits & _HAS_PASSWORD:
            raise InputError(f"{name} is locked with a password.")
        # Python unpacks the other methods with no bound on memory, or not at all.
        if entry.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
            raise InputError(f"{name} is not packed in the usual way, which is Deflate.")
        danger = ""
        if ".." in parts or re.match(r"/|[A-Za-z]:", path):
            danger = "its path leads out of the archive"
        elif stat.S_ISLNK(entry.external_attr >> 16):
            danger = "it is a link, and no ordinary file"
        opener = partial(archive.open, entry)
        members.append(Member(parts, entry.file_size, entry.date_time, opener, danger))
        allowance.take(name, members[-1])
    return sorted(members, key=lambda member: member.parts)


def _listing_bytes(file: IO[bytes]) -> int:
    """The size of the list of files, which zipfile would load whole before it can be counted."""
    file.seek(max(0, file.seek(0, os.SEEK_END) - 2**16 - 128))
    tail = file.read()
    end = tail.rfind(b"PK\x05\x06")
    if end < 0:
        return 0
    is_zip64 = tail[:end][-20:].startswith(b"PK\x06\x07")
    return int.from_bytes(tail[end - 36 : end - 28] if is_zip64 else tail[end:][12:16], "little")


def _name_of(entry: zipfile.ZipInfo) -> str:
    if entry.flag_bits & _IS_UTF8:
        return _decoded(entry.orig_filename.encode())
    raw = entry.orig_filename.encode("cp437")
    # Some programs repeat the name in UTF-8, in a field that has the checksum of the first.
    before, found, after = entry.extra.partition(b"\x01" + struct.pack("<I", zlib.crc32(raw)))
    if found and before[-4:-2] == b"up":
        raw = after[: int.from_bytes(before[-2:], "little") - len(found)]
    return _decoded(raw)


def _decoded(raw: bytes) -> str:
    """A name in UTF-8, or else in the code page of a Western or a Hungarian Windows."""
    try:
        return unicodedata.normalize("NFC", raw.decode())
    except UnicodeDecodeError:
        central = raw.decode("cp852")
    # The bytes of ő and Ő are those of ï and è, which stand after a vowel and inside a word.
    is_hungarian = not re.search(r"[^\0-\x7fáéíóöőúüűÁÉÍÓÖŐÚÜŰ]|[aeiou]ő|[a-z][ŐŰ]", central)
    return central if is_hungarian else raw.decode("cp850")  # which has all of cp437's letters
