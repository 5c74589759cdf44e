"""A family of sets of components, such as the minimal cuts."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass
from html import escape
from typing import TYPE_CHECKING, Any

import numpy as np

from relteach._results import Table
from relteach.systems._engine.arrays import Array
from relteach.systems._names import Name

if TYPE_CHECKING:
    import pandas as pd

_SETS_SHOWN = 40
_SETS_AT_ONCE = 10_000


@dataclass(frozen=True, eq=False, repr=False)
class SetFamily(Sequence[frozenset[Name]]):
    """Frozensets, the smallest first, and then in the order of the system's components.

    It equals any collection of the same sets, in whatever order.
    """

    _members: tuple[tuple[Name, ...], ...]

    @classmethod
    def _of(cls, tables: Iterable[Array], components: Sequence[Name]) -> SetFamily:
        """From a table of positions for each size, with a row for each set."""
        names, members = np.array(components, object), list[tuple[Name, ...]]()
        for table in tables:
            if not table.size:
                members += [()] * len(table)
                continue
            rows = np.sort(table, axis=1)
            if len(rows) > 1:
                rows = rows[np.lexsort(rows.T[::-1])]
            for start in range(0, len(rows), _SETS_AT_ONCE):
                flat = iter(names[rows[start : start + _SETS_AT_ONCE]].ravel().tolist())
                members += zip(*[flat] * rows.shape[1], strict=True)  # so many names at a time
        return cls(tuple(members))

    def __iter__(self) -> Iterator[frozenset[Name]]:
        return map(frozenset, self._members)

    def __len__(self) -> int:
        return len(self._members)

    def __getitem__(self, index: Any) -> Any:
        chosen = self._members[index]
        return SetFamily(chosen) if isinstance(index, slice) else frozenset(chosen)

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Collection):
            return NotImplemented
        if not all(isinstance(member, set | frozenset) for member in other):
            return False
        return len(other) == len(self) and set(map(frozenset, other)) == set(self)

    def __hash__(self) -> int:
        return hash(frozenset(self))

    def to_frame(self) -> pd.DataFrame:
        """A row for each set, with its size.

        >>> import relteach as rt
        >>> rt.bridge().minimal_cuts().to_frame()["size"].tolist()
        [2, 2, 3, 3]
        """
        return Table(("set", "size"), tuple((member, len(member)) for member in self)).to_frame()

    def __repr__(self) -> str:
        shown = [f"{{{', '.join(map(repr, m))}}}" if m else "set()" for m in self._shown()]
        return f"[{', '.join(shown)}{self._rest()}]"

    def _repr_html_(self) -> str:
        shown = [f"{{{escape(', '.join(map(str, m)))}}}" if m else "∅" for m in self._shown()]
        return f"<p>{',&ensp;'.join(shown) or 'none'}{self._rest()}</p>"

    def _shown(self) -> tuple[tuple[Name, ...], ...]:
        return self._members[:_SETS_SHOWN]

    def _rest(self) -> str:
        return f", … {len(self):,} in all" if len(self) > _SETS_SHOWN else ""
