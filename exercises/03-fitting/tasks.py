"""Assignment 03: fitting a model."""

import io
import math
import statistics
from collections.abc import Callable, Iterable, Sequence
from functools import cache, lru_cache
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
Times = Sequence[float]

NORMAL = statistics.NormalDist()


def weibull_quantile(failed: float, shape: float, scale: float) -> float:
    """Samples are made without NumPy or the library, so that no new version can change them."""
    return scale * math.pow(-math.log1p(-failed), 1 / shape)


def weibull_lives(draw: Draw, size: int, shape: float, scale: float) -> list[float]:
    """A random sample, without the last hundredth of either tail."""
    return [weibull_quantile(draw.integer(100, 9900) / 10_000, shape, scale) for _ in range(size)]


def whole_lives(draw: Draw, size: int, shape: float, scale: float) -> list[int]:
    """The same, rounded, with no tie and no zero."""
    lives = [round(x) for x in weibull_lives(draw, size, shape, scale)]
    draw.require(min(lives) > 0 and len(set(lives)) == size)
    return lives


def require_clear(
    draw: Draw, right: Values, wrong: Values, names: Iterable[str], by: float
) -> None:
    """A wrong method must miss these entries, or it would earn a share for some students."""
    draw.require(not any(math.isclose(wrong[x], right[x], rel_tol=by) for x in names))


@lru_cache(maxsize=64)
def _fitted(times: tuple[float, ...], family: str, **fixed: float) -> rt.Fit:
    return rt.fit(times, family, **fixed)


def fitted(times: Times, family: str, **fixed: float) -> rt.Fit:
    """Most mistakes start from the right fit, so make it once for each student's data."""
    return _fitted(tuple(times), family, **fixed)


def on_weibull_paper(times: Times, method: str = "benard") -> tuple[Any, Any]:
    positions = rt.plotting_positions(times, method)
    return np.log(positions.time), np.log(-np.log1p(-positions.unreliability))


def line_through(x: Any, y: Any) -> Values:
    """The Weibull whose line is the least-squares line of y on x."""
    slope, intercept = np.polyfit(x, y, 1)
    return {"shape": slope, "scale": math.exp(-intercept / slope)}


@lru_cache(maxsize=64)
def read_report(text: str) -> rt.LifeData:
    return rt.read_life_data(io.StringIO(text), decimal=",")


class Report(Task):
    name = "report"
    title = "The file from the laboratory"
    points = 2
    skill = "compute"
    concepts = ("3.1",)
    kind = Parts(mean=Number(), deviation=Number())
    statement = """
        A laboratory in Spain ran some relays until every one had failed, and sent you this file.
        (The lives are simulated.) *Duración* is a life in hours, and *Cantidad* the number of
        relays that had that life. In Spain a comma marks the decimals, and a point the thousands.

        ```text
        {{ text }}
        ```

        Describe the lives of all the relays, in hours: give their `"mean"`, and their standard
        `"deviation"` with the divisor $n - 1$, where $n$ is the number of relays.

        {% if in_notebook %}
        `io.StringIO({{ data }}.text)` behaves as the open file, once you `import io`. If
        `rt.read_life_data` will not guess how to read it, its message says what to tell it. What it
        returns has the columns as `.time` and `.count`.
        {% endif %}
    """

    def draw(self, draw: Draw) -> Given:
        lives = [10 * x for x in whole_lives(draw, 8, 2.5, draw.integer(110, 150))]
        draw.require(2 <= sum(x < 1000 for x in lives) <= 5)
        counts = draw.shuffled([1, 1, 1, 1, 2, 2, 3, draw.integer(2, 4)])
        rows = [f"{x:,};{count}".replace(",", ".") for x, count in zip(lives, counts, strict=True)]
        heading = ["Ensayo de vida de relés;", f"Lote {draw.integer(11, 98)};", ";"]
        lines = [*heading, "Duración (h);Cantidad", *rows[:5], ";", *rows[5:]]
        given = Given(text="\n".join(lines))
        right = self.solve(given)
        for method in self.rows, self.rows_and_n, self.points_as_decimals, self.at_face_value:
            require_clear(draw, right, method(given), right, 0.005)
        twice_wrong = self.described(self.misread(self.lives(given)), ddof=0)
        require_clear(draw, right, twice_wrong, right, 0.005)
        return given

    def described(self, lives: Any, ddof: int = 1) -> Values:
        return {"mean": np.mean(lives), "deviation": np.std(lives, ddof=ddof)}

    def lives(self, given: Given) -> Any:
        data = read_report(given.text)
        return np.repeat(data.time, data.count)

    def misread(self, lives: Any) -> Any:
        return np.where(lives < 1000, lives, lives / 1000)

    def solve(self, given: Given) -> Values:
        return self.described(self.lives(given))

    @mistake(
        "one relay to a row",
        "You counted each row once. Some rows stand for several relays: look at the counts.",
    )
    def rows(self, given: Given) -> Values:
        return self.described(read_report(given.text).time)

    @mistake(
        "one relay to a row, and the divisor n",
        "Some rows stand for several relays. And check what your standard deviation divides by.",
    )
    def rows_and_n(self, given: Given) -> Values:
        return self.described(read_report(given.text).time, ddof=0)

    @mistake(
        "thousands read as decimals",
        "Check the lives as you read them. The best relays seem to have lasted an hour or two.",
    )
    def points_as_decimals(self, given: Given) -> Values:
        return self.described(self.misread(self.lives(given)))

    @mistake(
        "thousands read as decimals, and one relay to a row",
        "Check the lives as you read them, and count them. Are they those that the file describes?",
    )
    def at_face_value(self, given: Given) -> Values:
        return self.described(self.misread(read_report(given.text).time))

    @mistake(
        "the divisor n",
        "Your deviation divides by n, as a spreadsheet's STDEV.P does, and NumPy unless you set "
        "ddof.",
    )
    def divisor(self, given: Given) -> Values:
        return self.described(self.lives(given), ddof=0)


