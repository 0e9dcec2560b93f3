"""Views of a whole file: what it declares, and how to colour it."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

from lsprotocol.types import SymbolKind

from lfpy.kernel.terms import family_of, is_family
from lfpy.lsp.colouring import classified
from lfpy.lsp.navigation import origin_of
from lfpy.lsp.positions import Positions
from lfpy.lsp.project import File, Project
from lfpy.syntax.declarations import MODULE_KEYWORDS
from lfpy.syntax.source import Span
from lfpy.view.names import Local, occurrences

TOKEN_TYPES = [
    *("type", "function", "variable", "parameter", "namespace"),
    *("keyword", "operator", "number", "string", "comment"),
]
TOKEN_MODIFIERS = ["declaration"]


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
    for start, end, type, is_declaration in classified(project, file):
        lines = source.text.count("\n", offset, start)
        if lines:
            line += lines
            offset = source.line_starts()[line]
        data += [lines, positions.width(source.text[offset:start])]
        data += [positions.width(source.text[start:end]), TOKEN_TYPES.index(type)]
        data.append(int(is_declaration))
        offset = start
    return data
