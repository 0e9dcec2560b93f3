"""Sends diagnostics to the editor, and shows it that a check is under way."""

from __future__ import annotations

import asyncio
import uuid

from lsprotocol import types
from pygls.exceptions import JsonRpcException
from pygls.lsp.server import LanguageServer

from lfpy.explain.output.as_text import visible
from lfpy.lsp.buffers import Buffers
from lfpy.lsp.findings import Findings
from lfpy.syntax.diagnostics import Diagnostic
from lfpy.syntax.source import Source, Span

# For so many seconds after an edit, part of a result waits for the rest, or the list would flicker.
HOLD = 0.03

_SEVERITIES = {
    "error": types.DiagnosticSeverity.Error,
    "warning": types.DiagnosticSeverity.Warning,
    "information": types.DiagnosticSeverity.Information,
}


class Publisher:
    """All of it runs on the event loop."""

    def __init__(self, server: LanguageServer, buffers: Buffers) -> None:
        self._server = server
        self._buffers = buffers
        self._revision = 0
        self._hold_until = 0.0
        self._held: asyncio.TimerHandle | None = None
        # By key, what the editor shows.
        self._shown: dict[str, types.PublishDiagnosticsParams] = {}
        self._finished = asyncio.Event()
        self._progress: asyncio.Task[None] | None = None

    def expect(self, revision: int) -> None:
        """A buffer has changed, so findings about earlier revisions are stale."""
        self._revision = revision
        self._hold_until = asyncio.get_running_loop().time() + HOLD
        self._set_finished(False)

    def receive(self, findings: Findings) -> None:
        if self._held is not None:
            self._held.cancel()
        if findings.revision != self._revision:
            return
        loop = asyncio.get_running_loop()
        if findings.is_complete or loop.time() >= self._hold_until:
            self._publish(findings)
            self._set_finished(findings.is_complete)
        else:
            self._held = loop.call_at(self._hold_until, self.receive, findings)

    def _publish(self, findings: Findings) -> None:
        buffers = self._buffers.by_key()
        for key in sorted({*self._shown, *findings.diagnostics, *findings.checked}):
            found = findings.diagnostics.get(key, [])
            buffer, shown = buffers.get(key), self._shown.get(key)
            if not found and key not in findings.checked and not (shown and shown.diagnostics):
                continue
            if buffer is not None:
                uri = buffer.uri
            else:
                uri = shown.uri if shown else self._buffers.uri(_span(found[0], key).source.path)
            version = None if buffer is None else buffer.version
            message = types.PublishDiagnosticsParams(uri, [*map(self.convert, found)], version)
            if message != shown:
                self._server.text_document_publish_diagnostics(message)
                self._shown[key] = message

    def forget(self, key: str) -> None:
        """An editor may drop the diagnostics of a buffer that it closes, so they go out again."""
        if key in self._shown:
            self._shown[key].version = -1

    def convert(self, diagnostic: Diagnostic) -> types.Diagnostic:
        lines = [diagnostic.message]
        lines += [diagnostic.label] if diagnostic.label else []
        lines += [f"note: {note}" for note in diagnostic.notes]
        lines += [f"help: {advice}" for advice in diagnostic.help]
        places = self._buffers.locations([span for span, _ in diagnostic.related])
        related = [
            types.DiagnosticRelatedInformation(place, visible(text))
            for place, (_, text) in zip(places, diagnostic.related, strict=True)
        ]
        return types.Diagnostic(
            range=self._buffers.positions.range(_span(diagnostic, "")),
            message="\n".join(map(visible, "\n".join(lines).split("\n"))),
            severity=_SEVERITIES[diagnostic.severity],
            code=diagnostic.kind,
            source="lfpy",
            related_information=related or None,
        )

    def _set_finished(self, is_finished: bool) -> None:
        if is_finished:
            self._finished.set()
            return
        self._finished.clear()
        window = self._server.client_capabilities.window
        if self._progress is None and window is not None and window.work_done_progress:
            self._progress = asyncio.create_task(self._show_progress())

    async def _show_progress(self) -> None:
        progress, token = self._server.work_done_progress, str(uuid.uuid4())
        try:
            await progress.create_async(token)
        except JsonRpcException:
            return  # The editor refuses, and is not asked again.
        progress.begin(token, types.WorkDoneProgressBegin(title="checking"))
        while not self._finished.is_set():
            await self._finished.wait()
        self._progress = None
        progress.end(token, types.WorkDoneProgressEnd())


def _span(diagnostic: Diagnostic, path: str) -> Span:
    return diagnostic.span or Span(Source(path, ""), 0, 0)
