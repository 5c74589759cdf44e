"""Assignment 10: importance over a lifetime."""

import math
from collections.abc import Callable, Iterable
from functools import cache, lru_cache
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
    Number,
    Parts,
    Sets,
    Task,
    Written,
    mistake,
)

Values = dict[Any, Any]

t, a, b, r = sp.symbols("t a b r", positive=True)


def exponentials(rates: Values) -> dict[Any, rt.Exponential]:
    return {name: rt.Exponential(rate=rate) for name, rate in rates.items()}


def reciprocals(values: Values) -> Values:
    return {name: 1 / value for name, value in values.items()}


def as_shares(values: Values) -> Values:
    return {name: value / sum(values.values()) for name, value in values.items()}


def far_apart(first: float, second: float) -> bool:
    """Whether no rounding can carry one of these to the other, and so earn a part of the marks."""
    return not math.isclose(first, second, rel_tol=0.005)


@lru_cache(maxsize=16)
def weibull_indices(system: rt.System, shape: float, **scales: float) -> Values:
    lives = {name: rt.Weibull(shape=shape, scale=scale) for name, scale in scales.items()}
    return dict(rt.importance.criticality_index(system, lives))


class Panel(Task):
    name = "panel"
    title = "A part whose day is still to come"
    points = 3
    skill = "derive"
    concepts = ("10.1",)
    kind = Formula({"t": range(1, 10, 2)})
    statement = """
        A weather station on a glacier needs its battery, and something to charge it: either the
        wind turbine, or else the solar panel together with its regulator. All four parts are new
        at $t = 0$, are in use from then on, fail independently, and are never repaired.

        | part | life |
        |:--|:--|
        | battery | exponential, with a **mean** of {{ battery_mean }} years |
        | turbine | Weibull, with shape {{ turbine_shape }} and scale {{ turbine_scale }} years |
        | panel | exponential, with a **rate** of {{ panel_rate }} a year |
        | regulator | exponential, with a **rate** of {{ regulator_rate }} a year |

        Derive the Birnbaum importance $I^B(t)$ of the **panel**, as a formula in the symbol `t`,
        the time in years. Do not round any constant: write `t / 7`, and not `0.143 * t`.
    """
    station = rt.series("battery", rt.parallel("turbine", rt.series("panel", "regulator")))

    def draw(self, draw: Draw) -> Given:
        panel, regulator = draw.sample(range(2, 13), 2)
        return Given(
            battery_mean=draw.integer(8, 20),
            turbine_shape=draw.integer(2, 3),
            turbine_scale=draw.integer(3, 9),
            panel_rate=panel / 100,
            regulator_rate=regulator / 100,
        )

    def lives(self, given: Given) -> Values:
        rates = {
            "battery": sp.Rational(1, given.battery_mean),
            "panel": sp.Rational(str(given.panel_rate)),
            "regulator": sp.Rational(str(given.regulator_rate)),
        }
        turbine = rt.Weibull(shape=given.turbine_shape, scale=given.turbine_scale)
        return exponentials(rates) | {"turbine": turbine}

    def solve(self, given: Given) -> Any:
        return rt.importance.birnbaum_over_time(self.station, self.lives(given), t)["panel"]

    def product(self, given: Given, *working: str) -> Any:
        """The probability that these parts work while the turbine has failed."""
        lives = self.lives(given)
        return lives["turbine"].unreliability(t) * math.prod(
            lives[x].reliability(t) for x in working
        )

    @mistake(
        "including the panel's own life",
        "Whether the panel is critical depends on the other parts alone. Its own life has no "
        "place in the formula.",
    )
    def own_life(self, given: Given) -> Any:
        return self.product(given, "battery", "regulator", "panel")

    @mistake(
        "the turbine working",
        "While the turbine runs, the station can do without the panel. In which state must the "
        "turbine be for the panel to decide the matter?",
    )
    def turbine_working(self, given: Given) -> Any:
        lives = self.lives(given)
        return math.prod(lives[x].reliability(t) for x in ("battery", "regulator", "turbine"))

    @mistake(
        "forgetting the battery",
        "Once the battery is dead, the station is down with or without its panel.",
    )
    def no_battery(self, given: Given) -> Any:
        return self.product(given, "regulator")

    @mistake(
        "forgetting the regulator",
        "A panel whose regulator has failed charges nothing, so it cannot be critical.",
    )
    def no_regulator(self, given: Given) -> Any:
        return self.product(given, "battery")

    @mistake(
        "a mean for a rate",
        "The table gives the battery's mean life. Its rate is one over that.",
    )
    def mean_as_rate(self, given: Given) -> Any:
        return self.product(given, "regulator") * sp.exp(-given.battery_mean * t)


