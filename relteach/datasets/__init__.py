"""Published life data. Each function gives a `LifeData` that knows its `.unit` and `.credit`."""

from relteach.datasets._published import (
    bulbs,
    fans,
    insulation,
    leukaemia,
    motors,
    turbine_wheels,
)

__all__ = ["bulbs", "fans", "insulation", "leukaemia", "motors", "turbine_wheels"]
