"""Published data: one production line, and life data that know their `.unit` and `.credit`."""

from typing import TYPE_CHECKING

from relteach import _lazy

if TYPE_CHECKING:
    from relteach.datasets._lines import seven_mode_line
    from relteach.datasets._published import (
        bulbs,
        fans,
        insulation,
        leukaemia,
        motors,
        turbine_wheels,
    )
else:
    __getattr__, __dir__ = _lazy.on_first_use(__name__)

__all__ = [
    "bulbs",
    "fans",
    "insulation",
    "leukaemia",
    "motors",
    "seven_mode_line",
    "turbine_wheels",
]
