"""Which ageing classes a system, or any distortion, passes on from its components."""

from dataclasses import replace
from fractions import Fraction
from typing import Any

import numpy as np

from relteach._numbers import Floats
from relteach.ageing._classes import CLASSES, IMPLICATIONS
from relteach.ageing._classify import classify
from relteach.ageing._deciding import Fact, Facts, completed, decide
from relteach.ageing._distortion import Distortion, distortion
from relteach.ageing._search import (
    Inequality,
    Sides,
    at_each_pair,
    at_each_point,
    larger,
    remembered,
    rising,
    search,
    thinned,
    with_opposites,
)
from relteach.ageing._trend import Ratio, stretches, widest
from relteach.ageing._verdicts import Counterexample, Verdicts
from relteach.lifetimes._times import Times
from relteach.systems import System

_NAMES = [name for name in CLASSES if name not in ("DMRL", "IMRL", "NBUE", "NWUE")]
_ARROWS = [(strong, weak) for strong, weak in IMPLICATIONS if weak in _NAMES]
_BODY = np.arange(1, 100) / 100
_ENDS = np.geomspace(1e-12, 0.01, 81)
_WHOLE = np.unique([*np.geomspace(1e-100, 1e-13, 30), *_ENDS, *np.arange(4, 397) / 400, *1 - _ENDS])


def preserved(source: Any) -> Verdicts:
    """Whether each of eight classes passes from identical components to their system.

    `source` is a system, a signature, a formula for q̄(u) or a `Distortion`. A class is preserved
    if *every* life in it is still in it after the distortion. That is so exactly when:

    ====  ================================  ====  ================================
    ILR   β and β̄ never rise                DLR   β ≥ 0, and it never falls
    IFR   α never rises                     DFR   α never falls
    IFRA  q̄(uᶜ) ≥ q̄(u)ᶜ for 0 < c < 1       DFRA  q̄(uᶜ) ≤ q̄(u)ᶜ
    NBU   q̄(uv) ≤ q̄(u) q̄(v)                 NWU   q̄(uv) ≥ q̄(u) q̄(v)
    ====  ================================  ====  ================================

    For a system every verdict is proved. A bare signature may be a mixed system's, which need not
    preserve IFRA or NBU, so those may have to be checked numerically.

    >>> import relteach as rt
    >>> preserved(rt.series(1, rt.parallel(2, 3))).holding()
    ('IFR', 'IFRA', 'NBU')
    >>> preserved(rt.parallel(1, rt.series(2, 3)))["IFR"].counterexample
    α(u) ≥ α(v) fails at u = 0.1, v = 0.2:
    the left side is 1.073 and the right 1.103
    """
    q = distortion(source)
    with np.errstate(all="ignore"):
        demands = _demands(q)

        def counterexample(name: str, _: Fact | None) -> Counterexample | None:
            return search(demands[name], [_BODY, _WHOLE]) or _at_a_kink(q, name)

        claims = {name: f"{name} is preserved" for name in _NAMES}
        limits = float(_WHOLE[0]), float(_WHOLE[-1])
        verdicts = decide(claims, _ARROWS, _proved(q), counterexample, lambda: limits)
    return Verdicts("class", verdicts)


def _proved(q: Distortion) -> Facts:
    facts = {"IFR": _never(q, "α", 1), "DFR": _never(q, "α", -1)}
    facts["ILR"] = _both(_never(q, "β", 1), _never(q, "β̄", 1), "neither β nor β̄ ever rises")
    facts["DLR"] = _both(_never(q, "β", -1), _convex(q), "β is never negative, and never falls")
    known = completed({name: fact for name, fact in facts.items() if fact}, _ARROWS)
    if isinstance(q._source, System):
        for name in "IFRA", "NBU":
            known[name] = Fact(True, f"Every system of independent components preserves {name}.")
    return known | _by_squaring(q._ratios["q̄"])


def _never(q: Distortion, curve: str, sign: int) -> Fact | None:
    """Whether the curve never rises (`sign` 1), or never falls, if algebra can tell."""
    if (ratio := q._ratios[curve]) is None or (trend := ratio.trend()) is None:
        return None
    verb = "rises" if sign > 0 else "falls"
    if (wrong := widest(trend, sign)) is None:
        return Fact(True, f"By exact root counting, {curve} never {verb} on (0, 1).")
    low, high = wrong.two_points()
    inequality = f"{curve}(u) {'≥' if sign > 0 else '≤'} {curve}(v)"
    points = {"u": _in_u(ratio, low), "v": _in_u(ratio, high)}
    example = Counterexample(inequality, points, ratio.at(low), ratio.at(high))
    start, end = (float(_in_u(ratio, w)) for w in (wrong.low, wrong.high))
    reason = f"By exact root counting, {curve} {verb} from u = {start:.6g} to {end:.6g}."
    return Fact(False, reason, counterexample=example)


