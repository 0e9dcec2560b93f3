"""Looking through solved unknowns: what a term is by now, and which unknowns are left in it."""

from __future__ import annotations

from typing import final

from mypy_extensions import i64

from lfpy.kernel.budget import Budget
from lfpy.kernel.substitution import instantiate
from lfpy.kernel.terms import App, Lam, Pi, Term, variable
from lfpy.unify.store import Store
from lfpy.unify.unknowns import Unknown


def resolve(term: Term, budget: Budget) -> Term:
    """`term` with every solved unknown replaced by its solution."""
    return Resolver(budget, {}).resolve(term, 0) if term.flex else term


@final
class Resolver:
    """Replaces solved unknowns, and turns those in `positions` into bound variables.

    Position p means the p-th binder from the outside. Solutions keep their sharing.
    """

    def __init__(self, budget: Budget, positions: dict[Unknown, int]) -> None:
        self.budget = budget
        self.positions = positions
        self.images: dict[Unknown, Term] = {}
        self.depths: dict[Unknown, int] = {}

    def resolve(self, term: Term, depth: i64) -> Term:
        """`depth` counts the binders around `term`, those for `positions` included."""
        if not term.flex:
            return term
        self.budget.enter()
        result: Term
        if isinstance(term, App):
            result = self._application(term, depth)
        elif isinstance(term, Lam):
            result = Lam(term.name, self.resolve(term.body, depth + 1))
        else:
            assert isinstance(term, Pi)
            domain = self.resolve(term.domain, depth)
            result = Pi(term.name, domain, self.resolve(term.body, depth + 1))
        self.budget.leave()
        return result

    def _application(self, term: App, depth: i64) -> Term:
        head = term.head
        if not isinstance(head, Unknown):
            return App(head, [self.resolve(arg, depth) for arg in term.args])
        solution = head.solution
        if solution is None:
            args = [self.resolve(arg, depth) for arg in term.args] if term.args else term.args
            position = self.positions.get(head)
            if position is None:
                return App(head, args) if args else term
            return variable(depth - 1 - position, args)
        if solution.loose or solution.height < 2:
            return self.resolve(instantiate(solution, term.args), depth)
        image = self.images.get(head)
        if image is None or (image.loose and self.depths[head] != depth):
            image = self.images[head] = self.resolve(solution, depth)
            self.depths[head] = depth
        return image


@final
class Collector:
    """Lists unsolved unknowns by first occurrence, each after those that its type needs.

    It marks unknowns with a stamp, so nothing else may use the store until it is done.
    """

    def __init__(self, store: Store) -> None:
        self.budget = store.budget
        self.entered = store.new_stamp()
        self.finished = store.new_stamp()
        self.found: list[Unknown] = []
        self.cyclic: Unknown | None = None  # One that occurs in its own type.

    def visit(self, term: Term) -> None:
        while isinstance(term, Lam):
            term = term.body
        if not term.flex:
            return
        self.budget.enter()
        if isinstance(term, App):
            self._application(term)
        else:
            assert isinstance(term, Pi)
            self.visit(term.domain)
            self.visit(term.body)
        self.budget.leave()

    def _application(self, term: App) -> None:
        head = term.head
        if isinstance(head, Unknown):
            solution = head.solution
            if solution is None:
                self.add(head)
            elif solution.loose and not _only_variables(term.args):
                self.visit(instantiate(solution, term.args))
                return
            else:
                if head.stamp != self.finished:
                    self.visit(solution)
                    head.stamp = self.finished
                return
        for arg in term.args:
            if arg.flex:
                self.visit(arg)

    def add(self, unknown: Unknown) -> None:
        if unknown.stamp == self.finished:
            return
        if unknown.stamp == self.entered:
            self.cyclic = unknown
            return
        unknown.stamp = self.entered
        if unknown.instance is not None:
            for value in unknown.instance.values:
                self.visit(value)
        else:
            if unknown.context is not None:
                for entry in unknown.context.entries():
                    self.visit(entry.type)
            self.visit(unknown.type)
        unknown.stamp = self.finished
        self.found.append(unknown)


def _only_variables(args: list[Term]) -> bool:
    for arg in args:
        if arg.flex or arg.height != 1:
            return False
    return True
