"""A system's life as a Lifetime like any other."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from functools import cached_property
from typing import TYPE_CHECKING, Any, TypeAlias

import numpy as np

from relteach._numbers import Floats
from relteach.lifetimes import Lifetime
from relteach.lifetimes._logs import (
    NEARLY_UNDERFLOWED,
    LogChances,
    from_the_right,
    from_the_smaller,
    weighted,
)
from relteach.lifetimes._times import Times
from relteach.systems._engine.arrays import Array
from relteach.systems._engine.chain_rule import evaluate
from relteach.systems._engine.diagram import batches
from relteach.systems._engine.evaluation import LOGARITHMS, PLAIN, SMOOTH, Arithmetic, Evaluation
from relteach.systems._probabilities import Probabilities
from relteach.systems._simulation import max_min, read_lives

if TYPE_CHECKING:
    from relteach.systems._system import System

Lives: TypeAlias = Lifetime | Mapping[Any, Any] | Any
"""One life for all components, or a mapping by name. A frozen SciPy distribution is a life too."""

_WORTH_TWO_TRIES = 5_000  # nodes × times, from which floats are tried before logarithms
_FAR_TAIL = 500  # past this H, a difference of two logarithms starts to lose digits that matter


class SystemLifetime(Lifetime):
    """R(t) = h(R₁(t), …, Rₙ(t)). Logarithms carry the numbers far into the tail."""

    def __init__(self, system: System, lives: Lives) -> None:
        self._system = system
        self._lives = read_lives(system, lives)

    def __repr__(self) -> str:
        return f"<the lifetime of {self._system!r}>"

    def _parts(self) -> list[Lifetime]:
        return self._distinct[0]

    @cached_property
    def _distinct(self) -> tuple[list[Lifetime], list[int]]:
        """The distinct lives, so that each is worked out once, and each component's among them."""
        places: dict[Lifetime, int] = {}
        rows = [places.setdefault(life, len(places)) for life in self._lives]
        return list(places), rows

    def _support(self) -> tuple[float, float]:
        each = np.array([life._support() for life in self._lives]).reshape(-1, 2)
        start, end = max_min(self._system, each)
        return float(start), float(end)

    # Numbers.

    def _each(self, quantity: Callable[[Lifetime], Any], shape: tuple[int, ...]) -> Floats:
        """A row for each component."""
        lives, rows = self._distinct
        table = np.empty((len(lives), *shape))
        for row, life in enumerate(lives):
            table[row] = quantity(life)
        return table if len(lives) == len(rows) else table[rows]

    def _component_log_chances(self, t: Times) -> LogChances:
        both = self._each(lambda life: life._log_chances(t), (2, len(t)))
        return both[:, 0], both[:, 1]

    def _in_floats(
        self, t: Times, quantity: Callable[[Evaluation], Array], arithmetic: Arithmetic = PLAIN
    ) -> Floats:
        """Quicker than in logarithms, but it gives 0 for whatever is too small for a float."""
        both = self._each(lambda life: life._both_chances(t), (2, len(t)))
        return evaluate(self._system._modules, both[:, 0], both[:, 1], arithmetic, quantity)

    def _in_logarithms(self, t: Times, quantity: Callable[[Evaluation], Array]) -> Floats:
        return evaluate(
            self._system._modules, *self._component_log_chances(t), LOGARITHMS, quantity
        )

    def _log_chances(self, t: Times) -> LogChances:
        def both(at: Evaluation) -> Array:
            return np.array(at.both())

        if len(t) * len(self._system._modules) < _WORTH_TWO_TRIES:
            return from_the_smaller(*self._in_logarithms(t, both))
        chances = self._in_floats(t, both)
        logs, tiny = np.log(chances), (chances < NEARLY_UNDERFLOWED).any(axis=0)
        if tiny.any():
            logs[:, tiny] = self._in_logarithms(t[tiny], both)
        return from_the_smaller(*logs)

    def _birnbaum(self, t: Times) -> Floats:
        return self._in_floats(t, lambda at: at.birnbaum)

    def _log_birnbaum(self, t: Times, *, quick: bool = False) -> Floats:
        """ln Iᵢ(t). The quick way gives −∞ for whatever is too small for a float."""
        if quick:
            return np.log(self._in_floats(t, lambda at: at.birnbaum, SMOOTH))
        return self._in_logarithms(t, lambda at: at.birnbaum)

    def _log_causes(self, t: Times, *, quick: bool = False) -> Floats:
        """ln(fᵢ(t) Iᵢ(t)): the density of "i fails at t, and takes the system with it"."""

        def terms(t: Times) -> Floats:
            densities = self._each(lambda life: life._log_density(t), (len(t),))
            return densities + self._log_birnbaum(t, quick=quick)

        logs = terms(t)
        if (doubtful := np.isnan(logs).any(axis=0)).any():
            limits = np.log(from_the_right(lambda t: np.exp(terms(t)), t[doubtful]))
            logs[:, doubtful] = np.where(np.isnan(logs[:, doubtful]), limits, logs[:, doubtful])
        return logs

    def _log_density(self, t: Times) -> Floats:
        return np.asarray(np.logaddexp.reduce(self._log_causes(t)))

    def _hazard(self, t: Times) -> Floats:
        used = self._cumulative_hazard(t)
        hazard, far = np.full(len(t), np.nan), (used > _FAR_TAIL) & np.isfinite(used)
        if (near := used <= _FAR_TAIL).any():
            hazard[near] = np.exp(self._log_causes(t[near]) + used[near]).sum(axis=0)
        if far.any():
            each = batches(len(self._system._modules.joined), int(far.sum()))
            hazard[far] = np.concatenate([self._hazard_in_far_tail(t[far][x]) for x in each])
        return hazard

    def _hazard_in_far_tail(self, t: Times) -> Floats:
        """Each node's hazard is an average of its branches', weighted by their shares of its R.

        The shares add up to 1 however coarsely the huge logarithms behind them are rounded.
        """
        log_p, log_q = self._component_log_chances(t)
        hazards = self._each(lambda life: life._hazard(t), (len(t),))

        def pivot(row: int, high: Array, low: Array) -> Array:
            (log_high, of_high), (log_low, of_low) = high.swapaxes(0, 1), low.swapaxes(0, 1)
            working, failed = log_p[row] + log_high, log_q[row] + log_low
            critical = -np.expm1(log_low - log_high)
            hazard = weighted(
                1 / (1 + np.exp(failed - working)), of_high + weighted(critical, hazards[row])
            ) + weighted(1 / (1 + np.exp(working - failed)), of_low)
            return np.stack([np.logaddexp(working, failed), hazard], axis=1)

        ends = np.zeros((2, 2, len(t)))
        ends[0, 0] = -np.inf
        diagram = self._system._modules.joined
        return np.asarray(diagram.fold(ends, pivot)[diagram.root, 1])

    def _draw(self, size: int, generator: np.random.Generator) -> Floats:
        drawn = [life._draw(size, generator) for life in self._lives]
        return max_min(self._system, np.array(drawn).reshape(len(drawn), size)).copy()

    # Formulas.

    def _probabilities(self, t: Any) -> Probabilities:
        return Probabilities.read(self._system.components, self._reliabilities(t))

    def _reliabilities(self, t: Any) -> Any:
        import sympy

        pairs = zip(self._system.components, self._lives, strict=True)
        return {name: life._reliability_formula(t) for name, life in pairs} or sympy.S.One

    def _reliability_formula(self, t: Any) -> Any:
        return self._system.reliability(self._reliabilities(t))

    def _birnbaum_formulas(self, t: Any) -> list[Any]:
        given = self._probabilities(t)
        return given.results(given.evaluate(self._system._modules, lambda at: at.birnbaum))

    def _cause_formulas(self, t: Any) -> list[Any]:
        pairs = zip(self._lives, self._birnbaum_formulas(t), strict=True)
        return [life._density_formula(t) * importance for life, importance in pairs]

    def _density_formula(self, t: Any) -> Any:
        import sympy

        return sympy.Add(*self._cause_formulas(t))

    def _hazard_formula(self, t: Any) -> Any:
        """Σ hᵢ(t) · P(i works and is critical | the system works)."""
        import sympy

        given = self._probabilities(t)
        critical = given.evaluate(self._system._modules, lambda at: at.birnbaum * at.p)
        pairs = zip(self._lives, given.results(critical), strict=True)
        rate = sympy.Add(*(_times_hazard(life, t, chance) for life, chance in pairs))
        return sympy.factor_terms(rate) / self._reliability_formula(t)


def _times_hazard(life: Lifetime, t: Any, chance: Any) -> Any:
    import sympy

    # Once a bounded life is over it has no hazard, and no chance of working either.
    return life._hazard_formula(t).xreplace({sympy.nan: 0}) * chance
