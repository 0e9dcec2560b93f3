"""What reconstruction made of one name or `_`, found by walking the text beside the term."""

from __future__ import annotations

from dataclasses import dataclass

from lfpy.kernel.substitution import expose, instantiate, shift
from lfpy.kernel.terms import TYPE, App, Bound, Constant, Lam, Pi, Term
from lfpy.syntax.declarations import ConstantDeclaration
from lfpy.syntax.printer import Printer
from lfpy.syntax.scope import Scope
from lfpy.syntax.source import Span
from lfpy.syntax.surface import Apply, Ascribe, Bind, Expr, Hole, Name

WIDTH = 2000


@dataclass
class Instance:
    """`judgment` gives the type of a variable or the value of a `_`; a constant has `implicit`."""

    judgment: str = ""
    implicit: tuple[str, ...] = ()


def instance_at(
    scope: Scope, declaration: ConstantDeclaration, constant: Constant, token: Span
) -> Instance | None:
    """Where the term has lost the shape of the text, as under an abbreviation, only a free
    variable has one.
    """
    walk = _Walk(scope, token.start)
    type, body = constant.type, constant.definition
    free = None
    for _ in range(constant.implicit):
        assert isinstance(type, Pi)
        if type.name == token.text:
            free = Instance(f"{type.name} : {walk.printer.show(type.domain)}")
        walk.enter(type.name, type.domain)
        type, body = type.body, body.body if isinstance(body, Lam) else None
    if declaration.body is not None and body is not None and declaration.body.start <= token.start:
        return walk.visit(declaration.body, body, type) or free
    return None if declaration.type is None else walk.visit(declaration.type, type, TYPE) or free


class _Walk:
    """It only ever goes down, so it never leaves a binder."""

    def __init__(self, scope: Scope, start: int) -> None:
        self.start = start
        self.printer = Printer(scope)
        self.printer.width = WIDTH
        self.types: list[Term] = []

    def enter(self, name: str, type: Term) -> None:
        self.types.append(type)
        if name:
            self.printer.push(name)
        else:
            self.printer.names.append("_")

    def holds(self, expr: Expr | None) -> bool:
        return expr is not None and expr.start <= self.start < expr.end

    def visit(self, expr: Expr, term: Term, type: Term) -> Instance | None:
        if isinstance(expr, Hole):
            has_type = "" if type is TYPE else f" : {self.printer.show(type)}"
            return Instance(f"_ = {self.printer.show(term)}{has_type}")
        if isinstance(expr, Ascribe):
            if self.holds(expr.type):
                return self.visit(expr.type, type, TYPE)
            return self.visit(expr.subject, term, type)
        if isinstance(expr, Bind):
            return self._bind(expr, term, expose(type))
        if isinstance(expr, Apply) and isinstance(expr.function, Name):
            return self._application(expr.function, expr.args, term, type)
        return self._application(expr, [], term, type) if isinstance(expr, Name) else None

    def _bind(self, expr: Bind, term: Term, type: Term) -> Instance | None:
        binder = expr.binder
        if expr.is_pi and isinstance(term, Pi):
            domain, body, result = term.domain, term.body, type
        elif not expr.is_pi and isinstance(term, Lam) and isinstance(type, Pi):
            domain, body, result = type.domain, term.body, type.body
        else:
            return None
        if binder.name and binder.start == self.start:
            return Instance(f"{binder.name} : {self.printer.show(domain)}")
        if binder.type is not None and self.holds(binder.type):
            return self.visit(binder.type, domain, TYPE)
        self.enter(binder.name, domain)
        return self.visit(expr.body, body, result)

    def _application(self, name: Name, args: list[Expr], term: Term, type: Term) -> Instance | None:
        while isinstance(term, Lam):  # From eta expansion.
            type = expose(type)
            if not isinstance(type, Pi):
                return None
            self.enter("", type.domain)
            term, type = term.body, type.body
        if not isinstance(term, App):
            return None
        head = term.head
        if isinstance(head, Bound) and not isinstance(name.meaning, Constant):
            type, skipped = shift(self.types[-head.loose], head.loose), 0
            if self.holds(name):
                return Instance(f"{name.text} : {self.printer.show(type)}")
        elif isinstance(head, Constant) and head is name.meaning:
            type, skipped = head.type, head.implicit
        else:
            return None
        implicit = []
        for position, arg in enumerate(term.args[: skipped + len(args)]):
            type = expose(type)
            assert isinstance(type, Pi)
            if position < skipped:
                if self.holds(name):
                    implicit.append(f"{type.name} = {self.printer.show(arg)}")
            elif self.holds(args[position - skipped]):
                domain = instantiate(type.domain, term.args[:position])
                return self.visit(args[position - skipped], arg, domain)
            type = type.body
        return Instance("", tuple(implicit)) if self.holds(name) else None
