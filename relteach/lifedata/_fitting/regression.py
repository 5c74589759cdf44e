"""Lives whose position is a linear function of stresses: m = β₀ + β₁x₁ + … .

A plain fit is the case with no stresses. θ = (β, s).
"""

from collections.abc import Mapping
from contextlib import suppress
from functools import partial
from math import exp, log
from typing import Any

import numpy as np

from relteach._errors import InputError, NoMaximumError, NotConvergedError
from relteach._numbers import Floats
from relteach.lifedata._fitting import existence, links
from relteach.lifedata._fitting.families import Family
from relteach.lifedata._fitting.laws import ExtremeValue, Law
from relteach.lifedata._fitting.model import Life, Model
from relteach.lifedata._fitting.newton import NoPeakError
from relteach.lifedata._fitting.sample import MANY_ROWS, Rows, Sample
from relteach.lifedata._fitting.slices import Slice, Tie, Top
from relteach.lifedata._fitting.terms import Terms
from relteach.lifedata._fitting.totals import Population, Totals, totals
from relteach.lifedata._fitting.uncertainty import Profile, Quantity
from relteach.lifedata._fitting.weibull_profile import weibull_top
from relteach.lifetimes import Lifetime


class Shifted(Population):
    def __init__(self, law: Law, beta: Floats) -> None:
        self.law, self.beta = law, beta

    def position(self, stresses: Floats) -> Any:
        return self.beta[0] + self.beta[1:] @ stresses if len(stresses) else self.beta[0]

    def terms(self, which: str, y: Floats, stresses: Floats) -> Terms:
        found: Terms = getattr(self.law, which)(y - self.position(stresses))
        return found

    def spread(self, y: Floats) -> float:
        return self.law.spread

    def summed(self, terms: Terms, rows: Rows) -> tuple[Any, ...]:
        """The chain rule: a coefficient moves the position by its stress."""
        if not len(rows.stresses):
            return super().summed(terms, rows)
        design = np.vstack([np.ones_like(rows.y), rows.stresses])
        weighted = design * rows.weight
        (by_m, by_s), ((mm, ms), (_, ss)) = terms.gradient, terms.hessian
        hessian = np.empty((len(design) + 1, len(design) + 1))
        hessian[:-1, :-1] = (weighted * mm) @ design.T
        hessian[-1] = hessian[:, -1] = np.append(weighted @ ms, rows.weight @ ss)
        return terms.value @ rows.weight, np.append(weighted @ by_m, rows.weight @ by_s), hessian


