"""What a table holds: for each goal, up to renaming, the answers found so far."""

from __future__ import annotations

from typing import final

from lfpy.kernel.substitution import instantiate
from lfpy.kernel.terms import Constant, Lam, Term
from lfpy.search.variants import Key
from lfpy.unify.resolution import Collector, Resolver
from lfpy.unify.solver import equate
from lfpy.unify.store import Equation, Store
from lfpy.unify.unknowns import Unknown


def _closed(term: Term, binders: int) -> Term:
    for _ in range(binders):
        term = Lam("", term)
    return term


def sides(equations: list[Equation]) -> list[Term]:
    """The left and the right side of each equation in turn, as closed terms."""
    terms: list[Term] = []
    for equation in equations:
        binders = max(equation.left.loose, equation.right.loose)
        terms += [_closed(equation.left, binders), _closed(equation.right, binders)]
    return terms


@final
class Answer:
    """`values` for the unknowns of a goal, if `conditions` are equal in pairs.

    Whatever is open in them is bound by `types`, so that each use gets unknowns of its own.
    """

    def __init__(
        self, store: Store, values: list[Term], conditions: list[Term], proof: Term, binders: int
    ) -> None:
        """`proof` is under `binders` parameters and assumptions."""
        self.binders = binders
        terms = [*values, *conditions, _closed(proof, binders if proof.flex else 0)]
        collector = Collector(store)
        for term in terms:
            collector.visit(term)
        found = collector.found
        resolver = Resolver(store.budget, {unknown: at for at, unknown in enumerate(found)})
        self.types = [resolver.resolve(u.whole_type(), at) for at, u in enumerate(found)]
        self.values = [resolver.resolve(term, len(found)) for term in values]
        self.conditions = [resolver.resolve(term, len(found)) for term in conditions]
        self.is_proof_closed = proof.flex
        self.proof = resolver.resolve(terms[-1], len(found))

    def apply(self, store: Store, unknowns: list[Unknown]) -> Term | None:
        """Give `unknowns` these values, and return the proof. `None` if a condition fails."""
        fresh: list[Term] = []
        for type in self.types:
            fresh.append(store.fresh(instantiate(type, fresh), None))
        for at, unknown in enumerate(unknowns):
            if not equate(store, unknown.closed(), instantiate(self.values[at], fresh)):
                return None
        conditions = [instantiate(term, fresh) for term in self.conditions]
        for at in range(0, len(conditions), 2):
            if not equate(store, conditions[at], conditions[at + 1]):
                return None
        if not self.is_proof_closed:
            return self.proof
        proof = instantiate(self.proof, fresh)
        for _ in range(self.binders):
            assert isinstance(proof, Lam)
            proof = proof.body
        return proof


@final
class Entry:
    """The answers of one goal. A repeated call sees only the first `published` of them."""

    def __init__(self, family: Constant) -> None:
        self.family = family
        self.answers: list[Answer] = []
        self.known: set[Key] = set()
        self.published = 0
        self.is_complete = False  # Kept from an earlier query that found every answer.
