"""What earlier runs found to hold, in the user's cache folder. Any fault here only costs time.

There is one file for each list of paths: a checksum, a line of counts, the key of the whole load
if that passed without a word, the outcomes of the prover's searches after their length, and what
`Passes` keeps of the jobs that passed.
"""

from __future__ import annotations

import os
import stat
import sys
from binascii import crc32
from collections.abc import Iterator, Sequence
from contextlib import suppress

import lfpy
import totality
from lfpy.cache.digests import digest, text_digest
from lfpy.kernel.budget import DEPTH
from lfpy.loader.past_searches import PastSearches
from lfpy.loader.state import Options
from lfpy.syntax.source import Source

KEY_BYTES = 16
LENGTH_BYTES = 4
MAX_BYTES = 128 * 1024 * 1024
MAX_FILES = 256
SUFFIX = ".lfpy-cache"


def cache_folder() -> str:
    chosen = os.environ.get("LFPY_CACHE_DIR")
    if chosen:
        return chosen
    base = os.environ.get("XDG_CACHE_HOME", "")
    if sys.platform == "win32":
        base = os.environ.get("LOCALAPPDATA", "")
    if not os.path.isabs(base):
        base = os.path.expanduser("~/Library/Caches" if sys.platform == "darwin" else "~/.cache")
    # Without a home there is no cache: a relative path would put it into the user's project.
    return os.path.join(base, "lfpy") if os.path.isabs(base) else ""


def _modules(folder: str) -> Iterator[str]:
    for entry in sorted(os.scandir(folder), key=lambda entry: entry.name):
        if entry.name.endswith((".py", ".so", ".pyd")):
            status = entry.stat()
            yield f"{entry.name} {status.st_size} {status.st_mtime_ns}"
        elif entry.name != "__pycache__" and entry.is_dir():
            yield from _modules(entry.path)


def _setting(options: Options) -> str:
    """The build of lfpy and the flags, on which every answer depends."""
    limits = options.limits
    flags = [options.unsafe, options.twelf_compat, options.auto_freeze, options.extended]
    bounds = [limits.steps, limits.goals, limits.search_steps, DEPTH.limit]
    facts = [lfpy.__version__, sys.version, *flags, *bounds]
    library = getattr(sys.modules.get("lfpy.native__mypyc"), "__file__", None)
    if library is None:
        for package in (lfpy, totality):
            facts += _modules(package.__path__[0])
    else:  # A compiled build is only ever replaced whole.
        facts += [library, os.stat(library).st_mtime_ns]
    return repr(facts)


class Cache:
    def __init__(self, folder: str, paths: Sequence[str], options: Options) -> None:
        self.folder = folder
        self.identity = b""
        self.path = ""
        self.whole = b""  # The key of the last load that passed without a word.
        self.counts: list[int] = []  # What that load's summary says.
        self.passes = b""
        self.searches = PastSearches(b"")
        with suppress(OSError, ValueError):
            project = repr([os.path.abspath(path) for path in paths])
            self.identity = text_digest(_setting(options) + project)
            self.path = os.path.join(folder, self.identity.hex() + SUFFIX)
            self._read()
        options.past_searches = self.searches  # Unlike the jobs, they are needed during the load.

    def _read(self) -> None:
        status = os.stat(self.path)
        if not stat.S_ISREG(status.st_mode) or status.st_size > MAX_BYTES:
            return
        with open(self.path, "rb") as file:
            checksum, body = file.read(KEY_BYTES), file.read()
        if checksum == _checksum([self.identity, body]):
            counts, _, rest = body.partition(b"\n")
            self.counts = [int(word) for word in counts.split()]
            start = KEY_BYTES + LENGTH_BYTES
            end = start + int.from_bytes(rest[KEY_BYTES:start], "little")
            self.whole, self.passes = rest[:KEY_BYTES], rest[end:]
            self.searches = PastSearches(rest[start:end])
            os.utime(self.path)

    def write(self, whole: bytes, counts: list[int], passes: bytes) -> None:
        line = " ".join(map(str, counts)).encode() + b"\n"
        searches = self.searches.stored()
        length = len(searches).to_bytes(LENGTH_BYTES, "little")
        body = [line, whole or bytes(KEY_BYTES), length, searches, passes]
        if not self.path or sum(map(len, body)) > MAX_BYTES // 4:
            return
        temporary = f"{self.path}.{os.urandom(6).hex()}{SUFFIX}"
        try:
            os.makedirs(self.folder, mode=0o700, exist_ok=True)
            with open(temporary, "xb") as file:
                file.writelines([_checksum([self.identity, *body]), *body])
            os.replace(temporary, self.path)
            self._trim()
        except (OSError, ValueError):
            with suppress(OSError, ValueError):
                os.unlink(temporary)

    def _trim(self) -> None:
        """Remove the least recently used of our own files, and never any other."""
        files = []
        for entry in os.scandir(self.folder):
            if entry.name.endswith(SUFFIX):
                with suppress(OSError):
                    status = entry.stat()
                    files.append((status.st_mtime_ns, status.st_size, entry.path))
        size = 0
        for count, (_, length, path) in enumerate(sorted(files, reverse=True)):
            size += length
            if count >= MAX_FILES or size > MAX_BYTES:
                with suppress(OSError):
                    os.unlink(path)


def _checksum(parts: list[bytes]) -> bytes:
    """Against damage alone: whoever can write the file can forge any checksum."""
    total = 0
    for part in parts:
        total = crc32(part, total)
    return total.to_bytes(KEY_BYTES, "little")


def load_key(sources: Sequence[Source]) -> bytes:
    return digest([text_digest(source.text) for source in sources])
