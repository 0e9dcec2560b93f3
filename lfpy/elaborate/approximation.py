"""The first phase of reconstruction: simple types and levels for a whole declaration."""

from __future__ import annotations

from typing import final

from lfpy.development.contents import Development
from lfpy.elaborate.failures import FollowOn, ShapeMismatch, Undeclared
from lfpy.kernel.budget import Budget
from lfpy.kernel.terms import Constant
from lfpy.syntax.diagnostics import RejectedError, reject
from lfpy.syntax.lexer import is_variable_name
from lfpy.syntax.scope import Broken
from lfpy.syntax.source import Source, Span
from lfpy.syntax.surface import Apply, Ascribe, Bind, Binder, Expr, Hole, Name, children
from lfpy.unify.shapes import (
    KIND_SHAPE,
    TYPE_SHAPE,
    Atom,
    Function,
    Open,
    Shape,
    final_result,
    leaves,
    settle,
    unify_shapes,
)


def is_free_variable(name: Name) -> bool:
    return name.meaning is None and is_variable_name(name.text) and "." not in name.text


def name_fault(exprs: list[Expr], source: Source) -> Exception | None:
    """Undeclared names come before all other errors, and broken names excuse all others."""
    undeclared: list[Span] = []
    is_excused = False
    pending = list(exprs)
    while pending:
        expr = pending.pop()
        if not isinstance(expr, Name):
            pending.extend(children(expr))
        elif isinstance(expr.meaning, Broken):
            is_excused = True
        elif expr.meaning is None and not is_free_variable(expr):
            undeclared.append(Span(source, expr.start, expr.end))
    if undeclared:
        return Undeclared(sorted(undeclared, key=lambda span: span.start))
    return FollowOn() if is_excused else None


