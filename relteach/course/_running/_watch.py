"""Watching all that a kernel starts and writes, and removing it afterwards."""

import os
import shutil
import signal
import sys
import time
from contextlib import suppress
from pathlib import Path

import psutil

from relteach.course._running._limits import MB, MOST_FILES, Limits

TAG = "RELTEACH_SCRATCH"
"""A variable that a kernel's processes inherit. It finds them where orphans cannot be adopted."""

_OUR_PROCESSES = 5  # bubblewrap's three, the kernel and its parent
_SECONDS_TO_END = 10


def breach(scratch: Path, limits: Limits) -> str | None:
    """How the kernel has gone past its limits, if it has."""
    processes = _descendants()
    if len(processes) > limits.processes + _OUR_PROCESSES:
        return f"started more than {limits.processes:g} processes"
    # Shared pages count many times in the quick measure, so it alone convicts nobody.
    if all(sum(_memory(x, exact) for x in processes) > limits.memory_mb * MB for exact in (0, 1)):
        return f"used more than {limits.memory_mb:g} MB of memory"
    return _breach_by_files(scratch, limits)


def memory_claimed() -> int:
    """By the largest process. On Linux, what it has asked for counts even if it is not yet used."""
    sizes = [0]
    for process in _descendants():
        with suppress(psutil.Error):
            memory = process.memory_info()
            sizes.append(getattr(memory, "data", memory.rss))
    return max(sizes)


def _descendants() -> list[psutil.Process]:
    me = os.getpid()
    if not Path(f"/proc/{me}/task/{me}/children").exists():
        return psutil.Process().children(recursive=True)  # reads every process, so it is slower
    found: list[psutil.Process] = []
    parents = [me]
    while parents:
        with suppress(OSError):
            for thread in Path(f"/proc/{parents.pop()}/task").iterdir():
                with suppress(OSError, psutil.Error):
                    children = [int(x) for x in (thread / "children").read_bytes().split()]
                    parents += children
                    found += map(psutil.Process, children)
    return found


def _memory(process: psutil.Process, exact: int) -> int:
    with suppress(psutil.Error):
        if exact:
            full = process.memory_full_info()
            return int(getattr(full, "pss", full.uss))
    with suppress(psutil.Error):
        return process.memory_info().rss
    return 0


def _breach_by_files(scratch: Path, limits: Limits) -> str | None:
    size, count, folders = 0, 0, [str(scratch)]
    while folders:
        try:
            with os.scandir(folders.pop()) as entries:
                for entry in entries:
                    count += 1
                    if entry.is_dir(follow_symlinks=False):
                        folders.append(entry.path)
                    else:
                        with suppress(FileNotFoundError):
                            size += entry.stat(follow_symlinks=False).st_size
                    if size >= limits.files_mb * MB:
                        return f"wrote more than {limits.files_mb:g} MB of files"
                    if count > MOST_FILES:
                        return f"made more than {MOST_FILES:,} files"
        except (FileNotFoundError, NotADirectoryError):
            continue
        except OSError:
            if sys.platform != "win32":  # where one that is being deleted cannot be read either
                return "made a folder that cannot be measured"
    return None


def end_processes(scratch: Path) -> None:
    """Kill every descendant of this process, until there are none."""
    give_up = time.monotonic() + _SECONDS_TO_END
    while (processes := _descendants() or _tagged(scratch)) and time.monotonic() < give_up:
        for process in processes:
            kill(process)
        time.sleep(0.002)
        if sys.platform != "win32":
            with suppress(ChildProcessError):
                while os.waitpid(-1, os.WNOHANG)[0]:
                    pass


def kill(process: psutil.Process) -> None:
    """A process that leads a group takes it along in one stroke, which forking cannot outrun."""
    with suppress(psutil.Error, OSError):
        if sys.platform != "win32" and process.is_running():
            os.killpg(process.pid, signal.SIGKILL)
    with suppress(psutil.Error):
        process.kill()


def _tagged(scratch: Path) -> list[psutil.Process]:
    return [] if sys.platform == "linux" else processes_tagged(scratch)


def processes_tagged(scratch: Path) -> list[psutil.Process]:
    everyone = psutil.process_iter(["environ"])
    return [x for x in everyone if (x.info["environ"] or {}).get(TAG) == str(scratch)]


def remove(scratch: Path) -> None:
    """Remove a folder whatever its permissions are, following no link out of it."""
    with suppress(OSError, RecursionError):
        scratch.chmod(0o700)
        for parent, folders, files in os.walk(scratch):
            for name in folders + files * (sys.platform == "win32"):
                if not Path(parent, name).is_symlink():
                    Path(parent, name).chmod(0o700)
        shutil.rmtree(scratch, ignore_errors=True)
