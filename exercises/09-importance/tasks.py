"""Assignment 09: importance at one moment."""

import math
from collections.abc import Callable, Mapping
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
    Model,
    Number,
    Parts,
    Ranking,
    Task,
    Written,
    mistake,
)

Values = dict[Any, Any]


class Structural(Task):
    name = "structural"
    title = "Before there are any data"
    points = 2
    skill = "compute"
    concepts = ("9.1",)
    kind = Each(Number())
    statement = """
        The drawing shows the planned cooling loop of a hospital's scanner. It needs one of its
        {{ pumps | length }} pumps, and a way to shed heat: either its whole row of dry coolers
        ({{ coolers | join(", ") }}), or else the chiller.
        {% if valves %}All the water passes through the valve {{ valves[0] }}.{% endif +%}

        No supplier has been chosen, so nobody knows any reliabilities yet. Find the structural
        importance of `"P1"`, `"D1"` and `"chiller"`
        {%- if in_notebook %}, as a dict with those three keys{% endif %}.
    """
    asked = ("P1", "D1", "chiller")

    def draw(self, draw: Draw) -> Given:
        pumps = [f"P{i + 1}" for i in range(draw.integer(2, 5))]
        coolers = [f"D{i + 1}" for i in range(draw.integer(2, 4))]
        valves = ["V"] * draw.integer(0, 1)
        cooling = rt.parallel(rt.series(*coolers), "chiller")
        system = rt.series(rt.parallel(*pumps), *valves, cooling)
        return Given(system=system, pumps=pumps, coolers=coolers, valves=valves)

    def figure(self, given: Given) -> Any:
        return rt.plot.diagram(given.system)

    def solve(self, given: Given) -> Values:
        importance = rt.importance.structural(given.system)
        return {name: importance[name] for name in self.asked}

    @mistake(
        "dividing by all the states",
        "With the component set aside, only the other n − 1 are free. Divide the number of "
        "critical states by the number of states of those.",
    )
    def halved(self, given: Given) -> Values:
        return {name: value / 2 for name, value in self.solve(given).items()}

    @mistake(
        "counting working states",
        "You counted the states in which the system works with the component. It is critical "
        "only where the system would also fail without it.",
    )
    def working_states(self, given: Given) -> Values:
        return {name: given.system.given(working=name).reliability(0.5) for name in self.asked}

    @mistake(
        "giving the counts", "These are the numbers of critical states. Turn them into shares."
    )
    def counts(self, given: Given) -> Values:
        return {name: len(given.system.critical_states(name)) for name in self.asked}


