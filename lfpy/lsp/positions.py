"""Between offsets in a source and the positions of the Language Server Protocol.

pygls has a codec of its own, but it also ends a line at a form feed or at U+2028.
"""

from __future__ import annotations

from lsprotocol import types

from lfpy.syntax.source import Source, Span

_CODECS = {"utf-8": ("utf-8", 1), "utf-16": ("utf-16-le", 2), "utf-32": ("utf-32-le", 4)}


class Positions:
    """Columns count the code units of `encoding`, on which client and server have agreed."""

    def __init__(self, encoding: str = "utf-16") -> None:
        self._codec, self._unit = _CODECS[encoding]

    def width(self, text: str) -> int:
        if text.isascii():
            return len(text)
        return len(text.encode(self._codec, "surrogatepass")) // self._unit

    def position(self, source: Source, offset: int) -> types.Position:
        line, column = source.position(offset)
        return types.Position(line - 1, self.width(source.text[offset - column + 1 : offset]))

    def range(self, span: Span) -> types.Range:
        source = span.source
        return types.Range(self.position(source, span.start), self.position(source, span.end))

    def offset(self, source: Source, position: types.Position) -> int:
        """A position past the end of its line, or of the text, stands for that end."""
        starts = source.line_starts()
        if position.line >= len(starts):
            return len(source.text)
        offset, left = starts[position.line], position.character
        for character in source.line(position.line + 1):
            left -= self.width(character)
            if left < 0:
                break
            offset += 1
        return offset
