"""What the two stacks of a search hold: tasks still to do, and calls that can be retried."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Final, final

from mypy_extensions import i64, mypyc_attr

from lfpy.kernel.budget import Budget
from lfpy.kernel.terms import App, Head, Term
from lfpy.search.local_context import Assumption, Hypotheses
from lfpy.search.prepared_clauses import Clause, Goal
from lfpy.search.proof_terms import Inference

NO_CLAUSES: Final[list[Clause]] = []


class Task:
    """Something to do, and then `rest`. The tasks of a search form a list with shared tails."""

    rest: Task | None


@final
class Premises(Task):
    """Prove `goal` and those that follow it, with the values `env`."""

    def __init__(
        self, goal: Goal, env: list[Term], hypotheses: Hypotheses, depth: i64, rest: Task | None
    ) -> None:
        self.goal = goal
        self.env = env
        self.hypotheses = hypotheses
        self.depth = depth
        self.rest = rest


@final
class Commit(Task):
    """Keep only the first `choices` choices: a `%deterministic` call has its solution."""

    def __init__(self, choices: i64, rest: Task | None) -> None:
        self.choices = choices
        self.rest = rest


@final
@mypyc_attr(acyclic=True)
class Call:
    """An atomic goal, with the ways to prove it that are not yet tried."""

    def __init__(
        self,
        goal: Goal,
        args: list[Term],
        keys: list[Head | None],
        hypotheses: Hypotheses,
        depth: i64,
        rest: Task | None,
    ) -> None:
        self.goal = goal
        self.args = args
        self.keys = keys
        self.hypotheses = hypotheses
        self.depth = depth
        self.rest = rest
        self.assumption: Assumption | None = hypotheses.newest
        self.clauses = NO_CLAUSES
        self.position: i64 = 0
        self.proofs: Iterator[Term] | None = None  # From a constraint domain or a table.
        self.is_lookup = False  # Whether they are from a table.
        self.selection: list[int] | None = None  # The assumptions that a table lets it keep.
        self.used: Assumption | None = None  # The one that last matched, for a supervisor.
        self.reports = False  # Whether the supervisor is to hear of each proof.
        self.mark: i64 = 0  # Of the trail, when it was made.
        self.record: Inference | None = None  # What was inferred before it.

    def atom(self) -> App:
        return App(self.goal.family, self.args)

    def afterwards(self) -> Task | None:
        """What is left to do once it is proved."""
        return Report(self) if self.reports else self.rest

    def skip_misfits(self, budget: Budget) -> bool:
        """Go on to the next assumption or clause that may match. False if none is left."""
        assumption, family = self.assumption, self.goal.family
        while assumption is not None:
            if assumption.family is family and _fits(assumption.keys, self.keys):
                self.assumption = assumption
                return True
            budget.step()
            assumption = assumption.older
        self.assumption = None
        while self.position < len(self.clauses):
            if _fits(self.clauses[self.position].keys, self.keys):
                return True
            budget.step()
            self.position += 1
        return self.proofs is not None


def _fits(ours: list[Head | None], theirs: list[Head | None]) -> bool:
    for position, key in enumerate(ours):
        if key is not None:
            other = theirs[position]
            if other is not None and other is not key:
                return False
    return True


@final
class Report(Task):
    """Tell the supervisor that `call` is proved."""

    def __init__(self, call: Call) -> None:
        self.call = call
        self.rest = call.rest
