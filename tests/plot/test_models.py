import numpy as np
import pytest
from plot.figures import artists, texts
from plot.reading import SIX, band_at, bend, legend, points
from scipy import stats

import relteach as rt

pytestmark = pytest.mark.filterwarnings("error")

INSULATION, MOTORS = rt.datasets.insulation(), rt.datasets.motors()


@pytest.fixture(scope="module")
def thermal():
    return rt.fit_accelerated(INSULATION, rt.Weibull, {"celsius": rt.arrhenius})


def arrhenius_life(model, celsius):
    intercept, energy, shape = model.parameters.values()
    scale = np.exp(intercept + energy / (8.617333262e-5 * (celsius + 273.15)))
    return stats.weibull_min(shape, scale=scale)


def drawn(ax, gid, which=0):
    xy = points(ax, gid, which)
    return xy[np.isfinite(xy[:, 1])]


def test_quantiles_are_solid_where_tested_and_dashed_and_shaded_beyond(thermal):
    ax = rt.plot.life_stress(thermal, use={"celsius": 130})
    for i, fraction in enumerate([0.1, 0.5, 0.9]):
        solid, dashed = drawn(ax, "tested", i), drawn(ax, "extrapolated", i)
        assert solid[[0, -1], 0].tolist() == [150, 220] and dashed[0, 0] < 130
        assert not ((dashed[:, 0] > 150) & (dashed[:, 0] < 220)).any()
        x, life = (whole := np.vstack([solid, dashed])).T
        assert life == pytest.approx(arrhenius_life(thermal, x).ppf(fraction))
        assert bend(ax, whole) < 1e-6
    assert {line.get_linestyle() for line in artists(ax, "extrapolated")} == {"--"}
    shades = artists(ax, "untested")[0].get_paths()
    shaded = [any(path.contains_point((x, 0.5)) for path in shades) for x in (149, 151, 219, 221)]
    assert shaded == [True, False, False, True]
    assert "°C" in ax.get_xlabel() and ax.get_ylabel() == "life (hours)"


def test_the_units_the_use_condition_and_the_band(thermal):
    ax = rt.plot.life_stress(thermal, use={"celsius": 130}, quantiles=0.1, confidence=0.9)
    every = np.column_stack([INSULATION.covariates["celsius"], INSULATION.time])
    assert points(ax, "failed").tolist() == every[INSULATION.event].tolist()
    failures, survivors = ["×2", "×2", "×2", "×3"], ["×10", "×3", "×5", "×5"]
    assert texts(ax, "count") == failures + survivors
    assert points(ax, "use")[0] == pytest.approx([130, arrhenius_life(thermal, 130).ppf(0.1)])
    with pytest.warns(rt.ExtrapolationWarning):
        bounds = thermal.predict(celsius=130).quantile_bounds(0.1, 0.9)
    assert band_at(ax, 130) == pytest.approx((bounds.lower, bounds.upper))
    assert ax.get_ylim()[1] > bounds.upper


@pytest.mark.parametrize("stress", [rt.power_law, rt.linear, np.sqrt, np.reciprocal])
def test_every_relationship_is_straight_on_its_own_axis(stress):
    model = rt.fit_accelerated(INSULATION, rt.Lognormal, {"celsius": stress})
    ax = rt.plot.life_stress(model, use={"celsius": 60}, quantiles=0.5, confidence=None)
    assert bend(ax, np.vstack([drawn(ax, "tested"), drawn(ax, "extrapolated")])) < 0.5


def test_other_stresses_are_held_and_the_points_are_moved_there():
    model = rt.fit_accelerated(MOTORS, rt.Weibull, {"load": rt.linear, "temperature": rt.linear})
    ax = rt.plot.life_stress(model, use={"load": 2, "temperature": 450})
    moved = MOTORS.time * np.exp(-0.001294162 * (450 - MOTORS.covariates["temperature"]))
    assert points(ax, "failed")[:, 1] == pytest.approx(moved, rel=1e-6)
    assert "held at temperature 450, with the points moved there by the model" in legend(ax)
    assert not len(drawn(ax, "tested"))  # 450 °C is itself outside the test
    assert legend(rt.plot.life_stress(model, "temperature"))[-1].startswith("held at load 3.4")


