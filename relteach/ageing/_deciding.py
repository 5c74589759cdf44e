"""Putting proofs and searches together, so that no verdict contradicts an implication."""

from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from typing import TypeAlias

import numpy as np

from relteach._errors import NotConvergedError
from relteach._numbers import Floats
from relteach.ageing._search import CLOSED_FORM_TOLERANCE, TOLERANCE, Inequality, search
from relteach.ageing._verdicts import Counterexample, Verdict

Arrows: TypeAlias = Sequence[tuple[str, str]]


@dataclass(frozen=True)
class Fact:
    """What a theorem or exact algebra says of a claim. `hints` are points that may break it."""

    holds: bool
    reason: str
    hints: tuple[float, ...] = ()
    counterexample: Counterexample | None = None


Facts: TypeAlias = dict[str, Fact]
Search: TypeAlias = Callable[[str, Fact | None], Counterexample | None]
"""Looks for a counterexample to a claim, given what is known of it."""


def completed(facts: Mapping[str, Fact], arrows: Arrows) -> Facts:
    """A yes travels along the arrows, and a no against them."""
    known, waiting = dict(facts), list(facts)
    while waiting:
        name = waiting.pop(0)
        fact = known[name]
        for strong, weak in arrows:
            source, target = (strong, weak) if fact.holds else (weak, strong)
            if source == name and target not in known:
                reason = f"{fact.reason} {strong} implies {weak}."
                known[target] = Fact(fact.holds, reason, fact.hints)
                waiting.append(target)
    return known


def decide(
    claims: Mapping[str, str],
    arrows: Arrows,
    facts: Mapping[str, Fact],
    refute: Search,
    between: Callable[[], tuple[float, float]],
) -> dict[str, Verdict]:
    """A verdict under each name. `claims` words them, each before all that it implies."""
    facts, verdicts = completed(facts, arrows), dict[str, Verdict]()
    for name, claim in reversed(list(claims.items())):
        fact = facts.get(name)
        if fact and fact.holds:
            verdicts[name] = Verdict(claim, True, True, fact.reason)
            continue
        example = (fact and fact.counterexample) or refute(name, fact)
        reason = "A search found a counterexample."
        failed = [weak for strong, weak in arrows if strong == name and not verdicts[weak]]
        for weak in failed:
            if example is None:  # what the weaker claim demands, this one demands too
                example = verdicts[weak].counterexample
                reason = f"{name} implies {weak}, which fails. {verdicts[weak].reason}"
        if fact:
            beyond = "" if example else " The points that show it are beyond the reach of floats."
            verdicts[name] = Verdict(claim, False, True, fact.reason + beyond, None, example)
        elif example:
            verdicts[name] = Verdict(claim, False, False, reason, between(), example)
        else:
            reason = "A search found no counterexample, which is evidence and not a proof."
            verdicts[name] = Verdict(claim, True, False, reason, between())
    return {name: verdicts[name] for name in claims}


def look(
    inequalities: Sequence[Inequality],
    fact: Fact | None,
    grids: Sequence[Floats],
    far: Floats,
    round_points: bool,
) -> Counterexample | None:
    """Search the grids. If a fact says that there is a counterexample, go further and finer."""
    if fact is None:
        return search(inequalities, grids, round_points=round_points)
    wider = [np.union1d(grids[-1], fact.hints), far]
    for each, tolerance in (grids, TOLERANCE), (wider, TOLERANCE), (wider, CLOSED_FORM_TOLERANCE):
        for inequality in inequalities:
            with suppress(NotConvergedError):  # the verdict stands without this one
                if found := search([inequality], each, tolerance, round_points=round_points):
                    return found
    return None