class Reversal(Task):
    name = "reversal"
    title = "Two fans change places"
    points = 2
    skill = "compute"
    concepts = ("10.1",)
    kind = Number()
    statement = """
        A grain store stays dry enough while at least {{ needed }} of its {{ installed }} drying
        fans run. Fans A and B have exponential lives, with means of {{ mean_a }} and
        {{ mean_b }} years. Each of the other {{ installed - 2 }} has a Weibull life with shape
        {{ shape }} and scale {{ scale }} years. All start new, run all the time, fail
        independently, and are not repaired.

        A and B change places with each other exactly once in the ranking by Birnbaum importance.
        After how many years? On paper, write $p$ for the reliability of one of the other fans, and
        factorise $I_A^B(t) - I_B^B(t)$.
    """

    def draw(self, draw: Draw) -> Given:
        installed = draw.integer(4, 6)
        needed = draw.integer(2, installed - 1)
        draw.require(2 * needed != installed + 1)  # a plain majority reverses at the median
        mean_a, mean_b = draw.sample(range(6, 21), 2)
        return Given(
            installed=installed,
            needed=needed,
            mean_a=mean_a,
            mean_b=mean_b,
            shape=draw.number(1.5, 3.5, step=0.5),
            scale=draw.integer(6, 18),
        )

    def other_fan(self, given: Given) -> rt.Weibull:
        return rt.Weibull(shape=given.shape, scale=given.scale)

    def solve(self, given: Given) -> float:
        lives = exponentials({"A": 1 / given.mean_a, "B": 1 / given.mean_b})
        lives |= dict.fromkeys(range(given.installed - 2), self.other_fan(given))
        found = rt.importance.reversals(rt.k_out_of_n(given.needed, *lives), lives, 2 * given.scale)
        (time,) = (row.time for row in found if {row.rising, row.falling} == {"A", "B"})
        return float(time)

    def reliability_then(self, given: Given) -> float:
        return (given.needed - 1) / (given.installed - 1)

    @mistake(
        "the rule for 2-out-of-3",
        "That is the median life of the other fans, which would be right for 2-out-of-3. Work out "
        "for this system how many of the others must be running for A to be critical.",
    )
    def median(self, given: Given) -> float:
        return float(self.other_fan(given).quantile(0.5))

    @mistake(
        "working and failed exchanged",
        "Check which of your numbers count running fans and which count failed ones, and whether "
        "you solved R(t) = p or F(t) = p.",
    )
    def exchanged(self, given: Given) -> float:
        return float(self.other_fan(given).quantile(self.reliability_then(given)))

    @mistake(
        "leaving out the shape",
        "You turned p into a time as if the other fans were exponential. They wear out.",
    )
    def no_shape(self, given: Given) -> float:
        return float(-given.scale * math.log(self.reliability_then(given)))

    @mistake(
        "stopping at the reliability",
        "That is the reliability of one of the other fans at the reversal. At what age is it "
        "reached?",
    )
    def not_a_time(self, given: Given) -> float:
        return self.reliability_then(given)


