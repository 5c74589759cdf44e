"""Assignment 08: signatures."""

import math
from collections.abc import Callable, Iterable, Sequence
from fractions import Fraction
from functools import cache, lru_cache
from itertools import accumulate, combinations, pairwise
from typing import Any

import numpy as np
import sympy as sp

import relteach as rt
from relteach.tasks import (
    Assignment,
    Draw,
    Each,
    Formula,
    Function,
    Given,
    Model,
    Number,
    Parts,
    Sets,
    Task,
    Written,
    mistake,
)

Values = dict[Any, Any]
Signature = tuple[Any, ...]

BETA = sp.Symbol("beta")


@cache
def catalogued(order: int) -> tuple[Signature, ...]:
    """A signature for each system of the catalogue."""
    return tuple(system.signature() for system in rt.signatures.catalogue(order))


@cache
def spread_out(order: int, entries: int) -> list[Signature]:
    """The distinct signatures in which at least so many entries are not zero."""
    return sorted({shares for shares in catalogued(order) if order - shares.count(0) >= entries})


def in_decimals(signature: Signature) -> Signature:
    """For order 5, whose entries are all tenths."""
    return tuple(float(share) or 0 for share in signature)


def all_on(failure: int, n: int) -> Signature:
    """The signature of a system that always stops at this failure."""
    return tuple(int(i == failure) for i in range(1, n + 1))


class Boosters(Task):
    name = "boosters"
    title = "Which failure stops the water?"
    points = 2
    skill = "compute"
    concepts = ("8.1",)
    kind = Parts(s2=Number(), s3=Number(), s4=Number())
    statement = r"""
        Six booster pumps of one make lift water to a hill town. The drawing is their block
        diagram; a circle marked 2/3, if there is one, needs at least two of its three branches.
        {% if in_notebook %}
        The list `{{ data }}.paths` has its minimal paths.
        {% else %}
        Its minimal paths are
        {% for path in paths %}
        $\{ {{ path | sort | join(", ") }} \}${{ "." if loop.last else "," }}
        {% endfor %}
        {% endif %}
        The pumps fail independently, all with the same law, and none is repaired.

        Find the signature $(s_1, \dots, s_6)$ by hand. There are 720 orders of failure, so count
        sets and not orders. See that your six entries add up to 1, and hand in three of them:
        $s_2$, $s_3$ and $s_4$. You may write a fraction, such as `7 / 30`.
    """
    asked = (2, 3, 4)

    def draw(self, draw: Draw) -> Given:
        system = self.block(draw, list(range(1, 7)))
        signature = system.signature()
        # No entry comes free, whether as a zero or from reading the signature backwards.
        draw.require(all(signature[i - 1] not in (0, signature[-i]) for i in self.asked))
        return Given(system=system, paths=[set(path) for path in system.minimal_paths()])

    def block(self, draw: Draw, pumps: list[int], within: Any = None) -> Any:
        """Two or three smaller blocks in series, in parallel or in a vote."""
        if len(pumps) == 1:
            return pumps[0]
        ends = draw.sample(range(1, len(pumps)), draw.integer(1, min(2, len(pumps) - 1)))
        joins = [rt.series, rt.parallel] + [self.two_of_three] * (len(ends) == 2)
        join = draw.choice([each for each in joins if each != within])
        groups = pairwise([0, *sorted(ends), len(pumps)])
        return join(*(self.block(draw, pumps[start:end], join) for start, end in groups))

    def two_of_three(self, *parts: Any) -> rt.System:
        return rt.k_out_of_n(2, *parts)

    def figure(self, given: Given) -> Any:
        return rt.plot.diagram(given.system)

    def handed_in(self, entries: Sequence[Any]) -> Values:
        return {f"s{i}": entries[i - 1] for i in self.asked}

    def solve(self, given: Given) -> Values:
        return self.handed_in(given.system.signature())

    def tail(self, given: Given) -> Signature:
        return rt.signatures.tail(given.system)

    @mistake(
        "reading it backwards",
        "Your entries run by the number of pumps left, or you have exchanged paths and cuts. "
        "The index of a signature counts failures.",
    )
    def backwards(self, given: Given) -> Values:
        return self.handed_in(given.system.signature()[::-1])

    @mistake(
        "stopping at the tail",
        "These are shares of path sets: chances that the system is still running. The signature "
        "is made of the steps by which they fall.",
    )
    def tails(self, given: Given) -> Values:
        return self.handed_in(self.tail(given))

    @mistake(
        "down by then, not just then",
        "The share of the sets of i pumps that are cuts is the chance that the water has stopped "
        "by failure i. Some of those systems had stopped earlier.",
    )
    def cumulative(self, given: Given) -> Values:
        return self.handed_in(list(accumulate(given.system.signature())))

    @mistake(
        "counting minimal cuts only",
        "A failure can be fatal although some of the earlier ones played no part. Count all the "
        "sets of each size that stop the water, minimal or not, and then take differences.",
    )
    def minimal_cuts(self, given: Given) -> Values:
        sizes = [len(cut) for cut in given.system.minimal_cuts()]
        return self.handed_in([sizes.count(i) / math.comb(6, i) for i in range(1, 7)])

    @mistake(
        "conditioning on survival",
        "You found the chance that a failure is fatal given that the earlier ones were not. An "
        "entry of the signature is a share of all the orders of failure.",
    )
    def conditional(self, given: Given) -> Values:
        pairs = zip(given.system.signature(), self.tail(given), strict=True)
        return self.handed_in([share and share / tail for share, tail in pairs])

    @mistake("giving the counts", "These are numbers of orders. Turn them into shares.")
    def counts(self, given: Given) -> Values:
        return {key: share * math.factorial(6) for key, share in self.solve(given).items()}


