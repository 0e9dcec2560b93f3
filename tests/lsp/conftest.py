"""An editor for the tests: pytest-lsp's client, and one real server for a whole module."""

import asyncio
import sys
import tempfile
from contextlib import asynccontextmanager

import pytest
import pytest_asyncio
from lsprotocol import types
from pytest_lsp import client_capabilities, make_test_lsp_client
from pytest_lsp.client import DEFAULT_CLIENT_FEATURES, register_lsp_features

PATIENCE = 120  # Seconds, after which a server counts as hung.


class Editor:
    """A place is given as a piece of the text with a `|` at the cursor."""

    def __init__(self, client, encoding):
        self.client = client
        self.codec, self.unit = {"utf-8": ("utf-8", 1), "utf-32": ("utf-32-le", 4)}.get(
            encoding, ("utf-16-le", 2)
        )
        self.texts = {}
        self.versions = {}
        self.published = []

    def open(self, path, text=None):
        uri = path if isinstance(path, str) else path.as_uri()
        self.texts[uri] = path.read_text(encoding="utf-8") if text is None else text
        self.versions[uri] = 1
        self.published[:] = [message for message in self.published if message.uri != uri]
        item = types.TextDocumentItem(uri, "twelf", 1, self.texts[uri])
        self.client.text_document_did_open(types.DidOpenTextDocumentParams(item))
        return uri

    def close(self, uri):
        del self.texts[uri], self.versions[uri]
        document = types.TextDocumentIdentifier(uri)
        self.client.text_document_did_close(types.DidCloseTextDocumentParams(document))

    def replace(self, uri, old, new):
        start = self.texts[uri].index(old)
        place = types.Range(self._position(uri, start), self._position(uri, start + len(old)))
        self.apply(uri, types.TextEdit(place, new))

    def apply(self, uri, edit):
        text = self.texts[uri]
        start, end = self._offset(text, edit.range.start), self._offset(text, edit.range.end)
        self.texts[uri] = text[:start] + edit.new_text + text[end:]
        self.versions[uri] += 1
        document = types.VersionedTextDocumentIdentifier(self.versions[uri], uri)
        change = types.TextDocumentContentChangePartial(edit.range, edit.new_text)
        self.client.text_document_did_change(types.DidChangeTextDocumentParams(document, [change]))

    def at(self, uri, place):
        offset = self.texts[uri].index(place.replace("|", "")) + place.index("|")
        document = types.TextDocumentIdentifier(uri)
        return {"text_document": document, "position": self._position(uri, offset)}

    def text(self, uri, place):
        text = self.texts[uri]
        return text[self._offset(text, place.start) : self._offset(text, place.end)]

    def _position(self, uri, offset):
        lines = self.texts[uri][:offset].split("\n")
        return types.Position(len(lines) - 1, len(lines[-1].encode(self.codec)) // self.unit)

    def _offset(self, text, position):
        lines = text.split("\n")
        before = lines[position.line].encode(self.codec)[: position.character * self.unit]
        return sum(len(line) + 1 for line in lines[: position.line]) + len(
            before.decode(self.codec)
        )

    async def until(self, condition):
        async with asyncio.timeout(PATIENCE):
            while not condition():
                assert not self.client.messages
                await asyncio.sleep(0.005)

    async def settle(self):
        """Wait until each buffer has a report on its present text, and no check is under way."""

        def is_settled():
            seen = {(message.uri, message.version) for message in self.published}
            checks = self.client.progress_reports.values()
            has_ended = all(reports and reports[-1].kind == "end" for reports in checks)
            return seen >= set(self.versions.items()) and has_ended

        # The server takes messages in order, so after this it has seen all that were sent.
        nowhere = types.TextDocumentIdentifier("untitled:nowhere")
        await self.client.text_document_document_symbol_async(types.DocumentSymbolParams(nowhere))
        await self.until(is_settled)

    async def problems(self, uri):
        """The kind and the marked text of each diagnostic."""
        await self.settle()
        return [(d.code, self.text(uri, d.range)) for d in self.client.diagnostics[uri]]


@asynccontextmanager
async def _start(*flags, encoding="utf-16", client_name="visual-studio-code"):
    client = type(make_test_lsp_client())()
    editor = Editor(client, encoding)

    def publish(params):
        editor.published.append(params)
        client.diagnostics[params.uri] = params.diagnostics

    features = {**DEFAULT_CLIENT_FEATURES, types.TEXT_DOCUMENT_PUBLISH_DIAGNOSTICS: publish}
    register_lsp_features(client, features)
    await client.start_io(sys.executable, "-m", "lfpy", "lsp", *flags, cwd=tempfile.gettempdir())
    capabilities = client_capabilities(client_name)
    capabilities.general = types.GeneralClientCapabilities(position_encodings=[encoding])
    capabilities.window = types.WindowClientCapabilities(work_done_progress=True)
    await client.initialize_session(types.InitializeParams(capabilities))
    try:
        yield editor
    finally:
        await client.shutdown_session()
        await client.stop()


@pytest.fixture
def start_editor():
    return _start


@pytest_asyncio.fixture(scope="module", loop_scope="module")
async def _running():
    async with _start() as editor:
        yield editor


@pytest_asyncio.fixture(loop_scope="module")
async def editor(_running):
    yield _running
    for uri in list(_running.texts):
        _running.close(uri)
    await _running.settle()
