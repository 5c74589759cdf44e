"""Reading whatever is given as a life."""

import reprlib
from collections.abc import Iterable, Mapping
from typing import Any

from relteach._errors import InputError
from relteach._numbers import is_symbolic
from relteach.lifetimes._lifetime import Lifetime
from relteach.lifetimes._scipy import from_scipy, is_from_scipy


def as_lifetime(value: Any, what: str) -> Lifetime:
    """A Lifetime as it is, or a frozen SciPy distribution as a Lifetime."""
    if isinstance(value, Lifetime):
        return value
    if is_from_scipy(value):
        return from_scipy(value)
    if is_symbolic(value):
        raise InputError(
            f"{what} is the formula {value}, which might be R(t) or h(t). Say which: "
            "rt.from_formula(t, reliability=…) or rt.from_formula(t, hazard=…)."
        )
    if hasattr(value, "lifetime"):
        raise InputError(
            f"{what} is something that has a lifetime. Give a Lifetime: that of a fit or a line is "
            "its .lifetime, and that of a system is its .lifetime(lives)."
        )
    raise InputError(
        f"{what} is {reprlib.repr(value)}. Give a Lifetime, such as rt.Exponential(rate=0.01), "
        "or a frozen SciPy distribution."
    )


def as_lifetimes(lives: Any, role: str) -> dict[Any, Lifetime]:
    """Lives by their names, or by their numbers from 1 if they come as a list."""
    if not isinstance(lives, Iterable) or isinstance(lives, str):
        raise InputError(f"Give a list or a mapping with a life for each {role}, not {lives!r}.")
    named = dict(lives) if isinstance(lives, Mapping) else dict(enumerate(lives, 1))
    if not named:
        raise InputError(f"There is no {role}. Give at least one life.")
    return {name: as_lifetime(life, f"The life of {role} {name!r}") for name, life in named.items()}