def test_paper_has_a_line_for_each_condition_and_one_for_use(thermal):
    ax = rt.plot.probability_paper(thermal, use={"celsius": 130})
    assert [len(line.get_xdata()) for line in artists(ax, "failures")] == [0, 7, 5, 5]
    for i, celsius in enumerate([150, 170, 190, 220, 130]):
        t, fraction = points(ax, "model", i).T
        assert fraction == pytest.approx(arrhenius_life(thermal, celsius).cdf(t))
        assert legend(ax)[i].startswith(f"{celsius} °C")
    assert "extrapolated" in legend(ax)[4] and len(artists(ax, "band")) == 1


def test_a_stress_with_no_axis_or_no_such_name_is_refused(thermal):
    model = rt.fit_accelerated(rt.datasets.leukaemia(), rt.Weibull, {"group": rt.categorical})
    with pytest.raises(rt.InputError, match="'group' is categorical"):
        rt.plot.life_stress(model)
    with pytest.raises(rt.InputError, match="Did you mean 'celsius'"):
        rt.plot.life_stress(thermal, use={"celcius": 130})
    with pytest.raises(rt.InputError, match=r"write 10 % as 0\.1"):
        rt.plot.life_stress(thermal, quantiles=(10, 50))


LAWS = {
    "weibull": lambda a, b: stats.weibull_min(a, scale=b),
    "gamma": lambda a, b: stats.gamma(a, scale=b),
    "lognormal": lambda a, b: stats.lognorm(b, scale=np.exp(a)),
    "normal": stats.norm,
}


def height(data, law):
    t = data.time[:, None]
    return data.count @ np.where(data.event[:, None], law.logpdf(t), law.logsf(t))


@pytest.mark.parametrize(
    ("family", "data"),
    [
        *((family, SIX) for family in LAWS),
        ("weibull", rt.LifeData([3, 8, 15, 20], [1, 1, 1, 0], count=[1, 1, 1, 5000])),
        ("weibull", rt.LifeData(rt.Weibull(shape=2, scale=1e9).sample(6000, rng=1))),
    ],
)
def test_a_contour_lies_where_the_likelihood_has_fallen_by_half_of_chi_square(family, data):
    ax = rt.plot.likelihood(rt.fit(data, family), confidence=0.8)
    top, contour = points(ax, "maximum"), points(ax, "contour")[::7]
    fall = height(data, LAWS[family](*top.T)) - height(data, LAWS[family](*contour.T))
    assert fall == pytest.approx(stats.chi2.ppf(0.8, 2) / 2, rel=2e-3)
    assert (contour.min(axis=0) < top).all() and (top < contour.max(axis=0)).all()


def test_one_free_parameter_gives_a_curve_and_its_interval():
    ax = rt.plot.likelihood(rt.fit(SIX, rt.Exponential), confidence=0.95, time_unit="hours")
    for gid in "curve", "interval", "maximum":
        rate, value = points(ax, gid).T
        assert value == pytest.approx(4 * np.log(rate) - 235 * rate, abs=1e-3)
    assert points(ax, "interval")[:, 1] == pytest.approx(4 * np.log(4 / 235) - 4 - 3.841459 / 2)
    assert ax.get_xlabel() == "rate (per hour)"
    known = rt.LifeData([10, 20, 30])
    scale, value = points(rt.plot.likelihood(rt.fit(known, rt.Weibull, shape=3)), "curve").T
    assert value == pytest.approx(height(known, LAWS["weibull"](3, scale)))


def test_an_open_region_is_said_and_three_parameters_are_refused():
    ax = rt.plot.likelihood(rt.fit([1, 2, 9], rt.Normal), confidence=0.99)
    assert "the 99 % region is not closed" in legend(ax)
    late = rt.Weibull(shape=3, scale=50, location=100).sample(80, rng=1)
    with pytest.raises(rt.InputError, match="weibull3 fit has 3"):
        rt.plot.likelihood(rt.fit(late, "weibull3"))
