"""Assignment 14: competing failure modes."""

import math
from collections.abc import Callable
from functools import lru_cache
from itertools import pairwise
from typing import Any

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
    Task,
    Written,
    mistake,
)

Values = dict[Any, Any]

# Wide enough for four digits in each of several steps.
NUMBER, CHANCE = Number(tolerance=2e-3), Number(tolerance=2e-3, probability=True)

p, s = sp.symbols("p s", positive=True)


def lasting(mean: Any) -> rt.Exponential:
    return rt.Exponential(scale=mean)


def keep_clear(draw: Draw, right: Values, *wrong: Values) -> None:
    """Each entry that a mistake changes must change so much that no rounding can bring it back."""
    for answer in wrong:
        for key, value in right.items():
            scale = min(value, abs(1 - value))  # near 1, it is the complement that is marked
            draw.require(not 1e-9 < abs(answer[key] - value) / scale < 0.006)


class Shift(Task):
    name = "shift"
    title = "One shift's record"
    points = 3
    skill = "compute"
    concepts = ("14.1",)
    kind = Parts(mtbf=NUMBER, mttr=NUMBER, availability=CHANCE)
    statement = """
        A bottling line started well at minute 0 of its shift, and was still running when the shift
        ended at minute {{ end }}. These were all its stops:

        | stopped at minute | started again at minute | cause |
        |--:|--:|:--|
        {% for stopped, started, cause in stops %}
        | {{ stopped }} | {{ started }} | {{ cause }} |
        {% endfor %}

        A stop at the very minute of a start is a false start, and is a failure like any other. The
        meal break is planned: it is no failure, and its minutes are neither uptime nor downtime.

        Find this shift's MTBF, which is its running time for each failure, and its MTTR, both in
        minutes, and its availability.
    """

    def draw(self, draw: Draw) -> Given:
        runs = [draw.integer(25, 80) for _ in range(6)]
        causes = [draw.choice(["filler", "capper", "labeller"]) for _ in range(8)]
        # With two false starts, there would be as many failures as runs of any length.
        for place in draw.sample(range(1, 6), 3):
            runs.insert(place, 0)
        causes.insert(draw.choice([i for i in range(2, 8) if runs[i]]), "meal break")
        stops, now = [], 0
        for run, cause in zip(runs, causes, strict=True):
            down = draw.choice([20, 25, 30]) if cause == "meal break" else draw.integer(3, 19)
            stops.append((now + run, now + run + down, cause))
            now += run + down
        draw.require(400 <= now <= 460)
        given = Given(stops=stops, end=480)
        right = self.solve(given)
        for wrong in self.meal_as_failure(given), self.no_false_starts(given):
            draw.require(all(abs(wrong[key] / right[key] - 1) > 0.006 for key in right))
        return given

    def log(self, given: Given, planned: tuple[str, ...] = ("meal break",)) -> rt.StopLog:
        rows = [(0, 0, None), *given.stops, (given.end, given.end, None)]
        runs = [
            (stopped - before[1], started - stopped, cause)
            for before, (stopped, started, cause) in pairwise(rows)
        ]
        return rt.StopLog(*zip(*runs, strict=True), planned=planned)

    def figure(self, given: Given) -> Any:
        ax = rt.plot.stop_timeline(self.log(given))
        ax.set_xlabel("minute of the shift")
        return ax

    def answer(self, log: rt.StopLog, more_up: float = 0, more_down: float = 0) -> Values:
        failures = int(log.failed.sum())
        up, down = log.mtbf() + more_up / failures, log.mttr() + more_down / failures
        return {"mtbf": up, "mttr": down, "availability": up / (up + down)}

    def meal(self, given: Given) -> int:
        return next(int(b - a) for a, b, cause in given.stops if cause == "meal break")

    def solve(self, given: Given) -> Values:
        return self.answer(self.log(given))

    @mistake(
        "false starts merged with the stop before",
        "Your totals are right, but a false start is a failure of its own, after an uptime of 0.",
    )
    def merged(self, given: Given) -> Values:
        log, right = self.log(given), self.solve(given)
        factor = log.failed.sum() / (log.failed & (log.uptime > 0)).sum()
        return right | {key: right[key] * factor for key in ("mtbf", "mttr")}

    @mistake(
        "false starts left out",
        "A false start adds no uptime, but it is a failure, and its repair is downtime.",
    )
    def no_false_starts(self, given: Given) -> Values:
        log = self.log(given)
        return self.answer(log[log.uptime > 0])

    @mistake(
        "the meal break as a failure",
        "A planned stop belongs neither in the count of failures nor in the downtime.",
    )
    def meal_as_failure(self, given: Given) -> Values:
        return self.answer(self.log(given, planned=()))

    @mistake(
        "the meal break as uptime",
        "The shift less its repairs is not the running time. The line stood during the meal too.",
    )
    def meal_as_uptime(self, given: Given) -> Values:
        return self.answer(self.log(given), more_up=self.meal(given))

    @mistake(
        "dividing by the whole shift",
        "Availability is uptime over uptime plus downtime, and the meal break is neither.",
    )
    def whole_shift(self, given: Given) -> Values:
        return self.solve(given) | {"availability": self.log(given).uptime.sum() / given.end}

    @mistake(
        "dropping the last run",
        "The run at the end of the shift brought no failure, but it is running time all the same.",
    )
    def no_last_run(self, given: Given) -> Values:
        return self.answer(self.log(given)[:-1])

    @mistake(
        "MTBF as the mean of the runs",
        "Two runs did not end in a failure. Divide the running time by the number of failures, "
        "and not by the number of runs.",
    )
    def mean_run(self, given: Given) -> Values:
        log = self.log(given)
        return self.answer(log, more_up=(log.uptime.mean() - log.mtbf()) * log.failed.sum())

    @mistake(
        "MTBF as the mean of the good runs",
        "You counted the stretches of running. Count the failures: a false start is one, and "
        "neither the meal break nor the end of the shift is.",
    )
    def mean_good_run(self, given: Given) -> Values:
        log = self.log(given)
        mean = log.uptime[log.uptime > 0].mean()
        return self.answer(log, more_up=(mean - log.mtbf()) * log.failed.sum())

    @mistake(
        "repairs inside the MTBF",
        "You measured from one failure to the next. In this course MTBF counts running time alone.",
    )
    def whole_cycle(self, given: Given) -> Values:
        right = self.solve(given)
        return right | {"mtbf": right["mtbf"] + right["mttr"]}


