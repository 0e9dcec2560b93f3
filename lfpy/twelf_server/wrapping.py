"""Breaks a printed declaration or term into lines, for `Print.width` and `Print.indent`."""

from __future__ import annotations

import re
from itertools import pairwise

_WORD = re.compile(r'(?:"[^"]*"|[^ ])+')
_STRING = re.compile(r'"[^"]*"')
_MAX_LEVELS = 40  # Below that, lines are only filled: the work must not grow with the depth.
# The kinds of space, those that break first first.
_BEFORE_BODY, _AFTER_NAME, _AFTER_BINDERS, _BEFORE_ARROW, _OTHER = range(5)


def wrapped(text: str, width: int, indent: int) -> str:
    """Only spaces change. A word that is longer than a line sticks out."""
    if len(text) <= width or not text.strip():
        return text
    layout = _Layout(text, width, indent)
    layout.write(0, len(layout.words), 0)
    return "".join(layout.pieces)


class _Layout:
    def __init__(self, text: str, width: int, indent: int) -> None:
        self.words: list[str] = _WORD.findall(text)
        self.pieces: list[str] = []
        self._width = width
        self._indent = indent
        self._column = 0
        self._offsets = [0]
        self._ranks: list[tuple[int, int]] = []  # Of the space before each word: depth and kind.
        depth, previous = 0, ""
        for word in self.words:
            self._offsets.append(self._offsets[-1] + len(word) + 1)
            self._ranks.append((depth, _kind(previous, word)))
            marks, previous = _STRING.sub("", word), word
            depth += sum(map(marks.count, "([{")) - sum(map(marks.count, ")]}"))

    def write(self, first: int, stop: int, level: int) -> None:
        """Break at the weakest spaces, and put as many of the parts on a line as fit."""
        if stop - first == 1 or self._fits(first, stop, 0):
            self._put(" ".join(self.words[first:stop]))
            return
        cuts = list(range(first + 1, stop))
        if level < _MAX_LEVELS:
            weakest = min(self._ranks[first + 1 : stop])
            cuts = [at for at in cuts if self._ranks[at] == weakest]
        margin = min(self._column + self._indent, self._width // 2, 200)
        was_broken = False
        for start, end in pairwise([first, *cuts, stop]):
            if start > first and (was_broken or not self._fits(start, end, 1)):
                self.pieces.append("\n" + " " * margin)
                self._column = margin
            elif start > first:
                self._put(" ")
            was_broken = end - start > 1 and not self._fits(start, end, 0)
            self.write(start, end, level + 1)

    def _fits(self, first: int, stop: int, gap: int) -> bool:
        return self._column + gap + self._offsets[stop] - self._offsets[first] - 1 <= self._width

    def _put(self, text: str) -> None:
        self.pieces.append(text)
        self._column += len(text)


def _kind(previous: str, word: str) -> int:
    if word == "=":
        return _BEFORE_BODY
    if previous in (":", "="):
        return _AFTER_NAME
    if previous.endswith(("}", "]")) and not word.startswith(("{", "[")):
        return _AFTER_BINDERS
    return _BEFORE_ARROW if word in ("->", "<-") else _OTHER