class Upgrade(Task):
    name = "upgrade"
    title = "Four offers, and money for one"
    points = 2
    skill = "compute"
    concepts = ("9.2",)
    kind = Parts(order=Ranking(), gain=Number())
    statement = """
        A wind farm reports to its control room through a router, and then either by fibre or by
        a radio link that needs both its modem and its mast. The parts fail independently. For the
        same price, a supplier will replace any one of them by a better one:

        {{ p | table("part", "reliability now", "after the upgrade", upgraded) }}

        Put the four parts in `"order"`, from the upgrade that does most for the probability that
        the farm can report to the one that does least. Under `"gain"`, say by how much the best
        one raises that probability.
    """

    def draw(self, draw: Draw) -> Given:
        ranges = {"router": (92, 97), "fibre": (75, 92), "modem": (70, 90), "mast": (70, 90)}
        now = {name: draw.integer(*limits) for name, limits in ranges.items()}
        step = {name: draw.integer(1, min(15, 99 - percent)) for name, percent in now.items()}
        given = Given(
            system=rt.series("router", rt.parallel("fibre", rt.series("modem", "mast"))),
            p={name: percent / 100 for name, percent in now.items()},
            upgraded={name: (now[name] + step[name]) / 100 for name in now},
        )
        gains = sorted(self.gains(given).values())
        draw.require(all(larger > 1.07 * gain for gain, larger in pairwise(gains)))
        draw.require(len(set(now.values())) == len(now))
        return given

    def figure(self, given: Given) -> Any:
        return rt.plot.diagram(given.system, labels=given.p)

    def gains(self, given: Given) -> Values:
        return {
            name: rt.importance.first_order_gain(
                given.system, given.p, {name: better - given.p[name]}
            )
            for name, better in given.upgraded.items()
        }

    def ranked_by(self, given: Given, score: Mapping[Any, float]) -> Values:
        order = sorted(score, key=score.__getitem__, reverse=True)
        return {"order": order, "gain": self.gains(given)[order[0]]}

    def solve(self, given: Given) -> Values:
        return self.ranked_by(given, self.gains(given))

    @mistake(
        "ranking by slope alone",
        "Birnbaum importance is the gain for each unit of improvement. The four offers improve "
        "their parts by different amounts.",
    )
    def slope_alone(self, given: Given) -> Values:
        return self.ranked_by(given, rt.importance.birnbaum(given.system, given.p))

    @mistake(
        "weakest part first",
        "A weak part matters little if something else covers for it. Ask how often each part "
        "is critical.",
    )
    def weakest_first(self, given: Given) -> Values:
        return self.ranked_by(given, {name: -p for name, p in given.p.items()})

    @mistake(
        "the new reliability for the gain",
        "The order is right, but that number is the reliability after the upgrade. The gain is "
        "how far it rose.",
    )
    def new_reliability(self, given: Given) -> Values:
        best = self.solve(given)
        return best | {"gain": given.system.reliability(given.p) + best["gain"]}


class Criticality(Task):
    name = "criticality"
    title = "On a good day and on a bad one"
    points = 2
    skill = "compute"
    concepts = ("9.3",)
    kind = Parts(R=Number(), Q=Number())
    statement = """
        A gas detector raises its alarm if two of its three sensors respond and its controller
        works. On a monthly test the parts work independently, with these probabilities:

        {{ p | table("part", "reliability") }}

        Under `"R"`, give the probability that a test that *passed* would have failed without
        {{ sensor }}. Under `"Q"`, give the probability that after a test that *failed*, mending
        {{ sensor }} alone would put the detector right.
    """

    def draw(self, draw: Draw) -> Given:
        sensors = ["S1", "S2", "S3"]
        percents = draw.sample(range(70, 96), 3)
        p = {name: percent / 100 for name, percent in zip(sensors, percents, strict=True)}
        return Given(
            system=rt.series(rt.k_out_of_n(2, *sensors), "controller"),
            p=p | {"controller": draw.number(0.94, 0.99, step=0.01)},
            sensor=draw.choice(sensors),
        )

    def figure(self, given: Given) -> Any:
        return rt.plot.diagram(given.system, labels=given.p)

    def solve(self, given: Given) -> Values:
        return {
            "R": rt.importance.r_criticality(given.system, given.p)[given.sensor],
            "Q": rt.importance.q_criticality(given.system, given.p)[given.sensor],
        }

    @mistake(
        "not conditioning on the outcome",
        "These are probabilities over all tests. You know how the test went, so divide by the "
        "probability of that outcome.",
    )
    def joint(self, given: Given) -> Values:
        right, working = self.solve(given), given.system.reliability(given.p)
        return {"R": right["R"] * working, "Q": right["Q"] * (1 - working)}

    @mistake(
        "leaving out the sensor's own state",
        "Being critical is a matter of the other parts. The sensor itself must also have been "
        "working, for R, or failed, for Q.",
    )
    def no_own_state(self, given: Given) -> Values:
        right, p = self.solve(given), given.p[given.sensor]
        return {"R": right["R"] / p, "Q": right["Q"] / (1 - p)}

    @mistake(
        "forgetting the controller",
        "A sensor is critical only while the controller works, and the controller adds to the "
        "detector's failures.",
    )
    def sensors_only(self, given: Given) -> Values:
        return self.solve(Given(**vars(given) | {"p": given.p | {"controller": 1}}))


