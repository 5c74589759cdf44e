"""Assignment 13: dependent components."""

import math
from collections.abc import Callable, Iterable
from fractions import Fraction
from functools import cache, lru_cache
from itertools import accumulate, combinations, pairwise
from statistics import NormalDist
from typing import Any

import numpy as np
import sympy as sp

import relteach as rt
from relteach.dependence import LoadSharing, SharedFrailty, failed_at_failure, warranty_cost
from relteach.tasks import (
    Assignment,
    Draw,
    Each,
    Formula,
    Function,
    Given,
    Number,
    Parts,
    Sets,
    Task,
    Written,
    mistake,
)

Values = dict[Any, Any]

t, t1, t2, t3, s, c, m = sp.symbols("t t1 t2 t3 s c m", positive=True)


def keep_clear(draw: Draw, right: Values, wrongs: Iterable[Values], *keys: str) -> None:
    """Reject data on which rounding could carry a wrong method to one of these entries."""
    for wrong in wrongs:
        draw.require(not any(math.isclose(right[x], wrong[x], rel_tol=0.005) for x in keys))


@cache
def vote(needed: int, installed: int) -> rt.System:
    return rt.k_out_of_n(needed, *range(installed))


class Relays(Task):
    name = "relays"
    title = "Five relays in one box"
    points = 2
    skill = "derive"
    concepts = ("13.1",)
    kind = Parts(circuit=Number(probability=True), second=Number(probability=True))
    statement = """
        A sealed box holds five relays, whose lives are exchangeable. In a test, {{ boxes }} boxes
        were run for a year with every relay energised, and the failed ones were then counted:

        {{ counts | table("relays failed", "boxes") }}

        Take these shares as exact. The relays are now to be wired as in the block diagram, which
        does not change how they fail. Its signature is $({{ signature | join(",\\\\ ") }})$.

        Under `"circuit"`, give the probability that the circuit still works after a year. Under
        `"second"`, give the probability that relay 2 has failed by then, **given** that relay 1
        has. For both, ask which sets of $j$ relays can be the failed ones, and how likely each is.
    """
    circuits = (
        rt.series(rt.parallel(1, 2), rt.parallel(3, 4, 5)),
        rt.series(1, rt.parallel(2, rt.series(3, rt.parallel(4, 5)))),
        rt.parallel(rt.series(1, 2), rt.series(3, 4, 5)),
        rt.series(rt.parallel(1, 2), rt.parallel(3, rt.series(4, 5))),
        rt.series(1, rt.parallel(rt.series(2, 3), rt.series(4, 5))),
    )

    def draw(self, draw: Draw) -> Given:
        ranges = (25, 45), (14, 24), (8, 15), (4, 9), (2, 6)
        failed = [draw.integer(*between) for between in ranges]
        system = draw.choice(self.circuits)
        given = Given(
            system=system,
            signature=system.signature(),
            boxes=200,
            counts=dict(enumerate([200 - sum(failed), *failed])),
        )
        right = self.solve(given)
        keep_clear(draw, right, [self.independent(given)], "circuit", "second")
        # The columns headed 2 and 1, misread as relays 2 and 1.
        keep_clear(draw, right, [{"second": failed[1] / failed[0]}], "second")
        return given

    def figure(self, given: Given) -> Any:
        return rt.plot.diagram(given.system)

    def mean(self, given: Given, of: Callable[[int], Any]) -> Any:
        """The mean over the boxes of a function of the number failed."""
        return sum(Fraction(count, given.boxes) * of(j) for j, count in given.counts.items())

    def one_failed(self, given: Given) -> Any:
        return self.mean(given, lambda j: Fraction(j, 5))

    def solve(self, given: Given) -> Values:
        fatal = failed_at_failure(given.system)
        both = self.mean(given, lambda j: Fraction(math.comb(j, 2), math.comb(5, 2)))
        return {
            "circuit": self.mean(given, lambda j: 1 - fatal.at_most(j)),
            "second": both / self.one_failed(given),
        }

    @mistake(
        "assuming independence",
        "You used only the share of all relays that failed. Independent relays would give a "
        "binomial table, and this one has too many boxes at both ends.",
    )
    def independent(self, given: Given) -> Values:
        q = self.one_failed(given)
        return {"circuit": given.system.reliability(1 - q), "second": q}

    @mistake(
        "surviving the fatal failure",
        "A circuit that has lost j relays works only if its fatal failure comes later than the "
        "j-th. Check where your sum of the signature starts.",
    )
    def one_late(self, given: Given) -> Values:
        tail = (1, *rt.signatures.tail(given.system))
        return self.solve(given) | {"circuit": self.mean(given, tail.__getitem__)}

    @mistake(
        "not conditioning on relay 1",
        "The circuit is right. Your other number is the probability that both relays have failed.",
    )
    def joint(self, given: Given) -> Values:
        right = self.solve(given)
        return right | {"second": right["second"] * self.one_failed(given)}

    @mistake(
        "counting relay 1 twice",
        "The circuit is right. If relay 1 is among the j that failed, how many failures are left "
        "for how many other relays?",
    )
    def with_replacement(self, given: Given) -> Values:
        both = self.mean(given, lambda j: Fraction(j, 5) ** 2)
        return self.solve(given) | {"second": both / self.one_failed(given)}

    def damaged(self, given: Given, of: Callable[[int], Any]) -> Values:
        """With a mean over the boxes that have lost some relay, in place of relay 1."""
        some = self.mean(given, lambda j: j > 0)
        return self.solve(given) | {"second": self.mean(given, lambda j: (j > 0) * of(j)) / some}

    @mistake(
        "some relay for relay 1",
        "The circuit is right. You know that relay 1 has failed, and not just that some relay "
        "has. That makes a box with many failures likelier than its share of the table.",
    )
    def some_relay(self, given: Given) -> Values:
        return self.damaged(given, lambda j: Fraction(j - 1, 4))

    @mistake(
        "the share failed in a damaged box",
        "The circuit is right. Your other number is the chance that relay 2 has failed, given "
        "that some relay has. Condition on relay 1 itself.",
    )
    def share_if_damaged(self, given: Given) -> Values:
        return self.damaged(given, lambda j: Fraction(j, 5))


