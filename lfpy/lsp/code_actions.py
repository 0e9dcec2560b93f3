"""Code actions in the protocol's terms. Only "finish" is too slow to come with its edit."""

from __future__ import annotations

import asyncio
import uuid
from collections.abc import AsyncIterator, Callable
from contextlib import asynccontextmanager, suppress
from functools import partial
from typing import Any

from lsprotocol import types
from pygls.exceptions import JsonRpcContentModified, JsonRpcException, JsonRpcInvalidParams

from lfpy.lsp import fixes, unfinished
from lfpy.lsp.buffers import Buffer
from lfpy.lsp.project import File, Project
from lfpy.lsp.server import Server
from lfpy.lsp.worker import Errand
from lfpy.syntax.diagnostics import Edit

FINISH = "lfpy.finish"
_KIND = types.CodeActionKind.QuickFix


def add_code_actions(server: Server) -> None:
    options = types.CodeActionOptions(code_action_kinds=[_KIND], resolve_provider=True)
    server.feature(types.TEXT_DOCUMENT_CODE_ACTION, options)(_code_actions)
    server.feature(types.CODE_ACTION_RESOLVE)(_resolve)
    server.command(FINISH)(_finish_command)


async def _code_actions(ls: Server, params: types.CodeActionParams) -> list[types.CodeAction]:
    buffer, only = ls.buffers.by_uri.get(params.text_document.uri), params.context.only
    if buffer is None or (only and _KIND not in only):
        return []
    start = ls.buffers.positions.offset(buffer.source, params.range.start)
    end = max(start, ls.buffers.positions.offset(buffer.source, params.range.end))

    def find(project: Project, file: File) -> tuple[list[fixes.Fix], str]:
        claim = unfinished.claim_at(project, file, start)
        title = "" if claim is None else unfinished.title(claim)
        return list(fixes.fixes(project, file, start, end)), title

    is_ready = partial(fixes.is_ready, start=start, end=end)
    found, finish = await ls.ask(buffer, is_ready, find) or ([], "")
    actions = [
        types.CodeAction(
            fix.title,
            kind=_KIND,
            diagnostics=None if fix.diagnostic is None else [ls.publisher.convert(fix.diagnostic)],
            is_preferred=fix.is_preferred or None,
            edit=_workspace_edit(ls, fix.edits),
        )
        for fix in found
        if fix.edits
    ]
    actions += _finish_action(ls, buffer, start, finish) if finish else []
    return actions + _refusals(ls, [fix.title for fix in found if not fix.edits])


def _refusals(server: Server, titles: list[str]) -> list[types.CodeAction]:
    """For an editor that can show an action as disabled."""
    client = server.client_capabilities.text_document
    if not (client and client.code_action and client.code_action.disabled_support):
        return []
    return [
        types.CodeAction(title, kind=_KIND, disabled=types.CodeActionDisabled(title))
        for title in titles
    ]


def _workspace_edit(server: Server, edits: list[Edit]) -> types.WorkspaceEdit:
    changes: dict[str, list[types.TextEdit]] = {}
    edits = sorted(edits, key=lambda edit: (edit.span.start, edit.span.end))
    for edit, place in zip(edits, server.buffers.locations([e.span for e in edits]), strict=True):
        changes.setdefault(place.uri, []).append(types.TextEdit(place.range, edit.text))
    return types.WorkspaceEdit(changes=changes)


def _finish_action(
    server: Server, buffer: Buffer, offset: int, title: str
) -> list[types.CodeAction]:
    """A command, if the editor takes edits from a server; else an edit that is yet to resolve."""
    action = types.CodeAction(title, kind=_KIND)
    client, place = server.client_capabilities, [buffer.uri, buffer.version, offset]
    wishes = client.text_document and client.text_document.code_action
    if client.workspace and client.workspace.apply_edit:
        action.command = types.Command(action.title, FINISH, arguments=place)
    elif wishes and wishes.resolve_support and "edit" in wishes.resolve_support.properties:
        action.data = place
    else:
        return []
    return [action]


async def _resolve(ls: Server, action: types.CodeAction) -> types.CodeAction:
    if action.data is not None:
        action.edit = await _finish(ls, action.data)
    return action


async def _finish_command(ls: Server, *place: Any) -> None:
    edit = await _finish(ls, list(place))
    if edit is not None:
        await ls.workspace_apply_edit_async(
            types.ApplyWorkspaceEditParams(edit, "Finish the proof")
        )


async def _finish(server: Server, place: object) -> types.WorkspaceEdit | None:
    if not isinstance(place, list) or list(map(type, place)) != [str, int, int]:
        raise JsonRpcInvalidParams("expected a URI, its version and an offset")
    uri, version, offset = place
    buffer = server.buffers.by_uri.get(uri)
    if buffer is None or buffer.version != version:
        raise JsonRpcContentModified()
    stop = asyncio.get_running_loop().create_future()
    async with _progress(server, stop) as show:
        is_ready = partial(fixes.is_ready, start=offset, end=offset)
        start = partial(_errand, offset=offset, show=show)
        work = asyncio.ensure_future(server.ask(buffer, is_ready, start))
        try:
            await asyncio.wait([work, stop], return_when=asyncio.FIRST_COMPLETED)
        finally:
            work.cancel()
    # It was cancelled, or the user has gone on typing.
    if not work.done() or isinstance(work.exception(), JsonRpcContentModified):
        return None
    edits, problem = work.result() or ([], "there is no theorem to finish here")
    if problem:
        server.window_show_message(types.ShowMessageParams(types.MessageType.Warning, problem))
    return _workspace_edit(server, edits) if edits else None


def _errand(project: Project, file: File, offset: int, show: Callable[[str], None]) -> Any:
    """The worker runs it, and answers with its edits and its problem."""
    claim = unfinished.claim_at(project, file, offset)
    return None if claim is None else Errand(unfinished.search_for(project, claim, show))


@asynccontextmanager
async def _progress(
    server: Server, stop: asyncio.Future[None]
) -> AsyncIterator[Callable[[str], None]]:
    """Gives a function with which any thread can report. The user's cancellation ends `stop`."""
    progress, token = server.work_done_progress, str(uuid.uuid4())
    window, loop = server.client_capabilities.window, asyncio.get_running_loop()
    if window is not None and window.work_done_progress:
        with suppress(JsonRpcException):
            await progress.create_async(token)
            progress.begin(token, types.WorkDoneProgressBegin("proving", cancellable=True))
            progress.tokens[token].add_done_callback(lambda _: stop.cancel())

    def report(message: str) -> None:
        if token in progress.tokens:
            progress.report(token, types.WorkDoneProgressReport(message=message))

    def show(message: str) -> None:
        with suppress(RuntimeError):  # The loop has closed.
            loop.call_soon_threadsafe(report, message)

    try:
        yield show
    finally:
        if token in progress.tokens:
            progress.end(token, types.WorkDoneProgressEnd())
