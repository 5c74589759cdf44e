"""The kernel's own process, up to the moment when it waits for its first cell."""

import json
import os
import platform
import re
import sys
import tempfile
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import Any

from relteach._own_process import speed_up
from relteach.course._running._habits import make_at_home
from relteach.course._running._limits import LARGEST_MESSAGE, MB, PRINTED_A_CELL, Limits

CONNECTION_FILE = "kernel.json"
SOCKETS = "kernel"

_THREADS_A_PROCESS = 8
_MOST_OPEN_FILES = 1024


def run_kernel(scratch: Path, limits: Limits, *, sandboxed: bool, transport: str) -> None:
    from ipykernel.kernelapp import IPKernelApp
    from traitlets.config import Config

    os.chdir(scratch / "work")
    os.environ["IPYTHONDIR"] = str(scratch / "ipython")  # no start-up files of the user's
    if sandboxed:
        os.environ |= {
            "HOME": "/tmp",
            "USER": "student",
            "MPLCONFIGDIR": str(scratch / "matplotlib"),
        }
    os.environ |= dict.fromkeys(("TMPDIR", "TEMP", "TMP"), str(scratch / "tmp"))
    tempfile.tempdir = None  # a forked kernel remembers the keeper's
    _set_limits(limits, sandboxed)
    address = str(scratch / SOCKETS) if transport == "ipc" else "127.0.0.1"
    connection = {"connection_file": str(scratch / CONNECTION_FILE), "ip": address}
    config = Config(
        IPKernelApp=connection | {"transport": transport, "capture_fd_output": False},
        HistoryManager={"enabled": False},
        Session={"key": os.urandom(16).hex().encode()},
    )
    application: Any = IPKernelApp.instance(config=config)
    application.initialize([])
    application.session.pack = partial(_unless_huge, application.session.pack)
    for stream in sys.stdout, sys.stderr:
        application.shell.events.register("pre_run_cell", _Ration(stream).renew)
    make_at_home(application.shell)
    application.start()


def _set_limits(limits: Limits, sandboxed: bool) -> None:
    """These stop a single step from doing harm. The keeper's watch holds the totals."""
    if sys.platform == "win32":
        return
    import resource

    most = {
        resource.RLIMIT_CORE: 0,
        resource.RLIMIT_FSIZE: limits.files_mb * MB,
        resource.RLIMIT_NOFILE: _MOST_OPEN_FILES,
    }
    if sys.platform == "linux":
        most[resource.RLIMIT_DATA] = limits.memory_mb * MB
    # Elsewhere this would count the instructor's own programs, and other students'.
    if sandboxed and [int(x) for x in re.findall(r"\d+", platform.release())] >= [5, 14]:
        most[resource.RLIMIT_NPROC] = (limits.processes + 8) * _THREADS_A_PROCESS
    for kind, value in most.items():
        with suppress(ValueError, OverflowError):  # a lower limit is in force, or none is wanted
            resource.setrlimit(kind, (int(value), int(value)))


def _unless_huge(pack: Callable[[Any], bytes], part: Any) -> bytes:
    """The grader hangs up on a huge message, and that would cost the student the whole cell."""
    packed = pack(part)
    return packed if len(packed) < LARGEST_MESSAGE else b"{}"


class _Ration:
    """Drops what a cell prints past its share, and lets the cell go on."""

    def __init__(self, stream: Any) -> None:
        self._write, stream.write = stream.write, self.write
        self._flush, stream.flush = stream.flush, self.flush
        self._left, self._has_text = PRINTED_A_CELL, False

    def renew(self, *_: object) -> None:
        self._left = PRINTED_A_CELL

    def write(self, text: str) -> int:
        if self._left > 0:
            self._write(text[: self._left])
            self._left, self._has_text = self._left - len(text), True
        return len(text)

    def flush(self) -> None:
        # The kernel flushes several times a cell, and each time waits for another thread.
        if self._has_text:
            self._has_text = False
            self._flush()


if __name__ == "__main__":
    speed_up()
    _order = json.loads(sys.argv[1])
    run_kernel(Path(_order.pop("scratch")), Limits(**_order.pop("limits")), **_order)
