"""Load sharing: each failure changes the lives of the components that are left."""

from collections.abc import Iterable, Mapping, Sequence
from functools import cached_property
from itertools import pairwise
from math import prod
from typing import Any

import numpy as np

from relteach._errors import InputError, UndefinedError
from relteach._numbers import Floats, Value
from relteach.dependence._chain import Chain
from relteach.dependence._exchangeable import Exchangeable, continuous
from relteach.dependence._exponential_stages import ExponentialStages
from relteach.dependence._sum import Sum
from relteach.lifetimes import Exponential, Lifetime, Mixture, Weibull
from relteach.lifetimes._times import Times
from relteach.signatures._signatures import up_to_last_fatal


class LoadSharing(Exchangeable):
    """n components, with a life for each of the n stages: while none has failed, one has, …

    At the start of stage j, the n − j + 1 survivors draw new, independent lives from that stage's
    law, and the shortest ends the stage. They start it as new: no wear is carried over. So with
    gaps dⱼ between failures, the joint density is Π fⱼ(dⱼ) Rⱼ(dⱼ)ⁿ⁻ʲ.

    >>> import relteach as rt
    >>> pair = LoadSharing([rt.Weibull(shape=2, scale=10), rt.Weibull(shape=2, scale=4)])
    >>> round(pair.lifetime(rt.parallel("A", "B")).reliability(10), 4)
    0.4468
    """

    def __init__(self, stages: Iterable[Any]) -> None:
        if not isinstance(stages, Iterable) or isinstance(stages, str | Mapping | set):
            raise InputError(f"Give a list with a life for each stage, in order, not {stages!r}.")
        lives = [continuous(life, f"The life of stage {j}") for j, life in enumerate(stages, 1)]
        if not lives:
            raise InputError("There is no stage. Give a life for each component that can fail.")
        super().__init__(len(lives), lives)

    @property
    def stages(self) -> tuple[Lifetime, ...]:
        """The life of a component in each stage."""
        return tuple(self._lives)

    def __repr__(self) -> str:
        return (
            f"LoadSharing({self._lives!r})"
            if self.n <= 6
            else f"<{self.n} components sharing a load>"
        )

    @cached_property
    def _waits(self) -> list[Lifetime]:
        """The length of each stage: the shortest of the survivors' lives. They are independent."""
        return [_shortest(life, self.n - j) for j, life in enumerate(self._lives)]

    @cached_property
    def _failures(self) -> list[Lifetime]:
        """T(j:n) = T(j−1:n) + the wait of stage j."""
        failures = self._waits[:1]
        for j, wait in enumerate(self._waits[1:], 2):
            failures.append(Sum(failures[-1], wait, f"<failure {j} of {self!r}>"))
        return failures

    def _mixed(self, shares: tuple[Value, ...]) -> Lifetime:
        if shares[0] == 1:
            return self._waits[0]
        needed = [
            (life, share) for life, share in zip(self._failures, shares, strict=True) if share != 0
        ]
        text = f"<the lifetime of a system of {self!r}>" if len(needed) > 1 else repr(needed[0][0])
        shares = up_to_last_fatal(shares)
        waits = self._waits[: len(shares)]
        if all(wait._is_exponential() for wait in waits):
            return ExponentialStages(waits, shares, text)
        return _OfFailures(needed, text) if len(needed) > 1 else needed[0][0]

    def _draw(self, size: int, generator: np.random.Generator) -> Floats:
        """Stage by stage, as the model tells it."""
        times, now, runs = np.full((size, self.n), np.nan), np.zeros(size), np.arange(size)
        for j, life in enumerate(self._lives):
            left = np.full((size, self.n), np.inf)
            left[np.isnan(times)] = life._draw(size * (self.n - j), generator)
            now = now + left.min(axis=1)
            times[runs, left.argmin(axis=1)] = now
        return times

    def _log_joint_density(self, rows: Floats) -> Floats:
        gaps = np.diff(np.sort(rows, axis=1), axis=1, prepend=0).T
        logs = np.zeros(len(rows))
        for j, (life, gap) in enumerate(zip(self._lives, map(Times.at, gaps), strict=True), 1):
            logs += life._log_density(gap)
            logs -= (self.n - j) * life._cumulative_hazard(gap) if j < self.n else 0
        return np.where(np.isnan(logs), -np.inf, logs)

    def _joint_density_formula(self, times: Sequence[Any]) -> Any:
        import sympy

        ordered = sorted(times) if all(t.is_number for t in times) else times
        gaps = [later - earlier for earlier, later in pairwise([0, *ordered])]
        factors = (
            life._density_formula(gap) * life._reliability_formula(gap) ** (self.n - j)
            for j, (life, gap) in enumerate(zip(self._lives, gaps, strict=True), 1)
        )
        return sympy.powsimp(prod(factors))

    def _log_joint_reliability(self, rows: Floats) -> Floats:
        """After the k-th of the times, k components are free to fail. No other may."""
        if not all(life._is_exponential() for life in self._lives):
            self._joint_reliability_formula([])
        rates, failed = np.array([1 / life._mean() for life in self._lives]), np.arange(self.n)
        leaving, underflowed = (self.n - failed) * rates, (1500 + 3 * self.n) / rates.min()
        states = np.tile(np.eye(1, self.n), (len(rows), 1))
        times = np.clip(np.sort(rows, axis=1), 0, underflowed)
        for free, gaps in enumerate(np.diff(times, axis=1, prepend=0).T):
            onward = np.maximum(free - failed, 0) * rates
            states = Chain(leaving, onward[:-1], underflowed).after(states, gaps)
        return np.asarray(np.log(states.sum(axis=1)))

    def _joint_reliability_formula(self, times: Sequence[Any]) -> Any:
        raise UndefinedError(
            "For load sharing, the joint reliability is worked out only in numbers, and for "
            "exponential stages. Use joint_density, or estimate it as "
            "(model.sample(size) > times).all(axis=1).mean()."
        )


class _OfFailures(Mixture):
    def __init__(self, needed: list[tuple[Lifetime, Value]], text: str) -> None:
        super().__init__([life for life, _ in needed], [share for _, share in needed])
        self._text = text

    def __repr__(self) -> str:
        return self._text


def _shortest(life: Lifetime, count: int) -> Lifetime:
    if count == 1:
        return life
    if isinstance(life, Weibull) and life._is_exponential():
        return Exponential(rate=count * life.rate)
    if isinstance(life, Weibull) and not life._has_symbols():
        shape, scale, location = life._floats
        return Weibull(shape=shape, scale=scale * count ** (-1 / shape), location=location)
    return life.order_statistic(1, count)
