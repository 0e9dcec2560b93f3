"""The texts that are open in the editor, and the names by which it knows files."""

from __future__ import annotations

import os
from collections.abc import Sequence
from dataclasses import dataclass

from lsprotocol import types
from pygls import uris

from lfpy.loader.configurations import key_of
from lfpy.lsp.positions import Positions
from lfpy.syntax.decoding import from_text
from lfpy.syntax.source import Source, Span


@dataclass
class Buffer:
    uri: str
    key: str
    version: int
    source: Source


class Buffers:
    def __init__(self) -> None:
        self.positions = Positions()
        self.by_uri: dict[str, Buffer] = {}

    def by_key(self) -> dict[str, Buffer]:
        """If one file is open under two names, the buffer that changed last counts."""
        return {buffer.key: buffer for buffer in self.by_uri.values()}

    def open(self, uri: str, version: int, text: str) -> Buffer:
        path = uris.to_fs_path(uri)
        path = os.path.abspath(path) if path and "\0" not in path else uri
        buffer = self.by_uri[uri] = Buffer(uri, key_of(path), version, _source(path, text))
        return buffer

    def change(
        self, uri: str, version: int, changes: Sequence[types.TextDocumentContentChangeEvent]
    ) -> Buffer:
        buffer = self.by_uri[uri] = self.by_uri.pop(uri)
        buffer.version = version
        for change in changes:
            old, text = buffer.source, change.text
            if isinstance(change, types.TextDocumentContentChangePartial):
                start = self.positions.offset(old, change.range.start)
                end = self.positions.offset(old, change.range.end)
                text = old.text[:start] + text + old.text[max(start, end) :]
            buffer.source = _source(old.path, text)
        return buffer

    def uri(self, path: str) -> str:
        buffer = self.by_key().get(key_of(path))
        return buffer.uri if buffer is not None else uris.from_fs_path(path) or path

    def locations(self, spans: Sequence[Span]) -> list[types.Location]:
        names = {path: self.uri(path) for path in {span.source.path for span in spans}}
        return [types.Location(names[s.source.path], self.positions.range(s)) for s in spans]


def _source(path: str, text: str) -> Source:
    # Some editors pass a byte-order mark on. A space keeps the columns after it in place.
    return from_text(path, f" {text[1:]}" if text.startswith("\ufeff") else text)
