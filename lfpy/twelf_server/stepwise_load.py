"""Loading as Twelf does: up to the first bad declaration, keeping all before it."""

from __future__ import annotations

import gc
import time
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial

from lfpy.loader.files import read
from lfpy.loader.search_directives import program_of
from lfpy.loader.session import Session
from lfpy.loader.state import Options, Step
from lfpy.running.hint_trials import try_hints
from lfpy.running.release import release
from lfpy.syntax.lexer import END, Tokens, tokenize
from lfpy.syntax.source import Span
from lfpy.twelf_server import printing
from lfpy.twelf_server.console import AbortError, Console
from lfpy.twelf_server.search_trace import SearchTrace
from lfpy.twelf_server.settings import Settings
from lfpy.twelf_server.trace_points import TracePoints


class Loader:
    """Invariant: every declaration in `session` has been verified."""

    def __init__(self, console: Console, settings: Settings, options: Options) -> None:
        self._console = console
        self._settings = settings
        self._options = options
        options.has_twelfs_names = True
        self.session = Session(options)
        self.points = TracePoints(settings)
        self.seconds = {"Reconstruction": 0.0, "Verification": 0.0}

    def reset(self) -> None:
        if self.session.state.steps:
            release(self.session.state.development, self.session.state.steps)
            self.session = Session(self._options)
            gc.collect()

    @contextmanager
    def searching(self) -> Iterator[None]:
        """Queries are traced only in here, since echoes and hints run them again."""
        program = program_of(self.session.state)
        program.strengthens = self._settings.is_on("Table.strengthen")
        if self.points.are_set():
            program.supervise = partial(SearchTrace, self._console, self.points, program)
        try:
            yield
        finally:
            program.supervise = None

    def load_file(self, path: str, listed_at: Span | None = None) -> None:
        chatter, say = self._settings.chatter, self._console.say
        # The name `-` would stand for standard input, which holds the commands.
        source = read("./-" if path == "-" else path, listed_at)
        self.session.obey([source])
        tokens = tokenize(source)
        if chatter:
            say(f"[Opening file {path}]" if chatter > 1 else f"[Loading file {path} ...")
        try:
            at = 0
            while tokens.kinds[at] != END:
                at = self.load_declaration(tokens, at)
            for warning in tokens.warnings if chatter else []:
                say(printing.error_text(warning))
        finally:
            if chatter:
                say(f"[Closing file {path}]" if chatter > 1 else "]")

    def load_declaration(self, tokens: Tokens, first: int) -> int:
        """Returns the token after it. If it is refused or interrupted, nothing of it stays."""
        session = self.session
        steps = session.state.steps
        count = len(steps)
        try:
            started = time.perf_counter()
            with self.searching():
                stop = session.load_declaration(tokens, first)
                step = steps[count]
                self.seconds["Reconstruction"] += time.perf_counter() - started
                session.run_jobs([job for job in step.jobs if job.diagnostics is None])
            self.seconds["Verification"] += sum(job.seconds for job in step.jobs)
            try_hints(session, [step])
            self._report(step)
        except BaseException:
            session.roll_back(count)
            raise
        return stop

    def _report(self, step: Step) -> None:
        diagnostics = step.diagnostics + [d for job in step.jobs for d in job.diagnostics or []]
        is_refused = step.is_lost or any(found.severity == "error" for found in diagnostics)
        if self._settings.chatter >= 3 and not is_refused:
            self._echo(step)
        for diagnostic in diagnostics:
            if self._settings.chatter or diagnostic.severity == "error":
                self._console.say(printing.error_text(diagnostic, step.span))
        if is_refused:
            raise AbortError()

    def _echo(self, step: Step) -> None:
        scope, settings = self.session.state.development.scope, self._settings
        lines = [
            settings.wrapped(printing.constant_text(constant, settings.printer(scope)))
            for constant in step.constants
        ]
        if step.keyword not in ("", "abbrev", "clause") or not lines:
            lines.insert(0, printing.directive_text(step.span))
        for job in step.jobs:
            lines += getattr(job, "output", [])
        for line in lines:
            self._console.write(f"{line}\n")
