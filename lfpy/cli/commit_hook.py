"""pre-commit's `lfpy-check`: checks each development that takes in one of the changed files."""

from __future__ import annotations

import argparse
import os
import subprocess
from collections.abc import Sequence
from contextlib import suppress

from lfpy.cli import check, loading
from lfpy.cli.fmt import SUFFIXES
from lfpy.cli.main import run_program
from lfpy.loader.configurations import Configuration, Finder, is_configuration, key_of
from lfpy.loader.files import CONFIGURATION
from lfpy.running.stack import run_deep


def affected(changed: Sequence[str], configurations: Sequence[str]) -> list[str]:
    """The developments to check. A file stands alone only if no configuration lists it."""
    finder = Finder({})
    found: dict[str, Configuration] = {}
    known = [finder.find(os.path.abspath(path)) for path in configurations]
    for path in map(os.path.abspath, changed):
        key, nearest = key_of(path), finder.find(path)
        users = [other for other in known if key in _files_of(other)]
        is_needed = _is_twelf(nearest) and (is_configuration(nearest.path) or not users)
        for development in [nearest, *users] if is_needed else users:
            found[key_of(development.path)] = development
    return sorted(os.path.relpath(development.path) for development in found.values())


def _files_of(configuration: Configuration) -> set[str]:
    """Its sources, and the configurations that list them."""
    places = [member.listed_at for member in configuration.members.values()]
    lists = {place.source.path for place in places if place is not None}
    return {*configuration.members, *map(key_of, lists)}


def _is_twelf(configuration: Configuration) -> bool:
    """Other tools have .cfg files too, such as `setup.cfg`."""
    path = configuration.path
    if not is_configuration(path) or os.path.basename(path) == CONFIGURATION:
        return True
    return any(member.path.lower().endswith(SUFFIXES) for member in configuration.members.values())


def _tracked_configurations() -> list[str]:
    with suppress(OSError):
        command = ["git", "ls-files", "-z", "--", f":(glob)**/{CONFIGURATION}"]
        names = subprocess.run(command, capture_output=True).stdout.split(b"\0")
        return [path for path in map(os.fsdecode, names) if os.path.isfile(path)]
    return []


def run(words: list[str]) -> int:
    parser = argparse.ArgumentParser("lfpy-check", description=__doc__)
    parser.add_argument("changed", nargs="*", metavar="FILE")
    loading.add_load_options(parser)
    parser.set_defaults(json=False, verbose=False, timings=False, watch=False)
    arguments = parser.parse_args(words)
    status = 0
    for path in affected(arguments.changed, _tracked_configurations()):
        loading.print_lines([f"{path}:"])
        arguments.paths = [path]
        status |= run_deep(lambda: check.run(arguments))
    return status


if __name__ == "__main__":
    run_program(run)
