"""What every kind of answer provides."""

from __future__ import annotations

import math
import reprlib
from abc import ABC, abstractmethod
from collections.abc import Iterable, Mapping
from numbers import Integral
from typing import TYPE_CHECKING, Any, TypeAlias
from unicodedata import normalize

from relteach.tasks._draw import Draw

if TYPE_CHECKING:
    from relteach.tasks._task import Given

Json: TypeAlias = Any


class Unreadable(Exception):
    """The answer is not of the kind asked for. The message is for the student."""


class Blank(Exception):
    """There is no answer yet."""


class Kind(ABC):
    """A kind of answer."""

    def _probes(self, given: Given, draw: Draw) -> Any:
        """The points, states or inputs at which an answer is tried."""
        return None

    @abstractmethod
    def _encode(self, answer: Any, probes: Any) -> Json:
        """The answer as JSON. Raises Unreadable."""

    def _encode_untrusted(self, answer: Any, probes: Any) -> Json:
        """The same for a student's answer, to which further rules may apply."""
        return self._encode(answer, probes)

    @abstractmethod
    def _credit(self, handed: Json, expected: Json, slack: float = 1) -> float:
        """The share of the marks earned, with tolerances widened `slack` times."""

    def _remark(self, handed: Json, expected: Json) -> str:
        """Help with an answer that is wrong in no named way. It never gives the answer."""
        return ""

    def _example(self, handed: Json, expected: Json, probes: Any) -> str:
        """Help that shows a probe, and so is given for practice probes only."""
        return ""

    @abstractmethod
    def _form(self) -> str:
        """Completes "Give …" in the statement."""


def not_a(wanted: str, answer: object) -> Unreadable:
    return Unreadable(f"Expected {wanted}, but found {brief(answer)}.")


def brief(value: object, most: int = 120) -> str:
    shortener = reprlib.Repr()
    shortener.maxother = shortener.maxstring = most
    shortener.maxdict = shortener.maxlist = shortener.maxset = shortener.maxtuple = 20
    shortener.maxfrozenset = 20
    try:
        text = shortener.repr(value)
    except Exception:  # such as a whole number too long to print
        text = f"a {type(value).__name__}"
    return text if len(text) <= most else text[:most] + "…"


def label(name: object) -> str:
    """A name as it is compared: 3 is "3", and letter case and outer spaces do not count."""
    if isinstance(name, bool) or not isinstance(name, str | Integral):
        raise not_a("a name in quotes or a whole number", name)
    return normalize("NFC", str(name).strip().casefold())


def is_close(handed: Json, expected: Json, tolerance: float, *, scale: Json = None) -> bool:
    """Whether two JSON values are numbers within a tolerance relative to `scale`.

    The scale is the expected value unless given. Only an exact zero allows for rounding noise.
    """
    if not (type(handed) is float and type(expected) is float):
        return False
    if math.isinf(expected) or math.isinf(handed):
        return handed == expected
    allowed = tolerance * abs(expected if scale is None else scale)
    return abs(handed - expected) <= (allowed or 1e-12)


def is_ordered(value: object) -> bool:
    """Whether this can stand for a list, as a tuple, an array or a dict's values can."""
    unordered = isinstance(value, str | bytes | set | frozenset | Mapping)
    return isinstance(value, Iterable) and not unordered and getattr(value, "ndim", 1) == 1


def is_labels(value: Json) -> bool:
    return isinstance(value, list) and all(isinstance(x, str) for x in value)
