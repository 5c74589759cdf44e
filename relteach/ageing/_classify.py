"""Placing a life in the twelve ageing classes."""

from dataclasses import replace
from typing import Any

import numpy as np

from relteach._errors import UndefinedError
from relteach.ageing._classes import CLASSES, IMPLICATIONS, OPPOSITE
from relteach.ageing._curves import curves_of
from relteach.ageing._deciding import Fact, decide, look
from relteach.ageing._definitions import demands
from relteach.ageing._theorems import known_classes
from relteach.ageing._verdicts import Counterexample, Verdicts
from relteach.lifetimes._reading import as_lifetime

_OF_MEANS = "DMRL", "NBUE", "IMRL", "NWUE"
_NO_MEAN = (
    "The mean is infinite, and so is m(t) at every age. DMRL and NBUE need a finite mean; IMRL and "
    "NWUE hold, with ∞ on both sides."
)


def classify(life: Any) -> Verdicts:
    """Whether a life is in each of the twelve classes, with the grounds for each verdict.

    ====  ====  ================================================================
    ILR   DLR   ln f is concave (convex)
    IFR   DFR   the hazard h(t) never falls (rises)
    IFRA  DFRA  the average hazard H(t)/t never falls (rises)
    NBU   NWU   R(x + t) ≤ R(x) R(t): a new unit is better (worse) than a used one
    DMRL  IMRL  the mean residual life m(t) never rises (falls)
    NBUE  NWUE  m(t) ≤ the mean: new is better (worse) than used in expectation
    ====  ====  ================================================================

    >>> import relteach as rt
    >>> pair = rt.parallel(1, 2).lifetime({1: rt.Exponential(rate=1), 2: rt.Exponential(rate=2)})
    >>> verdicts = classify(pair)
    >>> verdicts.holding()
    ('IFRA', 'NBU', 'NBUE')
    >>> verdicts["IFR"].proved, verdicts["IFR"].counterexample.inequality
    (True, 'h(s) ≤ h(t)')
    """
    life, notes = as_lifetime(life, "The life"), []
    life._need_numbers("classify")
    with np.errstate(all="ignore"):
        if life._can_be_negative():
            life = life.residual(0)
            notes.append("This law allows times before 0, so the verdicts are for T given T > 0.")
        if not life._support()[1] > 0 or life._support()[0] == np.inf:
            raise UndefinedError(f"{life!r} fails at once, or never, so it does not age.")
        curves = curves_of(life)
        inequalities = demands(curves)

        def counterexample(name: str, fact: Fact | None) -> Counterexample | None:
            if name in _OF_MEANS and curves.mean == np.inf:
                infinite = Counterexample("m(t) < ∞", {"t": 0.0}, np.inf, np.inf)
                return infinite if name in OPPOSITE else None
            return look(
                inequalities[name], fact, curves.grids, curves.ages.far, not curves.in_steps
            )

        def between() -> tuple[float, float]:
            return float(curves.grids[-1][0]), float(curves.grids[-1][-1])

        claims = {name: name for name in CLASSES}
        verdicts = decide(claims, IMPLICATIONS, known_classes(life), counterexample, between)
        for name in _OF_MEANS:
            if not verdicts[name].proved and curves.mean == np.inf:
                verdicts[name] = replace(verdicts[name], reason=_NO_MEAN)
    return Verdicts("class", verdicts, " ".join(filter(None, [*notes, curves.note])))