class Paper(Task):
    name = "paper"
    title = "Six belts on Weibull paper"
    points = 3
    skill = "model"
    concepts = ("3.2",)
    # Wide enough for coordinates to three decimals, and for the medians that Benard approximates.
    kind = Parts(
        shape=Number(tolerance=4e-3), scale=Number(tolerance=3e-3), B10=Number(tolerance=6e-3)
    )
    statement = """
        Six drive belts broke after these numbers of hours (simulated):

        > {{ hours | join(", ") }}

        Put them on Weibull paper, at Benard's plotting positions. In place of a ruler, use the
        least-squares line of the paper's **vertical** coordinate on its horizontal one, which is
        {% if in_notebook %}
        what `np.polyfit(x, y, 1)` finds.
        {% else %}
        what a spreadsheet's `SLOPE` and `INTERCEPT` find.
        {% endif %}
        From that line, give the belts' `"shape"`, their `"scale"` in hours, and their `"B10"` life
        in hours.
    """

    def draw(self, draw: Draw) -> Given:
        shape, scale = draw.number(1.4, 2.4, step=0.1), draw.integer(60, 150)
        given = Given(hours=[10 * x for x in whole_lives(draw, 6, shape, scale)])
        right = self.solve(given)
        draw.require(1.1 < right["shape"] < 2.6)
        # A level line through the unsorted points would have no scale to recognise it by.
        draw.require(abs(np.polyfit(*self.as_listed(given), 1)[0]) > 0.1)
        other_lines = self.likelihood, self.sideways, self.no_hazard, self.unsorted
        for method in *other_lines, self.mean_ranks, self.hazen:
            wrong = method(given)
            require_clear(draw, right, wrong, ["scale"], 0.006)
            require_clear(draw, right, wrong, ["shape", "B10"], 0.012)
        return given

    def with_b10(self, parameters: Values, failed: float = 0.1) -> Values:
        return parameters | {"B10": rt.Weibull(**parameters).quantile(failed)}

    def as_listed(self, given: Given) -> tuple[Any, Any]:
        return np.log(given.hours), on_weibull_paper(given.hours)[1]

    def by_positions(self, given: Given, method: str = "benard", failed: float = 0.1) -> Values:
        return self.with_b10(line_through(*on_weibull_paper(given.hours, method)), failed)

    def solve(self, given: Given) -> Values:
        return self.by_positions(given)

    @mistake(
        "maximum likelihood",
        "Those are the estimates by maximum likelihood, whose line the library draws. They are "
        "good ones, but this task asks for the least-squares line through the points.",
    )
    def likelihood(self, given: Given) -> Values:
        return self.with_b10(fitted(given.hours, "weibull").parameters)

    @mistake(
        "x on y",
        "You made the horizontal distances least. Some programs do, but here it is the vertical "
        "ones.",
    )
    def sideways(self, given: Given) -> Values:
        x, y = on_weibull_paper(given.hours)
        slope, intercept = np.polyfit(y, x, 1)
        return self.with_b10({"shape": 1 / slope, "scale": math.exp(intercept)})

    @mistake(
        "mean ranks", "You plotted at i/(n + 1), the mean. Benard's formula is for the median."
    )
    def mean_ranks(self, given: Given) -> Values:
        return self.by_positions(given, "mean")

    @mistake("the middle of each step", "You plotted at (i − 0.5)/n. Look up Benard's formula.")
    def hazen(self, given: Given) -> Values:
        return self.by_positions(given, "hazen")

    @mistake(
        "ln F for the height",
        "It is the cumulative hazard that is a power of t, and not F. The height needs two "
        "logarithms.",
    )
    def no_hazard(self, given: Given) -> Values:
        positions = rt.plotting_positions(given.hours)
        return self.with_b10(line_through(np.log(positions.time), np.log(positions.unreliability)))

    @mistake("unsorted times", "The lowest position belongs to the first belt to break. Sort them.")
    def unsorted(self, given: Given) -> Values:
        line = line_through(*self.as_listed(given))
        return line | {"B10": weibull_quantile(0.1, **line)}  # the slope may be negative

    @mistake(
        "common logarithms of the times",
        "The slope is the shape only if both axes use the same logarithm. Take natural ones.",
    )
    def base_ten(self, given: Given) -> Values:
        right = self.solve(given)
        return right | {"shape": right["shape"] * math.log(10)}

    @mistake(
        "a tenth surviving",
        "The line is right. At your B10 life only a tenth of the belts are still whole.",
    )
    def b90(self, given: Given) -> Values:
        return self.by_positions(given, failed=0.9)


def solved(reliability: Callable[[float], float], failed: float) -> float:
    """The age by which this fraction has failed, by bisection."""
    low, high = 0.0, 100.0
    for _ in range(36):
        middle = (low + high) / 2
        low, high = (middle, high) if 1 - reliability(middle) < failed else (low, middle)
    return low


def lasting(age: float, shape: float, scale: float) -> float:
    return math.exp(-math.pow(age / scale, shape))


