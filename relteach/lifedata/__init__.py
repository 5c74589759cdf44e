"""Life data: censored samples, and the models and estimates that they give."""

from typing import TYPE_CHECKING

from relteach import _lazy

if TYPE_CHECKING:
    from relteach.lifedata._accelerated import AcceleratedFit, fit_accelerated
    from relteach.lifedata._comparing import compare_fits
    from relteach.lifedata._data import LifeData
    from relteach.lifedata._fit import Fit, fit
    from relteach.lifedata._goodness import anderson_darling, kolmogorov_smirnov
    from relteach.lifedata._kaplan_meier import kaplan_meier
    from relteach.lifedata._likelihood import log_likelihood
    from relteach.lifedata._positions import plotting_positions
    from relteach.lifedata._rank_tests import logrank, wilcoxon
    from relteach.lifedata._reading import read_life_data
    from relteach.lifedata._simulation import simulate_life_test
    from relteach.lifedata._stresses import arrhenius, categorical, linear, power_law
    from relteach.lifedata._turnbull import turnbull
else:
    __getattr__, __dir__ = _lazy.on_first_use(__name__)

__all__ = [
    "AcceleratedFit",
    "Fit",
    "LifeData",
    "anderson_darling",
    "arrhenius",
    "categorical",
    "compare_fits",
    "fit",
    "fit_accelerated",
    "kaplan_meier",
    "kolmogorov_smirnov",
    "linear",
    "log_likelihood",
    "logrank",
    "plotting_positions",
    "power_law",
    "read_life_data",
    "simulate_life_test",
    "turnbull",
    "wilcoxon",
]
