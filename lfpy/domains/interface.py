"""What search needs to know of a constraint domain."""

from __future__ import annotations

from collections.abc import Iterator

from lfpy.kernel.terms import App, Term
from lfpy.unify.store import Store


class Solver:
    """The `value` of a builtin family. It takes the place of the family's clauses."""

    def solutions(self, store: Store, goal: App) -> Iterator[Term]:
        """The proofs of `goal`, in order. The caller undoes the trail between two of them."""
        raise NotImplementedError
