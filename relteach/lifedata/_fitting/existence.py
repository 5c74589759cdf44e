"""Whether a likelihood has a maximum, decided from the data before any search.

In the parameters (β/σ, 1/σ) the log-likelihood is concave, so it lacks a maximum only if it never
falls along some ray. There are three such rays: all lives grow longer or shorter (for some
stresses, at least), the spread shrinks to nothing, or the spread grows without limit.
"""

import numpy as np

from relteach._errors import NoMaximumError
from relteach._numbers import Floats
from relteach.lifedata._data import LifeData
from relteach.lifedata._fitting.sample import Rows, Sample

NO_RISE = (
    "Each unit was looked at only once, and the share found failed does not rise with age. The "
    "likelihood keeps growing as the spread of lives does, so it has no maximum. Fix the shape, or "
    "fit rt.Exponential."
)


def need_failures_and_survival(data: LifeData) -> None:
    if not data.failures:
        raise NoMaximumError(
            "No unit failed, so the likelihood keeps growing as the lives grow longer, and has no "
            "maximum. Such data give only a bound: the mean of an exponential life exceeds the "
            "total time on test divided by 3.0, with 95 % confidence."
        )
    if not data._counted(data.lower > 0).any():
        raise NoMaximumError(
            "No unit was ever seen working, so the likelihood keeps growing as the lives grow "
            "shorter, and has no maximum. Inspect earlier."
        )


def need_spread(sample: Sample, origin: float) -> None:
    """For a fit without stresses whose shape is free."""
    exact, right, left, between = sample
    working = np.max([x.y.max(initial=-np.inf) for x in (exact, right, between)])
    failed = np.min([_ends(x).min(initial=np.inf) for x in (exact, left, between)])
    # Only an interval's end has been through any rounding.
    if working <= failed + 1e-13 * (
        between.width.max(initial=0) if between.width is not None else 0
    ):
        time = float(sample.axis.link(origin).back(failed))
        raise NoMaximumError(
            f"The data agree with every unit failing at the same moment, {time:.10g}: none failed "
            "before it, and none was seen working after it. The likelihood never falls as the "
            "spread of lives shrinks to nothing, so it has no single maximum. Fix the shape, as in "
            "rt.fit(data, rt.Weibull, shape=2), or fit rt.Exponential."
        )
    if sample.is_one_sided and _mean(left) <= _mean(right) + 1e-14:
        raise NoMaximumError(NO_RISE)


def need_overlap(sample: Sample, names: list[str], free_shape: bool) -> None:
    """For a fit with stresses. Rays are solutions of linear inequalities, one for each bound."""
    # What a few rows rule out, all the rows rule out.
    if len(sample) > 1000 and _ray(sample, free_shape, most=200) is None:
        return
    ray = _ray(sample, free_shape)
    if ray is None:
        return
    if free_shape and ((flat := _ray(sample, False)) is None):
        raise NoMaximumError(
            "One life–stress line passes exactly through every failure, and no unit outlived it. "
            "The likelihood never falls as the spread shrinks to nothing, so it has no maximum. "
            "Use fewer stresses, fix the shape, or test for longer."
        )
    slopes = np.abs((flat if free_shape and flat is not None else ray)[1 : len(names) + 1])
    guilty = [name for name, x in zip(names, slopes, strict=True) if x > 1e-6 * slopes.max()]
    raise NoMaximumError(
        f"The effect of {' and '.join(map(repr, guilty))} has no estimate: the likelihood never "
        "falls as it grows, so there is no maximum. That happens when the failures are all at one "
        "level of a stress, or a group has none. Test until more levels have failures, or leave "
        "the stress out."
    )


def _ray(sample: Sample, free_shape: bool, most: int | None = None) -> Floats | None:
    """A direction in (β/σ, 1/σ) along which no row grows less likely, if there is one."""
    exact, right, left, between = (
        rows.chosen(slice(None, None, max(1, len(rows.y) // most))) if most else rows
        for rows in sample
    )
    span = max(float(np.ptp(np.hstack([exact.y, left.y, between.y, _ends(between)]))), 1e-300)

    def change(rows: Rows, y: Floats) -> Floats:
        """How z = y/σ − x · β/σ moves with each of those parameters."""
        lines = np.vstack([-np.ones_like(y), -rows.stresses, y / span if span > 1e-300 else y])
        return np.asarray(lines[: None if free_shape else -1].T)

    # An exact failure allows no change in z. Usually that alone settles it.
    size = len(exact.stresses) + 1 + free_shape
    _, lengths, axes = np.linalg.svd(
        np.vstack([change(exact, exact.y), np.zeros((size, size))]), False
    )
    allowed = axes[lengths <= 1e-11 * lengths.max()].T
    if not allowed.size:
        return None
    # z may only fall at a lower bound and only rise at an upper one, and 1/σ may only rise.
    gains = np.vstack(
        [-change(x, x.y) for x in (right, between)]
        + [change(x, _ends(x)) for x in (left, between)]
        + [np.eye(size)[size - free_shape :]]
    )
    gains /= np.abs(gains).max(axis=1, keepdims=True)
    found = _without_loss(np.unique(gains @ allowed, axis=0))
    return None if found is None else np.asarray(allowed @ found)


def _without_loss(gains: Floats) -> Floats | None:
    """Some v ≠ 0 with gains · v ≥ 0 in every row."""
    from scipy.optimize import linprog

    size = gains.shape[1]
    _, lengths, axes = np.linalg.svd(np.vstack([gains, np.zeros((size, size))]), False)
    if lengths[-1] < 1e-11:
        return np.asarray(axes[-1])
    best = linprog(-gains.sum(axis=0), A_ub=-gains, b_ub=np.zeros(len(gains)), bounds=(-1, 1))
    is_ray = best.x is not None and np.abs(best.x).max() > 0.5 and (gains @ best.x).min() > -1e-11
    return np.asarray(best.x) if is_ray else None


def _ends(rows: Rows) -> Floats:
    return rows.y if rows.width is None else rows.y + rows.width


def _mean(rows: Rows) -> float:
    return float(rows.weight @ rows.y / rows.weight.sum())
