"""Programs that some tests need. Without one they are skipped, but never in `.ci/run`."""

import os
import time
from contextlib import suppress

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
