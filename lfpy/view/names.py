"""What each name in a declaration stands for.

This works on tokens, so that it serves a declaration that is half written, too.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass

from lfpy.kernel.budget import LimitError
from lfpy.loader.state import State, Step
from lfpy.syntax import lexer
from lfpy.syntax.diagnostics import RejectedError
from lfpy.syntax.lexer import Tokens
from lfpy.syntax.parser import parse_declaration
from lfpy.syntax.source import Span
from lfpy.view.timeline import seen_at

_NAMING = ("%abbrev", "%clause", "%block", "%theorem", "%solve", "%define")
_BEFORE_NEW_NAME = (*_NAMING, "%trustme")
_WORDS = frozenset(lexer.WORDS.values())
# For a rule of the grammar, the children that are no references, and what they are.
_ROLES = {
    "argument": (slice(None), "variable"),
    "call": (slice(1, None), "variable"),
    "short_mode": (slice(1, None), "signed"),
    "stems": (slice(None), "variable"),
    "fixity": (slice(1), "number"),
    "query": (slice(2), "number"),
    "querytabled": (slice(2), "number"),
    "prove": (slice(1), "number"),
    "establish": (slice(1), "number"),
    "use": (slice(None), "word"),
    "opening": (slice(None), "module"),
    "module": (slice(None), "module"),
    "instance": (slice(1), "module"),
}


@dataclass(frozen=True)
class Local:
    """A variable of one declaration, which first occurs at offset `start`."""

    name: str
    start: int
    is_bound: bool


@dataclass
class Occurrence:
    """`meaning` is a `Local`, an entry of the scope, `None` if the name is undeclared, or one of
    the strings `number`, `word` and `module` for the parts of a directive.
    """

    span: Span
    meaning: object
    is_declaration: bool = False
    is_in_term: bool = True  # False for the parts of a directive.
    sign: str = ""  # The `+` of a mode's `+X`, which is part of the same token.

    @property
    def name(self) -> Span:
        return Span(self.span.source, self.span.start + len(self.sign), self.span.end)


def occurrences(state: State, tokens: Tokens, step: Step) -> list[Occurrence]:
    first, stop = tokens.first_from(step.span.start), tokens.first_from(step.span.end)
    scope = state.development.scope
    position = step.position
    if tokens.texts[first] == "}":
        # What follows a body is outside it.
        with seen_at(state, position):
            position = state.bodies[-1].position if state.bodies else position
    with seen_at(state, position):
        found = resolved(tokens, first, stop, scope.lookup)
    declared = [each for each in found if each.is_declaration and each.meaning is None]
    if declared:
        with seen_at(state, step.end):
            for occurrence in declared:
                occurrence.meaning = scope.names.get(occurrence.span.text)
    return found


def resolved(
    tokens: Tokens, first: int, stop: int, lookup: Callable[[str], object]
) -> list[Occurrence]:
    """The names of one declaration. Those that it adds to the scope have no meaning yet."""
    roles = _roles(tokens, first, stop)
    free: dict[str, Local] = {}
    found = []
    for at, bound in _scoped(tokens, first, stop, roles):
        text, span = tokens.texts[at], tokens.span(at, at + 1)
        role = roles.get(at)
        occurrence = Occurrence(span, bound.get(text), is_in_term=role is None)
        name = (text.lstrip("+-*1") or text) if role == "signed" else text
        occurrence.sign = text.removesuffix(name)
        if role in ("number", "word", "module"):
            occurrence.meaning = role
        elif at == first or tokens.texts[at - 1] in _BEFORE_NEW_NAME:
            occurrence.meaning, occurrence.is_declaration = None, True
        elif occurrence.meaning is None:
            occurrence.meaning = None if role else lookup(text)
            if occurrence.meaning is None and (role or lexer.is_variable_name(text)):
                occurrence.meaning = free.setdefault(name, Local(text, span.start, False))
        if isinstance(occurrence.meaning, Local):
            occurrence.is_declaration = occurrence.meaning.start == span.start
        found.append(occurrence)
    return found


def bound_at(tokens: Tokens, step: Step, offset: int) -> list[str]:
    """The bound variables that are in scope at `offset`."""
    first, stop = tokens.first_from(step.span.start), tokens.first_from(offset)
    scopes = _Scopes()
    for at in range(first, stop):
        scopes.read(tokens, at, {})
    return list(scopes.bound)


def _roles(tokens: Tokens, first: int, stop: int) -> dict[int, str]:
    """The tokens of a directive that look like names, but refer to nothing that is declared."""
    if tokens.texts[first] not in lexer.KEYWORDS and tokens.texts[first] != "}":
        return {}
    try:
        pending = [parse_declaration(tokens, first)]
    except (RejectedError, LimitError):
        return {}
    # The parser has turned the words that it took for names into names.
    roles = {at: "word" for at in range(first, stop) if tokens.kinds[at] in _WORDS}
    while pending:
        node = pending.pop()
        pending += node.children
        if node.rule in _ROLES:
            part, role = _ROLES[node.rule]
            roles.update({c.first: role for c in node.children[part] if c.rule != "instance"})
        if node.rule == "instance" and node.children[1].rule == "name":
            roles[node.children[0].first] = roles[node.children[1].first] = "module"
        elif node.rule in ("query", "querytabled"):
            at = node.children[2].first
            is_labelled = tokens.is_name(at) and tokens.kinds[at + 1] == lexer.COLON
            if is_labelled and lexer.is_variable_name(tokens.texts[at]):
                roles[at] = "variable"  # It names the proof.
        elif node.rule == "full_mode":
            depth = 0
            for at in range(node.first, node.stop):
                depth += (tokens.kinds[at] in lexer.OPENING) - (tokens.kinds[at] in lexer.CLOSING)
                is_sign = tokens.texts[at] in ("+", "-", "-1", "*") and not depth
                if is_sign and tokens.kinds[at + 1] == lexer.OPEN_BRACE:
                    roles[at] = "word"
    return roles


class _Scopes:
    """A binder's scope runs from its own closing bracket to that of what encloses it."""

    def __init__(self) -> None:
        self.bound: dict[str, Local] = {}
        self._outer: list[tuple[dict[str, Local], Local | None]] = []

    def read(self, tokens: Tokens, at: int, roles: dict[int, str]) -> None:
        kind = tokens.kinds[at]
        parts_blocks = tokens.texts[at] == "|" and roles.get(at) == "word"  # In a `forallG`.
        if kind in lexer.OPENING:
            binder = None
            if kind != lexer.OPEN_PAREN and tokens.is_name(at + 1) and at + 1 not in roles:
                binder = Local(tokens.texts[at + 1], tokens.starts[at + 1], True)
            self._outer.append((self.bound, binder))
        elif kind in lexer.CLOSING and self._outer:
            self.bound, binder = self._outer.pop()
            if binder is not None:
                self.bound = {**self.bound, binder.name: binder}
        elif kind == lexer.EQUALS or tokens.texts[at] in _NAMING or parts_blocks:
            self.bound = {}

    def declared_at(self, start: int) -> Local | None:
        binder = self._outer[-1][1] if self._outer else None
        return binder if binder is not None and binder.start == start else None


def _scoped(
    tokens: Tokens, first: int, stop: int, roles: dict[int, str]
) -> Iterator[tuple[int, dict[str, Local]]]:
    """Each name, with the binders that it may refer to."""
    scopes = _Scopes()
    for at in range(first, stop):
        scopes.read(tokens, at, roles)
        if tokens.is_name(at):
            own = scopes.declared_at(tokens.starts[at])
            yield at, scopes.bound if own is None else {own.name: own}
