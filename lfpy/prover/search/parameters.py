"""Working under binders by name: each is a parameter whose `shape` is its exact type."""

from __future__ import annotations

from typing import final

from mypy_extensions import i64

from lfpy.kernel.budget import Budget
from lfpy.kernel.substitution import expose, instantiate
from lfpy.kernel.terms import App, Constant, Head, Lam, Pi, Term, variable
from lfpy.prover.search.keys import Keys
from totality.kernel.variables import Binder, Variable, abstracted, quantified


@final
class Typed:
    """A closed term with its type."""

    def __init__(self, term: Term, type: Term) -> None:
        self.term = term
        self.type = type


def add_variables(term: Term, found: dict[Head, None]) -> None:
    if not term.flex:
        return
    if isinstance(term, App):
        if term.head.flex:
            found[term.head] = None
        for arg in term.args:
            add_variables(arg, found)
    elif isinstance(term, Lam):
        add_variables(term.body, found)
    else:
        assert isinstance(term, Pi)
        add_variables(term.domain, found)
        add_variables(term.body, found)


def variables_in(terms: list[Term]) -> dict[Head, None]:
    found: dict[Head, None] = {}
    for term in terms:
        add_variables(term, found)
    return found


def needed(terms: list[Term], scope: list[Variable]) -> list[Variable]:
    """Those of `scope` that occur in `terms`, or in the type of one that does."""
    if not scope:
        return scope
    found = variables_in(terms)
    for parameter in reversed(scope):
        if parameter in found:
            add_variables(parameter.shape, found)
    return [parameter for parameter in scope if parameter in found]


def bound_over(term: Term, parameters: list[Variable], depth: i64 = 0) -> Term:
    """`term`, which is closed, under a binder for each of `parameters`."""
    if not term.flex or not parameters:
        return term
    if isinstance(term, App):
        head, args = term.head, [bound_over(arg, parameters, depth) for arg in term.args]
        if isinstance(head, Variable) and head in parameters:
            return variable(depth + len(parameters) - 1 - parameters.index(head), args)
        return App(head, args)
    if isinstance(term, Lam):
        return Lam(term.name, bound_over(term.body, parameters, depth + 1))
    assert isinstance(term, Pi)
    domain = bound_over(term.domain, parameters, depth)
    return Pi(term.name, domain, bound_over(term.body, parameters, depth + 1))


def binders_of(parameters: list[Variable]) -> list[Binder]:
    return [Binder(p.name, bound_over(p.shape, parameters[:at])) for at, p in enumerate(parameters)]


def entered(term: Term, type: Term, scope: list[Variable]) -> Typed:
    """The body of `term`. A new parameter for each of its lambdas is added to `scope`."""
    values: list[Term] = []
    while isinstance(term, Lam):
        type = expose(type)
        assert isinstance(type, Pi)
        scope.append(Variable(term.name or type.name, instantiate(type.domain, values), True))
        values.append(scope[-1].closed())
        term, type = term.body, type.body
    return Typed(instantiate(term, values), instantiate(type, values))


def under(function: Term, count: int) -> Term:
    """The body of `function` under so many lambdas."""
    for _ in range(count):
        assert isinstance(function, Lam)
        function = function.body
    return function


def type_of_head(head: Head, types: dict[Head, Term]) -> Term:
    if isinstance(head, Constant):
        return head.type
    assert isinstance(head, Variable)
    return types.get(head) or head.shape


def arguments(term: App, types: dict[Head, Term]) -> list[Typed]:
    type = type_of_head(term.head, types)
    found: list[Typed] = []
    for at, arg in enumerate(term.args):
        type = expose(type)
        assert isinstance(type, Pi)
        found.append(Typed(arg, instantiate(type.domain, term.args[:at])))
        type = type.body
    return found


@final
class Subterms:
    """Collects subterms, each once, closed over the binders that it needs. A whole comes first."""

    def __init__(self, types: dict[Head, Term], budget: Budget) -> None:
        self.types = types
        self.keys = Keys(budget)
        self.found: list[Typed] = []
        self.seen: set[int] = set()

    def add(self, term: Term, type: Term, outer: list[Variable]) -> None:
        scope = list(outer)
        body = entered(term, type, scope)
        used = needed([body.term, body.type], scope)
        binders = binders_of(used)
        closed = abstracted(binders, bound_over(body.term, used))
        key = self.keys.of(closed)
        if key in self.seen:
            return
        self.seen.add(key)
        self.found.append(Typed(closed, quantified(binders, bound_over(body.type, used))))
        application = body.term
        assert isinstance(application, App)
        head = application.head
        if not isinstance(head, Variable) or head.is_parameter:
            for arg in arguments(application, self.types):
                self.add(arg.term, arg.type, scope)