@cache
def transform() -> Any:
    """L(s) for c plus an exponential of mean m. One integral serves every student."""
    frailty = rt.Gamma(shape=1, scale=m, location=c)
    return SharedFrailty(frailty, n=1).joint_reliability([s])


@cache
def powers(*banks: rt.System) -> list[tuple[int, int]]:
    """Each k with its coefficient, for banks in series, as a polynomial in one reliability."""
    works = math.prod(bank.reliability(s) for bank in banks)
    return [(k, weight) for (k,), weight in sp.Poly(works, s).terms()]


class Membranes(Task):
    name = "membranes"
    title = "All in the same water"
    points = 3
    skill = "derive"
    concepts = ("13.1", "13.2")
    kind = Formula({"t": range(1, 8, 3)})
    statement = r"""
        A desalination unit has two banks of identical membranes. It needs at least one of the
        two in its first bank, and at least {{ needed }} of the {{ second }} in its second.
        All start new, run all the time, and are not replaced.

        How fast they foul depends on the water at the site, through one number $Z$ for the whole
        unit. Given $Z$, the lives are independent, and each has the hazard $Z\,h_0(t)$, where $h_0$
        is the hazard of a Weibull life with shape {{ shape }} and scale {{ scale }} years. No water
        is cleaner than $Z = {{ floor }}$. Over the sites, $Z - {{ floor }}$ is exponential with a
        **mean** of {{ excess }}.

        Find the Laplace transform of $Z$. From it, derive the reliability $R_T(t)$ of a unit at a
        site picked at random, as a formula in the symbol `t`, the time in years. Do not round any
        constant: write `t / 7`, and not `0.143 * t`.
    """

    def draw(self, draw: Draw) -> Given:
        needed, second = draw.choice([(2, 3), (3, 4)])
        floor = draw.choice([2, 3, 4, 6])
        return Given(
            needed=needed,
            second=second,
            shape=draw.integer(2, 3),
            scale=draw.integer(5, 12),
            floor=floor / 10,
            excess=(10 - floor) / 10,
        )

    def used(self, given: Given) -> Any:
        return rt.Weibull(shape=given.shape, scale=given.scale).cumulative_hazard(t)

    def laplace(self, at: Any, floor: float, excess: Any) -> Any:
        return transform().xreplace(
            {c: sp.Rational(str(floor)), m: sp.Rational(str(excess)), s: at}
        )

    def unit(self, given: Given, all_work: Callable[[int], Any]) -> Any:
        """From the probability that k given membranes all work."""
        terms = powers(vote(1, 2), vote(given.needed, given.second))
        return sp.Add(*(weight * all_work(k) for k, weight in terms))

    def with_frailty(self, given: Given, floor: float, excess: Any) -> Any:
        used = self.used(given)
        return self.unit(given, lambda k: self.laplace(k * used, floor, excess))

    def solve(self, given: Given) -> Any:
        return self.with_frailty(given, given.floor, given.excess)

    @mistake(
        "assuming independence",
        "You averaged over Z for one membrane, and then built the unit, as if each membrane had "
        "water of its own. Build the unit for a given Z, and average last.",
    )
    def independent(self, given: Given) -> Any:
        one = self.laplace(self.used(given), given.floor, given.excess)
        return self.unit(given, lambda k: one**k)

    @mistake(
        "a site for each bank",
        "You averaged each bank over Z, and then multiplied. The two banks share their water too, "
        "so multiply them for a given Z, and average last.",
    )
    def bank_by_bank(self, given: Given) -> Any:
        used = self.used(given)
        return math.prod(
            sp.Add(*(w * self.laplace(k * used, given.floor, given.excess) for k, w in terms))
            for terms in (powers(vote(1, 2)), powers(vote(given.needed, given.second)))
        )

    @mistake(
        "the average site",
        "That is the reliability at a site whose Z is the mean. The mean of exp(−Zs) is not its "
        "value at the mean of Z.",
    )
    def mean_frailty(self, given: Given) -> Any:
        used = self.used(given)
        return self.unit(given, lambda k: sp.exp(-k * used))

    @mistake(
        "leaving out the cleanest water",
        "Z is a constant plus an exponential, so its Laplace transform has two factors.",
    )
    def no_floor(self, given: Given) -> Any:
        return self.with_frailty(given, 0, given.excess)

    @mistake(
        "a mean for a rate",
        "You are given the mean of the exponential part of Z. Its rate is one over that.",
    )
    def mean_as_rate(self, given: Given) -> Any:
        return self.with_frailty(given, given.floor, 1 / Fraction(str(given.excess)))


