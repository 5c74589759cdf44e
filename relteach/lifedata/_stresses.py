"""How a stress enters a model: the function of it on which the log of life is linear."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from relteach._errors import InputError
from relteach._numbers import Floats, Value, as_floats, unwrapped

BOLTZMANN = 8.617333262e-5
"""In electronvolts per kelvin."""

ZERO_CELSIUS = 273.15


@dataclass(frozen=True, repr=False)
class Stress:
    """A life–stress relationship. Calling it transforms a stress.

    >>> round(arrhenius(25), 3), power_law(1), linear(3)
    (38.922, 0.0, 3.0)
    """

    name: str
    _transform: Callable[[Floats], Any] | None
    _above: float = -np.inf

    def __call__(self, stress: Value) -> Value:
        if self._transform is None:
            raise InputError(f"{self!r} names groups, and transforms no number.")
        levels = as_floats(stress, "A stress")
        with np.errstate(all="ignore"):
            found = np.asarray(self._transform(levels), float)
        if found.shape != levels.shape:
            raise InputError(f"{self!r} must give one number for each value of the stress.")
        if (bad := (levels <= self._above) | ~np.isfinite(found + levels)).any():
            wanted = f" It must be above {self._above:g}." if self._above > -np.inf else ""
            raise InputError(f"{self!r} cannot take a stress of {levels[bad][0]:g}.{wanted}")
        return unwrapped(found)

    def __repr__(self) -> str:
        return self.name


def _over_kt(celsius: Floats) -> Floats:
    return 1 / (BOLTZMANN * (celsius + ZERO_CELSIUS))


arrhenius = Stress("arrhenius", _over_kt, -ZERO_CELSIUS)
"""life ∝ exp(E/kT), for a temperature in °C. The coefficient E is the activation energy, in eV."""

power_law = Stress("power_law", np.log, 0.0)
"""life ∝ stress^b, for a voltage or a load. The coefficient b is negative if stress does harm."""

linear = Stress("linear", np.positive)
"""life ∝ exp(b × stress)."""

categorical = Stress("categorical", None)
"""Groups. Each has a coefficient, the log of its life over that of the first in sorted order."""


def as_stress(name: str, relationship: Any) -> Stress:
    if isinstance(relationship, Stress):
        return relationship
    if not callable(relationship):
        raise InputError(
            f"The stress {name!r} is given as {relationship!r}. Give rt.arrhenius, rt.power_law, "
            "rt.linear, rt.categorical or a function of your own, without calling it."
        )
    return Stress(getattr(relationship, "__name__", "function"), relationship)
