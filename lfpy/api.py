"""The public Python API; see docs/api.md. It hands out plain values, and never a term."""

from __future__ import annotations

import os
import sys
import threading
import weakref
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import TypeVar

from lfpy.explain.output.as_text import render
from lfpy.kernel.budget import CancelledError
from lfpy.kernel.terms import Constant, is_family
from lfpy.loader.files import sources
from lfpy.loader.search_directives import program_of
from lfpy.loader.session import Session
from lfpy.loader.state import Options, State
from lfpy.running.completing.outcomes import DEFAULT_SECONDS, Outcome
from lfpy.running.hint_trials import diagnose_goal, try_hints
from lfpy.running.release import release
from lfpy.running.stack import run_deep
from lfpy.search.queries import read_query
from lfpy.syntax import diagnostics
from lfpy.syntax.decoding import from_text
from lfpy.syntax.printer import show_declaration
from lfpy.syntax.source import Source, Span
from lfpy.verdicts import report as verdicts
from lfpy.verdicts.assessment import assess
from totality.kernel.subordination import bit

_Result = TypeVar("_Result")


@dataclass(frozen=True, kw_only=True)
class Diagnostic:
    """An error or a warning. `str` gives it as `lfpy check` prints it."""

    severity: str
    kind: str
    message: str
    file: str
    line: int
    column: int
    _text: str = field(repr=False)

    def __str__(self) -> str:
        return self._text


@dataclass(frozen=True, kw_only=True)
class Declaration:
    """A family or an object. `text` is its declaration as reconstructed, in Twelf's syntax."""

    name: str
    is_family: bool
    text: str
    file: str
    line: int


@dataclass(frozen=True, kw_only=True)
class Theorem:
    """A family with a `%total`. `errors` are those in it and in what it rests on."""

    name: str
    status: str
    file: str
    line: int
    errors: tuple[Diagnostic, ...] = field(repr=False)


@dataclass(frozen=True, kw_only=True)
class Report:
    """The verdict on a development. It is true if that is accepted."""

    ok: bool
    diagnostics: tuple[Diagnostic, ...]
    theorems: tuple[Theorem, ...]

    @property
    def errors(self) -> tuple[Diagnostic, ...]:
        return tuple(found for found in self.diagnostics if found.severity == "error")

    def __bool__(self) -> bool:
        return self.ok


@dataclass(frozen=True, kw_only=True)
class Solution:
    """One answer to a query. It holds provided that its `constraints` do."""

    bindings: Mapping[str, str]
    proof: str | None
    constraints: tuple[str, ...]


@dataclass(frozen=True, kw_only=True)
class Attempt:
    """What became of one incomplete theorem. Its `clauses` go before `line` of `file`."""

    families: tuple[str, ...]
    status: str
    clauses: tuple[str, ...]
    goals: tuple[str, ...]
    counterexample: str | None
    notes: tuple[str, ...]
    file: str
    line: int


@dataclass(frozen=True, kw_only=True)
class Proofs:
    """What `prove` found. It is true if all checks with the new clauses."""

    ok: bool
    attempts: tuple[Attempt, ...]
    diagnostics: tuple[Diagnostic, ...]
    written: tuple[str, ...]

    @property
    def clauses(self) -> tuple[str, ...]:
        """Those of the theorems that are proved."""
        proved = [attempt for attempt in self.attempts if attempt.status == verdicts.PROVED]
        return tuple(clause for attempt in proved for clause in attempt.clauses)

    def __bool__(self) -> bool:
        return self.ok


class Error(Exception):
    """A development or a query is refused, or a search has reached its limit."""

    def __init__(self, diagnostics: Sequence[Diagnostic]) -> None:
        super().__init__(diagnostics)
        self.diagnostics = tuple(diagnostics)

    def __str__(self) -> str:
        return "\n\n".join(map(str, self.diagnostics))


def check(
    *paths: str | os.PathLike[str],
    text: str | None = None,
    unsafe: bool = False,
    twelf_compat: bool = False,
    max_steps: int | None = None,
    extended: bool = False,
) -> Report:
    """Check `paths` in order, and then `text`. Whatever is wrong with them is in the report."""
    return _Loaded(_Input(paths, text, unsafe, twelf_compat, max_steps, extended)).report


def load(
    *paths: str | os.PathLike[str],
    text: str | None = None,
    unsafe: bool = False,
    twelf_compat: bool = False,
    max_steps: int | None = None,
    extended: bool = False,
) -> Signature:
    """As `check`, but gives the signature, and raises `Error` if it is rejected."""
    loaded = _Loaded(_Input(paths, text, unsafe, twelf_compat, max_steps, extended))
    if not loaded.report.ok:
        raise Error(loaded.report.errors)
    return Signature(loaded)


