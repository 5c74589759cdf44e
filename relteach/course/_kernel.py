"""A Jupyter kernel that runs a student's cells and outlives whatever they do."""

import json
import os
import sys
import threading
import time
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path
from queue import Empty
from subprocess import DEVNULL
from typing import Any

from jupyter_client.kernelspec import KernelSpec
from jupyter_client.manager import KernelManager
from nbformat import NotebookNode, ValidationError
from nbformat.v4 import new_output, output_from_msg

from relteach.course._reading import Unmarkable

_START_SECONDS = 120
_GRACE_SECONDS = 5
_OUTPUT_KEPT = 2_000_000  # characters a cell
_OUTPUT_ALLOWED = 50_000_000
_TEXT_KEPT = 20_000
_LONGEST_SOCKET_PATH = 90
_MOST_RESTARTS = 20

STOP = threading.Event()
"""Ctrl-C reaches the main thread only. Setting this passes it on to kernels run by others."""


@dataclass
class Run:
    """What running one cell gave. `problem` says how it went wrong, if it did."""

    outputs: list[NotebookNode] = field(default_factory=list)
    problem: str | None = None
    timed_out: bool = False
    lost_kernel: bool = False


class _ThisPython(KernelManager):
    """Starts the Python that runs relteach, whichever kernels the user has registered."""

    @property
    def kernel_spec(self) -> KernelSpec:
        launch = [sys.executable, "-m", "ipykernel_launcher", "-f", "{connection_file}"]
        return KernelSpec(argv=[*launch, "--HistoryManager.enabled=False"], language="python")


class Kernel:
    """If a cell kills the kernel, a new one runs the earlier cells again and goes on without it."""

    def __init__(self, folder: Path, private: Path, seconds_a_cell: float) -> None:
        self._folder, self._private, self.seconds_a_cell = folder, private, seconds_a_cell
        self._history: list[str] = []
        self._manager: KernelManager | None = None
        self._starts = 0

    def run(self, code: str, *, seconds: float | None = None, replay: bool = True) -> Run:
        """Run a cell. With `replay` it is run again after a restart."""
        while self._manager is None:
            self._start()
        result = self._execute(code, seconds or self.seconds_a_cell)
        if result.lost_kernel:
            self.close()
        elif replay and not result.timed_out:
            self._history.append(code)
        return result

    def close(self) -> None:
        if self._manager is not None:
            self._client.stop_channels()
            with suppress(RuntimeError, OSError):  # it may be dead already
                self._manager.shutdown_kernel(now=True)
            self._manager = None

    def _start(self) -> None:
        self._starts += 1
        if self._starts > _MOST_RESTARTS:
            raise Unmarkable(f"The notebook killed its kernel {_MOST_RESTARTS} times.")
        stem = self._private / f"k{self._starts}"
        manager = _ThisPython(connection_file=f"{stem}.json")
        if os.name == "posix" and len(os.fsencode(stem)) < _LONGEST_SOCKET_PATH:
            manager.transport, manager.ip = "ipc", str(stem)
        manager.start_kernel(
            cwd=str(self._folder), env=self._environment(), stdout=DEVNULL, stderr=DEVNULL
        )
        self._manager, self._client = manager, manager.blocking_client()
        self._client.start_channels(hb=False)
        try:
            self._client.wait_for_ready(_START_SECONDS)
        except RuntimeError as error:
            raise Unmarkable(f"Python could not be started to run the notebook: {error}") from None
        for code in self._history:
            if self._execute(code, max(self.seconds_a_cell, _START_SECONDS)).lost_kernel:
                self._history.remove(code)
                self.close()
                return

    def _environment(self) -> dict[str, str]:
        dropped = ("NBGRADER_EXECUTION", "MPLBACKEND", "PYTHONSTARTUP")
        return {name: value for name, value in os.environ.items() if name not in dropped} | {
            "IPYTHONDIR": str(self._private / "ipython"),  # no start-up files of the user's
            "PYTHONHASHSEED": "0",  # so that sets of words have the same order in every run
            "OMP_NUM_THREADS": "1",
            "OPENBLAS_NUM_THREADS": "1",
        }

    def _execute(self, code: str, seconds: float) -> Run:
        assert self._manager is not None
        request = self._client.execute(code, allow_stdin=False, stop_on_error=False)
        result, size, stopped = Run(), 0, None
        deadline = time.monotonic() + seconds
        while True:
            if STOP.is_set():
                raise KeyboardInterrupt
            if not stopped and (time.monotonic() > deadline or size > _OUTPUT_ALLOWED):
                endless = size > _OUTPUT_ALLOWED
                stopped = "did not finish" + (
                    " printing" if endless else f" in {seconds:g} seconds"
                )
                self._manager.interrupt_kernel()
                deadline = time.monotonic() + _GRACE_SECONDS
            elif stopped and time.monotonic() > deadline:
                return Run(result.outputs, stopped, lost_kernel=True)
            try:
                message = self._client.get_iopub_msg(timeout=0.2)
            except Empty:
                if not self._manager.is_alive():
                    return Run(result.outputs, stopped or "crashed Python", lost_kernel=True)
                continue
            if message["parent_header"].get("msg_id") != request:
                continue
            if message["content"].get("execution_state") == "idle":
                return Run(result.outputs, stopped or result.problem, timed_out=bool(stopped))
            size += len(json.dumps(message["content"], default=str))
            _record(result, message, keep=size <= _OUTPUT_KEPT)


def _record(result: Run, message: dict[str, Any], keep: bool) -> None:
    content = message["content"]
    if message["msg_type"] == "error":
        result.problem = f"raised {content.get('ename')}: {content.get('evalue')}"[:300]
    if message["msg_type"] == "stream":
        shown = sum(len(output.get("text", "")) for output in result.outputs)
        if text := str(content.get("text"))[: max(0, _TEXT_KEPT - shown)]:
            name = "stderr" if content.get("name") == "stderr" else "stdout"
            result.outputs.append(new_output("stream", name=name, text=text))
    elif keep:
        with suppress(ValueError, KeyError, ValidationError):  # not an output, or a broken one
            result.outputs.append(output_from_msg(message))
