"""A published production line."""

from typing import Any

from relteach.availability import FailureMode, Line
from relteach.lifetimes import Weibull

# Scale and shape of the uptime; R(0); scale and shape of the downtime.
_SEVEN_MODES = {
    "F1": (2262.6, 0.666, 0.98, 0.99, 0.673),
    "F2": (10766.2, 0.432, 0.993, 1.33, 0.571),
    "F3": (267783.7, 1, 1, 1.11, 0.681),
    "F4": (911.1, 0.752, 0.925, 3.17, 6.084),
    "F5": (518.5, 0.277, 0.962, 6.08, 1.201),
    "F6": (405.5, 0.256, 0.892, 7.9, 0.964),
    "F7": (405.5, 0.256, 1, 7.9, 0.964),
}


def seven_mode_line(ties: Any = "random") -> Line:
    """Example I of Tan and Rosen's patent EP 1552353. F3 is not competing. No unit is given.

    >>> seven_mode_line()["F6"].uptime
    Weibull(shape=0.256, scale=405.5)
    """
    modes = [
        FailureMode(
            name,
            uptime=Weibull(shape=shape, scale=scale),
            downtime=Weibull(shape=repair_shape, scale=repair_scale),
            start_probability=start,
            competing=name != "F3",
        )
        for name, (scale, shape, start, repair_scale, repair_shape) in _SEVEN_MODES.items()
    ]
    return Line(modes, ties)
