"""Carrying out the entries of a session. Call all of it under `run_deep`."""

from __future__ import annotations

import argparse
import time
from collections.abc import Callable, Iterator
from typing import NamedTuple

from lfpy.analysis.type_patterns import matching
from lfpy.cli import loading
from lfpy.cli.check import count, summary
from lfpy.cli.interactive import typed_input
from lfpy.cli.naming import REFUSED_NAME, complain
from lfpy.elaborate.constants import elaborate_constant
from lfpy.elaborate.failures import FollowOn
from lfpy.explain.output.as_text import visible
from lfpy.kernel.budget import CancelledError
from lfpy.kernel.checker import check_constant
from lfpy.kernel.terms import Constant, Lam, Pi
from lfpy.loader.search_directives import program_of
from lfpy.loader.session import Session
from lfpy.loader.state import Step
from lfpy.running.hint_trials import diagnose_goal, try_hints
from lfpy.running.named_families import ArgumentError, declared_family, suggestion
from lfpy.running.whole_check import Check
from lfpy.search.answers import Solution
from lfpy.search.queries import Query, read_query
from lfpy.syntax.decoding import from_text
from lfpy.syntax.printer import Printer, show_declaration
from lfpy.syntax.source import Source, Span
from lfpy.verdicts.assessment import assess
from lfpy.verdicts.report import counts_of

COMMANDS = {
    ":next": "the next solution of the last goal; `;` does the same",
    ":type": "TERM: its type",
    ":rules": "FAMILY: its kind and its clauses",
    ":search": "PATTERN: the constants and theorems with such premises or conclusions",
    ":prove": "[--write] [--seconds N] [FAMILY, or declarations up to a %total]: find clauses",
    ":declare": "TEXT: read it as declarations, even if it looks like a goal",
    ":undo": "take back the last declarations that were typed",
    ":load": "PATH...: read these files in place of the present ones",
    ":reload": "read the files again, and drop what was typed",
    ":help": "this text",
    ":quit": "leave; `quit` and Ctrl-D do the same",
}
_HELP = """\
A goal, such as `plus z N (s z)`, is solved; `D : plus z N (s z)` shows its proof too.
A declaration, such as `one = s z.`, is checked and added. Ctrl-C stops what is running.
"""


class Entry(NamedTuple):
    """Typed declarations that were accepted."""

    first: int  # How many steps precede them.
    text: str


