"""A Markov chain that only ever moves on to its next state, as the number of failures does.

Every term here is positive, so rates that are equal, or nearly so, cost no digits.
"""

import numpy as np

from relteach._numbers import Floats

_SPARE_TERMS = 22


class Chain:
    """State j is left at the rate `leaving`[j], and for state j + 1 at the rate `onward`[j].

    Jumps are tried at the top rate, and in a slower state some of them change nothing. That gives
    the matrix for one short step, and squaring gives those for 2, 4, 8, … steps, up to `longest`.
    """

    def __init__(self, leaving: Floats, onward: Floats, longest: float) -> None:
        self._top, self._longest = leaving.max(), longest
        self._staying, self._moving = 1 - leaving / self._top, onward / self._top
        self._step = 2.0 ** np.floor(np.log2(0.5 / self._top))
        self._doubled = [self._briefly(np.eye(len(leaving)), np.full(len(leaving), self._step))]
        while (span := self._step * 2.0 ** len(self._doubled)) <= longest:
            self._doubled.append(self._doubled[-1] @ self._doubled[-1])
            np.fill_diagonal(self._doubled[-1], np.exp(-leaving * span))  # or its error doubles

    def after(self, states: Floats, times: Floats) -> Floats:
        """Each row of probabilities of the states, after its own time."""
        steps, rest = np.divmod(np.clip(times, 0, self._longest), self._step)
        states = self._briefly(states, rest)
        for matrix in self._doubled:
            steps, odd = np.divmod(steps, 2)
            states[odd == 1] = states[odd == 1] @ matrix
        return states

    def _briefly(self, states: Floats, times: Floats) -> Floats:
        """Summed over the number of jumps tried, which is Poisson."""
        mean = self._top * times[:, np.newaxis]
        term = states * np.exp(-mean)
        total = term.copy()
        for jumps in range(1, len(self._staying) + _SPARE_TERMS):
            moved = term[:, :-1] * self._moving
            term *= self._staying
            term[:, 1:] += moved
            term *= mean / jumps
            total += term
        return np.asarray(total)
