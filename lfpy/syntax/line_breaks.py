"""The spaces and line breaks inside one declaration.

Fixities may come from another file, so only the author knows where a long term breaks well. A term
that needs several lines therefore keeps its breaks, and gains more only where it must. That is also
why a second pass changes nothing. The stack is explicit, for terms of any depth.
"""

from __future__ import annotations

from collections.abc import Iterator
from itertools import pairwise

from lfpy.syntax import lexer
from lfpy.syntax.gaps import Line, Page, lines_before
from lfpy.syntax.lexer import CLOSING, KEYWORDS, OPENING, WORDS, Tokens
from lfpy.syntax.parser import Node

WIDTH = 100
MAX_INDENT = 40

_ARROWS = (lexer.ARROW, lexer.BACK_ARROW)
_BINDERS = (lexer.OPEN_BRACE, lexer.OPEN_BRACKET)
_SECTIONS = [WORDS[word] for word in ("block", "forall*", "forall", "exists", "true")]
_STEPS = [KEYWORDS["%define"], KEYWORDS["%solve"]]
_MODES = [KEYWORDS[word] for word in ("%mode", "%covers", "%unique")]

# A task writes some tokens, and yields the tasks to run before it goes on.
Task = Iterator["Task"]


class Declaration:
    """Positions count from its first token. A range includes `first`, and not `stop`."""

    def __init__(self, tokens: Tokens, node: Node) -> None:
        self.kinds = tokens.kinds[node.first : node.stop]
        self.texts = tokens.texts[node.first : node.stop]
        self.is_clause = node.children[0].rule in ("constant", "abbrev", "clause")
        self.partners: dict[int, int] = {}
        self.spaces = [""] * len(self.kinds)
        self.comments: dict[int, list[Line]] = {}  # Those that force a break before a token.
        self.line_starts: set[int] = set()  # The tokens that start a line in the source.
        self.offsets = [0]  # Of each token's space, if all were on one line.
        self._set_spaces()
        for at in range(len(self.kinds)):
            if at:
                self._take_comments(at, lines_before(tokens, node.first + at))
            size = len(self.spaces[at]) + len(self.texts[at])
            self.offsets.append(self.offsets[-1] + size)
        self.forced = [0]  # How many of the tokens before each have a forced break.
        for at in range(len(self.kinds)):
            self.forced.append(self.forced[-1] + (at in self.comments))
        self.page = Page()
        self.is_fresh = True  # The next token needs no space or break before it.

    def _set_spaces(self) -> None:
        kinds = self.kinds
        has_signs = any(kind in _MODES for kind in kinds)
        opened: list[int] = []
        for at, kind in enumerate(kinds):
            is_tight = (
                at == 0
                or kind in (*CLOSING, lexer.DOT)
                or kinds[at - 1] in OPENING
                or self._is_binder_colon(at)
                or self._is_binder_colon(at - 1)
                or (has_signs and kind in _BINDERS and self.texts[at - 1] in ("+", "-", "*", "-1"))
            )
            self.spaces[at] = "" if is_tight else " "
            if kind in OPENING:
                opened.append(at)
            elif kind in CLOSING:
                self.partners[opened.pop()] = at

    def _is_binder_colon(self, at: int) -> bool:
        return at > 1 and self.kinds[at] == lexer.COLON and self.kinds[at - 2] in _BINDERS

    def _take_comments(self, at: int, lines: list[Line]) -> None:
        *above, beside = lines
        if above:
            self.line_starts.add(at)
        if any(line.text for line in above):
            self.comments[at] = above
        if beside.text:
            self.spaces[at], self.texts[at] = " ", f"{beside.text} {self.texts[at]}"

    def fits(self, column: int) -> bool:
        """Whether it would stay on one line, if it began at `column`."""
        stop = len(self.kinds)
        return self._fits(0, stop, column) and not self._premises(0, stop)

    def write(self, page: Page) -> None:
        self.page = page
        stack = [self._steps()]
        while stack:
            task = next(stack[-1], None)
            if task is None:
                stack.pop()
            else:
                stack.append(task)

    def _steps(self) -> Task:
        """Each `%define` of a `%solve` is set like a declaration."""
        stop = len(self.kinds)
        for first, last in pairwise([0, *self._cuts(_STEPS, 0, stop), stop]):
            if first:
                self._break(first, 0)
            yield self._whole(first, last)

    def _whole(self, first: int, stop: int) -> Task:
        """`name : head`, and then a line for each premise, or for each part of what is too long."""
        marks = self._find([lexer.COLON, lexer.EQUALS], first, stop)
        if not marks or marks[0] > first + 2 + (self.texts[first] == "%trustme"):
            yield self._term(first, stop, 2)
            return
        head = marks[0] + 1
        body = self._find([lexer.EQUALS], head, stop)
        type_stop = body[0] if body else stop
        cuts = self._premises(first, stop)
        if cuts or not self._fits(first, stop):
            if not cuts and not self._fits(first, type_stop):
                cuts = self._cuts([lexer.ARROW, *_SECTIONS], head, type_stop)
            cuts += body
        bounds = [head, *cuts, stop]
        yield self._words(first, head, 2)
        if not self._fits(head, bounds[1]):
            self._break(head, 2)
        yield self._term(head, bounds[1], 4)
        for start, end in pairwise(bounds[1:]):
            self._break(start, 2)
            yield self._term(start, end, 6)

    def _premises(self, first: int, stop: int) -> list[int]:
        if not self.is_clause:
            return []
        type_stop = min(self._find([lexer.EQUALS], first, stop), default=stop)
        return self._cuts([lexer.BACK_ARROW], first, type_stop)

    def _term(self, first: int, stop: int, indent: int, opener: int = 0) -> Task:
        """Further lines start at `indent`. The first `opener` tokens open the term's bracket."""
        indent = min(indent, MAX_INDENT)
        cuts: list[int] = []
        if not self._fits(first, stop):
            cuts = self._cuts([lexer.BACK_ARROW], first + opener, stop)
            cuts = cuts or self._cuts([lexer.ARROW], first + opener, stop)
        for start, end in pairwise([first, *cuts, stop]):
            if start > first:
                self._break(start, indent)
            further = indent + (4 if start > first else 2 if cuts else 0)
            yield self._words(start, end, further, opener if start == first else 0)

    def _words(self, first: int, stop: int, indent: int, opener: int = 0) -> Task:
        """As many names and brackets on each line as fit."""
        indent = min(indent, MAX_INDENT)
        if self._fits(first, stop):
            self._put(first, stop, indent)
            return
        self._put(first, first + opener, indent)
        starts = list(self._level(first + opener, stop))
        # What touches a word, such as a closing bracket, stays with it. So does an arrow.
        starts[1:] = [at for at in starts[1:] if self.spaces[at] and not self._follows_mark(at)]
        breaks = self.line_starts.intersection(starts[1:])
        was_broken = False
        for count, (start, end) in enumerate(pairwise([*starts, stop])):
            is_chosen = start in breaks or (not breaks and self._is_body(start, stop, indent))
            if count and (is_chosen or was_broken or self._needs_line(starts, start, end, indent)):
                self._break(start, indent)
            lines = len(self.page.lines)
            opening = next((at for at in self._level(start, end) if at in self.partners), end)
            if opening == end or self._fits(start, end):
                self._put(start, end, indent)
            else:
                self._put(start, opening, indent)
                is_new = self.is_fresh and count > 0
                inside = 3 if opening + 2 < end and self._is_binder_colon(opening + 2) else 1
                yield self._term(opening, end, indent + 2 * is_new, inside)
            was_broken = len(self.page.lines) > lines and opening < end

    def _follows_mark(self, at: int) -> bool:
        return self.kinds[at - 1] in (*_ARROWS, lexer.EQUALS) and at not in self.comments

    def _is_body(self, start: int, stop: int, indent: int) -> bool:
        """Whether this follows binders, and can be kept in one piece only by a line of its own."""
        is_body = self.kinds[start - 1] in CLOSING[1:] and self.kinds[start] not in _BINDERS
        return is_body and not self._fits(start, stop) and self._fits(start, stop, indent)

    def _needs_line(self, starts: list[int], start: int, end: int, indent: int) -> bool:
        if self._fits(start, end):
            return False
        # A long chain such as `s (s (s ...` would else take a line for each link.
        is_link = len(starts) == 2 and start in self.partners and not self._fits(start, end, indent)
        return not (is_link and self._fits(start, start + 2))

    def _level(self, first: int, stop: int) -> Iterator[int]:
        """The tokens that are in no bracket opened since `first`."""
        while first < stop:
            yield first
            first = self.partners.get(first, first) + 1

    def _find(self, kinds: list[int], first: int, stop: int) -> list[int]:
        return [at for at in self._level(first, stop) if self.kinds[at] in kinds]

    def _cuts(self, kinds: list[int], first: int, stop: int) -> list[int]:
        """Lines break before these tokens, or after one that a comment parts from its operand."""
        found = [at for at in self._find(kinds, first, stop) if at > first]
        return sorted({at + self._ends_line(at) for at in found} - {stop})

    def _ends_line(self, at: int) -> bool:
        return self.kinds[at] in _ARROWS and at + 1 in self.comments and at not in self.comments

    def _fits(self, first: int, stop: int, column: int | None = None) -> bool:
        """On the current line, or on one that starts at `column`."""
        is_fresh = self.is_fresh or column is not None
        size = self.offsets[stop] - self.offsets[first] - len(self.spaces[first]) * is_fresh
        is_forced = self.forced[stop] > self.forced[first + is_fresh]
        return not is_forced and (self.page.column if column is None else column) + size <= WIDTH

    def _put(self, first: int, stop: int, indent: int) -> None:
        for at in range(first, stop):
            if not self.is_fresh and (at in self.comments or self._is_overfull(at)):
                self._break(at, indent)
            self.page.write(self.texts[at] if self.is_fresh else self.spaces[at] + self.texts[at])
            self.is_fresh = False

    def _is_overfull(self, at: int) -> bool:
        """Only a very long run of brackets is broken. A line may pass the width by a few."""
        return self.kinds[at] in (*OPENING, *CLOSING) and self.page.column > 2 * WIDTH

    def _break(self, before: int, indent: int) -> None:
        if before in self.comments:
            beside, *below = self.comments[before]
            self.page.remark(beside.text)
            self.page.comment_lines(below, indent, 1)
        self.page.new_line(indent)
        self.is_fresh = True