RENEWED_BY_ANY_STOP = {
    "nozzle": "Glue builds up on it until it clogs. The operator wipes it clean whenever the line "
    "stands.",
    "film": "It drifts sideways until it leaves its rollers. Centring it is part of the routine "
    "for starting the line.",
    "photocell": "Dust settles on it until it is blind. A jet of air blows it spotless each time "
    "the motor is switched on.",
    "infeed": "Cartons creep out of step on it until two collide. The line cannot be started "
    "until it has been emptied and set in step.",
}
RENEWED_BY_ITS_OWN_STOP = {
    "ribbon": "The printer uses it up. The operator waits for it to run out, and fits a new one.",
    "blade": "It grows blunt. Nobody opens its guard until it fails to cut, and then it is "
    "replaced.",
    "bin": "It fills with offcuts. It is emptied when its level switch stops the line, and at no "
    "other time.",
    "filter": "It slowly chokes. A new one goes in only when the vacuum alarm halts the line.",
}
NEVER_RENEWED = {
    "gearbox": "As it wears, it trips the overload more and more often. The operator presses the "
    "reset button, and does no more.",
    "chain": "It stretches with use, and jumps off its sprocket. It is hooked back on, as slack "
    "as before.",
    "gripper": "Its rubber hardens with use, and it drops a carton. The operator clears the "
    "carton away and leaves the rubber alone.",
}


class Ages(Task):
    name = "ages"
    title = "Whose clock goes back to zero?"
    points = 2
    skill = "model"
    concepts = ("14.1",)
    kind = Each(Number())
    statement = """
        Five things can stop a carton packer. None of them changes while the line stands, except
        as described here.

        {% for mode, story in modes.items() %}
        - **{{ mode }}**. {{ story }}
        {% endfor %}

        All five were new this morning. Since then:

        | ran for, minutes | was then stopped by | and stood for, minutes |
        |--:|:--|--:|
        {% for up, cause, down in history %}
        | {{ up }} | {{ cause }} | {{ down }} |
        {% endfor %}

        The line has now been running again for {{ running }} minutes. Decide which modes compete,
        and which repairs leave a mode as good as new and which as good as old. Then give
        {% if in_notebook %}a dict from each mode's name to its{% else %}each mode's{% endif +%}
        **age** now: the minutes of running since it was last as good as new. That is the $t$ at
        which you would read its hazard $h_i(t)$.
    """

    def draw(self, draw: Draw) -> Given:
        competing = draw.sample(list(RENEWED_BY_ANY_STOP), 2)
        others = draw.sample(list(RENEWED_BY_ITS_OWN_STOP), 2)
        patched = draw.choice(list(NEVER_RENEWED))
        stories = RENEWED_BY_ANY_STOP | RENEWED_BY_ITS_OWN_STOP | NEVER_RENEWED
        # Any other mode that came last would have the same age whether it competes or not.
        causes = [*draw.shuffled([*others, *competing, others[0], competing[0]]), patched]
        return Given(
            modes={name: stories[name] for name in draw.shuffled([*competing, *others, patched])},
            history=[(draw.integer(12, 70), cause, draw.integer(3, 15)) for cause in causes],
            running=draw.integer(8, 40),
        )

    def clocks(self, given: Given, any_stop: Any, own_stop: Any, standing: bool = False) -> Values:
        ages = dict.fromkeys(given.modes, 0)
        for up, cause, down in given.history:
            for mode in ages:
                is_renewed = mode in any_stop or (mode == cause and mode in own_stop)
                ages[mode] = 0 if is_renewed else ages[mode] + up + down * standing
        return {mode: age + given.running for mode, age in ages.items()}

    def solve(self, given: Given) -> Values:
        return self.clocks(given, RENEWED_BY_ANY_STOP, RENEWED_BY_ITS_OWN_STOP)

    @mistake(
        "every mode competing",
        "A stop renews a mode only if something is done to it. Which of the five does nobody touch "
        "when another has stopped the line?",
    )
    def all_competing(self, given: Given) -> Values:
        return self.clocks(given, given.modes, ())

    @mistake(
        "every clock from its own last stop",
        "Some modes are renewed by every stop, whichever mode caused it. And getting the line "
        "going again does not always renew the mode that stopped it.",
    )
    def all_on_their_own(self, given: Given) -> Values:
        return self.clocks(given, (), given.modes)

    @mistake(
        "no mode competing",
        "A competing mode starts afresh after every stop, and not only after its own.",
    )
    def none_competing(self, given: Given) -> Values:
        return self.clocks(given, (), RENEWED_BY_ANY_STOP | RENEWED_BY_ITS_OWN_STOP)

    @mistake(
        "every repair as good as new",
        "One of these repairs gets the line going and undoes none of the wear. It leaves the mode "
        "as old as it was.",
    )
    def all_as_new(self, given: Given) -> Values:
        return self.clocks(given, RENEWED_BY_ANY_STOP, given.modes)

    @mistake("ageing while the line stands", "Count the minutes of running alone.")
    def by_the_wall_clock(self, given: Given) -> Values:
        return self.clocks(given, RENEWED_BY_ANY_STOP, RENEWED_BY_ITS_OWN_STOP, standing=True)


