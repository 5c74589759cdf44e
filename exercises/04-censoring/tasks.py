"""Assignment 04: censored data."""

import math
import statistics
from collections.abc import Callable, Iterable, Sequence
from fractions import Fraction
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
    Task,
    Written,
    mistake,
)

Values = dict[str, Any]
Unit = tuple[float, bool]
"""A time, and whether the unit failed then."""

Units = tuple[Unit, ...]

# About 1 %. It is irrational so that no ratio of two small fractions can sit exactly on it.
CLEAR = math.pi / 300


def life(draw: Draw, shape: float, scale: float) -> float:
    """A Weibull life, made without NumPy or the library so that no new version can change it."""
    return scale * math.pow(-math.log1p(-draw.integer(100, 9900) / 10_000), 1 / shape)


def field_sample(draw: Draw, size: int, shape: float, scale: float) -> Units:
    """Lives under random censoring, in whole numbers, so that a small scale brings ties."""
    pairs = [(life(draw, shape, scale), life(draw, 1.5, 1.5 * scale)) for _ in range(size)]
    return tuple((math.ceil(min(fails, leaves)), fails < leaves) for fails, leaves in pairs)


def as_data(units: Iterable[Unit], **covariates: Any) -> rt.LifeData:
    times, failed = zip(*units, strict=True)
    return rt.LifeData(times, failed, covariates=covariates)


def as_lists(units: Units) -> Values:
    return {"times": [t for t, _ in units], "failed": [failed for _, failed in units]}


def units_of(times: Sequence[float], failed: Sequence[bool]) -> Units:
    return tuple(zip(times, failed, strict=True))


def failure_times(units: Units) -> list[float]:
    return sorted(t for t, failed in units if failed)


def suspension_times(units: Units) -> list[float]:
    return sorted(t for t, failed in units if not failed)


def failures_alone(units: Units) -> Units:
    return tuple((t, True) for t, failed in units if failed)


def all_failed(units: Units) -> Units:
    return tuple((t, True) for t, _ in units)


def leaving_first(units: Units) -> Units:
    """A suspension goes just before a failure with which it is tied."""
    return tuple((t if failed else t - 1e-9, failed) for t, failed in units)


def one_to_a_step(units: Units) -> Units:
    """Of several failures at one time, only the first is counted."""
    return tuple((t, failed and (t, True) not in units[:i]) for i, (t, failed) in enumerate(units))


# Most mistakes start from the right estimate, so make it once for each student's data.
@lru_cache(maxsize=4096)
def curve_of(units: Units) -> Any:
    return rt.kaplan_meier(as_data(units))


@lru_cache(maxsize=2048)
def fitted(units: Units, family: str) -> rt.Fit:
    return rt.fit(as_data(units), family)


def mean_life(units: Units) -> float:
    return float(fitted(units, "exponential").lifetime.mean())


def require_clear(
    draw: Draw, task: Task, given: Given, names: Iterable[str], *methods: Callable[[Given], Values]
) -> None:
    """These wrong methods must miss these entries, or they would earn some students a share."""
    right = task.solve(given)
    for method in methods:
        wrong = method(given)
        draw.require(not any(math.isclose(wrong[x], right[x], rel_tol=CLEAR) for x in names))


def spanish(hours: float) -> str:
    return f"{hours:,.1f}".translate(str.maketrans(",.", ".,"))


