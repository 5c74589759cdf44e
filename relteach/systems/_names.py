"""Components' names, and values given by name."""

import re
from collections.abc import Iterable, Sequence
from numbers import Integral
from typing import Any, TypeAlias

from relteach._errors import InputError, listed, unknown
from relteach._numbers import is_by_name

Name: TypeAlias = str | int


def as_name(value: object) -> Name:
    if type(value) is int:  # the usual case, ahead of the slow test for any Integral
        return value
    if isinstance(value, str) and value.strip():
        return str(value)
    if isinstance(value, Integral) and not isinstance(value, bool):
        return int(value)
    several = isinstance(value, Iterable) and not isinstance(value, str)
    advice = " To pass several parts at once, unpack them: series(*parts)." if several else ""
    raise InputError(f"A component's name is a word or a whole number, not {value!r}.{advice}")


def natural_key(name: Name) -> tuple[list[Any], str]:
    """Sorts "P2" before "P10"."""
    pieces = re.split(r"(\d+)", str(name))
    return [int(piece) if i % 2 else piece for i, piece in enumerate(pieces)], str(name)


def known_names(names: Name | Iterable[Name], components: Sequence[Name]) -> frozenset[Name]:
    """One name or several, each of which must be a component."""
    several = isinstance(names, Iterable) and not isinstance(names, str)
    given = [as_name(name) for name in names] if several else [as_name(names)]  # type: ignore[union-attr]
    known = set(components)
    for name in given:
        if name not in known:
            raise InputError(unknown("component", name, components))
    return frozenset(given)


def by_component(values: Any, components: Sequence[Name], what: str) -> list[Any]:
    """A value for each component, from one value for all or from a mapping by name."""
    if not is_by_name(values, components):
        if isinstance(values, list | tuple) and len(values) == len(components) > 1:
            raise InputError(
                f"A list of {len(values)} values for {len(values)} components is ambiguous as "
                f"{what}. For one each, name them: dict(zip(system.components, values)). "
                "To try each value on all components, pass a NumPy array."
            )
        return [values] * len(components)
    known_names(values.keys(), components)
    missing = [name for name in components if name not in values]
    if missing:
        raise InputError(f"No {what} is given for {listed(missing)}. Every component needs one.")
    return [values[name] for name in components]
