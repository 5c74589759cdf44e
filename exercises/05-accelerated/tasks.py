"""Assignment 05: accelerated tests."""

import math
import warnings
from collections.abc import Callable, Iterable
from functools import cache, wraps
from statistics import NormalDist
from typing import Any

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
    Task,
    Written,
    mistake,
)

Values = dict[str, Any]
Row = tuple[float, bool, float]
"""One unit: its hours on test, whether it failed, and its stress."""

# A wrong method must miss each entry by this fraction or more.
CLEAR = 0.01


def remembered(work: Callable[..., Any]) -> Callable[..., Any]:
    """The screening, the key and the mistakes ask for the same fits, so make each once."""
    answers: dict[str, Any] = {}

    @wraps(work)
    def once(task: Any, *arguments: Any, **options: Any) -> Any:
        if (key := repr((arguments, options))) not in answers:
            with warnings.catch_warnings(action="ignore", category=rt.ExtrapolationWarning):
                answers[key] = work(task, *arguments, **options)
        return answers[key]

    return once


def screened(task: Task, given: Given, draw: Draw, *mistakes: Callable[[Given], Values]) -> Given:
    """Reject data on which a mistake changes an entry, but by too little to lose its mark."""
    right = task.solve(given)
    for mistaken in mistakes:
        for name, wrong in mistaken(given).items():
            miss = abs(wrong / right[name] - 1)
            draw.require(miss < 1e-9 or miss > CLEAR)
    return given


def weibull_lives(draw: Draw, size: int, shape: float, scale: float) -> list[int]:
    """Simulated lives in order, by inverting R(t) at uniform numbers."""
    chances = [draw.integer(10, 990) / 1000 for _ in range(size)]
    return sorted(math.ceil(scale * (-math.log(u)) ** (1 / shape)) for u in chances)


def level(draw: Draw, lives: list[int], stop: int, stress: float, fewest: int) -> list[Row]:
    """One level of a test that ends at `stop`, with some failures and at least one survivor."""
    draw.require(stop not in lives and fewest <= sum(t < stop for t in lives) < len(lives))
    return [(min(t, stop), t < stop, stress) for t in lives]


def two_digits(hours: float) -> int:
    return int(float(f"{hours:.2g}"))


def columns(rows: Iterable[Row], stress: str) -> Values:
    return dict(zip(("hours", "failed", stress), map(list, zip(*rows, strict=True)), strict=True))


def life_data(given: Given, stress: str, survivors: str = "censored") -> rt.LifeData:
    """The sample, with its survivors "censored", or wrongly "failed" or "dropped"."""
    events = None if survivors == "failed" else given.failed
    data = rt.LifeData(given.hours, events, covariates={stress: getattr(given, stress)})
    return data[data.event] if survivors == "dropped" else data


def sample_table(stress: str, unit: str) -> str:
    """The part of a statement that sets out the sample, with a row for each level."""
    times = (
        "{% for t in hours %}{% if STRESS[loop.index0] == level %}"
        "{{ t }}{{ '' if failed[loop.index0] else '+' }}&ensp;{% endif %}{% endfor %}"
    )
    table = f"""

        | level | hours on test (+ marks a unit that had not failed) |
        |:--|:--|
        {{% for level in STRESS | unique %}}
        | {{{{ level }}}}&nbsp;{unit} | {times} |
        {{% endfor %}}
    """
    return table.replace("STRESS", stress).rstrip() + "\n"


def sample_file(name: str, stress: str) -> str:
    """The end of a statement whose sample must be fitted, for a reader who has no notebook."""
    text = """
        {% if not in_notebook %}
        This one needs a computer: a spreadsheet with a solver will do, or the library. The sample
        {% set sample = {"hours": hours, "failed": failed | map("int"), "STRESS": STRESS} %}
        is in {{ download("NAME", sample) }}.
        {% endif %}
    """
    return text.replace("NAME", name).replace("STRESS", stress)


AS_FAILURES = (
    "survivors as failures",
    "You counted the units marked + as failures. They were still working when the test ended.",
)
DROPPED = (
    "survivors left out",
    "You used the failures alone. The hours that the survivors ran without failing are evidence "
    "too, and without them the lives on test look too short.",
)


