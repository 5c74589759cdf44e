"""The ways to write a system down.

A component is a name, a word or a whole number. A name that is repeated is the same component.
Wherever a component can stand, a whole system can.
"""

from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from typing import Any, Literal

import numpy as np

from relteach._errors import InputError, unknown
from relteach._numbers import as_count
from relteach.systems._blocks import Consecutive, Constant, Gate, Network
from relteach.systems._engine.arrays import Array
from relteach.systems._names import Name, as_name, natural_key
from relteach.systems._states import MOST_STATES, all_states
from relteach.systems._system import Part, System

StructureFunction = Callable[[dict[Name, int]], Any]


def series(*parts: Part) -> System:
    """Works when every part works: φ = min xᵢ = Π xᵢ.

    >>> round(series("motor", "pump").reliability(0.9), 2)
    0.81
    """
    return Gate(len(parts), _read_parts(parts))


def parallel(*parts: Part) -> System:
    """Works when any part works: φ = max xᵢ = 1 − Π(1 − xᵢ).

    >>> round(parallel("mains", "battery").reliability(0.9), 2)
    0.99
    """
    return Gate(1, _read_parts(parts))


def k_out_of_n(k: int, *parts: Part) -> System:
    """Works when at least k of its n parts **work**, so it fails at failure n − k + 1.

    >>> k_out_of_n(2, "A", "B", "C").minimal_paths()
    [{'A', 'B'}, {'A', 'C'}, {'B', 'C'}]
    """
    return Gate(_read_k(k, parts), _read_parts(parts))


def consecutive(k: int, *parts: Part, kind: Literal["F", "G"]) -> System:
    """A row that fails when k neighbours have failed (F), or works when k neighbours work (G).

    >>> consecutive(2, 1, 2, 3, 4, kind="F").minimal_cuts()
    [{1, 2}, {2, 3}, {3, 4}]
    """
    if kind not in ("F", "G"):
        raise InputError(
            f"kind is {kind!r}. Use 'F' if k failed neighbours stop the system, "
            "or 'G' if k good neighbours keep it working."
        )
    return Consecutive(_read_k(k, parts), _read_parts(parts), kind)


def network(
    edges: Mapping[Any, Sequence[Hashable]], *, source: Hashable, target: Hashable
) -> System:
    """Works when working edges join `source` to `target`. Edges run both ways; vertices never fail.

    `edges` maps each component to the two vertices that it joins.

    >>> network({"a": ("s", "u"), "b": ("u", "t")}, source="s", target="t") == series("a", "b")
    True
    """
    if not isinstance(edges, Mapping):
        raise InputError(f"edges must map names to ends, as in {{'a': ('s', 't')}}, not {edges!r}.")
    parts = _read_parts(list(edges))
    for name, ends in edges.items():
        is_pair = isinstance(ends, tuple | list | set | frozenset) and len(ends) == 2
        if not (is_pair and all(isinstance(end, Hashable) for end in ends)):
            raise InputError(f"The edge {name!r} must join a pair of vertices, not {ends!r}.")
    pairs = [(u, v) for u, v in edges.values()]
    vertices = list(dict.fromkeys(vertex for pair in pairs for vertex in pair))
    for terminal in source, target:
        if terminal not in vertices:
            raise InputError(unknown("vertex", terminal, vertices))
    if source == target:
        raise InputError(f"The source and the target are both {source!r}. They must differ.")
    return Network(parts, pairs, source, target)


def bridge(*parts: Part) -> System:
    """The bridge: parts 1 and 2 leave the source, 4 and 5 follow them, and 3 is the cross-link.

    With no arguments the components are 1 to 5.

    >>> bridge("a", "b", "link", "c", "d").minimal_cuts()
    [{'a', 'b'}, {'c', 'd'}, {'a', 'link', 'd'}, {'b', 'link', 'c'}]
    """
    if len(parts) not in (0, 5):
        raise InputError(f"A bridge has five parts, not {len(parts)}.")
    edges = [("s", "u"), ("s", "v"), ("u", "v"), ("u", "t"), ("v", "t")]
    return Network(_read_parts(parts or range(1, 6)), edges, "s", "t")


def from_paths(paths: Iterable[Iterable[Part]]) -> System:
    """Works when all of some path works. The paths need not be minimal.

    >>> from_paths([{1, 2}, {1, 3}]).minimal_cuts()
    [{1}, {2, 3}]
    """
    sets = _read_sets(paths, "path")
    blocks = [Gate(len(path), path) if path else Constant(True) for path in sets]
    return _with_sorted_names(Gate(1, blocks) if blocks else Constant(False))


