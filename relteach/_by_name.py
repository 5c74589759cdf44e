"""A result with one value for each component of a system, or for each mode of a line."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping
from typing import TYPE_CHECKING, ClassVar, TypeVar

import numpy as np

from relteach._errors import InputError, unknown
from relteach._numbers import Value, is_symbolic
from relteach._results import Table

if TYPE_CHECKING:
    import pandas as pd

Key = TypeVar("Key")


class ByName(Mapping[Key, Value]):
    """A read-only mapping that shows as a table."""

    _ROLE: ClassVar[str]
    """What the names are names of."""

    def __init__(self, measure: str, values: Mapping[Key, Value]) -> None:
        self._measure, self._values = measure, dict(values)

    @property
    def measure(self) -> str:
        """The measure's name."""
        return self._measure

    def __getitem__(self, name: Key) -> Value:
        if name not in self._values:
            raise KeyError(unknown(self._ROLE, name, self._values))
        return self._values[name]

    def __contains__(self, name: object) -> bool:
        return name in self._values

    def __iter__(self) -> Iterator[Key]:
        return iter(self._values)

    def __len__(self) -> int:
        return len(self._values)

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Mapping):
            return NotImplemented
        return self.keys() == other.keys() and all(np.array_equal(self[x], other[x]) for x in self)

    def ranking(self) -> tuple[tuple[Key, ...], ...]:
        """The names from the largest value to the smallest, with ties (to 10 digits) grouped.

        >>> import relteach as rt
        >>> rt.importance.structural(rt.series(rt.parallel("A", "B"), "C")).ranking()
        (('C',), ('A', 'B'))
        """
        if any(np.ndim(x) or (is_symbolic(x) and not x.is_number) for x in self.values()):
            raise InputError("Arrays and formulas have no one ranking. Give one number each.")
        groups: list[list[Key]] = []
        for name in sorted(self, key=self.__getitem__, reverse=True):
            if groups and math.isclose(self[name], self[groups[-1][0]], rel_tol=1e-10):
                groups[-1].append(name)
            else:
                groups.append([name])
        position = {name: i for i, name in enumerate(self)}
        return tuple(tuple(sorted(group, key=position.__getitem__)) for group in groups)

    def to_frame(self) -> pd.DataFrame:
        """A DataFrame with the names as its index.

        >>> import relteach as rt
        >>> rt.importance.birnbaum(rt.series("A", "B"), 0.5).to_frame().index.tolist()
        ['A', 'B']
        """
        return self._table().to_frame().set_index(self._ROLE)

    def _table(self) -> Table:
        return Table((self._ROLE, self.measure), tuple(self.items()))

    def __repr__(self) -> str:
        return repr(self._table())

    def _repr_html_(self) -> str:
        return self._table()._repr_html_()
