"""Systems of components that work or have failed: their structure and their reliability."""

from typing import TYPE_CHECKING

from relteach import _lazy

if TYPE_CHECKING:
    from relteach.systems._constructors import (
        bridge,
        consecutive,
        from_cuts,
        from_function,
        from_paths,
        k_out_of_n,
        monotonicity_counterexample,
        network,
        parallel,
        series,
    )
    from relteach.systems._system import System
else:
    __getattr__, __dir__ = _lazy.on_first_use(__name__)

__all__ = [
    "System",
    "bridge",
    "consecutive",
    "from_cuts",
    "from_function",
    "from_paths",
    "k_out_of_n",
    "monotonicity_counterexample",
    "network",
    "parallel",
    "series",
]
