"""The layout of `lfpy fmt` as small edits, so that the cursor and the editor's marks stay put."""

from __future__ import annotations

import re

from lfpy.syntax.layout import formatted
from lfpy.syntax.source import Source, Span

_GAP = re.compile(r"(\s*)(?:\S|\Z)")


def layout_edits(source: Source) -> list[tuple[Span, str]]:
    old = source.text
    new = formatted(old)
    if new == old:
        return []
    if "".join(old.split()) != "".join(new.split()):
        return [(Span(source, 0, len(old)), new)]
    # Both have a gap, which may be empty, before each visible character and at the end.
    gaps = zip(_GAP.finditer(old), _GAP.finditer(new), strict=False)
    return [(Span(source, *was.span(1)), now[1]) for was, now in gaps if was[1] != now[1]]
