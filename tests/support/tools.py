"""Programs that some tests need. Without one they are skipped, but never in `.ci/run`."""

import os
import re
import shutil
import time
from contextlib import contextmanager, suppress

import psutil
import pytest

from relteach.course._running._sandbox import NoSandbox, find_sandbox


def lacking(reason):
    (pytest.fail if os.environ.get("RELTEACH_TEST_EVERYTHING") else pytest.skip)(reason)


def need_sandbox(course=None):
    try:
        return find_sandbox(course)
    except NoSandbox as cause:
        lacking(str(cause))


def assert_ended(processes):
    def is_alive(process):
        with suppress(psutil.NoSuchProcess):
            return process.is_running() and process.status() != "zombie"

    deadline = time.monotonic() + 60
    while any(map(is_alive, processes)) and time.monotonic() < deadline:
        time.sleep(0.05)
    assert not list(filter(is_alive, processes))


@contextmanager
def browser_page():
    """A page in headless Chromium that can reach this computer's loopback address alone."""
    from playwright.sync_api import sync_playwright

    program = next(filter(None, map(shutil.which, ["chromium", "chromium-browser"])), None)
    if program is None:
        lacking("Chromium is not installed")
    quiet = ["--disable-background-networking", "--disable-component-update", "--disable-sync"]
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=program, args=quiet)
        page = browser.new_page(viewport={"width": 1300, "height": 900})
        page.route(re.compile(r"^(?!http://127\.0\.0\.1:)"), lambda route: route.abort())
        page.set_default_timeout(120_000)
        yield page
        browser.close()
