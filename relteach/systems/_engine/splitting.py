"""Finding a system's modules: blocks that share nothing with the rest.

To the rest of the system, a module is one component. So it gets a diagram of its own, in an order
of its own. Series and parallel blocks are regrouped first, which brings hidden modules to light.

Reference: Y. Dutuit and A. Rauzy, IEEE Transactions on Reliability 45 (1996), 422–425.
"""

from collections.abc import Iterator
from itertools import count

from relteach.systems._engine.circuit import Block, Circuit
from relteach.systems._engine.rules import ALL, ANY
from relteach.systems._engine.simplifying import absorbed, tidied

_MOST_ROUNDS = 8  # regrouping is only a help, so it may stop at any point


def split(circuit: Circuit) -> list[Circuit]:
    """The modules, each after those that are its inputs. The last is the whole system."""
    fresh = count(max(circuit.blocks) + 1)
    circuit = tidied(circuit)
    for _ in range(_MOST_ROUNDS):
        if all(len(parents) == 1 for parents in circuit.parents().values()):
            break
        before, circuit = circuit, tidied(absorbed(circuit, fresh))
        modules = _modules(circuit)
        _merge_nested(circuit, modules)
        _join_twins(circuit, modules, fresh)
        for core in _cores(circuit, modules):
            _separate(core, circuit.blocks, fresh)
        circuit = tidied(circuit)
        if circuit == before:
            break
    return _cores(circuit, _modules(circuit))


def _modules(circuit: Circuit) -> dict[int, None]:
    """A block is a module if a depth-first walk meets all under it only while inside it."""
    blocks, clock = circuit.blocks, count(1)
    first, last, left = {circuit.root: 0}, {circuit.root: 0}, {}
    pending = [(circuit.root, iter(blocks[circuit.root].parts))]
    while pending:
        part = next(pending[-1][1], None)
        if part is None:
            left[pending.pop()[0]] = next(clock)
            continue
        last[part] = next(clock)
        if first.setdefault(part, last[part]) == last[part] and part in blocks:
            pending.append((part, iter(blocks[part].parts)))
    modules: dict[int, None] = {}
    for wire, leaving in left.items():
        # From here on, a block's first and last visits include those of all that is under it.
        earliest = min([first[part] for part in blocks[wire].parts], default=leaving)
        latest = max([last[part] for part in blocks[wire].parts], default=0)
        if first[wire] < earliest and latest < leaving:
            modules[wire] = None
        first[wire], last[wire] = min(first[wire], earliest), max(last[wire], latest)
    return modules


def _cores(circuit: Circuit, modules: dict[int, None]) -> list[Circuit]:
    """Each module down to the modules inside it."""
    cores = []
    for root in modules:
        wires = Circuit(circuit.blocks, root).walk(stop=modules)
        inside = [x for x in wires if x == root or (x in circuit.blocks and x not in modules)]
        cores.append(Circuit({wire: circuit.blocks[wire] for wire in inside}, root))
    return cores


def _merge_nested(circuit: Circuit, modules: dict[int, None]) -> None:
    """series(A, series(B, C)) is series(A, B, C), if nothing else uses the inner block."""
    blocks, parents = circuit.blocks, circuit.parents()
    merged = {
        wire
        for wire, (parent, *others) in parents.items()
        if wire in blocks and wire not in modules and not others
        if blocks[wire].rule in (ALL, ANY) and blocks[wire].rule == blocks[parent].rule
    }
    for wire in {parents[wire][0] for wire in merged} - merged:
        parts, pending = [], [wire]
        while pending:
            part = pending.pop()
            if part == wire or part in merged:
                pending += reversed(blocks[part].parts)
            else:
                parts.append(part)
        blocks[wire] = Block(blocks[wire].rule, tuple(dict.fromkeys(parts)))


def _join_twins(circuit: Circuit, modules: dict[int, None], fresh: Iterator[int]) -> None:
    """Components that are always in series with each other, or always in parallel, act as one."""
    blocks = circuit.blocks
    twins: dict[tuple[int, ...], list[int]] = {}
    for wire, parents in circuit.parents().items():
        if wire in modules or wire not in blocks:
            twins.setdefault(tuple(parents), []).append(wire)
    joined: dict[int, int] = {}
    for feeds, group in twins.items():
        rule = blocks[feeds[0]].rule
        whole_block = len(feeds) == 1 and len(group) == len(blocks[feeds[0]].parts)
        alike = rule in (ALL, ANY) and all(blocks[wire].rule == rule for wire in feeds)
        if len(group) > 1 and alike and not whole_block:
            new = next(fresh)
            blocks[new], modules[new] = Block(rule, tuple(group)), None
            joined |= dict.fromkeys(group, new)
    for wire in {wire for feeds, group in twins.items() if group[0] in joined for wire in feeds}:
        parts = dict.fromkeys(joined.get(part, part) for part in blocks[wire].parts)
        blocks[wire] = Block(blocks[wire].rule, tuple(parts))


def _separate(core: Circuit, blocks: dict[int, Block], fresh: Iterator[int]) -> None:
    """Where a module's parts fall into groups that share nothing, make a block of each group."""
    rule, parts = core.blocks[core.root]
    if rule not in (ALL, ANY) or len(core.blocks) == 1:
        return
    parents, group_of = core.parents(), {core.root: core.root}
    groups: dict[int, list[int]] = {}
    for part in parts:
        pending = [part]
        while pending:
            if (wire := pending.pop()) not in group_of:
                group_of[wire] = part
                pending += (
                    *parents[wire],
                    *(core.blocks[wire].parts if wire in core.blocks else ()),
                )
        groups.setdefault(group_of[part], []).append(part)
    if 1 < len(groups) < len(parts):
        made = {next(fresh): Block(rule, tuple(group)) for group in groups.values()}
        blocks |= made | {core.root: Block(rule, tuple(made))}