class Batches(Task):
    name = "batches"
    title = "Five kinds of trouble"
    points = 2
    skill = "model"
    concepts = ("3.1", "3.2")
    kind = Ranking()
    statement = """
        Forty valves of each of five makes, A to E, were run until they failed. The figure shows
        them on Weibull paper. The lives are simulated, with less scatter than a real test would
        have. Mind the numbers on the time axes, which differ. List the five letters in this order:

        1. the make with one cause of failure, a seat that **wears out** from the first day;
        2. the make with one cause of failure, whose **hazard falls** with age;
        3. the make in which **nothing can fail** until a coating has worn through;
        4. the make in which **every valve** is exposed both to accidents and to rapid wear late
           in life;
        5. the make in which **some of the valves** have a bad seal and fail early, while the
           others are sound.
    """
    size = 40
    stories = ("wear", "flaws", "coating", "competing", "mixture")

    def draw(self, draw: Draw) -> Given:
        wear, flaws = draw.number(2.5, 4, step=0.5), draw.number(0.5, 0.65, step=0.05)
        coating, late_wear = draw.number(0.5, 0.8, step=0.1), draw.integer(6, 8)
        weak = draw.number(0.25, 0.35, step=0.05)

        def competing(t: float) -> float:
            return lasting(t, 1, 3) * lasting(t, late_wear, 1.2)

        def mixed(t: float) -> float:
            return weak * lasting(t, 3, 0.1) + (1 - weak) * lasting(t, 3, 1.2)

        quantiles: list[Callable[[float], float]] = [
            lambda p: weibull_quantile(p, wear, 1),
            lambda p: weibull_quantile(p, flaws, 1),
            lambda p: coating + weibull_quantile(p, 1.1, 1),
            lambda p: solved(competing, p),
            lambda p: solved(mixed, p),
        ]
        samples = [self.even_sample(draw, quantile) for quantile in draw.shuffled(quantiles)]
        return Given(hours=dict(zip("ABCDE", samples, strict=True)))

    def even_sample(self, draw: Draw, quantile: Callable[[float], float]) -> list[float]:
        """One life from each fortieth of the law, so that chance cannot disguise the story."""
        unit = 500 * draw.integer(2, 12)
        failed = [(i + draw.integer(45, 85) / 100) / (self.size + 0.3) for i in range(self.size)]
        return [float(f"{unit * quantile(p):.3g}") for p in failed]

    def figure(self, given: Given) -> Any:
        from matplotlib.figure import Figure

        axes = Figure((8.4, 6), layout="constrained").subplots(2, 3).ravel()
        for ax, (make, hours) in zip(axes, given.hours.items(), strict=False):
            rt.plot.probability_paper(hours, line=False, time_unit="hours", ax=ax)
            ax.get_legend().remove()
            ax.set_title(make)
        axes[-1].remove()
        return axes[0]

    def story(self, hours: Times) -> str:
        """Read the slopes of the plot among the early, the middle and the late failures."""
        x, y = on_weibull_paper(hours)
        early, middle, late = (np.polyfit(x[s], y[s], 1)[0] for s in np.s_[:8, 8:18, 20:])
        if middle < min(early, late) / 2:
            return "mixture"
        if early > 2 * late:
            return "coating"
        if late > 2 * early:
            return "competing"
        return "wear" if fitted(hours, "weibull").parameters["shape"] > 1 else "flaws"

    def solve(self, given: Given) -> list[str]:
        make_with = {self.story(hours): make for make, hours in given.hours.items()}
        return [make_with[story] for story in self.stories]

    def exchanged(self, given: Given, first: str, second: str) -> list[str]:
        makes = dict(zip(self.stories, self.solve(given), strict=True))
        makes[first], makes[second] = makes[second], makes[first]
        return list(makes.values())

    @mistake(
        "the two straight plots",
        "Look again at the two straight plots. Their slopes are the shapes, and the time axes "
        "differ: over how many powers of ten do the lives of each spread?",
    )
    def slopes(self, given: Given) -> list[str]:
        return self.exchanged(given, "wear", "flaws")

    @mistake(
        "a mixture for competing modes",
        "Weak valves get used up, and then for a while few fail. A cause that threatens every "
        "valve is never used up.",
    )
    def some_or_all(self, given: Given) -> list[str]:
        return self.exchanged(given, "competing", "mixture")

    @mistake(
        "the bends read backwards",
        "Look again at the plots that bend one way only. Before a minimum life F is 0, which is "
        "infinitely far down the paper. What must the curve do near that age?",
    )
    def bends(self, given: Given) -> list[str]:
        return self.exchanged(given, "coating", "competing")

    @mistake(
        "a weak batch for a minimum life",
        "Two plots start steeply and then lean over. In one of them a second population begins "
        "to fail later on.",
    )
    def steep_starts(self, given: Given) -> list[str]:
        return self.exchanged(given, "coating", "mixture")


Fitter = Callable[[Times], Values]


def life_tests(given: Given, draw: Draw) -> list[tuple[list[float]]]:
    """Falling, rising and steeply rising hazards, in small and large units, once with a tie."""
    samples = []
    for size, shape, scale in (5, 2, 40), (30, 0.6, 0.05), (12, 9, 20_000), (60, 1.4, 900):
        lives = weibull_lives(draw, size, shape, scale * draw.number(1, 2, step=0.1))
        samples.append([float(f"{x:.3g}") for x in lives])
    samples[2].append(samples[2][0])
    draw.require(all(max(lives) > 1.3 * min(lives) for lives in samples))  # shapes well below 40
    return [(lives,) for lives in samples]


def weibull_fit(times: Times) -> Values:
    fit = rt.fit(times, rt.Weibull)
    return fit.parameters | {"log_likelihood": fit.log_likelihood}


