"""Going on after a refused declaration: what it would have declared, and what it concerned."""

from __future__ import annotations

from lfpy.kernel.terms import Constant, family_of, is_family
from lfpy.loader.state import State, Step
from lfpy.syntax import declarations as d
from lfpy.syntax import lexer
from lfpy.syntax.lexer import Tokens
from lfpy.syntax.scope import Broken
from lfpy.syntax.surface import Apply, Ascribe, Bind, Expr, Name

_NAMING = ("", "abbrev", "clause", "block", "theorem", "solve", "define")


def lose(
    state: State, step: Step, declaration: d.Declaration | None, tokens: Tokens, at: range
) -> None:
    """Undo `step`, whose tokens are `at`. `declaration` is `None` if it did not parse."""
    state.development.journal.seek(step.position)
    step.is_lost = True
    step.constants, step.jobs = [], []
    first = at.start + (tokens.texts[at.start] == "%trustme")
    if declaration is None and tokens.texts[first] in lexer.KEYWORDS:
        step.keyword = tokens.texts[first][1:]
    step.families = _concerned(state, step, declaration, tokens, at)
    for name in _declared_names(step, tokens, range(first, at.stop)):
        state.development.scope.names.set(name, Broken(name))


def _declared_names(step: Step, tokens: Tokens, at: range) -> list[str]:
    if step.keyword in ("infix", "prefix", "postfix"):
        # Without its fixity, every use of the operator would be misread.
        return [tokens.texts[at.stop - 2]] if len(at) > 3 else []
    if step.keyword not in _NAMING:
        return []
    return [
        tokens.texts[token]
        for token in at
        if tokens.kinds[token] == lexer.NAME
        and (token == at.start or tokens.texts[token - 1] in lexer.KEYWORDS)
        and tokens.kinds[token + 1] in (lexer.COLON, lexer.EQUALS)
    ]


def _concerned(
    state: State, step: Step, declaration: d.Declaration | None, tokens: Tokens, at: range
) -> list[Constant]:
    scope = state.development.scope
    meanings = [scope.names.get(tokens.texts[token]) for token in at]
    if isinstance(declaration, d.ConstantDeclaration):
        is_clause = declaration.body is None or step.keyword == "clause"
        written = declaration.type
        meanings = [_head(written)] if is_clause and written is not None else []
    families = [family_of(m.atom) for m in meanings if isinstance(m, Constant) and is_family(m)]
    if step.keyword in _NAMING:
        is_frozen = state.development.subordination.is_frozen
        families = [family for family in families if not is_frozen(family)]
    return list(dict.fromkeys(families))


def _head(expr: Expr) -> object:
    while not isinstance(expr, Name):
        if isinstance(expr, Bind):
            expr = expr.body
        elif isinstance(expr, Apply):
            expr = expr.function
        elif isinstance(expr, Ascribe):
            expr = expr.subject
        else:
            return None
    return expr.meaning
