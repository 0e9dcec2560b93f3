"""The requests that help to write and rewrite: rename, signature help, inlay hints, formatting."""

from __future__ import annotations

from collections.abc import Awaitable, Callable
from functools import partial
from typing import Any, Protocol, TypeVar

from lsprotocol import types
from pygls.exceptions import JsonRpcContentModified, JsonRpcException
from pygls.lsp.server import LanguageServer

from lfpy.lsp.buffers import Buffer, Buffers
from lfpy.lsp.formatting import layout_edits
from lfpy.lsp.inlay_hints import implicit_types
from lfpy.lsp.project import File, Project
from lfpy.lsp.rename import RefusedError, renamable, rename
from lfpy.lsp.settings import Settings
from lfpy.lsp.signature_help import signature_at

MAX_HINT_LENGTH = 60  # The tooltip has the rest.

Answer = TypeVar("Answer")


class _Ask(Protocol):
    async def __call__(
        self,
        buffer: Buffer,
        is_ready: Callable[[Project, File], bool],
        answer: Callable[[Project, File], Answer],
    ) -> Answer | None: ...


class Editing:
    """`look_again` has the worker catch up with the disk before it answers anything more."""

    def __init__(
        self,
        server: LanguageServer,
        buffers: Buffers,
        ask: _Ask,
        look_again: Callable[[Buffer], None],
    ) -> None:
        self._server = server
        self._buffers = buffers
        self._ask = ask
        self._look_again = look_again
        self.settings = Settings(server)
        self.line_ends: dict[str, str] = {}  # By URI. The texts of the buffers all have LF.
        triggers = types.SignatureHelpOptions(trigger_characters=[" "], retrigger_characters=[")"])
        self._add(types.TEXT_DOCUMENT_PREPARE_RENAME, self._prepare_rename)
        self._add(types.TEXT_DOCUMENT_RENAME, self._rename)
        self._add(types.TEXT_DOCUMENT_SIGNATURE_HELP, self._signature_help, triggers)
        self._add(types.TEXT_DOCUMENT_INLAY_HINT, self._inlay_hints)
        self._add(types.TEXT_DOCUMENT_FORMATTING, self._formatting)

    def _add(
        self,
        method: str,
        handle: Callable[[Buffer, Any], Awaitable[object]],
        options: object = None,
    ) -> None:
        @self._server.feature(method, options)
        async def handler(params: Any) -> object:
            buffer = self._buffers.by_uri.get(params.text_document.uri)
            try:
                return None if buffer is None else await handle(buffer, params)
            except RefusedError as refusal:
                raise JsonRpcException(str(refusal), types.LSPErrorCodes.RequestFailed) from None

    async def _up_to(
        self,
        buffer: Buffer,
        position: types.Position,
        answer: Callable[[Project, File, int], Answer],
    ) -> Answer | None:
        offset = self._buffers.positions.offset(buffer.source, position)
        return await self._ask(
            buffer,
            lambda project, file: project.has_loaded(file, offset),
            lambda project, file: answer(project, file, offset),
        )

    async def _prepare_rename(
        self, buffer: Buffer, params: types.PrepareRenameParams
    ) -> types.PrepareRenamePlaceholder | None:
        found = await self._up_to(buffer, params.position, renamable)
        if found is None:
            return None
        place = self._buffers.positions.range(found.name)
        return types.PrepareRenamePlaceholder(place, found.name.text)

    async def _rename(self, buffer: Buffer, params: types.RenameParams) -> types.WorkspaceEdit:
        # Edits made for an earlier text of a file would damage it.
        self._look_again(buffer)
        asked_of = [other.source for other in self._buffers.by_uri.values()]
        offset = self._buffers.positions.offset(buffer.source, params.position)
        find = partial(rename, offset=offset, new=params.new_name)
        spans = await self._ask(buffer, lambda project, _: project.is_loaded, find)
        if asked_of != [other.source for other in self._buffers.by_uri.values()]:
            raise JsonRpcContentModified()
        if spans is None:
            raise RefusedError("there is no name here to rename")
        changes: dict[str, list[types.TextEdit]] = {}
        for place in self._buffers.locations(spans):
            changes.setdefault(place.uri, []).append(types.TextEdit(place.range, params.new_name))
        return types.WorkspaceEdit(changes=changes)

    async def _signature_help(
        self, buffer: Buffer, params: types.SignatureHelpParams
    ) -> types.SignatureHelp | None:
        found = await self._up_to(buffer, params.position, signature_at)
        if found is None:
            return None
        client = self._server.client_capabilities.text_document
        wishes = client and client.signature_help and client.signature_help.signature_information
        parts = wishes.parameter_information if wishes else None
        width, has_offsets = self._buffers.positions.width, parts and parts.label_offset_support
        arguments = []
        for at in found.arguments:
            word = found.words[at]
            end = width(" ".join(found.words[: at + 1]))
            label = (end - width(word), end) if has_offsets else word
            arguments.append(types.ParameterInformation(label))
        signature = types.SignatureInformation(" ".join(found.words), parameters=arguments)
        # Left unset, it goes out as null, which newer editors take for "none is active".
        signature.active_parameter = found.active
        return types.SignatureHelp([signature], active_signature=0, active_parameter=found.active)

    async def _inlay_hints(
        self, buffer: Buffer, params: types.InlayHintParams
    ) -> list[types.InlayHint]:
        if not self.settings.shows_inlay_hints:
            return []
        positions = self._buffers.positions
        start = positions.offset(buffer.source, params.range.start)
        found = await self._up_to(
            buffer,
            params.range.end,
            lambda project, file, end: implicit_types(project, file, start, end),
        )
        return [_hint(positions.position(buffer.source, at), type) for at, type in found or []]

    async def _formatting(
        self, buffer: Buffer, _: types.DocumentFormattingParams
    ) -> list[types.TextEdit]:
        # It needs nothing loaded, only the worker's stack. A configuration gets no answer there.
        edits = await self._ask(buffer, lambda *_: True, lambda _, file: layout_edits(file.source))
        line_end = self.line_ends[buffer.uri]
        return [
            types.TextEdit(self._buffers.positions.range(span), text.replace("\n", line_end))
            for span, text in edits or []
        ]


def _hint(position: types.Position, type: str) -> types.InlayHint:
    hint = types.InlayHint(position, f":{type}", kind=types.InlayHintKind.Type)
    if len(type) > MAX_HINT_LENGTH:
        hint.label, hint.tooltip = f":{type[:MAX_HINT_LENGTH]}...", type
    return hint