class Warranty(Task):
    name = "warranty"
    title = "Whose name is on the claim?"
    points = 2
    skill = "compute"
    concepts = ("10.2",)
    kind = Number(probability=True)
    statement = """
        A fast charger for cars is cooled by a water loop, which needs both its pump and its
        radiator, and by a blower that runs beside it all the time. Either the loop or the blower
        is enough. The parts start new, are not repaired, and have independent exponential lives:

        {{ rates | table("part", "failure rate, per year") }}

        A charger that loses all cooling within its warranty of {{ years }} years gives rise to a
        claim, which names the part whose failure ended the cooling. What share of the **claims**
        name the {{ part }}? This is its Barlow–Proschan importance $I^{BP}({{ years }})$; give it
        as a probability, not as a percentage.
    """

    def draw(self, draw: Draw) -> Given:
        system = rt.parallel(rt.series("pump", "radiator"), "blower")
        pump, radiator, blower = draw.sample(range(5, 31), 3)
        return Given(
            system=system,
            rates={"pump": pump / 100, "radiator": radiator / 100, "blower": blower / 100},
            years=draw.integer(2, 5),
            part=draw.choice(["pump", "radiator", "blower"]),
        )

    def figure(self, given: Given) -> Any:
        return rt.plot.diagram(given.system)

    def share(self, given: Given, horizon: float | None) -> float:
        lives = exponentials(given.rates)
        return float(rt.importance.barlow_proschan(given.system, lives, horizon)[given.part])

    def at_the_end(self, given: Given) -> Values:
        return {name: math.exp(-rate * given.years) for name, rate in given.rates.items()}

    def solve(self, given: Given) -> float:
        return self.share(given, given.years)

    @mistake(
        "a share of all the chargers",
        "That is the share of all chargers sold that bring such a claim. Many bring no claim at "
        "all: condition on a failure within the warranty.",
    )
    def joint(self, given: Given) -> float:
        return float(self.solve(given) * (1 - given.system.reliability(self.at_the_end(given))))

    @mistake(
        "dividing by the part's own failures",
        "The claims are the failures of the whole cooling system, so it is the system's "
        "probability of failure that belongs in the denominator.",
    )
    def own_failures(self, given: Given) -> float:
        return float(self.joint(given) / (1 - self.at_the_end(given)[given.part]))

    @mistake(
        "no horizon",
        "That is the share over the chargers' whole lives. Failures after the warranty bring no "
        "claim.",
    )
    def whole_life(self, given: Given) -> float:
        return self.share(given, None)

    @mistake(
        "Q-criticality at the horizon",
        "You looked only at the state of the parts on the last day. That does not tell which of "
        "them failed last: integrate over the moment of failure.",
    )
    def q_criticality(self, given: Given) -> float:
        return float(rt.importance.q_criticality(given.system, self.at_the_end(given))[given.part])

    @mistake(
        "Birnbaum at the horizon",
        "That is the chance that the part is critical on the last day. It must also fail while it "
        "is critical, on any day of the warranty.",
    )
    def birnbaum(self, given: Given) -> float:
        return float(rt.importance.birnbaum(given.system, self.at_the_end(given))[given.part])

    @mistake(
        "sharing by the rates",
        "Rates share out the first failure, but this system survives its first failure. A part "
        "must fail at a moment when it is critical.",
    )
    def by_rates(self, given: Given) -> float:
        return float(as_shares(given.rates)[given.part])

    @mistake(
        "the limit for a short horizon",
        "That is what F(t) ≈ λt gives, and it holds only while failures are rare. This warranty "
        "is too long for it: keep the exponentials.",
    )
    def early_life(self, given: Given) -> float:
        loop = given.rates["pump"] + given.rates["radiator"]
        return 0.5 if given.part == "blower" else float(given.rates[given.part] / loop / 2)


