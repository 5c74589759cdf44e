"""Distortion functions: what a system does to the reliability of its identical components."""

from __future__ import annotations

from fractions import Fraction
from functools import cached_property
from typing import Any

import numpy as np

from relteach import signatures
from relteach._errors import InputError, TooLargeError
from relteach._numbers import (
    Value,
    as_probabilities,
    is_symbolic,
    unwrapped,
)
from relteach.ageing._as_distortion import alpha_of, beta_bar_of, beta_of, polynomial_of, variable
from relteach.ageing._distortion_formula import (
    by_branch,
    evaluated,
    read_formula,
    unit_life,
    value_or_limit,
)
from relteach.ageing._trend import Ratio
from relteach.lifetimes import Exponential, Lifetime
from relteach.lifetimes._composed import Composed
from relteach.lifetimes._reading import as_lifetime
from relteach.signatures._comparing import exact_shares
from relteach.signatures._signatures import read
from relteach.systems import System

MOST_COMPONENTS = 500


def distortion(source: Any = None, *, unreliability: Any = None) -> Distortion:
    """The distortion of a system, of a signature, or given by a SymPy formula for q̄(u).

    With independent components of one life, R_system(t) = q̄(R(t)) and F_system(t) = q(F(t)). To
    give q in place of q̄, write `unreliability=`.

    >>> import relteach as rt, sympy
    >>> u = sympy.Symbol("u")
    >>> distortion(rt.series(1, rt.parallel(2, 3))).reliability(u)
    -u**3 + 2*u**2
    >>> distortion(unreliability=u**2).reliability(0.9)
    0.99
    """
    if (source is None) == (unreliability is None):
        raise InputError(
            "Give one of these: a system, a signature, a formula for q̄(u), or unreliability= with "
            "a formula for q(u)."
        )
    if isinstance(source, Distortion):
        return source
    if source is None or is_symbolic(source) or isinstance(source, str) or callable(source):
        formula = read_formula(unreliability if source is None else source)
        return Distortion(_mirrored(formula) if source is None else formula)
    if isinstance(source, Lifetime):
        raise InputError(f"{source!r} is a life. Give a system, a signature or a formula for q̄(u).")
    size = len(source.components if isinstance(source, System) else (source := read(source)))
    if size > MOST_COMPONENTS:
        raise TooLargeError(
            f"This system has {size:,} components, and the limit for exact algebra on its "
            f"distortion is {MOST_COMPONENTS}. To check it numerically, use "
            "classify(system.lifetime(rt.Exponential(rate=1))): IFR or DFR is preserved if that "
            "life has it."
        )
    shares = exact_shares(read(source))
    return Distortion(polynomial_of(shares), source if isinstance(source, System) else shares)


