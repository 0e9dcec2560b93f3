"""Taking the last premises out of a clause, so that the outputs that needed them are goals."""

from __future__ import annotations

from lfpy.explain.goals.open_clauses import OpenClause
from lfpy.syntax import lexer
from lfpy.syntax.diagnostics import Edit
from lfpy.syntax.lexer import Tokens
from lfpy.syntax.source import Span
from lfpy.syntax.surface import Expr


def shortening(clause: OpenClause, line: int) -> list[Edit]:
    """The edits that leave the first `line` premises to run."""
    tokens, known = clause.reading.tokens, clause.known(line)
    edits = [Edit(_with_arrow(tokens, premise.expr), "") for premise in clause.premises[line:]]
    lost = [use for use, variable in clause.uses() if variable not in known]
    for output in clause.arguments(False):
        if any(output.start <= use.start < output.end for use in lost):
            edits.append(Edit(enclosed(tokens, output), "_"))
    return edits


def enclosed(tokens: Tokens, expr: Expr) -> Span:
    """`expr`, with the parentheses of its first and last parts and those around it."""
    return tokens.span(*_extent(tokens, expr))


def _extent(tokens: Tokens, expr: Expr) -> tuple[int, int]:
    kinds, first, stop = tokens.kinds, tokens.first_from(expr.start), tokens.first_from(expr.end)
    depth = lowest = 0
    for kind in kinds[first:stop]:
        depth += (kind in lexer.OPENING) - (kind in lexer.CLOSING)
        lowest = min(lowest, depth)
    first, stop = first + lowest, stop + depth - lowest
    while (tokens.texts[first - 1], tokens.texts[stop]) == ("(", ")"):
        first, stop = first - 1, stop + 1
    return first, stop


def _with_arrow(tokens: Tokens, premise: Expr) -> Span:
    """Also the white space that sets it off, unless a comment is there."""
    first, stop = _extent(tokens, premise)
    text, starts, ends = tokens.source.text, tokens.starts, tokens.ends
    if tokens.kinds[stop] == lexer.ARROW:
        has_comment = text[ends[stop] : starts[stop + 1]].strip()
        return Span(tokens.source, starts[first], ends[stop] if has_comment else starts[stop + 1])
    has_comment = text[ends[first - 2] : starts[first - 1]].strip()
    start = starts[first - 1] if has_comment else ends[first - 2]
    return Span(tokens.source, start, ends[stop - 1])
