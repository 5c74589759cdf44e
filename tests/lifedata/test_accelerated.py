"""Regressions of life on stress, against the textbook likelihood and hand formulas."""

import mpmath as mp
import numpy as np
import pytest
from scipy import stats
from support import textbook
from support.textbook import assert_is_the_peak, every_kind

import relteach as rt

STRESSES = {"celsius": rt.arrhenius, "volts": rt.power_law, "load": rt.linear}
MOTOR = {"load": rt.linear, "temperature": rt.linear}
K = 8.617333262e-5


def three_stresses(rows=25, celsius=(120, 150, 180)):
    rng = np.random.default_rng(0)
    levels = {"celsius": celsius, "volts": (10, 20, 40), "load": (1, 2, 3)}
    given = {name: rng.choice(values, rows) for name, values in levels.items()}
    line = 0.6 / K / (given["celsius"] + 273.15) - np.log(given["volts"]) - given["load"] / 5
    return every_kind(np.exp(line - 8) * rng.weibull(2, rows), rng, given)


def law_of(model):
    def law(parameters, row):
        celsius, volts, load = (mp.mpf(float(model.data.covariates[x][row])) for x in STRESSES)
        terms = {"celsius": 1 / (K * (celsius + 273.15)), "volts": mp.log(volts), "load": load}
        line = parameters["intercept"] + sum(parameters[x] * terms[x] for x in terms)
        if model.family == "exponential":
            return textbook.exponential(mp.exp(-line))
        if model.family == "lognormal":
            return textbook.lognormal(line, parameters["sigma"])
        return textbook.LAWS[model.family](parameters["shape"], mp.exp(line))

    return law


@pytest.mark.parametrize("family", ["exponential", "weibull", "lognormal", "gamma"])
def test_three_stresses_and_every_kind_of_censoring(family):
    model = rt.fit_accelerated(three_stresses(15), family, STRESSES)
    assert_is_the_peak(model, law_of(model))
    row = {name: model.data.covariates[name][0] for name in STRESSES}
    t, (_, reliability) = model.data.upper[0], law_of(model)(model.parameters, 0)
    assert model.at(**row).reliability(t) == pytest.approx(float(reliability(t)), rel=1e-9)


def test_a_stress_far_from_zero_and_a_fixed_shape(recwarn):
    data = three_stresses(celsius=(1000, 1000.5, 1001))
    for fixed in {}, {"shape": 2}:
        model = rt.fit_accelerated(data, rt.Weibull, STRESSES, **fixed)
        assert_is_the_peak(model, law_of(model))
    assert not recwarn


def test_many_rows_recover_the_truth():
    model = rt.fit_accelerated(three_stresses(30_000), rt.Weibull, STRESSES)
    slopes = [model.parameters[name] for name in STRESSES]
    assert slopes == pytest.approx([0.6, -1, -0.2], rel=0.05)
    residuals = rt.fit(model.residuals(), rt.Weibull).parameters
    assert residuals == pytest.approx({"shape": model.parameters["shape"], "scale": 1}, rel=1e-8)


@pytest.mark.parametrize("rate", ["linear", "log-linear"])
def test_at_two_levels_each_rate_is_failures_over_time(rate):
    data = rt.LifeData([40, 90, 100, 5, 20, 35], [1, 1, 0, 1, 1, 1], None, {"x": [1] * 3 + [3] * 3})
    model = rt.fit_accelerated(data, rt.Exponential, {"x": rt.linear}, rate=rate)
    low, high = 2 / 230, 3 / 60
    between = (low + high) / 2 if rate == "linear" else (low * high) ** 0.5
    assert [model.at(x=x).rate for x in (1, 2, 3)] == pytest.approx([low, between, high])
    use_and_test = {"use": {"x": 1}, "test": {"x": 3}}
    factor = model.acceleration_bounds(**use_and_test)
    margin = stats.norm.ppf(0.975) * (1 / 2 + 1 / 3) ** 0.5
    assert model.acceleration_factor(**use_and_test) == pytest.approx(high / low)
    assert [factor.lower, factor.upper] == pytest.approx(high / low * np.exp([-margin, margin]))
    ratio = model.acceleration_bounds(**use_and_test, method="likelihood")
    for end in ratio.lower, ratio.upper:
        slow = 5 / (230 + 60 * end)
        drop = model.log_likelihood - (5 * np.log(slow) + 3 * np.log(end) - 5)
        assert 2 * drop == pytest.approx(stats.chi2.ppf(0.95, 1), rel=1e-6)


def test_a_linear_rate_with_every_kind_of_censoring():
    rng, x = np.random.default_rng(1), np.repeat([1, 2, 4], 10)
    data = every_kind(rng.exponential(1 / (0.02 * x - 0.01)), rng, {"x": x})
    model = rt.fit_accelerated(data, rt.Exponential, {"x": rt.linear}, rate="linear")
    assert_is_the_peak(
        model, lambda p, i: textbook.exponential(p["intercept"] + p["x"] * int(x[i]))
    )
    with pytest.raises(rt.UndefinedError, match="must be positive"):
        model.at(x=-5)


