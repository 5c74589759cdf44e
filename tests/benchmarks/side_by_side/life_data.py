"""Simulated life data beside SurPyval, lifelines and SciPy. Each side starts from NumPy arrays."""

from functools import cache, partial

import numpy as np
import pandas as pd
from scipy import stats

import relteach as rt

from .measuring import Row, within


def censored_weibull(rows, tied=False):
    """Times, and which are failures. About 30 % are censored."""
    rng = np.random.default_rng(0)
    lives, ends = 1000 * rng.weibull(1.8, rows), rng.uniform(0, 3000, rows)
    times = np.minimum(lives, ends)
    return 10 * np.ceil(times / 10) if tied else times, lives <= ends


def stressed_weibull(rows):
    """Times, which are failures, and three stresses with a column each."""
    rng = np.random.default_rng(0)
    stresses = rng.uniform(0, 1, (rows, 3))
    lives = 1000 * rng.weibull(1.8, rows) * np.exp(stresses @ [0.8, -1.0, 0.3])
    ends = rng.uniform(0, 3000, rows)
    return np.minimum(lives, ends), lives <= ends, stresses


def two_groups(rows):
    """Times, which are failures, and the group, 0 or 1. Times in group 1 are 1 % longer.

    The times differ, since on a million tied rows SciPy's variance overflows its integers.
    """
    times, failed = censored_weibull(rows)
    group = np.arange(rows) % 2
    return times * (1 + group / 100), failed, group


# A Weibull fit: shape and scale, and then their standard errors.


def weibull_relteach(times, failed):
    fitted = rt.fit(rt.LifeData(times, failed), "weibull")
    return np.array([*fitted.parameters.values(), *fitted.standard_errors.values()])


def weibull_surpyval(times, failed):
    import surpyval

    fitted = surpyval.Weibull.fit(times, c=1 - failed)
    return np.append(fitted.params[::-1], np.sqrt(np.diag(fitted.hess_inv))[::-1])


def weibull_lifelines(times, failed):
    import lifelines

    fitted = lifelines.WeibullFitter().fit(times, failed)
    errors = np.sqrt(np.diag(fitted.variance_matrix_))
    return np.array([fitted.rho_, fitted.lambda_, *errors[::-1]])


# A Weibull regression: the intercept and three coefficients of ln scale, and the shape, and then
# their standard errors.


def regression_relteach(times, failed, stresses):
    data = rt.LifeData(times, failed, covariates=dict(zip("abc", stresses.T, strict=True)))
    fitted = rt.fit_accelerated(data, "weibull", dict.fromkeys("abc", rt.linear))
    return np.array([*fitted.parameters.values(), *fitted.standard_errors.values()])


def regression_surpyval(times, failed, stresses):
    """Its coefficients speed time up, so they have the other sign, and it gives the scale."""
    import surpyval

    fitted = surpyval.WeibullAFT.fit(times, stresses, c=1 - failed)
    scale, shape, *slopes = fitted.params
    of_scale, of_shape, *of_slopes = np.sqrt(np.diag(fitted.covariance()))
    estimates = [np.log(scale), *np.negative(slopes), shape]
    return np.array([*estimates, of_scale / scale, *of_slopes, of_shape])


def regression_lifelines(times, failed, stresses):
    """It gives the intercept after the coefficients, and the logarithm of the shape."""
    import lifelines

    frame = pd.DataFrame(stresses, columns=list("abc")).assign(time=times, failed=failed)
    fitted = lifelines.WeibullAFTFitter().fit(frame, "time", "failed")
    *slopes, intercept, log_shape = fitted.params_
    *of_slopes, of_intercept, of_log_shape = fitted.standard_errors_
    shape = np.exp(log_shape)
    return np.array([intercept, *slopes, shape, of_intercept, *of_slopes, shape * of_log_shape])


# The Kaplan–Meier curve at 100 times.

CURVE_TIMES = np.linspace(0, 2000, 100)


def kaplan_meier_relteach(times, failed):
    return rt.kaplan_meier(rt.LifeData(times, failed)).reliability(CURVE_TIMES)


def kaplan_meier_scipy(times, failed):
    return stats.ecdf(stats.CensoredData.right_censored(times, ~failed)).sf.evaluate(CURVE_TIMES)


# The log-rank test: χ² and its p-value.


def logrank_relteach(times, failed, group):
    test = rt.logrank(rt.LifeData(times, failed, covariates={"group": group}), by="group")
    return np.array([test.statistic, test.p_value])


def logrank_scipy(times, failed, group):
    """Its statistic is the signed root of χ²."""
    parts = (group == label for label in (0, 1))
    test = stats.logrank(*(stats.CensoredData.right_censored(times[x], ~failed[x]) for x in parts))
    return np.array([test.statistic**2, test.pvalue])


def row(name, size, target, data, ours, peers, tolerance):
    made = cache(data)  # on the first run, which is never the quickest

    def run(side, size):
        return side(*made(size))

    theirs = {peer: partial(run, side, size) for peer, side in peers.items()}
    small, large = partial(run, ours, size), partial(run, ours, 10 * size)
    return Row(f"{name}: {size:,} rows", target, small, theirs, within(tolerance), large)


def rows():
    # The peers' general optimisers stop up to 1e-5 short of the peak.
    fit = weibull_relteach, {"SurPyval": weibull_surpyval, "lifelines": weibull_lifelines}, 1e-4
    for size in 100, 1_000, 10_000, 100_000, 1_000_000:
        yield row("Weibull fit", size, 20, censored_weibull, *fit)
    yield row(
        "Weibull fit, rounded times", 1_000_000, 20, partial(censored_weibull, tied=True), *fit
    )
    peers = {"SurPyval": regression_surpyval, "lifelines": regression_lifelines}
    yield row("Weibull regression", 100_000, 5, stressed_weibull, regression_relteach, peers, 1e-4)
    curve = kaplan_meier_relteach, {"SciPy": kaplan_meier_scipy}, 1e-11
    yield row("Kaplan–Meier", 1_000_000, 1, censored_weibull, *curve)
    yield row(
        "Log-rank", 1_000_000, 1, two_groups, logrank_relteach, {"SciPy": logrank_scipy}, 1e-9
    )
