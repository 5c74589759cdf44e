"""Assignment 07: system reliability."""

import math
from collections.abc import Callable, Mapping, Sequence
from functools import lru_cache
from statistics import fmean
from typing import Any, ClassVar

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
    Task,
    Written,
    mistake,
)

Values = dict[Any, Any]


class Cable(Task):
    name = "cable_reliability"
    title = "Across an ocean"
    points = 2
    skill = "compute"
    concepts = ("7.1", "7.2")
    kind = Number(tolerance=1e-5, probability=True)
    statement = """
        A submarine cable has {{ repeaters }} repeaters, and needs them all. A repeater works if
        its power unit does, and at least one of its two lasers. Over the life of the cable, a
        power unit fails with probability {{ q_power }} and a laser with probability
        {{ q_laser }}. All parts fail independently, and nothing else can fail.

        Find the reliability of the cable, with no approximation. Do not round the reliability of
        one repeater: the error would be multiplied {{ repeaters }} times.
    """

    def draw(self, draw: Draw) -> Given:
        return Given(
            repeaters=5 * draw.integer(8, 18),
            q_power=draw.number(0.001, 0.003, step=0.0005),
            q_laser=draw.number(0.02, 0.06, step=0.01),
        )

    def repeater_risk(self, given: Given, join: Callable[..., rt.System] = rt.parallel) -> float:
        q = {"power": given.q_power, 1: given.q_laser, 2: given.q_laser}
        return float(rt.series("power", join(1, 2)).unreliability(q))

    def chain(self, given: Given, risk: float) -> float:
        return float(rt.series(*range(given.repeaters)).reliability(1 - risk))

    def solve(self, given: Given) -> float:
        return self.chain(given, self.repeater_risk(given))

    @mistake(
        "adding the risks",
        "Risks in series add only roughly, and only while their sum is small. Here it is not: "
        "use Lusser's rule itself.",
    )
    def added(self, given: Given) -> float:
        return float(1 - given.repeaters * (given.q_power + given.q_laser**2))

    @mistake(
        "adding the risks within a repeater",
        "That is close, but it counts twice the case in which the power unit and both lasers "
        "fail. Multiply the two reliabilities instead.",
    )
    def added_within(self, given: Given) -> float:
        return self.chain(given, given.q_power + given.q_laser**2)

    @mistake(
        "the exponential approximation",
        "exp(−nq) is near to (1 − q)ⁿ, but this task asks for the exact value.",
    )
    def exponential(self, given: Given) -> float:
        return math.exp(-given.repeaters * (given.q_power + given.q_laser**2))

    @mistake(
        "needing both lasers",
        "One laser is enough. For a parallel pair it is the unreliabilities that multiply.",
    )
    def both_lasers(self, given: Given) -> float:
        return self.chain(given, self.repeater_risk(given, rt.series))

    @mistake(
        "stopping at one repeater",
        "That is the reliability of a single repeater. The cable needs every one of them.",
    )
    def one_repeater(self, given: Given) -> float:
        return 1 - self.repeater_risk(given)

    @mistake("the complement", "That is the probability that the cable fails.")
    def complement(self, given: Given) -> float:
        return 1 - self.solve(given)