class Winder(Task):
    name = "winder"
    title = "A life that may be over at once"
    points = 3
    skill = "compute"
    concepts = ("14.2",)
    kind = Parts(mean=NUMBER, median=NUMBER, false_share=CHANCE)
    statement = """
        A paper winder stops only when its web breaks. In {{ percent }} % of the attempts to start,
        it breaks at once. After a good start, the time to a break is Weibull, with shape
        $\\beta = {{ shape }}$ and scale $\\eta = {{ scale }}$ minutes.

        Let $T$ be the time from an **attempt** to start until the break, so that $T = 0$ for a
        false start. Sketch $R(t) = P(T > t)$, and find:

        - `"mean"`, the mean of $T$, in minutes;
        - `"median"`, the time by which half of all attempts have ended, in minutes;
        - `"false_share"`: among the attempts that are over within {{ early }} minutes, the fraction
          that are false starts.
    """

    def draw(self, draw: Draw) -> Given:
        given = Given(
            percent=draw.integer(8, 25),
            shape=draw.choice([0.6, 0.7, 0.8, 1.4, 1.5, 1.6]),
            scale=5 * draw.integer(10, 24),
            early=5 * draw.integer(3, 6),
        )
        keep_clear(draw, self.solve(given), self.scaled_median(given), self.added(given))
        return given

    def uptime(self, given: Given) -> rt.Weibull:
        return rt.Weibull(shape=given.shape, scale=given.scale)

    def solve(self, given: Given) -> Values:
        starting = 1 - given.percent / 100
        life = rt.FailureMode("break", self.uptime(given), lasting(1), starting).lifetime
        return {
            "mean": life.mean(),
            # The same as life.quantile(0.5), which has to search for it.
            "median": self.uptime(given).quantile(1 - 0.5 / starting),
            "false_share": life.unreliability(0) / life.unreliability(given.early),
        }

    @mistake(
        "the good starts alone",
        "Your mean and median are those of the Weibull life. The false starts are attempts too, "
        "and each lasts 0 minutes.",
    )
    def good_starts(self, given: Given) -> Values:
        life = self.uptime(given)
        return self.solve(given) | {"mean": life.mean(), "median": life.quantile(0.5)}

    @mistake(
        "scaling the median like the mean",
        "R(0) scales the height of the curve, and so its area, but not its time axis. Find where "
        "the whole R(t) comes down to a half.",
    )
    def scaled_median(self, given: Given) -> Values:
        median = (1 - given.percent / 100) * self.uptime(given).quantile(0.5)
        return self.solve(given) | {"median": median}

    @mistake(
        "adding the two chances of failure",
        "Only an attempt that started well can break later, so the Weibull chance needs a weight. "
        "Your F(t) would end above 1.",
    )
    def added(self, given: Given) -> Values:
        life, q = self.uptime(given), given.percent / 100
        share = q / (q + life.unreliability(given.early))
        return self.solve(given) | {"median": life.quantile(0.5 - q), "false_share": share}

    @mistake(
        "the scale for the mean",
        "The scale of a Weibull life is its mean only if the shape is 1. Use the gamma function.",
    )
    def scale_as_mean(self, given: Given) -> Values:
        return self.solve(given) | {"mean": (1 - given.percent / 100) * given.scale}

    @mistake(
        "a share of all the attempts",
        "That is the fraction of all attempts that are false starts. Condition on an early end.",
    )
    def unconditional(self, given: Given) -> Values:
        return self.solve(given) | {"false_share": given.percent / 100}


@lru_cache(maxsize=64)
def all_layers(ties: Any, **starts: float) -> Any:
    return rt.availability.false_start_recursion(starts, ties, tolerance=0)


def longest_first(repairs: Values) -> tuple[str, ...]:
    return tuple(sorted(repairs, key=repairs.__getitem__, reverse=True))


class Ties(Task):
    name = "ties"
    title = "Who gets the blame for a false start?"
    points = 3
    skill = "compute"
    concepts = ("14.3", "14.4")
    kind = Parts(random=CHANCE, longest=CHANCE, residual=CHANCE)
    statement = """
        A new canning line is still hard to start. Each of its four stations lets a start succeed
        with its own probability $R_i(0)$, independently of the others:

        {{ starts | table("station", "start probability", "mean repair, minutes", repairs) }}

        Several stations may fail at the same start, but the log names only one. List the sets $J$
        that can fail together, each with its chance $x(J)$. Then find, for one **attempt** to
        start:

        - `"random"`, the chance $P_i^0$ that it fails and the log names the **{{ station }}**, if
          each of the stations that failed is equally likely to be named;
        - `"longest"`, the same chance if the log names, of those that failed, the one with the
          longest mean repair;
        - `"residual"`, the residual $r(1)$: the chance that more than one station fails.
    """

    def draw(self, draw: Draw) -> Given:
        names = ["rinser", "filler", "seamer", "coder"]
        repairs = dict(zip(names, draw.sample(range(2, 20), 4), strict=True))
        percents = draw.sample(range(62, 86), 4)
        given = Given(
            starts={name: x / 100 for name, x in zip(names, percents, strict=True)},
            repairs=repairs,
            station=longest_first(repairs)[1],
        )
        # Even the set of all four is too large to leave out.
        draw.require(self.residuals(given)[3] / 4 > 0.004 * self.named(given, "random"))
        right = self.solve(given)
        # One rule must not earn the other's mark.
        draw.require(not math.isclose(right["random"], right["longest"], rel_tol=0.01))
        wrong = self.in_proportion, self.halved, self.as_listed, self.shortest
        keep_clear(draw, right, *(method(given) for method in wrong))
        return given

    def named(self, given: Given, ties: Any) -> float:
        return float(all_layers(ties, **given.starts).probabilities[given.station])

    def residuals(self, given: Given) -> tuple[Any, ...]:
        return all_layers("random", **given.starts).residuals

    def own_and_alone(self, given: Given) -> tuple[float, float]:
        """The chance that the station fails, and that no other does as well."""
        start = given.starts[given.station]
        return 1 - start, (1 - start) / start * math.prod(given.starts.values())

    def solve(self, given: Given) -> Values:
        return {
            "random": self.named(given, "random"),
            "longest": self.named(given, longest_first(given.repairs)),
            "residual": self.residuals(given)[1],
        }

    @mistake(
        "named whenever it fails",
        "That is the chance that the station fails. When others fail with it, the log may name "
        "one of them instead.",
    )
    def own_chance(self, given: Given) -> Values:
        return self.solve(given) | dict.fromkeys(
            ["random", "longest"], self.own_and_alone(given)[0]
        )

    @mistake(
        "leaving out the ties",
        "That is the chance that the station fails alone. Add its part of each larger set.",
    )
    def alone(self, given: Given) -> Values:
        return self.solve(given) | dict.fromkeys(
            ["random", "longest"], self.own_and_alone(given)[1]
        )

    @mistake(
        "half of every tie",
        "At random, a station gets half of a tie between two, but less of a tie among more.",
    )
    def halved(self, given: Given) -> Values:
        return self.solve(given) | {"random": sum(self.own_and_alone(given)) / 2}

    @mistake(
        "sharing in proportion",
        "You shared all the false starts in proportion to the stations' chances of failing. That "
        "comes near, but the rule shares each set equally among its own members.",
    )
    def in_proportion(self, given: Given) -> Values:
        share = self.own_and_alone(given)[0] / sum(1 - x for x in given.starts.values())
        return self.solve(given) | {"random": share * self.residuals(given)[0]}

    @mistake(
        "the order of the table",
        "The table is in the order of the line. Rank the stations by their repairs first.",
    )
    def as_listed(self, given: Given) -> Values:
        return self.solve(given) | {"longest": self.named(given, "order")}

    @mistake(
        "the shortest repair",
        "The order is upside down. The station is named if it fails while all those with longer "
        "repairs start well.",
    )
    def shortest(self, given: Given) -> Values:
        upside_down = longest_first(given.repairs)[::-1]
        return self.solve(given) | {"longest": self.named(given, upside_down)}

    @mistake(
        "a share of the false starts",
        "You divided by the chance of a false start. The question is about every attempt.",
    )
    def conditional(self, given: Given) -> Values:
        right, false_start = self.solve(given), self.residuals(given)[0]
        return right | {key: right[key] / false_start for key in ("random", "longest")}

    @mistake(
        "the residual before the first layer",
        "That is r(0), the chance of any false start. Take away the stations that fail alone.",
    )
    def too_early(self, given: Given) -> Values:
        return self.solve(given) | {"residual": self.residuals(given)[0]}


