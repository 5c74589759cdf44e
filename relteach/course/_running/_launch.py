"""Starting one kernel: forked from the keeper, which is quick, or else as a new program."""

import json
import os
import subprocess
import sys
import warnings
from collections.abc import Callable
from dataclasses import asdict, dataclass
from functools import cached_property
from pathlib import Path
from subprocess import DEVNULL, PIPE
from tempfile import TemporaryDirectory
from typing import Any, NoReturn

from relteach.course._running import _inside, _linux, _watch
from relteach.course._running._limits import Limits
from relteach.course._running._sandbox import INSIDE, PACKAGE, Sandbox

IsAlive = Callable[[], bool]


def python_command(module: str) -> list[str]:
    """Runs a module of this very relteach, and imports nothing from the working folder."""
    code = (
        "import runpy, sys; sys.path.append(sys.argv.pop(1)); "
        f"runpy.run_module({module!r}, run_name='__main__')"
    )
    return [sys.executable, "-P", "-c", code, str(PACKAGE.parent)]


@dataclass
class Launcher:
    limits: Limits
    sandbox: Sandbox | None

    def __post_init__(self) -> None:
        self._programs: list[subprocess.Popen[bytes]] = []

    @property
    def transport(self) -> str:
        """Sockets that are files need no network, but Windows has none."""
        return "ipc" if self.sandbox or hasattr(os, "fork") else "tcp"

    @cached_property
    def can_fork(self) -> bool:
        """On macOS forking is unsafe, and some systems let nobody join a sandbox."""
        if sys.platform != "linux" or not hasattr(os, "fork"):
            return False
        with TemporaryDirectory(prefix="rt-") as name:
            try:
                return os.waitpid(self._fork(Path(name), lambda: None), 0)[1] == 0
            finally:
                self.end(Path(name))

    def start(self, scratch: Path) -> tuple[int, IsAlive]:
        """Returns the id of the process that was started, and a way to ask if it still runs."""
        seen_as = INSIDE if self.sandbox else scratch
        options: dict[str, Any] = {"sandboxed": bool(self.sandbox), "transport": self.transport}
        if self.can_fork:
            pid = self._fork(scratch, lambda: _inside.run_kernel(seen_as, self.limits, **options))
            return pid, lambda: not os.waitid(os.P_PID, pid, os.WEXITED | os.WNOHANG | os.WNOWAIT)
        order = json.dumps({"scratch": str(seen_as), "limits": asdict(self.limits), **options})
        before = self.sandbox.command(scratch) if self.sandbox else []
        program = subprocess.Popen(
            [*before, *python_command(_inside.__name__), order],
            env=os.environ | {_watch.TAG: str(scratch)},
            stdin=DEVNULL,
            stdout=DEVNULL,
            stderr=DEVNULL,
            start_new_session=True,
        )
        self._programs.append(program)
        return program.pid, lambda: program.poll() is None

    def end(self, scratch: Path) -> None:
        _watch.end_processes(scratch)
        while self._programs:
            with self._programs.pop() as program:  # closes its pipes
                program.kill()

    def _fork(self, scratch: Path, work: Callable[[], None]) -> int:
        member = self._empty_sandbox(self.sandbox, scratch) if self.sandbox else None
        with warnings.catch_warnings(action="ignore"):  # the keeper's other thread holds no lock
            pid = os.fork()
        if pid == 0:
            _in_child(member, work)
        return pid

    def _empty_sandbox(self, sandbox: Sandbox, scratch: Path) -> int:
        """A new sandbox that `cat` holds open. Returns the id of its first process."""
        reading, writing = os.pipe()
        command = [*sandbox.command(scratch, "--info-fd", str(writing)), "cat"]
        holder = subprocess.Popen(
            command, stdin=PIPE, stdout=PIPE, bufsize=0, pass_fds=[writing], start_new_session=True
        )
        self._programs.append(holder)
        os.close(writing)
        assert holder.stdin and holder.stdout
        with os.fdopen(reading) as information:
            holder.stdin.write(b"\n")
            if not holder.stdout.read(1):  # its echo shows that the sandbox is whole
                raise OSError("bubblewrap could not make a sandbox")
            return int(json.load(information)["child-pid"])


def _in_child(sandbox_member: int | None, work: Callable[[], None]) -> NoReturn:
    """Never returns to the keeper's code, and never does the work if the sandbox is not joined."""
    status = 1
    try:
        os.setsid()
        nowhere = os.open(os.devnull, os.O_RDWR)
        # An open file would be a way out. Their numbers stay taken, as objects still hold them.
        for path in list(Path("/proc/self/fd").iterdir()):
            os.dup2(nowhere, int(path.name))
        if sandbox_member is None:
            _linux.end_with_parent()
        else:
            _linux.join_sandbox(sandbox_member)
            if kernel := os.fork():
                os._exit(os.waitpid(kernel, 0)[1] != 0)
            os.setsid()
        work()
        status = 0
    finally:
        os._exit(status)
