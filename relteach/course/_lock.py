"""One command at a time may change a course."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager

from filelock import FileLock, Timeout

from relteach.course._directory import Course

_LOCK_FILE = ".relteach.lock"


@contextmanager
def locked(course: Course, on_wait: Callable[[], None] = lambda: None) -> Iterator[None]:
    """Wait for the course. The system frees it when its holder ends, even by being killed."""
    lock = FileLock(course.root / _LOCK_FILE, is_singleton=True)
    try:
        lock.acquire(blocking=False)
    except Timeout:
        on_wait()
        lock.acquire()
    try:
        yield
    finally:
        lock.release()
