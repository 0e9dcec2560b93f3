"""Shortening the expressions in a term, for people to read and for the kernel to check."""

from __future__ import annotations

from lfpy.development.limits import Limits
from lfpy.domains.cost import charge
from lfpy.domains.equations import Equational
from lfpy.kernel.budget import Budget, LimitError
from lfpy.kernel.conversion import theory_of
from lfpy.kernel.terms import App, Lam, Pi, Term


def simplify(term: Term, limits: Limits) -> Term:
    """An equal term. An expression gives way to its normal form if that has fewer operators."""
    try:
        return Simplifier(limits.budget()).visit(term)
    except LimitError:
        return term


class Simplifier:
    def __init__(self, budget: Budget) -> None:
        self.budget = budget
        self.images: dict[Term, Term] = {}  # Keeps the sharing, on which large proofs depend.
        self.sizes: dict[Term, int] = {}

    def visit(self, term: Term) -> Term:
        if term.height == 1:
            return term
        image = self.images.get(term)
        if image is None:
            charge(self.budget)
            image = self.images[term] = self._rebuilt(term)
        return image

    def _rebuilt(self, term: Term) -> Term:
        if isinstance(term, Lam):
            return Lam(term.name, self.visit(term.body))
        if isinstance(term, Pi):
            return Pi(term.name, self.visit(term.domain), self.visit(term.body))
        assert isinstance(term, App)
        args = [self.visit(arg) for arg in term.args]
        if args != term.args:
            term = App(term.head, args)
        theory = theory_of(term)
        if not isinstance(theory, Equational):
            return term
        normal = theory.normalised(term, self.budget)
        return normal if self._operators(normal) < self._operators(term) else term

    def _operators(self, term: Term) -> int:
        if not isinstance(term, App) or theory_of(term) is None:
            return 0
        if term not in self.sizes:
            self.sizes[term] = 1 + sum([self._operators(arg) for arg in term.args])
        return self.sizes[term]