Step = Callable[[Values, Values, int, Values | None], Values]


def true_layer(starts: Values, n: int, repairs: Values | None, attempts: float = 1) -> Values:
    ties = longest_first(repairs) if repairs else "random"
    rows = rt.availability.false_start_recursion(starts, ties, tolerance=0).table.rows
    return {row[0]: attempts * row[n] for row in rows[: len(starts)]}


def worksheets(given: Given, draw: Draw) -> list[tuple[Values, Values, int, Values | None]]:
    """Scaled layers tell the recursion from a list of sets, so no line need be slow to list."""
    inputs = []
    for size, n, attempts in (3, 1, 1), (6, 2, 1_000), (12, 5, 50_000):
        names = "ABCDEFGHIJKL"[:size]
        starts = {name: draw.number(0.7, 0.97, step=0.01) for name in names}
        if size > 3:
            starts[draw.choice(names)] = 1.0
        for repairs in None, dict(zip(names, draw.sample(range(2, 40), size), strict=True)):
            layer = true_layer(starts, n, repairs, attempts)
            inputs.append((starts, {i: float(f"{y:.12g}") for i, y in layer.items()}, n, repairs))
    return inputs


def stepping(
    odds: Callable[[float], float] = lambda start: (1 - start) / start,
    at_random: Callable[[float, float, float, int], float] = (
        lambda odds, total, own, n: odds * (total - n * own) / (n + 1)
    ),
    rank: Callable[[Values], Values] = lambda repairs: repairs,
) -> Step:
    """One step of the recursion, of which a mistake replaces one piece."""

    def step(starts: Values, layer: Values, n: int, repairs: Values | None) -> Values:
        if repairs is None:
            total = sum(layer.values())
            return {i: at_random(odds(starts[i]), total, layer[i], n) for i in starts}
        ranks = rank(repairs)
        return {
            i: odds(starts[i]) * sum(y for j, y in layer.items() if ranks[j] < ranks[i])
            for i in starts
        }

    return step


class NextLayer(Task):
    name = "next_layer"
    title = "The recursion"
    points = 4
    skill = "program"
    concepts = ("14.4",)
    kind = Function(worksheets, returns=Each(Number(tolerance=1e-6)))
    statement = """
        Four stations can fail in 15 ways, and forty in over $10^{12}$. The recursion lists none of
        them. It fills in a worksheet, one layer at a time: $y_i(n)$ is the chance that exactly $n$
        modes fail at a start and mode $i$ is named.

        Write `next_layer(starts, layer, n, repairs)`, which takes one step of it and returns a dict
        from every mode to its $y_i(n + 1)$, unrounded.

        - `starts` maps each mode to its $R_i(0)$, which is above 0 and may be 1.
        - `layer` maps each mode to its $y_i(n)$, where $n \\geq 1$. It may be scaled, to give the
          expected counts in some number of attempts, and your result is then on the same scale. So
          build on it **as it is given**, and do not work it out afresh.
        - `repairs` is `None` if ties go at random. Otherwise it maps each mode to its mean repair,
          no two of them equal, and a tie goes to the longest. The dicts are not sorted by repair.

        Here is a case to try by hand, with $n = 1$:

        {{ starts | table("mode", "`starts`", "`layer`", layer, "`repairs`", repairs) }}

        The cell also holds a loop, `add_layers`, which repeats your step until the residual is
        small. For ties at random, compare `add_layers({{ data }}.starts)` with
        `rt.availability.false_start_probabilities({{ data }}.starts)`. Then give it 200 modes that
        each start with probability 0.99, and see how few layers it needs.
    """

    def draw(self, draw: Draw) -> Given:
        starts = {name: draw.number(0.7, 0.95, step=0.05) for name in "ABC"}
        repairs = dict(zip("ABC", draw.sample(range(2, 20), 3), strict=True))
        layer = {name: round(y, 6) for name, y in true_layer(starts, 1, None).items()}
        return Given(starts=starts, layer=layer, repairs=repairs)

    def solve(self, given: Given) -> Step:
        def step(starts: Values, layer: Values, n: int, repairs: Values | None) -> Values:
            attempts = sum(layer.values()) / sum(true_layer(starts, n, repairs).values())
            return true_layer(starts, n + 1, repairs, attempts)

        return step

    @mistake(
        "a chance for the odds",
        "When a mode joins a set, its chance of failing comes into the product and its chance of "
        "starting must go out of it.",
    )
    def no_odds(self, given: Given) -> Step:
        return stepping(odds=lambda start: 1 - start)

    @mistake(
        "taking away the mode's own entry once",
        "At random, the sets that already hold a mode must all be left out, and its own entry is "
        "only its share of them. Your step is right for n = 1 alone.",
    )
    def own_once(self, given: Given) -> Step:
        return stepping(at_random=lambda odds, total, own, n: odds * (total - own) / (n + 1))

    @mistake(
        "n out by one",
        "The argument n is the size of the ties in the layer that you are given, and not in the "
        "one that you return.",
    )
    def out_by_one(self, given: Given) -> Step:
        return stepping(at_random=lambda odds, total, own, n: odds * (total - (n - 1) * own) / n)

    @mistake(
        "not sharing the new tie",
        "At random, the mode that joins a set gets only an equal share of the larger set.",
    )
    def unshared(self, given: Given) -> Step:
        return stepping(at_random=lambda odds, total, own, n: odds * (total - n * own))

    @mistake(
        "the order of the dict",
        "Ties at random are right. Under dominance, compare the repairs: a mode's place in the "
        "dict says nothing of its rank.",
    )
    def as_listed(self, given: Given) -> Step:
        return stepping(rank=lambda repairs: {name: -i for i, name in enumerate(repairs)})

    @mistake(
        "adding up the modes above",
        "Ties at random are right. Under dominance, a mode that joins a set is named only if it "
        "outranks the one that was named before.",
    )
    def upside_down(self, given: Given) -> Step:
        return stepping(rank=lambda repairs: {name: -mean for name, mean in repairs.items()})

    @mistake(
        "working the layer out afresh",
        "Those are the true chances, but they do not come from the layer that you were given, "
        "which may be scaled. Take one step from it, and list no sets.",
    )
    def afresh(self, given: Given) -> Step:
        return lambda starts, layer, n, repairs: true_layer(starts, n + 1, repairs)


