"""Runs the grammar's LALR tables over tokens, one declaration at a time."""

from __future__ import annotations

from typing import Final, final

from mypy_extensions import i64

from lfpy.kernel.budget import DEPTH, LimitError
from lfpy.syntax import tables
from lfpy.syntax.diagnostics import RejectedError, reject
from lfpy.syntax.lexer import (
    ARROW,
    BACK_ARROW,
    CLOSE_BRACE,
    COLON,
    DOT,
    END,
    ERROR,
    HOLE,
    KEYWORDS,
    NAME,
    OPEN_BRACE,
    STRING,
    TYPE,
    WORDS,
    Tokens,
)

_PARTNERS: Final = {")": "(", "]": "[", "}": "{"}
_SYMBOLS: Final[list[str]] = tables.SYMBOLS
_WIDTH: Final = len(_SYMBOLS)
_ACCEPT: Final[int] = tables.ACCEPT
_RULE_SYMBOL: Final[list[int]] = [symbol for symbol, _ in tables.RULES]
_RULE_LENGTH: Final[list[int]] = [length for _, length in tables.RULES]
# As in Lark, a rule whose name starts with `_` makes no node of its own.
_MAKES_NODE: Final = [not _SYMBOLS[symbol].startswith("_") for symbol in _RULE_SYMBOL]
_IS_WORD: Final = [kind in WORDS.values() for kind in range(tables.TERMINALS)]


def _dense_actions() -> list[int]:
    actions = [0] * (_WIDTH * len(tables.ACTIONS))
    for state, row in enumerate(tables.ACTIONS):
        for at in range(0, len(row), 2):
            actions[state * _WIDTH + row[at]] = row[at + 1]
    return actions


_ACTIONS: Final = _dense_actions()
# Within a term, a token that is a whole piece is shifted and reduced back to the same state.
_PIECES: Final = _SYMBOLS.index("_pieces")
_AFTER_PIECES: Final = {_ACTIONS[at] for at in range(_PIECES, len(_ACTIONS), _WIDTH)} - {0}
_IS_IN_TERM: Final = [state in _AFTER_PIECES for state in range(len(tables.ACTIONS))]
_IS_PIECE: Final = [
    kind in (NAME, STRING, HOLE, TYPE, ARROW, BACK_ARROW, COLON)
    for kind in range(tables.TERMINALS + 1)
]


@final
class Node:
    """A rule that matched the tokens from `first` up to, and without, `stop`."""

    def __init__(self, rule: str, first: int, stop: int, children: list[Node]) -> None:
        self.rule = rule
        self.first = first
        self.stop = stop
        self.children = children


def max_nesting() -> i64:
    """Of the source. Reading and reconstruction take more stack for a level than the kernel."""
    return DEPTH.limit * 2 // 5


def too_nested() -> LimitError:
    return LimitError(f"this declaration is nested more than {max_nesting():,} deep")


def parse_declaration(tokens: Tokens, first: int) -> Node:
    """The declaration that starts at token `first`. Words that it uses as names become NAMEs."""
    kinds = tokens.kinds
    states = [0]
    starts = [first]
    nodes: list[Node] = []
    at: i64 = first
    state: i64 = 0
    width: i64 = _WIDTH
    most_states = 4 * max_nesting()  # A level takes at most four: `pieces { name :`.
    while state != _ACCEPT:
        kind: i64 = kinds[at]
        if _IS_IN_TERM[state]:
            while _IS_PIECE[kind]:
                at += 1
                kind = kinds[at]
        action: i64 = 0
        if kind != ERROR:
            action = _ACTIONS[state * width + kind]
        if action == 0:
            if at > first and (kinds[at - 1] == DOT or kinds[at - 1] == OPEN_BRACE):
                action = _ACTIONS[state * width + END]
            if action == 0:
                if kind == ERROR or not _IS_WORD[kind]:
                    raise _unexpected(tokens, first, at)
                kinds[at] = NAME
                continue
        start: i64 = at
        if action > 0:
            state = action
            at += 1
            if len(states) > most_states:
                raise too_nested()
        else:
            rule = -1 - action
            for _ in range(_RULE_LENGTH[rule]):
                states.pop()
                start = starts.pop()
            symbol: i64 = _RULE_SYMBOL[rule]
            if _MAKES_NODE[rule]:
                split = len(nodes)
                while split and nodes[split - 1].first >= start:
                    split -= 1
                node = Node(_SYMBOLS[symbol], start, at, nodes[split:])
                del nodes[split:]
                nodes.append(node)
            below: i64 = states[-1]
            state = _ACTIONS[below * width + symbol]
        states.append(state)
        starts.append(start)
    return nodes[0]


