"""Switch off a line's failure modes, and watch what is left of its stops."""

from collections.abc import Mapping
from dataclasses import dataclass
from itertools import product

from relteach.availability import Line
from relteach.explorers import _scene as draw
from relteach.explorers._scene import Json
from relteach.systems._names import Name

WORDS = {
    "modes": "Failure modes (untick one to cure it)",
    "availability": "Availability",
    "mtbf": "MTBF (min)",
    "mttr": "MTTR (min)",
    "no value": "no stops",
    "before": "was {}",
    "stops": "who stops the line",
    "stops axis": "share of the stops (%)",
    "lost": "what the stops cost",
    "lost axis": "minutes lost per hour of running",
    "as it is": "with nothing cured",
    "cured": "cured",
    "nothing cured": "With nothing cured, availability is {availability:.1%}.",
    "gain": "Without {cured}, availability rises by {points:.1f} points, to {availability:.1%}.",
    "loss": "Without {cured}, availability falls by {points:.1f} points, to {availability:.1%}.",
    "one worst": "{commonest} causes the most stops and loses the most time.",
    "two worst": "{commonest} causes the most stops, and {dearest} loses the most time.",
    "never stops": "With every mode cured, the line never stops.",
}


@dataclass(frozen=True)
class _Outcome:
    availability: float
    times: Mapping[str, float]  # the MTBF and the MTTR, if the line ever stops
    stops: Mapping[Name, float]  # in per cent
    lost: Mapping[Name, float]  # minutes for each hour of running


def explore(line: Line) -> Json:
    """The line's times are in minutes. Every set of modes is tried, so there must be few."""
    names = line.names
    cures = {
        state: [name for name, on in zip(names, state, strict=True) if not on]
        for state in product((0, 1), repeat=len(names))
    }
    outcomes = {state: _outcome(line, cured) for state, cured in cures.items()}
    before = outcomes[(1,) * len(names)]

    def chart(what: str) -> Json:
        longest = max(x for each in outcomes.values() for x in getattr(each, what).values())
        at_first = [getattr(before, what)[name] for name in names]
        return draw.chart(
            draw.axis(WORDS[f"{what} axis"], round(longest, 6), widen=True),
            draw.rows(WORDS[what], [str(name) for name in names]),
            draw.points(at_first, range(len(names)), "stroke", "cursor", WORDS["as it is"]),
        )

    def bars(values: Mapping[Name, float], form: str) -> list[Json]:
        return [
            draw.bar(row, values[name], form.format(values[name]))
            if name in values
            else draw.bar(row, 0, WORDS["cured"])
            for row, name in enumerate(names)
        ]

    frames = {
        state: draw.frame(
            _says(cures[state], now, before),
            bars(now.stops, "{:.1f}%"),
            bars(now.lost, "{:.1f}"),
            readings=_readings(now, before),
        )
        for state, now in outcomes.items()
    }
    switches = draw.switches(WORDS["modes"], map(str, names))
    return draw.scene([switches], [chart("stops"), chart("lost")], frames)


def _outcome(line: Line, cured: list[Name]) -> _Outcome:
    if len(cured) == len(line.names):
        return _Outcome(1.0, {}, {}, {})
    left = line.without(*cured) if cured else line
    mtbf, chances = float(left.mtbf()), left.stop_probabilities()
    return _Outcome(
        float(left.availability()),
        {"mtbf": mtbf, "mttr": float(left.mttr())},
        {name: 100 * float(chance) for name, chance in chances.items()},
        {name: 60 * float(chance * left[name].mttr()) / mtbf for name, chance in chances.items()},
    )


def _readings(now: _Outcome, before: _Outcome) -> list[Json]:
    def written(outcome: _Outcome, what: str) -> str:
        if what == "availability":
            return f"{outcome.availability:.1%}"
        return f"{outcome.times[what]:,.1f}" if outcome.times else WORDS["no value"]

    return [
        {
            "label": WORDS[what],
            "value": written(now, what),
            "note": "" if now is before else WORDS["before"].format(written(before, what)),
        }
        for what in ("availability", "mtbf", "mttr")
    ]


def _says(cured: list[Name], now: _Outcome, before: _Outcome) -> str:
    if not now.stops:
        return WORDS["never stops"]
    gain = now.availability - before.availability
    change = WORDS["nothing cured" if not cured else "gain" if gain >= 0 else "loss"].format(
        cured=", ".join(map(str, cured)), points=100 * abs(gain), availability=now.availability
    )
    commonest, dearest = (max(each, key=each.__getitem__) for each in (now.stops, now.lost))
    worst = WORDS["one worst" if commonest == dearest else "two worst"]
    return f"{change} {worst.format(commonest=commonest, dearest=dearest)}"
