"""Getting at a file's content. Its format is judged by its first bytes, never by its name."""

import gzip
import io
import os
import reprlib
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path, PurePosixPath
from typing import Any

from relteach._errors import InputError, listed
from relteach.tables import _limits

_GZIP = b"\x1f\x8b"
_ZIP = (b"PK\x03\x04", b"PK\x05\x06")
_DAMAGE = (OSError, EOFError, zlib.error, zipfile.BadZipFile, RuntimeError, ValueError)
_SAVE_AGAIN = "Save the table as CSV or xlsx."
_OTHER_FORMATS = {
    b"\xd0\xcf\x11\xe0": "an old Excel file (.xls), or a workbook with a password",
    b"%PDF": "a PDF",
    b"\x89PNG": "a picture",
    b"\xff\xd8\xff": "a picture",
    b"PAR1": "a Parquet file",
    b"BZh9": "packed with bzip2",
    b"\xfd7zXZ": "packed with xz",
    b"7z\xbc\xaf": "packed with 7-Zip",
    b"Rar!": "packed with RAR",
    b"{\\rtf": "a word processor's document",
}
_OTHER_ARCHIVES = {
    "content.xml": "an OpenDocument file (.ods)",
    "xl/workbook.bin": "a binary workbook (.xlsb)",
    "word/document.xml": "a word processor's document",
    "Index/Document.iwa": "a Numbers file",
}


@dataclass(frozen=True)
class Content:
    name: str
    data: bytes | str
    is_workbook: bool = False


def content_of(source: Any) -> Content:
    """What a path or an open file holds, unpacked."""
    if isinstance(source, str | os.PathLike):
        return _unpacked(*_from_path(source))
    if not hasattr(source, "read"):
        raise InputError(
            f"Expected a path, an open file or a DataFrame, not {reprlib.repr(source)}."
        )
    name = Path(str(getattr(source, "name", "the file"))).name
    try:
        with _position_kept(source):
            data = _read_within_limit(source, name)
    except InputError:
        raise
    except (OSError, ValueError) as error:
        raise InputError(f"{name} could not be read: {error}. Pass its path instead.") from None
    return Content(name, data) if isinstance(data, str) else _unpacked(name, data)


@contextmanager
def _position_kept(file: Any) -> Iterator[None]:
    """After a refusal, the same open file can be given again with the argument that was missing."""
    try:
        position = file.tell()
    except (AttributeError, OSError):
        position = None
    yield
    if position is not None:
        with suppress(AttributeError, OSError):
            file.seek(position)


def _from_path(source: str | os.PathLike[str]) -> tuple[str, bytes]:
    text = os.fsdecode(source)
    if "\n" in text:
        raise InputError("Expected a path, not a table's text. Wrap text in io.StringIO(...).")
    if "://" in text:
        raise InputError(f"{text!r} is an address. Download the file, and pass its path.")
    path = Path(os.path.expanduser(text))  # noqa: PTH111 (Path's own raises for "~$book.xlsx")
    try:
        if path.is_dir():
            raise InputError(f"{text!r} is a folder. Name the file in it.")
        _limits.check_bytes(path.stat().st_size, path.name)
        with path.open("rb") as file:
            return path.name, _read_within_limit(file, path.name)
    except FileNotFoundError:
        where = "" if path.is_absolute() else f" in the current folder, {Path.cwd()}"
        raise InputError(f"There is no file {text!r}{where}. Check its name.") from None
    except OSError as error:
        raise InputError(
            f"{text!r} could not be opened: {error.strerror}. If another program has it, close it."
        ) from None


def _read_within_limit(file: Any, name: str, state: str = "") -> Any:
    pieces, size = [file.read(0)], 0
    while piece := file.read(1 << 24):
        size += len(piece)
        _limits.check_bytes(size, name, state)
        pieces.append(piece)
    return pieces[0].join(pieces)


def _unpacked(name: str, data: bytes, packings_left: int = 2) -> Content:
    for start, what in _OTHER_FORMATS.items():
        if data.startswith(start):
            raise InputError(f"{name} is {what}, which cannot be read. {_SAVE_AGAIN}")
    if not data.startswith((_GZIP, *_ZIP)):
        return Content(name, data)
    if not packings_left:
        raise InputError(f"{name} is an archive within an archive. Unpack it first.")
    try:
        inner = _from_gzip(name, data) if data.startswith(_GZIP) else _from_zip(name, data)
    except InputError:
        raise
    except _DAMAGE:
        raise InputError(
            f"{name} cannot be unpacked: it is damaged, cut short or locked with a password. "
            "Save or download it again."
        ) from None
    return Content(name, data, True) if inner is None else _unpacked(*inner, packings_left - 1)


def _from_gzip(name: str, data: bytes) -> tuple[str, bytes]:
    # The last four bytes state the size. In a file that was cut short they are noise, which
    # mostly shows as a size beyond the 1,032 to 1 that this packing can reach.
    stated = int.from_bytes(data[-4:], "little")
    if stated <= 1032 * len(data):
        _limits.check_bytes(stated, name, " when unpacked, or it was cut short")
    with gzip.GzipFile(fileobj=io.BytesIO(data)) as file:
        return name, _read_within_limit(file, name, " when unpacked")


def _from_zip(name: str, data: bytes) -> tuple[str, bytes] | None:
    """The one file in the archive, or None if the archive is a workbook."""
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        _limits.check_bytes(sum(x.file_size for x in archive.infolist()), name, " when unpacked")
        names = archive.namelist()
        for member, what in _OTHER_ARCHIVES.items():
            if member in names:
                raise InputError(f"{name} is {what}, which cannot be read. {_SAVE_AGAIN}")
        if "[Content_Types].xml" in names:
            return None
        files = [member for member in names if _is_users_file(member)]
        if len(files) != 1:
            raise InputError(
                f"{name} must hold one table, but it holds {listed(files) or 'no file'}. "
                "Unpack it, and pass the file that you want."
            )
        with archive.open(files[0]) as file:
            return f"{files[0]} in {name}", _read_within_limit(file, name, " when unpacked")


def _is_users_file(member: str) -> bool:
    hidden = any(part.startswith((".", "__MACOSX")) for part in PurePosixPath(member).parts)
    return not hidden and not member.endswith("/")
