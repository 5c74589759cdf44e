"""Assignment 01: reliability as probability."""

import math
from collections.abc import Callable
from functools import cache
from itertools import pairwise
from typing import Any

import numpy as np
import sympy as sp
from scipy import stats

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
    Task,
    Written,
    mistake,
)

Values = dict[Any, Any]


def falling(draw: Draw, size: int) -> list[float]:
    """Reliabilities in hundredths, each below the one before."""
    return [percent / 100 for percent in sorted(draw.sample(range(5, 99), size), reverse=True)]


def all_differ(right: Values, wrong: Values) -> bool:
    """A wrong method must miss every entry, or it would earn a share for some students only."""
    return not any(math.isclose(wrong[key], right[key], rel_tol=0.005) for key in right)


def discrete_life(reliability: dict[int, float]) -> rt.Discrete:
    """The life that ends, at each of these times, with the probability by which R drops there."""
    drops = (before - after for before, after in pairwise([1, *reliability.values()]))
    return rt.Discrete(dict(zip(reliability, drops, strict=True)))


WHEN_NEW = {
    "bolts": "The share of a delivery that is outside its tolerance on arrival.",
    "screens": "The number of dead pixels on each as it comes off the line.",
    "pumps": "Whether each delivers its rated flow at the final inspection.",
    "cables": "The share that are found wrongly wired before they are packed.",
}
EARLY_FAILURES = {
    "diodes": "All worked when fitted. The hours until each burned out, often in its first week.",
    "seals": "All were tight when fitted. The days until each split, some from a flaw in moulding.",
    "chips": "All passed inspection. The hours until each died for good, some almost at once.",
}
REPLACED = {
    "bulbs": "The hours that each burned in a lighthouse, before the keeper put in a new one.",
    "belts": "The distance that each ran until it snapped, and the garage fitted another.",
    "bearings": "The revolutions until each seized and was scrapped, in a workshop's lathes.",
}
MENDED = {
    "lifts": "The dates on which each has broken down, over ten years of service.",
    "buses": "The distance that each covers between one breakdown and its next.",
    "printers": "The share of the year for which each was working, and not waiting to be mended.",
    "turbines": "The hours that each ran from its second failure to its third.",
}
OTHER_FIELDS = {
    "patients": "The months from the end of a treatment until the illness returns.",
    "jobseekers": "The weeks from losing a job until finding the next.",
    "subscribers": "The months from signing a contract until cancelling it.",
    "seedlings": "The days for which each stays alive in a drought.",
}


class Records(Task):
    name = "records"
    title = "What is being measured?"
    points = 1
    skill = "model"
    concepts = ("1.1",)
    kind = Each(Choice("quality", "non-repairable", "repairable", "other field"))
    statement = """
        A statistician is sent eight sets of records:

        | Name | What was recorded |
        |:--|:--|
        {% for name, record in records.items() %}
        | `"{{ name }}"` | {{ record }} |
        {% endfor %}

        Say what each one is about: the `"quality"` of a product, the life of a `"non-repairable"`
        product, the service given by a `"repairable"` product, or a lifetime from some
        `"other field"` than engineering. Judge the thing that is named, and not the machine that
        it is part of.
        {% if in_notebook %}
        Answer with a dict that has the eight names as its keys.
        {% endif %}
    """

    def draw(self, draw: Draw) -> Given:
        sizes = (WHEN_NEW, 2), (EARLY_FAILURES, 1), (REPLACED, 1), (MENDED, 2), (OTHER_FIELDS, 2)
        cases = [case for pool, size in sizes for case in draw.sample(list(pool.items()), size)]
        return Given(records=dict(draw.shuffled(cases)))

    def sorted_as(self, given: Given, *slips: tuple[Values, str]) -> Values:
        pools = [
            (WHEN_NEW, "quality"),
            (EARLY_FAILURES | REPLACED, "non-repairable"),
            (MENDED, "repairable"),
            (OTHER_FIELDS, "other field"),
        ]
        verdicts = {name: verdict for pool, verdict in [*pools, *slips] for name in pool}
        return {name: verdicts[name] for name in given.records}

    def solve(self, given: Given) -> Values:
        return self.sorted_as(given)

    @mistake(
        "an early failure taken for quality",
        "Poor quality may cause a failure, but ask what was recorded. Quality is judged at one "
        "moment, when the product is new. Does a clock run in the record?",
    )
    def early_as_quality(self, given: Given) -> Values:
        return self.sorted_as(given, (EARLY_FAILURES, "quality"))

    @mistake(
        "a replacement taken for a repair",
        "A new part mends the machine around it. Ask of the thing that is named whether one and "
        "the same unit can fail twice.",
    )
    def replaced_as_mended(self, given: Given) -> Values:
        return self.sorted_as(given, (REPLACED, "repairable"))


