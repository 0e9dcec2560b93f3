"""Which variables of a goal stand for a term that is really there.

Others may have an empty type and yet the goal be reached: a `some` variable that no assumption
determines, or a clause variable that gets its value only after the call. No case may be ruled
out on their account.
"""

from __future__ import annotations

from typing import final

from lfpy.kernel.terms import App, Lam, Term
from lfpy.unify.unknowns import Unknown, follow
from totality import holes
from totality.checking import Checking


@final
class Existence:
    """For one goal, in which `witnesses` have values. With `None`, all its variables do."""

    def __init__(self, checking: Checking, witnesses: list[Term] | None) -> None:
        self.checking = checking
        self.witnesses = witnesses
        self._found: set[Unknown] | None = None

    def holds(self, variable: Unknown) -> bool:
        if self.witnesses is None:
            return True
        found = self._found
        if found is None:
            found = self._found = set()
            for term in self.witnesses:
                self._add(term, found)
        return variable in found or self.checking.as_twelf(holes.ABSENT_VARIABLE)

    def _add(self, term: Term, found: set[Unknown]) -> None:
        """A variable may ignore its arguments, so what occurs only in them is left out."""
        while isinstance(term, Lam):
            term = term.body
        term = follow(term)
        if not term.flex or not isinstance(term, App):
            return
        head = term.head
        if isinstance(head, Unknown) and head.instance is None:
            found.add(head)
            return
        self.checking.budget.enter()
        for arg in term.args:
            self._add(arg, found)
        self.checking.budget.leave()
