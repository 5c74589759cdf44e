"""The grader's side of the keeper."""

from __future__ import annotations

import json
import os
import queue
import subprocess
import threading
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import asdict, dataclass, field
from pathlib import Path
from subprocess import PIPE
from tempfile import TemporaryFile
from typing import Any

import psutil

from relteach.course._reading import Unmarkable
from relteach.course._running import _watch
from relteach.course._running._launch import python_command
from relteach.course._running._limits import Limits
from relteach.course._running._sandbox import Sandbox, harmless_environment

_SECONDS_TO_ANSWER = 300  # its first answer waits for its imports, on a machine that may be busy
_SECONDS_TO_LEAVE = 15
_DROPPED = ("NBGRADER_EXECUTION", "PYTHONSTARTUP", "JPY_PARENT_PID")
ONE_THREAD = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1")
_SET = {
    "PYTHONHASHSEED": "0",  # so that sets of words have the same order in every run
    "MPLBACKEND": "module://matplotlib_inline.backend_inline",
    "PIP_NO_INDEX": "1",  # a notebook's `!pip install` gives up at once
    "JOBLIB_MULTIPROCESSING": "0",  # its workers need /proc
    **ONE_THREAD,
}


class MachineTrouble(Unmarkable):
    """The fault may lie with this computer, so the submission is tried again in the next run."""


@dataclass(frozen=True)
class Containment:
    limits: Limits = field(default_factory=Limits)
    sandbox: Sandbox | None = None

    def __str__(self) -> str:
        return "bubblewrap" if self.sandbox else "limits only"


class Host:
    """Gives one kernel at a time. With `tasks`, each starts ready for that assignment."""

    def __init__(self, containment: Containment, tasks: Path | None = None) -> None:
        self.containment, self._tasks = containment, tasks
        self._kernel: psutil.Process | None = None
        self._scratch: Path | None = None
        self._start_keeper()

    def start_kernel(self, files: Mapping[str, bytes]) -> Path:
        """Start a kernel in a new folder with these files. Returns the scratch folder above it."""
        if self._keeper.poll() is not None:
            self.close()
            self._start_keeper()
        self._scratch = Path(self._need("prepare")["scratch"])
        for name, content in files.items():
            path = self._scratch / "work" / name
            with suppress(FileExistsError, NotADirectoryError, IsADirectoryError):  # a ZIP's clash
                path.parent.mkdir(parents=True, exist_ok=True)
                path.write_bytes(content)
        with suppress(psutil.Error):
            self._kernel = psutil.Process(self._need("start")["pid"])
        return self._scratch

    def ending(self) -> str | None:
        """Why the kernel has ended. None if it runs, and is within its limits."""
        answer = self._ask("look")
        return answer["ending"] if answer else "crashed Python"

    def is_short_of_memory(self) -> bool:
        return bool((self._ask("weigh") or {}).get("is_heavy"))

    def end_kernel(self) -> None:
        if self._ask("clear_up") is None:  # outside a sandbox, a kernel can kill its keeper
            if self._kernel:
                _watch.kill(self._kernel)
            if self._scratch:
                _watch.remove(self._scratch)
        self._kernel = self._scratch = None

    def close(self) -> None:
        assert self._keeper.stdin
        with suppress(OSError):
            self._keeper.stdin.close()
        if self._scratch:  # it has a kernel to clear up after
            with suppress(subprocess.TimeoutExpired):
                self._keeper.wait(_SECONDS_TO_LEAVE)
        self._keeper.kill()
        self._keeper.wait()
        self._errors.close()

    def _start_keeper(self) -> None:
        inherited = harmless_environment() if self.containment.sandbox else os.environ
        settings = asdict(self.containment) | {"tasks": self._tasks and str(self._tasks)}
        self._errors = TemporaryFile()  # noqa: SIM115
        self._keeper = subprocess.Popen(
            [*python_command(f"{__package__}._keeper"), json.dumps(settings)],
            env={name: x for name, x in inherited.items() if name not in _DROPPED} | _SET,
            stdin=PIPE,
            stdout=PIPE,
            stderr=self._errors,
            bufsize=0,
            # Ctrl-C must not reach it before it has cleared up.
            start_new_session=True,
            creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),
        )
        self._answers: queue.SimpleQueue[bytes] = queue.SimpleQueue()
        threading.Thread(
            target=_pass_on, args=(self._keeper.stdout, self._answers), daemon=True
        ).start()

    def _ask(self, order: str) -> dict[str, Any] | None:
        """None if the keeper is lost."""
        assert self._keeper.stdin
        if self._keeper.poll() is None:
            with suppress(OSError, ValueError):
                self._keeper.stdin.write(f"{order}\n".encode())
                for _ in range(_SECONDS_TO_ANSWER):  # time spent suspended counts as one second
                    with suppress(queue.Empty):
                        return dict(json.loads(self._answers.get(timeout=1)))
        self._keeper.kill()
        self._keeper.wait()
        return None

    def _need(self, order: str) -> dict[str, Any]:
        if (answer := self._ask(order)) is None:
            self._errors.seek(0)
            cause = self._errors.read().decode(errors="replace").strip().rpartition("\n")[2]
            raise MachineTrouble(f"Python could not be started to run the notebook. {cause}")
        return answer


def _pass_on(lines: Any, answers: queue.SimpleQueue[bytes]) -> None:
    with lines:
        for line in lines:
            answers.put(line)
    answers.put(b"")
