"""Components' probabilities, checked and laid out for the engine, and results handed back."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

import numpy as np

from relteach._errors import InputError, TooLargeError
from relteach._numbers import Value, are_exact, as_probabilities, is_by_name, is_symbolic, unwrapped
from relteach.systems._engine.arrays import Array
from relteach.systems._engine.chain_rule import evaluate
from relteach.systems._engine.diagram import Diagram
from relteach.systems._engine.evaluation import PLAIN, Arithmetic, ByLevels, Evaluation
from relteach.systems._engine.modules import Modules
from relteach.systems._names import Name, by_component

MOST_TERMS = 2_048


@dataclass(frozen=True)
class Probabilities:
    """`p` and `q` have a row for each component and a column for each point."""

    p: Array
    q: Array
    shape: tuple[int, ...] = ()
    arithmetic: Arithmetic = PLAIN
    finish: Callable[[Any], Any] | None = None
    """Turns an exact value into what the caller gave: a Fraction or a formula."""

    @classmethod
    def read(cls, components: Sequence[Name], p: Value = None, q: Value = None) -> Probabilities:
        """Read reliabilities `p` or unreliabilities `q`; the other is the complement."""
        if (p is None) == (q is None):
            raise InputError("Give either the reliabilities p or the unreliabilities q.")
        given, what = (q, "unreliability") if p is None else (p, "reliability")
        values = by_component(given, components, what)
        if is_by_name(given, components):
            labels: Iterable[str] = (f"The {what} of {name!r}" for name in components)
        else:
            values, labels = [given], [f"The {what}"]
        if not (read := _valid_floats(values)):
            read = (_formulas if any(map(is_symbolic, values)) else _numbers)(values, labels)
        table, shape, arithmetic, finish = read
        complement = 1 - table
        if len(table) != len(components):
            size = (len(components), table.shape[1])
            table, complement = np.broadcast_to(table, size), np.broadcast_to(complement, size)
        if p is None:
            table, complement = complement, table
        return cls(table, complement, shape, arithmetic, finish)

    def evaluate(self, system: Modules, quantity: Callable[[Evaluation], Array]) -> Array:
        # Formulas grow a component at a time, so that one that is too long is stopped early.
        as_formulas = self.finish not in (None, Fraction)
        return evaluate(
            system.joined if as_formulas else system, self.p, self.q, self.arithmetic, quantity
        )

    def on_diagram(self, diagram: Diagram, quantity: Callable[[ByLevels], Array]) -> Array:
        return evaluate(diagram, self.p, self.q, self.arithmetic, quantity)

    def results(self, rows: Array) -> list[Value]:
        """The same as `result`, for each row."""
        if self.finish is None and not self.shape:
            return list(rows[:, 0].tolist())
        return [self.result(row) for row in rows]

    def result(self, points: Array) -> Value:
        """One value for each point, in the form in which the probabilities came."""
        if self.finish is not None:
            points = _objects([self.finish(value) for value in points])
        return unwrapped(points.reshape(self.shape))


_Read = tuple[Array, tuple[int, ...], Arithmetic, Callable[[Any], Any] | None]


def _valid_floats(values: list[Value]) -> _Read | None:
    """The usual case, checked all at once. `_numbers` reads the rest, and says what is wrong."""
    if all(isinstance(x, float) and 0 <= x <= 1 for x in values):
        return np.array(values).reshape(-1, 1), (), PLAIN, None
    if all(
        type(x) is np.ndarray and x.dtype == float and x.shape == values[0].shape for x in values
    ):
        table = np.array(values).reshape(len(values), values[0].size)
        if table.min(initial=0) >= 0 and table.max(initial=1) <= 1:
            return table, values[0].shape, PLAIN, None
    return None


def _numbers(values: list[Value], labels: Iterable[str]) -> _Read:
    arrays: list[Array] = list(map(as_probabilities, values, labels))
    exact = all(np.asarray(value).dtype.kind != "f" for value in values) and are_exact(
        [x for value in values for x in np.asarray(value, object).flat]
    )
    if exact:
        arrays = [np.asarray(value, object) for value in values]
    shape = common_shape(arrays)
    table = np.empty((len(arrays), *shape), object if exact else float)
    for row, array in enumerate(arrays):
        table[row, ...] = array
    points = int(np.prod(shape))
    return table.reshape(len(arrays), points), shape, PLAIN, Fraction if exact else None


def common_shape(arrays: Sequence[Array]) -> tuple[int, ...]:
    shapes = sorted({array.shape for array in arrays})
    try:
        return np.broadcast_shapes(*shapes)
    except ValueError:
        raise InputError(
            f"The components' arrays have shapes {shapes}, which do not match. "
            "Give each the same number of points."
        ) from None


def _formulas(values: list[Value], labels: Iterable[str]) -> _Read:
    """Each distinct formula becomes one variable of a polynomial ring, where sums are quick."""
    import sympy

    formulas = list(map(_checked_formula, values, labels))
    variables = list(dict.fromkeys(x for x in formulas if not x.is_Number))
    numbers = {x: sympy.Rational(str(x)) for x in formulas if x.is_Number}
    inexact = any(x.is_Float for x in numbers)
    domain = sympy.ZZ if all(x.is_Integer for x in numbers.values()) else sympy.QQ
    ring, *generators = sympy.ring([sympy.Dummy() for _ in range(len(variables) or 1)], domain)
    element = dict(zip(variables, generators, strict=False)) | {
        x: ring(number) for x, number in numbers.items()
    }

    def finish(polynomial: Any) -> Any:
        terms = []
        for powers, coefficient in ring(polynomial).terms():
            factor = domain.to_sympy(coefficient)
            factor = sympy.Float(factor) if inexact and not factor.is_Integer else factor
            terms.append(sympy.Mul(factor, *map(pow, variables, powers)))
        return sympy.Add(*terms)

    table = _objects([element[x] for x in formulas])[:, np.newaxis]
    return table, (), Arithmetic(checked=_short_enough), finish


def _checked_formula(value: Value, label: str) -> Any:
    import sympy

    if not is_symbolic(value):
        if as_probabilities(value, label).ndim:
            raise InputError(f"{label} is an array, which cannot be mixed with symbols.")
        value = value.item() if isinstance(value, np.ndarray) else value
        return sympy.sympify(int(value) if isinstance(value, bool | np.bool_) else value)
    if value.is_number:
        as_probabilities(float(value) if value.is_extended_real else value, label)
    return value


def _short_enough(polynomials: Array) -> Array:
    if any(isinstance(x, dict) and len(x) > MOST_TERMS for x in polynomials.flat):
        raise TooLargeError(
            f"This formula would have more than {MOST_TERMS:,} terms. Use one symbol for all "
            "components, or give numbers to all but a few."
        )
    return polynomials


def _objects(values: list[Any]) -> Array:
    return np.fromiter(values, object, len(values))
