"""A failure mode: one way in which a line can stop."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from math import inf
from typing import Any

import numpy as np

from relteach._errors import DivergentError, InputError
from relteach._numbers import Value, as_probabilities, is_symbolic
from relteach.availability._results import Name, as_name
from relteach.lifetimes import Discrete, Exponential, Lifetime, Mixture
from relteach.lifetimes._discrete import Stepped
from relteach.lifetimes._logs import LogChances
from relteach.lifetimes._parameters import real
from relteach.lifetimes._reading import as_lifetime
from relteach.lifetimes._times import Landmarks, Times


@dataclass(frozen=True, init=False, repr=False)
class FailureMode:
    """A cause of stops, with the time that it lets the line run and the time that it costs.

    `uptime` is how long the line would run after a good start if this were its only mode, or None
    for a mode that strikes only at a start. `start_probability` is R(0), the chance that the mode
    lets a start succeed. A time below 0, which a normal law allows, counts as 0.

    Every stop leaves a competing mode as good as new. One that is not `competing`, such as a reel
    that runs out, keeps its age through the stops of the others, and has no false starts.

    >>> import relteach as rt
    >>> life, repair = rt.Weibull(shape=0.7, scale=90), rt.Exponential(scale=4)
    >>> jam = FailureMode("jam", uptime=life, downtime=repair, start_probability=0.98)
    >>> jam.lifetime.reliability(0), jam.mttr()
    (0.98, 4.0)
    """

    name: Name
    uptime: Lifetime | None
    downtime: Lifetime
    start_probability: Value
    competing: bool

    def __init__(
        self,
        name: Name,
        uptime: Any,
        downtime: Any,
        start_probability: Value = 1,
        *,
        competing: bool = True,
    ) -> None:
        name = as_name(name)
        if not isinstance(competing, bool | np.bool_):
            raise InputError(f"competing is {competing!r} for {name!r}. Give True or False.")
        checked = {
            "name": name,
            "uptime": None if uptime is None else _life(uptime, f"The uptime of {name!r}"),
            "downtime": _life(downtime, f"The downtime of {name!r}"),
            "start_probability": chance(start_probability, f"The start probability of {name!r}"),
            "competing": bool(competing),
        }
        if not competing and checked["start_probability"] != 1:
            raise InputError(
                f"{name!r} is not competing, so it has no false starts, yet its start probability "
                f"is {start_probability!r}. Give them to a second mode, with uptime=None."
            )
        vars(self).update(checked)

    @cached_property
    def lifetime(self) -> Lifetime:
        """The time from an attempt to start until this mode strikes: R(t) = R(0) R_up(t).

        It has a mass of 1 − R(0) at zero. For a mode that is not competing it is the stand-in:
        the exponential life with the same mean.
        """
        if self.start_probability == 1:
            return self._running
        weights = [1 - self.start_probability, self.start_probability]
        return Mixture([Discrete({0: 1}), self._running], weights)

    def mttr(self) -> Value:
        """The mean downtime.

        >>> import relteach as rt
        >>> FailureMode("jam", uptime=None, downtime=rt.Gamma(shape=2, scale=3)).mttr()
        6.0
        """
        return self._mttr

    def __repr__(self) -> str:
        start = f", start_probability={self.start_probability!r}" * (self.start_probability != 1)
        return (
            f"FailureMode({self.name!r}, uptime={self.uptime!r}, downtime={self.downtime!r}"
            f"{start}{', competing=False' * (not self.competing)})"
        )

    @cached_property
    def _running(self) -> Lifetime:
        """The life after a good start, as the formulas see it."""
        if self.uptime is None:
            return Never()
        if self.competing:
            return self.uptime
        mean = finite_mean(self.uptime, f"uptime of {self.name!r}, which is not competing,")
        if mean == 0:
            raise InputError(f"{self.name!r} is not competing, so its uptime cannot always be 0.")
        return Exponential(scale=mean)

    @cached_property
    def _mttr(self) -> Value:
        return finite_mean(self.downtime, f"downtime of {self.name!r}")

    def _reliability_at_start(self) -> Value:
        """R(0), which is below the start probability if the uptime itself can be 0."""
        lasting = self._running.reliability(0)
        return self.start_probability if lasting == 1 else self.start_probability * lasting

    def _parameters(self) -> list[Value]:
        lives = [life for life in (self.uptime, self.downtime) if life is not None]
        return [self.start_probability, *(x for life in lives for x in life._parameters())]


class Never(Stepped):
    """A life that does not end."""

    def __repr__(self) -> str:
        return "<a life that never ends>"

    def _support(self) -> tuple[float, float]:
        return inf, inf

    def _own_landmarks(self) -> Landmarks:
        return Landmarks.corners([0.0])

    def _log_chances(self, t: Times) -> LogChances:
        return np.zeros(len(t)), np.full(len(t), -inf)

    def _reliability_formula(self, t: Any) -> Any:
        import sympy

        return sympy.S.One


def chance(value: Any, what: str) -> Value:
    """One probability, as a float, a Fraction or a formula."""
    value = real(what, value)
    if not is_symbolic(value) or value.is_number:
        as_probabilities(float(value), what)
    return value


def _life(value: Any, what: str) -> Lifetime:
    if isinstance(value, int | float) and not isinstance(value, bool):
        raise InputError(
            f"{what} is {value!r}. Give a Lifetime: rt.Exponential(scale={value!r}) if that is its "
            f"mean, or rt.Discrete({{{value!r}: 1}}) if it never varies."
        )
    return as_lifetime(value, what)


def finite_mean(life: Lifetime, what: str) -> Value:
    """The mean of max(T, 0)."""
    try:
        if life._can_be_negative():
            mean = life.reliability(0) and life.reliability(0) * life.mean_residual_life(0)
        else:
            mean = life.mean()
    except DivergentError:
        mean = inf
    if not is_symbolic(mean) and mean == inf:
        raise DivergentError(f"The {what} has no finite mean: it is {life!r}.")
    return mean
