"""The one quadrature behind every integral over time.

It takes the logarithm of a function that is never negative, and gives the logarithm of the area,
so nothing underflows. The function may have many rows, and the integral many ends: all are done at
once, each to its own relative accuracy. An area that diverges comes back as ∞.

Each panel is integrated over ln(distance from the nearest corner), where a hazard that is infinite
at the corner is smooth. Panels are split until the integrand is a polynomial on each.
"""

from collections.abc import Callable
from dataclasses import replace
from functools import cache
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from relteach._errors import NotConvergedError
from relteach._numbers import Floats
from relteach.lifetimes._panels import Panels, lay_out
from relteach.lifetimes._times import Landmarks, Times

LogIntegrand: TypeAlias = Callable[[Times], Floats]

_PANEL_TOLERANCE = 2e-12  # a share of the whole area, so hundreds of panels still make 1e-9
_TIP_TOLERANCE = 2e-10
_NODES = 25
_PANELS_AT_ONCE = 4_000
_VALUES_AT_ONCE = 2_000_000
_SPARE_PANELS = 5_000
_RAY_START, _RAY_STEPS = 1e-300, np.array([0, 1.5, 5, 15, 40, 110, np.inf])  # in ln(distance)
_NO_JUMPS = np.empty(0)
_EPSILON = float(np.finfo(float).eps)


def log_area_up_to(
    log_integrand: LogIntegrand,
    start: float,
    ends: Times,
    landmarks: Landmarks,
    *,
    jumps: Floats = _NO_JUMPS,
    negligible: float = -np.inf,
    rows: int = 1,
) -> Floats:
    """ln ∫ from `start` to each of `ends`. An error below exp(`negligible`) is not pursued.

    An integrand that works with many `rows` is given fewer times at once, to spare the memory.
    """
    panels, places = lay_out(_with(start, ends), landmarks, jumps)
    panels, at_once = panels[panels.stage > places[0]], _VALUES_AT_ONCE // (_NODES * rows) + 1
    areas = _running_areas(log_integrand, panels, len(places), negligible, at_once)
    return areas[..., places[1:]]


def log_area_beyond(
    log_integrand: LogIntegrand,
    starts: Times,
    end: float,
    landmarks: Landmarks,
    *,
    jumps: Floats = _NO_JUMPS,
) -> Floats:
    """ln ∫ from each of `starts` to `end`."""
    panels, places = lay_out(_with(end, starts), landmarks, jumps)
    panels = panels[panels.stage <= places[0]]
    backwards = replace(panels, stage=len(places) - panels.stage)
    return _running_areas(log_integrand, backwards, len(places), -np.inf)[..., -1 - places[1:]]


def log_areas_along_rays(
    log_integrand: Callable[[NDArray[np.intp], Floats], Floats],
    lengths: Floats,
    marks: Floats,
    owners: NDArray[np.intp],
    count: int,
) -> Floats:
    """ln of `count` integrals whose corners differ, each the sum over the rays that it owns.

    A ray runs from a corner to its length, and has a row of `marks`: distances at which something
    happens. The integrand is given the ray's number and the distance along it.
    """
    longest = lengths[:, np.newaxis]
    edges = np.hstack([longest * np.exp(-_RAY_STEPS), np.nan_to_num(marks)])
    edges = np.sort(np.clip(edges, np.minimum(_RAY_START, longest), longest), axis=1)
    ray, place = np.nonzero(edges[:, 1:] > edges[:, :-1])
    near, far = edges[ray, place], edges[ray, place + 1]
    panels = Panels(ray.astype(float), np.ones(len(ray)), near, far, owners[ray])

    def function(t: Times) -> Floats:  # the ray's number travels in place of its corner
        return log_integrand(t.origin.astype(np.intp), t.offset)

    if not len(panels):
        return np.full(count, -np.inf)
    return _running_areas(function, panels, count, -np.inf, running=False)


def _with(limit: float, times: Times) -> Times:
    origin, offset = (limit, 0.0) if np.isfinite(limit) else (0.0, limit)
    return Times(np.append(origin, times.origin), np.append(offset, times.offset))


def _running_areas(
    function: LogIntegrand,
    panels: Panels,
    stages: int,
    floor: float,
    at_once: int = _PANELS_AT_ONCE,
    *,
    running: bool = True,
) -> Floats:
    """For each stage, the area of all the panels up to it, or if not `running`, of its own."""
    if not len(panels):
        return np.full((*function(Times.at(1.0)).shape[:-1], stages), -np.inf)
    tips, panels = panels[panels.is_tip], panels[~panels.is_tip]
    both = [_tips(function, tips)] if len(tips) else []
    both += _in_batches(function, panels, at_once)
    panels = Panels.joined([tips, panels])
    areas, errors = np.concatenate(both, axis=1)
    most_panels = _SPARE_PANELS + 40 * len(panels)
    while True:
        totals = np.full((stages, *areas.shape[1:]), -np.inf)
        np.logaddexp.at(totals, panels.stage, areas)
        totals = np.logaddexp.accumulate(totals) if running else totals
        allowed = np.maximum(_log_error_allowed(totals), floor)[panels.stage]
        allowed[: len(tips)] += np.log(_TIP_TOLERANCE / _PANEL_TOLERANCE)
        rough = (errors > allowed).reshape(len(panels), -1).any(axis=1)
        if not rough.any():
            return totals.T
        if not rough[len(tips) :].any():
            raise _not_converged(
                "the curve dies away too slowly at one end, so the area may be infinite"
            )
        rough[: len(tips)] = False
        if len(panels) > most_panels or panels[rough].log_width.min() < 8 * _EPSILON:
            raise _not_converged("the curve is too rough, or too steep for floats to follow")
        finer = panels[rough].split(3)
        panels = Panels.joined([panels[~rough], finer])
        kept = np.stack([areas[~rough], errors[~rough]])
        areas, errors = np.concatenate([kept, *_in_batches(function, finer, at_once)], axis=1)


