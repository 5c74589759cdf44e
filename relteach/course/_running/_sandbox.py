"""The bubblewrap sandbox: no network, and no files but Python's own and a scratch folder."""

from __future__ import annotations

import os
import shutil
import subprocess
import sys
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from tempfile import TemporaryDirectory

from relteach._paths import content_directory

INSIDE = Path("/submission")
"""Where the scratch folder is in the sandbox."""

PACKAGE = Path(__file__).resolve().parents[2]

_PROGRAM_FOLDERS = ("bin", "sbin", "lib", "lib64", "libexec", "share/zoneinfo", "pyvenv.cfg")
_SYSTEM = ("/usr/share/fonts", "/usr/share/locale", "/nix/store")
_SETTINGS = ("/etc/ld.so.cache", "/etc/alternatives", "/etc/fonts", "/etc/localtime")
_PASSED_ON = ("PATH", "HOME", "LANG", "LC_", "TZ", "PYTHON", "LD_LIBRARY_PATH", "XDG_CACHE_HOME")
_APART = ("--unshare-all", "--die-with-parent", "--new-session", "--cap-drop", "ALL")
# Before version 0.8, bubblewrap cannot stop a program from making namespaces of its own.
_STRICTEST_FIRST = (("--unshare-user", "--disable-userns"), ())
_TRIAL = "import importlib.util as u; assert all(map(u.find_spec, ['numpy', 'ipykernel']))"


class NoSandbox(Exception):
    """Says why there is none."""


@dataclass(frozen=True)
class Sandbox:
    options: Sequence[str]
    mounts: Sequence[str]

    def command(self, scratch: Path, *options: str) -> list[str]:
        """What to put before a program to run it in a new sandbox."""
        (scratch / "tmp").mkdir(exist_ok=True)
        tmp = str(scratch / "tmp")
        # There is no /proc, because a forked process could reach its Python's file through it.
        return [
            *self.options,
            *options,
            *("--dev", "/dev", "--bind", tmp, "/dev/shm", "--bind", tmp, "/tmp"),
            *("--bind", str(scratch), str(INSIDE)),
            *self.mounts,
            *("--remount-ro", "/dev", "--remount-ro", "/", "--"),
        ]


def harmless_environment() -> dict[str, str]:
    """Without the passwords and tokens that an instructor's may hold."""
    return {name: value for name, value in os.environ.items() if name.startswith(_PASSED_ON)}


def find_sandbox(course: Path | None = None) -> Sandbox:
    """A sandbox that has been tried, and in which the course and the solutions cannot be seen."""
    program = shutil.which("bwrap")
    if program is None:
        raise NoSandbox("bubblewrap is not installed")
    return _tried(program, course)


@cache
def _tried(program: str, course: Path | None) -> Sandbox:
    hidden = [content_directory("exercises"), *([course] if course else [])]
    for stricter in _STRICTEST_FIRST:
        sandbox = Sandbox([program, *_APART, *stricter], _mounts(_libraries(), hidden))
        with TemporaryDirectory(prefix="rt-") as scratch:
            try:
                trial = subprocess.run(
                    [*sandbox.command(Path(scratch)), sys.executable, "-c", _TRIAL],
                    env=harmless_environment(),
                    capture_output=True,
                    text=True,
                )
            except OSError as error:
                raise NoSandbox(f"bubblewrap cannot be run ({error.strerror})") from None
        if trial.returncode == 0:
            return sandbox
    cause = trial.stderr.strip().rpartition("\n")[2] or f"exit status {trial.returncode}"
    raise NoSandbox(f"bubblewrap does not work here ({cause})")


def _libraries() -> set[Path]:
    """The system's programs, this Python, and what is installed in it."""
    installed = [x for x in sys.path if x.endswith(("site-packages", "dist-packages"))]
    # Never a whole prefix: it may be someone's home, and nbgrader's exchange is in /usr/local.
    prefixes = "/", "/usr", "/usr/local", sys.prefix, sys.base_prefix
    parts = [Path(prefix, part) for prefix in prefixes for part in _PROGRAM_FOLDERS]
    python = Path(sys.executable)
    named: list[str | Path]
    named = [*_SYSTEM, *_SETTINGS, *installed, *parts, python.resolve().parent, PACKAGE]
    if python.is_symlink():  # it may lead to the real one by way of another link
        named.append((python.parent / python.readlink()).parent)
    return {Path(os.path.normpath(x)) for x in named if Path(x).exists()}


def _mounts(shown: set[Path], hidden: Sequence[Path]) -> list[str]:
    """Read-only views of what is shown, with an empty folder over whatever in it is hidden."""
    covered = {
        folder / secret.resolve().relative_to(folder.resolve())
        for folder in shown
        for secret in hidden
        if secret.resolve().is_relative_to(folder.resolve())
    }
    arguments: list[str] = []
    for path in sorted(shown | covered):  # a folder comes before what is in it
        nearest = next((x for x in path.parents if x in shown or x in covered), None)
        if path in covered:
            arguments += ["--tmpfs", str(path)]
        elif nearest is None or nearest in covered:
            arguments += ["--ro-bind", str(path), str(path)]
    return arguments + [x for path in sorted(covered) for x in ("--remount-ro", str(path))]