class Servers(Task):
    name = "server_lives"
    title = "Four simulated servers"
    points = 2
    skill = "compute"
    concepts = ("7.3",)
    kind = Each(Number())
    statement = """
        A server has power while its mains supply works, or while its battery and its inverter
        both do. It also needs at least two of its disks D1, D2 and D3. Every part runs from the
        first day, and none is repaired. A simulation has drawn these failure times, in months:

        | run | {{ runs[0] | join(" | ") }} |
        | :-- |{{ " --: |" * runs[0] | length }}
        {% for times in runs %}
        | {{ loop.index }} | {{ times.values() | join(" | ") }} |
        {% endfor %}

        When does the server fail in each run? Give {{ "a list of " if in_notebook }}the four
        lifetimes, in months, in the order of the runs.
    """
    disks = ("D1", "D2", "D3")

    def draw(self, draw: Draw) -> Given:
        power = rt.parallel("mains", rt.series("battery", "inverter"))
        system = rt.series(power, rt.k_out_of_n(2, *self.disks))
        # Each cause has its run, and no one count of failures is fatal in all of them.
        causes = [["mains"], ["battery", "inverter"], self.disks, self.disks]
        ranks = [draw.integer(2, 4), draw.integer(2, 3), 2, draw.integer(3, 4)]
        cases = zip(causes, ranks, strict=True)
        runs = [self.run(draw, system, cause, rank) for cause, rank in cases]
        return Given(system=system, runs=draw.shuffled(runs))

    def run(self, draw: Draw, system: rt.System, cause: Sequence[str], rank: int) -> Values:
        while True:
            months = draw.sample(range(5, 100), len(system.components))
            times = dict(zip(system.components, months, strict=True))
            fatal = sorted(months)[rank - 1]
            if fatal in (times[part] for part in cause) and system.failure_time(times) == fatal:
                return times

    def figure(self, given: Given) -> Any:
        return rt.plot.diagram(given.system)

    def solve(self, given: Given) -> list[float]:
        return [given.system.failure_time(times) for times in given.runs]

    @mistake(
        "stopping at the first failure",
        "This server survives any one failure. It stops when a whole minimal cut has failed.",
    )
    def first_failure(self, given: Given) -> list[float]:
        return [min(times.values()) for times in given.runs]

    @mistake(
        "minimum and maximum exchanged",
        "Parts in series last until the first of them fails, and parts in parallel until the "
        "last does.",
    )
    def exchanged(self, given: Given) -> list[float]:
        return [given.system.dual().failure_time(times) for times in given.runs]

    @mistake(
        "waiting for the last disk",
        "One disk is not enough. Put the disks' failures in order, and see which of them leaves "
        "too few.",
    )
    def last_disk(self, given: Given) -> list[float]:
        power = given.system.given(working=self.disks)
        return list(map(rt.series(power, rt.parallel(*self.disks)).failure_time, given.runs))


class Pump(Task):
    name = "pump_rates"
    title = "Wear and bad luck together"
    points = 2
    skill = "compute"
    concepts = ("7.4",)
    kind = Parts(hazard=Number(), density=Number())
    statement = r"""
        A borehole pump stops when its motor or either of its two bearings fails. The three
        lifetimes are independent. The motor's is exponential, with a mean of {{ motor_mean }}
        years. Each bearing's is Weibull, with shape $\beta = {{ shape }}$ and scale
        $\eta = {{ scale }}$ years.

        Find the `"hazard"` and the `"density"` of the pump's lifetime at the age of {{ age }}
        years. Give both per year.
    """

    def draw(self, draw: Draw) -> Given:
        return Given(
            motor_mean=draw.choice([10, 16, 20, 25, 40]),
            shape=draw.integer(2, 3),
            scale=draw.choice([8, 10, 12, 15]),
            age=draw.integer(3, 7),
        )

    def parts(self, given: Given) -> Values:
        bearing = rt.Weibull(shape=given.shape, scale=given.scale)
        return {"motor": rt.Exponential(scale=given.motor_mean), 1: bearing, 2: bearing}

    def in_series(self, given: Given, *names: str | int) -> Values:
        parts = self.parts(given)
        life = rt.series(*names).lifetime({name: parts[name] for name in names})
        return {"hazard": life.hazard(given.age), "density": life.density(given.age)}

    def solve(self, given: Given) -> Values:
        return self.in_series(given, "motor", 1, 2)

    @mistake(
        "counting one bearing",
        "There are two bearings, and either can stop the pump. Each brings its own hazard.",
    )
    def one_bearing(self, given: Given) -> Values:
        return self.in_series(given, "motor", 1)

    @mistake(
        "adding the densities",
        "Hazards add in series, but densities do not: a part can stop the pump only if the "
        "others have lasted. Get the density from the pump's own hazard and reliability.",
    )
    def added_densities(self, given: Given) -> Values:
        densities = [part.density(given.age) for part in self.parts(given).values()]
        return self.solve(given) | {"density": sum(densities)}

    @mistake(
        "losing the shape in the derivative",
        "The hazard is minus the derivative of ln R. Differentiating a power of t brings its "
        "exponent down as a factor.",
    )
    def no_shape(self, given: Given) -> Values:
        right = self.solve(given)
        hazard = sum(p.cumulative_hazard(given.age) for p in self.parts(given).values()) / given.age
        return {"hazard": hazard, "density": hazard * right["density"] / right["hazard"]}

    @mistake(
        "hazard and density exchanged",
        "The density is the rate of failure among all pumps, and the hazard among those that "
        "still run.",
    )
    def exchanged(self, given: Given) -> Values:
        right = self.solve(given)
        return {"hazard": right["density"], "density": right["hazard"]}


