"""One student's version of a task, and the judging of an answer to it."""

from __future__ import annotations

import copy
import inspect
import json
import re
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from typing import Any, Literal, NamedTuple, TypeAlias

from relteach._errors import InputError, UndefinedError
from relteach.tasks._draw import Draw, Redraw
from relteach.tasks._kinds.kind import Blank, Json, Unreadable, brief
from relteach.tasks._task import Given, Mistake, Task, Written

Use: TypeAlias = Literal["practice", "grading"]
"""The notebook's own check uses other probes than the grader, so the grader's stay unseen."""

Outcome: TypeAlias = Literal["right", "partly right", "wrong", "blank", "awaiting", "unmarked"]

_MOST_DRAWS = 500
_MOST_DRAWS_ON_SHARED = 20  # after so many, the fault is taken to lie with the shared data
# A mistake must miss by this many tolerances, so that rounding cannot carry it to the right answer.
_SEPARATION = 3


class _NoUsableData(InputError):
    """Every draw of a task was rejected."""


@dataclass(frozen=True)
class Verdict:
    """What an answer earned and what the student is told. The score is None while unknown."""

    outcome: Outcome
    score: float | None
    max_score: float
    message: str
    mistake: str | None = None
    answer: str = ""

    @property
    def headline(self) -> str:
        if self.score is None:
            return "Awaiting your instructor." if self.outcome == "awaiting" else "Not marked."
        return f"{self.outcome.capitalize()}: {self.score:g} of {self.max_score:g}."

    @property
    def explanation(self) -> str:
        return f"This looks like “{self.mistake}”. {self.message}" if self.mistake else self.message

    def __str__(self) -> str:
        return f"{self.headline} {self.explanation}".strip()


@dataclass(frozen=True)
class _Key:
    """The probes, with the right and the mistaken answers to them as JSON."""

    probes: Any
    right: Json
    mistakes: list[tuple[Mistake, Json]]


class Seed(NamedTuple):
    """All that is needed to draw a variant again, without the search for one that is usable."""

    assignment: str
    student: str
    attempt: int = 0
    shared_attempt: int = 0

    def shared_data(self, source: Callable[[Draw], Any]) -> Any:
        key = self.assignment, source.__name__, self.student, self.shared_attempt
        return source(Draw(*key, "shared"))

    def data(self, task: Task, shared: Any) -> Given:
        draw = self._draw(task, "data")
        draw.shared = copy.deepcopy(shared)
        return task.draw(draw)

    def probes(self, task: Task, given: Given, use: Use) -> Any:
        return task.kind._probes(given, self._draw(task, use))

    def _draw(self, task: Task, stream: str) -> Draw:
        return Draw(self.assignment, task.name, self.student, self.attempt, stream)