class VeselyFussell(Task):
    name = "vesely_fussell"
    title = "A share of the blackouts"
    points = 2
    skill = "compute"
    concepts = ("9.4",)
    kind = Number()
    statement = """
        Five overhead lines carry power from a substation, on the left, to a mountain village. In
        a bad ice storm they come down independently, with these probabilities:

        {{ q | table("line", "probability of failure") }}

        Find the Vesely–Fussell importance of line {{ line }}, exactly: these probabilities are
        too large for simply adding up the cuts.
    """

    def draw(self, draw: Draw) -> Given:
        q = {line: draw.number(0.10, 0.40, step=0.05) for line in range(1, 6)}
        return Given(system=rt.bridge(), q=q, line=draw.choice([1, 2, 4, 5]))

    def figure(self, given: Given) -> Any:
        return rt.plot.diagram(given.system)

    def solve(self, given: Given) -> float:
        return float(rt.importance.vesely_fussell(given.system, q=given.q)[given.line])

    def cut_probabilities(self, given: Given) -> list[float]:
        cuts = [cut for cut in given.system.minimal_cuts() if given.line in cut]
        return [math.prod(given.q[line] for line in cut) for cut in cuts]

    @mistake(
        "adding the cuts",
        "Two cuts can be down at once, and a sum counts that case twice. You need the "
        "probability of their union.",
    )
    def added(self, given: Given) -> float:
        return float(sum(self.cut_probabilities(given)) / given.system.unreliability(given.q))

    @mistake(
        "treating the cuts as independent",
        "The cuts share the very line that you are studying. When both are down, that line has "
        "failed once, not twice.",
    )
    def independent(self, given: Given) -> float:
        union = 1 - math.prod(1 - cut for cut in self.cut_probabilities(given))
        return float(union / given.system.unreliability(given.q))

    @mistake(
        "Q-criticality instead",
        "You asked whether mending this line alone restores power. Vesely–Fussell also counts "
        "the blackouts in which another cut is down as well.",
    )
    def criticality(self, given: Given) -> float:
        return float(rt.importance.q_criticality(given.system, q=given.q)[given.line])

    @mistake(
        "not conditioning on the blackout",
        "That is the probability that a cut with this line is down. The measure is its share of "
        "all blackouts.",
    )
    def joint(self, given: Given) -> float:
        return float(self.solve(given) * given.system.unreliability(given.q))


class Generator(Task):
    name = "generator"
    title = "One generator among many"
    points = 3
    skill = "derive"
    concepts = ("9.2",)
    kind = Formula({"p": (0.2, 0.95), "g": (0.2, 0.95), "s": (0.2, 0.95)})
    statement = """
        A data centre has power if the grid is up, which it is with probability $g$. Failing that,
        it needs its transfer switch, of reliability $s$, and at least {{ needed }} of its
        {{ installed }} diesel generators, each of reliability $p$. All fail independently.

        Derive the Birnbaum importance of **one** generator, as a formula in the symbols `p`, `g`
        and `s`.
    """

    def draw(self, draw: Draw) -> Given:
        installed = draw.integer(4, 9)
        return Given(installed=installed, needed=draw.integer(2, installed - 1))

    def importance(self, installed: int, needed: int) -> Any:
        p, g, s = sp.symbols("p g s")
        backup = rt.series("switch", rt.k_out_of_n(needed, *range(installed)))
        reliabilities = dict.fromkeys(range(installed), p) | {"grid": g, "switch": s}
        return rt.importance.birnbaum(rt.parallel("grid", backup), reliabilities)[0]

    def solve(self, given: Given) -> Any:
        return self.importance(given.installed, given.needed)

    @mistake(
        "improving every generator at once",
        "Differentiating with respect to the common p moves all the generators together. Give "
        "one of them a reliability of its own, and differentiate with respect to that.",
    )
    def common_p(self, given: Given) -> Any:
        return given.installed * self.solve(given)

    @mistake(
        "forgetting the grid",
        "While the grid is up, no generator can be critical.",
    )
    def no_grid(self, given: Given) -> Any:
        return self.solve(given).subs("g", 0)

    @mistake(
        "one generator too many",
        "If the other generators can carry the load without this one, it is not critical. How "
        "many of them must be running for it to tip the balance?",
    )
    def off_by_one(self, given: Given) -> Any:
        return self.importance(given.installed, given.needed + 1)


