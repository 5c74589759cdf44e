"""Systems beside RePyability, in each of its classes that takes the system as it is drawn."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import numpy as np

import relteach as rt

from .measuring import Row, within


@dataclass
class Structure:
    name: str
    size: int
    ours: Callable
    peers: dict[str, Callable]
    """Each takes the package and a model for each component."""


def out_of(k, n):
    def block_diagram(peer, models):
        edges = [edge for i in range(n) for edge in (("in", i), (i, "out"))]
        return peer.NonRepairableRBD(edges, as_models(models), k={"out": k})

    def fault_tree(peer, models):
        return peer.FaultTree({"top": ("vote", n - k + 1, list(range(n)))}, models)

    peers = {"block diagram": block_diagram, "fault tree": fault_tree}
    return Structure(f"{k}-out-of-{n}", n, lambda: rt.k_out_of_n(k, *range(n)), peers)


def bridges(count):
    def ours():
        each = [rt.bridge(*range(5 * i, 5 * i + 5)) for i in range(count)]
        return each[0] if count == 1 else rt.series(*each)

    def block_diagram(peer, models):
        edges, before = [], ["in"]
        for a, b, link, c, d in np.arange(5 * count).reshape(-1, 5).tolist():
            edges += [(x, y) for x in before for y in (a, b)]
            edges += [(a, c), (b, d), (a, link), (b, link), (link, c), (link, d)]
            before = [c, d]
        return peer.NonRepairableRBD(edges + [(x, "out") for x in before], as_models(models))

    pairs = (0, 1), (0, 2), (1, 2), (1, 3), (2, 3)
    edges = [(3 * i + u, 3 * i + v) for i in range(count) for u, v in pairs]
    peers = {"block diagram": block_diagram, "network": partial(network, edges, 3 * count)}
    return Structure("bridge" if count == 1 else f"{count} bridges", 5 * count, ours, peers)


def grid(rows, columns):
    """Vertices in rows and columns, joined corner to corner."""
    last = rows * columns - 1
    edges = [(v, v + 1) for v in range(last) if (v + 1) % columns]
    edges += [(v, v + columns) for v in range(last + 1 - columns)]
    return Structure(
        f"{rows}×{columns} grid",
        len(edges),
        lambda: rt.network(dict(enumerate(edges)), source=0, target=last),
        {"network": partial(network, edges, last)},
    )


def network(edges, target, peer, models):
    return peer.Network({i: (u, v, models[i]) for i, (u, v) in enumerate(edges)}, 0, target)


def as_models(models):
    from surpyval import FixedEventProbability

    return {
        i: FixedEventProbability.from_params(x) if isinstance(x, float) else x
        for i, x in models.items()
    }


def reliabilities(n):
    return dict(enumerate(np.random.default_rng(1).uniform(0.7, 0.99, n).tolist()))


def shapes_and_scales(n):
    return np.random.default_rng(2).uniform((0.8, 500), (3, 2000), (n, 2)).tolist()


def our_lives(parameters):
    return {i: rt.Weibull(shape=shape, scale=scale) for i, (shape, scale) in enumerate(parameters)}


def peer_system(build, parameters):
    import repyability
    from surpyval import Weibull

    lives = {i: Weibull.from_params([scale, shape]) for i, (shape, scale) in enumerate(parameters)}
    return build(repyability, lives)


def listed(by_component, n):
    return [by_component[i] for i in range(n)]


def at_one_point(structure):
    n, p = structure.size, reliabilities(structure.size)
    q = {i: 1 - x for i, x in p.items()}

    def ours():
        system = structure.ours()
        return [system.reliability(p), *listed(rt.importance.birnbaum(system, p), n)]

    def theirs(build):
        import repyability

        system = build(repyability, q)
        return [system.sf(), *listed(system.birnbaum_importance(), n)]

    return ours, theirs


def at_many_times(structure, count=1_000):
    """The times run from when nearly all components work to when most have failed."""
    n, parameters = structure.size, shapes_and_scales(structure.size)
    t = np.linspace(0, 2_000, count + 1)[1:]

    def ours():
        system, lives = structure.ours(), our_lives(parameters)
        importance = rt.importance.birnbaum_over_time(system, lives, t)
        return [system.lifetime(lives).reliability(t), *listed(importance, n)]

    def theirs(build):
        system = peer_system(build, parameters)
        return [system.sf(t), *listed(system.birnbaum_importance(t), n)]

    return ours, theirs


def barlow_proschan(structure):
    n, parameters = structure.size, shapes_and_scales(structure.size)
    return (
        lambda: listed(rt.importance.barlow_proschan(structure.ours(), our_lives(parameters)), n),
        lambda build: listed(peer_system(build, parameters).barlow_proschan_importance(), n),
    )


def minimal_cuts(structure):
    """relteach's list holds a tuple for each cut, and makes a frozenset of one that is read."""
    parameters = shapes_and_scales(structure.size)

    def theirs(build):
        system = peer_system(build, parameters)
        # These leave the sets unsorted, which is quicker than its minimal_cut_sets().
        return system.cut_sets() if hasattr(system, "cut_sets") else system.get_min_cut_sets()

    return lambda: structure.ours().minimal_cuts(), theirs


def frozen_cuts(structure):
    ours, theirs = minimal_cuts(structure)
    return lambda: list(ours()), theirs


def same_sets(ours, theirs):
    return len(ours) == len(theirs) and set(ours) == set(theirs)


def row(title, work, structure, target, agree, larger=None):
    ours, theirs = work(structure)
    peers = {f"RePyability {kind}": partial(theirs, x) for kind, x in structure.peers.items()}
    return Row(f"{title}: {structure.name}", target, ours, peers, agree, larger and work(larger)[0])


def rows():
    # The second of each pair has ten times as many components.
    bridge, chain = (bridges(1), bridges(10)), (bridges(20), bridges(200))
    ten, fifty = (out_of(10, 20), out_of(100, 200)), (out_of(50, 100), out_of(500, 1000))
    four, six, eight = ((grid(n, n), grid(n, 10 * n)) for n in (4, 6, 8))
    # RePyability subtracts to find an importance, so its tiny ones are only right absolutely.
    closely = within(1e-9, 1e-14)
    for pair in bridge, ten, fifty, chain, six, eight:
        target = 1 if pair in (six, eight) else 5
        yield row("One point", at_one_point, pair[0], target, closely, pair[1])
    for structure, _ in bridge, ten, fifty, chain, six, eight:
        many = row("1,000 times", at_many_times, structure, 2, closely)
        many.larger = at_many_times(structure, 10_000)[0]
        yield many
    for structure, larger in bridge, ten, chain, four:
        yield row("Barlow–Proschan", barlow_proschan, structure, 20, within(0, 1e-9), larger)
    yield row("Minimal cuts", minimal_cuts, ten[0], 3, same_sets, out_of(11, 24))
    yield row("Minimal cuts", minimal_cuts, six[0], 3, same_sets)
    yield row("Minimal cuts, all kept as frozensets", frozen_cuts, ten[0], None, same_sets)
