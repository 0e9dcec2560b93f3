"""From text to tokens. A lexical error is a token too, so it is met in its turn."""

from __future__ import annotations

import re
from bisect import bisect_left
from typing import Final, final

from mypy_extensions import i64

from lfpy.syntax import tables
from lfpy.syntax.diagnostics import Diagnostic
from lfpy.syntax.source import Source, Span

_TERMINALS: Final = {text: kind for kind, text in enumerate(tables.SYMBOLS[: tables.TERMINALS])}

MAX_TOKENS: Final = 500_000

ERROR: Final = -1
NAME: Final = _TERMINALS["a name"]
STRING: Final = _TERMINALS["a string"]
END: Final = _TERMINALS["the end"]
DOT: Final = _TERMINALS["."]
COLON: Final = _TERMINALS[":"]
EQUALS: Final = _TERMINALS["="]
HOLE: Final = _TERMINALS["_"]
TYPE: Final = _TERMINALS["type"]
ARROW: Final = _TERMINALS["->"]
BACK_ARROW: Final = _TERMINALS["<-"]
OPEN_PAREN: Final = _TERMINALS["("]
CLOSE_PAREN: Final = _TERMINALS[")"]
OPEN_BRACE: Final = _TERMINALS["{"]
CLOSE_BRACE: Final = _TERMINALS["}"]
OPEN_BRACKET: Final = _TERMINALS["["]
CLOSE_BRACKET: Final = _TERMINALS["]"]
OPENING: Final = (OPEN_PAREN, OPEN_BRACE, OPEN_BRACKET)
CLOSING: Final = (CLOSE_PAREN, CLOSE_BRACE, CLOSE_BRACKET)

KEYWORDS: Final = {text: kind for text, kind in _TERMINALS.items() if text.startswith("%")}
_RESERVED: Final = ("->", "<-", "=", "_", "type")
# Names that some directives look for. The parser turns them into names everywhere else.
WORDS: Final = {
    text: kind
    for text, kind in _TERMINALS.items()
    if text not in _RESERVED and text[0] not in "%:.()[]{}" and " " not in text
}
_RUNS: Final = WORDS | {text: _TERMINALS[text] for text in _RESERVED}

_PART: Final = 0
_SPACE: Final = 1
_MARK: Final = 2
_OTHER: Final = 3


def _class_of(character: str) -> int:
    if character in " \t\n\r\v\f":
        return _SPACE
    if character in ":.()[]{}":
        return _MARK
    return _OTHER if character in '%"\x7f' or character < " " else _PART


_CLASSES: Final = bytes([_class_of(chr(code)) for code in range(128)])
_CHARACTERS: Final = [chr(code) for code in range(128)]
_MARK_KINDS: Final = [_TERMINALS.get(character, ERROR) for character in _CHARACTERS]
_ENDERS: Final = "".join([f"\\x{code:02x}" for code in range(128) if _CLASSES[code] != _PART])
NAME_PART: Final = f"[^{_ENDERS}]"  # A regular expression for one character of a name.


@final
class Tokens:
    """Parallel lists, ending in one END token. The text of an ERROR token is its message."""

    def __init__(self, source: Source) -> None:
        self.source = source
        self.kinds: list[int] = []
        self.texts: list[str] = []
        self.starts: list[int] = []
        self.ends: list[int] = []
        self.warnings: list[Diagnostic] = []
        # If they are not all of the source, the token `rest` belongs to the next ones.
        self.is_first = True
        self.rest = -1
        self.too_long = -1  # An ERROR token that stands for a declaration past MAX_TOKENS.

    def add(self, kind: int, text: str, start: int, end: int) -> None:
        self.kinds.append(kind)
        self.texts.append(text)
        self.starts.append(start)
        self.ends.append(end)

    def span(self, first: int, stop: int) -> Span:
        """From token `first` up to, and without, token `stop`."""
        return Span(self.source, self.starts[first], self.ends[stop - 1])

    def first_from(self, offset: int) -> int:
        """The first token that starts at `offset` or later."""
        return bisect_left(self.starts, offset, 0, len(self.starts) - 1)

    def can_start_a_part(self, at: int) -> bool:
        """The message for a stray arrow or for an error may speak of the token before it."""
        return self.kinds[at] not in (ARROW, BACK_ARROW, ERROR)

    def is_name(self, at: int) -> bool:
        return self.kinds[at] == NAME or self.texts[at] in WORDS

    def between(self, lead: list[str]) -> Tokens:
        """All but a final dot, between `lead` and a dot: the grammar has no term on its own."""
        tokens, count = Tokens(self.source), self.count_before_dot()
        start, end = self.starts[0], self.ends[count - 1]
        for text in lead:
            tokens.add(_TERMINALS.get(text, NAME), text, start, start)
        for at in range(count):
            tokens.add(self.kinds[at], self.texts[at], self.starts[at], self.ends[at])
        tokens.add(DOT, ".", end, end)
        tokens.add(END, "", end, end)
        return tokens

    def count_before_dot(self) -> int:
        count = len(self.kinds) - 1
        return count - 1 if count and self.kinds[count - 1] == DOT else count


def names_in(text: str) -> list[str]:
    """The runs of characters that could be names, in text that need not lex."""
    return re.findall(f"{NAME_PART}+", text)


def is_variable_name(name: str) -> bool:
    """Whether `name` is upper case in Twelf's sense: it starts with A to Z or `_`."""
    code = ord(name[0])
    return 65 <= code <= 90 or code == 95


def tokenize(source: Source) -> Tokens:
    return tokenize_part(source, 0, len(source.text))


