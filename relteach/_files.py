"""Writing files so that nothing is lost."""

import os
from pathlib import Path

from relteach._errors import InputError


def replace_file(path: Path, content: bytes) -> None:
    """Write all of the content or none of it, even if the process is killed."""
    path.parent.mkdir(parents=True, exist_ok=True)
    partial = path.with_name(f".{path.name[:40]}.{os.getpid()}.partial")
    try:
        partial.write_bytes(content)
        partial.replace(path)
    finally:
        partial.unlink(missing_ok=True)


def create_file(path: Path, content: bytes) -> None:
    """Write a file that must not exist yet."""
    path.parent.mkdir(parents=True, exist_ok=True)
    try:
        with path.open("xb") as file:
            file.write(content)
    except FileExistsError:
        raise InputError(
            f"{path} exists already and was left as it is. Move it, or choose a name with --out."
        ) from None


def visible_files(folder: Path) -> list[Path]:
    """Every ordinary file in the folder, leaving out what editors and systems hide there."""
    return sorted(
        path
        for path in folder.rglob("*")
        if path.is_file()
        and not path.is_symlink()
        and not any(part.startswith((".", "__")) for part in path.relative_to(folder).parts)
    )
