"""Python counts characters, and the page counts the units of UTF-16."""

from __future__ import annotations

import re
from bisect import bisect_left
from functools import lru_cache

from lfpy.syntax.source import Source, Span

_TWO_UNITS = re.compile("[\U00010000-\U0010ffff]")


@lru_cache(maxsize=16)
def _wide(source: Source) -> list[int]:
    return [found.start() for found in _TWO_UNITS.finditer(source.text)]


def to_page(source: Source, offset: int) -> int:
    return offset + bisect_left(_wide(source), offset)


def from_page(source: Source, units: int) -> int:
    wide = _wide(source)
    before = bisect_left(range(len(wide)), units, key=lambda count: wide[count] + count)
    return min(units - before, len(source.text))


def place(span: Span) -> dict[str, object]:
    source = span.source
    return {
        "file": source.path,
        "line": source.position(span.start)[0],
        "from": to_page(source, span.start),
        "to": to_page(source, span.end),
    }
