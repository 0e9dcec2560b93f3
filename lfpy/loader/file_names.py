"""What a file's name means on each system."""

from __future__ import annotations

import os
import sys


def identity_of(path: str) -> str:
    """An absolute path that is the same for all spellings of `path`, which need not exist."""
    real = os.path.normcase(os.path.realpath(path))
    if sys.platform == "darwin":
        from unicodedata import normalize

        # There `normcase` does nothing, though most volumes ignore case and all ignore composition.
        real = normalize("NFC", real.lower() if _ignores_case(real) else real)
    return real


def _ignores_case(path: str) -> bool:
    while not os.path.exists(path) and path != os.path.dirname(path):
        path = os.path.dirname(path)
    try:
        return os.path.samefile(path, path.swapcase())
    except OSError:
        return False


def is_windows_device(path: str) -> bool:
    """Before Windows 11, `con.elf` is the console and `aux.elf` a serial port, in any folder."""
    return sys.platform == "win32" and os.path.abspath(path).startswith("\\\\.\\")
