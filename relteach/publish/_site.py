"""Putting a built edition into the reader's folder, without harming anything else in it."""

import json
import os
import shutil
from dataclasses import dataclass
from hashlib import sha256
from pathlib import Path
from tempfile import TemporaryDirectory

from relteach._errors import InputError, listed

# Each edition lists the files that its build made, with a digest of each.
_RECORD = ".relteach-files.json"
_RECORD_FORMAT = 1
_INDEX_IN_RECORD = "../index.html"

_INDEX = """\
<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta name="color-scheme" content="light dark">
<meta http-equiv="refresh" content="0; url=en/index.html">
<link rel="icon" href="data:,">
<title>Reliability Engineering</title>
</head>
<body><p><a href="en/index.html">Open the book</a></p></body>
</html>
"""


@dataclass(frozen=True)
class Site:
    """The folder `out`, which gets an `index.html` and a folder for the edition."""

    out: Path
    language: str

    @property
    def index(self) -> Path:
        return self.out / "index.html"

    @property
    def edition(self) -> Path:
        return self.out / self.language

    def check(self) -> None:
        """Refuse a folder where building would fail, or would overwrite someone's work."""
        try:
            self._check_folder()
            self._check_ownership()
        except OSError as error:
            raise self._unwritable(error) from error

    def publish(self, built: Path) -> Path:
        """Swap the new edition in whole. Files that the reader added to the old one stay."""
        self.check()
        try:
            self.out.mkdir(parents=True, exist_ok=True)
            # Beside its final place, so that the swap is a rename on one disk.
            with TemporaryDirectory(prefix=".relteach-", dir=self.out) as name:
                stage = Path(name)
                self._prepare(built, stage)
                self._swap(stage)
        except OSError as error:
            raise self._unwritable(error) from error
        return self.index

    def _check_folder(self) -> None:
        nearest = next(path for path in (self.out, *self.out.parents) if os.path.lexists(path))
        if not nearest.is_dir():
            raise InputError(f"{nearest} is not a folder. Choose another place for the book.")
        if not os.access(nearest, os.W_OK | os.X_OK):
            raise InputError(f"You cannot write in {nearest}. Choose another place for the book.")

    def _check_ownership(self) -> None:
        made = self._record()
        our_indexes = (made.get(_INDEX_IN_RECORD), sha256(_INDEX.encode()).hexdigest())
        if os.path.lexists(self.index) and _digest(self.index) not in our_indexes:
            raise _in_the_way(f"{self.index} is not a page that relteach made")
        if os.path.lexists(self.edition) and (not made or self.edition.is_symlink()):
            raise _in_the_way(f"{self.edition} is not a book that relteach built")
        changed = [
            name
            for name, path in _contents(self.edition).items()
            if name in made and _digest(path) != made[name]
        ]
        if changed:
            raise _in_the_way(f"{listed(changed)} in {self.edition} changed after the last build")

    def _record(self) -> dict[str, str]:
        try:
            record = json.loads((self.edition / _RECORD).read_text("utf-8"))
        except (FileNotFoundError, NotADirectoryError, ValueError):
            return {}
        if not (isinstance(record, dict) and isinstance(record.get("files"), dict)):
            return {}
        if record.get("format") != _RECORD_FORMAT:
            raise _in_the_way(f"{self.edition} was built by a newer relteach")
        return dict(record["files"])

    def _prepare(self, built: Path, stage: Path) -> None:
        new = stage / "new"
        shutil.copytree(built, new, copy_function=shutil.copyfile)
        (stage / "index.html").write_bytes(_INDEX.encode())
        record = {name: _digest(path) for name, path in _contents(new).items()}
        record[_INDEX_IN_RECORD] = _digest(stage / "index.html")
        stored = {"format": _RECORD_FORMAT, "files": record}
        (new / _RECORD).write_text(json.dumps(stored, indent=0), "utf-8")
        self._carry_over(new)

    def _carry_over(self, new: Path) -> None:
        made = self._record()
        for name, path in _contents(self.edition).items():
            if name in made or name == _RECORD:
                continue
            if path.is_dir() and not path.is_symlink():
                (new / name).mkdir(parents=True, exist_ok=True)
            elif (new / name).exists():
                raise _in_the_way(f"{path} is not a file that relteach made")
            else:
                (new / name).parent.mkdir(parents=True, exist_ok=True)
                shutil.copy2(path, new / name, follow_symlinks=False)

    def _swap(self, stage: Path) -> None:
        old = stage / "old"
        try:
            if self.edition.exists():
                self.edition.rename(old)
            (stage / "new").rename(self.edition)
        except BaseException:
            if old.exists() and not self.edition.exists():
                old.rename(self.edition)
            raise
        (stage / "index.html").replace(self.index)

    def _unwritable(self, error: OSError) -> InputError:
        return InputError(f"The book cannot be written to {self.out}: {error.strerror or error}.")


def _contents(folder: Path) -> dict[str, Path]:
    """Files, links and empty folders, by their names relative to the folder."""
    return {
        path.relative_to(folder).as_posix(): path
        for path in sorted(folder.rglob("*"))
        if path.is_symlink() or not path.is_dir() or not any(path.iterdir())
    }


def _digest(path: Path) -> str:
    is_plain_file = path.is_file() and not path.is_symlink()
    return sha256(path.read_bytes()).hexdigest() if is_plain_file else ""


def _in_the_way(what: str) -> InputError:
    return InputError(
        f"{what}, and building would overwrite that. Move it away, or choose another folder."
    )