class Distortion:
    """A function q̄ that rises from 0 to 1 on [0, 1]. Make one with `distortion`.

    Each of its curves takes a number, an array, a Fraction or a symbol, and answers in kind.
    """

    def __init__(self, curve: Any, source: System | tuple[Fraction, ...] | None = None) -> None:
        self._formula, self._source = curve.as_expr(), source
        self._polynomial = curve if source is not None else None
        if source is None:
            self._unit  # noqa: B018 - building it refuses a formula that is no distortion

    def reliability(self, u: Value) -> Value:
        """q̄(u): the system's reliability when each component's is u.

        >>> import relteach as rt
        >>> rt.ageing.distortion(rt.bridge()).reliability(Fraction(1, 2))
        Fraction(1, 2)
        """
        return self._at("q̄", u)

    def unreliability(self, u: Value) -> Value:
        """q(u) = 1 − q̄(1 − u): the system's unreliability when each component's is u.

        >>> import relteach as rt
        >>> rt.ageing.distortion(rt.parallel(1, 2)).unreliability(1e-10)
        1.0000000000000001e-20
        """
        return self._at("q", u)

    def alpha(self, u: Value) -> Value:
        """α(u) = u q̄′(u)/q̄(u): the system's hazard over a component's, when its R is u.

        >>> import relteach as rt, sympy
        >>> rt.ageing.distortion(rt.series(1, rt.parallel(2, 3))).alpha(sympy.Symbol("u"))
        (3*u - 4)/(u - 2)
        """
        return self._at("α", u)

    def beta(self, u: Value) -> Value:
        """β(u) = u q̄″(u)/q̄′(u), one of the two curves that decide whether ILR is preserved.

        >>> import relteach as rt
        >>> rt.ageing.distortion(rt.series(1, 2, 3)).beta(0.4)
        2.0
        """
        return self._at("β", u)

    def beta_bar(self, u: Value) -> Value:
        """β̄(u) = (1 − u) q̄″(u)/q̄′(u), the other of the two.

        >>> import relteach as rt
        >>> rt.ageing.distortion(rt.parallel(1, 2, 3)).beta_bar(0.4)
        -2.0
        """
        return self._at("β̄", u)

    def turning_points(self) -> tuple[Value, ...]:
        """The u at which α changes direction, in order.

        They are SymPy numbers where α is a ratio of polynomials, and floats from a search if not.

        >>> import relteach as rt
        >>> rt.ageing.distortion(rt.parallel(1, rt.series(2, 3))).turning_points()
        (-2 + sqrt(5),)
        """
        if (ratio := self._ratios["α"]) and ratio.trend() is not None:
            return ratio.turning_points()
        return tuple(np.exp(-np.array(self._unit.hazard_shape().turning_points[::-1])).tolist())

    def dual(self) -> Distortion:
        """The distortion of the dual system, in which q and q̄ change places.

        >>> import relteach as rt
        >>> rt.ageing.distortion(rt.series(1, 2)).dual()
        distortion(-u**2 + 2*u)
        """
        if self._source is None:
            return Distortion(self._formulas["q"])
        source = self._source
        return distortion(source.dual() if isinstance(source, System) else source[::-1])

    def lifetime(self, life: Any) -> Lifetime:
        """The distorted life, with reliability q̄(R(t)).

        >>> import relteach as rt, sympy
        >>> root = rt.ageing.distortion(sympy.sqrt(sympy.Symbol("u")))
        >>> round(root.lifetime(rt.Exponential(rate=1)).mean(), 9)
        2.0
        """
        life = as_lifetime(life, "The life to be distorted")
        if isinstance(self._source, System):
            return self._source.lifetime(life)
        if self._source is not None:
            return signatures.lifetime(self._source, life)
        return Composed(self._unit, life, f"{self!r}.lifetime({life!r})")

    def __eq__(self, other: object) -> bool:
        return self._formula == other._formula if isinstance(other, Distortion) else NotImplemented

    def __hash__(self) -> int:
        return hash(self._formula)

    def __repr__(self) -> str:
        text = str(self._formula)
        return f"distortion({text if len(text) < 300 else text[:300] + '…'})"

    def _repr_latex_(self) -> str | None:
        import sympy

        short = len(sympy.Add.make_args(self._formula)) <= 12
        return rf"$\bar q(u) = {sympy.latex(self._formula)}$" if short else None

    @cached_property
    def _unit(self) -> Lifetime:
        """What becomes of an exponential life of rate 1. Its R is q̄(exp(−t))."""
        return (
            unit_life(self._formula) if self._source is None else self.lifetime(Exponential(rate=1))
        )

    @cached_property
    def _formulas(self) -> dict[str, Any]:
        import sympy

        def curve(top: Any, order: int) -> Any:
            def of_branch(q: Any) -> Any:  # with common factors drawn out, so that they cancel
                upper, lower = (sympy.factor_terms(q.diff(u, k)) for k in (order, order - 1))
                return sympy.powsimp(top * upper / lower)

            return by_branch(self._formula, of_branch)

        u = variable()
        plain = {"q̄": self._formula, "q": _mirrored(self._formula)}
        return plain | {"α": curve(u, 1), "β": curve(u, 2), "β̄": curve(1 - u, 2)}

    @cached_property
    def _ratios(self) -> dict[str, Ratio | None]:
        """The curves that algebra can judge. In a formula with branches it would miss kinks."""
        if self._has_branches():
            return dict.fromkeys(self._formulas)
        if (q := self._polynomial) is None:
            return {name: Ratio.of(x, variable()) for name, x in self._formulas.items()}
        mirrored = 1 - q.compose(q.one - q.gen)
        ratios = Ratio(q, q.one), Ratio(mirrored, q.one), alpha_of(q), beta_of(q), beta_bar_of(q)
        return dict(zip(("q̄", "q", "α", "β", "β̄"), ratios, strict=True))

    def _has_branches(self) -> bool:
        return bool(self._formula.is_Piecewise)

    def _at(self, curve: str, u: Value) -> Value:
        ratio = self._ratios[curve]
        if ratio is not None and ratio.power != 1:
            ratio = None
        if is_symbolic(u):
            if u.is_number:
                as_probabilities(float(u) if u.is_real else u, "u")
            return value_or_limit(
                ratio.as_formula(variable()) if ratio else self._formulas[curve], u
            )
        points = as_probabilities(u, "u")
        if ratio is None:
            return unwrapped(evaluated(self._formulas[curve], points.ravel()).reshape(points.shape))
        if isinstance(u, Fraction):
            return ratio.at(u)
        return unwrapped(ratio.at_floats(points))


def _mirrored(formula: Any) -> Any:
    """1 − f(1 − u), which turns q into q̄, and q̄ into q."""
    import sympy

    u = variable()
    mirrored = sympy.piecewise_fold(1 - formula.subs(u, 1 - u))
    return (
        mirrored.expand() if mirrored.is_polynomial(u) and not mirrored.is_Piecewise else mirrored
    )
