"""Signatures: all that a structure does to components with identical, independent lives.

sᵢ is the probability that the i-th failure is the one that stops the system, and a system gives
its own with `signature()`. Each function here takes a system, or a signature as a sequence.
"""

from typing import TYPE_CHECKING

from relteach import _lazy

if TYPE_CHECKING:
    from relteach.signatures._catalogue import catalogue
    from relteach.signatures._comparing import compare
    from relteach.signatures._signatures import extended, lifetime, orders_of_failure, tail
else:
    __getattr__, __dir__ = _lazy.on_first_use(__name__)

__all__ = ["catalogue", "compare", "extended", "lifetime", "orders_of_failure", "tail"]
