"""Saving a site in a folder that may hold other files, none of which may be lost.

A manifest lists what was written, with digests. Only a file that still matches it is ever
replaced or removed.
"""

from __future__ import annotations

import hashlib
import os
from pathlib import Path

from lfpy.running.replacing import replace

MANIFEST = ".lfpy-doc"
_HEADER = "# The files that `lfpy doc` wrote here. It replaces and removes no others.\n"


class FolderError(Exception):
    """The site cannot be saved. The message says why."""


def write(folder: Path, files: dict[str, bytes]) -> None:
    """The keys of `files` are plain file names. If one is taken, nothing is written."""
    try:
        if folder.exists() and not folder.is_dir():
            raise FolderError(f"`{folder}` is not a folder")
        folder.mkdir(parents=True, exist_ok=True)
        ours = _our_files(folder)
        stale = ours.keys() - files.keys()
        taken = [
            name
            for name in files
            if name not in ours and os.path.lexists(folder / name)
            if not _is_among(folder, name, stale)
        ]
        if taken:
            raise _in_the_way(folder / taken[0])
        entries = [_entry(name, content) for name, content in files.items()]
        # Both versions are listed for now, so that an interrupted run can be repeated.
        _save_manifest(folder, [*ours.values(), *entries])
        for name in stale:  # First, since a new name may be the same file.
            (folder / name).unlink()
        for name, content in files.items():
            _save(folder / name, content)
        _save_manifest(folder, entries)
    except OSError as error:
        raise FolderError(f"cannot write in `{folder}`: {error.strerror}") from None


def _is_among(folder: Path, name: str, others: set[str]) -> bool:
    """Most disks of Windows and macOS take a name in another case for the same."""
    alike = [other for other in others if other.lower() == name.lower()]
    return any(os.path.samestat(os.lstat(folder / name), os.lstat(folder / o)) for o in alike)


def _in_the_way(path: Path) -> FolderError:
    return FolderError(
        f"`{path}` is in the way: lfpy did not write it, or it was changed since."
        " Nothing was written; move that file, or choose another folder"
    )


def _entry(name: str, content: bytes) -> str:
    return f"{hashlib.sha256(content).hexdigest()}  {name}"


def _is_plain(path: Path) -> bool:
    return path.is_file() and not path.is_symlink()


def _our_files(folder: Path) -> dict[str, str]:
    """By name, the entry of each file that is as an earlier run left it."""
    manifest = folder / MANIFEST
    if not os.path.lexists(manifest):
        return {}
    text = manifest.read_text("utf-8", "replace") if _is_plain(manifest) else ""
    if not text.startswith(_HEADER):
        raise _in_the_way(manifest)
    entries = set(text.splitlines())
    listed = {entry.partition("  ")[2] for entry in entries}
    # Going by the folder, and not by the list, keeps every path inside the folder.
    present = {
        path.name: _entry(path.name, path.read_bytes())
        for path in folder.iterdir()
        if path.name in listed and _is_plain(path)
    }
    return {name: entry for name, entry in present.items() if entry in entries}


def _save_manifest(folder: Path, entries: list[str]) -> None:
    _save(folder / MANIFEST, (_HEADER + "".join(f"{entry}\n" for entry in entries)).encode())


def _save(path: Path, content: bytes) -> None:
    """A file is whole or as it was, whenever the run ends."""
    partial = path.with_name(f".lfpy-doc-{os.urandom(8).hex()}")
    try:
        with open(partial, "xb") as file:
            file.write(content)
        replace(partial, path)
    finally:
        partial.unlink(missing_ok=True)
