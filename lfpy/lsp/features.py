"""The requests of the Language Server Protocol that lfpy answers."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial

from lsprotocol import types

from lfpy.lsp import completion, hover, navigation, outline
from lfpy.lsp.code_actions import add_code_actions
from lfpy.lsp.project import File, Project
from lfpy.lsp.server import Answer, Server

MAX_SYMBOLS = 500

AtCursor = (
    types.HoverParams | types.DefinitionParams | types.ReferenceParams | types.CompletionParams
)


def add_features(server: Server) -> None:
    legend = types.SemanticTokensLegend(outline.TOKEN_TYPES, outline.TOKEN_MODIFIERS)
    server.feature(types.TEXT_DOCUMENT_HOVER)(_hover)
    server.feature(types.TEXT_DOCUMENT_DEFINITION)(_definition)
    server.feature(types.TEXT_DOCUMENT_REFERENCES)(_references)
    server.feature(types.TEXT_DOCUMENT_COMPLETION)(_completion)
    server.feature(types.TEXT_DOCUMENT_DOCUMENT_SYMBOL)(_document_symbols)
    server.feature(types.WORKSPACE_SYMBOL)(_workspace_symbols)
    server.feature(types.TEXT_DOCUMENT_SEMANTIC_TOKENS_FULL, legend)(_semantic_tokens)
    add_code_actions(server)


async def _at_cursor(
    server: Server,
    params: AtCursor,
    answer: Callable[[Project, File, int], Answer],
    is_ready: Callable[[Project, File, int], bool] = Project.has_loaded,
) -> Answer | None:
    buffer = server.buffers.by_uri.get(params.text_document.uri)
    if buffer is None:
        return None
    offset = server.buffers.positions.offset(buffer.source, params.position)
    return await server.ask(
        buffer,
        lambda project, file: is_ready(project, file, offset),
        lambda project, file: answer(project, file, offset),
    )


async def _on_file(
    server: Server, uri: str, answer: Callable[[Project, File], Answer]
) -> Answer | None:
    buffer = server.buffers.by_uri.get(uri)
    return None if buffer is None else await server.ask(buffer, Project.has_loaded, answer)


async def _hover(ls: Server, params: types.HoverParams) -> types.Hover | None:
    found = await _at_cursor(ls, params, hover.hover, hover.is_ready)
    if found is None:
        return None
    client = ls.client_capabilities.text_document
    formats = client.hover.content_format if client and client.hover else None
    if types.MarkupKind.Markdown in (formats or []):
        content = types.MarkupContent(types.MarkupKind.Markdown, found.markdown())
    else:
        content = types.MarkupContent(types.MarkupKind.PlainText, "\n".join(found.lines))
    return types.Hover(content, ls.buffers.positions.range(found.span))


async def _definition(ls: Server, params: types.DefinitionParams) -> types.Location | None:
    span = await _at_cursor(ls, params, navigation.definition)
    return None if span is None else ls.buffers.locations([span])[0]


async def _references(ls: Server, params: types.ReferenceParams) -> list[types.Location]:
    find = partial(navigation.references, with_declaration=params.context.include_declaration)
    spans = await _at_cursor(ls, params, find, lambda project, *_: project.is_loaded)
    return ls.buffers.locations(spans or [])


async def _completion(ls: Server, params: types.CompletionParams) -> types.CompletionList | None:
    found = await _at_cursor(ls, params, completion.complete)
    if found is None:
        return None
    typed = ls.buffers.positions.range(found.span)
    items = [
        types.CompletionItem(
            offer.text,
            kind=types.CompletionItemKind(offer.kind.value),
            detail=offer.detail or None,
            sort_text=f"{rank:05}",
            text_edit=types.TextEdit(typed, offer.text),
        )
        for rank, offer in enumerate(found.offers)
    ]
    return types.CompletionList(is_incomplete=found.is_partial, items=items)


def _information(server: Server, symbols: list[outline.Symbol]) -> list[types.SymbolInformation]:
    places = server.buffers.locations([symbol.name for symbol in symbols])
    return [
        types.SymbolInformation(place, symbol.name.text, symbol.kind, container_name=symbol.family)
        for place, symbol in zip(places, symbols, strict=True)
    ]


async def _document_symbols(
    ls: Server, params: types.DocumentSymbolParams
) -> list[types.DocumentSymbol] | list[types.SymbolInformation]:
    uri = params.text_document.uri
    symbols = await _on_file(ls, uri, lambda *where: list(outline.symbols(*where))) or []
    client = ls.client_capabilities.text_document
    wishes = client.document_symbol if client else None
    if not (wishes and wishes.hierarchical_document_symbol_support):
        return _information(ls, symbols)
    range = ls.buffers.positions.range
    return [
        types.DocumentSymbol(s.name.text, s.kind, range(s.whole), range(s.name), detail=s.family)
        for s in symbols
    ]


async def _workspace_symbols(
    ls: Server, params: types.WorkspaceSymbolParams
) -> list[types.SymbolInformation]:
    query = params.query.lower()
    seen: set[str] = set()

    def search(project: Project, _: File) -> list[outline.Symbol]:
        files = [file for file in project.files if file.key not in seen]
        symbols = [symbol for file in files for symbol in outline.symbols(project, file)]
        seen.update(file.key for file in files)
        return [symbol for symbol in symbols if query in symbol.name.text.lower()]

    found: list[outline.Symbol] = []
    for buffer in ls.buffers.by_key().values():
        found += await ls.ask(buffer, lambda project, _: project.is_loaded, search) or []
    found.sort(key=lambda symbol: len(symbol.name.text))
    return _information(ls, found[:MAX_SYMBOLS])


async def _semantic_tokens(ls: Server, params: types.SemanticTokensParams) -> types.SemanticTokens:
    encode = partial(outline.semantic_tokens, positions=ls.buffers.positions)
    return types.SemanticTokens(await _on_file(ls, params.text_document.uri, encode) or [])