class Acceptance(Task):
    name = "acceptance"
    title = "Two ways to misjudge a lot"
    points = 2
    skill = "compute"
    concepts = ("1.2",)
    kind = Parts(good_rejected=Number(probability=True), bad_accepted=Number(probability=True))
    statement = """
        A maker of inverters buys capacitors in very large lots. From each lot it puts {{ n }} in
        an oven for 1000 hours, and accepts the lot if **at most {{ allowed }}** of them fail. They
        fail independently, each with probability {{ good }} if the lot is a good one, and with
        probability {{ bad }} if it is a bad one.

        A good lot arrives: under `"good_rejected"`, give the probability that it is rejected. A
        bad lot arrives: under `"bad_accepted"`, give the probability that it is accepted. Use the
        exact law of the number of failures, and no approximation to it.
    """

    def draw(self, draw: Draw) -> Given:
        given = Given(
            n=draw.integer(20, 50),
            allowed=draw.integer(2, 3),
            good=draw.number(0.02, 0.05, step=0.005),
            bad=draw.number(0.12, 0.2, step=0.01),
        )
        right = self.solve(given)
        draw.require(all(0.02 < risk < 0.35 for risk in right.values()))
        for slip in self.poisson, self.normal, self.uncorrected_normal, self.from_one:
            draw.require(all_differ(right, slip(given)))
        return given

    def risks(self, given: Given, accepted: Callable[[float], Any]) -> Values:
        return {"good_rejected": 1 - accepted(given.good), "bad_accepted": accepted(given.bad)}

    def solve(self, given: Given) -> Values:
        return self.risks(given, lambda q: stats.binom.cdf(given.allowed, given.n, q))

    @mistake(
        "fewer than, for at most",
        "A lot with exactly the allowed number of failures is still accepted.",
    )
    def fewer_than(self, given: Given) -> Values:
        return self.risks(given, lambda q: stats.binom.cdf(given.allowed - 1, given.n, q))

    @mistake(
        "one term of the sum",
        "You took the probability of exactly the allowed number of failures. A lot with fewer "
        "is accepted too.",
    )
    def exactly(self, given: Given) -> Values:
        return self.risks(given, lambda q: stats.binom.pmf(given.allowed, given.n, q))

    @mistake(
        "leaving out no failures",
        "Your sum starts at one failure. What happens to a lot in which nothing fails?",
    )
    def from_one(self, given: Given) -> Values:
        counts = range(1, given.allowed + 1)
        return self.risks(given, lambda q: np.sum(stats.binom.pmf(counts, given.n, q)))

    @mistake(
        "no binomial coefficient",
        "Each of your terms is the probability that certain capacitors fail and the rest do not. "
        "In how many ways can those that fail be chosen?",
    )
    def no_coefficient(self, given: Given) -> Values:
        counts = range(given.allowed + 1)
        return self.risks(given, lambda q: sum(q**k * (1 - q) ** (given.n - k) for k in counts))

    @mistake(
        "accepting the good lot",
        "One of your numbers is the probability of a right decision. Both should be risks.",
    )
    def good_accepted(self, given: Given) -> Values:
        right = self.solve(given)
        return right | {"good_rejected": 1 - right["good_rejected"]}

    @mistake(
        "the Poisson approximation",
        "That suits very many trials with a tiny probability each. Count the failures among a "
        "fixed number of independent units exactly.",
    )
    def poisson(self, given: Given) -> Values:
        return self.risks(given, lambda q: stats.poisson.cdf(given.allowed, given.n * q))

    @mistake(
        "the normal approximation",
        "So few failures are expected that their law is far from a bell. Add up its exact terms.",
    )
    def normal(self, given: Given) -> Values:
        return self.bell_up_to(given, given.allowed + 0.5)

    @mistake(
        "the normal approximation, uncorrected",
        "A count of so few failures is far from a continuous bell. Add up its exact terms.",
    )
    def uncorrected_normal(self, given: Given) -> Values:
        return self.bell_up_to(given, given.allowed)

    def bell_up_to(self, given: Given, limit: float) -> Values:
        n = given.n
        return self.risks(given, lambda q: stats.norm.cdf(limit, n * q, math.sqrt(n * q * (1 - q))))


