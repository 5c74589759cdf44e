"""Published data: one production line, and life data that know their `.unit` and `.credit`."""

from relteach.datasets._lines import seven_mode_line
from relteach.datasets._published import (
    bulbs,
    fans,
    insulation,
    leukaemia,
    motors,
    turbine_wheels,
)

__all__ = [
    "bulbs",
    "fans",
    "insulation",
    "leukaemia",
    "motors",
    "seven_mode_line",
    "turbine_wheels",
]