def test_the_verdict_on_the_motors_hangs_on_the_model():
    weibull, lognormal, exponential = (
        rt.fit_accelerated(rt.datasets.motors(), family, MOTOR)
        for family in (rt.Weibull, rt.Lognormal, rt.Exponential)
    )
    assert list(weibull.parameters.values()) == pytest.approx(
        [3.90450754, -0.13794320, -0.00129416200, 37.084378], rel=1e-6
    )
    assert weibull.log_likelihood == pytest.approx(-7.32852551, rel=1e-8)
    assert list(lognormal.parameters.values()) == pytest.approx(
        [3.94961250, -0.24884135, -0.00072853820, 0.03774742], rel=1e-6
    )
    with pytest.warns(rt.ExtrapolationWarning, match="load = 2 is outside .* 3.1 to 3.6"):
        lives = [model.at(load=2, temperature=450) for model in (weibull, exponential)]
    assert lives[0].unreliability(10) == pytest.approx(1.05e-12, rel=5e-3, abs=0)
    assert lives[1].reliability(10) == pytest.approx(0.6435, abs=5e-5)
    assert "correlation of 0.93" in repr(weibull)


def test_a_warning_comes_only_outside_what_was_tested(recwarn):
    model = rt.fit_accelerated(rt.datasets.motors(), rt.Weibull, MOTOR)
    assert model.tested_range == {"load": (3.1, 3.6), "temperature": (520, 580)}
    for load, temperature in zip(*model.data.covariates.values(), strict=True):
        assert model.predict(load=load, temperature=temperature).warning is None
    assert not recwarn
    with pytest.warns(rt.ExtrapolationWarning, match="no test had such a combination") as caught:
        model.at(load=3.1, temperature=580)
    assert caught[0].filename == __file__


def test_the_acceleration_factor_is_arrhenius_formula_and_a_ratio_of_quantiles():
    model = rt.fit_accelerated(rt.datasets.insulation(), rt.Gamma, {"celsius": rt.arrhenius})
    factor = model.acceleration_factor(use={"celsius": 150}, test={"celsius": 220})
    assert factor == pytest.approx(
        np.exp(model.parameters["celsius"] / K * (1 / 423.15 - 1 / 493.15))
    )
    cool, hot = (model.at(celsius=x).quantile(0.01) for x in (150, 220))
    assert factor == pytest.approx(cool / hot)


def test_likelihood_bounds_under_other_conditions():
    """With the shape fixed at 1, ln L is a function of the mean at 130 °C and of the slope."""
    from scipy.optimize import minimize_scalar

    data = rt.datasets.insulation()
    model = rt.fit_accelerated(data, rt.Exponential, {"celsius": rt.arrhenius})
    with pytest.warns(rt.ExtrapolationWarning):
        mean = model.predict(celsius=130).mean_bounds(method="likelihood")
    x = (1 / (data.covariates["celsius"] + 273.15) - 1 / 403.15) / K

    def depth(energy, at_130):
        means = at_130 * np.exp(energy * x)
        return data.count @ (data.event * np.log(means) + data.time / means)

    assert mean.lower < mean.estimate < mean.upper
    for end in mean.lower, mean.upper:
        drop = model.log_likelihood + minimize_scalar(depth, args=(end,), bounds=(0, 3)).fun
        assert 2 * drop == pytest.approx(stats.chi2.ppf(0.95, 1), rel=1e-6)


def at_levels(time, event, **covariates):
    return rt.LifeData(time, event, None, covariates)


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (at_levels([3, 5, 9, 9], [1, 1, 0, 0], x=[2, 2, 1, 1]), "effect of 'x' has no estimate"),
        (at_levels([3, 5, 9], None, x=[2, 2, 2]), "same 'x'"),
        (at_levels([8, 4, 2], None, x=[1, 2, 3]), "passes exactly through every failure"),
        (at_levels([3, 5, 9, 7], None, x=[1, 2, 3, 3], y=[2, 4, 6, 6]), "moved in step"),
        (at_levels([3, 5], [0, 0], x=[1, 2]), "No unit failed"),
    ],
)
def test_no_maximum_is_explained(data, message):
    with pytest.raises(rt.NoMaximumError, match=message):
        rt.fit_accelerated(data, rt.Weibull, dict.fromkeys(data.covariates, rt.linear))


@pytest.mark.parametrize(
    ("stresses", "message"),
    [
        ({"celcius": rt.arrhenius}, "'celsius'"),
        ({"celsius": "arrhenius"}, r"Give rt\.arrhenius"),
        (["celsius"], "Name each stress"),
        ({"T (K)": rt.arrhenius}, "takes °C"),
        ({"volts": rt.power_law}, "'volts'.* stress of 0"),
        ({"make": rt.linear}, r"rt\.categorical"),
        ({"gap": rt.linear}, "no value in row 2"),
    ],
)
def test_a_bad_stress_is_named(stresses, message):
    columns = {"celsius": [50, 60, 70], "T (K)": [300, 310, 320], "volts": [0, 1, 2]}
    data = at_levels([9, 7, 2], None, **columns, make=["A", "B", "A"], gap=[1, None, 2])
    with pytest.raises(rt.InputError, match=message):
        rt.fit_accelerated(data, rt.Weibull, stresses)


def test_bad_conditions_are_named_and_names_stay_text():
    data = at_levels([9, 7, 2, 3], None, **{"<b>": ["A", "A", "<i>", "<i>"]})
    model = rt.fit_accelerated(data, rt.Weibull, {"<b>": rt.categorical})
    page = model._repr_html_() + model.predict({"<b>": "<i>"})._repr_html_()
    assert "&lt;i&gt;" in page and "<b>" not in page and "<i>" not in page
    for given, message in [({}, "Missing"), ({"<b>": "C"}, "'C'"), ({"<b>": "A", "y": 1}, "'y'")]:
        with pytest.raises(rt.InputError, match=message):
            model.at(given)
