"""Why reconstruction refused a declaration, as data. `lfpy.explain` puts these into words."""

from __future__ import annotations

from lfpy.kernel.terms import Constant, Term
from lfpy.syntax.source import Span
from lfpy.syntax.surface import Expr
from lfpy.unify.shapes import Shape
from lfpy.unify.store import Store
from lfpy.unify.unknowns import Context, Unknown


class Failure(Exception):  # noqa: N818  (its subclasses read as findings, not as errors)
    """A refusal that holds the terms at fault. Without a `span` it lies at the declaration."""

    kind = "type"
    span: Span | None = None


class FollowOn(Failure):
    """The declaration mentions a name whose own declaration was refused."""


class Undeclared(Failure):
    """`names` are all the undeclared names in the declaration, in order."""

    def __init__(self, names: list[Span]) -> None:
        self.names = names
        self.span = names[0]


class ShapeMismatch(Failure):
    """`expr` has the simple type `found`. `within` is the application that expects another."""

    def __init__(
        self, span: Span, expr: Expr, expected: Shape, found: Shape, within: Span | None
    ) -> None:
        self.span = span
        self.expr = expr
        self.expected = expected
        self.found = found
        self.within = within


class TypeMismatch(Failure):
    """Both types are in `context`. The store is as it was before they were unified."""

    def __init__(
        self, span: Span, store: Store, context: Context | None, expected: Term, found: Term
    ) -> None:
        self.span = span
        self.store = store
        self.context = context
        self.expected = expected
        self.found = found


class LeftOver(Failure):
    """Equations outside the pattern fragment that nothing settled. They may be under binders."""

    def __init__(self, store: Store, equations: list[tuple[Term, Term]]) -> None:
        self.store = store
        self.equations = equations


class CyclicVariable(Failure):
    def __init__(self, unknown: Unknown) -> None:
        self.unknown = unknown


class LeftFree(Failure):
    """A `%block` or `%theorem` has free variables: the implicit arguments of `kind_of`."""

    def __init__(self, kind_of: Constant) -> None:
        self.kind_of = kind_of


class Frozen(Failure):
    """`family` is frozen, and would get the `clause`, the subordinate `lower` or a `directive`."""

    kind = "freeze"

    def __init__(
        self,
        family: Constant,
        clause: Constant | None = None,
        lower: Constant | None = None,
        directive: str = "",
    ) -> None:
        self.family = family
        self.clause = clause
        self.lower = lower
        self.directive = directive