class Slope(Task):
    name = "slope"
    title = "What do they have in common?"
    points = 3
    skill = "model"
    concepts = ("13.1", "13.2")
    kind = Parts(cuts=Sets(partial=False), failed=Number(probability=True))
    statement = """
        Three tilt sensors, `"A"`, `"B"` and `"C"`, watch a slope above a railway. The radio
        `"{{ direct }}"` is wired to `"{{ trusted }}"` alone, and passes on its alarm. The radio
        `"{{ voting }}"` is wired to all three, and sends an alarm if at least two of them call for
        one. The installation works while a landslide, which every working sensor would feel, would
        make some working radio send an alarm. Parts start new and are not repaired, and a failed
        part stays silent.

        The three sensors of an installation are sealed with one mix of resin. One mix in
        {{ mixes }} is bad, and then each sensor fails at the rate {{ sensor_rates["bad"] }} a
        year, in place of {{ sensor_rates["good"] }}. The radios are taken one by one from a large,
        well-mixed stock. One in {{ stock }} has a weak battery, and fails at the rate
        {{ radio_rates["bad"] }} a year, in place of {{ radio_rates["good"] }}. Given the resin and
        the batteries, which have nothing to do with each other, all five lives are independent and
        exponential.

        Under `"cuts"`, list all the minimal cut sets. Under `"failed"`, give the probability that
        an installation picked at random has **failed** within {{ years }} years.
    """
    vote_then_radios = rt.series(rt.k_out_of_n(2, *"ABC"), rt.parallel("R1", "R2"))

    def draw(self, draw: Draw) -> Given:
        direct, voting = draw.shuffled(["R1", "R2"])
        given = Given(
            trusted=draw.choice("ABC"),
            direct=direct,
            voting=voting,
            mixes=draw.choice([5, 8, 10]),
            sensor_rates={"good": draw.integer(1, 3) / 100, "bad": draw.integer(25, 45) / 100},
            stock=draw.choice([4, 5, 10]),
            radio_rates={"good": draw.integer(1, 4) / 100, "bad": draw.integer(15, 30) / 100},
            years=draw.integer(2, 4),
        )
        wrongs = self.independent, self.one_battery, self.mean_rates, self.in_series
        keep_clear(draw, self.solve(given), (wrong(given) for wrong in wrongs), "failed")
        return given

    @staticmethod
    @cache
    def wired(trusted: str, direct: str, voting: str) -> rt.System:
        return rt.parallel(rt.series(trusted, direct), rt.series(rt.k_out_of_n(2, *"ABC"), voting))

    def cases(self, rates: Values, one_in: int, years: int) -> Values:
        """Each reliability that a part may have, with its probability."""
        good, bad = (math.exp(-rates[kind] * years) for kind in ("good", "bad"))
        return {good: 1 - 1 / one_in, bad: 1 / one_in}

    def sensors(self, given: Given) -> Values:
        return self.cases(given.sensor_rates, given.mixes, given.years)

    def radios(self, given: Given) -> Values:
        return self.cases(given.radio_rates, given.stock, given.years)

    def each_alone(self, cases: Values) -> Values:
        """Parts that draw their cases separately are independent, with the mean reliability."""
        return {sum(p * chance for p, chance in cases.items()): 1}

    def answer(self, given: Given, sensors: Values, radios: Values, system: Any = None) -> Values:
        system = system or self.wired(given.trusted, given.direct, given.voting)
        works = sum(
            sensors[p] * radios[r] * system.reliability({"A": p, "B": p, "C": p, "R1": r, "R2": r})
            for p in sensors
            for r in radios
        )
        return {"cuts": list(system.minimal_cuts()), "failed": 1 - works}

    def solve(self, given: Given) -> Values:
        return self.answer(given, self.sensors(given), self.each_alone(self.radios(given)))

    @mistake(
        "assuming independence",
        "The cuts are right, but you gave each sensor a mix of its own. Work out the whole "
        "installation for good resin and for bad, and average last.",
    )
    def independent(self, given: Given) -> Values:
        return self.answer(given, *map(self.each_alone, (self.sensors(given), self.radios(given))))

    @mistake(
        "one battery for both radios",
        "The cuts are right. A random rate makes parts dependent only if they share it, and one "
        "radio's battery says nothing about the other's.",
    )
    def one_battery(self, given: Given) -> Values:
        return self.answer(given, self.sensors(given), self.radios(given))

    @mistake(
        "averaging the rates",
        "The cuts are right, but no part has the average rate. Average probabilities, not rates.",
    )
    def mean_rates(self, given: Given) -> Values:
        sensor, radio = (
            math.prod(p**chance for p, chance in cases.items())
            for cases in (self.sensors(given), self.radios(given))
        )
        return self.answer(given, {sensor: 1}, {radio: 1})

    @mistake(
        "either radio serves every sensor",
        "The radios are not a parallel pair behind a vote. Follow each radio's own wires.",
    )
    def in_series(self, given: Given) -> Values:
        radios = self.each_alone(self.radios(given))
        return self.answer(given, self.sensors(given), radios, self.vote_then_radios)

    @mistake(
        "two independent routes",
        "The cuts are right, but one sensor serves both radios, so the two routes are dependent "
        "even when the resin is known. Pivot on that sensor.",
    )
    def two_routes(self, given: Given) -> Values:
        (r,) = self.each_alone(self.radios(given))
        failed = sum(
            chance * (1 - p * r) * (1 - vote(2, 3).reliability(p) * r)
            for p, chance in self.sensors(given).items()
        )
        return self.solve(given) | {"failed": failed}

    @mistake("the complement", "The cuts are right, but that is the chance that it still works.")
    def complement(self, given: Given) -> Values:
        right = self.solve(given)
        return right | {"failed": 1 - right["failed"]}


def times_in_order(given: Given) -> dict[str, range]:
    """Whole numbers, which SymPy evaluates quickly: 2 or 5, then 7 or 11, then 17."""
    values = range(2, 6, 3), range(7, 12, 4), range(17, 18)
    return {f"t{belt}": times for belt, times in zip(given.order, values, strict=True)}


