"""Assignment 06: structure."""

import math
from bisect import bisect_left
from collections.abc import Callable, Iterable, Mapping, Sequence
from itertools import permutations, product
from typing import Any, ClassVar

import sympy as sp

import relteach as rt
from relteach.tasks import (
    Assignment,
    Choice,
    Draw,
    Formula,
    Function,
    Given,
    Model,
    Number,
    Parts,
    Sets,
    Task,
    Written,
    mistake,
)

Values = dict[Any, Any]
Family = list[frozenset[Any]]


def smallest(sets: Iterable[frozenset[Any]]) -> Family:
    family = list(sets)
    return [members for members in family if len(members) == min(map(len, family))]


def overlapping_groups(draw: Draw, names: Sequence[int], sizes: Sequence[int]) -> list[list[int]]:
    """Groups that use every name between them, and of which none contains another."""
    while True:
        groups = [sorted(draw.sample(names, size)) for size in sizes]
        nested = any(set(a) <= set(b) for a, b in permutations(groups, 2))
        if not nested and set().union(*groups) == set(names):
            return sorted(groups)


class Interlock(Task):
    name = "disagreements"
    title = "The same logic, they say"
    points = 2
    skill = "compute"
    concepts = ("6.1", "6.5")
    kind = Sets()
    statement = r"""
        Whether a boiler's burner may run depends on which of its four flame detectors work. Write
        $x_i = 1$ if detector $i$ does. The old relay panel has the structure function

        $$\varphi(\mathbf x) = \max\bigl(
        {%- for group in old %} \min(x_{{ group | join(", x_") }}){{ "," if not loop.last }}
        {%- endfor %} \bigr).$$

        A contractor has replaced the panel with a program, and says that nothing has changed:

        $$\psi(\mathbf x) = \min\bigl(
        {%- for group in new %} \max(x_{{ group | join(", x_") }}){{ "," if not loop.last }}
        {%- endfor %} \bigr).$$

        Write out the two truth tables, and list every state in which they disagree. Give a state
        as the set of its **working** detectors: $\mathbf x = (1, 0, 1, 0)$ is `{1, 3}`.
    """
    detectors = (1, 2, 3, 4)

    def draw(self, draw: Draw) -> Given:
        shapes = [(2, 2), (2, 3), (2, 2, 2), (2, 2, 3)]
        old, new = (overlapping_groups(draw, self.detectors, draw.choice(shapes)) for _ in range(2))
        given = Given(old=old, new=new)
        states = self.solve(given)
        # Few states, and of mixed sizes, so that listing all the pairs earns nothing.
        draw.require(3 <= len(states) <= 5 and sum(len(state) == 2 for state in states) <= 3)
        draw.require(len(set(map(len, states))) > 1 and self.lost(given) and self.gained(given))
        return given

    def working_states(self, given: Given) -> tuple[set[frozenset[Any]], set[frozenset[Any]]]:
        return set(rt.from_paths(given.old).path_sets()), set(rt.from_cuts(given.new).path_sets())

    def solve(self, given: Given) -> Family:
        old, new = self.working_states(given)
        return list(old ^ new)

    @mistake(
        "only the new shutdowns",
        "In those states the old panel runs the burner and the program does not. The two can "
        "also disagree the other way round, which is the dangerous way.",
    )
    def lost(self, given: Given) -> Family:
        old, new = self.working_states(given)
        return list(old - new)

    @mistake(
        "only the new permissions",
        "In those states the program runs the burner and the old panel does not. Equal systems "
        "must also agree wherever the old panel runs it.",
    )
    def gained(self, given: Given) -> Family:
        old, new = self.working_states(given)
        return list(new - old)

    @mistake(
        "naming the failed detectors",
        "You seem to have found the right rows. Name each by the detectors whose state is 1.",
    )
    def failed(self, given: Given) -> Family:
        return [frozenset(self.detectors) - state for state in self.solve(given)]


