"""Assignment 02: lifetime models."""

import math
from collections.abc import Callable
from functools import cache, lru_cache, wraps
from itertools import groupby, pairwise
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
    Ranking,
    Task,
    Written,
    mistake,
)

Values = dict[str, Any]

# By this fraction failed, H has reached 0.1: where taking F for H puts the B10 life.
FAILED_AT_A_TENTH_OF_H = 1 - math.exp(-0.1)


def root(function: Callable[[float], float], low: float, high: float) -> float:
    from scipy.optimize import brentq

    return float(brentq(function, low, high))


def remembered(solve: Callable[[Any, Given], Values]) -> Callable[[Any, Given], Values]:
    """Most mistakes start from the right answer, so work it out once for each student's data."""
    answers: dict[str, Values] = {}

    @wraps(solve)
    def once(task: Any, given: Given) -> Values:
        if (key := repr(given)) not in answers:
            answers[key] = solve(task, given)
        return dict(answers[key])

    return once


def pump_life(a: float, b: float) -> rt.Lifetime:
    """The life whose hazard is a + bt."""
    wear = rt.Weibull(shape=2, scale=math.sqrt(2 / b))
    return rt.CompetingRisks([rt.Exponential(rate=a), wear])


@cache
def pump_quantiles(a: float, b: float) -> dict[float, float]:
    """The right B10 life and the mistaken ones, found in a single search."""
    fractions = [0.1, FAILED_AT_A_TENTH_OF_H, 0.9]
    return dict(zip(fractions, pump_life(a, b).quantile(fractions).tolist(), strict=True))


class Pump(Task):
    name = "pump"
    title = "From the hazard to all the rest"
    points = 2
    skill = "compute"
    concepts = ("2.1",)
    kind = Parts(R=Number(probability=True), f=Number(), B10=Number())
    statement = r"""
        Grit can stop a borehole pump at any age, and it also wears the impeller away. At an age
        of $t$ years, the pump's hazard is

        $$h(t) = {{ a }} + {{ b }}\,t \quad \text{per year.}$$

        Under `"R"`, give the probability that a new pump lasts {{ years }} years. Under `"f"`,
        give the density of its life at $t = {{ years }}$, per year. Under `"B10"`, give its B10
        life, in years.
    """

    def draw(self, draw: Draw) -> Given:
        return Given(
            a=draw.number(0.01, 0.05, step=0.005),
            b=draw.number(0.006, 0.03, step=0.002),
            years=draw.integer(4, 9),
        )

    def answers(self, given: Given, b: float, failed: float = 0.1) -> Values:
        life = pump_life(given.a, b)
        return {
            "R": life.reliability(given.years),
            "f": life.density(given.years),
            "B10": pump_quantiles(given.a, b)[failed],
        }

    def solve(self, given: Given) -> Values:
        return self.answers(given, given.b)

    def hazard(self, given: Given) -> float:
        return float(pump_life(given.a, given.b).hazard(given.years))

    @mistake(
        "hazard times age",
        "H(t) = h(t)·t holds only for a constant hazard. This one was lower when the pump was "
        "younger, so take the area under it.",
    )
    def rectangle(self, given: Given) -> Values:
        doubled = self.answers(given, 2 * given.b)
        return doubled | {"f": self.hazard(given) * doubled["R"]}

    @mistake(
        "the hazard for the density",
        "The hazard counts failures among the pumps that still run. The density counts them "
        "among all the pumps that were installed.",
    )
    def hazard_for_density(self, given: Given) -> Values:
        return self.solve(given) | {"f": self.hazard(given)}

    @mistake(
        "the fraction failed for H",
        "You solved H(t) = 0.1. The cumulative hazard is close to the fraction failed while both "
        "are small, but they are not equal. What is H when a tenth have failed?",
    )
    def small_h(self, given: Given) -> Values:
        return self.answers(given, given.b, FAILED_AT_A_TENTH_OF_H)

    @mistake(
        "a tenth surviving",
        "At your B10 life only a tenth of the pumps still run. The 10 counts those that failed.",
    )
    def b90(self, given: Given) -> Values:
        return self.answers(given, given.b, 0.9)

    @mistake("F for R", "Under R you gave the probability that the pump has failed by then.")
    def complement(self, given: Given) -> Values:
        right = self.solve(given)
        return right | {"R": 1 - right["R"]}


