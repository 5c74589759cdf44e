"""Finding a browser of the Chromium family, and having it print a file."""

import os
import shutil
import subprocess
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path
from tempfile import TemporaryDirectory

import psutil
from pypdf import PdfReader
from pypdf.errors import PyPdfError

from relteach._errors import InputError

VARIABLE = "RELTEACH_BROWSER"
_OLDEST = 131  # the first to print running heads
_COMMANDS = (
    *("chromium", "chromium-browser", "google-chrome", "google-chrome-stable", "chrome"),
    *("microsoft-edge", "microsoft-edge-stable", "msedge"),
)
_ON_WINDOWS = (
    "Google/Chrome/Application/chrome.exe",
    "Microsoft/Edge/Application/msedge.exe",
    "Chromium/Application/chrome.exe",
)
_ON_MACOS = ("Google Chrome", "Chromium", "Microsoft Edge")
_HOW_TO_INSTALL = {
    "win32": "winget install Google.Chrome",
    "darwin": "brew install --cask google-chrome",
    "linux": "sudo apt install chromium",
}
_OPTIONS = (
    *("--headless", "--disable-gpu", "--no-first-run", "--disable-extensions"),
    *("--no-pdf-header-footer", "--generate-pdf-document-outline"),
    *("--password-store=basic", "--use-mock-keychain"),  # or the desktop asks for a password
    *("--disable-background-networking", "--disable-component-update", "--disable-sync"),
    *("--disable-quic", "--no-proxy-server", "--host-resolver-rules=MAP * ~NOTFOUND"),
)
_TRIAL = '<!DOCTYPE html><style>@page { @top-center { content: "head" } }</style><p>text</p>'
_SECONDS_FOR_TRIAL = 120
_LOG_LINES_SHOWN = 5


class PdfError(InputError):
    """A PDF that could not be made. The message says why."""


@dataclass(frozen=True)
class Browser:
    program: Path

    def check(self) -> None:
        """Print one line, so that a browser which cannot is found out before a long build."""
        with self.folder() as folder:
            (folder / "trial.html").write_text(_TRIAL, "utf-8")
            printed = self.print(folder / "trial.html", seconds=_SECONDS_FOR_TRIAL)
            if "head" not in printed.pages[0].extract_text():
                raise PdfError(f"{self.program} is too old to print the book. {_advice()}")

    @contextmanager
    def folder(self) -> Iterator[Path]:
        """A scratch folder that the browser can use. One from a snap has a /tmp of its own."""
        own = Path.home() / "snap" / self.program.name / "common"
        is_snap = self.program.is_relative_to("/snap")
        if is_snap:
            own.mkdir(parents=True, exist_ok=True)
        with TemporaryDirectory(
            prefix="relteach-pdf-", dir=own if is_snap else None, ignore_cleanup_errors=True
        ) as name:
            yield Path(name).resolve()

    def print(self, page: Path, *options: str, seconds: float) -> PdfReader:
        """Print `x.html` to `x.pdf` beside it, and open that."""
        pdf, log = page.with_suffix(".pdf"), page.with_suffix(".log")
        pdf.unlink(missing_ok=True)
        is_root = hasattr(os, "geteuid") and os.geteuid() == 0  # who cannot have the sandbox
        command = [
            str(self.program),
            *_OPTIONS,
            *options,
            *(["--no-sandbox"] if is_root else []),
            f"--user-data-dir={page.with_name('profile')}",
            f"--print-to-pdf={pdf}",
            page.as_uri(),
        ]
        try:
            _run(command, log, seconds)
        except subprocess.TimeoutExpired:
            raise PdfError(f"{self.program} printed nothing in {seconds:g} seconds.") from None
        except OSError as error:
            raise PdfError(f"{self.program} did not start: {error.strerror}. {_advice()}") from None
        try:
            return PdfReader(pdf)
        except (OSError, PyPdfError):
            said = log.read_text("utf-8", "replace").splitlines()[-_LOG_LINES_SHOWN:]
            raise PdfError("\n".join([f"{self.program} made no PDF. {_advice()}", *said])) from None


def find_browser() -> Browser:
    if named := os.environ.get(VARIABLE):
        if found := shutil.which(str(Path(named).expanduser())):
            return Browser(Path(found).absolute())
        raise PdfError(f"{VARIABLE} is {named!r}, which is not a program. Correct it, or unset it.")
    for place in (*_COMMANDS, *map(str, _usual_places())):
        if found := shutil.which(place):
            return Browser(Path(found).absolute())
    raise PdfError(f"No browser was found to print the PDF. {_advice()}")


def _usual_places() -> Iterator[Path]:
    for variable in "PROGRAMFILES", "PROGRAMFILES(X86)", "LOCALAPPDATA":
        if folder := os.environ.get(variable):
            yield from (Path(folder, place) for place in _ON_WINDOWS)
    for applications in Path("/Applications"), Path.home() / "Applications":
        yield from (applications / f"{name}.app/Contents/MacOS/{name}" for name in _ON_MACOS)


def _advice() -> str:
    command = _HOW_TO_INSTALL.get(sys.platform, _HOW_TO_INSTALL["linux"])
    return (
        f"Install Chromium, Google Chrome or Microsoft Edge, version {_OLDEST} or later, for "
        f"example with `{command}`. If you have one in an unusual place, set {VARIABLE} to its "
        "path. The site alone, without --pdf, needs no browser."
    )


def _run(command: list[str], log_file: Path, seconds: float) -> None:
    with (
        log_file.open("wb") as log,
        subprocess.Popen(command, stdin=subprocess.DEVNULL, stdout=log, stderr=log) as browser,
    ):
        try:
            browser.wait(seconds)
        except BaseException:
            with suppress(psutil.Error):
                for child in psutil.Process(browser.pid).children(recursive=True):
                    with suppress(psutil.Error):
                        child.kill()
            browser.kill()
            raise
