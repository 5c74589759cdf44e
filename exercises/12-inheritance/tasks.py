"""Assignment 12: what a system inherits."""

import math
from collections.abc import Callable, Sequence
from fractions import Fraction
from functools import cache, lru_cache
from itertools import cycle, groupby, islice, permutations
from typing import Any

import numpy as np
import sympy as sp

import relteach as rt
from relteach.tasks import (
    Assignment,
    Choice,
    Draw,
    Each,
    Formula,
    Function,
    Given,
    Number,
    Parts,
    Subset,
    Task,
    Written,
    mistake,
)

Values = dict[Any, Any]

u, c, w = sp.symbols("u c w", positive=True)

# Our formulas are made of powers, so a right one holds at whole numbers too. SymPy is quick there.
WHOLE_U = range(3, 8, 2)
WHOLE_PARAMETER = range(2, 6, 3)
SHARE = Number(probability=True)


def exact(decimal: float) -> Any:
    return sp.Rational(str(decimal))


def keep_apart(draw: Draw, right: Values, *wrong: Values) -> None:
    """Reject data on which rounding could carry a wrong number to the right one."""
    numbers = [key for key, x in right.items() if isinstance(x, float)]
    for answer in wrong:
        draw.require(not any(math.isclose(right[x], answer[x], rel_tol=0.005) for x in numbers))


@cache
def at_least(needed: int, installed: int) -> Any:
    """q̄(u) of a k-out-of-n system."""
    return rt.ageing.distortion(rt.k_out_of_n(needed, *range(installed))).reliability(u)