class Engines(Task):
    name = "tug_season"
    title = "Two engines, one fuel tank"
    points = 2
    skill = "model"
    concepts = ("7.2",)
    kind = Parts(schedule=Number(probability=True), adrift=Number(probability=True))
    statement = """
        A tug's two engines draw on the same fuel, so they are **not** independent. The port
        engine gets through a season with probability {{ port }}, and the starboard engine with
        probability {{ starboard }}. Given that the port engine gets through, the starboard one
        does so with probability {{ starboard_given_port }}. Neither is repaired during the season.

        The tug keeps its `"schedule"` only if both engines last, and is left `"adrift"` if
        both fail. Find the probability of each. For the second, set out the four states of the
        pair in a table, and fill it in from what you know.
    """

    def draw(self, draw: Draw) -> Given:
        port, starboard = draw.sample(range(80, 94), 2)
        conditional = starboard + draw.integer(2, 5)
        draw.require(port * conditional <= 100 * (starboard - 1))  # starboard can last alone
        return Given(
            port=port / 100, starboard=starboard / 100, starboard_given_port=conditional / 100
        )

    def solve(self, given: Given) -> Values:
        # The library's components are independent, so the starboard engine is split into one
        # that runs beside a sound port engine and one that runs beside a failed one.
        both = rt.series("port", "beside sound").reliability(
            {"port": given.port, "beside sound": given.starboard_given_port}
        )
        beside_failed = (given.starboard - both) / (1 - given.port)
        adrift = rt.parallel("port", "beside failed").unreliability(
            {"port": 1 - given.port, "beside failed": 1 - beside_failed}
        )
        return {"schedule": both, "adrift": adrift}

    @mistake(
        "assuming independence",
        "Both product rules need independence. The chain rule holds without it.",
    )
    def independent(self, given: Given) -> Values:
        return {
            "schedule": given.port * given.starboard,
            "adrift": (1 - given.port) * (1 - given.starboard),
        }

    @mistake(
        "multiplying the unreliabilities",
        "The schedule is right. But if the engines tend to last together, they also tend to "
        "fail together, and the product rule understates that risk.",
    )
    def product_rule(self, given: Given) -> Values:
        return self.solve(given) | {"adrift": self.independent(given)["adrift"]}

    @mistake(
        "the wrong condition",
        "The conditional probability that you were given holds when the port engine lasts. It "
        "does not apply when the port engine has failed.",
    )
    def wrong_condition(self, given: Given) -> Values:
        return self.solve(given) | {"adrift": (1 - given.port) * (1 - given.starboard_given_port)}

    @mistake(
        "adrift on one engine",
        "Your second number is the probability that at least one engine fails. On one engine "
        "the tug is late, but not adrift.",
    )
    def complement(self, given: Given) -> Values:
        right = self.solve(given)
        return right | {"adrift": 1 - right["schedule"]}


