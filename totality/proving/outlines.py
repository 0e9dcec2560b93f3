"""Terms without their implicit arguments, and working those out again from the types.

A clause may fit a goal only once a call has shown two indices to be equal. Its outline fits before.
"""

from __future__ import annotations

from typing import Final, final

from lfpy.kernel.substitution import expose, instantiate
from lfpy.kernel.terms import TYPE, App, Constant, Head, Lam, Pi, Term
from lfpy.unify.solver import unify
from lfpy.unify.store import Store
from lfpy.unify.unknowns import Context, type_in

HOLE: Final[Term] = TYPE


def outline(term: Term) -> Term:
    if isinstance(term, Lam):
        return Lam(term.name, outline(term.body))
    if isinstance(term, Pi):
        return Pi(term.name, outline(term.domain), outline(term.body))
    assert isinstance(term, App)
    if not term.args:
        return term
    hidden = term.head.implicit if isinstance(term.head, Constant) else 0
    return App(term.head, [HOLE] * hidden + [outline(arg) for arg in term.args[hidden:]])


@final
class Filling:
    """Puts an unknown for each hole. The result is of use only while it `fits`."""

    def __init__(self, store: Store, types: dict[Head, Term]) -> None:
        self.store = store
        self.types = types
        self.fits = True

    def filled(self, term: Term, type: Term, context: Context | None) -> Term:
        store, body = self.store, term
        store.budget.step()
        while isinstance(body, Lam):
            body = body.body
        if body is HOLE:
            return store.fresh(type, context)
        if isinstance(term, Pi):
            domain = self.filled(term.domain, TYPE, context)
            inner = Context(context, term.name, domain)
            return Pi(term.name, domain, self.filled(term.body, TYPE, inner))
        if isinstance(term, Lam):
            type = expose(type)
            assert isinstance(type, Pi)
            inner = Context(context, term.name, type.domain)
            return Lam(term.name, self.filled(term.body, type.body, inner))
        assert isinstance(term, App)
        head = term.head
        rest = head.type if isinstance(head, Constant) else self.types.get(head)
        rest = rest or type_in(context, head.loose - 1)
        args: list[Term] = []
        for arg in term.args:
            rest = expose(rest)
            assert isinstance(rest, Pi)
            args.append(self.filled(arg, instantiate(rest.domain, args), context))
            rest = rest.body
        self.fits = self.fits and unify(store, instantiate(rest, args), type)
        return App(head, args)
