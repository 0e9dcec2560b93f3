"""One file of a project, checked without the files that come before it."""

from __future__ import annotations

import os
from collections.abc import Sequence
from contextlib import suppress

from lfpy.elaborate.failures import Undeclared
from lfpy.loader.configurations import Configuration, Finder, is_configuration, key_of
from lfpy.loader.files import read
from lfpy.syntax.diagnostics import RejectedError
from lfpy.syntax.lexer import names_in
from lfpy.verdicts.report import Report


def point_to_configuration(paths: Sequence[str], report: Report) -> None:
    """If a name from an earlier file is missed, say so once in place of all errors."""
    if len(paths) != 1 or is_configuration(paths[0]) or not os.path.isfile(paths[0]):
        return
    missed = [error for error in report.errors if isinstance(error.cause, Undeclared)]
    if not missed:
        return
    path = os.path.abspath(paths[0])
    configuration = Finder({}).find(path)
    earlier = _names_before(configuration, key_of(path))
    first = next((e for e in missed if e.span is not None and e.span.text in earlier), None)
    if first is not None:
        shown = configuration.path
        if not os.path.isabs(paths[0]):
            with suppress(ValueError):  # No relative path leads to another drive.
                shown = os.path.relpath(shown)
        first.offers, first.fallback, first.related = [], "", []
        first.notes = [f"`{shown}` lists this file, after others that it relies on"]
        first.help = [f"check `{shown}` instead"]
        report.diagnostics = [first]


def _names_before(configuration: Configuration, key: str) -> set[str]:
    names: set[str] = set()
    for other, member in configuration.members.items():
        if other == key:
            return names
        try:
            names.update(names_in(read(member.path).text))
        except RejectedError:
            continue
    return set()
