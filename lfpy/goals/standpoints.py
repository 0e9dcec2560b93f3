"""A point in a clause as the prover sees it: a goal of the kernel, and the facts at hand."""

from __future__ import annotations

from lfpy.explain.goals.open_clauses import OpenClause
from lfpy.goals.sites import Site
from lfpy.kernel.substitution import instantiate
from lfpy.kernel.terms import TYPE, App, Constant, Term
from lfpy.prover.search.knowledge import Step
from lfpy.prover.search.library import Library, Problem
from lfpy.prover.search.parameters import Typed
from lfpy.prover.search.rules import binder_families
from lfpy.syntax.telescope import telescope_of
from totality.checking import Checking
from totality.kernel.goals import Goal
from totality.kernel.statements import Statement
from totality.kernel.unifier import Setting
from totality.kernel.variables import Binder, abstracted, quantified


def kernel_goal(site: Site, clause: OpenClause, statement: Statement, line: int | None) -> Goal:
    """Once `line` premises have run."""
    setting = Setting(statement, site.state.development.subordination, site.budget)
    args = clause.head.target.args
    inputs = [arg if statement.is_input[at] else TYPE for at, arg in enumerate(args)]
    return Goal(setting, clause.known(line), [*inputs, TYPE])


def is_theorem_clause(clause: OpenClause) -> bool:
    return clause.mode is not None and not clause.head.domains


class Standpoint:
    """After `line` premises of a theorem's clause. Make and use it within `site.claimed`.

    Only with lemmas does it look at all the development.
    """

    def __init__(self, site: Site, clause: OpenClause, line: int, with_lemmas: bool) -> None:
        family = clause.head.head
        members = site.members(family)
        with site.entered():
            lemmas = _lemmas(site) if with_lemmas else []
            constants = _constants(site, None if with_lemmas else [s.family for s, _ in members])
        problem = Problem(Checking(site.facts, None, site.budget), members, lemmas, constants, True)
        rank = [statement.family for statement, _ in members].index(family)
        self.library = Library(problem, rank)
        self.goal = kernel_goal(site, clause, self.library.statement, line)
        self.results: list[Typed] = []
        for premise in clause.premises[:line]:
            call = premise.call
            binders = [Binder(*pair) for pair in zip(call.names, call.domains, strict=True)]
            for at in [] if premise.mode is None else premise.mode.outputs:
                self.results.append(_argument(binders, call.head, call.target.args, at))


def _argument(binders: list[Binder], family: Constant, args: list[Term], at: int) -> Typed:
    type = instantiate(telescope_of(family).domains[at], args[:at])
    return Typed(abstracted(binders, args[at]), quantified(binders, type))


def _lemmas(site: Site) -> list[Statement]:
    checking, names = Checking(site.facts), site.state.development.scope.names
    return [
        group.statements[family]
        for family in site.facts.total.entries
        if names.get(family.name) is family and (group := checking.total(family)) is not None
    ]


def _constants(site: Site, theorems: list[Constant] | None) -> list[Constant]:
    """Those that can be named: all, or the rules of what `theorems` speak of."""
    development = site.state.development
    constants = development.signature.constants
    if theorems is not None:
        families = dict.fromkeys(f for theorem in theorems for f in binder_families(theorem.type))
        constants = [rule for f in families for rule in development.signature.constructors(f)]
    names = development.scope.names.entries
    return [c for c in constants if names.get(c.name) is c and not c.abbreviation]


def premise_of(step: Step) -> Term:
    return quantified(step.binders, App(step.lemma.statement.family, step.values))


def outputs_of(step: Step) -> list[Typed]:
    """Those that are written."""
    statement = step.lemma.statement
    return [
        _argument(step.binders, statement.family, step.values, at)
        for at in range(statement.family.implicit, len(step.values))
        if not statement.is_input[at]
    ]
