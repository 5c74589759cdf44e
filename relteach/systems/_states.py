"""Questions about single states, and the tables that list all 2ⁿ of them for teaching."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from typing import TYPE_CHECKING, Any, TypeAlias

import numpy as np

from relteach._errors import InputError, TooLargeError
from relteach._numbers import as_count, is_by_name
from relteach._results import Table
from relteach.systems._engine.arrays import Array
from relteach.systems._names import Name, as_name, by_component, known_names
from relteach.systems._sets import SetFamily
from relteach.systems._simulation import max_min

if TYPE_CHECKING:
    from relteach.systems._system import System

State: TypeAlias = Iterable[Name] | Mapping[Any, int]

MOST_STATES = 2**16


def read_state(components: Sequence[Name], state: State) -> Array:
    """The vector x, from the working components or from a mapping to 0 or 1."""
    if is_by_name(state, components):
        values = by_component(state, components, "state")
        for name, value in zip(components, values, strict=True):
            if np.ndim(value) or value not in (0, 1):
                raise InputError(f"The state of {name!r} is {value!r}. It must be 0 or 1.")
        return np.array(values, float)
    if isinstance(state, list | tuple | np.ndarray) and _looks_like_vector(state, components):
        raise InputError(
            f"The state {state!r} does not name its components. Give the set of those that work, "
            "or dict(zip(system.components, state))."
        )
    working = known_names(state, components)
    return np.array([name in working for name in components], float)


def _looks_like_vector(state: Any, components: Sequence[Name]) -> bool:
    return len(state) == len(components) > 1 and all(x in (0, 1) for x in state)


def all_states(size: int, limit: int) -> Array:
    """A column for each state of `size` components, counting up in binary."""
    if 2**size > as_count(limit, "limit"):
        raise TooLargeError(
            f"{size} components have 2^{size} states, and the limit for listing them is "
            f"{limit:,}. Raise limit=, or ask for reliability(), minimal_cuts() or an importance "
            "measure, which list no states."
        )
    return (np.arange(2**size) >> np.arange(size)[::-1, np.newaxis]) & 1


def _phi(system: System, states: Array) -> Array:
    return np.minimum(max_min(system, states.astype(float)), 1).astype(int)


def works(system: System, state: State) -> bool:
    return bool(_phi(system, read_state(system.components, state)))


def truth_table(system: System, limit: int) -> Table:
    states = all_states(len(system.components), limit)
    rows = np.vstack([states, _phi(system, states)]).T.tolist()
    return Table((*system.components, "φ"), tuple(map(tuple, rows)))


def path_sets(system: System, limit: int) -> SetFamily:
    states = all_states(len(system.components), limit)
    working = states.T[_phi(system, states) == 1]
    sizes = working.sum(axis=1)
    by_size = (working[sizes == size] for size in range(len(states) + 1))
    tables = (x.nonzero()[1].reshape(len(x), size) for size, x in enumerate(by_size))
    return SetFamily._of(tables, system.components)


def critical_states(system: System, component: Name, limit: int) -> Table:
    (name,) = known_names(as_name(component), system.components)
    row = system.components.index(name)
    others = all_states(len(system.components) - 1, limit)
    up, down = (_phi(system, np.insert(others, row, x, axis=0)) for x in (1, 0))
    rows = np.vstack([others, up, down]).T[up > down].tolist()
    columns = [other for other in system.components if other != name]
    return Table(
        (*columns, f"φ if {name} works", f"φ if {name} has failed"), tuple(map(tuple, rows))
    )


def critical_components(system: System, state: State) -> frozenset[Name]:
    x = read_state(system.components, state)
    flipped = np.abs(x[:, np.newaxis] - np.eye(len(x)))  # column i has component i changed
    changes = _phi(system, flipped) != _phi(system, x)
    return frozenset(
        name for name, change in zip(system.components, changes, strict=True) if change
    )
