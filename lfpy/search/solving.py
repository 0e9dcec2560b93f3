"""`%solve` and its `%define`s: constants that search finds."""

from __future__ import annotations

from lfpy.elaborate import constants
from lfpy.elaborate.reconstruction import Reconstruction
from lfpy.elaborate.strictness import strictness_fault
from lfpy.kernel.terms import Constant, Term
from lfpy.search.engine import Search, supervisor_for
from lfpy.search.program import Program
from lfpy.search.queries import reconstruct_goal
from lfpy.search.tracing import dead_end_note
from lfpy.syntax.declarations import SolveDeclaration
from lfpy.syntax.diagnostics import reject
from lfpy.syntax.source import Span


def solve_constants(program: Program, declaration: SolveDeclaration) -> list[Constant]:
    """A constant for each `%define`, and last the solved one. None is installed or checked."""
    expr, source = declaration.goal, declaration.span.source
    exprs = [term for define in declaration.defines for term in constants.terms_of(define)]
    work = Reconstruction(program.development, source, [*exprs, expr], True)
    for define in declaration.defines:
        constants.approximate(work, define)
    work.shapes.classifier(expr)
    work.shapes.finish()
    defined = [constants.reconstruct(work, define) for define in declaration.defines]
    goal = reconstruct_goal(work, expr)
    store = work.store
    store.budget = program.budget()
    search = Search(program, store, goal, True, expr)
    variables = {name: work.variable(name) for name in work.shapes.free}
    search.supervisor = supervisor_for(program, store, variables)
    if not search.advance():
        span = Span(source, expr.start, expr.end)
        error = reject("query", "`%solve` needs a solution, but this goal has none", span)
        error.diagnostic.notes += dead_end_note(program, store, goal, expr, set(work.variables))
        raise error
    store.budget = program.development.limits.budget()
    found = [
        _definition(work, define.name.text, defined[position][0], defined[position][1])
        for position, define in enumerate(declaration.defines)
    ]
    return [*found, _definition(work, declaration.name.text, goal, search.proof())]


def _definition(work: Reconstruction, name: str, type: Term, body: Term | None) -> Constant:
    """Nobody wrote the body, so one that is not strict makes an abbreviation and no error."""
    constant = work.constant(name, type, body)
    assert constant.definition is not None
    constant.abbreviation = strictness_fault(constant.definition, work.store.budget) != ""
    return constant
