"""Adding a domain's constants to a development.

Their types are built as terms, so that no name of the user's can change what they mean.
"""

from __future__ import annotations

from collections.abc import Callable

from lfpy.development.contents import Development
from lfpy.elaborate.constants import install
from lfpy.kernel.terms import TYPE, App, Constant, Pi, Term, bound
from lfpy.syntax.scope import Fixity
from lfpy.syntax.source import Span


def quantified(names: str, type: Term, body: Term) -> Term:
    """`body` under a binder of the closed `type` for each letter of `names`; `_` is an arrow."""
    for name in reversed(names):
        body = Pi(name.strip("_"), type, body)
    return body


def applied(head: Constant, *args: Term | int) -> App:
    """A number among `args` is a de Bruijn index."""
    return App(head, [bound(arg).atom if isinstance(arg, int) else arg for arg in args])


class Declarer:
    """`span` is that of the `%use`."""

    def __init__(self, development: Development, span: Span) -> None:
        self.development = development
        self.span = span

    def family(
        self,
        name: str,
        kind: Term = TYPE,
        modes: tuple[str, ...] = ("",),
        fixity: Fixity | None = None,
    ) -> Constant:
        """Each of `modes` has one sign for each index."""
        family = self.constructor(name, kind)
        self.development.scope.fixities.set(family, fixity)
        self.development.builtin_modes.set(family, (list(modes), self.span))
        return family

    def constructor(self, name: str, type: Term) -> Constant:
        constant = Constant(name, type)
        constant.builtin = True
        install(self.development, constant, None)
        return constant

    def operator(
        self, name: str, type: Term, fixity: Fixity | None = None, implicit: int = 0
    ) -> Constant:
        """An object that is not a clause: search leaves its family to the solver."""
        development = self.development
        constant = Constant(name, type, implicit)
        constant.builtin = True
        constant.place = len(development.signature.constants)
        development.journal.append(development.signature.constants, constant)
        development.scope.names.set(name, constant)
        development.scope.fixities.set(constant, fixity)
        development.subordination.catch_up()
        return constant

    def literals(self, read: Callable[[str], Constant | str | None]) -> None:
        """`read` gives a literal, or the reason why a name only looks like one."""

        def literal(name: str) -> Constant | None:
            found = read(name)
            return found if isinstance(found, Constant) else None

        def fault(name: str) -> str:
            found = read(name)
            return found if isinstance(found, str) else ""

        journal, scope = self.development.journal, self.development.scope
        journal.append(self.development.signature.literal_readers, literal)
        journal.append(scope.literal_readers, literal)
        journal.append(scope.literal_faults, fault)