class Crate(Task):
    name = "crate"
    title = "The crate with no label"
    points = 3
    skill = "model"
    concepts = ("1.2",)
    kind = Parts(old_press=Number(probability=True), next_leaks=Number(probability=True))
    statement = """
        A factory moulds gaskets on two presses, and fills each crate from one press only. The old
        press fills {{ percent_old }} % of the crates. In a pressure test, a gasket from the old
        press leaks with probability {{ old }}, and one from the new press with probability
        {{ new }}. Once the press is known, gaskets leak independently.

        A crate, taken at random, has lost its label. You test {{ tested }} of its gaskets, and
        exactly {{ leaked }} of them {{ "leaks" if leaked == 1 else "leak" }}.

        Given that result, find the probability that the crate came from the `"old_press"`. Under
        `"next_leaks"`, give the probability, given the same result, that one more gasket from this
        crate will leak when it is tested.

        The definition of conditional probability is all that you need, once you see that the
        result can come about through either press. Used in this way, it is called Bayes's rule.
    """

    def draw(self, draw: Draw) -> Given:
        given = Given(
            percent_old=5 * draw.integer(2, 8),
            old=draw.number(0.15, 0.3, step=0.01),
            new=draw.number(0.02, 0.06, step=0.01),
            tested=draw.integer(6, 15),
            leaked=draw.integer(1, 2),
        )
        right = self.solve(given)
        old_press = right["old_press"]
        draw.require(0.15 < old_press < 0.9 and abs(old_press - given.percent_old / 100) > 0.05)
        draw.require(all_differ(right, self.transposed(given)))
        return given

    def likelihoods(self, given: Given) -> Any:
        return stats.binom.pmf(given.leaked, given.tested, [given.old, given.new])

    def believing(self, given: Given, old_press: float) -> Values:
        next_leaks = old_press * given.old + (1 - old_press) * given.new
        return {"old_press": old_press, "next_leaks": next_leaks}

    def bayes(self, given: Given, prior: float, if_old: float, if_new: float) -> Values:
        return self.believing(given, prior * if_old / (prior * if_old + (1 - prior) * if_new))

    def solve(self, given: Given) -> Values:
        return self.bayes(given, given.percent_old / 100, *self.likelihoods(given))

    @mistake(
        "the condition the wrong way round",
        "That is the probability of the result, given the old press. You know the result, and "
        "want the probability of the press.",
    )
    def transposed(self, given: Given) -> Values:
        return self.believing(given, self.likelihoods(given)[0])

    @mistake(
        "not dividing by the evidence",
        "That is the probability of the old press and this result together. The result has "
        "happened, and either press could have given it.",
    )
    def joint(self, given: Given) -> Values:
        return self.believing(given, given.percent_old / 100 * self.likelihoods(given)[0])

    @mistake(
        "both presses equally likely",
        "Before any test, one press was already the likelier: they do not fill equal shares of "
        "the crates.",
    )
    def no_prior(self, given: Given) -> Values:
        return self.bayes(given, 0.5, *self.likelihoods(given))

    @mistake(
        "counting only the leaks",
        "The gaskets that held are evidence too. Use the probability of the whole result.",
    )
    def leaks_only(self, given: Given) -> Values:
        if_old, if_new = given.old**given.leaked, given.new**given.leaked
        return self.bayes(given, given.percent_old / 100, if_old, if_new)

    @mistake(
        "learning nothing about the next gasket",
        "Your second number holds for a crate of which nothing is known. Gaskets are independent "
        "only once the press is known, and the test has told you something about the press.",
    )
    def next_from_prior(self, given: Given) -> Values:
        untested = self.believing(given, given.percent_old / 100)
        return self.solve(given) | {"next_leaks": untested["next_leaks"]}

    @mistake(
        "the sample's share for the next gasket",
        "The share that leaked in so small a sample is not the probability. You know how each "
        "press behaves, and how likely each now is.",
    )
    def next_from_sample(self, given: Given) -> Values:
        return self.solve(given) | {"next_leaks": given.leaked / given.tested}


