"""Serving a built book to this computer alone."""

from contextlib import suppress
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path
from typing import Any

from relteach._errors import InputError

_THIS_COMPUTER = "127.0.0.1"


class _Pages(SimpleHTTPRequestHandler):
    def end_headers(self) -> None:
        self.send_header("Cache-Control", "no-cache")  # so a rebuilt page shows on reload
        super().end_headers()

    def handle(self) -> None:
        with suppress(ConnectionError):  # the reader left before the page had loaded
            super().handle()

    def log_message(self, format: str, *args: Any) -> None:
        """A line for every request would bury the address that the reader needs."""


def serve(out: Path, port: int) -> None:
    """Serve the book in `out` at http://127.0.0.1:port/ until Ctrl-C."""
    with open_server(out, port) as server, suppress(KeyboardInterrupt):
        server.serve_forever()


def open_server(out: Path, port: int) -> ThreadingHTTPServer:
    """A server that is listening but not yet answering. Port 0 takes any free port."""
    folder = Path(out).absolute()
    if not (folder / "index.html").is_file():
        raise InputError(f"There is no book in {folder}. Build it first, with `relteach book`.")
    if not 0 <= port <= 65535:
        raise InputError(f"The port is {port}, but a port is a number up to 65535, such as 8000.")
    try:
        return ThreadingHTTPServer((_THIS_COMPUTER, port), partial(_Pages, directory=str(folder)))
    except OSError as error:
        raise InputError(
            f"Port {port} cannot be used: {error.strerror}. Choose another."
        ) from error
