"""Slips of the pen, which show up as some other error: a missing dot, a look-alike, no space.

They are looked for only in a declaration that was refused, and never change an error's kind.
"""

from __future__ import annotations

import re

from lfpy.elaborate.failures import Undeclared
from lfpy.explain.reading import spelling
from lfpy.explain.reading.directive_forms import show_form
from lfpy.explain.tools.source_text import words
from lfpy.explain.tools.wording import code
from lfpy.kernel.terms import Constant
from lfpy.syntax import lexer
from lfpy.syntax.diagnostics import Diagnostic, Edit, Offer
from lfpy.syntax.lexer import Tokens
from lfpy.syntax.scope import Scope
from lfpy.syntax.source import Span
from totality.facts import Facts

_SIGN = "[-<>=|~+*/!&^@#$?]"
_WITH_COLON = re.compile(f"(?<!{_SIGN}){_SIGN}*:(?:{_SIGN}|:)*")
_THEOREM = "`forallG`, `forall*`, `forall`, `exists`, `true`"


def swallowed(tokens: Tokens, at: range, scope: Scope) -> list[int]:
    """The tokens in `at` where a further declaration seems to start, for want of a dot."""
    starts: list[int] = []
    first, depth = at.start, 0
    for token in at[1:]:
        text, before = tokens.texts[token], tokens.texts[token - 1]
        depth += (tokens.kinds[token] in lexer.OPENING) - (tokens.kinds[token] in lexer.CLOSING)
        if text in lexer.KEYWORDS:
            is_start = before != "%trustme" and tokens.texts[first] != "%define"
        else:
            is_start = depth == 0 and _starts_constant(tokens, first, token, scope)
        if is_start:
            starts.append(token)
            first, depth = token, 0
    return starts


def _starts_constant(tokens: Tokens, first: int, at: int, scope: Scope) -> bool:
    if not tokens.is_name(at) or tokens.kinds[at + 1] not in (lexer.COLON, lexer.EQUALS):
        return False
    if tokens.kinds[at + 2] == lexer.COLON:
        return False
    ends_term = tokens.is_name(at - 1) or tokens.texts[at - 1] in (")", "_", "type")
    if not ends_term or at < first + (4 if tokens.texts[first].startswith("%query") else 2):
        return False
    line, column = tokens.source.position(tokens.starts[at])
    is_new = scope.lookup(tokens.texts[at]) is None
    if tokens.source.position(tokens.starts[at - 1])[0] == line:
        is_new = is_new and not lexer.is_variable_name(tokens.texts[at])
        return is_new and tokens.kinds[at + 1] == lexer.COLON
    is_aligned = column <= tokens.source.position(tokens.starts[first])[1]
    return (is_aligned or is_new) if tokens.kinds[at + 1] == lexer.COLON else is_aligned and is_new


def intended_keyword(tokens: Tokens, at: int) -> str | None:
    """The directive that the lexical error at token `at` misspells."""
    word = tokens.span(at, at + 1).text
    if tokens.kinds[at] != lexer.ERROR or len(word) < 4 or word[0] != "%":
        return None
    return spelling.nearest(word, lexer.KEYWORDS)


def point_out(found: Diagnostic, tokens: Tokens, at: range, facts: Facts) -> None:
    """Make `found`, the error of the declaration at `at`, name the slip behind it, if any."""
    if found.kind in ("limit", "internal", "unsafe", "unsupported") or found.span is None:
        return
    development, whole = facts.development, tokens.span(at.start, at.stop)
    scope, cause = development.scope, found.cause
    if isinstance(cause, Constant) and cause in development.origins:
        found.related.append((development.origins[cause].span, "it is declared here"))
    keyword = intended_keyword(tokens, at.start)
    if keyword is not None:
        found.fallback = f"did you mean {code(keyword)}?"
        edit = Edit(tokens.span(at.start, at.start + 1), keyword)
        found.offers.append(Offer(found.fallback, [edit]))
    elif at.start and tokens.kinds[at.start] in (lexer.ARROW, lexer.BACK_ARROW):
        dot = tokens.span(at.start - 1, at.start)
        found.related.append((dot, "this ended the declaration before it"))
        found.help.append("if that declaration goes on here, delete its `.`")
    elif _colon_in_name(found, tokens, at) or _has_no_colon(found, tokens, at):
        return
    elif not _missing_dot(found, tokens, at, scope) and not isinstance(cause, Undeclared):
        for token in at:
            is_free = tokens.is_name(token) and scope.lookup(tokens.texts[token]) is None
            if is_free and _odd_name(
                found, tokens.span(token, token + 1), token == at.start, scope, whole
            ):
                break
        show_form(found, tokens, at, facts)
        if tokens.texts[at.start] == "%theorem" and found.message.startswith("expected"):
            found.notes.append(f"its parts come in this order, each at most once: {_THEOREM}")


