"""Keys that are equal exactly for terms that differ only in the names of their unknowns."""

from __future__ import annotations

from typing import Final, final

from mypy_extensions import mypyc_attr

from lfpy.domains.equations import Equational
from lfpy.kernel.budget import Budget
from lfpy.kernel.conversion import theory_of
from lfpy.kernel.substitution import is_defined, unfold
from lfpy.kernel.terms import App, Lam, Pi, Term, Theory
from lfpy.search.stacks import Call
from lfpy.unify.resolution import resolve
from lfpy.unify.store import Store
from lfpy.unify.unknowns import Unknown, follow

# Marks in a key. A number from 0 up stands for an unknown, and a head for itself.
_PI: Final = -1
_LAMBDA: Final = -2
_NEW_UNKNOWN: Final = -3
_PARAMETER: Final = -4
_ASSUMPTION: Final = -5

Key = tuple[object, ...]


@final
@mypyc_attr(acyclic=True)
class Variant:
    """Lists the heads of terms in prefix order. Terms are eta-long, so no brackets are needed."""

    def __init__(self, store: Store) -> None:
        self.store = store
        self.budget: Budget = store.budget
        self.items: list[object] = []
        self.numbers: dict[Unknown, int] = {}
        self.unknowns: list[Unknown] = []  # By number.

    def key(self) -> Key:
        return tuple(self.items)

    def add_call(self, call: Call) -> None:
        hypotheses = call.hypotheses
        for entry in hypotheses.parameters():
            self.items.append(_PARAMETER)
            self.add(entry.type)
        for assumption in hypotheses.assumptions():
            self.items.append(_ASSUMPTION)
            self.add(assumption.type(hypotheses.size, self.budget))
        self.add(call.atom())

    def add(self, term: Term) -> None:
        self.budget.enter()
        term = follow(term)
        if isinstance(term, App):
            self._application(term)
        elif isinstance(term, Lam):
            self.items.append(_LAMBDA)
            self.add_object(term.body)
        else:
            assert isinstance(term, Pi)
            self.items.append(_PI)
            self.add(term.domain)
            self.add(term.body)
        self.budget.leave()

    def _application(self, term: App) -> None:
        head = term.head
        if isinstance(head, Unknown) and head.rank >= self.store.barrier:
            number = self.numbers.get(head)
            if number is None:
                self.numbers[head] = len(self.unknowns)
                self.unknowns.append(head)
                self.items.append(_NEW_UNKNOWN)
                self.add(head.whole_type())
            else:
                self.items.append(number)
        else:
            self.items.append(head)
        for arg in term.args:
            self.add_object(arg)

    def add_object(self, term: Term) -> None:
        """Up to definitions and arithmetic. A defined family differs: it has its own clauses."""
        term = follow(term)
        while is_defined(term):
            assert isinstance(term, App)
            self.budget.step()
            term = follow(unfold(term))
        theory = theory_of(term)
        if isinstance(theory, Equational):
            expression = resolve(term, self.budget)
            assert isinstance(expression, App)
            self._normal_form(theory.normalised(expression, self.budget), theory)
        else:
            self.add(term)

    def _normal_form(self, term: Term, theory: Theory) -> None:
        if isinstance(term, App) and theory_of(term) is theory:
            self.budget.enter()
            self.items.append(term.head)
            for arg in term.args:
                self._normal_form(arg, theory)
            self.budget.leave()
        else:
            self.add_object(term)
