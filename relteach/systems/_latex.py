"""Structure functions set in LaTeX the way they are written on a blackboard."""

import re
from collections.abc import Sequence
from typing import Any

from relteach.systems._names import Name

NEW_LINE = r" \\ &\quad {} "
_LINE_WIDTH = 44  # in visible characters; a longer formula is broken


def plain(name: Name) -> str:
    """A name without the signs that mean something to LaTeX or to a page."""
    return re.sub(r"[\\{}$%&#^_~<>`]", "-", str(name))


def subscript(name: Name) -> str:
    return str(name) if re.fullmatch(r"[A-Za-z]?\d*", str(name)) else rf"\text{{{plain(name)}}}"


def variable(name: Name) -> str:
    return f"x_{{{subscript(name)}}}"


def product(names: Sequence[Name]) -> str:
    return " ".join(map(variable, names)) or "1"


def coproduct(terms: Sequence[str]) -> str:
    """1 − Π(1 − term)."""
    if len(terms) < 2:
        return terms[0] if terms else "0"
    return "1 - " + wrapped([f"(1 - {term})" for term in terms], r"\times ")


def extreme(which: str, terms: Sequence[str]) -> str:
    if len(terms) < 2:
        return terms[0] if terms else {"min": "1", "max": "0"}[which]
    return rf"\{which}(" + wrapped([f"{term}," for term in terms[:-1]] + [terms[-1]]) + ")"


def polynomial(expression: Any, symbols: dict[Name, Any]) -> str:
    """Lowest degree first, and the components in the system's order."""
    import sympy

    if not expression.free_symbols:
        return str(expression)
    terms = []
    monomials = sympy.Poly(expression, *symbols.values()).terms()
    for powers, coefficient in sorted(monomials, key=lambda term: sum(term[0])):
        factors = " ".join(
            variable(name) + (f"^{{{power}}}" if power > 1 else "")
            for name, power in zip(symbols, powers, strict=True)
            if power
        )
        size = "" if abs(coefficient) == 1 and factors else str(abs(coefficient))
        terms.append(f"{'-' if coefficient < 0 else '+'} {size}{factors}")
    return wrapped(terms).removeprefix("+ ")


def wrapped(pieces: Sequence[str], sign: str = "") -> str:
    """Join pieces, going on to a new line, which starts with `sign`, when one is full."""
    text, used = "", 0
    for piece in pieces:
        width = len(re.sub(r"\\text|[\\{}_^ ]", "", piece)) + 1
        if used and used + width > _LINE_WIDTH:
            text, used = text + NEW_LINE + sign, 0
        text, used = f"{text} {piece}", used + width
    return text.strip()
