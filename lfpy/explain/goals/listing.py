"""An error for each open goal of a refused or ill-moded clause. The first keeps its kind."""

from __future__ import annotations

from collections.abc import Callable
from typing import Final

from lfpy.elaborate.failures import Failure, Undeclared
from lfpy.explain.goals.open_clauses import Blank, OpenClause, open_clause
from lfpy.explain.goals.partial_reading import is_goal_name
from lfpy.explain.tools.hint_budget import allowance
from lfpy.explain.tools.wording import code, with_lines
from lfpy.kernel.terms import TYPE, Lam, Pi, family_of
from lfpy.syntax.diagnostics import Diagnostic, OpenGoal, RejectedError
from lfpy.syntax.source import Span
from totality.facts import Facts
from totality.failures import NotGround

MAX_GOALS: Final = 100  # Of one clause.
MAX_SHOWN: Final = 30  # Variables, in the text.
WIDTH: Final = 2000

Explain = Callable[[Failure], Diagnostic]


def with_goals(failure: Failure, facts: Facts, span: Span, explain: Explain) -> list[Diagnostic]:
    """The errors for `failure`, of the declaration at `span`; none if it involves no goal."""
    if isinstance(failure, Undeclared) and any(is_goal_name(n.text) for n in failure.names):
        return _named_goals(failure, facts, span, explain)
    if isinstance(failure, NotGround) and failure.kind == "mode":
        return _blank_goals(failure, facts, explain)
    return []


def _named_goals(
    failure: Undeclared, facts: Facts, span: Span, explain: Explain
) -> list[Diagnostic]:
    clause = open_clause(facts, span, allowance(facts))
    goals = [] if clause is None else clause.goals[:MAX_GOALS]
    named = [goal for goal in goals if goal.span.text != "_"]
    if clause is None or not named:
        return []
    found = [_error("type", clause, goal, failure) for goal in named]
    starts = {goal.span.start for goal in clause.goals}
    others = [name for name in failure.names if name.start not in starts]
    problem = clause.reading.failure
    if others:
        found.append(explain(Undeclared(others)))
        found.sort(key=lambda error: error.span.start if error.span else 0)
    elif isinstance(problem, RejectedError):
        found.append(problem.diagnostic)
    elif isinstance(problem, Failure):
        found.append(explain(problem))
    return found + [_error("mode", clause, goal) for goal in goals if goal not in named]


def _blank_goals(failure: NotGround, facts: Facts, explain: Explain) -> list[Diagnostic]:
    constant, telescope = failure.clause.constant, failure.clause.telescope
    origin = None if constant is None else facts.development.origins.get(constant)
    if origin is None or "_" not in origin.span.text:
        return []
    clause = open_clause(facts, origin.span, allowance(facts))
    if clause is None or not clause.reading.is_whole or not clause.goals:
        return []
    found = [_error("mode", clause, goal) for goal in clause.goals[:MAX_GOALS]]
    # Both readings have the same variables in the same order, but may invent other names.
    open = clause.variables(goal.term for goal in clause.goals).keys() - clause.written.values()
    pairs = zip(telescope.names, clause.types, strict=False)
    is_goal = any(name == failure.variable and variable in open for name, variable in pairs)
    if not is_goal or failure.binder < len(telescope.domains):
        return [explain(failure), *found]
    found[0].cause = failure
    return found


def _error(kind: str, clause: OpenClause, blank: Blank, cause: Failure | None = None) -> Diagnostic:
    goal = goal_of(clause, blank)
    message = f"open goal: {code(goal.name)} needs a term of type {code(goal.type)}"
    found = Diagnostic(kind, message, blank.span, cause=cause)
    found.goal = goal
    word_goal(found)
    return found


def word_goal(found: Diagnostic) -> None:
    goal = found.goal
    assert goal is not None
    lines = [f"{name} : {type}" for name, type in goal.variables]
    if len(lines) > MAX_SHOWN:
        lines[MAX_SHOWN:] = [f"and {len(lines) - MAX_SHOWN:,} more"]
    notes = [with_lines("the variables at hand are", lines)] if lines else []
    if goal.calls:
        notes.append(with_lines("the induction hypothesis gives", call_lines(goal)))
    found.notes = notes
    found.help = ["write such a term, or a variable that the output of a new premise fills"]
    if goal.value:
        found.help = [f"the types leave no choice but {code(goal.value)}"]


def call_lines(goal: OpenGoal) -> list[str]:
    return [
        f"<- {call}  % {', '.join(outputs)}" if outputs else f"<- {call}"
        for call, outputs in goal.calls.items()
    ]


def goal_of(clause: OpenClause, blank: Blank) -> OpenGoal:
    """Without the calls, which depend on a directive that is still to come."""
    known = clause.known(blank.line)
    used = [variable for _, variable in clause.uses()]
    in_order = dict.fromkeys([*used, *clause.written.values()])
    written = [variable for variable in in_order if variable in known]
    variables = [(variable.name, clause.show(known[variable], WIDTH)) for variable in written]
    for other in clause.blanks:
        # A `_` for a derivation is worth a name. Any datum is as good as another.
        variable = other.variable
        if variable in known and variable not in written and variable is not None:
            written.append(variable)
            if family_of(known[variable]).type is not TYPE:
                variables.append(("_", clause.show(known[variable], WIDTH)))
    term, type = blank.term, blank.type
    is_settled = clause.variables([term]).keys() <= known.keys()
    printer = clause.printer([type, term] if is_settled else [type])
    printer.width = WIDTH
    for _ in range(blank.depth):
        assert isinstance(term, Lam)
        assert isinstance(type, Pi)
        variables.append((type.name, printer.show(type.domain)))
        printer.names.append(type.name)
        printer.taken.add(type.name)
        term, type = term.body, type.body
    goal = OpenGoal(blank.span.text, printer.show(type), variables, clause.span)
    goal.draft = clause.constant if clause.reading.is_whole else None
    goal.value = printer.show(term) if is_settled and not blank.is_pattern else ""
    return goal
