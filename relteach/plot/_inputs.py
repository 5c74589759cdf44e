"""Reading what a figure is asked to show."""

from collections.abc import Mapping
from typing import Any

from relteach._errors import InputError
from relteach._numbers import Value, as_floats, is_by_name, is_symbolic
from relteach.systems import System


def as_system(value: object) -> System:
    if not isinstance(value, System):
        raise InputError(f"Give a system, such as rt.series('A', 'B'), not {value!r}.")
    return value


def as_mapping(values: Any, what: str) -> dict[Any, Any]:
    if not is_by_name(values):
        raise InputError(f"{what} must map names to values, as in {{'A': 0.9}}, not {values!r}.")
    return dict(values.items())


def one_number(value: Value, what: str) -> float:
    if is_symbolic(value):
        if not (value.is_number and value.is_extended_real):
            raise InputError(f"{what} is the formula {value}, but a figure needs a number.")
        return float(value)
    number = as_floats(value, what)
    if number.ndim:
        raise InputError(f"{what} is an array, but this figure needs one number.")
    return float(number)


def by_label(given: Any, kind: type) -> dict[Any, Any]:
    """The things to draw by their labels. One on its own has the label None."""
    labelled = dict(given) if isinstance(given, Mapping) else {None: given}
    wrong = [value for value in labelled.values() if not isinstance(value, kind)]
    if wrong or not labelled:
        raise InputError(
            f"Give one {kind.__name__}, or a mapping from each curve's label to its "
            f"{kind.__name__}, not {wrong[0] if wrong else given!r}."
        )
    return labelled
