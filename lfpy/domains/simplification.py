"""Shortening the expressions in a term, for people to read and for the kernel to check."""

from __future__ import annotations

from lfpy.development.limits import Limits
from lfpy.domains.cost import STEPS_PER_OPERATION
from lfpy.domains.equations import Equational
from lfpy.kernel.budget import Budget, LimitError
from lfpy.kernel.conversion import theory_of
from lfpy.kernel.terms import App, Constant, Lam, Pi, Term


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
        return self.images.get(term) or self._rebuilt(term)

    def _rebuilt(self, term: Term) -> Term:
        """One call for each node, since the proof of a long search has very many."""
        self.budget.spend(STEPS_PER_OPERATION)
        images = self.images
        image: Term
        if isinstance(term, App):
            args = term.args
            for at, arg in enumerate(args):
                if arg.height != 1 and (part := images.get(arg) or self._rebuilt(arg)) is not arg:
                    if args is term.args:
                        args = args.copy()
                    args[at] = part
            image = term if args is term.args else App(term.head, args)
            head = term.head
            if isinstance(head, Constant) and isinstance(theory := head.theory, Equational):
                image = self._shortest(image, theory)
        elif isinstance(term, Lam):
            image = Lam(term.name, self.visit(term.body))
        else:
            assert isinstance(term, Pi)
            image = Pi(term.name, self.visit(term.domain), self.visit(term.body))
        images[term] = image
        return image

    def _shortest(self, term: App, theory: Equational) -> App:
        normal = theory.normalised(term, self.budget)
        return normal if self._operators(normal) < self._operators(term) else term

    def _operators(self, term: Term) -> int:
        if not isinstance(term, App) or theory_of(term) is None:
            return 0
        if term not in self.sizes:
            self.sizes[term] = 1 + sum([self._operators(arg) for arg in term.args])
        return self.sizes[term]