class Crucible(Task):
    name = "crucible"
    title = "A life counted in melts"
    points = 3
    skill = "compute"
    concepts = ("1.2", "1.3")
    kind = Parts(mean=Number(), cracks=Number(probability=True))
    statement = """
        A foundry uses each crucible until it cracks. Let $T$ be the number of the melt during
        which that happens, so that $T = 1$ for one that cracks in its very first melt.

        {{ reliability | table("$k$", "$R(k) = P(T > k)$") }}

        Give the `"mean"` of $T$, in melts.

        One crucible has come through {{ age }} melts uncracked, and the next order will take two
        more. Under `"cracks"`, give the probability that this crucible cracks during melt
        {{ age + 1 }} or melt {{ age + 2 }}.
    """

    def draw(self, draw: Draw) -> Given:
        last = draw.integer(7, 9)
        reliability = dict(enumerate([*falling(draw, last - 1), 0], 1))
        age = draw.integer(2, last - 3)
        draw.require(reliability[1] >= 0.85 and reliability[age] - reliability[age + 2] >= 0.1)
        return Given(reliability=reliability, age=age)

    def cracks_within_two(self, given: Given, age: int) -> Any:
        return discrete_life(given.reliability).residual(age).unreliability(2)

    def solve(self, given: Given) -> Values:
        return {
            "mean": discrete_life(given.reliability).mean(),
            "cracks": self.cracks_within_two(given, given.age),
        }

    @mistake(
        "a sum that starts at 1",
        "Try your sum on a crucible that is sure to crack in its first melt. Which term is not "
        "in the table?",
    )
    def no_first_term(self, given: Given) -> Values:
        return self.solve(given) | {"mean": sum(given.reliability.values())}

    @mistake(
        "joining the points by lines",
        "T takes whole values only, so R is a staircase. The area under it is made of rectangles.",
    )
    def trapezia(self, given: Given) -> Values:
        return self.solve(given) | {"mean": np.trapezoid([1, *given.reliability.values()])}

    @mistake(
        "weighting by R",
        "A mean weights each k by the probability that T equals k. The table gives the "
        "probability that T is greater.",
    )
    def weighted(self, given: Given) -> Values:
        return self.solve(given) | {"mean": sum(k * r for k, r in given.reliability.items())}

    @mistake(
        "not conditioning on survival",
        "That is the share of all new crucibles that crack in those two melts. This one is known "
        "to have come through the earlier ones.",
    )
    def joint(self, given: Given) -> Values:
        right = self.solve(given)
        return right | {"cracks": right["cracks"] * given.reliability[given.age]}

    @mistake(
        "as good as new",
        "That is the risk in the first two melts of a new crucible. This one has a past.",
    )
    def as_new(self, given: Given) -> Values:
        return self.solve(given) | {"cracks": self.cracks_within_two(given, 0)}

    @mistake(
        "one melt too early",
        "Coming through k melts uncracked is the event T > k, and not T ≥ k.",
    )
    def too_early(self, given: Given) -> Values:
        return self.solve(given) | {"cracks": self.cracks_within_two(given, given.age - 1)}

    @mistake(
        "one melt too late",
        "The crucible has yet to come through the first melt of the order. Which R(k) is the "
        "probability of what you know?",
    )
    def too_late(self, given: Given) -> Values:
        return self.solve(given) | {"cracks": self.cracks_within_two(given, given.age + 1)}

    @mistake(
        "adding the risks of the two melts",
        "Your risk for the second melt is that of a crucible which has come through the first. "
        "This one may not.",
    )
    def added(self, given: Given) -> Values:
        life = discrete_life(given.reliability)
        risks = (life.residual(age).unreliability(1) for age in (given.age, given.age + 1))
        return self.solve(given) | {"cracks": sum(risks)}

    @mistake("the complement", "That is the probability that the crucible finishes the order.")
    def complement(self, given: Given) -> Values:
        right = self.solve(given)
        return right | {"cracks": 1 - right["cracks"]}