class Variant:
    """The first draw that is not degenerate and in which every mistake can be told apart."""

    def __init__(self, task: Task, seed: Seed, shared: Any = None) -> None:
        self.task, self._shared = task, shared
        reason, most = "", _MOST_DRAWS_ON_SHARED if type(task).shared_data else _MOST_DRAWS
        for attempt in range(most):
            self.seed = seed._replace(attempt=attempt)
            try:
                self.given = self.fresh_data()
                self._keys = {} if isinstance(task, Written) else self._make_keys()
            except (Redraw, UndefinedError, ZeroDivisionError) as rejection:
                reason = str(rejection) or "draw.require() rejected it"
            else:
                return
        raise _NoUsableData(
            f"The task {task.name!r} found no usable data in {most} draws. "
            f"The last one failed because {reason}."
        )

    def fresh_data(self) -> Given:
        """A copy of the data that the student may change without harm."""
        return self.seed.data(self.task, self._shared)

    def _make_keys(self) -> dict[Use, _Key]:
        task = self.task
        # Before any solving, as in the student's kernel, in case that changes the data.
        uses: tuple[Use, Use] = ("grading", "practice")
        probes_for = {use: self.seed.probes(task, self.given, use) for use in uses}
        answers = [task.solve(self.given), *(m.answer(task, self.given) for m in task._mistakes())]
        keys: dict[Use, _Key] = {}
        for use, probes in probes_for.items():
            if keys and repr(probes) == repr(keys["grading"].probes):
                keys[use] = keys["grading"]
                continue
            right, *wrong = (self._encode_own(answer, probes) for answer in answers)
            keys[use] = _Key(probes, right, list(zip(task._mistakes(), wrong, strict=True)))
            self._screen(keys[use])
        return keys

    def _encode_own(self, answer: Any, probes: Any) -> Json:
        try:
            encoded = self.task.kind._encode(answer, probes)
            self.task.kind._credit(encoded, encoded)
        except (Unreadable, KeyError) as problem:
            raise InputError(
                f"The task {self.task.name!r} gives {brief(answer)}, which does not suit its "
                f"kind. {problem}"
            ) from None
        return encoded

    def _screen(self, key: _Key) -> None:
        credit = self.task.kind._credit
        if key.right in (0.0, []) and not isinstance(key.right, bool):
            raise Redraw("the right answer is zero or empty")
        named = [("the right answer", key.right), *((repr(m.name), x) for m, x in key.mistakes)]
        for i, (name, answer) in enumerate(named):
            if credit(answer, answer) < 1:
                raise Redraw(f"{name} is undefined at a probe")
            for other_name, other in named[:i]:
                if 1 in (credit(answer, other, _SEPARATION), credit(other, answer, _SEPARATION)):
                    raise Redraw(f"{name} cannot be told from {other_name}")

    def hand_over(self, answer: Any, use: Use) -> Json:
        """A student's answer as plain JSON. This half runs in the student's process."""
        return encode_answer(self.task, answer, self._keys[use].probes)

    def judge(self, handed: Json, use: Use) -> Verdict:
        """Mark what was handed over. This half runs in the grader's process, on any JSON at all."""
        task, key = self.task, self._keys[use]
        handed = handed if isinstance(handed, dict) else {}
        shown = _text(handed.get("shown", ""))
        if "blank" in handed:
            message = _text(handed["blank"]) or f"There is no answer in `{task.name}`."
            return Verdict("blank", 0.0, task.points, message)
        if "value" not in handed:
            message = _text(handed.get("unreadable", "The answer could not be read."))
            return Verdict("wrong", 0.0, task.points, message, answer=shown)
        value = handed["value"]
        credit = task.kind._credit(value, key.right)
        if credit == 1:
            return Verdict("right", float(task.points), task.points, "", answer=shown)
        score = min(round(credit * task.points, 2), task.points - 0.01)
        outcome: Outcome = "partly right" if score else "wrong"
        for known, answer in key.mistakes:
            if task.kind._credit(value, answer) == 1:
                return Verdict(outcome, score, task.points, known.hint, known.name, shown)
        message = task.kind._remark(value, key.right)
        if use == "practice":
            message = f"{message} {task.kind._example(value, key.right, key.probes)}"
        return Verdict(outcome, score, task.points, _text(message).strip(), answer=shown)


def encode_answer(task: Task, answer: Any, probes: Any) -> Json:
    """Whatever the answer is, there is JSON for it, or for why it cannot be read."""
    if answer is ...:
        return {"blank": ""}
    try:
        value = task.kind._encode_untrusted(answer, probes)
        handed = {"value": json.loads(json.dumps(value, allow_nan=False))}
    except Blank as blank:
        return {"blank": str(blank)}
    except Unreadable as problem:
        handed = {"unreadable": str(problem)}
    except Exception as error:  # their object may do anything when it is read
        handed = {"unreadable": f"Reading the answer raised {type(error).__name__}."}
    return {**handed, "shown": _shown(answer)}


def sharing_variants(
    assignment: str, source: Callable[[Draw], Any], tasks: Sequence[Task], student: str
) -> dict[str, Variant]:
    """The variants of these tasks, on the first data from `source` that all of them can use."""
    reason = ""
    for attempt in range(_MOST_DRAWS):
        seed = Seed(assignment, student, shared_attempt=attempt)
        try:
            shared = seed.shared_data(source)
            return {task.name: Variant(task, seed, shared) for task in tasks}
        except (Redraw, UndefinedError, ZeroDivisionError, _NoUsableData) as rejection:
            reason = str(rejection) or "draw.require() rejected it."
    raise InputError(
        f"{source.__name__}() drew nothing that all its tasks can use in {_MOST_DRAWS} draws. "
        f"Of the last one: {reason}"
    )


def _shown(answer: Any) -> str:
    """The answer as the feedback quotes it."""
    if inspect.isfunction(answer):
        with suppress(OSError):
            return inspect.getsource(answer)
    return re.sub(r" at 0x[0-9a-fA-F]+", "", brief(answer, 600))


def _text(value: object) -> str:
    """Text from the student's process, cut short and with nothing in it that cannot be printed."""
    return "".join(c if c.isprintable() or c == "\n" else " " for c in str(value)[:3_000])