class Belts(Task):
    name = "belts"
    title = "Three belts, one after another"
    points = 3
    skill = "derive"
    concepts = ("13.3",)
    kind = Formula(times_in_order)
    statement = r"""
        Three belts, numbered 1 to 3, drive a crusher together until the last one snaps. At the
        start, and again whenever one snaps, those that are left get new and independent lives,
        counted from that moment. In weeks, the life of **each** belt is:

        | belts left | life |
        |:--|:--|
        | three | Weibull, with shape {{ shape }} and scale {{ scale }} |
        | two | exponential, with a **mean** of {{ means[0] }} |
        | one | exponential, with a **mean** of {{ means[1] }} |

        Let $T_i$ be the time from new at which belt $i$ snaps. Derive the joint density
        $f(t_1, t_2, t_3)$ of $(T_1, T_2, T_3)$ in the region
        $0 < t_{{ order[0] }} < t_{{ order[1] }} < t_{{ order[2] }}$, as a formula in the symbols
        `t1`, `t2` and `t3`. It is the density that integrates to 1 over all six such regions
        together. Do not round any constant: write `t1 / 7`, and not `0.143 * t1`.
    """

    def draw(self, draw: Draw) -> Given:
        order = draw.shuffled([1, 2, 3])
        draw.require(order != [1, 2, 3])
        means = [draw.integer(9, 16), draw.integer(2, 4)]
        return Given(shape=draw.integer(2, 3), scale=draw.integer(20, 40), means=means, order=order)

    def stages(self, given: Given) -> list[Any]:
        later = (rt.Exponential(rate=sp.Rational(1, mean)) for mean in given.means)
        return [rt.Weibull(shape=given.shape, scale=given.scale), *later]

    def times(self, given: Given) -> list[Any]:
        return [(t1, t2, t3)[belt - 1] for belt in given.order]

    def gaps(self, given: Given) -> list[Any]:
        return [later - earlier for earlier, later in pairwise([0, *self.times(given)])]

    def product(self, given: Given, at: list[Any], factor: Callable[..., Any]) -> Any:
        """Over the stages, a function of the hazard, the reliability and the number left."""
        return math.prod(
            factor(life.hazard(t), life.reliability(t), 3 - j).xreplace({t: time})
            for j, (life, time) in enumerate(zip(self.stages(given), at, strict=True))
        )

    @staticmethod
    @cache
    def in_order(shape: int) -> Any:
        """For t1 < t2 < t3, with the scale s and the means c and m."""
        later = (rt.Exponential(rate=1 / mean) for mean in (c, m))
        return LoadSharing([rt.Weibull(shape=shape, scale=s), *later]).joint_density([t1, t2, t3])

    def solve(self, given: Given) -> Any:
        values = *self.times(given), *map(sp.Integer, (given.scale, *given.means))
        return self.in_order(given.shape).xreplace(
            dict(zip((t1, t2, t3, s, c, m), values, strict=True))
        )

    @mistake(
        "assuming independence",
        "That is the density for three belts that never feel each other's loss. Each failure "
        "begins a new stage, with another law.",
    )
    def independent(self, given: Given) -> Any:
        density = self.stages(given)[0].density(t)
        return math.prod(density.xreplace({t: time}) for time in (t1, t2, t3))

    @mistake(
        "forgetting the survivors",
        "You have a density for the belt that ends each stage. The other belts must also outlast "
        "that stage, and each of them brings a factor.",
    )
    def no_survivors(self, given: Given) -> Any:
        return self.product(given, self.gaps(given), lambda h, r, left: h * r)

    @mistake(
        "exponentials without their factors",
        "That cannot integrate to 1. Each stage needs the hazard of the belt that snaps, and in "
        "the exponent the number of belts that were at risk.",
    )
    def bare(self, given: Given) -> Any:
        return self.product(given, self.gaps(given), lambda h, r, left: r)

    @mistake(
        "any belt may be next",
        "That is the density of the first, second and third failure times, whichever belts they "
        "belong to. Here each time belongs to a named belt.",
    )
    def of_order_statistics(self, given: Given) -> Any:
        return 6 * self.solve(given)

    @mistake(
        "not restarting the clock",
        "A stage's life is counted from the failure that began the stage, and not from new.",
    )
    def from_new(self, given: Given) -> Any:
        return self.product(given, self.times(given), lambda h, r, left: h * r**left)


class Hangers(Task):
    name = "hangers"
    title = "The rest take the strain"
    points = 3
    skill = "model"
    concepts = ("13.1", "13.3")
    kind = Parts(mean=Number(), reliability=Number(probability=True))
    statement = r"""
        A stiff pipe of {{ weight }} kN hangs from {{ hangers }} hangers in a straight row. It
        comes down as soon as two **neighbouring** hangers have both broken; the two ends of the row
        are not neighbours. While it is up, the unbroken hangers share its whole weight equally,
        wherever they are. None is replaced.

        A hanger does not age. While it carries $w$ kN, it has the constant hazard

        $$ {{ rate }} \left(\frac{w}{ {{- rated -}} }\right)^{ {{- power -}} } \text{ a year},$$

        and the hangers affect each other only through their loads.

        Under `"mean"`, give the mean time until the pipe comes down, in years. Under
        `"reliability"`, give the probability that it is still up after {{ years }} years. The
        chapter adds two exponential times with an integral, and the same integral adds one more to
        any sum. You may have to subtract terms of nearly the same size, so round only at the end.
    """

    def draw(self, draw: Draw) -> Given:
        hangers, rated = draw.integer(4, 5), draw.choice([8, 10, 12])
        given = Given(
            hangers=hangers,
            weight=hangers * draw.integer(rated - 3, rated - 1),
            rate=draw.integer(2, 5) / 100,
            rated=rated,
            power=draw.integer(2, 4),
            years=draw.integer(8, 15),
        )
        right = self.solve(given)
        draw.require(0.4 < right["reliability"] < 0.9)
        misread = {"power": 1}, {"power": 0}  # a hazard in proportion to the load, or as rated
        wrongs = [self.solve(Given(**vars(given) | change)) for change in misread]
        wrongs += [self.independent(given), self.any_two(given)]
        keep_clear(draw, right, wrongs, "mean", "reliability")
        return given

    @staticmethod
    @cache
    def row(hangers: int) -> rt.System:
        return rt.consecutive(2, *range(hangers), kind="F")

    def rates(self, given: Given) -> list[float]:
        """One hanger's hazard in each stage."""
        loads = (given.weight / left for left in range(given.hangers, 0, -1))
        return [given.rate * (load / given.rated) ** given.power for load in loads]

    @staticmethod
    @lru_cache(maxsize=16)
    def summary(system: rt.System, years: int, *rates: float) -> Values:
        life = LoadSharing([rt.Exponential(rate=rate) for rate in rates]).lifetime(system)
        return {"mean": life.mean(), "reliability": life.reliability(years)}

    def pipe(self, given: Given, rates: Iterable[float]) -> Values:
        return dict(self.summary(self.row(given.hangers), given.years, *rates))

    def solve(self, given: Given) -> Values:
        return self.pipe(given, self.rates(given))

    @mistake(
        "assuming independence",
        "You kept every hanger at its first load. Each break leaves fewer to bear the weight.",
    )
    def independent(self, given: Given) -> Values:
        return self.pipe(given, self.rates(given)[:1] * given.hangers)

    @mistake(
        "one hanger's rate for the whole stage",
        "A stage ends when the first of all the unbroken hangers breaks. What is the rate of that?",
    )
    def one_at_risk(self, given: Given) -> Values:
        rates = enumerate(self.rates(given))
        return self.pipe(given, (rate / (given.hangers - j) for j, rate in rates))

    @mistake(
        "any two hangers",
        "The second break is fatal only if it is next to the first. Find the signature of the row.",
    )
    def any_two(self, given: Given) -> Values:
        system = vote(given.hangers - 1, given.hangers)
        return dict(self.summary(system, given.years, *self.rates(given)))

    @mistake(
        "an exponential life for the pipe",
        "The mean is right, but a sum of exponential stages is not exponential. Find the law of "
        "each failure time, and mix those laws.",
    )
    def exponential(self, given: Given) -> Values:
        right = self.solve(given)
        return right | {"reliability": math.exp(-given.years / right["mean"])}


