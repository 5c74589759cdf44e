"""Making a reduced ordered binary decision diagram, node by node."""

from typing import Any

from relteach._errors import TooLargeError

FAILED, WORKS = 0, 1

BUDGET = 6_000_000
"""The most nodes and remembered steps in Python's lists and dicts, at about 200 bytes each."""

ARRAY_BUDGET = 25_000_000
"""The most nodes or steps in arrays, which are leaner."""


def over_budget(budget: int) -> TooLargeError:
    return TooLargeError(
        f"The decision diagram for this question outgrew its limit of {budget:,} nodes and "
        "steps. Simplify the system, or estimate with system.simulate()."
    )


def check_size(nodes: int, cost: int = 1) -> None:
    """Stop before a diagram's arrays fill the memory. A node may cost as much as several."""
    if nodes > ARRAY_BUDGET // cost:
        raise over_budget(ARRAY_BUDGET // cost)


class Nodes:
    """Nodes by number. Node n asks about `level[n]` and goes on to `high[n]` or `low[n]`.

    Level 0 is asked first. Nodes 0 and 1 are the two ends, and lie below every level.
    """

    def __init__(self, levels: int, budget: int = BUDGET) -> None:
        self.level = [levels, levels]
        self.high = [0, 1]
        self.low = [0, 1]
        self.budget = budget
        self._unique: dict[tuple[int, int, int], int] = {}
        self._known: dict[tuple[int, ...], int] = {}

    def reachable(self, root: int) -> list[int]:
        """The inner nodes under `root`, in no special order."""
        seen, pending = {FAILED, WORKS}, [root]
        while pending:
            node = pending.pop()
            if node not in seen:
                seen.add(node)
                pending += (self.high[node], self.low[node])
        return list(seen - {FAILED, WORKS})

    def _store(self, level: int, high: int, low: int) -> int:
        number = self._unique.setdefault((level, high, low), len(self.level))
        if number == len(self.level):
            self.level.append(level)
            self.high.append(high)
            self.low.append(low)
            self._check_budget()
        return number

    def _remember(self, question: tuple[int, ...], answer: int) -> int:
        self._known[question] = answer
        self._check_budget()
        return answer

    def _check_budget(self) -> None:
        if len(self.level) + len(self._known) > self.budget:
            raise over_budget(self.budget)


class Builder(Nodes):
    """Boolean functions as nodes. Two functions are equal exactly when their numbers are."""

    def node(self, level: int, high: int, low: int) -> int:
        """The function that is `high` if the component at this level works, and else `low`."""
        return high if high == low else self._store(level, high, low)

    def choose(self, condition: int, then: int, otherwise: int) -> int:
        """The function "if condition then … otherwise …", from which all others are made.

        It pivots on the first level that any of the three asks about. An explicit stack stands
        in for recursion, so depth is no limit.
        """
        level, high, low = self.level, self.high, self.low
        pending: list[tuple[Any, ...]] = [(condition, then, otherwise)]
        done: list[int] = []
        while pending:
            item = pending.pop()
            if len(item) == 2:  # both branches of an earlier question are done
                question, top = item
                if_failed, if_working = done.pop(), done.pop()
                done.append(self._remember(question, self.node(top, if_working, if_failed)))
                continue
            f, g, h = item
            if f == WORKS or g == h:
                done.append(g)
            elif f == FAILED:
                done.append(h)
            elif g in (WORKS, f) and h in (FAILED, f):
                done.append(f)
            elif item in self._known:
                done.append(self._known[item])
            else:
                top = min(level[f], level[g], level[h])
                f1, f0 = (high[f], low[f]) if level[f] == top else (f, f)
                g1, g0 = (high[g], low[g]) if level[g] == top else (g, g)
                h1, h0 = (high[h], low[h]) if level[h] == top else (h, h)
                pending += ((item, top), (f0, g0, h0), (f1, g1, h1))
        return done[0]
