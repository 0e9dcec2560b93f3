"""The comment line by which a source or a configuration asks for the extended mode."""

from __future__ import annotations

import re
from typing import Final

from lfpy.syntax.lexer import tokenize
from lfpy.syntax.source import Source

_LINE: Final = r"(?m)^[ \t]*%+[ \t]+lfpy:[ \t]*extended[ \t]*$"
_MAX_LOOKS: Final = 20  # Each costs a pass over the text.


def asks_for_extension(source: Source) -> bool:
    """Whether it has the line outside a longer comment, or is listed by what asks for the mode."""
    if source.is_listed_as_extended:
        return True
    text = source.text
    starts = [found.start() for found in re.finditer(_LINE, text)] if "lfpy:" in text else []
    if source.path.lower().endswith(".cfg"):
        return bool(starts)
    return any(_is_code(text[:start]) for start in starts[:_MAX_LOOKS])


def _is_code(before: str) -> bool:
    tokens = tokenize(Source("", f"{before}probe"))
    return len(before) in tokens.starts
