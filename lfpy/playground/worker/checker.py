"""Keeps a development checked while the page edits it, and answers the page's questions.

A worker gets no message while Python runs, and there are no threads. So the work comes in short
slices, and a long piece of it polls a signal that the page can give from outside.
"""

from __future__ import annotations

import gc
import json
import time
from collections.abc import Callable, Iterator
from contextlib import suppress

from lfpy.kernel.budget import CancelledError, LimitError
from lfpy.loader.configurations import Configuration, Member
from lfpy.loader.jobs import Job
from lfpy.loader.state import Options
from lfpy.lsp import unfinished
from lfpy.lsp.project import File, Project
from lfpy.playground.worker.offsets import from_page
from lfpy.playground.worker.queries import replies
from lfpy.playground.worker.questions import QUESTIONS, Json, changes, has_actions
from lfpy.playground.worker.reports import report, shown
from lfpy.running.hint_trials import try_hints
from lfpy.running.stack import run_deep
from lfpy.syntax.source import Source
from lfpy.view.timeline import seen_at

SLICE = 0.04  # Seconds of work between two looks at the messages.
SIGNAL_INTERVAL = 0.15  # Between two looks at the signal.
REPORT_INTERVAL = 0.6
FINISH_SECONDS = 60  # The search is many times slower here, and the page has a button to stop it.


def start(send: Callable[[str], None], is_interrupted: Callable[[], bool]) -> Checker:
    """For the browser, where the checker has the interpreter to itself."""
    gc.freeze()
    gc.set_threshold(100_000)
    return Checker(send, is_interrupted)


