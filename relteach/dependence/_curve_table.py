"""A curve over time that is costly to work out, kept as polynomials that are cheap.

Time is cut into rays, which run out from each corner. On each, the curve is a few Chebyshev
polynomials in ln(distance), so a power of the distance, in logarithms, is a straight line.
"""

from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from relteach._errors import NotConvergedError
from relteach._numbers import Floats

Rays = NDArray[np.intp]

_DEGREE = 20
_NODES = -np.cos(np.linspace(0, np.pi, _DEGREE + 1))
_TO_COEFFICIENTS = np.linalg.inv(np.polynomial.chebyshev.chebvander(_NODES, _DEGREE)).T
_TOLERANCE = 4e-12
_NEAREST_A_CORNER = 1e-9  # as a share of the corner's age; a float cannot follow much nearer
_WIDEST, _FINEST, _MOST_PANELS = 40.0, 1e-9, 3_000
_WIDEST_NEAR_A_CORNER = 5.0  # so that the rounding allowed for close in does not spread
_RAY_SPACING = 4_000.0  # more than the range of ln(distance), so one key sorts all panels


class CurveTable:
    """`curve` takes corners, and signed distances from them. Ages count from the first corner.

    The table runs from the age `first` to `last`, which is the last corner if the life is bounded.
    It goes on in a straight line from there. `marks` are ages at which something happens, and
    values further from 0 than `negligible` are only roughly kept.
    """

    def __init__(
        self,
        curve: Callable[[Floats, Floats], Floats],
        corners: Floats,
        first: float,
        last: float,
        marks: Floats,
        negligible: float,
    ) -> None:
        halves = np.diff(corners) / 2
        rays = 2 * len(halves) + (last > corners[-1])
        self._corner = np.repeat(corners, 2)[1 : rays + 1]
        self._direction = np.resize([1.0, -1.0], rays)
        longest = np.append(np.repeat(halves, 2), last - corners[-1])[:rays]
        nearest = np.where(self._corner > 0, _NEAREST_A_CORNER * self._corner, first)
        self._low, self._high = np.log(np.minimum(nearest, longest / 8)), np.log(longest)
        self._fit(curve, *self._first_panels(marks), negligible)
        every, step = np.arange(rays), np.minimum((self._high - self._low) / 2, 0.1)
        self._slopes = [
            np.nan_to_num(
                (self._within(every, end + way * step) - self._within(every, end)) / (way * step),
                posinf=0,
                neginf=0,
            )
            for end, way in ((self._low, 1), (self._high, -1))
        ]

    def __call__(self, distances: Floats) -> Floats:
        """The curve, given each time's signed distance from each corner, a row a corner."""
        nearest = (distances[:-1] + distances[1:] > 0).sum(axis=0)  # the midpoints passed
        signed = distances[nearest, np.arange(distances.shape[1])]
        ray = np.clip(2 * nearest - (signed < 0), 0, len(self._low) - 1)
        # At a corner itself the curve has its limit, which the line would overshoot.
        least = np.where(ray > 0, self._low[ray] - 25, -740)
        x = np.clip(np.log(np.abs(signed)), least, 709)
        inside = np.clip(x, self._low[ray], self._high[ray])
        slope = np.where(x < inside, self._slopes[0][ray], self._slopes[1][ray])
        # A curve that has all but levelled out by a corner is a line in the distance itself.
        level = (ray > 0) & (x < inside) & (np.abs(slope) < 1e-5)
        beyond = np.where(level, np.expm1(np.minimum(x - inside, 0)), x - inside)
        return np.asarray(self._within(ray, inside) + slope * beyond)

    def _first_panels(self, marks: Floats) -> tuple[Rays, Floats, Floats]:
        panels = []
        for ray, (low, high) in enumerate(zip(self._low, self._high, strict=True)):
            inner = np.log(self._direction[ray] * (marks - self._corner[ray]))
            widest = _WIDEST_NEAR_A_CORNER if ray else _WIDEST
            regular = np.linspace(low, high, int((high - low) / widest) + 2)
            edges = np.union1d(inner[(inner > low + 1e-6) & (inner < high - 1e-6)], regular)
            edges = edges[np.append(True, np.diff(edges) > 1e-7)]
            panels.append([np.full(len(edges) - 1, ray), edges[:-1], edges[1:]])
        rays, lows, highs = np.concatenate(panels, axis=1)
        return rays.astype(np.intp), lows, highs

    def _fit(
        self,
        curve: Callable[[Floats, Floats], Floats],
        ray: Rays,
        low: Floats,
        high: Floats,
        negligible: float,
    ) -> None:
        """Halve each panel until a polynomial fits. A narrow one holds little, so may err more."""
        kept, tolerance, count = [], _TOLERANCE, 0
        while len(ray):
            if (count := count + len(ray)) > _MOST_PANELS + 40 * len(self._low):
                raise NotConvergedError(
                    "These lives are too rough for their combination to be worked out to nine "
                    "digits. Use simulate."
                )
            x = (low + high)[:, np.newaxis] / 2 + np.outer(high - low, _NODES) / 2
            corner, direction = (
                np.repeat(y[ray], len(_NODES)) for y in (self._corner, self._direction)
            )
            values = curve(corner, direction * np.exp(x.ravel())).reshape(x.shape)
            coefficients = values @ _TO_COEFFICIENTS
            rounding = 2e-15 * self._corner[ray] / np.exp(low)
            allowed = (
                tolerance * (1 + np.abs(values).min(axis=1) / 10)
                + 1e-14 * np.abs(values).max(axis=1)
                + rounding
            )
            fits = np.abs(coefficients[:, -3:]).max(axis=1) <= allowed
            fits &= np.isfinite(values).all(axis=1)
            remote = (values.max(axis=1) < negligible) | (values.min(axis=1) > -negligible)
            flat = ~fits & (remote | (high - low < _FINEST))
            coefficients[flat] = _chord(values[flat])
            done = fits | flat
            kept.append((ray[done], low[done], high[done], coefficients[done]))
            ray, low, high, middle = ray[~done], low[~done], high[~done], ((low + high) / 2)[~done]
            ray, low, high = np.tile(ray, 2), np.append(low, middle), np.append(middle, high)
            tolerance *= 1.5
        rays, lows, highs, rows = (np.concatenate(each) for each in zip(*kept, strict=True))
        order = np.lexsort((lows, rays))
        self._keys = (rays * _RAY_SPACING + lows)[order]
        self._lows, self._highs, self._coefficients = (
            lows[order],
            highs[order],
            rows[order].T.copy(),
        )

    def _within(self, ray: Rays, x: Floats) -> Floats:
        panel = np.searchsorted(self._keys, ray * _RAY_SPACING + x, "right") - 1
        low, high = self._lows[panel], self._highs[panel]
        twice, later, last = 2 * (2 * x - low - high) / (high - low), 0.0, 0.0
        for row in self._coefficients[:0:-1]:  # Clenshaw's recurrence
            last, later = row[panel] + twice * last - later, last
        return np.asarray(self._coefficients[0][panel] + twice / 2 * last - later)


def _chord(values: Floats) -> Floats:
    """Coefficients of the line through the end values, or of the lower one if it is infinite."""
    coefficients = np.zeros_like(values)
    coefficients[:, 0] = np.nan_to_num(
        (values[:, 0] + values[:, -1]) / 2, nan=-np.inf, neginf=-np.inf
    )
    coefficients[:, 1] = np.nan_to_num((values[:, -1] - values[:, 0]) / 2, posinf=0, neginf=0)
    return coefficients