class Seals(Task):
    name = "seals"
    title = "Four suppliers, four conventions"
    points = 2
    skill = "compute"
    concepts = ("2.1", "2.3")
    # Wide enough for the normal quantile as tables give it, 1.28.
    kind = Parts(**dict.fromkeys("ABCD", Number(tolerance=2e-3)))
    statement = r"""
        Four suppliers offer a shaft seal. Each describes its life $T$, in years, in its own way:

        | supplier | the data sheet says |
        |:--|:--|
        | A | Weibull, with shape $\beta = {{ A.shape }}$ and rate $\lambda = {{ A.rate }}$ per year |
        | B | Weibull, with shape $\beta = {{ B.shape }}$, scale $\eta = {{ B.scale }}$ years and minimum life $\gamma = {{ B.minimum }}$ years |
        | C | lognormal: $\ln T$ has mean $\mu = {{ C.mu }}$ and standard deviation $\sigma = {{ C.sigma }}$ |
        | D | normal, with mean {{ D.mean }} years and standard deviation {{ D.deviation }} years |

        As in chapter 2, a rate is the reciprocal of a scale, and a scale is counted from the
        minimum life, if there is one. Put the offers on one footing: find each seal's B10 life,
        in years from the day it is fitted.
    """  # noqa: E501 (a row of a table is one line)

    def draw(self, draw: Draw) -> Given:
        return Given(
            A={
                "shape": draw.number(1.6, 3, step=0.2),
                "rate": draw.number(0.08, 0.16, step=0.01),
            },
            B={
                "shape": draw.number(1.2, 2.4, step=0.2),
                "scale": draw.integer(5, 9),
                "minimum": draw.number(1.2, 2.4, step=0.2),
            },
            C={"mu": draw.number(1.6, 2.2, step=0.1), "sigma": draw.number(0.3, 0.6, step=0.05)},
            D={"mean": draw.number(6, 7.5, step=0.5), "deviation": draw.number(1.1, 1.4, step=0.1)},
        )

    def lives(self, given: Given) -> dict[str, rt.Lifetime]:
        b = given.B
        return {
            "A": rt.Weibull(**given.A),
            "B": rt.Weibull(shape=b["shape"], scale=b["scale"], location=b["minimum"]),
            "C": rt.Lognormal(**given.C),
            "D": rt.Normal(mu=given.D["mean"], sigma=given.D["deviation"]),
        }

    def b10(self, given: Given, **misread: rt.Lifetime) -> Values:
        return {name: life.quantile(0.1) for name, life in (self.lives(given) | misread).items()}

    def quantiles(self, given: Given, names: str, failed: float) -> Values:
        lives = self.lives(given)
        return self.solve(given) | {name: lives[name].quantile(failed) for name in names}

    def solve(self, given: Given) -> Values:
        return self.b10(given)

    @mistake(
        "the rate as a scale",
        "Look at the unit of A's parameter. A scale is a time, and a rate is one over a time.",
    )
    def rate_as_scale(self, given: Given) -> Values:
        return self.b10(given, A=rt.Weibull(shape=given.A["shape"], scale=given.A["rate"]))

    @mistake(
        "the rate outside the power",
        "For A you raised t alone to the power β, as some books do. Here λ is per year, so it is "
        "the pure number λt that is raised.",
    )
    def rate_outside(self, given: Given) -> Values:
        shape, rate = given.A["shape"], given.A["rate"]
        return self.b10(given, A=rt.Weibull(shape=shape, rate=rate ** (1 / shape)))

    @mistake(
        "leaving out the minimum life",
        "For B you found how long the wear takes. When does it start?",
    )
    def no_minimum(self, given: Given) -> Values:
        return self.b10(given, B=rt.Weibull(shape=given.B["shape"], scale=given.B["scale"]))

    @mistake(
        "stopping at the logarithm",
        "For C you found the quantile of ln T. The question asks for years.",
    )
    def logarithm(self, given: Given) -> Values:
        right = self.solve(given)
        return right | {"C": math.log(right["C"])}

    @mistake(
        "the wrong tail of the normal",
        "Your B10 lives for C and D lie above their medians. Only a tenth have failed by then, "
        "so check the sign of the normal quantile.",
    )
    def upper_tail(self, given: Given) -> Values:
        return self.quantiles(given, "CD", 0.9)

    @mistake(
        "a tenth surviving",
        "At these ages only a tenth of the seals still hold. The 10 counts those that failed.",
    )
    def b90(self, given: Given) -> Values:
        return self.quantiles(given, "ABCD", 0.9)

    @mistake(
        "the fraction failed for H",
        "For A and B you solved H(t) = 0.1, which is only an approximation. Find H from R.",
    )
    def small_h(self, given: Given) -> Values:
        return self.quantiles(given, "AB", FAILED_AT_A_TENTH_OF_H)


@cache
def gearbox_life(mean: int) -> rt.Lifetime:
    return rt.Gamma(shape=2, scale=mean / 2)


