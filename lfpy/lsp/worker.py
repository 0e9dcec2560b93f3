"""The one thread that touches the signatures: it checks, and answers questions in between.

The checker polls between declarations and within long ones. A poll abandons the work if a buffer
has changed. Otherwise it reports what is known so far, and answers the questions for which
enough is loaded.
"""

from __future__ import annotations

import gc
import threading
import time
from collections.abc import Callable, Mapping
from concurrent.futures import Future
from contextlib import suppress
from dataclasses import dataclass, field
from functools import partial
from typing import Any

from lfpy.kernel.budget import CancelledError
from lfpy.loader.configurations import Finder, is_configuration
from lfpy.loader.jobs import Job
from lfpy.loader.state import Options
from lfpy.lsp.findings import Findings, gather
from lfpy.lsp.project import File, Project
from lfpy.running.hint_trials import try_hints
from lfpy.syntax.source import Source
from lfpy.view.timeline import seen_at

PAUSE = 0.3  # Seconds without typing before the files after the edited one are checked.
REPORT_INTERVAL = 0.25  # Between reports of a long check.
DISK_INTERVAL = 2.0  # Between looks at the files that are not open.
QUIET_LOOKS = 3  # Before garbage is collected, which takes too long to do while someone types.


class OutdatedError(Exception):
    """The buffer changed before the question about it was answered."""


@dataclass(eq=False)
class Question:
    """About the buffer `key` while it holds `source`."""

    key: str
    source: Source
    is_ready: Callable[[Project, File], bool]
    answer: Callable[[Project, File], Any]
    future: Future[Any] = field(default_factory=Future)
    is_under_way: bool = False


@dataclass
class Errand:
    """An answer that takes long, and needs no project. `run` must call the poll that it is given,
    which answers other questions, and raises once this answer is no longer wanted.
    """

    run: Callable[[Callable[[], None]], Any]


