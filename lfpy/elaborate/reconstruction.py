"""The second phase of reconstruction: dependent types, in one pass from left to right.

The first phase has made every term simply typed, so substitution ends and only indices can clash.
"""

from __future__ import annotations

from typing import final

from lfpy.development.contents import Development
from lfpy.elaborate.approximation import Approximation
from lfpy.elaborate.failures import CyclicVariable, Failure, LeftOver, TypeMismatch
from lfpy.elaborate.narrowing import DEEP, Narrowing
from lfpy.kernel.expansion import expand
from lfpy.kernel.substitution import apply, expose, instantiate, shift
from lfpy.kernel.terms import TYPE, App, Constant, Head, Lam, Pi, Term, bound, target
from lfpy.syntax.source import Source, Span
from lfpy.syntax.surface import Apply, Ascribe, Bind, Binder, Expr, Hole, Name, TypeWord
from lfpy.unify.generalisation import Generalisation
from lfpy.unify.resolution import resolve
from lfpy.unify.shapes import TYPE_SHAPE, Atom, Function, Shape, settle
from lfpy.unify.solver import unify, unsolved
from lfpy.unify.store import Store
from lfpy.unify.unknowns import RIGID, Context, Unknown, follow, size_of


@final
class Reconstruction:
    """The terms `exprs` of one declaration. Run `shapes` over them first.

    Free variables are rigid unless `in_query`; `variables` holds them by name.
    """

    def __init__(
        self, development: Development, source: Source, exprs: list[Expr], in_query: bool = False
    ) -> None:
        self.development = development
        self.source = source
        self.in_query = in_query
        self.store: Store = development.limits.store()
        # As in Twelf. An earlier retry can leave `X x = X c`, where a later one would succeed.
        self.store.is_reconstructing = not in_query
        self.shapes = Approximation(development, source, exprs, self.store.budget)
        self.variables: dict[str, Unknown] = {}
        self.narrowing: Narrowing | None = None  # Set for a first, hopeful attempt.
        # If set, each `_` for an object is noted, with its term, its type and its context.
        self.holes: dict[Hole, tuple[Term, Term, Context | None]] | None = None
        self._entries: dict[Binder, Context] = {}

    # G |- A <= type, or G |- K kind
    def classifier(self, expr: Expr, context: Context | None) -> Term:
        if isinstance(expr, TypeWord):
            return TYPE
        if isinstance(expr, Hole):
            return self.most_general(self.shapes.hole_values[expr], context)
        if not isinstance(expr, Bind):
            return self.infer(expr, context)[0]
        binder = expr.binder
        domain = self._domain(binder, context)
        if not binder.name:
            # The unknowns after an arrow may not depend on its argument.
            return Pi("", domain, shift(self.classifier(expr.body, context), 1, 0))
        inner = self._enter(binder, domain, context)
        return Pi(binder.name, domain, self.classifier(expr.body, inner))

    # G |- M <= A
    def check(self, expr: Expr, expected: Term, context: Context | None) -> Term:
        if isinstance(expr, Name):
            is_new = expr.meaning is None and expr.text not in self.variables
            if is_new and expected.loose == 0 and not _has_open_function(expected):
                # Its most general type would only be unified with this one.
                return self._new_variable(expr.text, expected).closed()
        elif isinstance(expr, Hole):
            if target(expected) is TYPE:
                return self._family_hole(expr, expected, context)
            term = self._fresh(expected, context)
            if self.holes is not None:
                self.holes[expr] = (term, expected, context)
            return term
        elif isinstance(expr, Ascribe):
            type = self.classifier(expr.type, context)
            self._unify(expr, type, expected, context)
            return self.check(expr.subject, type, context)
        elif isinstance(expr, Bind) and not expr.is_pi:
            return self._function(expr, expected, context)
        term, type = self.infer(expr, context)
        self._unify(expr, type, expected, context)
        return term

    def _function(self, expr: Bind, expected: Term, context: Context | None) -> Term:
        function = expose(expected)
        assert isinstance(function, Pi)
        binder = expr.binder
        domain = function.domain
        if binder.type is not None:
            domain = self.classifier(binder.type, context)
            self._unify(binder.type, domain, function.domain, context, binder)
        inner = self._enter(binder, domain, context)
        return Lam(binder.name, self.check(expr.body, function.body, inner))

    # G |- M => A
    def infer(self, expr: Expr, context: Context | None) -> tuple[Term, Term]:
        if isinstance(expr, Name):
            return self._application(expr, [], context)
        if isinstance(expr, Apply):
            if isinstance(expr.function, Name):
                return self._application(expr.function, expr.args, context)
            function, type = self.infer(expr.function, context)
            values: list[Term] = []
            type = self._arguments(type, values, expr.args, context)
            return apply(function, values), type
        if isinstance(expr, Bind):
            if expr.is_pi:
                return self.classifier(expr, context), TYPE
            binder = expr.binder
            domain = self._domain(binder, context)
            body, type = self.infer(expr.body, self._enter(binder, domain, context))
            return Lam(binder.name, body), Pi(binder.name, domain, type)
        if isinstance(expr, Ascribe):
            type = self.classifier(expr.type, context)
            return self.check(expr.subject, type, context), type
        assert isinstance(expr, Hole)
        type = self.most_general(self.shapes.hole_types[expr], context)
        return self.check(expr, type, context), type

    def _application(
        self, name: Name, args: list[Expr], context: Context | None
    ) -> tuple[Term, Term]:
        meaning = name.meaning
        values: list[Term] = []
        head: Head
        if isinstance(meaning, Constant):
            head, type = meaning, meaning.type
            for _ in range(meaning.implicit):
                assert isinstance(type, Pi)
                values.append(self._fresh(instantiate(type.domain, values), context))
                type = type.body
        elif isinstance(meaning, Binder):
            entry = self._entries[meaning]
            index = size_of(context) - entry.size
            head, type = bound(index), shift(entry.type, index + 1, 0)
        else:
            head = variable = self.variable(name.text)
            type = variable.whole_type()
        type = self._arguments(type, values, args, context)
        if isinstance(head, Constant):
            if head.abbreviation:
                assert head.definition is not None
                return apply(head.definition, self._resolved(values)), type
            if not values and not isinstance(expose(type), Pi):
                return head.atom, type
        return expand(head, values, type), type

    def _resolved(self, values: list[Term]) -> list[Term]:
        """A solved unknown still has every variable as an argument. Substituting into those at
        each of some nested abbreviations would double the term each time.
        """
        budget = self.store.budget
        return [resolve(value, budget) if isinstance(value, Lam) else value for value in values]

    def _arguments(
        self, type: Term, values: list[Term], args: list[Expr], context: Context | None
    ) -> Term:
        """Check `args` and add them to `values`, for which `type` is open. Returns what is left."""
        for arg in args:
            if not isinstance(type, Pi):
                type = expose(type)
            assert isinstance(type, Pi)
            values.append(self.check(arg, instantiate(type.domain, values), context))
            type = type.body
        return instantiate(type, values)

    def variable(self, name: str) -> Unknown:
        found = self.variables.get(name)
        if found is None:
            found = self._new_variable(name, self.most_general(self.shapes.free[name], None))
        return found

    def _fresh(self, type: Term, context: Context | None) -> Term:
        if context is None or context.size < DEEP or self.narrowing is None:
            return self.store.fresh(type, context)
        self.development.narrowings += 1
        return self.narrowing.fresh(type, context)

    def _new_variable(self, name: str, type: Term) -> Unknown:
        variable = self.variables[name] = self.store.unknown(type, None)
        variable.name = name
        if not self.in_query:
            variable.rank = RIGID
        return variable

    def _domain(self, binder: Binder, context: Context | None) -> Term:
        if binder.type is None:
            return self.most_general(self.shapes.binders[binder], context)
        return self.classifier(binder.type, context)

    def _enter(self, binder: Binder, type: Term, context: Context | None) -> Context:
        entry = self._entries[binder] = Context(context, binder.name, type)
        return entry

    def most_general(self, shape: Shape, context: Context | None) -> Term:
        """The most dependent type of this shape, with an unknown for each index."""
        shape = settle(shape)
        if isinstance(shape, Function):
            self.store.budget.enter()
            domain = self.most_general(shape.domain, context)
            body = self.most_general(shape.result, Context(context, "", domain))
            self.store.budget.leave()
            return Pi("", domain, body)
        if shape is TYPE_SHAPE:
            return TYPE
        assert isinstance(shape, Atom)
        assert shape.family is not None
        kind = shape.family.type
        indices: list[Term] = []
        while isinstance(kind, Pi):
            indices.append(self._fresh(instantiate(kind.domain, indices), context))
            kind = kind.body
        return App(shape.family, indices) if indices else shape.family.atom

    def _family_hole(self, hole: Hole, kind: Term, context: Context | None) -> Term:
        if isinstance(kind, Pi):
            inner = Context(context, kind.name, kind.domain)
            return Lam(kind.name, self._family_hole(hole, kind.body, inner))
        return self.most_general(self.shapes.hole_values[hole], context)

    def _unify(
        self,
        expr: Expr,
        found: Term,
        expected: Term,
        context: Context | None,
        binder: Binder | None = None,
    ) -> None:
        if found is expected:
            return
        mark = self.store.mark()
        # Of two unknowns, the left one is solved. In this order, the one left is Twelf's too.
        if not unify(self.store, expected, found):
            self.store.undo(mark)
            place = (expr.start, expr.end) if binder is None else (binder.start, binder.end)
            raise TypeMismatch(Span(self.source, *place), self.store, context, expected, found)

    def constant(self, name: str, type: Term, body: Term | None = None) -> Constant:
        """Quantify what is left unsolved in `type` and `body` as implicit arguments."""
        terms = [type] if body is None else [type, body]
        closure = Generalisation(self.store, terms, self.development.scope)
        if self.narrowing is not None and self.narrowing.has_left_open(closure.unknowns):
            raise Failure
        if closure.cyclic is not None:
            raise CyclicVariable(closure.cyclic)
        if self.store.postponed:
            self._refuse_left_over(set(closure.unknowns))
        definition = None if body is None else closure.close_body(body)
        if self.in_query and definition is not None:
            # Search leaves sums such as `1 + 1 + ...` unevaluated, and the kernel would check each.
            definition = self.development.scope.simplified(definition)
        return Constant(name, closure.close_type(type), len(closure.unknowns), definition)

    def _refuse_left_over(self, present: set[Unknown]) -> None:
        # An equation whose unknowns have vanished is ignored; the kernel checks what remains.
        equations = [
            (equation.left, equation.right)
            for equation in unsolved(self.store)
            if any(blocker in present for blocker in equation.blockers)
        ]
        if equations:
            raise LeftOver(self.store, equations)


def _has_open_function(type: Term) -> bool:
    """Whether an index is an unknown of several arguments, whose order unification may change."""
    if not type.flex:
        return False
    if isinstance(type, Pi):
        return _has_open_function(type.domain) or _has_open_function(type.body)
    assert isinstance(type, App)
    for index in type.args:
        index = follow(index)
        while isinstance(index, Lam):
            index = follow(index.body)
        if isinstance(index, App) and index.head.flex and len(index.args) > 1:
            return True
    return False
