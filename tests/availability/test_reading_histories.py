"""Random logs, against the history that made them and against a walk through every minute."""

import random
from datetime import UTC, datetime, timedelta
from zoneinfo import ZoneInfo

import numpy as np
import pytest
from tables.saving import delimited, workbook

import relteach as rt

ORIGIN = datetime(2025, 5, 13, 5)
SPELLINGS = {
    "web break": ["Web Break", "web-break", "WEB  BREAK."],
    "presión": ["Presion", " PRESIÓN"],
    "jam": ["Jam", "jam!"],
    "lunch": ["LUNCH"],
}


def at(minute):
    return ORIGIN + timedelta(minutes=minute)


def rows_of(log):
    """Plain rows, with None for an unknown time."""
    up, down = ([None if np.isnan(x) else x for x in y] for y in (log.uptime, log.downtime))
    return list(zip(up, down, log.cause, log.planned.tolist(), strict=True))


def random_history(rng, size=30):
    """Rows of uptime, downtime and cause. The first run and every planned stop's run last."""
    causes = rng.choices(list(SPELLINGS), k=size)
    may_be_zero = [place > 0 and cause != "lunch" for place, cause in enumerate(causes)]
    ups = [0 if x and rng.random() < 0.25 else rng.randint(1, 200) for x in may_be_zero]
    return [(up, rng.randint(1, 40), cause) for up, cause in zip(ups, causes, strict=True)]


def spells(history):
    now = 0
    for up, down, cause in history:
        yield now, now + up, None
        yield now + up, now + up + down, cause
        now += up + down


def assert_is(log, history):
    names = {x.strip(): cause for cause, spelt in SPELLINGS.items() for x in (cause, *spelt)}
    names["WEB BREAK."] = "web break"
    np.testing.assert_allclose(log.uptime, [up for up, _, _ in history])
    np.testing.assert_allclose(log.downtime, [down for _, down, _ in history])
    assert [names[x] for x in log.cause] == [cause for _, _, cause in history]
    assert log.planned.tolist() == [cause == "lunch" for _, _, cause in history]
    assert len(set(log.cause)) == len({cause for _, _, cause in history})


def spelt(rng, cause):
    return rng.choice([cause, *SPELLINGS[cause]])


def saved(rng, header, rows):
    order = rng.sample(range(len(header)), len(header))
    table = [[row[place] for place in order] for row in [header, *rows]]
    if rng.random() < 0.2:
        return workbook(table)
    return delimited(table, rng.choice(",;\t"), rng.choice(["utf-8", "utf-8-sig", "utf-16"]))


LAYOUTS = [
    (["Start", "End"], lambda a, b: [at(a), at(b)]),
    (["Inicio", "Duración (h)"], lambda a, b: [f"{at(a):%d/%m/%Y %H:%M}", (b - a) / 60]),
    (["Dátum", "Kezdés", "Vége"], lambda a, b: [f"{at(a):%Y.%m.%d.}", at(a).time(), at(b).time()]),
    (["Date", "Time", "Duration"], lambda a, b: [at(a).date(), at(a).time(), at(b) - at(a)]),
    (["From (min)", "To (min)"], lambda a, b: [a, b]),
    (
        ["Start date", "Start time", "End date", "End time"],
        lambda a, b: [f"{at(x):{form}}" for x in (a, b) for form in ("%m/%d/%Y", "%I:%M %p")],
    ),
]


@pytest.mark.parametrize("seed", range(12))
def test_a_history_of_durations(seed):
    rng = random.Random(seed)
    history = random_history(rng)
    rows = [[up / 60, timedelta(minutes=down), spelt(rng, cause)] for up, down, cause in history]
    file = saved(rng, ["Uptime [h]", "Downtime", "Reason"], rows)
    assert_is(rt.read_stop_log(file, unit="min"), history)


@pytest.mark.parametrize("seed", range(60))
def test_a_history_of_stops_with_damage(seed):
    rng = random.Random(seed)
    history = random_history(rng)
    header, cells = LAYOUTS[seed % len(LAYOUTS)]
    stops, extra = [x for x in spells(history) if x[2]], []
    for place, (begin, end, cause) in enumerate(stops):
        damage = rng.choice(["none", "none", "twice", "inside", "overlap"])
        if damage == "twice":
            extra.append((begin, end, cause))
        elif damage == "inside" and end - begin > 2:
            extra.append((begin + 1, end - 1, "jam"))
        elif damage == "overlap" and end - begin > 2:
            stops[place] = begin, end - 1, cause
            extra.append((begin + 1, end, cause))
    written = sorted(stops + extra, key=lambda stop: stop[0], reverse=rng.random() < 0.5)
    if is_shuffled := rng.random() < 0.4:
        rng.shuffle(written)
    rows = [[*cells(begin, end), spelt(rng, cause)] for begin, end, cause in written]
    options = {"since": 0 if "(min)" in header[0] else ORIGIN}
    log = rt.read_stop_log(saved(rng, [*header, "Cause"], rows), **options)
    assert_is(log, history)
    report = log.reading.to_frame()
    assert report[report.done.isin(["left out", "joined"])].row.nunique() == len(extra)
    assert (report.done == "moved").any() == is_shuffled


