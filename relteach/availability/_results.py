"""What is returned for each mode of a line."""

from collections.abc import Mapping
from numbers import Integral
from typing import TypeAlias

from relteach._by_name import ByName
from relteach._errors import InputError, unknown
from relteach._numbers import Value
from relteach._results import Table

Name: TypeAlias = str | int

_MOMENTS = {
    "any": "share of stops",
    "start": "stops it at a start",
    "running": "stops it after a start",
}


class ByMode(ByName[Name]):
    """A read-only mapping from each failure mode to a value."""

    _ROLE = "mode"


class Gains(ByMode):
    """The availability gained by removing each mode alone. Its table is ranked."""

    def __init__(self, availability: Value, without: Mapping[Name, Value]) -> None:
        super().__init__("gain", {name: each - availability for name, each in without.items()})
        self._without = dict(without)

    @property
    def without(self) -> ByMode:
        """The line's availability without each mode."""
        return ByMode("availability without it", self._without)

    def _table(self) -> Table:
        try:
            order = [name for tied in self.ranking() for name in tied]
        except InputError:  # formulas have no order
            order = list(self)
        rows = tuple((name, self._without[name], self[name]) for name in order)
        return Table(("mode", "availability without it", "gain"), rows)


def as_name(name: object) -> Name:
    if isinstance(name, str) and name.strip():
        return str(name)
    if isinstance(name, Integral) and not isinstance(name, bool):
        return int(name)
    raise InputError(f"A mode is named by some text or a whole number, not by {name!r}.")


def title_of_stops(when: str) -> str:
    if not isinstance(when, str) or when not in _MOMENTS:
        raise InputError(unknown("moment", when, _MOMENTS))
    return _MOMENTS[when]
