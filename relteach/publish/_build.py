"""Building the book from a scratch copy of its sources, in a process of its own.

Sphinx patches docutils for the whole process, and the pages need a clean Jupyter set-up, so
neither is let near the caller.
"""

import json
import os
import shutil
import subprocess
import sys
import sysconfig
from collections.abc import Callable
from pathlib import Path
from tempfile import TemporaryDirectory

from relteach._errors import InputError
from relteach._paths import content_directory
from relteach.publish._site import Site

Progress = Callable[[int, int], None]

# Personal settings that would change what a page shows, or whether it builds.
_PERSONAL = ("MPLBACKEND", "PYTHONSTARTUP", "PYTHONWARNINGS", "PYTHONOPTIMIZE", "PYTHONINSPECT")
_LOG_LINES_SHOWN = 10
PDF_NAME = "reliability-engineering.pdf"
_WORKER = (
    "from relteach._own_process import speed_up; speed_up(); "
    "from relteach.publish._worker import main; main()"
)


class BookError(InputError):
    """A book that could not be built. The message names the page and the cause."""


def build_book(out: Path, *, pdf: bool = False, on_page: Progress | None = None) -> Path:
    """Run every page, put the English edition in `out/en`, and return `out/index.html`.

    With `pdf`, the edition also holds the whole book as a PDF. `on_page` is told (steps done,
    steps in all), from 0 on: a step is a page, or a stage of the PDF. Any warning fails the
    build, and a failed build leaves `out` as it was.
    """
    return build_from(content_directory("book"), out, pdf=pdf, on_page=on_page)


def build_from(
    sources: Path, out: Path, *, pdf: bool = False, on_page: Progress | None = None
) -> Path:
    """`build_book`, for the book whose `_config.yml` and `_toc.yml` are in `sources`."""
    for name in "_config.yml", "_toc.yml":
        if not (sources / name).is_file():
            raise BookError(f"There is no book in {sources}: it has no {name}.")
    site = Site(Path(out).absolute(), language="en")
    site.check()
    build = _builder_with_pdf() if pdf else _run_sphinx
    with TemporaryDirectory(prefix="relteach-book-", ignore_cleanup_errors=True) as name:
        scratch = Path(name).resolve()
        _copy_writable(sources, scratch / "book")
        build(scratch, on_page)
        return site.publish(scratch / "html")


def _builder_with_pdf() -> Callable[[Path, Progress | None], None]:
    """The browser is tried first, so that nobody waits for the pages to hear that it is missing."""
    from relteach.publish._pdf._browser import find_browser
    from relteach.publish._pdf._printing import STEPS, write_pdf

    browser = find_browser()
    browser.check()

    def build(scratch: Path, on_page: Progress | None) -> None:
        pages, html = 0, scratch / "html"

        def report(done: int, total: int) -> None:
            nonlocal pages
            pages = total
            if on_page:
                on_page(done, pages + STEPS)

        _run_sphinx(scratch, report, pdf=PDF_NAME)
        write_pdf(html, html / PDF_NAME, browser, lambda done: report(pages + done, pages))

    return build


def _copy_writable(sources: Path, copy: Path) -> None:
    """Copy contents and not permissions, since an installed book may be read-only."""
    for path in sources.rglob("*"):
        relative = path.relative_to(sources)
        if path.is_file() and relative.parts[0] != "_build":
            (copy / relative).parent.mkdir(parents=True, exist_ok=True)
            shutil.copyfile(path, copy / relative)


def _run_sphinx(scratch: Path, on_page: Progress | None, pdf: str = "") -> None:
    """`pdf` is the name of the PDF that the pages should link to, if there will be one."""
    command = [sys.executable, "-c", _WORKER, pdf]
    environment, log_file, problem = _environment(scratch), scratch / "log.txt", None
    with (
        log_file.open("wb") as log,
        subprocess.Popen(
            command,
            cwd=scratch,
            env=environment,
            stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE,
            stderr=log,
        ) as worker,
    ):
        try:
            for line in worker.stdout or ():
                event = json.loads(line) if line.startswith(b'{"') else {}
                problem = event.get("problem", problem)
                if on_page and "pages" in event:
                    on_page(*event["pages"])
        except BaseException:
            worker.kill()
            raise
    if problem or worker.returncode:
        raise BookError(f"The book was not built. {problem or _last_words(log_file)}")


def _last_words(log_file: Path) -> str:
    lines = log_file.read_text("utf-8", "replace").splitlines()[-_LOG_LINES_SHOWN:]
    return "\n".join(["The builder stopped before it had finished.", *lines])


def _environment(scratch: Path) -> dict[str, str]:
    """Make "python3" mean this Python with this relteach, whatever the user has set up."""
    _write_kernel(scratch / "jupyter" / "kernels" / "python3")
    (scratch / "matplotlibrc").touch()
    environment = {name: value for name, value in os.environ.items() if name not in _PERSONAL}
    home_of_package = Path(__file__).resolve().parents[2]
    if home_of_package != Path(sysconfig.get_path("purelib")).resolve():
        paths = [str(home_of_package), environment.get("PYTHONPATH")]
        environment["PYTHONPATH"] = os.pathsep.join(filter(None, paths))
    return environment | {
        "JUPYTER_PATH": str(scratch / "jupyter"),
        "JUPYTER_RUNTIME_DIR": str(scratch / "runtime"),
        "IPYTHONDIR": str(scratch / "ipython"),
        "MATPLOTLIBRC": str(scratch / "matplotlibrc"),
        "PYTHONUTF8": "1",
        "PYTHONHASHSEED": "0",  # sets print in the same order in every build
    }


def _write_kernel(directory: Path) -> None:
    launch = [sys.executable, "-m", "ipykernel_launcher", "-f", "{connection_file}"]
    options = [
        "--InlineBackend.figure_formats=retina",
        "--HistoryManager.enabled=False",
        "--ext=relteach.publish._page_kernel",
    ]
    kernel = {"argv": launch + options, "display_name": "Python 3", "language": "python"}
    directory.mkdir(parents=True)
    (directory / "kernel.json").write_text(json.dumps(kernel), "utf-8")
