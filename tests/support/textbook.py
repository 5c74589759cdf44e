"""The likelihood of each family as a textbook writes it, in mpmath. Nothing here fits anything."""

import mpmath as mp
import numpy as np

import relteach as rt

FAMILIES = ["exponential", "weibull", "lognormal", "gamma", "normal"]


def weibull(shape, scale, location=0):
    def used(t):
        return (max(t - location, 0) / scale) ** shape

    return (
        lambda t: shape * used(t) / (t - location) * mp.exp(-used(t)),
        lambda t: mp.exp(-used(t)),
    )


def exponential(rate):
    return lambda t: rate * mp.exp(-rate * t), lambda t: mp.exp(-rate * t)


def normal(mu, sigma):
    return lambda t: mp.npdf(t, mu, sigma), lambda t: mp.ncdf((mu - t) / sigma)


def lognormal(mu, sigma):
    density, reliability = normal(mu, sigma)
    return lambda t: density(mp.log(t)) / t, lambda t: reliability(mp.log(t))


def gamma(shape, scale):
    return (
        lambda t: (t / scale) ** shape / t * mp.exp(-t / scale) / mp.gamma(shape),
        lambda t: mp.gammainc(shape, t / scale, regularized=True),
    )


def weibull_mixture(weight_1, shape_1, scale_1, shape_2, scale_2):
    pairs = zip(weibull(shape_1, scale_1), weibull(shape_2, scale_2), strict=True)
    return [lambda t, a=a, b=b: weight_1 * a(t) + (1 - weight_1) * b(t) for a, b in pairs]


LAWS = {law.__name__: law for law in (exponential, weibull, lognormal, gamma, normal)}
LAWS |= {"weibull3": weibull, "weibull_mixture": weibull_mixture}


def log_likelihood(data, law_of_row):
    total = 0
    for row, (lower, upper) in enumerate(zip(data.lower, data.upper, strict=True)):
        density, reliability = law_of_row(row)
        if lower == upper:
            chance = density(mp.mpf(lower))
        else:
            chance = reliability(mp.mpf(lower)) if lower else 1
            chance -= reliability(mp.mpf(upper)) if upper < np.inf else 0
        total += int(data.count[row]) * mp.log(chance)
    return total


def assert_is_the_peak(fitted, law_of=None):
    """The fit's value, a Newton step of nearly 0 from it, and its covariance, to 60 digits.

    `law_of(parameters, row)` gives a row's density and reliability. Steps are in standard errors.
    """
    law_of = law_of or (lambda parameters, _: LAWS[fitted.family](**parameters))
    errors = np.array(list(fitted.standard_errors.values()))

    def height(step):
        pairs = zip(fitted.parameters.items(), errors, step, strict=True)
        moved = {name: mp.mpf(x) + mp.mpf(1e-15) * error * int(k) for (name, x), error, k in pairs}
        return log_likelihood(fitted.data, lambda row: law_of(moved | fitted.fixed, row))

    with mp.workdps(60):
        axes = np.eye(len(errors))
        top, ahead, behind = height(0 * errors), [*map(height, axes)], [*map(height, -axes)]
        gradient = np.array([float((a - b) / 2e-15) for a, b in zip(ahead, behind, strict=True)])
        information = np.empty_like(axes)
        for i, j in zip(*np.triu_indices(len(errors)), strict=True):
            bend = height(axes[i] + axes[j]) - ahead[i] - ahead[j] + top
            information[i, j] = information[j, i] = -float(bend / 1e-30)
    covariance = np.linalg.inv(information)
    np.testing.assert_allclose(fitted.log_likelihood, float(top), rtol=1e-8)
    assert np.linalg.eigvalsh(information).min() > 0
    np.testing.assert_allclose(covariance @ gradient, 0, atol=1e-6)
    np.testing.assert_allclose(fitted.covariance / np.outer(errors, errors), covariance, atol=1e-4)


def every_kind(lives, rng, covariates=None):
    """The lives as a mix of exact, right-, left- and interval-censored rows, with counts."""
    kind = np.arange(len(lives)) % 5
    before, after = lives * rng.uniform(0.5, 0.9, len(lives)), lives * 1.3
    lower = np.choose(kind, [lives, lives, before, 0 * lives, before])
    upper = np.choose(kind, [lives, lives, np.inf, after, after])
    return rt.LifeData.from_intervals(lower, upper, rng.integers(1, 4, len(lives)), covariates)