class Anodes(Task):
    name = "anodes"
    title = "A mean read off a curve"
    points = 2
    skill = "compute"
    concepts = ("1.3",)
    kind = Parts(mean=Number(), outlast=Number(probability=True))
    statement = """
        Zinc anodes protect a harbour's steel piles by corroding in their place. The life $T$ of
        an anode is continuous, and its reliability $R(t) = P(T > t)$ runs in straight lines
        between these points:

        {{ reliability | table("$t$, in months", "$R(t)$") }}

        Find the `"mean"` life, in months. Under `"outlast"`, give the probability that an anode
        lasts longer than that mean.
    """

    def draw(self, draw: Draw) -> Given:
        months = [0, *sorted(draw.sample(range(6, 73, 6), 4))]
        heights = [1, *(x / 20 for x in sorted(draw.sample(range(2, 20), 3), reverse=True)), 0]
        given = Given(reliability=dict(zip(months, heights, strict=True)))
        right = self.solve(given)
        # Neither a half nor a height from the table may pass for the second answer.
        draw.require(all(abs(right["outlast"] - guess) > 0.015 for guess in (0.5, *heights)))
        for slip in self.triangle, self.equal_widths, self.median, self.average_age:
            draw.require(all_differ(right, slip(given)))
        return given

    def figure(self, given: Given) -> Any:
        from matplotlib.figure import Figure

        months, heights = zip(*given.reliability.items(), strict=True)
        ax = Figure(figsize=(5.5, 2.8)).subplots()
        ax.plot(months, heights, marker="o", clip_on=False)
        ax.set(xlabel="$t$ (months)", xticks=months, xlim=(0, None), ylabel="$R(t)$", ylim=(0, 1))
        ax.spines[["top", "right"]].set_visible(False)
        ax.grid(alpha=0.3)
        return ax

    def mean_if_failing_at(self, given: Given, share: float) -> Any:
        """The mean if all that fail between two points do so at this share of the way."""
        stretches = pairwise(given.reliability.items())
        return rt.Discrete({a + share * (b - a): r - s for (a, r), (b, s) in stretches}).mean()

    def with_mean(self, given: Given, mean: float) -> Values:
        months, heights = zip(*given.reliability.items(), strict=True)
        return {"mean": mean, "outlast": np.interp(mean, months, heights)}

    def solve(self, given: Given) -> Values:
        # Along a straight stretch failures are spread evenly, so their mean is at its middle.
        return self.with_mean(given, self.mean_if_failing_at(given, 0.5))

    @mistake(
        "steps above the curve",
        "You held R at its height until the next point, as for a life that can end only at those "
        "times. Anodes fail in between too.",
    )
    def upper_steps(self, given: Given) -> Values:
        return self.with_mean(given, self.mean_if_failing_at(given, 1))

    @mistake(
        "steps below the curve",
        "Your rectangles leave out the triangle under each sloping line.",
    )
    def lower_steps(self, given: Given) -> Values:
        return self.with_mean(given, self.mean_if_failing_at(given, 0))

    @mistake(
        "one triangle",
        "Half the longest life is the mean if R falls in a single straight line. This curve bends.",
    )
    def triangle(self, given: Given) -> Values:
        return self.with_mean(given, max(given.reliability) / 2)

    @mistake(
        "stretches of equal width",
        "The points are not evenly spaced in time. Give each trapezium its own width.",
    )
    def equal_widths(self, given: Given) -> Values:
        width = max(given.reliability) / (len(given.reliability) - 1)
        return self.with_mean(given, width * np.trapezoid(list(given.reliability.values())))

    @mistake(
        "averaging the ages in the table",
        "Those ages are the corners of a curve, and not a sample of lives. Use the heights too.",
    )
    def average_age(self, given: Given) -> Values:
        return self.with_mean(given, sum(given.reliability) / len(given.reliability))

    @mistake(
        "the median for the mean",
        "That is the age by which half have failed. The mean depends on the whole curve.",
    )
    def median(self, given: Given) -> Values:
        months, heights = zip(*reversed(given.reliability.items()), strict=True)
        return {"mean": np.interp(0.5, heights, months), "outlast": 0.5}

    @mistake(
        "half outlast the mean",
        "Half outlast the median. The mean is another age, so find the height of the curve there.",
    )
    def half(self, given: Given) -> Values:
        return self.solve(given) | {"outlast": 0.5}

    @mistake("the complement", "That is the share of anodes that are spent before the mean life.")
    def complement(self, given: Given) -> Values:
        right = self.solve(given)
        return right | {"outlast": 1 - right["outlast"]}