class WaterMains(Task):
    name = "paths_and_cuts"
    title = "Every way through, and every way to stop it"
    points = 2
    skill = "compute"
    concepts = ("6.3", "6.7")
    kind = Parts(paths=Sets(), cuts=Sets())
    statement = """
        Seven water mains, numbered 1 to 7, join a reservoir $s$ to a town $t$ through the
        junctions $u$, $v$ and $w$. Water can flow either way along a main, and junctions never
        fail. The town is supplied while working mains join it to the reservoir.

        | main |{% for main in ends %} {{ main }} |{% endfor +%}
        | :-- |{% for main in ends %} :-: |{% endfor +%}
        | joins |{% for pair in ends.values() %} ${{ pair | join("$–$") }}$ |{% endfor +%}

        List all the minimal `"paths"` and all the minimal `"cuts"`, each as a set of the mains'
        numbers. Before you check, see that every cut meets every path.
    """
    layouts = (
        "su sv uv uw vw vt wt",
        "su sv sw uv vw ut wt",
        "su sv uw vw ut vt wt",
    )

    def draw(self, draw: Draw) -> Given:
        pairs = draw.shuffled(draw.choice(self.layouts).split())
        ends = {main: tuple(pair) for main, pair in enumerate(pairs, 1)}
        return Given(system=rt.network(ends, source="s", target="t"), ends=ends)

    def figure(self, given: Given) -> Any:
        return rt.plot.diagram(given.system)

    def solve(self, given: Given) -> Values:
        return {"paths": given.system.minimal_paths(), "cuts": given.system.minimal_cuts()}

    @mistake(
        "minimal taken for smallest",
        "A set is minimal if no member can be spared, however many members it has. Look for "
        "longer routes, and for larger cuts.",
    )
    def smallest_only(self, given: Given) -> Values:
        return {key: smallest(sets) for key, sets in self.solve(given).items()}

    @mistake(
        "cutting only at the ends",
        "Your paths are right, but a cut can also run through the middle. Try each way of "
        "putting the junctions on the reservoir's side or on the town's.",
    )
    def ends_only(self, given: Given) -> Values:
        cuts = [{main for main, pair in given.ends.items() if end in pair} for end in "st"]
        return self.solve(given) | {"cuts": cuts}

    @mistake(
        "paths and cuts exchanged",
        "A path is enough to supply the town when its mains work. A cut is enough to stop the "
        "supply when its mains fail.",
    )
    def exchanged(self, given: Given) -> Values:
        right = self.solve(given)
        return {"paths": right["cuts"], "cuts": right["paths"]}


