"""From a user's data and fixed parameters to a sample that a family can describe."""

from collections.abc import Mapping
from numbers import Real
from typing import Any

import numpy as np

from relteach._errors import InputError, NoMaximumError, unknown
from relteach._numbers import Floats
from relteach.lifedata._data import LifeData
from relteach.lifedata._fitting import existence
from relteach.lifedata._fitting.families import Family
from relteach.lifedata._fitting.sample import Axis, Sample


def checked_fixed(given: Mapping[str, Any], names: list[str]) -> dict[str, float]:
    """The fixed parameters as floats. A rate is turned into its scale."""
    fixed = {}
    for name, value in given.items():
        if name not in names:
            raise InputError(unknown("parameter to fix named", name, names))
        least = {"mu": -np.inf, "location": -1e-300}.get(name, 0)
        if (
            isinstance(value, bool)
            or not isinstance(value, Real)
            or not least < float(value) < np.inf
        ):
            wanted = {"mu": "a number", "location": "0 or more"}.get(name, "a positive number")
            hint = " To fit a minimum life, use the family 'weibull3'." * (name == "location")
            raise InputError(f"{name} is {value!r}, but a fixed {name} must be {wanted}.{hint}")
        fixed[name] = float(value)
    if "rate" in fixed:
        if "scale" in fixed:
            raise InputError("Fix either scale or rate, which is 1/scale.")
        fixed["scale"] = 1 / fixed.pop("rate")
    return fixed


def prepared(
    data: LifeData, family: Family, fixed: Mapping[str, float], stresses: Floats | None = None
) -> Sample:
    lower, upper, count = data.lower, data.upper, data.count
    if origin := fixed.get("location", 0.0):
        lower, upper = np.maximum(lower - origin, 0), upper - origin
    memoryless = family.shape is None or fixed.get("shape") == 1
    if family.is_logarithmic:
        _refuse_false_starts(data, family, origin, memoryless)
    existence.need_failures_and_survival(lower, upper, count)
    if family.is_logarithmic and (at_start := upper == 0).any():
        # A constant hazard has the same density at 0 as an instant later, where ln t is finite.
        instant = 1e-20 * lower[lower > 0].min()
        failed_later = upper[(upper > 0) & (upper < np.inf)]
        axis = Axis(_typical(failed_later if len(failed_later) else lower[lower > 0]))
        lower, upper = np.where(at_start, instant, lower), np.where(at_start, instant, upper)
    else:
        failures = upper[(upper < np.inf) & (count > 0)]
        longest = float(max(lower.max(), failures.max()))
        axis = Axis(_typical(failures), None if family.is_logarithmic else longest)
    return Sample.of(axis, lower, upper, count, stresses)


def _typical(times: Floats) -> float:
    """One of the times, near their median."""
    some = np.sort(times[:: len(times) // 100 + 1])
    return float(some[len(some) // 2])


def _refuse_false_starts(data: LifeData, family: Family, origin: float, memoryless: bool) -> None:
    early = (data.upper <= origin) & (data.count > 0)
    if memoryless:
        early &= data.lower < origin
    if not early.any():
        return
    row = int(early.argmax())
    if origin:
        raise InputError(
            f"The failure in {data._row_name(row)} came by {data.upper[row]:g}, but with "
            f"location={origin:g} every failure must come later than that. Lower the location."
        )
    raise NoMaximumError(
        f"The failure in {data._row_name(row)} is at time 0, where this family's density is 0 "
        "or infinite, so the likelihood has no maximum. If the unit never worked, it is a false "
        "start: report the share of false starts on its own, and fit data[data.upper > 0]. If it "
        "failed before the first look, enter it as left-censored with LifeData.from_intervals."
    )