@lru_cache(maxsize=8)
def weibull_mixture(signature: Signature, shape: float, scale: float, t: float) -> tuple[Any, Any]:
    life = rt.signatures.lifetime(signature, rt.Weibull(shape=shape, scale=scale))
    return life.reliability(t), life.density(t)


class Inverter(Task):
    name = "inverter"
    title = "The maker keeps the drawing"
    points = 2
    skill = "compute"
    concepts = ("8.2",)
    kind = Parts(reliability=Number(probability=True), density=Number())
    statement = r"""
        A solar farm's inverter is built from five power modules. Its maker will not say how they
        are connected, but does publish the signature:

        $$\mathbf s = ({{ signature | join(",\\ ") }}).$$

        The modules' lives are independent and Weibull, with shape $\beta = {{ shape }}$ and scale
        $\eta = {{ scale }}$ years. None is replaced.

        Find the inverter's `"reliability"` $R_T(t)$, and the `"density"` $f_T(t)$ of its life, per
        year, when its warranty ends at $t = {{ age }}$ years.
    """

    def draw(self, draw: Draw) -> Given:
        scale = draw.integer(14, 25)
        return Given(
            signature=in_decimals(draw.choice(spread_out(5, 3))),
            shape=draw.choice([1.5, 2, 2.5, 3]),
            scale=scale,
            age=draw.integer(scale // 2, 3 * scale // 4),
        )

    def module(self, given: Given) -> rt.Lifetime:
        return rt.Weibull(shape=given.shape, scale=given.scale)

    def mixed(self, given: Given, signature: Signature) -> Values:
        reliability, density = weibull_mixture(signature, given.shape, given.scale, given.age)
        return {"reliability": reliability, "density": density}

    def solve(self, given: Given) -> Values:
        return self.mixed(given, given.signature)

    def binomial(self, given: Given, failed: int) -> float:
        """The chance that exactly so many modules have failed."""
        q = self.module(given).unreliability(given.age)
        return float(math.comb(5, failed) * q**failed * (1 - q) ** (5 - failed))

    @mistake(
        "i-out-of-5 for the i-th failure",
        "Entry i goes with the i-th failure, and that is not the end of an i-out-of-5 system. "
        "How many modules does a system need if its first failure stops it?",
    )
    def backwards(self, given: Given) -> Values:
        return self.mixed(given, given.signature[::-1])

    @mistake(
        "exactly i − 1 failures",
        "The i-th failure is still to come if any number of modules below i have failed. Either "
        "add up those binomial terms, or weigh each single term by the tail.",
    )
    def one_term(self, given: Given) -> Values:
        terms = (share * self.binomial(given, j) for j, share in enumerate(given.signature))
        return self.solve(given) | {"reliability": sum(terms)}

    @mistake(
        "one failure too many",
        "Your sum for the i-th failure runs up to i failed modules. By then it has happened.",
    )
    def off_by_one(self, given: Given) -> Values:
        right = self.solve(given)
        extra = (share * self.binomial(given, i) for i, share in enumerate(given.signature, 1))
        return right | {"reliability": right["reliability"] + sum(extra)}

    @mistake(
        "the factor i left out",
        "In the density of the i-th failure, any one of the i failed modules may be the one that "
        "fails just now. Look again at the coefficient.",
    )
    def no_factor(self, given: Given) -> Values:
        module = self.module(given)
        terms = (
            share * module.order_statistic(i, 5).density(given.age) / i
            for i, share in enumerate(given.signature, 1)
            if share
        )
        return self.solve(given) | {"density": sum(terms)}

    @mistake(
        "the module's hazard for its density",
        "The density of an order statistic holds the density of one module. You used the "
        "module's hazard, which lacks the factor R(t).",
    )
    def module_hazard(self, given: Given) -> Values:
        right = self.solve(given)
        return right | {"density": right["density"] / self.module(given).reliability(given.age)}

    @mistake(
        "the hazard for the density",
        "That is the rate of failure among the inverters that still work. The density counts "
        "failures among all that were installed.",
    )
    def hazard(self, given: Given) -> Values:
        right = self.solve(given)
        return right | {"density": right["density"] / right["reliability"]}

    @mistake("the complement", "That is the chance that the inverter fails under warranty.")
    def complement(self, given: Given) -> Values:
        right = self.solve(given)
        return right | {"reliability": 1 - right["reliability"]}


@cache
def mean_at_unit_rate(signature: Signature) -> Any:
    exact = [Fraction(str(share)) for share in signature]
    return rt.signatures.lifetime(exact, rt.Exponential(rate=Fraction(1))).mean()


@cache
def dual_of_vote(k: int, n: int) -> Signature:
    return rt.k_out_of_n(k, *range(n)).dual().signature()


class Isolators(Task):
    name = "isolators"
    title = "Until it can no longer be switched off"
    points = 2
    skill = "model"
    concepts = ("8.2", "8.3")
    kind = Parts(network=Number(), bank=Number())
    statement = r"""
        A battery store is joined to the grid through a unit made of identical switches. Two units
        are on offer, and both data sheets describe the task of **carrying current**, for which a
        switch works if it is closed:

        - the `"network"` has five switches, and for that task its signature is
          $({{ signature | join(",\\ ") }})$;
        - the `"bank"` has {{ installed }} switches, and carries current exactly when at least
          {{ needed }} of them are closed.

        The fire officer cares about the other task, **cutting the current**. In a fire every
        switch is told to open, but one that has welded stays closed. The times until the switches
        weld are independent and exponential, with a mean of {{ mean }} years. Nobody notices a
        weld, and switches fail in no other way.

        For each unit, find the mean time, in years from new, until it can no longer cut the
        current.
    """

    def draw(self, draw: Draw) -> Given:
        installed = draw.integer(5, 8)
        given = Given(
            signature=in_decimals(draw.choice(spread_out(5, 3))),
            installed=installed,
            needed=draw.integer(2, installed - 1),
            mean=draw.integer(12, 40),
        )
        draw.require(given.signature != given.signature[::-1])
        draw.require(2 * given.needed != installed + 1)  # neither unit is its own dual
        return given

    def duals(self, given: Given) -> dict[str, Signature]:
        bank = dual_of_vote(given.needed, given.installed)
        return {"network": given.signature[::-1], "bank": bank}

    def mean(self, given: Given, signature: Signature) -> Any:
        return given.mean * mean_at_unit_rate(signature)

    def solve(self, given: Given) -> Values:
        return {unit: self.mean(given, shares) for unit, shares in self.duals(given).items()}

    def with_waits(self, given: Given, wait: Callable[[int, int], float]) -> Values:
        """If, of n switches, weld j + 1 came wait(j, n) mean lives after weld j."""
        tails = {unit: rt.signatures.tail(shares) for unit, shares in self.duals(given).items()}
        return {
            unit: given.mean * sum(share * wait(j, len(tail)) for j, share in enumerate(tail))
            for unit, tail in tails.items()
        }

    @mistake(
        "the task of carrying current",
        "You used the structures on the data sheets. But a weld never stops a unit from carrying "
        "current. Which sets of welded switches stop it from cutting?",
    )
    def no_dual(self, given: Given) -> Values:
        return {unit: self.mean(given, shares[::-1]) for unit, shares in self.duals(given).items()}

    @mistake(
        "the network's signature as published",
        "The bank is right. The network's signature is for carrying current, and cutting it is "
        "the opposite task. How are the two structures related?",
    )
    def network_as_published(self, given: Given) -> Values:
        return self.solve(given) | {"network": self.mean(given, given.signature)}

    @mistake(
        "the bank as published",
        "The network is right. For the bank, ask how many welded switches are enough to carry "
        "the current when all the others have opened.",
    )
    def bank_as_published(self, given: Given) -> Values:
        return self.solve(given) | {"bank": self.mean(given, self.duals(given)["bank"][::-1])}

    @mistake(
        "one weld too many",
        "In your bank the fatal weld comes one too late. Picture the bank just before that weld: "
        "could it still cut the current?",
    )
    def off_by_one(self, given: Given) -> Values:
        late = all_on(given.needed + 1, given.installed)
        return self.solve(given) | {"bank": self.mean(given, late)}

    @mistake(
        "one weld too few",
        "You stopped at the last weld that the bank can stand. It can still cut the current until "
        "the next one.",
    )
    def too_early(self, given: Given) -> Values:
        early = all_on(given.needed - 1, given.installed)
        return self.solve(given) | {"bank": self.mean(given, early)}

    @mistake(
        "welds at a steady pace",
        "A welded switch cannot weld again. Fewer are left each time, so each wait is longer "
        "than the one before.",
    )
    def steady(self, given: Given) -> Values:
        return self.with_waits(given, lambda j, n: 1 / n)

    @mistake(
        "the waits in the wrong order",
        "The first wait is the shortest, because every switch can end it. Divide by the number "
        "that have not yet welded.",
    )
    def longest_first(self, given: Given) -> Values:
        return self.with_waits(given, lambda j, n: 1 / (j + 1))


@lru_cache(maxsize=4096)
def compared(first: Signature, second: Signature) -> Any:
    return rt.signatures.compare(first, second)


@cache
def tail_in_sixtieths(signature: Signature) -> tuple[int, ...]:
    """At order 5 these are whole numbers, and quick to compare."""
    tail = rt.signatures.tail(rt.signatures.extended(signature, 5))
    return tuple(round(60 * share) for share in tail)


def leads(first: Signature, second: Signature) -> list[int]:
    return [a - b for a, b in zip(*map(tail_in_sixtieths, (first, second)), strict=True)]


class Tenders(Task):
    name = "tenders"
    title = "Five tenders, and no fan chosen"
    points = 2
    skill = "compute"
    concepts = ("8.3",)
    kind = Parts(undecided=Sets(partial=False), p=Number())
    statement = r"""
        Five firms offer to ventilate a salt mine. All would use one make of fan, which has yet to
        be chosen, and the fans fail independently. Design A has four fans, and the others five.

        | design | signature |
        | :-- | :-- |
        {% for design, signature in signatures.items() %}
        | {{ design }} | $({{ signature | join(",\\ ") }})$ |
        {% endfor %}

        Give A a fifth fan that is connected to nothing, and compare the tails of the signatures.
        Under `"undecided"`, list every pair of designs whose tails cross, so that each is strictly
        above the other somewhere. These are the pairs that the stochastic order of signatures
        cannot rank. Tails that only touch do not cross, so work in fractions: rounding can break
        a tie.

        One such pair, which belongs in your list, is
        {% if in_notebook %}
        `{"{{ rivals | join('", "') }}"}`.
        {% else %}
        `{ {{- rivals | join(", ") -}} }`.
        {% endif %}
        Under `"p"`, give the reliability of one fan, strictly between 0 and 1, at which these two
        designs are equally reliable.
    """

    def draw(self, draw: Draw) -> Given:
        first = draw.choice(self.middling(5))
        rivals = [x for x in self.middling(5) if self.cross_simply(first, x)]
        draw.require(rivals)
        second = draw.choice(rivals)
        others = draw.sample([x for x in self.middling(5) if x not in (first, second)], 2)
        names = draw.shuffled("BCDE")
        signatures = dict(zip(names, [first, second, *others], strict=True))
        signatures = dict(sorted(signatures.items() | {("A", draw.choice(self.middling(4)))}))
        undecided = self.crossing_tails(signatures)
        draw.require(3 <= len(undecided) <= 6)
        draw.require(all(any(leads(*pair)) for pair in combinations(signatures.values(), 2)))
        draw.require(undecided != self.crossing_tails(self.with_a_zero(signatures)))
        # The lives cross wherever the tails do, so that comparing h(p) finds the same pairs.
        pairs = (map(signatures.get, sorted(pair)) for pair in undecided)
        draw.require(all(compared(*pair).crossings for pair in pairs))
        return Given(signatures=signatures, rivals=sorted(names[:2]))

    @staticmethod
    @cache
    def middling(order: int) -> list[Signature]:
        """Designs near enough to one another for their tails to cross."""
        return [x for x in spread_out(order, 2) if 140 <= sum(tail_in_sixtieths(x)) <= 220]

    def cross_simply(self, first: Signature, second: Signature) -> bool:
        """Once only, at the root of a quadratic at worst, and not at p = 1/2."""
        terms = [lead * math.comb(5, j) for j, lead in enumerate(leads(first, second))]
        places = [j for j, term in enumerate(terms) if term]
        if not places or places == [2, 3]:  # there the two binomial coefficients cancel
            return False
        low, high = places[0], places[-1]
        return high - low <= 2 and terms[low] * terms[high] < 0 and sum(terms) != 0

    def crossing_tails(self, signatures: Values) -> list[set[str]]:
        gaps = {(a, b): leads(signatures[a], signatures[b]) for a, b in combinations(signatures, 2)}
        return [set(pair) for pair, gap in gaps.items() if min(gap) < 0 < max(gap)]

    def with_a_zero(self, signatures: Values) -> Values:
        return signatures | {"A": (*signatures["A"], 0)}

    def solve(self, given: Given) -> Values:
        signatures = given.signatures
        undecided = [
            {a, b}
            for a, b in combinations(signatures, 2)
            if compared(signatures[a], signatures[b]).stochastic == "neither"
        ]
        (p,) = compared(*map(signatures.get, given.rivals)).crossings
        return {"undecided": undecided, "p": p}

    @mistake(
        "padding with a zero",
        "An idle fifth fan can fail too, and if it fails early it pushes the fatal failure one "
        "place on. Adding a zero to A's signature leaves that out.",
    )
    def zero_padded(self, given: Given) -> Values:
        undecided = self.crossing_tails(self.with_a_zero(given.signatures))
        return self.solve(given) | {"undecided": undecided}

    @mistake(
        "comparing entry by entry",
        "Every signature adds up to 1, so the entries of two different ones always cross. It is "
        "the tails, the sums from each entry to the end, that rank designs.",
    )
    def by_entries(self, given: Given) -> Values:
        return self.solve(given) | {"undecided": list(combinations(given.signatures, 2))}

    @mistake(
        "no binomial coefficients",
        "A tail is a share of the sets of one size. In h(p), multiply it by the number of sets "
        "of that size.",
    )
    def no_coefficients(self, given: Given) -> Values:
        roots = np.roots(leads(*map(given.signatures.get, given.rivals)))
        odds = float(max(roots.real))
        return self.solve(given) | {"p": odds / (1 + odds)}

    @mistake(
        "the fan's unreliability",
        "That is the chance that a fan has failed. The first tail goes with no failed fans, and "
        "so with the highest power of p.",
    )
    def complement(self, given: Given) -> Values:
        right = self.solve(given)
        return right | {"p": 1 - right["p"]}

    @mistake("stopping at the odds", "That is p/(1 − p) at the crossing. Solve it for p.")
    def odds(self, given: Given) -> Values:
        right = self.solve(given)
        return right | {"p": right["p"] / (1 - right["p"])}


@cache
def vote_polynomial(failure: int, n: int) -> list[int]:
    """The coefficients of p, p², … in h(p), for the vote that this failure stops."""
    p = sp.Symbol("p")
    polynomial = sp.Poly(rt.k_out_of_n(n - failure + 1, *range(n)).reliability(p), p)
    return [int(polynomial.nth(k)) for k in range(1, n + 1)]


class Thrusters(Task):
    name = "thrusters"
    title = "What the redundancy is worth"
    points = 3
    skill = "derive"
    concepts = ("8.2",)
    # Whole shapes only: SymPy can stall on an exact power such as 60 ** (1 / 2.3456789).
    kind = Formula({"beta": range(2, 7)})
    statement = r"""
        A satellite holds its attitude with six thrusters. They point different ways, so that some
        losses matter more than others, and the signature is

        $$\mathbf s = ({{ signature | join(",\\ ") }}).$$

        The thrusters' lives are independent and Weibull, all with the same shape $\beta$ and
        scale $\eta$, and no minimum life. Tests have yet to show what $\beta$ and $\eta$ are.

        Derive the system's mean life **divided by** the mean life of one thruster, as a formula
        in the symbol `beta` alone. The scale cancels, so you may set it to 1. It helps to write
        $R_T$ as a polynomial in one thruster's $R$,
        {% if in_notebook %}
        which SymPy can multiply out,
        {% endif %}
        and to ask which law has the survival function $R^k$. Keep the fractions exact.
    """

    def draw(self, draw: Draw) -> Given:
        cuts = [draw.sample(range(6), draw.integer(2, 5)) for _ in range(draw.integer(4, 12))]
        system = rt.from_cuts(cuts)
        draw.require(len(system.components) == 6 and system.is_coherent())
        signature = system.signature()
        draw.require(signature.count(0) <= 3 and signature != signature[::-1])
        return Given(signature=draw.choice([signature, signature[::-1]]))

    def ratio(self, weights: Signature, exponent: Any = -1 / BETA) -> Any:
        """Rᵏ is Weibull too, with the scale, and so the mean, multiplied by k^(−1/β)."""
        votes = [vote_polynomial(i, 6) for i in range(1, 7)]
        coefficients = np.array(weights, object) @ np.array(votes, object)
        return sp.Add(*(sp.Rational(c) * k**exponent for k, c in enumerate(coefficients, 1)))

    def solve(self, given: Given) -> Any:
        return self.ratio(given.signature)

    @mistake(
        "i-out-of-6 for the i-th failure",
        "You have the dual's mean life. The first entry of the signature goes with the first "
        "failure, which is the end of a series system.",
    )
    def backwards(self, given: Given) -> Any:
        return self.ratio(given.signature[::-1])

    @mistake(
        "exponential thrusters",
        "That holds for shape 1 only. Thrusters that age are not as good as new after each "
        "failure, so integrate the survival function term by term.",
    )
    def exponential(self, given: Given) -> Any:
        return self.solve(given).subs(BETA, 1)

    @mistake(
        "the shape for its reciprocal",
        "Write R to the power k as a Weibull survival function again. To bring k inside the "
        "bracket with t/η, which root of it must you take?",
    )
    def reciprocal(self, given: Given) -> Any:
        return self.ratio(given.signature, exponent=-BETA)

    @mistake(
        "the scale grows with k",
        "R to the power k belongs to k thrusters in series. Should their scale be larger than "
        "that of one thruster, or smaller?",
    )
    def growing(self, given: Given) -> Any:
        return self.ratio(given.signature, exponent=1 / BETA)

    @mistake(
        "dividing by the scale",
        "You divided by η. The mean life of one thruster has a further factor.",
    )
    def by_scale(self, given: Given) -> Any:
        return self.solve(given) * sp.gamma(1 + 1 / BETA)


class Mooring(Task):
    name = "mooring"
    title = "The number that the report leaves out"
    points = 3
    skill = "model"
    concepts = ("8.1", "8.3")
    kind = Model(lambda given: range(1, given.lines + 1))
    statement = r"""
        A floating platform is held by {{ lines }} identical mooring lines, numbered `1` to
        `{{ lines }}` in order all the way round it. It keeps its station exactly when all three
        of these conditions are met:

        - no three neighbouring lines have all broken;
        - at least {{ holding }} of the lines on the weather side,
          {{ weather[:-1] | join(", ") }} and {{ weather[-1] }}, are intact;
        - at least $k$ of all the {{ lines }} lines are intact.

        The designer's report does not give $k$. It does give the signature of the whole mooring:

        $$\mathbf s = ({{ signature | join(",\\ ") }}).$$

        Work out $k$, and build the system.
        {% if in_notebook %}
        You can then hold its signature against the report's.
        {% endif %}
    """

    def draw(self, draw: Draw) -> Given:
        lines, side = draw.integer(8, 10), draw.integer(3, 5)
        first = draw.integer(0, lines - 1)
        weather = [(first + i) % lines + 1 for i in range(side)]
        given = Given(lines=lines, weather=weather, holding=draw.integer(2, min(3, side - 1)))
        needed = draw.integer(lines // 2, lines - 3)
        signature = self.model(given, needed).signature()
        draw.require(self.fewest(signature) == needed)
        return Given(**vars(given), signature=signature)

    def fewest(self, signature: Signature) -> int:
        """The size of the smallest path: the lines intact just before the latest fatal failure."""
        return sum(tail == 0 for tail in rt.signatures.tail(signature)) + 1

    def model(
        self, given: Given, needed: int, *, ring: bool = True, side: bool = True
    ) -> rt.System:
        lines = list(range(1, given.lines + 1))
        return rt.series(
            rt.consecutive(3, *lines, *lines[: 2 * ring], kind="F"),
            *[rt.k_out_of_n(given.holding, *given.weather)] * side,
            rt.k_out_of_n(needed, *lines),
        )

    def solve(self, given: Given) -> rt.System:
        return self.model(given, self.fewest(given.signature))

    @mistake(
        "a row for a ring",
        "The lines go all the way round, so the last is next to the first. Some groups of three "
        "neighbours are missing from your model.",
    )
    def row(self, given: Given) -> rt.System:
        return self.model(given, self.fewest(given.signature), ring=False)

    @mistake(
        "k too small",
        "Find the latest failure that can be the fatal one. The platform still holds just before "
        "it, and never after it. You counted the lines that are left after it.",
    )
    def too_few(self, given: Given) -> rt.System:
        return self.model(given, self.fewest(given.signature) - 1)

    @mistake(
        "k too large",
        "The report's signature lets the platform survive more broken lines than your model ever "
        "does. Count again how many are intact just before the latest fatal failure.",
    )
    def too_many(self, given: Given) -> rt.System:
        return self.model(given, self.fewest(given.signature) + 1)

    @mistake(
        "forgetting the weather side",
        "The lines on the weather side have a condition of their own, as well as counting in the "
        "other two. A name may appear in several places.",
    )
    def no_weather(self, given: Given) -> rt.System:
        return self.model(given, self.fewest(given.signature), side=False)


@cache
def catalogue_in_decimals() -> tuple[Signature, ...]:
    return tuple(map(in_decimals, catalogued(5)))


@lru_cache(maxsize=256)
def chances_of_a_trip(p: float) -> Any:
    """h(p) for each system of order 5: the votes, mixed by its signature."""
    votes = [rt.k_out_of_n(k, *range(5)).reliability(p) for k in range(5, 0, -1)]
    return np.array(catalogue_in_decimals()) @ votes


class TripLogic(Task):
    name = "trip_logic"
    title = "The best logic that five sensors allow"
    points = 3
    skill = "model"
    concepts = ("8.4", "8.2")
    kind = Parts(allowed=Number(), missed=Number())
    statement = """
        Five vibration sensors guard a turbine. Each either signals or stays silent, and a logic
        trips the turbine when the sensors that signal form a path set of its structure. That
        structure may be any coherent system of order 5.

        When the turbine is in danger, each sensor stays silent with probability {{ silent }}.
        During a harmless start-up, each signals with probability {{ spurious }}. In both cases
        the sensors act independently. The owner allows a logic only if its probability of
        tripping during a harmless start-up is at most {{ limit }}.

        Search the catalogue of the 180 coherent systems of order 5. Under `"allowed"`, say how many
        of them the owner allows; systems that share a signature count separately. Under
        `"missed"`, give the lowest probability, among the allowed systems, of failing to trip
        when the turbine is in danger.

        {% if in_notebook %}
        The list `{{ data }}.signatures` has the signature of each system in
        `rt.signatures.catalogue(5)`. Work from whichever you prefer.
        {% else %}
        This one needs a spreadsheet. Each system's signature is a row of
        {{ download("signatures.csv", [["s1", "s2", "s3", "s4", "s5"]] + signatures) }}.
        {% endif %}
    """

    def draw(self, draw: Draw) -> Given:
        spurious = draw.number(0.05, 0.2, step=0.01)
        # A limit near the figure of one of the systems, so that it falls where they are many.
        near = chances_of_a_trip(spurious)[draw.integer(20, 160)] * draw.integer(80, 125) / 100
        given = Given(
            silent=draw.number(0.03, 0.15, step=0.01),
            spurious=spurious,
            limit=float(f"{near:.2g}"),
            signatures=list(catalogue_in_decimals()),
        )
        draw.require(0.001 <= given.limit <= 0.1 and given.silent != spurious)
        gaps = chances_of_a_trip(spurious) / given.limit - 1
        draw.require(min(abs(gaps)) > 0.005)  # rounding moves no system across the limit
        draw.require(min(gaps[gaps > 0]) - max(gaps[gaps < 0]) < 0.3)  # no count is a safe guess
        return given

    def allowed(self, given: Given) -> Any:
        return chances_of_a_trip(given.spurious) <= given.limit

    def missed(self, given: Given) -> Any:
        return 1 - chances_of_a_trip(1 - given.silent)

    def result(self, allowed: Any, missed: Any) -> Values:
        return {"allowed": int(sum(allowed)), "missed": float(min(missed[allowed]))}

    def solve(self, given: Given) -> Values:
        return self.result(self.allowed(given), self.missed(given))

    @mistake(
        "counting signatures",
        "Different systems can share a signature, and you counted each such group once.",
    )
    def distinct(self, given: Given) -> Values:
        pairs = zip(given.signatures, self.allowed(given), strict=True)
        return self.solve(given) | {"allowed": len({shares for shares, kept in pairs if kept})}

    @mistake(
        "trying only the votes",
        "That is the best k-out-of-5 logic within the limit. Between one vote and the next lie "
        "many other systems.",
    )
    def votes_only(self, given: Given) -> Values:
        is_vote = np.array([1 in shares for shares in given.signatures])
        best = self.result(self.allowed(given) & is_vote, self.missed(given))
        return self.solve(given) | {"missed": best["missed"]}

    @mistake(
        "one structure for both failures",
        "You took a false signal for a failed component of the same system. A false signal acts "
        "like a true one: it helps the logic to trip. Check that the logic you chose keeps to the "
        "owner's limit.",
    )
    def no_dual(self, given: Given) -> Values:
        allowed = 1 - chances_of_a_trip(1 - given.spurious) <= given.limit
        return self.result(allowed, self.missed(given))

    @mistake(
        "the two probabilities exchanged",
        "The limit is on false trips, which come from sensors that signal during a harmless "
        "start-up. Missed trips come from sensors that stay silent.",
    )
    def exchanged(self, given: Given) -> Values:
        swapped = {"silent": given.spurious, "spurious": given.silent}
        return self.solve(Given(**vars(given) | swapped))

    @mistake("the complement", "That is the chance that the best logic does trip in danger.")
    def complement(self, given: Given) -> Values:
        right = self.solve(given)
        return right | {"missed": 1 - right["missed"]}


Cuts = list[set[int]]
Finder = Callable[[Cuts, int], Iterable[Any]]


def cut_lists(given: Given, draw: Draw) -> list[tuple[Cuts, int]]:
    """Minimal cuts that overlap, then some with idle components, then series and parallel."""
    inputs = []
    for n, used in (5, 5), (6, 6), (7, 7), (4, 3), (6, 4):
        names = draw.sample(range(1, n + 1), used)
        drawn = [draw.sample(names, draw.integer(2, used // 2 + 1)) for _ in range(used - 1)]
        cuts = {frozenset(cut) for cut in drawn}
        minimal = sorted(sorted(cut) for cut in cuts if not any(other < cut for other in cuts))
        inputs.append((list(map(set, minimal)), n))
    single, *others = draw.shuffled(range(1, 5))
    everyone = range(1, draw.integer(2, 5) + 1)
    return [
        *inputs,
        ([{single}, set(others)], 4),
        ([{name} for name in everyone], len(everyone)),
        ([set(everyone)], len(everyone)),
    ]


@lru_cache(maxsize=4096)
def signature_of_cuts(cuts: frozenset[frozenset[int]], n: int | None) -> Signature:
    """With no n, that of the components in the cuts alone."""
    if n is None:
        return rt.from_cuts(cuts).signature()
    return rt.signatures.extended(signature_of_cuts(cuts, None), n)


class FindSignature(Task):
    name = "find_signature"
    title = "A signature from a fault tree"
    points = 4
    skill = "program"
    concepts = ("8.1",)
    kind = Function(cut_lists, returns=Each(Number(tolerance=1e-6)))
    statement = r"""
        An aircraft maker compares layouts of identical hydraulic pumps by their signatures. Its
        fault-tree program gives only the number $n$ of pumps, which are named 1 to $n$, and the
        minimal **cuts**, as a list of sets. For instance:

        `cuts = {{ cuts }}` and `n = {{ n }}`

        Write `find_signature(cuts, n)`. It returns the list $[s_1, \dots, s_n]$, as fractions or
        unrounded floats. There is at least one cut, and there are at most seven pumps, so you may
        count either orders or sets. Cuts may overlap. A pump may be in no cut at all: it still
        fails in its turn, and that failure is counted like any other.
    """

    def draw(self, draw: Draw) -> Given:
        shared, *others = draw.sample(range(1, 5), 3)
        return Given(cuts=[{shared, other} for other in sorted(others)], n=4)

    def signature(self, cuts: Cuts, n: int | None = None) -> list[Any]:
        return list(signature_of_cuts(frozenset(map(frozenset, cuts)), n))

    def solve(self, given: Given) -> Finder:
        return lambda cuts, n: rt.signatures.extended(self.signature(cuts), n)

    @mistake(
        "the dual's signature",
        "Your list is backwards. Either you read the cuts as paths, or your index counts the "
        "working pumps and not the failures.",
    )
    def backwards(self, given: Given) -> Finder:
        return lambda cuts, n: self.signature(cuts, n)[::-1]

    @mistake(
        "stopping at the tail",
        "These are the chances that the system is still running before each failure. The "
        "signature is made of the steps by which they fall.",
    )
    def tails(self, given: Given) -> Finder:
        return lambda cuts, n: list(accumulate(self.signature(cuts, n)[::-1]))[::-1]

    @mistake(
        "down by then, not just then",
        "These are the chances that the system is down after each failure. Only the first "
        "failure that completes a cut is the fatal one.",
    )
    def cumulative(self, given: Given) -> Finder:
        return lambda cuts, n: list(accumulate(self.signature(cuts, n)))

    @mistake(
        "dropping the idle pumps",
        "You took the pumps from the cuts. Take them from n: one that is in no cut still has a "
        "place in the order of failures.",
    )
    def no_idle(self, given: Given) -> Finder:
        return lambda cuts, n: self.signature(cuts)

    @mistake(
        "padding with zeros",
        "A pump that is in no cut does not just add a zero. If it fails early, it pushes the "
        "fatal failure one place on.",
    )
    def zero_padded(self, given: Given) -> Finder:
        return lambda cuts, n: (self.signature(cuts) + [0] * n)[:n]

    @mistake("giving the counts", "These are numbers of orders. Turn them into shares.")
    def counts(self, given: Given) -> Finder:
        return lambda cuts, n: [share * math.factorial(n) for share in self.signature(cuts, n)]


class OldCompressor(Written):
    name = "old_compressor"
    title = "One of them is second-hand"
    points = 2
    concepts = ("8.1", "8.2")
    rubric = {
        "Names the broken assumption: with unequal lives the orders of failure are not equally "
        "likely, so the signature no longer gives these probabilities.": 0.5,
        "Finds the chance that the first failure is fatal for both places. With m the ratio of "
        "the rates and b the number of second-stage compressors, it is m/(m + b) with the old "
        "one in the first stage, and 1/(m + b) with it in the second.": 1,
        "Puts the old compressor in the second stage, because there the others cover for it.": 0.5,
    }
    statement = """
        A cold store needs its one first-stage compressor, and at least one of the {{ second }} in
        its second stage. All run all the time, none is repaired, and any of them fits any place.
        Their lives are independent and exponential, but one of the {{ second + 1 }} is second-hand,
        and has {{ ratio }} times the failure rate of each of the others.

        A colleague writes: "The signature depends on the layout alone, and its first entry is
        1/{{ second + 1 }}. So that is the chance that our first failure stops the store, and it
        does not matter where we put the old compressor."

        Reply in at most 120 words. Say where the argument fails; what that chance really is, with
        the old compressor in each stage; and where you would put it, and why. Of independent
        exponential lives, each is the first to end with a probability in proportion to its rate.
    """

    def draw(self, draw: Draw) -> Given:
        return Given(second=draw.integer(2, 4), ratio=draw.integer(2, 9))


assignment = Assignment(
    "08",
    "Signatures",
    [
        Boosters,
        Inverter,
        Isolators,
        Tenders,
        Thrusters,
        Mooring,
        TripLogic,
        FindSignature,
        OldCompressor,
    ],
)
