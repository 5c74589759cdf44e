"""Answers to a task, each both as a notebook holds it and as a reader types it on the page."""

import math
from fractions import Fraction
from itertools import cycle

import sympy as sp

import relteach as rt
from relteach.tasks import Choice, Each, Formula, Model, Number, Parts, Ranking, Sets, Subset
from relteach.tasks._kinds.kind import label

_SPELLINGS = cycle(
    [
        repr,
        lambda x: repr(x).replace(".", ","),
        lambda x: f"{x:.16e}",
        lambda x: str(Fraction(x)),
        lambda x: f"{Fraction(x) * 100} * 1 %",
    ]
)


def answers_to(variant):
    """The right answer, each named mistake, and near misses of the right answer."""
    task, given = variant.task, variant.fresh_data()
    right = task.solve(given)
    mistaken = [mistake.answer(task, given) for mistake in task._mistakes()]
    return [right, *mistaken, *near_misses(task.kind, right)]


def near_misses(kind, right):
    match kind:
        case Each() | Parts():
            is_named = hasattr(right, "items")
            entries = dict(right.items() if is_named else enumerate(right, 1))
            changed = [
                entries | {key: miss}
                for key, value in entries.items()
                for miss in near_misses(kind._kind_of(label(key)), value)
            ]
            if not is_named:
                return [list(x.values()) for x in changed]
            some = [key for key in entries if not isinstance(kind._kind_of(label(key)), Subset)]
            return changed + [{k: x for k, x in entries.items() if k != key} for key in some[:1]]
        case Number():
            x = float(right)
            scales = {abs(x), abs(1 - x)} if kind.probability else {abs(x)}
            steps = [0.99, -0.99, 1.01, -1.01, 4, 60]
            near = [x + step * kind.tolerance * scale for step in steps for scale in scales]
            return [*filter(math.isfinite, near), 0.0, 7.5, math.inf]
        case Formula():
            factors = [1 + sp.Rational(kind.tolerance) * step / 10 for step in (9, 11, 50_000)]
            return [sp.expand(right), sp.Integer(1), *(factor * right for factor in factors)]
        case Model():
            first, *others = sorted(right.components, key=str)
            cuts = rt.from_cuts(right.minimal_cuts())
            mixed = rt.parallel(rt.series(right, *others[:3]), first)
            return [cuts, rt.series(first, right), rt.parallel(first, right), mixed]
        case Sets():
            sets = [set(x) for x in right]
            return [sets[::-1] + sets[:1], sets[1:], [*sets, {"Z"}], [{"Z"}], []]
        case Ranking():
            names = _flat(right)
            return [names[::-1], [names[1], names[0], *names[2:]], [names[0], *names[:-1]]]
        case Subset():
            return [set(), *(set(right) ^ {option} for option in kind._options[:3])]
        case Choice():
            return list(kind._options)


def as_typed(kind, form, answer):
    """What the page's controls would hold for this answer."""
    match kind:
        case Each() | Parts():
            entries = answer.items() if hasattr(answer, "items") else enumerate(answer, 1)
            values = {label(key): value for key, value in entries}
            return [
                as_typed(kind._kind_of(key), field, values[key]) if key in values else None
                for field in form["fields"]
                for key in [field["key"]]
            ]
        case Number():
            return next(_SPELLINGS)(float(answer)) if math.isfinite(answer) else "inf"
        case Formula():
            return str(answer)
        case Model():
            is_cut_short = "…" in repr(answer) or "..." in repr(answer)
            return (
                f"from_cuts({list(map(set, answer.minimal_cuts()))})"
                if is_cut_short
                else repr(answer)
            )
        case Sets():
            return str([set(x) for x in answer]).replace("set()", "{}") if len(answer) else "none"
        case Ranking():
            return list(map(str, _flat(answer)))
        case Subset():
            return list(map(str, answer))
        case Choice():
            return answer


def _flat(ranking):
    return [x for tie in ranking for x in (tie if isinstance(tie, list | tuple | set) else [tie])]
