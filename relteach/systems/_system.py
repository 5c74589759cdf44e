"""A system, and every question that can be put to it."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Mapping, Sequence
from fractions import Fraction
from functools import cached_property
from typing import TYPE_CHECKING, Any, Literal, TypeAlias

from relteach._errors import InputError, TooLargeError, listed
from relteach._numbers import Floats, Seed, Value, as_count
from relteach._results import PICTURES, Table
from relteach.systems import _derivations, _reliability, _simulation, _states
from relteach.systems._compile import circuit_of, fold_blocks, walk
from relteach.systems._derivations import Derivation
from relteach.systems._engine.building import parts_are_equal
from relteach.systems._engine.circuit import Block
from relteach.systems._engine.families import MinimalSets, members
from relteach.systems._engine.modules import Modules
from relteach.systems._lifetime import Lives, SystemLifetime
from relteach.systems._names import Name, known_names
from relteach.systems._pickling import flattened, unflattened
from relteach.systems._sets import SetFamily
from relteach.systems._simulation import Simulation
from relteach.systems._states import MOST_STATES, State

if TYPE_CHECKING:
    from relteach.lifetimes import Lifetime

Part: TypeAlias = "Name | System"

MOST_SETS = 2_000_000
_LONGEST_TEXT = 600


class System(ABC):
    """A monotone structure function φ of named components, each working (1) or failed (0).

    Make one with `series`, `parallel`, `k_out_of_n`, `consecutive`, `network`, `from_paths`,
    `from_cuts` or `from_function`. It never changes afterwards. Two systems are equal when they
    agree in every state, however they were written; irrelevant components make no difference.

    >>> import relteach as rt
    >>> pumps = rt.series(rt.parallel("A", "B"), "C")
    >>> pumps == rt.from_paths([{"A", "C"}, {"B", "C"}])
    True
    """

    def __init__(self, parts: Sequence[Part]) -> None:
        self._parts: tuple[Part, ...] = tuple(parts)
        # Names that belong to the system, in this order, even if no part mentions them.
        self._declared: tuple[Name, ...] = ()

    # Structure

    @property
    def components(self) -> tuple[Name, ...]:
        """The components' names, each once, in the order in which they were written.

        >>> import relteach as rt
        >>> rt.parallel(rt.series("A", "B"), rt.series("A", "C")).components
        ('A', 'B', 'C')
        """
        return self._components

    def works(self, state: State) -> bool:
        """The structure function φ(x), for the set of working components or a mapping to 0 or 1.

        >>> import relteach as rt
        >>> rt.bridge().works({1, 4}), rt.bridge().works({1: 1, 2: 0, 3: 0, 4: 0, 5: 1})
        (True, False)
        """
        return _states.works(self, state)

    def truth_table(self, *, limit: int = MOST_STATES) -> Table:
        """φ in each of the 2ⁿ states.

        >>> import relteach as rt
        >>> rt.series("A", "B").truth_table()
        A  B  φ
        0  0  0
        0  1  0
        1  0  0
        1  1  1
        """
        return _states.truth_table(self, limit)

    def critical_states(self, component: Name, *, limit: int = MOST_STATES) -> Table:
        """The states of the other components in which φ(1ᵢ, x) = 1 and φ(0ᵢ, x) = 0.

        >>> import relteach as rt
        >>> rt.series(rt.parallel("A", "B"), "C").critical_states("A")
        B  C  φ if A works  φ if A has failed
        0  1             1                  0
        """
        return _states.critical_states(self, component, limit)

    def critical_components(self, state: State) -> frozenset[Name]:
        """The components, working or not, on which the system's state hangs in this state.

        >>> import relteach as rt
        >>> sorted(rt.series(rt.parallel("A", "B"), "C").critical_components({"A", "C"}))
        ['A', 'C']
        """
        return _states.critical_components(self, state)

    def irrelevant_components(self) -> tuple[Name, ...]:
        """The components that are critical in no state.

        >>> import relteach as rt
        >>> rt.from_paths([{"A"}, {"A", "B"}]).irrelevant_components()
        ('B',)
        """
        relevant = self._modules.relevant()
        return tuple(name for row, name in enumerate(self.components) if row not in relevant)

    def is_semi_coherent(self) -> bool:
        """Whether φ(0, …, 0) = 0 and φ(1, …, 1) = 1. (Every System is monotone.)

        >>> import relteach as rt
        >>> rt.from_paths([{"A"}, {"A", "B"}]).is_semi_coherent()
        True
        """
        return self.works(set(self.components)) and not self.works(set())

    def is_coherent(self) -> bool:
        """Whether the system is semi-coherent and every component is relevant.

        >>> import relteach as rt
        >>> rt.bridge().is_coherent(), rt.from_paths([{"A"}, {"A", "B"}]).is_coherent()
        (True, False)
        """
        return self.is_semi_coherent() and not self.irrelevant_components()

    def dual(self) -> System:
        """The system 1 − φ(1 − x), whose paths are this one's cuts.

        >>> import relteach as rt
        >>> rt.series("A", rt.parallel("B", "C")).dual()
        parallel('A', series('B', 'C'))
        """
        return self._rebuilt(lambda name: name, lambda block, parts: block._dual_of(parts))

    def given(
        self, *, working: Name | Iterable[Name] = (), failed: Name | Iterable[Name] = ()
    ) -> System:
        """The system with some states fixed: φ(1ᵢ, x) or φ(0ᵢ, x).

        The fixed components stay, as irrelevant ones, so the same probabilities serve for both.

        >>> import relteach as rt
        >>> rt.bridge().given(working=3) == rt.series(rt.parallel(1, 2), rt.parallel(4, 5))
        True
        """
        from relteach.systems._blocks import Constant

        up, down = known_names(working, self.components), known_names(failed, self.components)
        if up & down:
            raise InputError(f"{listed(up & down)} cannot be both working and failed.")
        return self._rebuilt(
            lambda name: Constant(name in up) if name in up or name in down else name,
            lambda block, parts: block._settled(parts),
        )

    # Paths and cuts

    def minimal_paths(self, *, limit: int = MOST_SETS) -> SetFamily:
        """The sets whose working keeps the system up, and that contain no smaller such set.

        >>> import relteach as rt
        >>> rt.bridge().minimal_paths()
        [{1, 4}, {2, 5}, {1, 3, 5}, {2, 3, 4}]
        """
        return self._listed(self._paths, "paths", limit)

    def minimal_cuts(self, *, limit: int = MOST_SETS) -> SetFamily:
        """The sets whose failure brings the system down, and that contain no smaller such set.

        >>> import relteach as rt
        >>> rt.bridge().minimal_cuts()
        [{1, 2}, {4, 5}, {1, 3, 5}, {2, 3, 4}]
        """
        return self._listed(self._cuts, "cuts", limit)

    def count_minimal_paths(self) -> int:
        """The number of minimal paths, found without listing them.

        >>> import relteach as rt
        >>> rt.k_out_of_n(50, *range(100)).count_minimal_paths()
        100891344545564193334812497256
        """
        return self._paths.count

    def count_minimal_cuts(self) -> int:
        """The number of minimal cuts, found without listing them.

        >>> import relteach as rt
        >>> rt.k_out_of_n(10, *range(20)).count_minimal_cuts()
        167960
        """
        return self._cuts.count

    def path_sets(self, *, limit: int = MOST_STATES) -> SetFamily:
        """Every path set, minimal or not.

        >>> import relteach as rt
        >>> rt.series(1, rt.parallel(2, 3)).path_sets()
        [{1, 2}, {1, 3}, {1, 2, 3}]
        """
        return _states.path_sets(self, limit)

    def cut_sets(self, *, limit: int = MOST_STATES) -> SetFamily:
        """Every cut set, minimal or not.

        >>> import relteach as rt
        >>> rt.series(1, rt.parallel(2, 3)).cut_sets()
        [{1}, {1, 2}, {1, 3}, {2, 3}, {1, 2, 3}]
        """
        return self.dual().path_sets(limit=limit)

    # Formulas

    def symbols(self, letter: str = "p") -> dict[Name, Any]:
        """A SymPy symbol for each component.

        >>> import relteach as rt
        >>> pair = rt.series("A", "B")
        >>> pair.reliability(pair.symbols("r"))
        r_A*r_B
        """
        import sympy

        return {name: sympy.Symbol(f"{letter}_{name}") for name in self.components}

    def path_form(self, style: Literal["product", "minmax"] = "product") -> Derivation:
        """φ as its minimal paths in parallel: 1 − Π(1 − Π xᵢ), or the max of the mins.

        >>> import relteach as rt
        >>> rt.series(1, rt.parallel(2, 3)).path_form("minmax").expression
        Max(Min(x_1, x_2), Min(x_1, x_3))
        """
        return _derivations.two_level_form(self, "paths", style)

    def cut_form(self, style: Literal["product", "minmax"] = "product") -> Derivation:
        """φ as its minimal cuts in series: Π(1 − Π(1 − xᵢ)), or the min of the maxes.

        >>> import relteach as rt
        >>> rt.series(1, rt.parallel(2, 3)).cut_form("minmax").expression
        Min(x_1, Max(x_2, x_3))
        """
        return _derivations.two_level_form(self, "cuts", style)

    def simple_form(self) -> Derivation:
        """φ as the one polynomial of degree at most 1 in each xᵢ, derived from the path form.

        >>> import relteach as rt
        >>> rt.series(1, rt.parallel(2, 3)).simple_form().expression
        -x_1*x_2*x_3 + x_1*x_2 + x_1*x_3
        """
        return _derivations.simple_form(self)

    def pivotal_decomposition(self, *pivots: Name) -> Derivation:
        """φ = xᵢ φ(1ᵢ, x) + (1 − xᵢ) φ(0ᵢ, x), step by step, on each pivot in turn.

        With no pivots it goes on until all that is left is in series or in parallel.

        >>> import relteach as rt
        >>> rt.k_out_of_n(2, 1, 2, 3).pivotal_decomposition(1).expression
        -2*x_1*x_2*x_3 + x_1*x_2 + x_1*x_3 + x_2*x_3
        """
        return _derivations.pivotal_decomposition(self, pivots)

    # Probability

    def reliability(self, p: Value) -> Value:
        """h(p) = P(φ(X) = 1), for independent components that work with probability p.

        `p` is one value for all, or a mapping by name. Floats and arrays give floats and arrays,
        Fractions give Fractions, and symbols give a formula.

        >>> import relteach as rt, sympy
        >>> rt.bridge().reliability(sympy.Symbol("p"))
        2*p**5 - 5*p**4 + 2*p**3 + 2*p**2
        """
        return _reliability.probability(self, p, of_working=True)

    def unreliability(self, q: Value) -> Value:
        """P(φ(X) = 0), for independent components that have **failed** with probability q.

        It is summed directly, never as 1 − h, so a tiny result keeps its digits.

        >>> import relteach as rt
        >>> print(f"{rt.parallel(1, 2, 3, 4, 5).unreliability(1e-4):.12g}")
        1e-20
        """
        return _reliability.probability(self, q, of_working=False)

    def signature(self) -> tuple[Fraction, ...]:
        """sᵢ, the share of the n! orders of failure in which the i-th failure stops the system.

        >>> import relteach as rt
        >>> print(*rt.bridge().signature())
        0 1/5 3/5 1/5 0
        """
        return _reliability.signature(self)

    # Time

    def failure_time(self, times: Mapping[Any, Value]) -> Value:
        """When the system fails, given when each component does: the max over paths of the min.

        >>> import relteach as rt
        >>> rt.series(rt.parallel("A", "B"), "C").failure_time({"A": 3, "B": 7, "C": 9})
        7.0
        """
        return _simulation.failure_time(self, times)

    def lifetime(self, lives: Lives) -> Lifetime:
        """The system's life, R(t) = h(R₁(t), …, Rₙ(t)), for independent components.

        `lives` is one Lifetime for all, or a mapping by name.

        >>> import relteach as rt
        >>> round(rt.parallel("A", "B").lifetime(rt.Exponential(rate=1)).mean(), 9)
        1.5
        """
        return SystemLifetime(self, lives)

    def simulate(self, lives: Lives, size: int, *, rng: Seed = None) -> Simulation:
        """Draw independent lives for the components of `size` systems, and see when each fails.

        >>> import relteach as rt
        >>> runs = rt.series("A", "B").simulate(rt.Exponential(rate=1), 10_000, rng=1)
        >>> round(runs.mean().value, 1)
        0.5
        """
        return _simulation.simulate(self, lives, size, rng)

    # Equality and display

    def __eq__(self, other: object) -> bool:
        from relteach.systems._blocks import Gate

        if not isinstance(other, System):
            return NotImplemented
        if self is other:
            return True
        if self._relevant != other._relevant:
            return False
        return parts_are_equal(circuit_of(Gate(1, [self, other])))

    def __hash__(self) -> int:
        return hash(self._relevant)

    def __repr__(self) -> str:
        def shortened(block: System, parts: list[str]) -> str:
            text = block._text(parts)
            return text if len(text) <= _LONGEST_TEXT else text[:_LONGEST_TEXT] + "…"

        return fold_blocks(self, repr, shortened)

    def __reduce__(self) -> tuple[Any, ...]:
        return unflattened, (flattened(self),)

    def _repr_mimebundle_(self, **_: object) -> Any:
        return PICTURES["System"](self)

    # What each kind of block supplies

    @abstractmethod
    def _state(self, parts: list[Floats]) -> Floats:
        """The block's failure time from its parts'. With times 0 and 1, that is its state."""

    @abstractmethod
    def _block(self, parts: list[int]) -> Block:
        """The block as the engine takes it, from its parts' wires."""

    @abstractmethod
    def _dual_of(self, parts: list[Part]) -> System:
        """The dual block, around parts that are duals already."""

    @abstractmethod
    def _settled(self, parts: list[Part]) -> Part:
        """What is left of the block around these parts, some of which are constants."""

    @abstractmethod
    def _text(self, parts: list[str]) -> str:
        """The call that makes the block."""

    # Worked out once, on first use

    @cached_property
    def _components(self) -> tuple[Name, ...]:
        visited = walk(self, lambda block: (*block._declared, *block._parts))
        names = tuple(part for part in visited if isinstance(part, str | int))
        words = {name for name in names if isinstance(name, str)}
        for name in names:
            if isinstance(name, int) and str(name) in words:
                raise InputError(f"Both {name} and '{name}' are components. Use one spelling.")
        return names

    @cached_property
    def _relevant(self) -> frozenset[Name]:
        return frozenset(self.components).difference(self.irrelevant_components())

    @cached_property
    def _modules(self) -> Modules:
        return Modules.of(circuit_of(self), len(self.components))

    @cached_property
    def _paths(self) -> MinimalSets:
        return MinimalSets(self._modules)

    @cached_property
    def _cuts(self) -> MinimalSets:
        return MinimalSets(self._modules.dual())

    def _listed(self, sets: MinimalSets, what: str, limit: int) -> SetFamily:
        if (count := sets.count) > as_count(limit, "limit"):
            raise TooLargeError(
                f"This system has {count:,} minimal {what}, and the limit for a list is "
                f"{limit:,}. Use count_minimal_{what}(), or raise limit=."
            )
        return SetFamily._of(members(sets.diagram), self.components)

    def _rebuilt(
        self, of_name: Callable[[Name], Part], of_block: Callable[[System, list[Part]], Part]
    ) -> System:
        from relteach.systems._blocks import Gate

        part = fold_blocks(self, of_name, of_block)
        system = part if isinstance(part, System) else Gate(1, [part])
        system._declared = self.components
        return system
