"""Working a counterexample out again, from nothing but its text and its points."""

import math
import re

import numpy as np


def sides_for_a_life(life, inequality, points):
    H, h, m = life.cumulative_hazard, life.hazard, life.mean_residual_life
    r, s, t, x = (points.get(name) for name in "rstx")

    def log_f(at):
        return math.log(h(at)) - H(at) if h(at) else -math.inf

    return {
        "h(s) ? h(t)": lambda: (h(s), h(t)),
        "H(s)/s ? H(t)/t": lambda: (H(s) / s, H(t) / t),
        "H(x) + H(t) ? H(x + t)": lambda: (H(x) + H(t), H(x + t)),
        "m(s) ? m(t)": lambda: (m(s), m(t)),
        "h(t) m(t) ? 1": lambda: (h(t) * m(t), 1),
        "m(t) ? mean": lambda: (m(t), life.mean()),
        "mean F(t) ? t": lambda: (life.mean() * life.unreliability(t), t),
        "mean F(t) ? t R(t)": lambda: (life.mean() * life.unreliability(t), t * math.exp(-H(t))),
        "H(s + x) − H(s) ? H(t + x) − H(t)": lambda: (H(s + x) - H(s), H(t + x) - H(t)),
        "P(T = t) ? 0": lambda: (life.reliability(np.nextafter(t, -1)) - life.reliability(t), 0),
        "ln f(s) ? the chord of ln f from r to t": lambda: (
            log_f(s),
            ((t - s) * log_f(r) + (s - r) * log_f(t)) / (t - r),
        ),
    }[_form(inequality)]()


def sides_for_two_lives(x, y, inequality, points):
    s, t = points.get("s"), points["t"]

    def gap(at):
        return x.cumulative_hazard(at) - y.cumulative_hazard(at)

    def log_ratio(at):
        with np.errstate(divide="ignore"):
            return np.log(y.density(at)) - np.log(x.density(at))

    return {
        "R_X(t) ? R_Y(t)": lambda: (x.reliability(t), y.reliability(t)),
        "H_X(t) ? H_Y(t)": lambda: (x.cumulative_hazard(t), y.cumulative_hazard(t)),
        "h_X(t) ? h_Y(t)": lambda: (x.hazard(t), y.hazard(t)),
        "H_X(s) − H_Y(s) ? H_X(t) − H_Y(t)": lambda: (gap(s), gap(t)),
        "ln(f_Y(s)/f_X(s)) ? ln(f_Y(t)/f_X(t))": lambda: (log_ratio(s), log_ratio(t)),
    }[_form(inequality)]()


def sides_for_a_distortion(formula, symbol, inequality, points):
    import sympy

    u, v, c = (sympy.Rational(points[name]) if name in points else None for name in "uvc")
    bend = formula.diff(symbol, 2) / formula.diff(symbol)
    curves = formula, symbol * formula.diff(symbol) / formula, symbol * bend, (1 - symbol) * bend
    q, alpha, beta, beta_bar = (lambda at, f=f: f.subs(symbol, at).evalf(50) for f in curves)
    return {
        "α(u) ? α(v)": lambda: (alpha(u), alpha(v)),
        "β(u) ? β(v)": lambda: (beta(u), beta(v)),
        "β̄(u) ? β̄(v)": lambda: (beta_bar(u), beta_bar(v)),
        "β(u) ? 0": lambda: (beta(u), 0),
        "q̄(uv) ? q̄(u) q̄(v)": lambda: (q(u * v), q(u) * q(v)),
        "q̄(u^c) ? q̄(u)^c": lambda: (q(sympy.Float(u, 60) ** c), q(u) ** c),
    }[_form(inequality)]()


def assert_broken(example, sides):
    left, right = map(float, sides)
    assert left > right if "≤" in example.inequality else left < right, example
    shown = float(example.left), float(example.right)
    np.testing.assert_allclose(shown, (left, right), rtol=1e-7, atol=1e-12)
    for pair in "rs", "st":
        if set(pair) <= set(example.points):
            assert example.points[pair[0]] < example.points[pair[1]]
    if example.inequality[0] in "αβ" and "v" in example.points:
        assert example.points["u"] < example.points["v"]


def _form(inequality):
    return re.sub("[≤≥]", "?", inequality)