class Pumps(Task):
    name = "pumps"
    title = "The file from the maintenance office"
    points = 3
    skill = "model"
    concepts = ("4.1", "4.2", "4.3")
    kind = Parts(mean=Number(), R=Number(probability=True))
    statement = """
        A Spanish waterworks keeps its pumps under water, where they run for part of each day. The
        maintenance office has sent you its spreadsheet on their seals, just as it was saved. (The
        record is simulated.)
        {% if in_notebook %}
        The grader has none of your files, so this one comes as bytes:

        ```python
        import io
        print({{ data }}.file.decode("cp1252"))  # to look at it
        rt.read_life_data(io.BytesIO({{ data }}.file))  # in place of its path
        ```
        {% else %}
        Download it as {{ download("pumps.csv", file) }}. Semicolons divide its columns, a comma
        marks the decimals, and a point the thousands. Tell your own spreadsheet so when you open
        it, and check that the numbers have come through unharmed.
        {% endif %}

        *En marcha* means running, and *sumergido* under water, whether running or not. *Fallo* is a
        failure, and *Cantidad* the number of pumps for which a row stands. The workshop has cut the
        failed seals open.
        {% if cause == "abrasion" %}
        It found that grit had scored them as the shaft turned. The water itself does them no harm.
        {% else %}
        It found that the water had corroded them, and as badly in idle pumps as in busy ones.
        {% endif %}

        Measure a seal's age on the clock that suits this finding, and give:

        - `"mean"`: the maximum likelihood estimate of its mean life in hours, if the hazard is
          constant;
        - `"R"`: the Kaplan–Meier estimate of its chance of outlasting {{ age }} hours.

        {% if in_notebook %}
        You may use the library. Its reader will stop and ask you for one decision. After that,
        check its report against the file.
        {% endif %}
    """
    columns = {"abrasion": 1, "corrosion": 2}

    def draw(self, draw: Draw) -> Given:
        cause = draw.choice(list(self.columns))
        scale = {"abrasion": 1000, "corrosion": 2000}[cause] * draw.number(9, 13, step=0.5)
        rows = [row for lot in range(1, 13) for row in self.lot(draw, lot, cause, scale)]
        rows.insert(draw.integer(8, 14), ";;;;")
        lines = [
            f"Estación de bombeo n.º {draw.integer(2, 19)};;;;",
            "Cierres mecánicos: situación a fin de año (datos simulados);;;;",
            ";;;;",
            "Lote;Tiempo en marcha (h);Tiempo sumergido (h);Estado;Cantidad",
            *rows,
        ]
        file = "".join(f"{line}\r\n" for line in lines).encode("cp1252")
        given = Given(file=file, cause=cause, age=500 * int(scale // 1100))
        units = self.units(given)
        draw.require(given.age not in failure_times(units))
        draw.require(sum(t > given.age for t, _ in units) >= 10)
        draw.require(sum(t < given.age for t in failure_times(units)) >= 8)
        draw.require(sum(t < given.age for t in suspension_times(units)) >= 8)
        methods = self.other_clock, self.rows, self.dropped, self.as_failures, self.swapped
        typing = self.spelling, self.space, self.lower_case
        require_clear(draw, self, given, ["mean", "R"], *methods, *typing)
        require_clear(draw, self, given, ["R"], self.modelled, self.never_fail, self.complement)
        return given

    def lot(self, draw: Draw, number: int, cause: str, scale: float) -> list[str]:
        """Pumps installed together: a row for each failure, and one for those that are left."""
        watched, duty = draw.integer(3000, 22_000), draw.integer(35, 65) / 100
        pace = duty if cause == "abrasion" else 1
        ends = [life(draw, 1, scale) / pace for _ in range(draw.integer(4, 8))]
        failures = sorted(end for end in ends if end < watched)
        words = ["Fallo", "Fallo", "Fallo", "FALLO", "fallo", "Fallo "]
        rows = [(end, draw.choice(words), 1) for end in failures]
        if left := len(ends) - len(failures):
            rows.append((watched, draw.choice(["Censurado", "Censurado", "censurado"]), left))
        return [
            f"L-{number:02};{spanish(int(2 * duty * end) / 2)};{spanish(int(end))};{word};{count}"
            for end, word, count in rows
        ]

    def units(
        self,
        given: Given,
        cause: str | None = None,
        counted: bool = True,
        failed: Callable[[str], bool] = lambda word: word.strip().lower() == "fallo",
    ) -> Units:
        """The marks must not hang on the library's reader, so undo here what `lot` did."""
        column = self.columns[cause or given.cause]
        rows = [x.split(";") for x in given.file.decode("cp1252").splitlines() if x[:2] == "L-"]
        return tuple(
            (float(row[column].replace(".", "").replace(",", ".")), failed(row[3]))
            for row in rows
            for _ in range(int(row[4]) if counted else 1)
        )

    def estimates(self, given: Given, units: Units) -> Values:
        return {"mean": mean_life(units), "R": curve_of(units).reliability(given.age)}

    def solve(self, given: Given) -> Values:
        return self.estimates(given, self.units(given))

    @mistake(
        "the other clock",
        "You read the file correctly. Now read the workshop's finding again: does a seal age while "
        "its pump stands still?",
    )
    def other_clock(self, given: Given) -> Values:
        (other,) = set(self.columns) - {given.cause}
        return self.estimates(given, self.units(given, cause=other))

    @mistake("one pump to a row", "You counted each row once. Some rows stand for several pumps.")
    def rows(self, given: Given) -> Values:
        return self.estimates(given, self.units(given, counted=False))

    @mistake(
        "the failures alone",
        "You left out the seals that have not failed. Their hours are evidence too.",
    )
    def dropped(self, given: Given) -> Values:
        return self.estimates(given, failures_alone(self.units(given)))

    @mistake("every time as a failure", "Many of these seals still work. Look at the status.")
    def as_failures(self, given: Given) -> Values:
        return self.estimates(given, all_failed(self.units(given)))

    @mistake("the status reversed", "Fallo is a failure, and censurado a seal that still works.")
    def swapped(self, given: Given) -> Values:
        return self.estimates(given, tuple((t, not failed) for t, failed in self.units(given)))

    @mistake(
        "one spelling of the status",
        "You missed some failures. List the different values of the status: several hands typed "
        "this file.",
    )
    def spelling(self, given: Given) -> Values:
        return self.estimates(given, self.units(given, failed=lambda word: word == "Fallo"))

    @mistake("a stray space", "You missed some failures. A status may have a space after it.")
    def space(self, given: Given) -> Values:
        return self.estimates(given, self.units(given, failed=lambda word: word.lower() == "fallo"))

    @mistake(
        "one spelling of the suspensions",
        "You took some sound seals for failures. List the different values of the status.",
    )
    def lower_case(self, given: Given) -> Values:
        return self.estimates(given, self.units(given, failed=lambda word: word != "Censurado"))

    @mistake("the mean of a Weibull", "R is right. Which family has a constant hazard?")
    def weibull(self, given: Given) -> Values:
        return self.solve(given) | {"mean": fitted(self.units(given), "weibull").lifetime.mean()}

    @mistake("R from the model", "The mean is right. R is asked for without any model.")
    def modelled(self, given: Given) -> Values:
        model = fitted(self.units(given), "exponential").lifetime
        return self.solve(given) | {"R": model.reliability(given.age)}

    @mistake(
        "failures out of all the pumps",
        "The mean is right. Your R takes it that the seals which are still young will not fail.",
    )
    def never_fail(self, given: Given) -> Values:
        units = self.units(given)
        early = sum(t <= given.age for t in failure_times(units))
        return self.solve(given) | {"R": 1 - early / len(units)}

    @mistake("the chance of failing", "The mean is right. R is the chance that a seal lasts.")
    def complement(self, given: Given) -> Values:
        right = self.solve(given)
        return right | {"R": 1 - right["R"]}

    @mistake("the rate for the mean", "R is right. Your mean is in failures per hour, not hours.")
    def rate(self, given: Given) -> Values:
        right = self.solve(given)
        return right | {"mean": 1 / right["mean"]}


class Plans(Task):
    name = "plans"
    title = "Eight lives, three tests"
    points = 2
    skill = "model"
    concepts = ("4.1", "4.2")
    kind = Parts(A=Number(), B=Number(), C=Number())
    statement = """
        In a simulation you know what no laboratory does: when each of eight lamps would fail if it
        were left to burn, in hours. You also know when a colleague would come to borrow its socket.

        {{ lives | table("lamp", "life", "socket wanted", wanted) }}

        All eight are lit together, and none is replaced. Play the test through under each plan:

        - `"A"`: type I censoring at {{ stop }} hours;
        - `"B"`: type II censoring with $r = {{ r }}$;
        - `"C"`: random censoring. The test has no set end, but a lamp that is still burning when
          its socket is wanted is taken off. (Under A and B, nobody may borrow a socket.)

        The laboratory assumes a constant hazard. For each plan, give the maximum likelihood
        estimate of the **mean life**, in hours, from what the laboratory would have seen.
    """

    def draw(self, draw: Draw) -> Given:
        scale = draw.integer(50, 90)
        lives, wanted = (
            {lamp: 10 * math.ceil(life(draw, shape, scale)) for lamp in range(1, 9)}
            for shape in (1, 2)
        )
        given = Given(lives=lives, wanted=wanted, stop=100 * (scale // 10), r=draw.integer(3, 5))
        draw.require(len({*lives.values(), *wanted.values(), given.stop}) == 17)
        failures = [len(failure_times(units)) for units in self.seen(given).values()]
        draw.require(all(3 <= r <= 6 for r in failures) and failures[0] != given.r)
        draw.require(failures[2] != 4)  # or counting the borrowed sockets would do as well
        require_clear(draw, self, given, "ABC", self.dropped, self.unseen, self.uncensored)
        require_clear(draw, self, given, "AB", self.replaced)
        require_clear(draw, self, given, "B", self.by_number)
        return given

    def seen(self, given: Given, last: float | None = None) -> dict[str, Units]:
        lives = list(given.lives.values())
        last = last or sorted(lives)[given.r - 1]
        ends = {"A": [given.stop] * 8, "B": [last] * 8, "C": given.wanted.values()}
        return {
            plan: tuple((min(t, end), t <= end) for t, end in zip(lives, ends[plan], strict=True))
            for plan in ends
        }

    def each(self, given: Given, estimate: Callable[[Units], float]) -> Values:
        return {plan: estimate(units) for plan, units in self.seen(given).items()}

    def solve(self, given: Given) -> Values:
        return self.each(given, mean_life)

    @mistake(
        "the failures alone",
        "You averaged the lives that were seen to end. The other lamps burned for a time too.",
    )
    def dropped(self, given: Given) -> Values:
        return self.each(given, lambda units: statistics.mean(failure_times(units)))

    @mistake("dividing by all the lamps", "All lamps give their hours, but not all are counted.")
    def as_failures(self, given: Given) -> Values:
        return self.each(given, lambda units: statistics.mean(t for t, _ in units))

    @mistake(
        "hours that nobody saw",
        "You added up the whole lives. The laboratory sees a lamp only until it is taken off.",
    )
    def unseen(self, given: Given) -> Values:
        return self.each(given, lambda units: sum(given.lives.values()) / len(failure_times(units)))

    @mistake("the lives themselves", "That is the mean of eight lives, which no plan sees in full.")
    def uncensored(self, given: Given) -> Values:
        return self.each(given, lambda _: statistics.mean(given.lives.values()))

    @mistake(
        "eight lamps to the end",
        "Under A and B you let eight lamps burn throughout. A lamp that fails gives no more hours.",
    )
    def replaced(self, given: Given) -> Values:
        full = self.each(given, lambda units: 8 * max(units)[0] / len(failure_times(units)))
        return full | {"C": self.solve(given)["C"]}

    @mistake("lamp number r", "Plan B ends at the r-th failure, whichever lamp that may be.")
    def by_number(self, given: Given) -> Values:
        units = self.seen(given, last=given.lives[given.r])["B"]
        return self.solve(given) | {"B": mean_life(units)}

    @mistake("one failure too few", "Under B, the failure that ends the test is seen, and counts.")
    def last_missed(self, given: Given) -> Values:
        right = self.solve(given)
        return right | {"B": right["B"] * given.r / (given.r - 1)}

    @mistake("the rate for the mean", "Those are failures per hour. The mean life is in hours.")
    def rate(self, given: Given) -> Values:
        return self.each(given, lambda units: 1 / mean_life(units))


@cache
def trap_at(shape: int, age: int) -> Values:
    """What a Weibull of unknown scale says of one age."""
    trap = rt.Weibull(shape=shape, scale=sp.Symbol("eta", positive=True))
    reliability, log_hazard = trap.reliability(age), sp.log(trap.hazard(age))
    return {"R": reliability, "ln R": -trap.cumulative_hazard(age), "ln h": log_hazard}


class Traps(Task):
    name = "traps"
    title = "Say exactly what was seen"
    points = 3
    skill = "derive"
    concepts = ("4.1", "4.2")
    # A few whole scales tell these formulas apart, and SymPy is slow at long fractions.
    kind = Formula({"eta": range(23, 80, 14)})
    statement = r"""
        A steam trap fails silently, so that it takes a survey to find out. A factory fitted
        {{ n }} new traps on one day, and surveyed them at the ages of {{ first }} and {{ second }}
        months. Failed traps were not replaced. The record is invented:

        - The first survey found {{ early }} traps failed.
        - The next day, {{ removed }} sound traps were scrapped with the pipe on which they sat.
        - The second survey found {{ late }} more failed.
        - One of the {{ n }}, not counted in the lines above, had a sensor. It caught that trap's
          failure at exactly {{ exact }} months.
        - All the others passed the second survey.

        The life is Weibull, with $R(t) = e^{-(t/\eta)^{ {{ shape }} }}$ for $t$ in months. Derive
        the **log-likelihood** $\ell(\eta)$, as a formula in the symbol `eta`. Give each trap one
        factor, for what is known of it. Drop no constant, and add no binomial coefficient. Take
        "the next day" to be the age of the first survey.
    """

    def draw(self, draw: Draw) -> Given:
        first = draw.choice([12, 18, 24])
        second = first + draw.choice([6, 12])
        early, removed = draw.sample(range(2, 6), 2)
        return Given(
            n=draw.integer(30, 60),
            shape=draw.integer(2, 3),
            first=first,
            second=second,
            early=early,
            removed=removed,
            late=draw.integer(6, 9),
            exact=draw.integer(first + 1, second - 1),
        )

    def failed_at(self, given: Given, age: int) -> Any:
        at = trap_at(given.shape, age)
        return at["ln h"] + at["ln R"]

    def total(self, given: Given, **misread: Any) -> Any:
        """The logarithm of each group's factor, times the size of the group."""
        first, second = (trap_at(given.shape, age) for age in (given.first, given.second))
        logs = {
            "early": sp.log(1 - first["R"]),
            "removed": first["ln R"],
            "late": sp.log(first["R"] - second["R"]),
            "sensor": self.failed_at(given, given.exact),
            "sound": second["ln R"],
        } | misread
        counts = {"early": given.early, "removed": given.removed, "late": given.late, "sensor": 1}
        counts["sound"] = given.n - sum(counts.values())
        return sp.Add(*(counts[group] * logs[group] for group in counts))

    def solve(self, given: Given) -> Any:
        return self.total(given)

    @mistake(
        "discovery for failure",
        "You used the density at the surveys. A survey tells when a failure was found, and not "
        "when it happened.",
    )
    def discovery(self, given: Given) -> Any:
        early, late = (self.failed_at(given, age) for age in (given.first, given.second))
        return self.total(given, early=early, late=late)

    @mistake(
        "forgetting the first survey",
        "You know more of the traps found at the second survey than that they had failed by then.",
    )
    def left_censored(self, given: Given) -> Any:
        return self.total(given, late=sp.log(1 - trap_at(given.shape, given.second)["R"]))

    @mistake(
        "dropping the scrapped traps",
        "The scrapped traps have no factor in your formula, yet you know something of their lives.",
    )
    def dropped(self, given: Given) -> Any:
        return self.total(given, removed=0)

    @mistake(
        "only the failures",
        "Your formula has factors for failed traps alone. Those that lasted are evidence too.",
    )
    def no_survivors(self, given: Given) -> Any:
        return self.total(given, removed=0, sound=0)

    @mistake(
        "the hazard for the density",
        "The trap with the sensor had to survive until the moment at which it failed.",
    )
    def hazard(self, given: Given) -> Any:
        return self.total(given, sensor=trap_at(given.shape, given.exact)["ln h"])

    @mistake(
        "one trap too many",
        "Count your factors: there is one more than there are traps. How many passed the second "
        "survey?",
    )
    def sensor_twice(self, given: Given) -> Any:
        return self.total(given) + trap_at(given.shape, given.second)["ln R"]

    @mistake(
        "the scrapped traps pass the second survey",
        "Your formula has the scrapped traps sound at the second survey. When were they last seen?",
    )
    def kept(self, given: Given) -> Any:
        return self.total(given, removed=trap_at(given.shape, given.second)["ln R"])

    @mistake(
        "a conditional chance",
        "For the traps found at the second survey, you gave the chance of failing once the first "
        "was passed. They had to pass it, too.",
    )
    def conditional(self, given: Given) -> Any:
        return self.total(given) - given.late * trap_at(given.shape, given.first)["ln R"]

    @mistake("the likelihood itself", "Your factors are right. Now take the logarithm.")
    def no_logarithm(self, given: Given) -> Any:
        return sp.exp(self.total(given), evaluate=False)


class Spares(Task):
    name = "spares"
    title = "How many will fail next year?"
    points = 2
    skill = "model"
    concepts = ("4.2",)
    kind = Parts(shape=Number(tolerance=2e-3), expected=Number(tolerance=3e-3))
    statement = """
        A wind farm was built in three stages. So far, original gearboxes have failed at these ages,
        in months (simulated):

        > {{ failures | join(", ") }}

        The other original gearboxes are still running:

        {{ running | table("age today, in months", "gearboxes") }}

        Fit a two-parameter Weibull to the whole record by maximum likelihood, and give its
        `"shape"`. Then use the fit to find the `"expected"` number of the running gearboxes that
        will fail in the next 12 months. Leave replacements out of it, and do not round to a whole
        number.
        {% if in_notebook %}
        You may use the library.
        {% else %}
        The shape is the root of an equation, so you will want a spreadsheet or the library.
        {% endif %}
    """

    def draw(self, draw: Draw) -> Given:
        shape, scale = draw.number(2, 3, step=0.1), draw.integer(85, 110)
        ages = [draw.integer(low, low + 10) for low in (24, 46, 68)]
        lives = {
            age: [math.ceil(life(draw, shape, scale)) for _ in range(draw.integer(14, 24))]
            for age in ages
        }
        given = Given(
            failures=sorted(t for age in ages for t in lives[age] if t <= age),
            running={age: sum(t > age for t in lives[age]) for age in ages},
        )
        draw.require(9 <= len(given.failures) <= 16 and min(given.running.values()) > 3)
        draw.require(1.7 < self.solve(given)["shape"] < 3.5)
        require_clear(draw, self, given, ["shape", "expected"], self.dropped, self.rows)
        methods = self.unconditional, self.as_new, self.cumulative, self.todays_hazard
        require_clear(draw, self, given, ["expected"], *methods)
        return given

    def units(self, given: Given, counted: bool = True) -> Units:
        running = [age for age, n in given.running.items() for _ in range(n if counted else 1)]
        return (*((t, True) for t in given.failures), *((age, False) for age in running))

    def forecast(
        self,
        given: Given,
        units: Units | None = None,
        chance: Callable[[Any, Any], Any] = lambda x, t: (
            1 - x.reliability(t + 12) / x.reliability(t)
        ),
    ) -> Values:
        fit = fitted(units or self.units(given), "weibull")
        ages, counts = np.array(list(given.running.items())).T
        return {"shape": fit.parameters["shape"], "expected": counts @ chance(fit.lifetime, ages)}

    def solve(self, given: Given) -> Values:
        return self.forecast(given)

    @mistake(
        "the failures alone",
        "You fitted only the gearboxes that failed. Those are the short lives.",
    )
    def dropped(self, given: Given) -> Values:
        return self.forecast(given, failures_alone(self.units(given)))

    @mistake(
        "one gearbox to a stage",
        "Your fit has three suspensions. Each of the three ages stands for many gearboxes.",
    )
    def rows(self, given: Given) -> Values:
        return self.forecast(given, self.units(given, counted=False))

    @mistake(
        "forgetting that they have survived",
        "The fit is right. You used the chance that a new gearbox fails between the two ages, but "
        "these are known to have reached the first.",
    )
    def unconditional(self, given: Given) -> Values:
        return self.forecast(given, chance=lambda x, t: x.reliability(t) - x.reliability(t + 12))

    @mistake("as good as new", "The fit is right. These gearboxes are not new, and they wear.")
    def as_new(self, given: Given) -> Values:
        return self.forecast(given, chance=lambda x, t: x.unreliability(np.full(len(t), 12)))

    @mistake(
        "failing at any time until then",
        "The fit is right. F at next year's age includes the months that these gearboxes have "
        "already survived.",
    )
    def from_new(self, given: Given) -> Values:
        return self.forecast(given, chance=lambda x, t: x.unreliability(t + 12))

    @mistake(
        "cumulative hazard for probability",
        "The fit is right. The growth of H over the year is only roughly the chance of failing.",
    )
    def cumulative(self, given: Given) -> Values:
        return self.forecast(
            given, chance=lambda x, t: x.cumulative_hazard(t + 12) - x.cumulative_hazard(t)
        )

    @mistake(
        "today's hazard for a year",
        "The fit is right. You multiplied today's hazard by the time, but it rises as the year "
        "goes on. Work from R.",
    )
    def todays_hazard(self, given: Given) -> Values:
        return self.forecast(given, chance=lambda x, t: 12 * x.hazard(t))


def in_order(units: Units) -> Units:
    """By time, and failures before the suspensions with which they are tied."""
    return tuple(sorted(units, key=lambda unit: (unit[0], not unit[1])))


def with_pluses(units: Units) -> str:
    return ", ".join(f"{t}{'' if failed else '+'}" for t, failed in units)


class Hoses(Task):
    name = "hoses"
    title = "Kaplan–Meier by hand"
    points = 2
    skill = "compute"
    concepts = ("4.3",)
    kind = Parts(**dict.fromkeys(["R", "error", "lower"], Number(tolerance=2e-3)))
    statement = r"""
        Here are the months that twelve hydraulic hoses have served (simulated). A plus marks one
        that was still sound when last seen.

        > {{ text }}

        Make the table of $t_i$, $n_i$ and $d_i$, as chapter 4 does. For the age of {{ age }}
        months, give:

        - `"R"`: the Kaplan–Meier estimate of $P(T > {{ age }})$;
        - `"error"`: its standard error, by Greenwood's formula;
        - `"lower"`: the lower end of its two-sided 95 % log-log bounds, with $z = 1.96$.
    """

    def draw(self, draw: Draw) -> Given:
        units = field_sample(draw, 10, 2, draw.integer(20, 40))
        steps = sorted(set(failure_times(units)))
        draw.require(len(steps) >= 5)
        double, shared = draw.sample(steps[:3], 2)
        units = tuple(draw.shuffled([*units, (double, True), (shared, False)]))
        given = Given(**as_lists(units), text=with_pluses(units), age=steps[3])
        draw.require(sum(t > given.age for t, _ in units) >= 3)
        draw.require(sum(t < given.age for t in suspension_times(units)) >= 2)
        methods = self.tie, self.before, self.dropped, self.as_failures, self.single
        require_clear(draw, self, given, ["R", "error", "lower"], *methods)
        require_clear(draw, self, given, ["error"], self.binomial)
        require_clear(draw, self, given, ["lower"], self.plain)
        return given

    def units(self, given: Given) -> Units:
        return units_of(given.times, given.failed)

    def read_off(self, units: Units, age: float, **options: str) -> Values:
        bounds = curve_of(units).reliability_bounds(age, **options)
        return {"R": bounds.estimate, "error": bounds.standard_error, "lower": bounds.lower}

    def solve(self, given: Given) -> Values:
        return self.read_off(self.units(given), given.age)

    @mistake(
        "the suspension leaves first",
        "A suspension shares its time with a failure. That hose was seen to survive the month, so "
        "it was at risk in it.",
    )
    def tie(self, given: Given) -> Values:
        return self.read_off(leaving_first(self.units(given)), given.age)

    @mistake("the top of the step", "At a failure time itself, the curve has already dropped.")
    def before(self, given: Given) -> Values:
        return self.read_off(self.units(given), given.age - 0.5)

    @mistake(
        "the failures alone",
        "You left out the hoses with a plus. Each counts among those at risk until it leaves.",
    )
    def dropped(self, given: Given) -> Values:
        return self.read_off(failures_alone(self.units(given)), given.age)

    @mistake("every time as a failure", "The curve does not drop where a hose merely leaves.")
    def as_failures(self, given: Given) -> Values:
        return self.read_off(all_failed(self.units(given)), given.age)

    @mistake("one failure to a step", "In some month, more than one hose failed. Check each d.")
    def single(self, given: Given) -> Values:
        return self.read_off(one_to_a_step(self.units(given)), given.age)

    @mistake("the error of ln R", "Your error is that of the logarithm. One factor is missing.")
    def relative(self, given: Given) -> Values:
        right = self.solve(given)
        return right | {"error": right["error"] / right["R"]}

    @mistake(
        "the binomial error",
        "That error would be right if all twelve hoses had been watched to this age.",
    )
    def binomial(self, given: Given) -> Values:
        right = self.solve(given)
        return right | {"error": math.sqrt(right["R"] * (1 - right["R"]) / 12)}

    @mistake("the plain bound", "You took z errors from R itself. Use the log-log scale.")
    def plain(self, given: Given) -> Values:
        return self.read_off(self.units(given), given.age, method="plain")

    @mistake(
        "the bound on ln R",
        "You put the bounds on ln R, as some programs do. The log-log scale takes one more "
        "logarithm.",
    )
    def one_logarithm(self, given: Given) -> Values:
        right = self.solve(given)
        return right | {"lower": right["R"] * math.exp(-1.96 * right["error"] / right["R"])}

    @mistake("the error of R in w", "The power w is made from s, and not from the error of R.")
    def error_in_power(self, given: Given) -> Values:
        right = self.solve(given)
        power = math.exp(-1.96 * right["error"] / math.log(right["R"]))
        return right | {"lower": right["R"] ** power}

    @mistake("the upper bound", "Your lower bound is above the estimate. Try the other power.")
    def upper(self, given: Given) -> Values:
        bounds = curve_of(self.units(given)).reliability_bounds(given.age)
        return self.solve(given) | {"lower": bounds.upper}


Summary = Callable[[Sequence[float], Sequence[bool], float], Values]


def rests_on_a_half(units: Units) -> bool:
    """Programs differ on the median of such a curve, and so do two ways of rounding."""
    height = Fraction(1)
    for i, (_, failed) in enumerate(in_order(units)):
        height *= 1 - Fraction(failed, len(units) - i)
        if height == Fraction(1, 2):
            return True
    return False


def tied_sample(draw: Draw, size: int, scale: float) -> Units:
    """Unsorted, with both kinds of tie, a failure last of all, and only one possible median."""
    while True:
        units = field_sample(draw, size - 3, 1.5, scale)
        if len(steps := sorted(set(failure_times(units)))) >= 4:
            extra = (steps[0], False), (steps[1], True), (max(units)[0] + 2, True)
            units = (extra[0], *draw.shuffled([*units, *extra[1:]]))
            if not rests_on_a_half(units):
                return units


def records(given: Given, draw: Draw) -> list[tuple[list[float], list[bool], float]]:
    """Horizons before the median, between two times and at the end; once, no median at all."""
    small, large = tied_sample(draw, 9, 20), tied_sample(draw, 40, 300)
    large = tuple((t / 8, failed) for t, failed in large)
    early = [(draw.integer(low, low + 9), True) for low in (10, 20)]
    young = (*((draw.integer(30, 90), False) for _ in range(5)), *early)
    cases = [
        (small, max(small)[0]),
        (small, sorted(set(failure_times(small)))[2] + 0.5),
        (large, failure_times(large)[3] + 0.0625),
        (young, max(young)[0]),
    ]
    return [(*as_lists(units).values(), horizon) for units, horizon in cases]


def summarised(curve: Any, horizon: float | None, corrected: bool = False) -> Values:
    area = curve.mean_bounds(horizon, corrected=corrected)
    return {"median": curve.median(), "mean": area.estimate, "error": area.standard_error}


class Summarise(Task):
    name = "summarise"
    title = "Your own median and mean"
    points = 3
    skill = "program"
    concepts = ("4.3",)
    kind = Function(
        records, returns=Parts(**dict.fromkeys(["median", "mean", "error"], Number(tolerance=1e-6)))
    )
    statement = r"""
        Write `summarise(times, failed, horizon)`. `times` is a list of positive numbers, in any
        order and with ties. `failed` is a list that holds `True` for each failure and `False` for
        each suspension. Build the Kaplan–Meier curve, and return a dict of three numbers:

        - `"median"`: the first time at which $\hat R \le 1/2$, whatever the horizon, or `math.inf`
          if the curve never falls so far;
        - `"mean"`: the restricted mean, up to `horizon`;
        - `"error"`: the standard error of that mean, by chapter 4's formula, with no correction
          for the size of the sample.

        The horizon is later than the first failure, and no later than the longest time. Only the
        function is marked. Here is a simulated record on which to compare it with
        `rt.kaplan_meier`:

        `times = {{ times }}`

        `failed = {{ failed }}`
    """

    def draw(self, draw: Draw) -> Given:
        return Given(**as_lists(tied_sample(draw, 10, draw.integer(20, 60))))

    def solve(self, given: Given) -> Summary:
        def summarise(times: Sequence[float], failed: Sequence[bool], horizon: float) -> Values:
            return summarised(rt.kaplan_meier(rt.LifeData(times, failed)), horizon)

        return summarise

    def altered(self, change: Callable[[Units, float], Values]) -> Summary:
        """The right function, with some of its entries changed."""

        def summarise(times: Sequence[float], failed: Sequence[bool], horizon: float) -> Values:
            units = units_of(times, failed)
            return summarised(curve_of(units), horizon) | change(units, horizon)

        return summarise

    @mistake(
        "the suspension leaves first",
        "A unit that is censored at a failure time is still at risk at that time. If you sort "
        "pairs, remember that False comes before True.",
    )
    def tie(self, given: Given) -> Summary:
        return self.altered(lambda units, u: summarised(curve_of(leaving_first(units)), u))

    @mistake("one failure to a step", "Several units may fail at one time. Count them for d.")
    def single(self, given: Given) -> Summary:
        return self.altered(lambda units, u: summarised(curve_of(one_to_a_step(units)), u))

    @mistake("no horizon", "Your area runs on to the longest time. It should end at the horizon.")
    def whole(self, given: Given) -> Summary:
        return self.altered(lambda units, _: summarised(curve_of(units), None))

    @mistake(
        "the last strip is missing",
        "Your area ends at a failure. One more rectangle lies between it and the horizon.",
    )
    def short(self, given: Given) -> Summary:
        return self.altered(
            lambda units, u: summarised(
                curve_of(units), max(t for t in failure_times(units) if t <= u)
            )
        )

    @mistake(
        "the first strip is missing",
        "Your area begins at the first failure. Until then the curve stands at 1.",
    )
    def late_start(self, given: Given) -> Summary:
        return self.altered(
            lambda units, u: {"mean": curve_of(units).mean(u) - failure_times(units)[0]}
        )

    @mistake("the variance for the error", "The median and the mean are right. Take a square root.")
    def variance(self, given: Given) -> Summary:
        return self.altered(
            lambda units, u: {"error": summarised(curve_of(units), u)["error"] ** 2}
        )

    @mistake(
        "the median of the times",
        "The mean and its error are right. The middle one of the times treats suspensions as "
        "failures; read the median off the curve.",
    )
    def middle(self, given: Given) -> Summary:
        return self.altered(lambda units, _: {"median": statistics.median(t for t, _ in units)})

    @mistake(
        "a median cut off by the horizon",
        "The mean and its error are right. The median may lie beyond the horizon.",
    )
    def cut_off(self, given: Given) -> Summary:
        return self.altered(
            lambda units, u: {"median": math.inf} if curve_of(units).median() > u else {}
        )

    @mistake(
        "a median that was never reached",
        "When the curve stays above one half, you return the first failure time. The argmax of an "
        "array that is all False is 0.",
    )
    def unreached(self, given: Given) -> Summary:
        def change(units: Units, _: float) -> Values:
            curve = curve_of(units)
            return {"median": curve.times[0]} if curve.median() == math.inf else {}

        return self.altered(change)


class Chains(Task):
    name = "chains"
    title = "From the staircase to the hazard"
    points = 2
    skill = "compute"
    concepts = ("4.4",)
    kind = Parts(**dict.fromkeys(["H", "density", "hazard", "pooled"], Number(tolerance=2e-3)))
    statement = r"""
        Ten conveyor chains have run for these numbers of weeks (simulated). A plus marks one that
        had not broken.

        > {{ text }}

        From the Kaplan–Meier curve, give:

        - `"H"`: the cumulative hazard $\hat H = -\ln \hat R$ at {{ end }} weeks;
        - `"density"` and `"hazard"`: the estimates $\hat f_i$ and $\hat h_i$, per week, for the
          interval from the failure at {{ start }} weeks to the next, at {{ end }}.

        Those two rest on one failure. So give also

        - `"pooled"`: the hazard per week between the ages of {{ low }} and {{ high }} weeks, as the
          failures between those ages over the time on test spent between them.
    """

    def draw(self, draw: Draw) -> Given:
        units = self.sample(draw)
        times, steps = [t for t, _ in units], failure_times(units)
        start, end = steps[2:4]
        low, high = 5 * (steps[1] // 5), 5 * (steps[4] // 5 + 1)
        draw.require(times[0] < low and high < times[-1] and not {low, high} & set(times))
        ages = {"start": start, "end": end, "low": low, "high": high}
        given = Given(**as_lists(units), text=with_pluses(units), **ages)
        require_clear(draw, self, given, self.solve(given), self.as_failures, self.dropped)
        methods = self.from_new, self.no_end, self.full_width, self.slope
        require_clear(draw, self, given, ["pooled"], *methods)
        return given

    def sample(self, draw: Draw) -> Units:
        """No ties, and a suspension before, within and after the interval that is asked about."""
        while True:
            units = in_order(field_sample(draw, 10, 2, draw.integer(50, 90)))
            steps = failure_times(units)
            if len({t for t, _ in units}) == 10 and len(steps) >= 5:
                start, end = steps[2:4]
                places = {(t > start) + (t > end) for t in suspension_times(units)}
                if len(places) == 3 and end - start > 2:
                    return units

    def units(self, given: Given) -> Units:
        return units_of(given.times, given.failed)

    def within(self, given: Given, units: Units) -> Units:
        """What was seen between the two ages, on a clock that starts at the first."""
        return tuple(
            (min(t, given.high) - given.low, failed and t < given.high)
            for t, failed in units
            if t > given.low
        )

    def estimates(self, given: Given, units: Units) -> Values:
        """A mistaken curve may have more steps between the two failures. Take them as one."""
        curve = curve_of(units)
        steps = [row for row in curve.intervals().rows if given.start < row[1] <= given.end]
        drop = sum(density * (end - start) for start, end, density, _ in steps)
        density = drop / (given.end - given.start)
        return {
            "H": curve.cumulative_hazard(given.end),
            "density": density,
            "hazard": density / curve.reliability([given.start, given.end]).mean(),
            "pooled": 1 / mean_life(self.within(given, units)),
        }

    def solve(self, given: Given) -> Values:
        return self.estimates(given, self.units(given))

    def divided_at(self, given: Given, age: float) -> Values:
        right = self.solve(given)
        return right | {"hazard": right["density"] / curve_of(self.units(given)).reliability(age)}

    @mistake("every time as a failure", "The chains with a plus did not break.")
    def as_failures(self, given: Given) -> Values:
        return self.estimates(given, all_failed(self.units(given)))

    @mistake("the failures alone", "A chain with a plus is at risk until it leaves.")
    def dropped(self, given: Given) -> Values:
        return self.estimates(given, failures_alone(self.units(given)))

    @mistake(
        "Nelson–Aalen",
        "Your H is the sum of d/n. That is a good estimate, but here the logarithm is asked for.",
    )
    def nelson_aalen(self, given: Given) -> Values:
        return self.solve(given) | {"H": curve_of(self.units(given)).nelson_aalen(given.end)}

    @mistake(
        "a drop for a density",
        "Your density and hazard are for the whole interval. They should be per week.",
    )
    def no_width(self, given: Given) -> Values:
        right = self.solve(given)
        return right | {x: right[x] * (given.end - given.start) for x in ("density", "hazard")}

    @mistake("R at the start", "For the hazard you divided by R at the interval's start alone.")
    def at_start(self, given: Given) -> Values:
        return self.divided_at(given, given.start)

    @mistake("R at the end", "For the hazard you divided by R at the interval's end alone.")
    def at_end(self, given: Given) -> Values:
        return self.divided_at(given, given.end)

    @mistake(
        "time on test from new",
        "Your pooled hazard counts weeks that the chains ran before the first of the two ages.",
    )
    def from_new(self, given: Given) -> Values:
        inside = self.within(given, self.units(given))
        weeks = sum(t + given.low for t, _ in inside)
        return self.solve(given) | {"pooled": len(failure_times(inside)) / weeks}

    @mistake(
        "time on test to the end",
        "Your pooled hazard counts weeks that the chains ran after the second of the two ages.",
    )
    def no_end(self, given: Given) -> Values:
        inside = self.within(given, self.units(given))
        weeks = sum(max(t - given.low, 0) for t in given.times)
        return self.solve(given) | {"pooled": len(failure_times(inside)) / weeks}

    @mistake(
        "the whole interval for every chain",
        "In the pooled hazard, a chain that breaks or leaves on the way gives only the weeks that "
        "it ran.",
    )
    def full_width(self, given: Given) -> Values:
        inside = self.within(given, self.units(given))
        weeks = len(inside) * (given.high - given.low)
        return self.solve(given) | {"pooled": len(failure_times(inside)) / weeks}

    @mistake(
        "the slope of H",
        "That too estimates the hazard. Here, divide the failures by the time on test.",
    )
    def slope(self, given: Given) -> Values:
        low, high = curve_of(self.units(given)).cumulative_hazard([given.low, given.high])
        return self.solve(given) | {"pooled": (high - low) / (given.high - given.low)}


@lru_cache(maxsize=2048)
def compared(old: Units, new: Units, weights: str = "equal") -> Any:
    data = as_data(old + new, design=["old"] * len(old) + ["new"] * len(new))
    return rt.logrank(data, by="design", weights=weights)


class Designs(Task):
    name = "designs"
    title = "Is the new spring better?"
    points = 2
    skill = "compute"
    concepts = ("4.5",)
    # Wide enough for a table that was kept to four decimals.
    kind = Parts(**dict.fromkeys(["expected", "logrank", "wilcoxon"], Number(tolerance=2e-3)))
    statement = r"""
        Springs of two designs were tested for these numbers of thousand cycles (simulated). A plus
        marks one that was taken off unbroken.

        > Old: {{ text.old }}
        >
        > New: {{ text.new }}

        Keep the score at each failure time, as chapter 4 does, and give:

        - `"expected"`: $\sum e_i$ for the **old** design, the failures to be expected of it if the
          designs are alike;
        - `"logrank"`: the log-rank statistic $\chi^2$;
        - `"wilcoxon"`: the Wilcoxon statistic $\chi^2$, in Gehan and Breslow's form.

        Use the hypergeometric variance, and no correction for continuity. Then ask yourself, for
        no marks: does either statistic pass 3.84? If not, what have you shown?
    """

    def draw(self, draw: Draw) -> Given:
        scale = draw.integer(20, 40)
        old, new = field_sample(draw, 6, 2.5, scale), field_sample(draw, 6, 2.5, 1.6 * scale)
        draw.require(4 <= len(failure_times(old)) <= 5 and 2 <= len(failure_times(new)) <= 4)
        old, new = in_order((*old, (draw.choice(failure_times(old)[:3]), True))), in_order(new)
        draw.require(not set(failure_times(old + new)) & set(suspension_times(old + new)))
        given = Given(
            **as_lists(old + new),
            design=["old"] * len(old) + ["new"] * len(new),
            text={"old": with_pluses(old), "new": with_pluses(new)},
        )
        right = self.solve(given)
        draw.require(min(right["logrank"], right["wilcoxon"]) > 1.5)
        draw.require(right["expected"] < len(failure_times(old)))
        draw.require(not math.isclose(right["logrank"], right["wilcoxon"], rel_tol=CLEAR))
        require_clear(draw, self, given, right, self.as_failures, self.dropped)
        require_clear(draw, self, given, ["expected"], self.by_size, self.other_design)
        require_clear(draw, self, given, ["logrank", "wilcoxon"], self.no_ties)
        require_clear(draw, self, given, ["logrank"], self.pearson)
        require_clear(draw, self, given, ["wilcoxon"], self.peto, self.permuted)
        return given

    def groups(self, given: Given) -> tuple[Units, Units]:
        units, first_new = units_of(given.times, given.failed), given.design.index("new")
        return units[:first_new], units[first_new:]

    def tested(self, old: Units, new: Units) -> Values:
        logrank, wilcoxon = compared(old, new), compared(old, new, "gehan-breslow")
        return {
            "expected": logrank.expected["old"],
            "logrank": logrank.statistic,
            "wilcoxon": wilcoxon.statistic,
        }

    def solve(self, given: Given) -> Values:
        return self.tested(*self.groups(given))

    def score(self, given: Given) -> tuple[Any, Any, Any, Any]:
        """At each failure time: n, d, the old design's o − e, and its variance but for ties."""
        old, new = self.groups(given)
        pooled = curve_of(old + new)
        n, d = pooled.at_risk, pooled.failures
        share = curve_of(old).number_at_risk(pooled.times) / n
        excess = np.array([old.count((t, True)) for t in pooled.times]) - d * share
        return n, d, excess, d * share * (1 - share)

    @mistake("every time as a failure", "A spring with a plus leaves those at risk, but is no d.")
    def as_failures(self, given: Given) -> Values:
        return self.tested(*map(all_failed, self.groups(given)))

    @mistake("the failures alone", "A spring with a plus is at risk until it is taken off.")
    def dropped(self, given: Given) -> Values:
        return self.tested(*map(failures_alone, self.groups(given)))

    @mistake(
        "the shares at the start",
        "You shared out the failures by the sizes of the groups. The shares of those at risk "
        "change as the test goes on.",
    )
    def by_size(self, given: Given) -> Values:
        old, new = self.groups(given)
        share = len(old) / len(old + new)
        return self.solve(given) | {"expected": share * len(failure_times(old + new))}

    @mistake("the other design", "The statistics are right. That expectation is the new design's.")
    def other_design(self, given: Given) -> Values:
        return self.solve(given) | {"expected": compared(*self.groups(given)).expected["new"]}

    @mistake(
        "no allowance for ties",
        "Where several springs fail at once, the variance has one more factor.",
    )
    def no_ties(self, given: Given) -> Values:
        n, _, excess, binomial = self.score(given)
        return self.solve(given) | {
            name: np.sum(w * excess) ** 2 / np.sum(w**2 * binomial)
            for name, w in (("logrank", 1), ("wilcoxon", n))
        }

    @mistake(
        "weights not squared",
        "Only the Wilcoxon statistic is wrong. If a term is multiplied by w, what happens to its "
        "variance?",
    )
    def unsquared(self, given: Given) -> Values:
        n, d, excess, binomial = self.score(given)
        variance = binomial * (n - d) / np.maximum(n - 1, 1)
        return self.solve(given) | {"wilcoxon": np.sum(n * excess) ** 2 / np.sum(n * variance)}

    @mistake(
        "Pearson's sum",
        "You added (O − E)²/E over the designs. Some books do, but it only approximates the "
        "log-rank statistic. Add up the variances.",
    )
    def pearson(self, given: Given) -> Values:
        test = compared(*self.groups(given))
        terms = [(test.observed[x] - e) ** 2 / e for x, e in test.expected.items()]
        return self.solve(given) | {"logrank": sum(terms)}

    @mistake(
        "another Wilcoxon",
        "You weighted by the pooled curve, as Peto's form does. Gehan and Breslow use other "
        "weights.",
    )
    def peto(self, given: Given) -> Values:
        test = compared(*self.groups(given), "peto-peto")
        return self.solve(given) | {"wilcoxon": test.statistic}

    @mistake(
        "the permutation variance",
        "You scored each spring against all the others, as some books do. Here the variance is "
        "the hypergeometric one, summed over the failure times.",
    )
    def permuted(self, given: Given) -> Values:
        old, new = self.groups(given)
        times, failed = np.array(given.times), np.array(given.failed)
        outlasts = failed & (times[:, None] > times)
        scores, size = outlasts.sum(axis=1) - outlasts.sum(axis=0), len(times)
        variance = len(old) * len(new) * np.sum(scores**2) / (size * (size - 1))
        return self.solve(given) | {"wilcoxon": scores[: len(old)].sum() ** 2 / variance}

    @mistake("z for χ²", "You divided each score by its standard deviation. χ² is the square.")
    def roots(self, given: Given) -> Values:
        right = self.solve(given)
        return right | {x: math.sqrt(right[x]) for x in ("logrank", "wilcoxon")}


class Removals(Task):
    name = "removals"
    title = "Why did it leave?"
    points = 2
    skill = "model"
    concepts = ("4.1", "4.3")
    kind = Parts(**dict.fromkeys(["low", "high"], Number(tolerance=2e-3)))
    statement = """
        You are studying the seizure of a motor's bearing. This simulated log gives the ages, in
        months, at which the records of eighteen motors end:

        | The log says | Ages |
        |:--|:--|
        {% for reason, ages in log.items() %}
        | {{ reason }} | {{ ages | join(", ") }} |
        {% endfor %}

        Decide which reasons for leaving cast doubt on independent censoring. Treat the other
        suspensions as usual. Then bracket the chance that a bearing would run beyond {{ age }}
        months without seizing, by two Kaplan–Meier estimates:

        - `"low"`: if every doubtful bearing would have seized at the moment it was taken out;
        - `"high"`: if every doubtful bearing would have run on, and been seen still sound after
          {{ age }} months.
    """
    seized, running = "bearing seized", "still running today"
    doubtful = (
        "taken out, as the bearing had begun to squeal",
        "taken out, as the bearing ran hot",
    )
    innocent = ("sold when its factory closed", "burnt out by lightning")

    def draw(self, draw: Draw) -> Given:
        age = 6 * draw.integer(7, 12)
        before, after = draw.sample(range(6, age), 13), draw.sample(range(age + 1, age + 30), 5)
        reasons = [self.seized] * 4 + [*self.doubtful, *self.innocent] * 2 + [self.running]
        reasons += [self.seized, *[self.running] * 4]
        ends = list(zip(before + after, reasons, strict=True))
        order = [self.seized, *draw.shuffled([*self.doubtful, *self.innocent]), self.running]
        given = Given(log={x: sorted(t for t, why in ends if why == x) for x in order}, age=age)
        right, as_usual = self.solve(given), self.as_usual(given)
        draw.require(not math.isclose(right["low"], as_usual["high"], rel_tol=CLEAR))
        methods = self.all_doubtful, self.all_removals, self.lightning, self.sale, self.dropped
        require_clear(draw, self, given, right, *methods, self.squeal_alone, self.heat_alone)
        require_clear(draw, self, given, right, self.lightning_dropped)
        require_clear(draw, self, given, ["high"], self.as_usual, self.deleted)
        return given

    def estimate(self, given: Given, **readings: Sequence[str]) -> float:
        """A reason is read as a suspension, unless it is among the failed, lasting or ignored."""
        failed = (self.seized, *readings.get("failed", ()))
        units = tuple(
            (given.age + 1 if reason in readings.get("lasting", ()) else t, reason in failed)
            for reason, ages in given.log.items()
            for t in ages
            if reason not in readings.get("ignored", ())
        )
        return float(curve_of(units).reliability(given.age))

    def bracket(self, given: Given, doubtful: Sequence[str], **readings: Sequence[str]) -> Values:
        return {
            "low": self.estimate(given, failed=doubtful, **readings),
            "high": self.estimate(given, lasting=doubtful, **readings),
        }

    def solve(self, given: Given) -> Values:
        return self.bracket(given, self.doubtful)

    @mistake(
        "doubting every suspension",
        "You doubted every motor that did not seize. Which reasons say something of the bearing?",
    )
    def all_doubtful(self, given: Given) -> Values:
        return self.bracket(given, (*self.doubtful, *self.innocent, self.running))

    @mistake(
        "doubting every removal",
        "Not every motor that was lost is doubtful. Which reasons say something of the bearing?",
    )
    def all_removals(self, given: Given) -> Values:
        return self.bracket(given, (*self.doubtful, *self.innocent))

    @mistake(
        "doubting a death from another cause",
        "A motor can die of a cause that has nothing to do with the state of its bearing.",
    )
    def lightning(self, given: Given) -> Values:
        return self.bracket(given, (*self.doubtful, self.innocent[1]))

    @mistake("doubting a sale", "Did the factory close because of the state of this bearing?")
    def sale(self, given: Given) -> Values:
        return self.bracket(given, (*self.doubtful, self.innocent[0]))

    @mistake("overlooking the heat", "More than one of the reasons is a symptom.")
    def squeal_alone(self, given: Given) -> Values:
        return self.bracket(given, self.doubtful[:1])

    @mistake("overlooking the noise", "More than one of the reasons is a symptom.")
    def heat_alone(self, given: Given) -> Values:
        return self.bracket(given, self.doubtful[1:])

    @mistake(
        "dropping the motors that were lost",
        "A motor that left for an innocent reason was still at risk until it left.",
    )
    def dropped(self, given: Given) -> Values:
        return self.bracket(given, self.doubtful, ignored=self.innocent)

    @mistake(
        "dropping a death from another cause",
        "A motor that died of another cause had a sound bearing until then, and was at risk.",
    )
    def lightning_dropped(self, given: Given) -> Values:
        return self.bracket(given, self.doubtful, ignored=self.innocent[1:])

    @mistake(
        "dropping the doubtful bearings",
        "The low estimate is right. For the high one, the doubtful bearings stay among those at "
        "risk to the end.",
    )
    def deleted(self, given: Given) -> Values:
        return self.solve(given) | {"high": self.estimate(given, ignored=self.doubtful)}

    @mistake(
        "the usual estimate for the high one",
        "The low estimate is right. To censor a doubtful bearing is to give it an average future, "
        "and that is not the best that could have happened.",
    )
    def as_usual(self, given: Given) -> Values:
        return self.solve(given) | {"high": self.estimate(given)}


class Verdict(Written):
    name = "verdict"
    title = "No significant difference"
    points = 2
    concepts = ("4.3", "4.5")
    rubric = {
        "Says that a large p does not show that the makes are alike, and that where curves cross, "
        "the early and the late differences cancel in the log-rank score.": 1,
        "Says that the area is a mean restricted to the length of the record, since the curve has "
        "not reached zero, so that the mean life is larger by an unknown amount.": 0.5,
        "Compares the makes at or up to the age of replacement, where A is ahead, and asks for "
        "bounds or an error on that comparison.": 0.5,
    }
    statement = """
        A plant replaces its membranes after {{ change }} months in any case, and wants few to fail
        before then. In a trial, {{ units }} of each of two makes were left in for up to
        {{ end }} months. Make B lost many in its first months and few afterwards. Make A lost
        hardly any at first, and then wore out. Their Kaplan–Meier curves cross at {{ cross }}
        months, and B's ends at {{ "%.2f" | format(left) }}.

        The buyer writes: "The log-rank test gives p = {{ "%.2f" | format(p) }}, which proves that
        the makes are equally reliable. The area under B's curve shows that its mean life is
        {{ area }} months. B is a little cheaper, so we shall buy B."

        Reply in at most 130 words. Say what the test shows here, and why; what that area is; and
        what you would compare in order to choose.
    """

    def draw(self, draw: Draw) -> Given:
        return Given(
            change=draw.choice([12, 15]),
            units=10 * draw.integer(5, 8),
            end=36,
            cross=draw.integer(30, 32),
            left=draw.number(0.36, 0.42, step=0.01),
            p=draw.number(0.45, 0.85, step=0.01),
            area=draw.integer(20, 22),
        )


assignment = Assignment(
    "04",
    "Censored data",
    [Pumps, Plans, Traps, Spares, Hoses, Summarise, Chains, Designs, Removals, Verdict],
)
