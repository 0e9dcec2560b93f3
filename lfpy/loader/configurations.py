"""Which files are loaded along with a given one."""

from __future__ import annotations

import os
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from pathlib import Path

from lfpy.loader.file_names import identity_of
from lfpy.loader.files import CONFIGURATION, members
from lfpy.syntax.diagnostics import RejectedError
from lfpy.syntax.source import Span


def key_of(path: str) -> str:
    """The same for all names of one file. A buffer with no file has its URI for a path."""
    return identity_of(path) if os.path.isabs(path) else path


def is_configuration(path: str) -> bool:
    return path.lower().endswith(".cfg")


@dataclass
class Member:
    path: str
    listed_at: Span | None = None


@dataclass
class Configuration:
    """The files of one development, by key, in order. `fault` cuts the list short."""

    path: str
    members: dict[str, Member] = field(default_factory=dict)
    fault: RejectedError | None = None


class Finder:
    """Reads each configuration once, so it serves for one look at the disk."""

    def __init__(self, unsaved: Mapping[str, str]) -> None:
        self._unsaved = unsaved
        self._read: dict[str, Configuration] = {}

    def find(self, path: str) -> Configuration:
        """The nearest configuration that lists `path`; without one, `path` alone.

        A configuration may rest on what another loads before it, so a `sources.cfg` further up
        is preferred if it takes in all of the nearest.
        """
        if not os.path.isabs(path):
            return Configuration(path, {path: Member(path)})
        key = key_of(path)
        folders = list(Path(path).parents)
        found = self._configuration(path) if is_configuration(path) else None
        for candidate in _candidates(folders, CONFIGURATION):
            outer = self._configuration(candidate)
            if found is None:
                # A broken configuration still claims its files, so that its fault is seen.
                found = outer if key in outer.members or _may_list(outer, path) else None
            elif found.members and found.members.keys() < outer.members.keys():
                found = outer
        if found is not None:
            return found
        for candidate in _candidates(folders[:2], "*.cfg"):
            if key in self._configuration(candidate).members:
                return self._configuration(candidate)
        return Configuration(path, {key: Member(path)})

    def _configuration(self, path: str) -> Configuration:
        if path not in self._read:
            configuration = self._read[path] = Configuration(path)
            try:
                for member, listed_at in members([path], self._unsaved):
                    configuration.members[key_of(member)] = Member(member, listed_at)
            except RejectedError as fault:
                configuration.fault = fault
            except ValueError:  # A null character in a path, from a buffer that is not saved.
                pass
        return self._read[path]


def _may_list(configuration: Configuration, path: str) -> bool:
    span = configuration.fault.diagnostic.span if configuration.fault else None
    return span is not None and os.path.basename(path) in span.source.text


def _candidates(folders: list[Path], pattern: str) -> Iterator[str]:
    for folder in folders:
        try:
            paths = sorted(folder.glob(pattern))
        except OSError:
            continue
        yield from (str(path) for path in paths if os.path.isfile(path))