@lru_cache(maxsize=1024)
def first_to_strike(
    life: tuple[float, float], *rivals: tuple[float, float], since: float
) -> Values:
    """The chance that the first of these Weibull lives, each a shape and a scale, ends first."""
    lives = [rt.Weibull(shape=shape, scale=scale) for shape, scale in (life, *rivals)]
    line = rt.Line(rt.FailureMode(i, x, lasting(1)) for i, x in enumerate(lives))
    # The mode that wears out has a chance below 1e-7 of striking in the first second.
    early = rt.Line(line.modes[:-1]).lifetime.unreliability(1 / 60) / (len(lives) - 1)
    lost = lives[0].unreliability(since)
    return {"first_second": early - lost, "in_all": line.stop_probabilities()[0] - lost}


class Snags(Task):
    name = "snags"
    title = "A hazard that is infinite at 0"
    points = 2
    skill = "compute"
    concepts = ("14.3",)
    # Wide enough for the chapter's 300 trapezia over ln t.
    kind = Parts(first_second=NUMBER, in_all=Number(tolerance=1e-3))
    statement = """
        A tea-bag machine has two competing modes, which are independent. The thread tends to snag
        just after a start, whereas the sealer fouls as it runs. After a good start their uptimes
        are Weibull:

        {{ starts | table("mode", "start probability", "shape", shapes, "scale, minutes", scales) }}

        For one **attempt** to start, find the chance that the start is good and the **thread** then
        stops the machine:

        - `"first_second"`, within the first second of running;
        - `"in_all"`, at any time. This is $P_i^+$.

        The thread's hazard is infinite at $t = 0$, and your first answer shows how much of the area
        lies there. A grid of equal steps in $t$ will miss some of it, and so will a lower limit
        that only looks tiny. Change the variable. Check that more points and an earlier beginning
        leave your answers as they are, and that the two modes' $P_i^+$ add up to what they must.
        {% if not in_notebook %}
        The second answer needs a spreadsheet, or a calculator that integrates.
        {% endif %}
    """

    def draw(self, draw: Draw) -> Given:
        thread, sealer = draw.sample(range(85, 97), 2)
        return Given(
            starts={"thread": thread / 100, "sealer": sealer / 100},
            shapes={
                "thread": draw.number(0.2, 0.26, step=0.01),
                "sealer": draw.number(2, 3.5, step=0.5),
            },
            scales={"thread": 20 * draw.integer(12, 30), "sealer": 10 * draw.integer(6, 15)},
        )

    def chances(self, given: Given, weight: float, threads: int = 1, since: float = 0) -> Values:
        thread, sealer = ((given.shapes[x], given.scales[x]) for x in ("thread", "sealer"))
        found = first_to_strike(*[thread] * threads, sealer, since=since)
        return {key: weight * chance for key, chance in found.items()}

    def solve(self, given: Given) -> Values:
        return self.chances(given, math.prod(given.starts.values()))

    @mistake(
        "taking a good start for granted",
        "Those are the chances after a good start. The system's R(t) does not begin at 1.",
    )
    def started(self, given: Given) -> Values:
        return self.chances(given, 1)

    @mistake(
        "the thread's start probability alone",
        "The thread cannot snag in a run that never began. The sealer must let it start too.",
    )
    def own_start(self, given: Given) -> Values:
        return self.chances(given, given.starts["thread"])

    @mistake(
        "the density for the hazard",
        "The system's R(t) already holds the thread's own survival, and so does its density. "
        "Multiply the hazard by the system's R(t), or the density by the other mode's.",
    )
    def density(self, given: Given) -> Values:
        return self.chances(given, math.prod(given.starts.values()), threads=2)

    @mistake(
        "starting just above 0",
        "You seem to have begun the integral at a millionth of a minute. With so small a shape, "
        "even that leaves out too much. Integrate over ln t, or over the cumulative hazard.",
    )
    def cut_off(self, given: Given) -> Values:
        return self.chances(given, math.prod(given.starts.values()), since=1e-6)

    @mistake(
        "a level reliability in the first second",
        "You held the system's R(t) at its first value. With so small a shape, it falls by several "
        "per cent even in one second.",
    )
    def level(self, given: Given) -> Values:
        used = (1 / 60 / given.scales["thread"]) ** given.shapes["thread"]
        return self.solve(given) | {"first_second": math.prod(given.starts.values()) * used}

    @mistake(
        "a minute for a second",
        "The scales are in minutes, so the first second does not end at t = 1.",
    )
    def first_minute(self, given: Given) -> Values:
        thread = rt.Weibull(shape=given.shapes["thread"], scale=given.scales["thread"])
        early = math.prod(given.starts.values()) * thread.unreliability(1)
        return self.solve(given) | {"first_second": early}