class Worker:
    """Call `run` under `run_deep`. `change` and `ask` are for another thread."""

    def __init__(
        self, options: Options, report: Callable[[Findings], None], complain: Callable[[str], None]
    ) -> None:
        options.limits.poll = self._poll
        self._options = options
        self._report = report
        self._complain = complain
        # What the other thread writes, under `_signal`.
        self._signal = threading.Condition()
        self._latest = 0
        self._buffers: Mapping[str, Source] = {}
        self._edited = ""
        self._needs_look = False
        self._questions: list[Question] = []
        # What this thread is working on.
        self._revision = 0
        self._current: Mapping[str, Source] = {}
        self._focus = ""
        self._owners: dict[str, Project] = {}
        self._checked: set[str] = set()
        self._looked_at = self._reported_at = 0.0
        self._is_answering = False

    def change(self, buffers: Mapping[str, Source], edited: str, is_typing: bool) -> int:
        """Returns the new revision. After mere typing, the configurations are as they were."""
        with self._signal:
            self._latest += 1
            self._buffers, self._edited = buffers, edited
            self._needs_look |= not is_typing or is_configuration(edited)
            self._signal.notify()
            return self._latest

    def ask(self, question: Question) -> Future[Any]:
        with self._signal:
            self._questions.append(question)
            self._signal.notify()
        return question.future

    def run(self) -> None:
        quiet, is_due = QUIET_LOOKS, False
        while True:
            try:
                is_due = is_due or self._wait(DISK_INTERVAL)
                if self._update() or is_due:
                    quiet, is_due = 0, True
                    self._check()
                is_due = False
                quiet += 1
                if quiet == QUIET_LOOKS:
                    gc.collect()
            except CancelledError:
                is_due = True
            except Exception as problem:
                self._give_up(problem)
                is_due = False

    def _give_up(self, problem: Exception) -> None:
        """Start afresh, but only after the next change: the same text would fail again."""
        self._complain(f"lfpy failed while checking: {problem!r}; please report this")
        self._owners = {}
        self._report(Findings(self._revision, {}, set(), True))
        with suppress(CancelledError):
            while self._latest == self._revision:
                self._wait(DISK_INTERVAL)
        self._needs_look = True

    def _wait(self, seconds: float) -> bool:
        """Answer questions for a while. Returns early, with true, if there is work to do."""
        deadline = time.monotonic() + seconds
        while True:
            with self._signal:
                self._signal.wait_for(
                    lambda: self._latest != self._revision or self._questions,
                    deadline - time.monotonic(),
                )
                if self._latest != self._revision:
                    return True
                if not self._questions:
                    return False
            if self._answer() is not None:
                return True

    def _update(self) -> bool:
        """Catch up with the buffers and the disk. Returns whether anything has changed."""
        with self._signal:
            is_new = self._revision != self._latest
            if is_new:
                self._checked = set()
            self._revision, self._current = self._latest, self._buffers
            self._focus = self._questions[0].key if self._questions else self._edited
            needs_look, self._needs_look = self._needs_look, False
        before = self._owners
        if needs_look or time.monotonic() - self._looked_at >= DISK_INTERVAL:
            self._find_projects()
        changes = [project.update(self._current) for project in self._projects()]
        return is_new or any(changes) or before != self._owners

    def _find_projects(self) -> None:
        finder = Finder({source.path: source.text for source in self._current.values()})
        projects = {project.configuration.path: project for project in self._projects()}
        self._owners = {}
        for key, source in self._current.items():
            configuration = finder.find(source.path)
            if configuration.path not in projects:
                projects[configuration.path] = Project(configuration, self._options)
            self._owners[key] = projects[configuration.path]
            self._owners[key].configuration = configuration
        for project in set(projects.values()) - set(self._owners.values()):
            project.close()
        self._looked_at = time.monotonic()

    def _projects(self) -> list[Project]:
        return list(dict.fromkeys(self._owners.values()))

    def _check(self) -> None:
        """What the user is looking at comes first."""
        self._reported_at = time.monotonic()
        self._check_buffer(self._focus)
        if not all(project.is_verified for project in self._projects()):
            self._tell()
            self._wait(PAUSE)
            self._poll()
        for project in self._projects():
            project.release()
        for key in self._owners:
            self._check_buffer(key)
        for project in self._projects():
            while not project.is_loaded:
                project.advance()
        for project in self._projects():
            for file in project.files:
                self._verify(project, file, file.pending_jobs())
        self._checked.update(self._owners)
        self._tell(is_complete=True)

    def _check_buffer(self, key: str) -> None:
        project = self._owners.get(key)
        file = project.by_key.get(key) if project is not None else None
        if project is None or file is None:
            return
        if file.edited_at >= 0:
            self._check_edit(project, file)
        while not project.has_loaded(file):
            project.advance()
        self._verify(project, file, file.pending_jobs())
        file.edited_at = -1
        self._checked.add(key)

    def _check_edit(self, project: Project, file: File) -> None:
        """The edited declaration, and then the claims about its family."""
        while not project.has_loaded(file, file.edited_at):
            project.advance()
        if not file.steps:
            return
        # An edit between two declarations may have removed a clause of the family of either.
        start = max(file.count_to(file.edited_at) - 1, 0)
        is_inside = file.steps[start].span.end > file.edited_at
        near = file.steps[start : start + (1 if is_inside else 2)]
        jobs = [job for step in near for job in step.jobs]
        families = {family for step in near for family in step.families}
        families.update(family for job in jobs for family in job.families)
        self._verify(project, file, jobs)
        self._tell()
        last = file.steps[-1]
        while not project.has_loaded(file):
            if last.keyword == "total" and families.intersection(last.families):
                break
            project.advance()
            last = file.steps[-1]
        jobs = [job for job in file.pending_jobs() if families.intersection(job.families)]
        self._verify(project, file, jobs)
        self._checked.add(file.key)
        self._tell()

    def _verify(self, project: Project, file: File, jobs: list[Job]) -> None:
        project.session.run_jobs([job for job in jobs if job.diagnostics is None])
        try_hints(project.session, file.steps)

    def _tell(self, is_complete: bool = False) -> None:
        self._report(
            Findings(
                self._revision, gather(self._owners, self._current), set(self._checked), is_complete
            )
        )
        self._reported_at = time.monotonic()

    def _poll(self) -> None:
        if self._latest != self._revision:
            raise CancelledError()
        if self._is_answering:
            return
        if time.monotonic() - self._reported_at > REPORT_INTERVAL:
            self._tell()
        if self._questions:
            waiting = self._answer()
            if waiting is not None and waiting.key != self._focus:
                raise CancelledError()

    def _poll_errand(self, question: Question) -> None:
        if question.future.cancelled() or self._latest != self._revision:
            raise CancelledError()
        if len(self._questions) > 1:
            self._answer()

    def _answer(self) -> Question | None:
        """Answer all that can be, and return the oldest question that has to wait."""
        with self._signal:
            if self._latest != self._revision:
                raise CancelledError()
            questions = list(self._questions)
        waiting = None
        for question in questions:
            if question.is_under_way or question not in self._questions:
                continue  # This is the poll of its errand, or such a poll has answered it.
            if question.future.cancelled() or self._settle(question):
                with self._signal:
                    self._questions.remove(question)
            else:
                waiting = waiting or question
        return waiting

    def _settle(self, question: Question) -> bool:
        project = self._owners.get(question.key)
        file = project.by_key.get(question.key) if project is not None else None
        result, error = None, None
        self._is_answering = True
        try:
            if self._current.get(question.key) is not question.source:
                raise OutdatedError()
            if project is not None and file is not None:
                if not question.is_ready(project, file):
                    return False
                with seen_at(project.state, project.end):
                    result = question.answer(project, file)
            if isinstance(result, Errand):
                question.is_under_way = True
                result = result.run(partial(self._poll_errand, question))
        except CancelledError:
            if not question.future.cancelled():
                raise
        except Exception as problem:
            error = problem
        finally:
            self._is_answering = question.is_under_way = False
        if question.future.set_running_or_notify_cancel():
            if error is None:
                question.future.set_result(result)
            else:
                question.future.set_exception(error)
        return True
