"""The log-likelihood of a sample, with its gradient and Hessian: a sum over the rows."""

from abc import ABC, abstractmethod
from typing import Any, NamedTuple

import numpy as np

from relteach._numbers import Floats
from relteach.lifedata._fitting.sample import Rows, Sample
from relteach.lifedata._fitting.terms import Terms, log_difference


class Totals(NamedTuple):
    value: float
    gradient: Floats
    hessian: Floats

    def is_finite(self) -> bool:
        return bool(np.isfinite(self.value + self.gradient.sum() + self.hessian.sum()))


class Population(ABC):
    """A model at one value of its parameters, as the likelihood sees it."""

    @abstractmethod
    def terms(self, which: str, y: Floats, stresses: Floats) -> Terms:
        """The logarithm of the "density", the "survival" or the "failure" probability at y."""

    @abstractmethod
    def spread(self, y: Floats) -> Any:
        """The distance over which the density changes markedly."""

    def summed(self, terms: Terms, rows: Rows) -> tuple[Any, ...]:
        return tuple(part @ rows.weight for part in terms)


def totals(population: Population, sample: Sample) -> Totals:
    sums = []
    for which, rows in zip(("density", "survival", "failure", None), sample, strict=True):
        for block in rows.blocks():
            if which is None:
                terms = _between(population, block)
            else:
                terms = population.terms(which, block.y, block.stresses)
            sums.append(population.summed(terms, block))
    value, gradient, hessian = (np.sum(parts, axis=0) for parts in zip(*sums, strict=True))
    return Totals(float(value) + sample.log_stretch, gradient, hessian)


def _between(population: Population, rows: Rows) -> Terms:
    """ln(R(lower) − R(upper)), in whichever form keeps its digits."""
    assert rows.width is not None
    lower, upper, stresses = rows.y, rows.y + rows.width, rows.stresses
    at_upper = population.terms("survival", upper, stresses)
    terms = log_difference(population.terms("survival", lower, stresses), at_upper)
    if (early := np.flatnonzero(at_upper.value > -1e-3)).size:
        ends = (population.terms("failure", y[early], stresses[:, early]) for y in (upper, lower))
        terms.put(early, log_difference(*ends))
    if (narrow := np.flatnonzero(rows.width < 2e-4 * population.spread(lower))).size:
        width = rows.width[narrow]
        middle = population.terms("density", lower[narrow] + width / 2, stresses[:, narrow])
        terms.put(narrow, middle._replace(value=middle.value + np.log(width)))
    return terms