def prove(
    *paths: str | os.PathLike[str],
    text: str | None = None,
    family: str | None = None,
    seconds: float = DEFAULT_SECONDS,
    write: bool = False,
    unsafe: bool = False,
    twelf_compat: bool = False,
    max_steps: int | None = None,
    extended: bool = False,
) -> Proofs:
    """Search for the clauses that each incomplete theorem lacks, or only `family`.

    Each gets `seconds`. With `write`, they are put into their files if all then checks.
    """
    from lfpy.running.completing.all_theorems import Proving
    from lfpy.running.whole_check import Check, Plan

    given = _Input(paths, text, unsafe, twelf_compat, max_steps, extended)
    if family is not None and not isinstance(family, str):
        raise TypeError(f"`family` must be a str, not {type(family).__name__}")
    if not isinstance(seconds, int | float) or not 0 < seconds < 10**18:
        raise ValueError(f"`seconds` must be a positive number, not {seconds!r}")
    if write and text is not None:
        raise ValueError("`write` is for files, so it cannot go with `text`")

    def work() -> Proofs:
        check = Check(Session(given.options), given.paths, Plan(), given.sources())
        proving = Proving(check, family, seconds)
        try:
            proving.run(bool(write))
        finally:
            proving.release()
        if proving.problem:
            raise ValueError(proving.problem)
        return Proofs(
            ok=proving.ok,
            attempts=tuple(map(_attempt, proving.outcomes)),
            diagnostics=tuple(map(_diagnostic, proving.diagnostics)),
            written=tuple(proving.written),
        )

    return given.run(work)


class Signature(Mapping[str, Declaration]):
    """An accepted development, from `load`. It maps each name to its latest declaration."""

    def __init__(self, loaded: _Loaded) -> None:
        self._loaded = loaded
        self._state = loaded.session.state
        development = self._state.development
        self._constants = {
            constant.name: constant
            for constant in development.signature.constants
            if development.scope.names.get(constant.name) is constant
        }

    @property
    def theorems(self) -> tuple[Theorem, ...]:
        return self._loaded.report.theorems

    def __getitem__(self, name: str) -> Declaration:
        constant = self._constants[name]
        scope = self._state.development.scope
        text = self._loaded.run(lambda: show_declaration(constant, scope))
        file, line, _ = _place(_origin(self._state, constant))
        return Declaration(
            name=name, is_family=is_family(constant), text=text, file=file, line=line
        )

    def __contains__(self, name: object) -> bool:
        return name in self._constants

    def __iter__(self) -> Iterator[str]:
        return iter(self._constants)

    def __len__(self) -> int:
        return len(self._constants)

    def query(self, goal: str, *, proofs: bool = False, tabled: bool = False) -> Iterator[Solution]:
        """The solutions of `goal`, each searched for only when it is asked for.

        A faulty goal raises `Error` at once, and a search that reaches its limit in its turn.
        """
        query = self._attempt(goal, lambda: read_query(program_of(self._state), goal))
        found = query.tabled_solutions(proofs) if tabled else query.solutions(proofs)

        def advance() -> Solution | None:
            for solution in found:
                constraints = tuple(solution.constraint_texts)
                return Solution(
                    bindings=solution.texts, proof=solution.proof_text, constraints=constraints
                )
            return None

        return _Solutions(lambda: self._attempt(goal, advance))

    def _attempt(self, goal: str, work: Callable[[], _Result]) -> _Result:
        if not isinstance(goal, str):
            raise TypeError(f"the goal must be a str, not {type(goal).__name__}")

        def guarded() -> _Result:
            try:
                return work()
            except CancelledError:
                raise
            except Exception as problem:
                whole = Span(Source("<query>", goal), 0, len(goal))
                found = diagnose_goal(problem, self._state, whole)
                error = Error([_diagnostic(diagnostic) for diagnostic in found])
            raise error  # Out here, so that it does not keep the frames of the search alive.

        return self._loaded.run(guarded)


class _Solutions(Iterator[Solution]):
    """Not a generator: after an exception, that would end as if there were no more solutions."""

    def __init__(self, advance: Callable[[], Solution | None]) -> None:
        self._advance = advance
        self._is_broken = False

    def __next__(self) -> Solution:
        if self._is_broken:
            raise RuntimeError("this search was cut short, and cannot go on; query again")
        try:
            solution = self._advance()
        except BaseException:
            self._is_broken = True
            raise
        if solution is None:
            raise StopIteration
        return solution


class _RecursionLimit:
    """Gives the caller's program its own limit back, once no call of ours is running."""

    def __init__(self) -> None:
        self.lock = threading.Lock()
        self.calls = 0
        self.before = 0

    def __enter__(self) -> None:
        with self.lock:
            if self.calls == 0:
                self.before = sys.getrecursionlimit()
            self.calls += 1

    def __exit__(self, *problem: object) -> None:
        with self.lock:
            self.calls -= 1
            if self.calls == 0:
                sys.setrecursionlimit(self.before)


