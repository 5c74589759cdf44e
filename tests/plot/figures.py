"""Systems to draw, and ways to read a finished figure as its reader would."""

import itertools
import random

import numpy as np

import relteach as rt

PUMPS = rt.series(rt.parallel("A", "B"), "C")
NAMES = [*"ABCDEF", 7, 12, "feed pump", "válvula de seguridad principal", "$x_1$"]


def graph(edges, source="s", target="t"):
    edges = edges.split() if isinstance(edges, str) else edges
    return rt.network(dict(enumerate(map(tuple, edges), 1)), source=source, target=target)


def grid(rows, columns):
    cells = list(itertools.product(range(rows), range(columns)))
    edges = [((i, j), v) for i, j in cells for v in ((i, j + 1), (i + 1, j)) if v in cells]
    return graph(edges, cells[0], cells[-1])


def chain_of_bridges(count):
    edges = []
    for i in range(count):
        u, v = f"u{i}", f"v{i}"
        edges += [(i, u), (i, v), (u, v), (u, i + 1), (v, i + 1)]
    return graph(edges, 0, count)


def random_system(seed, kinds=("series", "parallel", "network", "vote", "row"), depth=2):
    rng = random.Random(seed)

    def block(depth):
        kind = rng.choice(kinds)
        parts = [
            block(depth - 1) if depth > 1 and rng.random() < 0.4 else rng.choice(NAMES)
            for _ in range(5 if kind == "network" else rng.randint(2, 4))
        ]
        k = rng.randint(1, len(parts))
        if kind == "vote":
            return rt.k_out_of_n(k, *parts)
        if kind == "row":
            return rt.consecutive(k, *parts, kind=rng.choice("FG"))
        return {"series": rt.series, "parallel": rt.parallel, "network": rt.bridge}[kind](*parts)

    return block(depth)


def random_graph(seed):
    """With loops, parallel edges, dead ends and separate pieces, as they come."""
    rng = random.Random(seed)
    vertices = "stabcd"[: rng.randint(3, 6)]
    edges = [rng.choices(vertices, k=2) for _ in range(rng.randint(1, 7))]
    return graph([("s", rng.choice(vertices)), *edges, (rng.choice(vertices), "t")])


def artists(ax, gid):
    return [artist for artist in ax.get_children() if artist.get_gid() == gid]


def texts(ax, gid):
    return [text.get_text() for text in artists(ax, gid)]


def boxes(ax):
    """Each box, with the name that is written inside it."""
    found = []
    for box, text in zip(artists(ax, "box"), artists(ax, "name"), strict=True):
        assert box.get_bbox().contains(*text.get_position())
        found.append((text.get_text().replace("\n", " "), box))
    return found


def touched_by(ax, gid):
    """The names on the boxes that carry a mark."""
    to_data = ax.transData.inverted()
    marks = [mark.get_window_extent().transformed(to_data) for mark in artists(ax, gid)]
    return {name for name, box in boxes(ax) if any(box.get_bbox().overlaps(m) for m in marks)}


def segments(ax, gid="wires"):
    lines = [line for wires in artists(ax, gid) for line in wires.get_segments()]
    return [(complex(*a), complex(*b)) for line in lines for a, b in itertools.pairwise(line)]


def _lies_on(points, a, b):
    return abs(points - a) + abs(points - b) - abs(a - b) < 1e-6


def conducts(ax, working, gid="wires"):
    """Whether current gets from terminal to terminal, when only these boxes let it through."""
    wires = segments(ax, gid)
    terminals = [complex(*circle.center) for circle in artists(ax, "terminal")]
    points = np.unique(np.round([*terminals, *itertools.chain(*wires)], 8))
    joins = [_lies_on(points, a, b) for a, b in wires]
    x, y = points.real, points.imag
    broken = np.zeros(len(points), bool)
    for name, box in boxes(ax):
        left, bottom, right, top = box.get_bbox().padded(1e-4).extents
        inside = (left <= x) & (x <= right) & (bottom <= y) & (y <= top)
        joins.append(inside)
        broken |= inside & (name not in working)
    live = abs(points - terminals[0]) < 1e-6
    joins = np.array(joins) & ~broken
    while (more := joins[joins[:, live].any(axis=1)].any(axis=0) & ~live).any():
        live |= more
    return bool(live[abs(points - terminals[1]).argmin()])


def crossings(ax):
    def turn(a, b, c):
        return ((b - a).conjugate() * (c - a)).imag

    return sum(
        turn(a, b, c) * turn(a, b, d) < -1e-6 and turn(c, d, a) * turn(c, d, b) < -1e-6
        for (a, b), (c, d) in itertools.combinations(segments(ax), 2)
    )


def assert_legible(ax):
    """On the drawn page: names within their boxes, nothing on top of another, all in view."""
    ax.figure.draw_without_rendering()
    frames = [box.get_window_extent() for box in artists(ax, "box")]
    for frame, name in zip(frames, artists(ax, "name"), strict=True):
        assert all(frame.contains(*corner) for corner in name.get_window_extent().corners())
    words = [t.get_window_extent() for gid in ("note", "caption") for t in artists(ax, gid)]
    for a, b in itertools.combinations(frames + words, 2):
        assert not a.overlaps(b)
    for each in frames + words:
        assert all(ax.bbox.padded(1).contains(*corner) for corner in each.corners())
