"""`lfpy check --watch`: checking again from the first change on, whenever a file is saved."""

from __future__ import annotations

import gc
import os
import threading
import time
from collections.abc import Callable, Sequence
from contextlib import suppress
from typing import NoReturn

import watchfiles

from lfpy.kernel.budget import CancelledError
from lfpy.loader.configurations import Configuration, Member, is_configuration, key_of
from lfpy.loader.files import members
from lfpy.loader.state import Options, State
from lfpy.lsp.project import Project
from lfpy.running.hint_trials import try_hints
from lfpy.running.lone_files import point_to_configuration
from lfpy.syntax.diagnostics import RejectedError
from lfpy.verdicts.assessment import assess
from lfpy.verdicts.report import Report

# Seconds between looks at the files. Network drives send no events, nor does a folder made anew.
LOOK_INTERVAL = 1.0


class _Events:
    """Watches folders and not files, since many editors save by renaming a new file."""

    def __init__(self) -> None:
        self.changed = threading.Event()
        self._files: set[str] = set()
        self._folders: set[str] = set()
        self._stop = threading.Event()

    def follow(self, paths: Sequence[str]) -> None:
        self._files = {_key(path) for path in paths}
        # A symbolic link may change, and so may what it points to.
        named = self._files.union(map(os.path.abspath, paths))
        folders = {path if os.path.isdir(path) else os.path.dirname(path) for path in named}
        folders = set(filter(os.path.isdir, folders))
        if folders != self._folders:
            self._stop.set()
            self._folders, self._stop = folders, threading.Event()
            threading.Thread(target=self._listen, args=(folders, self._stop), daemon=True).start()

    def _listen(self, folders: set[str], stop: threading.Event) -> None:
        # If the system has no more watches to give, the regular looks still see each change.
        with suppress(OSError, RuntimeError, ValueError):
            for _ in watchfiles.watch(
                *folders, watch_filter=self._matters, stop_event=stop, recursive=False
            ):
                self.changed.set()

    def _matters(self, change: watchfiles.Change, path: str) -> bool:
        return is_configuration(path) or _key(path) in self._files

    def poll(self) -> None:
        if self.changed.is_set():
            raise CancelledError


def watch(
    paths: Sequence[str], options: Options, show: Callable[[State, Report, float], None]
) -> NoReturn:
    """Call it under `run_deep`. `show` gets each report, with the seconds that it took."""
    events = _Events()
    options.limits.poll = events.poll
    project = Project(Configuration(paths[0]), options)
    is_due = True
    while True:
        events.changed.clear()
        started = time.perf_counter()
        project.configuration = _configuration(paths)
        events.follow([*paths, *(file.path for file in project.configuration.members.values())])
        is_due = project.update({}) or is_due
        if is_due:
            try:
                report = _check(project, paths)
            except CancelledError:
                continue
            is_due = False
            show(project.state, report, time.perf_counter() - started)
            project.release()
            gc.collect()
        events.changed.wait(LOOK_INTERVAL)


def _key(path: str) -> str:
    return key_of(os.path.abspath(path))


def _configuration(paths: Sequence[str]) -> Configuration:
    configuration = Configuration(paths[0])
    try:
        for path, listed_at in members(paths):
            configuration.members[_key(path)] = Member(path, listed_at)
    except RejectedError as fault:
        configuration.fault = fault
    return configuration


def _check(project: Project, paths: Sequence[str]) -> Report:
    while not project.is_loaded:
        project.advance()
    project.session.run_jobs()
    report = assess(project.state)
    report.diagnostics += [warning for file in project.files for warning in file.warnings]
    point_to_configuration(paths, report)
    try_hints(project.session, project.state.steps, set(report.diagnostics))
    return report