class Switches(Task):
    name = "switches"
    title = "More presses, or more switches?"
    points = 2
    skill = "model"
    concepts = ("5.1",)
    kind = Parts(years=Number(), units=Number())
    statement = r"""
        A lift's call button is pressed {{ daily }} times a day, 365 days a year. Its life,
        counted in presses, is Weibull with a known shape of {{ shape }} and an unknown scale,
        however fast the presses come. A rig presses each button on it {{ per_minute }} times a
        minute, day and night, and you may have the rig for {{ days }} days.

        Under `"years"`, give the years of service that this test stands for.

        You must show, with {{ confidence }} % confidence, that a button lasts {{ service }} years
        with probability {{ target }} or more. The test is passed if no button fails. So buttons
        that only just meet the target must pass with probability {{ 100 - confidence }} % at most.
        Under `"units"`, give the smallest whole number of buttons that will do.
    """

    def draw(self, draw: Draw) -> Given:
        given = Given(
            daily=50 * draw.integer(4, 10),
            shape=draw.number(1.5, 3, step=0.5),
            per_minute=5 * draw.integer(4, 10),
            days=draw.integer(20, 45),
            confidence=draw.choice([90, 95]),
            service=draw.integer(6, 10),
            target=draw.choice([0.97, 0.98, 0.99]),
        )
        needed = self.needed(given)
        draw.require(1.3 < self.years(given) / given.service < 2.2)
        # Rounding to the nearest whole number always falls short.
        draw.require(8 < needed < 90 and 0.08 < needed % 1 < 0.46)
        # Two cautious shortcuts always come out right: 1 - R for H, and rounding up on the way.
        one_life = self.needed(given, years=given.service)
        for spare in math.log(given.target) / (given.target - 1), math.ceil(one_life) / one_life:
            draw.require(needed * spare < math.ceil(needed) - 0.02)
        return given

    def years(self, given: Given) -> float:
        return float(given.per_minute * 60 * 24 * given.days / (given.daily * 365))

    def needed(self, given: Given, shape: float | None = None, years: float | None = None) -> float:
        """All pass with probability exp(-nH), if H is that of a button just on target."""
        shape = shape or given.shape
        scale = given.service / (-math.log(given.target)) ** (1 / shape)
        dose = rt.Weibull(shape=shape, scale=scale).cumulative_hazard(years or self.years(given))
        return float(-math.log(1 - given.confidence / 100) / dose)

    def answers(self, given: Given, units: float) -> Values:
        return {"years": self.years(given), "units": math.ceil(units)}

    def solve(self, given: Given) -> Values:
        return self.answers(given, self.needed(given))

    @mistake(
        "no credit for the longer test",
        "That many buttons would be needed if each were tested for just its service life. Yours "
        "are tested for longer, so each survivor is stronger evidence.",
    )
    def one_life(self, given: Given) -> Values:
        return self.answers(given, self.needed(given, years=given.service))

    @mistake(
        "only the total presses count",
        "You traded buttons for presses one for one, which holds for a constant hazard. These "
        "buttons wear out: how does H grow with the number of presses?",
    )
    def exponential(self, given: Given) -> Values:
        return self.answers(given, self.needed(given, shape=1))

    @mistake(
        "rounding down",
        "With that many buttons the confidence falls just short of what is asked.",
    )
    def rounded_down(self, given: Given) -> Values:
        return self.answers(given, self.needed(given) - 1)


class TwoOvens(Task):
    name = "two_ovens"
    title = "Two ovens, two lines"
    points = 2
    skill = "compute"
    concepts = ("5.2",)
    kind = Parts(log_linear=Number(), linear=Number(), zero=Number())
    statement = (
        "\n        Six power modules were run in each of two ovens. Their lives are exponential."
        + sample_table("celsius", "°C")
        + r"""
        With $x$ the temperature in °C, fit two models by maximum likelihood:
        $\ln\lambda = a_0 + a_1 x$, and $\lambda = a_0 + a_1 x$. Under `"log_linear"` and
        `"linear"`, give the rate that each formula gives at {{ use }} °C, in failures **per hour**,
        whether or not it makes sense. Under `"zero"`, give the temperature in °C at which the
        linear rate is zero. The data are simulated.
    """
    )

    def draw(self, draw: Draw) -> Given:
        cool, step = 10 * draw.integer(10, 13), draw.choice([20, 30])
        rows: list[Row] = []
        for celsius, mean, stop in (cool, 260, 200), (cool + step, 70, 100):
            lives = [10 * t for t in weibull_lives(draw, 6, 1, mean)]
            rows += level(draw, lives, 10 * stop, celsius, fewest=2)
        given = Given(**columns(rows, "celsius"), use=cool - 10 * draw.integer(4, 6))
        # With equally many failures, miscounting them would not move the zero.
        draw.require(sum(given.failed[:6]) != sum(given.failed[6:]))
        for survivors in "censored", "failed", "dropped":
            low, high = self.observed(given, survivors)
            draw.require((2.2 if survivors == "censored" else 1.2) < high / low < 8)
        return screened(self, given, draw, self.as_failures, self.dropped)

    def observed(self, given: Given, survivors: str) -> list[float]:
        ovens = life_data(given, "celsius", survivors).groups("celsius").values()
        return [oven.failures / oven.time.sum() for oven in ovens]

    @remembered
    def answers(self, given: Given, survivors: str = "censored") -> Values:
        data, stresses = life_data(given, "celsius", survivors), {"celsius": rt.linear}
        curve = rt.fit_accelerated(data, rt.Exponential, stresses)
        line = rt.fit_accelerated(data, rt.Exponential, stresses, rate="linear").parameters
        return {
            "log_linear": 1 / curve.at(celsius=given.use).mean(),
            "linear": line["intercept"] + line["celsius"] * given.use,
            "zero": -line["intercept"] / line["celsius"],
        }

    def solve(self, given: Given) -> Values:
        return dict(self.answers(given))

    @mistake(*AS_FAILURES)
    def as_failures(self, given: Given) -> Values:
        return dict(self.answers(given, "failed"))

    @mistake(*DROPPED)
    def dropped(self, given: Given) -> Values:
        return dict(self.answers(given, "dropped"))

    @mistake(
        "the mean life for the rate",
        "Your log-linear answer is a mean life in hours, which is what the library's line "
        "describes. The question asks for failures per hour.",
    )
    def mean_life(self, given: Given) -> Values:
        right = self.solve(given)
        return right | {"log_linear": 1 / right["log_linear"]}

    @mistake(
        "hiding the sign",
        "No real rate is negative, but the linear formula does not know that. Give what it says.",
    )
    def unsigned(self, given: Given) -> Values:
        right = self.solve(given)
        return right | {"linear": abs(right["linear"])}


