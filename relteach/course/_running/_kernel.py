"""A Jupyter kernel that runs a student's cells and outlives whatever they do."""

import itertools
import time
from collections.abc import Mapping
from dataclasses import dataclass, field

from nbformat import NotebookNode

from relteach.course._inert import inert_output
from relteach.course._reading import Unmarkable
from relteach.course._running._channel import Channel, Message, connection_of
from relteach.course._running._host import Host, MachineTrouble
from relteach.course._running._limits import OUTPUT_A_CELL, OUTPUT_A_NOTEBOOK
from relteach.tasks._handover import ANSWER_TYPE

_START_SECONDS = 120
_GRACE_SECONDS = 3
_SECONDS_BETWEEN_LOOKS = 0.2
_MOST_RESTARTS = 20
_MOST_OUTPUTS = 100  # a cell


@dataclass
class Run:
    """What running one cell gave. `problem` says how it went wrong, if it did."""

    outputs: list[NotebookNode] = field(default_factory=list)
    answer: object = None
    problem: str | None = None
    timed_out: bool = False
    lost_kernel: bool = False
    output_size: int = 0


class _Clock:
    """Is read several times a second, so a long gap means that the grader was suspended."""

    def __init__(self) -> None:
        self._seconds, self._last = 0.0, time.monotonic()

    def now(self) -> float:
        before, self._last = self._last, time.monotonic()
        self._seconds += min(self._last - before, 1)
        return self._seconds


class Kernel:
    """If a cell kills the kernel, a new one runs the earlier cells again and goes on without it."""

    def __init__(self, host: Host, files: Mapping[str, bytes]) -> None:
        self._host, self._files, self._limits = host, files, host.containment.limits
        self._channel: Channel | None = None
        self._history: list[str] = []
        self._starts, self._clock = 0, _Clock()
        self._seconds_left, self._output_left = self._limits.seconds, OUTPUT_A_NOTEBOOK

    def run_ours(self, code: str) -> Run:
        """Run a cell that has no code of the student's. A busy machine must not cut it short."""
        return self._run(code, _START_SECONDS, replay=True, is_theirs=False)

    def run_theirs(self, code: str, *, replay: bool = True, patience: float = 1) -> Run:
        """With `replay` it is run again after a restart. It has `patience` times a cell's time."""
        run = self._run(code, patience * self._limits.seconds_a_cell, replay=replay, is_theirs=True)
        self._output_left -= run.output_size
        return run

    def close(self) -> None:
        if self._channel is not None:
            self._channel.close()
        self._host.end_kernel()
        self._channel = None

    def _run(self, code: str, seconds: float, *, replay: bool, is_theirs: bool) -> Run:
        while self._channel is None:
            self._start()
        run = self._execute(code, seconds, silent=not (is_theirs and replay))
        if is_theirs and not run.lost_kernel and (ending := self._host.ending()):
            run.problem, run.lost_kernel = ending, True
        # An endless loop that was stopped may have left no memory for the cells after it.
        if run.lost_kernel or (run.timed_out and self._host.is_short_of_memory()):
            self.close()
        elif replay and not run.timed_out:
            self._history.append(code)
        return run

    def _start(self) -> None:
        self._starts += 1
        if self._starts > _MOST_RESTARTS:
            raise Unmarkable(f"The notebook killed its kernel {_MOST_RESTARTS} times.")
        scratch = self._host.start_kernel(self._files)
        deadline = time.monotonic() + _START_SECONDS
        for waits in itertools.count(1):
            if (connection := connection_of(scratch)) or time.monotonic() > deadline:
                break
            if waits % 50 == 0 and self._host.ending():
                break
            time.sleep(0.004)
        self._channel = Channel(scratch, connection) if connection else None
        if not (self._channel and self._channel.is_heard(_START_SECONDS, self._host.ending)):
            cause = self._host.ending() or "did not answer"
            raise MachineTrouble(f"Before any of the notebook's cells, the kernel {cause}.")
        for code in self._history:
            run = self._execute(code, max(self._limits.seconds_a_cell, _START_SECONDS))
            if run.lost_kernel or run.timed_out:
                self._history.remove(code)
                self.close()
                return

    def _execute(self, code: str, seconds: float, silent: bool = False) -> Run:
        began = self._clock.now()
        run = self._listen(code, min(seconds, self._seconds_left), silent)
        self._seconds_left -= self._clock.now() - began
        if self._seconds_left <= 0:
            raise Unmarkable(f"The notebook did not finish in {self._limits.seconds:g} seconds.")
        if run.timed_out:
            run.problem = f"did not finish in {seconds:g} seconds"
        elif run.problem and run.problem.startswith("raised MemoryError"):
            # What it took may still be held, and then the cells after it would fail too.
            run.problem = f"needed more than {self._limits.memory_mb:g} MB of memory (MemoryError)"
            run.lost_kernel = True
        return run

    def _listen(self, code: str, seconds: float, silent: bool) -> Run:
        assert self._channel is not None
        requests, run, has_replied = {self._channel.execute(code, silent)}, Run(), False
        deadline = self._clock.now() + seconds
        next_look = self._clock.now() + _SECONDS_BETWEEN_LOOKS
        while True:
            message = self._channel.receive(_SECONDS_BETWEEN_LOOKS)
            if message and message.request in requests:
                if message.content.get("execution_state") == "idle":
                    return run
                has_replied |= message.kind == "execute_reply"
                self._record(run, message)
            elif has_replied and not message:
                # In a flood of output the sign that it is idle can be lost. Ask for another.
                requests.add(self._channel.greet())
            now = self._clock.now()
            if now > next_look:
                next_look = now + _SECONDS_BETWEEN_LOOKS
                if ending := self._host.ending():
                    run.problem, run.lost_kernel = ending, True
                    return run
            if now > deadline:
                if run.timed_out:
                    run.lost_kernel = True
                    return run
                run.timed_out, deadline = True, now + _GRACE_SECONDS
                self._channel.interrupt()

    def _record(self, run: Run, message: Message) -> None:
        content = message.content
        if message.kind == "error":
            problem = f"raised {content.get('ename')}: {content.get('evalue')}"[:300]
            run.problem = "".join(c if c.isprintable() else " " for c in problem)
        if isinstance(content.get("data"), dict) and ANSWER_TYPE in content["data"]:
            run.answer = content["data"][ANSWER_TYPE]
            return
        room = min(OUTPUT_A_CELL, self._output_left) - run.output_size
        has_room = message.size <= room and len(run.outputs) < _MOST_OUTPUTS
        if has_room and (output := inert_output(message.kind, content)):
            run.outputs.append(output)
            run.output_size += message.size