class Sprinklers(Task):
    name = "sprinklers"
    title = "What the piping drawing leaves out"
    points = 3
    skill = "model"
    concepts = ("9.1",)
    kind = Model(["tank", "east", "west", "P1", "P2", "P3", "P4", "P5"])
    statement = """
        No measure of importance is better than the model under it, and the part that matters most
        is often one that is not on the piping drawing.

        A warehouse's sprinklers need water in the `"tank"`, and at least {{ needed }} of their
        {{ east | length + west | length + 1 }} pumps running. The electric pumps
        {{ east | join(" and ") }} run only if the switchboard `"east"` is live;
        {{ west | join(" and ") }} only if the switchboard `"west"` is. The diesel pump {{ diesel }}
        needs no electricity to run, but its starter is wired to `"{{ starter }}"`, and it cannot
        start unless that board is live. Any pump can also fail by itself.

        Build the system.
        {% if in_notebook %}
        Once it is right, look at `rt.importance.structural(sprinklers)`: do the two switchboards
        matter equally?
        {% endif %}
    """

    def draw(self, draw: Draw) -> Given:
        diesel, *electric = draw.shuffled([f"P{i + 1}" for i in range(5)])
        return Given(
            needed=draw.integer(2, 3),
            east=sorted(electric[:2]),
            west=sorted(electric[2:]),
            diesel=diesel,
            starter=draw.choice(["east", "west"]),
        )

    def model(self, given: Given, needed: int, board_of: Mapping[str, str]) -> rt.System:
        pumps = [*given.east, *given.west, given.diesel]

        def phi(x: Values) -> bool:
            running = [x[pump] and (pump not in board_of or x[board_of[pump]]) for pump in pumps]
            return bool(x["tank"] and sum(running) >= needed)

        return rt.from_function(phi, ["tank", "east", "west", *pumps])

    def wiring(self, given: Given) -> dict[str, str]:
        boards = dict.fromkeys(given.east, "east") | dict.fromkeys(given.west, "west")
        return boards | {given.diesel: given.starter}

    def solve(self, given: Given) -> rt.System:
        return self.model(given, given.needed, self.wiring(given))

    @mistake(
        "the diesel pump stands alone",
        "Read again how the diesel pump starts. It shares a support with some of the others.",
    )
    def no_starter(self, given: Given) -> rt.System:
        wiring = self.wiring(given)
        del wiring[given.diesel]
        return self.model(given, given.needed, wiring)

    @mistake(
        "both switchboards in series",
        "In your model the loss of either board stops everything. A board takes down only the "
        "pumps that it feeds. A name may appear in several places.",
    )
    def boards_in_series(self, given: Given) -> rt.System:
        return rt.series("east", "west", self.model(given, given.needed, {}))

    @mistake(
        "either switchboard feeds every pump",
        "The boards do not back each other up: each pump is wired to one of them.",
    )
    def boards_in_parallel(self, given: Given) -> rt.System:
        return rt.series(rt.parallel("east", "west"), self.model(given, given.needed, {}))


