"""How a life ages, which of two lives is the longer, and what a system inherits.

Each answer is a verdict, which says whether it was proved or only checked numerically, and which
carries a counterexample when it is a no.
"""

from typing import TYPE_CHECKING

from relteach import _lazy

if TYPE_CHECKING:
    from relteach.ageing._classes import CLASSES, IMPLICATIONS
    from relteach.ageing._classify import classify
    from relteach.ageing._distortion import Distortion, distortion
    from relteach.ageing._orders import compare, smaller
    from relteach.ageing._preservation import preserved
    from relteach.ageing._verdicts import Counterexample, Verdict, Verdicts
else:
    __getattr__, __dir__ = _lazy.on_first_use(__name__)

__all__ = [
    "CLASSES",
    "IMPLICATIONS",
    "Counterexample",
    "Distortion",
    "Verdict",
    "Verdicts",
    "classify",
    "compare",
    "distortion",
    "preserved",
    "smaller",
]
