"""Markdown, numbers and formulas as the HTML and LaTeX of a page."""

import math
import re
from collections.abc import Iterable, Mapping
from fractions import Fraction
from functools import cache
from html import escape
from numbers import Integral, Real
from typing import Any

from markdown_it import MarkdownIt
from mdit_py_plugins.dollarmath import dollarmath_plugin

from relteach._numbers import is_symbolic

_DIGITS = 5
_FORMULA_AND_PUNCTUATION = re.compile(r'<span class="math inline">[^<]*</span>[.,:;?)]+')


def as_html(markdown: str) -> str:
    html = _parser().render(markdown)
    html = _FORMULA_AND_PUNCTUATION.sub(r'<span class="unbroken">\g<0></span>', html)
    # A wide table scrolls in a box of its own, which the keyboard can reach.
    opening = '<div class="practice-table" tabindex="0"><table class="table">'
    return str(html).replace("<table>", opening).replace("</table>", "</table></div>")


@cache
def _parser() -> MarkdownIt:
    def formula(tex: str, options: Mapping[str, Any]) -> str:
        return escape(rf"\[{tex}\]" if options["display_mode"] else rf"\({tex}\)", quote=False)

    parser = MarkdownIt("commonmark", {"html": False}).enable("table")
    return parser.use(dollarmath_plugin, renderer=formula, double_inline=True, allow_labels=False)


def rounded(number: float, digits: int = _DIGITS) -> str:
    """So many significant digits, or that many after the leading nines. A whole part is kept."""
    if 0.9 < number < 1 - 1e-13:
        digits += int(-math.log10(1 - number))
    if 1 <= abs(number) < 1e9:
        digits = max(digits, len(str(round(abs(number)))))
    mantissa, _, exponent = f"{number + 0.0:.{digits}g}".partition("e")
    return f"{mantissa}e{int(exponent)}" if exponent else mantissa


def as_latex(value: Any, digits: int = _DIGITS) -> str:
    """Any value in a worked solution. Text is left as it is, and a set is put in order."""
    if isinstance(value, str | bool):
        return str(value)
    if is_symbolic(value):
        return _formula(value, digits)
    if isinstance(value, Integral):
        return str(value)
    if isinstance(value, Fraction):
        return _formula(value, digits)
    if isinstance(value, Real):
        mantissa, _, exponent = rounded(float(value), digits).partition("e")
        if exponent:
            return rf"{mantissa}\times 10^{{{exponent}}}"
        return mantissa.replace("inf", r"\infty")
    if isinstance(value, set | frozenset):
        return r"\{" + as_latex(sorted(value, key=in_natural_order), digits) + r"\}"
    if isinstance(value, Iterable) and not isinstance(value, Mapping):
        return ", ".join(as_latex(item, digits) for item in value)
    raise TypeError(f"{value!r} cannot be shown in a worked solution")


def in_natural_order(name: object) -> tuple[bool, float, str]:
    """Numbers by their size, and then words by the alphabet."""
    return (False, float(name), "") if isinstance(name, Real) else (True, 0, str(name).casefold())


def _formula(value: Any, digits: int) -> str:
    import sympy

    formula = sympy.sympify(value)
    shorter = {x: sympy.Float(rounded(float(x), digits)) for x in formula.atoms(sympy.Float)}
    return str(sympy.latex(formula.xreplace(shorter), ln_notation=True))
