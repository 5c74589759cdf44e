"""Chance that never changes: a student's numbers come from SHA-256 and whole-number arithmetic.

No generator of Python or NumPy is involved, since those may change between versions. Any change
to what this module returns would change the numbers of students who are already at work.
"""

import hashlib
import json
import unicodedata
from collections.abc import Sequence
from decimal import Decimal
from typing import Any, TypeVar

from relteach._errors import InputError

T = TypeVar("T")

_METHOD = "relteach-variant-1"
_LONGEST_ID = 100


class Redraw(Exception):
    """These data will not do; the task is drawn again."""


def student_key(student: object) -> str:
    """An id as it is hashed. Letter case, outer spaces and how accents are encoded do not count."""
    text = str(student).strip() if type(student) in (str, int) else ""
    if not text or len(text) > _LONGEST_ID or not text.isprintable():
        raise InputError(
            f"{student!r} is not a student id. Give the id that your instructor uses for you, or "
            f"any name if you study alone: one line of at most {_LONGEST_ID} characters."
        )
    return unicodedata.normalize("NFC", text.casefold())


class Draw:
    """A stream of choices that depends on its key alone.

    >>> Draw("09", "ana").integer(1, 10**9) == Draw("09", "ana").integer(1, 10**9)
    True
    """

    shared: Any = None
    """In the `draw` of a task that has `shared_data`, a copy of those data."""

    def __init__(self, *key: str | int) -> None:
        self._key = json.dumps([_METHOD, *key], separators=(",", ":")).encode("ascii")
        self._taken = 0

    def integer(self, low: int, high: int) -> int:
        """A whole number from low to high, both included."""
        if high < low:
            raise InputError(f"Cannot draw from {low} to {high}: there is nothing to choose from.")
        digest = hashlib.sha256(self._key + self._taken.to_bytes(8, "big")).digest()
        self._taken += 1
        return low + int.from_bytes(digest, "big") % (high - low + 1)

    def number(self, low: float, high: float, *, step: float) -> float:
        """One of low, low + step, …, high, with no stray digits."""
        start, stop, stride = (Decimal(str(x)) for x in (low, high, step))
        return float(start + stride * self.integer(0, int((stop - start) // stride)))

    def choice(self, options: Sequence[T]) -> T:
        """One of the options."""
        return self.sample(options, 1)[0]

    def sample(self, options: Sequence[T], size: int) -> list[T]:
        """`size` of the options, none of them twice, in random order."""
        if not isinstance(options, Sequence):
            raise InputError(f"Draw from a list, not from {options!r}: its order must be fixed.")
        left = list(options)
        return [left.pop(self.integer(0, len(left) - 1)) for _ in range(size)]

    def shuffled(self, options: Sequence[T]) -> list[T]:
        """All the options, in random order."""
        return self.sample(options, len(options))

    def require(self, condition: object) -> None:
        """Reject this draw unless the condition holds."""
        if not condition:
            raise Redraw
