"""Programs that some tests need. Without one they are skipped, but never in `.ci/run`."""

import os
import re
import shutil
import threading
import time
from contextlib import contextmanager, suppress

import psutil
import pytest

from relteach.course._running._sandbox import NoSandbox, find_sandbox
from relteach.publish._serve import open_server

OUTSIDE = re.compile(r"^(?!http://127\.0\.0\.1:|file:///|data:|blob:)")
_QUIET = [
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    "--disable-quic",
    "--no-first-run",
]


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
def chromium():
    from playwright.sync_api import sync_playwright

    program = next(filter(None, map(shutil.which, ["chromium", "chromium-browser"])), None)
    if program is None:
        lacking("Chromium is not installed")
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=program, args=_QUIET)
        try:
            yield browser
        finally:
            browser.close()


def new_page(browser):
    """A page that can reach this computer's files and its loopback address alone."""
    page = browser.new_page(viewport={"width": 1300, "height": 900})
    page.route(OUTSIDE, lambda route: route.abort())
    page.set_default_timeout(120_000)
    return page


@contextmanager
def browser_page():
    """Such a page in a headless Chromium of its own."""
    with chromium() as browser:
        yield new_page(browser)


@contextmanager
def served(folder):
    """The folder's address, and a list that grows with each connection to it."""
    connections = []
    with open_server(folder, 0) as server:
        server.verify_request = lambda _, client: connections.append(client) or True
        threading.Thread(target=server.serve_forever, daemon=True).start()
        try:
            yield f"http://127.0.0.1:{server.server_port}/", connections
        finally:
            server.shutdown()