def skip_declaration(tokens: Tokens, first: int, is_in_body: bool = False) -> int:
    """Where to go on after a declaration that does not parse: past its dot, or at a body's `}`."""
    at, depth = first, 0
    if tokens.kinds[at] == ERROR:
        return at + 1
    while tokens.kinds[at] != END:
        depth += int(tokens.kinds[at] == OPEN_BRACE) - int(tokens.kinds[at] == CLOSE_BRACE)
        if is_in_body and depth < 0 and at > first and tokens.kinds[at + 1] == DOT:
            break
        at += 1
        if tokens.kinds[at - 1] == DOT:
            break
    return at


def open_braces(tokens: Tokens, stop: int) -> int:
    """How many `{` before token `stop` are not closed there."""
    count = 0
    for kind in tokens.kinds[:stop]:
        count += int(kind == OPEN_BRACE) - int(kind == CLOSE_BRACE and count > 0)
    return count


def _unexpected(tokens: Tokens, first: int, at: int) -> RejectedError:
    kind = tokens.kinds[at]
    span = tokens.span(at, at + 1)
    if kind == ERROR:
        return reject("limit" if at == tokens.too_long else "syntax", tokens.texts[at], span)
    found = "the end of the file" if kind == END else f"`{tokens.texts[at]}`"
    wanted = _possible(tokens, first, at)
    unclosed = _unclosed(tokens, first, at)
    is_boundary = kind in (DOT, END) or kind in KEYWORDS.values()
    if at == first:
        message = f"a declaration cannot start with {found}"
    elif unclosed >= 0 and (is_boundary or tokens.texts[at] in ")]}="):
        message = f"found {found}, but a `{tokens.texts[unclosed]}` is still open"
    elif kind == CLOSE_BRACE and "." in wanted and open_braces(tokens, first) > 0:
        message = f"expected a `.` to end this declaration, found {found}"
    elif kind != END and tokens.texts[at] in _PARTNERS:
        message = f"this {found} has no `{_PARTNERS[tokens.texts[at]]}` before it to close"
    elif is_boundary and kind != DOT and "." in wanted:
        message = f"expected a `.` to end this declaration, found {found}"
    elif "type" in wanted and (tokens.texts[at] != "=" or "." not in wanted):
        message = f"{found} cannot stand here in a term"
    else:
        wanted = ["."] if "type" in wanted else wanted
        shown = [word if " " in word else f"`{word}`" for word in wanted]
        message = f"expected {' or '.join(shown)}, found {found}"
    error = reject("syntax", message, span)
    if unclosed >= 0:
        error.diagnostic.related.append((tokens.span(unclosed, unclosed + 1), "opened here"))
    return error


def _possible(tokens: Tokens, first: int, stop: int) -> list[str]:
    """What can follow these tokens. One state of the tables allows more, as it has many uses."""
    states = [0]
    for at in range(first, stop):
        if not _take(states, tokens.kinds[at]):
            return []
    return [_SYMBOLS[kind] for kind in range(tables.TERMINALS) if _take(list(states), kind)]


def _take(states: list[int], kind: int) -> bool:
    """Reduce until a token of `kind` can be shifted, and shift it."""
    action = _ACTIONS[states[-1] * _WIDTH + kind]
    while action < 0:
        del states[len(states) - _RULE_LENGTH[-1 - action] :]
        states.append(_ACTIONS[states[-1] * _WIDTH + _RULE_SYMBOL[-1 - action]])
        action = _ACTIONS[states[-1] * _WIDTH + kind]
    states.append(action)
    return action > 0


def _unclosed(tokens: Tokens, first: int, stop: int) -> int:
    opened: list[int] = []
    for at in range(first, stop):
        if tokens.texts[at] in ("(", "[", "{"):
            opened.append(at)
        elif tokens.texts[at] in (")", "]", "}") and opened:
            opened.pop()
    return opened[-1] if opened else -1
