"""From the bytes of a file, however it was saved, to source text."""

from __future__ import annotations

import codecs
import re

from lfpy.syntax.diagnostics import reject
from lfpy.syntax.source import Source, Span

MAX_FILE_BYTES = 16 * 1024 * 1024

# UTF-32 comes first, since its little-endian mark begins with that of UTF-16.
_MARKS = [
    (codecs.BOM_UTF32_LE, "utf-32-le"),
    (codecs.BOM_UTF32_BE, "utf-32-be"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16-le"),
    (codecs.BOM_UTF16_BE, "utf-16-be"),
]
_FOREIGN = [
    (b"\x7fELF", "an executable in the ELF binary format"),
    (b"PK\x03\x04", "a zip archive or an office document"),
    (b"\x1f\x8b", "a gzip archive"),
    (b"%PDF-", "a PDF document"),
    (b"{\\rtf", "a rich text document"),
]


def decode(path: str, data: bytes) -> Source:
    """UTF-8, UTF-16 or UTF-32 by a byte-order mark; else UTF-8 if it is valid; else Latin-1."""
    nowhere = Span(Source(path, ""), 0, 0)
    if len(data) > MAX_FILE_BYTES:
        raise reject("limit", f"the file is larger than {MAX_FILE_BYTES >> 20} MiB", nowhere)
    for magic, what in _FOREIGN:
        if data.startswith(magic):
            raise reject("syntax", f"this file is {what}, not Twelf source", nowhere)
    text, _, _ = _decoded(data, nowhere)
    if "\0" in text:
        raise reject("syntax", "this file holds binary data, not Twelf source", nowhere)
    return from_text(path, text)


def from_text(path: str, text: str) -> Source:
    """A source with CRLF and CR read as line ends."""
    if "\r" in text:
        text = text.replace("\r\n", "\n").replace("\r", "\n")
    return Source(path, text)


def with_insertion(path: str, data: bytes, offset: int, addition: str) -> bytes:
    """`data` with `addition` at `offset` of its source text, and with every old byte kept.

    The new lines end as the line before them does. Raises `UnicodeEncodeError` if the file's
    encoding lacks a character.
    """
    text, encoding, start = _decoded(data, Span(Source(path, ""), 0, 0))
    line_end = ""
    for found in re.finditer(r"\r\n?|\n", text):
        if found.start() >= offset:
            line_end = line_end or found[0]
            break
        line_end = found[0]
        offset += len(line_end) - 1
    at = start + len(text[:offset].encode(encoding))
    return data[:at] + addition.replace("\n", line_end or "\n").encode(encoding) + data[at:]


def with_text(path: str, data: bytes, text: str) -> bytes:
    """The source text `text`, with the encoding, byte-order mark and line ends of `data`."""
    old, encoding, start = _decoded(data, Span(Source(path, ""), 0, 0))
    return data[:start] + text.replace("\n", usual_line_end(old)).encode(encoding)


def usual_line_end(text: str) -> str:
    pairs = text.count("\r\n")
    counts = {"\n": text.count("\n") - pairs, "\r\n": pairs, "\r": text.count("\r") - pairs}
    return max(counts, key=lambda end: counts[end])


def _decoded(data: bytes, nowhere: Span) -> tuple[str, str, int]:
    """The text with its own line ends, its encoding, and the length of its byte-order mark."""
    encoding, start = _encoding(data)
    try:
        return data[start:].decode(encoding), encoding, start
    except UnicodeDecodeError as problem:
        if encoding != "utf-8" or start:
            where = problem.start + start
            message = f"the file starts as {encoding.upper()}, but is damaged at byte {where}"
            raise reject("syntax", message, nowhere) from None
        return data.decode("latin-1"), "latin-1", 0


def _encoding(data: bytes) -> tuple[str, int]:
    """The encoding of `data` and the length of its byte-order mark."""
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding, len(mark)
    # UTF-16 without a mark shows as a zero in every other byte, since Twelf is mostly ASCII.
    sample = data[:512]
    even, odd = sample[::2].count(0), sample[1::2].count(0)
    if odd > len(sample) // 4 and not even:
        return "utf-16-le", 0
    if even > len(sample) // 4 and not odd:
        return "utf-16-be", 0
    return "utf-8", 0
