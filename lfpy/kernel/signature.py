"""The constants of a development, in order."""

from __future__ import annotations

from collections.abc import Callable
from typing import final

from lfpy.kernel.conversion import distance
from lfpy.kernel.journal import Journal, Table
from lfpy.kernel.terms import TYPE, Constant, Lam, family_of, target


@final
class Signature:
    def __init__(self, journal: Journal) -> None:
        self.journal = journal
        self.constants: list[Constant] = []
        self.families: list[Constant] = []  # The declared ones, by `number`.
        # For each family, the clauses that reach it only through a type-level definition.
        self.hidden_clauses: Table[Constant, list[Constant]] = Table(journal)
        # The constraint domains make their literals on demand, each from its name.
        self.literal_readers: list[Callable[[str], Constant | None]] = []
        self.withdrawn: dict[Constant, bool] = {}  # They keep their places, but are not held.

    def add(self, constant: Constant, is_clause: bool = False) -> None:
        """A declared object is always a clause; a definition is one only if `is_clause`."""
        constant.place = len(self.constants)
        self.journal.append(self.constants, constant)
        body = constant.definition
        if body is not None:
            while isinstance(body, Lam):
                body = body.body
            constant.distance = distance(body) + 1
        end = target(constant.type)
        if end is TYPE:
            if body is None:
                constant.number = len(self.families)
                self.journal.append(self.families, constant)
        elif body is None or is_clause:
            written = end.head
            assert isinstance(written, Constant)
            self.journal.append(written.clauses, constant)
            if written.definition is not None:
                family = family_of(end)
                others = self.hidden_clauses.get(family) or []
                self.hidden_clauses.set(family, [*others, constant])

    def withdraw(self, clauses: list[Constant], place: int) -> None:
        """Take `clauses`, the latest of their families, out of those. Any constant from `place` on
        may mention them, so none is held any more. The caller must tell the ledger.
        """
        for clause in reversed(clauses):
            written = target(clause.type).head
            assert isinstance(written, Constant)
            assert written.clauses[-1] is clause
            self.journal.pop(written.clauses)
            if written.definition is not None:
                family = family_of(clause.type)
                self.hidden_clauses.set(family, (self.hidden_clauses.get(family) or [])[:-1])
        for constant in self.constants[place:]:
            self.journal.put(self.withdrawn, constant, True)

    def holds(self, constant: Constant) -> bool:
        if 0 <= constant.place < len(self.constants):
            return self.constants[constant.place] is constant and constant not in self.withdrawn
        return any([read(constant.name) is constant for read in self.literal_readers])

    def clauses(self, family: Constant) -> list[Constant]:
        """Those whose type, as written, ends in `family`."""
        self.journal.note(self, family)
        return family.clauses

    def constructors(self, family: Constant) -> list[Constant]:
        """All the declared objects of a declared family."""
        clauses = self.clauses(family) + (self.hidden_clauses.get(family) or [])
        return [constant for constant in clauses if constant.definition is None]
