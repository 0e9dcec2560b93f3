"""One solution of a query, as terms and as text."""

from __future__ import annotations

from typing import final

from lfpy.kernel.terms import TYPE, App, Constant, Head, Lam, Pi, Term
from lfpy.syntax.printer import Printer
from lfpy.syntax.scope import Scope
from lfpy.unify.generalisation import name_unknowns
from lfpy.unify.resolution import Collector, resolve
from lfpy.unify.solver import unsolved
from lfpy.unify.store import Store
from lfpy.unify.unknowns import Unknown


def waiting_goal(term: Term) -> Term | None:
    """A constraint domain postpones a goal as `proof = marker goal`. Only a marker takes a type."""
    if isinstance(term, App) and isinstance(term.head, Constant) and term.args:
        type = term.head.type
        if isinstance(type, Pi) and type.domain is TYPE:
            return term.args[0]
    return None


@final
class Solution:
    """Its terms hold no solved unknown, so they outlast the search that goes on.

    `goal` is the query's type as solved. `unknowns` are those left open anywhere in it.
    """

    def __init__(
        self,
        store: Store,
        scope: Scope,
        goal: Term,
        variables: dict[str, Unknown],
        proof: Term | None,
        proof_name: str,
    ) -> None:
        budget = store.budget
        self.scope = scope
        self.goal = resolve(goal, budget)
        self.bindings = {name: resolve(v.closed(), budget) for name, v in variables.items()}
        self.proof = proof
        self.proof_name = proof_name
        self.constraints = [
            (resolve(equation.left, budget), resolve(equation.right, budget))
            for equation in unsolved(store)
        ]
        collector = Collector(store)
        for term in self.bindings.values():
            collector.visit(term)
        if proof is not None:
            collector.visit(proof)
        for left, right in self.constraints:
            collector.visit(left)
            collector.visit(right)
        collector.visit(self.goal)
        self.unknowns = collector.found
        self.names = self._name(variables)

    def _name(self, variables: dict[str, Unknown]) -> dict[Head, str]:
        """An open unknown is called after the first variable that stands for it, if one does."""
        names: dict[Head, str] = {v: name for name, v in variables.items() if v.solution is None}
        for name, term in self.bindings.items():
            if isinstance(term, App) and term.head.flex and term.head not in names:
                names[term.head] = name
        others = [unknown for unknown in self.unknowns if unknown not in names]
        fresh = name_unknowns(others, self.scope, {self.proof_name, *variables})
        for position, unknown in enumerate(others):
            names[unknown] = fresh[position]
        return names

    def show(self, term: Term, implicit: bool = False) -> str:
        """`term`, with this solution's names for the open unknowns."""
        return self.show_with(Printer(self.scope, (), implicit), term)

    def show_with(self, printer: Printer, term: Term) -> str:
        printer.head_names = self.names
        printer.taken.update(self.names.values())
        for _ in range(term.loose):
            printer.push("x")
        return printer.show(term)

    @property
    def texts(self) -> dict[str, str]:
        return {name: self.show(term) for name, term in self.bindings.items()}

    @property
    def proof_text(self) -> str | None:
        return None if self.proof is None else self.show(self.proof)

    @property
    def constraint_texts(self) -> list[str]:
        texts: list[str] = []
        for left, right in self.constraints:
            binders = max(left.loose, right.loose)
            goal = waiting_goal(right)
            if goal is None:
                texts.append(f"{self._closed(left, binders)} = {self._closed(right, binders)}")
            else:
                texts.append(self.show(goal))
        return texts

    def _closed(self, term: Term, binders: int) -> str:
        for _ in range(binders):
            term = Lam("x", term)
        return f"({self.show(term)})" if isinstance(term, Lam) else self.show(term)

    def lines(self) -> list[str]:
        """The bindings, then the proof, then the constraints, for people to read."""
        lines = [f"{name} = {text}" for name, text in self.texts.items()]
        if self.proof is not None:
            lines.append(f"{self.proof_name or 'proof'} = {self.show(self.proof)}")
        return lines + [f"provided that {text}" for text in self.constraint_texts]
