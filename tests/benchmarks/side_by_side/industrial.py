"""Generated fault trees of industrial size. With no peer, a simulation checks the answers."""

import time

import numpy as np
from support.fault_trees import layered_tree, random_tree

from .measuring import DisagreementError, peak_bytes

COLUMNS = "Generated tree", "Minimal cuts", "Unreliability, s", "Counting the cuts, s", "Peak MB"
Q, RUNS = 0.1, 20_000


def trees():
    for size, reach in (500, 10), (500, 30), (500, 60), (5_000, 10):
        name = f"{size:,} components and blocks, shared up to {reach} apart"
        yield name, random_tree(0, size, size, reach)
    yield "500 components and blocks, in 100 layers", layered_tree(0, 5, 99)


def measure(name, tree):
    def work():
        start, system = time.process_time(), tree.system()
        unreliability, middle = system.unreliability(Q), time.process_time()
        cuts = system.count_minimal_cuts()
        return unreliability, cuts, middle - start, time.process_time() - middle

    unreliability, *figures = work()
    working = np.random.default_rng(0).random((tree.components, RUNS), np.float32) > Q
    error = np.sqrt(unreliability * (1 - unreliability) / RUNS)
    if abs(1 - tree.works(working).mean() - unreliability) > 4 * error + 1 / RUNS:
        raise DisagreementError(f"{name}: relteach and the simulation give different answers.")
    return *figures, peak_bytes(work) / 1e6