class FitWeibull(Task):
    name = "fit_weibull"
    title = "Your own Weibull fitter"
    points = 4
    skill = "program"
    concepts = ("3.3",)
    # A general optimiser, at its default settings, gets no more than three or four digits right.
    kind = Function(
        life_tests, returns=Parts(shape=Number(), scale=Number(), log_likelihood=Number())
    )
    statement = r"""
        Write `fit_weibull(times)`, which fits $R(t) = e^{-(t/\eta)^\beta}$ to a complete sample
        by maximum likelihood. `times` is a list of positive floats, in any order and any unit,
        and they are not all equal. It returns a dict of three numbers, each right to four
        significant digits:

        - `"shape"`: $\hat\beta$, which you may take to lie between 0.1 and 40;
        - `"scale"`: $\hat\eta$;
        - `"log_likelihood"`: the sum of $\ln f(t_i)$ at those estimates.

        Reduce the problem to one equation in $\beta$, and solve that, by bisection or with
        `scipy.optimize.brentq`. Only the function is marked. Here are some simulated lives on
        which to compare it with `rt.fit`:

        `times = {{ times }}`
    """

    def draw(self, draw: Draw) -> Given:
        lives = whole_lives(draw, 7, draw.number(1.5, 3, step=0.1), draw.integer(200, 600))
        return Given(times=[float(x) for x in lives])

    def solve(self, given: Given) -> Fitter:
        return weibull_fit

    def with_parameters(self, estimate: Callable[[Any, float], Values]) -> Fitter:
        """A fitter that has other estimates, from the times and the right shape."""

        def fit_weibull(times: Times) -> Values:
            right = fitted(times, "weibull").parameters
            wrong = right | estimate(np.array(times), right["shape"])
            return wrong | {"log_likelihood": rt.log_likelihood(times, rt.Weibull(**wrong))}

        return fit_weibull

    def with_height(self, height: Callable[[Times, float], float]) -> Fitter:
        """A fitter that has another log-likelihood, from the times and the right one."""

        def fit_weibull(times: Times) -> Values:
            fit = fitted(times, "weibull")
            return fit.parameters | {"log_likelihood": height(times, fit.log_likelihood)}

        return fit_weibull

    @mistake(
        "least squares",
        "That is the line through the points on Weibull paper. It does not maximise the "
        "likelihood.",
    )
    def least_squares(self, given: Given) -> Fitter:
        return self.with_parameters(lambda t, _: line_through(*on_weibull_paper(t)))

    @mistake(
        "the mean for the scale",
        "The shape is right. The mean life estimates the scale only if the shape is 1.",
    )
    def mean_for_scale(self, given: Given) -> Fitter:
        return self.with_parameters(lambda t, _: {"scale": t.mean()})

    @mistake(
        "a sum for the mean",
        "The shape is right, but your scale grows with the size of the sample. Check where n goes.",
    )
    def summed(self, given: Given) -> Fitter:
        return self.with_parameters(lambda t, b: {"scale": np.sum(t**b) ** (1 / b)})

    @mistake(
        "the sign of the log-likelihood",
        "The estimates are right. Minimisers work on minus the log-likelihood; turn it back.",
    )
    def negated(self, given: Given) -> Fitter:
        return self.with_height(lambda _, right: -right)

    @mistake(
        "β for β − 1",
        "The estimates are right, but your density lacks a factor 1/t. It is the density of ln T.",
    )
    def of_logarithms(self, given: Given) -> Fitter:
        return self.with_height(lambda t, right: right + np.log(t).sum())

    @mistake(
        "the hazard for the density",
        "The estimates are right, but you summed ln h. A unit must also survive until it fails.",
    )
    def hazards(self, given: Given) -> Fitter:
        return self.with_height(lambda t, right: right + len(t))


@cache
def any_blade(shape: int) -> Values:
    """R and H, and their derivatives with respect to the scale, as formulas."""
    t, scale = sp.symbols("t scale", positive=True)
    life = rt.Weibull(shape=shape, scale=scale)
    formulas = {"R": life.reliability(t), "H": life.cumulative_hazard(t)}
    return formulas | {f"d{name}": sp.diff(x, scale) for name, x in formulas.items()}


class Blades(Task):
    name = "blades"
    title = "An error bar at every age"
    points = 3
    skill = "derive"
    concepts = ("3.3", "3.4")
    # Wide enough for constants that were rounded on the way.
    kind = Formula(
        lambda given: {"t": (min(given.weeks) / 2, statistics.mean(given.weeks))}, tolerance=1e-3
    )
    statement = r"""
        Long experience says that the hazard of a shredder's blade at an age of $t$ weeks is

        $$h(t) = \theta\,t{% if power > 1 %}^{{ power }}{% endif %},$$

        where only $\theta$ depends on the steel. Blades of a new steel broke after these numbers
        of weeks (simulated):

        > {{ weeks | join(", ") }}

        Write down the log-likelihood of $\theta$, and find $\hat\theta$ and its standard error
        from the observed information. Then use the delta method to derive the **standard error
        of the estimated reliability** $\hat R(t)$ itself, as a formula in the symbol `t` alone.
        Keep its constants exact, or to six significant digits.
    """

    def draw(self, draw: Draw) -> Given:
        power = draw.integer(1, 3)
        weeks = whole_lives(draw, draw.integer(5, 7), power + 1, draw.integer(14, 24))
        return Given(power=power, weeks=weeks)

    def fit(self, given: Given) -> rt.Fit:
        return fitted(given.weeks, "weibull", shape=given.power + 1)

    def formula(self, given: Given, name: str, scale: float | None = None) -> Any:
        scale = scale or self.fit(given).parameters["scale"]
        return any_blade(given.power + 1)[name].xreplace({sp.Symbol("scale", positive=True): scale})

    def error(self, given: Given) -> float:
        return self.fit(given).standard_errors["scale"]

    def solve(self, given: Given) -> Any:
        return self.formula(given, "dR") * self.error(given)

    @mistake("the variance", "That is the variance of the estimate. Take its square root.")
    def variance(self, given: Given) -> Any:
        return self.solve(given) ** 2

    @mistake(
        "a negative error",
        "R falls as θ rises, but a standard error is never negative. Take the size of the slope.",
    )
    def negative(self, given: Given) -> Any:
        return -self.solve(given)

    @mistake(
        "the error of H",
        "That is the standard error of the cumulative hazard. One more step leads to R.",
    )
    def of_hazard(self, given: Given) -> Any:
        return -self.formula(given, "dH") * self.error(given)

    @mistake(
        "no chain rule",
        "You gave R the same relative error as θ. Differentiate R with respect to θ: a factor "
        "comes down from the exponent.",
    )
    def relative(self, given: Given) -> Any:
        return self.formula(given, "R") / math.sqrt(len(given.weeks))

    @mistake(
        "the binomial error",
        "That is the error of a count of survivors, which uses no model. Start from the error "
        "of θ.",
    )
    def binomial(self, given: Given) -> Any:
        reliability = self.formula(given, "R")
        return sp.sqrt(reliability * (1 - reliability) / len(given.weeks))

    @mistake(
        "dividing by √n twice",
        "The information is that of the whole sample, so the standard error already allows for n.",
    )
    def twice(self, given: Given) -> Any:
        return self.solve(given) / math.sqrt(len(given.weeks))

    @mistake(
        "an exponential life",
        "You fitted a constant hazard. This one grows with age, so find H(t) first.",
    )
    def exponential(self, given: Given) -> Any:
        fit, t = fitted(given.weeks, "exponential"), sp.Symbol("t", positive=True)
        return t * sp.exp(-fit.parameters["rate"] * t) * fit.standard_errors["rate"]