class Index(Task):
    name = "index"
    title = "Run to failure"
    points = 2
    skill = "compute"
    concepts = ("10.3",)
    kind = Each(Number(probability=True))
    statement = """
        A dosing skid at a waterworks needs its mixer and at least one of its two pumps. All three
        start new and run together, with no repairs, until the skid fails. They wear out
        independently, with Weibull lives that all have shape $\\beta = {{ shape }}$:

        {{ scales | table("part", "scale, in years") }}

        Find Clemente's criticality index of `"P1"`, `"P2"` and `"mixer"`
        {%- if in_notebook %}, as a dict of three probabilities{% endif %}.
        On paper, substitute $x = t^\\beta$ in the integrals.
    """

    def draw(self, draw: Draw) -> Given:
        first, second = draw.sample(range(4, 10), 2)
        given = Given(
            system=rt.series(rt.parallel("P1", "P2"), "mixer"),
            shape=draw.number(1.5, 3, step=0.5),
            scales={"P1": first, "P2": second, "mixer": draw.integer(7, 16)},
        )
        right = self.solve(given)
        for wrong in self.no_shape(given), self.first_to_fail(given):
            draw.require(all(far_apart(right[part], wrong[part]) for part in right))
        return given

    def figure(self, given: Given) -> Any:
        return rt.plot.diagram(given.system)

    def indices(self, system: rt.System, shape: float, scales: Values) -> Values:
        return dict(weibull_indices(system, shape, **scales))

    def solve(self, given: Given) -> Values:
        return self.indices(given.system, given.shape, given.scales)

    @mistake(
        "leaving out the shape",
        "These are the indices for exponential lives. A common shape does not cancel: write "
        "R(t) in terms of x, and see what takes the place of the rate.",
    )
    def no_shape(self, given: Given) -> Values:
        return self.indices(given.system, 1, given.scales)

    @mistake(
        "the first part to fail",
        "These are the chances of failing first. The skid survives the loss of one pump, so a "
        "pump ends it only after the other has gone.",
    )
    def first_to_fail(self, given: Given) -> Values:
        return self.indices(rt.series(*given.scales), given.shape, given.scales)

    @mistake(
        "the pumps exchanged",
        "The mixer is right. Of two pumps side by side, which one takes the blame: the first to "
        "fail, or the last?",
    )
    def exchanged(self, given: Given) -> Values:
        right = self.solve(given)
        return right | {"P1": right["P2"], "P2": right["P1"]}

    @mistake(
        "scales for rates",
        "A larger scale means a longer life. The scale divides t; it does not multiply it.",
    )
    def scales_as_rates(self, given: Given) -> Values:
        return self.indices(given.system, given.shape, reciprocals(given.scales))


class Beacon(Task):
    name = "beacon"
    title = "The last lamp burning"
    points = 2
    skill = "compute"
    concepts = ("10.4",)
    kind = Parts(mean=Number(), beyond=Number(probability=True))
    statement = """
        The beacon on a radio mast has three lamps of different makes, all lit from new, and none
        replaced. It goes dark when the last one fails. Their lives are independent and exponential:

        {{ rates | table("lamp", "failure rate, per year") }}

        The critical life of lamp {{ lamp }} is its life from new, **given** that its failure is the
        one that puts the beacon out. Under `"mean"`, give the mean of that life, in years. Under
        `"beyond"`, give the probability that it exceeds {{ years }} years.
    """
    lamps = rt.parallel("A", "B", "C")

    def draw(self, draw: Draw) -> Given:
        twentieths = zip("ABC", draw.sample(range(3, 13), 3), strict=True)
        rates = {lamp: count / 20 for lamp, count in twentieths}
        # The middle lamp's critical life is too like the life of the beacon itself.
        best, _, worst = sorted(rates, key=rates.__getitem__)
        return Given(rates=rates, lamp=draw.choice([best, worst]), years=draw.integer(4, 8))

    @classmethod
    @cache
    def critical_mean(cls) -> Callable[..., float]:
        """The mean from the lamp's own rate and the other two. One formula serves every student."""
        rates = {lamp: sp.Symbol(lamp, positive=True) for lamp in "ABC"}
        life = rt.importance.critical_lifetime(cls.lamps, exponentials(rates), "A")
        return sp.lambdify(list(rates.values()), life.mean(), "math")

    def summary(self, life: Any, given: Given) -> Values:
        return {"mean": life.mean(), "beyond": life.reliability(given.years)}

    def solve(self, given: Given) -> Values:
        life = rt.importance.critical_lifetime(self.lamps, exponentials(given.rates), given.lamp)
        others = (rate for lamp, rate in given.rates.items() if lamp != given.lamp)
        mean = self.critical_mean()(given.rates[given.lamp], *others)
        return {"mean": mean, "beyond": life.reliability(given.years)}

    @mistake(
        "the lamp's ordinary life",
        "That describes all lamps of this make. Those that put a beacon out have outlived two "
        "others, and lack of memory does not undo that selection.",
    )
    def ordinary_life(self, given: Given) -> Values:
        return self.summary(rt.Exponential(rate=given.rates[given.lamp]), given)

    @mistake(
        "the life of any beacon",
        "That describes all beacons, whichever lamp went last. Keep only those that this lamp "
        "put out.",
    )
    def system_life(self, given: Given) -> Values:
        return self.summary(self.lamps.lifetime(exponentials(given.rates)), given)

    @mistake(
        "not dividing by the index",
        "The area under the lamp's density times its Birnbaum importance is less than 1, so that "
        "product is not yet a density. Condition on this lamp putting the beacon out.",
    )
    def joint(self, given: Given) -> Values:
        index = rt.importance.criticality_index(self.lamps, exponentials(given.rates))[given.lamp]
        return {key: value * index for key, value in self.solve(given).items()}

    @mistake(
        "the complement",
        "The mean is right, but your probability is that of failing within those years.",
    )
    def complement(self, given: Given) -> Values:
        right = self.solve(given)
        return right | {"beyond": 1 - right["beyond"]}


