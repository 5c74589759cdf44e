"""Searching a grid for the points that break an inequality by more than rounding could."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from typing import TypeAlias

import numpy as np

from relteach._numbers import Floats
from relteach.ageing._classes import OPPOSITE
from relteach.ageing._verdicts import Counterexample

Curve: TypeAlias = Callable[[Floats], Floats]
Sides: TypeAlias = tuple[Floats, Floats, Floats]
"""The left, the right, and the size of the numbers whose rounding they carry."""

TOLERANCE = 1e-8
"""Ten times the error that the library allows itself in an integral."""
CLOSED_FORM_TOLERANCE = 1e-13

_MOST_PAIRED = 150


@dataclass(frozen=True)
class Inequality:
    """left ≤ right, or with `sign` −1, left ≥ right. `text` has {} in place of the sign."""

    text: str
    names: str
    sides: Callable[..., Sides]
    candidates: Callable[[Floats, int], Sequence[Floats]]
    sign: int = 1

    def flipped(self) -> Inequality:
        return replace(self, sign=-self.sign)

    def breach(self, points: Sequence[Floats], tolerance: float) -> Floats:
        """How plainly each choice of points breaks it, from 0, for not at all, to 1."""
        left, right, size = self.sides(*points)
        excess = self.sign * (left - right)
        plainly = np.where(excess == np.inf, 0.01, excess / (np.abs(left - right) + size))
        return np.where((excess > tolerance * size) | (excess == np.inf), plainly, 0.0)

    def at(self, points: Sequence[float]) -> Counterexample:
        left, right, _ = self.sides(*np.array(points)[:, np.newaxis])
        text = self.text.format("≤" if self.sign > 0 else "≥")
        where = dict(zip(self.names, points, strict=True))
        return Counterexample(text, where, float(left[0]), float(right[0]))


def with_opposites(of_wear: dict[str, list[Inequality]]) -> dict[str, list[Inequality]]:
    """Each class's opposite demands the same inequalities, the other way round."""
    return of_wear | {OPPOSITE[name]: [x.flipped() for x in of_wear[name]] for name in of_wear}


def search(
    inequalities: Iterable[Inequality],
    grids: Sequence[Floats],
    tolerance: float = TOLERANCE,
    *,
    round_points: bool = True,
) -> Counterexample | None:
    """The plainest breach of the first inequality that has one, on the first grid that shows it."""
    for inequality in inequalities:
        for grid in filter(len, grids):
            points = inequality.candidates(grid, inequality.sign)
            breaches = inequality.breach(points, tolerance) if len(points[0]) else np.zeros(1)
            if breaches.any():
                worst = [float(x[np.argmax(breaches)]) for x in points]
                if round_points:
                    worst = _rounded(inequality, worst, tolerance, breaches.max() / 2)
                return inequality.at(worst)
    return None


def _rounded(
    inequality: Inequality, points: list[float], tolerance: float, enough: float
) -> list[float]:
    """The shortest numbers that still show the breach, so that a reader can check them."""
    choices = [[float(f"{x:.{digits}g}") for x in points] for digits in (1, 2, 3, 4, 6, 9)]
    breaches = inequality.breach(list(np.array(choices).T), tolerance)
    return next((x for x, breach in zip(choices, breaches, strict=True) if breach > enough), points)


# The kinds of inequality.


def larger(left: Floats, right: Floats) -> Sides:
    return left, right, np.maximum(np.abs(left), np.abs(right))


def at_each_point(text: str, name: str, sides: Callable[[Floats], Sides]) -> Inequality:
    return Inequality(text, name, sides, lambda grid, _: [grid])


def at_each_pair(text: str, names: str, sides: Callable[[Floats, Floats], Sides]) -> Inequality:
    def candidates(grid: Floats, _: int) -> list[Floats]:
        few = thinned(grid, _MOST_PAIRED)
        return [few[index] for index in np.triu_indices(len(few))]

    return Inequality(text, names, sides, candidates)


def rising(text: str, names: str, curve: Curve, size: Curve | None = None) -> Inequality:
    """curve(s) ≤ curve(t) whenever s < t. Its rounding goes with `size`, or else with itself."""

    def sides(s: Floats, t: Floats) -> Sides:
        left, right, own = larger(np.where(s < t, curve(s), np.nan), curve(t))
        return left, right, own if size is None else np.maximum(size(s), size(t))

    def candidates(grid: Floats, sign: int) -> Sequence[Floats]:
        doubt = 0 if size is None else TOLERANCE * np.nan_to_num(size(grid), posinf=0)
        return records(grid, sign * curve(grid) - doubt)

    return Inequality(text, names, sides, candidates)


def concave(text: str, names: str, curve: Curve, size: Curve) -> Inequality:
    """The curve at s is on or above its chord from r to t, whenever r < s < t."""

    def sides(r: Floats, s: Floats, t: Floats) -> Sides:
        chord = (t - s) / (t - r) * curve(r) + (s - r) / (t - r) * curve(t)
        doubt = ((t - s) * size(r) + (s - r) * size(t)) / (t - r) + size(s)
        return curve(s), np.where((r < s) & (s < t), chord, np.nan), doubt

    def candidates(grid: Floats, _: int) -> list[Floats]:
        strides = [k for k in 3 ** np.arange(8) if 2 * k < len(grid)]
        triples = [[grid[: -2 * k], grid[k:-k], grid[2 * k :]] for k in strides]
        return list(np.concatenate([np.empty((3, 0)), *triples], axis=1))

    return Inequality(text, names, sides, candidates, -1)


def records(grid: Floats, values: Floats) -> tuple[Floats, Floats]:
    """For each point, the one up to it at which the value was highest; and the point itself."""
    grid, values = grid[~np.isnan(values)], values[~np.isnan(values)]
    is_record = values == np.maximum.accumulate(values)
    return grid[np.maximum.accumulate(np.where(is_record, np.arange(len(grid)), 0))], grid


def thinned(points: Floats, most: int) -> Floats:
    if len(points) <= most:
        return points
    return np.asarray(points[np.linspace(0, len(points) - 1, most).round().astype(int)])


def remembered(curve: Curve) -> Curve:
    """The same curve, worked out once at each point, since some take an integral."""
    known: dict[float, float] = {}

    def values(points: Floats) -> Floats:
        distinct, places = np.unique(points, return_inverse=True)
        if new := [x for x in distinct.tolist() if x not in known]:
            known.update(zip(new, curve(np.array(new)).tolist(), strict=True))
        return np.array([known.get(x, np.nan) for x in distinct.tolist()])[places]

    return values
