"""The log-rank test and its relatives, against the slides, R, SciPy and their definition."""

import numpy as np
import pytest
from pytest import approx
from scipy import stats
from support.censored_samples import for_scipy, one_by_one, tied_sample

import relteach as rt

WEIGHTS = ("equal", "peto-peto", "gehan-breslow", "tarone-ware")


def grouped(time, event, labels, count=None):
    return rt.LifeData(time, event, count, {"group": list(labels)})


def by_definition(data, weights):
    (time, event), group = one_by_one(data), np.repeat(data.covariates["group"], data.count)
    member = group == np.unique(group)[:, np.newaxis]
    score, covariance, before = 0, 0, 1
    for t in np.unique(time[event]):
        at_risk, failed = member[:, time >= t].sum(1), member[:, event & (time == t)].sum(1)
        n, d = at_risk.sum(), failed.sum()
        weight = dict(zip(WEIGHTS, (1, before, n, n**0.5), strict=True))[weights]
        law = stats.multivariate_hypergeom(at_risk, d)
        score += weight * (failed - law.mean())
        covariance += weight**2 * law.cov()
        before *= 1 - d / n
    inverse = np.linalg.pinv(covariance, rtol=1e-10)
    return score @ inverse @ score, np.linalg.matrix_rank(covariance, rtol=1e-10)


def test_the_slides():
    data = rt.datasets.leukaemia()
    logrank, wilcoxon = rt.logrank(data, by="group"), rt.wilcoxon(data, by="group")
    assert (logrank.statistic, wilcoxon.statistic) == approx((17.89436698, 14.41377217), rel=1e-9)
    assert (logrank.p_value, wilcoxon.p_value) == approx((2.3351125e-5, 1.4672532e-4), rel=1e-7)


# From R 4.2.2, survival 3.5.3. The last two statistics are from R code that reproduces its first.
@pytest.mark.parametrize(
    ("data", "by", "observed", "expected", "p_value", "statistics"),
    [
        (
            rt.datasets.insulation(),
            "celsius",
            {150: 0, 170: 7, 190: 5, 220: 5},
            [7.1082934523337, 5.7561754121352, 2.4688644688645, 1.6666666666667],
            4.1071982531802e-05,
            [22.964751305157, 19.871698323881, 17.77144948286, 20.21521672453],
        ),
        (
            rt.datasets.leukaemia("gehan"),
            "group",
            {"6-MP": 9, "placebo": 21},
            [19.250500948031, 10.749499051969],
            4.1688091093345e-05,
            [16.792940989217, 14.457150818717, 13.457852049631, 15.123575301873],
        ),
    ],
    ids=["insulation", "leukaemia"],
)
def test_agrees_with_r(data, by, observed, expected, p_value, statistics):
    test = rt.logrank(data, by=by)
    assert test.observed == observed
    assert [test.expected[label] for label in observed] == approx(expected, rel=1e-12)
    assert test.degrees_of_freedom == len(observed) - 1
    assert test.p_value == approx(p_value, rel=1e-11, abs=0)
    found = [rt.logrank(data, by=by, weights=weights).statistic for weights in WEIGHTS]
    assert found == approx(statistics, rel=1e-12)


def test_a_failure_at_0():
    data = grouped([0, 3, 5, 7, 2, 6, 8, 9], [1, 1, 1, 0, 1, 1, 1, 1], "AAAABBBB")
    assert rt.logrank(data, by="group").statistic == approx(0.7241829496, rel=1e-9)
    assert rt.wilcoxon(data, by="group").statistic == approx(0.7826086957, rel=1e-9)


@pytest.mark.parametrize("seed", range(20))
def test_agrees_with_scipy(seed):
    data = tied_sample(seed, groups=2)
    theirs = stats.logrank(*map(for_scipy, data.groups("group").values()))
    test = rt.logrank(data, by="group")
    assert (test.statistic, test.p_value) == approx((theirs.statistic**2, theirs.pvalue))


@pytest.mark.parametrize("seed", range(10))
@pytest.mark.parametrize("weights", WEIGHTS)
def test_agrees_with_the_definition(seed, weights, monkeypatch):
    monkeypatch.setattr("relteach.lifedata._rank_tests._CELLS_AT_ONCE", 20)
    data = tied_sample(seed, groups=2 + seed % 5)
    test = rt.logrank(data, by="group", weights=weights)
    assert (test.statistic, test.degrees_of_freedom) == approx(by_definition(data, weights))


def test_a_group_that_is_never_at_risk_adds_no_degree_of_freedom():
    data = grouped([1, 2, 3, 5, 7, 4, 8, 9], [0, 0, 1, 1, 0, 1, 1, 1], "AABBBCCC")
    test, without = rt.logrank(data, by="group"), rt.logrank(data[2:], by="group")
    assert (test.degrees_of_freedom, test.expected["A"]) == (1, 0)
    assert (test.statistic, test.p_value) == approx((without.statistic, without.p_value))
    assert "adds no degree of freedom" in repr(test)
    alone = rt.logrank(data[:5], by="group")
    assert (alone.statistic, alone.degrees_of_freedom, alone.p_value) == (0, 0, 1)
    assert "cannot compare" in repr(alone)


def test_rows_with_no_units_count_for_nothing():
    data = grouped([1, 2, 3, 4], None, ["A", "B", "C", None], count=[1, 1, 0, 0])
    assert rt.logrank(data, by="group").observed == {"A": 1, "B": 1}


def test_huge_counts_do_not_overflow():
    data = grouped([1, 2, 1, 2], [1, 0, 1, 0], "AABB", count=[10, 10**14 - 10, 30, 10**14 - 30])
    for weights in WEIGHTS:
        assert rt.logrank(data, by="group", weights=weights).statistic == approx(20**2 / 40)


def test_p_values_are_uniform_when_the_groups_are_alike():
    rng = np.random.default_rng(1)
    labels = np.arange(90) % 3
    p_values = []
    for _ in range(400):
        life, leaves = rng.exponential(size=90), rng.exponential(1 + labels)
        data = grouped(np.minimum(life, leaves), life <= leaves, labels)
        p_values.append([test(data, by="group").p_value for test in (rt.logrank, rt.wilcoxon)])
    assert (stats.kstest(p_values, "uniform").pvalue > 0.01).all()


def test_labels_stay_text():
    test = rt.logrank(grouped([1, 2], None, ["<b>", "x"]), by="group")
    assert "&lt;b&gt;" in test._repr_html_()
    assert test.to_frame()["group"].tolist() == ["<b>", "x"]


@pytest.mark.parametrize(
    ("data", "options", "message"),
    [
        (grouped([1, 2], None, "AB"), {"by": "grup"}, "mean 'group'"),
        (grouped([1, 2], None, "AB"), {"by": ["A", "B"]}, "name of a covariate"),
        (grouped([1, 2], None, "AB"), {"weights": "peto"}, "mean 'peto-peto'"),
        (grouped([1, 2], None, "AA"), {}, "two groups"),
        (grouped([1, 2], [0, 0], "AB"), {}, "no unit has failed"),
        (grouped([1, 2, 3], None, ["A", "B", None], [0, 1, 1]), {}, "no value in row 3"),
        (grouped(range(600), None, range(600)), {}, "600 different values"),
        (rt.datasets.turbine_wheels(), {}, "rt.turnbull"),
    ],
)
def test_bad_input(data, options, message):
    with pytest.raises(rt.InputError, match=message):
        rt.logrank(data, **{"by": "group"} | options)