@cache
def amplifier_index(installed: int, needed: int) -> Any:
    """With all the filters as one part of rate b, so that few structures serve a whole class."""
    receivers = rt.parallel("first", "second")
    system = rt.series(rt.k_out_of_n(needed, *range(installed)), "filters", receivers)
    rates = dict.fromkeys(range(installed), a) | {"filters": b, "first": r, "second": r}
    return sp.factor_terms(rt.importance.criticality_index(system, exponentials(rates))[0])


class Amplifier(Task):
    name = "amplifier"
    title = "Before the rates are known"
    points = 3
    skill = "derive"
    concepts = ("10.5",)
    # Two whole values each, which SymPy evaluates quickly: 11 and 29, 2 and 3, 7 and 17.
    kind = Formula({"a": range(11, 30, 18), "b": range(2, 4), "r": range(7, 18, 10)})
    statement = """
        A satellite's repeater needs at least {{ needed }} of its {{ installed }} amplifiers, all
        {{ filters }} of its filters, and at least one of its two receivers. Everything is switched
        on from launch, and nothing can be repaired. The lives are independent and exponential:
        each amplifier has the failure rate $a$, each filter $b$, and each receiver $r$.

        Derive the criticality index of **one** given amplifier, the probability that its failure
        is the one that ends the repeater, as a formula in the symbols `a`, `b` and `r`.
    """

    def draw(self, draw: Draw) -> Given:
        needed = draw.integer(2, 6)
        installed = needed + draw.integer(1, 2)
        return Given(installed=installed, needed=needed, filters=draw.integer(4, 28))

    def solve(self, given: Given) -> Any:
        return amplifier_index(given.installed, given.needed).xreplace({b: given.filters * b})

    @mistake(
        "any amplifier",
        "That is the probability that some amplifier or other ends the repeater. The task asks "
        "about a given one.",
    )
    def any_amplifier(self, given: Given) -> Any:
        return given.installed * self.solve(given)

    @mistake(
        "one arrangement of the others",
        "You fixed which of the other amplifiers have failed. Count the ways of choosing them.",
    )
    def one_arrangement(self, given: Given) -> Any:
        return self.solve(given) / math.comb(given.installed - 1, given.needed - 1)

    @mistake(
        "forgetting the receivers",
        "Once both receivers have failed, the repeater is dead, and no amplifier can end it.",
    )
    def no_receivers(self, given: Given) -> Any:
        return self.solve(given).xreplace({r: 0})

    @mistake(
        "one filter for all",
        "Each filter has the rate b, and every one of them must still work for the amplifier to "
        "be critical.",
    )
    def one_filter(self, given: Given) -> Any:
        return amplifier_index(given.installed, given.needed)

    @mistake(
        "leaving out the amplifier's rate",
        "You integrated with the amplifier's reliability. It is its density that gives the chance "
        "of failing at that very moment.",
    )
    def no_rate(self, given: Given) -> Any:
        return self.solve(given) / a

    @mistake(
        "the first part to fail",
        "A part's share of the total rate is its index only in a series system. This repeater has "
        "amplifiers and a receiver to spare.",
    )
    def first_to_fail(self, given: Given) -> Any:
        return a / (given.installed * a + given.filters * b + 2 * r)


