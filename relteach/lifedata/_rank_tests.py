"""Whether groups differ in their lives: the log-rank test and its weighted relatives."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from relteach._errors import InputError, TooLargeError, UndefinedError, unknown
from relteach._numbers import Floats
from relteach._results import Table, as_text
from relteach.lifedata._data import LifeData, as_life_data
from relteach.lifedata._risk import RiskTable
from relteach.lifedata._tabled import Tabled, table_of
from relteach.lifedata._ties import places

_MOST_GROUPS = 500
_TIMES_AT_ONCE, _CELLS_AT_ONCE = 2**15, 2**21

_WEIGHTS: dict[str, tuple[str, Callable[[RiskTable], Floats]]] = {
    "equal": ("Log-rank", lambda risk: np.ones(len(risk.times))),
    "gehan-breslow": ("Wilcoxon (Gehan–Breslow)", lambda risk: risk.at_risk.astype(float)),
    "tarone-ware": ("Tarone–Ware", lambda risk: np.sqrt(risk.at_risk)),
    "peto-peto": ("Peto–Peto", lambda risk: np.append(1.0, risk.reliability()[:-1])),
}


@dataclass(frozen=True, repr=False, eq=False)
class RankTest(Tabled):
    """A χ² test of the hypothesis that all groups have the same reliability.

    `observed` and `expected` are numbers of failures by group. They carry no weights, so they are
    the same for every test.
    """

    statistic: float
    degrees_of_freedom: int
    p_value: float
    observed: Mapping[Any, int]
    expected: Mapping[Any, float]
    _name: str
    _by: str
    _units: tuple[int, ...]

    def table(self) -> Table:
        """The units of each group, and its failures: observed, and expected if groups are alike.

        >>> logrank(LifeData([1, 2], covariates={"make": ["A", "B"]}), by="make").table().rows
        (('A', 1, 1, 0.5), ('B', 1, 1, 1.5))
        """
        return table_of(self._columns())

    def _columns(self) -> dict[str, NDArray[Any]]:
        return {
            "group": np.fromiter(self.observed, object),
            "units": np.array(self._units),
            "observed": np.array(list(self.observed.values())),
            "expected": np.array(list(self.expected.values())),
        }

    def _headline(self) -> str:
        degrees = f"{self.degrees_of_freedom} degree{'s' * (self.degrees_of_freedom != 1)}"
        return (
            f"{self._name} test by {self._by}: χ² = {as_text(self.statistic)} on {degrees} of "
            f"freedom, p = {as_text(self.p_value)}."
        )

    def _notes(self) -> list[str]:
        if not self.degrees_of_freedom:
            return ["No failure can tell the groups apart, so these data cannot compare them."]
        if self.degrees_of_freedom < len(self.observed) - 1:
            return ["A group that is never at risk at a failure adds no degree of freedom."]
        return []


def logrank(data: Any, by: str, *, weights: str = "equal") -> RankTest:
    """The log-rank test of whether the groups in the covariate `by` have the same reliability.

    If they do, a group with n_gi of the nᵢ units at risk at tᵢ expects e_gi = dᵢ n_gi/nᵢ of the dᵢ
    failures there. With U_g = Σ wᵢ (d_gi − e_gi), and V the hypergeometric covariance of U, the
    statistic Uᵀ V⁻¹ U is nearly χ², with one degree of freedom fewer than there are groups. A group
    that is never at risk at a failure is not counted. If that leaves one, χ² is 0 and p is 1.

    The `weights` wᵢ are 1 ("equal"), nᵢ ("gehan-breslow"), √nᵢ ("tarone-ware"), or the pooled
    Kaplan–Meier estimate just before tᵢ ("peto-peto").

    >>> import relteach as rt
    >>> logrank(rt.datasets.leukaemia(), by="group")
    Log-rank test by group: χ² = 17.8944 on 1 degree of freedom, p = 2.33511e-05.
      group  units  observed  expected
       6-MP     21         9    19.455
    placebo     21        21    10.545
    """
    from scipy.special import chdtrc

    if not isinstance(weights, str) or weights not in _WEIGHTS:
        raise InputError(unknown("weighting", weights, _WEIGHTS))
    name, weight_of = _WEIGHTS[weights]
    data = as_life_data(data)
    data._need_exact_times(f"The {name} test", "Compare the curves of rt.turnbull instead.")
    groups = _groups(data, by)
    if not data.failures:
        raise UndefinedError(f"The {name} test compares failures, and no unit has failed.")
    pooled = RiskTable.of(data._in_order())
    expected, scores, covariance = _sums(pooled, list(groups.values()), weight_of(pooled))
    statistic, degrees = _chi_square(scores, covariance)
    return RankTest(
        statistic,
        degrees,
        float(chdtrc(degrees, statistic)) if degrees else 1.0,
        {label: int(risk.failures.sum()) for label, risk in groups.items()},
        dict(zip(groups, expected.tolist(), strict=True)),
        name,
        by,
        tuple(risk.units for risk in groups.values()),
    )


def wilcoxon(data: Any, by: str) -> RankTest:
    """The Wilcoxon (Gehan–Breslow) test: `logrank` with the number at risk as each time's weight.

    So early differences between the groups count for more than late ones.

    >>> import relteach as rt
    >>> round(wilcoxon(rt.datasets.leukaemia(), by="group").statistic, 4)
    14.4138
    """
    return logrank(data, by, weights="gehan-breslow")


def _groups(data: LifeData, by: str) -> dict[Any, RiskTable]:
    if not isinstance(by, str):
        raise InputError(
            f"by must be the name of a covariate, not a {type(by).__name__}. Give the labels to "
            "LifeData as covariates={'group': labels}, and write by='group'."
        )
    if data._has_counts and not data.count.all():
        data = data[data.count > 0]
    labels, index = data._labels(by)
    if len(labels) < 2:
        raise InputError(f"Every unit has {by} = {labels[0]!r}. A test needs two groups or more.")
    if len(labels) > _MOST_GROUPS:
        raise TooLargeError(
            f"{by!r} has {len(labels):,} different values, and the limit is {_MOST_GROUPS} groups. "
            "If it is a measurement, use rt.fit_accelerated, or put it into a few classes."
        )
    rows = (np.flatnonzero(index == place) for place in range(len(labels)))
    risks = (RiskTable.of(data._in_order(own)) for own in rows)
    return dict(zip(labels, risks, strict=True))


def _sums(
    pooled: RiskTable, groups: list[RiskTable], weights: Floats
) -> tuple[Floats, Floats, Floats]:
    """Each group's expected failures, its score U, and the covariance V of the scores."""
    variances = weights**2 * pooled.failures * pooled.survivors / np.maximum(pooled.at_risk - 1, 1)
    expected = np.zeros(len(groups))
    scores = np.array([weights[places(pooled.times, g.times)] @ g.failures for g in groups])
    together = np.zeros((len(groups), len(groups)))
    length = min(_TIMES_AT_ONCE, _CELLS_AT_ONCE // len(groups))
    for start in range(0, len(pooled.times), length):
        rows = slice(start, start + length)
        at_risk = np.array([g.remaining[places(g.exit_times, pooled.times[rows])] for g in groups])
        shares = at_risk / pooled.at_risk[rows]
        expected += shares @ pooled.failures[rows]
        scores -= shares @ (weights[rows] * pooled.failures[rows])
        together += (shares * variances[rows]) @ shares.T
    # The scores add up to 0, so each variance follows from the covariances, with no subtraction.
    np.fill_diagonal(together, 0)
    return expected, scores, np.diag(together.sum(axis=1)) - together


def _chi_square(scores: Floats, covariance: Floats) -> tuple[float, int]:
    """Uᵀ V⁻¹ U over the groups whose scores can vary, but for one, which the others determine."""
    variances = np.diag(covariance)
    order = np.argsort(variances)
    free = order[variances[order] > 0][:-1]
    solved = np.linalg.solve(covariance[np.ix_(free, free)], scores[free])
    return float(scores[free] @ solved), len(free)
