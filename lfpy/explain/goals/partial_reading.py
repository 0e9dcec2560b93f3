"""Reconstructing as much of a declaration as can be: what is at fault is left blank."""

from __future__ import annotations

from itertools import pairwise
from typing import Final

from lfpy.development.contents import Development
from lfpy.elaborate.approximation import is_free_variable
from lfpy.elaborate.constants import approximate, reconstruct, terms_of
from lfpy.elaborate.failures import Failure
from lfpy.elaborate.reconstruction import Reconstruction
from lfpy.explain.tools.source_text import parts
from lfpy.kernel.budget import Budget
from lfpy.kernel.terms import Term
from lfpy.syntax.declarations import ConstantDeclaration
from lfpy.syntax.diagnostics import RejectedError
from lfpy.syntax.lexer import Tokens, tokenize
from lfpy.syntax.parser import parse_declaration
from lfpy.syntax.reader import read_declaration
from lfpy.syntax.scope import Broken
from lfpy.syntax.source import Source, Span
from lfpy.syntax.surface import Apply, Ascribe, Bind, Expr, Hole, Name
from lfpy.unify.store import Store

MAX_FAULTS: Final = 12


def is_goal_name(text: str) -> bool:
    """For a name that is not declared."""
    return text.startswith("?") and "." not in text


def tokens_at(span: Span) -> Tokens:
    """With their places in the whole source, of which no more than `span` is read."""
    tokens = tokenize(Source("", span.text))
    tokens.source = span.source
    tokens.starts = [start + span.start for start in tokens.starts]
    tokens.ends = [end + span.start for end in tokens.ends]
    return tokens


class Reading:
    """The constant declared at `span`, with a `_` for each goal. It declares nothing.

    `type` is `None` if it is no such declaration, or if no part of it can be kept.
    """

    def __init__(self, development: Development, span: Span, budget: Budget) -> None:
        self.span = span
        self.tokens = tokens_at(span)
        self.goals: set[Hole] = set()  # Those that stand for a name with `?`.
        self.faults: set[Hole] = set()  # Those that stand for what had to go.
        self.is_whole = True
        self.failure: Exception | None = None  # The first, if all its names are declared.
        self.type: Term | None = None
        self.body: Term | None = None
        try:
            node = parse_declaration(self.tokens, 0)
            declaration = read_declaration(self.tokens, node, development.scope)
        except RejectedError:
            return
        if isinstance(declaration, ConstantDeclaration):
            self.declaration = declaration
            declaration.type = declaration.type and self._with_holes(declaration.type)
            declaration.body = declaration.body and self._with_holes(declaration.body)
            self._reconstruct(development, budget)

    def _with_holes(self, expr: Expr) -> Expr:
        if isinstance(expr, Name) and expr.meaning is None and is_goal_name(expr.text):
            hole = Hole(expr.start, expr.end)
            self.goals.add(hole)
            return hole
        if _is_unknown(expr.function if isinstance(expr, Apply) else expr):
            return self._blank(expr)
        if isinstance(expr, Apply):
            expr.function = self._with_holes(expr.function)
            expr.args = [self._with_holes(arg) for arg in expr.args]
        elif isinstance(expr, Ascribe):
            expr.subject, expr.type = self._with_holes(expr.subject), self._with_holes(expr.type)
        elif isinstance(expr, Bind):
            expr.binder.type = expr.binder.type and self._with_holes(expr.binder.type)
            expr.body = self._with_holes(expr.body)
        return expr

    def _blank(self, expr: Expr) -> Hole:
        hole = Hole(expr.start, expr.end)
        self.faults.add(hole)
        self.is_whole = False
        return hole

    def _reconstruct(self, development: Development, budget: Budget) -> None:
        declaration = self.declaration
        for _ in range(MAX_FAULTS):
            budget.depth = 0
            work = self.work = Reconstruction(development, self.span.source, terms_of(declaration))
            work.store, work.shapes.budget, work.holes = Store(budget), budget, {}
            work.store.is_reconstructing = True
            try:
                approximate(work, declaration)
                work.shapes.finish()
                type, body = reconstruct(work, declaration)
                work.constant("", type, body)
            except (Failure, RejectedError) as problem:
                self.failure = problem if self.is_whole else self.failure
                place = problem.span if isinstance(problem, Failure) else problem.diagnostic.span
                if place is None or not self._leave_out(place):
                    return
            else:
                self.type, self.body = type, body
                return

    def _leave_out(self, place: Span) -> bool:
        """The smallest part around `place` that is not blank yet; or else its whole premise."""
        declaration = self.declaration
        around = [
            part
            for term in terms_of(declaration)
            for part in parts(term)
            if part.start <= place.start and place.end <= part.end
        ]
        self.is_whole = False
        for parent, part in reversed(list(pairwise(around))):
            if isinstance(parent, Bind) and part is parent.binder.type:
                if parent.binder.name:
                    parent.binder.type = None
                    return True
                return self._replace(parent, parent.body, around)
            is_function = isinstance(parent, Apply) and part is parent.function
            is_target = isinstance(parent, Bind) and parent.is_pi
            if not isinstance(part, Hole) and not is_function and not is_target:
                return self._replace(part, self._blank(part), around)
        return False

    def _replace(self, old: Expr, new: Expr, around: list[Expr]) -> bool:
        if self.declaration.type is old:
            self.declaration.type = new
            return True
        for parent in around:
            if isinstance(parent, Apply):
                parent.args = [new if arg is old else arg for arg in parent.args]
            elif isinstance(parent, Ascribe):
                parent.subject = new if parent.subject is old else parent.subject
                parent.type = new if parent.type is old else parent.type
            elif isinstance(parent, Bind):
                parent.body = new if parent.body is old else parent.body
                parent.binder.type = new if parent.binder.type is old else parent.binder.type
        return old is not self.declaration.body


def _is_unknown(expr: Expr) -> bool:
    if not isinstance(expr, Name):
        return False
    if expr.meaning is None:
        return not is_free_variable(expr) and not is_goal_name(expr.text)
    return isinstance(expr.meaning, Broken)