class Vessel(Task):
    name = "vessel"
    title = "Adrift"
    points = 3
    skill = "model"
    concepts = ("10.3", "10.5")
    kind = Parts(cuts=Sets(partial=False), index=Number(probability=True))
    statement = """
        A survey vessel with no crew holds its position while at least two of its three thrusters
        are both sound and powered. Thruster `"{{ on_g1 }}"` is wired to the generator `"G1"` alone,
        and `"{{ on_g2 }}"` to `"G2"` alone. Thruster `"{{ on_either }}"` draws from whichever
        generator is running, through a changeover that is instant and never fails. One generator
        is enough for two thrusters, and the load does not affect its life. The five parts start
        together, are not repaired, and have independent exponential lives:

        {{ means | table("part", "mean life, in months") }}

        The vessel is left at sea until it goes adrift. Under `"cuts"`, list all its minimal cut
        sets. Under `"index"`, give the probability that the failure that sets it adrift is that of
        `"{{ generator }}"`.
    """

    def draw(self, draw: Draw) -> Given:
        on_g1, on_g2, on_either = draw.shuffled(["T1", "T2", "T3"])
        thrusters, generators = draw.sample(range(20, 61, 5), 3), draw.sample(range(8, 19), 2)
        given = Given(
            on_g1=on_g1,
            on_g2=on_g2,
            on_either=on_either,
            means=dict(zip(["T1", "T2", "T3", "G1", "G2"], thrusters + generators, strict=True)),
            generator=draw.choice(["G1", "G2"]),
        )
        draw.require(far_apart(self.solve(given)["index"], self.common_supply(given)["index"]))
        return given

    def model(self, given: Given, *supplies: Any) -> rt.System:
        thrusters = given.on_g1, given.on_g2, given.on_either
        return rt.k_out_of_n(2, *map(rt.series, thrusters, supplies))

    def as_wired(self, given: Given) -> rt.System:
        return self.model(given, "G1", "G2", rt.parallel("G1", "G2"))

    def cuts(self, given: Given) -> list[Any]:
        return list(self.as_wired(given).minimal_cuts())

    def index(self, system: rt.System, rates: Values, *blamed: str) -> float:
        indices = weibull_indices(system, 1, **reciprocals(rates))
        return float(sum(indices[part] for part in blamed))

    def answer(self, system: rt.System, rates: Values, *blamed: str) -> Values:
        return {"cuts": list(system.minimal_cuts()), "index": self.index(system, rates, *blamed)}

    def solve(self, given: Given) -> Values:
        return self.answer(self.as_wired(given), reciprocals(given.means), given.generator)

    @mistake(
        "either generator feeds every thruster",
        "Only one thruster has the changeover. Each of the other two stops with its own generator.",
    )
    def common_supply(self, given: Given) -> Values:
        system = self.model(given, *[rt.parallel("G1", "G2")] * 3)
        return self.answer(system, reciprocals(given.means), given.generator)

    @mistake(
        "counting the generators twice",
        "The cuts are right, but you took the three powered thrusters to be independent, and the "
        "same generators stand behind them. Work from the cuts, or pivot on the generators.",
    )
    def independent_copies(self, given: Given) -> Values:
        system = self.model(given, "G1", "G2", rt.parallel("G1 again", "G2 again"))
        means = given.means | {f"{x} again": given.means[x] for x in ("G1", "G2")}
        blamed = given.generator, f"{given.generator} again"
        return {"cuts": self.cuts(given), "index": self.index(system, reciprocals(means), *blamed)}

    @mistake(
        "the generator with its thruster",
        "The cuts are right, but that index belongs to the generator and its thruster together. "
        "Only some of that pair's failures are the generator's.",
    )
    def whole_branch(self, given: Given) -> Values:
        thruster = given.on_g1 if given.generator == "G1" else given.on_g2
        return self.answer(
            self.as_wired(given), reciprocals(given.means), given.generator, thruster
        )

    @mistake(
        "means for rates",
        "The cuts are right, but the table gives mean lives. A rate is one over the mean.",
    )
    def means_as_rates(self, given: Given) -> Values:
        return self.answer(self.as_wired(given), given.means, given.generator)

    @mistake(
        "the first part to fail",
        "The cuts are right, but that is the chance that this generator fails first of all, and "
        "no single failure sets the vessel adrift.",
    )
    def first_to_fail(self, given: Given) -> Values:
        share = as_shares(reciprocals(given.means))[given.generator]
        return {"cuts": self.cuts(given), "index": share}


