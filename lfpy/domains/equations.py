"""What the solvers of equations share.

Their invariant is that of `lfpy.unify.solver`: an assignment is forced, `False` means that there
is no solution, and whatever is neither solved nor refuted is postponed.
"""

from __future__ import annotations

from collections.abc import Iterable

from lfpy.domains.cost import STEPS_PER_OPERATION
from lfpy.kernel.budget import Budget
from lfpy.kernel.terms import App, Lam, Term
from lfpy.unify.inversion import IMPOSSIBLE, Inversion
from lfpy.unify.solver import Domain, solve
from lfpy.unify.store import Store
from lfpy.unify.unknowns import Unknown, follow, pattern


class Equational(Domain):
    """A domain whose expressions have normal forms."""

    def normalised(self, term: App, budget: Budget) -> App:
        raise NotImplementedError


def blockers(store: Store, terms: Iterable[Term]) -> list[Unknown]:
    """The unknowns in the objects `terms` that may yet be solved."""
    found: dict[Unknown, None] = {}
    seen: set[Term] = set()
    pending = list(terms)
    while pending:
        term = pending.pop()
        if not term.flex or not (term := follow(term)).flex or term in seen:
            continue
        store.budget.spend(STEPS_PER_OPERATION)
        seen.add(term)
        if isinstance(term, Lam):
            pending.append(term.body)
            continue
        assert isinstance(term, App)
        head = term.head
        if isinstance(head, Unknown):
            # Coverage may find that two instances of a block are one, and merge their parameters.
            may_merge = head.instance is not None and store.barrier == 0
            if may_merge or head.rank >= store.barrier:
                found[head] = None
        pending += term.args
    return list(found)


def postpone(store: Store, left: App, right: App) -> bool:
    store.postpone(left, right, blockers(store, (left, right)))
    return True


def try_solving(store: Store, flex: App, value: App) -> bool | None:
    """Solve `flex = value`, whose heads differ. If it would be postponed: `None`, and no change."""
    unknown = flex.head
    assert isinstance(unknown, Unknown)
    mark, before = store.mark(), store.postponed
    if not solve(store, unknown, flex, value):
        return False
    if store.postponed is before:
        return True
    store.undo(mark)
    return None


def is_out_of_reach(store: Store, flex: App, atom: App) -> bool:
    """Whether the rigid `atom` needs a bound variable that `flex` cannot mention."""
    indices = pattern(flex.args)
    if indices is None or atom.loose == 0:
        return False
    inversion = Inversion(store, None, indices)
    return inversion.rename(atom, 0, True) is None and inversion.obstacle == IMPOSSIBLE
