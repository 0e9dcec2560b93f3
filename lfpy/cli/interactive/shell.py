"""Carrying out the entries of a session. Call all of it under `run_deep`."""

from __future__ import annotations

import argparse
import time
from collections.abc import Iterator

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
from lfpy.syntax.source import Span
from lfpy.verdicts.assessment import assess
from lfpy.verdicts.report import counts_of

COMMANDS = {
    ":next": "the next solution of the last goal; `;` does the same",
    ":type": "TERM: its type",
    ":rules": "FAMILY: its kind and its clauses",
    ":declare": "TEXT: read it as declarations, even if it looks like a goal",
    ":undo": "take back the last declarations that were typed",
    ":reload": "read the files again, and drop what was typed",
    ":help": "this text",
    ":quit": "leave; `quit` and Ctrl-D do the same",
}
_HELP = """\
A goal, such as `plus z N (s z)`, is solved; `D : plus z N (s z)` shows its proof too.
A declaration, such as `one = s z.`, is checked and added. Ctrl-C stops what is running.
"""


class Shell:
    """An entry that is refused or interrupted leaves the development as it was."""

    def __init__(self, arguments: argparse.Namespace) -> None:
        self.arguments = arguments
        self.is_interrupted = False  # Another thread sets it.
        self.is_over = False
        self.has_failed = False
        self.session = self._new_session()
        self.typed: list[int] = []  # For each entry that declared something, the steps before it.
        self.query: Query | None = None
        self.solutions: Iterator[Solution] | None = None
        self.found = 0

    def _new_session(self) -> Session:
        options = loading.options_from(self.arguments)
        options.limits.poll = self._poll
        return Session(options)

    def _poll(self) -> None:
        if self.is_interrupted:
            raise CancelledError

    def enter(self, text: str) -> None:
        try:
            self._enter(text.strip())
        except CancelledError:
            self.end_search()
            is_empty = self.arguments.paths and not self.session.state.steps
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
        taking = {":type": self._type, ":rules": self._rules, ":declare": self._declare}
        if bool(argument) != (name in taking):
            raise ArgumentError(f"`{name}` takes {'no' if argument else 'an'} argument")
        if argument:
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

    def _declare(self, text: str) -> None:
        session, steps = self.session, self.session.state.steps
        if session.stopped_at >= 0:
            raise ArgumentError("the files were not read to their end; mend them, and `:reload`")
        self.end_search()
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
        if len(steps) > before:
            self.typed.append(before)
        for step in steps[before:]:
            _say(self._outcome(step) or ["ok"])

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
        before = self.typed.pop()
        _say(
            [
                f"took back {' '.join(s.span.text.split())}"
                for s in self.session.state.steps[before:]
            ]
        )
        self.session.roll_back(before)

    def _reload(self) -> None:
        started, session = time.perf_counter(), self._new_session()
        report = Check(session, self.arguments.paths, loading.plan_from(self.arguments)).run()
        self._poll()  # Ctrl-C ends the workers too, and their loss is no verdict.
        self.end_search()
        if self.typed:
            dropped = len(self.session.state.steps) - self.typed[0]
            print(f"dropped {count(dropped, 'typed declaration')}")
        self.session, self.typed = session, []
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
