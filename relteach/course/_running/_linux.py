"""The calls to Linux that Python 3.11 has no functions for."""

import ctypes
import itertools
import os
import signal
from pathlib import Path

_SET_PARENT_DEATH_SIGNAL, _DROP_FROM_BOUNDING_SET = 1, 24
_SET_CHILD_SUBREAPER, _SET_NO_NEW_PRIVILEGES = 36, 38
_GET_OWNING_USER_NAMESPACE = 0xB701
_CAPABILITIES_VERSION = 0x20080522
_NAMESPACES = ("mnt", "net", "pid", "ipc", "uts", "user")


def adopt_orphans() -> None:
    """Keep a daemon among this process's descendants, where it can be found."""
    _control(_SET_CHILD_SUBREAPER, 1)


def end_with_parent() -> None:
    _control(_SET_PARENT_DEATH_SIGNAL, signal.SIGKILL)


def join_sandbox(member: int) -> None:
    """Enter the sandbox that this process id is in, with no more rights than it has.

    This is how a process that has made its imports gets into a sandbox that bubblewrap has just
    built. Only its later children are among the sandbox's processes.
    """
    import fcntl

    spaces = {x: os.open(f"/proc/{member}/ns/{x}", os.O_RDONLY) for x in _NAMESPACES}
    # Only the user namespace that owns the others gives the right to enter them.
    owner = fcntl.ioctl(spaces["mnt"], _GET_OWNING_USER_NAMESPACE)
    current = Path("/proc/self/ns/user").stat()
    for kind, space in ("user", owner), *spaces.items():
        if kind != "user" or not os.path.samestat(os.fstat(space), current):
            _call("setns", space, 0)
        if kind == "user":
            current = os.fstat(space)
        os.close(space)
    _give_up_rights()


def _give_up_rights() -> None:
    """Entering a user namespace grants every capability in it, such as to undo its mounts."""
    _control(_SET_NO_NEW_PRIVILEGES, 1)
    for capability in itertools.count():
        try:
            _control(_DROP_FROM_BOUNDING_SET, capability)
        except OSError:  # past the last one
            break
    _call("capset", (ctypes.c_uint32 * 2)(_CAPABILITIES_VERSION, 0), (ctypes.c_uint32 * 6)())


def _control(option: int, value: int) -> None:
    _call("prctl", option, *map(ctypes.c_ulong, (value, 0, 0, 0)))


def _call(function: str, *arguments: object) -> None:
    if getattr(ctypes.CDLL(None, use_errno=True), function)(*arguments) != 0:
        raise OSError(ctypes.get_errno(), f"{function}: {os.strerror(ctypes.get_errno())}")