class Adhesive(Task):
    name = "adhesive"
    title = "An activation energy"
    points = 2
    skill = "compute"
    concepts = ("5.3",)
    kind = Parts(energy=Number(), factor=Number(tolerance=2e-3), hazards=Number(tolerance=3e-3))
    statement = r"""
        A glued joint has a Weibull life of shape {{ shape }} at every temperature, and follows the
        Arrhenius relationship. Its median life is {{ cool_median }} hours at {{ cool }} °C, and
        {{ hot_median }} hours at {{ hot }} °C. It is used at {{ use }} °C. Take
        $k_B = 8.617 \times 10^{-5}$ eV per kelvin, and 0 °C as 273.15 K.

        Under `"energy"`, give the activation energy in eV. Under `"factor"`, give the hours of use
        that one hour at {{ hot }} °C stands for. Under `"hazards"`, give the hazard of a joint
        kept at {{ hot }} °C divided by that of a joint **of the same age** in use.
    """

    def draw(self, draw: Draw) -> Given:
        cool, hot_median = 5 * draw.integer(18, 22), 20 * draw.integer(10, 25)
        return Given(
            shape=draw.choice([1.4, 1.6, 1.8, 2.2, 2.4]),
            cool=cool,
            cool_median=two_digits(hot_median * draw.number(4, 8, step=0.1)),
            hot=cool + 5 * draw.integer(6, 8),
            hot_median=hot_median,
            use=5 * draw.integer(9, 13),
        )

    @remembered
    def answers(self, given: Given, test: float, zero: float = 0) -> Values:
        """With the shape known, a fit to the two medians draws the line through both."""
        levels = {"celsius": [given.cool + zero, given.hot + zero]}
        medians = rt.LifeData([given.cool_median, given.hot_median], covariates=levels)
        model = rt.fit_accelerated(medians, "weibull", {"celsius": rt.arrhenius}, shape=given.shape)
        use, oven = {"celsius": given.use + zero}, {"celsius": test + zero}
        return {
            "energy": model.parameters["celsius"],
            "factor": model.acceleration_factor(use=use, test=oven),
            "hazards": model.at(oven).hazard(100) / model.at(use).hazard(100),
        }

    def solve(self, given: Given) -> Values:
        return dict(self.answers(given, given.hot))

    @mistake(
        "degrees Celsius in the exponent",
        "The Arrhenius relationship needs the absolute temperature.",
    )
    def celsius(self, given: Given) -> Values:
        return dict(self.answers(given, given.hot, -273.15))

    @mistake(
        "the factor upside down",
        "An hour in the oven stands for more than an hour of use, and the hazard there is higher.",
    )
    def inverted(self, given: Given) -> Values:
        right = self.solve(given)
        return right | {"factor": 1 / right["factor"], "hazards": 1 / right["hazards"]}

    @mistake("the other oven", "Your factor belongs to the cooler of the two tests.")
    def other_oven(self, given: Given) -> Values:
        return dict(self.answers(given, given.cool))

    @mistake(
        "one factor for time and for hazard",
        "Those two are equal only for an exponential life. The hot joint's clock runs faster, and "
        "at the same age it is also further worn.",
    )
    def same_factor(self, given: Given) -> Values:
        right = self.solve(given)
        return right | {"hazards": right["factor"]}

    @mistake(
        "the extra wear alone",
        "You allowed for the hot joint being further worn. Each of its hours also holds more "
        "hours of use: differentiate H with the chain rule.",
    )
    def wear_alone(self, given: Given) -> Values:
        right = self.solve(given)
        return right | {"hazards": right["hazards"] / right["factor"]}


P, SHAPE = sp.symbols("p beta", positive=True)


@cache
def unit_quantile() -> Any:
    """The quantile of any Weibull life of scale 1, worked out once for all students."""
    return rt.Weibull(shape=SHAPE, scale=1).quantile(P)