def _colon_in_name(found: Diagnostic, tokens: Tokens, at: range) -> bool:
    """`::`, `<:` and `:=` are each read as two words."""
    assert found.span is not None
    source, start, end = tokens.source, tokens.starts[at.start], tokens.ends[at.stop - 1]
    for match in _WITH_COLON.finditer(source.text, start, end):
        word, place = match[0], Span(source, *match.span())
        is_declared = place.start == start and source.text[place.end : end].lstrip()[:1] == ":"
        is_marked = place.start <= found.span.start and found.span.end <= place.end
        is_label = place.start == start and word[0] != ":"
        if word == ":" or not (is_declared or (is_marked and not is_label)):
            continue
        _restate(found, f"{code(word)} is not a name, since `:` cannot be part of one", place)
        is_second = place.start == tokens.starts[at.start + 1]
        if word == ":-":
            found.help.append("a premise follows `<-`, as in `name : head <- premise.`")
        elif word in ("::", ":=") and tokens.is_name(at.start) and is_second:
            found.help.append("a declaration is `name : type.` or `name : type = term.`")
        else:
            other = "`cons` or `;`" if word == "::" else code(word.replace(":", "|"))
            found.help.append(f"choose another name, such as {other}, here and wherever it is used")
            found.cause = word
        return True
    return False


def _missing_dot(found: Diagnostic, tokens: Tokens, at: range, scope: Scope) -> bool:
    starts = swallowed(tokens, at, scope)
    stop = starts[0] if starts else at.stop
    if not starts and tokens.kinds[stop - 1] == lexer.DOT:
        return False
    kinds = tokens.kinds[at.start : stop]
    is_balanced = sum(map(kinds.count, lexer.OPENING)) == sum(map(kinds.count, lexer.CLOSING))
    assert found.span is not None
    is_earlier = found.kind == "syntax" and found.span.end < tokens.ends[stop - 1]
    if not is_balanced or is_earlier or lexer.ERROR in kinds:
        return False
    if not starts and not found.message.startswith("expected a `.`"):
        return False
    end = tokens.ends[stop - 1]
    _restate(found, "this declaration does not end with a `.`", Span(tokens.source, end, end))
    found.label = "add a `.` here"
    if starts:
        found.related.append((tokens.span(stop, stop + 1), "so this is read as a part of it"))
    return True


def _has_no_colon(found: Diagnostic, tokens: Tokens, at: range) -> bool:
    """A name and then more words: either the `:` was left out, or the `%` of a comment."""
    if not found.message.startswith("expected `:` or `=`") or not tokens.is_name(at.start):
        return False
    start = tokens.span(at.start, at.start + 2)
    if not tokens.is_name(at.start + 1) or spelling.look_alike(start.text) is not None:
        return False
    found.related.append((tokens.span(at.start, at.start + 1), "this starts a declaration"))
    found.help.append("a declaration is `name : type.`, and a comment starts with `% `")
    return True


def _odd_name(found: Diagnostic, place: Span, is_declared: bool, scope: Scope, whole: Span) -> bool:
    name = place.text
    alike = spelling.look_alike(name)
    if alike is not None:
        offset, problem, cure = alike
        mark = Span(place.source, place.start + offset, place.start + offset + 1)
        is_certain = spelling.is_invisible(name[offset]) or not lexer.is_variable_name(name)
        if is_certain and (found.kind == "syntax" or not is_declared):
            _restate(found, problem, mark)
        elif is_declared:
            return False
        else:
            found.related.append((mark, problem))
        offer_plain(found, cure, whole)
    elif is_declared:
        return False
    elif "->" in name or "<-" in name:
        found.related.append((place, "this is read as one name"))
        offer_spaces(found, place, scope, whole)
    elif name == "Type":
        found.help.append("the kind of types is `type`; with a capital it is a variable")
    elif len(name) > 1 and name[-1] in ",;":
        found.related.append((place, f"the `{name[-1]}` is read as part of this name"))
    else:
        return False
    return True


def _restate(found: Diagnostic, message: str, span: Span) -> None:
    found.message, found.span, found.label = message, span, ""
    found.notes, found.help, found.related = [], [], []
    found.offers, found.fallback = [], ""


def offer_plain(found: Diagnostic, advice: str, whole: Span) -> None:
    """Replace each look-alike in the declaration."""
    edits = [
        Edit(Span(whole.source, at, at + 1), f" {other} " if other in ("->", "<-") else other)
        for at, character in enumerate(whole.text, whole.start)
        if (other := spelling.meant(character)) is not None
    ]
    found.offers.append(Offer(advice, edits))
    found.offers[-1].is_certain = True


def offer_spaces(found: Diagnostic, place: Span, scope: Scope, whole: Span) -> None:
    """Take apart each undeclared name that holds an arrow."""
    joined = [word for word in words(whole)[1:] if re.search(".(->|<-)|(->|<-).", word.text)]
    edits = [Edit(w, spelling.respaced(w.text)) for w in joined if scope.lookup(w.text) is None]
    advice = f"an arrow needs spaces around it: {code(spelling.respaced(place.text))}"
    found.offers.append(Offer(advice, edits))
    found.offers[-1].is_certain = True
