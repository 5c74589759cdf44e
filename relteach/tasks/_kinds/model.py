"""A model built from a story or a drawing, judged by what it does in every state."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import product
from typing import Any

from relteach._errors import InputError, listed
from relteach.tasks._draw import Draw
from relteach.tasks._kinds.kind import Json, Kind, Unreadable, label, not_a
from relteach.tasks._task import Given

_MOST_COMPONENTS = 12


@dataclass(frozen=True)
class Model(Kind):
    """Anything with `.components` and a `.truth_table()`, however it was put together.

    `components` lists the names in the story. It may be a function of the task's data.
    """

    components: Sequence[str | int] | Callable[[Given], Sequence[str | int]]

    def _probes(self, given: Given, draw: Draw) -> list[str | int]:
        names = list(self.components(given) if callable(self.components) else self.components)
        if len(names) > _MOST_COMPONENTS:
            raise InputError(
                f"A Model has at most {_MOST_COMPONENTS} components, not {len(names)}."
            )
        return names

    def _encode(self, answer: Any, probes: list[str | int]) -> Json:
        if isinstance(answer, type) or not (
            hasattr(answer, "components") and hasattr(answer, "truth_table")
        ):
            raise not_a("a system, made with rt.series, rt.parallel and the like", answer)
        known = list(map(label, probes))
        theirs = [(name, label(name)) for name in answer.components]
        if strangers := [name for name, key in theirs if key not in known]:
            raise Unreadable(
                f"The components are {listed(probes, _MOST_COMPONENTS)}; "
                f"there is no {listed(strangers)}."
            )
        # Their table may have its columns in another order, or leave components out.
        outcome = {tuple(row[:-1]): row[-1] for row in answer.truth_table()}
        columns = [known.index(key) for _, key in theirs]
        states = product((0, 1), repeat=len(known))
        return "".join("1" if outcome[tuple(x[i] for i in columns)] else "0" for x in states)

    def _credit(self, handed: Json, expected: Json, slack: float = 1) -> float:
        return float(handed == expected)

    def _remark(self, handed: Json, expected: Json) -> str:
        if not (isinstance(handed, str) and len(handed) == len(expected)):
            return ""
        differences = set(zip(handed, expected, strict=True))
        if ("0", "1") not in differences:
            return "Your model is too hopeful: it works in states in which the real system fails."
        if ("1", "0") not in differences:
            return "Your model is too gloomy: it fails in states in which the real system works."
        return "Draw your model, and hold its minimal cuts against the story."

    def _form(self) -> str:
        return "a system, built in any way that you like"