class SecondHand(Task):
    name = "second_hand"
    title = "A second-hand wind turbine"
    points = 2
    skill = "compute"
    concepts = ("2.2", "2.3")
    kind = Parts(
        inverter=Number(probability=True), gearbox=Number(probability=True), mean_left=Number()
    )
    statement = r"""
        A farmer is offered a wind turbine that has run for {{ age }} years. Its inverter and its
        gearbox are the original ones, and both still work. When new, each had a mean life of
        {{ mean }} years. But the inverter's hazard is constant, while the gearbox has a gamma life
        of shape 2:

        $$R(t) = \left(1 + \frac{t}{ {{- mean // 2 -}} }\right) e^{-t/{{ mean // 2 }}},
        \quad t \text{ in years.}$$

        Take each part on its own. Under `"inverter"` and under `"gearbox"`, give the probability
        that the part lasts at least {{ more }} more years. Under `"mean_left"`, give the mean
        number of years from today until the **gearbox** fails.
    """

    def draw(self, draw: Draw) -> Given:
        mean = 2 * draw.integer(6, 13)
        given = Given(mean=mean, age=draw.integer(5, 14), more=draw.integer(4, 9))
        right = self.solve(given)
        draw.require(abs(right["gearbox"] - right["inverter"]) > 0.002)  # one must not do for both
        return given

    def lives(self, given: Given) -> dict[str, rt.Lifetime]:
        return {"inverter": rt.Exponential(scale=given.mean), "gearbox": gearbox_life(given.mean)}

    def at_age(self, given: Given, age: float) -> Values:
        lives = self.lives(given)
        lasting = {name: life.residual(age).reliability(given.more) for name, life in lives.items()}
        return lasting | {"mean_left": gearbox_life(given.mean).mean_residual_life(age)}

    @remembered
    def solve(self, given: Given) -> Values:
        return self.at_age(given, given.age)

    def from_new(self, given: Given) -> Values:
        end = given.age + given.more
        return {name: life.reliability(end) for name, life in self.lives(given).items()}

    def area_left(self, given: Given) -> float:
        surviving = gearbox_life(given.mean).reliability(given.age)
        return float(self.solve(given)["mean_left"] * surviving)

    @mistake(
        "used is as good as new",
        "You treated the gearbox as new. Only a constant hazard has no memory.",
    )
    def as_new(self, given: Given) -> Values:
        return self.at_age(given, 0)

    @mistake(
        "a constant hazard for the gearbox",
        "The two parts have the same mean, but not the same law. Work from the gearbox's own R.",
    )
    def both_exponential(self, given: Given) -> Values:
        right = self.solve(given)
        return right | {"gearbox": right["inverter"], "mean_left": given.mean}

    @mistake(
        "not conditioning on survival",
        "Those are the chances that new parts last until the end of the period. These parts are "
        "known to have survived until today.",
    )
    def unconditional(self, given: Given) -> Values:
        return self.solve(given) | self.from_new(given)

    @mistake(
        "the area alone",
        "The area under R beyond today averages over all gearboxes, with 0 for those that have "
        "already failed. This one is a survivor.",
    )
    def undivided(self, given: Given) -> Values:
        return self.solve(given) | {"mean_left": self.area_left(given)}

    @mistake(
        "never conditioning",
        "All three answers are about a turbine that is still new. Use what you know: both parts "
        "have survived until today.",
    )
    def never_conditional(self, given: Given) -> Values:
        return self.from_new(given) | {"mean_left": self.area_left(given)}

    @mistake(
        "the mean minus the age",
        "The mean life includes the gearboxes that failed young, and this is not one of them. "
        "Start from the area under R beyond today.",
    )
    def subtracted(self, given: Given) -> Values:
        return self.solve(given) | {"mean_left": given.mean - given.age}

    @mistake(
        "the age at failure",
        "That is how old the gearbox can be expected to get. The farmer counts from today.",
    )
    def whole_life(self, given: Given) -> Values:
        right = self.solve(given)
        return right | {"mean_left": right["mean_left"] + given.age}

    @mistake(
        "one over the hazard",
        "1/h would be the mean time left if the hazard stayed where it is today. The gearbox's "
        "goes on rising.",
    )
    def frozen_hazard(self, given: Given) -> Values:
        return self.solve(given) | {"mean_left": 1 / gearbox_life(given.mean).hazard(given.age)}


