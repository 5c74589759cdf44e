"""Assignment 15: from a stop log to a plan.

Most tasks share one simulated log, drawn by `plant`. A log is kept only if it has clear answers, so
many are tried. They are screened with the few formulas below, which are quick and which no new
version of the library can change. The right answers come from the library.
"""

import math
from collections import Counter
from collections.abc import Callable, Iterable, Mapping, Sequence
from datetime import datetime, timedelta
from functools import cache, lru_cache
from itertools import combinations, pairwise
from typing import Any, NamedTuple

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
    Ranking,
    Subset,
    Task,
    Written,
    mistake,
)

Values = dict[str, Any]
Stop = tuple[float, float, str]
"""An uptime, and the downtime and cause of the stop that ended it."""


class Mode(NamedTuple):
    start: float
    shape: float
    scale: float
    repair: float


Model = dict[str, Mode]

PLANNED = ("Changeover", "Rinse")
# The causes that may play each part. A brief one has a short form too, which some operators type.
SHORT = {"Fallen bottle": "Fallen btl", "Carton jam": "Ctn jam", "Conveyor jam": "Conv jam"}
CAUSES = {
    "brief": list(SHORT),
    "early": ["Filler foaming", "Film sealer", "Label glue"],
    "wear": ["Nozzle clogged", "Blade gummed", "Ink dried"],
    "middling": ["Capper", "Palletiser", "Cap feeder"],
    "rare": ["Main drive", "Compressor", "Power dip"],
}
# Each common mode is drawn between these two.
TRUTH = {
    "brief": (Mode(1, 0.9, 33, 1.1), Mode(1, 1.1, 43, 1.5)),
    "early": (Mode(0.80, 0.45, 250, 7), Mode(0.85, 0.55, 400, 9)),
    "wear": (Mode(1, 1.6, 100, 8), Mode(1, 1.9, 125, 11)),
    "middling": (Mode(0.91, 0.6, 300, 4.5), Mode(0.94, 0.8, 450, 6.5)),
}
FEWEST_FOR_A_SHAPE = 5
RUNNING_TIME = 5_200  # minutes

LOG_TIMES, STEP = np.linspace(-60, 14, 371, retstep=True)
NODES, WEIGHTS = np.polynomial.legendre.leggauss(5)  # exact for ten modes


def blamed(q: Any) -> Any:
    """Each mode's share of the starts with ties at random: qᵢ ∫₀¹ Π (1 − qⱼu) du over j ≠ i."""
    spared = 1 - np.outer(q, (NODES + 1) / 2)
    return q * ((spared.prod(axis=0) / spared) @ WEIGHTS) / 2


def unblamed(shares: Sequence[float], rounds: int = 200) -> list[float]:
    """Each R(0), by the patent's iteration."""
    q = np.array(shares)
    for _ in range(rounds):
        q += (short := shares - blamed(q))
        if abs(short).max() < 1e-12:
            break
    return (1 - q).tolist()


def cycle(model: Model) -> tuple[float, dict[str, float]]:
    """The MTBF and each mode's chance of causing the stop, as sums over ln t."""
    start, shape, scale, _ = np.array(list(model.values())).T
    hazards = np.exp(shape[:, None] * (LOG_TIMES - np.log(scale)[:, None]))
    weights = start.prod() * np.exp(-hazards.sum(axis=0)) * STEP
    chances = blamed(1 - start) + shape * (hazards @ weights)
    return float(np.exp(LOG_TIMES) @ weights), dict(zip(model, chances.tolist(), strict=True))


def losses(model: Model) -> dict[str, float]:
    return {name: chance * model[name].repair for name, chance in cycle(model)[1].items()}


def availability(model: Model) -> float:
    mtbf, chances = cycle(model)
    return mtbf / (mtbf + sum(chances[name] * mode.repair for name, mode in model.items()))


def without(model: Model, gone: str) -> Model:
    return {name: mode for name, mode in model.items() if name != gone}


def changed(model: Model, name: str, **changes: float) -> Model:
    return model | {name: model[name]._replace(**changes)}


def gains(model: Model) -> dict[str, float]:
    now = availability(model)
    return {name: availability(without(model, name)) - now for name in model}


def ranked(values: Mapping[Any, float]) -> list[Any]:
    return sorted(values, key=values.__getitem__, reverse=True)


def weibull(times: Any, failed: Any) -> tuple[float, float]:
    """The shape and scale of greatest likelihood."""
    from scipy.optimize import brentq

    logs, shape = np.log(times), 1.0
    if failed.sum() >= FEWEST_FOR_A_SHAPE:
        mean = logs[failed].mean()
        shape = brentq(lambda b: (w := times**b) @ logs / w.sum() - 1 / b - mean, 0.05, 30)
    return shape, float(((times**shape).sum() / failed.sum()) ** (1 / shape))


@lru_cache(maxsize=512)
def fitted(
    stops: tuple[Stop, ...], planned: tuple[str, ...] = PLANNED, censor: bool = True
) -> Model:
    up, down, cause = map(np.array, zip(*stops, strict=True))
    rows = {name: cause == name for name in sorted({x for *_, x in stops} - set(planned))}
    starts = unblamed([np.mean(own & (up == 0)) for own in rows.values()])
    model = {}
    for (name, own), start in zip(rows.items(), starts, strict=True):
        used = (up > 0) & (own | censor)
        model[name] = Mode(start, *weibull(up[used], own[used]), float(down[own].mean()))
    return model


def as_table(model: Model) -> dict[str, dict[str, float]]:
    """The fit as the later tasks state it, to three digits."""
    return {
        name: {key: float(f"{x:.3g}") for key, x in mode._asdict().items()}
        for name, mode in model.items()
    }


def model_of(given: Given) -> Model:
    return {name: Mode(**mode) for name, mode in given.modes.items()}


def line_of(model: Model) -> rt.Line:
    return rt.Line(
        rt.FailureMode(name, rt.Weibull(shape=shape, scale=scale), rt.Exponential(scale=m), start)
        for name, (start, shape, scale, m) in model.items()
    )


def life(chance: float, shape: float, scale: float) -> float:
    """A Weibull life, made without NumPy or the library so that no new version can change it."""
    return scale * math.pow(-math.log(chance), 1 / shape)


def chances(draw: Draw, size: int) -> list[float]:
    """Up to 14 numbers between 0 and 1, from one draw since that is quicker."""
    bits = draw.integer(0, 2 ** (18 * size) - 1)
    return [((bits >> 18 * i) % 2**18 + 0.5) / 2**18 for i in range(size)]


def simulated(draw: Draw, truth: Model, rare: str, repair: float) -> list[Stop]:
    """Stops in whole seconds. A planned stop that falls due while the line stands is skipped.

    The rare cause is a Poisson process in running time, given that it strikes two to four times.
    """
    strikes = sorted(RUNNING_TIME * x for x in chances(draw, draw.integer(2, 4)))
    stops, ran, due = [], 0.0, 0.0
    while ran < RUNNING_TIME or stops[-1][2] not in PLANNED:
        due = due if due > 0 else draw.integer(150, 330)
        luck = iter(chances(draw, 2 * len(truth) + 1))
        ends = [(life(next(luck), x.shape, x.scale), name) for name, x in truth.items()]
        up, cause = min([*ends, *((at - ran, rare) for at in strikes[:1])])
        if tied := [name for name, mode in truth.items() if next(luck) > mode.start]:
            up, cause = 0.0, draw.choice(tied)
        elif up >= due:
            up, cause = due, draw.choice(list(PLANNED))
        strikes = strikes[cause == rare :]
        if cause in PLANNED:
            down = {"Changeover": 30, "Rinse": 10}[cause] * (0.8 + 0.4 * next(luck))
        else:
            mean = repair if cause == rare else truth[cause].repair
            down = mean * (0.3 + life(next(luck), 1.1, 0.725))
        ran, due = ran + up, due - up - down
        stops.append((math.ceil(60 * up), math.ceil(60 * down), cause))
    return stops


