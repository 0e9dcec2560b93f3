"""A bounded search for terms, where a proof needs one and nothing determines it."""

from __future__ import annotations

from typing import Final, final

from lfpy.kernel.terms import Constant, Head, Term, family_of
from lfpy.syntax.telescope import Telescope
from lfpy.unify.resolution import Collector, resolve
from lfpy.unify.unknowns import Unknown
from totality.checking import Checking
from totality.coverage.splitting import Split

MAX_HEADS: Final = 6  # For each unknown, how many may be chosen where the type allows several.
MAX_FORCED: Final = 1_000
MAX_TRIES: Final = 5_000


@final
class Witnesses:
    """Builds from constants, bound variables and the goal variables `at_hand`."""

    def __init__(self, checking: Checking, at_hand: dict[Head, Term]) -> None:
        self.checking = checking
        self.at_hand = at_hand
        self.tries = 0
        self.forced = 0

    def complete(self, terms: list[Term]) -> list[Term] | None:
        """`terms`, with a value for each unknown in them. The store is left as it was."""
        count = len(self._gaps(terms))
        for size in range(count, count * MAX_HEADS + 1):
            found = self._fill(terms, size)
            if found is not None:
                return found
        return None

    def _gaps(self, terms: list[Term]) -> list[Unknown]:
        collector = Collector(self.checking.store)
        for term in terms:
            collector.visit(term)
        return collector.found

    def _fill(self, terms: list[Term], size: int) -> list[Term] | None:
        store, gaps = self.checking.store, self._gaps(terms)
        if not gaps:
            return [resolve(term, store.budget) for term in terms]
        self.tries += 1
        if size == 0 or self.tries > MAX_TRIES:
            return None
        mark, branches = store.mark(), self._heads(gaps[-1]).branches
        # A head that the type forces is free, unless it could be forced for ever.
        is_free = len(branches) == 1 and self.forced < MAX_FORCED
        self.forced += is_free
        for branch in branches:
            branch.enter(store)
            found = self._fill(terms, size if is_free else size - 1)
            store.undo(mark)
            if found is not None:
                return found
        return None

    def _heads(self, gap: Unknown) -> Split:
        split = Split(self.checking, gap, [])
        split.skips_refused = True
        for head, type in self.at_hand.items():
            if family_of(type) is split.family:
                split.try_head(head, Telescope(type))
        if not split.family.builtin:
            split.run(None)
            return split
        for read in self.checking.signature.literal_readers:
            for literal in (read("0"), read('""')):
                if isinstance(literal, Constant) and family_of(literal.type) is split.family:
                    split.try_head(literal, Telescope(literal.type))
        for constant in self.checking.signature.constructors(split.family):
            split.try_head(constant, Telescope(constant.type))
        return split