_RECURSION_LIMIT = _RecursionLimit()


class _Input:
    """What a caller gives to load. The work on it is done a piece at a time, on a deep stack."""

    def __init__(
        self,
        paths: Sequence[str | os.PathLike[str]],
        text: str | None,
        unsafe: bool,
        twelf_compat: bool,
        max_steps: int | None,
        extended: bool,
    ) -> None:
        if not paths and text is None:
            raise TypeError("give at least one path, or `text`")
        if text is not None and not isinstance(text, str):
            raise TypeError(f"`text` must be a str, not {type(text).__name__}")
        self.text = text
        self.options = options = Options(bool(unsafe), bool(twelf_compat))
        options.extended = bool(extended)
        if max_steps is not None:
            if not isinstance(max_steps, int) or not 0 < max_steps < 10**18:
                raise ValueError(f"`max_steps` must be a positive whole number, not {max_steps!r}")
            options.limits.steps = options.limits.search_steps = max_steps
        # Standard input belongs to the caller, so `-` is a file like any other.
        self.paths = [os.path.join(".", "-") if p == "-" else p for p in map(os.fsdecode, paths)]
        self._lock = threading.Lock()
        self._interrupted = interrupted = threading.Event()

        def poll() -> None:
            if interrupted.is_set():
                raise CancelledError

        options.limits.poll = poll

    def sources(self) -> Iterator[Source]:
        yield from sources(self.paths)
        if self.text is not None:
            yield from_text("<text>", self.text.removeprefix("\ufeff"))

    def run(self, work: Callable[[], _Result]) -> _Result:
        with self._lock, _RECURSION_LIMIT:
            self._interrupted.clear()
            return run_deep(work, self._interrupted.set)


class _Loaded:
    """One development, checked."""

    def __init__(self, given: _Input) -> None:
        self.run = given.run
        self.session = Session(given.options)
        state = self.session.state
        weakref.finalize(self, release, state.development, state.steps).atexit = False
        self.report = self.run(lambda: _check(self.session, given))


def _obeyed(session: Session, texts: Iterator[Source]) -> Iterator[Source]:
    """All are read first, since any may choose the mode. A fault is still raised in its turn."""
    read: list[Source] = []
    try:
        for text in texts:
            read.append(text)
    finally:
        session.obey(read)
        yield from read


def _check(session: Session, given: _Input) -> Report:
    session.load_all(_obeyed(session, given.sources()))
    session.run_jobs()
    state = session.state
    report = assess(state)
    try_hints(session, state.steps, set(report.diagnostics))
    public = {found: _diagnostic(found) for found in report.diagnostics}
    concerns = dict.fromkeys(report.errors, 0)  # The families that each puts in doubt.
    for step in state.steps if concerns else []:
        parts = [(job.diagnostics or [], job.families) for job in step.jobs]
        for errors, families in [(step.diagnostics, step.families), *parts]:
            for error in errors:
                if error in concerns:
                    concerns[error] = sum({bit(family) for family in families})
    theorems = []
    for theorem in report.theorems:
        family, status = theorem.family, theorem.status
        is_sound = status in (verdicts.PROVED, verdicts.TRUSTED)
        below = 0 if is_sound else state.development.subordination.below(family)
        causes = tuple(public[error] for error, bits in concerns.items() if bits & below)
        file, line, _ = _place(_origin(state, family))
        theorems.append(
            Theorem(name=family.name, status=status, file=file, line=line, errors=causes)
        )
    return Report(ok=report.ok, diagnostics=tuple(public.values()), theorems=tuple(theorems))


def _attempt(outcome: Outcome) -> Attempt:
    return Attempt(
        families=tuple(outcome.families),
        status=outcome.status,
        clauses=tuple(outcome.clauses),
        goals=tuple(outcome.goals),
        counterexample="\n".join(outcome.counterexample) or None,
        notes=tuple(outcome.notes),
        file=outcome.file,
        line=outcome.line,
    )


def _origin(state: State, constant: Constant) -> Span | None:
    origin = state.development.origins.get(constant)
    return None if origin is None else origin.span


def _place(span: Span | None) -> tuple[str, int, int]:
    return ("", 1, 1) if span is None else (span.source.path, *span.source.position(span.start))


def _diagnostic(found: diagnostics.Diagnostic) -> Diagnostic:
    file, line, column = _place(found.span)
    return Diagnostic(
        severity=found.severity,
        kind=found.kind,
        message=found.message,
        file=file,
        line=line,
        column=column,
        _text=render(found),
    )
