"""Fits against R 4.2.2 with survival 3.5.3. The gamma's are from a likelihood written in R."""

import pytest

import relteach as rt
from relteach.datasets import fans, insulation, turbine_wheels


def usual_leukaemia():
    return rt.datasets.leukaemia("gehan")


# The data, the family, the log-likelihood, the estimates and their standard errors
FITS = [
    (fans, "weibull", -135.152719943, [1.05844585, 26296.8452], [0.268251, 12251.4]),
    (fans, "lognormal", -134.549648222, [10.1432391, 1.67959261], [0.521096, 0.389257]),
    (fans, "exponential", -135.177222468, [3.48391592e-05], [1.00572e-05]),
    (fans, "gamma", -135.132647699, [1.09485343, 23399.802], [0.328878, 16684.9]),
    (insulation, "weibull", -169.526707424, [0.779467993, 9611.05209], [0.159311, 3331.09]),
    (insulation, "lognormal", -167.865919968, [8.63555815, 1.73673665], [0.369307, 0.32186]),
    (insulation, "exponential", -170.35436345, [0.000120863964], [2.93138e-05]),
    (insulation, "gamma", -169.781812125, [0.762408713, 12948.1818], [0.199587, 7004.24]),
    (turbine_wheels, "weibull", -189.2871934, [2.17577991, 46.7772302], [0.270819, 2.99077]),
    (
        turbine_wheels,
        "lognormal",
        -190.731549491,
        [3.69990767, 0.719885721],
        [0.0708335, 0.0886788],
    ),
    (turbine_wheels, "exponential", -201.123725542, [0.0125106017], [0.00122559]),
    (turbine_wheels, "gamma", -189.730378202, [2.99735481, 14.8999101], [0.589709, 3.83682]),
    (usual_leukaemia, "weibull", -116.40540698, [1.14082231, 17.9039916], [0.171469, 2.86607]),
    (usual_leukaemia, "lognormal", -115.392979497, [2.46498673, 1.11280705], [0.183221, 0.150868]),
    (usual_leukaemia, "exponential", -116.766656916, [0.0554528651], [0.0101243]),
    (usual_leukaemia, "gamma", -116.177036239, [1.28853976, 13.2496908], [0.29174, 4.15177]),
]
REGRESSIONS = [
    (
        insulation,
        "weibull",
        -146.254296075,
        [-13.3530032, 0.837939062, 3.07272251],
        [1.50057, 0.0599978, 0.64553],
    ),
    (
        insulation,
        "lognormal",
        -148.537306207,
        [-13.8575035, 0.855258138, 0.596787485],
        [2.17983, 0.0866251, 0.109016],
    ),
    (insulation, "exponential", -155.333397399, [-16.3465286, 0.976501707], [4.32095, 0.172063]),
    (
        usual_leukaemia,
        "weibull",
        -106.579491582,
        [3.51568695, -1.26733459, 1.3657575],
        [0.251781, 0.31064, 0.201165],
    ),
    (
        usual_leukaemia,
        "lognormal",
        -106.704622354,
        [3.1719677, -1.34684668, 0.92386878],
        [0.24398, 0.316498, 0.12225],
    ),
    (
        usual_leukaemia,
        "exponential",
        -108.524049537,
        [3.68609781, -1.52661356],
        [0.333333, 0.39841],
    ),
]
# The B10 and median lives of the insulation at 130 °C, and their standard errors
PREDICTIONS = [
    ("weibull", [22796.9505, 42086.0545], [5618.27, 10056.8]),
    ("lognormal", [21937.6587, 47135.1341], [6959.15, 16125.5]),
    ("exponential", [13511.9693, 88892.7256], [9230.62, 60726.5]),
]


def assert_agrees(fitted, log_likelihood, estimates, errors):
    assert fitted.log_likelihood == pytest.approx(log_likelihood, rel=1e-8)
    assert list(fitted.parameters.values()) == pytest.approx(estimates, rel=1e-6, abs=0)
    assert list(fitted.standard_errors.values()) == pytest.approx(errors, rel=1e-4, abs=0)


@pytest.mark.parametrize(("data", "family", "height", "estimates", "errors"), FITS)
def test_a_fit(data, family, height, estimates, errors):
    assert_agrees(rt.fit(data(), family), height, estimates, errors)


@pytest.mark.parametrize(("data", "family", "height", "estimates", "errors"), REGRESSIONS)
def test_a_regression(data, family, height, estimates, errors):
    stresses = {"celsius": rt.arrhenius} if data is insulation else {"group": rt.categorical}
    assert_agrees(rt.fit_accelerated(data(), family, stresses), height, estimates, errors)


@pytest.mark.parametrize(("family", "lives", "errors"), PREDICTIONS)
def test_lives_at_the_temperature_of_use(family, lives, errors):
    model = rt.fit_accelerated(insulation(), family, {"celsius": rt.arrhenius})
    with pytest.warns(rt.ExtrapolationWarning):
        found = model.predict(celsius=130).quantile_bounds([0.1, 0.5])
    assert found.estimate == pytest.approx(lives, rel=1e-6)
    assert found.standard_error == pytest.approx(errors, rel=1e-4)


def test_the_covariance_of_the_logarithms_and_the_b10_life():
    fitted = rt.fit(fans(), rt.Weibull)
    of_logs = fitted.covariance[0, 1] / fitted.lifetime.shape / fitted.lifetime.scale
    assert of_logs == pytest.approx(-0.0957276, rel=1e-4)
    assert fitted.quantile_bounds(0.1).estimate == pytest.approx(3137.24078, rel=1e-6)
