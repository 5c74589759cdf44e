"""Exchangeable lifetimes: what every model shares, and the simplest model."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Sequence
from fractions import Fraction
from functools import cached_property
from math import prod
from typing import Any

import numpy as np

from relteach import signatures
from relteach._errors import InputError
from relteach._numbers import (
    Floats,
    Seed,
    Value,
    as_count,
    as_exact_formula,
    as_floats,
    as_generator,
    is_symbolic,
    unwrapped,
)
from relteach.dependence._count import Count
from relteach.dependence._windows import Windows
from relteach.lifetimes import Lifetime
from relteach.lifetimes._areas import may_never_end
from relteach.lifetimes._reading import as_lifetime
from relteach.lifetimes._times import Times
from relteach.signatures._signatures import Signature, read
from relteach.systems import System
from relteach.systems._simulation import Simulation, simulate_with


class Exchangeable(ABC):
    """The joint law of n continuous lifetimes, which no relabelling changes.

    Every order of failure is then equally likely, whenever the failures come. So a system's life
    is still the mixture of the order statistics by its signature: only their laws are new.
    """

    def __init__(self, n: int, lives: Iterable[Lifetime]) -> None:
        if as_count(n, "n") < 1:
            raise InputError("n is 0, but a model has at least one component.")
        self._n, self._lives = int(n), list(lives)
        self._known: dict[tuple[Value, ...], Lifetime] = {}

    @property
    def n(self) -> int:
        """The number of components."""
        return self._n

    def joint_density(self, times: Any) -> Value:
        """f(t₁, …, tₙ), for n times, or an array with n in each row.

        Symbols are taken to be in rising order.

        >>> import relteach as rt, sympy
        >>> pair = rt.dependence.LoadSharing([rt.Exponential(rate=1), rt.Exponential(rate=3)])
        >>> pair.joint_density(sympy.symbols("s t"))
        3*exp(s - 3*t)
        """
        return self._jointly(times, self._log_joint_density, self._joint_density_formula)

    def joint_reliability(self, times: Any) -> Value:
        """P(T₁ > t₁, …, Tₙ > tₙ), for n times, or an array with n in each row.

        >>> import relteach as rt
        >>> pair = rt.dependence.SharedFrailty(rt.Gamma(shape=2, scale=1), n=2)
        >>> round(pair.joint_reliability([1, 2]), 9)
        0.0625
        """
        return self._jointly(times, self._log_joint_reliability, self._joint_reliability_formula)

    def order_statistic(self, i: int) -> Lifetime:
        """T(i:n), the time of the i-th failure.

        >>> import relteach as rt
        >>> pair = rt.dependence.LoadSharing([rt.Exponential(rate=1), rt.Exponential(rate=4)])
        >>> pair.order_statistic(2).mean()
        0.75
        """
        if not 1 <= as_count(i, "i") <= self.n:
            raise InputError(
                f"There is no failure number i={i} among n={self.n} components. Count them from "
                "1 to n."
            )
        return self.lifetime([Fraction(j == i) for j in range(1, self.n + 1)])

    def lifetime(self, system: Signature) -> Lifetime:
        """The life of a system of these components: R(t) = Σ sᵢ P(T(i:n) > t).

        >>> import relteach as rt
        >>> pumps = rt.dependence.SharedFrailty(rt.Gamma(shape=2, scale=1), n=2)
        >>> round(pumps.lifetime(rt.parallel("A", "B")).reliability(1), 6)
        0.388889
        """
        shares = self._signature_of(system)
        if shares not in self._known:
            self._known[shares] = self._mixed(shares)
        return self._known[shares]

    def marginal(self) -> Lifetime:
        """The life of one component, which is as likely to fail first as in any other place.

        >>> import relteach as rt
        >>> pair = rt.dependence.LoadSharing([rt.Exponential(rate=1), rt.Exponential(rate=4)])
        >>> pair.marginal().mean()
        0.625
        """
        return self.lifetime([Fraction(1, self.n)] * self.n)

    def independent(self) -> Independent:
        """Components with the same marginal life, but independent: the usual assumption.

        >>> import relteach as rt
        >>> pumps = rt.dependence.SharedFrailty(rt.Gamma(shape=2, scale=1), n=2)
        >>> round(pumps.independent().lifetime(rt.parallel("A", "B")).reliability(1), 6)
        0.4375
        """
        return Independent(self.marginal(), n=self.n)

    def failed_by(self, t: Value) -> Count:
        """The law of N(t), the number that have failed by t if all are left to run.

        >>> import relteach as rt
        >>> pumps = rt.dependence.SharedFrailty(rt.Gamma(shape=1, scale=1), n=2)
        >>> [round(chance, 6) for chance in pumps.failed_by(1).values()]
        [0.333333, 0.333333, 0.333333]
        """
        return Count(dict(enumerate(self._windows(t, self.n).exactly_so_many_failed())))

    def sample(self, size: int, *, rng: Seed = None) -> Floats:
        """Draw `size` sets of lifetimes, as an array with a row for each set.

        >>> import relteach as rt
        >>> rt.dependence.SharedFrailty(rt.Gamma(shape=2, scale=1), n=3).sample(5, rng=1).shape
        (5, 3)
        """
        for life in self._lives:
            life._need_numbers("sample from")
        size, generator = as_count(size, "size"), as_generator(rng)
        with np.errstate(all="ignore"):
            return self._draw(size, generator) if size else np.empty((0, self.n))

    def simulate(self, system: System, size: int, *, rng: Seed = None) -> Simulation:
        """Draw the components of `size` systems, and see when each fails. It uses no signature.

        >>> import relteach as rt
        >>> pair = rt.dependence.LoadSharing([rt.Exponential(rate=1), rt.Exponential(rate=4)])
        >>> round(pair.simulate(rt.parallel("A", "B"), 100_000, rng=1).mean().value, 2)
        0.75
        """
        if not isinstance(system, System):
            raise InputError(f"Give a system, such as rt.parallel('A', 'B'), not {system!r}.")
        self._check_size(len(system.components))
        return simulate_with(system, size, lambda: self.sample(size, rng=rng).T)

    # What each model supplies.

    @abstractmethod
    def _mixed(self, shares: tuple[Value, ...]) -> Lifetime:
        """The mixture of the order statistics with these weights."""

    @abstractmethod
    def _draw(self, size: int, generator: np.random.Generator) -> Floats: ...

    @abstractmethod
    def _log_joint_density(self, rows: Floats) -> Floats: ...

    @abstractmethod
    def _log_joint_reliability(self, rows: Floats) -> Floats: ...

    @abstractmethod
    def _joint_density_formula(self, times: Sequence[Any]) -> Any: ...

    @abstractmethod
    def _joint_reliability_formula(self, times: Sequence[Any]) -> Any: ...

    # What follows from that.

    @cached_property
    def _has_symbols(self) -> bool:
        return any(life._has_symbols() for life in self._lives)

    def _windows(self, t: Value, failures: int, what: str = "The time t") -> Windows:
        return Windows([self.order_statistic(i + 1) for i in range(failures)], t, what)

    def _signature_of(self, system: Signature) -> tuple[Value, ...]:
        shares = read(system)
        self._check_size(len(shares))
        return shares

    def _check_size(self, size: int) -> None:
        if size != self.n:
            advice = f"rt.signatures.extended(system, {self.n})"
            advice = f" If the others run beside it, use {advice}." if size < self.n else ""
            raise InputError(
                f"The system has {size} components, but the model has {self.n}.{advice}"
            )

    def _jointly(
        self,
        times: Any,
        in_logarithms: Callable[[Floats], Floats],
        formula: Callable[[Sequence[Any]], Any],
    ) -> Value:
        symbolic = isinstance(times, list | tuple) and any(map(is_symbolic, times))
        rows = np.zeros(len(times)) if symbolic else as_floats(times, "The list of times")
        if rows.shape[-1:] != (self.n,):
            raise InputError(
                f"Give {self.n} times, one for each component, or an array with {self.n} in each "
                f"row. These have the shape {rows.shape}."
            )
        if symbolic or self._has_symbols:
            if rows.ndim > 1:
                raise InputError(f"{self!r} has symbols, so it takes one list of times.")
            as_floats([t for t in times if not is_symbolic(t)], "The list of times")
            return formula([as_exact_formula(t) for t in times])
        if not rows.size:
            return np.empty(rows.shape[:-1])
        with np.errstate(all="ignore"):
            logs = in_logarithms(rows.reshape(-1, self.n))
            return unwrapped(np.exp(logs).reshape(rows.shape[:-1]))


class Independent(Exchangeable):
    """n independent components with one life: the case of chapter 8, for comparison.

    >>> import relteach as rt
    >>> round(Independent(rt.Exponential(rate=1), n=3).order_statistic(3).mean(), 6)
    1.833333
    """

    def __init__(self, life: Any, *, n: int) -> None:
        self._life = continuous(life, "The components' life")
        super().__init__(n, [self._life])

    def __repr__(self) -> str:
        return f"Independent({self._life!r}, n={self.n})"

    def _mixed(self, shares: tuple[Value, ...]) -> Lifetime:
        return of_order_statistics(shares, self._life)

    def _draw(self, size: int, generator: np.random.Generator) -> Floats:
        return self._life._draw(size * self.n, generator).reshape(size, self.n)

    def _log_joint_density(self, rows: Floats) -> Floats:
        return summed(self._life._log_density, rows)

    def _log_joint_reliability(self, rows: Floats) -> Floats:
        return -summed(self._life._cumulative_hazard, rows)

    def _joint_density_formula(self, times: Sequence[Any]) -> Any:
        return prod(map(self._life._density_formula, times))

    def _joint_reliability_formula(self, times: Sequence[Any]) -> Any:
        return prod(map(self._life._reliability_formula, times))


def of_order_statistics(shares: tuple[Value, ...], life: Lifetime) -> Lifetime:
    """The signature mixture for independent lives, in its simplest form."""
    if all(share == Fraction(1, len(shares)) for share in shares):
        return life
    if 1 in shares:
        return life.order_statistic(shares.index(1) + 1, len(shares))
    return signatures.lifetime(shares, life)


def continuous(given: Any, what: str) -> Lifetime:
    """A life with no ties. One that allows negative times is taken given that it is positive."""
    life = as_lifetime(given, what)
    if life._has_jumps():
        raise InputError(
            f"{what} is {life!r}, which has jumps, so that two components could fail at once. "
            "Give a continuous life."
        )
    with np.errstate(all="ignore"):
        if not life._has_symbols() and may_never_end(life):
            raise InputError(f"{what} is {life!r}, which may never end. Give a life that does.")
    return life.residual(0) if life._can_be_negative() else life


def summed(function: Callable[[Times], Floats], rows: Floats) -> Floats:
    return np.asarray(function(Times.at(rows.ravel())).reshape(rows.shape).sum(axis=1))
