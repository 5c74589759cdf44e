"""Averages over the law of a frailty Z."""

from collections.abc import Callable
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from relteach._errors import DivergentError, InputError
from relteach._numbers import Floats, as_exact_formula
from relteach.dependence._tabulated import corners_of, marks_of
from relteach.lifetimes import Discrete, Gamma, Lifetime, Weibull
from relteach.lifetimes._areas import may_never_end
from relteach.lifetimes._closed_forms import area_beyond
from relteach.lifetimes._quadrature import log_area_up_to, log_areas_along_rays
from relteach.lifetimes._reading import as_lifetime
from relteach.lifetimes._times import Times

_SPENT = 3_000.0  # a Z·s beyond which nothing is left to add
_MARKS = np.array([0.01, 0.3, 2, 10, 50, 300])


class FrailtyLaw:
    def __init__(self, given: Any) -> None:
        life = as_lifetime(given, "The law of the frailty")
        with np.errstate(all="ignore"):
            unusable = not life._has_symbols() and (
                life.unreliability(0) > 0 or may_never_end(life)
            )
        if unusable or life._can_be_negative():
            raise InputError(
                f"A frailty multiplies a hazard, so it must be positive and finite, and {life!r} "
                "need not be. Use a gamma, a lognormal, or a table of positive values."
            )
        if life._has_jumps() and not life._is_discrete():
            raise InputError(
                f"{life!r} is partly discrete. Give a frailty that is wholly so, or not at all."
            )
        self.life: Lifetime = life

    @cached_property
    def table(self) -> Discrete | None:
        """Its values and their probabilities, if it is discrete."""
        if isinstance(self.life, Discrete) or not self.life._has_jumps():
            return self.life if isinstance(self.life, Discrete) else None
        values = self.life._jumps(self.life._support()[0], self.life.quantile(1 - 1e-15))
        return Discrete(dict(zip(values.tolist(), self.life.density(values).tolist(), strict=True)))

    @cached_property
    def gamma(self) -> Gamma | None:
        """The law as a gamma from 0, for which all is in closed form."""
        life = self.life
        if isinstance(life, Weibull) and life._is_exponential():
            return Gamma(shape=1, scale=life.scale)
        return life if isinstance(life, Gamma) and life.location == 0 else None

    def log_transform(self, s: Floats, power: int) -> Floats:
        """ln E[Zᵖ exp(−Zs)]: the Laplace transform, or but for its sign, its p-th derivative."""
        if self.gamma is not None:
            shape, scale, _ = self.gamma._floats
            moment = np.log(scale * (shape + np.arange(power))).sum()
            return np.asarray(moment - (shape + power) * np.log1p(scale * s))
        if self.table is not None:
            z = self.table._times
            logs = np.log(self.table._masses) + power * np.log(z) - np.outer(s, z)
            return np.asarray(np.logaddexp.reduce(logs, axis=1))
        logs = self.log_average(np.clip(s, 1e-200, 1e200), power, np.negative, _MARKS)
        return np.where(s == np.inf, -np.inf, logs)

    def log_average(
        self, s: Floats, power: int, log_g: Callable[[Floats], Floats], marks: Floats
    ) -> Floats:
        """ln E[Zᵖ g(Zs)], for a continuous Z and a g that falls at least as fast as exp(−x)."""
        (start, end), column = self.life._support(), s[:, np.newaxis]
        last = np.minimum(start + np.maximum((_SPENT + 3 * power) / column, 1e-6 * start), end)
        cuts = np.minimum(np.append(corners_of(self.life), np.inf), last)
        owner, cut = np.nonzero(np.diff(cuts) > 0)
        lengths, ways = (
            np.tile(np.diff(cuts)[owner, cut] / 2, 2),
            np.repeat([1.0, -1.0], len(owner)),
        )
        owner = np.tile(owner, 2)
        origins = cuts[owner, np.append(cut, cut + 1)]

        def log_integrand(ray: NDArray[np.intp], distance: Floats) -> Floats:
            z = Times(origins[ray], ways[ray] * distance)
            return np.asarray(
                self.life._log_density(z)
                + power * np.log(z.since())
                + log_g(z.since() * s[owner[ray]])
            )

        own = np.tile(marks_of(self.life._landmarks, 0), (len(owner), 1))
        distances = np.hstack([own, marks / column[owner]]) - origins[:, np.newaxis]
        return log_areas_along_rays(
            log_integrand, lengths, ways[:, np.newaxis] * distances, owner, len(s)
        )

    def inverse_moment(self, power: int) -> float:
        """E[1/Zᵖ], by which the p-th moment of a life is multiplied."""
        if self.gamma is not None:
            shape, scale, _ = self.gamma._floats
            moment = (
                1 / np.prod(scale * (shape - np.arange(1, power + 1))) if shape > power else np.inf
            )
        else:
            start, end = self.life._support()
            moment = np.exp(
                log_area_up_to(
                    lambda z: self.life._log_density(z) - power * np.log(z.since()),
                    start,
                    Times.at(end),
                    self.life._landmarks,
                )[0]
            )
        if moment == np.inf:
            raise self._divergent(power)
        return float(moment)

    def inverse_mean_formula(self) -> Any:
        if self.gamma is None:
            return area_beyond(lambda z: self.life._density_formula(z) / z, 0, "the mean of 1/Z")
        shape, scale, _ = self.gamma._exact
        if (shape - 1).is_nonpositive:
            raise self._divergent(1)
        return 1 / (scale * (shape - 1))

    def transform_formula(self, s: Any, power: int) -> Any:
        import sympy

        if self.gamma is not None:
            shape, scale, _ = self.gamma._exact
            return sympy.rf(shape, power) * scale**power / (1 + scale * s) ** (shape + power)
        if self.table is not None:
            pairs = (map(as_exact_formula, pair) for pair in self.table.chances.items())
            return sum(chance * z**power * sympy.exp(-z * s) for z, chance in pairs)
        x = sympy.Dummy(positive=True)
        what = f"the Laplace transform of {self.life!r}"
        return area_beyond(
            lambda z: self.life._density_formula(z) * z**power * sympy.exp(-z * x), 0, what
        ).subs(x, s)

    def _divergent(self, power: int) -> DivergentError:
        return DivergentError(
            f"The {'mean' if power == 1 else 'variance'} is infinite: the frailty {self.life!r} is "
            "so often near 0 that the integral diverges. Describe this life by its quantiles."
        )