class Worths(Task):
    name = "worths"
    title = "Out for maintenance, or made perfect"
    points = 3
    skill = "model"
    concepts = ("9.5",)
    kind = Parts(achievement=Number(tolerance=1e-5), reduction=Number(tolerance=1e-5))
    statement = """
        A chemical reactor is quenched in an emergency by either of two trains. Train A needs its
        pump and the valve. Train B needs its own pump, and **the same** valve. If both trains
        fail, an operator can still dump the batch by hand. The probabilities of failure on demand
        are independent:

        {{ q | table("part", "probability of failure") }}

        The risk is the probability that the reactor is neither quenched nor dumped. Give the risk
        `"achievement"` worth of {{ serviced }}, which is to be taken out for maintenance, and the
        risk `"reduction"` worth of the valve, which someone proposes to redesign. Work the risk
        exactly, and not as the sum over the cuts.
    """

    def draw(self, draw: Draw) -> Given:
        q = {
            "pump A": draw.number(0.01, 0.06, step=0.005),
            "pump B": draw.number(0.01, 0.06, step=0.005),
            "valve": draw.number(0.0005, 0.004, step=0.0005),
            "operator": draw.number(0.05, 0.3, step=0.05),
        }
        return Given(q=q, serviced=draw.choice(["pump A", "pump B"]))

    def system(self, second_valve: str = "valve") -> rt.System:
        trains = rt.series("pump A", "valve"), rt.series("pump B", second_valve)
        return rt.parallel(*trains, "operator")

    def worths(self, system: rt.System, q: Values, serviced: str) -> Values:
        return {
            "achievement": rt.importance.risk_achievement_worth(system, q=q)[serviced],
            "reduction": rt.importance.risk_reduction_worth(system, q=q)["valve"],
        }

    def solve(self, given: Given) -> Values:
        return self.worths(self.system(), given.q, given.serviced)

    @mistake(
        "a valve for each train",
        "You multiplied the two trains' failure probabilities, but the trains are not "
        "independent: one valve can stop both. Start from the minimal cuts.",
    )
    def two_valves(self, given: Given) -> Values:
        system, q = self.system("copy"), given.q | {"copy": given.q["valve"]}
        risk = system.unreliability(q)
        return self.worths(system, q, given.serviced) | {
            "reduction": risk / system.unreliability(q | {"valve": 0, "copy": 0})
        }

    @mistake(
        "adding up the cuts",
        "The rare-event approximation is close here, but it counts twice the demands on which "
        "both cuts fail. This task asks for the exact risk.",
    )
    def added(self, given: Given) -> Values:
        def risk(q: Values) -> float:
            return sum(math.prod(q[part] for part in cut) for cut in self.system().minimal_cuts())

        return {
            "achievement": risk(given.q | {given.serviced: 1}) / risk(given.q),
            "reduction": risk(given.q) / risk(given.q | {"valve": 0}),
        }

    @mistake(
        "the reduction upside down",
        "Both worths are at least 1. Risk reduction worth is the present risk over the risk "
        "with a perfect part.",
    )
    def inverted(self, given: Given) -> Values:
        right = self.solve(given)
        return right | {"reduction": 1 / right["reduction"]}

    @mistake(
        "risks in place of ratios",
        "These are the risks with the pump out and with a perfect valve. A worth compares each "
        "with the present risk.",
    )
    def risks(self, given: Given) -> Values:
        risk = self.system().unreliability
        return {
            "achievement": risk(given.q | {given.serviced: 1}),
            "reduction": risk(given.q | {"valve": 0}),
        }


def fault_trees(given: Given, draw: Draw) -> list[tuple[list[set[str]], dict[str, float]]]:
    """Minimal cuts that overlap, with probabilities of failure. The last are very small."""
    inputs = []
    for size, exponent in (3, 2), (4, 2), (5, 2), (6, 2), (7, 2), (7, 3), (5, 9):
        names = list("ABCDEFG"[:size])
        drawn = [draw.sample(names, draw.integer(2, min(3, size - 1))) for _ in range(size)]
        cuts = [set(cut) for cut in rt.from_cuts(drawn).minimal_cuts()]
        used = sorted(set().union(*cuts))
        inputs.append((cuts, {name: draw.integer(10, 40) / 10**exponent for name in used}))
    # One likely cut beside a very unlikely one, whose share is lost in any subtraction.
    lopsided = {name: draw.integer(10, 40) / 10**9 for name in "ABCD"}
    return [*inputs, ([{"A"}, {"B", "C", "D"}], lopsided)]


