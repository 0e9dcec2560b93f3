"""The directives that run the signature as a logic program, or prepare for that."""

from __future__ import annotations

from typing import Final, final

from lfpy.elaborate.lookup import constant_named
from lfpy.kernel.budget import LimitError
from lfpy.kernel.journal import Table
from lfpy.kernel.terms import is_family
from lfpy.loader.jobs import Job, diagnose
from lfpy.loader.recording import add_constant
from lfpy.loader.state import State, Step
from lfpy.search.program import Program
from lfpy.search.queries import Query
from lfpy.search.solving import solve_constants
from lfpy.search.table_entries import Entry
from lfpy.search.tabling import TabledSearch
from lfpy.search.variants import Key
from lfpy.syntax import declarations as d
from lfpy.syntax.diagnostics import Diagnostic, reject
from lfpy.syntax.source import Span
from totality.facts import Facts

# A query that has failed by finding too many solutions stops after this many more.
MAX_SURPLUS: Final = 1000


def program_of(state: State) -> Program:
    """The development of `state`, ready for `lfpy.search.queries.read_query`."""
    program = state.extensions.get(Program)
    if not isinstance(program, Program):
        program = state.extensions[Program] = Program(state.development)
    return program


def declare_search(state: State, step: Step, declaration: d.Declaration) -> None:
    program = program_of(state)
    if isinstance(declaration, d.QueryDeclaration):
        job = QueryJob(program, declaration)
        step.jobs.append(job)
        if step.is_trusted:
            job.diagnostics = []
        elif job.is_tabled and program.kept.entries:
            _run_keeping(state, job)
    elif isinstance(declaration, d.SolveDeclaration):
        names = [define.name for define in declaration.defines] + [declaration.name]
        for name, constant in zip(names, solve_constants(program, declaration), strict=True):
            add_constant(state, step, constant, name, None, False)
    elif isinstance(declaration, d.NamesDeclaration):
        _declare_names(program, step, declaration)
    else:
        raise reject("unsupported", f"lfpy does not implement `%{step.keyword}`", step.span)


def _declare_names(program: Program, step: Step, declaration: d.NamesDeclaration) -> None:
    keyword, development = declaration.keyword, program.development
    if keyword == "use":
        from lfpy.domains.use import declare_use

        declare_use(development, declaration.names[0].text, declaration.names[0].span)
        return
    constants = [constant_named(development, name) for name in declaration.names]
    if keyword == "compile":
        _warn(step, "`%compile` has no effect: lfpy runs every family by search", step.span)
        return
    tables = {
        "deterministic": program.deterministic,
        "tabled": program.tabled,
        "keepTable": program.kept,
    }
    for name, constant in zip(declaration.names, constants, strict=True):
        if is_family(constant) and not constant.abbreviation:
            tables[keyword].set(constant, True)
        else:
            what = "an abbreviation" if is_family(constant) else "an object"
            _warn(step, f"`{name.text}` is {what}, so `%{keyword}` has no effect on it", name.span)


def _warn(step: Step, message: str, span: Span) -> None:
    step.diagnostics.append(Diagnostic("query", message, span, severity="warning"))


@final
class _KeptTables:
    """By the size of the signature, since a new constant may give a goal more answers."""

    def __init__(self, state: State) -> None:
        self.by_size: Table[int, dict[Key, Entry]] = Table(state.development.journal)


def _run_keeping(state: State, job: QueryJob) -> None:
    """Under `%keepTable` a query affects the next one, so it cannot be put off."""
    kept = state.extensions.get(_KeptTables)
    if not isinstance(kept, _KeptTables):
        kept = state.extensions[_KeptTables] = _KeptTables(state)
    signature = state.development.signature
    size = len(signature.constants) + len(signature.withdrawn)
    job.kept = kept.by_size.get(size) or {}
    job.run(state.facts)
    if job.finished:
        families = job.query.program.kept.entries
        entries = {key: entry for key, entry in job.finished.items() if entry.family in families}
        for entry in entries.values():
            entry.is_complete = True
        kept.by_size.set(size, entries)
        job.finished = {}


