"""A system's life with dependent components, against what independence would predict."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import to_rgba

from relteach._errors import InputError
from relteach._numbers import Floats
from relteach.dependence import Exchangeable, Independent
from relteach.lifetimes import Lifetime
from relteach.lifetimes._reading import as_lifetime
from relteach.plot import _marks as marks
from relteach.plot._curves import POINTS, draw_curves
from relteach.plot._inputs import by_label
from relteach.plot._legend import CORNERS, RISING, finish
from relteach.plot._point_labels import MOST_LABELS, mark_point
from relteach.plot._style import GREY, INK, ORANGE, SKY, chart, short_number, time_label, tint
from relteach.plot._ticks import round_ticks
from relteach.plot._time_axis import last_time, times_for
from relteach.signatures._signatures import Signature

_RAREST = 1e-6  # the foot of the log scale
_MOST_MEDIANS = 8
_SAME = 1e-6  # a relative gap that may be no more than the error of an integral
_CROSSES: dict[str, Any] = {"lw": 0.9, "marker": "x", "ms": 4, "markevery": 0.08}
_GAPS: dict[int, dict[str, Any]] = {
    1: {
        "label": "independence flatters",
        "facecolor": to_rgba(ORANGE, 0.13),
        "edgecolor": tint(ORANGE, 0.7),
        "hatch": "|||",
    },
    -1: {"label": "independence understates", "facecolor": to_rgba(SKY, 0.3)},
}


class _Lives(NamedTuple):
    """The system's life under a model, and with independent components."""

    actual: Lifetime
    assumed: Lifetime


def dependence(
    system: Signature,
    models: Exchangeable | Mapping[Any, Exchangeable],
    *,
    independent: Any = None,
    unreliability: bool = False,
    until: float | None = None,
    time_unit: str | None = None,
    ax: Axes | None = None,
) -> Axes:
    """A system's R(t) under a model of dependence, and as it would be under independence.

    `models` is one model, or a mapping from labels to models. The independent components have
    each model's marginal life, unless `independent` gives another, such as the first stage's
    life under load sharing. The gap is hatched where independence flatters the system, and plain
    where it understates its reliability. Rings mark the crossings.

    `unreliability=True` draws F(t) with both axes logarithmic, which shows the error in the
    chance of an early failure.

    >>> import relteach as rt
    >>> frailty = rt.dependence.SharedFrailty(rt.Gamma(shape=2, scale=0.5), n=2)
    >>> ax = rt.plot.dependence(rt.parallel(1, 2), frailty, unreliability=True)
    >>> stages = [rt.Exponential(rate=1), rt.Exponential(rate=3)]
    >>> sharing = rt.dependence.LoadSharing(stages)
    >>> ax = rt.plot.dependence(rt.parallel(1, 2), sharing, independent=stages[0])
    """
    if not isinstance(unreliability, bool | np.bool_):
        raise InputError(f"unreliability is {unreliability!r}, but it must be True or False.")
    pairs = _read(system, models, independent)
    lives = [life for pair in pairs.values() for life in pair]
    end = last_time(lives, until)
    if until is None and not unreliability:  # a frailty's long tail would squeeze all the rest
        end = min(end, _MOST_MEDIANS * max(life.quantile(0.5) for life in lives))
    t, foot = _early_times(lives, end) if unreliability else (times_for(lives, end), 0.0)
    crossings = {label: _crossings(pair, t) for label, pair in pairs.items()}
    t = np.unique(np.concatenate([t, *crossings.values()]))

    def curve(life: Lifetime, t: Any) -> Any:
        return life.unreliability(t) if unreliability else life.reliability(t)

    curves = {label: [curve(life, t) for life in pair] for label, pair in pairs.items()}
    ax = chart(ax, 5.2, 3.8)
    if unreliability:
        ax.set(xscale="log", yscale="log")
    top = 2 * (np.max(list(curves.values())) or 1) if unreliability else 1.02
    marks.widen(ax, (t[0], end), (foot, top))
    colours = _draw_lives(ax, t, curves)
    is_crowded = sum(map(len, crossings.values())) > MOST_LABELS
    for (label, pair), colour in zip(pairs.items(), colours, strict=True):
        _shade(ax, t, np.maximum(curves[label], foot / 10), _flattery(pair, t))
        for time in crossings[label]:
            text = None if is_crowded else f"t ≈ {short_number(float(f'{time:.3g}'))}"
            mark_point(ax, time, curve(pair.actual, time), text, colour, "crossing")
    if not any(each.get_gid() == "band" for each in ax.collections):
        marks.note(ax, "the curves coincide")
    round_ticks(ax.xaxis)
    round_ticks(ax.yaxis)
    ax.set_xlabel(time_label(time_unit))
    ax.set_ylabel("system unreliability F(t)" if unreliability else "system reliability R(t)")
    return finish(ax, RISING if unreliability else CORNERS)


