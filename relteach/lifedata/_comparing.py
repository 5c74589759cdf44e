"""Several families fitted to the same data."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from html import escape
from typing import TYPE_CHECKING, Any

from relteach._errors import InputError, NoMaximumError, unknown
from relteach._results import Table
from relteach.lifedata._data import as_life_data
from relteach.lifedata._fit import Fit, fit
from relteach.lifedata._fitting.families import FAMILIES, family_name

if TYPE_CHECKING:
    import pandas as pd


class FitComparison(Mapping[str, Fit]):
    """Fits by the name of their family, from the lowest AIC to the highest."""

    def __init__(self, fits: Iterable[Fit], refused: Mapping[str, str]) -> None:
        self._fits = {each.family: each for each in sorted(fits, key=lambda each: each.aic)}
        self._refused = dict(refused)

    @property
    def best(self) -> Fit:
        """The fit with the lowest AIC. A lead of less than about 2 is no real lead."""
        if not self._fits:
            raise NoMaximumError("\n".join(["No family could be fitted.", *self._reasons()]))
        return next(iter(self._fits.values()))

    @property
    def refused(self) -> dict[str, str]:
        """Each family that could not be fitted, with the reason."""
        return dict(self._refused)

    def to_frame(self) -> pd.DataFrame:
        """The table as a pandas DataFrame.

        >>> import relteach as rt
        >>> len(rt.compare_fits(rt.datasets.bulbs(), [rt.Weibull, rt.Lognormal]).to_frame())
        2
        """
        return self._table().to_frame()

    def __getitem__(self, family: Any) -> Fit:
        name = family_name(family) if isinstance(family, type) else family
        if name not in self._fits:
            raise KeyError(self._refused.get(name) or unknown("fit of", name, self._fits))
        return self._fits[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self._fits)

    def __len__(self) -> int:
        return len(self._fits)

    def __repr__(self) -> str:
        return "\n".join([repr(self._table()), *self._reasons()])

    def _repr_html_(self) -> str:
        reasons = "".join(f"<p>{escape(reason)}</p>" for reason in self._reasons())
        return f"<div>{self._table()._repr_html_()}{reasons}</div>"

    def _table(self) -> Table:
        rows = tuple(
            (name, len(each.parameters), each.log_likelihood, each.aic, each.aic - self.best.aic)
            for name, each in self._fits.items()
        )
        return Table(("family", "parameters", "log-likelihood", "AIC", "above the best"), rows)

    def _reasons(self) -> list[str]:
        sharing: dict[str, list[str]] = {}
        for name, reason in self._refused.items():
            sharing.setdefault(reason, []).append(name)
        return [f"Not fitted: {', '.join(names)}. {reason}" for reason, names in sharing.items()]


def compare_fits(data: Any, families: Iterable[Any] = tuple(FAMILIES)) -> FitComparison:
    """Fit each family and rank them by AIC. One that cannot be fitted does not stop the others.

    >>> import relteach as rt
    >>> compare_fits(rt.datasets.fans()).best.family
    'exponential'
    >>> list(compare_fits([10, 10, 10], [rt.Weibull, rt.Exponential]).refused)
    ['weibull']
    """
    data = as_life_data(data)
    chosen = [families] if isinstance(families, str | type) else families
    fits, refused = [], {}
    for name in dict.fromkeys([family_name(family) for family in chosen]):
        try:
            fits.append(fit(data, name))
        except InputError as error:
            refused[name] = str(error)
    return FitComparison(fits, refused)