def _solutions(count: int) -> str:
    return f"{count or 'no'} solution{'s' if count > 1 else ''}"


@final
class QueryJob(Job):
    """`%query` or `%querytabled`. A check only counts solutions; `output` shows them."""

    def __init__(self, program: Program, declaration: d.QueryDeclaration) -> None:
        super().__init__(program.development, declaration.span, [])
        self.query = Query(program, declaration.span.source, declaration.goal, declaration.proof)
        self.is_tabled = declaration.keyword == "querytabled"
        self.expected = declaration.expected
        self.tries = declaration.tries  # Of a tabled query, the stages.
        self.kept: dict[Key, Entry] | None = None  # The table to start from, under `%keepTable`.
        self.finished: dict[Key, Entry] = {}  # In that case the table it ends with, if complete.
        self.found = 0

    def check(self, facts: Facts) -> list[Diagnostic]:
        try:
            is_whole = self._search(None)
        except LimitError as problem:
            if self.is_tabled or self.expected is None or self.found <= self.expected:
                diagnostics = diagnose(problem, facts, self.span)
                diagnostics[0].notes.append(
                    f"by then the search had found {_solutions(self.found)}"
                )
                return diagnostics
            is_whole = False
        finally:
            self.query.reset()
        return self._judge_tabled(is_whole) if self.is_tabled else self._judge(is_whole)

    @property
    def output(self) -> list[str]:
        """The lines that show the solutions. It repeats the search."""
        journal = self.query.program.development.journal
        position = journal.position
        lines: list[str] = []
        journal.seek(self.position)
        try:
            self._search(lines)
        except LimitError as problem:
            lines.append(f"no more is shown: {problem.message}")
        finally:
            self.query.reset()
            journal.seek(position)
        return lines

    def _search(self, lines: list[str] | None) -> bool:
        """Count the solutions, and show them in `lines`. Returns whether no more exist."""
        query = self.query
        self.found = 0
        if self.tries == 0:
            return False
        shows_proofs = lines is not None and query.proof_name != ""
        search = query.search(shows_proofs or self.kept is not None)
        tabled = TabledSearch(search, self.tries, self.kept) if self.is_tabled else None
        if self.is_tabled:
            most = self.expected or None
        else:
            most = (self.expected or 0) + MAX_SURPLUS if self.tries is None else self.tries
        while self.found != most:
            if not (search.advance() if tabled is None else tabled.advance()):
                if tabled is not None and tabled.is_complete and self.kept is not None:
                    self.finished = tabled.table if lines is None else {}
                return tabled is None or tabled.is_complete
            self.found += 1
            if lines is not None:
                solution = query.solution(search.proof() if shows_proofs else None)
                lines += [f"solution {self.found}", *[f"  {line}" for line in solution.lines()]]
        return False

    def _judge(self, is_whole: bool) -> list[Diagnostic]:
        bounds = [bound for bound in (self.expected, self.tries) if bound is not None]
        if bounds and self.found == min(bounds):
            return []
        found = f"{'' if is_whole else 'at least '}{self.found or 'none'}"
        wanted = _solutions(min(bounds)) if bounds else "infinitely many solutions"
        diagnostic = Diagnostic("query", f"expected {wanted}, but found {found}", self.span)
        if not bounds:
            diagnostic.message = f"`%query * *` never passes; it found {found}"
            diagnostic.help.append("write the number of solutions in place of the first `*`")
        elif self.found > min(bounds):
            diagnostic.notes.append("each proof counts, even if two give the same answer")
        if self.found == 0:
            diagnostic.notes += self.query.dead_end_note()
        return [diagnostic]

    def _judge_tabled(self, is_whole: bool) -> list[Diagnostic]:
        """Twelf accepts a tabled query whatever it finds, so a wrong number is only a warning."""
        if self.expected is None or self.tries == 0 or self.found == self.expected:
            return []
        message = f"expected {_solutions(self.expected)}, but found {self.found or 'none'}"
        diagnostic = Diagnostic("query", message, self.span, severity="warning")
        if not is_whole:
            diagnostic.notes.append(f"the search was not complete after stage {self.tries}")
        return [diagnostic]
