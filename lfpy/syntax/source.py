"""Source text and places in it."""

from __future__ import annotations

from bisect import bisect_right
from typing import final


@final
class Source:
    """Decoded text whose lines all end in LF. `path` is the name shown to the user."""

    def __init__(self, path: str, text: str) -> None:
        self.path = path
        self.text = text
        self.is_listed_as_extended = False  # Whether its configuration asks for the extended mode.
        self._line_starts: list[int] = []

    def line_starts(self) -> list[int]:
        if not self._line_starts:
            starts = [0]
            at = self.text.find("\n")
            while at >= 0:
                starts.append(at + 1)
                at = self.text.find("\n", at + 1)
            self._line_starts = starts
        return self._line_starts

    def position(self, offset: int) -> tuple[int, int]:
        """The line and column of `offset`, both from 1. Columns count characters."""
        starts = self.line_starts()
        line = bisect_right(starts, offset)
        return line, offset - starts[line - 1] + 1

    def line(self, number: int) -> str:
        start = self.line_starts()[number - 1]
        end = self.text.find("\n", start)
        return self.text[start:] if end < 0 else self.text[start:end]


@final
class Span:
    """The characters of `source` from `start` up to, and without, `end`."""

    def __init__(self, source: Source, start: int, end: int) -> None:
        self.source = source
        self.start = start
        self.end = end

    @property
    def text(self) -> str:
        return self.source.text[self.start : self.end]