class Telescope(Task):
    name = "telescope"
    title = "When the mission ends"
    points = 3
    skill = "model"
    concepts = ("7.3",)
    kind = Model(lambda given: [*given.gyroscopes, "X", "S", "dish", "whip"])
    statement = """
        Nothing on a space telescope can be repaired. Its mission ends at the earlier of two
        moments:

        - when the **{{ {2: "second", 3: "third", 4: "fourth", 5: "fifth"}[fatal] }}** failure
          occurs among its gyroscopes `"{{ gyroscopes | join('"`, `"') }}"`;
        - when the later of its two transmitters, `"X"` and `"S"`, falls silent.

        A transmitter falls silent when it fails itself, or when it has no aerial left, whichever
        comes first. There are two aerials, the `"dish"` and the `"whip"`. Transmitter
        {{ flexible }} can use either of them, but the other transmitter can use only the
        {{ aerial }}.

        Write the mission's lifetime on paper, in terms of the lifetimes of the parts. Then build
        the system that has this lifetime.
    """

    def draw(self, draw: Draw) -> Given:
        count = draw.integer(4, 6)
        return Given(
            gyroscopes=[f"G{i + 1}" for i in range(count)],
            fatal=draw.integer(2, count - 1),
            flexible=draw.choice("XS"),
            aerial=draw.choice(["dish", "whip"]),
        )

    def pointing(self, given: Given, fatal: int) -> rt.System:
        """The gyroscopes, as a system whose minimal cuts have `fatal` members."""
        return rt.k_out_of_n(fatal, *given.gyroscopes).dual()

    def radio(self, given: Given) -> rt.System:
        (other,) = {"X", "S"} - {given.flexible}
        (spare,) = {"dish", "whip"} - {given.aerial}
        return rt.from_paths(
            [{given.flexible, given.aerial}, {given.flexible, spare}, {other, given.aerial}]
        )

    def solve(self, given: Given) -> rt.System:
        return rt.series(self.pointing(given, given.fatal), self.radio(given))

    @mistake(
        "counting failures for k",
        "The k of a k-out-of-n system counts the parts that must work. How many gyroscopes are "
        "still working just before the fatal failure?",
    )
    def failures_for_k(self, given: Given) -> rt.System:
        return rt.series(rt.k_out_of_n(given.fatal, *given.gyroscopes), self.radio(given))

    @mistake(
        "one failure too many",
        "Your telescope survives the gyroscope failure that should end its mission.",
    )
    def off_by_one(self, given: Given) -> rt.System:
        return rt.series(self.pointing(given, given.fatal + 1), self.radio(given))

    @mistake(
        "any transmitter with any aerial",
        "One of the transmitters cannot use both aerials. Give each transmitter a block of its "
        "own; an aerial may appear in both.",
    )
    def any_aerial(self, given: Given) -> rt.System:
        radio = rt.series(rt.parallel("X", "S"), rt.parallel("dish", "whip"))
        return rt.series(self.pointing(given, given.fatal), radio)

    @mistake(
        "the earlier moment as a parallel pair",
        "A parallel system lasts until the later of two moments. The mission ends at the earlier.",
    )
    def later(self, given: Given) -> rt.System:
        return rt.parallel(self.pointing(given, given.fatal), self.radio(given))


P, C = sp.symbols("p c")