Cuts = list[set[str]]
Stages = list[tuple[float, float]]
Draws = list[dict[str, float]]
Run = Callable[[Cuts, Stages, Draws], float]


def uniform_draws(draw: Draw, names: str) -> Draws:
    """A row for each stage, with no two numbers alike in a row."""
    rows = (draw.sample(range(1, 100), len(names)) for _ in names)
    return [{name: x / 100 for name, x in zip(names, row, strict=True)} for row in rows]


def rigs(given: Given, draw: Draw) -> list[tuple[Cuts, Stages, Draws]]:
    """A parallel pair, a series pair, and overlapping cuts."""

    def rig(names: str, cuts: Iterable[Iterable[str]]) -> tuple[Cuts, Stages, Draws]:
        scales = sorted(draw.sample(range(5, 60), len(names)), reverse=True)
        stages = [(draw.number(1.5, 3, step=0.5), float(scale)) for scale in scales]
        return [set(cut) for cut in cuts], stages, uniform_draws(draw, names)

    inputs = [rig("AB", ["AB"]), rig("AB", ["A", "B"]), rig("ABCDE", ["ABC", "DE"])]
    for names, size, count in ("ABC", 2, 2), ("ABCD", 2, 3), ("ABCDEF", 3, 4):
        inputs.append(rig(names, draw.sample([*combinations(names, size)], count)))
    # A wire in no cut breaks first, and would break first again if it were left in the draw.
    cuts, stages, draws = rig("ABCD", ["AB", "AC", "BC"])
    return [*inputs, (cuts, stages, [row | {"D": 0.995} for row in draws])]


@lru_cache(maxsize=64)
def system_with(cuts: tuple[frozenset[str], ...]) -> rt.System:
    return rt.from_cuts(cuts)


class Rig(Task):
    name = "rig"
    title = "One run of the simulator"
    points = 4
    skill = "program"
    concepts = ("13.3",)
    kind = Function(rigs, returns=Number(tolerance=1e-6))
    statement = r"""
        The $n$ wires of a lifting rig share its load. At the start, and again after each break,
        every unbroken wire draws a new life, counted from that moment, and the shortest ends the
        stage. The rig fails when all the wires of some minimal cut have broken.

        Write `rig(cuts, stages, draws)`, which returns the time from new at which it fails,
        unrounded. The chance has been drawn for you:

        - `cuts` is the list of minimal cuts, each a set of names. A wire may be in none of them,
          and it still carries load and breaks like any other.
        - `stages[j]` is the `(shape, scale)` of a wire's Weibull life while `j` wires are broken,
          for `j` from 0 to $n - 1$.
        - `draws[j]` is a dict with a uniform number $u$ for each of the $n$ wires, broken or not.
          An unbroken wire's life in that stage is the $x$ at which the stage's **reliability**
          $R(x)$ equals its $u$. There are no ties.

        For instance, `cuts = [{"A", "B"}, {"A", "C"}]`, `stages = {{ stages }}` and

        `draws = {{ draws | replace("'", '"') }}`
    """

    def draw(self, draw: Draw) -> Given:
        stages = [(2, draw.integer(30, 50)), (2, draw.integer(12, 20)), (1.5, draw.integer(3, 8))]
        return Given(cuts=[{"A", "B"}, {"A", "C"}], stages=stages, draws=uniform_draws(draw, "ABC"))

    @staticmethod
    @lru_cache(maxsize=128)
    def inverse(shape: float, scale: float, *uniforms: float) -> list[float]:
        return list(rt.Weibull(shape=shape, scale=scale).quantile(1 - np.array(uniforms)))

    def lives(self, stage: tuple[float, float], row: Values) -> Values:
        return dict(zip(row, self.inverse(*stage, *row.values()), strict=True))

    def waits(self, stages: Stages, draws: Draws) -> Values:
        """The wires in the order in which they break, each with the length of its last stage."""
        waits: Values = {}
        for lives in map(self.lives, stages, draws):
            wire = min((name for name in lives if name not in waits), key=lives.__getitem__)
            waits[wire] = lives[wire]
        return waits

    def end(self, cuts: Cuts, times: Values) -> float:
        system = system_with(tuple(map(frozenset, cuts)))
        return float(system.failure_time({name: times[name] for name in system.components}))

    def added_up(self, cuts: Cuts, waits: Values) -> float:
        return self.end(cuts, dict(zip(waits, accumulate(waits.values()), strict=True)))

    def solve(self, given: Given) -> Run:
        return lambda cuts, stages, draws: self.added_up(cuts, self.waits(stages, draws))

    @mistake(
        "assuming independence",
        "You kept the lives of the first stage. After each break the wires that are left draw "
        "again, from the next stage's law.",
    )
    def independent(self, given: Given) -> Run:
        return lambda cuts, stages, draws: self.end(cuts, self.lives(stages[0], draws[0]))

    @mistake(
        "the last stage alone",
        "That is the length of the stage in which the rig fails. The earlier ones took time too.",
    )
    def last_stage(self, given: Given) -> Run:
        def rig(cuts: Cuts, stages: Stages, draws: Draws) -> float:
            waits = self.waits(stages, draws)
            place = self.end(cuts, {wire: j for j, wire in enumerate(waits)})
            return float(list(waits.values())[int(place)])

        return rig

    @mistake(
        "solving F(x) = u",
        "That would simulate the same law, but not the same run. Here u is the reliability.",
    )
    def by_unreliability(self, given: Given) -> Run:
        def rig(cuts: Cuts, stages: Stages, draws: Draws) -> float:
            turned = [{name: 1 - u for name, u in row.items()} for row in draws]
            return self.added_up(cuts, self.waits(stages, turned))

        return rig

    @mistake(
        "running until every wire has broken",
        "The rig fails as soon as one cut is complete. Look for one after each break.",
    )
    def to_the_last(self, given: Given) -> Run:
        return lambda cuts, stages, draws: float(sum(self.waits(stages, draws).values()))


