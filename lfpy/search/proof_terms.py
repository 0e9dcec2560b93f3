"""Proof terms, built only on request from the record of a finished search."""

from __future__ import annotations

from typing import final

from mypy_extensions import i64, mypyc_attr

from lfpy.kernel.budget import Budget
from lfpy.kernel.expansion import expand, expand_variable
from lfpy.kernel.substitution import instantiate, is_defined
from lfpy.kernel.terms import App, Head, Lam, Term, bound, family_of
from lfpy.search.local_context import Assumption, Hypotheses
from lfpy.search.prepared_clauses import Clause, Goal
from lfpy.syntax.scope import Scope


@final
class Inference:
    """`goal` was proved by `clause` with the values `env`; without a clause, by the term `env[0]`.

    The chain through `earlier` lists a derivation in the reverse of prefix order.
    """

    def __init__(
        self,
        goal: Goal,
        clause: Clause | None,
        assumption: Assumption | None,
        env: list[Term],
        earlier: Inference | None,
    ) -> None:
        self.goal = goal
        self.clause = clause
        self.assumption = assumption
        self.env = env
        self.earlier = earlier
        self.is_lookup = False  # Whether that term is one from `ProofBuilder.build_under`.
        # If it is under only some of the binders: how many parameters, and which assumptions.
        self.size: i64 = 0
        self.selection: list[int] | None = None

    def set_lookup(self, hypotheses: Hypotheses, selection: list[int] | None) -> None:
        self.is_lookup = True
        self.size = hypotheses.size
        self.selection = selection


@final
@mypyc_attr(acyclic=True)
class ProofBuilder:
    def __init__(self, last: Inference | None, budget: Budget, scope: Scope) -> None:
        self.budget = budget
        self.scope = scope
        self.pending: list[Inference] = []
        while last is not None:
            self.pending.append(last)
            last = last.earlier
        self.depth: i64 = 0  # How many binders are around, for parameters and assumptions alike.
        self.assumptions: list[tuple[int, Term]] = []  # The level of its binder, and its shape.
        self.parameters: list[tuple[int, Term]] = []

    def build(self) -> Term:
        """The proof of the next goal."""
        self.budget.enter()
        inference = self.pending.pop()
        goal = inference.goal
        telescope = goal.telescope
        for position, binder in enumerate(goal.binders):
            binders = self.parameters if binder is None else self.assumptions
            binders.append((self.depth, telescope.domains[position]))
            self.depth += 1
        proof = self._atomic(inference)
        for position in range(len(goal.binders) - 1, -1, -1):
            self.depth -= 1
            if goal.binders[position] is None:
                self.parameters.pop()
                proof = Lam(telescope.names[position], proof)
            else:
                self.assumptions.pop()
                proof = Lam(
                    telescope.names[position] or self._stem(telescope.domains[position]), proof
                )
        self.budget.leave()
        return proof

    def _stem(self, assumption: Term) -> str:
        stems = self.scope.stems.get(family_of(assumption))
        return "u" if stems is None else stems[1]

    def build_under(self, hypotheses: Hypotheses) -> Term:
        """The proof of an atomic goal, in the context of its parameters and then assumptions."""
        for entry in hypotheses.parameters():
            self.parameters.append((self.depth, entry.type))
            self.depth += 1
        for assumption in hypotheses.assumptions():
            self.assumptions.append((self.depth, assumption.clause.telescope.type))
            self.depth += 1
        return self._atomic(self.pending.pop())

    def _atomic(self, inference: Inference) -> Term:
        clause = inference.clause
        if inference.is_lookup:
            proof = inference.env[0]
            if proof.loose == 0:
                return proof
            selection = inference.selection
            assumed = self.assumptions
            if selection is not None:
                assumed = [self.assumptions[number] for number in selection]
            return instantiate(proof, self._variables(self.parameters[: inference.size] + assumed))
        if clause is None:
            return self._placed(inference.env)[0]
        args = self._placed(inference.env[clause.outer :])
        premise = clause.premises
        while premise is not None:
            args[premise.outer - clause.outer] = self.build()
            premise = premise.following
        head: Head | None = clause.constant
        if head is None:
            assert inference.assumption is not None
            head = bound(self.depth - 1 - self.assumptions[inference.assumption.number][0])
        target = clause.telescope.target
        return expand(head, args, target) if is_defined(target) else App(head, args)

    def _placed(self, terms: list[Term]) -> list[Term]:
        """`terms`, moved from the context of the parameters to that of all the binders."""
        if not self.assumptions or not any([term.loose > 0 for term in terms]):
            return terms
        values = self._variables(self.parameters)
        return [instantiate(term, values) for term in terms]

    def _variables(self, binders: list[tuple[int, Term]]) -> list[Term]:
        return [expand_variable(self.depth - 1 - level, type) for level, type in binders]