class Fleets(Task):
    name = "fleets"
    title = "Reading five fleets"
    points = 2
    skill = "model"
    concepts = ("2.1", "2.4")
    kind = Ranking()
    statement = """
        A water company has followed five fleets of meters, A to E, for ten years. The figure shows
        the **cumulative** hazard $H(t)$ of each at every whole year. List the five letters in
        this order:

        1. the fleet with a *constant* hazard, which only frost and diggers destroy;
        2. the one with an *increasing* hazard, whose gears wear out;
        3. the one with a *decreasing* hazard, which left the factory with hidden flaws;
        4. the one with a *bathtub*, a hazard that falls and then rises;
        5. the one with a *hump*, a hazard that rises and then falls, as a bad batch dies out.
    """
    years = range(11)
    # The directions in which each fleet's hazard moves, in the order asked for.
    trends = ((), (1,), (-1,), (-1, 1), (1, -1))

    def draw(self, draw: Draw) -> Given:
        flaws = rt.Weibull(shape=draw.number(0.4, 0.5, step=0.05), scale=10)
        late_wear = rt.Weibull(shape=draw.integer(5, 7), scale=10)
        bad_batch = rt.Weibull(shape=draw.number(3, 4, step=0.5), scale=draw.integer(4, 5))
        lives = [
            rt.Exponential(scale=10),
            rt.Weibull(shape=draw.number(2, 3, step=0.25), scale=10),
            rt.Weibull(shape=draw.number(0.4, 0.55, step=0.05), scale=10),
            rt.CompetingRisks([flaws, late_wear]),
            rt.Mixture([bad_batch, rt.Exponential(scale=80)], weights=[0.5, 0.5]),
        ]
        curves = [self.curve(life, draw.number(0.6, 1, step=0.05)) for life in draw.shuffled(lives)]
        return Given(years=list(self.years), H=dict(zip("ABCDE", curves, strict=True)))

    def curve(self, life: rt.Lifetime, height: float) -> list[float]:
        """H scaled to about this height. Rounding its steps, not its values, keeps their trend."""
        values = life.cumulative_hazard(np.array(self.years))
        thousandths = [round(1000 * height * step / values[-1]) for step in np.diff(values)]
        return [sum(thousandths[:year]) / 1000 for year in self.years]

    def figure(self, given: Given) -> Any:
        from matplotlib.figure import Figure

        axes = Figure((8.4, 2.5), layout="constrained").subplots(1, len(given.H), sharey=True)
        for ax, (fleet, values) in zip(axes, given.H.items(), strict=True):
            ax.plot(given.years, values, marker="o", markersize=3, color="#0072b2", clip_on=False)
            ax.set(title=fleet, xlabel="age t (years)", xlim=(0, 10), ylim=(0, 1.05))
            ax.spines[["top", "right"]].set_visible(False)
            ax.grid(color="#e6e6e6", linewidth=0.6)
        axes[0].set_ylabel("cumulative hazard H(t)")
        return axes[0]

    def trend(self, cumulative: list[float]) -> tuple[int, ...]:
        """How the hazard moves from year to year. The last year stands for all later ones."""
        surviving = [*np.exp(-np.array(cumulative)), 0]
        life = rt.Discrete({year: a - b for year, (a, b) in enumerate(pairwise(surviving), 1)})
        moves = np.diff(life.hazard(np.array(self.years[1:])))
        return tuple(int(sign) for sign, _ in groupby(np.sign(moves[abs(moves) > 1e-9])))

    def solve(self, given: Given) -> list[str]:
        fleet_with = {self.trend(values): fleet for fleet, values in given.H.items()}
        return [fleet_with[trend] for trend in self.trends]

    @mistake(
        "the bends read backwards",
        "Every H rises; the hazard is its slope. Where H gets steeper, is the hazard going up or "
        "down?",
    )
    def backwards(self, given: Given) -> list[str]:
        constant, increasing, decreasing, bathtub, hump = self.solve(given)
        return [constant, decreasing, increasing, hump, bathtub]

    @mistake(
        "the curves with one bend",
        "Look again at the curves that bend one way only. Compare how much H gains in the first "
        "year with how much it gains in the last.",
    )
    def one_bend(self, given: Given) -> list[str]:
        constant, increasing, decreasing, bathtub, hump = self.solve(given)
        return [constant, decreasing, increasing, bathtub, hump]

    @mistake(
        "the curves with two bends",
        "Look again at the curves that bend both ways. Sketch the slope of each against age: "
        "that sketch is the hazard.",
    )
    def two_bends(self, given: Given) -> list[str]:
        constant, increasing, decreasing, bathtub, hump = self.solve(given)
        return [constant, increasing, decreasing, hump, bathtub]


