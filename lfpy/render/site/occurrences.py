"""What each name in a declaration stands for."""

from __future__ import annotations

from lfpy.kernel.substitution import expose, instantiate_first, shift
from lfpy.kernel.terms import App, Bound, Constant, Lam, Pi, Term
from lfpy.render.graph import LABEL_LENGTH
from lfpy.syntax import declarations as d
from lfpy.syntax.printer import Printer
from lfpy.syntax.scope import Scope
from lfpy.syntax.surface import Apply, Ascribe, Bind, Binder, Expr, Name, children


class Occurrences:
    """`meanings` has, by offset, a `Binder` or an entry of the scope; `None` for a free variable.

    `scope` must be as it was before the declaration. The names that it declares are `declared`.
    """

    def __init__(self, declaration: d.Declaration, scope: Scope) -> None:
        self.scope = scope
        self.meanings: dict[int, object] = {}
        self.declared: list[d.Word] = []
        self._declaration(declaration)

    def _declaration(self, declaration: d.Declaration) -> None:
        if isinstance(declaration, d.TrustDeclaration):
            self._declaration(declaration.inner)
        elif isinstance(declaration, d.ConstantDeclaration):
            self.declared.append(declaration.name)
            self._terms(declaration.type, declaration.body)
        elif isinstance(declaration, d.SolveDeclaration):
            for define in declaration.defines:
                self._declaration(define)
            self.declared.append(declaration.name)
            self._terms(declaration.goal)
        elif isinstance(declaration, d.BlockDeclaration):
            self.declared.append(declaration.name)
            self._words(*declaration.members)
            if declaration.schema is not None:
                self._binders(declaration.schema.some + declaration.schema.entries)
        elif isinstance(declaration, d.TheoremDeclaration):
            self.declared.append(declaration.name)
            self._binders(declaration.binders)
            for schema in declaration.schemas:
                self._binders(schema.some + schema.entries)
        else:
            self._directive(declaration)

    def _directive(self, declaration: d.Declaration) -> None:
        if isinstance(declaration, d.FixityDeclaration):
            self._words(declaration.name)
        elif isinstance(declaration, d.NamePreference):
            self._words(declaration.family)
        elif isinstance(declaration, d.NamesDeclaration):
            self._words(*declaration.names)
        elif isinstance(declaration, d.QueryDeclaration):
            self._terms(declaration.goal)
        elif isinstance(declaration, d.ModeDeclaration):
            for spec in declaration.specs:
                self._words(spec.family)
                self._terms(spec.type)
        elif isinstance(declaration, d.WorldsDeclaration):
            self._words(*declaration.blocks, *(call.family for call in declaration.calls))
        elif isinstance(
            declaration, d.OrderDeclaration | d.ReducesDeclaration | d.AssertDeclaration
        ):
            self._words(*(call.family for call in declaration.calls))

    def _words(self, *words: d.Word | None) -> None:
        for word in words:
            if word is not None and (meaning := self.scope.names.get(word.text)) is not None:
                self.meanings[word.span.start] = meaning

    def _binders(self, binders: list[Binder]) -> None:
        for binder in binders:
            self.meanings[binder.start] = binder
            self._terms(binder.type)

    def _terms(self, *exprs: Expr | None) -> None:
        pending = [expr for expr in exprs if expr is not None]
        while pending:
            expr = pending.pop()
            if isinstance(expr, Name):
                self.meanings[expr.start] = expr.meaning
            elif isinstance(expr, Bind) and expr.binder.name:
                self.meanings[expr.binder.start] = expr.binder
            pending += children(expr)


class VariableTypes:
    """The reconstructed types of a declaration's variables: by name if free, else by binder.

    It walks the written term beside the elaborated one, and stops where their forms part.
    """

    def __init__(self, declaration: d.ConstantDeclaration, constant: Constant, scope: Scope):
        self.types: dict[str | Binder, str] = {}
        self.printer = Printer(scope)
        self.printer.width = LABEL_LENGTH
        self.context: list[Term] = []
        type, body = constant.type, constant.definition
        for _ in range(constant.implicit):
            assert isinstance(type, Pi)
            self._enter(type.name, type.name, type.domain)
            type, body = type.body, body.body if isinstance(body, Lam) else None
        if declaration.type is not None:
            self._walk(declaration.type, type, None)
        if declaration.body is not None and body is not None:
            self._walk(declaration.body, body, type)

    def _enter(self, key: str | Binder, name: str, type: Term) -> None:
        if name:
            self.types[key] = self.printer.show(type)
            self.printer.push(name)
        else:
            self.printer.names.append("")
        self.context.append(type)

    def _walk(self, expr: Expr, term: Term, type: Term | None) -> None:
        outer = len(self.context)
        if isinstance(expr, Ascribe):
            self._walk(expr.subject, term, type)
        elif isinstance(expr, Bind) and expr.is_pi and isinstance(term, Pi):
            if expr.binder.type is not None:
                self._walk(expr.binder.type, term.domain, None)
            self._enter(expr.binder, expr.binder.name, term.domain)
            self._walk(expr.body, term.body, None)
        elif isinstance(expr, Bind) and isinstance(term, Lam) and type is not None:
            function = expose(type)
            assert isinstance(function, Pi)
            self._enter(expr.binder, expr.binder.name, function.domain)
            self._walk(expr.body, term.body, function.body)
        elif isinstance(expr, Apply) and isinstance(term, App) and expr.height > 2:
            self._arguments(expr, term)
        self.printer.pop_to(outer)
        del self.context[outer:]

    def _arguments(self, expr: Apply, term: App) -> None:
        head, function = term.head, expr.function
        if not isinstance(function, Name):
            return
        if isinstance(head, Constant) and function.meaning is head:
            type, hidden = head.type, head.implicit
        elif isinstance(head, Bound) and not isinstance(function.meaning, Constant):
            type, hidden = shift(self.context[-head.loose], head.loose), 0
        else:
            return
        for position in range(hidden + len(expr.args)):
            type = expose(type)
            assert isinstance(type, Pi)
            if position >= hidden and expr.args[position - hidden].height > 1:
                domain = instantiate_first(type.domain, term.args, position)
                self._walk(expr.args[position - hidden], term.args[position], domain)
            type = type.body
