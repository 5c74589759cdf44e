"""Sets and dictionaries of whole numbers, for many numbers at a time."""

from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

Array: TypeAlias = NDArray[Any]
Indices: TypeAlias = NDArray[np.intp]

MISSING = -1


def distinct(keys: Array) -> tuple[Array, Array]:
    """The distinct keys in order, and each key's place among them.

    `np.unique` gives the same, but takes twice as long on a short array, and most are short.
    """
    order = keys.argsort()
    keys = keys[order]
    first = np.empty(len(keys), bool)
    first[:1], first[1:] = True, keys[1:] != keys[:-1]
    places = np.empty(len(keys), np.int32)
    places[order] = first.cumsum() - 1
    return keys[first], places


class SortedTable:
    """A dictionary from 64-bit keys to nodes, at a tenth of the memory of a dict."""

    def __init__(self) -> None:
        self._keys = np.array([2**63 - 1])  # so that every search ends on a key
        self._nodes = np.array([MISSING], np.int32)

    def get(self, keys: Array) -> Array:
        places = self._keys.searchsorted(keys)
        return np.where(self._keys[places] == keys, self._nodes[places], MISSING)

    def add(self, keys: Array, nodes: Array) -> None:
        """The keys must be new, and sorted."""
        new = self._keys.searchsorted(keys) + np.arange(len(keys))
        old = np.ones(len(self._keys) + len(keys), bool)
        old[new] = False

        def merged(earlier: Array, added: Array) -> Array:
            both = np.empty(len(old), earlier.dtype)
            both[old], both[new] = earlier, added
            return both

        self._keys, self._nodes = merged(self._keys, keys), merged(self._nodes, nodes)