class Spares(Task):
    name = "spares"
    title = "The last order"
    points = 2
    skill = "compute"
    concepts = ("13.4",)
    kind = Parts(stock=Number(), short=Number(probability=True))
    statement = """
        Each of {{ fleet }} ferries has a drive with {{ port + starboard }} identical power modules.
        The drive needs at least {{ port - 1 }} of its {{ port }} port modules, and at least
        {{ starboard - 2 }} of its {{ starboard }} starboard ones. The modules of a ferry share its
        heat and salt, so that their lives are dependent, but they are exchangeable, and no two
        fail at once. Different ferries are independent.

        Each drive will be run until it fails, and then rebuilt, once: all its failed modules are
        replaced, and no others. The module is going out of production, so the spares for all
        {{ fleet }} rebuilds must be bought now.

        Under `"stock"`, give the smallest whole number of spares that is enough with a probability
        of at least {{ confidence }}. Under `"short"`, give the probability that this stock is
        **not** enough. Use the exact law of the total, and do not round the probabilities that go
        into it.
        {% if in_notebook %}
        If `a` and `b` list the probabilities of 0, 1, 2, … for two independent counts, then
        `np.convolve(a, b)` lists them for the sum.
        {% else %}
        You will need a spreadsheet, with a row for each total and a column for each ferry.
        {% endif %}
    """

    def draw(self, draw: Draw) -> Given:
        port, starboard = draw.choice([(2, 3), (2, 4), (3, 3), (3, 4), (2, 5), (3, 5), (4, 4)])
        given = Given(
            fleet=draw.integer(8, 30),
            port=port,
            starboard=starboard,
            confidence=draw.choice([0.9, 0.95, 0.98, 0.99]),
        )
        right, law = self.solve(given), self.law(given)
        # No rounding decides the stock, and each approximation fares alike for every student.
        for stock in right["stock"], right["stock"] - 1:
            draw.require(
                abs(self.answer(given, stock)["short"] / (1 - given.confidence) - 1) > 0.02
            )
        quantile = self.normal(given).inv_cdf(given.confidence)
        draw.require(right["stock"] + 0.05 < quantile < right["stock"] + 0.45)
        draw.require(right["stock"] < given.fleet * law.spares(given.confidence))
        keep_clear(draw, right, [self.by_normal(given)], "short")
        return given

    @staticmethod
    @cache
    def failed(port: int, starboard: int) -> Any:
        other_side = rt.k_out_of_n(starboard - 2, *"ABCDE"[:starboard])
        drive = rt.series(vote(port - 1, port), other_side)
        return failed_at_failure([float(share) for share in drive.signature()])

    def law(self, given: Given) -> Any:
        return self.failed(given.port, given.starboard)

    def normal(self, given: Given) -> NormalDist:
        mean, variance = self.law(given).mean(), self.law(given).variance()
        return NormalDist(given.fleet * mean, math.sqrt(given.fleet * variance))

    def answer(self, given: Given, stock: int) -> Values:
        total = self.law(given).total(given.fleet)
        return {"stock": stock, "short": float(1 - total.at_most(stock))}

    def solve(self, given: Given) -> Values:
        return self.answer(given, self.law(given).spares(given.confidence, systems=given.fleet))

    @mistake(
        "stocking for the mean",
        "The mean demand is exceeded nearly half of the time. You need a quantile of the total.",
    )
    def mean(self, given: Given) -> Values:
        return self.answer(given, math.ceil(given.fleet * self.law(given).mean()))

    @mistake(
        "a separate stock for each ferry",
        "The ferries draw on one store, and they will not all be unlucky. Find the law of the "
        "total first, and take its quantile last.",
    )
    def separate(self, given: Given) -> Values:
        return self.answer(given, given.fleet * self.law(given).spares(given.confidence))

    @mistake(
        "leaving out the fatal failure",
        "Your stock is too small. The module whose failure stops the drive needs replacing too.",
    )
    def not_the_last(self, given: Given) -> Values:
        right = self.solve(given)
        return right | {"stock": right["stock"] - given.fleet}

    @mistake(
        "a normal approximation",
        "The stock is right, but a normal curve gives the risk only roughly. Convolve the law of "
        "one rebuild with itself.",
    )
    def by_normal(self, given: Given) -> Values:
        right = self.solve(given)
        return right | {"short": 1 - self.normal(given).cdf(right["stock"] + 0.5)}

    @mistake(
        "short when the last spare is used",
        "The stock is right. A demand that equals the stock is still met.",
    )
    def at_least(self, given: Given) -> Values:
        stock = self.solve(given)["stock"]
        return self.answer(given, stock - 1) | {"stock": stock}


