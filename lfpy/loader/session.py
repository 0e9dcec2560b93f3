"""Loading sources into one signature, a declaration at a time."""

from __future__ import annotations

import time
from collections.abc import Callable, Iterable
from typing import Final, final

from lfpy.elaborate.failures import Failure, FollowOn, Frozen
from lfpy.kernel.budget import CancelledError
from lfpy.loader.declaring import declare
from lfpy.loader.jobs import ClaimJob, Job, diagnose
from lfpy.loader.memory import Memory, Reads
from lfpy.loader.mode_line import asks_for_extension
from lfpy.loader.recording import require_unsafe
from lfpy.loader.recovery import lose
from lfpy.loader.state import Options, State, Step
from lfpy.syntax.declarations import (
    MODULE_KEYWORDS,
    ConstantDeclaration,
    Declaration,
    TrustDeclaration,
)
from lfpy.syntax.diagnostics import Diagnostic, RejectedError, reject
from lfpy.syntax.lexer import CLOSE_BRACE, DOT, END, Tokens, tokenize_part
from lfpy.syntax.parser import parse_declaration, skip_declaration
from lfpy.syntax.reader import read_declaration
from lfpy.syntax.source import Source, Span

MAX_ERRORS: Final = 100
PART_SIZE: Final = 8_000  # Characters that are lexed at a time: tokens take far more room.


