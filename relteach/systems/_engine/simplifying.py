"""Taking out of a circuit what cannot matter to its root."""

from collections.abc import Iterator

from relteach.systems._engine.circuit import Block, Circuit, constant
from relteach.systems._engine.rules import ALL, ANY, AtLeast


def absorbed(circuit: Circuit, fresh: Iterator[int]) -> Circuit:
    """In series(A, X), the block X only matters if A works, so inside X it may be taken to.

    Likewise in parallel, where it only matters if A has failed. What may be assumed in a shared
    block is what may be assumed on every route to it.
    """
    shared = [wire for wire, parents in circuit.parents().items() if len(parents) > 1]
    bit = {wire: i for i, wire in enumerate(shared)}
    works, fails = next(fresh), next(fresh)
    blocks = {works: constant(True), fails: constant(False)}

    def as_assumed(wire: int, up: int, down: int) -> int:
        if wire in bit and (up | down) >> bit[wire] & 1:
            return works if up >> bit[wire] & 1 else fails
        return wire

    assumed = {circuit.root: (0, 0)}  # the shared wires that work, and that have failed, as bits
    for wire, (rule, parts) in reversed(circuit.inner()):
        if wire not in assumed:  # every mention of it has been replaced
            continue
        up, down = assumed.pop(wire)
        parts = tuple([as_assumed(part, up, down) for part in parts])
        blocks[wire] = Block(rule, parts)
        own = sum([1 << bit[part] for part in set(parts) if part in bit])
        up, down = up | own * (rule == ALL), down | own * (rule == ANY)
        for part in parts:
            if part in circuit.blocks:
                up_elsewhere, down_elsewhere = assumed.get(part, (up, down))
                assumed[part] = up & up_elsewhere, down & down_elsewhere
    return Circuit(blocks, circuit.root)


def tidied(circuit: Circuit) -> Circuit:
    """Without constants, and without blocks that are written twice or only pass one part on."""
    same: dict[int, int] = {}
    first: dict[tuple[object, ...], int] = {}
    blocks: dict[int, Block] = {}
    for wire, (rule, parts) in circuit.inner():
        parts = tuple([same.get(part, part) for part in parts])
        if isinstance(rule, AtLeast):
            rule, parts = _settled(rule, parts, blocks)
            if len(parts) == 1:
                same[wire] = parts[0]
                continue
        same[wire] = first.setdefault((rule, *(sorted(parts) if rule.symmetric else parts)), wire)
        if same[wire] == wire:
            blocks[wire] = Block(rule, parts)
    root = same[circuit.root]
    if root not in blocks:
        return Circuit({circuit.root: Block(ALL, (root,))}, circuit.root)
    return Circuit(blocks, root)


def _settled(rule: AtLeast, parts: tuple[int, ...], blocks: dict[int, Block]) -> Block:
    """What is left to decide once the parts that are constants have been counted."""
    needed, left = len(parts) if rule.k is None else rule.k, []
    for part in parts:
        if part not in blocks or blocks[part].parts:
            left.append(part)
        elif blocks[part] == constant(True):
            needed -= 1
    if not 0 < needed <= len(left):
        return constant(needed <= 0)
    if needed in (1, len(left)):
        return Block(ANY if needed == 1 else ALL, tuple(dict.fromkeys(left)))
    return Block(AtLeast(needed), tuple(left))
