"""The reconstructed types of a declaration's variables."""

from __future__ import annotations

from lfpy.kernel.substitution import expose, instantiate_first, shift
from lfpy.kernel.terms import App, Bound, Constant, Lam, Pi, Term
from lfpy.render.graph_data import LABEL_LENGTH
from lfpy.syntax import declarations as d
from lfpy.syntax.printer import Printer
from lfpy.syntax.scope import Scope
from lfpy.syntax.surface import Apply, Ascribe, Bind, Expr, Name


class VariableTypes:
    """`types` goes by a free variable's name, or by the offset of a binder.

    It walks the written term beside the elaborated one, and stops where their forms part.
    """

    def __init__(self, declaration: d.ConstantDeclaration, constant: Constant, scope: Scope):
        self.types: dict[str | int, str] = {}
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

    def _enter(self, key: str | int, name: str, type: Term) -> None:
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
            self._enter(expr.binder.start, expr.binder.name, term.domain)
            self._walk(expr.body, term.body, None)
        elif isinstance(expr, Bind) and isinstance(term, Lam) and type is not None:
            function = expose(type)
            assert isinstance(function, Pi)
            self._enter(expr.binder.start, expr.binder.name, function.domain)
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