@pytest.mark.parametrize("seed", range(60))
def test_a_history_of_states_split_over_rows(seed):
    rng = random.Random(seed)
    history = random_history(rng)
    header, cells = [*LAYOUTS, (["Timestamp"], lambda a, b: [at(a)])][seed % (len(LAYOUTS) + 1)]
    run, down = rng.choice([("RUN", "Down"), ("En marcha", "Parada"), ("Üzemel", "Áll")])
    rows = []
    for begin, end, cause in spells(history):
        cuts = sorted({rng.randint(begin, end) for _ in range(rng.randint(0, 2))} - {begin, end})
        for a, b in zip([begin, *cuts], [*cuts, end], strict=True):
            rows.append([*cells(a, b), *([down, spelt(rng, cause)] if cause else [run, ""])])
    if header == ["Timestamp"]:
        rows.append([at(end), run, ""])
    rows = rows[:: rng.choice([1, -1])]
    assert_is(rt.read_stop_log(saved(rng, [*header, "State", "Cause"], rows)), history)


@pytest.mark.parametrize("day", [datetime(2025, 3, 29, 20), datetime(2025, 10, 25, 20)])
@pytest.mark.parametrize("has_offsets", [False, True])
@pytest.mark.parametrize("seed", range(4))
def test_a_history_across_the_change_of_clocks(day, has_offsets, seed):
    rng, zone = random.Random(seed), ZoneInfo("Europe/Budapest")
    history = [(up % 15, down % 9 + 1, cause) for up, down, cause in random_history(rng, 80)]
    history = [(up + (cause == "lunch"), down, cause) for up, down, cause in history]

    def shown(minute):
        moment = (day.replace(tzinfo=UTC) + timedelta(minutes=minute)).astimezone(zone)
        return moment if has_offsets else moment.replace(tzinfo=None)

    rows = [[shown(a), shown(b), cause] for a, b, cause in spells(history) if cause]
    file = delimited([["start", "end", "cause"], *rows[:: rng.choice([1, -1])]])
    zoned = {} if has_offsets else {"timezone": "Europe/Budapest"}
    assert_is(rt.read_stop_log(file, since=shown(0), **zoned), history)


def walk(stops, runs, is_off, minutes):
    """The log, found by asking of each minute who holds it: the stop that began first."""
    stops = [x for x in stops if not all(map(is_off, range(x[0], x[1])))]
    begun = {x: next(t for t in range(x[0], x[1]) if not is_off(t)) for x in stops}
    ended = {x: max(t for t in range(x[0], x[1]) if not is_off(t)) + 1 for x in stops}
    log, uptime, last = [], 0, None
    for t in range(minutes):
        holders = [x for x in stops if begun[x] <= t < ended[x]]
        holder = min(holders, key=lambda x: (begun[x], -ended[x]), default=None)
        if holder is None and not is_off(t):
            if any(a <= t < b for a, b in runs):
                uptime, last = uptime + 1, None
            elif uptime:
                log.append([uptime, 0, None])
                uptime = 0
            else:
                last = "gap"
            continue
        cause = holder[2] if holder else "outside working hours"
        holder = holder or "night"
        if holder != last:
            overlaps = holder != "night" and begun[holder] < t
            if not (overlaps and (cause == "lunch") == (last[2] == "lunch")):
                log.append([uptime, 0, cause])
        log[-1][1] += cause in ("lunch", "outside working hours") or not is_off(t)
        uptime, last = 0, holder
    return [*log, [uptime, 0, None]] if uptime else log


@pytest.mark.parametrize("seed", range(30))
def test_any_stops_at_all_against_every_minute(seed):
    rng, minutes = random.Random(seed), 3000
    opens, closes = rng.choice([(6, 22), (22, 7), (0, 24)])
    stops = []
    for begin in rng.sample(range(0, minutes - 700, 10), 25):
        length = rng.choice([10, 10, 20, 30, 60, 120, 700 if rng.random() < 0.2 else 10])
        stops.append((begin, begin + length, rng.choice(["jam", "label", "lunch"])))

    def is_off(minute):
        return (at(minute).hour - opens) % 24 >= ((closes - opens) % 24 or 24)

    # Two stops that both last into the next morning would begin together, and neither be first.
    stops = [x for x in stops if not is_off(x[0])] + [x for x in stops if is_off(x[0])][:1]
    stops = [x for x in stops if not (is_off(x[0] - 1) and not is_off(x[0]))]
    hours = {} if closes == 24 else {"working_hours": (f"{opens}:00", f"{closes}:00")}
    rows = [[at(a), at(b), f"{cause} {a}" if cause != "lunch" else cause] for a, b, cause in stops]
    file = delimited([["start", "end", "cause"], *rows])
    log = rt.read_stop_log(file, since=ORIGIN, until=at(minutes), **hours)
    named = [(a, b, row[2]) for (a, b, _), row in zip(stops, rows, strict=True)]
    expected = walk(named, [(0, minutes)], is_off, minutes)
    assert [list(row[:3]) for row in rows_of(log)] == expected


@pytest.mark.parametrize("seed", range(30))
def test_any_states_at_all_against_every_minute(seed):
    """Runs that overlap one another and the stops, and gaps between them."""
    rng = random.Random(seed)
    runs = [(0, 9)] + [(a, a + rng.randint(1, 60)) for a in rng.sample(range(400), 12)]
    stops = [(a, a + rng.randint(1, 15), f"fault {a}") for a in rng.sample(range(1, 400), 12)]
    rows = [[at(a), at(b), "run", ""] for a, b in runs]
    rows += [[at(a), at(b), "down", cause] for a, b, cause in stops]
    rng.shuffle(rows)
    log = rt.read_stop_log(delimited([["start", "end", "state", "cause"], *rows]))
    expected = walk(stops, runs, lambda minute: False, 500)
    for row in expected:
        begin = next((a for a, _, cause in stops if cause == row[2]), None)
        if begin is not None and not any(x[0] < begin <= x[1] for x in runs + stops):
            row[0] = None
    assert [list(row[:3]) for row in rows_of(log)] == expected
