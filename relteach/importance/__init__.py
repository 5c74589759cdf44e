"""Which component matters most? Each measure answers another form of that question.

All take independent components, and return a mapping by component. Where a measure takes the
reliabilities `p`, it takes the unreliabilities as `q=` instead: a float cannot hold 1 − 1e-20.
"""

from typing import TYPE_CHECKING

from relteach import _lazy

if TYPE_CHECKING:
    from relteach.importance._critical_life import critical_lifetime
    from relteach.importance._measures import (
        birnbaum,
        compare,
        first_order_gain,
        q_criticality,
        r_criticality,
        risk_achievement_worth,
        risk_reduction_worth,
        structural,
        vesely_fussell,
    )
    from relteach.importance._over_time import (
        barlow_proschan,
        birnbaum_over_time,
        criticality_index,
    )
    from relteach.importance._reversals import reversals
else:
    __getattr__, __dir__ = _lazy.on_first_use(__name__)

__all__ = [
    "barlow_proschan",
    "birnbaum",
    "birnbaum_over_time",
    "compare",
    "critical_lifetime",
    "criticality_index",
    "first_order_gain",
    "q_criticality",
    "r_criticality",
    "reversals",
    "risk_achievement_worth",
    "risk_reduction_worth",
    "structural",
    "vesely_fussell",
]