Law = Callable[[list[float], list[float]], list[float]]


def rising_reliabilities(draw: Draw, n: int) -> list[float]:
    return [x / 100 for x in sorted(draw.sample(range(5, 100), n))]


@cache
def signature_of_row(k: int, n: int, kind: Any) -> list[float]:
    return [float(share) for share in rt.consecutive(k, *range(n), kind=kind).signature()]


def inspections(given: Given, draw: Draw) -> list[tuple[list[float], list[float]]]:
    """Parallel, series, a vote, rows that fail early or late, and a system that is still new."""
    signatures = [[0.0, 1.0], [1.0, 0.0, 0.0], [0.0, 0.0, 1.0, 0.0], signature_of_row(2, 3, "G")]
    for kind in "FG":
        signatures.append(signature_of_row(draw.integer(2, 3), draw.integer(5, 7), kind))
    inputs = [(shares, rising_reliabilities(draw, len(shares))) for shares in signatures]
    return [*inputs, (signature_of_row(2, 5, "F"), [1.0] * 5)]


class ToCome(Task):
    name = "to_come"
    title = "How many more?"
    points = 4
    skill = "program"
    concepts = ("13.1", "13.5")
    kind = Function(inspections, returns=Each(Number(tolerance=1e-6)))
    statement = r"""
        A system of $n$ exchangeable components still works at time $t$. Nobody has looked inside,
        so $N(t)$, the number that have failed so far, is unknown. Let $N$ be the number that will
        have failed when the system does, the fatal failure included.

        Write `to_come(signature, reliabilities)`. It is given two lists of $n$ floats,
        $[s_1, \dots, s_n]$ and $[P(T_{1:n} > t), \dots, P(T_{n:n} > t)]$, and nothing else is
        known of the dependence. It returns the list of the $n$ probabilities

        $$P(N - N(t) = m \mid T > t), \qquad m = 1, \dots, n,$$

        unrounded, with 0 for any $m$ that is impossible. $P(T > t)$ is never 0.

        You can try it on `signature = {{ signature }}` and `reliabilities = {{ reliabilities }}`.
        What should the entries add up to, and what should come back at $t = 0$?
    """

    def draw(self, draw: Draw) -> Given:
        return Given(
            signature=[0.0, 0.2, 0.6, 0.2, 0.0], reliabilities=rising_reliabilities(draw, 5)
        )

    def failed_so_far(self, reliabilities: list[float]) -> list[float]:
        """P(N(t) = j), from j = 0 to n − 1."""
        return [later - earlier for earlier, later in pairwise([0, *reliabilities])]

    def joint(self, signature: list[float], failed: list[float]) -> list[float]:
        """P(N − N(t) = m), from m = 1. N and N(t) are independent until we condition on T > t."""
        fatal = failed_at_failure(signature)
        return [sum(fatal[i] * failed[i - more] for i in fatal if i >= more) for more in fatal]

    def law(self, signature: list[float], failed: list[float]) -> list[float]:
        joint = self.joint(signature, failed)
        return [chance / sum(joint) for chance in joint]

    def solve(self, given: Given) -> Law:
        return lambda signature, rs: self.law(signature, self.failed_so_far(rs))

    @mistake(
        "assuming independence",
        "The number failed so far need not be binomial. Its law is in the differences between "
        "the reliabilities that you are given.",
    )
    def independent(self, given: Given) -> Law:
        def to_come(signature: list[float], rs: list[float]) -> list[float]:
            n, p = len(rs), sum(rs) / len(rs)
            return self.law(
                signature, [math.comb(n, j) * (1 - p) ** j * p ** (n - j) for j in range(n)]
            )

        return to_come

    @mistake(
        "not conditioning on a working system",
        "Your entries add up to the system's reliability, and not to 1.",
    )
    def unconditional(self, given: Given) -> Law:
        return lambda signature, rs: self.joint(signature, self.failed_so_far(rs))

    @mistake(
        "counting the earlier failures too",
        "That is the law of N for a system that works at t. Some of those N failures are past.",
    )
    def all_failures(self, given: Given) -> Law:
        return lambda signature, rs: list(np.multiply(signature, rs) / np.dot(signature, rs))

    @mistake(
        "at most j for exactly j",
        "Failure j + 1 is still to come if j or fewer have failed. You need exactly j.",
    )
    def cumulative(self, given: Given) -> Law:
        return lambda signature, rs: list(self.joint(signature, rs) / np.dot(signature, rs))

    @mistake(
        "stopping one short",
        "The largest possible m is missing. If nothing has failed yet, every failure up to and "
        "including the fatal one is still to come.",
    )
    def one_short(self, given: Given) -> Law:
        def to_come(signature: list[float], rs: list[float]) -> list[float]:
            law = self.solve(given)(signature, rs)
            law[np.flatnonzero(signature)[-1]] = 0
            return law

        return to_come