@lru_cache(maxsize=64)
def tablet_press(
    feeder_mean: int, feeder_repair: int, punch_mean: int, punch_repair: int
) -> rt.Line:
    feeder = rt.FailureMode("feeder", lasting(feeder_mean), lasting(feeder_repair), p)
    return rt.Line([feeder, rt.FailureMode("punch", lasting(punch_mean), lasting(punch_repair), s)])


class Press(Task):
    name = "press"
    title = "Availability in closed form"
    points = 3
    skill = "derive"
    concepts = ("14.3", "14.4", "14.6")
    kind = Formula({"p": (0.6, 0.95), "s": (0.6, 0.95)})
    statement = """
        A tablet press has two competing modes, which are independent. After a good start their
        uptimes are exponential.

        | mode | start probability | mean uptime after a good start | mean repair |
        |:--|:-:|--:|--:|
        | feeder | $p$ | {{ feeder_mean }} minutes | {{ feeder_repair }} minutes |
        | punch | $s$ | {{ punch_mean }} minutes | {{ punch_repair }} minutes |

        If both fail at the same start, the stop is put down to one of them at random, with equal
        chances. Every stop, a false start too, costs the repair of the mode that it is put down to
        and no other, and is followed by a new attempt to start.

        The maker wants to know what better starts would be worth. Derive the long-run availability
        $A$, as a formula in the symbols `p` and `s`. Do not round any constant. As a check, your
        $P_{\\text{feeder}}$ and $P_{\\text{punch}}$ must add up to 1.
    """

    def draw(self, draw: Draw) -> Given:
        return Given(
            feeder_mean=5 * draw.integer(4, 10),
            feeder_repair=draw.integer(2, 7),
            punch_mean=10 * draw.integer(6, 20),
            punch_repair=draw.integer(10, 25),
        )

    def line(self, given: Given) -> rt.Line:
        return tablet_press(**vars(given))

    def with_terms(self, given: Given, at_start: Any = None, up: Any = 1, running: Any = 1) -> Any:
        """A, with other chances at a start, or a factor on the MTBF or on the chances after one."""
        line, repairs = self.line(given), sp.Matrix([given.feeder_repair, given.punch_repair])
        first = repairs.dot(list(at_start or line.stop_probabilities("start").values()))
        later = repairs.dot([x / line.mtbf() for x in line.stop_probabilities("running").values()])
        return 1 / sp.expand(1 + (first / line.mtbf() + running * later) / up)

    def solve(self, given: Given) -> Any:
        return self.line(given).availability()

    @mistake(
        "a tie counted twice",
        "When both modes fail at a start, you charge both repairs. Only one mode gets the stop.",
    )
    def both_repairs(self, given: Given) -> Any:
        return self.with_terms(given, at_start=(1 - p, 1 - s))

    @mistake(
        "a tie not counted",
        "Your chances leave out the starts at which both modes fail. Share those between the two.",
    )
    def no_ties(self, given: Given) -> Any:
        return self.with_terms(given, at_start=((1 - p) * s, (1 - s) * p))

    @mistake(
        "the MTBF of the good starts",
        "Your MTTR is an average over all stops, so the MTBF must be one over all attempts. A "
        "false start counts as an uptime of 0.",
    )
    def good_starts(self, given: Given) -> Any:
        return self.with_terms(given, up=1 / (p * s))

    @mistake(
        "running without having started",
        "The rates share out only the stops that follow a good start. As they stand, your chances "
        "add up to more than 1.",
    )
    def unweighted(self, given: Given) -> Any:
        return self.with_terms(given, running=1 / (p * s))

    @mistake(
        "false starts that cost nothing",
        "Your formula does not depend on p or s. Each false start brings a repair and no uptime.",
    )
    def free(self, given: Given) -> Any:
        return self.with_terms(given, at_start=(0, 0))

    @mistake(
        "multiplying the modes' availabilities",
        "That would suit two machines that run and are repaired independently. Here one stop halts "
        "both modes, and both face the next start. Work with the line's own cycle.",
    )
    def product(self, given: Given) -> Any:
        return math.prod(rt.Line([mode]).availability() for mode in self.line(given).modes)


@lru_cache(maxsize=256)
def labeller(competing: bool = False, **data: Any) -> rt.Line:
    given = Given(**data)
    starting, life = 1 - given.percent / 100, rt.Discrete({given.labels / given.speed: 1})
    jam = rt.FailureMode("jam", lasting(given.jam_mean), lasting(given.clearing), starting)
    return rt.Line([jam, rt.FailureMode("reel", life, lasting(given.change), competing=competing)])


