"""`top`, the loop that answers queries."""

from __future__ import annotations

from lfpy.kernel.budget import CancelledError
from lfpy.kernel.terms import Term
from lfpy.loader.search_directives import program_of
from lfpy.loader.state import State
from lfpy.running.hint_trials import diagnose_goal
from lfpy.search.answers import Solution
from lfpy.search.queries import read_query
from lfpy.syntax import lexer
from lfpy.syntax.decoding import from_text
from lfpy.syntax.source import Source, Span
from lfpy.twelf_server.console import Console, decode_line
from lfpy.twelf_server.printing import error_text, substitution_lines
from lfpy.twelf_server.settings import Settings

STANDARD_INPUT = "stdIn"


def read_to_dot(console: Console) -> Source:
    """Lines up to the one on which a declaration or query ends, without the rest of that line."""
    lines: list[str] = []
    while line := decode_line(console.read_line()):
        lines.append(line)
        if "." in line:
            source = from_text(STANDARD_INPUT, "".join(lines))
            tokens = lexer.tokenize(source)
            if lexer.DOT in tokens.kinds or "%." in line.replace("}%.", ""):
                return source
    return from_text(STANDARD_INPUT, "".join(lines))


def answer_queries(console: Console, settings: Settings, state: State, is_tabled: bool) -> None:
    """Until `%.`, a `q` for more solutions, an interrupt, or the end of the input."""
    while True:
        console.write("?- ")
        source = read_to_dot(console)
        tokens = lexer.tokenize(source)
        if len(tokens.kinds) == 1:
            console.write("\n")
            return
        if lexer.DOT in tokens.kinds:
            source = Source(source.path, source.text[: tokens.ends[tokens.kinds.index(lexer.DOT)]])
        try:
            if not _answer(console, settings, state, source, is_tabled):
                return
        except (CancelledError, OSError):
            raise
        except Exception as problem:
            for diagnostic in diagnose_goal(problem, state, Span(source, 0, len(source.text))):
                console.say(error_text(diagnostic))


def _answer(
    console: Console, settings: Settings, state: State, source: Source, is_tabled: bool
) -> bool:
    """False if the user wants to leave."""
    query = read_query(program_of(state), source.text, source.path)
    console.say("Solving...")
    for solution in query.tabled_solutions() if is_tabled else query.solutions():
        console.write(f"{_text(solution, settings)}\nMore? ")
        wish = console.read_line().strip().lower()[:1]
        if wish not in (b"y", b";"):
            return wish != b"q"
    console.say("No more solutions")
    return True


def _text(solution: Solution, settings: Settings) -> str:
    def binding(name: str, term: Term) -> str:
        return f"{name} = {solution.show_with(settings.printer(solution.scope), term)}"

    bindings = [binding(name, term) for name, term in reversed(solution.bindings.items())]
    lines = substitution_lines(bindings)
    if solution.proof_name and solution.proof is not None:
        lines.append(f"{binding(solution.proof_name, solution.proof)}.")
    if solution.constraint_texts:
        lines += ["Remaining constraints:", *substitution_lines(solution.constraint_texts)]
    return "\n".join(map(settings.wrapped, lines))
