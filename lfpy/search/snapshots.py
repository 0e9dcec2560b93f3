"""Coming back to a state of the store that backtracking has left.

That state is the assignments and the postponed equations. The other entries of the trail only
drop what a constraint domain has cached, so they need no redoing.
"""

from __future__ import annotations

from typing import final

from lfpy.kernel.terms import Term
from lfpy.search.allowance import spend
from lfpy.unify.store import Store, Undo
from lfpy.unify.unknowns import Unknown


@final
class Snapshot(Undo):
    """The assignments made since `parent`. While they are in force, it is on the trail itself."""

    def __init__(self, history: History, parent: Snapshot | None) -> None:
        self.history = history
        self.parent = parent
        self.assignments: list[tuple[Unknown, Term]] = []
        self.postponed = history.store.postponed
        self.mark = -1  # The length of the trail just after it, or -1 if it is not in force.

    def undo(self) -> None:
        self.mark = -1
        self.history.latest = self.parent


@final
class History:
    """A tree of snapshots. Moving from one to another costs only the way between them."""

    def __init__(self, store: Store) -> None:
        self.store = store
        self.start = store.mark()
        self.latest: Snapshot | None = None

    def take(self) -> Snapshot:
        latest, trail = self.latest, self.store.trail
        if latest is not None and latest.mark == len(trail):
            return latest
        snapshot = Snapshot(self, latest)
        for entry in trail[self.start if latest is None else latest.mark :]:
            if isinstance(entry, Unknown):
                assert entry.solution is not None
                snapshot.assignments.append((entry, entry.solution))
        spend(self.store.budget, len(snapshot.assignments) + 1)
        self._put(snapshot)
        return snapshot

    def restore(self, snapshot: Snapshot) -> None:
        store = self.store
        missing: list[Snapshot] = []
        common: Snapshot | None = snapshot
        while common is not None and common.mark < 0:
            missing.append(common)
            common = common.parent
        store.undo(self.start if common is None else common.mark)
        for step in reversed(missing):
            spend(store.budget, len(step.assignments) + 1)
            for unknown, solution in step.assignments:
                store.assign(unknown, solution)
            if store.postponed is not step.postponed:
                store.replace_postponed(step.postponed)
            self._put(step)

    def _put(self, snapshot: Snapshot) -> None:
        self.store.trail.append(snapshot)
        snapshot.mark = self.store.mark()
        self.latest = snapshot
