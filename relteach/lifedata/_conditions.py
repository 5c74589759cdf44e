"""The conditions of an accelerated test as a design matrix, and what lies outside them."""

import re
from collections.abc import Mapping
from typing import Any

import numpy as np

from relteach._errors import InputError, NoMaximumError, TooLargeError, listed, unknown
from relteach._numbers import Floats
from relteach.lifedata._data import LifeData
from relteach.lifedata._stresses import Stress, arrhenius, as_stress, categorical

_MOST_GROUPS = 50
_NOT_CELSIUS = re.compile(r"kelvin|fahrenheit|[(\[]\s*[°º]?[KF]\s*[)\]]|[°º]F\b|_[KF]$", re.I)


class Conditions:
    """Each stress becomes one term, or one for each group but the first.

    The terms are centred and scaled, since 1/kT, for one, varies by a few per cent far from 0.
    """

    def __init__(self, data: LifeData, stresses: Any) -> None:
        if not isinstance(stresses, Mapping) or not stresses:
            raise InputError(
                "Name each stress and how it acts, as in {'celsius': rt.arrhenius}, not "
                f"{stresses!r}."
            )
        self.stresses = {name: as_stress(name, how) for name, how in stresses.items()}
        self.groups: dict[str, list[Any]] = {}
        self.ranges: dict[str, tuple[float, float]] = {}
        self.terms: list[str] = []
        # A unit last seen at time 0 has tested nothing.
        tested = data._counted((data.lower > 0) | data.event)
        raw = np.vstack(
            [self._lines(data, name, how, tested) for name, how in self.stresses.items()]
        )
        used = raw if tested.all() else raw[:, tested]
        self.centre, self.scale = used.mean(axis=1), used.std(axis=1)
        self.matrix: Floats = (raw - self.centre[:, np.newaxis]) / self.scale[:, np.newaxis]
        used = self.matrix if tested.all() else self.matrix[:, tested]
        self.correlation: Floats = used @ used.T / used.shape[1]
        self._need_separate_effects()
        self._whitening = np.linalg.inv(np.linalg.cholesky(self.correlation))
        self._farthest = float(self._distance(used).max())

    def point(self, given: Mapping[str, Any]) -> Floats:
        """The centred terms under one set of conditions."""
        for name in given:
            if name not in self.stresses:
                raise InputError(unknown("stress", name, self.stresses))
        if missing := [name for name in self.stresses if name not in given]:
            raise InputError(f"Give a value for every stress. Missing: {listed(missing)}.")
        raw: list[float] = []
        for name, how in self.stresses.items():
            if np.ndim(given[name]):
                raise InputError(f"Give one value of {name!r} at a time, not {given[name]!r}.")
            if name not in self.groups:
                raw.append(_transformed(name, how, given[name]))
            elif given[name] in self.groups[name]:
                raw += [given[name] == label for label in self.groups[name][1:]]
            else:
                raise InputError(unknown(name, given[name], self.groups[name]))
        return np.asarray((np.array(raw, float) - self.centre) / self.scale)

    def extrapolation(self, given: Mapping[str, Any]) -> str | None:
        """How these conditions lie outside those tested, if they do."""
        point = self.point(given)
        outside = [
            f"{name} = {float(given[name]):g} is outside the tested range, {low:g} to {high:g}"
            for name, (low, high) in self.ranges.items()
            if not low <= given[name] <= high
        ]
        if not outside and self._distance(point) > self._farthest * (1 + 1e-9):
            outside = ["Each stress is within its tested range, but no test had such a combination"]
        if not outside:
            return None
        return (
            f"{'; '.join(outside)}. The answer and its bounds hold only if the life–stress "
            "relationship, and the way units fail, stay the same there."
        )

    def entangled(self) -> list[str]:
        """A note for each pair of stresses that rose or fell together in the test."""
        return [
            f"{self.terms[i]} and {self.terms[j]} have a correlation of "
            f"{self.correlation[i, j]:.2f} in this test, so it can hardly tell their effects apart."
            for i, j in np.argwhere(np.triu(np.abs(self.correlation) > 0.9, 1))
        ]

    def _lines(self, data: LifeData, name: str, how: Stress, tested: Any) -> Floats:
        column = data._column(name)
        if how == categorical:
            labels, index = data._labels(name)
            present = np.flatnonzero(np.bincount(index[tested]))
            if len(present) > _MOST_GROUPS:
                raise TooLargeError(
                    f"{name!r} has {len(present):,} groups, and the limit is {_MOST_GROUPS}. If "
                    "it is a measurement, use rt.linear."
                )
            self.groups[name] = [labels[place] for place in present]
            self.terms += [f"{name}[{label}]" for label in self.groups[name][1:]]
            lines = (index == present[1:, np.newaxis]).astype(float)
        else:
            if how == arrhenius and _NOT_CELSIUS.search(name):
                raise InputError(f"rt.arrhenius takes °C, but {name!r} names another scale.")
            lines = _transformed(name, how, column)[np.newaxis]
            self.ranges[name] = float(column[tested].min()), float(column[tested].max())
            self.terms.append(name)
        if not len(lines) or np.ptp(lines[0, tested]) == 0:
            raise NoMaximumError(
                f"Every unit was tested at the same {name!r}, so its effect has no estimate. "
                "Leave it out."
            )
        return np.asarray(lines)

    def _need_separate_effects(self) -> None:
        spreads, axes = np.linalg.eigh(self.correlation)
        if spreads[0] < 1e-11:
            tied = [term for term, x in zip(self.terms, axes[:, 0], strict=True) if abs(x) > 1e-4]
            raise NoMaximumError(
                f"{listed(tied)} moved in step in this test, so their effects cannot be told "
                "apart and there is no single maximum. Leave one out."
            )

    def _distance(self, points: Floats) -> Any:
        """From the middle of the test, squared, in units of its spread in that direction."""
        return np.sum((self._whitening @ points) ** 2, axis=0)


def _transformed(name: str, how: Stress, values: Any) -> Any:
    try:
        return how(values)
    except InputError as error:
        text = any(isinstance(x, str) for x in np.ravel(values)[:1000].tolist())
        hint = " For groups, use rt.categorical." * text
        raise InputError(f"In {name!r}: {error}{hint}") from None
