"""Diagnostics as text for a terminal, laid out as rustc does."""

from __future__ import annotations

import unicodedata
from typing import Final

from lfpy.syntax.diagnostics import Diagnostic
from lfpy.syntax.source import Span

MAX_COLUMNS: Final = 140  # Of a source line. A longer one is shown around the marked place.
MAX_LINES: Final = 4  # Of one span.
MAX_PROSE: Final = 4000  # Characters in one line of a message.

_RED, _YELLOW, _BLUE, _BOLD = "1;31", "1;33", "1;34", "1"


def render(diagnostic: Diagnostic, colour: bool = False) -> str:
    """Several lines, without a last line end. Only `colour` puts escape codes in them."""
    span, related = diagnostic.span, diagnostic.related
    places = [place for place, _ in related] + ([] if span is None else [span])
    last = max((place.source.position(place.end)[0] for place in places), default=1)
    page = _Page(len(str(last)), colour)
    tone = _RED if diagnostic.severity == "error" else _YELLOW
    title = page.paint(f"{diagnostic.severity}[{diagnostic.kind}]", tone)
    page.lines.append(title + page.paint(f": {_prose(diagnostic.message)}", _BOLD))
    marks = [] if span is None else [_Mark(span, "^", diagnostic.label, tone)]
    marks += [_Mark(place, "-", label, _BLUE) for place, label in related]
    while marks:
        first, *rest = marks
        beside = [mark for mark in rest if mark.line is not None and mark.line == first.line]
        page.excerpt(first, beside)
        marks = [mark for mark in rest if mark not in beside]
    if (diagnostic.notes or diagnostic.help) and any(place.source.text for place in places):
        page.row("", "")
    for note in diagnostic.notes:
        page.remark("note", note)
    for advice in diagnostic.help:
        page.remark("help", advice)
    return "\n".join(page.lines)


def visible(text: str) -> str:
    """`text` with its control characters, and all others that show as nothing, spelled out."""
    if text.isprintable():
        return text
    return "".join(c if c.isprintable() else f"<U+{ord(c):04X}>" for c in text)


def _prose(text: str) -> str:
    half = MAX_PROSE // 2
    return visible(text if len(text) <= MAX_PROSE else f"{text[:half]} ... {text[-half:]}")


def _source(text: str) -> str:
    return visible(text.replace("\t", "    "))


def _width(text: str) -> int:
    """How many cells of a terminal `text` takes."""
    marks = sum(unicodedata.category(c) in ("Mn", "Me") for c in text)
    return len(text) - marks + sum(unicodedata.east_asian_width(c) in "WF" for c in text)


class _Mark:
    def __init__(self, span: Span, sign: str, label: str, tone: str) -> None:
        self.span = span
        self.sign = sign
        self.label = label
        self.tone = tone
        number = span.source.position(span.start)[0]
        is_whole = "\n" not in span.text and len(span.source.line(number)) <= MAX_COLUMNS
        self.line = (span.source, number) if is_whole else None  # If other marks can share it.


class _Page:
    def __init__(self, gutter: int, colour: bool) -> None:
        self.gutter = gutter
        self.colour = colour
        self.lines: list[str] = []

    def paint(self, text: str, tone: str) -> str:
        return f"\x1b[{tone}m{text}\x1b[0m" if self.colour else text

    def row(self, number: str, text: str) -> None:
        self.lines.append(f"{self.paint(f'{number:>{self.gutter}} |', _BLUE)} {text}".rstrip())

    def remark(self, word: str, text: str) -> None:
        first, *rest = text.split("\n")
        margin = " " * (self.gutter + 1)
        lead = f"{self.paint('=', _BLUE)} {self.paint(word, _BOLD)}"
        self.lines.append(f"{margin}{lead}: {_prose(first)}")
        self.lines += [f"{margin}        {_prose(line)}".rstrip() for line in rest]

    def excerpt(self, mark: _Mark, beside: list[_Mark]) -> None:
        """The lines of `mark`. The marks `beside` it are on its only line."""
        span, arrow = mark.span, "-->" if mark.sign == "^" else ":::"
        source = span.source
        first, column = source.position(span.start)
        where = f"{source.path}:{first}:{column}" if source.text else source.path
        self.lines.append(f"{' ' * self.gutter}{self.paint(arrow, _BLUE)} {_prose(where)}")
        if not source.text:
            return
        self.row("", "")
        last = source.position(max(span.start, span.end - 1))[0]
        numbers = range(first, last + 1)
        for number in numbers if len(numbers) <= MAX_LINES else (first, first + 1, 0, last):
            if number == 0:
                self.lines.append(self.paint("...", _BLUE))
                continue
            line, offset = source.line(number), source.line_starts()[number - 1]
            start = span.start - offset if number == first else len(line) - len(line.lstrip(" \t"))
            end = span.end - offset if number == last else len(line.rstrip(" \t"))
            before, marked, after = _window(line, start, max(start, end))
            self.row(str(number), before + marked + after)
            if marked or number == last:
                self.underline(mark, before, marked, mark.label if number == last else "")
            for other in beside:
                before, marked, _ = _window(
                    line, other.span.start - offset, other.span.end - offset
                )
                self.underline(other, before, marked, other.label)

    def underline(self, mark: _Mark, before: str, marked: str, label: str) -> None:
        text = f"{mark.sign * max(1, _width(marked))} {_prose(label)}".rstrip()
        self.row("", " " * _width(before) + self.paint(text, mark.tone))


def _window(line: str, start: int, end: int) -> tuple[str, str, str]:
    """What to show of `line` before, within and after the marked part."""
    before, marked, after = line[:start], line[start:end], line[end:]
    if len(line) > MAX_COLUMNS:
        side = MAX_COLUMNS // 4
        before = before if len(before) <= side else "..." + before[-side:]
        after = after if len(after) <= side else after[:side] + "..."
        marked = marked if len(marked) <= 3 * side else f"{marked[:side]} ... {marked[-side:]}"
    return _source(before), _source(marked), _source(after)
