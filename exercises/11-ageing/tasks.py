"""Assignment 11: ageing classes.

No answer rests on the search that `rt.ageing` makes for a counterexample. Each is a root or a peak
of a life's own functions, so a finer search cannot change a student's numbers.
"""

import math
from collections.abc import Callable, Iterable
from functools import cache, lru_cache
from itertools import accumulate, combinations, pairwise, product
from typing import Any

import numpy as np
import sympy as sp

import relteach as rt
from relteach.tasks import (
    Assignment,
    Draw,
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

Values = dict[str, Any]
Curve = Callable[[float], Any]

t, k, s, p, q = sp.symbols("t k s p q", positive=True)


def root(function: Curve, low: float, high: float) -> float:
    from scipy.optimize import brentq

    return float(brentq(function, low, high))


def peak(function: Curve, low: float, high: float) -> float:
    """The highest value of a curve with one hump."""
    from scipy.optimize import minimize_scalar

    found = minimize_scalar(lambda x: -function(x), bounds=(low, high), options={"xatol": 1e-9})
    return float(-found.fun)


def far_apart(*values: float) -> bool:
    """Whether no rounding can carry one of these to another, and so earn a part of the marks."""
    return not any(math.isclose(x, y, rel_tol=0.005) for x, y in combinations(values, 2))


class Bearings(Task):
    name = "bearings"
    title = "Ahead, but losing ground"
    points = 2
    skill = "compute"
    concepts = ("11.1",)
    kind = Parts(hazards=Number(), reliabilities=Number())
    statement = r"""
        A conveyor can take a steel bearing or a ceramic one. Both have Weibull lives, with
        $R(t) = \exp(-(t/\text{scale})^\text{shape})$:

        | bearing | shape | scale, in months |
        |:--|--:|--:|
        | steel | {{ steel.shape }} | {{ steel.scale }} |
        | ceramic | {{ ceramic.shape }} | {{ ceramic.scale }} |

        The ceramic one starts better and ends worse, so none of the three orders ranks them. Under
        `"hazards"`, give the age beyond which a ceramic bearing that still runs is in more danger
        of failing at once than a steel one of the same age. Under `"reliabilities"`, give the
        length of service beyond which a new steel bearing is the likelier to last. Both are in
        months.
    """

    def draw(self, draw: Draw) -> Given:
        given = Given(
            steel=Given(shape=draw.number(1.2, 1.8, step=0.1), scale=draw.integer(50, 70)),
            ceramic=Given(shape=draw.number(3, 4.5, step=0.5), scale=draw.integer(36, 48)),
        )
        draw.require(far_apart(*self.solve(given).values(), self.by_densities(given)["hazards"]))
        return given

    def crossing(self, given: Given, function: str, before: float = 100) -> float:
        steel, ceramic = (
            getattr(rt.Weibull(**vars(x)), function) for x in (given.steel, given.ceramic)
        )
        return root(lambda age: math.log(steel(age) / ceramic(age)), 1, before)

    def solve(self, given: Given) -> Values:
        return {
            "hazards": self.crossing(given, "hazard"),
            "reliabilities": self.crossing(given, "cumulative_hazard"),
        }

    @mistake(
        "one crossing for both",
        "When the hazards cross, the ceramic bearing's lead in R is at its largest in proportion, "
        "and it takes time to lose it. Compare h for one answer, and H for the other.",
    )
    def at_the_hazards(self, given: Given) -> Values:
        return dict.fromkeys(["hazards", "reliabilities"], self.crossing(given, "hazard"))

    @mistake(
        "the average hazard for the hazard",
        "H(t)/t is the hazard averaged over all ages so far. The hazard at t itself is the "
        "derivative of H, which brings the shape down as a factor.",
    )
    def at_the_averages(self, given: Given) -> Values:
        age = self.crossing(given, "cumulative_hazard")
        return dict.fromkeys(["hazards", "reliabilities"], age)

    @mistake(
        "densities for hazards",
        "The density counts failures among all the bearings that were fitted. The danger to one "
        "that still runs is f/R.",
    )
    def by_densities(self, given: Given) -> Values:
        right = self.solve(given)
        return right | {"hazards": self.crossing(given, "density", right["hazards"])}


@cache
def hump() -> dict[str, Callable[..., float]]:
    """For each order, the curve that a constant rate must stay above, as a function of t, k, s."""
    life = rt.from_formula(t, hazard=k * t / (s**2 + t**2))
    curves = {
        "st": life.cumulative_hazard(t) / t,
        "hr": life.hazard(t),
        "lr": -life.density(t).diff(t) / life.density(t),
    }
    return {order: sp.lambdify([t, k, s], curve, "math") for order, curve in curves.items()}


class Coating(Task):
    name = "coating"
    title = "Three ways to be better"
    points = 3
    skill = "derive"
    concepts = ("11.1",)
    kind = Parts(st=Number(), hr=Number(), lr=Number())
    statement = r"""
        A bare pipe joint has an exponential life $X$, whose rate $\lambda$ depends on the soil. A
        coated joint takes no notice of the soil. Its life $Y$ has a hazard that rises while the
        thin spots of the coating give way, and then falls:

        $$h_Y(t) = \frac{ {{- k -}} \,t}{ {{- s }}^2 + t^2} \quad\text{per year.}$$

        In bad enough soil, the coated joint is the better in every sense. Find the smallest
        $\lambda$, per year, for which $X \le_{\mathrm{st}} Y$, the smallest for which
        $X \le_{\mathrm{hr}} Y$, and the smallest for which $X \le_{\mathrm{lr}} Y$. Give them under
        `"st"`, `"hr"` and `"lr"`.

        Turn each definition into "$\lambda \ge$ some function of $t$, for every $t > 0$". You may
        then find the top of that function numerically.
    """

    def draw(self, draw: Draw) -> Given:
        given = Given(k=draw.number(2.5, 6, step=0.1), s=draw.integer(12, 30))
        st, hr, lr = self.solve(given).values()
        draw.require(
            far_apart(st, hr, lr, self.by_means(given)["st"], self.at_the_hump(given)["st"])
        )
        return given

    def solve(self, given: Given) -> Values:
        return {
            order: peak(lambda age, f=curve: f(age, given.k, given.s), given.s / 2, 5 * given.s)
            for order, curve in hump().items()
        }

    @mistake(
        "the hazards, for the stochastic order",
        "A hazard that is never higher is more than the stochastic order asks. The coated joint "
        "may spend the lead of its first years: compare the cumulative hazards.",
    )
    def st_as_hr(self, given: Given) -> Values:
        right = self.solve(given)
        return right | {"st": right["hr"]}

    @mistake(
        "the average at the top of the hazard",
        "The average hazard goes on rising after the hazard has turned, for as long as the hazard "
        "is above it. Find the top of the average itself.",
    )
    def at_the_hump(self, given: Given) -> Values:
        return self.solve(given) | {"st": hump()["st"](given.s, given.k, given.s)}

    @mistake(
        "comparing the means",
        "A longer mean life is not enough for the stochastic order. One reliability must stay "
        "above the other at every age.",
    )
    def by_means(self, given: Given) -> Values:
        mean = given.s * math.sqrt(math.pi) / 2
        mean *= math.gamma((given.k - 1) / 2) / math.gamma(given.k / 2)
        return self.solve(given) | {"st": 1 / mean}

    @mistake(
        "reliabilities in the likelihood ratio",
        "A ratio of reliabilities that never falls is the hazard rate order. The likelihood ratio "
        "is one of densities, and it is hardest pressed at another age.",
    )
    def lr_as_hr(self, given: Given) -> Values:
        right = self.solve(given)
        return right | {"lr": right["hr"]}


@cache
def station() -> Values:
    """Three pumps of mean life s, used in turn. The spares start with probabilities p and q."""
    stages = [rt.Gamma(shape=pumps, scale=s) for pumps in (1, 2, 3)]
    life = rt.Mixture(stages, weights=[1 - p, p * (1 - q), p * q])
    return {
        "f": life.density(t),
        "R": life.reliability(t),
        "h": life.hazard(t),
        "m": life.mean_residual_life(t),
    }


class Standby(Task):
    name = "standby"
    title = "Nobody knows which pump is running"
    points = 3
    skill = "model"
    concepts = ("11.2",)
    kind = Formula({"t": range(2, 40, 12)})
    statement = """
        A drainage station in a marsh has three pumps, and runs one at a time. A running pump has
        an exponential life with a mean of {{ mean }} months, and one that waits does not age. The
        first pump is running at $t = 0$. When it fails, the second starts at once with probability
        {{ second }}. When the second has run and failed, the third starts at once with probability
        {{ third }}. A pump that does not start trips the supply, and that is the end of the
        station, whatever pumps are left. All lives and starts are independent.

        From the road you can see that the station still works, but not which pump is running.
        Derive its mean residual life $m(t)$, in months, as a formula in the symbol `t`. Do not
        round any constant: write `t / 7`, and not `0.143 * t`.
    """

    def draw(self, draw: Draw) -> Given:
        second, third = draw.sample(range(11, 20), 2)
        return Given(mean=draw.integer(6, 24), second=second / 20, third=third / 20)

    def formula(self, given: Given, name: str, **changes: float) -> Any:
        data = {key: sp.Rational(str(x)) for key, x in (vars(given) | changes).items()}
        return station()[name].xreplace({s: data["mean"], p: data["second"], q: data["third"]})

    def solve(self, given: Given) -> Any:
        return self.formula(given, "m")

    @mistake(
        "no memory",
        "Each pump forgets its age, but the station does not. The longer it has run, the likelier "
        "it is to be on its last pump.",
    )
    def constant(self, given: Given) -> Any:
        return self.solve(given).xreplace({t: 0})

    @mistake(
        "the area alone",
        "The area under R beyond t counts a 0 for every station that has already failed. This one "
        "still works: condition on that.",
    )
    def undivided(self, given: Given) -> Any:
        return self.solve(given) * self.formula(given, "R")

    @mistake(
        "one over the hazard",
        "1/h would be the mean time left if the hazard stayed where it is at t. Use the area "
        "under R beyond t.",
    )
    def frozen_hazard(self, given: Given) -> Any:
        return 1 / self.formula(given, "h")

    @mistake(
        "reaching the third pump too easily",
        "The third pump runs only if both starts succeed.",
    )
    def third_alone(self, given: Given) -> Any:
        return self.formula(given, "m", third=given.third / given.second)

    @mistake(
        "passing over a pump that does not start",
        "Here a failed start ends the station. If the second pump does not start, the third is "
        "never tried.",
    )
    def passed_over(self, given: Given) -> Any:
        some = 1 - (1 - given.second) * (1 - given.third)
        return self.formula(given, "m", second=some, third=given.second * given.third / some)

    @mistake(
        "the old shares among the survivors",
        "You averaged three mean residual lives with the shares that held at the start. Stations "
        "with fewer good starts die sooner, so the shares change. Mix the reliabilities.",
    )
    def old_shares(self, given: Given) -> Any:
        lives = [self.formula(given, "m", second=x, third=y) for x, y in [(0, 0), (1, 0), (1, 1)]]
        shares = 1 - given.second, given.second * (1 - given.third), given.second * given.third
        return sum(share * life for share, life in zip(shares, lives, strict=True))


@cache
def least_start(name: str, derivatives: int) -> Any:
    """The p at which this derivative of the function's logarithm is 0 at t = 0.

    If f is not log-concave, or R is not, or m rises anywhere, it shows at t = 0.
    """
    at_first = sp.log(station()[name]).diff(t, derivatives).subs({t: 0, s: 1})
    (least,) = sp.solve(sp.factor(at_first), p)
    return least


class Starter(Task):
    name = "starter"
    title = "A starter that wears the classes away"
    points = 2
    skill = "derive"
    concepts = ("11.2", "11.3")
    kind = Parts(ILR=Number(), DMRL=Number())
    statement = """
        {% if in_notebook %}
        Another station is built like that of the last task, but the third pump starts with
        {% else %}
        A drainage station has three pumps with independent exponential lives of one mean, and runs
        one at a time. A pump that waits does not age. The first is running at $t = 0$, and when a
        pump fails the next is started at once. The station ends when a pump does not start, or when
        the third fails. All starts are independent. The third pump starts with
        {% endif %}
        probability {{ third }}, and the second with a probability $p > 0$ that depends on the
        starter fitted. With $p = 1$ the station's life is in all six classes of wear. As $p$ falls,
        more stations end with their first pump, and the classes are lost. The pumps' mean life only
        sets the unit of time, so take it to be 1.

        Under `"ILR"` and under `"DMRL"`, give the smallest $p > 0$ for which the life is still in
        that class. To try your method first: the life is IFR exactly when $p \\ge {{ third }}$.
    """

    def draw(self, draw: Draw) -> Given:
        given = Given(third=draw.number(0.35, 0.75, step=0.01))
        draw.require(given.third != 0.5)  # or to exchange a start and a failed start costs nothing
        return given

    def solve(self, given: Given) -> Values:
        least = {"ILR": least_start("f", 2), "DMRL": least_start("m", 1)}
        return {name: float(x.xreplace({q: given.third})) for name, x in least.items()}

    @mistake(
        "the reliability for the density",
        "A concave ln R is IFR. ILR asks the same of ln f, which is more.",
    )
    def ilr_as_ifr(self, given: Given) -> Values:
        return self.solve(given) | {"ILR": float(least_start("R", 2).xreplace({q: given.third}))}

    @mistake(
        "a hazard that never falls, for DMRL",
        "IFR implies DMRL, but the converse is false. The hazard may dip a little while m(t) goes "
        "on falling: look at the slope of m itself.",
    )
    def dmrl_as_ifr(self, given: Given) -> Values:
        return self.solve(given) | {"DMRL": self.ilr_as_ifr(given)["ILR"]}

    @mistake(
        "a lost factorial",
        "Check the density of the sum of three exponential lives. Does yours have the area 1?",
    )
    def no_factorial(self, given: Given) -> Values:
        return self.solve(given) | {"ILR": 2 * given.third / (1 + given.third**2)}


def along_arrows(start: str, arrows: Iterable[tuple[str, ...]]) -> set[str]:
    """This class, and all that the arrows lead to from it."""
    arrows = list(arrows)
    return {start}.union(*(along_arrows(end, arrows) for name, end in arrows if name == start))


def implied_by(name: str) -> set[str]:
    return along_arrows(name, rt.ageing.IMPLICATIONS)


def implying(name: str) -> set[str]:
    return along_arrows(name, (arrow[::-1] for arrow in rt.ageing.IMPLICATIONS))


class Reports(Task):
    name = "reports"
    title = "What two reports settle"
    points = 1
    skill = "derive"
    concepts = ("11.2", "11.3")
    kind = Parts(must=Subset(*rt.ageing.CLASSES), cannot=Subset(*rt.ageing.CLASSES))
    statement = r"""
        {% set likelier = ["likelier", "less likely"][side] %}
        {% set longer = ["longer", "shorter"][side] %}
        {% set above = [">", "<"][side] %}
        {% set events = [
            "three equally spaced ages $r < s < t$ at which $f(r) f(t) " ~ above ~ " f(s)^2$",
            "a mission that some unit is " ~ likelier ~ " to complete than a younger one",
            "a pair of ages $s < t$ at which $R(t)^{1/t} " ~ above ~ " R(s)^{1/s}$",
            "a mission that some used unit is " ~ likelier ~ " to complete than a new one",
            "a unit that can expect to go on for a " ~ longer ~ " time than a younger one can",
        ] %}
        The life of a relay has a density and a finite mean. Two laboratories have studied its law,
        and both are right. They speak only of units that still work.

        - The first has proved that there is **no such thing** as {{ events[first] }}.
        - The second has **found** {{ events[second] }}.

        Each report says that the life is in a class, or that it is not. Of all twelve classes,
        list under `"must"` those that the life is now certain to be in, and under `"cannot"` those
        that it is certain not to be in. Include the two that the reports are about. Leave out any
        class that they do not settle
        {%- if in_notebook %}, and use the English names, such as `"IFR"` and `"NWUE"`{% endif %}.
    """
    sides = (
        ("ILR", "IFR", "IFRA", "NBU", "DMRL", "NBUE"),
        ("DLR", "DFR", "DFRA", "NWU", "IMRL", "NWUE"),
    )

    def draw(self, draw: Draw) -> Given:
        given = Given(side=draw.integer(0, 1), first=draw.integer(1, 4), second=draw.integer(0, 4))
        holds, fails = self.reported(given)
        draw.require(fails not in implied_by(holds))
        return given

    def reported(self, given: Given) -> tuple[str, str]:
        return self.sides[given.side][given.first], self.sides[given.side][given.second]

    def solve(self, given: Given) -> Values:
        holds, fails = self.reported(given)
        # Only the exponential is on both sides, and it is in every class, so this life is not it.
        other_side = set(self.sides[1 - given.side])
        return {"must": implied_by(holds), "cannot": implying(fails) | other_side}

    @mistake(
        "only one side of the diagram",
        "There are twelve classes. Which lives are in a class on each side, and can this be one?",
    )
    def one_side(self, given: Given) -> Values:
        return self.solve(given) | {"cannot": implying(self.reported(given)[1])}

    @mistake(
        "passing a no along the arrows",
        "A yes passes along the arrows, but a no passes against them. A life can fail a strong "
        "test and still pass a weak one.",
    )
    def no_forwards(self, given: Given) -> Values:
        ruled_out = implied_by(self.reported(given)[1]) | set(self.sides[1 - given.side])
        return self.solve(given) | {"cannot": ruled_out}

    @mistake(
        "passing a yes against the arrows",
        "No arrow turns round. A class implies only those that its arrows lead to.",
    )
    def yes_backwards(self, given: Given) -> Values:
        return self.solve(given) | {"must": implying(self.reported(given)[0])}


@cache
def gearbox() -> dict[str, Callable[..., float]]:
    """H and m at the start of the contract, and the mean, for any four stretches."""
    a, b, x, c, u, v, w = symbols = sp.symbols("a b x c u v w", positive=True)
    hazard = sp.Piecewise((a, t < u), (b, t < u + v), (x, t < u + v + w), (c, True))
    life = rt.from_formula(t, hazard=hazard)
    formulas = {
        "H": life.cumulative_hazard(u + v),
        "m": life.mean_residual_life(u + v),
        "mean": life.mean(),
    }
    return {name: sp.lambdify(symbols, formula, "math") for name, formula in formulas.items()}


class Contract(Task):
    name = "contract"
    title = "How good may a service contract be?"
    points = 4
    skill = "derive"
    concepts = ("11.2", "11.3")
    kind = Parts(IFRA=Number(), NBU=Number(), DMRL=Number(), NBUE=Number())
    statement = r"""
        The gearbox of a wind turbine is looked after by its maker at first, and later, for a time,
        under a service contract. Its hazard is constant within each stretch of its life:

        | age, in years | who looks after it | hazard, per year |
        |:--|:--|--:|
        | 0 to {{ warranty }} | the maker | {{ early }} |
        | {{ warranty }} to {{ start }} | nobody | {{ middle }} |
        | {{ start }} to {{ end }} | the contractor | $x$ |
        | from {{ end }} on | nobody | {{ late }} |

        With $x = {{ middle }}$ the life is IFR, and any lower $x$ ends that. The weaker classes
        hold out for longer. Under each of `"IFRA"`, `"NBU"`, `"DMRL"` and `"NBUE"`, give the
        smallest $x$ for which the life is still in that class.

        For each, ask first at what age, and for NBU on what mission, the inequality is hardest to
        meet. Two of the answers then take one line each. For the other two, solve an equation in
        $x$ numerically,
        {% if in_notebook %}
        as `scipy.optimize.brentq` does.
        {% else %}
        by trial or with a spreadsheet's goal seek.
        {% endif %}
    """
    lowest = 0.01

    def draw(self, draw: Draw) -> Given:
        # The contract outlasts the warranty and is shorter than the age at which it starts.
        warranty, length = draw.integer(1, 3), draw.integer(4, 7)
        start, middle = length + draw.integer(1, 3), draw.integer(16, 30)
        given = Given(
            warranty=warranty,
            start=start,
            end=start + length,
            early=draw.integer(2, 8) / 100,
            middle=middle / 100,
            late=(middle + draw.integer(10, 30)) / 100,
        )
        draw.require(self.value(given, "m", self.lowest) > self.value(given, "mean", self.lowest))
        right = self.solve(given)
        draw.require(far_apart(*right.values(), given.early, given.middle))
        draw.require(far_apart(right["IFRA"], self.unweighted(given)["IFRA"]))
        draw.require(far_apart(right["NBUE"], self.fixed_mean(given)["NBUE"]))
        draw.require(far_apart(right["NBUE"], self.for_ever(given)["NBUE"]))
        return given

    def value(self, given: Given, name: str, x: float, **changes: float) -> float:
        data = Given(**vars(given) | changes)
        lengths = data.warranty, data.start - data.warranty, data.end - data.start
        return gearbox()[name](data.early, data.middle, x, data.late, *lengths)

    def average(self, given: Given, age: float) -> float:
        """The average hazard up to an age between the warranty and the contract."""
        return self.value(given, "H", given.middle, start=age) / age

    def where_m_is(self, given: Given, bound: Curve) -> float:
        """The x at which m, which peaks as the contract starts, comes up to the bound."""
        return root(lambda x: self.value(given, "m", x) - bound(x), self.lowest, given.middle)

    def solve(self, given: Given) -> Values:
        return {
            "IFRA": self.average(given, given.start),
            "NBU": self.average(given, given.end - given.start),
            "DMRL": self.where_m_is(given, lambda _: 1 / given.middle),  # m′ = h m − 1
            "NBUE": self.where_m_is(given, lambda x: self.value(given, "mean", x)),
        }

    @mistake(
        "an average without weights",
        "The average hazard is H(t)/t, so each stretch counts by its length.",
    )
    def unweighted(self, given: Given) -> Values:
        return self.solve(given) | {"IFRA": (given.early + given.middle) / 2}

    @mistake(
        "short missions only",
        "A hazard that is never below a new unit's is not enough for NBU. On a longer mission the "
        "new unit leaves its good years behind, while the used one may still be in its own.",
    )
    def short_missions(self, given: Given) -> Values:
        return self.solve(given) | {"NBU": given.early}

    @mistake(
        "IFRA for NBU",
        "IFRA implies NBU, but the converse is false. Send a used gearbox and a new one on a "
        "mission of the same length, and choose the age and length that suit the used one best.",
    )
    def nbu_as_ifra(self, given: Given) -> Values:
        right = self.solve(given)
        return right | {"NBU": right["IFRA"]}

    @mistake(
        "IFR for DMRL",
        "The mean residual life looks ahead, past the contract to the bad years that follow it. "
        "So it can go on falling although the hazard is about to dip.",
    )
    def dmrl_as_ifr(self, given: Given) -> Values:
        return self.solve(given) | {"DMRL": given.middle}

    @mistake(
        "a mean that ignores the contract",
        "A new gearbox will get the contract too, if it lives long enough. Its mean life depends "
        "on x.",
    )
    def fixed_mean(self, given: Given) -> Values:
        mean = self.value(given, "mean", given.middle)
        return self.solve(given) | {"NBUE": self.where_m_is(given, lambda _: mean)}

    @mistake(
        "a contract that never ends",
        "The mean residual life at the start of the contract is not 1/x. Some gearboxes outlive "
        "the contract, and then meet another hazard.",
    )
    def for_ever(self, given: Given) -> Values:
        least = root(lambda x: 1 / x - self.value(given, "mean", x, late=x), self.lowest, 1)
        return self.solve(given) | {"DMRL": given.middle, "NBUE": least}


@cache
def meter(shape: int) -> tuple[Callable[..., float], ...]:
    """R and m as functions of the age, the share of bad seals, their mean life and the scale."""
    life = rt.Mixture([rt.Exponential(scale=k), rt.Gamma(shape=shape, scale=s)], [p, 1 - p])
    formulas = life.reliability(t), life.mean_residual_life(t)
    return tuple(sp.lambdify([t, p, k, s], formula, "math") for formula in formulas)


class Moorings(Task):
    name = "moorings"
    title = "A new one, or one that has proved itself?"
    points = 3
    skill = "model"
    concepts = ("11.2",)
    kind = Parts(mission=Number(), mean=Number(), risk=Number(probability=True))
    statement = """
        An institute moors meters at sea to measure the currents. Of the new meters, {{ percent }} %
        have a bad seal, which no inspection can find, and an exponential life with a mean of
        {{ bad_mean }} months. The others have a gamma life with shape {{ shape }} and scale
        {{ scale }} months. A meter ages only at sea, and one that comes back working goes on the
        shelf as it is. A meter that has been to sea for a short time is a better bet than a new
        one, and an old one is a worse bet. The storekeeper wants to know where to draw the line.

        - One mooring stays out for {{ months }} months, and its record is of use only if it is
          complete. Under `"mission"`, give the age beyond which a new meter should be preferred to
          a used one for this job.
        - Another mooring sends its data ashore until its meter dies, and every month of data is
          worth the same. Under `"mean"`, give the age beyond which a new meter should be preferred
          for that job.
        - Only the first mooring goes out today. The shelf holds new meters, and working ones aged
          {{ shelf[:-1] | join(", ") }} and {{ shelf[-1] }} months. Choose the best for the job.
          Under `"risk"`, give the probability that it fails before the mooring comes back.

        Both ages are in months at sea. Draw the curves, and then find the crossings numerically.
        {% if not in_notebook %}
        You will want a spreadsheet, or a calculator that tabulates a formula.
        {% endif %}
    """

    def draw(self, draw: Draw) -> Given:
        given = Given(
            percent=draw.integer(12, 22),
            bad_mean=draw.number(2, 3.5, step=0.5),
            shape=draw.integer(3, 4),
            scale=draw.integer(18, 26),
            months=draw.integer(9, 14),
            shelf=[draw.integer(*ages) for ages in [(2, 3), (5, 7), (11, 15), (20, 26), (32, 45)]],
        )
        risk, _ = self.curves(given, given.percent)
        # Old age must outweigh a bad seal, or no age is too old for the mission.
        draw.require(risk(100) > 1.1 * risk(0))
        best, *others = sorted(map(risk, given.shelf))
        draw.require(others[0] > 1.02 * best)
        right, all_sound = self.solve(given), self.all_sound(given)
        draw.require(far_apart(right["risk"], self.longest_ahead(given)["risk"]))
        draw.require(far_apart(right["risk"], self.unconditional(given)["risk"]))
        draw.require(far_apart(right["mean"], self.subtracted(given)["mean"]))
        draw.require(all(far_apart(right[key], all_sound[key]) for key in ("mean", "risk")))
        # No bad seal is left at the mission's age, so to leave them out never costs that mark.
        draw.require(math.isclose(right["mission"], all_sound["mission"], rel_tol=2e-4))
        return given

    def curves(self, given: Given, percent: int) -> tuple[Curve, Curve]:
        """By age, the chance of failing on the mission, and the mean residual life."""
        R, m = meter(given.shape)
        law = percent / 100, given.bad_mean, given.scale
        return lambda age: 1 - R(age + given.months, *law) / R(age, *law), lambda age: m(age, *law)

    def advice(self, given: Given, percent_in_used: int) -> Values:
        new_risk, new_mean = (curve(0) for curve in self.curves(given, given.percent))
        risk, m = self.curves(given, percent_in_used)
        return {
            "mission": root(lambda age: risk(age) - new_risk, 1, 100),
            "mean": root(lambda age: m(age) - new_mean, 1, 100),
            "risk": min(map(risk, given.shelf)),
        }

    def solve(self, given: Given) -> Values:
        return self.advice(given, given.percent)

    @mistake(
        "taking every used meter for a sound one",
        "A few months at sea weed out most of the bad seals, but not all. Use the whole "
        "population's R, and condition on survival.",
    )
    def all_sound(self, given: Given) -> Values:
        return self.advice(given, 0)

    @mistake(
        "the mean minus the age",
        "A sound meter's mean life less its age is not its mean residual life. Use the area under "
        "the whole population's R beyond that age, over R.",
    )
    def subtracted(self, given: Given) -> Values:
        sound, new = (self.curves(given, percent)[1](0) for percent in (0, given.percent))
        return self.solve(given) | {"mean": sound - new}

    @mistake(
        "the two jobs exchanged",
        "A record that must be complete calls for the chance of lasting a fixed time, as NBU does. "
        "Data paid by the month call for the mean time left, as NBUE does.",
    )
    def exchanged(self, given: Given) -> Values:
        right = self.solve(given)
        return right | {"mission": right["mean"], "mean": right["mission"]}

    @mistake(
        "choosing by the mean residual life",
        "The meter with the most months ahead of it is not the safest for this job. Months after "
        "the mooring comes back count for nothing.",
    )
    def longest_ahead(self, given: Given) -> Values:
        risk, m = self.curves(given, given.percent)
        return self.solve(given) | {"risk": risk(max(given.shelf, key=m))}

    @mistake(
        "forgetting that the meter still works",
        "R(t) − R(t + x) is the chance that a new meter fails between those ages. One on the shelf "
        "has reached the first of them already: condition on that.",
    )
    def unconditional(self, given: Given) -> Values:
        R, _ = meter(given.shape)
        risk, _ = self.curves(given, given.percent)
        law = given.percent / 100, given.bad_mean, given.scale
        return self.solve(given) | {"risk": min(R(age, *law) * risk(age) for age in given.shelf)}

    @mistake("the complement", "The ages are right, but that is the chance that the meter lasts.")
    def complement(self, given: Given) -> Values:
        right = self.solve(given)
        return right | {"risk": 1 - right["risk"]}


Row = list[float]
Pairs = Iterable[tuple[float, float]]
Stretches = tuple[tuple[float, rt.Exponential], ...]


# Lives on which a short cut fails: the stretches in half years, and the hazards in tenths.
AWKWARD = [
    ([2, 4, 4, 2, 6], [6, 1, 6, 4, 2, 6]),  # m's worst rise touches neither its top nor its bottom
    ([1, 2, 3], [2, 7, 3, 7]),  # nor does A's worst fall
    ([2, 7, 6, 5, 4], [5, 6, 2, 5, 1, 4]),  # the best age and mission are two different steps
    ([2, 5, 5, 3], [1, 5, 2, 6, 7]),  # the best mission ends at a step, but not at the last
]
TICKS = 100_000  # to a year, so that no ordinary grid of ages meets the steps


def step_hazards(given: Given, draw: Draw) -> list[tuple[Row, Row]]:
    """A constant hazard, a rising and a falling one, three dips, any shape, and the awkward."""
    deep_dips = [[1, 2, 0, 3], [2, 3, 0, 1, 4]]
    shapes = [[0], [0, 1, 2], [3, 2, 1, 0], [0, 3, 1, 2], *deep_dips]
    lives = []
    for ranks in [*shapes, draw.shuffled(range(8))]:
        levels = sorted(draw.sample(range(2, 60), len(ranks)))
        lengths = [draw.integer(40_000, 350_000) for _ in ranks[1:]]
        if ranks in deep_dips:  # so that a used unit's best mission is just the dip
            lengths.sort(reverse=True)
        lives.append((lengths, [levels[rank] for rank in ranks]))
    for halves, tenths in AWKWARD:
        lengths = [TICKS * n // 2 + draw.integer(-4000, 4000) for n in halves]
        lives.append((lengths, [10 * n + draw.integer(-1, 1) for n in tenths]))
    return [
        ([age / TICKS for age in accumulate(lengths, initial=0)], [level / 100 for level in levels])
        for lengths, levels in lives
    ]


def a_step_hazard(draw: Draw) -> Given:
    low, dip, high, last = sorted(draw.sample(range(1, 13), 4))
    ages = [0, *sorted(draw.sample(range(1, 12), 3))]
    return Given(ages=ages, hazards=[level / 20 for level in (dip, high, low, last)])


def stretches(ages: Row, hazards: Row) -> Stretches:
    """Each stretch's length, and the life that a unit would have if that stretch never ended."""
    rows = zip(pairwise([*ages, math.inf]), hazards, strict=True)
    return tuple((end - start, rt.Exponential(rate=rate)) for (start, end), rate in rows)


@lru_cache(maxsize=32)
def at_the_steps(life: Stretches) -> tuple[Row, Row]:
    """H and m at the start of each stretch."""
    spent = [part.cumulative_hazard(length) for length, part in life[:-1]]
    left = [life[-1][1].mean()]
    for (_, part), H in zip(reversed(life[:-1]), reversed(spent), strict=True):
        left.insert(0, part.mean() + math.exp(-H) * (left[0] - part.mean()))
    return list(accumulate(spent, initial=0)), left


def largest_ratio(pairs: Pairs) -> float:
    return max([1.0, *(above / below for above, below in pairs)])


class Breaches(Task):
    name = "breaches"
    title = "How badly is a class broken?"
    points = 3
    skill = "program"
    concepts = ("11.2", "11.3")
    kind = Function(
        step_hazards,
        returns=Parts(**dict.fromkeys(["IFRA", "DMRL", "NBUE"], Number(tolerance=1e-6))),
    )
    shared_data = a_step_hazard
    statement = r"""
        A fleet's records give its hazard as steps. It is `hazards[i]` from `ages[i]` until the
        next age in the list, and the last value holds for ever. The ages rise from 0, and need not
        be whole. The hazards are positive, and there may be only one. For instance:

        `ages = {{ ages }}` and `hazards = {{ hazards }}`

        Write `breaches(ages, hazards)`. With $A(t) = H(t)/t$ for the average hazard, it returns a
        dict of three numbers. Each is 1 if the life is in the class, and more if it is not.

        | key | the supremum of | over |
        |:--|:--|:--|
        | `"IFRA"` | $A(s)/A(t)$ | all $0 < s \le t$ |
        | `"DMRL"` | $m(t)/m(s)$ | all $0 \le s \le t$ |
        | `"NBUE"` | $m(t)/\mu$ | all $t \ge 0$ |

        They must be right to seven digits, which a grid of ages will not give you. Work out how
        $A$ and $m$ can move between two steps, and after the last. A supremum may be a limit that
        no age reaches.
    """

    def draw(self, draw: Draw) -> Given:
        return Given(**vars(draw.shared))

    def measuring(
        self,
        pairs: Callable[[Row], Pairs] = lambda values: combinations(values, 2),
        curves: Callable[[Row, Row, Row], tuple[Row, Row]] = lambda A, m, h: (A, m),
    ) -> Callable[[Row, Row], Values]:
        """`pairs` picks earlier and later values to compare. `curves` may alter A or m first."""

        def breaches(ages: Row, hazards: Row) -> Values:
            # Between steps A and m cannot turn. A starts and ends at the hazard itself.
            H, m = at_the_steps(stretches(ages, hazards))
            A = [hazards[0], *np.divide(H[1:], ages[1:]), hazards[-1]]
            average, left = curves(A, m, hazards)
            return {
                "IFRA": largest_ratio(pairs(average)),
                "DMRL": largest_ratio((later, earlier) for earlier, later in pairs(left)),
                "NBUE": max(left) / left[0],
            }

        return breaches

    def solve(self, given: Given) -> Any:
        return self.measuring()

    @mistake(
        "neighbouring steps only",
        "A curve can go the wrong way over several stretches running. Compare each age with every "
        "earlier one.",
    )
    def neighbours(self, given: Given) -> Any:
        return self.measuring(pairs=pairwise)

    @mistake(
        "the highest over the lowest",
        "The order of the two ages matters. A life that wears out has an average hazard that "
        "rises and a mean residual life that falls, and neither is a breach.",
    )
    def any_order(self, given: Given) -> Any:
        return self.measuring(pairs=lambda values: product(values, repeat=2))

    @mistake(
        "stopping at the last step",
        "The average hazard goes on moving after the last step. What does it tend to?",
    )
    def no_limit(self, given: Given) -> Any:
        return self.measuring(curves=lambda A, m, h: (A[:-1], m))

    @mistake(
        "the hazard for its average",
        "That measures a breach of IFR. IFRA is about H(t)/t, which a dip in the hazard need not "
        "pull down.",
    )
    def hazard_itself(self, given: Given) -> Any:
        return self.measuring(curves=lambda A, m, h: (h, m))

    @mistake(
        "one over the hazard",
        "m is 1/h only in the last stretch. A unit in an earlier one may live to meet the later "
        "hazards: work backwards from the last step.",
    )
    def frozen_hazard(self, given: Given) -> Any:
        return self.measuring(curves=lambda A, m, h: (A, [1 / rate for rate in h]))


def from_a_step(ages: Row) -> Pairs:
    """An age at a step, and a mission that takes a new unit to a step."""
    return product(ages, repeat=2)


def step_to_step(ages: Row) -> Pairs:
    """An age at one step, and a mission that ends at a later one."""
    return ((start, end - start) for start, end in combinations(ages, 2))


class UsedAdvantage(Task):
    name = "used_advantage"
    title = "The best case for a used one"
    points = 3
    skill = "program"
    concepts = ("11.2",)
    kind = Function(step_hazards, returns=Number(tolerance=1e-6))
    shared_data = a_step_hazard
    statement = r"""
        NBU is harder to test, because it has two variables: the age $t$ of the used unit, and the
        length $x$ of the mission. For a hazard in steps, given as in the last task, write
        `used_advantage(ages, hazards)`. It returns the largest factor by which a used unit's
        chance of completing a mission exceeds a new one's:

        $$\max_{t \ge 0,\; x \ge 0} \frac{R(t + x)}{R(t)\,R(x)}.$$

        This is 1 if the life is NBU. Again it must be right to seven digits, so do not search a
        grid. The logarithm of the ratio is piecewise linear in $t$ and $x$. In their plane,
        sketch the lines along which it bends, and ask where its highest point can be.
    """

    def draw(self, draw: Draw) -> Given:
        return Given(**vars(draw.shared))

    def searching(self, *corners: Callable[[Row], Pairs], sign: int = 1) -> Any:
        def used_advantage(ages: Row, hazards: Row) -> float:
            age, mission = np.array([(0, 0), *(x for pairs in corners for x in pairs(ages))]).T
            times = np.array([age, mission, age + mission])
            H, _ = at_the_steps(stretches(ages, hazards))
            used, new, end = np.interp(times, ages, H) + hazards[-1] * (times - ages[-1]).clip(0)
            return math.exp(max(sign * (used + new - end)))

        return used_advantage

    def solve(self, given: Given) -> Any:
        return self.searching(from_a_step, step_to_step)

    @mistake(
        "missing the end of the mission",
        "H(t + x) bends too, along slanting lines. A used unit does well on a mission that ends "
        "just before its hazard jumps up.",
    )
    def no_slanting_lines(self, given: Given) -> Any:
        return self.searching(from_a_step)

    @mistake(
        "only missions from step to step",
        "H(x) bends too, where the new unit's mission ends at a step. The used unit's mission may "
        "then end anywhere, even beyond the last step.",
    )
    def only_between_steps(self, given: Given) -> Any:
        return self.searching(step_to_step)

    @mistake(
        "missions that end at the very next step",
        "A quiet spell can last for several stretches. Let the mission end at any later step.",
    )
    def next_step(self, given: Given) -> Any:
        return self.searching(from_a_step, lambda ages: zip(ages, np.diff(ages), strict=False))

    @mistake(
        "an age that differs from the mission",
        "Nothing stops t and x from being equal. Pair each step with itself as well.",
    )
    def never_equal(self, given: Given) -> Any:
        return self.searching(lambda ages: combinations(ages, 2), step_to_step)

    @mistake(
        "the ratio upside down",
        "That is the best case for the new unit, which tests NWU. Mind the sign in R = exp(−H).",
    )
    def upside_down(self, given: Given) -> Any:
        return self.searching(from_a_step, step_to_step, sign=-1)


class Reply(Written):
    name = "reply"
    title = "Two claims in a brochure"
    points = 2
    concepts = ("11.1", "11.3")
    rubric = {
        "Rejects the first claim: the premise is the stochastic order, which compares new units, "
        "and the conclusion needs the hazard rate order, which does not follow.": 0.5,
        "Gives an age at which the new make is the less likely to last a year, with figures for "
        "both makes. At the start of the bad stretch, each chance is exp(−h).": 0.5,
        "Rejects the second claim with a reason that covers every age: H(t)/t never falls, because "
        "the hazard is never below its average so far. A direct proof of NBU is as good.": 0.5,
        "Concludes, from IFRA or directly, that the life is NBU, so that no used valve of the new "
        "make is a better bet than a new one, on any mission.": 0.5,
    }
    statement = """
        Your plant's valves have a constant hazard of {{ old }} a year. A new make has a hazard of
        {{ early }} a year for its first {{ good }} years, {{ worst }} for the next two, and
        {{ old }} from then on. Its brochure makes two claims.

        1. "At every age, more of our valves survive than of yours. So of two working valves of the
           same age, ours is always at least as likely to last another year."
        2. "Our hazard falls at the age of {{ good + 2 }}, so our valve is not IFR. It follows that,
           for some missions, one of our used valves is a better bet than one of our new ones."

        The first sentence of each is true. In at most 120 words, say whether the second is, and
        why. Name the orders and classes that you use, and give figures for any counterexample.
    """

    def draw(self, draw: Draw) -> Given:
        old, early, good = draw.integer(8, 14), draw.integer(1, 3), draw.integer(4, 7)
        worst = old + draw.integer(5, 12)
        draw.require(early * good + 2 * worst < old * (good + 2))  # the lead is never all spent
        return Given(old=old / 100, early=early / 100, good=good, worst=worst / 100)


assignment = Assignment(
    "11",
    "Ageing classes",
    [
        Bearings,
        Coating,
        Reports,
        Standby,
        Starter,
        Contract,
        Moorings,
        Breaches,
        UsedAdvantage,
        Reply,
    ],
)
