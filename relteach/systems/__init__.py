"""Systems of components that work or have failed: their structure and their reliability."""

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
