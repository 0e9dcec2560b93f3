"""The LF type checker for canonical terms. It trusts nothing that reconstruction did."""

from __future__ import annotations

from typing import final

from lfpy.kernel.budget import Budget
from lfpy.kernel.conversion import convertible
from lfpy.kernel.signature import Signature
from lfpy.kernel.substitution import expose, instantiate, instantiate_first, shift
from lfpy.kernel.terms import TYPE, App, Constant, Head, Lam, Pi, Term, bound


class IllTypedError(Exception):
    """The kernel refuses a term."""


def check_constant(constant: Constant, budget: Budget) -> None:
    """Check the classifier of `constant` and its definition, given the constants they mention."""
    checker = Checker(budget)
    checker.classifier(constant.type)
    if constant.definition is not None:
        checker.check(constant.definition, constant.type)


@final
class Checker:
    """Invariant: each entry of `context` is a type in the context before it.

    Given a `signature`, it accepts no other constants. `variables` are free, with closed types.
    """

    def __init__(
        self,
        budget: Budget,
        signature: Signature | None = None,
        variables: dict[Head, Term] | None = None,
    ) -> None:
        self.budget = budget
        self.signature = signature
        self.variables = variables
        self.context: list[Term] = []

    # G |- K kind, or G |- A <= type
    def classifier(self, term: Term) -> None:
        outer = len(self.context)
        while isinstance(term, Pi):
            self.check(term.domain, TYPE)
            self.context.append(term.domain)
            term = term.body
        if term is not TYPE:
            self.check(term, TYPE)
        del self.context[outer:]

    # G |- M <= A, or G |- A <= K; the right side is known to be well formed
    def check(self, term: Term, expected: Term) -> None:
        self.budget.enter()
        if isinstance(term, App):
            self._application(term, expected)
        elif isinstance(term, Lam):
            expected = expose(expected)
            if not isinstance(expected, Pi):
                raise IllTypedError("a function stands where none is expected")
            self.context.append(expected.domain)
            self.check(term.body, expected.body)
            self.context.pop()
        else:
            assert isinstance(term, Pi)
            if expected is not TYPE:
                raise IllTypedError("a function type stands where no type is expected")
            self.check(term.domain, TYPE)
            self.context.append(term.domain)
            self.check(term.body, TYPE)
            self.context.pop()
        self.budget.leave()

    # G |- h => A   G |- S : A > P   P = P'   gives   G |- h S <= P', for atomic P
    def _application(self, term: App, expected: Term) -> None:
        type = self._head(term)
        args = term.args
        for position in range(len(args)):
            if not isinstance(type, Pi):
                type = expose(type)
            if not isinstance(type, Pi):
                raise IllTypedError(f"`{term.head.name}` has too many arguments")
            self.check(args[position], instantiate_first(type.domain, args, position))
            type = type.body
        if isinstance(expose(type), Pi):
            raise IllTypedError(f"`{term.head.name}` has too few arguments")
        if not convertible(instantiate(type, args), expected, self.budget):
            raise IllTypedError(f"an application of `{term.head.name}` has the wrong type")

    # G |- h => A
    def _head(self, term: App) -> Term:
        head = term.head
        if isinstance(head, Constant):
            if head is TYPE.head:
                raise IllTypedError("`type` stands where no kind is expected")
            if head.abbreviation:
                raise IllTypedError(f"the abbreviation `{head.name}` was not expanded")
            if self.signature is not None and not self.signature.holds(head):
                raise IllTypedError(f"`{head.name}` is not in the signature")
            return head.type
        if 0 < head.loose <= len(self.context) and head is bound(head.loose - 1):
            return shift(self.context[len(self.context) - head.loose], head.loose, 0)
        type = None if self.variables is None else self.variables.get(head)
        if type is not None:
            return type
        raise IllTypedError(f"`{head.name}` is neither a constant nor a variable in scope")