def _log_error_allowed(log_totals: Floats) -> Floats:
    # A large logarithm has fewer digits after the point, and a huge one needs none.
    size = np.nan_to_num(np.abs(log_totals), posinf=0)
    share = np.where(size < 1e11, _PANEL_TOLERANCE + 64 * _EPSILON * size, np.inf)
    return np.asarray(log_totals + np.log(share))


def _in_batches(function: LogIntegrand, panels: Panels, at_once: int) -> list[Floats]:
    size = min(at_once, _PANELS_AT_ONCE)
    return [_lobatto(function, panels[i : i + size]) for i in range(0, len(panels), size)]


@cache
def _lobatto_rule() -> tuple[Floats, Floats, Floats]:
    """Nodes on [0, 1], weights, and what turns values into their last Legendre coefficients.

    The ends are nodes, so a sudden drop cannot hide near one.
    """
    legendre = np.polynomial.Legendre.basis(_NODES - 1)
    slope = legendre.deriv()
    inner = slope.roots()
    nodes = np.concatenate([[-1], inner - slope(inner) / slope.deriv()(inner), [1]])
    coefficients = np.linalg.inv(np.polynomial.legendre.legvander(nodes, _NODES - 1))
    return (nodes + 1) / 2, coefficients[0], coefficients[-3:].T


def _lobatto(function: LogIntegrand, panels: Panels) -> Floats:
    """The logarithms of each panel's area and of its error."""
    nodes, weights, last_coefficients = _lobatto_rule()
    distances = panels.distances(nodes)
    # The ends move in by a hair, so that a jump on an edge is seen from inside.
    for end, edge, inwards in (0, panels.near, 1), (-1, panels.far, -1):
        hair = np.minimum(2 * _EPSILON * (np.abs(panels.corner) + edge), 1e-13 * edge)
        distances[:, end] = edge + inwards * np.minimum(hair, (panels.far - panels.near) / 2)
    logs = _logs_at(function, panels, distances)
    peak = np.nan_to_num(logs.max(axis=-1), neginf=0)
    values = np.exp(logs - peak[..., np.newaxis])
    both = np.stack([values @ weights, np.abs(values @ last_coefficients).max(axis=-1)])
    return np.asarray(np.moveaxis(np.log(both) + peak + np.log(panels.log_width), -1, 1))


def _tips(function: LogIntegrand, tips: Panels) -> Floats:
    """The same for the tips, where the function is taken to go on as a power of the distance.

    The power is measured twice, and the difference gives the error.
    """
    step, at_corner = 30.0, tips.near == 0
    edge, inwards = np.where(at_corner, tips.far, tips.near), np.where(at_corner, step, -step)
    distances = edge[:, np.newaxis] * np.exp(np.multiply.outer(inwards, np.arange(3)))
    last, before, earlier = np.moveaxis(_logs_at(function, tips, distances), -1, 0)
    decay, earlier_decay = (before - last) / step, (earlier - before) / step
    area = np.where(decay > 1e-12, last - np.log(decay), last)
    doubt = np.where(decay > 1e-12, np.fmin(20 * np.abs(1 - earlier_decay / decay), 1), np.inf)
    diverges = (decay <= 1e-12) & (decay <= earlier_decay + 1e-9) & np.isfinite(earlier)
    nothing = last < -1e9  # and too coarsely rounded to show a power
    diverges &= ~nothing
    error = np.where(diverges | nothing, -np.inf, area + np.log(doubt))
    return np.moveaxis(np.stack([np.where(diverges, np.inf, area), error]), -1, 1)


def _logs_at(function: LogIntegrand, panels: Panels, distances: Floats) -> Floats:
    """The integrand over ln(distance), which is the function times the distance."""
    logs = function(panels.times(distances))
    if not (logs < np.inf).all():
        bad = ~(np.atleast_2d(logs) < np.inf).all(axis=0)
        time = panels.times(distances).since()[bad][0]
        raise _not_converged(f"the curve is infinite or cannot be computed at t = {time:.6g}")
    return np.asarray(logs.reshape(*logs.shape[:-1], *distances.shape) + np.log(distances))


def _not_converged(why: str) -> NotConvergedError:
    return NotConvergedError(f"An integral did not converge to a relative error of 1e-9: {why}.")
