"""Changing source files: all of them or none, and each file in one move."""

from __future__ import annotations

import os
import stat
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import partial

from lfpy.loader.files import STANDARD_INPUT
from lfpy.running.completing.drafts import Insertion
from lfpy.running.replacing import replace
from lfpy.syntax.decoding import MAX_FILE_BYTES, decode, with_insertion, with_text
from lfpy.syntax.diagnostics import RejectedError, reject
from lfpy.syntax.source import Source, Span


def save(sources: list[Source], insertions: list[Insertion]) -> list[str]:
    """The paths that were written. `sources` are as they were read. Raises `RejectedError`."""
    paths = {insertion.path for insertion in insertions}
    files = [_Replacement(source) for source in sources if source.path in paths]
    done: list[_Replacement] = []
    try:
        for file in files:
            own = [each for each in insertions if each.path == file.source.path]
            file.prepare(partial(file.with_insertions, own))
        for file in files:
            file.replace()
            done.append(file)
    except RejectedError as error:
        error.diagnostic.notes += [
            f"`{file.source.path}` has its new clauses already" for file in done if not file.undo()
        ]
        raise
    finally:
        for file in files:
            file.discard()
    return [file.source.path for file in files]


def rewrite(source: Source, text: str) -> None:
    """Put `text` in place of `source`, which is as it was read. Raises `RejectedError`."""
    file = _Replacement(source)
    try:
        file.prepare(lambda: (with_text(source.path, file.old, text), text))
        file.replace()
    finally:
        file.discard()


class _Replacement:
    def __init__(self, source: Source) -> None:
        self.source = source
        self.target = os.path.realpath(source.path)  # So that a symbolic link stays one.
        self.temporary = os.path.join(os.path.dirname(self.target), f".lfpy-{os.urandom(8).hex()}")
        self.old = b""

    def prepare(self, edit: Callable[[], tuple[bytes, str]]) -> None:
        """`edit` makes the new bytes from `old`, and gives the text that they must read as."""
        if self.source.path == STANDARD_INPUT:
            raise self._refusal("it is not a file")
        with self._refusing():
            mode = os.stat(self.source.path).st_mode
            if not stat.S_ISREG(mode):
                raise self._refusal("it is not a regular file")
            # Replacing a file needs no right to write it, and the superuser has every right.
            if not mode & 0o222 or not os.access(self.target, os.W_OK):
                raise self._refusal("it is read-only")
            with open(self.target, "rb") as file:
                self.old = file.read(MAX_FILE_BYTES + 1)
            if not _reads_as(self.old, self.source.text):
                raise self._refusal("it has changed since it was read")
            data, text = edit()
            if not _reads_as(data, text):
                raise self._refusal("it would not be read back as it was checked")
            self._stage(data)

    def with_insertions(self, insertions: list[Insertion]) -> tuple[bytes, str]:
        path, data, text = self.source.path, self.old, self.source.text
        for insertion in insertions:
            try:
                data = with_insertion(path, data, insertion.offset, insertion.text)
            except UnicodeEncodeError as problem:
                character, encoding = problem.object[problem.start], problem.encoding.upper()
                raise self._refusal(f"its encoding, {encoding}, has no `{character}`") from None
            text = insertion.applied_to(text)
        return data, text

    def _stage(self, data: bytes) -> None:
        status = os.stat(self.target)
        with open(self.temporary, "xb", opener=_privately) as file:
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
        if hasattr(os, "chown"):
            # Most users may keep the group, but not give a file away.
            for owner in (-1, status.st_uid):
                with suppress(OSError):
                    os.chown(self.temporary, owner, status.st_gid)
        os.chmod(self.temporary, stat.S_IMODE(status.st_mode))

    def replace(self) -> None:
        with self._refusing():
            replace(self.temporary, self.target)

    def undo(self) -> bool:
        """Returns whether the file has its old bytes again."""
        try:
            self._stage(self.old)
            replace(self.temporary, self.target)
        except OSError:
            return False
        return True

    def discard(self) -> None:
        with suppress(OSError):
            os.unlink(self.temporary)

    @contextmanager
    def _refusing(self) -> Iterator[None]:
        try:
            yield
        except OSError as problem:
            raise self._refusal((problem.strerror or str(problem)).lower()) from None

    def _refusal(self, reason: str) -> RejectedError:
        path = self.source.path
        return reject("io", f"cannot write `{path}`: {reason}", Span(Source(path, ""), 0, 0))


def _privately(path: str, flags: int) -> int:
    return os.open(path, flags, 0o600)


def _reads_as(data: bytes, text: str) -> bool:
    try:
        return decode("", data).text == text
    except RejectedError:
        return False