def in_minutes(stops: Iterable[Stop]) -> tuple[Stop, ...]:
    return tuple((up / 60, down / 60, cause) for up, down, cause in stops)


def as_file(draw: Draw, stops: Sequence[Stop], brief: str) -> bytes:
    """The controller stamps the times, and the operators type the reasons."""
    clock = datetime(2025, draw.integer(1, 11), draw.integer(1, 20), 6)
    spellings = [brief] * 4 + [brief.upper(), brief.lower(), f"{brief} ", SHORT[brief]]
    lines = [f"Bottling line {draw.integer(2, 9)}: stop report (simulated),,,", ",,,"]
    lines.append("Shift,Stopped at,Restarted at,Reason")
    for up, down, cause in [(0, draw.integer(1500, 2700), "Changeover"), *stops]:
        stopped = clock + timedelta(seconds=up)
        clock = stopped + timedelta(seconds=down)
        shift = ("Early", "Late", "Night")[(stopped.hour - 6) % 24 // 8]
        lines.append(
            f"{shift},{stopped},{clock},{draw.choice(spellings) if cause == brief else cause}"
        )
    return "".join(f"{line}\r\n" for line in lines).encode("ascii")


@lru_cache(maxsize=128)
def read(file: bytes, merged: bool = True) -> tuple[Stop, ...]:
    """The marks must not hang on the library's reader, so undo here what `as_file` did."""
    rows = [line.split(",")[1:] for line in file.decode().splitlines()[3:]]
    long, at = {short: name for name, short in SHORT.items() if merged}, datetime.fromisoformat
    return in_minutes(
        (
            (at(stopped) - at(before)).total_seconds(),
            (at(restarted) - at(stopped)).total_seconds(),
            long.get(reason, reason.strip().capitalize()),
        )
        for (_, before, _), (stopped, restarted, reason) in pairwise(rows)
    )


def as_log(stops: Sequence[Stop], planned: Sequence[str] = PLANNED) -> rt.StopLog:
    return rt.StopLog(*zip(*stops, strict=True), [cause in planned for *_, cause in stops])


def plant(draw: Draw) -> Given:
    """A student's log, its fit, and the offer on which they spend their budget."""
    names = {part: draw.choice(options) for part, options in CAUSES.items()}
    truth = {
        names[part]: Mode(
            *(x + (y - x) * u for x, y, u in zip(*ends, chances(draw, 4), strict=True))
        )
        for part, ends in TRUTH.items()
    }
    seconds = simulated(draw, truth, names["rare"], draw.integer(25, 40))
    stops = in_minutes(seconds)
    running = Counter(cause for up, _, cause in stops if up > 0)
    draw.require(all(running[name] >= 12 for name in truth))
    draw.require(all(running[name] >= 6 for name in PLANNED))
    own = fitted(stops)
    shared = Given(names=names, modes=as_table(own), own=own)
    require_a_clear_ranking(draw, stops, names["brief"], model_of(shared), own)
    # The rounded fit must not answer task 5. A cause under two names is paid for in task 1 alone.
    right, rounded = availability(own), availability(model_of(shared))
    draw.require(abs(rounded - right) > 1.5 * Fit.tolerance * (1 - right))
    shared.file = as_file(draw, seconds, names["brief"])
    require_alike(draw, right, availability(fitted(read(shared.file, False))), 0.9 * Fit.tolerance)
    shared.actions, shared.budget = offer(draw, names, model_of(shared), own)
    return shared


def require_clear(
    draw: Draw, right: Values, names: Iterable[str], gap: float, *wrong: Values
) -> None:
    """These wrong answers must miss these entries, or they would earn some students a share."""
    for name in names:
        is_chance = name not in ("MTBF", "MTTR", "shape", "scale")
        size = min(right[name], 1 - right[name]) if is_chance else right[name]
        draw.require(all(abs(answer[name] - right[name]) > gap * size for answer in wrong))


def require_alike(draw: Draw, stated: float, own: float, gap: float) -> None:
    """Both must earn the marks, as must a student's own fit and the rounded one that is stated."""
    draw.require(abs(stated - own) < gap * min(stated, 1 - stated))


THE_SHIFT_LEADER = """
        The shift leader adds: "The controller stamps the times, and they are right to the second.
        If a stop begins at the very second of the last restart, that start failed: it is a failure
        of its own. Operators type the reasons, and some of them abbreviate. Changeovers and rinses
        are on the schedule. Everything else is a failure, and there are five kinds."

        The log opens with a changeover. The run before that is unknown, so leave it out. All
        the rest of the running time counts.
"""


class Logbook(Task):
    name = "logbook"
    title = "Your line's stop log"
    points = 3
    skill = "model"
    concepts = ("15.1",)
    shared_data = plant
    kind = Parts(MTBF=Number(), MTTR=Number(), share=Number())
    statement = (
        """
        {% if in_notebook %}
        Here is the stop report of your bottling line, which works round the clock. The grader has
        none of your files, so it comes as bytes:

        ```python
        import io
        print({{ data }}.file.decode()[:1000])  # to look at it
        rt.read_stop_log(io.BytesIO({{ data }}.file))  # in place of its path
        ```
        {% else %}
        Open {{ download("stops.csv", file) }} in a spreadsheet. It is the simulated stop report of
        a bottling line, which works round the clock.
        {% endif %}
        """
        + THE_SHIFT_LEADER
        + """
        Give, as observed in the log and with no model:

        - `"MTBF"`: the running time for each failure, in minutes;
        - `"MTTR"`: the mean downtime of a failure, in minutes;
        - `"share"`: the share of the failures' downtime that is due to *{{ mode }}*, as a fraction.

        {% if in_notebook %}
        The library's reader has not heard the shift leader. Check its `.reading` against what you
        were told, and put it right with `planned=[…]` and `merge={…}`.
        {% endif %}
        """
    )

    def draw(self, draw: Draw) -> Given:
        given = Given(file=draw.shared.file, mode=draw.shared.names["brief"])
        right = self.solve(given)
        slips = self.all_failures(given), self.rinses(given), self.no_false_starts(given)
        require_clear(draw, right, right, 3e-3, *slips)
        return given

    def figures(self, given: Given, log: rt.StopLog) -> Values:
        return {"MTBF": log.mtbf(), "MTTR": log.mttr(), "share": log.lost_time_shares()[given.mode]}

    def solve(self, given: Given) -> Values:
        return self.figures(given, as_log(read(given.file)))

    @mistake("planned stops as failures", "Changeovers and rinses are not failures.")
    def all_failures(self, given: Given) -> Values:
        return self.figures(given, as_log(read(given.file), planned=()))

    @mistake("rinses as failures", "One kind of planned stop is still among your failures.")
    def rinses(self, given: Given) -> Values:
        return self.figures(given, as_log(read(given.file), planned=["Changeover"]))

    @mistake(
        "the file as it stands",
        "List your modes. One is a planned stop, and another is a short way to write a third.",
    )
    def untouched(self, given: Given) -> Values:
        return self.figures(given, as_log(read(given.file, False), planned=["Changeover"]))

    @mistake("one cause under two names", "You have six modes. List them: two are the same.")
    def unmerged(self, given: Given) -> Values:
        return self.figures(given, as_log(read(given.file, False)))

    @mistake("false starts left out", "A false start is a failure, with an uptime of 0.")
    def no_false_starts(self, given: Given) -> Values:
        return self.figures(given, as_log([x for x in read(given.file) if x[0] > 0]))

    @mistake(
        "planned rows deleted",
        "You lost the runs that ended in a planned stop. The line was running then too.",
    )
    def deleted(self, given: Given) -> Values:
        return self.figures(given, as_log([x for x in read(given.file) if x[2] not in PLANNED]))

    @mistake("the mean run", "A run that ends in a planned stop adds time, but no failure.")
    def mean_run(self, given: Given) -> Values:
        return self.solve(given) | {"MTBF": float(as_log(read(given.file)).uptime.mean())}

    @mistake("the share of the stops", "The share is of the downtime, not of the number of stops.")
    def of_stops(self, given: Given) -> Values:
        shares = as_log(read(given.file)).stop_probabilities()
        return self.solve(given) | {"share": shares[given.mode]}


def product_limit(
    runs: Iterable[tuple[float, str]], ends: Callable[[str], bool], t: float
) -> float:
    """Kaplan–Meier's R(t). Only false starts tie, and they may be taken one by one."""
    in_order = sorted(runs, key=lambda run: (run[0], not ends(run[1])))
    steps = [len(in_order) - i for i, (up, x) in enumerate(in_order) if up <= t and ends(x)]
    return math.prod(1 - 1 / at_risk for at_risk in steps)


class ByHand(Task):
    name = "by_hand"
    title = "A few hours, with no family"
    points = 2
    skill = "derive"
    concepts = ("15.1",)
    shared_data = plant
    kind = Parts(mode=Number(probability=True), line=Number(probability=True))
    statement = """
        Before you fit a family, see what a log says without one. These {{ runs | length }} attempts
        to start follow one another in
        {% if in_notebook %}your log{% else %}the simulated log of a bottling line{% endif %}.
        They are sorted here by their uptimes.

        | uptime (minutes) | ended by |
        |--:|:--|
        {% for uptime, cause in runs %}
        | {{ "%.2f" | format(uptime) }} | {{ cause }} |
        {% endfor %}

        From this table alone, and by hand, find the Kaplan–Meier estimates of:

        - `"mode"`: $R_i^\\text{up}({{ t }})$ for *{{ mode }}*, the chance that after a good start
          the line would run for {{ t }} minutes if this were its only mode;
        - `"line"`: $R_\\text{sys}({{ t }})$, the chance that an attempt to start succeeds and that
          no failure stops the line in the next {{ t }} minutes.

        Changeovers and rinses are planned stops.
    """
    size = 16

    def draw(self, draw: Draw) -> Given:
        stops, mode = read(draw.shared.file), draw.shared.names["early"]
        for first in draw.sample(range(len(stops) - self.size), 40):
            runs = sorted((round(up, 2), x) for up, _, x in stops[first : first + self.size])
            t = 5 * math.ceil(runs[-4][0] / 5)
            given = Given(runs=runs, mode=mode, t=t)
            if self.is_telling(given):
                break
        draw.require(self.is_telling(given))
        right = self.solve(given)
        ends = [x for x in given.runs if x[1] == mode or x[0] > given.t]
        failing = {name: 1 - chance for name, chance in right.items()}
        slips = self.deleted(given), self.all_runs(given), self.estimates(given, ends), failing
        require_clear(draw, right, ["mode"], 0.01, *slips, self.own_runs(given))
        require_clear(draw, right, ["line"], 0.01, *slips, self.planned(given))
        started = [run for run in given.runs if run[0] > 0]
        require_clear(draw, right, ["line"], 0.01, {"line": product_limit(started, bool, t)})
        return given

    def is_telling(self, given: Given) -> bool:
        """Whether the rows call for every rule, and for none about ties."""
        times = [up for up, _ in given.runs if up > 0]
        early = [cause for up, cause in given.runs if 0 < up < given.t]
        return (
            len({*times, given.t}) == len(times) + 1
            and times[-2] > given.t
            and (0, given.mode) in given.runs
            and early.count(given.mode) >= 2
            and given.mode in early[5:]
            and any(cause in PLANNED for cause in early[:-2])
        )

    def estimates(self, given: Given, runs: Sequence[tuple[float, str]]) -> Values:
        started = [run for run in runs if run[0] > 0]
        return {
            "mode": product_limit(started, given.mode.__eq__, given.t),
            "line": product_limit(runs, lambda cause: cause not in PLANNED, given.t),
        }

    def solve(self, given: Given) -> Values:
        log = as_log([(up, 1, cause) for up, cause in given.runs])
        started = log.uptime > 0
        running = rt.kaplan_meier(rt.LifeData(log.uptime[started], log.failed[started]))
        return {
            "mode": rt.kaplan_meier(log.uptimes(given.mode)).reliability(given.t),
            "line": started.mean() * running.reliability(given.t),
        }

    def but(self, given: Given, **wrong: float) -> Values:
        return self.estimates(given, given.runs) | wrong

    @mistake(
        "not censoring",
        "You used the mode's own runs alone. It also survived each run that something else ended.",
    )
    def own_runs(self, given: Given) -> Values:
        own = [run for run in given.runs if run[1] == given.mode]
        return self.but(given, mode=self.estimates(given, own)["mode"])

    @mistake("false starts in the uptime", "The mode's estimate is for runs after a good start.")
    def at_zero(self, given: Given) -> Values:
        return self.but(given, mode=product_limit(given.runs, given.mode.__eq__, given.t))

    @mistake(
        "censored runs as survivors",
        "A run that ended early for another reason is no longer at risk. It cannot count as having "
        "lasted.",
    )
    def all_runs(self, given: Given) -> Values:
        started = [up for up, _ in given.runs if up > 0]
        early = [(up, x) for up, x in given.runs if up <= given.t and x not in PLANNED]
        own = sum(up > 0 and cause == given.mode for up, cause in early)
        return {"mode": 1 - own / len(started), "line": 1 - len(early) / len(given.runs)}

    @mistake("planned stops as failures", "A planned stop censors its run, for the line too.")
    def planned(self, given: Given) -> Values:
        return self.but(given, line=product_limit(given.runs, bool, given.t))

    @mistake("planned rows deleted", "A run is at risk until its planned stop. Keep those rows.")
    def deleted(self, given: Given) -> Values:
        return self.estimates(given, [run for run in given.runs if run[1] not in PLANNED])

    @mistake("every start succeeds", "The line's estimate must allow for the false starts.")
    def no_false_starts(self, given: Given) -> Values:
        return self.estimates(given, [run for run in given.runs if run[0] > 0])


class Masked(Task):
    name = "masked"
    title = "False starts that nobody saw"
    points = 2
    skill = "derive"
    concepts = ("15.2",)
    kind = Formula({"N": (200, 400), **{f"n_{x}": (5, 40) for x in "abcd"}})
    statement = """
        {% if in_notebook %}Another{% else %}A{% endif %} line has four modes, which strike
        independently at a start. When several strike together, its crew records only the one with
        the longest mean repair:

        {{ repairs | table("mode", "mean repair (minutes)") }}

        Its log has $N$ attempts to start, good and bad. Of these, $n_a$, $n_b$, $n_c$ and $n_d$ are
        false starts recorded under each mode. Take their shares of $N$ as the true chances.

        Mode ${{ gone }}$ is now removed. What share of all attempts to start will be recorded as
        false starts of mode ${{ mode }}$? Find each $R_i(0)$ first, and answer in terms of the
        counts.
    """
    seen = {name: sp.Symbol(f"n_{name}") / sp.Symbol("N") for name in "abcd"}

    def draw(self, draw: Draw) -> Given:
        repairs = dict(zip("abcd", draw.sample(range(2, 20), 4), strict=True))
        order = ranked(repairs)
        return Given(repairs=repairs, mode=order[2], gone=draw.choice(order[:2]))

    def solve(self, given: Given) -> Any:
        order = ranked(given.repairs)
        starts = rt.availability.start_probabilities(self.seen, order)
        left = {name: starts[name] for name in order if name != given.gone}
        return rt.availability.false_start_probabilities(left, "order")[given.mode]

    @mistake("an unchanged share", "The removed mode won ties with this one, and hid its strikes.")
    def unchanged(self, given: Given) -> Any:
        return self.seen[given.mode]

    @mistake("every strike recorded", "That is how often it strikes. It still loses some ties.")
    def every_strike(self, given: Given) -> Any:
        return self.seen[given.mode] / (1 - sum(map(self.seen.get, ranked(given.repairs)[:2])))

    @mistake("its start probability", "That is its R(0). Go on to the share that is recorded.")
    def start(self, given: Given) -> Any:
        return 1 - self.every_strike(given)

    @mistake(
        "shares as chances of striking",
        "Only the mode that wins every tie is recorded as often as it strikes.",
    )
    def as_recorded(self, given: Given) -> Any:
        (rival,) = set(ranked(given.repairs)[:2]) - {given.gone}
        return self.seen[given.mode] * (1 - self.seen[rival])


def observed_shares(given: Given, draw: Draw) -> list[tuple[list[float]]]:
    """The last has so many ties that a few rounds of an iteration are not enough."""
    sizes = [(draw.integer(2, 4), 20, 180), (8, 70, 90)]
    return [([draw.integer(low, high) / 1000 for _ in range(n)],) for n, low, high in sizes]


class Unmask(Task):
    name = "unmask"
    title = "The inverse problem, with ties at random"
    points = 3
    skill = "program"
    concepts = ("15.2",)
    kind = Function(observed_shares, returns=Each(Number(tolerance=1e-4, probability=True)))
    statement = """
        On your own line, a false start in which several modes strike is put down to one of them at
        random, and there is no general formula. Write `unmask(shares)`. It takes a list with
        each mode's $P_i^0$, the share of all attempts to start that are false starts put down to
        it. It returns the list of the $R_i(0)$ that give those shares, each to within $10^{-7}$.

        There are two to eight modes, which strike independently. Every share is positive, and
        they add up to less than 0.75.

        First write the forward problem, from the $R_i(0)$ to the shares. Then adjust a guess until
        it gives the right shares. You may use SciPy. Try it on {{ shares }}: your answer must
        multiply to 1 minus their sum.
    """

    def draw(self, draw: Draw) -> Given:
        return Given(shares=[draw.integer(4, 20) / 100 for _ in range(3)])

    def solve(self, given: Given) -> Callable[[list[float]], Any]:
        return lambda shares: list(
            rt.availability.start_probabilities(dict(enumerate(shares))).values()
        )

    @mistake("no ties", "That is only the first guess. A mode also strikes in ties that it loses.")
    def first_guess(self, given: Given) -> Any:
        return lambda shares: [1 - share for share in shares]

    @mistake("one correction", "One round is not enough. Go on until the shares agree.")
    def one_round(self, given: Given) -> Any:
        return lambda shares: unblamed(shares, rounds=1)

    @mistake("ties by order", "You gave each tie to the first mode in the list, not at random.")
    def by_order(self, given: Given) -> Any:
        return lambda shares: [1 - x / (1 - sum(shares[:i])) for i, x in enumerate(shares)]

    @mistake("the chance of striking", "Return each R(0), the chance of letting a start succeed.")
    def complement(self, given: Given) -> Any:
        return lambda shares: [1 - start for start in unblamed(shares)]


class Fit(Task):
    name = "fit"
    title = "Fit your line"
    points = 4
    skill = "compute"
    concepts = ("15.1", "15.2")
    shared_data = plant
    tolerance = 1e-4
    kind = Parts(
        shape=Number(tolerance=tolerance),
        scale=Number(tolerance=tolerance),
        start=Number(tolerance=tolerance, probability=True),
        availability=Number(tolerance=tolerance, probability=True),
    )
    statement = (
        """
        {% if not in_notebook %}
        The file {{ download("stops.csv", file) }} is the simulated stop report of a bottling line.
        This task needs a program, or a spreadsheet that can solve an equation.
        """
        + THE_SHIFT_LEADER
        + """
        {% endif %}
        Fit five competing modes to the whole log{% if in_notebook %} of task 1{% endif %}, in
        minutes. Every stop, planned or not, leaves all five as good as new.

        - **Uptimes** after a good start are Weibull, by maximum likelihood. A mode with fewer than
          five stops is exponential.
        - **Starts.** Every restart is an attempt, but for the one that closes the log. Ties go at
          random.
        - **Downtimes** matter only through their mean, so $m_i$ is the plain mean of the mode's
          downtimes, with those of its false starts. An exponential or a gamma fit has that mean.
          The lognormal fit of the chapter does not.

        Give:

        - `"shape"` and `"scale"`: $\\beta$ and $\\eta$ of the uptime of *{{ wearing }}*;
        - `"start"`: $R_i(0)$ of *{{ starting }}*;
        - `"availability"`: that of the fitted line, running with no planned stops.

        {% if in_notebook %}
        `rt.fit_line` does all this by default. Keep its result for the last task.
        {% endif %}
        If you maximise the likelihood yourself, tighten the optimiser's tolerance until five digits
        stand still.
        """
    )

    def draw(self, draw: Draw) -> Given:
        names = draw.shared.names
        given = Given(
            file=draw.shared.file,
            wearing=names[draw.choice(["wear", "wear", "middling"])],
            starting=names[draw.choice(["early", "middling"])],
        )
        right, gap = self.entries(given, self.model(given)), 1.5 * self.tolerance
        require_clear(draw, right, right, gap, self.rounded(given), self.deleted(given))
        require_clear(draw, right, ["shape", "scale"], gap, self.own_runs(given))
        require_clear(draw, right, ["start"], gap, self.as_recorded(given))
        slips = self.as_recorded, self.observed, self.planned, self.rinses
        require_clear(draw, right, ["availability"], gap, *(slip(given) for slip in slips))
        # Screening would find these too, but only after a slow fit by the library.
        means = right, self.weibull_downtimes(given), self.lognormal_downtimes(given)
        for one, other in combinations(means, 2):
            require_clear(draw, one, ["availability"], 2 * gap, other)
        return given

    def model(self, given: Given, planned: tuple[str, ...] = PLANNED) -> Model:
        return fitted(read(given.file), planned)

    def entries(self, given: Given, model: Model) -> Values:
        _, shape, scale, _ = model[given.wearing]
        start = model[given.starting].start
        return {"shape": shape, "scale": scale, "start": start, "availability": availability(model)}

    def solve(self, given: Given) -> Values:
        line = rt.fit_line(as_log(read(given.file)), downtime=rt.Exponential)
        return {
            "shape": line[given.wearing].uptime.shape,
            "scale": line[given.wearing].uptime.scale,
            "start": line[given.starting].start_probability,
            "availability": line.availability(),
        }

    @mistake(
        "not censoring",
        "You fitted each mode to its own runs alone. The rest are censored times for it.",
    )
    def own_runs(self, given: Given) -> Values:
        return self.entries(given, fitted(read(given.file), censor=False))

    @mistake("planned stops as failures", "Changeovers and rinses censor runs. They are not modes.")
    def planned(self, given: Given) -> Values:
        return self.entries(given, self.model(given, planned=()))

    @mistake("rinses as failures", "One kind of planned stop is still among your modes.")
    def rinses(self, given: Given) -> Values:
        return self.entries(given, self.model(given, planned=("Changeover",)))

    @mistake(
        "planned rows deleted",
        "A run that ended in a planned stop is a good start, and a censored time for each mode.",
    )
    def deleted(self, given: Given) -> Values:
        kept = tuple(stop for stop in read(given.file) if stop[2] not in PLANNED)
        return self.entries(given, fitted(kept))

    @mistake("no ties", "1 minus a mode's share of the starts overstates R(0), as it loses ties.")
    def as_recorded(self, given: Given) -> Values:
        stops, model = read(given.file), self.model(given)
        spoilt = [cause for up, _, cause in stops if up == 0]
        for name in model:
            model = changed(model, name, start=1 - spoilt.count(name) / len(stops))
        return self.entries(given, model)

    def with_means(self, given: Given, mean_of: Callable[[Any], float]) -> Values:
        """As in the library, a mode with too few stops keeps its plain mean."""
        stops, model = read(given.file), self.model(given)
        for name in model:
            times = np.array([down for _, down, cause in stops if cause == name])
            if len(times) >= FEWEST_FOR_A_SHAPE:
                model = changed(model, name, repair=mean_of(times))
        return self.entries(given, model)

    @mistake(
        "Weibull downtimes",
        "That is a fair model. But its means are not quite the plain means that are asked for. "
        "An exponential or a gamma fit keeps those.",
    )
    def weibull_downtimes(self, given: Given) -> Values:
        def mean_of(times: Any) -> float:
            shape, scale = weibull(times, times > 0)
            return scale * math.gamma(1 + 1 / shape)

        return self.with_means(given, mean_of)

    @mistake(
        "lognormal downtimes",
        "The chapter chose those, but their means are not quite the plain means that are asked for "
        "here. In the library, fit_line keeps the plain means if you leave out downtime=.",
    )
    def lognormal_downtimes(self, given: Given) -> Values:
        return self.with_means(given, lambda x: math.exp(np.log(x).mean() + np.log(x).var() / 2))

    @mistake("the log's availability", "The fit is right. Give its availability, not the log's.")
    def observed(self, given: Given) -> Values:
        seen = as_log(read(given.file)).availability()
        return self.entries(given, self.model(given)) | {"availability": seen}

    @mistake("the rounded table", "Parameters to three digits are too rough for this task.")
    def rounded(self, given: Given) -> Values:
        return self.entries(given, model_of(Given(modes=as_table(self.model(given)))))


def require_a_clear_ranking(
    draw: Draw, stops: Sequence[Stop], brief: str, stated: Model, own: Model
) -> None:
    """No near ties. The commonest mode ranks higher than its lost time says, but not first."""
    found = gains(stated)
    order = ranked(found)
    counts = {name: sum(cause == name for *_, cause in stops) for name in stated}
    lost = {name: sum(down for _, down, x in stops if x == name) for name in stated}
    by_count, by_time = ranked(counts), ranked(lost)
    draw.require(by_count[0] == brief and len(set(counts.values())) == len(counts))
    draw.require(0 < order.index(brief) < by_time.index(brief))
    draw.require(all(found[a] > 1.04 * found[b] > 0.001 for a, b in pairwise(order)))
    # It must not matter whether a student's Pareto chart is of the log or of the fit.
    draw.require(by_count == ranked(cycle(stated)[1]) and by_time == ranked(losses(stated)))
    draw.require(order == ranked(unrounded := gains(own)))
    require_alike(draw, found[brief], unrounded[brief], 0.005)
    draw.require(abs(lost[brief] / sum(lost.values()) / found[brief] - 1) > 0.02)


THE_FIT = """
        | mode | $R_i(0)$ | $\\beta$ | $\\eta$ (min) | $m_i$ (min) |
        |:--|--:|--:|--:|--:|
        {% for name, mode in modes.items() %}
        | {{ name }} |{% for x in mode.values() %} {{ "%g" | format(x) }} |{% endfor +%}
        {% endfor %}
"""
# On the book's page each task has a log of its own, so each must state the fit.
THE_LINE = """
        A bottling line has five independent, competing modes, fitted to a simulated log. The table
        gives each one's start probability, its Weibull uptime after a good start and its mean
        repair. Ties go at random, and there are no planned stops. You will need a spreadsheet or a
        program for the integrals.
"""


def short_cut(answer: float, right: float) -> str | None:
    """Short cuts on the log land near the named mistakes, too near to be named apart from them."""
    if not 0.1 < answer / right < 0.8:
        return None
    return (
        "Did you count only the mode's own downtime, or strike its stops out of the log? Each stop "
        "also brings a start. Take the mode out of the model, and work the line out again."
    )


class Priorities(Task):
    name = "priorities"
    title = "Rank the modes"
    points = 3
    skill = "compute"
    concepts = ("15.3",)
    shared_data = plant
    kind = Parts(order=Ranking(), gain=Number(tolerance=0.01, advice=short_cut))
    statement = (
        """
        {% if in_notebook %}
        This is the fit of task 5, to three digits. In this task and the next two, use the table, or
        your own fitted line if task 5 is right: both earn full marks. Ties still go at random, and
        there are no planned stops.
        {% else %}
        """
        + THE_LINE
        + """
        {% endif %}
        """
        + THE_FIT
        + """
        The gain $G_i$ is the availability without mode $i$, less the availability now. Give:

        - `"order"`: the five modes by their gains, the largest first;
        - `"gain"`: $G_i$ for *{{ mode }}*, as a fraction and not in per cent.

        Compare your order with those by number of stops and by lost time.
        {% if in_notebook %}
        You will need to explain the difference in the last task.
        {% endif %}
        """
    )

    def draw(self, draw: Draw) -> Given:
        return Given(modes=draw.shared.modes, mode=draw.shared.names["brief"])

    def solve(self, given: Given) -> Values:
        found = line_of(model_of(given)).gains()
        # The gain comes first, since a remark is about the first entry that is wrong.
        return {"gain": found[given.mode], "order": ranked(found)}

    def but(self, given: Given, **wrong: Any) -> Values:
        found = gains(model_of(given))
        return {"order": ranked(found), "gain": found[given.mode]} | wrong

    @mistake("Pareto by stops", "That is the order by number of stops, which ignores their cost.")
    def by_stops(self, given: Given) -> Values:
        return self.but(given, order=ranked(cycle(model_of(given))[1]))

    @mistake(
        "Pareto by lost time",
        "That is the order by lost time. But each stop also brings a start, with its own risks.",
    )
    def by_time(self, given: Given) -> Values:
        return self.but(given, order=ranked(losses(model_of(given))))

    @mistake(
        "only its downtime removed",
        "Your line still stops for the mode, and is repaired at once. Take the mode out, and work "
        "out the MTBF and every other mode's chance again.",
    )
    def repaired_at_once(self, given: Given) -> Values:
        model = model_of(given)
        gain = availability(changed(model, given.mode, repair=0)) - availability(model)
        return self.by_time(given) | {"gain": gain}

    @mistake(
        "lost time handed back",
        "That is the share of the clock that the mode takes. Without it the other modes strike at "
        "other rates, so work the line out again.",
    )
    def handed_back(self, given: Given) -> Values:
        model = model_of(given)
        lost = losses(model)
        return self.by_time(given) | {
            "gain": lost[given.mode] / (cycle(model)[0] + sum(lost.values()))
        }

    @mistake("the new availability", "The order is right. Subtract today's availability.")
    def not_subtracted(self, given: Given) -> Values:
        return self.but(given, gain=availability(without(model_of(given), given.mode)))


class WhatIf(Task):
    name = "what_if"
    title = "Two proposals"
    points = 3
    skill = "model"
    concepts = ("15.3",)
    shared_data = plant
    tolerance = 5e-3
    kind = Parts(
        coating=Number(tolerance=tolerance, probability=True),
        borrowed=Number(tolerance=tolerance, probability=True),
    )
    statement = (
        """
        {% if in_notebook %}
        Find the availability of your line of task 6 under each proposal alone.
        {% else %}
        """
        + THE_LINE
        + THE_FIT
        + """
        Find the line's availability under each proposal alone.
        {% endif %}

        - `"coating"`: a supplier's coating cuts the hazard of *{{ wearing }}* by {{ cut }} % at
          every age of a run. But it needs care, and makes its repairs {{ longer }} % longer.
        - `"borrowed"`: the sister plant has a newer design of the unit behind *{{ starting }}*,
          which you could copy. Its engineers have fitted their own log. Their unit strikes at
          {{ strikes }} % of starts, counting the ties that it loses. After a good start its life is
          Weibull, with a shape of {{ shape }} and a mean of {{ hours }} hours. Their mean repair is
          {{ their_repair }} minutes, because they keep a fitter beside the line. You do not, and
          your repairs would take as long as they do now.
        """
    )

    def draw(self, draw: Draw) -> Given:
        modes, names = draw.shared.modes, draw.shared.names
        early = Mode(**modes[names["early"]])
        given = Given(
            modes=modes,
            wearing=names["wear"],
            cut=5 * draw.integer(12, 17),
            longer=10 * draw.integer(3, 6),
            starting=names["early"],
            strikes=draw.integer(3, 7),
            shape=draw.number(0.6, 0.7, step=0.05),
            hours=math.ceil(early.scale * draw.number(1.5, 2.5, step=0.1) / 60),
            their_repair=round(early.repair / 2),
        )
        right, own = self.both(given), self.both(given, draw.shared.own)
        for name in right:
            require_alike(draw, right[name], own[name], self.tolerance / 2)
        today = availability(model_of(given))
        draw.require(all(x - today > 0.03 * (1 - today) for x in right.values()))
        cut, shape = given.cut / 100, modes[given.wearing]["shape"]
        slips = [
            self.both(given, stretch=1 + cut, shape=early.shape),
            self.both(given, stretch=cut ** (-1 / shape), shape=1, scale=60 * given.hours),
        ]
        require_clear(draw, right, right, 1.6 * self.tolerance, *slips)
        # Screening would find these too, but only after slow work by the library.
        coated = right, self.old_repairs(given), self.as_exponential(given)
        for one, other in combinations(coated, 2):
            require_clear(draw, one, ["coating"], 3 * self.tolerance, other)
        return given

    def proposals(self, given: Given, model: Model, stretch: float = 0, **copied: float) -> Values:
        """The two lines. A mistake gives its own factor for the scale, or its own part to copy."""
        wearing = model[given.wearing]
        stretch = stretch or (1 - given.cut / 100) ** (-1 / wearing.shape)
        repair = wearing.repair * (1 + given.longer / 100)
        scale = 60 * given.hours / math.gamma(1 + 1 / given.shape)
        unit = {"start": 1 - given.strikes / 100, "shape": given.shape, "scale": scale} | copied
        return {
            "coating": changed(model, given.wearing, scale=wearing.scale * stretch, repair=repair),
            "borrowed": changed(model, given.starting, **unit),
        }

    def both(self, given: Given, model: Model | None = None, **slip: float) -> Values:
        lines = self.proposals(given, model or model_of(given), **slip)
        return {name: availability(line) for name, line in lines.items()}

    def solve(self, given: Given) -> Values:
        lines = self.proposals(given, model_of(given))
        return {name: line_of(line).availability() for name, line in lines.items()}

    @mistake(
        "the scale as 1/hazard",
        "Only an exponential's scale goes as 1 over its hazard. Write down a Weibull's H(t).",
    )
    def as_exponential(self, given: Given) -> Values:
        return self.both(given, stretch=1 / (1 - given.cut / 100))

    @mistake("the scale cut", "It is the hazard that falls. The scale must rise.")
    def shrunk(self, given: Given) -> Values:
        return self.both(given, stretch=1 - given.cut / 100)

    @mistake("the old repairs", "The coating changes the mode's downtime too.")
    def old_repairs(self, given: Given) -> Values:
        return self.both(Given(**vars(given) | {"longer": 0}))

    @mistake("the mean as the scale", "A Weibull's mean is its scale times Γ(1 + 1/β).")
    def mean_as_scale(self, given: Given) -> Values:
        return self.both(given, scale=60 * given.hours)

    @mistake("hours as minutes", "Your line is in minutes, and the sister plant quotes hours.")
    def hours(self, given: Given) -> Values:
        return self.both(given, scale=given.hours / math.gamma(1 + 1 / given.shape))

    @mistake("their fitter too", "You would copy the design, but not the speed of their repairs.")
    def their_repair(self, given: Given) -> Values:
        return self.both(given, repair=given.their_repair)

    @mistake("the old false starts", "The new design has its own start probability too.")
    def old_start(self, given: Given) -> Values:
        return self.both(given, start=given.modes[given.starting]["start"])


Actions = dict[str, Values]
Plan = frozenset[str]
REMOVES, STARTS, HALVES = "removes the mode", "ends its false starts", "halves its downtimes"


def after(model: Model, actions: Iterable[Values]) -> Model:
    for action in actions:
        name, effect = action["mode"], action["effect"]
        if effect == REMOVES:
            model = without(model, name)
        elif effect == STARTS:
            model = changed(model, name, start=1)
        else:
            model = changed(model, name, repair=model[name].repair / 2)
    return model


class Offer:
    """The availability under any plan, and the plans to which some ways of choosing lead."""

    def __init__(self, model: Model, actions: Actions, budget: int) -> None:
        self.model, self.actions, self.budget = model, actions, budget
        self.worth, self.added = cache(self._worth), cache(self._added)
        self.plans = [Plan(x) for n in range(len(actions) + 1) for x in combinations(actions, n)]

    def _worth(self, plan: Plan) -> float:
        return availability(after(self.model, (self.actions[x] for x in sorted(plan))))

    def _added(self, plan: Plan) -> float:
        today = self.worth(Plan())
        return today + sum(self.worth(Plan(x)) - today for x in sorted(plan))

    def fits(self, plan: Plan) -> bool:
        return sum(self.actions[x]["cost"] for x in plan) <= self.budget

    def best_by(self, measure: Callable[[Plan], float]) -> list[Plan]:
        return sorted(filter(self.fits, self.plans), key=measure, reverse=True)

    def greedy(self, afresh: bool = True, per_cost: bool = True) -> Plan:
        plan = Plan()
        while left := [x for x in self.actions if x not in plan and self.fits(plan | {x})]:
            base = plan if afresh else Plan()
            gain = {x: self.worth(base | {x}) - self.worth(base) for x in left}
            plan |= {max(left, key=lambda x: gain[x] / self.actions[x]["cost"] ** per_cost)}
        return plan

    def down_the_chart(self) -> Plan:
        plan, lost = Plan(), losses(self.model)
        for letter in ranked({x: lost[action["mode"]] for x, action in self.actions.items()}):
            plan |= {letter} if self.fits(plan | {letter}) else set()
        return plan

    def is_telling(self) -> bool:
        """Whether one plan is clearly the best, and no short cut finds it."""
        affordable = self.best_by(self.worth)
        best, summed = affordable[0], max(affordable, key=self.added)
        margin = 0.02 * (1 - self.worth(best))
        return (
            self.worth(best) - self.worth(affordable[1]) > margin
            and best != summed
            and self.greedy() not in (best, summed)
            and best not in (self.greedy(afresh=False), self.greedy(per_cost=False))
            and best != self.down_the_chart()
            and all(
                abs(self.added(x) - self.worth(y)) > margin
                for x in (best, summed)
                for y in (best, x)
            )
        )


def offer(draw: Draw, names: Values, stated: Model, own: Model) -> tuple[Actions, int]:
    """Six actions, whose prices go roughly with their gains so that none is an obvious bargain."""
    effects = [(part, REMOVES) for part in names if part != "early"]
    effects = draw.shuffled([*effects, ("early", STARTS), ("early", HALVES)])
    actions = {
        letter: {"mode": names[part], "effect": effect}
        for letter, (part, effect) in zip("ABCDEF", effects, strict=True)
    }
    trial = Offer(stated, actions, 0)
    alone = {x: trial.worth(Plan(x)) - trial.worth(Plan()) for x in actions}
    for _ in range(100):
        for letter, action in actions.items():
            action["cost"] = max(3, round(alone[letter] * draw.integer(500, 1100)))
        trial.budget = sum(x["cost"] for x in actions.values()) * draw.integer(35, 60) // 100
        if trial.is_telling():
            break
    draw.require(trial.is_telling())
    best, unrounded = trial.best_by(trial.worth)[0], Offer(own, actions, trial.budget)
    draw.require(unrounded.best_by(unrounded.worth)[0] == best)
    require_alike(draw, trial.worth(best), unrounded.worth(best), Spending.tolerance / 2)
    return actions, trial.budget


class Spending(Task):
    name = "spending"
    title = "Spend the budget"
    points = 3
    skill = "model"
    concepts = ("15.3", "15.4")
    shared_data = plant
    tolerance = 5e-3
    kind = Parts(plan=Subset(*"ABCDEF"), availability=Number(tolerance=tolerance, probability=True))
    statement = (
        """
        {% if in_notebook %}
        Neither proposal of task 7 is ready this year. You have {{ budget }} thousand euros for the
        line of task 6, and these offers.
        {% else %}
        """
        + THE_LINE
        + THE_FIT
        + """
        You have {{ budget }} thousand euros to spend on it, and these offers.
        {% endif %}
        Each can be bought once, whole or not at all, and any of them can be combined. Money left
        over is worth nothing.

        | action | mode | what it does | cost (€000) |
        |:--|:--|:--|--:|
        {% for letter, action in actions.items() %}
        | {{ letter }} | {{ action.mode }} | {{ action.effect }} | {{ action.cost }} |
        {% endfor %}

        An action changes nothing but what it says. Give:

        - `"plan"`: the actions that give the highest availability within the budget
          {%- if in_notebook %}, by their letters, as in `{"X", "Y"}`{% endif %};
        - `"availability"`: the line's availability once they are done.
        """
    )

    def draw(self, draw: Draw) -> Given:
        shared = draw.shared
        return Given(modes=shared.modes, actions=shared.actions, budget=shared.budget)

    def solve(self, given: Given) -> Values:
        model, actions = model_of(given), []
        for letter, action in given.actions.items():
            halved = rt.Exponential(scale=model[action["mode"]].repair / 2)
            changes = {REMOVES: {}, STARTS: {"start_probability": 1}, HALVES: {"downtime": halved}}
            own = changes[action["effect"]]
            actions.append(
                rt.availability.Action(letter, cost=action["cost"], mode=action["mode"], **own)
            )
        plan = rt.availability.best_plan(line_of(model), actions, given.budget)
        return {"plan": set(plan.names), "availability": plan.availability}

    def chosen(self, given: Given, choose: Callable[[Offer], Plan], add: bool = False) -> Values:
        offered = Offer(model_of(given), given.actions, given.budget)
        plan = choose(offered)
        return {"plan": plan, "availability": (offered.added if add else offered.worth)(plan)}

    @mistake(
        "greedy spending",
        "Taking the best gain for its cost, again and again, misses the best plan here. There are "
        "few enough plans to try them all.",
    )
    def greedy(self, given: Given) -> Values:
        return self.chosen(given, Offer.greedy)

    @mistake("adding the gains", "Gains do not add. Work out each plan's line as a whole.")
    def added(self, given: Given) -> Values:
        return self.chosen(given, lambda x: x.best_by(x.added)[0], add=True)

    @mistake(
        "choosing by the sum of the gains",
        "That is your plan's availability, but another plan beats it. One action changes what the "
        "next is worth.",
    )
    def chosen_by_sums(self, given: Given) -> Values:
        return self.chosen(given, lambda x: x.best_by(x.added)[0])

    @mistake("the plan's gains added", "The plan is right. Its gain is not the sum of its parts.")
    def right_plan_added(self, given: Given) -> Values:
        return self.chosen(given, lambda x: x.best_by(x.worth)[0], add=True)


def lost_by_mode(stops: Iterable[Stop], planned: Sequence[str] = PLANNED) -> dict[str, float]:
    lost: dict[str, float] = {}
    for _, down, cause in stops:
        lost[cause] = lost.get(cause, 0) + down * (cause not in planned)
    return lost


def resampling(draw: Draw, size: int, samples: int) -> tuple[list[Stop], str, list[list[int]]]:
    """A short log with a rare cause, and resamples in which no two modes tie for first."""
    repairs = {"jam": 9, "seal": 14, "Changeover": 40, "drive": 45}
    causes = ["drive", "Changeover", "Changeover", *["jam", "seal", "jam", "seal", "jam"] * size]
    stops = [
        (draw.integer(1, 90), draw.integer(repairs[x] // 2, 2 * repairs[x]), x)
        for x in draw.shuffled(causes[:size])
    ]
    picks: list[list[int]] = []
    while len(picks) < samples:
        rows = [draw.integer(0, size - 1) for _ in range(size)]
        lost = sorted([0, *lost_by_mode(stops[i] for i in rows).values()])
        picks += [rows] * (lost[-1] > lost[-2])
    return stops, draw.choice(["jam", "seal"]), picks


def resamplings(given: Given, draw: Draw) -> list[tuple[Any, ...]]:
    stops, _, picks = resampling(draw, 10, 19)  # some of these lack the rare cause
    return [(stops, "drive", picks), resampling(draw, 12, 39)]


class Resample(Task):
    name = "resample"
    title = "A bootstrap of your own"
    points = 3
    skill = "program"
    concepts = ("15.4",)
    kind = Function(
        resamplings,
        returns=Parts(**dict.fromkeys(["lower", "upper", "first"], Number(tolerance=1e-6))),
    )
    statement = """
        To see what a bootstrap does, write one for a model that needs no search: there are no false
        starts, and every hazard is constant. Mode $i$ has the rate $n_i/U$, where $n_i$ counts its
        stops and $U$ is all the running time, and $m_i$ is the mean of its downtimes. Show first
        that its gain $G_i$ depends only on $U$ and on the total downtime of each mode.

        Then write `resample(stops, mode, picks)`.

        - `stops` is a list of rows `(uptime, downtime, cause)`. The cause `"Changeover"` is
          planned, and all others are failures.
        - `picks` holds $B$ resamples, drawn for you so that chance plays no part in your mark. Each
          is a list of row numbers, counted from 0, with repeats. $B + 1$ is a multiple of 20.

        Fit the model to each resample. A mode that is missing from one gains 0 there. Return a
        dict with:

        - `"lower"` and `"upper"`: the 90 % bounds on the gain of `mode`. They are the $k$-th
          smallest and the $k$-th largest of its $B$ gains, where $k = (B + 1)/20$;
        - `"first"`: the share of the resamples in which `mode` has the largest gain. No two modes
          tie for it.

        Do not round. There is a small case to try it on.
    """

    def draw(self, draw: Draw) -> Given:
        return Given(**dict(zip(("stops", "mode", "picks"), resampling(draw, 10, 19), strict=True)))

    @staticmethod
    def summary(found: Sequence[tuple[float, bool]], tail: int = 20) -> Values:
        in_order, k = sorted(gain for gain, _ in found), (len(found) + 1) // tail
        first = sum(leads for _, leads in found) / len(found)
        return {"lower": in_order[k - 1], "upper": in_order[-k], "first": first}

    def solve(self, given: Given) -> Any:
        def resample(stops: list[Stop], mode: str, picks: list[list[int]]) -> Values:
            log, found = as_log(stops), []
            # With constant hazards, a mode's absence is the same as its stops being planned.
            spared = log.with_planned(mode)
            for rows in picks:
                gain = spared[rows].availability() - log[rows].availability()
                found.append((gain, ranked(log[rows].lost_time_shares())[0] == mode))
            return self.summary(found)

        return resample

    def slipping(
        self,
        rows_of: Callable[[list[Stop]], Iterable[Stop]] = list,
        planned: Sequence[str] = PLANNED,
        gain: Callable[..., float] = lambda up, down, own: (
            up / (up + down - own) - up / (up + down)
        ),
        summary: Callable[[Any], Values] = summary,
    ) -> Any:
        def resample(stops: list[Stop], mode: str, picks: list[list[int]]) -> Values:
            found = []
            for rows in picks:
                sample = list(rows_of([stops[i] for i in rows]))
                lost, up = lost_by_mode(sample, planned), sum(row[0] for row in sample)
                found.append(
                    (gain(up, sum(lost.values()), lost.get(mode, 0)), ranked(lost)[0] == mode)
                )
            return summary(found)

        return resample

    @mistake("repeats dropped", "A row that is picked twice counts twice.")
    def once(self, given: Given) -> Any:
        return self.slipping(rows_of=dict.fromkeys)

    @mistake("planned stops as failures", "A changeover's downtime is no loss, and it is no mode.")
    def planned(self, given: Given) -> Any:
        return self.slipping(planned=())

    @mistake("planned rows deleted", "The run before a changeover is running time too.")
    def deleted(self, given: Given) -> Any:
        return self.slipping(rows_of=lambda rows: [x for x in rows if x[2] not in PLANNED])

    @mistake(
        "lost time handed back",
        "The time that is freed is not all running time: the other modes strike in it too.",
    )
    def handed_back(self, given: Given) -> Any:
        return self.slipping(gain=lambda up, down, own: own / (up + down))

    @mistake("10 % in each tail", "Bounds of 90 % leave 5 % on each side. See the rule for k.")
    def tails(self, given: Given) -> Any:
        return self.slipping(summary=lambda found: self.summary(found, tail=10))

    @mistake("NumPy's percentile", "By default NumPy interpolates. Sort the gains, and count to k.")
    def interpolated(self, given: Given) -> Any:
        def summary(found: list[tuple[float, bool]]) -> Values:
            lower, upper = np.percentile([gain for gain, _ in found], [5, 95])
            return self.summary(found) | {"lower": lower, "upper": upper}

        return self.slipping(summary=summary)


class Defence(Written):
    name = "defence"
    title = "Defend your plan"
    points = 4
    concepts = ("15.3", "15.4")
    shared_data = plant
    rubric = {
        "States a plan within the budget, with its cost and the availability before and after, and "
        "compares it with a named rival, each worked out as a whole line. A wrong plan from task 8 "
        "loses nothing again here.": 1,
        "Explains why removing the brief stops gains more than their lost time: each brings a "
        "start, with its false starts and early failures.": 1,
        "Gives bootstrap bounds on the plan's gain, and compares it with the rival on the same "
        "resamples. The verdict is as firm as those figures allow, and no firmer.": 1,
        "Says that the rare cause rests on too few stops to judge, and what that means for the "
        "plan.": 0.5,
        "Names an assumption that the bootstrap cannot test, and a way to check it.": 0.5,
    }
    statement = """
        The plant manager has seen a Pareto chart of your lost time, and writes: "*{{ brief }}* is a
        nuisance, but each stop is over in about {{ "%.1f" | format(repair) }} minutes, and I cannot
        see why you rate it above its place on the chart. What worries me is *{{ rare }}*, which
        nobody understands, and which once stopped us for {{ longest }} minutes. Before I sign for
        {{ budget }} thousand euros, how sure are you of your plan?"

        Reply in at most 250 words, with your own figures.

        1. State your plan, its cost and what it buys. Compare it with its strongest rival: the best
           plan within the budget that includes an action which yours does not.
        2. Answer the manager on both causes.
        3. Bootstrap your fitted line. Give 90 % bounds on your plan's gain, and the share of the
           resamples in which it beats the rival. Say what follows.
        4. Name one assumption that those bounds take on trust, and how you would check it.

        If `line` is your fit of task 5, then `again = line.bootstrap(100)` will do. `again.lines`
        holds the refitted lines, and `again.bounds(f, 0.9)` bounds any function `f` of a line. A
        resample may lack the rare cause. A plan's `apply` allows for that; otherwise test
        `name in line` before you remove it. Give each step a cell of its own, since the grader
        stops a cell that runs for long. Your figures will vary a little with the seed, and more if
        your fit had a slip. Neither costs marks here.
    """

    def draw(self, draw: Draw) -> Given:
        shared, names = draw.shared, draw.shared.names
        longest = max(down for _, down, cause in read(shared.file) if cause == names["rare"])
        return Given(
            brief=names["brief"],
            repair=shared.modes[names["brief"]]["repair"],
            rare=names["rare"],
            longest=int(longest),
            budget=shared.budget,
        )


assignment = Assignment(
    "15",
    "From a stop log to a plan",
    [Logbook, ByHand, Masked, Unmask, Fit, Priorities, WhatIf, Spending, Resample, Defence],
)