@cache
def mean_lives_until(failure: int, fans: int) -> float:
    """The mean time of a failure, in mean lives of one fan."""
    return float(rt.Exponential(scale=1).order_statistic(failure, fans).mean())


class Tunnel(Task):
    name = "tunnel"
    title = "When the tunnel has to close"
    points = 3
    skill = "model"
    concepts = ("1.3", "1.4")
    kind = Parts(still_open=Number(probability=True), mean=Number())
    statement = """
        A road tunnel is ventilated by {{ fans }} new fans, which all run day and night. Their lives
        are independent, each with $R(t) = e^{-t/{{ mean_life }}}$ for $t$ in months. No fan is
        mended or changed while the tunnel is open. It stays open as long as **at least
        {{ needed }}** fans run, and closes for an overhaul the moment that fewer do.

        Under `"still_open"`, give the probability that it has not yet had to close after
        {{ months }} months. Under `"mean"`, give the mean time, in months, from the start until it
        closes.
    """

    def draw(self, draw: Draw) -> Given:
        fans = draw.integer(8, 16)
        given = Given(
            fans=fans,
            needed=fans - draw.integer(2, 4),
            mean_life=5 * draw.integer(8, 20),
            months=3 * draw.integer(3, 10),
        )
        draw.require(2 * given.needed > fans + 1)
        draw.require(0.2 < self.closing(given, self.fatal(given)).reliability(given.months) < 0.9)
        return given

    def fatal(self, given: Given) -> int:
        return int(given.fans - given.needed + 1)

    def closing(self, given: Given, failure: int) -> rt.Lifetime:
        return rt.Exponential(scale=given.mean_life).order_statistic(failure, given.fans)

    def closing_at(self, given: Given, failure: int) -> Values:
        return {
            "still_open": self.closing(given, failure).reliability(given.months),
            "mean": given.mean_life * mean_lives_until(failure, given.fans),
        }

    def solve(self, given: Given) -> Values:
        return self.closing_at(given, self.fatal(given))

    @mistake(
        "closing one failure too soon",
        "With exactly the required number of fans running, the tunnel is still open.",
    )
    def too_soon(self, given: Given) -> Values:
        return self.closing_at(given, self.fatal(given) - 1)

    @mistake(
        "closing one failure too late",
        "Count the fans that are running just after each failure. When are there first too few?",
    )
    def too_late(self, given: Given) -> Values:
        return self.closing_at(given, self.fatal(given) + 1)

    @mistake(
        "counting running fans as failures",
        "An order statistic is numbered by the fans that have failed. The rule of the tunnel "
        "counts those that still run.",
    )
    def wrong_end(self, given: Given) -> Values:
        return self.closing_at(given, given.needed)

    @mistake(
        "failures at a steady pace",
        "You took every wait between failures to be as long as the first. Failed fans are not "
        "changed, so fewer and fewer are left to fail.",
    )
    def steady(self, given: Given) -> Values:
        return self.solve(given) | {"mean": self.fatal(given) * given.mean_life / given.fans}

    @mistake(
        "the time at which the mean count gets there",
        "You found when the expected number of failures reaches the limit. That is not the "
        "expected time at which the number does. Start from the reliability of the closing time.",
    )
    def mean_count(self, given: Given) -> Values:
        fan = rt.Exponential(scale=given.mean_life)
        return self.solve(given) | {"mean": fan.quantile(self.fatal(given) / given.fans)}

    @mistake("the complement", "That is the probability that the tunnel has closed by then.")
    def complement(self, given: Given) -> Values:
        right = self.solve(given)
        return right | {"still_open": 1 - right["still_open"]}


t, b = sp.symbols("t b", positive=True)


@cache
def spring_life(power: int) -> rt.Lifetime:
    return rt.from_formula(t, unreliability=(t / b) ** power, end=b)


@cache
def spring_formula(function: str, power: int, failure: int, n: int) -> Any:
    """The density or the reliability of one failure among n springs, for t < b."""
    formula = getattr(spring_life(power).order_statistic(failure, n), function)(t)
    return formula.xreplace({piece: piece.args[0].expr for piece in formula.atoms(sp.Piecewise)})


