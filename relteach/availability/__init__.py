"""The availability of a production line: from its failure modes, or from its stop log."""

from typing import TYPE_CHECKING

from relteach import _lazy

if TYPE_CHECKING:
    from relteach.availability._false_starts import (
        enumerate_false_starts,
        false_start_probabilities,
        false_start_recursion,
    )
    from relteach.availability._fitted import FittedLine, fit_line
    from relteach.availability._inverse import start_probabilities
    from relteach.availability._line import Line
    from relteach.availability._log import StopLog
    from relteach.availability._mode import FailureMode
    from relteach.availability._plans import Action, best_plan, greedy_plan
    from relteach.availability._reading import read_stop_log
    from relteach.availability._worksheet import worksheet
else:
    __getattr__, __dir__ = _lazy.on_first_use(__name__)

__all__ = [
    "Action",
    "FailureMode",
    "FittedLine",
    "Line",
    "StopLog",
    "best_plan",
    "enumerate_false_starts",
    "false_start_probabilities",
    "false_start_recursion",
    "fit_line",
    "greedy_plan",
    "read_stop_log",
    "start_probabilities",
    "worksheet",
]
