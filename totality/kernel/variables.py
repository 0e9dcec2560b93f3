"""The variables of a goal, the binders that they stand under, and substitution for them."""

from __future__ import annotations

from typing import final

from mypy_extensions import mypyc_attr

from lfpy.kernel.budget import Budget
from lfpy.kernel.expansion import expand, expand_variable
from lfpy.kernel.substitution import apply, expose, mark_variables, shift
from lfpy.kernel.terms import NO_ARGS, App, Head, Lam, Pi, Term, family_of
from totality.kernel.subordination import Subordination


@final
@mypyc_attr(acyclic=True)
class Variable(Head):
    """It stands for a term of the ambient context; a parameter, for one of its declarations.

    A goal holds its type. Of `shape` only the simple type counts, which never changes.
    """

    def __init__(self, name: str, shape: Term, is_parameter: bool = False) -> None:
        self.name = name
        self.loose = 0
        self.flex = True
        self.shape = shape
        self.family = family_of(shape)
        self.is_parameter = is_parameter

    def closed(self) -> Term:
        return expand(self, NO_ARGS, self.shape)


@final
@mypyc_attr(acyclic=True)
class Binder:
    """In a list of binders, each `type` is in the scope of those before it."""

    def __init__(self, name: str, type: Term) -> None:
        self.name = name
        self.type = type


def opened(type: Term) -> tuple[list[Binder], Term]:
    """The binders of `type`, even those inside a definition, and what stands under them."""
    binders: list[Binder] = []
    type = expose(type)
    while isinstance(type, Pi):
        binders.append(Binder(type.name, type.domain))
        type = expose(type.body)
    return binders, type


def quantified(binders: list[Binder], type: Term) -> Term:
    for binder in reversed(binders):
        type = Pi(binder.name, binder.type, type)
    return type


def abstracted(binders: list[Binder], body: Term) -> Term:
    for binder in reversed(binders):
        body = Lam(binder.name, body)
    return body


def spine(binders: list[Binder], keep: list[bool]) -> list[Term]:
    """The variables of the kept binders, in the scope of them all."""
    last = len(binders) - 1
    return [expand_variable(last - at, binders[at].type) for at in range(last + 1) if keep[at]]


def strengthened(binders: list[Binder], keep: list[bool], type: Term) -> Term | None:
    """`type` under the kept binders alone; `None` if it or they mention one that is dropped."""
    for at in range(len(binders) - 1, -1, -1):
        if keep[at]:
            type = Pi(binders[at].name, binders[at].type, type)
            continue
        seen = [False]
        mark_variables(type, seen, 1, 0)
        if seen[0]:
            return None
        type = shift(type, -1, 0)
    return type


def raised(
    name: str,
    binders: list[Binder],
    type: Term,
    subordination: Subordination,
    types: dict[Head, Term],
) -> Term:
    """Any term of `type` under `binders`: a new variable, applied to those that can occur in it.

    The variable is added to `types`. The family of `type` must be one that can no longer grow.
    """
    if not binders:
        variable = Variable(name, type)
        types[variable] = type
        return variable.closed()
    family = family_of(type)
    keep = [subordination.within(family_of(binder.type), family) for binder in binders]
    whole = strengthened(binders, keep, type)
    if whole is None:
        keep, whole = [True] * len(binders), quantified(binders, type)
    variable = Variable(name, whole)
    types[variable] = whole
    return expand(variable, spine(binders, keep), type)


@final
class Substitution:
    """Closed terms for some variables, put in all at once. What it leaves alone stays shared."""

    def __init__(self, budget: Budget) -> None:
        self.budget = budget
        self.values: dict[Head, Term] = {}

    def of(self, term: Term) -> Term:
        if not term.flex:
            return term
        self.budget.step()
        if isinstance(term, App):
            args = self.of_all(term.args)
            value = self.values.get(term.head) if term.head.flex else None
            if value is not None:
                return apply(value, args)
            return term if args is term.args else App(term.head, args)
        if isinstance(term, Lam):
            body = self.of(term.body)
            return term if body is term.body else Lam(term.name, body)
        assert isinstance(term, Pi)
        domain, body = self.of(term.domain), self.of(term.body)
        return term if domain is term.domain and body is term.body else Pi(term.name, domain, body)

    def of_all(self, terms: list[Term]) -> list[Term]:
        result = terms
        for at, term in enumerate(terms):
            image = self.of(term)
            if image is not term:
                if result is terms:
                    result = terms.copy()
                result[at] = image
        return result