Cuts = list[set[str]]
Units = list[dict[str, int]]
Tally = Callable[[Cuts, Units, float], Values]


@lru_cache(maxsize=32)
def system_with(cuts: tuple[frozenset[str], ...]) -> rt.System:
    return rt.from_cuts(cuts)


def from_cuts(cuts: Cuts) -> rt.System:
    """Built once for the right answer and all the mistakes."""
    return system_with(tuple(map(frozenset, cuts)))


def failure_times(system: rt.System, units: Units) -> list[float]:
    times = {part: np.array([unit[part] for unit in units]) for part in system.components}
    return list(system.failure_time(times).tolist())


def simulated_units(draw: Draw, parts: Iterable[str], count: int) -> Units:
    names = sorted(parts)
    return [
        dict(zip(names, draw.sample(range(1, 100), len(names)), strict=True)) for _ in range(count)
    ]


def fleets(given: Given, draw: Draw) -> list[tuple[Cuts, Units, float]]:
    """Overlapping cuts and whole-number lives. A finite horizon is never a time of failure."""
    inputs = []
    for size, count in (3, 5), (4, 7), (5, 9), (6, 9), (7, 11):
        names = list("ABCDEFG"[:size])
        drawn = [draw.sample(names, draw.integer(2, min(3, size - 1))) for _ in range(size)]
        cuts = [set(cut) for cut in rt.from_cuts(drawn).minimal_cuts()]
        units = simulated_units(draw, set().union(*cuts), count)
        median = sorted(failure_times(from_cuts(cuts), units))[count // 2]
        inputs.append((cuts, units, float(median) + 0.5))
    # No horizon, a cut of one part, and more parts than units, so that some share must be 0.
    lone, *others = draw.shuffled("ABCDE")
    cuts = [{lone}, set(others[:2]), set(others[1:])]
    return [*inputs, (cuts, simulated_units(draw, "ABCDE", 4), math.inf)]


class Blame(Task):
    name = "blame"
    title = "Counting the culprits"
    points = 4
    skill = "program"
    concepts = ("10.2", "10.3")
    kind = Function(fleets, returns=Each(Number(tolerance=1e-6)))
    statement = """
        When the integrals are out of reach, you simulate. A simulator of a crane's brakes draws a
        life for every part of every unit, and gives them as a list with one dict for each unit. It
        also knows the minimal cuts, as a list of sets. For instance:

        `cuts = [{"A", "B"}, {"C"}]` and `units = {{ units }}`

        Write `blame(cuts, units, horizon)`, which estimates Barlow–Proschan importance. Take the
        units whose **system** has failed by `horizon`, and return a dict that gives, for every
        part, the fraction of those units in which that part's failure was the one that ended the
        system. A part that ended none gets 0. Do not round.

        No two parts of a unit fail at the same moment, and at least one unit fails by the horizon.
        The horizon may be `math.inf`, and the result then estimates the criticality index.
    """

    def draw(self, draw: Draw) -> Given:
        return Given(cuts=[{"A", "B"}, {"C"}], units=simulated_units(draw, "ABC", 3))

    def tally(self, units: Units, blamed_times: Iterable[float], counted: Iterable[bool]) -> Values:
        """Of the units counted, the share in which each part fails at the time that is blamed."""
        rows = zip(units, blamed_times, counted, strict=True)
        kept = [(unit, time) for unit, time, counts in rows if counts]
        counts = {part: sum(unit[part] == time for unit, time in kept) for part in units[0]}
        return {part: count / max(len(kept), 1) for part, count in counts.items()}

    def blame(self, system: rt.System, units: Units, horizon: float) -> Values:
        ends = failure_times(system, units)
        return self.tally(units, ends, (end <= horizon for end in ends))

    def blaming(self, pick: Callable[[Iterable[int]], int]) -> Tally:
        def blame(cuts: Cuts, units: Units, horizon: float) -> Values:
            failed = (end <= horizon for end in failure_times(from_cuts(cuts), units))
            return self.tally(units, (pick(unit.values()) for unit in units), failed)

        return blame

    def solve(self, given: Given) -> Tally:
        return lambda cuts, units, horizon: self.blame(from_cuts(cuts), units, horizon)

    @mistake(
        "blaming the first part to fail",
        "The system often survives its first failure. Find the moment at which it stops, and then "
        "the part that failed at that moment.",
    )
    def first_part(self, given: Given) -> Tally:
        return self.blaming(min)

    @mistake(
        "blaming the last part to fail",
        "The simulator gives a life to every part, even to one that outlives the system. Find "
        "the moment at which the system stops.",
    )
    def last_part(self, given: Given) -> Tally:
        return self.blaming(max)

    @mistake(
        "reading the cuts as paths",
        "Your minimum and maximum have changed places. When is a cut complete, and how many "
        "complete cuts does it take to stop the system?",
    )
    def as_paths(self, given: Given) -> Tally:
        return lambda cuts, units, horizon: self.blame(rt.from_paths(cuts), units, horizon)

    @mistake(
        "ignoring the horizon",
        "A unit that still works at the horizon has no culprit yet. Leave it out.",
    )
    def no_horizon(self, given: Given) -> Tally:
        return lambda cuts, units, horizon: self.blame(from_cuts(cuts), units, math.inf)

    @mistake(
        "dividing by all the units",
        "The shares must add up to 1. Divide by the number of units that failed by the horizon.",
    )
    def all_units(self, given: Given) -> Tally:
        def blame(cuts: Cuts, units: Units, horizon: float) -> Values:
            ends = failure_times(from_cuts(cuts), units)
            in_time = (end if end <= horizon else math.inf for end in ends)
            return self.tally(units, in_time, [True] * len(units))

        return blame


class Verdict(Written):
    name = "verdict"
    title = "A note to the buyer"
    points = 2
    concepts = ("10.2", "10.4")
    rubric = {
        "Explains the share: a parallel pair is ended by whichever part fails last, which is "
        "usually the better one. The data sheets predict its mean over the sum of the two means, "
        "which is what the reports show.": 1,
        "Says that two cheap supplies would shorten the mean life of a cabinet, from m₁ + m₂ − "
        "m₁m₂/(m₁ + m₂) to 1.5 times the cheap one's mean, with the figures.": 0.5,
        "Rejects the ages in the reports as a measure: a supply is named only if it outlived its "
        "partner, so their mean is a mean critical life, and overstates its mean life.": 0.5,
    }
    statement = """
        Each of a railway's signal cabinets has two power supplies that run side by side; either is
        enough, and nobody visits until both are dead. By the data sheets their lives are
        independent and exponential, with a mean of {{ dear }} years for the dear one and
        {{ "%g" | format(cheap) }} years for the cheap one. A whole generation of cabinets has now
        failed, and each report names the supply whose failure took the cabinet down.

        Your buyer writes: "The dear supply is named in
        {{ (100 * dear / (dear + cheap)) | round | int }} % of the reports. It is plainly the weak
        link, so from now on we fit two cheap ones. The cheap ones that were named had lasted
        {{ (cheap + dear * cheap / (dear + cheap)) | round(1) }} years on average, which beats their
        data sheet."

        Reply in at most 120 words. Say what share the data sheets predict, and why; what the plan
        would do to a cabinet's mean life, with figures; and what you make of that average age.
    """

    def draw(self, draw: Draw) -> Given:
        return Given(dear=draw.integer(8, 24), cheap=draw.number(2, 5, step=0.5))


assignment = Assignment(
    "10",
    "Importance over a lifetime",
    [Panel, Reversal, Warranty, Index, Beacon, Amplifier, Vessel, Blame, Verdict],
)
