"""The data sets, against figures that were worked from their sources."""

import numpy as np
import pytest
from pytest import approx

import relteach as rt


@pytest.mark.parametrize(
    ("name", "units", "failures", "unit", "source"),
    [
        ("bulbs", 20, 20, "years", "Fiabilidad"),
        ("leukaemia", 42, 30, "weeks", "Fiabilidad"),
        ("motors", 10, 10, "minutes", "Fiabilidad"),
        ("fans", 70, 12, "hours", "Meeker and Escobar"),
        ("insulation", 40, 17, "hours", "Meeker and Escobar"),
        ("turbine_wheels", 432, 106, "hundreds of hours", "Meeker and Escobar"),
    ],
)
def test_each_shows_its_size_unit_and_credit(name, units, failures, unit, source):
    data = getattr(rt.datasets, name)()
    assert (data.units, data.failures, data.unit) == (units, failures, unit)
    assert source in data.credit
    assert data.credit in repr(data)


def test_bulbs():
    time = rt.datasets.bulbs().time
    assert (time.mean(), time.std(ddof=1)) == approx((1.8815, 1.15714), abs=1e-5)


def test_motors():
    data = rt.datasets.motors()
    design = np.column_stack([np.ones(10), *data.covariates.values()])
    coefficients = np.linalg.lstsq(design, np.log(data.time))[0]
    assert coefficients == approx([3.94961250, -0.24884135, -0.00072853820], rel=1e-7)


def test_the_two_leukaemia_tables_differ_only_in_their_censoring_marks():
    slides, gehan = rt.datasets.leukaemia(), rt.datasets.leukaemia(table="gehan")
    assert slides.time.tolist() == gehan.time.tolist()
    assert set(slides.covariates["group"][slides.event != gehan.event]) == {"6-MP"}
    assert "Gehan" in gehan.credit
    with pytest.raises(rt.InputError, match="mean 'gehan'"):
        rt.datasets.leukaemia("Gehan")


# From R 4.2.2, survival 3.5.3: a fitted Weibull and its log-likelihood, which every figure affects.
@pytest.mark.parametrize(
    ("data", "shape", "scale", "expected"),
    [
        (rt.datasets.fans(), 1.0584458499438, 26296.84517482, -135.15271994336),
        (rt.datasets.insulation(), 0.77946799334937, 9611.0520939339, -169.5267074238),
        (rt.datasets.turbine_wheels(), 2.1757799089814, 46.777230248158, -189.28719340033),
        (rt.datasets.leukaemia("gehan"), 1.1408223143697, 17.903991603673, -116.40540697965),
    ],
    ids=["fans", "insulation", "turbine_wheels", "leukaemia"],
)
def test_the_figures_give_the_likelihood_that_r_finds(data, shape, scale, expected):
    life = rt.Weibull(shape=shape, scale=scale)
    within = life.reliability(data.lower) - life.reliability(data.upper)
    chances = np.where(data.lower == data.upper, life.density(data.lower), within)
    assert data.count @ np.log(chances) == approx(expected, rel=1e-12)