class Derating(Task):
    name = "derating"
    title = "A rule for the designers"
    points = 2
    skill = "derive"
    concepts = ("5.3", "5.4")
    kind = Formula({"t": (5_000, 90_000), "R": (0.8, 0.99)})
    statement = r"""
        At {{ volts }} V, a film capacitor has a Weibull life of shape {{ shape }} and scale
        {{ scale }} hours. The shape is the same at every voltage $v$, and the scale is proportional
        to $v^{-{{ m }}}$.

        Designers want a rule. Find the highest voltage at which a capacitor lasts $t$ hours with
        probability $R$, as a formula in the symbols `t` and `R`. Do not round its constants.
    """
    t, R = sp.symbols("t R", positive=True)

    def draw(self, draw: Draw) -> Given:
        return Given(
            volts=10 * draw.integer(40, 80),
            shape=draw.choice([1.25, 1.6, 2, 2.5]),
            scale=50 * draw.integer(12, 40),
            m=draw.integer(4, 8),
        )

    def factor(self, given: Given, failed: Any) -> Any:
        """The acceleration factor that stretches this quantile of the tested life to t."""
        # The exponents are floats, since SymPy would factorise each number under an exact root.
        values = {P: failed, SHAPE: sp.Float(given.shape)}
        return self.t / (given.scale * unit_quantile().xreplace(values))

    def voltage(self, given: Given, factor: Any) -> Any:
        return given.volts * factor ** (-1 / given.m)

    def solve(self, given: Given) -> Any:
        return self.voltage(given, self.factor(given, 1 - self.R))

    @mistake(
        "the power law upside down",
        "By your rule, a longer life allows a higher voltage. Which way does the scale move?",
    )
    def inverted(self, given: Given) -> Any:
        return self.voltage(given, 1 / self.factor(given, 1 - self.R))

    @mistake("F for R", "By your rule a fraction R fails. R is the fraction that survives.")
    def complement(self, given: Given) -> Any:
        return self.voltage(given, self.factor(given, self.R))

    @mistake(
        "the power law applied to the hazard",
        "You multiplied H by the acceleration factor. The factor divides the scale, which is "
        "inside the Weibull's power.",
    )
    def on_hazard(self, given: Given) -> Any:
        return self.voltage(given, self.factor(given, 1 - self.R) ** given.shape)

    @mistake(
        "the fraction failed for H",
        "You took H = 1 - R, which is only an approximation. Use R = exp(-H).",
    )
    def small_h(self, given: Given) -> Any:
        return self.voltage(given, self.factor(given, 1 - sp.exp(self.R - 1)))


def oven_test(draw: Draw) -> Given:
    """Eight units in each of three ovens, from a Weibull life that follows Arrhenius."""
    cool, energy = 10 * draw.integer(11, 14), draw.number(0.6, 0.9, step=0.05)
    shape, at_cool = draw.number(1.8, 3, step=0.2), 500 * draw.integer(8, 14)
    rows: list[Row] = []
    for celsius, length in (cool, 0.85), (cool + 20, 1.05), (cool + 45, 1.15):
        scale = at_cool * math.exp(energy * 11_605 * (1 / (celsius + 273) - 1 / (cool + 273)))
        lives = weibull_lives(draw, 8, shape, scale)
        rows += level(draw, lives, two_digits(length * scale), celsius, fewest=3)
    return Given(**columns(rows, "celsius"), use=cool - 10 * draw.integer(3, 5))


def arrhenius_of_kelvin(celsius: Any) -> Any:
    """What the library computes if it is handed kelvin, and converts them again."""
    return rt.arrhenius(celsius + 273.15)


class Families(Task):
    name = "families"
    title = "Three families, one test"
    points = 2
    skill = "compute"
    concepts = ("5.3", "5.4")
    kind = Parts(**dict.fromkeys(["weibull", "lognormal", "gamma"], Number(tolerance=2e-3)))
    statement = (
        "\n        Eight optocouplers were aged in each of three ovens. The data are simulated."
        + sample_table("celsius", "°C")
        + r"""
        Fit an accelerated failure time model with the Arrhenius relationship, by maximum
        likelihood, in each of three families. Under `"weibull"`, `"lognormal"` and `"gamma"`, give
        that model's **B1 life** in hours at {{ use }} °C: the age by which 1 % have failed.

        {% if in_notebook %}
        Use the library, and read the warning that it gives; a warning costs no marks. For your own
        interest, compare the three AICs with the three answers.
        {% endif %}
    """
        + sample_file("optocouplers.csv", "celsius")
    )

    def draw(self, draw: Draw) -> Given:
        given = oven_test(draw)
        # No family's answer may pass for another's.
        low, middle, high = sorted(self.solve(given).values())
        draw.require(min(middle / low, high / middle) > 1 + CLEAR)
        return screened(self, given, draw, self.as_failures, self.dropped, self.linear, self.kelvin)

    @remembered
    def lives(self, given: Given, survivors: str, stress: Any) -> dict[str, rt.Lifetime]:
        data = life_data(given, "celsius", survivors)
        return {
            family: rt.fit_accelerated(data, family, {"celsius": stress}).at(celsius=given.use)
            for family in ("weibull", "lognormal", "gamma")
        }

    def quantiles(
        self, given: Given, survivors: str = "censored", stress: Any = rt.arrhenius, p: float = 0.01
    ) -> Values:
        return {name: x.quantile(p) for name, x in self.lives(given, survivors, stress).items()}

    def solve(self, given: Given) -> Values:
        return self.quantiles(given)

    @mistake(*AS_FAILURES)
    def as_failures(self, given: Given) -> Values:
        return self.quantiles(given, "failed")

    @mistake(*DROPPED)
    def dropped(self, given: Given) -> Values:
        return self.quantiles(given, "dropped")

    @mistake(
        "kelvin converted twice",
        "The 273.15 has been added twice. If you used the library, rt.arrhenius takes degrees "
        "Celsius, and adds it for you.",
    )
    def kelvin(self, given: Given) -> Values:
        return self.quantiles(given, stress=arrhenius_of_kelvin)

    @mistake(
        "a line in degrees Celsius",
        "You made the log of life linear in the temperature. Arrhenius makes it linear in the "
        "reciprocal of the absolute temperature.",
    )
    def linear(self, given: Given) -> Values:
        return self.quantiles(given, stress=rt.linear)

    @mistake("B10 for B1", "By those ages 10 % have failed. One per cent is a fraction of 0.01.")
    def b10(self, given: Given) -> Values:
        return self.quantiles(given, p=0.1)


