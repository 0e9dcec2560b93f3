"""The parts of an expression that are neither operators nor literals."""

from __future__ import annotations

from lfpy.domains.cost import charge
from lfpy.kernel.budget import Budget
from lfpy.kernel.conversion import convertible
from lfpy.kernel.substitution import unfold
from lfpy.kernel.terms import App, Constant, Head, Term
from lfpy.unify.resolution import resolve
from lfpy.unify.unknowns import follow


def exposed(term: Term, budget: Budget) -> App:
    """`term`, of an atomic type, with neither a solved unknown nor a definition at its head."""
    while True:
        if term.flex:
            term = follow(term)
        assert isinstance(term, App)
        head = term.head
        if not isinstance(head, Constant) or head.definition is None:
            return term
        charge(budget)
        term = unfold(term)


def literal_value(term: App) -> object:
    """What the exposed object `term` denotes, or `None` if it is no literal."""
    head = term.head
    return head.value if isinstance(head, Constant) and head.builtin else None


class Atoms:
    """Numbers atoms from 0. Invariant: two have one number exactly when they are convertible."""

    def __init__(self, budget: Budget) -> None:
        self.budget = budget
        self.terms: list[App] = []  # They hold no solved unknown.
        self.by_head: dict[Head, list[int]] = {}

    def number(self, atom: App) -> int:
        """`atom` is exposed."""
        if atom.args:
            resolved = resolve(atom, self.budget)
            assert isinstance(resolved, App)
            atom = resolved
        similar = self.by_head.setdefault(atom.head, [])
        for number in similar:
            charge(self.budget)
            if convertible(self.terms[number], atom, self.budget):
                return number
        similar.append(len(self.terms))
        self.terms.append(atom)
        return similar[-1]
