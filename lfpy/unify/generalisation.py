"""Turning the unknowns that are left in a term into its leading binders."""

from __future__ import annotations

from typing import final

from lfpy.kernel.terms import Lam, Pi, Term, family_of
from lfpy.syntax.scope import Scope
from lfpy.unify.resolution import Collector, Resolver
from lfpy.unify.store import Store
from lfpy.unify.unknowns import Unknown


def name_unknowns(
    unknowns: list[Unknown], scope: Scope, taken: set[str], by_habit: bool = False
) -> list[str]:
    """A distinct name for each: its own if it has one, else by `%name` and a counter.

    The names are added to `taken`, and none was in it before.
    """
    names = [""] * len(unknowns)
    for position, unknown in enumerate(unknowns):
        if unknown.name and unknown.name not in taken:
            names[position] = unknown.name
            taken.add(unknown.name)
    counters: dict[str, int] = {}
    for position, unknown in enumerate(unknowns):
        if names[position]:
            continue
        family = family_of(unknown.type)
        stem = (
            unknown.name
            or (scope.usual_stem(family) if by_habit else None)
            or scope.variable_stem(family)
        )
        number = counters.get(stem, 0) + 1
        name = stem + str(number)
        while name in taken or name in scope.names.entries:
            number += 1
            name = stem + str(number)
        counters[stem] = number
        names[position] = name
        taken.add(name)
    return names


@final
class Generalisation:
    """The binders that close `terms`. Use it only if `cyclic` is `None`."""

    def __init__(self, store: Store, terms: list[Term], scope: Scope) -> None:
        collector = Collector(store)
        for term in terms:
            collector.visit(term)
        self.unknowns = collector.found
        self.cyclic = collector.cyclic
        self.names = name_unknowns(self.unknowns, scope, set(), True)
        positions = {unknown: position for position, unknown in enumerate(self.unknowns)}
        self.resolver = Resolver(store.budget, positions)

    def close_type(self, type: Term) -> Term:
        domains = [
            self.resolver.resolve(unknown.whole_type(), position)
            for position, unknown in enumerate(self.unknowns)
        ]
        type = self.resolver.resolve(type, len(domains))
        for position in range(len(domains) - 1, -1, -1):
            type = Pi(self.names[position], domains[position], type)
        return type

    def close_body(self, body: Term) -> Term:
        body = self.resolver.resolve(body, len(self.names))
        for name in reversed(self.names):
            body = Lam(name, body)
        return body
