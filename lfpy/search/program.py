"""A development seen as a logic program: its clauses, indexed, and its search directives."""

from __future__ import annotations

from collections.abc import Callable
from typing import final

from mypy_extensions import mypyc_attr

from lfpy.development.contents import Development
from lfpy.kernel.budget import Budget
from lfpy.kernel.journal import Table
from lfpy.kernel.terms import Constant, Head
from lfpy.search.allowance import search_budget
from lfpy.search.prepared_clauses import Clause
from lfpy.syntax.telescope import telescope_of
from lfpy.unify.store import Store
from lfpy.unify.unknowns import Unknown


@final
@mypyc_attr(acyclic=True)
class Procedure:
    """The clauses of one family, oldest first, and for each argument those that fit each head."""

    def __init__(self, clauses: list[Clause]) -> None:
        self.clauses = clauses
        self.last = clauses[-1].constant if clauses else None
        arity = len(clauses[0].keys) if clauses else 0
        # Whether some clause has a constant at the head of that argument.
        self.is_keyed = [any([c.keys[at] is not None for c in clauses]) for at in range(arity)]
        self._indices: list[dict[Head, list[Clause]]] = [{} for _ in range(arity)]

    def candidates(self, keys: list[Head | None]) -> list[Clause]:
        """The shortest list that one argument selects. It holds every clause that can match."""
        best = self.clauses
        for position, is_keyed in enumerate(self.is_keyed):
            key = keys[position]
            if is_keyed and key is not None:
                index = self._indices[position]
                found = index.get(key)
                if found is None:
                    found = index[key] = self._select(position, key)
                if len(found) < len(best):
                    best = found
                    if len(best) < 2:
                        break
        return best

    def _select(self, position: int, key: Head) -> list[Clause]:
        return [c for c in self.clauses if c.keys[position] is None or c.keys[position] is key]


@final
class Program:
    """It follows the journal, so it is right wherever the development is rolled to."""

    def __init__(self, development: Development) -> None:
        self.development = development
        self.deterministic: Table[Constant, bool] = Table(development.journal)
        self.tabled: Table[Constant, bool] = Table(development.journal)
        self.kept: Table[Constant, bool] = Table(development.journal)  # By `%keepTable`.
        self.strengthens = False  # Whether tables ignore the hypotheses that a goal cannot use.
        # Makes a `Supervisor` for each query, from its store and its variables.
        self.supervise: Callable[[Store, dict[str, Unknown]], object] | None = None
        self._clauses: dict[Constant, Clause] = {}
        self._procedures: dict[Constant, Procedure] = {}

    def budget(self) -> Budget:
        """The allowance of one search."""
        return search_budget(self.development.limits)

    def store(self) -> Store:
        return Store(self.budget())

    def procedure(self, family: Constant) -> Procedure:
        constants = family.clauses
        found = self._procedures.get(family)
        # A constant is added once, so the last clause identifies those before it.
        if found is None or found.last is not (constants[-1] if constants else None):
            found = self._procedures[family] = Procedure([self._clause(c) for c in constants])
        return found

    def _clause(self, constant: Constant) -> Clause:
        clause = self._clauses.get(constant)
        if clause is None:
            clause = self._clauses[constant] = Clause(telescope_of(constant), 0, constant)
        return clause