class Railway(Task):
    name = "ore_gets_through"
    title = "Two lines and a chord"
    points = 3
    skill = "derive"
    concepts = ("7.1", "7.2")
    kind = Formula({"p": (0.3, 0.95), "c": (0.1, 0.9)})
    statement = """
        Two railway lines run from a mine $s$ to a port $t$. One is made of stretch A and then
        stretch C; the other of B and then D. A short link, the chord, joins the junction between
        A and C to the junction between B and D, and trains can take it either way.

        In the rainy season only the viaducts and the chord can fail, and they do so
        independently. A stretch is open if all its viaducts stand:

        {{ viaducts | table("stretch", "viaducts") }}

        Each viaduct has reliability $p$, and the chord has reliability $c$. Derive the probability
        that ore can reach the port, as a formula in the symbols `p` and `c`.
    """
    system = rt.network(
        {"A": ("s", "u"), "B": ("s", "v"), "chord": ("u", "v"), "C": ("u", "t"), "D": ("v", "t")},
        source="s",
        target="t",
    )

    def draw(self, draw: Draw) -> Given:
        counts = draw.shuffled([*draw.sample(range(1, 6), 3), draw.integer(1, 4)])
        return Given(viaducts=dict(zip("ABCD", counts, strict=True)))

    def figure(self, given: Given) -> Any:
        return rt.plot.diagram(self.system)

    def reliabilities(self, given: Given) -> Values:
        return {name: P**count for name, count in given.viaducts.items()} | {"chord": C}

    def solve(self, given: Given) -> Any:
        return self.system.reliability(self.reliabilities(given))

    @mistake(
        "treating the routes as independent",
        "The four routes share stretches, so their unreliabilities do not multiply. Pivot on the "
        "part that stands in the way of the series and parallel rules.",
    )
    def independent_routes(self, given: Given) -> Any:
        p, routes = self.reliabilities(given), self.system.minimal_paths()
        return 1 - math.prod(1 - math.prod(p[name] for name in route) for route in routes)

    @mistake(
        "leaving out the chord",
        "That is the answer when the chord is closed. While it is open, a train can start on one "
        "line and finish on the other.",
    )
    def no_chord(self, given: Given) -> Any:
        return self.system.reliability(self.reliabilities(given) | {"chord": 0})

    @mistake(
        "the pivot's weights exchanged",
        "The two cases are right, but each has the other's probability. Which network is left "
        "when the chord is open?",
    )
    def exchanged(self, given: Given) -> Any:
        return self.system.reliability(self.reliabilities(given) | {"chord": 1 - C})

    @mistake(
        "leaving out the closed chord",
        "Ore can also get through while the chord is closed. The pivot has two terms.",
    )
    def one_term(self, given: Given) -> Any:
        return C * self.system.reliability(self.reliabilities(given) | {"chord": 1})

    @mistake(
        "one viaduct to a stretch",
        "The symbol p is the reliability of a viaduct. A stretch needs all of its viaducts.",
    )
    def plain_bridge(self, given: Given) -> Any:
        return self.system.reliability(dict.fromkeys("ABCD", P) | {"chord": C})


@lru_cache(maxsize=64)
def buoy_life(logger: float, satellite: float, radio: float, age: int) -> tuple[float, ...]:
    """The mean life, and the mean residual life and reliability at an age. Integrated only once."""
    rates = {"logger": logger, "satellite": satellite, "radio": radio}
    lives = {name: rt.Exponential(rate=rate) for name, rate in rates.items()}
    life = rt.series("logger", rt.parallel("satellite", "radio")).lifetime(lives)
    return life.mean(), life.mean_residual_life(age), life.reliability(age)