@lru_cache(maxsize=64)
def lower_bound(fit: rt.Fit, failed: float, confidence: float, method: str) -> float:
    return float(fit.quantile_bounds(failed, confidence, side="lower", method=method).lower)


class Guarantee(Task):
    name = "guarantee"
    title = "What can you promise?"
    points = 2
    skill = "compute"
    concepts = ("3.3", "3.4")
    # Wide enough for the normal quantile as tables give it: 1.28, 1.64 or 1.65.
    kind = Parts(estimate=Number(), wald=Number(tolerance=6e-3), likelihood=Number(tolerance=8e-3))
    statement = """
        Twelve bearings were run to failure. Their lives, in hours, are simulated:

        > {{ hours | join(", ") }}

        Fit a two-parameter Weibull by maximum likelihood. The catalogue is to state an age by
        which no more than {{ percent }} % of such bearings fail. Give three candidates, in hours:

        - `"estimate"`: the fitted age by which {{ percent }} % fail;
        - `"wald"`: its **one-sided** lower bound at {{ confidence }} % confidence by Wald's
          method, made on the logarithm of that age, with the observed information;
        - `"likelihood"`: the same bound by the likelihood ratio.

        {% if in_notebook %}
        You may use the library.
        {% else %}
        This one needs a computer: the library, or a spreadsheet with a solver.
        {% endif %}
        Then ask yourself, for no marks, which of the three you would print.
    """

    def draw(self, draw: Draw) -> Given:
        shape, scale = draw.number(1.6, 2.6, step=0.1), draw.integer(200, 600)
        given = Given(
            hours=[10 * x for x in whole_lives(draw, 12, shape, scale)],
            percent=draw.choice([5, 10]),
            confidence=draw.choice([90, 95]),
        )
        draw.require(1.6 < fitted(given.hours, "weibull").parameters["shape"] < 3.2)
        # Most draws fail here, so do it before the search for the likelihood-ratio bound.
        fit = fitted(given.hours, "weibull")
        wald = lower_bound(fit, given.percent / 100, given.confidence / 100, "wald")
        draw.require(not math.isclose(self.by_expected_information(given), wald, rel_tol=0.02))
        draw.require(self.solve(given)["likelihood"] < 0.97 * wald)
        return given

    def bounds(self, given: Given, confidence: float) -> Values:
        fit, failed = fitted(given.hours, "weibull"), given.percent / 100
        lower = {x: lower_bound(fit, failed, confidence, x) for x in ("wald", "likelihood")}
        return {"estimate": fit.lifetime.quantile(failed)} | lower

    def solve(self, given: Given) -> Values:
        return self.bounds(given, given.confidence / 100)

    def z(self, given: Given) -> float:
        return NORMAL.inv_cdf(given.confidence / 100)

    def by_expected_information(self, given: Given) -> float:
        life, failed = fitted(given.hours, "weibull").lifetime, given.percent / 100
        height = math.log(-math.log1p(-failed))
        variance = (1 + 6 * ((height - 1 + np.euler_gamma) / math.pi) ** 2) / len(given.hours)
        return life.quantile(failed) * math.exp(-self.z(given) * math.sqrt(variance) / life.shape)

    @mistake(
        "two-sided bounds",
        "Your bounds take only half of the risk that is allowed, as the lower ends of two-sided "
        "intervals do. Check both the side and the confidence that you used.",
    )
    def two_sided(self, given: Given) -> Values:
        return self.bounds(given, (1 + given.confidence / 100) / 2)

    @mistake(
        "Wald's bound twice",
        "Your two bounds are the same. The library gives Wald's unless you name the other method.",
    )
    def wald_twice(self, given: Given) -> Values:
        right = self.solve(given)
        return right | {"likelihood": right["wald"]}

    @mistake(
        "no logarithm",
        "You took z standard errors from the age itself. Take them from its logarithm, and then "
        "go back to hours.",
    )
    def plain(self, given: Given) -> Values:
        age = fitted(given.hours, "weibull").quantile_bounds(given.percent / 100)
        return self.solve(given) | {"wald": age.estimate - self.z(given) * age.standard_error}

    @mistake(
        "the expected information",
        "You used the information of an average sample, as some handbooks do. The observed "
        "information is the curvature of this sample's own log-likelihood.",
    )
    def expected(self, given: Given) -> Values:
        return self.solve(given) | {"wald": self.by_expected_information(given)}

    @mistake(
        "leaving out the covariance",
        "Your delta method treats the estimates of shape and scale as independent. They are not.",
    )
    def uncorrelated(self, given: Given) -> Values:
        fit, right = fitted(given.hours, "weibull"), self.solve(given)
        (shape, scale), errors = fit.parameters.values(), fit.standard_errors
        by_shape = math.log(right["estimate"] / scale) / shape
        error = math.hypot(by_shape * errors["shape"], errors["scale"] / scale)
        return right | {"wald": right["estimate"] * math.exp(-self.z(given) * error)}


