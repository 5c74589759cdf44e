"""What the page needs to ask for an answer of each kind, and the right answer as one types it."""

import math
from collections.abc import Iterable
from html import escape
from typing import Any

from relteach._numbers import is_by_name
from relteach.publish._practice._markup import as_html, as_latex, in_natural_order, rounded
from relteach.tasks import Choice, Each, Formula, Model, Number, Parts, Ranking, Sets, Subset
from relteach.tasks._kinds.kind import Json, Kind, label

_SPARE_DIGITS = 2  # beyond those that the tolerance asks for
_DIGITS_IN_A_FORMULA = 9


def can_be_typed(kind: Kind) -> bool:
    """A function cannot, and nor can a kind that the page's scripts do not know."""
    if isinstance(kind, Each):
        return can_be_typed(kind.kind)
    if isinstance(kind, Parts):
        return all(map(can_be_typed, kind._kinds.values()))
    return type(kind) in (Number, Choice, Subset, Ranking, Sets, Formula, Model)


def form_of(kind: Kind, answer: Any, probes: Any) -> Json:
    """The fields for an answer such as this right one. Nothing in them gives it away."""
    match kind:
        case Each() | Parts():
            fields = [
                {"key": label(key), "spelt": str(key)}
                | form_of(part, value, probes and probes[label(key)])
                for key, part, value in _entries(kind, answer)
            ]
            return {"kind": "entries", "named": is_by_name(answer), "fields": fields}
        case Number():
            limits = {"tolerance": kind.tolerance, "probability": kind.probability}
            return {"kind": "number", "digits": kind._digits(), **limits}
        case Formula():
            return {"kind": "formula", "tolerance": kind.tolerance, "probes": probes}
        case Model():
            return {"kind": "model", "names": list(map(str, probes))}
        case Sets():
            return {"kind": "sets", "partial": kind.partial}
        case Ranking():
            names = sorted(_in_order(answer), key=in_natural_order)
            return {"kind": "ranking", "names": list(map(str, names))}
        case Choice() | Subset():
            options = [x if isinstance(x, bool) else str(x) for x in kind._options]
            return {"kind": type(kind).__name__.lower(), "options": options}
    raise TypeError(f"{kind!r} cannot be typed")


def answer_as_html(kind: Kind, answer: Any) -> str:
    match kind:
        case Each() | Parts():
            entries = (
                f"<li><b>{escape(str(key))}:</b> {answer_as_html(part, value)}</li>"
                for key, part, value in _entries(kind, answer)
            )
            return f"<ul>{''.join(entries)}</ul>"
        case Formula():
            return as_html(f"$$\n{as_latex(answer, _DIGITS_IN_A_FORMULA)}\n$$")
    return f"<span>{escape(as_typed(kind, answer))}</span>"


def as_typed(kind: Kind, answer: Any) -> str:
    """An answer to one field."""
    match kind:
        case Number():
            number = float(answer)
            return rounded(number, kind._digits() + _SPARE_DIGITS) if math.isfinite(number) else "∞"
        case Model():
            return repr(answer).replace("'", "")
        case Sets():
            return _family(answer) or "none"
        case Ranking():
            return ", ".join(map(str, _in_order(answer)))
        case Subset():
            chosen = kind._encode(answer, None)
            return ", ".join(str(x) for x in kind._options if label(x) in chosen) or "none"
    return str(answer)


def _entries(kind: Each | Parts, answer: Any) -> list[tuple[Any, Kind, Any]]:
    if isinstance(kind, Parts):  # in the order in which the task asks for them
        return [(key, part, answer[key]) for key, part in kind._kinds.items()]
    entries = answer.items() if is_by_name(answer) else enumerate(answer, 1)
    return [(key, kind.kind, value) for key, value in entries]


def _in_order(ranking: Iterable[Any]) -> list[Any]:
    ties = (x if isinstance(x, list | tuple | set | frozenset) else [x] for x in ranking)
    return [name for tie in ties for name in sorted(tie, key=in_natural_order)]


def _family(sets: Iterable[Iterable[Any]]) -> str:
    members = [sorted(names, key=in_natural_order) for names in sets]
    members.sort(key=lambda names: (len(names), list(map(in_natural_order, names))))
    return ", ".join("{" + ", ".join(map(str, names)) + "}" for names in members)
