"""Which statements stand, and on which axioms."""

from __future__ import annotations

from typing import Generic, TypeVar, final

from totality.kernel.statements import Statement
from totality.kernel.subordination import Subordination, has

Axiom = TypeVar("Axiom")


@final
class Ledger(Generic[Axiom]):
    """It follows the signature from its start. An axiom is whatever its maker chose to name it.

    Invariant: each statement in `standing` holds at this `age`, if its axioms do.
    """

    def __init__(self, subordination: Subordination) -> None:
        self.subordination = subordination
        self.age = 0
        self.standing: dict[Statement, list[Axiom]] = {}
        self._sealed = 0  # Holds the families of every statement that stands.

    def axioms(self, statement: Statement) -> list[Axiom] | None:
        """Empty if `statement` is proved; `None` if it does not stand."""
        return self.standing.get(statement)

    def assume(self, statement: Statement, axiom: Axiom) -> None:
        self._enter(statement, [axiom])

    def prove(self, statements: list[Statement], uses: list[Statement]) -> None:
        """Enter those of a `Proof`, if all that it uses stands already. So no cycle can arise."""
        axioms: dict[Axiom, None] = {}
        for used in uses:
            theirs = self.standing.get(used)
            if theirs is None:
                return
            axioms.update(dict.fromkeys(theirs))
        for statement in statements:
            self._enter(statement, list(axioms))

    def _enter(self, statement: Statement, axioms: list[Axiom]) -> None:
        if self.age and statement.made_after is self.subordination.growth[self.age - 1]:
            self.standing[statement] = axioms
            self._sealed |= statement.families

    def advance(self, age: int, axiom: Axiom | None = None) -> None:
        """Withdraw what speaks of a family that has grown. With `axiom`, assume that it holds."""
        growth = self.subordination.growth
        while self.age < age:
            family = growth[self.age].family
            self.age += 1
            if not has(self._sealed, family):
                continue
            for statement, axioms in list(self.standing.items()):
                if not has(statement.families, family):
                    continue
                if axiom is None:
                    del self.standing[statement]
                elif axiom not in axioms:
                    self.standing[statement] = [*axioms, axiom]
