"""Types prepared for running, as clauses and as goals.

Each part of a type is in the scope of all the binders around it, so one environment serves a
clause, its premises and the assumptions that they make.
"""

from __future__ import annotations

from typing import final

from mypy_extensions import i64, mypyc_attr

from lfpy.kernel.terms import App, Constant, Head, Lam, Term
from lfpy.search.patterns import UNSET, Pattern, Variable, rigid_head, slots_in
from lfpy.syntax.surface import Ascribe, Bind, Expr
from lfpy.syntax.telescope import Telescope


def _binders(telescope: Telescope, written: Expr | None) -> list[tuple[bool, Expr | None]]:
    """For each binder, whether it is a quantifier and no arrow, and its type as it was written.

    In a declared type, braces that bind nothing are an arrow. In the `written` text of a query
    they stay braces.
    """
    binders: list[tuple[bool, Expr | None]] = []
    for is_used in telescope.used:
        while isinstance(written, Ascribe):
            written = written.subject
        if isinstance(written, Bind):
            binders.append((is_used or written.binder.name != "", written.binder.type))
            written = written.body
        else:
            binders.append((is_used, None))
    return binders


@final
@mypyc_attr(acyclic=True)
class Clause:
    """`telescope`, under `outer` binders, as a way to prove its target."""

    def __init__(
        self,
        telescope: Telescope,
        outer: int,
        constant: Constant | None,
        written: Expr | None = None,
    ) -> None:
        self.constant = constant  # `None` for an assumption.
        self.telescope = telescope
        self.family = telescope.head
        self.outer: i64 = outer
        self.needs = slots_in(telescope.type, outer)
        count = outer + len(telescope.domains)
        self.blank: list[Term] = [UNSET] * count
        self.premises: Goal | None = None  # The first to be solved: the one nearest the head.
        variables: dict[int, Variable] = {}
        for position, (is_quantifier, text) in enumerate(_binders(telescope, written)):
            slot, domain = outer + position, telescope.domains[position]
            if is_quantifier:
                needs = [variables[other] for other in slots_in(domain, slot) if other >= outer]
                variables[slot] = Variable(slot, domain, needs)
            else:
                self.premises = Goal(telescope.part(position), slot, self.premises, text)
        self.variables = list(variables.values())
        args = telescope.target.args
        self.patterns = [Pattern(arg, count, variables) for arg in args]
        self.keys = [_key(arg) for arg in args]


def _find_functions(term: Term, count: int, outer: int, slots: list[int]) -> None:
    while isinstance(term, Lam):
        term = term.body
        count += 1
    if isinstance(term, App) and term.loose and term.args:
        if term.head.loose and count - term.head.loose < outer:
            slots.append(count - term.head.loose)
        for arg in term.args:
            _find_functions(arg, count, outer, slots)


def _key(term: Term) -> Head | None:
    head = rigid_head(term)
    return head if isinstance(head, Constant) else None


@final
@mypyc_attr(acyclic=True)
class Goal:
    """`telescope`, under `outer` binders, as something to prove. `following` is proved next."""

    def __init__(
        self, telescope: Telescope, outer: int, following: Goal | None, written: Expr | None = None
    ) -> None:
        self.telescope = telescope
        self.family = telescope.head
        self.args = telescope.target.args
        self.outer: i64 = outer
        self.count: i64 = outer + len(telescope.domains)
        self.following = following
        self.needs = slots_in(telescope.type, outer) if telescope.domains else []
        self.functions: list[int] = []  # The outer variables that it applies to arguments.
        _find_functions(telescope.target, self.count, outer, self.functions)
        # For each binder, the assumption that it makes, or `None` if it is a parameter.
        self.binders: list[Clause | None] = []
        self.parameters: i64 = 0
        for position, (is_quantifier, text) in enumerate(_binders(telescope, written)):
            if is_quantifier:
                self.binders.append(None)
                self.parameters += 1
            else:
                part = telescope.part(position)
                self.binders.append(Clause(part, outer + position, None, text))