class Theories(Task):
    name = "theories"
    title = "Four engineers, four theories"
    points = 3
    skill = "model"
    concepts = ("3.3", "3.4")
    # It is the differences between AICs that matter, so each needs its decimals.
    kind = Parts(**dict.fromkeys("ABCD", Number(tolerance=1e-4)))
    statement = r"""
        Eight couplings of a stone crusher failed after these numbers of weeks (simulated):

        > {{ weeks | join(", ") }}

        Four engineers had each formed a theory before they saw the data.

        - **A:** "A piece of scrap iron gets in and breaks it. That can happen at any time, and
          age has nothing to do with it."
        - **B:** "It wears from new. The hazard is proportional to the
          {{ "age" if power == 1 else "square of the age" }}."
        - **C:** "Blows come at random at a steady rate. It survives {{ blows }} of them, and
          the next one breaks it."
        - **D:** "A crack grows by many small random factors, so the logarithm of the life is
          normal."

        Turn each theory into a family from chapter 2, with no minimum life. Fix what the theory
        fixes, and estimate the rest by maximum likelihood. Give the AIC of each, from the density
        of the life in weeks. Every estimate has a closed form. Then ask yourself, for no marks,
        whom the data rule out.
    """

    def draw(self, draw: Draw) -> Given:
        weeks = whole_lives(draw, 8, draw.number(1.2, 3, step=0.1), draw.integer(20, 40))
        given = Given(weeks=weeks, power=draw.integer(1, 2), blows=draw.integer(2, 4))
        right = self.solve(given)
        # The top of a likelihood is flat, so a poor estimate can score almost as well as the best.
        for method in self.mean_for_scale, self.matched_mean, self.borrowed_scale, self.power:
            require_clear(draw, right, method(given), "B", 4e-4)
        for method, names in (self.free_shapes, "BC"), (self.blows, "C"), (self.moments, "D"):
            require_clear(draw, right, method(given), names, 4e-4)
        return given

    def fits(self, given: Given) -> dict[str, rt.Fit]:
        return {
            "A": fitted(given.weeks, "exponential"),
            "B": fitted(given.weeks, "weibull", shape=given.power + 1),
            "C": fitted(given.weeks, "gamma", shape=given.blows + 1),
            "D": fitted(given.weeks, "lognormal"),
        }

    def scores(self, given: Given, **misread: rt.Fit) -> Values:
        return {name: fit.aic for name, fit in (self.fits(given) | misread).items()}

    def solve(self, given: Given) -> Values:
        return self.scores(given)

    def with_scale(self, given: Given, scale: float) -> Values:
        """The scores, if B is given this scale in place of the likeliest."""
        life = rt.Weibull(shape=given.power + 1, scale=scale)
        return self.solve(given) | {"B": 2 - 2 * rt.log_likelihood(given.weeks, life)}

    @mistake(
        "estimating the shapes",
        "You fitted the shapes for B and C. Each of those theories says what its shape is.",
    )
    def free_shapes(self, given: Given) -> Values:
        return self.scores(given, B=fitted(given.weeks, "weibull"), C=fitted(given.weeks, "gamma"))

    @mistake(
        "charging for a fixed shape",
        "Your likelihoods are right. AIC charges only for what was estimated from these data.",
    )
    def charged(self, given: Given) -> Values:
        right = self.solve(given)
        return right | {name: right[name] + 2 for name in "BC"}

    @mistake(
        "the hazard's power for the shape",
        "Look at B again. To what power of t is a Weibull's hazard proportional?",
    )
    def power(self, given: Given) -> Values:
        return self.scores(given, B=fitted(given.weeks, "weibull", shape=given.power))

    @mistake(
        "the mean for the scale",
        "Look at B again. The mean life estimates a Weibull's scale only if the shape is 1.",
    )
    def mean_for_scale(self, given: Given) -> Values:
        return self.with_scale(given, statistics.mean(given.weeks))

    @mistake(
        "matching the mean",
        "Your B has the sample's mean life. That is another method: maximise the likelihood.",
    )
    def matched_mean(self, given: Given) -> Values:
        mean_at_scale_one = math.gamma(1 + 1 / (given.power + 1))
        return self.with_scale(given, statistics.mean(given.weeks) / mean_at_scale_one)

    @mistake(
        "the scale of another shape",
        "Look at B again. Each shape has its own best scale, so fix the shape before you fit.",
    )
    def borrowed_scale(self, given: Given) -> Values:
        return self.with_scale(given, fitted(given.weeks, "weibull").parameters["scale"])

    @mistake("a blow too few", "Look at C again. For how many blows must you wait, in all?")
    def blows(self, given: Given) -> Values:
        return self.scores(given, C=fitted(given.weeks, "gamma", shape=given.blows))

    @mistake(
        "the density of the logarithm",
        "For D you used the normal density of ln T. To be compared with the others, it must be "
        "turned into a density of T.",
    )
    def of_logarithms(self, given: Given) -> Values:
        right = self.solve(given)
        return right | {"D": right["D"] - 2 * np.log(given.weeks).sum()}

    @mistake("a normal life", "Look at D again. It is the logarithm of the life that is normal.")
    def normal(self, given: Given) -> Values:
        return self.scores(given, D=fitted(given.weeks, "normal"))

    @mistake(
        "matching the mean and variance",
        "Your D has the sample's mean and variance. Maximum likelihood takes those of the "
        "logarithms.",
    )
    def moments(self, given: Given) -> Values:
        mean = statistics.mean(given.weeks)
        variance = math.log1p(statistics.pvariance(given.weeks) / mean**2)
        life = rt.Lognormal(mu=math.log(mean) - variance / 2, sigma=math.sqrt(variance))
        return self.solve(given) | {"D": 4 - 2 * rt.log_likelihood(given.weeks, life)}

    @mistake("the divisor n − 1", "For D, the σ that maximises the likelihood divides by n.")
    def divisor(self, given: Given) -> Values:
        sigma = statistics.stdev(map(math.log, given.weeks))
        held = fitted(given.weeks, "lognormal", sigma=sigma)
        return self.solve(given) | {"D": held.aic + 2}

    @mistake("no charge for parameters", "That is −2ℓ alone. AIC adds a charge for each estimate.")
    def uncharged(self, given: Given) -> Values:
        return {name: -2 * fit.log_likelihood for name, fit in self.fits(given).items()}