class Ferry(Task):
    name = "ferry_review"
    title = "A generator that never matters"
    points = 2
    skill = "model"
    concepts = ("6.2", "6.3")
    kind = Parts(cuts=Sets(), rating=Number())
    statement = """
        A ferry can sail if the ratings of its working generators add up to at least
        {{ load }} kW.

        {{ ratings | table("generator", "rating (kW)") }}

        List the minimal `"cuts"`{% if in_notebook %}, as sets of names such as `"A"`{% endif %}.
        You will find that E is in none of them: it is irrelevant, and the system is not coherent.
        Under `"rating"`, give the lowest rating, in kW, at which E would be relevant, if nothing
        else were changed.
    """

    def draw(self, draw: Draw) -> Given:
        ratings = dict(zip("ABCD", draw.sample(range(300, 901, 20), 4), strict=True))
        load = 50 * draw.integer(sum(ratings.values()) // 125, sum(ratings.values()) // 70)
        given = Given(ratings=ratings | {"E": 10 * draw.integer(5, 9)}, load=load)
        system = self.system(given, given.ratings["E"])
        draw.require(system.irrelevant_components() == ("E",))
        cuts = system.minimal_cuts()
        draw.require(len(cuts) >= 3 and len(smallest(cuts)) < len(cuts))  # no plain k-out-of-n
        return given

    def system(self, given: Given, rating: int) -> rt.System:
        ratings = given.ratings | {"E": rating}
        return rt.from_function(
            lambda x: sum(ratings[name] * x[name] for name in ratings) >= given.load, ratings
        )

    def solve(self, given: Given) -> Values:
        def is_relevant(rating: int) -> bool:
            return "E" not in self.system(given, rating).irrelevant_components()

        candidates = range(0, given.load + 1, 10)  # all the data are multiples of 10 kW
        return {
            "cuts": self.system(given, given.ratings["E"]).minimal_cuts(),
            "rating": candidates[bisect_left(candidates, True, key=is_relevant)],
        }

    @mistake(
        "paths for cuts",
        "Those sets are enough to carry the load. A cut is a set whose loss leaves too little.",
    )
    def paths(self, given: Given) -> Values:
        return self.solve(given) | {"cuts": self.system(given, given.ratings["E"]).minimal_paths()}

    @mistake(
        "the increase for the rating",
        "The cuts are right. That number is how much E must gain; give its whole new rating.",
    )
    def increase(self, given: Given) -> Values:
        right = self.solve(given)
        return right | {"rating": right["rating"] - given.ratings["E"]}

    @mistake(
        "matching the next generator",
        "The cuts are right, but E need not be able to replace another generator. It is relevant "
        "as soon as it tips the balance in one state of the others.",
    )
    def next_smallest(self, given: Given) -> Values:
        return self.solve(given) | {"rating": min(given.ratings[name] for name in "ABCD")}


class Rollers(Task):
    name = "roller_cuts"
    title = "Pivoting on a roller"
    points = 2
    skill = "model"
    concepts = ("6.4", "6.6")
    kind = Parts(works=Sets(partial=False), failed=Sets(partial=False))
    statement = r"""
        Hot glass leaves a furnace over a straight row of {{ n }} rollers, numbered 1 to {{ n }}
        in order. The sheet sags, and the line fails, if three neighbouring rollers have all
        failed. Nothing else stops it.

        Pivot on roller {{ pivot }}. Under `"works"`, list the minimal cuts of
        $\varphi(1_{{ pivot }}, \mathbf x)$, and under `"failed"` those of
        $\varphi(0_{{ pivot }}, \mathbf x)$. Both are systems of the *other* rollers, which keep
        their numbers. The second list tells the crew what to watch while roller {{ pivot }} is
        away for repair.
    """

    def draw(self, draw: Draw) -> Given:
        n = draw.integer(8, 11)
        return Given(n=n, pivot=draw.integer(3, n - 2))

    def row(self, rollers: Iterable[int]) -> rt.System:
        return rt.consecutive(3, *rollers, kind="F")

    def solve(self, given: Given) -> Values:
        line = self.row(range(1, given.n + 1))
        return {
            "works": line.given(working=given.pivot).minimal_cuts(),
            "failed": line.given(failed=given.pivot).minimal_cuts(),
        }

    @mistake(
        "keeping cuts that are no longer minimal",
        "Once the failed roller is struck out of its cuts, they are smaller. Some of the other "
        "cuts now contain one of them.",
    )
    def not_minimal(self, given: Given) -> Values:
        cuts = self.row(range(1, given.n + 1)).minimal_cuts()
        return self.solve(given) | {"failed": [cut - {given.pivot} for cut in cuts]}

    @mistake(
        "closing up the row",
        "A roller that is known to work is still there, and holds up the sheet. The rollers on "
        "its two sides do not become neighbours.",
    )
    def closed_up(self, given: Given) -> Values:
        others = [roller for roller in range(1, given.n + 1) if roller != given.pivot]
        return self.solve(given) | {"works": self.row(others).minimal_cuts()}

    @mistake(
        "forgetting the far rollers",
        "With the pivot failed, the line can still fail somewhere else. A cut that never held "
        "the pivot stays on the list, unless it now contains a smaller one.",
    )
    def near_only(self, given: Given) -> Values:
        right = self.solve(given)
        return right | {"failed": smallest(right["failed"])}

    @mistake(
        "the two halves exchanged",
        "A working roller spoils every cut that holds it. A failed one has already done its part "
        "in those cuts.",
    )
    def exchanged(self, given: Given) -> Values:
        right = self.solve(given)
        return {"works": right["failed"], "failed": right["works"]}


Stage = list[list[str]]


class EmergencyStop(Task):
    name = "emergency_stop"
    title = "A circuit whose job is to break"
    points = 3
    skill = "model"
    concepts = ("6.5", "6.6")
    kind = Model(list("ABCDEF"))
    statement = """
        The drawing is the **wiring** of a press. Current reaches the motor through two stages of
        relay contacts, one after the other. Each stage has two branches side by side:

        {% for left, right in stages %}
        - stage {{ loop.index }}: through {{ left | join(" and then ") }}, or else through
          {{ right | join(" and then ") }}.
        {% endfor %}

        Relay {{ shared }} has a contact in each stage, and the two always move together. While
        the press runs, all the contacts are closed. The emergency button tells every relay to
        open, but a relay may have jammed shut.

        Build the system of the six relays `"A"` to `"F"` for the emergency stop. A relay *works*
        if it opens, and the system works if no current reaches the motor.
    """

    def draw(self, draw: Draw) -> Given:
        shared, *others = draw.shuffled("ABCDEF")
        first = draw.shuffled([shared, *others[:2]])
        second = draw.shuffled([shared, *others[2:]])
        split = draw.integer(1, 2)
        stages = [[first[:1], first[1:]], [second[:split], second[split:]]]
        given = Given(stages=draw.shuffled(stages), shared=shared)
        draw.require(self.wiring(given).is_coherent())
        return given

    def stage(self, branches: Stage) -> rt.System:
        return rt.parallel(*(rt.series(*branch) for branch in branches))

    def wiring(self, given: Given) -> rt.System:
        return rt.series(*map(self.stage, given.stages))

    def figure(self, given: Given) -> Any:
        axes = rt.plot.diagram(self.wiring(given))
        axes.set_title("the wiring, from the supply to the motor")
        return axes

    def solve(self, given: Given) -> rt.System:
        return self.wiring(given).dual()

    @mistake(
        "copying the wiring",
        "That system carries current through closed contacts. A block diagram belongs to a "
        "task, and this task is to break the current.",
    )
    def copied(self, given: Given) -> rt.System:
        return self.wiring(given)

    @mistake(
        "turning only the outer layer",
        "Breaking either stage is enough, as you say. Now look inside a stage: which relays "
        "must open before no current can cross it?",
    )
    def outer_only(self, given: Given) -> rt.System:
        return rt.parallel(*map(self.stage, given.stages))

    @mistake(
        "breaking both stages",
        "Each stage is right. But the current has to cross them both, so ask how many of them "
        "must be broken.",
    )
    def inner_only(self, given: Given) -> rt.System:
        return rt.series(*(self.stage(branches).dual() for branches in given.stages))


class Quay(Task):
    name = "quay"
    title = "Room for a long ship"
    points = 3
    skill = "model"
    concepts = ("6.6",)
    berths = (1, 2, 3, 4, 5, 6)
    tugs = ("T1", "T2", "T3")
    kind = Model([*berths, *tugs, "feeder"])
    statement = """
        A straight quay has six berths, numbered `1` to `6` in order. A container ship is so long
        that she needs {{ length }} usable berths next to one another, anywhere along the quay.

        A berth is usable if it is in working order and its crane has power. The cranes of berths
        {{ electric[0] }} and {{ electric[1] }} both take theirs from one cable, the `"feeder"`,
        which can fail. The other cranes have supplies that never do. To come alongside, the ship
        also needs at least two of the tugs `"T1"`, `"T2"` and `"T3"`.

        Build the system of these ten components that works when the port can take the ship.
    """

    def draw(self, draw: Draw) -> Given:
        given = Given(length=draw.integer(2, 3), electric=sorted(draw.sample(self.berths, 2)))
        draw.require(self.solve(given).is_coherent())
        return given

    def port(self, room: Callable[[list[Any]], Any], electric: Sequence[int]) -> rt.System:
        """`room` makes a system of the berths."""
        usable = [rt.series(i, "feeder") if i in electric else i for i in self.berths]
        return rt.series(room(usable), rt.k_out_of_n(2, *self.tugs))

    def in_a_row(self, given: Given) -> Callable[[list[Any]], rt.System]:
        return lambda usable: rt.consecutive(given.length, *usable, kind="G")

    def solve(self, given: Given) -> rt.System:
        return self.port(self.in_a_row(given), given.electric)

    @mistake(
        "any berths will do",
        "Your model counts the usable berths. The ship also cares where they are.",
    )
    def anywhere(self, given: Given) -> rt.System:
        return self.port(lambda usable: rt.k_out_of_n(given.length, *usable), given.electric)

    @mistake(
        "the F kind for the G kind",
        "Your quay fails when a run of neighbours has failed. This one succeeds when a run of "
        "neighbours works, which is not the same.",
    )
    def other_kind(self, given: Given) -> rt.System:
        return self.port(lambda row: rt.consecutive(given.length, *row, kind="F"), given.electric)

    @mistake("leaving out the feeder", "A berth in working order is of no use without its crane.")
    def no_feeder(self, given: Given) -> rt.System:
        return self.port(self.in_a_row(given), [])

    @mistake(
        "the feeder in series with everything",
        "Without the feeder only two berths are lost, and there may be room elsewhere. A block "
        "may itself be a system, and a name may appear in several blocks.",
    )
    def feeder_in_series(self, given: Given) -> rt.System:
        return rt.series("feeder", self.no_feeder(given))


DISKS: Values = {disk: sp.Symbol(f"x{disk}") for disk in range(1, 6)}


def coproduct(terms: Iterable[Any]) -> Any:
    return 1 - math.prod(1 - term for term in terms)


class Archive(Task):
    name = "simple_form"
    title = "Three blocks on five disks"
    points = 3
    skill = "derive"
    concepts = ("6.3", "6.4")
    # Forms that agree on zeros and ones differ in between, where only the simple form is right.
    kind = Formula({symbol.name: (0.2, 0.9) for symbol in DISKS.values()})
    statement = """
        An archive splits a file into three blocks, and keeps copies of each block on some of its
        five disks:

        {% for disks in copies %}
        - block {{ loop.index }} on disks {{ disks[:-1] | join(", ") }} and {{ disks[-1] }}
        {% endfor %}

        The file can be read if every block has a copy on a working disk. Derive the **simple
        form** of this structure function, in the states `x1` to `x5` of the disks.

        You may leave brackets in, provided that multiplying them out would raise no variable to
        a power. A form that agrees with the simple form only on zeros and ones
        does not count.
    """

    def draw(self, draw: Draw) -> Given:
        sizes = draw.choice([(2, 2, 2), (2, 2, 3), (2, 3, 3)])
        return Given(copies=overlapping_groups(draw, list(DISKS), sizes))

    def solve(self, given: Given) -> Any:
        return rt.from_cuts(given.copies).reliability(DISKS)  # h is the simple form

    @mistake(
        "stopping at the min–max form",
        "That is the right function on zeros and ones, but it is not a polynomial. Write each "
        "minimum as a product and each maximum as a coproduct, and go on from there.",
    )
    def min_max(self, given: Given) -> Any:
        blocks = [sp.Max(*map(DISKS.get, disks), evaluate=False) for disks in given.copies]
        return sp.Min(*blocks, evaluate=False)

    @mistake(
        "stopping at the cut form",
        "That is the right function on zeros and ones, but a disk appears in two factors. "
        "Multiply out, and use the fact that a state equals its own square.",
    )
    def cut_form(self, given: Given) -> Any:
        return math.prod(coproduct(DISKS[disk] for disk in disks) for disks in given.copies)

    @mistake(
        "stopping at the path form",
        "That is the right function on zeros and ones, but the paths share disks. Multiply out, "
        "and use the fact that a state equals its own square.",
    )
    def path_form(self, given: Given) -> Any:
        paths = rt.from_cuts(given.copies).minimal_paths()
        return coproduct(math.prod(DISKS[disk] for disk in path) for path in paths)

    @mistake(
        "reading the blocks as paths",
        "In your formula, all the copies of one block are enough to read the file. Ask instead "
        "what happens when all the copies of one block are lost.",
    )
    def as_paths(self, given: Given) -> Any:
        return rt.from_paths(given.copies).reliability(DISKS)


TruthTable = dict[tuple[int, ...], int]
Classifier = Callable[[TruthTable], str]


def tabulated(rule: Callable[..., Any], columns: Sequence[int]) -> TruthTable:
    """The truth table of a rule that reads its arguments from these columns."""
    states = product((0, 1), repeat=len(columns))
    return {x: int(rule(*(x[i] for i in columns))) for x in states}


def truth_tables(given: Given, draw: Draw) -> list[tuple[TruthTable]]:
    """Tables of every class. Each fault that is easy to miss is put in every column in turn."""
    rules: list[tuple[int, Callable[..., Any]]] = [
        (1, lambda a: a),
        (1, lambda a: not a),
        (2, lambda a, b: 0),
        (3, lambda a, b, c: 1),
        (2, lambda a, b: a != b),
        (3, lambda a, b, c: a and not b),
        (3, lambda a, b, c: b or c or not a),
        (3, lambda a, b, c: a + b + c >= 2),
        (3, lambda a, b, c: (a + b + c) % 2),
        (4, lambda a, b, c, d: a),
        (4, lambda a, b, c, d: a and b and c and d),
        (4, lambda a, b, c, d: a or b or c or d),
        (4, lambda a, b, c, d: a or (b and c and d)),
        (4, lambda a, b, c, d: (a and b) or (c and d)),
    ]
    tables = [tabulated(rule, draw.shuffled(range(n))) for n, rule in rules]
    for column in range(4):
        columns = [column, *draw.shuffled([i for i in range(4) if i != column])]
        tables.append(tabulated(lambda idle, a, b, c: a and (b or c), columns))
        tables.append(tabulated(lambda harmful, a, b, c: a and b and (c or not harmful), columns))
    return [(table,) for table in draw.shuffled(tables)]


def class_of(table: TruthTable) -> str:
    columns = range(len(next(iter(table))))

    def phi(x: Values) -> int:
        return table[tuple(x[i] for i in columns)]

    if rt.monotonicity_counterexample(phi, columns):
        return "not monotone"
    system = rt.from_function(phi, columns)
    if system.is_coherent():
        return "coherent"
    return "semi-coherent" if system.is_semi_coherent() else "monotone"


class Classify(Task):
    name = "classify"
    title = "An audit for the test bench"
    points = 4
    skill = "program"
    concepts = ("6.1", "6.2")
    kind = Function(
        truth_tables, returns=Choice("coherent", "semi-coherent", "monotone", "not monotone")
    )
    statement = """
        A test bench puts a railway signalling card through every state of its inputs, and records
        the truth table: a dict from each state, a tuple of zeros and ones, to 0 or 1. For
        instance:

        `table = {{ table }}`

        Write `classify(table)`, for complete tables of one to four inputs. It returns the first
        of these words that is true of the table: `"coherent"`, `"semi-coherent"`, `"monotone"`,
        `"not monotone"`. For the table above that is `"semi-coherent"`, since the second input
        is irrelevant. A faulty card can give any table at all, even a constant one.
    """

    def draw(self, draw: Draw) -> Given:
        return Given(table=tabulated(lambda first, second: first, [0, 1]))

    def solve(self, given: Given) -> Classifier:
        return class_of

    def renaming(self, right: str, wrong: str) -> Classifier:
        return lambda table: wrong if (found := class_of(table)) == right else found

    @mistake(
        "comparing tuples as Python does",
        "Python orders tuples like words in a dictionary, so that (0, 1) <= (1, 0). One state "
        "is below another only if it is no greater in every position.",
    )
    def dictionary_order(self, given: Given) -> Classifier:
        def classify(table: TruthTable) -> str:
            column = [table[x] for x in sorted(table)]
            return class_of(table) if column == sorted(column) else "not monotone"

        return classify

    @mistake(
        "missing irrelevant inputs",
        "In a coherent system every input matters: for each one there is a state in which "
        "changing it alone changes the output.",
    )
    def no_relevance(self, given: Given) -> Classifier:
        return self.renaming("semi-coherent", "coherent")

    @mistake(
        "calling a constant semi-coherent",
        "A card whose output is stuck is monotone. Semi-coherence asks for more, in the lowest "
        "state and in the highest.",
    )
    def constants(self, given: Given) -> Classifier:
        return self.renaming("monotone", "semi-coherent")


class OneMoreValve(Written):
    name = "one_more_valve"
    title = "It cannot hurt, can it?"
    points = 2
    concepts = ("6.2", "6.5")
    rubric: ClassVar[Mapping[str, float]] = {
        "Says what monotonicity compares: states of one system, for one task. It says nothing "
        "about adding a part, or about another task.": 0.5,
        "Gives both structures, and what the new valve does to each: parallel for shutting off, "
        "where it helps; the dual, series, for keeping the gas on, where it is one more single "
        "point of failure.": 1,
        "Gives a layout with no single point of failure for either task, such as two pipes side "
        "by side with two valves in each, and says why it has none.": 0.5,
    }
    statement = """
        Gas reaches a glass furnace through one pipe, with {{ valves }} shut-off valves one after
        another. In an emergency the gas must stop, and a valve may stick open. At all other times
        the gas must flow, or the melt is ruined, and a valve may slam shut by itself.

        A colleague writes: "Let us put one more valve in the pipe. The system is coherent, so by
        monotonicity an extra valve cannot make anything worse."

        Reply in at most 120 words. Say what is wrong with the argument, and what the new valve
        does to the structure for each of the two tasks. Then propose a layout of four valves, with
        any piping that you like, that has no single point of failure for either task.
    """

    def draw(self, draw: Draw) -> Given:
        return Given(valves=draw.integer(2, 3))


assignment = Assignment(
    "06",
    "Structure",
    [
        Interlock,
        WaterMains,
        Ferry,
        Rollers,
        EmergencyStop,
        Quay,
        Archive,
        Classify,
        OneMoreValve,
    ],
)
