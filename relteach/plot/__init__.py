"""Every figure of the course.

Each function draws on `ax`, or on a new figure of a suitable size, and returns the Axes. None
calls `show`. Names and labels are drawn as they were typed, never as formulas.
"""

from typing import TYPE_CHECKING

from relteach import _lazy

if TYPE_CHECKING:
    from relteach.plot._ageing_classes import ageing_classes
    from relteach.plot._bathtub import bathtub
    from relteach.plot._curves import reliability_function
    from relteach.plot._dependence import dependence
    from relteach.plot._diagrams import diagram, minimal_cuts, minimal_paths
    from relteach.plot._distortions import alpha, distortion
    from relteach.plot._gains import gains
    from relteach.plot._hazard_plot import hazard_plot
    from relteach.plot._importance import importance
    from relteach.plot._kaplan_meier import kaplan_meier
    from relteach.plot._life_data import life_data
    from relteach.plot._life_stress import life_stress
    from relteach.plot._likelihood import likelihood
    from relteach.plot._lives import (
        cumulative_hazard,
        density,
        hazard,
        lifetime,
        mean_residual_life,
        reliability,
    )
    from relteach.plot._over_time import critical_density, importance_over_time
    from relteach.plot._paper import probability_paper
    from relteach.plot._qq import qq
    from relteach.plot._signature import signature
    from relteach.plot._stop_shares import stop_shares
    from relteach.plot._stop_timeline import stop_timeline
    from relteach.plot._timeline import timeline
else:
    __getattr__, __dir__ = _lazy.on_first_use(__name__)

__all__ = [
    "ageing_classes",
    "alpha",
    "bathtub",
    "critical_density",
    "cumulative_hazard",
    "density",
    "dependence",
    "diagram",
    "distortion",
    "gains",
    "hazard",
    "hazard_plot",
    "importance",
    "importance_over_time",
    "kaplan_meier",
    "life_data",
    "life_stress",
    "lifetime",
    "likelihood",
    "mean_residual_life",
    "minimal_cuts",
    "minimal_paths",
    "probability_paper",
    "qq",
    "reliability",
    "reliability_function",
    "signature",
    "stop_shares",
    "stop_timeline",
    "timeline",
]