@lru_cache(maxsize=64)
def measured(fit: rt.Fit) -> Values:
    """No p-value is used, so the tests simulate as little as they may."""
    tests = {"D": rt.kolmogorov_smirnov, "A2": rt.anderson_darling}
    return {name: test(fit, samples=19).statistic for name, test in tests.items()}


def gaps_at_steps(u: Any) -> tuple[Any, Any]:
    """How far each step's top is above the model, and its foot below. A row of u is a sample."""
    n = u.shape[-1]
    return np.arange(1, n + 1) / n - u, u - np.arange(n) / n


class Distances(Task):
    name = "distances"
    title = "How far from a constant hazard?"
    points = 2
    skill = "compute"
    concepts = ("3.5",)
    kind = Parts(D=Number(tolerance=2e-3), A2=Number(tolerance=2e-3))
    statement = """
        A kind of contactor is said to have a constant hazard. Five of them failed after these
        numbers of months (simulated):

        > {{ months | join(", ") }}

        Fit an exponential life by maximum likelihood. Under `"D"`, give the Kolmogorov–Smirnov
        distance between the sample and that fit, and under `"A2"` the Anderson–Darling distance
        $A^2$. Give both as chapter 3 defines them, with no correction for the size of the sample.
        Sketch the staircase and the curve first.
    """

    def draw(self, draw: Draw) -> Given:
        months = whole_lives(draw, 5, draw.number(1.5, 2.5, step=0.1), draw.integer(30, 60))
        given = Given(months=months)
        tops, feet = gaps_at_steps(self.failed(given))
        # The widest gap is at the foot of a step, where it is most often overlooked.
        draw.require(feet.max() > 1.03 * tops.max())
        # Whoever overlooks it has the same answer, whether or not they take absolute values.
        draw.require(tops.max() > -tops.min())
        draw.require(abs(self.benard_gap(given) / feet.max() - 1) > 0.03)
        right = self.solve(given)
        require_clear(draw, right, self.unsorted(given), right, 0.01)
        return given

    def failed(self, given: Given) -> Any:
        return fitted(given.months, "exponential").lifetime.unreliability(np.sort(given.months))

    def weighted_sum(self, u: Any, paired: Any) -> float:
        n = len(u)
        return -n - (2 * np.arange(1, n + 1) - 1) / n @ np.log(u * (1 - paired))

    def benard_gap(self, given: Given) -> float:
        positions = rt.plotting_positions(given.months).unreliability
        return float(np.abs(positions - self.failed(given)).max())

    def solve(self, given: Given) -> Values:
        return dict(measured(fitted(given.months, "exponential")))

    @mistake(
        "only the tops of the steps",
        "You compared the model with i/n. Just before each failure the staircase is a step lower, "
        "and the gap may be wider there.",
    )
    def tops(self, given: Given) -> Values:
        return self.solve(given) | {"D": gaps_at_steps(self.failed(given))[0].max()}

    @mistake(
        "plotting positions for the staircase",
        "Benard's positions are for probability paper. D is measured from the plain fraction of "
        "the sample that has failed.",
    )
    def positions(self, given: Given) -> Values:
        return self.solve(given) | {"D": self.benard_gap(given)}

    @mistake(
        "both logarithms in the same order",
        "In A², the i-th smallest u is paired with the i-th largest. Check the second subscript.",
    )
    def unreversed(self, given: Given) -> Values:
        u = self.failed(given)
        return self.solve(given) | {"A2": self.weighted_sum(u, u)}

    @mistake(
        "unsorted times", "In both formulas, i counts the failures in order of age. Sort them."
    )
    def unsorted(self, given: Given) -> Values:
        u = fitted(given.months, "exponential").lifetime.unreliability(given.months)
        return {"D": np.max(gaps_at_steps(u)), "A2": self.weighted_sum(u, u[::-1])}

    @mistake("A for A²", "The sum gives A² itself. No square root is needed.")
    def root(self, given: Given) -> Values:
        right = self.solve(given)
        return right | {"A2": math.sqrt(right["A2"])}


