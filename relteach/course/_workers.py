"""Marking many submissions at once, each worker in a process of its own."""

import multiprocessing
import os
import signal
import sys
import threading
from collections.abc import Generator, Sequence
from contextlib import closing, suppress
from dataclasses import dataclass
from multiprocessing.connection import wait
from typing import Any

from nbformat import NotebookNode

from relteach._own_process import speed_up
from relteach.course._directory import Course
from relteach.course._running._host import ONE_THREAD, Containment, Host
from relteach.course._submission import mark_submission

_SECONDS_TO_LEAVE = 20


@dataclass(frozen=True)
class Batch:
    course: Course
    number: str
    containment: Containment

    def host(self) -> closing[Host]:
        return closing(Host(self.containment, self.course.released_tasks(self.number)))


def mark_all(
    batch: Batch, students: Sequence[str], jobs: int
) -> Generator[tuple[str, NotebookNode | None], None, None]:
    """Each student with their marked notebook as it is ready, or None if its worker was lost.

    A worker is given one submission at a time, so memory does not grow with the class.
    """
    if sys.platform == "win32":
        jobs = min(jobs, 60)  # it cannot wait on more pipes
    if len(students) > 1 and jobs > 1:
        yield from _in_parallel(batch, students, jobs)
    elif students:
        with batch.host() as host:
            for student in students:
                yield student, mark_submission(batch.course, batch.number, student, host)


class _Worker:
    def __init__(self, batch: Batch) -> None:
        context = multiprocessing.get_context("spawn")  # the one method that every system has
        self.pipe, theirs = context.Pipe()
        self._process = context.Process(target=_work, args=(batch, theirs), daemon=True)
        self._process.start()
        theirs.close()

    def give(self, student: str) -> None:
        self.student = student
        with suppress(OSError):  # its loss shows when its result is read
            self.pipe.send(student)

    def take(self) -> NotebookNode | None:
        try:
            notebook: NotebookNode = self.pipe.recv()
        except (EOFError, OSError):
            return None
        return notebook

    def end(self, patience: float = 0) -> None:
        """An idle worker leaves when its pipe closes. If one is killed, its keeper clears up."""
        self.pipe.close()
        self._process.join(patience)
        self._process.kill()
        self._process.join()


def _in_parallel(
    batch: Batch, students: Sequence[str], jobs: int
) -> Generator[tuple[str, NotebookNode | None], None, None]:
    os.environ |= ONE_THREAD  # each core has a worker already
    waiting, workers = list(reversed(students)), list[_Worker]()
    try:
        while waiting or workers:
            while waiting and len(workers) < jobs:
                workers.append(_Worker(batch))
                workers[-1].give(waiting.pop())
            ready = wait([worker.pipe for worker in workers])
            for worker in [x for x in workers if x.pipe in ready]:
                student, notebook = worker.student, worker.take()
                if waiting and notebook is not None:
                    worker.give(waiting.pop())
                else:
                    workers.remove(worker)
                    worker.end(_SECONDS_TO_LEAVE)
                yield student, notebook
    finally:
        for worker in workers:
            worker.end()


def _work(batch: Batch, pipe: Any) -> None:
    speed_up()
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # the main process ends its workers
    threading.Thread(target=_end_with_parent, daemon=True).start()
    with batch.host() as host, suppress(EOFError, BrokenPipeError, ConnectionResetError):
        while True:
            pipe.send(mark_submission(batch.course, batch.number, pipe.recv(), host))


def _end_with_parent() -> None:
    parent = multiprocessing.parent_process()
    assert parent is not None
    parent.join()
    os._exit(1)
