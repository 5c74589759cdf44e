"""Jupyter's messages to and from one kernel, which may send anything at all."""

import json
import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import zmq
from jupyter_client.session import Session

from relteach.course._running._inside import CONNECTION_FILE, SOCKETS
from relteach.course._running._limits import LARGEST_MESSAGE

_MESSAGES_WAITING = 8


@dataclass(frozen=True)
class Message:
    request: str
    """The id of the request that it answers."""

    kind: str
    content: dict[str, Any]
    size: int


def connection_of(scratch: Path) -> dict[str, Any] | None:
    """A kernel writes this once it listens, and before it has run any cell."""
    try:
        return dict(json.loads((scratch / CONNECTION_FILE).read_bytes()))
    except (OSError, ValueError):
        return None


class Channel:
    def __init__(self, scratch: Path, connection: dict[str, Any]) -> None:
        self._session = Session(key=connection["key"].encode(), digest_history_size=0)
        self._context = zmq.Context()
        self._context.setsockopt(zmq.LINGER, 0)
        self._context.setsockopt(zmq.MAXMSGSIZE, LARGEST_MESSAGE)
        self._context.setsockopt(zmq.RCVHWM, _MESSAGES_WAITING)
        self._context.setsockopt(zmq.SNDTIMEO, 0)
        # A notebook could put a link to some other socket in place of its own.
        self._context.setsockopt(zmq.RECONNECT_IVL, -1)
        is_file = connection["transport"] == "ipc"
        address = f"ipc://{scratch / SOCKETS}-" if is_file else "tcp://127.0.0.1:"
        self._sockets = {}
        for name, kind in ("shell", zmq.DEALER), ("control", zmq.DEALER), ("iopub", zmq.SUB):
            self._sockets[name] = self._context.socket(kind)
            self._sockets[name].connect(f"{address}{connection[f'{name}_port']}")
        self._sockets["iopub"].subscribe(b"")
        self._poller = zmq.Poller()
        for name in "iopub", "shell":
            self._poller.register(self._sockets[name], zmq.POLLIN)

    def execute(self, code: str, silent: bool) -> str:
        """Returns the request's id. A silent cell is quicker, and stays out of the history."""
        options = {"silent": silent, "allow_stdin": False, "stop_on_error": False}
        return self._send("shell", "execute_request", code=code, **options)

    def greet(self) -> str:
        """A request that does nothing. Its answer follows all that came before."""
        return self._send("shell", "kernel_info_request")

    def interrupt(self) -> None:
        self._send("control", "interrupt_request")

    def is_heard(self, seconds: float, has_ended: Callable[[], object]) -> bool:
        """Whether the kernel answers, and its outputs get through, within this time."""
        deadline, requests = time.monotonic() + seconds, set()
        while time.monotonic() < deadline and not has_ended():
            requests.add(self.greet())
            again = time.monotonic() + 0.1 * len(requests)
            while time.monotonic() < again:
                message = self.receive(0.1)
                if message and message.request in requests and message.kind == "status":
                    return True
        return False

    def receive(self, seconds: float) -> Message | None:
        for socket, _ in self._poller.poll(int(seconds * 1000)):
            frames = socket.recv_multipart()
            # Every message is the student's to forge, so its signature would prove nothing.
            with suppress(ValueError, TypeError, KeyError, RecursionError):
                start = frames.index(b"<IDS|MSG>") + 2
                header, parent, _, content = map(json.loads, frames[start : start + 4])
                request, kind = str(parent["msg_id"]), str(header["msg_type"])
                return Message(request, kind, dict(content), sum(map(len, frames)))
        return None

    def close(self) -> None:
        self._context.destroy()

    def _send(self, socket: str, kind: str, **content: Any) -> str:
        message = self._session.msg(kind, content)
        with suppress(zmq.ZMQError):  # a kernel that cannot be reached is noticed by its silence
            self._sockets[socket].send_multipart(self._session.serialize(message))
        return str(message["header"]["msg_id"])
