"""Taking apart the outputs of a call that can have only one form."""

from __future__ import annotations

from typing import Final

from lfpy.kernel.budget import Budget
from lfpy.kernel.expansion import bound_indices, expanded_head
from lfpy.kernel.substitution import instantiate
from lfpy.kernel.terms import App, Head, Lam, Pi, Term, family_of
from lfpy.prover.search.knowledge import Knowledge, Step
from lfpy.prover.search.library import Problem
from lfpy.prover.search.parameters import variables_in
from totality.kernel.goals import Case, Goal
from totality.kernel.unifier import Setting, Unifier
from totality.kernel.variables import Substitution, Variable

MAX_INVERSIONS: Final = 5


def invert(step: Step, knowledge: Knowledge, budget: Budget) -> None:
    """Only so far as that says nothing new of earlier variables: a premise cannot refine those."""
    problem = knowledge.library.problem
    setting = Setting(step.lemma.statement, problem.subordination, budget)
    for _ in range(MAX_INVERSIONS):
        types = knowledge.types.copy()
        types.update(step.variables)
        goal = Goal(setting, types, [])
        for variable in step.variables:
            assert isinstance(variable, Variable)
            if problem.is_data(variable.family):
                continue
            budget.spend(len(problem.constants(variable.family)))
            cases = goal.cases(variable)
            if is_inversion(cases, variable, problem) and _refine(step, cases[0].unifier):
                break
        else:
            return


def is_inversion(cases: list[Case], variable: Variable, problem: Problem) -> bool:
    """Whether there is one case, and it does more than take the first link off a chain."""
    if len(cases) != 1:
        return False
    for rule in problem.constants(variable.family):
        if rule.head is cases[0].value.head and not rule.is_directed():
            return not any([family_of(domain) is rule.family for domain in rule.domains])
    return True


def _refine(step: Step, unifier: Unifier) -> bool:
    if unifier.waiting or unifier.instances:
        return False
    solved, back = unifier.solved, Substitution(unifier.budget)
    new: dict[Head, Term] = {**step.variables, **unifier.added}
    for head, value in solved.values.items():
        if head not in new:
            # The unifier may have renamed an earlier variable, where it could have kept it.
            other = expanded_head(value)
            if other is None or other not in new or other in back.values:
                return False
            assert isinstance(head, Variable)
            back.values[other] = head.closed()
    values = [back.of(solved.of(value)) for value in step.values]
    for at in step.lemma.outputs:
        # Twelf lets a pattern hold an earlier variable only where its type fixes that.
        fixed: dict[Head, None] = {}
        _add_strict(instantiate(step.lemma.statement.binders[at].type, values[:at]), fixed)
        if not all([head in new or head in fixed for head in variables_in([values[at]])]):
            return False
    step.values = values
    step.variables = {
        head: back.of(solved.of(type))
        for head, type in new.items()
        if head not in solved.values and head not in back.values
    }
    return True


def _add_strict(term: Term, found: dict[Head, None]) -> None:
    """The variables that matching `term` would determine."""
    if isinstance(term, Pi):
        _add_strict(term.domain, found)
        _add_strict(term.body, found)
    elif isinstance(term, Lam):
        _add_strict(term.body, found)
    elif isinstance(term, App) and term.head.flex:
        if bound_indices(term.args) is not None:
            found[term.head] = None
    elif isinstance(term, App) and term.flex:
        for arg in term.args:
            _add_strict(arg, found)
