"""Going on after a refused declaration: what it would have declared, and what it concerned.

All of this is guesswork, and safe: it can only hide a later error or withhold a `proved`, in a
load that has failed already.
"""

from __future__ import annotations

import re
from itertools import pairwise
from typing import Final

from lfpy.kernel.terms import Constant, family_of, is_family, target
from lfpy.loader.state import State, Step
from lfpy.syntax import declarations as d
from lfpy.syntax import lexer
from lfpy.syntax.lexer import Tokens
from lfpy.syntax.scope import Broken, Scope
from lfpy.syntax.surface import Apply, Ascribe, Bind, Expr, Name

MAX_GUESSES: Final = 8  # Misspelt names that are looked up, for one declaration.

_EXTENDING: Final = ("", "abbrev", "clause", "block", "theorem")
_NAMING: Final = (*_EXTENDING, "solve", "define")


def lose(
    state: State, step: Step, declaration: d.Declaration | None, tokens: Tokens, at: range
) -> None:
    """Undo `step`, whose tokens are `at`. `declaration` is `None` if it did not parse."""
    from lfpy.explain.reading import punctuation

    scope = state.development.scope
    state.development.journal.seek(step.position)
    step.is_lost = True
    step.constants, step.jobs = [], []
    word = tokens.texts[at.start]
    is_module = word in lexer.KEYWORDS and word[1:] in d.MODULE_KEYWORDS
    if is_module or (word == "}" and state.bodies):
        step.keyword = word[1:] or state.bodies[-1].opening.keyword
        return  # The load stops here, so there is nothing to guess.
    for diagnostic in step.diagnostics[:1] if state.facts.wants_hints else []:
        punctuation.point_out(diagnostic, tokens, at, state.facts)
    starts = [at.start, *punctuation.swallowed(tokens, at, scope), at.stop]
    parts = [range(start, stop) for start, stop in pairwise(starts)]
    names: list[str] = []
    for number, part in enumerate(parts):
        first = part.start + (tokens.texts[part.start] == "%trustme")
        word = punctuation.intended_keyword(tokens, first) or tokens.texts[first]
        keyword = word[1:] if word in lexer.KEYWORDS else ""
        if number == 0:
            step.keyword = keyword = keyword if declaration is None else step.keyword
        guesses = max(0, MAX_GUESSES - 2 * number) if step.diagnostics else 0
        whole = declaration if len(parts) == 1 else None
        concerned = _concerned(state, keyword, whole, _texts(tokens, part, keyword), guesses)
        step.losses += [(keyword, family) for family in concerned]
        if number == 0:
            step.families = concerned
        names += _declared_names(keyword, tokens, range(first, part.stop))
    for keyword, family in step.losses:
        if keyword == "":
            state.facts.incomplete.set(family, True)
            drafts = state.facts.drafts.get(family) or []
            state.facts.drafts.set(family, [*drafts, _draft(step, family)])
    for name in names:
        scope.names.set(name, Broken(name))


def _draft(step: Step, family: Constant) -> Constant | None:
    """The clause of `family` that `step` would declare, if its open goals are all that is wrong."""
    drafts = [found.goal and found.goal.draft for found in step.diagnostics]
    draft = drafts[0] if drafts and all(drafts) else None
    return draft if draft is not None and target(draft.type).head is family else None


def _declared_names(keyword: str, tokens: Tokens, at: range) -> list[str]:
    from lfpy.explain.reading.spelling import plain

    if keyword in ("infix", "prefix", "postfix"):
        # Without its fixity, every use of the operator would be misread.
        last = at.stop - 1 - (tokens.kinds[at.stop - 1] == lexer.DOT)
        return [tokens.texts[last]] if last > at.start + 1 and tokens.is_name(last) else []
    if keyword not in _NAMING:
        return []
    names: list[str] = []
    for token in at:
        text = tokens.texts[token]
        if not tokens.is_name(token):
            continue
        is_labelled = tokens.kinds[token + 1] in (lexer.COLON, lexer.EQUALS)
        is_first = token == at.start or tokens.texts[token - 1] in lexer.KEYWORDS
        is_first = is_first or not plain(tokens.texts[token - 1]).strip()
        if is_first and (is_labelled or at.stop > token + 2):
            names += [text, *plain(text).replace(":", " ").split()[:1]]
        elif is_labelled and "." in text:
            names.append(text.rpartition(".")[2])
    return names


def _texts(tokens: Tokens, at: range, keyword: str) -> list[str]:
    """What follows the first token."""
    if tokens.kinds[at.start] != lexer.ERROR:
        return tokens.texts[at.start + 1 : at.stop]
    # The lexer has passed over the rest of the line, which matters after a misspelt keyword.
    line, column = tokens.source.position(tokens.ends[at.start])
    rest = tokens.source.line(line)[column - 1 :] if keyword else ""
    return lexer.names_in(rest)


def _concerned(
    state: State, keyword: str, declaration: d.Declaration | None, texts: list[str], guesses: int
) -> list[Constant]:
    """The families that it would have extended, or that it would have made a claim about."""
    scope = state.development.scope
    if keyword in ("", "clause") and any(re.search(r"\btype$", text) for text in texts[-2:]):
        return []
    head: Name | None = None
    if isinstance(declaration, d.ConstantDeclaration):
        if declaration.body is not None and keyword != "clause":
            return []
        is_misread = any(_is_odd(text) and scope.lookup(text) is None for text in texts)
        head = None if is_misread or declaration.type is None else _head(declaration.type)
    if head is not None and head.meaning is not None:
        meanings = [head.meaning]
    else:
        meanings = _meanings(texts if head is None else [head.text, *texts], scope, guesses)
    families = [family_of(m.atom) for m in meanings if isinstance(m, Constant) and is_family(m)]
    if keyword in _EXTENDING:
        is_frozen = state.development.freezing.is_frozen
        families = [family for family in families if not is_frozen(family)]
    return list(dict.fromkeys(families))


def _is_odd(text: str) -> bool:
    return (len(text) > 2 and ("->" in text or "<-" in text or "." in text)) or not text.isascii()


def _meanings(texts: list[str], scope: Scope, guesses: int) -> list[object]:
    """What the names stand for, or were probably meant to."""
    from lfpy.explain.reading.spelling import nearest, respaced

    meanings: list[object] = []
    for text in dict.fromkeys(texts):
        is_known = text in scope.names.entries
        for name in [text] if is_known else respaced(text).replace(".", " ").split():
            meaning = scope.names.get(name)
            if meaning is None and name[0].islower() and name != "type" and guesses:
                guesses -= 1
                meaning = scope.names.get(nearest(name, reversed(scope.names.entries)) or "")
            meanings.append(meaning)
    return meanings


def _head(expr: Expr) -> Name | None:
    while not isinstance(expr, Name):
        if isinstance(expr, Bind):
            expr = expr.body
        elif isinstance(expr, Apply):
            expr = expr.function
        elif isinstance(expr, Ascribe):
            expr = expr.subject
        else:
            return None
    return expr
