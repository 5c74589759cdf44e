"""The figures of each data set. In them, 460+ is a right-censored time and ×3 repeats a time."""

from typing import Any

from relteach._errors import InputError, unknown
from relteach.lifedata import LifeData

_SLIDES = "From Fiabilidad, lecture slides, no author given."
_GEHAN = "From Gehan, Biometrika 52, 1965, by way of R's MASS package."
_MEEKER = (
    "From Meeker and Escobar, Statistical Methods for Reliability Data, 1998, "
    "by way of R's survival package."
)

_BULBS = """
    1.53 0.30 1.87 0.08 1.67 1.48 3.41 2.95 1.71 3.20
    0.22 2.31 0.45 3.79 2.76 0.73 0.92 2.81 3.03 2.41
"""
_PLACEBO = "1×2 2×2 3 4×2 5×2 8×4 11×2 12×2 15 17 22 23"
_TREATED = {
    "slides": ("6×3 6+ 7+ 9 10+×2 11 13 16+ 17+ 19+ 20 22 23+ 25+ 32+×2 34+ 35", _SLIDES),
    "gehan": ("6×3 6+ 7 9+ 10 10+ 11+ 13 16 17+ 19+ 20+ 22 23 25+ 32+×2 34+ 35+", _GEHAN),
}
_FANS = """
    450 460+ 1150×2 1560+ 1600 1660+ 1850+×5 2030+×3 2070×2 2080 2200+ 3000+×4 3100 3200+ 3450
    3750+×2 4150+×4 4300+×4 4600 4850+×4 5000+×3 6100 6100+×3 6300+ 6450+×2 6700+ 7450+ 7800+×2
    8100+×2 8200+ 8500+×3 8750 8750+×2 9400+ 9900+ 10100+×3 11500+
"""
_INSULATION = {
    150: "8064+×10",
    170: "1764 2772 3444 3542 3780 4860 5196 5448+×3",
    190: "408×2 1344×2 1440 1680+×5",
    220: "408×2 504×3 528+×5",
}


def bulbs() -> LifeData:
    """The lives of 20 low-energy light bulbs, in years. All of them failed.

    >>> round(float(bulbs().time.mean()), 4)
    1.8815
    """
    return LifeData(*_units(_BULBS))._described(unit="years", credit=_SLIDES)


def leukaemia(table: str = "slides") -> LifeData:
    """The times of 42 leukaemia patients, in weeks. The covariate "group" is 6-MP or placebo.

    The slides mark other times of the 6-MP group as censored than the trial's usual table does.
    `table="slides"` follows the slides, and `table="gehan"` the usual table.

    >>> leukaemia().summary(by="group")
      group  units  failed  right-censored  left-censored  interval-censored
       6-MP     21       9              12              0                  0
    placebo     21      21               0              0                  0
    """
    if not isinstance(table, str) or table not in _TREATED:
        raise InputError(unknown("table", table, _TREATED))
    treated, credit = _TREATED[table]
    data = _grouped("group", {"6-MP": treated, "placebo": _PLACEBO})
    return data._described(unit="weeks", credit=credit)


def motors() -> LifeData:
    """The lives of 10 propulsion motors in an accelerated test, in minutes. All of them failed.

    The covariates are "load", in 10⁸ N/m², and "temperature", in °C.

    >>> list(motors().covariates)
    ['load', 'temperature']
    """
    minutes = [15.9, 15.9, 15.6, 15.5, 15.2, 15.1, 15.0, 14.4, 13.2, 13.1]
    conditions = {
        "load": [3.1, 3.1, 3.4, 3.4, 3.4, 3.4, 3.4, 3.6, 3.6, 3.6],
        "temperature": [520, 530, 550, 550, 560, 560, 570, 570, 570, 580],
    }
    return LifeData(minutes, covariates=conditions)._described(unit="minutes", credit=_SLIDES)


def fans() -> LifeData:
    """The hours that 70 generator fans had run when they failed or were last seen working.

    >>> fans().units, fans().failures
    (70, 12)
    """
    return LifeData(*_units(_FANS))._described(unit="hours", credit=_MEEKER)


def insulation() -> LifeData:
    """The lives of 40 specimens of motor insulation, in hours, ten at each of four temperatures.

    The covariate "celsius" is the temperature of the test.

    >>> {celsius: part.failures for celsius, part in insulation().groups("celsius").items()}
    {150: 0, 170: 7, 190: 5, 220: 5}
    """
    return _grouped("celsius", _INSULATION)._described(unit="hours", credit=_MEEKER)


def turbine_wheels() -> LifeData:
    """432 turbine wheels, each inspected once, with their ages in hundreds of hours.

    A wheel found failed is left-censored at its age, and one found sound is right-censored.

    >>> turbine_wheels().summary()
    units  failed  right-censored  left-censored  interval-censored
      432       0             326            106                  0
    """
    ages = [4, 10, 14, 18, 22, 26, 30, 34, 38, 42, 46]
    failed = [0, 4, 2, 7, 5, 9, 9, 6, 22, 21, 21]
    sound = [39, 49, 31, 66, 25, 30, 33, 7, 12, 19, 15]
    rows = [(0, age, count) for age, count in zip(ages, failed, strict=True) if count]
    others = [(age, None, count) for age, count in zip(ages, sound, strict=True)]
    lower, upper, counts = zip(*rows, *others, strict=True)
    data = LifeData.from_intervals(lower, upper, counts)
    return data._described(unit="hundreds of hours", credit=_MEEKER)


def _units(figures: str) -> tuple[list[float], list[bool]]:
    """The time of each unit, and whether it failed."""
    entries = (entry.partition("×") for entry in figures.split())
    units = [time for time, _, count in entries for _ in range(int(count or 1))]
    return [float(time.rstrip("+")) for time in units], [not time.endswith("+") for time in units]


def _grouped(name: str, figures: dict[Any, str]) -> LifeData:
    rows = [
        (time, failed, label)
        for label, own in figures.items()
        for time, failed in zip(*_units(own), strict=True)
    ]
    times, events, labels = zip(*rows, strict=True)
    return LifeData(times, events, covariates={name: labels})
