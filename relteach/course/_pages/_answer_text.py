"""An answer written out as a student could have typed it, the same in every run."""

import math
import re
from collections.abc import Callable, Iterable
from fractions import Fraction
from numbers import Integral
from typing import Any

import numpy as np

from relteach._numbers import is_by_name
from relteach.course._cells import RUBRIC_HEADING
from relteach.tasks import Each, Formula, Model, Number, Parts, Sets, Subset
from relteach.tasks._kinds.kind import Kind, label

_LINE = 72
_LONGEST_FRACTION = 9  # characters; a longer one says less than its decimals
_SCAFFOLDING = re.compile(r"(?m)^[ \t]*(### (BEGIN|END) SOLUTION|# Your answer goes in `).*\n?")
_SOFT_BREAK = re.compile(r"(?<=\S)\n(?![\s|]|[-*] |\d\. )")  # within a paragraph of Markdown
_GREEK = {"alpha": "α", "beta": "β", "eta": "η", "lambda": "λ", "mu": "μ", "sigma": "σ"}


def model_solution(source: str) -> str:
    """An answer cell of the master, without its markers or its rubric."""
    return _SCAFFOLDING.sub("", source.partition(f"\n\n{RUBRIC_HEADING}")[0]).strip()


def plain_prose(markdown: str) -> str:
    """A model answer with its lines joined, and its mathematics between backticks as plain text."""

    def plain(formula: re.Match[str]) -> str:
        text = re.sub(r"\\([a-z]+)", lambda x: _GREEK.get(x[1], x[0]), formula[1])
        return "`" + re.sub(r"\^\{([^{}]*)\}", r"^(\1)", text).replace("\\,", " ") + "`"

    return re.sub(r"\$([^\s$](?:[^$]*[^\s$])?)\$", plain, _SOFT_BREAK.sub(" ", markdown))


def tidy_formula(formula: Any) -> str:
    """In SymPy's notation, and in factors where that is shorter."""
    import sympy

    formula = sympy.sympify(formula, strict=True).as_expr()
    forms = [formula]
    if formula.is_polynomial() and not formula.has(sympy.Float):
        forms.append(sympy.factor(formula))
    return min((str(sympy.sstr(form, full_prec=False)) for form in forms), key=len)


def answer_text(
    answer: Any, kind: Kind | None, formula: Callable[[Any], str] = tidy_formula
) -> str:
    """Any answer but a function, with enough digits to earn full marks."""
    match kind:
        case Number():
            return _number(answer, kind)
        case Formula():
            return formula(answer)
        case Model():
            return _system(answer)
        case Sets():
            return _sets(answer)
        case Subset() if not isinstance(answer, str):
            return _set(answer)
        case Each() | Parts() if is_by_name(answer):
            entries = [
                f"{_plain(key)}: {answer_text(value, kind._kind_of(label(key)), formula)}"
                for key, value in answer.items()
            ]
            return _enclosed("{}", entries)
        case Each():
            return _enclosed("[]", [answer_text(value, kind.kind, formula) for value in answer])
    return _plain(answer)


def _number(value: Any, kind: Number) -> str:
    if isinstance(value, Integral):
        return str(value)
    if isinstance(value, Fraction) and len(str(value)) <= _LONGEST_FRACTION:
        return str(value)
    number = float(np.asarray(value).item())
    if math.isinf(number):
        return "math.inf" if number > 0 else "-math.inf"
    # Near 1 the digits that matter come after the nines, so the task's own test has the last word.
    texts = (repr(float(f"{number:.{digits}g}")) for digits in range(6, 18))
    return next(text for text in texts if kind._credit(float(text), number, slack=0.01))


def _system(system: Any) -> str:
    if not hasattr(system, "minimal_cuts"):
        return repr(system)
    forms = [
        f"rt.from_paths({_sets(system.minimal_paths())})",
        f"rt.from_cuts({_sets(system.minimal_cuts())})",
    ]
    if "…" not in (blocks := repr(system)) and "..." not in blocks:  # a long one is cut short
        forms.append(re.sub(r"('[^']*')|\b(?=\w+\()", lambda x: x[1] or "rt.", blocks))
    return min(forms, key=len)


def _sets(family: Iterable[Iterable[Any]]) -> str:
    ordered = sorted((sorted(map(_order, x)) for x in family), key=lambda x: (len(x), x))
    return "[" + ", ".join(_set(name for _, name in members) for members in ordered) + "]"


def _set(names: Iterable[Any]) -> str:
    listed = ", ".join(map(_plain, sorted(names, key=_order)))
    return "{" + listed + "}" if listed else "set()"


def _order(name: Any) -> tuple[bool, Any]:
    """Numbers first, and then words."""
    return (False, name) if isinstance(name, Integral) else (True, str(name))


def _plain(value: Any) -> str:
    if isinstance(value, np.generic):
        value = value.item()
    if isinstance(value, set | frozenset):
        return _set(value)
    if isinstance(value, Iterable) and not isinstance(value, str):
        return "[" + ", ".join(map(_plain, value)) + "]"
    return repr(value)


def _enclosed(brackets: str, entries: list[str]) -> str:
    inside = ", ".join(entries)
    if len(inside) > _LINE or any(map(_decimals, entries)):
        inside = "\n" + "".join(f"    {entry},{_decimals(entry)}\n" for entry in entries)
    return brackets[0] + inside + brackets[1]


def _decimals(entry: str) -> str:
    """A comment for an entry that is a fraction, since most students work in decimals."""
    fraction = re.search(r"(?:^|: )(-?\d+/\d+)$", entry)
    return f"  # {float(Fraction(fraction[1])):.6g}" if fraction else ""
