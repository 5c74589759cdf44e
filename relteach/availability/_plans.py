"""Spending a budget on the actions that raise availability most."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import islice
from math import inf
from types import MappingProxyType
from typing import TYPE_CHECKING, Any

from relteach._errors import InputError, TooLargeError, listed
from relteach._numbers import Value, as_count, as_floats, is_by_name
from relteach._results import Shown, Table, as_text
from relteach.availability._formulas import has_symbols
from relteach.availability._line import CHANGEABLE, Line, as_line, need_changeable
from relteach.availability._results import Name, as_name

if TYPE_CHECKING:
    import pandas as pd

_ROUNDING = 1e-9


class Action:
    """Something that can be done to one mode, at a cost.

    Give the mode's new `uptime`, `downtime` or `start_probability`. With none, the mode is removed.

    >>> Action("new guide", cost=400, mode="jam", start_probability=0.99)
    Action('new guide', cost=400, mode='jam', start_probability=0.99)
    """

    def __init__(self, name: str, *, cost: float, mode: Name, **changes: Any) -> None:
        need_changeable(changes)
        _amount(cost, f"The cost of {name!r}")
        self._name, self._cost, self._mode, self._changes = str(name), cost, as_name(mode), changes

    @property
    def name(self) -> str:
        """What it is called."""
        return self._name

    @property
    def cost(self) -> float:
        """What it costs, in the unit of the budget."""
        return self._cost

    @property
    def mode(self) -> Name:
        """The mode that it changes."""
        return self._mode

    @property
    def changes(self) -> Mapping[str, Any]:
        """The new parts of that mode. It is empty for a removal."""
        return MappingProxyType(self._changes)

    def apply(self, line: Line) -> Line:
        """The line once this is done.

        >>> import relteach as rt
        >>> Action("redesign", cost=9, mode="F6").apply(rt.datasets.seven_mode_line()).names
        ('F1', 'F2', 'F3', 'F4', 'F5', 'F7')
        """
        if self._changes:
            return as_line(line).changed(self._mode, **self._changes)
        return as_line(line).without(self._mode)

    def __repr__(self) -> str:
        changes = "".join(f", {key}={value!r}" for key, value in self._changes.items())
        return f"Action({self._name!r}, cost={self._cost!r}, mode={self._mode!r}{changes})"

    def _clashes_with(self, other: Action) -> bool:
        """Two actions exclude each other if they set the same part of the same mode."""
        own, others = (set(action._changes or CHANGEABLE) for action in (self, other))
        return self._mode == other._mode and bool(own & others)


@dataclass(frozen=True, repr=False, eq=False)
class Plan(Shown):
    """Some actions, and what they do to a line. Its table adds them one at a time."""

    before: Line
    actions: tuple[Action, ...]

    @property
    def names(self) -> tuple[str, ...]:
        """The names of its actions."""
        return tuple(action.name for action in self.actions)

    @property
    def cost(self) -> float:
        """The cost of all its actions."""
        return sum(action.cost for action in self.actions)

    @cached_property
    def after(self) -> Line:
        """The line once all are done."""
        return self.apply(self.before)

    @property
    def availability(self) -> Value:
        """The availability once all are done."""
        return self.after.availability()

    @property
    def gain(self) -> Value:
        """The rise in availability."""
        return self.availability - self.before.availability()

    def apply(self, line: Line) -> Line:
        """Another line once the plan is done, such as one from a bootstrap.

        An action on a mode which that line lacks has nothing to do.

        >>> import relteach as rt
        >>> line = rt.datasets.seven_mode_line()
        >>> plan = rt.availability.best_plan(line, {"F4": 4, "F5": 5}, budget=5)
        >>> plan.apply(line.without("F1")).names
        ('F2', 'F3', 'F4', 'F6', 'F7')
        """
        for action in self.actions:
            line = action.apply(line) if action.mode in as_line(line) else line
        return line

    def to_frame(self) -> pd.DataFrame:
        """The table as a pandas DataFrame.

        >>> import relteach as rt
        >>> line = rt.datasets.seven_mode_line()
        >>> plan = rt.availability.best_plan(line, {"F4": 4, "F5": 5}, budget=5)
        >>> plan.to_frame().columns.tolist()
        ['action', 'mode', 'cost', 'further gain', 'availability']
        """
        return self._table().to_frame()

    def _sections(self) -> list[Table | str]:
        return [self._headline(), self._table()]

    def _headline(self) -> str:
        before, after = as_text(self.before.availability()), as_text(self.availability)
        return f"At a cost of {as_text(self.cost)}, availability goes from {before} to {after}"

    def _table(self) -> Table:
        rows, line = [], self.before
        for action in self.actions:
            last, line = line.availability(), action.apply(line)
            now = line.availability()
            rows.append((action.name, action.mode, action.cost, now - last, now))
        return Table(("action", "mode", "cost", "further gain", "availability"), tuple(rows))


def best_plan(line: Line, actions: Any, budget: float, *, limit: int = 5_000) -> Plan:
    """The plan with the highest availability within the budget, found by trying every one.

    Gains do not add, so each plan is worked out whole. `actions` is a list of `Action`, or maps
    modes to the cost of removing them. Of equally good plans the cheapest is taken. More than
    `limit` plans are refused.

    >>> import relteach as rt
    >>> best_plan(rt.datasets.seven_mode_line(), {"F4": 4, "F5": 5, "F6": 6}, budget=9).names
    ('remove F4', 'remove F5')
    """
    choices, most = _checked(line, actions, budget)
    affordable = list(islice(_affordable(choices, most), as_count(limit, "limit") + 1))
    if len(affordable) > limit:
        raise TooLargeError(
            f"More than {limit:,} plans fit this budget, which is the limit. Leave out the actions "
            "that gain little, raise limit=, or use greedy_plan, which takes any number."
        )
    best = Plan(line, ())
    for plan in sorted((Plan(line, chosen) for chosen in affordable), key=lambda x: x.cost):
        if _is_better(plan.availability, best.availability):
            best = plan
    return best


def greedy_plan(line: Line, actions: Any, budget: float) -> Plan:
    """Take the action that gains most for its cost, work the gains out again, and so on.

    It is quick with any number of actions, but it may miss the best plan.

    >>> import relteach as rt
    >>> greedy_plan(rt.datasets.seven_mode_line(), {"F4": 4, "F5": 5, "F6": 6}, budget=9).names
    ('remove F6',)
    """
    left, most = _checked(line, actions, budget)
    plan = Plan(line, ())
    while left := [action for action in left if plan.cost + action.cost <= most]:
        now = plan.after
        after = {
            action: action.apply(now).availability()
            if action.changes
            else now.gains().without[action.mode]
            for action in left
        }
        worth = {
            action: ((x - plan.availability) / action.cost if action.cost else inf, x)
            for action, x in after.items()
            if _is_better(x, plan.availability)
        }
        if not worth:
            break
        taken = max(worth, key=worth.__getitem__)
        plan = Plan(line, (*plan.actions, taken))
        left = [action for action in left if not action._clashes_with(taken)]
    return plan


def _is_better(new: Value, old: Value) -> bool:
    """By more than the error of the integrals."""
    return bool(new - old > _ROUNDING * old * (1 - old) + 1e-15 * old)


def _affordable(actions: Sequence[Action], budget: float) -> Iterator[tuple[Action, ...]]:
    growing: list[tuple[tuple[Action, ...], int, float]] = [((), 0, 0.0)]
    for chosen, start, spent in growing:
        yield chosen
        growing += [
            ((*chosen, action), i + 1, spent + action.cost)
            for i, action in enumerate(actions[start:], start)
            if spent + action.cost <= budget and not any(map(action._clashes_with, chosen))
        ]


def _checked(line: Line, actions: Any, budget: float) -> tuple[list[Action], float]:
    if has_symbols(as_line(line).modes):
        raise InputError("Plans for a line with symbols cannot be compared. Give numbers.")
    if is_by_name(actions):
        actions = [Action(f"remove {x}", cost=cost, mode=x) for x, cost in actions.items()]
    given = list(actions) if isinstance(actions, Iterable) else [actions]
    for action in given:
        if not isinstance(action, Action):
            raise InputError(
                f"{action!r} is no Action. Give a list of them, or map each mode to the cost of "
                "removing it."
            )
        action.apply(line)  # so that a wrong name or value is refused even if it is too dear
    names = [action.name for action in given]
    if twice := [name for name in dict.fromkeys(names) if names.count(name) > 1]:
        raise InputError(f"More than one action is named {listed(twice)}. Give each its own name.")
    # 0.1 + 0.2 must fit a budget of 0.3.
    return given, _amount(budget, "budget") * (1 + 1e-12)


def _amount(value: Any, what: str) -> float:
    amount = as_floats(value, what)
    if amount.ndim or amount < 0:
        raise InputError(f"{what} is {value!r}, but it must be one number, 0 or more.")
    return float(amount)