class Checker:
    """Messages are JSON, both ways. After each `receive`, call `work` until it returns false."""

    def __init__(self, send: Callable[[str], None], is_interrupted: Callable[[], bool]) -> None:
        self._post = send
        self._is_interrupted = is_interrupted
        self._project: Project | None = None
        self._setting: object = None  # What the project was made for.
        self._texts: Json | None = None  # The latest, until the project has taken them in.
        self._revision = 0
        self._focus = ""
        self._state = "done"  # Or "checking", or "stopped".
        self._plan: Iterator[None] | None = None
        self._questions: list[Json] = []
        self._solutions: Iterator[dict[str, object]] = iter(())
        self._is_answering = False
        self._is_cancelled = False  # Until the message comes that says why.
        self._activity = ""
        self._looked_at = self._reported_at = 0.0

    def receive(self, text: str) -> None:
        message, self._is_cancelled = json.loads(text), False
        if message["type"] == "texts":
            self._drop_questions()
            self._texts, self._revision = message, message["revision"]
            self._state, self._plan, self._focus = "checking", None, message["focus"]
        elif message["type"] == "focus":
            self._plan, self._focus = None, message["focus"]
        elif message["type"] == "stop":
            self._drop_questions()
            if self._state == "checking":
                self._state, self._plan = "stopped", None
                with suppress(CancelledError):  # Another message is on its way.
                    run_deep(lambda: self._tell(self._updated()))
        else:
            self._questions.append(message)

    def work(self) -> bool:
        """Returns whether there is more to do."""
        try:
            run_deep(self._slice)
        except CancelledError:
            self._plan = None  # What is done stays done, so a new plan goes on from there.
        return self._state == "checking" or bool(self._questions)

    def _send(self, type: str, content: Json) -> None:
        self._post(json.dumps({"type": type, "revision": self._revision} | content))

    def _drop_questions(self) -> None:
        for question in self._questions:
            self._send("answer", {"id": question["id"], "value": None})
        self._questions, self._solutions = [], iter(())

    def _updated(self) -> Project:
        texts, self._texts = self._texts, None
        if texts is not None:
            sources = {file["name"]: Source(file["name"], file["text"]) for file in texts["files"]}
            setting = list(sources), texts["flags"]
            if self._project is None or setting != self._setting:
                if self._project is not None:
                    self._project.close()
                self._project, self._setting = self._new_project(*setting), setting
            self._project.update(sources)
            self._reported_at = time.monotonic()
        assert self._project is not None, "the page sends its texts first"
        return self._project

    def _new_project(self, names: list[str], flags: list[str]) -> Project:
        options = Options("unsafe" in flags, "twelf-compat" in flags)
        options.extended = "extended" in flags
        options.limits.poll = self._poll
        return Project(Configuration("", {name: Member(name) for name in names}), options)

    def _slice(self) -> None:
        project = self._updated()
        self._looked_at = time.monotonic()
        for question in self._questions:
            if self._settle(project, question):
                self._questions.remove(question)
                return
        if self._state == "checking":
            self._plan = self._plan or self._check(project)
            deadline = time.monotonic() + SLICE
            for _ in self._plan:
                if time.monotonic() > deadline:
                    break

    def _check(self, project: Project) -> Iterator[None]:
        """What the user is looking at comes first."""
        for file in sorted(project.files, key=lambda file: file.key != self._focus):
            while not project.has_loaded(file):
                loading = project.files[project.done]
                self._activity = _line(loading.source, loading.loaded_to)
                project.advance()
                yield
            # A query may never end, and must not hide the errors after it.
            jobs = file.pending_jobs()
            queries = {job for s in file.steps if s.keyword.startswith("query") for job in s.jobs}
            yield from self._run(project, [job for job in jobs if job not in queries])
            try_hints(project.session, file.steps)
            yield from self._run(project, [job for job in jobs if job in queries])
            try_hints(project.session, file.steps)
            if file.key == self._focus and not project.is_verified:
                self._tell(project)
            yield
        self._state = "done"
        self._tell(project)
        project.release()

    def _run(self, project: Project, jobs: list[Job]) -> Iterator[None]:
        for job in jobs:
            self._activity = _line(job.span.source, job.span.start)
            project.session.run_jobs([job] if job.diagnostics is None else [])
            yield

    def _tell(self, project: Project) -> None:
        self._is_answering = True  # If making the report polls, that must not make another.
        try:
            self._send("report", report(project) | {"state": self._state, "at": self._activity})
        finally:
            self._is_answering = False
        self._reported_at = time.monotonic()

    def _poll(self) -> None:
        now = time.monotonic()
        if now - self._looked_at > SIGNAL_INTERVAL:
            self._looked_at, self._is_cancelled = now, self._is_interrupted()
        if self._is_cancelled:
            raise CancelledError()
        if self._project and not self._is_answering and now - self._reported_at > REPORT_INTERVAL:
            self._tell(self._project)

    def _settle(self, project: Project, question: Json) -> bool:
        """False if it has to wait for the check."""
        file = project.by_key[question["file"]]
        offset = from_page(file.source, question["offset"])
        reply: Json = {"id": question["id"], "value": None}
        self._is_answering = True
        try:
            if _is_ready(project, file, offset, question["what"]):
                with seen_at(project.state, project.end):
                    reply["value"] = self._answer(project, file, offset, question)
            elif self._state == "checking":
                return False
        except (CancelledError, LimitError, RecursionError):
            pass
        except Exception as problem:
            reply["fault"] = shown(f"lfpy failed here: {problem!r}; please report this")
        finally:
            self._is_answering = False
        self._send("answer", reply)
        return True

    def _answer(self, project: Project, file: File, offset: int, question: Json) -> object:
        what = question["what"]
        if what == "finish":
            return self._finish(project, file, offset)
        if what == "query":
            self._solutions = replies(project.state, question["text"])
        if what in ("query", "next solution"):
            return next(self._solutions, None)
        return QUESTIONS[what].answer(project, file, offset)

    def _finish(self, project: Project, file: File, offset: int) -> Json:
        claim = unfinished.claim_at(project, file, offset)
        if claim is None:
            return {"changes": [], "problem": "there is no theorem to finish here"}
        search = unfinished.search_for(
            project, claim, lambda text: self._send("progress", {"text": text}), FINISH_SECONDS
        )
        edits, problem = search(self._poll)
        return {"changes": changes(edits), "problem": shown(problem)}


def _is_ready(project: Project, file: File, offset: int, what: str) -> bool:
    if what in QUESTIONS:
        return QUESTIONS[what].is_ready(project, file, offset)
    return has_actions(project, file, offset) if what == "finish" else project.is_loaded


def _line(source: Source, offset: int) -> str:
    return f"{source.path}, line {source.position(offset)[0]}"
