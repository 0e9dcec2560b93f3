"""The constants of a development, in order."""

from __future__ import annotations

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

    def add(self, constant: Constant, is_clause: bool = False) -> None:
        """A declared object is always a clause; a definition is one only if `is_clause`."""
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
