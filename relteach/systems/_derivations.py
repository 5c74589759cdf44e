"""A structure function derived line by line, as a student would do it by hand."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from relteach._errors import InputError, TooLargeError
from relteach._results import Table
from relteach.systems import _latex
from relteach.systems._names import Name, as_name, known_names

if TYPE_CHECKING:
    import pandas as pd

    from relteach.systems._system import System

MOST_SETS_WRITTEN = 64
MOST_STEPS = 64
_MOST_PATHS_MULTIPLIED_OUT = 5
_PHI = r"\varphi(\mathbf{x})"


@dataclass(frozen=True)
class Step:
    """One line: `left = right`, both in LaTeX, and the right side as a SymPy expression."""

    left: str
    right: str
    expression: Any
    reason: str


@dataclass(frozen=True, repr=False)
class Derivation:
    """Lines that lead to a formula. It shows as mathematics, and SymPy takes it as its result."""

    steps: tuple[Step, ...]

    @property
    def expression(self) -> Any:
        """The formula on the last line."""
        return self.steps[-1].expression

    def to_frame(self) -> pd.DataFrame:
        """A row for each line.

        >>> import relteach as rt
        >>> rt.parallel("A", "B").simple_form().to_frame().columns.tolist()
        ['left', 'right', 'reason']
        """
        rows = tuple((step.left, step.expression, step.reason) for step in self.steps)
        return Table(("left", "right", "reason"), rows).to_frame()

    def _sympy_(self) -> Any:
        return self.expression

    def __repr__(self) -> str:
        return "\n".join(f"{step.reason}: {step.expression}" for step in self.steps)

    def _repr_latex_(self) -> str:
        lines = []
        for step in self.steps:
            if len(self.steps) > 1:
                lines.append(rf"&\small\text{{{step.reason}}}")
            lines.append(rf"{step.left} &= {step.right} \\[-0.6em]")
        body = r" \\ ".join(lines).removesuffix(r" \\[-0.6em]")
        return rf"$$\begin{{aligned}} {body} \end{{aligned}}$$"


def two_level_form(system: System, by: str, style: str) -> Derivation:
    return Derivation((_two_level_step(system, by, style),))


def _two_level_step(system: System, by: str, style: str = "product") -> Step:
    import sympy

    if style not in ("product", "minmax"):
        raise InputError(f"style is {style!r}. Use 'product' or 'minmax'.")
    count = system.count_minimal_paths() if by == "paths" else system.count_minimal_cuts()
    if count > MOST_SETS_WRITTEN:
        raise TooLargeError(
            f"This system has {count:,} minimal {by}, and a formula is written out for at most "
            f"{MOST_SETS_WRITTEN}. Derive it for one block at a time, or use reliability()."
        )
    sets = (system.minimal_paths() if by == "paths" else system.minimal_cuts())._members
    symbols = system.symbols("x")
    values = [[symbols[name] for name in members] for members in sets]
    written = [[_latex.variable(name) for name in members] for members in sets]
    if style == "minmax":
        outer, inner = ("max", "min") if by == "paths" else ("min", "max")
        right = _latex.extreme(outer, [_latex.extreme(inner, names) for names in written])
        expression = _extreme(outer, [_extreme(inner, members) for members in values])
    elif by == "paths":
        right = _latex.coproduct([_latex.product(members) for members in sets])
        expression = _coproduct([sympy.Mul(*members) for members in values])
    else:
        factors = [
            f"[{_latex.coproduct(names)}]"
            if len(names) > 1 < len(sets)
            else _latex.coproduct(names)
            for names in written
        ]
        right = _latex.wrapped(factors, r"\times ") or "1"
        expression = sympy.Mul(*map(_coproduct, values))
    return Step(_PHI, right, expression, f"from the minimal {by}")


def _coproduct(terms: list[Any]) -> Any:
    import sympy

    return 1 - sympy.Mul(*(1 - term for term in terms))


def _extreme(which: str, terms: list[Any]) -> Any:
    import sympy

    if not terms:
        return sympy.Integer(which == "min")
    return (sympy.Min if which == "min" else sympy.Max)(*terms, evaluate=False)


def _polynomial_step(system: System, left: str, reason: str) -> Step:
    """The simple form is h(p) with x written for p, so the engine supplies it."""
    import sympy

    from relteach.systems._probabilities import Probabilities

    symbols = system.symbols("x")
    given = Probabilities.read(system.components, symbols or sympy.S.One)
    expression = given.result(given.evaluate(system._modules, lambda at: at.reliability))
    return Step(left, _latex.polynomial(expression, symbols), expression, reason)


def simple_form(system: System) -> Derivation:
    result = _polynomial_step(system, "", "a state is 0 or 1, so every power of it is itself")
    if system.count_minimal_paths() > MOST_SETS_WRITTEN:
        return Derivation((Step(_PHI, result.right, result.expression, "the simple form"),))
    steps = [_two_level_step(system, "paths")]
    if system.count_minimal_paths() > _MOST_PATHS_MULTIPLIED_OUT:
        reason = "multiplied out, with every power of a state replaced by the state"
        return Derivation((*steps, Step("", result.right, result.expression, reason)))
    expanded = steps[0].expression.expand()
    if system.count_minimal_paths() > 1:
        right = _latex.polynomial(expanded, system.symbols("x"))
        steps.append(Step("", right, expanded, "multiplied out"))
    return Derivation((*steps, result) if expanded != result.expression else tuple(steps))


def pivotal_decomposition(system: System, pivots: Sequence[Name]) -> Derivation:
    known_names(pivots, system.components)
    order = list(dict.fromkeys(map(as_name, pivots))) or list(system.components)
    total = _polynomial_step(system, _PHI, "put together and multiplied out")
    symbols = system.symbols("x")
    steps: list[Step] = []
    pending: list[tuple[System, tuple[tuple[Name, int], ...]]] = [(system, ())]
    while pending:
        rest, fixed = pending.pop()
        is_plain = min(rest.count_minimal_paths(), rest.count_minimal_cuts()) <= 1
        relevant = [name for name in order if name in rest._relevant]
        if pivots and not fixed:
            relevant = order  # the first pivot is shown even where it changes nothing
        if not relevant or (is_plain and fixed and not pivots):
            steps.append(_remainder(rest, _phi(fixed)))
        else:
            pivot = relevant[0]
            up, down = (*fixed, (pivot, 1)), (*fixed, (pivot, 0))
            high, low = rest.given(working=pivot), rest.given(failed=pivot)
            x, written = symbols[pivot], _latex.variable(pivot)
            right = rf"{written}\,{_phi(up)} + (1 - {written})\,{_phi(down)}"
            value = x * _simple(high) + (1 - x) * _simple(low)
            steps.append(Step(_phi(fixed), right, value, f"pivot on {_latex.plain(pivot)}"))
            pending += ((low, down), (high, up))
        if len(steps) > MOST_STEPS:
            raise TooLargeError(
                f"This decomposition runs to more than {MOST_STEPS} lines. Name one or two "
                "pivots, as in pivotal_decomposition(name)."
            )
    return Derivation((*steps, total))


def _simple(system: System) -> Any:
    return _polynomial_step(system, "", "").expression


def _phi(fixed: Sequence[tuple[Name, int]]) -> str:
    states = "".join(f"{state}_{{{_latex.subscript(name)}}}, " for name, state in fixed)
    return rf"\varphi({states}\mathbf{{x}})"


def _remainder(rest: System, left: str) -> Step:
    """What is left after pivoting, in factors where its paths or its cuts do not overlap."""
    if not rest.is_semi_coherent():
        return _polynomial_step(rest, left, "the outcome is settled")
    for by, sets, reason in (
        ("paths", rest.minimal_paths(), "separate paths in parallel"),
        ("cuts", rest.minimal_cuts(), "separate cuts in series"),
    ):
        if sum(map(len, sets)) == len(rest._relevant) and len(sets) <= MOST_SETS_WRITTEN:
            step = _two_level_step(rest, by)
            if len(sets) == 1 or len(sets) == len(rest._relevant):
                in_series = rest.count_minimal_paths() == 1
                reason = f"what is left is in {'series' if in_series else 'parallel'}"
            if len(rest._relevant) == 1:
                reason = "one component is left"
            return Step(left, step.right, step.expression, reason)
    return _polynomial_step(rest, left, "what is left, in simple form")
