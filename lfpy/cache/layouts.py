"""Where the constants stand in each text, so that an unchanged one need not even be lexed."""

from __future__ import annotations

from bisect import bisect_right
from typing import final

from lfpy.cache.digests import text_digest
from lfpy.loader.state import Step
from lfpy.syntax.source import Source

# By the end of the declaration before it: a constant's start, its end, and how it is written.
Layout = dict[int, tuple[int, int, bytes]]


@final
class Layouts:
    """Only those of the texts of this load are kept."""

    def __init__(self, stored: dict[bytes, Layout]) -> None:
        self.kept: dict[bytes, Layout] = {}  # By the digest of the text.
        self._stored = stored
        self._source: Source | None = None
        self._old: Layout = {}
        self._offsets: list[int] = []  # The keys of `_old`, in order.
        self._new: Layout = {}

    def _turn_to(self, source: Source) -> None:
        if source is not self._source:
            digest = text_digest(source.text)
            self._source, self._old, self._new = source, self._stored.get(digest, {}), {}
            self._offsets = sorted(self._old)
            self.kept[digest] = self._new

    def after(self, source: Source, offset: int) -> tuple[int, int, bytes] | None:
        self._turn_to(source)
        return self._old.get(offset)

    def next_offset(self, source: Source, offset: int) -> int:
        self._turn_to(source)
        at = bisect_right(self._offsets, offset)
        return self._offsets[at] if at < len(self._offsets) else len(source.text)

    def add(self, steps: list[Step], written: bytes) -> None:
        """The last of `steps` is a constant."""
        span = steps[-1].span
        self._turn_to(span.source)
        before = steps[-2] if len(steps) > 1 and steps[-2].span.source is span.source else None
        if before is None or not before.is_lost:
            self._new[0 if before is None else before.span.end] = (span.start, span.end, written)
