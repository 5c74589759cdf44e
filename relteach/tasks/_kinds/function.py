"""A function that the student writes, tried on inputs that they have not seen."""

import copy
import sys
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from types import FrameType
from typing import Any

from relteach._lazy import load_all
from relteach.tasks._draw import Draw
from relteach.tasks._kinds.kind import Blank, Json, Kind, Unreadable, brief, not_a
from relteach.tasks._task import Given

Inputs = Sequence[tuple[Any, ...]]

_PACKAGE = __name__.partition(".")[0]
# The grader's print() is in course, and _lazy only looks names up.
_NOT_THE_LIBRARY = (f"{_PACKAGE}.tasks", f"{_PACKAGE}.course", f"{_PACKAGE}._lazy")


@dataclass(frozen=True)
class Function(Kind):
    """A function that must be right on all inputs, and must not call the library.

    `inputs(given, draw)` gives tuples of arguments: plain data, or functions that do not call
    the library either. `returns` is the kind of one result.
    """

    inputs: Callable[[Given, Draw], Inputs]
    returns: Kind

    def _probes(self, given: Given, draw: Draw) -> Inputs:
        return list(self.inputs(given, draw))

    def _encode(self, answer: Any, probes: Inputs) -> Json:
        return [{"value": self.returns._encode(answer(*copy.deepcopy(x)), None)} for x in probes]

    def _encode_untrusted(self, answer: Any, probes: Inputs) -> Json:
        if not callable(answer):
            raise not_a("a function (define it, but do not call it)", answer)
        load_all()  # or the loading of a name, such as rt.System, would look like a call
        results = [self._try(answer, copy.deepcopy(arguments)) for arguments in probes]
        if all(result is None for result in results):
            raise Blank("The function returns nothing yet.")
        return [result or {"problem": "It returned nothing."} for result in results]

    def _try(self, function: Callable[..., Any], arguments: tuple[Any, ...]) -> Json:
        watch, before = _LibraryWatch(), sys.gettrace()
        sys.settrace(watch.see)
        try:
            result = function(*arguments)
            if hasattr(result, "__next__"):  # a generator runs only when it is read
                result = list(result)
        except NotImplementedError:
            return None
        except (Exception, SystemExit) as error:
            result = error
        finally:
            sys.settrace(before)
        if watch.called:
            raise Unreadable(
                "Your function calls the relteach library. Here the task is to write it yourself; "
                "use the library outside the function, to test it."
            )
        if isinstance(result, BaseException):
            return {"problem": f"It raised {type(result).__name__}."}
        try:
            return None if result is None else {"value": self.returns._encode(result, None)}
        except Unreadable as problem:
            return {"problem": "Its result is not of the kind asked for.", "detail": str(problem)}

    def _failures(self, handed: Json, expected: Json, slack: float = 1) -> dict[int, Json]:
        """What was handed in for each input on which the function is wrong."""
        if not (isinstance(handed, list) and len(handed) == len(expected)):
            handed = [{}] * len(expected)
        results = [result if isinstance(result, dict) else {} for result in handed]
        return {
            i: result
            for i, (result, right) in enumerate(zip(results, expected, strict=True))
            if self.returns._credit(result.get("value"), right["value"], slack) < 1
        }

    def _credit(self, handed: Json, expected: Json, slack: float = 1) -> float:
        return float(not self._failures(handed, expected, slack))

    def _remark(self, handed: Json, expected: Json) -> str:
        failures = self._failures(handed, expected)
        i, first = next(iter(failures.items()))
        problem = str(first.get("problem", ""))[:200]
        if "value" in first:
            remark = self.returns._remark(first["value"], expected[i]["value"])
            problem = remark and f"On the first of them: {remark}"
        return f"It is wrong on {len(failures)} of {len(expected)} inputs. {problem}".strip()

    def _example(self, handed: Json, expected: Json, probes: Inputs) -> str:
        failures = self._failures(handed, expected)
        simplest = min(failures, key=lambda i: len(repr(probes[i])))
        arguments = ", ".join(brief(argument, 300) for argument in probes[simplest])
        return f"{failures[simplest].get('detail', '')} Try it on ({arguments}).".strip()

    def _form(self) -> str:
        return "a function that does not call `relteach`; it is tried on inputs other than these"


class _LibraryWatch:
    """A tracer that notes any call into the library, under whatever name it was reached."""

    called = False

    def see(self, frame: FrameType, event: str, _: object) -> None:
        module = frame.f_globals.get("__name__")
        if module != "__main__" and str(module).partition(".")[0] == _PACKAGE:
            # Reading a task's data, or a table that the library made earlier, is not a call.
            is_data = str(module).startswith(_NOT_THE_LIBRARY) or frame.f_code.co_name[:2] == "__"
            self.called |= not is_data
