import os
import re
import subprocess
import sys
from pathlib import Path

import pytest

from relteach._own_process import speed_up

speed_up()  # before anything of Jupyter's is imported

from support.tiny import run  # noqa: E402

ROOT = Path(__file__).parents[1]
_NEED_THE_BOOK = {"demo_from_a_wheel", "built_book"}


def pytest_configure(config):
    config.option.loadscopereorder = False  # xdist would start with the group of most tests


@pytest.hookimpl(tryfirst=True)  # before xdist reads the groups
def pytest_collection_modifyitems(items):
    """Keep an assignment's tests in one process, so that its variants are drawn once.

    The book takes longest, so it starts first.
    """
    for item in items:
        if item.path.parent.name == "exercises" and (number := assignment_of(item)):
            item.add_marker(pytest.mark.xdist_group(f"assignment-{number}"))
    items.sort(key=lambda item: _NEED_THE_BOOK.isdisjoint(getattr(item, "fixturenames", ())))


def assignment_of(item):
    if named := re.match(r"test_(\d+)_", item.path.name):
        return named[1]
    return item.callspec.params.get("number") if hasattr(item, "callspec") else None


@pytest.fixture(scope="session")
def demo_from_a_wheel(tmp_path_factory):
    """The demo's folder, and what it printed. It holds the only full build of the book."""
    home = tmp_path_factory.mktemp("demo")
    install = ["install", "--quiet", "--no-deps", "--no-build-isolation", "--no-index", "--target"]
    subprocess.run([sys.executable, "-m", "pip", *install, home / "site", ROOT], check=True)
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("PYTHONPATH", str(home / "site"))
        code = "from relteach._paths import content_directory as c; print(c('book'))"
        book = subprocess.check_output([sys.executable, "-c", code], cwd=home, text=True)
        assert Path(book.strip()).is_relative_to(home)
        done = run("demo", cwd=home)
    assert done.returncode == 0, done.stderr
    return home / "relteach-demo", done.stdout


@pytest.fixture(scope="session")
def built_book(request):
    """The demo's book, or one that you have built and named in RELTEACH_TEST_BOOK."""
    if named := os.environ.get("RELTEACH_TEST_BOOK"):
        return Path(named).resolve()
    return request.getfixturevalue("demo_from_a_wheel")[0] / "book"
