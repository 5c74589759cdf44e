"""How each family's own parameters follow from a position m and a log shape s."""

from dataclasses import dataclass
from math import log
from typing import Any

from relteach._errors import InputError, unknown
from relteach.lifedata._fitting.gamma_law import LogGamma
from relteach.lifedata._fitting.laws import ExtremeValue, Gaussian, Law
from relteach.lifetimes import Exponential, Gamma, Lifetime, Lognormal, Normal, Weibull


@dataclass(frozen=True)
class Family:
    name: str
    life: type[Lifetime]
    law: type[Law]
    position: str
    """The parameter that stresses move."""
    shape: str | None
    """The parameter that they leave alone."""
    sign: int = 1
    """The shape parameter is exp(sign · s)."""
    lag: int = 0
    """ln scale = m − lag · s."""

    @property
    def is_logarithmic(self) -> bool:
        return self.life is not Normal

    def s_of(self, shape: float) -> float:
        return self.sign * log(shape)


FAMILIES = {
    family.name: family
    for family in (
        Family("exponential", Exponential, ExtremeValue, "rate", None),
        Family("weibull", Weibull, ExtremeValue, "scale", "shape", sign=-1),
        Family("lognormal", Lognormal, Gaussian, "mu", "sigma"),
        Family("gamma", Gamma, LogGamma, "scale", "shape", lag=1),
        Family("normal", Normal, Gaussian, "mu", "sigma"),
    )
}
MINIMUM_LIFE, MIXTURE = "weibull3", "weibull_mixture"


def family_name(family: Any) -> str:
    """The name of a family that was given as a class or by name."""
    names = [*FAMILIES, MINIMUM_LIFE, MIXTURE]
    if isinstance(family, str):
        if family.casefold() not in names:
            raise InputError(unknown("family", family, names))
        return family.casefold()
    for known in FAMILIES.values():
        if family is known.life:
            return known.name
    raise InputError(
        f"{family!r} is not a family that can be fitted. Give rt.Exponential, rt.Weibull, "
        f"rt.Lognormal, rt.Gamma or rt.Normal, without brackets, or {MINIMUM_LIFE!r} or "
        f"{MIXTURE!r}."
    )
