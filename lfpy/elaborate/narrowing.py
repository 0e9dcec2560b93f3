"""Unknowns that depend only on the variables that can occur in them.

A forward proof puts each step under the binders of all before it. If each omitted formula were a
function of all those derivations, the draft would be quadratic in size.
"""

from __future__ import annotations

from typing import Final, final

from lfpy.kernel.expansion import expand, expand_variable
from lfpy.kernel.terms import Constant, Term, family_of
from lfpy.unify.inversion import Inversion
from lfpy.unify.store import Store
from lfpy.unify.unknowns import Context, Unknown
from totality.kernel.subordination import Subordination

DEEP: Final = 40  # In a context with fewer binders, an unknown depends on them all.


@final
class Kept:
    """Some `entries` of a context, and the `context` that they make alone."""

    def __init__(self, entries: list[Context], context: Context | None) -> None:
        self.entries = entries
        self.context = context


@final
class Narrowing:
    """It is a guess, as the declaration itself may add to subordination.

    So the result stands only if it is well typed, with nothing left open since the first guess.
    """

    def __init__(self, store: Store, subordination: Subordination) -> None:
        self.store = store
        self.subordination = subordination
        self.first_rank = -1  # That of the first unknown that was narrowed.
        self._known: dict[tuple[Context, Constant], Kept] = {}

    def fresh(self, type: Term, context: Context) -> Term:
        """As `Store.fresh`."""
        kept = self._kept(context, family_of(type))
        inner = (
            None if len(kept.entries) == context.size else self._within(type, kept, context.size)
        )
        if inner is None:
            return self.store.fresh(type, context)
        unknown = self.store.unknown(inner, kept.context)
        if self.first_rank < 0:
            self.first_rank = unknown.rank
        args = [expand_variable(context.size - entry.size, entry.type) for entry in kept.entries]
        return expand(unknown, args, type)

    def has_left_open(self, unknowns: list[Unknown]) -> bool:
        return self.first_rank >= 0 and any([u.rank >= self.first_rank for u in unknowns])

    def _kept(self, context: Context, family: Constant) -> Kept:
        unseen: list[Context] = []
        entry: Context | None = context
        while entry is not None and (entry, family) not in self._known:
            unseen.append(entry)
            entry = entry.outer
        kept = Kept([], None) if entry is None else self._known[(entry, family)]
        for entry in reversed(unseen):
            if self.subordination.within(family_of(entry.type), family):
                type = self._within(entry.type, kept, entry.size - 1)
                if type is not None:
                    kept = Kept([*kept.entries, entry], Context(kept.context, entry.name, type))
            self._known[(entry, family)] = kept
        return kept

    def _within(self, type: Term, kept: Kept, size: int) -> Term | None:
        """`type`, moved from a context of `size` to that of the `kept` entries."""
        if type.loose == 0:
            return type
        indices = [size - entry.size for entry in kept.entries]
        return Inversion(self.store, None, indices).rename(type, 0, False)
