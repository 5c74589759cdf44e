"""Life data: censored samples, and the models and estimates that they give."""

from relteach.lifedata._data import LifeData
from relteach.lifedata._kaplan_meier import kaplan_meier
from relteach.lifedata._positions import plotting_positions
from relteach.lifedata._rank_tests import logrank, wilcoxon
from relteach.lifedata._simulation import simulate_life_test
from relteach.lifedata._turnbull import turnbull

__all__ = [
    "LifeData",
    "kaplan_meier",
    "logrank",
    "plotting_positions",
    "simulate_life_test",
    "turnbull",
    "wilcoxon",
]
