"""`%unique`: at most one clause applies to an input, and it passes uniqueness along."""

from __future__ import annotations

from lfpy.kernel.substitution import instantiate
from lfpy.kernel.terms import App, Term
from lfpy.syntax.telescope import Telescope
from lfpy.unify.solver import unify
from totality.checking import Checking
from totality.clauses import (
    Clause,
    constant_clauses,
    declaration_type,
    new_instance,
    unknown_values,
)
from totality.coverage.matching import clashes
from totality.facts import Mode, World
from totality.failures import Overlap


def check_no_overlap(checking: Checking, mode: Mode, world: World) -> None:
    clauses = constant_clauses(checking, mode.family)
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
