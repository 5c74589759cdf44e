"""Finding the contours of a log-likelihood by walking out from its maximum.

The depth of a point is √(2(max ℓ − ℓ)). It grows almost in step with the distance walked, so a few
evaluations find each crossing, where a grid would need thousands and still miss a thin region.
"""

from __future__ import annotations

import math
from typing import Any

import numpy as np

from relteach._errors import InputError
from relteach._numbers import Floats
from relteach.lifedata import Fit, log_likelihood

_TOLERANCE, _SMOOTH_TOLERANCE = 1e-4, 0.02
_FARTHEST = 1e3  # standard errors
_DRAWN = 720


class Surface:
    """ℓ as a function of a step from the maximum, counted in standard errors."""

    def __init__(self, fit: Fit) -> None:
        self.names = list(fit.parameters)
        if len(self.names) > 2:
            raise InputError(
                f"This figure shows one or two free parameters, and this {fit.family} fit has "
                f"{len(self.names)}. Fix some, as in rt.fit(data, rt.Weibull, location=100)."
            )
        self._fit, self.top = fit, fit.log_likelihood
        self.best = np.array([fit.parameters[name] for name in self.names])
        self._axes = fit._root  # turns a circle into the ellipse of the covariance
        # With many failures ℓ is all but quadratic, and each evaluation is dear.
        self._is_smooth = len(fit.data) > 5_000 and fit.data.failures > 500

    def contours(self, depths: list[float]) -> list[Floats]:
        """For each depth, rows of the two parameters, with NaN where the contour is open."""
        from scipy.interpolate import CubicSpline

        angles = np.linspace(0, 2 * np.pi, 13 if self._is_smooth else 91)
        fine = np.linspace(0, 2 * np.pi, _DRAWN + 1)
        contours = []
        for depth in depths:
            radii: list[float] = []
            for way in _directions(angles[:-1]):
                radii.append(self._radius(way, depth, radii[-1] if radii else math.nan))
            radii.append(radii[0])
            if np.isfinite(radii).all():
                smooth = np.exp(CubicSpline(angles, np.log(radii), bc_type="periodic")(fine))
            else:
                smooth = np.interp(fine, angles, radii)
            steps = smooth[:, None] * _directions(fine)
            contours.append(np.array([self._parameters(step) for step in steps]))
        return contours

    def interval(self, depth: float) -> Floats:
        """The two values of a single parameter at this depth."""
        ways = np.array([[-1.0], [1.0]])
        return np.array([self._parameters(way * self._radius(way, depth))[0] for way in ways])

    def curve(self, depth: float) -> tuple[Floats, Floats]:
        """Values of a single parameter down to this depth on each side, and ℓ at each."""
        from scipy.interpolate import CubicSpline

        below, above = (self._radius(np.array([way]), depth) for way in (-1.0, 1.0))
        ends = np.nan_to_num([-below, above], nan=0) + np.isnan([below, above]) * [-10, 10]
        steps = np.linspace(ends[0], ends[1], 9 if self._is_smooth else 201)
        heights = np.array([self._height(np.array([step])) for step in steps])
        if self._is_smooth:
            fine = np.linspace(ends[0], ends[1], 201)
            steps, heights = fine, CubicSpline(steps, heights)(fine)
        known = np.isfinite(heights)
        x = np.array([self._parameters(np.array([step]))[0] for step in steps[known]])
        return x, heights[known]

    def _parameters(self, step: Floats) -> Floats:
        """A step follows a line in coordinates where ℓ is concave, and so meets a contour once.

        Those are 1/σ and μ/σ, which for a Weibull are the shape and shape × ln scale.
        """
        best = self._fit.parameters
        change = dict(zip(self.names, self._axes @ step, strict=True))
        if len(change) == 1 and "mu" not in change:
            return np.asarray(self.best * np.exp(np.minimum(self._axes @ step / self.best, 700)))
        new = {name: best[name] + each for name, each in change.items()}
        with np.errstate(all="ignore"):
            if change.keys() == {"mu", "sigma"}:
                shrink = 1 - change["sigma"] / best["sigma"]
                new = {"mu": best["mu"] + change["mu"] / shrink, "sigma": best["sigma"] / shrink}
            elif self._fit.family == "gamma":
                new["scale"] = best["scale"] / (1 - change["scale"] / best["scale"])
            elif change.keys() == {"shape", "scale"}:
                power = change["scale"] / best["scale"] * best["shape"] / new["shape"]
                new["scale"] = best["scale"] * np.exp(np.clip(power, -300, 300))
        is_possible = all(new.get(name, 1) > 0 for name in ("shape", "scale", "sigma"))
        return np.array([new[name] if is_possible else np.nan for name in self.names])

    def _height(self, step: Floats) -> float:
        """ℓ, or NaN where the parameters are those of no life."""
        free = dict(zip(self.names, self._parameters(step).tolist(), strict=True))
        family: Any = type(self._fit.lifetime)
        try:
            life = family(**self._fit.fixed | free)
        except InputError:
            return math.nan
        return float(log_likelihood(self._fit.data, life))

    def _radius(self, way: Floats, depth: float, start: float = math.nan) -> float:
        """How far this way the depth is reached; NaN if the parameters run out first."""
        near, far, radius = 0.0, math.inf, start if start > 0 else depth
        before = 0.0, 0.0
        for _ in range(60):
            reached = math.sqrt(2 * abs(self.top - self._height(radius * way)))
            if abs(reached / depth - 1) < (_SMOOTH_TOLERANCE if self._is_smooth else _TOLERANCE):
                return radius * depth / reached
            near, far = (radius, far) if reached < depth else (near, radius)
            if near > _FARTHEST or far - near < 1e-11 * near:
                break
            slope = (reached - before[1]) / (radius - before[0])
            guess = radius + (depth - reached) / slope if slope > 0 else math.nan
            before = (radius, reached) if math.isfinite(reached) else before
            inside = near < guess < min(far, 4 * radius)
            radius = guess if inside else min((near + far) / 2, 2 * radius)
        is_a_cliff = far < math.inf and not math.isnan(self._height(far * way))
        return near if is_a_cliff else math.nan


def _directions(angles: Floats) -> Floats:
    return np.column_stack([np.cos(angles), np.sin(angles)])