class Bootstrap(Task):
    name = "p_value"
    title = "An honest p-value"
    points = 2
    skill = "program"
    concepts = ("3.5",)
    kind = Number()
    statement = """
        Eight transformers failed after these numbers of years (simulated):

        > {{ years | join(", ") }}

        Could their hazard be constant? Fit an exponential life by maximum likelihood, and find
        the p-value of the Kolmogorov–Smirnov distance by the parametric bootstrap.

        {% if in_notebook %}
        The random part has been done for you: `{{ data }}.simulated` is a list of
        {% else %}
        This one needs a spreadsheet or a short program, but the random part has been done for you.
        The rows of {{ download("samples.csv", simulated) }} are
        {% endif %}
        {{ simulated | length }} samples, each of eight lives drawn from that fit. Use these and no
        others. Give the p-value as a plain share of the {{ simulated | length }}, between 0 and 1,
        and do not count the real sample among them.
    """
    size = 8
    samples = 200

    def draw(self, draw: Draw) -> Given:
        years = whole_lives(draw, self.size, draw.number(1.3, 2, step=0.1), draw.integer(20, 30))
        # Far enough from the fit for the table to mislead, and not so far that no sample is.
        observed = self.observed(Given(years=years))
        draw.require(0.25 < observed < 0.37)
        mean = sum(years) / self.size
        simulated = [self.exponential_lives(draw, mean) for _ in range(self.samples)]
        # No count hangs on the fourth decimal of a distance.
        draw.require(np.abs(self.distances(simulated) - observed).min() > 2e-4)
        draw.require(np.abs(self.distances(simulated, mean) - observed).min() > 1e-9)
        given = Given(years=years, simulated=simulated)
        # Gaps on one side only, taken with their signs, must not give the right count by luck.
        above = self.gaps([years, *simulated])[0].max(axis=1)
        draw.require(np.mean(above[1:] >= above[0]) != self.solve(given))
        return given

    def exponential_lives(self, draw: Draw, mean: float) -> list[float]:
        failed = [draw.integer(1, 99_999) / 100_000 for _ in range(self.size)]
        return [float(f"{weibull_quantile(p, 1, mean):.3g}") for p in failed]

    def gaps(self, samples: Any, mean: float | None = None) -> tuple[Any, Any]:
        """Each sample's gaps from the exponential of this mean, or else from its own fit."""
        times = np.sort(samples)
        in_means = times / (mean or times.mean(axis=1, keepdims=True))
        return gaps_at_steps(rt.Exponential(rate=1).unreliability(in_means))

    def distances(self, samples: Any, mean: float | None = None) -> Any:
        return np.maximum(*self.gaps(samples, mean)).max(axis=1)

    def observed(self, given: Given) -> float:
        return self.distances([given.years])[0]

    def solve(self, given: Given) -> float:
        return np.mean(self.distances(given.simulated) >= self.observed(given))

    @mistake(
        "no fresh fit",
        "You measured every sample from the transformers' fit. The transformers were measured "
        "from a curve chosen to suit them, so each simulated sample deserves the same.",
    )
    def not_refitted(self, given: Given) -> float:
        distances = self.distances(given.simulated, statistics.mean(given.years))
        return np.mean(distances >= self.observed(given))

    @mistake("the table", "That p-value is for a law that was named before the data were seen.")
    def table(self, given: Given) -> float:
        from scipy.stats import kstwo

        return kstwo.sf(self.observed(given), self.size)

    @mistake("the wrong tail", "You counted the samples that fit better than the real one.")
    def wrong_tail(self, given: Given) -> float:
        return 1 - self.solve(given)

    @mistake(
        "only the tops of the steps",
        "Your distances compare the model with i/n alone. Check the foot of each step too.",
    )
    def tops(self, given: Given) -> float:
        widest = np.abs(self.gaps([given.years, *given.simulated])[0]).max(axis=1)
        return np.mean(widest[1:] >= widest[0])

    @mistake(
        "counting the real sample",
        "You added 1 above and below, as the library does. That is sound, but here give the plain "
        "share.",
    )
    def with_the_real_one(self, given: Given) -> float:
        return (self.solve(given) * self.samples + 1) / (self.samples + 1)


class Review(Written):
    name = "review"
    title = "Would you sign this?"
    points = 2
    concepts = ("3.1", "3.4", "3.5")
    rubric = {
        "Says that the table is for a law fixed in advance, so that with parameters estimated "
        "from the same data its p-value is too high, and that the remedy is to simulate samples "
        "from the fit and refit each.": 1,
        "Says that even a correct, high p-value does not prove the family: so small a sample "
        "would pass several.": 0.5,
        "Says that the B1 life is an uncertain estimate, beyond what so few units show, and asks "
        "for a lower confidence bound or for its value under other families.": 0.5,
    }
    statement = """
        A colleague asks you to sign this report. "We ran {{ units }} springs to failure, and
        fitted a Weibull by maximum likelihood. We looked up its Kolmogorov–Smirnov distance,
        {{ distance }}, in the standard table, and found p > 0.5. This proves that the life is
        Weibull. The fitted B1 life is {{ cycles }} thousand cycles, so we can guarantee that no
        more than 1 % of the springs will fail by then."

        Reply in at most 130 words. Say what is wrong with the p-value, and how to get a right one;
        what a high p-value would show, even if it were right; and what you would want to see
        before you gave the guarantee.
    """

    def draw(self, draw: Draw) -> Given:
        return Given(
            units=draw.integer(12, 18),
            distance=draw.number(0.14, 0.18, step=0.01),
            cycles=draw.integer(40, 95),
        )


assignment = Assignment(
    "03",
    "Fitting a model",
    [Report, Paper, Batches, FitWeibull, Blades, Guarantee, Theories, Distances, Bootstrap, Review],
)
