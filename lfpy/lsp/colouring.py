"""What each token of a file is, so that an editor can colour it."""

from __future__ import annotations

import re
from collections.abc import Iterator

from lfpy.development.contents import Block, BlockUnion
from lfpy.kernel.terms import Constant, is_family
from lfpy.lsp.project import File, Project
from lfpy.syntax import lexer
from lfpy.view.names import Local, occurrences
from lfpy.view.timeline import in_turn

_BY_KIND = {
    lexer.TYPE: "keyword",
    lexer.STRING: "string",
    **dict.fromkeys([lexer.ARROW, lexer.BACK_ARROW, lexer.EQUALS], "operator"),
    **dict.fromkeys(lexer.KEYWORDS.values(), "keyword"),
}
_BY_ROLE = {"number": "number", "word": "keyword", "module": "namespace"}
_LINE = re.compile(r"\S(?:[^\n]*\S)?")


def classified(project: Project, file: File) -> Iterator[tuple[int, int, str, bool]]:
    """The start, end and type of each token, and whether it declares its name."""
    names = {}
    for step in in_turn(project.state, file.steps):
        names.update(
            {found.span.start: found for found in occurrences(project.state, file.tokens, step)}
        )
    tokens, text = file.tokens, file.source.text
    previous = 0
    for kind, start, end in zip(tokens.kinds, tokens.starts, tokens.ends, strict=True):
        # All that the lexer has passed over is a comment.
        for line in _LINE.finditer(text, previous, len(text) if kind == lexer.END else start):
            yield line.start(), line.end(), "comment", False
        previous = end
        found = names.get(start)
        type = _BY_KIND.get(kind) if found is None else _type_of(found.meaning)
        if type is not None:
            yield start, end, type, found is not None and found.is_declaration


def _type_of(meaning: object) -> str | None:
    if isinstance(meaning, Local):
        return "parameter" if meaning.is_bound else "variable"
    if isinstance(meaning, Constant):
        if meaning.value is not None:
            return "number"
        return "type" if is_family(meaning) else "function"
    if isinstance(meaning, Block | BlockUnion):
        return "namespace"
    return _BY_ROLE.get(meaning) if type(meaning) is str else None