class Buoy(Task):
    name = "buoy_years"
    title = "How long has it left?"
    points = 3
    skill = "compute"
    concepts = ("7.4",)
    kind = Parts(mean=Number(), residual=Number())
    statement = """
        A weather buoy reports while its logger works, and at least one of its two transmitters,
        satellite and radio. All three run from the launch, and none is repaired. Their lifetimes
        are independent and exponential:

        {{ rates | table("part", "failure rate (per year)") }}

        Find the `"mean"` life of a new buoy. Then find the mean `"residual"` life of one that is
        still reporting after {{ age }} years, if that is all you know about it. Give both in
        years. It helps to write the buoy's survival function as a sum of exponentials.
    """

    def draw(self, draw: Draw) -> Given:
        satellite, radio = draw.sample(range(15, 55, 5), 2)
        logger = draw.number(0.04, 0.12, step=0.01)
        rates = {"logger": logger, "satellite": satellite / 100, "radio": radio / 100}
        return Given(rates=rates, age=draw.integer(2, 5))

    def solve(self, given: Given) -> Values:
        mean, residual, _ = buoy_life(**given.rates, age=given.age)
        return {"mean": mean, "residual": residual}

    @mistake(
        "a buoy without memory",
        "The mean is right. Each part is as good as new while it works, but the buoy is not: by "
        "now it may have lost a transmitter.",
    )
    def memoryless(self, given: Given) -> Values:
        return dict.fromkeys(["mean", "residual"], self.solve(given)["mean"])

    @mistake(
        "subtracting the age",
        "The mean is right, but it includes the buoys that failed early, and this one did not. "
        "Use the area under the survival function beyond its age.",
    )
    def minus_age(self, given: Given) -> Values:
        mean = self.solve(given)["mean"]
        return {"mean": mean, "residual": mean - given.age}

    @mistake(
        "not conditioning on survival",
        "The mean is right. The area beyond the age is an average over all buoys, with the failed "
        "ones counted as zero. You know that this one still works.",
    )
    def area_only(self, given: Given) -> Values:
        mean, residual, surviving = buoy_life(**given.rates, age=given.age)
        return {"mean": mean, "residual": residual * surviving}

    @mistake(
        "adding all three rates",
        "Hazards add only in series. The buoy outlives the first of its transmitters.",
    )
    def all_in_series(self, given: Given) -> Values:
        return dict.fromkeys(["mean", "residual"], 1 / sum(given.rates.values()))


Paths = list[set[Any]]
Runs = list[dict[Any, float]]
Estimator = Callable[[Paths, Runs, float], Values]


def lifetimes(system: rt.System, runs: Runs) -> list[float]:
    times = {name: np.array([run[name] for run in runs]) for name in system.components}
    return list(map(float, system.failure_time(times)))


def summary(lives: list[float], survived: list[bool]) -> Values:
    share = fmean(survived)
    error = math.sqrt(share * (1 - share) / len(lives))
    return {"reliability": share, "error": error, "mean": fmean(lives)}


def simulations(given: Given, draw: Draw) -> list[tuple[Paths, Runs, float]]:
    """Minimal paths, failure times and a mission that ends just as one of the systems fails."""
    inputs = []
    for size, count, unit in (3, 3, 1), (4, 5, 1), (5, 8, 4), (6, 12, 1), (7, 15, 8):
        names = list("ABCDEFG"[:size])
        drawn = [draw.sample(names, draw.integer(2, min(3, size - 1))) for _ in range(size)]
        system = rt.from_paths(drawn)
        runs = [{name: draw.integer(1, 60) / unit for name in names} for _ in range(count)]
        mission = sorted(lifetimes(system, runs))[draw.integer(0, count - 2)]
        inputs.append(([set(path) for path in system.minimal_paths()], runs, mission))
    # Pure series and pure parallel, on missions from one that all survive to one that none does.
    # Eighths add up exactly, so the error for a share of 1 is 0 however the share was summed.
    runs = [{name: draw.integer(1, 60) / 2 for name in "ABC"} for _ in range(8)]
    series, parallel = [{"A", "B", "C"}], [{"A"}, {"B"}, {"C"}]
    return [*inputs, (series, runs, 0.0), (parallel, runs, 22.25), (parallel, runs, 31.0)]