class Pipe(Task):
    name = "pipe"
    title = "Three lines of a data sheet"
    points = 3
    skill = "model"
    concepts = ("2.3",)
    kind = Parts(shape=Number(), scale=Number(), mean=Number())
    statement = r"""
        A maker of coated steel pipe says three things about its sections in wet clay. All ages
        count from the day on which a section is laid.

        - No section can leak before the age of {{ coating }} years, when the coating gives way and
          rust sets in.
        - By the age of {{ early }} years, {{ leaked }} % have leaked.
        - At the age of {{ late }} years, {{ tight }} % are still tight.

        Match these with a Weibull life that has $R(t) = e^{-((t - \gamma)/\eta)^\beta}$ from its
        minimum life $\gamma$ on, where $\gamma$ is the age at which rust sets in. Give its
        `"shape"` $\beta$, its `"scale"` $\eta$ in years, and the `"mean"` age in years at which a
        section first leaks.
        {% if in_notebook %}
        Python has $\Gamma$ as `math.gamma`.
        {% else %}
        A spreadsheet has $\Gamma$ as `GAMMA`, and you may type `gamma(…)` in an answer.
        {% endif %}
    """

    def draw(self, draw: Draw) -> Given:
        coating, rusting = draw.integer(4, 10), draw.integer(6, 10)
        given = Given(
            coating=coating,
            early=coating + rusting,
            leaked=draw.integer(7, 14),
            late=coating + 2 * rusting + draw.integer(0, 3),
            # Far from 1/e, where the late age would be the scale whatever the shape.
            tight=draw.integer(55, 66),
        )
        # A wrong fit must miss all three answers, or it would earn a share for some students.
        right = self.solve(given)
        for fit in self.no_minimum, self.one_small, self.both_small, self.tight_as_failed:
            wrong = fit(given)
            draw.require(not any(math.isclose(wrong[x], right[x], rel_tol=0.003) for x in right))
        return given

    def failed(self, given: Given) -> list[float]:
        return [given.leaked / 100, 1 - given.tight / 100]

    def matched(self, given: Given, failed: list[float], minimum: float) -> Values:
        """The Weibull life of which these two fractions have failed by the two ages."""
        early, late = given.early - minimum, given.late - minimum

        def misfit(shape: float) -> float:  # the ratio of two quantiles does not depend on scale
            first, second = rt.Weibull(shape=shape, scale=1).quantile(failed)
            return math.log(second / first) - math.log(late / early)

        shape = root(misfit, 0.1, 10)
        scale = early / rt.Weibull(shape=shape, scale=1).quantile(failed[0])
        life = rt.Weibull(shape=shape, scale=scale, location=minimum)
        return {"shape": shape, "scale": scale, "mean": life.mean()}

    @remembered
    def solve(self, given: Given) -> Values:
        return self.matched(given, self.failed(given), given.coating)

    @mistake(
        "fitting without the minimum life",
        "Your curve passes through both points, but it lets a new section leak. The Weibull's "
        "clock starts when the rust does.",
    )
    def no_minimum(self, given: Given) -> Values:
        return self.matched(given, self.failed(given), 0)

    @mistake(
        "a mean without the minimum life",
        "Shape and scale are right. Your mean is the time for which a section rusts, and not its "
        "age when it leaks.",
    )
    def mean_of_rusting(self, given: Given) -> Values:
        right = self.solve(given)
        return right | {"mean": right["mean"] - given.coating}

    @mistake(
        "the tight ones counted as failed",
        "Read the last line of the data sheet again. Does it give F or R?",
    )
    def tight_as_failed(self, given: Given) -> Values:
        return self.matched(given, [given.leaked / 100, given.tight / 100], given.coating)

    @mistake(
        "the scale for the mean",
        "The mean time of rusting equals the scale only when the shape is 1. Find it from the "
        "area under R.",
    )
    def scale_for_mean(self, given: Given) -> Values:
        right = self.solve(given)
        return right | {"mean": given.coating + right["scale"]}

    @mistake(
        "the median for the mean",
        "That is the age by which half have leaked. The law is not symmetric, so its mean differs.",
    )
    def median_for_mean(self, given: Given) -> Values:
        right = self.solve(given)
        life = rt.Weibull(shape=right["shape"], scale=right["scale"], location=given.coating)
        return right | {"mean": life.quantile(0.5)}

    @mistake(
        "the fractions failed for H",
        "You set the Weibull's power equal to the fractions failed. It is the cumulative hazard, "
        "which you get from R by a logarithm.",
    )
    def both_small(self, given: Given) -> Values:
        return self.matched(given, [1 - math.exp(-x) for x in self.failed(given)], given.coating)

    @mistake(
        "F for H at the early age",
        "While few have failed, H is near F. But they are not equal, and the shape is sensitive "
        "to the difference.",
    )
    def one_small(self, given: Given) -> Values:
        early, late = self.failed(given)
        return self.matched(given, [1 - math.exp(-early), late], given.coating)


@cache
def any_lining() -> Values:
    """R, h and m for the hazard k/(limit − t), as they are before the limit."""
    t, k, limit = sp.symbols("t k limit", positive=True)
    life = rt.from_formula(t, hazard=k / (limit - t), end=limit)
    formulas = {"R": life.reliability(t), "h": life.hazard(t), "m": life.mean_residual_life(t)}
    return {name: sp.refine(x, t < limit) for name, x in formulas.items()}


