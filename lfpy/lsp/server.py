"""The language server: its life, and how it keeps up with the editor's buffers."""

from __future__ import annotations

import asyncio
import gc
import logging
import os
import signal
import sys
import threading
from collections.abc import Callable
from contextlib import suppress
from typing import Any, TypeVar

from lsprotocol import types
from pygls.exceptions import (
    JsonRpcContentModified,
    JsonRpcException,
    JsonRpcInvalidRequest,
    JsonRpcServerNotInitialized,
)
from pygls.lsp.server import LanguageServer
from pygls.protocol import LanguageServerProtocol, lsp_method

import lfpy
from lfpy.kernel.budget import LimitError
from lfpy.loader.state import Options
from lfpy.lsp.buffers import Buffer, Buffers
from lfpy.lsp.editing import Editing
from lfpy.lsp.positions import Positions
from lfpy.lsp.project import File, Project
from lfpy.lsp.publisher import Publisher
from lfpy.lsp.worker import OutdatedError, Question, Worker
from lfpy.running.stack import run_deep
from lfpy.syntax.decoding import usual_line_end

Answer = TypeVar("Answer")


class _Protocol(LanguageServerProtocol):
    """Hands the texts to `Buffers` in place of pygls' workspace; `positions` says why."""

    _server: Server

    def handle_message(self, message: Any) -> None:
        """Out of its time, a request gets the specification's error, and a notification nothing."""
        method = getattr(message, "method", None)
        refusal: JsonRpcException | None = None
        if self._server.was_shut_down:
            refusal = JsonRpcInvalidRequest("the server has been shut down")
        elif not self._server.is_initialized and method != types.INITIALIZE:
            refusal = JsonRpcServerNotInitialized("`initialize` must come first")
        elif self._server.is_initialized and method == types.INITIALIZE:
            refusal = JsonRpcInvalidRequest("`initialize` may be sent only once")
        if refusal is None or method in (None, types.EXIT):
            super().handle_message(message)
        elif hasattr(message, "id"):
            self._send_response(message.id, None, refusal.to_response_error())

    @lsp_method(types.TEXT_DOCUMENT_DID_OPEN)
    def lsp_text_document__did_open(self, params: types.DidOpenTextDocumentParams) -> None:
        document = params.text_document
        buffer = self._server.buffers.open(document.uri, document.version, document.text)
        self._server.editing.line_ends[buffer.uri] = usual_line_end(document.text)
        self._server.publisher.forget(buffer.key)
        self._server.changed(buffer)

    @lsp_method(types.TEXT_DOCUMENT_DID_CHANGE)
    def lsp_text_document__did_change(self, params: types.DidChangeTextDocumentParams) -> None:
        buffers, document = self._server.buffers, params.text_document
        if document.uri in buffers.by_uri:
            buffer = buffers.change(document.uri, document.version, params.content_changes)
            self._server.changed(buffer, is_typing=True)

    @lsp_method(types.TEXT_DOCUMENT_DID_CLOSE)
    def lsp_text_document__did_close(self, params: types.DidCloseTextDocumentParams) -> None:
        buffer = self._server.buffers.by_uri.pop(params.text_document.uri, None)
        if buffer is not None:
            self._server.changed(buffer)


class Server(LanguageServer):
    def __init__(self, options: Options) -> None:
        super().__init__("lfpy", lfpy.__version__, protocol_cls=_Protocol)
        self.buffers = Buffers()
        self.publisher = Publisher(self, self.buffers)
        self.editing = Editing(self, self.buffers, self.ask, self.changed)
        self.was_shut_down = False
        self._loop: asyncio.AbstractEventLoop | None = None
        self._worker = Worker(
            options,
            lambda findings: self._post(self.publisher.receive, findings),
            lambda text: self._post(self._complain, text),
        )

        @self.feature(types.INITIALIZE)
        def initialize(params: types.InitializeParams) -> None:
            self.editing.settings.take(params.initialization_options)
            encoding = self.workspace.position_encoding or "utf-16"
            self.buffers.positions = Positions(types.PositionEncodingKind(encoding).value)
            self._loop = asyncio.get_running_loop()

        @self.feature(types.SHUTDOWN)
        def shutdown(_: None) -> None:
            self.was_shut_down = True

        @self.feature(types.TEXT_DOCUMENT_DID_SAVE)
        def save(params: types.DidSaveTextDocumentParams) -> None:
            if params.text_document.uri in self.buffers.by_uri:
                self.changed(self.buffers.by_uri[params.text_document.uri])

    @property
    def is_initialized(self) -> bool:
        return self._loop is not None

    def serve(self) -> int:
        """Until the editor leaves. As the protocol asks, the status is 0 only after `shutdown`."""
        logging.getLogger("pygls").addHandler(logging.NullHandler())
        gc.disable()  # The worker collects when it is idle.
        # Reading one message takes the interpreter lock from the worker a dozen times.
        sys.setswitchinterval(0.0005)
        try:
            threading.Thread(target=self._work, daemon=True).start()
        except RuntimeError:
            raise MemoryError("no room for the language server's threads") from None
        # On Ctrl-C pygls would wait for one more line, and on `exit` it closes its output.
        signal.signal(signal.SIGINT, signal.SIG_DFL)
        self.start_io(stdout=os.fdopen(os.dup(1), "wb"))
        return 0 if self.was_shut_down else 1

    def _work(self) -> None:
        """Without its worker the server would be silent. If it ends, the editor says so."""
        try:
            run_deep(self._worker.run)
        except BaseException as problem:
            os.write(2, f"lfpy: error: the checker has stopped: {problem!r}\n".encode())
        finally:
            os._exit(1)

    def changed(self, buffer: Buffer, is_typing: bool = False) -> None:
        sources = {key: other.source for key, other in self.buffers.by_key().items()}
        self.publisher.expect(self._worker.change(sources, buffer.key, is_typing))

    async def ask(
        self,
        buffer: Buffer,
        is_ready: Callable[[Project, File], bool],
        answer: Callable[[Project, File], Answer],
    ) -> Answer | None:
        """Have the worker call `answer` once `is_ready`."""
        question = Question(buffer.key, buffer.source, is_ready, answer)
        try:
            result: Answer | None = await asyncio.wrap_future(self._worker.ask(question))
        except OutdatedError:
            raise JsonRpcContentModified() from None
        except LimitError:
            return None
        if buffer.source is not question.source:
            raise JsonRpcContentModified()
        return result

    def _post(self, call: Callable[[Any], None], argument: object) -> None:
        if self._loop is not None and not self.was_shut_down:
            with suppress(RuntimeError):  # The loop has closed.
                self._loop.call_soon_threadsafe(call, argument)

    def _complain(self, text: str) -> None:
        self.window_show_message(types.ShowMessageParams(types.MessageType.Error, text))