class Estimate(Task):
    name = "estimate"
    title = "The heart of a simulator"
    points = 4
    skill = "program"
    concepts = ("7.3",)
    kind = Function(
        simulations,
        returns=Parts(
            reliability=Number(tolerance=1e-6),
            error=Number(tolerance=1e-6),
            mean=Number(tolerance=1e-6),
        ),
    )
    statement = """
        A colleague's program draws failure times for the parts of an offshore wind turbine, from
        a model in which storms make them dependent. No product rule applies, but the max–min
        formula does. You get the minimal paths, as a list of sets, and a list with one dict of
        failure times for each of the $N$ runs. For instance:

        `paths = [{"A", "B"}, {"A", "C"}]`, `t = {{ t }}` and

        `runs = {{ runs }}`

        Write `estimate(paths, runs, t)`. It returns a dict of three unrounded numbers:

        - `"reliability"`: the average over the runs of the system's state $B(t)$, as chapter 7
          defines it;
        - `"error"`: the standard error of that average, by the chapter's formula;
        - `"mean"`: the average of the system's lifetimes.

        The times are read off a clock, so a failure can fall exactly at $t$.
    """

    def draw(self, draw: Draw) -> Given:
        paths = [{"A", "B"}, {"A", "C"}]
        runs: Runs = [dict(zip("ABC", draw.sample(range(1, 10), 3), strict=True)) for _ in range(3)]
        lives = sorted(lifetimes(rt.from_paths(paths), runs))
        draw.require(len(set(lives)) == len(lives))
        return Given(paths=paths, runs=runs, t=int(lives[1]))

    def estimator(self, build: Callable[[Paths], rt.System], ties: bool = False) -> Estimator:
        """With `ties`, a system that fails at t counts as working then."""

        def estimate(paths: Paths, runs: Runs, t: float) -> Values:
            lives = lifetimes(build(paths), runs)
            return summary(lives, [life >= t if ties else life > t for life in lives])

        return estimate

    def solve(self, given: Given) -> Estimator:
        return self.estimator(rt.from_paths)

    def with_error(self, given: Given, error: Callable[[float, int], float]) -> Estimator:
        def estimate(paths: Paths, runs: Runs, t: float) -> Values:
            right = self.solve(given)(paths, runs, t)
            return right | {"error": error(right["error"], len(runs))}

        return estimate

    @mistake(
        "minimum and maximum exchanged",
        "That is the formula for cuts. A path is lost with its first member, and the system "
        "needs only one path.",
    )
    def exchanged(self, given: Given) -> Estimator:
        return self.estimator(rt.from_cuts)

    @mistake(
        "working at the moment of failure",
        "Look at how the state process is defined. What is its value at the very moment of the "
        "failure?",
    )
    def at_failure(self, given: Given) -> Estimator:
        return self.estimator(rt.from_paths, ties=True)

    @mistake(
        "the spread of one run",
        "Your error is the standard deviation of a single run's state. An average grows more "
        "precise with the number of runs.",
    )
    def one_run(self, given: Given) -> Estimator:
        return self.with_error(given, lambda error, count: error * math.sqrt(count))

    @mistake(
        "dividing by N − 1",
        "That is a sound estimate too, but not the one asked for. The chapter's formula divides "
        "by the number of runs.",
    )
    def sample_variance(self, given: Given) -> Estimator:
        return self.with_error(given, lambda error, count: error * math.sqrt(count / (count - 1)))


class NoFailures(Written):
    name = "no_failures"
    title = "Not one failure"
    points = 2
    concepts = ("7.2", "7.3")
    rubric: ClassVar[Mapping[str, float]] = {
        "Explains that so few runs would probably show no failure even at a risk well above the "
        "limit, so that the estimate and its standard error of 0 prove nothing.": 1,
        "Uses the product rule: with independent brakes the risk is the cube of one brake's, "
        "which is below the limit.": 0.5,
        "Names a plausible common cause, and says that it acts in series with the brakes, so "
        "that it could exceed the limit by itself.": 0.5,
    }
    statement = """
        A mine hoist has three brakes, and any one can stop the cage. Each fails on a demand with
        probability {{ q }}. The probability that all three fail must be below one in a million.
        The supplier writes: "We simulated {{ "{:,}".format(runs) }} demands with independent
        brakes, and the cage stopped every time. The estimated risk is 0, with a standard error of
        0, so the requirement is met."

        Reply in at most 120 words. Say what the simulation can show, what the supplier's own
        model gives when it is worked exactly, and what you would still ask before you signed.
    """

    def draw(self, draw: Draw) -> Given:
        return Given(q=draw.number(0.002, 0.008, step=0.001), runs=1000 * draw.integer(2, 10))


assignment = Assignment(
    "07",
    "System reliability",
    [Cable, Servers, Pump, Engines, Telescope, Railway, Buoy, Estimate, NoFailures],
)
