"""A system's failure time from its components' times, and simulation built on that."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from types import MappingProxyType
from typing import TYPE_CHECKING, Any

import numpy as np

from relteach._errors import InputError, UndefinedError
from relteach._numbers import Floats, Seed, Value, as_count, as_floats, as_generator, unwrapped
from relteach._results import Table, as_text
from relteach.lifetimes import Lifetime
from relteach.lifetimes._reading import as_lifetime
from relteach.systems._compile import fold_blocks
from relteach.systems._names import Name, as_name, by_component, known_names
from relteach.systems._probabilities import common_shape

if TYPE_CHECKING:
    import pandas as pd

    from relteach.systems._lifetime import Lives
    from relteach.systems._system import System


def max_min(system: System, times: Floats) -> Floats:
    """The failure time, block by block; `times` has a row for each component.

    It needs no decision diagram, so it also serves systems too large for one.
    """
    by_name = dict(zip(system.components, times, strict=True))
    return fold_blocks(
        system,
        by_name.__getitem__,
        lambda block, parts: np.broadcast_to(block._state(parts), times.shape[1:]),
    )


def failure_time(system: System, times: Mapping[Any, Value]) -> Value:
    arrays = []
    given = by_component(times, system.components, "failure time")
    for name, value in zip(system.components, given, strict=True):
        arrays.append(as_floats(value, f"The failure time of {name!r}"))
        if (arrays[-1] < 0).any():
            raise InputError(f"The failure time of {name!r} is {arrays[-1].min()}, before 0.")
    shape = common_shape(arrays)
    return unwrapped(max_min(system, np.array([np.broadcast_to(x, shape) for x in arrays])).copy())


def read_lives(system: System, lives: Lives) -> list[Lifetime]:
    each = by_component(lives, system.components, "lifetime")
    read: dict[int, Lifetime] = {}  # one distribution for many components stays one life
    for name, life in zip(system.components, each, strict=True):
        if id(life) not in read:
            read[id(life)] = as_lifetime(life, f"The lifetime of {name!r}")
    return [read[id(life)] for life in each]


def simulate(system: System, lives: Lives, size: int, rng: Seed) -> Simulation:
    def draw() -> Floats:
        generator = as_generator(rng)
        drawn = [life.sample(size, rng=generator) for life in read_lives(system, lives)]
        return np.array(drawn).reshape(len(drawn), size)

    return simulate_with(system, size, draw)


def simulate_with(system: System, size: int, draw: Callable[[], Floats]) -> Simulation:
    """`draw` gives the failure times, with a row for each component and `size` columns."""
    if as_count(size, "size") < 1:
        raise InputError("size is 0. Simulate at least one system.")
    times = draw()
    times.flags.writeable = False
    by_name = MappingProxyType(dict(zip(system.components, times, strict=True)))
    return Simulation(by_name, max_min(system, times))


@dataclass(frozen=True, repr=False)
class Estimate:
    """A simulated value with its standard error."""

    value: Value
    standard_error: Value

    def __repr__(self) -> str:
        error = self.standard_error
        shown = f"{error:.2g}" if isinstance(error, float) else as_text(error)
        return f"{as_text(self.value)} (standard error {shown})"


@dataclass(frozen=True, eq=False, repr=False)
class Simulation:
    """Simulated failure times of each component and of the system, one entry for each run."""

    component_times: Mapping[Name, Floats]
    system_times: Floats

    def state(self, t: Value, component: Name | None = None) -> Any:
        """The state process B(t), 1 until the failure and 0 from then on, with a row a run.

        >>> import relteach as rt
        >>> runs = rt.series("A", "B").simulate(rt.Exponential(rate=1), 10_000, rng=1)
        >>> runs.state([0, 0.5, 1]).shape
        (10000, 3)
        """
        times = self.system_times
        if component is not None:
            (name,) = known_names(as_name(component), list(self.component_times))
            times = self.component_times[name]
        return np.greater.outer(times, as_floats(t, "The time t")).astype(int)

    def reliability(self, t: Value) -> Estimate:
        """The share of runs in which the system still works at t: the mean of B(t).

        >>> import relteach as rt
        >>> runs = rt.series("A", "B").simulate(rt.Exponential(rate=1), 10_000, rng=1)
        >>> round(runs.reliability(0.25).value, 1)
        0.6
        """
        runs = len(self.system_times)
        failed = np.searchsorted(np.sort(self.system_times), as_floats(t, "The time t"), "right")
        share = np.asarray((runs - failed) / runs)
        return Estimate(
            unwrapped(share), unwrapped(np.asarray(np.sqrt(share * (1 - share) / runs)))
        )

    def mean(self) -> Estimate:
        """The average life of the system.

        >>> import relteach as rt
        >>> runs = rt.series("A", "B").simulate(rt.Exponential(rate=1), 10_000, rng=1)
        >>> round(runs.mean().value, 1), round(runs.mean().standard_error, 3)
        (0.5, 0.005)
        """
        times = self.system_times
        if len(times) < 2 or np.isinf(times).any():
            return Estimate(float(times.mean()), float("inf"))
        return Estimate(float(times.mean()), float(times.std(ddof=1) / np.sqrt(len(times))))

    def criticality(self, horizon: float | None = None) -> dict[Name, Estimate]:
        """For each component, the share of the system's failures that came with its own.

        It estimates Barlow–Proschan importance. With a horizon, only failures by then count.

        >>> import relteach as rt
        >>> runs = rt.series("A", "B").simulate(rt.Exponential(rate=1), 10_000, rng=1)
        >>> round(runs.criticality()["A"].value, 1)
        0.5
        """
        end = as_floats(np.inf if horizon is None else horizon, "horizon")
        if end.ndim:
            raise InputError("horizon is an array. Give one time.")
        failed = (self.system_times <= end) & np.isfinite(self.system_times)
        if not (runs := int(failed.sum())):
            raise UndefinedError(f"No simulated system failed by t = {end}. Simulate more of them.")
        shares = {
            name: float(np.mean(times[failed] == self.system_times[failed]))
            for name, times in self.component_times.items()
        }
        return {name: Estimate(x, (x * (1 - x) / runs) ** 0.5) for name, x in shares.items()}

    def to_frame(self) -> pd.DataFrame:
        """A row for each run.

        >>> import relteach as rt
        >>> runs = rt.series("A", "B").simulate(rt.Exponential(rate=1), 10_000, rng=1)
        >>> runs.to_frame().shape
        (10000, 3)
        """
        return self._table().to_frame()

    def _table(self) -> Table:
        rows = np.column_stack([*self.component_times.values(), self.system_times]).tolist()
        return Table((*self.component_times, "system"), tuple(map(tuple, rows)))

    def __repr__(self) -> str:
        return repr(self._table())

    def _repr_html_(self) -> str:
        return self._table()._repr_html_()
