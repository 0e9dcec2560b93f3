"""From the paths that a user gives to source texts, in order."""

from __future__ import annotations

import os
import stat
import sys
from collections.abc import Iterator, Mapping, Sequence

from lfpy.loader.file_names import identity_of, is_windows_device
from lfpy.loader.mode_line import asks_for_extension
from lfpy.syntax.decoding import MAX_FILE_BYTES, decode, from_text
from lfpy.syntax.diagnostics import RejectedError, reject
from lfpy.syntax.source import Source, Span

CONFIGURATION = "sources.cfg"
STANDARD_INPUT = "<stdin>"


def sources(paths: Sequence[str], unsaved: Mapping[str, str] | None = None) -> Iterator[Source]:
    """Each source once. A fault is raised in its turn. `unsaved` has texts by absolute path."""
    for path, listed_at in members(paths, unsaved):
        yield read(path, listed_at, unsaved)


def members(
    paths: Sequence[str], unsaved: Mapping[str, str] | None = None
) -> Iterator[tuple[str, Span | None]]:
    """The path of each source, and the line of the configuration that lists it, if any."""
    seen: set[str] = set()
    pending: list[tuple[str, Span | None]] = [(path, None) for path in reversed(paths)]
    while pending:
        path, listed_at = pending.pop()
        if listed_at is None and path != "-" and os.path.isdir(path):
            folder, path = path, os.path.join(path, CONFIGURATION)
            if not os.path.exists(path):
                raise _fault(folder, f"this folder has no {CONFIGURATION}", None)
        identity = path if path == "-" or "\0" in path else identity_of(path)
        if identity not in seen:
            seen.add(identity)
            if path.lower().endswith(".cfg"):
                pending += reversed(_entries(read(path, listed_at, unsaved)))
            else:
                yield path, listed_at


def _entries(configuration: Source) -> list[tuple[str, Span | None]]:
    """As in Twelf, a line gives its first word, unless that starts with `%`."""
    entries: list[tuple[str, Span | None]] = []
    folder = os.path.dirname(configuration.path)
    offset = 0
    for line in configuration.text.split("\n"):
        words = line.split()
        if words and not words[0].startswith("%"):
            start = offset + line.index(words[0])
            path = os.path.normpath(os.path.join(folder, words[0].replace("\\", "/")))
            path = os.path.join(".", path) if path == "-" else path
            entries.append((path, Span(configuration, start, start + len(words[0]))))
        offset += len(line) + 1
    return entries


def read(
    path: str, listed_at: Span | None = None, unsaved: Mapping[str, str] | None = None
) -> Source:
    source = _read(path, listed_at, unsaved)
    source.is_listed_as_extended = listed_at is not None and asks_for_extension(listed_at.source)
    return source


def _read(path: str, listed_at: Span | None, unsaved: Mapping[str, str] | None) -> Source:
    if unsaved and os.path.abspath(path) in unsaved:
        return from_text(path, unsaved[os.path.abspath(path)])
    try:
        if path == "-":
            data = sys.stdin.buffer.read(MAX_FILE_BYTES + 1) if sys.stdin else b""
            return decode(STANDARD_INPUT, data)
        if listed_at is not None and is_windows_device(path):
            reason = "Windows keeps that name for a device"
            raise _fault(path, f"cannot read `{path}`: {reason}", listed_at)
        # Opening a pipe that nobody writes to would wait for ever.
        if listed_at is not None and stat.S_ISFIFO(os.stat(path).st_mode):
            raise _fault(path, f"cannot read `{path}`: it is a pipe", listed_at)
        with open(path, "rb") as file:
            return decode(path, file.read(MAX_FILE_BYTES + 1))
    except (OSError, ValueError) as problem:
        reason = getattr(problem, "strerror", None) or str(problem)
        error = _fault(path, f"cannot read `{path}`: {reason.lower()}", listed_at)
        if listed_at is not None and listed_at.text.startswith(("#", "//", "--", ";", "(*")):
            error.diagnostic.help.append("a comment in a configuration starts with `%`")
        elif listed_at is not None and _has_more_words(listed_at):
            error.diagnostic.notes.append("a path in a configuration ends at the first space")
        raise error from None


def _has_more_words(span: Span) -> bool:
    rest = span.source.text[span.end :].partition("\n")[0].split()
    return bool(rest) and not rest[0].startswith("%")


def _fault(path: str, message: str, listed_at: Span | None) -> RejectedError:
    return reject("io", message, listed_at or Span(Source(path, ""), 0, 0))
