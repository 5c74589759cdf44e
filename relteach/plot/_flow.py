"""Which parts of a system carry the flow in a given state."""

from collections.abc import Collection
from itertools import groupby

import numpy as np

from relteach.plot._drawing import Place
from relteach.plot._graphs import on_a_route
from relteach.systems import System
from relteach.systems._blocks import Consecutive, Network
from relteach.systems._compile import fold_blocks
from relteach.systems._names import Name


def carrying(system: System, working: Collection[Name]) -> frozenset[Place]:
    """The places through which each block that works is kept working."""
    places: set[Place] = set()

    def works(block: System, parts: list[bool]) -> bool:
        if not block._state([np.array(float(part)) for part in parts]) > 0:
            return False
        places.update((id(block), i) for i in _carriers(block, parts))
        return True

    fold_blocks(system, working.__contains__, works)
    return frozenset(places)


def _carriers(block: System, parts: list[bool]) -> list[int]:
    up = [i for i, works in enumerate(parts) if works]
    if isinstance(block, Network):
        if block._is_dual:  # it works by the lack of a route, so there is none to show
            return []
        useful = on_a_route([block._edges[i] for i in up], block._source, block._target)
        return [i for i, is_useful in zip(up, useful, strict=True) if is_useful]
    if isinstance(block, Consecutive) and block._kind == "G":
        runs = [list(run) for _, run in groupby(range(len(parts)), parts.__getitem__)]
        return [i for run in runs if parts[run[0]] and len(run) >= block._k for i in run]
    return up