class Rig(Task):
    name = "rig"
    title = "How long will the rig be busy?"
    points = 3
    skill = "derive"
    concepts = ("1.4",)
    # Here F is far from 0 and from 1, so a long sum with float coefficients keeps its digits.
    kind = Formula({"t": range(73, 83, 3), "b": range(97, 102, 4)})
    statement = r"""
        A fatigue rig flexes {{ n }} new springs at once. Their lives are independent and
        continuous, and none lasts beyond a time $b$:

        $$R(t) = 1 - \left(\frac{t}{b}\right)^{ {{- power -}} }, \qquad 0 \le t \le b.$$

        To save time, the test does not wait for them all. It stops at the moment when
        {{ stop_at }} springs have broken, and no broken spring is replaced.

        Derive the **density** of the time at which the test stops, for $0 < t < b$, as a formula
        in the symbols `t` and `b`.
    """

    def draw(self, draw: Draw) -> Given:
        n = draw.integer(5, 12)
        return Given(n=n, stop_at=draw.integer(2, n - 1), power=draw.integer(2, 5))

    def density(self, given: Given, failure: int) -> Any:
        return spring_formula("density", given.power, failure, given.n)

    def solve(self, given: Given) -> Any:
        return self.density(given, given.stop_at)

    @mistake(
        "leaving out the spring that breaks at t",
        "Some springs break before t and some after it, but one must break just then. Its "
        "density is a factor too.",
    )
    def no_density(self, given: Given) -> Any:
        return self.solve(given) / spring_formula("density", given.power, 1, 1)

    @mistake(
        "a binomial coefficient alone",
        "You chose which springs have broken when the test stops. Any one of those may be the "
        "one that breaks last.",
    )
    def binomial_only(self, given: Given) -> Any:
        return self.solve(given) / given.stop_at

    @mistake(
        "not counting the arrangements",
        "That is the density for one particular choice of which springs break before t, at t and "
        "after it. It does not integrate to 1.",
    )
    def one_arrangement(self, given: Given) -> Any:
        return self.solve(given) / (given.stop_at * math.comb(given.n, given.stop_at))

    @mistake(
        "R and F exchanged",
        "You are counting from the last failure. The springs that break before t each bring a "
        "factor F, and those that outlast it a factor R.",
    )
    def wrong_end(self, given: Given) -> Any:
        return self.density(given, given.n - given.stop_at + 1)

    @mistake(
        "the reliability for the density",
        "That is the probability that the test is still running at t. One more step leads from "
        "there to the density.",
    )
    def reliability(self, given: Given) -> Any:
        return spring_formula("reliability", given.power, given.stop_at, given.n)

    @mistake("the wrong sign", "A density is never negative, but the slope of a reliability is.")
    def negative(self, given: Given) -> Any:
        return -self.solve(given)


def fleets(given: Given, draw: Draw) -> list[tuple[list[float], int, int]]:
    """A first, a last and two middle failures. In the largest fleet some fail at time 0."""
    few, many = draw.integer(3, 6), draw.integer(30, 40)
    return [
        ([1.0, *falling(draw, 2), 0.0], 1, few),
        ([1.0, *falling(draw, 4), 0.0], few, few),
        ([1.0, 1.0, *falling(draw, 5), 0.0], draw.integer(2, 4), draw.integer(8, 12)),
        ([draw.number(0.7, 0.8, step=0.01), 0.6, 0.6, 0.25, 0.0], draw.integer(8, 12), many),
    ]


MeanOfFailure = Callable[[list[float], int, int], Any]


def terms(reliability: list[float], i: int, n: int) -> Any:
    """The probability that failure number i comes after k, for each k of the table."""
    life = discrete_life(dict(enumerate(reliability)))
    return life.order_statistic(i, n).reliability(np.arange(len(reliability)))