RepairList = Callable[[list[set[str]], Values], Mapping[Any, Any]]


class RepairFirst(Task):
    name = "repair_first"
    title = "A checklist for the repair crew"
    points = 4
    skill = "program"
    concepts = ("9.1", "9.3")
    kind = Function(fault_trees, returns=Each(Number(tolerance=1e-6)))
    statement = """
        When a plant trips, its crew wants to know which part to try first. The fault-tree program
        gives only the minimal cuts, as a list of sets, and a dict of each part's probability of
        failure. For instance:

        `cuts = [{"A", "B"}, {"A", "C"}]` and `q = {{ q }}`

        Write `repair_first(cuts, q)`. It returns a dict with the Q-criticality of every part in
        `q`. There are at most seven parts, so you may go through all their states. Cuts may
        overlap, and probabilities may be as small as $10^{-8}$: every result must be right to
        seven significant digits even then, so think twice before you subtract.
    """

    def draw(self, draw: Draw) -> Given:
        q = {name: draw.number(0.05, 0.3, step=0.05) for name in "ABC"}
        return Given(cuts=[{"A", "B"}, {"A", "C"}], q=q)

    def solve(self, given: Given) -> RepairList:
        return lambda cuts, q: rt.importance.q_criticality(rt.from_cuts(cuts), q=q)

    @mistake(
        "stopping at Birnbaum",
        "That is the probability that each part is critical. It must also have failed, and you "
        "know that the plant has.",
    )
    def birnbaum(self, given: Given) -> RepairList:
        return lambda cuts, q: rt.importance.birnbaum(rt.from_cuts(cuts), q=q)

    @mistake(
        "Vesely–Fussell instead",
        "You counted every state in which a cut with this part is down. If another cut is down "
        "too, mending this part does not restart the plant.",
    )
    def vesely_fussell(self, given: Given) -> RepairList:
        return lambda cuts, q: rt.importance.vesely_fussell(rt.from_cuts(cuts), q=q)

    @mistake(
        "reading q as reliabilities",
        "The dict holds probabilities of failure. A failed part weighs q, and a working one 1 − q.",
    )
    def complemented(self, given: Given) -> RepairList:
        return lambda cuts, q: rt.importance.q_criticality(rt.from_cuts(cuts), q)


class Advice(Written):
    name = "advice"
    title = "A note to the plant manager"
    points = 2
    concepts = ("9.5",)
    rubric = {
        "Explains the tie: both pumps are in the same single minimal cut, so Vesely–Fussell "
        "cannot tell them apart, whatever their reliabilities.": 1,
        "Chooses by a measure that fits the decision: for equal steps in reliability, Birnbaum "
        "favours the new pump. Says what is gained.": 0.5,
        "Names a limit of that advice, such as cost, the little room left above a good pump, or "
        "a common cause.": 0.5,
    }
    statement = """
        Two pumps stand in parallel: an old one of reliability {{ old }} and a new one of
        reliability {{ new }}. Your plant manager writes: "The consultant's Vesely–Fussell
        figures are the same for both pumps. So it cannot matter which one we overhaul, as either
        overhaul adds 0.02 to that pump's reliability."

        Reply in at most 120 words. Say why the figures are equal; which pump you would overhaul,
        on what measure and with what gain; and one thing that could change your mind.
    """

    def draw(self, draw: Draw) -> Given:
        return Given(old=draw.number(0.6, 0.8, step=0.05), new=draw.number(0.9, 0.96, step=0.01))


assignment = Assignment(
    "09",
    "Importance at one moment",
    [
        Structural,
        Upgrade,
        Criticality,
        VeselyFussell,
        Generator,
        Sprinklers,
        Worths,
        RepairFirst,
        Advice,
    ],
)