class Seal(Task):
    name = "seal"
    title = "A second lip, most of the time"
    points = 2
    skill = "compute"
    concepts = ("12.1", "12.2")
    kind = Parts(b10=Number(), hazard=Number())
    statement = r"""
        A shaft seal with one lip has a Weibull life, with shape {{ shape }} and scale {{ scale }}
        months, and distribution function $F$. A new seal has two such lips, but in {{ torn }} % of
        seals one of them tears during fitting. So the new seal has the distribution function
        $q(F(t))$, where

        $$q(u) = {{ torn / 100 }}\,u + {{ (100 - torn) / 100 }}\,u^2.$$

        Under `"b10"`, give the age in months by which 10 % of the new seals have failed. Under
        `"hazard"`, give their hazard at the age of {{ age }} months, per month.
    """

    def draw(self, draw: Draw) -> Given:
        scale = draw.integer(30, 60)
        given = Given(
            shape=draw.number(1.5, 3, step=0.5),
            scale=scale,
            torn=draw.integer(8, 25),
            age=draw.integer(scale // 3, 2 * scale // 3),
        )
        keep_apart(draw, self.solve(given), self.as_q_bar(given), self.none_torn(given))
        return given

    def lip(self, given: Given) -> rt.Weibull:
        return rt.Weibull(shape=given.shape, scale=given.scale)

    def answer(self, given: Given, p: float) -> Values:
        """For q(u) = p u + (1 − p) u², which belongs to the signature (p/2, 1 − p/2)."""
        life = rt.signatures.lifetime([p / 2, 1 - p / 2], self.lip(given))
        failed = 0.2 / (p + math.sqrt(p**2 + 0.4 * (1 - p)))  # the root of q(u) = 0.1
        return {"b10": self.lip(given).quantile(failed), "hazard": life.hazard(given.age)}

    def solve(self, given: Given) -> Values:
        return self.answer(given, given.torn / 100)

    @mistake(
        "q taken for q̄",
        "You put the lip's reliability into q, which acts on unreliabilities. Two lips should "
        "last longer than one.",
    )
    def as_q_bar(self, given: Given) -> Values:
        return self.answer(given, 2 - given.torn / 100)

    @mistake("two sound lips", "That is a plain parallel pair. Some seals start with one lip.")
    def none_torn(self, given: Given) -> Values:
        return self.answer(given, 0)

    @mistake(
        "α for the hazard",
        "α is only the ratio of two hazards. Multiply it by the hazard of one lip at that age.",
    )
    def alpha_alone(self, given: Given) -> Values:
        right = self.solve(given)
        return right | {"hazard": right["hazard"] / self.lip(given).hazard(given.age)}


@cache
def radio_link(reach: int, *repeaters: int) -> Values:
    """For a line whose masts have these numbers of repeaters."""
    row = [rt.parallel(*(f"{mast}.{i}" for i in range(n))) for mast, n in enumerate(repeaters)]
    q = rt.ageing.distortion(rt.consecutive(reach, *row, kind="F"))
    return {"q_bar": q.reliability(u), "q": q.unreliability(u), "alpha": q.alpha(u)}


class Link(Task):
    name = "link"
    title = "Repeaters along a pipeline"
    points = 3
    skill = "model"
    concepts = ("12.1", "12.2")
    kind = Parts(**dict.fromkeys(["q_bar", "q", "alpha"], Formula({"u": range(3, 7)})))
    statement = r"""
        A control room talks to a valve station by radio. Between them, in a straight line, stand
        {{ masts }} masts, numbered from the control room. They cut the distance into
        {{ masts + 1 }} equal spans, and a signal carries across at most {{ reach }} spans before it
        must be repeated. Mast {{ doubled }} has two repeaters, mast {{ tripled }} has three, and
        the others have one each. All are switched on, and one that works is enough for its mast.
        The {{ masts + 3 }} repeaters have independent lives with one distribution, and are not
        repaired. Nothing else can fail.

        Derive three formulas in the symbol `u`, for the link from end to end:

        - under `"q_bar"`, $\bar q(u)$, for which $R_{\text{link}}(t) = \bar q(R(t))$;
        - under `"q"`, $q(u)$, for which $F_{\text{link}}(t) = q(F(t))$;
        - under `"alpha"`, $\alpha(u)$, for which $h_{\text{link}}(t) = \alpha(R(t))\,h(t)$.

        Here $R$, $F$ and $h$ belong to one repeater.
    """

    def draw(self, draw: Draw) -> Given:
        # Longer lines have more layouts, and every layout is equally likely.
        layouts = [(n, *pair) for n in range(5, 8) for pair in permutations(range(1, n + 1), 2)]
        masts, doubled, tripled = draw.choice(layouts)
        return Given(masts=masts, reach=draw.integer(2, 3), doubled=doubled, tripled=tripled)

    def repeaters(self, given: Given) -> list[int]:
        several = {given.doubled: 2, given.tripled: 3}
        return [several.get(mast, 1) for mast in range(1, given.masts + 1)]

    def solve(self, given: Given) -> Values:
        return radio_link(given.reach, *self.repeaters(given))

    @mistake(
        "one repeater on every mast",
        "A mast with several repeaters falls silent only when all of them have failed.",
    )
    def no_twin(self, given: Given) -> Values:
        return radio_link(given.reach, *[1] * given.masts)

    @mistake(
        "spans counted as masts",
        "Draw the line. A signal that crosses two spans passes over one silent mast, and not two.",
    )
    def one_mast_more(self, given: Given) -> Values:
        return radio_link(given.reach + 1, *self.repeaters(given))

    @mistake(
        "q as the complement of q̄",
        "The argument of q is a repeater's unreliability, and that of q̄ its reliability. Take the "
        "complement of the argument as well as of the value.",
    )
    def complement(self, given: Given) -> Values:
        right = self.solve(given)
        return right | {"q": 1 - right["q_bar"]}

    @mistake(
        "α without its factor u",
        "The chain rule brings in the repeater's density, which is its hazard times its "
        "reliability. A factor is missing from α.",
    )
    def no_factor(self, given: Given) -> Values:
        right = self.solve(given)
        return right | {"alpha": right["alpha"] / u}


class Detectors(Task):
    name = "detectors"
    title = "One surge for all"
    points = 2
    skill = "model"
    concepts = ("12.1",)
    kind = Formula({"u": WHOLE_U, "c": WHOLE_PARAMETER})
    statement = r"""
        A compressor house is protected while its alarm panel and at least {{ needed }} of its
        {{ installed }} gas detectors work. All start new, and nothing is repaired. A
        detector dies of a fault of its own, or of a surge, which destroys all the detectors at
        once. At every age, surges make up the share $c$ of a detector's hazard, and its own faults
        the rest. Surges do not harm the panel, whose hazard is at every age {{ panel }} times the
        whole hazard of one detector. The first surge, the panel's failure and the faults of the
        several detectors come at independent times.

        Let $u$ be the reliability of one detector, **with both causes counted**. The detectors
        are not independent, but the reliability of the protection is still a distortion
        $\bar q(u)$. Derive it, as a formula in the symbols `u` and `c`.
    """

    def draw(self, draw: Draw) -> Given:
        votes = [(k, n) for n in range(3, 8) for k in range(max(2, n - 3), n)]
        needed, installed = draw.choice(votes)
        return Given(needed=needed, installed=installed, panel=draw.number(0.05, 0.45, step=0.05))

    def panel(self, given: Given) -> Any:
        return u ** exact(given.panel)

    def vote(self, given: Given, each: Any) -> Any:
        return at_least(given.needed, given.installed).xreplace({u: each})

    def solve(self, given: Given) -> Any:
        return self.panel(given) * self.no_panel(given)

    @mistake(
        "leaving out the panel",
        "That is right for the detectors, but the panel must work too. What does a multiple of "
        "the hazard do to a reliability?",
    )
    def no_panel(self, given: Given) -> Any:
        return u**c * self.vote(given, u ** (1 - c))

    @mistake(
        "independent detectors",
        "A surge takes all the detectors together. Treat it as one more part, in series with the "
        "vote.",
    )
    def independent(self, given: Given) -> Any:
        return self.panel(given) * self.vote(given, u)

    @mistake(
        "leaving out the surges",
        "That is the chance that enough detectors escape their own faults. No surge must come "
        "either.",
    )
    def no_surges(self, given: Given) -> Any:
        return self.panel(given) * self.vote(given, u ** (1 - c))

    @mistake(
        "counting the surges twice",
        "The reliability u already includes the surges. Inside the vote you need the chance that "
        "a detector escapes its own faults alone.",
    )
    def on_top(self, given: Given) -> Any:
        return u**c * self.independent(given)

    @mistake(
        "a share of the houses",
        "You took c as the chance that a house's detectors all fail together. It is a share of the "
        "hazard, in every house. What does a share of the hazard do to a reliability?",
    )
    def blend(self, given: Given) -> Any:
        return self.panel(given) * (c * u + (1 - c) * self.vote(given, u))


@cache
def two_cables(short: int, long: int) -> Given:
    """The u at which α turns, its height there, and the u at which it passes `short`."""
    cables = rt.parallel(rt.series(*range(short)), rt.series(*range(short, short + long)))
    q = rt.ageing.distortion(cables)
    (turn,) = map(float, q.turning_points())
    return Given(turn=turn, peak=q.alpha(turn), crossing=(1 - short / long) ** (1 / short))


class Island(Task):
    name = "island"
    title = "The age at which the hazard turns"
    points = 3
    skill = "derive"
    concepts = ("12.2",)
    kind = Parts(crossing=Number(), turn=Number(), peak=Number(tolerance=1e-4))
    statement = r"""
        An island draws its power through a substation, which is fed by two cables; either is
        enough. One cable has {{ short }} joints and the other {{ long }}, and the substation has
        another {{ common }}. A cable or the substation is lost with any one of its joints, and
        nothing else fails. The joints start new, are not repaired, and have independent exponential
        lives with a mean of {{ mean }} years.

        Compare the supply with one that never had the cable with {{ long }} joints. At first the
        supply with both cables has the lower hazard, but from a certain age it has the higher.
        Give that age, in years, under `"crossing"`. It has a closed form.

        The supply's hazard goes on to a peak, and falls for ever after. Under `"turn"`, give the
        age of the peak, in years, and under `"peak"` the hazard there, per year. Reduce
        $\alpha'(u) = 0$ to an equation with three terms, and solve that numerically.
    """

    def draw(self, draw: Draw) -> Given:
        short = draw.integer(2, 5)
        return Given(
            short=short,
            long=draw.integer(short + 1, 2 * short),
            common=draw.integer(2, 4),
            mean=10 * draw.integer(6, 20),
        )

    def answer(self, given: Given, age_at: Callable[[float], Any]) -> Values:
        alpha = two_cables(given.short, given.long)
        # In series the two α add, and the substation's is a constant.
        peak = (given.common + alpha.peak) / given.mean
        return {"crossing": age_at(alpha.crossing), "turn": age_at(alpha.turn), "peak": peak}

    def solve(self, given: Given) -> Values:
        return self.answer(given, lambda level: -given.mean * math.log(level))

    @mistake(
        "stopping at u",
        "Those are a joint's reliabilities at the two moments. At what ages are they reached?",
    )
    def not_an_age(self, given: Given) -> Values:
        return self.answer(given, lambda level: level)

    @mistake(
        "u read as an unreliability",
        "The argument of α is a joint's reliability. You solved F(t) = u for the ages.",
    )
    def unreliability(self, given: Given) -> Values:
        return self.answer(given, rt.Exponential(rate=1 / given.mean).quantile)

    @mistake(
        "α for the hazard",
        "The ages are right, but that is the peak of α: the supply's hazard over a joint's.",
    )
    def alpha_alone(self, given: Given) -> Values:
        right = self.solve(given)
        return right | {"peak": right["peak"] * given.mean}

    @mistake(
        "forgetting the substation",
        "The ages are right. The substation does not move them, but it does add to the hazard.",
    )
    def no_substation(self, given: Given) -> Values:
        return self.solve(given) | {"peak": two_cables(given.short, given.long).peak / given.mean}


Signature = Sequence[Fraction]
OTHER_WAY = {"rises": "falls", "falls": "rises", "constant": "constant"}


def in_proportion(weights: Sequence[int]) -> list[Fraction]:
    return [Fraction(x, sum(weights)) for x in weights]


def alternating(first: str, turns: int) -> list[str]:
    return list(islice(cycle([first, OTHER_WAY[first]]), turns + 1))


def direction(before: Any, after: Any) -> str:
    return "constant" if before == after else "rises" if before < after else "falls"


@lru_cache(maxsize=256)
def trend_of(*signature: Fraction) -> list[str]:
    return trend_of_alpha(rt.ageing.distortion(signature))


@lru_cache(maxsize=256)
def trend_of_alpha(q: rt.ageing.Distortion) -> list[str]:
    """What α does from u = 0 to 1. For a signature, the library settles that exactly."""
    turns = q.turning_points()
    early = Fraction(float(turns[0]) if turns else 1) / 2
    return alternating(direction(q.alpha(early / 2), q.alpha(early)), len(turns))


class Screening(Task):
    name = "screening"
    title = "Which keep a falling hazard?"
    points = 1
    skill = "compute"
    concepts = ("12.2", "12.3")
    kind = Subset(*"ABCDEFG")
    statement = r"""
        A chip has a DFR life, and a batch of modules is built from such chips, which fail
        independently. A batch may hold several wirings, so a module picked from it is a mixed
        system. Here are the signatures of seven batches:

        | batch | signature |
        |:--|:--|
        {% for batch, signature in signatures.items() %}
        | {{ batch }} | ({{ signature | join(", ") }}) |
        {% endfor %}

        Which batches are sure to be DFR, and so also DFRA and NWU, **whatever** the chip's DFR
        life? A constant hazard counts as DFR. Give their letters.
    """

    def draw(self, draw: Draw) -> Given:
        k = draw.integer(3, 6)
        constant = draw.choice([(2, 1, 0), (3, 1, 0, 0), (3, 2, 1, 0)])
        dipping, rising, falling = (k, 0, 1), (k, 1, 0), (1, k, 0)
        others = [(k, 1, 1), (k, 1), (k + 1, 2, 1, 0), (0, k, 1), (1, 1, k), (1, k, 1, 0)]
        weights = draw.shuffled([constant, dipping, rising, falling, *draw.sample(others, 3)])
        return Given(signatures=dict(zip("ABCDEFG", map(in_proportion, weights), strict=True)))

    def with_trend(self, given: Given, *trends: list[str]) -> set[str]:
        return {batch for batch, x in given.signatures.items() if trend_of(*x) in trends}

    def solve(self, given: Given) -> set[str]:
        return self.with_trend(given, ["rises"], ["constant"])

    @mistake(
        "the condition for IFR",
        "As the chip ages, u falls. Which way must α go with u, if it is to fall with age?",
    )
    def for_ifr(self, given: Given) -> set[str]:
        return self.with_trend(given, ["falls"], ["constant"])

    @mistake(
        "leaving out a constant α",
        "The condition is not strict. A hazard that never rises may be multiplied by a constant.",
    )
    def strictly(self, given: Given) -> set[str]:
        return self.with_trend(given, ["rises"])

    @mistake(
        "judging by the ends",
        "An α can end higher than it starts, and not rise all the way. Look closely near u = 0.",
    )
    def by_the_ends(self, given: Given) -> set[str]:
        return self.with_trend(given, ["rises"], ["constant"], ["falls", "rises"])


class Rack(Task):
    name = "rack"
    title = "Can a switch be too good?"
    points = 3
    skill = "derive"
    concepts = ("12.3", "12.1")
    kind = Parts(q_bar=Formula({"u": WHOLE_U, "c": WHOLE_PARAMETER}), least=SHARE, most=SHARE)
    statement = r"""
        A rack needs {{ modules - 2 }} of its {{ modules }} power modules, whose lives are
        independent and have one distribution. Nothing is repaired. A module fails by a short
        circuit, and takes the rack down at once unless a switch isolates it. The first failure is
        isolated with probability {{ first }}. If it was, the second is isolated with probability
        $c$, where $0 < c \le 1$. Neither outcome depends on the modules' lives. So the rack is a
        mixed system: it ends at the first, the second or the third failure.

        Under `"q_bar"`, give its $\bar q(u)$, as a formula in the symbols `u` and `c`.

        A dealer sells used racks that still work, and the maker wants to say that a new one is
        never worse. The values of $c$ for which the rack preserves NBU form an interval. Give its
        ends under `"least"` and `"most"`. Factorise $\bar q(u)\,\bar q(v) - \bar q(uv)$, and see
        where on the unit square the factor that can change sign is smallest.
    """

    def draw(self, draw: Draw) -> Given:
        given = Given(modules=draw.integer(4, 7), first=draw.number(0.75, 0.95, step=0.01))
        keep_apart(draw, self.solve(given), self.unconditional(given))
        return given

    def q_bar(self, given: Given, outlives_two: Any) -> Any:
        n, first = given.modules, exact(given.first)
        signature = 1 - first, first - outlives_two, outlives_two
        return sum(share * at_least(n - i, n) for i, share in enumerate(signature))

    def solve(self, given: Given) -> Values:
        n, first = given.modules, given.first
        return {
            "q_bar": self.q_bar(given, exact(first) * c),
            "least": 1 / (first * math.comb(n, 2)),  # from the corner u = v = 0
            "most": (first * n - 1) / (n - 1),  # from the corner u = v = 1
        }

    @mistake(
        "c as the chance of outliving two failures",
        "The second failure can be isolated only if the first was. Multiply along the way.",
    )
    def unconditional(self, given: Given) -> Values:
        right = self.solve(given)
        ends = {end: given.first * right[end] for end in ("least", "most")}
        return {"q_bar": self.q_bar(given, c), **ends}

    @mistake(
        "the condition for IFR",
        "Your lower end is where α stops being monotone. NBU asks for less, and outlasts IFR.",
    )
    def for_ifr(self, given: Given) -> Values:
        return self.solve(given) | {"least": 1 / (given.modules - 1)}

    @mistake(
        "a better switch cannot hurt",
        "It cannot hurt the reliability, but NBU compares a used rack with a new one. A rack that "
        "has survived its risky first failure may be the better buy. Look near u = v = 1.",
    )
    def no_upper_end(self, given: Given) -> Values:
        return self.solve(given) | {"most": 1}

    @mistake(
        "looking at young racks only",
        "The inequality must hold at great ages too. Take out the powers of u and v, and look "
        "near u = v = 0.",
    )
    def no_lower_end(self, given: Given) -> Values:
        return self.solve(given) | {"least": 0}


class Duty(Task):
    name = "duty"
    title = "A rest in middle age"
    points = 3
    skill = "derive"
    concepts = ("12.3", "12.1")
    kind = Parts(q_bar=SHARE, ifra=Number(), nbu=Number())
    statement = r"""
        A mine runs gearboxes of many makes under one rule. Each maker states a continuous life at
        full duty, with reliability $R$ and hazard $h$. Its B$p$ life is the age at which
        $R = 1 - p/100$. The rule sets the duty by the maker's B lives, and a lighter duty
        multiplies the hazard for as long as it lasts, with no effect afterwards:

        | age | duty | hazard |
        |:--|:--|:--|
        | up to B{{ run_in }} | running in | ${{ factor }}\,h(t)$ |
        | from B{{ run_in }} to B{{ rest }} | full | $h(t)$ |
        | from B{{ rest }} to B{{ back }} | rested | $\theta\,h(t)$, where $0 < \theta \le 1$ |
        | after B{{ back }} | full | $h(t)$ |

        So the reliability in the mine is $\bar q(R(t))$, with one $\bar q$ for all makes. Under
        `"q_bar"`, give $\bar q(0.1)$ when $\theta = {{ trial }}$.

        Any $\theta < 1$ loses IFR. Under `"ifra"`, give the least $\theta$ for which the rule
        preserves IFRA, and under `"nbu"` the least for which it preserves NBU. On paper, sketch
        $G(x) = -\ln \bar q(e^{-x})$, and work out what each condition asks of $G$. It has corners,
        but these two conditions do not need a smooth distortion.
    """

    def draw(self, draw: Draw) -> Given:
        rest = 5 * draw.integer(8, 12)
        given = Given(
            run_in=draw.integer(8, 20),
            rest=rest,
            back=rest + 5 * draw.integer(3, 5),
            factor=draw.number(0.2, 0.6, step=0.1),
            trial=draw.number(0.3, 0.7, step=0.1),
        )
        run_in, rest_begins, rest_ends = self.clock(given)
        # The rest is longer than the running in and shorter than all before it, as `answer` needs.
        draw.require(1.2 * run_in < rest_ends - rest_begins < 0.8 * rest_begins)
        keep_apart(draw, self.solve(given), self.shares_failed(given))
        return given

    def clock(self, given: Given) -> list[float]:
        """The maker's cumulative hazard at each change of duty."""
        return [-math.log(1 - p / 100) for p in (given.run_in, given.rest, given.back)]

    def answer(self, given: Given, run_in: float, begins: float, ends: float) -> Values:
        spared = (1 - given.factor) * run_in
        return {
            "q_bar": 0.1 * math.exp(spared + (1 - given.trial) * (ends - begins)),
            "ifra": 1 - spared / begins,  # the mean factor before the rest
            "nbu": 1 - spared / (ends - begins),  # that over a first stretch as long as the rest
        }

    def solve(self, given: Given) -> Values:
        return self.answer(given, *self.clock(given))

    @mistake(
        "the present duty applied from new",
        "The hazard is back to the maker's by then, but the reliability is not. It depends on all "
        "the hazard gathered since new.",
    )
    def from_new(self, given: Given) -> Values:
        return self.solve(given) | {"q_bar": 0.1}

    @mistake(
        "shares failed for cumulative hazards",
        "The stages must be measured in x = −ln u. The share that has failed is close to x only "
        "while it is small.",
    )
    def shares_failed(self, given: Given) -> Values:
        return self.answer(given, given.run_in / 100, given.rest / 100, given.back / 100)

    @mistake(
        "one threshold for both",
        "IFRA implies NBU, but NBU survives a deeper rest. It compares a stretch of x with the "
        "first stretch of the same length, and not with all that went before.",
    )
    def same_for_both(self, given: Given) -> Values:
        right = self.solve(given)
        return right | {"nbu": right["ifra"]}

    @mistake(
        "short missions only",
        "For a short mission, a rested gearbox is no better than one that is running in. NBU asks "
        "the same of missions of every length, and the rest lasts longer than the running in.",
    )
    def short_missions(self, given: Given) -> Values:
        return self.solve(given) | {"nbu": given.factor}


class Stations(Task):
    name = "stations"
    title = "Two curves to keep falling"
    points = 3
    skill = "derive"
    concepts = ("12.4",)
    kind = Parts(beta=Formula({"u": WHOLE_U, "w": WHOLE_PARAMETER}), least=SHARE, most=SHARE)
    statement = r"""
        Every drainage station of a water board has {{ pumps }} pumps, which all run, are not
        repaired, and have independent lives with one distribution. A station on dry ground needs
        {{ needed }} of them, and one on wet ground {{ needed + 1 }}. The ground never changes, and
        does not affect the pumps. It is wet at {{ inland }} % of the inland stations and at
        {{ coastal }} % of the coastal ones. A share $w$ of the stations are coastal.

        Let $\bar q$ be the distortion of a station picked at random. Under `"beta"`, give
        $\beta(u) = u\,\bar q''(u)/\bar q'(u)$, as a formula in the symbols `u` and `w`.

        Either kind of station alone preserves ILR, but a mixture need not. It does so exactly when
        neither $\beta$ nor $\bar\beta(u) = (1 - u)\,\bar q''(u)/\bar q'(u)$ ever rises on $(0, 1)$.
        The values of $w$ for which that holds form an interval. Give its ends under `"least"` and
        `"most"`. On paper, keep $\bar q'$ in factors, and differentiate its logarithm.
    """

    def draw(self, draw: Draw) -> Given:
        pumps = draw.integer(4, 7)
        given = Given(
            pumps=pumps,
            needed=draw.integer(2, pumps - 2),
            inland=draw.integer(3, 12),
            coastal=draw.integer(88, 97),
        )
        keep_apart(draw, self.solve(given), self.coastal_as_wet(given))
        return given

    @staticmethod
    @cache
    def beta(needed: int, pumps: int) -> Any:
        """When the share w of the stations are on wet ground."""
        slope = sp.factor(
            ((1 - w) * at_least(needed, pumps) + w * at_least(needed + 1, pumps)).diff(u)
        )
        return u * sum(x.diff(u) / x for x in sp.Mul.make_args(slope))

    def answer(self, given: Given, inland: Any, coastal: Any) -> Values:
        n, k = given.pumps, given.needed
        # Of the stations on wet ground, β̄ at u = 1 sets the least share, and β at 0 the most.
        wet = {"least": sp.Rational(1, n - k + 1), "most": sp.Rational(k, k + 1)}
        ends = {end: float((share - inland) / (coastal - inland)) for end, share in wet.items()}
        return {"beta": self.beta(k, n).xreplace({w: inland + (coastal - inland) * w}), **ends}

    def solve(self, given: Given) -> Values:
        return self.answer(given, sp.Rational(given.inland, 100), sp.Rational(given.coastal, 100))

    @mistake(
        "coastal taken for wet",
        "Some inland stations are on wet ground, and some coastal ones on dry. Find the share on "
        "wet ground in terms of w.",
    )
    def coastal_as_wet(self, given: Given) -> Values:
        return self.answer(given, 0, 1)

    @mistake(
        "β alone",
        "β settles the matter for exponential pumps. For every ILR life, β̄ must not rise either: "
        "look at it near u = 1.",
    )
    def beta_alone(self, given: Given) -> Values:
        return self.solve(given) | {"least": 0}

    @mistake(
        "β̄ alone",
        "With nearly all the stations on wet ground, β rises for a while. Look at it near u = 0.",
    )
    def beta_bar_alone(self, given: Given) -> Values:
        return self.solve(given) | {"most": 1}


# At u = 1/3 or 2/3, the slope of α touches zero and keeps its sign. Each is in proportion to a
# signature.
TOUCHING = [
    (68, 20, 35, 5),
    (73, 16, 40, 10),
    (40, 12, 11, 1, 0),
    (5, 12, 0, 8, 0, 0),
    (5, 6, 8, 0, 16, 0),
    (40, 35, 14, 14, 0, 0),
]
# At u = 1/2 or 2/3, the slope of α has a triple root, and so does change its sign.
FLAT_TURNS = [(0, 5, 1, 4, 2, 3), (5, 0, 4, 1, 3, 2), (12, 5, 16, 0, 20, 4), (8, 15, 4, 20, 0, 16)]
HAIR = Fraction(1, 10**20)


def nudged(signature: Signature, entry: int, by: Fraction) -> list[Fraction]:
    """With some probability moved from this entry to the next."""
    this, following = signature[entry : entry + 2]
    return [*signature[:entry], this - by, following + by, *signature[entry + 2 :]]


def hard_signatures(given: Given, draw: Draw) -> list[tuple[Signature]]:
    """Every set has each kind of trap, so that the check is as strict as the grader."""
    n = draw.integer(3, 6)
    plain = in_proportion([draw.integer(1, 4), *draw.sample(range(5), 2)])
    constant = in_proportion([n - 1, 1, *[0] * (n - 2)])  # q̄ is a power of u
    flat_at_1 = in_proportion([0, 0, 1, *[0] * (n - 3)])
    flat_at_0 = in_proportion([0, n - 2, 1, *[0] * (n - 3)])
    touching = in_proportion(draw.choice(TOUCHING))
    flat_turn = in_proportion(draw.choice(FLAT_TURNS))
    # One nudge makes α turn just after 0. Another splits a double root into two turns, or none.
    close = [nudged(flat_at_0, 1, -HAIR), nudged(touching, 0, HAIR), nudged(touching, 0, -HAIR)]
    signatures = [plain, constant, flat_at_1, flat_at_0, touching, flat_turn, *close]
    return [(x,) for x in draw.shuffled(signatures)]


@lru_cache(maxsize=256)
def on_a_grid(*signature: Fraction) -> list[str]:
    steps = np.diff(rt.ageing.distortion(signature).alpha(np.arange(1, 100) / 100))
    return [way for way, _ in groupby(direction(0, step) for step in steps)]


class Trend(Task):
    name = "trend"
    title = "No grid is fine enough"
    points = 4
    skill = "program"
    concepts = ("12.2", "12.1")
    kind = Function(hard_signatures, returns=Each(Choice("rises", "falls", "constant")))
    statement = r"""
        Write `trend(signature)`, which says exactly what $\alpha$ does as $u$ goes from 0 to 1. The
        signature is a list of up to six `fractions.Fraction`s that add up to 1, and may belong to
        a mixed system. Its first entry is the chance that the first failure ends the system.

        Return a list with one word, `"rises"` or `"falls"`, for each stretch between turning
        points, in order of increasing $u$. If $\alpha$ is constant, return `["constant"]`. So IFR
        is preserved when the result is `["falls"]` or `["constant"]`. For instance, the signature
        $({{ signature | join(", ") }})$ gives `["rises", "falls"]`.

        A point at which $\alpha'$ is zero but keeps its sign is no turning point, and neither is 0
        or 1. Some of the signatures differ by only $10^{-20}$ and have different answers, so no
        grid and no floats will do. Use SymPy: a `sp.Poly` with rational coefficients has the exact
        methods `diff`, `sqf_list`, `count_roots` and `real_roots`.
    """

    def draw(self, draw: Draw) -> Given:
        return Given(signature=in_proportion([0, draw.integer(2, 5), 1]))

    def solve(self, given: Given) -> Callable[[Signature], list[str]]:
        return lambda signature: trend_of_alpha(rt.ageing.distortion(signature))

    @mistake(
        "a grid",
        "Two turning points can lie between neighbouring points of any grid, and one can lie "
        "before its first point. Count the roots of the numerator of α′ exactly.",
    )
    def grid(self, given: Given) -> Callable[[Signature], list[str]]:
        return lambda signature: on_a_grid(*signature)

    @mistake(
        "every root a turning point",
        "At a root of even multiplicity, α′ touches zero and keeps its sign.",
    )
    def every_root(self, given: Given) -> Callable[[Signature], list[str]]:
        touching = list(map(in_proportion, TOUCHING))

        def trend(signature: Signature) -> list[str]:
            right = trend_of(*signature)
            return alternating(right[0], len(right) - 1 + (signature in touching))

        return trend

    @mistake(
        "simple roots only",
        "A repeated root can be a turning point too. Which powers of u − r change sign at r?",
    )
    def simple_roots(self, given: Given) -> Callable[[Signature], list[str]]:
        flat_turns = list(map(in_proportion, FLAT_TURNS))

        def trend(signature: Signature) -> list[str]:
            right = trend_of(*signature)
            return right[:-1] if signature in flat_turns else right

        return trend

    @mistake(
        "following the age",
        "You describe the hazard as the system ages, while u falls. Go from u = 0 to u = 1.",
    )
    def by_age(self, given: Given) -> Callable[[Signature], list[str]]:
        return lambda signature: [OTHER_WAY[x] for x in reversed(trend_of(*signature))]

    @mistake(
        "the signature reversed",
        "That is α of the dual system. The first entry belongs to the first failure: a series "
        "system has the signature (1, 0, …, 0).",
    )
    def dual(self, given: Given) -> Callable[[Signature], list[str]]:
        return lambda signature: trend_of(*reversed(signature))


class SecondHand(Written):
    name = "second_hand"
    title = "A note on second-hand hoists"
    points = 2
    concepts = ("12.2", "12.3")
    rubric = {
        "Explains that “IFR is not preserved” means that some IFR life, such as the exponential, "
        "gives a system that is not IFR. It does not say so of every IFR life.": 0.5,
        "Writes the brake's hazard as α(R(t)) h(t), and says that this product must be examined: "
        "with so large a shape, h rises faster than α falls, and the brake is IFR.": 0.5,
        "Rejects the purchase: every coherent system of independent parts preserves NBU (and "
        "IFRA), so at no age is a used brake more likely than a new one to last a given time, "
        "even if its hazard is falling.": 1,
    }
    statement = r"""
        A hoist's brake holds while either of two linkages is whole. One has {{ short }} pins and
        the other {{ long }}, and a linkage needs all its pins. The pins have independent Weibull
        lives, with shape {{ shape }} and a common scale, and nothing else fails.

        A colleague writes: "I have checked that $\alpha$ is not monotone, so this structure does
        not preserve IFR. The brake's hazard must therefore fall late in life. Then an old brake
        that still holds is more likely to last the next year than a new one, and we should buy
        them second-hand."

        The first sentence is right. Reply to the other two in at most 120 words. Say what the
        theorem does and does not claim, what this brake's hazard really does, and whether the
        purchase could make sense with any other IFR life for the pins.
    """

    def draw(self, draw: Draw) -> Given:
        short = draw.integer(2, 4)
        long = draw.integer(short + 1, 2 * short)
        return Given(short=short, long=long, shape=draw.number(2, 3.5, step=0.5))


assignment = Assignment(
    "12",
    "What a system inherits",
    [Seal, Link, Detectors, Island, Screening, Rack, Duty, Stations, Trend, SecondHand],
)