def _convex(q: Distortion) -> Fact | None:
    if (ratio := q._ratios["β"]) is None:
        return None
    if (wrong := widest(stretches(ratio.top * ratio.bottom), -1)) is None:
        return Fact(True, "")
    w = wrong.two_points()[0]
    example = Counterexample("β(u) ≥ 0", {"u": _in_u(ratio, w)}, ratio.at(w), 0)
    return Fact(False, "By exact root counting, β is negative somewhere.", counterexample=example)


def _both(first: Fact | None, second: Fact | None, why: str) -> Fact | None:
    if failed := [fact for fact in (first, second) if fact and not fact.holds]:
        return failed[0]
    return Fact(True, f"By exact root counting, {why}.") if first and second else None


def _by_squaring(ratio: Ratio | None) -> Facts:
    """q̄(u²) against q̄(u)² tests two classes at once, with v = u and with c = 1/2, in fractions."""
    facts: Facts = {}
    if ratio is None or ratio.power != 1:
        return facts
    for u in (Fraction(k, 10) for k in (5, 9, 1, 7, 3)):
        left, right = ratio.at(u * u), ratio.at(u) ** 2
        if left != right:
            name, average, sign = ("NBU", "IFRA", "≤") if left > right else ("NWU", "DFRA", "≥")
            example = Counterexample(f"q̄(uv) {sign} q̄(u) q̄(v)", {"u": u, "v": u}, left, right)
            reason = "The counterexample is worked in fractions."
            facts.setdefault(name, Fact(False, reason, counterexample=example))
            facts.setdefault(average, Fact(False, f"{name} is not preserved, so neither is this."))
    return facts


def _in_u(ratio: Ratio, w: Fraction) -> float | Fraction:
    return w if ratio.power == 1 else float(w) ** (1 / float(ratio.power))


def _demands(q: Distortion) -> dict[str, list[Inequality]]:
    """The conditions for a search. In logarithms they show what is lost in q̄ near 0 and 1."""
    alpha, beta, beta_bar = map(remembered, (q.alpha, q.beta, q.beta_bar))

    def log_q(log_u: Floats) -> Floats:
        return q._unit._log_chances(Times.at(-log_u))[0]

    def product(u: Floats, v: Floats) -> Sides:
        inside = (u < 1) & (v < 1)
        return larger(
            log_q(np.log(u) + np.log(v)),
            np.where(inside, log_q(np.log(u)) + log_q(np.log(v)), np.nan),
        )

    def power(u: Floats, c: Floats) -> Sides:
        inside = (u < 1) & (c < 1)
        return larger(log_q(c * np.log(u)), np.where(inside, c * log_q(np.log(u)), np.nan))

    def powers(grid: Floats, _: int) -> list[Floats]:
        return [x.ravel() for x in np.meshgrid(thinned(grid, 300), [0.01, 0.1, 0.5, 0.9, 0.99])]

    by_product = at_each_pair("ln q̄(uv) {} ln q̄(u) + ln q̄(v)", "uv", product)
    by_power = Inequality("ln q̄(u^c) {} c ln q̄(u)", "uc", power, powers, -1)
    of_wear = {
        "ILR": [rising("β(u) {} β(v)", "uv", beta).flipped()],
        "IFR": [rising("α(u) {} α(v)", "uv", alpha).flipped()],
        "IFRA": [_plain(by_power, "q̄(u^c) {} q̄(u)^c"), by_power],
        "NBU": [_plain(by_product, "q̄(uv) {} q̄(u) q̄(v)"), by_product],
    }
    both = with_opposites(of_wear)
    both["ILR"].append(rising("β̄(u) {} β̄(v)", "uv", beta_bar).flipped())
    both["DLR"].append(
        at_each_point("β(u) {} 0", "u", lambda u: (beta(u), 0 * u, 1 + 0 * u)).flipped()
    )
    return both


def _plain(in_logarithms: Inequality, text: str) -> Inequality:
    def sides(*points: Floats) -> Sides:
        left, right, _ = in_logarithms.sides(*points)
        return larger(
            *(np.where((x < -600) & (x > -np.inf), np.nan, np.exp(x)) for x in (left, right))
        )

    return replace(in_logarithms, text=text, sides=sides)


def _at_a_kink(q: Distortion, name: str) -> Counterexample | None:
    """β does not see a kink in q̄. The density of the distorted exponential jumps there."""
    if name not in ("ILR", "DLR") or not q._has_branches():
        return None
    if (example := classify(q._unit)[name].counterexample) is None:
        return None
    return replace(example, inequality=f"{example.inequality}, for R(t) = q̄(exp(−t))")
