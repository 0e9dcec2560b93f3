"""Views of a whole file: what it declares, and how to colour it."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import dataclass

from lsprotocol.types import SymbolKind

from lfpy.development.contents import Block, BlockUnion
from lfpy.kernel.terms import Constant, family_of, is_family
from lfpy.lsp.navigation import origin_of
from lfpy.lsp.positions import Positions
from lfpy.lsp.project import File, Project
from lfpy.syntax import lexer
from lfpy.syntax.declarations import MODULE_KEYWORDS
from lfpy.syntax.source import Span
from lfpy.view.names import Local, occurrences
from lfpy.view.timeline import in_turn

TOKEN_TYPES = [
    *("type", "function", "variable", "parameter", "namespace"),
    *("keyword", "operator", "number", "string", "comment"),
]
TOKEN_MODIFIERS = ["declaration"]

_BY_KIND = {
    lexer.TYPE: "keyword",
    lexer.STRING: "string",
    **dict.fromkeys([lexer.ARROW, lexer.BACK_ARROW, lexer.EQUALS], "operator"),
    **dict.fromkeys(lexer.KEYWORDS.values(), "keyword"),
}
_BY_ROLE = {"number": "number", "word": "keyword", "module": "namespace"}
_LINE = re.compile(r"\S(?:[^\n]*\S)?")


@dataclass
class Symbol:
    name: Span
    whole: Span
    kind: SymbolKind
    family: str | None = None


def symbols(project: Project, file: File) -> Iterator[Symbol]:
    """Refused declarations are listed too, so that the outline holds still while one types."""
    for step in file.steps:
        for constant in [] if step.keyword in MODULE_KEYWORDS else step.constants:
            origin = origin_of(project, constant)
            if origin is not None and is_family(constant):
                yield Symbol(origin.name, step.span, SymbolKind.Class)
            elif origin is not None:
                kind = SymbolKind.Function if constant.definition else SymbolKind.Constructor
                yield Symbol(origin.name, step.span, kind, family_of(constant.type).name)
        if step.is_lost or step.keyword == "block":
            kind = SymbolKind.Namespace if step.keyword == "block" else SymbolKind.Constant
            for found in occurrences(project.state, file.tokens, step):
                is_named = found.meaning is not None and not isinstance(found.meaning, Local)
                if found.is_declaration and is_named:
                    yield Symbol(found.span, step.span, kind)


def semantic_tokens(project: Project, file: File, positions: Positions) -> list[int]:
    """Five numbers for each token, each placed relative to the one before."""
    source = file.source
    data: list[int] = []
    line = offset = 0
    for start, end, type, is_declaration in _classified(project, file):
        lines = source.text.count("\n", offset, start)
        if lines:
            line += lines
            offset = source.line_starts()[line]
        data += [lines, positions.width(source.text[offset:start])]
        data += [positions.width(source.text[start:end]), TOKEN_TYPES.index(type)]
        data.append(int(is_declaration))
        offset = start
    return data


def _classified(project: Project, file: File) -> Iterator[tuple[int, int, str, bool]]:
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
