"""Every figure of the course.

Each function draws on `ax`, or on a new figure of a suitable size, and returns the Axes. None
calls `show`. Names and labels are drawn as they were typed, never as formulas.
"""

from relteach.plot._curves import hazard, reliability, reliability_function
from relteach.plot._diagrams import diagram, minimal_cuts, minimal_paths
from relteach.plot._importance import importance
from relteach.plot._timeline import timeline

__all__ = [
    "diagram",
    "hazard",
    "importance",
    "minimal_cuts",
    "minimal_paths",
    "reliability",
    "reliability_function",
    "timeline",
]
