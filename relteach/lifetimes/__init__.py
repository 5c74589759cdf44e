"""Lifetimes: the law of the time until something fails."""

from typing import TYPE_CHECKING

from relteach import _lazy

if TYPE_CHECKING:
    from relteach.lifetimes._competing import CompetingRisks
    from relteach.lifetimes._discrete import Discrete
    from relteach.lifetimes._formula import from_formula
    from relteach.lifetimes._gamma import Gamma
    from relteach.lifetimes._lifetime import Lifetime
    from relteach.lifetimes._mixture import Mixture
    from relteach.lifetimes._normal import Lognormal, Normal
    from relteach.lifetimes._scipy import from_scipy
    from relteach.lifetimes._weibull import Exponential, Weibull
else:
    __getattr__, __dir__ = _lazy.on_first_use(__name__)

__all__ = [
    "CompetingRisks",
    "Discrete",
    "Exponential",
    "Gamma",
    "Lifetime",
    "Lognormal",
    "Mixture",
    "Normal",
    "Weibull",
    "from_formula",
    "from_scipy",
]
