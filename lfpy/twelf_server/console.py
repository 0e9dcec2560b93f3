"""The two ends of the line protocol, and the interrupts that come between them."""

from __future__ import annotations

import os
import re
import threading
from queue import SimpleQueue
from typing import BinaryIO

from lfpy.kernel.budget import CancelledError

_REPLY = re.compile(r"(%% (?:OK|ABORT) %)%")


class AbortError(Exception):
    """The command fails. Its message, if it has one, is yet to be printed."""


class Console:
    """A thread of its own reads the input, so that an interrupt can end a wait for a line."""

    def __init__(self, descriptor: int, output: BinaryIO) -> None:
        self._output = output
        self._chunks: SimpleQueue[bytes | None] = SimpleQueue()  # `None` only wakes the reader.
        self._unread = bytearray()
        self._has_ended = False
        self._is_interrupted = False
        self._room = threading.Semaphore(64)  # Bounds the input that is read ahead.
        threading.Thread(target=self._receive, args=[descriptor], daemon=True).start()

    def _receive(self, descriptor: int) -> None:
        try:
            # At a Windows console, `os.read` would give a code page, and end on Ctrl-C.
            with open(descriptor, "rb", buffering=0, closefd=False) as input:
                while self._room.acquire() and (chunk := input.read(1 << 14)):
                    self._chunks.put(chunk)
        except OSError:
            pass  # A terminal that has been closed.
        self._chunks.put(b"")

    def interrupt(self) -> None:
        """It may be called from a signal handler."""
        self._is_interrupted = True
        self._chunks.put(None)

    def poll(self) -> None:
        if self._is_interrupted:
            self._is_interrupted = False
            raise CancelledError()

    def read_line(self) -> bytes:
        """Empty at the end of the input."""
        self._output.flush()
        self.poll()
        while b"\n" not in self._unread and not self._has_ended:
            chunk = self._chunks.get()
            if chunk is not None:
                self._room.release()
                self._unread += chunk
                self._has_ended = not chunk
            self.poll()
        end = self._unread.find(b"\n") + 1 or len(self._unread)
        line = bytes(self._unread[:end])
        del self._unread[:end]
        return line

    def write(self, text: str) -> None:
        # Clients look for a reply anywhere in a line, so a quoted comment must not look like one.
        self._output.write(_REPLY.sub(r"\1 %", text).encode("utf-8", "surrogateescape"))

    def say(self, line: str) -> None:
        """At once, since Emacs gives up on a server that is silent for long."""
        self.write(f"{line}\n")
        self._output.flush()

    def reply(self, is_ok: bool) -> None:
        self._output.write(b"%% OK %%\n" if is_ok else b"%% ABORT %%\n")
        self._output.flush()


def decode_command(line: bytes) -> str:
    """It may hold a path. On Windows, not all bytes are one."""
    try:
        return os.fsdecode(line)
    except UnicodeDecodeError:
        return decode_line(line)


def decode_line(line: bytes) -> str:
    try:
        return line.decode("utf-8")
    except UnicodeDecodeError:
        return line.decode("latin-1")
