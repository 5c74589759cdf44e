"""Families of lifetimes.

Parameters are keyword-only, because the literature's λ is sometimes a rate and sometimes a scale.
"""

from fractions import Fraction
from numbers import Real
from typing import Any

import numpy as np

from relteach._errors import InputError
from relteach._numbers import Floats, Value, as_exact_formula, is_symbolic
from relteach.lifetimes._lifetime import Lifetime


class Weibull(Lifetime):
    """R(t) = exp(−((t − location)/scale)^shape). The hazard rises if shape > 1, and falls if < 1.

    Give the `scale` or its reciprocal, the `rate`. Nothing fails before `location`.

    >>> round(Weibull(shape=2, scale=1000).reliability(500), 4)
    0.7788
    """

    def __init__(
        self, *, shape: Value, scale: Value = None, rate: Value = None, location: Value = 0
    ) -> None:
        if (scale is None) == (rate is None):
            raise InputError(
                f"Give either scale or rate, which is 1/scale; got scale={scale!r}, rate={rate!r}."
            )
        self._shape = _checked("shape", shape)
        self._given = {"scale": scale} if rate is None else {"rate": rate}
        self._scale = _reciprocal(_checked("rate", rate)) if scale is None else scale
        self._rate = _reciprocal(_checked("scale", scale)) if rate is None else rate
        self._location = _checked("location", location, zero_allowed=True)

    @property
    def shape(self) -> Value:
        """The exponent, often written β."""
        return self._shape

    @property
    def scale(self) -> Value:
        """The age, counted from `location`, by which 63.2 % have failed."""
        return self._scale

    @property
    def rate(self) -> Value:
        """1/scale."""
        return self._rate

    @property
    def location(self) -> Value:
        """The minimum life."""
        return self._location

    def __repr__(self) -> str:
        shown = ", ".join(f"{name}={value!r}" for name, value in self._arguments().items())
        return f"{type(self).__name__}({shown})"

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Weibull):
            return NotImplemented
        return self._key() == other._key()

    def __hash__(self) -> int:
        return hash(self._key())

    def _key(self) -> tuple[Value, ...]:
        rate = self._given.get("rate")
        return self.shape, Fraction(1, rate) if isinstance(rate, int) else self.scale, self.location

    def _arguments(self) -> dict[str, Value]:
        location = {"location": self.location} if self.location != 0 else {}
        return {"shape": self.shape, **self._given, **location}

    def _parameters(self) -> list[Value]:
        return list(self._arguments().values())

    def _like(self, t: Value) -> list[Value]:
        """Shape, scale and location: floats for an array of times, and exact for a formula."""
        if not is_symbolic(t):
            return [float(value) for value in self._key()]
        ((name, value),) = self._given.items()
        scale = as_exact_formula(value) ** (1 if name == "scale" else -1)
        return [as_exact_formula(self.shape), scale, as_exact_formula(self.location)]

    def _cumulative_hazard(self, t: Value) -> Value:
        shape, scale, location = self._like(t)
        if is_symbolic(t) and t == location:  # SymPy leaves 0^β alone unless it knows that β > 0
            return t - location
        return _from(location, t, ((t - location) / scale) ** shape)

    def _hazard(self, t: Value) -> Value:
        shape, scale, location = self._like(t)
        return _from(location, t, shape / scale * ((t - location) / scale) ** (shape - 1))

    def _time_at(self, cumulative_hazard: Value) -> Value:
        shape, scale, location = self._like(cumulative_hazard)
        return location + scale * cumulative_hazard ** (1 / shape)

    def _mean_residual_life(self, t: Value) -> Value:
        """(scale/shape) eᴴ Γ(1/shape, H), plus any wait until the minimum life."""
        shape, scale, location = self._like(t)
        used = self._cumulative_hazard(t)
        if not is_symbolic(t):
            # While R is 1 to the last digit, every hour of age is an hour less to live.
            untouched = used < 1e-17
            left = scale / shape * _scaled_gamma(1 / shape, np.where(untouched, 0, used))
            return np.where(untouched, left + (location - t), left)
        import sympy

        tail = sympy.gamma(1 / shape) if used == 0 else sympy.uppergamma(1 / shape, used)
        wait = location - t + _from(location, t, t - location)
        return wait + scale / shape * sympy.expand(sympy.exp(used) * tail, power_base=False)


class Exponential(Weibull):
    """R(t) = exp(−rate · t): the Weibull of shape 1, with a constant hazard and no memory.

    Give the `rate`, or the `scale`, which is 1/rate and the mean life.

    >>> Exponential(rate=0.002).mean()
    500.0
    """

    def __init__(self, *, rate: Value = None, scale: Value = None, location: Value = 0) -> None:
        super().__init__(shape=1, rate=rate, scale=scale, location=location)

    def _arguments(self) -> dict[str, Value]:
        return {name: value for name, value in super()._arguments().items() if name != "shape"}


def _from(location: Value, t: Value, values: Value) -> Value:
    """These values from `location` on, and 0 before it."""
    if not is_symbolic(t):
        return np.where(t >= location, values, 0.0)
    import sympy

    if location == 0 and not t.is_negative:
        return values
    return sympy.Piecewise((values, t >= location), (0, True))


def _scaled_gamma(a: float, x: Floats) -> Floats:
    """eˣ Γ(a, x). Far out, where one factor overflows, it is Tricomi's U(1 − a, 1 − a, x)."""
    from scipy import special

    if a == 1:
        return np.ones_like(x)
    near, far = np.minimum(x, 500), np.maximum(x, 500)
    direct = np.exp(near) * special.gammaincc(a, near) * special.gamma(a)
    tail = np.where(far < 1e17, special.hyperu(1 - a, 1 - a, far), far ** (a - 1))
    return np.where(x < 500, direct, tail)


def _reciprocal(value: Value) -> Value:
    return 1 / (value if isinstance(value, Fraction) or is_symbolic(value) else float(value))


def _checked(name: str, value: Any, *, zero_allowed: bool = False) -> Value:
    if is_symbolic(value):
        fit = (value.is_nonnegative if zero_allowed else value.is_positive) is not False
        fit = fit and not (value.is_number and not value.is_finite)
    else:
        is_number = isinstance(value, Real) and not isinstance(value, bool)
        fit = is_number and (0 < value < np.inf or (zero_allowed and value == 0))
    if not fit:
        wanted = "0 or a positive number" if zero_allowed else "a positive number"
        raise InputError(f"{name} is {value!r}, but it must be {wanted}, or a symbol.")
    return value
