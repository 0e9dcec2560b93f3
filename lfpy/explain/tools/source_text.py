"""Reading source text again: to find a place in it, or to try out a suggestion."""

from __future__ import annotations

import re
from collections.abc import Iterator

from lfpy.development.contents import Development
from lfpy.elaborate.failures import Failure
from lfpy.elaborate.reconstruction import Reconstruction
from lfpy.explain.tools.hint_budget import spend
from lfpy.kernel.budget import Budget
from lfpy.kernel.terms import Constant
from lfpy.syntax.declarations import ConstantDeclaration
from lfpy.syntax.diagnostics import Edit, RejectedError
from lfpy.syntax.lexer import END, tokenize
from lfpy.syntax.parser import parse_declaration
from lfpy.syntax.reader import read_declaration
from lfpy.syntax.scope import Scope
from lfpy.syntax.source import Source, Span
from lfpy.syntax.surface import Apply, Ascribe, Expr, Name, children
from lfpy.unify.store import Store

_LEAD = "c : "


class Written:
    """The term at `span`, read in today's `scope`. `expr` is `None` if that is not possible."""

    def __init__(self, span: Span, scope: Scope) -> None:
        self.span = span
        self.source = Source("", f"{_LEAD}{span.text} .")
        self.expr: Expr | None = None
        tokens = tokenize(self.source)
        try:
            node = parse_declaration(tokens, 0)
            declaration = read_declaration(tokens, node, scope)
        except RejectedError:
            return
        if isinstance(declaration, ConstantDeclaration) and tokens.kinds[node.stop] == END:
            self.expr = declaration.type

    def place(self, expr: Expr) -> Span:
        shift = self.span.start - len(_LEAD)
        return Span(self.span.source, expr.start + shift, expr.end + shift)

    def arguments(self, family: Constant, position: int) -> list[Expr]:
        """What stands at `position`, which counts implicit arguments, in each use of `family`."""
        at = position - family.implicit
        return [
            part.args[at]
            for part in parts(self.expr)
            if isinstance(part, Apply)
            and isinstance(part.function, Name)
            and part.function.meaning is family
            and 0 <= at < len(part.args)
        ]


def parts(expr: Expr | None) -> Iterator[Expr]:
    """`expr` and all that is in it, outer parts first."""
    pending = [] if expr is None else [expr]
    while pending:
        expr = pending.pop()
        yield expr
        pending.extend(reversed(children(expr)))


def bare(expr: Expr) -> Expr:
    while isinstance(expr, Ascribe):
        expr = expr.subject
    return expr


def words(span: Span) -> list[Span]:
    """The tokens at `span`."""
    tokens = tokenize(Source("", span.text))
    pairs = zip(tokens.starts[:-1], tokens.ends[:-1], strict=True)
    return [Span(span.source, span.start + start, span.start + end) for start, end in pairs]


def one_line(span: Span) -> str:
    """The text at `span`, without its comments and line ends."""
    text, end = [], span.start
    for word in words(span):
        text.append(word.text if word.start == end else f" {word.text}")
        end = word.end
    return "".join(text)


def edited_text(whole: Span, edits: list[Edit]) -> tuple[str, list[range]]:
    """The text, and where in it the new parts are."""
    text, at, places = "", whole.start, []
    for edit in sorted(edits, key=lambda edit: (edit.span.start, edit.span.end)):
        text += whole.source.text[at : edit.span.start]
        places.append(range(len(text), len(text) + len(edit.text) + 1))
        text, at = text + edit.text, edit.span.end
    return text + whole.source.text[at : whole.end], places


def later(span: Span, pattern: str) -> Span | None:
    """The first line after `span`, outside comments, that starts with a match of `pattern`."""
    text = span.source.text
    depth, at = 0, span.end
    for match in re.compile(rf"^[ \t]*({pattern})", re.MULTILINE).finditer(text, at):
        depth += text.count("%{", at, match.start()) - text.count("}%", at, match.start())
        at = match.start()
        if depth <= 0:
            return Span(span.source, *match.span(1))
    return None


def reconstructed(
    development: Development, written: Written, budget: Budget, expr: Expr | None = None
) -> Constant | None:
    """A constant whose classifier is `expr`, or all of `written`; `None` if that is ill-typed."""
    expr = expr or written.expr
    if expr is None:
        return None
    spend(budget, len(written.source.text) // 4)
    budget.depth = 0
    work = Reconstruction(development, written.source, [expr])
    work.store, work.shapes.budget = Store(budget), budget
    try:
        work.shapes.classifier(expr)
        work.shapes.finish()
        return work.constant("", work.classifier(expr, None))
    except (Failure, RejectedError):
        return None


def tried(development: Development, text: str, budget: Budget) -> Constant | None:
    """A constant whose classifier is `text`, if that type-checks. Nothing is declared."""
    written = Written(Span(Source("", text), 0, len(text)), development.scope)
    return reconstructed(development, written, budget)


def declared_terms(span: Span, scope: Scope) -> list[Written]:
    """The type and the body of the constant that is declared at `span`."""
    tokens, depth = words(span), 0
    starts: list[Span] = []
    for word in tokens:
        depth += (word.text in "([{") - (word.text in ")]}")
        if depth == 0 and (word.text == "=" or (word.text == ":" and not starts)):
            starts.append(word)
    ends = [word.start for word in [*starts[1:], tokens[-1]]]
    places = [Span(span.source, word.end, end) for word, end in zip(starts, ends, strict=False)]
    return [Written(place, scope) for place in places]
