"""Reliability engineering, written to be read.

>>> import relteach as rt
>>> pumps = rt.series(rt.parallel("A", "B"), "C")
>>> round(pumps.reliability(0.9), 3)
0.891
"""

from typing import TYPE_CHECKING

from relteach import _lazy, _results

if TYPE_CHECKING:  # each of these is loaded on first use
    from relteach import ageing, availability, datasets, dependence, importance, plot, signatures
    from relteach import lifedata as lifedata
    from relteach import lifetimes as lifetimes
    from relteach import systems as systems
    from relteach import tables as tables
    from relteach._errors import (
        DivergentError,
        ExtrapolationWarning,
        InputError,
        NoMaximumError,
        NotConvergedError,
        TooLargeError,
        UndefinedError,
    )
    from relteach.availability import FailureMode, Line, StopLog, fit_line, read_stop_log
    from relteach.lifedata import (
        AcceleratedFit,
        Fit,
        LifeData,
        anderson_darling,
        arrhenius,
        categorical,
        compare_fits,
        fit,
        fit_accelerated,
        kaplan_meier,
        kolmogorov_smirnov,
        linear,
        log_likelihood,
        logrank,
        plotting_positions,
        power_law,
        read_life_data,
        simulate_life_test,
        turnbull,
        wilcoxon,
    )
    from relteach.lifetimes import (
        CompetingRisks,
        Discrete,
        Exponential,
        Gamma,
        Lifetime,
        Lognormal,
        Mixture,
        Normal,
        Weibull,
        from_formula,
        from_scipy,
    )
    from relteach.systems import (
        System,
        bridge,
        consecutive,
        from_cuts,
        from_function,
        from_paths,
        k_out_of_n,
        monotonicity_counterexample,
        network,
        parallel,
        series,
    )
else:
    __getattr__, __dir__ = _lazy.on_first_use(__name__)

__version__ = "0.1.0"

__all__ = [
    "AcceleratedFit",
    "CompetingRisks",
    "Discrete",
    "DivergentError",
    "Exponential",
    "ExtrapolationWarning",
    "FailureMode",
    "Fit",
    "Gamma",
    "InputError",
    "LifeData",
    "Lifetime",
    "Line",
    "Lognormal",
    "Mixture",
    "NoMaximumError",
    "Normal",
    "NotConvergedError",
    "StopLog",
    "System",
    "TooLargeError",
    "UndefinedError",
    "Weibull",
    "ageing",
    "anderson_darling",
    "arrhenius",
    "availability",
    "bridge",
    "categorical",
    "compare_fits",
    "consecutive",
    "datasets",
    "dependence",
    "fit",
    "fit_accelerated",
    "fit_line",
    "from_cuts",
    "from_formula",
    "from_function",
    "from_paths",
    "from_scipy",
    "importance",
    "k_out_of_n",
    "kaplan_meier",
    "kolmogorov_smirnov",
    "linear",
    "log_likelihood",
    "logrank",
    "monotonicity_counterexample",
    "network",
    "parallel",
    "plot",
    "plotting_positions",
    "power_law",
    "read_life_data",
    "read_stop_log",
    "series",
    "signatures",
    "simulate_life_test",
    "turnbull",
    "wilcoxon",
]


def _picture(system: "System") -> object:
    from relteach.plot._inline import picture

    return picture(system)


# A system shows as a picture, yet the mathematics must not import the figures. They meet here.
_results.PICTURES["System"] = _picture
