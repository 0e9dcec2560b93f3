"""`lfpy fmt`."""

from __future__ import annotations

import argparse
import os
import sys
from collections.abc import Iterator

from lfpy.cli import loading
from lfpy.cli.check import count
from lfpy.loader.files import STANDARD_INPUT, members, read
from lfpy.running.completing.saving import rewrite
from lfpy.syntax.decoding import MAX_FILE_BYTES, decode, with_text
from lfpy.syntax.diagnostics import RejectedError, reject
from lfpy.syntax.layout import laid_out
from lfpy.syntax.source import Source, Span

SUFFIXES = (".elf", ".thm", ".quy")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    text = "a source file, a .cfg, a folder to search, or - for standard input and output"
    parser.add_argument("paths", nargs="+", action=loading.Paths, metavar="PATH", help=text)
    parser.add_argument(
        "--check", action="store_true", help="write nothing, and fail if a file would change"
    )


def run(arguments: argparse.Namespace) -> int:
    if "-" in arguments.paths and len(arguments.paths) > 1:
        arguments.usage_error("`-` cannot be given with other paths")
    if arguments.paths == ["-"] and not arguments.check:
        return _filter()
    tally = _Tally(arguments.check)
    for given in arguments.paths:
        try:
            files = tally.files_in(given) if given != "-" and os.path.isdir(given) else None
            for path, listed_at in members([given]) if files is None else files:
                tally.format(path, listed_at)
        except RejectedError as error:
            tally.fail(error)
    print(tally.summary())
    return 0 if tally.ok else 1


def _filter() -> int:
    """What cannot be formatted is copied, since an editor replaces its text with the output."""
    data, status = sys.stdin.buffer.read(MAX_FILE_BYTES + 1) if sys.stdin else b"", 0
    try:
        source = decode(STANDARD_INPUT, data)
        text = laid_out(source)
        data = data if text == source.text else with_text(source.path, data, text)
    except RejectedError as error:
        loading.print_diagnostics([error.diagnostic])
        status = 1
    while data:
        sys.stdout.buffer.write(data)
        data = sys.stdin.buffer.read(MAX_FILE_BYTES) if status else b""
    return status


class _Tally:
    def __init__(self, is_check: bool) -> None:
        self.is_check = is_check
        self.seen: set[str] = set()
        self.changed = self.unchanged = self.errors = 0

    @property
    def ok(self) -> bool:
        return not self.errors and not (self.is_check and self.changed)

    def files_in(self, folder: str) -> Iterator[tuple[str, Span | None]]:
        """Hidden names are left out: they belong to version control and to editors."""
        is_empty = True
        for parent, folders, names in os.walk(folder, onerror=self._unreadable):
            folders[:] = sorted(name for name in folders if not name.startswith("."))
            for name in sorted(names):
                path = os.path.join(parent, name)
                if name[0] != "." and name.lower().endswith(SUFFIXES) and os.path.isfile(path):
                    is_empty = False
                    yield path, None
        if is_empty:
            raise _fault(folder, f"found no file here that ends in {' or '.join(SUFFIXES)}")

    def _unreadable(self, problem: OSError) -> None:
        reason = (problem.strerror or "").lower()
        self.fail(_fault(problem.filename, f"cannot read `{problem.filename}`: {reason}"))

    def format(self, path: str, listed_at: Span | None) -> None:
        if os.path.realpath(path) in self.seen:
            return
        self.seen.add(os.path.realpath(path))
        try:
            source = read(path, listed_at)
            text = laid_out(source)
            if text == source.text:
                self.unchanged += 1
                return
            if not self.is_check:
                rewrite(source, text)
        except RejectedError as error:
            self.fail(error)
            return
        self.changed += 1
        loading.print_lines([f"{'would format' if self.is_check else 'formatted'} {source.path}"])

    def fail(self, error: RejectedError) -> None:
        self.errors += 1
        loading.print_diagnostics([error.diagnostic])

    def summary(self) -> str:
        done = "would be formatted" if self.is_check else "formatted"
        parts = [f"{count(self.changed, 'file')} {done}"] * (self.changed > 0)
        parts.append(f"{count(self.unchanged, 'file')} in order")
        parts += [count(self.errors, "error")] * (self.errors > 0)
        return f"{'ok' if self.ok else 'failed'}: {', '.join(parts)}"


def _fault(path: str, message: str) -> RejectedError:
    return reject("io", message, Span(Source(path, ""), 0, 0))