class Lining(Task):
    name = "lining"
    title = "How long has the furnace left?"
    points = 3
    skill = "derive"
    concepts = ("2.1", "2.2")
    # Near the limit R is tiny, and a right answer with float coefficients would lose its digits.
    kind = Formula(lambda given: {"t": range(7, 2 * given.limit // 3, given.limit // 8)})
    statement = r"""
        Molten glass eats into the lining of a furnace. No lining outlasts {{ limit }} months, and
        the thinner it gets, the likelier it is to break through. At an age of $t$ months its
        hazard is

        $$h(t) = \frac{ {{- k -}} }{ {{- limit }} - t} \quad \text{per month,}
        \qquad 0 \le t < {{ limit }}.$$

        The works manager must order the next lining in good time. Derive the mean residual life
        $m(t)$, in months, as a formula in the symbol `t`. It need only hold for
        $0 \le t < {{ limit }}$.
    """
    t = sp.Symbol("t", positive=True)

    def draw(self, draw: Draw) -> Given:
        return Given(k=draw.integer(2, 6), limit=draw.integer(90, 180))

    def formula(self, given: Given, name: str) -> Any:
        data = {sp.Symbol(key, positive=True): value for key, value in vars(given).items()}
        return any_lining()[name].xreplace(data)

    def solve(self, given: Given) -> Any:
        return self.formula(given, "m")

    def mean(self, given: Given) -> Any:
        return self.solve(given).subs(self.t, 0)

    @mistake(
        "the area alone",
        "The area under R beyond t averages over all linings, with 0 for those that have already "
        "failed. Condition on this one having lasted until t.",
    )
    def undivided(self, given: Given) -> Any:
        return self.solve(given) * self.formula(given, "R")

    @mistake(
        "the area before t",
        "You integrated R over the months that have passed. The life that is left lies on the "
        "other side of t.",
    )
    def area_before(self, given: Given) -> Any:
        return self.mean(given) / self.formula(given, "R") - self.solve(given)

    @mistake(
        "one over the hazard",
        "1/h would be the mean time left if the hazard stayed where it is at t. Find R first, "
        "and then the area under it.",
    )
    def frozen_hazard(self, given: Given) -> Any:
        return 1 / self.formula(given, "h")

    @mistake(
        "the mean minus the age",
        "Your formula turns negative for an old lining. The mean life includes the linings that "
        "failed before t, and this is not one of them.",
    )
    def subtracted(self, given: Given) -> Any:
        return self.mean(given) - self.t

    @mistake(
        "the age at failure",
        "That is how old the lining can be expected to get. Residual life is counted from t.",
    )
    def whole_life(self, given: Given) -> Any:
        return self.solve(given) + self.t


class Streetlight(Task):
    name = "streetlight"
    title = "The bottom of the bathtub"
    points = 3
    skill = "model"
    concepts = ("2.4",)
    kind = Parts(lasts=Number(probability=True), age=Number(), hazard=Number())
    statement = """
        The power supply of a street light has three independent, competing failure modes: the
        first to strike ends its life.

        - **Bad solder joints.** Were they the only cause, the life would be Weibull with shape
          {{ solder.shape }} and scale {{ solder.scale }} years.
        - **Lightning,** which takes no notice of age. Were it the only cause, the mean life would
          be {{ years_per_strike }} years.
        - **A capacitor that dries out.** Were it the only cause, the life would be Weibull with
          shape {{ capacitor.shape }} and scale {{ capacitor.scale }} years.

        Under `"lasts"`, give the probability that a new supply lasts the town's contract of
        {{ contract }} years. Under `"age"`, give the age in years at which the supply's hazard,
        from all causes together, is lowest, and under `"hazard"` that lowest hazard, per year.
    """

    def draw(self, draw: Draw) -> Given:
        return Given(
            solder={"shape": draw.number(0.4, 0.7, step=0.1), "scale": 100 * draw.integer(3, 9)},
            years_per_strike=10 * draw.integer(8, 20),
            capacitor={"shape": draw.number(3, 5, step=0.5), "scale": draw.integer(14, 20)},
            contract=draw.integer(8, 12),
        )

    def causes(self, given: Given) -> dict[str, rt.Lifetime]:
        return {
            "solder": rt.Weibull(**given.solder),
            "lightning": rt.Exponential(scale=given.years_per_strike),
            "capacitor": rt.Weibull(**given.capacitor),
        }

    def answers(self, given: Given, causes: dict[str, rt.Lifetime]) -> Values:
        life = rt.CompetingRisks(causes)
        (age,) = life.hazard_shape().turning_points
        return {"lasts": life.reliability(given.contract), "age": age, "hazard": life.hazard(age)}

    @remembered
    def solve(self, given: Given) -> Values:
        return self.answers(given, self.causes(given))

    def each_failing(self, given: Given) -> list[float]:
        return [life.unreliability(given.contract) for life in self.causes(given).values()]

    @mistake(
        "where the two hazards cross",
        "At your age the solder's hazard equals the capacitor's. The sum is lowest where one "
        "falls exactly as fast as the other rises.",
    )
    def crossing(self, given: Given) -> Values:
        causes = self.causes(given)
        age = root(lambda t: causes["solder"].hazard(t) - causes["capacitor"].hazard(t), 0.1, 20)
        return self.solve(given) | {"age": age, "hazard": rt.CompetingRisks(causes).hazard(age)}

    @mistake(
        "forgetting the lightning",
        "A constant hazard does not move the bottom of the bathtub sideways, but it destroys "
        "supplies all the same.",
    )
    def no_lightning(self, given: Given) -> Values:
        causes = self.causes(given)
        del causes["lightning"]
        return self.answers(given, causes)

    @mistake(
        "a floor without the lightning",
        "The age is right. The lightning drops out of the derivative, but not out of the hazard.",
    )
    def no_floor(self, given: Given) -> Values:
        right = self.solve(given)
        return right | {"hazard": right["hazard"] - 1 / given.years_per_strike}

    @mistake(
        "adding the probabilities of failure",
        "More than one cause may be due within the contract, and the sum counts such a supply "
        "twice. It is the hazards that add.",
    )
    def added(self, given: Given) -> Values:
        return self.solve(given) | {"lasts": 1 - sum(self.each_failing(given))}

    @mistake(
        "averaging the causes",
        "An average suits a population in which each unit is of one kind. Here every supply "
        "faces all three causes at once.",
    )
    def averaged(self, given: Given) -> Values:
        right = self.solve(given)
        lasts = 1 - sum(self.each_failing(given)) / 3
        return right | {"lasts": lasts, "hazard": right["hazard"] / 3}


Kind = tuple[float, float, float]
Kinds = list[Kind]
Screening = Callable[[Kinds, float, float], Values]


def production_runs(given: Given, draw: Draw) -> list[tuple[Kinds, float, float]]:
    """One, two or four kinds of unit in any order, with the hours of burn-in and of warranty."""
    inputs: list[tuple[Kinds, float, float]] = []
    for size in 1, 2, 4:
        percents = [draw.integer(2, 12) for _ in range(size - 1)]
        weak = [(x / 100, draw.number(0.6, 2, step=0.1), draw.integer(40, 400)) for x in percents]
        shape, scale = draw.number(0.8, 1.4, step=0.1), 10_000 * draw.integer(2, 6)
        kinds: Kinds = draw.shuffled([*weak, ((100 - sum(percents)) / 100, shape, scale)])
        inputs.append((kinds, 24 * draw.integer(1, 7), 1000 * draw.integer(2, 9)))
    return inputs


def after_burn_in(kinds: Kinds, hours: float, warranty: float) -> Values:
    lives = [rt.Weibull(shape=shape, scale=scale) for _, shape, scale in kinds]
    life = rt.Mixture(lives, weights=[share for share, _, _ in kinds])
    return {
        "scrapped": life.unreliability(hours),
        "returned": life.residual(hours).unreliability(warranty),
        "hazard": life.hazard(hours),
    }


@lru_cache(maxsize=16)
def worked_run(hours: float, warranty: float, *kinds: Kind) -> Values:
    """The right answers, which all the mistakes share."""
    return after_burn_in(list(kinds), hours, warranty)


class Production:
    """Every kind's share, R and h as arrays, for the mistakes to combine in their own ways."""

    def __init__(self, kinds: Kinds) -> None:
        self.shares, self.shapes, self.scales = np.array(kinds).T

    def reliabilities(self, age: float) -> Any:
        return np.exp(-((age / self.scales) ** self.shapes))

    def hazards(self, age: float) -> Any:
        return self.shapes / age * (age / self.scales) ** self.shapes

    def working(self, age: float) -> Any:
        """Each kind's survivors, as a fraction of all the modules made."""
        return self.shares * self.reliabilities(age)


class BurnIn(Task):
    name = "burn_in"
    title = "What a burn-in buys"
    points = 4
    skill = "program"
    concepts = ("2.2", "2.5")
    kind = Function(
        production_runs,
        returns=Parts(**dict.fromkeys(["scrapped", "returned", "hazard"], Number(tolerance=1e-6))),
    )
    statement = r"""
        A factory's laser modules look alike, but are of several kinds. Each kind has a Weibull
        life, $R(t) = e^{-(t/\eta)^\beta}$, and is described by a tuple: its share of production,
        its shape $\beta$, and its scale $\eta$ in hours. The shares add up to 1. For instance:

        `kinds = {{ kinds }}`

        Every module is run for `hours` hours at the factory, where it ages just as it does in
        service. Those that fail are scrapped, and the rest are sold. The warranty covers the
        first `warranty` hours of running **after the sale**. Both times are positive.

        Write `burn_in(kinds, hours, warranty)`, for any number of kinds. It returns a dict of
        three numbers, each right to seven significant digits:

        - `"scrapped"`: the fraction of the modules **made** that fail at the factory;
        - `"returned"`: the fraction of the modules **sold** that fail under warranty;
        - `"hazard"`: the hazard of the modules sold, per hour, at the moment of sale.

        Only the function is marked. Once it is right, try it on the `kinds` above, with a warranty
        of 8760 hours: how many days of burn-in would you pay for?
    """

    def draw(self, draw: Draw) -> Given:
        percent = draw.integer(2, 9)
        weak = percent / 100, draw.number(0.8, 1.5, step=0.1), 10 * draw.integer(4, 12)
        sound = (100 - percent) / 100, draw.number(1.2, 2, step=0.1), 10_000 * draw.integer(8, 15)
        return Given(kinds=[weak, sound])

    def solve(self, given: Given) -> Screening:
        return after_burn_in

    def screening(self, **misread: Callable[[Production, float, float], float]) -> Screening:
        """The right function, but for the entries that are worked out in another way."""

        def burn_in(kinds: Kinds, hours: float, warranty: float) -> Values:
            made = Production(kinds)
            wrong = {name: entry(made, hours, warranty) for name, entry in misread.items()}
            return worked_run(hours, warranty, *kinds) | wrong

        return burn_in

    def hazard_by_old_shares(self, made: Production, hours: float, _: float) -> float:
        return float(made.shares @ made.hazards(hours))

    @mistake(
        "averaging the hazards as made",
        "You weighted the kinds' hazards by their shares of production. The burn-in has removed "
        "more of some kinds than of others.",
    )
    def averaged_hazards(self, given: Given) -> Screening:
        return self.screening(hazard=self.hazard_by_old_shares)

    @mistake(
        "the shares never change",
        "You aged each kind, but kept the shares of production for the modules sold. Changing "
        "those shares is the whole point of a burn-in.",
    )
    def old_shares(self, given: Given) -> Screening:
        def returned(made: Production, hours: float, warranty: float) -> float:
            lasting = made.reliabilities(hours + warranty) / made.reliabilities(hours)
            return float(made.shares @ (1 - lasting))

        return self.screening(returned=returned, hazard=self.hazard_by_old_shares)

    @mistake(
        "returns as a fraction of those made",
        "Your returns are a fraction of all the modules made. Only the survivors were sold.",
    )
    def unconditional(self, given: Given) -> Screening:
        def returned(made: Production, hours: float, warranty: float) -> float:
            return float(sum(made.working(hours) - made.working(hours + warranty)))

        return self.screening(returned=returned)

    @mistake(
        "the warranty starts in the factory",
        "The warranty runs from the sale. How old is a module when it ends?",
    )
    def early_warranty(self, given: Given) -> Screening:
        def returned(made: Production, hours: float, warranty: float) -> float:
            return float(1 - sum(made.working(warranty)) / sum(made.working(hours)))

        return self.screening(returned=returned)

    @mistake(
        "the survivors are new again",
        "Your shares of the survivors are right, but you start their lives afresh. Unless its "
        "shape is 1, a module remembers its hours at the factory.",
    )
    def as_new(self, given: Given) -> Screening:
        def returned(made: Production, hours: float, warranty: float) -> float:
            sold = made.working(hours)
            return float(np.average(1 - made.reliabilities(warranty), weights=sold))

        return self.screening(returned=returned)

    @mistake(
        "the density for the hazard",
        "Your hazard is the density, which counts failures among all the modules made. A hazard "
        "counts them among those that still work.",
    )
    def density(self, given: Given) -> Screening:
        return self.screening(
            hazard=lambda made, hours, _: made.working(hours) @ made.hazards(hours)
        )


class Advice(Written):
    name = "advice"
    title = "Does running make them stronger?"
    points = 2
    concepts = ("2.4", "2.5")
    rubric = {
        "Explains the fall by selection: no sensor improves, since each has a constant hazard, "
        "but the flawed ones fail first, so the survivors are more and more often sound.": 1,
        "Advises against burning in the fans, because their hazard increases (shape above 1): "
        "there are no weak ones to remove, and the survivors have less life left.": 0.5,
        "Names a cost or a limit of burning in the sensors, such as the time, the sensors "
        "scrapped, or that the hazard can never fall below that of the sound ones.": 0.5,
    }
    statement = """
        Of the pressure sensors that your factory makes, {{ percent }} % have a hidden flaw and a
        mean life of {{ flawed }} hours. The others have a mean life of {{ sound }} hours. Both
        kinds of life are exponential. The factory also makes fans, which are all of one kind:
        Weibull, with shape {{ shape }}. Your production manager writes: "The hazard of our sensors
        drops steeply in their first weeks, so running a product makes it stronger. Let us burn in
        the fans as well as the sensors."

        Reply in at most 120 words. Say why the sensors' hazard falls; whether you would burn in
        the fans, and why; and one cost or limit of burning in the sensors.
    """

    def draw(self, draw: Draw) -> Given:
        return Given(
            percent=draw.integer(2, 8),
            flawed=10 * draw.integer(5, 15),
            sound=10_000 * draw.integer(5, 12),
            shape=draw.number(2.2, 3.4, step=0.2),
        )


assignment = Assignment(
    "02",
    "Lifetime models",
    [Pump, Seals, SecondHand, Fleets, Pipe, Lining, Streetlight, BurnIn, Advice],
)
