"""Components that are alike but not independent, and how many of them fail.

A model gives the joint law of n lifetimes. All here are exchangeable: relabelling the components
changes nothing, and so a system's life still follows from its signature.
"""

from typing import TYPE_CHECKING

from relteach import _lazy

if TYPE_CHECKING:
    from relteach.dependence._count import Count
    from relteach.dependence._exchangeable import Exchangeable, Independent
    from relteach.dependence._failures import failed_at_failure, failures_to_come, warranty_cost
    from relteach.dependence._frailty import SharedFrailty
    from relteach.dependence._load_sharing import LoadSharing
else:
    __getattr__, __dir__ = _lazy.on_first_use(__name__)

__all__ = [
    "Count",
    "Exchangeable",
    "Independent",
    "LoadSharing",
    "SharedFrailty",
    "failed_at_failure",
    "failures_to_come",
    "warranty_cost",
]