class SameShape(Task):
    name = "same_shape"
    title = "Are the lines parallel?"
    points = 2
    skill = "model"
    concepts = ("5.3",)
    kind = Parts(statistic=Number(tolerance=2e-3), p=Number(tolerance=3e-3))
    statement = (
        "\n        Eight springs were cycled at each of four loads. The data are simulated."
        + sample_table("load", "N")
        + r"""
        The life at each load is Weibull. A colleague suspects that the springs do not break in the
        same way at every load. Test the hypothesis that all four lives have **one shape**, against
        the alternative that each has its own. Assume nothing, under either, about how the scale
        depends on the load.

        Under `"statistic"`, give the likelihood-ratio statistic, and under `"p"` its p-value from
        the large-sample $\chi^2$ law. Then decide for yourself whether you would fit one
        accelerated model to these data.
    """
        + sample_file("springs.csv", "load")
    )

    def draw(self, draw: Draw) -> Given:
        lightest, shape = 50 * draw.integer(4, 8), draw.number(1.6, 2.4, step=0.2)
        shapes = [shape] * 3 + [shape * draw.choice([1, 3])]
        rows: list[Row] = []
        for i, own in enumerate(shapes):
            scale = 4000 * (1 + i / 4) ** -4
            lives = weibull_lives(draw, 8, own, scale)
            stop = two_digits(scale * 1.4 ** (1 / own))
            rows += level(draw, lives, stop, lightest + i * lightest // 4, fewest=4)
            draw.require(len(set(lives)) == 8)
        given = Given(**columns(rows, "load"))
        draw.require(1.5 < self.solve(given)["statistic"] < 14)
        return screened(self, given, draw, self.with_line, self.both, self.below, self.as_failures)

    @remembered
    def gain(self, given: Given, survivors: str = "censored", scales: Any = rt.categorical) -> Any:
        data = life_data(given, "load", survivors)
        apart = sum(rt.fit(x, rt.Weibull).log_likelihood for x in data.groups("load").values())
        return apart - rt.fit_accelerated(data, rt.Weibull, {"load": scales}).log_likelihood

    def outcome(self, statistic: float, freedom: int = 3) -> Values:
        from scipy.special import chdtrc

        return {"statistic": statistic, "p": float(chdtrc(freedom, statistic))}

    def solve(self, given: Given) -> Values:
        return self.outcome(2 * self.gain(given))

    @mistake("the gain not doubled", "The statistic is twice the gain in log-likelihood.")
    def undoubled(self, given: Given) -> Values:
        return self.outcome(self.gain(given))

    @mistake(
        "a degree of freedom for each load",
        "Count the parameters of each model, and subtract. The smaller model has a shape too.",
    )
    def four(self, given: Given) -> Values:
        return self.outcome(2 * self.gain(given), 4)

    @mistake(
        "one degree of freedom",
        "It is one hypothesis, but it removes more than one parameter. Count those of each model.",
    )
    def one(self, given: Given) -> Values:
        return self.outcome(2 * self.gain(given), 1)

    @mistake(
        "testing the power law as well",
        "Your smaller model also puts the scales on a line, so a bend would count against the "
        "common shape. Leave each load a scale of its own.",
    )
    def with_line(self, given: Given) -> Values:
        return self.outcome(2 * self.gain(given, scales=rt.power_law))

    @mistake(
        "a joint test of the shape and the power law",
        "That is a sound test of two claims at once, but only the shape is in question. Leave "
        "each load a scale of its own in both models.",
    )
    def both(self, given: Given) -> Values:
        return self.outcome(2 * self.gain(given, scales=rt.power_law), 5)

    @mistake("the wrong tail", "The p-value is the chance of a statistic at least as large.")
    def below(self, given: Given) -> Values:
        right = self.solve(given)
        return right | {"p": 1 - right["p"]}

    @mistake(*AS_FAILURES)
    def as_failures(self, given: Given) -> Values:
        return self.outcome(2 * self.gain(given, "failed"))


Likelihood = Callable[[list[Row], float, float, float], float]
Term = Callable[[rt.Lognormal, float], float]


def voltage_test(draw: Draw, levels: int, size: int, stop: float) -> list[Row]:
    """Simulated lognormal lives of median 1000 hours at 20 V, cut off at `stop`."""
    rows: list[Row] = []
    for volts in sorted(draw.sample(range(16, 40, 2), levels)):
        for _ in range(size):
            z = NormalDist().inv_cdf(draw.integer(10, 990) / 1000)
            life = math.ceil(1000 * (20 / volts) ** 3 * math.exp(0.6 * z))
            rows.append((min(life, stop), life < stop, volts))
    return rows


def trial_points(given: Given, draw: Draw) -> list[tuple[list[Row], float, float, float]]:
    """A test without survivors, one with some in any order, and one without a failure."""
    survivors = [(100 * draw.integer(3, 9), False, volts) for volts in (14, 18)]
    tests = [
        voltage_test(draw, 2, 1, math.inf),
        draw.shuffled(voltage_test(draw, 3, 2, 500) + survivors),
        [(100 * draw.integer(8, 15), False, volts) for volts in (20, 24)],
    ]
    return [
        (
            rows,
            draw.number(15.6, 16.2, step=0.1),
            draw.number(-3.1, -2.9, step=0.05),
            draw.number(0.5, 0.9, step=0.1),
        )
        for rows in tests
    ]


def lognormal_at(volts: float, b0: float, b1: float, sigma: float) -> rt.Lognormal:
    return rt.Lognormal(mu=b0 + b1 * rt.power_law(volts), sigma=sigma)


def by_density(life: rt.Lifetime, hours: float) -> float:
    return math.log(life.density(hours))


def by_survival(life: rt.Lifetime, hours: float) -> float:
    return -float(life.cumulative_hazard(hours))


class LogLikelihood(Task):
    name = "log_likelihood"
    title = "What the library maximises"
    points = 4
    skill = "program"
    concepts = ("5.3",)
    kind = Function(trial_points, returns=Number(tolerance=1e-6))
    statement = r"""
        At a voltage $v$, a lamp's life $T$ in hours is lognormal: $\ln T$ is normal, with mean
        $b_0 + b_1 \ln v$ and standard deviation $\sigma$. A test is recorded as a list with one
        tuple for each lamp: its hours on test, whether it failed then (`True`) or was still working
        (`False`), and its voltage. Here is a simulated one:

        `rows = {{ rows }}`

        Write `log_likelihood(rows, b0, b1, sigma)`, which returns $\ell = \ln L$ for any such list.
        Use the density of $T$ itself, per hour, and drop no constant. You may use `math`, NumPy,
        SciPy and `statistics`.

        Only the function is marked. Once it is right, hand its negative to
        `scipy.optimize.minimize`, and compare the result with that of `rt.fit_accelerated`.
    """

    def draw(self, draw: Draw) -> Given:
        rows = voltage_test(draw, 3, 3, 800)
        draw.require(len({volts for _, failed, volts in rows if failed}) == 3)
        draw.require(5 <= sum(failed for _, failed, _ in rows) <= 7)
        return Given(rows=rows)

    def solve(self, given: Given) -> Likelihood:
        def log_likelihood(rows: list[Row], b0: float, b1: float, sigma: float) -> float:
            return sum(
                rt.log_likelihood(rt.LifeData([t], [failed]), lognormal_at(v, b0, b1, sigma))
                for t, failed, v in rows
            )

        return log_likelihood

    def summed(self, failure: Term = by_density, survivor: Term = by_survival) -> Likelihood:
        def log_likelihood(rows: list[Row], b0: float, b1: float, sigma: float) -> float:
            return sum(
                (failure if failed else survivor)(lognormal_at(v, b0, b1, sigma), t)
                for t, failed, v in rows
            )

        return log_likelihood

    @mistake(
        "the density of ln T",
        "For a failure you used the normal density of ln t. The density of T itself has one more "
        "factor, from the chain rule.",
    )
    def no_jacobian(self, given: Given) -> Likelihood:
        return self.summed(failure=lambda life, t: by_density(life, t) + math.log(t))

    @mistake(
        "the density of z",
        "For a failure you used the standard normal density alone. To make it a density per hour, "
        "multiply it by dz/dt.",
    )
    def standard(self, given: Given) -> Likelihood:
        return self.summed(failure=lambda life, t: by_density(life, t) + math.log(life.sigma * t))

    @mistake("no σ in the density", "A wider density is also lower. Look again at dz/dt.")
    def no_sigma(self, given: Given) -> Likelihood:
        return self.summed(failure=lambda life, t: by_density(life, t) + math.log(life.sigma))

    @mistake(
        "a constant dropped",
        "You left out the square root of 2π. It does not move the maximum, but it matters when "
        "families are compared.",
    )
    def no_constant(self, given: Given) -> Likelihood:
        return self.summed(failure=lambda life, t: by_density(life, t) + math.log(math.tau) / 2)

    @mistake(
        "survivors as failures",
        "You used the density for every lamp. Of a survivor we know only that its life is longer.",
    )
    def as_failures(self, given: Given) -> Likelihood:
        return self.summed(survivor=by_density)

    @mistake("survivors left out", "A lamp that was still working contributes a term too.")
    def dropped(self, given: Given) -> Likelihood:
        return self.summed(survivor=lambda life, t: 0.0)

    @mistake(
        "F for a survivor",
        "For a survivor you used the probability of failing by then. It did the opposite.",
    )
    def wrong_tail(self, given: Given) -> Likelihood:
        return self.summed(survivor=lambda life, t: math.log(life.unreliability(t)))

    @mistake("the wrong sign", "That is minus the log-likelihood, as a minimiser would want it.")
    def negated(self, given: Given) -> Likelihood:
        right = self.summed()
        return lambda *arguments: -right(*arguments)


# The B10 life in standard units, on lognormal paper and on Weibull paper.
Z_B10, W_B10 = NormalDist().inv_cdf(0.1), math.log(-math.log(0.9))


class SeeSaw(Task):
    name = "see_saw"
    title = "Bounds from somebody else's fit"
    points = 3
    skill = "derive"
    concepts = ("5.4",)
    kind = Parts(error=Number(), lower=Number(tolerance=2e-3), pivot=Number())
    statement = r"""
        A supplier has fitted a lognormal life to cable insulation: $\ln T$, with $T$ in hours, has
        mean $b_0 + b_1 x$ and standard deviation $\sigma$, where $x = \ln(v/{{ reference }})$ for a
        voltage $v$ in kV. You get no data, only the estimates and their covariance matrix, which
        you may take as exact.

        | | estimate | covariance with $\hat b_0$ | with $\hat b_1$ | with $\hat\sigma$ |
        |:--|--:|--:|--:|--:|
        | $\hat b_0$ | {{ b0 }} | {{ covariance[0] | join(" | ") }} |
        | $\hat b_1$ | {{ b1 }} | {{ covariance[1] | join(" | ") }} |
        | $\hat\sigma$ | {{ sigma }} | {{ covariance[2] | join(" | ") }} |

        Let $\psi$ be the natural logarithm of the B10 life. Under `"error"`, give the delta-method
        standard error of $\hat\psi$ at {{ use }} kV. Under `"lower"`, give the **one-sided** 95 %
        Wald lower bound on the B10 life there, made on $\psi$ and then turned into hours. Under
        `"pivot"`, give the voltage in kV at which the standard error of $\hat\psi$ is least.

        You will need $\Phi^{-1}(0.9) = 1.2816$ and $\Phi^{-1}(0.95) = 1.6449$.
    """

    def draw(self, draw: Draw) -> Given:
        # In thousandths. As in a real test, the errors of the intercept and the slope are opposed.
        slope, middle = 10 * draw.integer(15, 30), draw.number(0.3, 0.5, step=0.05)
        v00, v01 = round(draw.integer(15, 25) + middle**2 * slope), -round(middle * slope)
        v02, v12, v22 = draw.integer(5, 8), -draw.integer(6, 10), draw.integer(8, 12)
        matrix = [[v00, v01, v02], [v01, slope, v12], [v02, v12, v22]]
        reference = 10 * draw.integer(3, 6)
        given = Given(
            reference=reference,
            b0=draw.number(7.5, 8.5, step=0.1),
            b1=-draw.number(4, 6, step=0.1),
            sigma=draw.number(0.6, 0.9, step=0.05),
            covariance=[[entry / 1000 for entry in row] for row in matrix],
            use=round(reference * draw.number(0.5, 0.7, step=0.1)),
        )
        gradients = self.known_sigma, self.upper_tail, self.weibull_quantile, self.weibull_formula
        return screened(self, given, draw, self.diagonal, self.once, self.variance, *gradients)

    def answers(
        self,
        given: Given,
        z: float = Z_B10,
        by_sigma: float = Z_B10,
        crossed: float = 1,
        level: float = 0.95,
    ) -> Values:
        """ψ = μ + zσ, with slope `by_sigma` in σ. `crossed` multiplies the covariances."""
        x, normal = rt.power_law(given.use / given.reference), NormalDist()
        life = rt.Lognormal(mu=given.b0 + given.b1 * x, sigma=given.sigma)
        b10 = life.quantile(normal.cdf(z))
        g, v = [1, x, by_sigma], given.covariance
        terms = (
            g[i] * v[i][j] * g[j] * (1 if i == j else crossed) for i in range(3) for j in range(3)
        )
        error = math.sqrt(sum(terms))
        least = -crossed * (v[0][1] + g[2] * v[1][2]) / v[1][1]
        return {
            "error": error,
            "lower": b10 * math.exp(-normal.inv_cdf(level) * error),
            "pivot": given.reference * math.exp(least),
        }

    def solve(self, given: Given) -> Values:
        return self.answers(given)

    @mistake(
        "the variances alone",
        "You used only the diagonal of the matrix. The estimates are correlated, and their "
        "covariances count.",
    )
    def diagonal(self, given: Given) -> Values:
        return self.answers(given, crossed=0)

    @mistake(
        "each covariance once",
        "Each covariance stands twice in the matrix, and so twice in the variance of a sum.",
    )
    def once(self, given: Given) -> Values:
        return self.answers(given, crossed=0.5)

    @mistake(
        "σ taken as known",
        "Yours is the error of the median's logarithm. The B10 life depends on σ as well.",
    )
    def known_sigma(self, given: Given) -> Values:
        return self.answers(given, by_sigma=0)

    @mistake(
        "the wrong sign for σ",
        "Look at the last entry of your gradient. Does a larger σ raise the B10 life or lower it?",
    )
    def upper_tail(self, given: Given) -> Values:
        return self.answers(given, by_sigma=-Z_B10)

    @mistake("B90 for B10", "By your age 90 % have failed. The B10 life lies below the median.")
    def b90(self, given: Given) -> Values:
        return self.answers(given, z=-Z_B10, by_sigma=-Z_B10)

    @mistake(
        "the Weibull's quantile",
        "ln(-ln 0.9) belongs to the Weibull. Here ln T is normal, so use a normal quantile.",
    )
    def weibull_quantile(self, given: Given) -> Values:
        return self.answers(given, z=W_B10, by_sigma=W_B10)

    @mistake(
        "σ in the place of β",
        "That is the chapter's formula for a Weibull life. Write ψ afresh for a normal ln T, and "
        "differentiate it.",
    )
    def weibull_formula(self, given: Given) -> Values:
        slope = W_B10 / given.sigma**2
        return self.answers(given, z=slope, by_sigma=-slope)

    @mistake("the variance for the error", "A standard error is the square root of a variance.")
    def variance(self, given: Given) -> Values:
        right = self.solve(given)
        error, z = right["error"], NormalDist().inv_cdf(0.95)
        lower = right["lower"] * math.exp(z * (error - error**2))
        return right | {"error": error**2, "lower": lower}

    @mistake(
        "a two-sided bound",
        "That is the lower end of a two-sided interval. Here all of the 5 % goes on one side.",
    )
    def two_sided(self, given: Given) -> Values:
        return self.answers(given, level=0.975)

    @mistake("the pivot left as x", "You found the best x. Turn it back into a voltage.")
    def pivot_as_x(self, given: Given) -> Values:
        right = self.solve(given)
        return right | {"pivot": math.log(right["pivot"] / given.reference)}


class Guarantee(Task):
    name = "guarantee"
    title = "What can you promise?"
    points = 2
    skill = "compute"
    concepts = ("5.4",)
    kind = Parts(**dict.fromkeys(["estimate", "wald", "likelihood"], Number(tolerance=2e-3)))
    statement = (
        "\n        Eight transformer windings were aged in each of three ovens. The data are"
        " simulated."
        + sample_table("celsius", "°C")
        + r"""
        Fit a Weibull life with one shape and the Arrhenius relationship, by maximum likelihood.
        Under `"estimate"`, give the B10 life in hours at {{ use }} °C. Then give two **one-sided**
        95 % lower bounds on it, in hours: under `"wald"`, that of the delta method, made on the
        logarithm of the B10 life with the observed information; and under `"likelihood"`, that of
        the profile likelihood.
        {% if in_notebook %}
        These are the library's two methods, and you may use it.
        {% endif %}
    """
        + sample_file("windings.csv", "celsius")
    )

    def draw(self, draw: Draw) -> Given:
        mistakes = self.wald_twice, self.plain, self.as_failures, self.dropped
        return screened(self, oven_test(draw), draw, *mistakes)

    @remembered
    def bounds(self, given: Given, survivors: str = "censored", side: str = "lower") -> Values:
        data = life_data(given, "celsius", survivors)
        model = rt.fit_accelerated(data, rt.Weibull, {"celsius": rt.arrhenius})
        in_use = model.predict(celsius=given.use)
        return {"estimate": in_use.lifetime.quantile(0.1)} | {
            method: in_use.quantile_bounds(0.1, side=side, method=method).lower
            for method in ("wald", "likelihood")
        }

    def solve(self, given: Given) -> Values:
        return dict(self.bounds(given))

    @mistake(
        "two-sided bounds",
        "Those are the lower ends of two-sided intervals, which leave 2.5 % on each side.",
    )
    def two_sided(self, given: Given) -> Values:
        return dict(self.bounds(given, side="both"))

    @mistake(*AS_FAILURES)
    def as_failures(self, given: Given) -> Values:
        return dict(self.bounds(given, "failed"))

    @mistake(*DROPPED)
    def dropped(self, given: Given) -> Values:
        return dict(self.bounds(given, "dropped"))

    @mistake(
        "one method twice",
        "Both of your bounds are Wald's, which is what the library gives unless told otherwise.",
    )
    def wald_twice(self, given: Given) -> Values:
        right = self.solve(given)
        return right | {"likelihood": right["wald"]}

    @mistake(
        "a bound made on hours",
        "You subtracted standard errors from the B10 life itself. Subtract on the logarithm, and "
        "then turn the result into hours.",
    )
    def plain(self, given: Given) -> Values:
        right = self.solve(given)
        return right | {
            "wald": right["estimate"] * (1 + math.log(right["wald"] / right["estimate"]))
        }


class Report(Written):
    name = "report"
    title = "Would you sign?"
    points = 2
    concepts = ("5.1", "5.4")
    rubric = {
        "Says that the bound covers sampling error only, and assumes the fitted life–stress "
        "relationship (or the Weibull tail) far outside what was tested.": 0.5,
        "Sees that temperature and pressure rose together, so that their effects cannot be "
        "separated, and that use (cool, but at high pressure) lies off the line of the tests.": 0.5,
        "Explains that a failure mode which these stresses do not accelerate could be missed by so "
        "few valves and hours, and could alone break the requirement.": 0.5,
        "Proposes a test that meets one of these doubts, such as cool valves at high pressure, or "
        "many valves under use conditions. More valves at the same settings do not count.": 0.5,
    }
    statement = """
        A valve must last {{ mission }} hours at {{ use }} °C and 30 bar, with probability 0.999. A
        supplier ran {{ each }} valves to failure at each of three settings: {{ cool }} °C and 20
        bar, {{ cool + 20 }} °C and 26 bar, and {{ cool + 40 }} °C and 30 bar. Every one failed by a
        hardened seal, within 300 hours. The report says: "A Weibull model with a term for each
        stress fits well. Its lower 95 % bound on the reliability in use is 0.99999, so the
        requirement is proved."

        Reply in at most 150 words. Say what that bound does and does not allow for; what is wrong
        with the three settings; what the test could have missed altogether; and which test you
        would ask for next.
    """

    def draw(self, draw: Draw) -> Given:
        return Given(
            mission=1000 * draw.integer(5, 9),
            use=5 * draw.integer(6, 10),
            each=draw.integer(4, 6),
            cool=10 * draw.integer(13, 16),
        )


assignment = Assignment(
    "05",
    "Accelerated tests",
    [
        Switches,
        TwoOvens,
        Adhesive,
        Derating,
        Families,
        SameShape,
        LogLikelihood,
        SeeSaw,
        Guarantee,
        Report,
    ],
)