@final
class Session:
    """`load` elaborates and leaves jobs; nothing is verified until `run_jobs` has run them.

    Call both under `run_deep`. `lfpy.verdicts.report.assess` then gives the verdict.
    """

    def __init__(self, options: Options | None = None) -> None:
        self.state = State(options or Options())
        # Called after each declaration, with its surface form if it parsed.
        self.observer: Callable[[Step, Declaration | None], None] | None = None
        self.pause: Callable[[], None] | None = None  # Called now and then between declarations.
        self.memory: Memory | None = None
        self.errors = 0
        self.stopped_at = -1  # The step after which going on made no sense, if any.
        self.loads_excerpts = False  # Whether a text may start or end inside a signature.

    def obey(self, sources: Iterable[Source]) -> None:
        """Turn the extended mode on if one of `sources` asks for it, before any is loaded."""
        development = self.state.development
        development.is_extended = development.is_extended or any(map(asks_for_extension, sources))

    def load_all(self, sources: Iterable[Source]) -> None:
        try:
            for source in sources:
                self.load(source)
                if self.stopped_at >= 0:
                    break
        except RejectedError as error:
            self.add_file_step(error.diagnostic)
            self.stopped_at = len(self.state.steps) - 1

    def load(self, source: Source) -> None:
        start, memory = 0, self.memory if self.observer is None else None
        while True:
            try:
                if start == 0:
                    self.obey([source])
                enough = start + PART_SIZE
                if memory is not None and self.stopped_at < 0 and self.errors < MAX_ERRORS:
                    start = self._load_unread(memory, source, start)
                    enough = min(start + PART_SIZE, memory.next_known(source, start))
                tokens = tokenize_part(source, start, enough)
            except MemoryError as problem:
                self.add_file_step(diagnose(problem, self.state.facts, Span(source, 0, 0))[0])
                self.stopped_at = len(self.state.steps) - 1
                return
            at = 0
            while at != tokens.rest and tokens.kinds[at] != END and self.stopped_at < 0:
                at = self.load_declaration(tokens, at)
            if self.pause is not None:
                self.pause()
            if tokens.rest < 0:
                break
            start = tokens.ends[tokens.rest - 1]
        for warning in tokens.warnings:
            self.add_file_step(warning)

    def _load_unread(self, memory: Memory, source: Source, offset: int) -> int:
        """Load the constants after `offset` that the cache knows, and return where they end."""
        while (step := memory.begin_unread(source, offset)) is not None:
            lifts = self.state.development.lifts
            if not memory.recall(step):
                break
            self._note_effects(step, lifts)
            self.state.steps.append(step)
            memory.end(step, None)
            offset = step.span.end
        return offset

    def _note_effects(self, step: Step, lifts: int) -> None:
        development = self.state.development
        step.end = development.journal.position
        step.is_extended = development.lifts > lifts
        step.age = len(development.subordination.growth)
        step.is_in_body = bool(self.state.bodies)

    def load_declaration(self, tokens: Tokens, first: int) -> int:
        """Load the declaration at token `first`, and return the token after it."""
        state = self.state
        poll = state.options.limits.poll
        if poll is not None:
            poll()
        step = Step(tokens.span(first, first + 1), state.development.journal.position)
        declaration: Declaration | None = None
        reads: Reads | None = None
        stop, lifts = -1, state.development.lifts
        try:
            if state.bodies and first == 0 and tokens.is_first and not self.loads_excerpts:
                from lfpy.loader.modules.bodies import abandon_bodies

                abandon_bodies(state, step.span)
            if tokens.kinds[first] == CLOSE_BRACE and not state.bodies:
                raise reject("syntax", "a declaration cannot start with `}`", step.span)
            stop = self._recalled(step, tokens, first)
            if stop < 0:
                node = parse_declaration(tokens, first)
                stop = node.stop
                step.span = tokens.span(first, stop)
                if self.memory is not None:
                    self.memory.begin(step, tokens, first, stop)
                declaration = read_declaration(tokens, node, state.development.scope)
                reads = self._declare(step, declaration)
            if state.bodies and step.keyword not in MODULE_KEYWORDS:
                from lfpy.loader.modules.bodies import note_components

                note_components(state, step)
        except CancelledError:
            state.development.journal.seek(step.position)
            raise
        except Exception as problem:
            if stop < 0:
                stop = skip_declaration(tokens, first, bool(state.bodies))
                step.span = tokens.span(first, stop)
            if not isinstance(problem, FollowOn):
                step.diagnostics += diagnose(problem, state.facts, step.span)
                self.errors += _has_fault(step)
            lose(state, step, declaration, tokens, range(first, stop))
        self._note_effects(step, lifts)
        is_fatal = step.is_lost and (step.keyword in MODULE_KEYWORDS or step.keyword == "use")
        if step.is_in_body and tokens.kinds[stop] == END and not (is_fatal or self.loads_excerpts):
            from lfpy.loader.modules.bodies import unclosed

            step.diagnostics.append(unclosed(state, tokens.span(stop - 1, stop)))
            is_fatal = True
        state.steps.append(step)
        if self.memory is not None:
            self.memory.end(step, reads)
        if self.observer is not None:
            self.observer(step, declaration)
        if is_fatal:
            self.stopped_at = len(state.steps) - 1
        elif self.errors >= MAX_ERRORS and tokens.kinds[stop] != END:
            message = f"stopped here, after {MAX_ERRORS} refused declarations"
            self.add_file_step(Diagnostic("limit", message, step.span, severity="warning"))
            self.stopped_at = len(state.steps) - 1
        return stop

    def _recalled(self, step: Step, tokens: Tokens, first: int) -> int:
        """The token after the declaration, if the cache has made it; or else -1."""
        memory, word = self.memory, tokens.texts[first]
        if memory is None or self.observer is not None or self.state.bodies:
            return -1
        if word.startswith("%") and word != "%abbrev" and word != "%clause":
            return -1
        last = first
        while tokens.kinds[last] != DOT:
            if tokens.kinds[last] == END:
                return -1
            last += 1
        span, step.span = step.span, tokens.span(first, last + 1)
        memory.begin(step, tokens, first, last + 1)
        if memory.recall(step):
            return last + 1
        step.span = span
        return -1

    def _declare(self, step: Step, declaration: Declaration) -> Reads | None:
        journal = self.state.development.journal
        if self.memory is not None and not isinstance(declaration, ConstantDeclaration):
            journal.reads = {}
        try:
            if isinstance(declaration, TrustDeclaration):
                self._trust(step, declaration)
            else:
                declare(self.state, step, declaration)
            return journal.reads
        finally:
            journal.reads = None

    def _trust(self, step: Step, declaration: Declaration) -> None:
        """`%trustme` swallows a refusal and, as in Twelf, keeps what was claimed before it."""
        step.keyword = "trustme"
        while isinstance(declaration, TrustDeclaration):
            declaration = declaration.inner
        if not self.state.options.unsafe:
            try:
                require_unsafe(self.state, step)
            finally:
                step.keyword = declaration.keyword
        step.is_trusted = True
        try:
            declare(self.state, step, declaration)
        except Frozen as frozen:
            step.is_excused = True
            self.state.facts.excused.set(frozen.family, step.span)
        except (Failure, RejectedError) as problem:
            if isinstance(problem, FollowOn):
                raise
            if isinstance(problem, RejectedError) and problem.diagnostic.kind == "unsupported":
                raise
            step.is_excused = True

    def add_file_step(self, diagnostic: Diagnostic) -> None:
        span: Span | None = diagnostic.span
        assert span is not None
        step = Step(span, self.state.development.journal.position)
        step.keyword = "file"
        step.diagnostics.append(diagnostic)
        self.state.steps.append(step)

    def pending_jobs(self, first: int = 0) -> list[Job]:
        """Those of the steps from `first` on."""
        steps = self.state.steps[first:]
        return [job for step in steps for job in step.jobs if job.diagnostics is None]

    def run_jobs(self, jobs: Iterable[Job] | None = None, comes_back: bool = True) -> None:
        """Run `jobs`, or all that are pending, each on the signature as it stood at its place."""
        journal, poll = self.state.development.journal, self.state.options.limits.poll
        end = journal.position
        try:
            for job in self.pending_jobs() if jobs is None else jobs:
                if poll is not None:
                    poll()
                started = time.perf_counter()
                journal.seek(job.position)
                is_traced = self.memory is not None and isinstance(job, ClaimJob)
                journal.reads = {} if is_traced else None
                job.run(self.state.facts)
                reads, journal.reads = journal.reads, None
                if self.memory is not None:
                    job.summary = self.memory.summary(job, reads)
                job.tidy()
                job.seconds = time.perf_counter() - started
        finally:
            journal.reads = None
            if comes_back:
                journal.seek(end)

    def roll_back(self, count: int) -> None:
        """Forget all but the first `count` steps."""
        steps = self.state.steps
        if count < len(steps):
            self.state.development.journal.seek(steps[count].position)
            del steps[count:]
            self.errors = sum([step.is_lost and _has_fault(step) for step in steps])
            if self.stopped_at >= count:
                self.stopped_at = -1


def _has_fault(step: Step) -> bool:
    """Open goals are no reason to stop, however many there are."""
    return any([found.goal is None for found in step.diagnostics])
