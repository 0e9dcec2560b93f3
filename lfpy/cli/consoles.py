"""Where the standard streams of Windows differ from those of Unix."""

from __future__ import annotations

import errno
import io
import os
import sys
from typing import TextIO

_OBEYS_ESCAPES = 0x0001 | 0x0004  # ENABLE_PROCESSED_OUTPUT and ENABLE_VIRTUAL_TERMINAL_PROCESSING


def is_terminal(stream: TextIO | None) -> bool:
    """On Windows, `isatty` is true of `NUL` too."""
    return stream is not None and stream.isatty() and _has_mode(stream, 0)


def shows_colour(stream: TextIO) -> bool:
    """A Windows console prints escape sequences as they are, until it is asked to obey them."""
    return stream.isatty() and _has_mode(stream, _OBEYS_ESCAPES)


def _has_mode(stream: TextIO, flags: int) -> bool:
    """Whether `stream` is a console on which `flags` are set, or could be set now."""
    if sys.platform == "win32":
        import ctypes
        import msvcrt

        system, mode = ctypes.WinDLL("kernel32"), ctypes.c_ulong()
        handle = ctypes.c_void_p(msvcrt.get_osfhandle(stream.fileno()))
        if not system.GetConsoleMode(handle, ctypes.pointer(mode)):
            return False
        if mode.value & flags != flags:
            return bool(system.SetConsoleMode(handle, mode.value | flags))
    return True


def prepare_output() -> None:
    """Let any name be printed."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            encoding = "utf-8" if _has_code_page() else None
            stream.reconfigure(encoding=encoding, errors="backslashreplace")


def prepare_input() -> None:
    """Let any bytes be read. PowerShell may put a byte-order mark before what it pipes."""
    if isinstance(sys.stdin, io.TextIOWrapper):
        sys.stdin.reconfigure(encoding="utf-8-sig" if _has_code_page() else None, errors="replace")


def _has_code_page() -> bool:
    """Windows gives pipes and files a code page, which lacks most of the names in a source."""
    return sys.platform == "win32" and not os.environ.get("PYTHONIOENCODING")


def is_closed_pipe(problem: BaseException) -> bool:
    """On Windows, writing to one fails with EINVAL."""
    is_invalid = isinstance(problem, OSError) and problem.errno == errno.EINVAL
    is_of_stream = is_invalid and getattr(problem, "filename", None) is None
    return isinstance(problem, BrokenPipeError) or (sys.platform == "win32" and is_of_stream)