class MeanFailure(Task):
    name = "mean_failure"
    title = "When to order the next batteries"
    points = 4
    skill = "program"
    concepts = ("1.2", "1.3", "1.4")
    kind = Function(fleets, returns=Number(tolerance=1e-6))
    statement = r"""
        A depot puts $n$ new batteries into its buses on one day, and wants to know when, on
        average, it will lose the $i$-th of them. It tests them on that day, which is year 0, and
        again in years 1, 2, 3, … A battery's life $T$ is the year of the first test that it fails.

        The lives are independent, and share one law. It comes as a list in which
        `reliability[k]` is $P(T > k)$, from $k = 0$ on. The list ends with 0, and starts below 1
        if some batteries fail on the first day. For instance:

        `reliability = {{ reliability }}`

        Write `mean_failure(reliability, i, n)`. It returns the mean of $T_{i:n}$, the $i$-th
        smallest of the $n$ lives, for any $i$ from 1 to $n$. Several may fail in the same year,
        and each counts: of the lives 2, 2 and 5, the second smallest is 2. There may be 40
        batteries, which is too many to go through every outcome, and a simulation will not give
        the seven significant digits that are needed.
    """

    def draw(self, draw: Draw) -> Given:
        return Given(reliability=[1.0, *falling(draw, 4), 0.0])

    def solve(self, given: Given) -> MeanOfFailure:
        return lambda reliability, i, n: terms(reliability, i, n).sum()

    @mistake(
        "a sum that starts at 1",
        "Try a single battery that is sure to fail in year 1. The area under a staircase begins "
        "at time 0.",
    )
    def no_first_term(self, given: Given) -> MeanOfFailure:
        return lambda reliability, i, n: terms(reliability, i, n)[1:].sum()

    @mistake(
        "taking the first term to be 1",
        "That holds only if no battery can fail on the first day. Treat year 0 like the others.",
    )
    def first_term_one(self, given: Given) -> MeanOfFailure:
        return lambda reliability, i, n: 1 + terms(reliability, i, n)[1:].sum()

    @mistake(
        "counting from the last failure",
        "With i = 1 your function gives the longest life. Count the batteries that have failed "
        "by year k, and not those that are left.",
    )
    def wrong_end(self, given: Given) -> MeanOfFailure:
        return lambda reliability, i, n: terms(reliability, n - i + 1, n).sum()

    @mistake(
        "one failure too many",
        "If exactly i batteries have failed by year k, is the i-th failure still to come?",
    )
    def at_most(self, given: Given) -> MeanOfFailure:
        return lambda reliability, i, n: stats.binom.cdf(i, n, 1 - np.array(reliability)).sum()

    @mistake(
        "one term of the binomial sum",
        "The i-th failure is still to come if exactly i − 1 have failed, but also if fewer have.",
    )
    def exactly(self, given: Given) -> MeanOfFailure:
        return lambda reliability, i, n: stats.binom.pmf(i - 1, n, 1 - np.array(reliability)).sum()

    @mistake(
        "the formula for a density",
        "That formula lets only one unit fail at any moment, which holds for continuous lives. "
        "Here there are ties. The formula for the reliability does not mind them.",
    )
    def from_density(self, given: Given) -> MeanOfFailure:
        def mean(reliability: list[float], i: int, n: int) -> float:
            steps = enumerate(pairwise([1, *reliability]))
            parts = (
                k * (1 - r) ** (i - 1) * (before - r) * r ** (n - i) for k, (before, r) in steps
            )
            return i * math.comb(n, i) * sum(parts)

        return mean


class Brochure(Written):
    name = "brochure"
    title = "What the brochure does not say"
    points = 2
    concepts = ("1.1", "1.3", "1.4")
    rubric = {
        "Separates quality from reliability: an inspection shows that a sensor works when new, "
        "and not how long it will go on working.": 0.5,
        "Says that the mean is only the area under R(t): a long mean life is compatible with "
        "many early failures.": 0.5,
        "Sees that the first failure among all the sensors is what matters: with independent "
        "lives of one law, none fails by t with probability R(t) to the power n.": 0.5,
        "Asks for the reliability at the length of the study, or for life data that give it.": 0.5,
    }
    statement = """
        You are to cast {{ sensors }} strain sensors into the concrete of a bridge, for a study that
        lasts {{ years }} years. None can be mended, and the study needs them all. The supplier
        writes: "Every sensor passes our final inspection, and their mean life is {{ mean_life }}
        years. So you can be sure that none will fail during your study."

        Take both facts as true, and reply in at most 120 words. Say why neither supports the
        promise; how the number of sensors bears on it, with a formula and what that assumes; and
        what figure you would ask for instead.
    """

    def draw(self, draw: Draw) -> Given:
        return Given(
            sensors=5 * draw.integer(6, 16),
            years=draw.integer(3, 6),
            mean_life=5 * draw.integer(5, 10),
        )


assignment = Assignment(
    "01",
    "Reliability as probability",
    [Records, Acceptance, Crate, Crucible, Anodes, Tunnel, Rig, MeanFailure, Brochure],
)