def tokenize_part(source: Source, at: i64, enough: i64) -> Tokens:
    """From `at`, until a declaration outside all braces starts after the offset `enough`."""
    tokens = Tokens(source)
    tokens.is_first = at == 0
    text = source.text
    size: i64 = len(text)
    first = 0  # Of the declaration that is being read.
    braces: i64 = 0
    while at < size:
        if len(tokens.kinds) - first > MAX_TOKENS:
            _give_up(tokens, first)
            break
        code: i64 = ord(text[at])
        group = _PART if code > 127 else _CLASSES[code]
        if group == _SPACE:
            at += 1
        elif group == _PART or code == 37:
            at = _percent(tokens, text, at) if code == 37 else _name(tokens, text, at)
            if at > enough and braces == 0 and 0 < first == len(tokens.kinds) - 1:  # noqa: SIM102
                if tokens.can_start_a_part(first):
                    tokens.rest = first
                    break
        elif group == _MARK:
            tokens.add(_MARK_KINDS[code], _CHARACTERS[code], at, at + 1)
            at += 1
            if code == 46:
                first = len(tokens.kinds)
            elif code == 123:
                braces += 1
            elif code == 125 and braces:
                braces -= 1
        elif code == 34:
            at = _string(tokens, text, at)
        elif code == 4:
            at = _stop_early(tokens, at, at + 1, "the control character U+0004")
        else:
            tokens.add(ERROR, f"the control character U+{code:04X} is not allowed here", at, at + 1)
            at += 1
    last = tokens.ends[-1] if tokens.ends else 0
    tokens.add(END, "", last, last)
    return tokens


def comments_between(source: Source, start: int, end: int) -> list[Span]:
    """What `tokenize` skipped between two tokens, but for spaces. `%.` takes all that follows."""
    text = source.text
    found: list[Span] = []
    while start < end:
        stop = start + 1
        if _class_of(text[start]) != _SPACE:
            stop = _percent(Tokens(source), text, start) if text[start] == "%" else end
            found.append(Span(source, start, stop))
        start = stop
    return found


def _give_up(tokens: Tokens, first: int) -> None:
    for column in (tokens.kinds, tokens.texts, tokens.starts, tokens.ends):
        del column[first + 1 :]
    tokens.kinds[first] = ERROR
    tokens.texts[first] = f"this declaration has more than {MAX_TOKENS:,} tokens"
    tokens.too_long = first


def _run_end(text: str, at: i64) -> i64:
    size: i64 = len(text)
    while at < size:
        code: i64 = ord(text[at])
        if code < 128 and _CLASSES[code] != _PART:
            break
        at += 1
    return at


def _name(tokens: Tokens, text: str, start: i64) -> i64:
    end = _run_end(text, start)
    word = text[start:end]
    # A dot with a name on both sides is a module qualifier, not the end of a declaration.
    while end + 1 < len(text) and ord(text[end]) == 46 and word not in _RESERVED:
        further = _run_end(text, end + 1)
        if further == end + 1:
            break
        end = further
        word = ""
    if not word:
        word = text[start:end]
    tokens.add(_RUNS.get(word, NAME), word, start, end)
    return end


def _line_end(text: str, at: i64) -> i64:
    end = text.find("\n", at)
    return len(text) if end < 0 else end


def _string(tokens: Tokens, text: str, start: i64) -> i64:
    close = text.find('"', start + 1)
    if close < 0 or text.find("\n", start, close) >= 0:
        tokens.add(ERROR, "this string is not closed on its line", start, start + 1)
        return start + 1
    tokens.add(STRING, text[start : close + 1], start, close + 1)
    return close + 1


def _percent(tokens: Tokens, text: str, start: i64) -> i64:
    following = text[start + 1 : start + 2]
    if following in " \t\n\r\v\f%":
        end = _line_end(text, start)
        marker = text.find("%.", start + 1, end)
        if marker < 0:
            return end
        return _stop_early(tokens, marker, marker + 2, "`%.` in this comment")
    if following == "{":
        return _block_comment(tokens, text, start)
    if following == ".":
        return len(text)
    end = _run_end(text, start + 1)
    word = text[start:end]
    kind = KEYWORDS.get(word)
    if kind is not None:
        tokens.add(kind, word, start, end)
        return end
    problem = f"`{word}` is no directive" if len(word) > 1 else "a `%` cannot stand here"
    tokens.add(ERROR, f"{problem}; a comment starts with `% ` or `%%`", start, end)
    return _line_end(text, end)


def _block_comment(tokens: Tokens, text: str, start: i64) -> i64:
    depth = 1
    at: i64 = start + 2
    while depth:
        percent: i64 = text.find("%", at)
        if percent < 0:
            tokens.add(ERROR, "this comment is never closed by `}%`", start, start + 2)
            return len(text)
        following = text[percent + 1 : percent + 2]
        if percent > at and text[percent - 1] == "}":
            depth -= 1
            at = percent + 1
        elif following == "{":
            depth += 1
            at = percent + 2
        elif following == ".":
            message = "`%.` ends the file, but a `%{` comment is still open"
            tokens.add(ERROR, message, percent, percent + 2)
            return len(text)
        else:
            at = percent + 1
    return at


def _stop_early(tokens: Tokens, start: i64, end: i64, what: str) -> i64:
    text = tokens.source.text
    rest = text[end:].rstrip()
    if rest:
        lines = max(1, rest.count("\n"))
        amount = f"{len(rest):,} characters on {lines:,} line{'s' if lines > 1 else ''}"
        message = f"{what} ends the file, as in Twelf: the {amount} after it are ignored"
        span = Span(tokens.source, start, end)
        tokens.warnings.append(Diagnostic("syntax", message, span, severity="warning"))
    return len(text)
