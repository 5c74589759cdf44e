"""The process that starts kernels, one at a time, and outlives each.

It takes orders as lines of JSON on its standard input, and answers each with one. When that input
ends, as it does if the grader is killed, it clears up and leaves. It is never sent a student's
work, so a kernel forked from it finds nobody else's in its memory.
"""

import gc
import json
import os
import queue
import shutil
import sys
import tempfile
import threading
from contextlib import suppress
from importlib import import_module
from pathlib import Path
from typing import Any

from relteach._lazy import load_all
from relteach._own_process import speed_up
from relteach.course._running import _linux, _watch
from relteach.course._running._launch import IsAlive, Launcher
from relteach.course._running._limits import MB, Limits
from relteach.course._running._sandbox import Sandbox

_SECONDS_BETWEEN_LOOKS = 0.1
_LONGEST_SOCKET_FOLDER = 60  # a socket's whole path may have about 100 bytes
_EVERY_KERNEL = (
    "ipykernel.kernelapp",
    "matplotlib",
    "relteach.notebook",
    "relteach.tasks._handover",
    "sympy",
)
# A kernel would import these as it starts. Not every version has them all.
_ON_STARTING = (
    "ipykernel.debugger",
    "IPython.core.completerlib",
    "IPython.core.debugger",
    "IPython.core.oinspect",
    "IPython.extensions.storemagic",
)
_MOST_NOTEBOOKS = ("pandas", "scipy.stats", "scipy.integrate", "matplotlib.pyplot")


class _Keeper:
    def __init__(self, launcher: Launcher) -> None:
        self._launcher = launcher
        self._scratch: Path | None = None
        self._is_alive: IsAlive | None = None
        self._ending: str | None = None

    def prepare(self) -> dict[str, Any]:
        """Make the scratch folder, for the grader to fill."""
        self.clear_up()
        is_short = len(os.fsencode(tempfile.gettempdir())) < _LONGEST_SOCKET_FOLDER
        where = None if is_short or self._launcher.transport == "tcp" else "/tmp"
        self._scratch, self._ending = Path(tempfile.mkdtemp(prefix="rt-", dir=where)), None
        for name in "work", "tmp", "matplotlib":
            (self._scratch / name).mkdir()
        # Matplotlib would spend seconds of a student's time on listing the fonts again.
        caches = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache")
        for fonts in caches.glob("matplotlib/fontlist-*.json"):
            shutil.copy(fonts, self._scratch / "matplotlib")
        return {"scratch": str(self._scratch)}

    def start(self) -> dict[str, Any]:
        assert self._scratch
        pid, self._is_alive = self._launcher.start(self._scratch)
        return {"pid": pid}

    def look(self) -> dict[str, Any]:
        """Say why the kernel has ended, if it has. One that is past its limits ends now."""
        if self._scratch and self._is_alive:
            self._ending = _watch.breach(self._scratch, self._launcher.limits)
            if self._ending or not self._is_alive():
                self._ending = self._ending or "crashed Python"
                self.clear_up()
        return {"ending": self._ending}

    def weigh(self) -> dict[str, Any]:
        return {"is_heavy": _watch.memory_claimed() > self._launcher.limits.memory_mb * MB / 2}

    def clear_up(self) -> dict[str, Any]:
        if self._scratch:
            self._launcher.end(self._scratch)
            _watch.remove(self._scratch)
        self._scratch = self._is_alive = None
        return {}


def _warm_up(tasks: str | None) -> None:
    """Do once what every kernel would spend its first seconds on."""
    for module in *_EVERY_KERNEL, *_ON_STARTING, *(_MOST_NOTEBOOKS if tasks else ()):
        with suppress(ImportError):
            import_module(module)
    load_all()
    if tasks:
        from relteach.tasks._assignment import load_assignment

        load_all("relteach.plot")
        assignment = load_assignment(Path(tasks))
        for task in assignment.tasks:
            with suppress(Exception):  # the grader meets any error too, and reports it
                assignment._variant(task.name, "warm-up")
    gc.collect()
    gc.freeze()  # or each kernel would copy every page that the collector touches


def _orders() -> "queue.SimpleQueue[str | None]":
    """The lines of the standard input, and then None. Windows cannot wait on a pipe for a time."""
    lines: queue.SimpleQueue[str | None] = queue.SimpleQueue()
    pipe = os.dup(0)

    def read() -> None:
        rest = b""
        while more := os.read(pipe, 2**16):
            *whole, rest = (rest + more).split(b"\n")
            for line in whole:
                lines.put(line.decode())
        lines.put(None)

    threading.Thread(target=read, daemon=True).start()
    return lines


def _serve(settings: dict[str, Any]) -> None:
    answers, nowhere = os.dup(1), os.open(os.devnull, os.O_RDWR)
    orders = _orders()
    for standard in 0, 1:
        os.dup2(nowhere, standard)
    if sys.platform == "linux":
        _linux.adopt_orphans()
    sandbox = Sandbox(**settings["sandbox"]) if settings["sandbox"] else None
    launcher = Launcher(Limits(**settings["limits"]), sandbox)
    if launcher.can_fork:
        _warm_up(settings["tasks"])
    keeper = _Keeper(launcher)
    try:
        while True:
            try:
                order = orders.get(timeout=_SECONDS_BETWEEN_LOOKS)
            except queue.Empty:
                keeper.look()
                continue
            if order is None:
                return
            os.write(answers, json.dumps(getattr(keeper, order)()).encode() + b"\n")
    finally:
        keeper.clear_up()


if __name__ == "__main__":
    speed_up()
    _serve(json.loads(sys.argv[1]))
