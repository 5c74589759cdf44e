"""A formula in any equivalent form, judged by its values at probe points."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from itertools import product
from typing import Any, TypeAlias

from relteach._errors import listed
from relteach.tasks._draw import Draw
from relteach.tasks._kinds.evaluating import values_at
from relteach.tasks._kinds.kind import Json, Kind, Unreadable, is_close, not_a
from relteach.tasks._task import Given

Domains: TypeAlias = Mapping[str, tuple[float, float] | Sequence[int] | range]

_POINTS = 12
_MOST_COMBINATIONS = 1_024
_LONGEST_TO_SIMPLIFY = 100  # operations


@dataclass(frozen=True)
class Formula(Kind):
    """A SymPy expression. `symbols` maps each symbol's name to where it is tried.

    That is an interval `(low, high)`, or a `range` of whole numbers: `range(2)` for a state. If
    all are ranges, every combination is tried. `symbols` may be a function of the task's data.
    """

    symbols: Domains | Callable[[Given], Domains]
    tolerance: float = 1e-6

    def _probes(self, given: Given, draw: Draw) -> list[dict[str, str]]:
        domains = self.symbols(given) if callable(self.symbols) else self.symbols
        ranges = [domain for domain in domains.values() if isinstance(domain, range)]
        if len(ranges) == len(domains) and math.prod(map(len, ranges)) <= _MOST_COMBINATIONS:
            return [dict(zip(domains, map(str, point), strict=True)) for point in product(*ranges)]
        return [
            {name: _point_in(domain, draw) for name, domain in domains.items()}
            for _ in range(_POINTS)
        ]

    def _encode(self, answer: Any, probes: list[dict[str, str]]) -> Json:
        import sympy

        try:  # strict: text is never parsed
            formula = sympy.sympify(answer, strict=True)
        except (sympy.SympifyError, TypeError):
            formula = None
        if isinstance(formula, sympy.Poly):
            formula = formula.as_expr()
        if not isinstance(formula, sympy.Expr) or formula.is_Matrix or formula is sympy.nan:
            raise not_a("a SymPy expression (no quotes; use sp.exp, not np.exp)", answer)
        if formula.has(sympy.Integral, sympy.Derivative, sympy.Limit):
            raise Unreadable("Work out the integral, derivative or limit: give its closed form.")
        if _strangers(formula, probes) and sympy.count_ops(formula) <= _LONGEST_TO_SIMPLIFY:
            formula = sympy.simplify(formula)  # a symbol that cancels is no fault
        if strangers := _strangers(formula, probes):
            raise Unreadable(
                f"The formula may use {listed(probes[0])}, but not {listed(strangers)}."
            )
        return values_at(formula, probes)

    def _credit(self, handed: Json, expected: Json, slack: float = 1) -> float:
        if not (isinstance(handed, list) and len(handed) == len(expected)):
            return 0.0
        pairs = zip(handed, expected, strict=True)
        return float(all(is_close(a, b, self.tolerance * slack) for a, b in pairs))

    def _remark(self, handed: Json, expected: Json) -> str:
        if self._credit(handed, expected, slack=1e-3 / self.tolerance):
            return "It is close. If you rounded a constant, write it exactly."
        return ""

    def _form(self) -> str:
        return "a SymPy expression, which need not be tidied"


def _strangers(formula: Any, probes: list[dict[str, str]]) -> list[str]:
    return sorted({str(x) for x in formula.free_symbols} - set(probes[0]))


def _point_in(domain: Any, draw: Draw) -> str:
    if isinstance(domain, range):
        return str(draw.choice(domain))
    low, high = domain
    return f"{low + (high - low) * draw.integer(1, 9_972) / 9_973:.8g}"
