"""A variable that gets no value must at least have one, or the clause builds no derivation."""

from __future__ import annotations

from typing import Final

from lfpy.kernel.substitution import instantiate
from lfpy.kernel.telescope import Telescope
from lfpy.kernel.terms import Term, family_of
from lfpy.unify.resolution import Collector
from lfpy.unify.unknowns import Unknown
from totality.checking import Checking
from totality.clauses import UNUSED, Clause
from totality.coverage.outputs import typed_telescope
from totality.coverage.splitting import Split
from totality.failures import NoValue
from totality.modes.occurrences import OPEN, Variable

MAX_HEADS: Final = 6  # The size of the largest witness that is looked for.


def check_values(checking: Checking, clause: Clause, variables: list[Variable]) -> None:
    """`variables` are those of `clause`, as mode checking left them."""
    used = clause.telescope.used
    idle = [at for at, variable in enumerate(variables) if used[at] and variable.state == OPEN]
    if not idle:
        return
    store = checking.store
    telescope = typed_telescope(checking, clause)
    barrier, store.barrier = store.barrier, store.next_rank
    values: list[Term] = []
    unknowns: dict[int, Unknown] = {}
    for position, domain in enumerate(telescope.domains):
        if used[position]:
            unknowns[position] = store.rigid("", instantiate(domain, values))
        values.append(unknowns[position].closed() if used[position] else UNUSED)
    at_hand = [unknown for position, unknown in unknowns.items() if position not in idle]
    for position in idle:
        # A variable whose type mentions this one presupposes it, so it is no witness.
        usable = [u for u in at_hand if unknowns[position] not in _needs(checking, u)]
        wanted = store.unknown(unknowns[position].whole_type(), None)
        if not any(_fill(checking, wanted, usable, size) for size in range(1, MAX_HEADS + 1)):
            raise NoValue(clause, position)
    store.barrier = barrier


def _needs(checking: Checking, unknown: Unknown) -> list[Unknown]:
    collector = Collector(checking.store)
    collector.add(unknown)
    return collector.found


def _fill(checking: Checking, wanted: Unknown, at_hand: list[Unknown], size: int) -> bool:
    """Whether `wanted` can be completed with at most `size` more heads."""
    store = checking.store
    collector = Collector(store)
    collector.visit(wanted.applied())
    gaps = [unknown for unknown in collector.found if unknown.rank >= store.barrier]
    if not gaps or size == 0:
        return not gaps
    split = Split(checking, gaps[-1], [])
    split.skips_refused = True
    if split.family.builtin:
        return all(_is_literal_type(gap) for gap in gaps)
    for variable in at_hand:
        if family_of(variable.type) is split.family:
            split.try_head(variable, Telescope(variable.whole_type()))
    split.run(None)
    mark = store.mark()
    for branch in split.branches:
        branch.enter(store)
        is_filled = _fill(checking, wanted, at_hand, size - 1)
        store.undo(mark)
        if is_filled:
            return True
    return False


def _is_literal_type(unknown: Unknown) -> bool:
    """Each constraint domain's type without indices, such as `string`, has literals."""
    family = family_of(unknown.type)
    return family.builtin and family.type.height == 1