class Shell:
    """An entry that is refused or interrupted leaves the development as it was."""

    def __init__(self, arguments: argparse.Namespace) -> None:
        self.arguments = arguments
        self.is_interrupted = False  # Another thread sets it.
        self.is_over = False
        self.has_failed = False
        self.session = self._new_session()
        self.paths: list[str] = arguments.paths
        self.sources: list[Source] = []  # As they were read.
        self.typed: list[Entry] = []
        self.query: Query | None = None
        self.solutions: Iterator[Solution] | None = None
        self.found = 0

    def _new_session(self) -> Session:
        options = loading.options_from(self.arguments)
        options.limits.poll = self._poll
        return Session(options)

    def _new_check(self, paths: list[str], texts: list[Source] | None = None) -> Check:
        return Check(self._new_session(), paths, loading.plan_from(self.arguments), texts)

    def _poll(self) -> None:
        if self.is_interrupted:
            raise CancelledError

    def enter(self, text: str) -> None:
        try:
            self._enter(text.strip())
        except CancelledError:
            self.end_search()
            is_empty = self.paths and not self.session.state.steps
            print("\ninterrupted" + ("; `:reload` reads the files" if is_empty else ""))
        except (ArgumentError, FollowOn) as error:
            self.has_failed = True
            complain(REFUSED_NAME if isinstance(error, FollowOn) else str(error))
        except OSError:
            raise
        except Exception as problem:
            self.has_failed = True
            source = from_text(typed_input.PATH, text.strip())
            whole = Span(source, 0, len(source.text))
            loading.print_diagnostics(diagnose_goal(problem, self.session.state, whole))

    def _enter(self, text: str) -> None:
        if text == ";":
            self._next()
        elif text.rstrip(" .") in ("quit", "exit") and not self._is_declared(text.rstrip(" .")):
            self.is_over = True
        elif text.startswith(":"):
            word, *rest = text.split(maxsplit=1)
            self._command(word, "".join(rest))
        elif typed_input.is_declaration(tokens := typed_input.tokens_of(text)):
            self._declare(text)
        elif len(tokens.kinds) > 1:
            self.end_search()
            self.query = read_query(program_of(self.session.state), text, typed_input.PATH)
            self.solutions, self.found = self.query.solutions(), 0
            self._next()

    def _is_declared(self, name: str) -> bool:
        return self.session.state.development.scope.lookup(name) is not None

    def _command(self, word: str, argument: str) -> None:
        """A command may be shortened; `:r` is `:reload`."""
        matches = sorted(name for name in COMMANDS if name.startswith(word) and len(word) > 1)
        if not matches:
            advice = suggestion(word, COMMANDS) or "; `:help` lists them"
            raise ArgumentError(f"there is no command `{word}`{advice}")
        name = matches[0]
        taking: dict[str, Callable[[str], None]] = {
            ":type": self._type,
            ":rules": self._rules,
            ":search": self._search,
            ":prove": self._prove,
            ":declare": self._declare,
            ":load": self._load,
        }
        if bool(argument) != (name in taking) and name != ":prove":
            raise ArgumentError(f"`{name}` takes {'no' if argument else 'an'} argument")
        if name in taking:
            taking[name](argument)
        elif name == ":help":
            print(_HELP, *(f"  {key:9} {text}" for key, text in COMMANDS.items()), sep="\n")
        elif name == ":quit":
            self.is_over = True
        else:
            {":next": self._next, ":undo": self._undo, ":reload": self._reload}[name]()

    def end_search(self) -> None:
        if self.query is not None:
            self.query.reset()
        self.query = self.solutions = None

    def _next(self) -> None:
        solutions, self.solutions = self.solutions, None
        if solutions is None or self.query is None:
            raise ArgumentError("no search is under way; type a goal first")
        solution = next(solutions, None)
        if solution is None:
            print("no more solutions" if self.found else "no solution", flush=True)
            _say([] if self.found else "\n".join(self.query.dead_end_note()).splitlines())
        else:
            _say(solution.lines() or ["yes"])
            self.solutions = solutions
            self.found += 1

    def _type(self, text: str) -> None:
        development = self.session.state.development
        meaning = development.scope.names.get(text.removesuffix("."))
        if isinstance(meaning, Constant):
            _say([show_declaration(meaning, development.scope)])
            return
        constant = elaborate_constant(development, typed_input.read_term(text, development.scope))
        check_constant(constant, development.limits.budget())
        printer, type, term = Printer(development.scope), constant.type, constant.definition
        variables = []
        for _ in range(constant.implicit):
            assert isinstance(type, Pi)
            assert isinstance(term, Lam)
            domain = printer.show(type.domain)
            variables.append(f"  where {printer.push(type.name)} : {domain}")
            type, term = type.body, term.body
        assert term is not None
        shown = printer.show_typed(term, type)
        shown = f"({shown})" if shown.startswith(("[", "{")) else shown
        _say([f"{shown} : {printer.show(type)}", *variables])

    def _rules(self, name: str) -> None:
        family = declared_family(self.session.state, name)
        scope = self.session.state.development.scope
        _say([show_declaration(constant, scope) for constant in [family, *family.clauses]])

    def _search(self, text: str) -> None:
        state = self.session.state
        statuses = {theorem.family: theorem.status for theorem in assess(state).theorems}
        found = 0
        for constant in matching(state, text, typed_input.PATH):
            self._poll()
            remark = f"  % theorem, {statuses[constant]}" if constant in statuses else ""
            _say([show_declaration(constant, state.development.scope) + remark])
            found += 1
        print(f"{count(found, 'declaration')} found")

    def _prove(self, argument: str) -> None:
        # The prover takes long to import, and most sessions never call it.
        from lfpy.cli.interactive import proving

        request = proving.read_request(argument)
        if request.text:
            self._require_whole_files()
            entries = proving.as_sources([*(entry.text for entry in self.typed), request.text])
            check = self._new_check([], self.sources + entries)
            insertions = proving.prove_typed(check, request)
            self._poll()
            if insertions is None:
                raise ArgumentError("nothing was declared")
            self._retype(proving.completed(entries, insertions))
        elif not self.paths:
            raise ArgumentError("no file is loaded; `:load` one, or give the theorem's `%total`")
        elif any(request.family == c.name for s in self._typed_steps() for c in s.constants):
            raise ArgumentError(
                f"`{request.family}` was typed, so give its `%total` after `:prove`"
            )
        else:
            result = proving.prove_in_files(self._new_check(self.paths), request)
            self.has_failed = self.has_failed or not result.ok
            if result.written:
                self._reload()

    def _typed_steps(self) -> list[Step]:
        return self.session.state.steps[self.typed[0].first :] if self.typed else []

    def _retype(self, texts: list[str]) -> None:
        """A new clause may belong in an earlier entry, so all are declared again, or none."""
        check = self._new_check(self.paths, self.sources)
        check.run()
        self._poll()
        typed = [self._accepted(check.session, text) for text in texts]
        self.end_search()
        self.session, self.typed = check.session, typed
        _say(self._outcome(self.session.state.steps[-1]))

    def _require_whole_files(self) -> None:
        if self.session.stopped_at >= 0:
            raise ArgumentError("the files were not read to their end; mend them, and `:reload`")

    def _declare(self, text: str) -> None:
        self._require_whole_files()
        self.end_search()
        entry = self._accepted(self.session, text)
        steps = self.session.state.steps[entry.first :]
        if steps:
            self.typed.append(entry)
        for step in steps:
            _say(self._outcome(step) or ["ok"])

    def _accepted(self, session: Session, text: str) -> Entry:
        steps = session.state.steps
        before, is_accepted = len(steps), False
        try:
            session.load(from_text(typed_input.PATH, text))
            session.run_jobs()
            try_hints(session, steps[before:])
            # The report on the whole would hide an error that may follow from one in the files.
            diagnostics = []
            for step in steps[before:]:
                diagnostics += step.diagnostics
                diagnostics += [found for job in step.jobs for found in job.diagnostics or []]
            loading.print_diagnostics(diagnostics)
            is_lost = any(step.is_lost for step in steps[before:])
            is_accepted = not is_lost and all(found.severity != "error" for found in diagnostics)
        finally:
            if not is_accepted:
                session.roll_back(before)
        if not is_accepted:
            cause = (
                "" if diagnostics else ", since this uses a name that the files failed to declare"
            )
            raise ArgumentError(f"nothing was declared{cause}")
        return Entry(before, text)

    def _outcome(self, step: Step) -> list[str]:
        state = self.session.state
        lines = [show_declaration(constant, state.development.scope) for constant in step.constants]
        for job in step.jobs:
            lines += getattr(job, "output", [])
        if step.keyword in ("total", "prove", "establish"):
            claimed = [t for t in assess(state).theorems if t.family in step.families]
            lines += [f"{theorem.family.name}: {theorem.status}" for theorem in claimed]
        return lines

    def _undo(self) -> None:
        if not self.typed:
            raise ArgumentError("no declaration was typed since the files were read")
        self.end_search()
        before = self.typed.pop().first
        _say(
            [
                f"took back {' '.join(s.span.text.split())}"
                for s in self.session.state.steps[before:]
            ]
        )
        self.session.roll_back(before)

    def _load(self, text: str) -> None:
        paths = typed_input.read_paths(text)
        for path in paths:
            if loading.is_stream(path):
                raise ArgumentError(f"`{path}` is no file or folder")
        check = self._new_check(paths)
        # A slip in a path should not cost the typed declarations.
        if check.fault is not None:
            raise check.fault
        self._switch_to(check)

    def _reload(self) -> None:
        self._switch_to(self._new_check(self.paths))

    def _switch_to(self, check: Check) -> None:
        started = time.perf_counter()
        report = check.run()
        self._poll()  # Ctrl-C ends the workers too, and their loss is no verdict.
        self.end_search()
        if self.typed:
            print(f"dropped {count(len(self._typed_steps()), 'typed declaration')}")
        self.session, self.typed = check.session, []
        self.paths, self.sources = list(check.paths), check.sources
        self.has_failed = self.has_failed or not report.ok
        loading.print_diagnostics(report.diagnostics)
        print(summary(counts_of(report), len(report.errors), time.perf_counter() - started))

    def close(self) -> None:
        """Let go of all terms here: freeing a deep one takes a deep stack too."""
        self.end_search()
        self.session = self._new_session()


def _say(lines: list[str]) -> None:
    for line in lines:
        print(visible(line))
