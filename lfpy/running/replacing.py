"""Putting one file in the place of another, which Windows refuses while that one is open."""

from __future__ import annotations

import errno
import os
import sys
import time

# Seconds. A virus scanner, an indexer or a language server holds a file only for a moment.
PAUSES = (0.01, 0.04, 0.15, 0.3, 0.5)


def replace(new: str | os.PathLike[str], old: str | os.PathLike[str]) -> None:
    if sys.platform != "win32":
        os.replace(new, old)
        return
    for pause in (0, *PAUSES):
        time.sleep(pause)
        try:
            os.replace(new, old)
        except PermissionError:
            continue
        return
    reason = "Access is denied; another program may have the file open"
    raise PermissionError(errno.EACCES, reason, os.fspath(old))
