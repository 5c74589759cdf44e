"""What a fitted model tells the results that users see."""

from abc import ABC, abstractmethod
from typing import Any

import numpy as np

from relteach._errors import UndefinedError
from relteach._numbers import Floats
from relteach.lifedata._fitting import links
from relteach.lifedata._fitting.slices import Top
from relteach.lifedata._fitting.uncertainty import Profile, Quantity
from relteach.lifetimes import Lifetime


class Life(ABC):
    """A life under one set of conditions, as a function of θ."""

    @abstractmethod
    def lifetime(self, theta: Floats) -> Lifetime: ...

    def failed_by(self, t: Floats) -> Quantity:
        return Quantity(lambda x: np.log(self.lifetime(x).cumulative_hazard(t)), links.CLOGLOG)

    def quantile(self, fraction: Floats) -> Quantity:
        return Quantity(lambda x: np.log(self.lifetime(x).quantile(fraction)), links.exponential())

    def mean(self) -> Quantity:
        return Quantity(lambda x: np.log(self.lifetime(x).mean()), links.exponential())


class Model(ABC):
    """A family and its maximum for some data."""

    top: Top
    notes: tuple[str, ...] = ()

    @abstractmethod
    def parameters(self) -> dict[str, Quantity]:
        """Those that were estimated, under their usual names."""

    def profile(self) -> Profile:
        raise UndefinedError(
            "This model's likelihood can grow without limit away from its fitted peak, so there "
            "are no likelihood-ratio bounds. Use method='wald'."
        )

    def failed_by_bounds(self, t: Floats, score: float) -> tuple[Any, Any] | None:
        """Wald bounds on ln H(t), for a model in which the delta method fails."""
        return None
