"""The directives that run the signature as a logic program, or prepare for that."""

from __future__ import annotations

from typing import final

from lfpy.elaborate.lookup import family_named
from lfpy.loader.declaring import add_constant
from lfpy.loader.jobs import Job
from lfpy.loader.state import State, Step
from lfpy.search.program import Program
from lfpy.search.queries import Query
from lfpy.search.solving import solve_constants
from lfpy.syntax import declarations as d
from lfpy.syntax.diagnostics import Diagnostic, reject
from totality.facts import Facts


def program_of(state: State) -> Program:
    """The development of `state`, ready for `lfpy.search.queries.read_query`."""
    program = state.extensions.get(Program)
    if not isinstance(program, Program):
        program = state.extensions[Program] = Program(state.development)
    return program


def declare_search(state: State, step: Step, declaration: d.Declaration) -> None:
    program, keyword = program_of(state), declaration.keyword
    if isinstance(declaration, d.QueryDeclaration) and keyword == "query":
        step.jobs.append(QueryJob(program, declaration))
    elif isinstance(declaration, d.SolveDeclaration):
        names = [define.name for define in declaration.defines] + [declaration.name]
        for name, constant in zip(names, solve_constants(program, declaration), strict=True):
            add_constant(state, step, constant, name, None, False)
    elif isinstance(declaration, d.NamesDeclaration) and keyword == "use":
        from lfpy.domains.use import declare_use

        declare_use(state.development, declaration.names[0].text, declaration.names[0].span)
    elif isinstance(declaration, d.NamesDeclaration) and keyword == "deterministic":
        for name in declaration.names:
            program.deterministic.set(family_named(state.development, name), True)
    else:
        raise reject("unsupported", f"lfpy does not implement `%{keyword}`", step.span)


@final
class QueryJob(Job):
    """`%query`. After it has run, `output` holds the lines that show its solutions."""

    def __init__(self, program: Program, declaration: d.QueryDeclaration) -> None:
        super().__init__(program.development, declaration.span, [])
        self.query = Query(program, declaration.span.source, declaration.goal, declaration.proof)
        self.expected = declaration.expected
        self.tries = declaration.tries
        self.output: list[str] = []

    def check(self, facts: Facts) -> list[Diagnostic]:
        self.output = []
        found = 0
        if self.tries != 0:
            for solution in self.query.solutions():
                found += 1
                self.output += [f"solution {found}", *solution.lines()]
                if found == self.tries:
                    break
        bounds = [bound for bound in (self.expected, self.tries) if bound is not None]
        if bounds and found == min(bounds):
            return []
        return [Diagnostic("query", f"expected {bounds} solutions, found {found}", self.span)]
