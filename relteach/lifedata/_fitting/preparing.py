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
from relteach.lifedata._ties import Flags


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
    lives = data._condensed() if stresses is None else data
    origin = fixed.get("location", 0.0)
    memoryless = family.shape is None or fixed.get("shape") == 1
    if family.is_logarithmic and _false_starts(lives, origin, memoryless).any():
        raise _false_start_error(data, origin, memoryless)
    if origin:
        lower, upper = np.maximum(lives.lower - origin, 0), np.maximum(lives.upper - origin, 0)
        lives = LifeData.from_intervals(lower, upper, lives.count)
    existence.need_failures_and_survival(lives)
    failed = lives._counted(lives._event)
    if not family.is_logarithmic:
        longest = float(max(lives.lower.max(), lives._failed_by[failed].max()))
        axis = Axis(_typical(lives._failed_by, failed), longest)
    elif (at_start := failed & (lives._failed_by == 0)).any():
        # A constant hazard has the same density at 0 as an instant later, where ln t is finite.
        lower, upper, later = lives.lower, lives.upper, failed & ~at_start
        instant = 1e-20 * lower[lower > 0].min()
        axis = Axis(_typical(upper, later) if later.any() else _typical(lower, lower > 0))
        lower, upper = np.where(at_start, instant, lower), np.where(at_start, instant, upper)
        lives = LifeData.from_intervals(lower, upper, lives.count)
    else:
        axis = Axis(_typical(lives._failed_by, failed))
    return Sample.of(axis, lives, stresses)


def _typical(times: Floats, among: Flags) -> float:
    """One of those times, near their median."""
    rows = np.flatnonzero(among)
    some = np.sort(times[rows[:: len(rows) // 100 + 1]])
    return float(some[len(some) // 2])


def _false_starts(data: LifeData, origin: float, memoryless: bool) -> Flags:
    early = data._counted(data._event & (data._failed_by <= origin))
    return early & (data.lower < origin) if memoryless else early


def _false_start_error(data: LifeData, origin: float, memoryless: bool) -> InputError:
    row = int(_false_starts(data, origin, memoryless).argmax())
    if origin:
        return InputError(
            f"The failure in {data._row_name(row)} came by {data.upper[row]:g}, but with "
            f"location={origin:g} every failure must come later than that. Lower the location."
        )
    return NoMaximumError(
        f"The failure in {data._row_name(row)} is at time 0, where this family's density is 0 "
        "or infinite, so the likelihood has no maximum. If the unit never worked, it is a false "
        "start: report the share of false starts on its own, and fit data[data.upper > 0]. If it "
        "failed before the first look, enter it as left-censored with LifeData.from_intervals."
    )
