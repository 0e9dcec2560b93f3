"""`%unique`: at most one clause applies to an input, and it passes uniqueness along."""

from __future__ import annotations

from lfpy.elaborate.failures import Failure
from lfpy.kernel.substitution import instantiate
from lfpy.kernel.telescope import Telescope
from lfpy.kernel.terms import App, Constant, Term
from lfpy.unify.solver import unify
from totality import holes
from totality.checking import Checking
from totality.clauses import (
    Clause,
    block_clauses,
    constant_clauses,
    declaration_type,
    new_instance,
    unknown_values,
)
from totality.coverage.matching import clashes
from totality.facts import Mode, World
from totality.failures import Overlap
from totality.modes.flow import Flow
from totality.worlds import WorldCheck, misfits


def check_no_overlap(checking: Checking, mode: Mode, world: World) -> None:
    clauses = constant_clauses(mode.family)
    for block, position in world.declarations.get(mode.family, []):
        clauses.append(Clause(block.telescope.part(position), None, block, position))
    store = checking.store
    # Above zero, the barrier keeps the parameters of two instances apart.
    store.next_rank += 1
    barrier, store.barrier = store.barrier, store.next_rank
    for at, second in enumerate(clauses):
        for first in clauses[: at + 1]:
            if first is not second or first.block is not None:
                _check_pair(checking, mode, first, second)
    store.barrier = barrier


def _check_pair(checking: Checking, mode: Mode, first: Clause, second: Clause) -> None:
    store = checking.store
    store.budget.step()
    ours, theirs = first.telescope.target.args, second.telescope.target.args
    if any(clashes(ours[at], theirs[at]) for at in mode.inputs):
        return
    values = _instance(checking, first)
    others = [_instance(checking, second)]
    if first.block is not None and first.block is second.block and first is not second:
        others.append(values)
    for other in others:
        left, right = _head(checking, first, values), _head(checking, second, other)
        mark = store.mark()
        overlaps = all(unify(store, left.args[at], right.args[at]) for at in mode.inputs)
        store.undo(mark)
        if overlaps:
            raise Overlap(mode, first, second)


def _instance(checking: Checking, clause: Clause) -> list[Term]:
    return [] if clause.block is None else new_instance(checking.store, clause.block)[1]


def _head(checking: Checking, clause: Clause, block_values: list[Term]) -> App:
    telescope = clause.telescope
    if clause.block is not None:
        telescope = Telescope(declaration_type(clause.block, clause.position, block_values))
    head = instantiate(telescope.target, unknown_values(checking.store, telescope))
    assert isinstance(head, App)
    return head


def is_unique_in(checking: Checking, family: Constant, world: World) -> bool:
    """Whether the `%unique` of `family` holds in `world`, which need not be its own."""
    known = checking.unique_here.get((family, world))
    if known is None:
        own = checking.world(family)
        known = own is not None and not misfits(checking, world, family, own)
        known = known or checking.as_twelf(holes.UNIQUE_WORLD) or _recheck(checking, family, world)
        checking.unique_here[(family, world)] = known
    return known


def _recheck(outer: Checking, family: Constant, world: World) -> bool:
    """Check each `%unique` that `family` rests on again, with the blocks of `world` added."""
    checking = Checking(outer.facts, outer.open_holes)
    pending, seen = [family], {family}
    try:
        while pending:
            lower = pending.pop()
            mode, own = checking.unique(lower), checking.world(lower)
            if mode is None or own is None:
                return False
            joint = checking.facts.world(list(dict.fromkeys(own.blocks + world.blocks)))
            check_no_overlap(checking, mode, joint)
            for clause in constant_clauses(lower) + block_clauses(checking, lower, joint):
                Flow(checking, clause, True).check()
                if clause.block is not None and clause.block not in own.blocks:
                    # Its premises may make assumptions that no check for overlap has seen.
                    calls = WorldCheck(checking, clause, own)
                    calls.added = world.blocks
                    calls.check()
                for callee in _callees(clause.telescope):
                    if callee not in seen:
                        seen.add(callee)
                        pending.append(callee)
    except Failure:
        return False
    return True


def _callees(clause: Telescope) -> list[Constant]:
    return [clause.part(at).head for at, used in enumerate(clause.used) if not used]