def _read(system: Signature, models: Any, independent: Any) -> dict[Any, _Lives]:
    if isinstance(system, Exchangeable):
        raise InputError("Give the system first and the model second: dependence(system, model).")
    if independent is not None:
        independent = as_lifetime(independent, "independent, the life of each component,")
    pairs = {}
    for label, model in by_label(models, Exchangeable).items():
        naive = model.independent() if independent is None else Independent(independent, n=model.n)
        pairs[label] = _Lives(model.lifetime(system), naive.lifetime(system))
        for life in pairs[label]:
            life._need_numbers("draw")
    return pairs


def _early_times(lives: list[Lifetime], end: float) -> tuple[Floats, float]:
    """Times for a log scale, and the smallest chance to show."""
    at_the_end = min((x for life in lives if (x := life.unreliability(end)) > 1e-290), default=1)
    foot = min(_RAREST, 1e-3 * at_the_end)
    start = min(life.quantile(foot) for life in lives)
    start = min(0.8 * start, end / 3) if start > 0 else 1e-4 * end
    usual = times_for(lives, end)
    return np.union1d(np.geomspace(start, end, POINTS), usual[usual > start]), foot


def _gap(pair: _Lives, t: Any) -> Floats:
    """(H − H′)/(H + H′), where H′ assumes independence. It is precise in both tails."""
    actual, assumed = (np.asarray(life.cumulative_hazard(t)) for life in pair)
    with np.errstate(all="ignore"):
        return np.asarray(np.nan_to_num(np.tanh(np.log(actual / assumed) / 2)))


def _flattery(pair: _Lives, t: Floats) -> Floats:
    """1 where independence makes the system look better, −1 where worse, and else 0."""
    gap = _gap(pair, t)
    return np.asarray(np.sign(gap) * (np.abs(gap) > _SAME))


def _crossings(pair: _Lives, t: Floats) -> Floats:
    from scipy.optimize import brentq

    signs = _flattery(pair, t)
    t, signs = t[signs != 0], signs[signs != 0]
    brackets = [t[i : i + 2] for i in np.flatnonzero(np.diff(signs))]
    return np.array(
        [brentq(lambda x: float(_gap(pair, x)), a, b, xtol=1e-9 * b) for a, b in brackets]
    )


def _draw_lives(ax: Axes, t: Floats, curves: dict[Any, list[Floats]]) -> list[str]:
    """Draw each model's curve and its independent one, and give the models' colours."""
    first = next(iter(curves.values()))[1]
    is_shared = all(np.allclose(y, first, rtol=_SAME, atol=0) for _, y in curves.values())
    colours = []
    for label, (actual, assumed) in curves.items():
        colours.append(marks.next_pen(ax).colour)
        draw_curves(ax, t, {"dependent" if label is None else label: actual})
        if not is_shared:
            ax.plot(t, assumed, color=colours[-1], gid="independent", **_CROSSES)
    if is_shared:
        ax.plot(t, first, color=INK, gid="independent", **_CROSSES)
        marks.explain(ax, "independent", color=INK, **_CROSSES)
    else:
        marks.explain(ax, "each, if independent", color=GREY, **_CROSSES)
    return colours


def _shade(ax: Axes, t: Floats, curves: Floats, signs: Floats) -> None:
    for sign, look in _GAPS.items():
        if (where := signs == sign).any():
            meeting = (signs == 0) & (np.r_[where[1:], False] | np.r_[False, where[:-1]])
            is_named = any(each.get_label() == look["label"] for each in ax.collections)
            named = look | {"label": None} if is_named else look
            ax.fill_between(
                t, curves[0], curves[1], where | meeting, lw=0, gid="band", zorder=1, **named
            )