@final
class Approximation:
    """Call `classifier`, `check` or `infer` on each term of a declaration, and then `finish`."""

    def __init__(
        self, development: Development, source: Source, exprs: list[Expr], budget: Budget
    ) -> None:
        self.table = development.shapes
        self.source = source
        self.exprs = exprs
        self.budget = budget
        self.binders: dict[Binder, Shape] = {}
        self.free: dict[str, Shape] = {}
        self.hole_values: dict[Hole, Shape] = {}  # What a hole erases to, if it is no object.
        self.hole_types: dict[Hole, Shape] = {}
        self._variables: list[Name] = []
        self._untyped: list[Binder] = []
        self._sorts: list[tuple[Expr, Shape]] = []

    def classifier(self, expr: Expr) -> Shape:
        """Check that `expr` is a type or a kind, and erase it."""
        self._require_sort(expr, self.infer(expr))
        return self._erase(expr)

    def check(self, expr: Expr, expected: Shape, within: Expr | None = None) -> None:
        found = self.infer(expr)
        if found is not expected and not unify_shapes(found, expected, self.budget):
            raise self._mismatch(expr, expected, found, within)

    def infer(self, expr: Expr) -> Shape:
        """The shape of the classifier of `expr`."""
        if isinstance(expr, Name):
            return self._name(expr)
        if isinstance(expr, Apply):
            return self._application(expr)
        if isinstance(expr, Bind):
            return self._binding(expr)
        if isinstance(expr, Hole):
            self.hole_values[expr] = Open()
            shape = self.hole_types[expr] = Open()
            return shape
        if isinstance(expr, Ascribe):
            expected = self.classifier(expr.type)
            self.check(expr.subject, expected)
            return expected
        return KIND_SHAPE

    def _name(self, name: Name) -> Shape:
        meaning = name.meaning
        if isinstance(meaning, Constant):
            return self.table.classifier(meaning)
        if isinstance(meaning, Binder):
            return self.binders[meaning]
        shape = self.free.get(name.text)
        if shape is None:
            if not is_free_variable(name):
                raise self.error(f"`{name.text}` is a block, so it cannot stand in a term", name)
            shape = self.free[name.text] = Open()
            self._variables.append(name)
        return shape

    def _application(self, expr: Apply) -> Shape:
        shape = self.infer(expr.function)
        for position, arg in enumerate(expr.args):
            function = settle(shape)
            if isinstance(function, Open):
                function.value = Function(Open(), Open())
                function = function.value
            if not isinstance(function, Function):
                name = Span(self.source, expr.function.start, expr.function.end).text
                what = f"`{name}`" if isinstance(expr.function, Name) else "this function"
                takes = f"{position or 'no'} argument{'' if position == 1 else 's'}"
                raise self.error(f"{what} takes {takes}, but is given {len(expr.args)}", arg)
            self.check(arg, function.domain, expr.function)
            shape = function.result
        return shape

    def _binding(self, expr: Bind) -> Shape:
        binder = expr.binder
        domain: Shape
        if binder.type is None:
            domain = Open()
            self._untyped.append(binder)
        else:
            self.check(binder.type, TYPE_SHAPE)
            domain = self._erase(binder.type)
        self.binders[binder] = domain
        body = self.infer(expr.body)
        if expr.is_pi:
            self._require_sort(expr.body, body)
            return body
        if settle(body) is KIND_SHAPE:
            raise self.error("the body of a function cannot be a kind", expr.body)
        return Function(domain, body)

    def _require_sort(self, expr: Expr, shape: Shape) -> None:
        shape = settle(shape)
        if isinstance(shape, Open):
            self._sorts.append((expr, shape))
        elif shape is not TYPE_SHAPE and shape is not KIND_SHAPE:
            raise self._mismatch(expr, TYPE_SHAPE, shape, None)

    def _erase(self, expr: Expr) -> Shape:
        """The shape of `expr` itself, which `infer` has seen and which must be no object."""
        if isinstance(expr, Apply):
            return self._erase(expr.function)
        if isinstance(expr, Name):
            if not isinstance(expr.meaning, Constant):
                raise self._variable_as_type(expr.text, expr.start, expr.end)
            return self.table.value(expr.meaning)
        if isinstance(expr, Bind):
            body = self._erase(expr.body)
            return Function(self.binders[expr.binder], body) if expr.is_pi else body
        if isinstance(expr, Hole):
            return self.hole_values[expr]
        if isinstance(expr, Ascribe):
            return self._erase(expr.subject)
        return TYPE_SHAPE

    def finish(self) -> None:
        """Refuse whatever is still open: nothing is defaulted."""
        for expr, shape in self._sorts:
            end = final_result(self._erase(expr))
            if isinstance(end, Open):
                raise self.error("nothing determines this omitted type", expr)
            sort = KIND_SHAPE if end is TYPE_SHAPE else TYPE_SHAPE
            if not unify_shapes(shape, sort, self.budget):
                raise self._mismatch(expr, sort, shape, None)
        for name in self._variables:
            self._require_type(self.free[name.text], name.text, name.start, name.end)
        for binder in self._untyped:
            self._require_type(self.binders[binder], binder.name, binder.start, binder.end)
        for hole, shape in self.hole_types.items():
            if not isinstance(settle(shape), Atom) or not _is_family(settle(shape)):
                self._finish_hole(hole, shape)

    def _finish_hole(self, hole: Hole, shape: Shape) -> None:
        parts = leaves(shape, self.budget)
        sort = parts[-1]
        if sort is TYPE_SHAPE or sort is KIND_SHAPE:
            value = leaves(self.hole_values[hole], self.budget)
            is_kind = sort is KIND_SHAPE and len(parts) == 1 and value[-1] is TYPE_SHAPE
            parts = parts[:-1] + (value[:-1] if is_kind else value)
        if not all(_is_family(part) for part in parts):
            what = "type" if sort is TYPE_SHAPE or sort is KIND_SHAPE else "term's type"
            raise self.error(f"nothing determines this omitted {what}", hole)

    def _require_type(self, shape: Shape, name: str, start: int, end: int) -> None:
        if _is_family(settle(shape)):
            return
        for part in leaves(shape, self.budget):
            if isinstance(part, Open):
                message = f"nothing determines the type of `{name}`"
                error = self._error_at(message, start, end)
                if isinstance(error, RejectedError):
                    error.diagnostic.help.append(f"give it a type, as in `({name} : A)`")
                raise error
            if not _is_family(part):
                raise self._variable_as_type(name, start, end)

    def _variable_as_type(self, name: str, start: int, end: int) -> Exception:
        message = f"`{name}` is a variable, and in LF a variable cannot stand for a type"
        return self._error_at(message, start, end)

    def _mismatch(self, expr: Expr, want: Shape, found: Shape, within: Expr | None) -> Exception:
        span = Span(self.source, expr.start, expr.end)
        outer = None if within is None else Span(self.source, within.start, within.end)
        return name_fault(self.exprs, self.source) or ShapeMismatch(span, expr, want, found, outer)

    def error(self, message: str, expr: Expr) -> Exception:
        return self._error_at(message, expr.start, expr.end)

    def _error_at(self, message: str, start: int, end: int) -> Exception:
        span = Span(self.source, start, end)
        return name_fault(self.exprs, self.source) or reject("type", message, span)


def _is_family(shape: Shape) -> bool:
    return isinstance(shape, Atom) and shape.family is not None