class Regression(Model):
    """`fixed` holds the parameters that the user gave, under the family's own names."""

    def __init__(self, family: Family, sample: Sample, fixed: Mapping[str, float]) -> None:
        self.family, self.sample, self.fixed = family, sample, dict(fixed)
        self.origin = self.fixed.get("location", 0.0)
        self.size = len(sample.exact.stresses) + 1
        try:
            self.top = self._top()
        except NoPeakError:
            raise self._no_peak() from None

    def objective(self, sample: Sample, theta: Floats) -> Totals:
        return totals(Shifted(self.family.law(float(theta[-1])), theta[:-1]), sample)

    def life(self, stresses: Any = ()) -> "ShiftedLife":
        return ShiftedLife(self, np.append(1.0, stresses))

    def profile(self) -> Profile:
        objective = partial(self.objective, self.sample)
        return Profile(objective, self.top, self._slice(), self.sample)

    def parameters(self) -> dict[str, Quantity]:
        position = {self.family.position: self._position()}
        both = position | self.shape() if self.family.position == "mu" else self.shape() | position
        return {name: quantity for name, quantity in both.items() if name not in self.fixed}

    def shape(self) -> dict[str, Quantity]:
        """The shape parameter under its name, if it was estimated."""
        name, sign = self.family.shape, self.family.sign
        if name is None or name in self.fixed:
            return {}
        link = links.exponential(log(self.sample.axis.unit or 1))
        return {name: Quantity(lambda theta: sign * theta[-1], link, lambda v: Slice(sign * v))}

    def combination(self, weights: Floats, link: links.Link, lag: int = 0) -> Quantity:
        """weights · β − lag · s."""
        return Quantity(
            lambda theta: weights @ theta[:-1] - lag * theta[-1],
            link,
            lambda v: Slice(tie=Tie(weights, lambda s: v + lag * s)),
        )

    def log_ratio(self, longer: Floats, shorter: Floats) -> Quantity:
        """The scale under one set of stresses over that under another."""
        return self.combination(np.append(0, longer - shorter), links.exponential())

    def _position(self, stresses: Any = ()) -> Quantity:
        axis, at, family = self.sample.axis, np.append(1.0, stresses), self.family
        if family.position == "rate":
            return self.combination(-at, links.exponential(-log(axis.centre)))
        if family.position == "mu" and family.is_logarithmic:
            return self.combination(at, links.linear(log(axis.centre)))
        return self.combination(at, axis.link(), family.lag)

    def _slice(self) -> Slice:
        family, axis, s, tie = self.family, self.sample.axis, None, None
        if family.shape is None:
            s = 0.0
        elif family.shape in self.fixed:
            s = family.s_of(self.fixed[family.shape] / (axis.unit or 1))
        if (given := self.fixed.get(family.position)) is not None:
            in_logs = family.position == "mu" and family.is_logarithmic
            level = given - log(axis.centre) if in_logs else axis.place(np.array([given]))[0]
            tie = Tie(np.ones(1), lambda s: level + family.lag * s)
        return Slice(s, tie)

    def _top(self) -> Top:
        held, sample = self._slice(), self.sample
        plain = self.size == 1 and held.tie is None and not sample.is_inspected
        if plain and self.family.law is ExtremeValue:
            return weibull_top(sample, None if held.s is None else exp(-held.s))

        def from_start(rows: Sample, start: Floats, steps: int = 300) -> Top:
            return held.climb(partial(self.objective, rows), start, rows.failures, steps)

        if len(sample) > MANY_ROWS:
            thin = sample.thinned()
            with suppress(NoPeakError):
                return from_start(sample, from_start(thin, self._start(thin, held)).theta, 12)
        return from_start(sample, self._start(sample, held))

    def _start(self, sample: Sample, held: Slice) -> Floats:
        """Least squares on all the times, with a spread wide enough to cover them."""
        rows, _ = sample.pooled()
        design, root = np.vstack([np.ones_like(rows.y), rows.stresses]), np.sqrt(rows.weight)
        beta = np.linalg.lstsq((design * root).T, rows.y * root)[0]
        if held.tie is not None:
            beta[0] = held.tie.level(0.0)
        r = rows.y - beta @ design
        deviation = np.sqrt(rows.weight @ r**2 / rows.weight.sum())
        spread = max(deviation, np.abs(r).max() / 6) or 1.0
        law = self.family.law(self.family.law.s_for(spread) if held.s is None else held.s)
        if held.tie is not None and self.family.lag:  # The shape alone must then reach the times.
            return np.array([0.0, law.centre(r, rows.weight)])
        beta[0] += law.centre(r, rows.weight)
        return np.append(beta, law.s)

    def _no_peak(self) -> InputError:
        if self.family.position in self.fixed:
            return NoMaximumError(
                f"With {self.family.position} fixed at {self.fixed[self.family.position]:g}, the "
                f"likelihood keeps growing as {self.family.shape} goes to 0 or to infinity, so it "
                f"has no maximum. Let {self.family.position} be fitted too."
            )
        if self.sample.is_one_sided and self.shape():
            return NoMaximumError(existence.NO_RISE)
        return NotConvergedError(
            f"The search for the {self.family.name} maximum did not settle: the likelihood is "
            "almost flat in some direction. Fix the shape, or try a simpler model."
        )


class ShiftedLife(Life):
    """The life at `at` = (1, x₁, x₂, …)."""

    def __init__(self, model: Regression, at: Floats) -> None:
        self.model, self.at = model, at

    def lifetime(self, theta: Floats) -> Lifetime:
        model = self.model
        named = model.shape() | {model.family.position: model._position(self.at[1:])}
        values = {name: float(x.link.back(x.of(theta))) for name, x in named.items()} | model.fixed
        for name, value in values.items():
            if not np.isfinite(value) or (value == 0 and name not in ("mu", "location")):
                raise InputError(
                    f"The fitted {name} is beyond the range of a float. The data say almost "
                    "nothing about the life under these conditions."
                )
        if not model.family.is_logarithmic and values["mu"] <= 0:
            raise NoMaximumError(
                f"The best normal law has its mean at {values['mu']:g}, and a life needs a "
                "positive one. Choose a family of positive lives, such as rt.Lognormal."
            )
        return model.family.life(**values)

    def failed_by(self, t: Floats) -> Quantity:
        law, axis = self.model.family.law, self.model.sample.axis
        age = t - self.model.origin if axis.unit else np.maximum(t - self.model.origin, 0)
        y = axis.place(np.atleast_1d(age)).reshape(np.shape(t))
        return Quantity(
            lambda theta: law(theta[-1]).score(y - self._m(theta)),
            law.score_link,
            lambda v: self._held(lambda s: y - law(s).residual_at(v)),
        )

    def quantile(self, fraction: Floats) -> Quantity:
        law = self.model.family.law
        assert law.score_link.forth is not None
        score = law.score_link.forth(fraction)
        return self._beyond_position(lambda s: law(s).residual_at(score))

    def mean(self) -> Quantity:
        family = self.model.family
        return self._beyond_position(lambda s: family.law(s).log_mean() * family.is_logarithmic)

    def _beyond_position(self, offset: Any) -> Quantity:
        return Quantity(
            lambda theta: self._m(theta) + offset(theta[-1]),
            self.model.sample.axis.link(self.model.origin),
            lambda v: self._held(lambda s: v - offset(s)),
        )

    def _m(self, theta: Floats) -> float:
        return float(self.at @ theta[:-1])

    def _held(self, m: Any) -> Slice:
        """The parameters at which the position here is m(s)."""
        return Slice(tie=Tie(self.at, lambda s: float(m(s))))