class Reel(Task):
    name = "reel"
    title = "A reel that keeps its own time"
    points = 3
    skill = "model"
    concepts = ("14.5", "14.6")
    kind = Parts(share=CHANCE, per_day=NUMBER)
    statement = """
        A labeller works round the clock. While it runs it uses {{ speed }} labels a minute, from a
        reel of {{ labels }}. It stops when the reel is empty, and fitting a new one takes
        {{ change }} minutes on average. A reel is never changed early, and neither a jam nor a
        false start uses up any labels.

        Its only other mode is a jam. After a good start, the time to a jam is exponential with a
        mean of {{ jam_mean }} minutes. Also, {{ percent }} % of all attempts to start jam at once,
        whatever the stop before them was. Either kind of jam takes {{ clearing }} minutes to clear,
        on average.

        Replace the reel by its exponential stand-in, and find, in the long run:

        - `"share"`, the fraction of all stops, false starts included, that are changes of reel;
        - `"per_day"`, the mean number of reels used in 24 hours by the clock on the wall.
    """

    def draw(self, draw: Draw) -> Given:
        speed = 20 * draw.integer(6, 15)
        given = Given(
            speed=speed,
            labels=500 * (speed * draw.integer(40, 80) // 500),
            change=draw.integer(9, 14),
            jam_mean=draw.integer(18, 35),
            percent=draw.integer(10, 25),
            clearing=draw.integer(2, 4),
        )
        keep_clear(draw, self.solve(given), self.by_rates(given))
        return given

    def line(self, given: Given, **changes: Any) -> rt.Line:
        return labeller(**vars(given) | changes)

    def answer(self, line: rt.Line) -> Values:
        share = line.stop_probabilities()["reel"]
        return {"share": share, "per_day": share * 1440 / (line.mtbf() + line.mttr())}

    def solve(self, given: Given) -> Values:
        return self.answer(self.line(given))

    @mistake(
        "a new reel after every stop",
        "You let the reel compete with its fixed life, so that it runs out only in a run that "
        "long. But a jam does not refill it. Its stand-in has a constant rate.",
    )
    def competing(self, given: Given) -> Values:
        return self.answer(self.line(given, competing=True))

    @mistake(
        "forgetting the false starts",
        "False starts are stops too. They add to the count of stops, and to the downtime.",
    )
    def no_false_starts(self, given: Given) -> Values:
        return self.answer(self.line(given, percent=0))

    @mistake(
        "a share of the stops after a good start",
        "The two rates share out only the stops that follow a good start. Count the false starts "
        "among the stops.",
    )
    def by_rates(self, given: Given) -> Values:
        line = self.line(given)
        share = line.stop_probabilities()["reel"] / (1 - given.percent / 100)
        cycle = line.mtbf() + share * given.change + (1 - share) * given.clearing
        return {"share": share, "per_day": 1440 * line.mtbf() / cycle * given.speed / given.labels}

    @mistake(
        "a day of pure running",
        "The reel turns only while the labeller runs, and that is not all of the 24 hours.",
    )
    def never_down(self, given: Given) -> Values:
        return self.solve(given) | {"per_day": 1440 * given.speed / given.labels}

    @mistake(
        "a day without jams",
        "You allowed for the changes of reel, but the jams take time out of the day as well.",
    )
    def no_jams(self, given: Given) -> Values:
        return self.solve(given) | {"per_day": 1440 / (given.labels / given.speed + given.change)}


@lru_cache(maxsize=1024)
def wrapper_figures(ties: str = "longest_repair", competing: bool = False, **data: Any) -> Values:
    given = Given(**data)
    film = rt.Weibull(shape=given.film_shape, scale=given.film_scale)
    jaws = rt.Weibull(shape=given.jaws_shape, scale=60 * given.jaws_hours)
    knife = rt.Weibull(shape=given.knife_shape, scale=60 * given.knife_hours)
    scraping = rt.Lognormal(mu=math.log(given.jaws_median), sigma=given.jaws_sigma)
    modes = [
        rt.FailureMode("film", film, lasting(given.film_repair), 1 - given.film_percent / 100),
        rt.FailureMode("jaws", jaws, scraping),
        rt.FailureMode("detector", None, lasting(given.reset), 1 - given.detector_percent / 100),
        rt.FailureMode("knife", knife, lasting(given.knife_repair), competing=competing),
    ]
    line = rt.Line(modes, ties)
    return {
        "mtbf": line.mtbf(),
        "mttr": line.mttr(),
        "availability": line.availability(),
        "film_share": line.lost_time_shares()["film"],
    }


class Wrapper(Task):
    name = "wrapper"
    title = "A whole line"
    points = 4
    skill = "model"
    concepts = ("14.1", "14.3", "14.4", "14.5", "14.6")
    kind = Parts(mtbf=NUMBER, mttr=NUMBER, availability=CHANCE, film_share=CHANCE)
    statement = """
        The engineer in charge of a biscuit wrapper tells you what stops it.

        > "The **film** tears at once in {{ film_percent }} % of our attempts to start. If it
        > holds, the time to a tear is Weibull, with shape {{ film_shape }} and scale
        > {{ film_scale }} minutes, counted from the latest start. Either way, a tear costs
        > {{ film_repair }} minutes on average.
        >
        > "Crumbs bake on to the sealing **jaws**, so we brush them clean at every stop. From clean,
        > the time until they stick is Weibull, with shape {{ "%g" | format(jaws_shape) }} and scale
        > {{ "%g" | format(jaws_hours) }} hours. Freeing them takes a lognormal time: its median is
        > {{ jaws_median }} minutes, and its logarithm has a standard deviation of {{ jaws_sigma }}.
        >
        > "The metal **detector** fails its self-test in {{ detector_percent }} % of our attempts
        > to start, and takes {{ reset }} minutes to reset. Once we are running it gives no trouble.
        >
        > "We leave the **knife** alone until it stops cutting, and then fit a new one, in
        > {{ knife_repair }} minutes on average. A knife's life is Weibull, with shape
        > {{ knife_shape }} and scale {{ knife_hours }} hours of running.
        >
        > "Neither the jaws nor the knife ever spoils a start. If two things go wrong at the same
        > start, we book the stop to the one with the longer mean repair, and it costs that repair
        > alone."

        The modes are independent. Use the exponential stand-in for any mode that does not compete.
        Without simulating, find the line's MTBF and MTTR in **minutes**, with each false start
        counted as a stop after an uptime of 0; its availability; and `"film_share"`, the fraction
        of all the downtime that is booked to the film.
        {% if not in_notebook %}
        The integrals need a spreadsheet, or a calculator that integrates.
        {% endif %}
    """

    def draw(self, draw: Draw) -> Given:
        given = Given(
            film_percent=draw.integer(15, 24),
            film_shape=draw.number(0.6, 0.8, step=0.1),
            film_scale=10 * draw.integer(12, 24),
            film_repair=draw.integer(3, 5),
            jaws_shape=draw.number(2.5, 3.5, step=0.5),
            jaws_hours=draw.number(2.5, 4, step=0.5),
            jaws_median=draw.integer(10, 16),
            jaws_sigma=draw.number(0.6, 0.9, step=0.1),
            detector_percent=draw.integer(10, 14),
            reset=draw.integer(14, 20),
            knife_shape=draw.integer(2, 3),
            knife_hours=draw.integer(5, 8),
            knife_repair=draw.integer(24, 35),
        )
        wrong = self.at_random, self.scale_as_mean, self.jaws_exponential, self.always_starting
        keep_clear(draw, self.solve(given), *(method(given) for method in wrong))
        return given

    def changed(self, given: Given, **changes: Any) -> Values:
        return dict(wrapper_figures(**vars(given) | changes))

    def solve(self, given: Given) -> Values:
        return self.changed(given)

    @mistake(
        "a new knife after every stop",
        "Nobody touches the knife when something else stops the line, so it does not compete. It "
        "needs its stand-in.",
    )
    def knife_competing(self, given: Given) -> Values:
        return self.changed(given, competing=True)

    @mistake(
        "the knife's scale for its mean",
        "The stand-in has the same mean life as the knife, and a Weibull scale is not its mean.",
    )
    def scale_as_mean(self, given: Given) -> Values:
        return self.changed(given, knife_shape=1)

    @mistake(
        "a stand-in for the jaws",
        "The jaws are cleaned at every stop, so they compete. Keep their Weibull life.",
    )
    def jaws_exponential(self, given: Given) -> Values:
        mean = rt.Weibull(shape=given.jaws_shape, scale=given.jaws_hours).mean()
        return self.changed(given, jaws_shape=1, jaws_hours=mean)

    @mistake(
        "the median repair for the mean",
        "Your MTBF is right. A lognormal repair has a long tail, and its mean is above its median.",
    )
    def median_repair(self, given: Given) -> Values:
        median = given.jaws_median * math.exp(-(given.jaws_sigma**2) / 2)
        return self.changed(given, jaws_median=median)

    @mistake(
        "ties at random",
        "Your MTBF is right. When the film and the detector fail together, this plant does not "
        "toss a coin.",
    )
    def at_random(self, given: Given) -> Values:
        return self.changed(given, ties="random")

    @mistake(
        "a tie counted twice",
        "Your MTBF is right, but your chances add up to more than 1. When the film and the "
        "detector fail together, only one of them gets the stop.",
    )
    def both_repairs(self, given: Given) -> Values:
        right = self.solve(given)
        extra = given.film_percent / 100 * given.detector_percent / 100 * given.film_repair
        mttr = right["mttr"] + extra
        return right | {
            "mttr": mttr,
            "availability": right["mtbf"] / (right["mtbf"] + mttr),
            "film_share": (right["film_share"] * right["mttr"] + extra) / mttr,
        }

    @mistake(
        "leaving out the false starts",
        "The system's R(t) begins below 1, and each false start is a stop with a repair.",
    )
    def always_starting(self, given: Given) -> Values:
        return self.changed(given, film_percent=0, detector_percent=0)

    @mistake(
        "hours and minutes mixed",
        "Two of the scales are in hours. Put every time in minutes before you combine them.",
    )
    def mixed_units(self, given: Given) -> Values:
        hours = {key: vars(given)[key] / 60 for key in ("jaws_hours", "knife_hours")}
        return self.changed(given, **hours)

    @mistake(
        "a share of the stops",
        "That is how often the film stops the line. Weight each mode's stops by what they cost.",
    )
    def share_of_stops(self, given: Given) -> Values:
        right = self.solve(given)
        return right | {"film_share": right["film_share"] * right["mttr"] / given.film_repair}


class Rolls(Written):
    name = "rolls"
    title = "The formula says no"
    points = 3
    concepts = ("14.5", "14.6")
    rubric = {
        "Gives all four availabilities. The formula favours the short roll and the simulation the "
        "long one, by far more than other seeds move it.": 1,
        "Finds the cause in the stand-in. It changes rolls at the right rate, but at random "
        "moments. No real run outlasts a roll, so the nozzle is cleaned while it is young; the "
        "exponential allows long runs, in which a rising hazard brings clogs.": 1,
        "Recommends the long roll, since the simulation keeps the roll's own clock.": 0.5,
        "Says that the formula would be exact if the nozzle's shape were 1.": 0.5,
    }
    statement = """
        A case sealer uses up a roll of tape in exactly {{ roll }} minutes of running. Its glue
        nozzle clogs with age, and is cleaned at every stop. A supplier offers rolls of twice the
        length, at the same price a metre and just as quick to change. Run this in a new cell:

        ```python
        clog = rt.Weibull(shape={{ shape }}, scale={{ scale }})
        nozzle = rt.FailureMode("nozzle", clog, rt.Exponential(scale={{ repair }}))
        for minutes in {{ roll }}, {{ 2 * roll }}:
            life, change = rt.Discrete({minutes: 1}), rt.Exponential(scale={{ change }})
            line = rt.Line([nozzle, rt.FailureMode("tape", life, change, competing=False)])
            print(minutes, line.availability(), line.simulate(50_000, rng=1).availability())
        ```

        A colleague says: "The stand-in is proved to change rolls at the right rate, so the formula
        is exact, and a simulation only adds noise. We keep the short rolls."

        Try what you need to, and reply in at most 150 words. Give the four figures, and your
        evidence on whether noise explains them. Say why the two methods disagree, which roll you
        would buy, and for what shape of the nozzle's life the formula would be exact.
    """

    def draw(self, draw: Draw) -> Given:
        """Within these narrow ratios, the formula and the true clock choose different rolls."""
        roll, change = 5 * draw.integer(6, 10), draw.integer(3, 4)
        repair = 12 * change + draw.integer(-2, 2)
        return Given(
            roll=roll, change=change, shape=draw.integer(4, 5), scale=4 * roll, repair=repair
        )


assignment = Assignment(
    "14",
    "Competing failure modes",
    [Shift, Ages, Winder, Ties, NextLayer, Snags, Press, Reel, Wrapper, Rolls],
)
