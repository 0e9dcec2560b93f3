"""`lfpy query`."""

from __future__ import annotations

import argparse
import sys
from collections.abc import Iterator

from lfpy.cli import loading
from lfpy.elaborate.failures import FollowOn
from lfpy.loader.search_directives import program_of
from lfpy.running.hint_trials import diagnose_goal
from lfpy.search.answers import Solution
from lfpy.search.queries import Query, read_query
from lfpy.search.tracing import Tracer
from lfpy.syntax.diagnostics import Diagnostic
from lfpy.syntax.source import Source, Span

MAX_INDENT = 30
MAX_JSON_EVENTS = 100_000


def _how_many(text: str) -> int | None:
    return None if text in ("all", "*") else loading.positive(text)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    loading.add_paths(parser)
    parser.add_argument(
        "-q", "--query", required=True, metavar="GOAL", help="a type, such as 'plus z N (s z)'"
    )
    parser.add_argument(
        "--solutions",
        type=_how_many,
        default=1,
        metavar="N",
        help="stop after N solutions, or with `all` at the end of the search (default 1)",
    )
    parser.add_argument("--proof", action="store_true", help="show the proof of each solution")
    engine = parser.add_mutually_exclusive_group()
    engine.add_argument("--trace", action="store_true", help="show each step of the search")
    engine.add_argument("--tabled", action="store_true", help="search as %%querytabled does")
    parser.add_argument("--json", action="store_true", help="print one JSON object")
    loading.add_load_options(parser)


class _Run:
    """One query, and what it has to report."""

    def __init__(self, arguments: argparse.Namespace) -> None:
        self.arguments = arguments
        self.count = 0
        self.is_complete = False
        self.solutions: list[dict[str, object]] = []
        self.events: list[dict[str, object]] = []

    def search(self, query: Query) -> None:
        for solution in self._solutions(query):
            self._show(solution)
            self.count += 1
            if self.count == self.arguments.solutions:
                return
        self.is_complete = True

    def _solutions(self, query: Query) -> Iterator[Solution]:
        if self.arguments.tabled:
            return query.tabled_solutions(self.arguments.proof)
        tracer = None
        if self.arguments.trace:
            tracer = Tracer(query.program, query.store, set(query.variables), self._trace)
        return query.solutions(self.arguments.proof, tracer)

    def _trace(self, event: str, depth: int, text: str) -> None:
        if not self.arguments.json:
            indent = "  " * depth if depth <= MAX_INDENT else f"{'  ' * MAX_INDENT}[{depth}] "
            print(f"{indent}{event} {text}")
        elif len(self.events) < MAX_JSON_EVENTS:
            self.events.append({"event": event, "depth": depth, "text": text})

    def _show(self, solution: Solution) -> None:
        if self.arguments.json:
            self.solutions.append(
                {
                    "bindings": solution.texts,
                    "proof": solution.proof_text,
                    "constraints": solution.constraint_texts,
                }
            )
            return
        lines = solution.lines() or ["yes"]
        if self.arguments.solutions != 1:
            lines = [f"solution {self.count + 1}", *[f"  {line}" for line in lines]]
        print("\n".join(lines), flush=sys.stdout.isatty())


def run(arguments: argparse.Namespace) -> int:
    session, report = loading.load(arguments, arguments.paths)
    diagnostics: list[Diagnostic] = list(report.diagnostics)
    if not arguments.json:
        loading.print_diagnostics(diagnostics)
    progress = _Run(arguments)
    problems: list[Diagnostic] = []
    notes: list[str] = []
    try:
        query = read_query(program_of(session.state), arguments.query)
        if report.ok:
            progress.search(query)
            if progress.count == 0 and not arguments.tabled and not arguments.json:
                notes = query.dead_end_note()
    except OSError:
        raise
    except Exception as problem:
        # Any other fault of the query may only follow from those of the development.
        if report.ok or isinstance(problem, FollowOn):
            whole = Span(Source("<query>", arguments.query), 0, len(arguments.query))
            problems = diagnose_goal(problem, session.state, whole)
    ok = report.ok and not problems and progress.count > 0
    if arguments.json:
        result = {
            "ok": ok,
            "solutions": progress.solutions,
            "complete": progress.is_complete,
            "diagnostics": loading.diagnostics_json(diagnostics + problems),
        }
        loading.print_json(result | {"trace": progress.events} if arguments.trace else result)
    elif not report.ok:
        loading.print_diagnostics(problems)
        print("the query was not run, since the development has errors", file=sys.stderr)
    elif progress.is_complete:
        print("no more solutions" if progress.count else "no solution", *notes, sep="\n")
    else:
        loading.print_diagnostics(problems)
    return 0 if ok else 1