def from_cuts(cuts: Iterable[Iterable[Part]]) -> System:
    """Fails when all of some cut has failed. The cuts need not be minimal.

    >>> from_cuts([{1}, {2, 3}]).minimal_paths()
    [{1, 2}, {1, 3}]
    """
    blocks = [Gate(1, cut) if cut else Constant(False) for cut in _read_sets(cuts, "cut")]
    return _with_sorted_names(Gate(len(blocks), blocks) if blocks else Constant(True))


def from_function(
    phi: StructureFunction, components: Iterable[Name], *, limit: int = MOST_STATES
) -> System:
    """The system whose structure function is `phi`, which takes a mapping from names to 0 or 1.

    It tries all 2ⁿ states, and refuses a function that is not monotone.

    >>> from_function(lambda x: min(x[1], max(x[2], x[3])), [1, 2, 3]).minimal_paths()
    [{1, 2}, {1, 3}]
    """
    names, states, values = _tabulate(phi, components, limit)
    if found := _counterexample(names, states, values):
        raise InputError(
            f"This function is not monotone: the system works in the state {found[0]} but not in "
            f"{found[1]}, where one more component works. In a system, no repair may do harm."
        )
    minimal = values == 1
    for row in range(len(names)):
        minimal &= (states[row] == 0) | (values[_with_flipped(row, states)] == 0)
    system = from_paths([names[i] for i in np.flatnonzero(x)] for x in states.T[minimal])
    return _with_names(system, names)


def monotonicity_counterexample(
    phi: StructureFunction, components: Iterable[Name], *, limit: int = MOST_STATES
) -> tuple[dict[Name, int], dict[Name, int]] | None:
    """Two states x ≤ y with φ(x) > φ(y), or None if `phi` is monotone.

    >>> monotonicity_counterexample(lambda x: x["A"] != x["B"], ["A", "B"])
    ({'A': 0, 'B': 1}, {'A': 1, 'B': 1})
    """
    return _counterexample(*_tabulate(phi, components, limit))


def _tabulate(
    phi: StructureFunction, components: Iterable[Name], limit: int
) -> tuple[list[Name], Array, Array]:
    names = list(dict.fromkeys(map(as_name, components)))
    states = all_states(len(names), limit)
    values = []
    for x in states.T.tolist():
        state = dict(zip(names, x, strict=True))
        values.append(phi(dict(state)))
        if np.ndim(values[-1]) or values[-1] not in (0, 1):
            raise InputError(f"phi gives {values[-1]!r} in the state {state}. It must give 0 or 1.")
    return names, states, np.array(values, int)


def _with_flipped(row: int, states: Array) -> Array:
    """For each state, the number of the state that differs from it in this component alone."""
    return np.arange(states.shape[1]) ^ (1 << (len(states) - 1 - row))


def _counterexample(
    names: list[Name], states: Array, values: Array
) -> tuple[dict[Name, int], dict[Name, int]] | None:
    for row, name in enumerate(names):
        harmed = (states[row] == 0) & (values > values[_with_flipped(row, states)])
        if harmed.any():
            before = dict(zip(names, states[:, harmed.argmax()].tolist(), strict=True))
            return before, before | {name: 1}
    return None


def _read_parts(parts: Sequence[Any]) -> list[Part]:
    if not parts:
        raise InputError("A system needs at least one part.")
    return [part if isinstance(part, System) else as_name(part) for part in parts]


def _read_k(k: int, parts: Sequence[Part]) -> int:
    _read_parts(parts)
    if not 1 <= as_count(k, "k") <= len(parts):
        raise InputError(f"k is {k}, but with {len(parts)} parts it lies from 1 to {len(parts)}.")
    return int(k)


def _read_sets(sets: Iterable[Iterable[Part]], what: str) -> list[list[Part]]:
    read = []
    for members in sets if isinstance(sets, Iterable) else [sets]:
        if isinstance(members, str) or not isinstance(members, Iterable):
            raise InputError(
                f"Each {what} is a set of components, as in [{{'A', 'B'}}, {{'C'}}], "
                f"not {members!r}."
            )
        parts = [part if isinstance(part, System) else as_name(part) for part in members]
        # Sets have no order of their own, and a system must look the same in every run.
        read.append(sorted(parts, key=lambda part: natural_key(str(part))))
    return read


def _with_sorted_names(system: System) -> System:
    return _with_names(system, sorted(system.components, key=natural_key))


def _with_names(system: System, names: Iterable[Name]) -> System:
    """Fix the components of a system that was made just now."""
    system._declared = tuple(names)
    vars(system).pop("_components", None)
    return system