class Cover(Task):
    name = "cover"
    title = "The price of extended cover"
    points = 3
    skill = "compute"
    concepts = ("13.2", "13.5")
    kind = Number()
    statement = """
        A chiller runs while at least {{ needed }} of its {{ installed }} compressors do. Of all
        chillers, {{ harsh }} % stand in harsh surroundings, where each compressor fails at the rate
        {{ harsh_rate }} a year, and the rest in mild ones, where the rate is {{ mild_rate }}. Given
        the surroundings, the lives are independent and exponential.

        When a chiller is {{ start }} years old, and only if it still runs, its owner buys cover up
        to the age of {{ end }}. The seller knows neither its surroundings nor how many compressors
        have failed. The cover pays €{{ per_compressor }} for each compressor that fails between
        those ages, up to and including the one that stops the chiller. If the chiller stops, the
        cover pays €{{ per_chiller }} more, and ends. Payments are in cash: nothing is replaced.

        Find the fair price of the cover in euros, which is its expected payout, with no
        discounting. Round only at the end.
    """

    def draw(self, draw: Draw) -> Given:
        needed, start = draw.integer(2, 4), draw.integer(2, 3)
        return Given(
            needed=needed,
            installed=needed + 2,
            harsh=draw.choice([20, 25, 30, 40]),
            harsh_rate=draw.integer(18, 30) / 100,
            mild_rate=draw.integer(2, 5) / 100,
            start=start,
            end=start + draw.integer(2, 3),
            per_compressor=100 * draw.integer(4, 9),
            per_chiller=500 * draw.integer(3, 8),
        )

    def rates(self, given: Given) -> Values:
        return {given.mild_rate: 1 - given.harsh / 100, given.harsh_rate: given.harsh / 100}

    def model(self, given: Given) -> SharedFrailty:
        return SharedFrailty(rt.Discrete(self.rates(given)), n=given.installed)

    def price(self, given: Given, components: Any, start: float, end: float) -> float:
        system = vote(given.needed, given.installed)
        prices = {"per_component": given.per_compressor, "per_system": given.per_chiller}
        return float(warranty_cost(system, components, start, end, **prices))

    def solve(self, given: Given) -> float:
        return self.price(given, self.model(given), given.start, given.end)

    @mistake(
        "assuming independence",
        "You gave each compressor surroundings of its own. Those of one chiller share theirs, so "
        "work out each kind of surroundings for the whole chiller.",
    )
    def independent(self, given: Given) -> float:
        return self.price(given, self.model(given).independent(), given.start, given.end)

    @mistake(
        "the shares among new chillers",
        "Fewer of the chillers in harsh surroundings live to buy the cover. Weight the two prices "
        "by the shares among those that still run.",
    )
    def prior_weights(self, given: Given) -> float:
        return sum(
            share * self.price(given, rt.Exponential(rate=rate), given.start, given.end)
            for rate, share in self.rates(given).items()
        )

    @mistake(
        "as good as new",
        "A compressor has no memory, but a chiller has: one that runs may have lost compressors "
        "already, and its survival says something of its surroundings.",
    )
    def as_new(self, given: Given) -> float:
        return self.price(given, self.model(given), 0, given.end - given.start)

    @mistake(
        "no failures before the cover",
        "Your weights for the surroundings are right. But a chiller that runs may have lost "
        "compressors already, and then it has fewer to lose.",
    )
    def undamaged(self, given: Given) -> float:
        system, works, paid = vote(given.needed, given.installed), 0.0, 0.0
        for rate, share in self.rates(given).items():
            life = rt.Exponential(rate=rate)
            weight = share * system.reliability(life.reliability(given.start))
            works += weight
            paid += weight * self.price(given, life, 0, given.end - given.start)
        return float(paid / works)

    @mistake(
        "averaging the rates",
        "No chiller has the average rate. Average probabilities over the surroundings, not rates.",
    )
    def mean_rate(self, given: Given) -> float:
        rate = sum(rate * share for rate, share in self.rates(given).items())
        return self.price(given, rt.Exponential(rate=rate), given.start, given.end)

    @mistake(
        "a price for every chiller made",
        "Only the chillers that still run buy the cover. Condition on that.",
    )
    def unconditional(self, given: Given) -> float:
        life = self.model(given).lifetime(vote(given.needed, given.installed))
        return self.solve(given) * float(life.reliability(given.start))

    @mistake(
        "cover with no end",
        "That pays for all the failures still to come. Those after the cover ends cost nothing.",
    )
    def endless(self, given: Given) -> float:
        return self.price(given, self.model(given), given.start, math.inf)


class Reply(Written):
    name = "reply"
    title = "Bigger pumps, or a third one?"
    points = 2
    concepts = ("13.2", "13.3")
    rubric = {
        "Shows that frailty alone fits. With q for one pump and b for both, a pump at a gritty "
        "station fails with probability b/q, and a share q²/b of the stations are gritty.": 1,
        "Gives b²/q for the loss of all three under that model, and sets it against q³.": 0.5,
        "Names evidence that separates the two causes, such as whether a pump's hazard rises when "
        "its partner stops, among stations with the same water, or whether the same stations lose "
        "both pumps again after a refit. A short gap between two failures, alone, fits both.": 0.5,
    }
    statement = """
        A water company has hundreds of stations, each with two pumps that run side by side. In a
        year without repairs, {{ one }} % of the pumps fail, and at {{ "%g" | format(both) }} % of
        the stations both do.

        One engineer writes: "That is far too many double failures for chance, which proves that
        the survivor is overloaded. We need bigger pumps." Another answers: "Just add a third. All
        three will fail with probability {{ one / 100 }}³."

        Reply in at most 150 words. Suppose that load plays no part, that some stations have gritty
        water, and that pumps fail only there, independently of each other. Find the share of gritty
        stations, and the chance that a pump fails at one, that give exactly the company's figures.
        Say how often all three pumps would then fail, against the second engineer's figure, and
        what evidence would tell grit from overload.
    """

    def draw(self, draw: Draw) -> Given:
        one = draw.choice([5, 6, 8, 10, 12])
        return Given(one=one, both=one * draw.integer(3, 6) / 10)


assignment = Assignment(
    "13",
    "Dependent components",
    [Relays, Membranes, Slope, Belts, Hangers, Rig, Spares, ToCome, Cover, Reply],
)
