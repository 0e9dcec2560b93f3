"""Trying the closed inputs of a moded family, smallest first.

Their number grows so fast that a false case of modest size may be out of reach. But a theorem can
only be false where its clauses fail. So if they have failed whenever some argument had a certain
head, the inputs with that head get a lane of their own, which runs ahead of the others.
"""

from __future__ import annotations

import time
from collections.abc import Callable
from typing import Final, final

from lfpy.development.contents import Development
from lfpy.kernel.budget import Budget, CancelledError, LimitError
from lfpy.kernel.terms import TYPE, App, Constant, Head, Lam, Term
from lfpy.search.program import Program
from lfpy.search.refutation.enumeration import Enumeration
from lfpy.search.refutation.trial import (
    FALSE,
    HOLDS,
    INCOMPLETE,
    UNDECIDED,
    Trial,
    open_arguments,
)
from lfpy.unify.resolution import resolve
from lfpy.unify.unknowns import Unknown
from totality.facts import Mode

HEAD_START: Final = 30_000  # Steps that the lane of all inputs takes before any other.
SHARE: Final = 4  # The others together take this many steps for each of its steps.
INPUT_COST: Final = 200  # Steps that stand for setting up one trial.
_UNLIMITED: Final = 1 << 60


@final
class Lane:
    """The inputs with `head` at `position`; without a head, all inputs."""

    def __init__(self, position: int, head: Head | None) -> None:
        self.position = position
        self.head = head
        self.complete_size = -1  # All of this size or less were tried.
        self.is_exhausted = False
        self.has_failed = False  # Whether the clauses have, on one of these inputs.
        self.has_held = False
        self.work = 0


@final
class Refutation:
    """It goes on after an input that the clauses miss, since a larger one may show more.

    `ending` says why it stopped: `found`, `exhausted`, `size`, `time` or `limit`.
    """

    def __init__(self, development: Development, mode: Mode, steps: int) -> None:
        # A program of its own knows no `%deterministic`, which has no part in a proof.
        self.program = Program(development)
        self.mode = mode
        self.steps = steps
        self.on_finding: Callable[[Trial], None] | None = None
        self.findings: list[Trial] = []  # The first that is incomplete; the first that is false.
        self.inputs = 0
        self.undecided = 0  # How many were neither shown to hold nor to fail.
        self.unsettled = 0  # How many are not known to have an output, nor to have none.
        self.is_partial = False  # Some were left out: not all literals can be tried.
        self.ending = ""
        self.all = Lane(-1, None)
        self.current = self.all
        self._lanes: dict[tuple[int, Head], Lane] = {}
        self._deadline = 0.0
        self._charged = 0
        self.allowance: Budget | None = None  # If set, all the work draws on it too.
        self._store = development.exact_store(Budget(_UNLIMITED, "", self._poll))
        self._args: list[Term] = [TYPE for _ in mode.signs]
        goals = open_arguments(self._store, mode, self._args, mode.inputs)
        self._enumeration = Enumeration(development, self._store, self._args, goals, self._try)
        self._goals: dict[int, Unknown] = {}
        for position in mode.inputs:
            head = _head(self._args[position])
            if isinstance(head, Unknown) and head in goals:
                self._goals[position] = head

    def run(self, max_size: int, seconds: float) -> None:
        limits = self.program.development.limits
        self._deadline = time.monotonic() + seconds
        poll, limits.poll = limits.poll, self._poll
        try:
            self.ending = self._by_size(max_size)
        except CancelledError:
            self.ending = "time"
        except LimitError:
            self.ending = "limit"
        finally:
            limits.poll = poll
            self.is_partial = self._enumeration.is_partial

    def _by_size(self, max_size: int) -> str:
        enumeration, budget = self._enumeration, self._store.budget
        while self.all.complete_size < max_size and not self.all.is_exhausted:
            lane = self.current = self._next_lane(max_size)
            head, before = lane.head, budget.spent()
            enumeration.pinned = {} if head is None else {self._goals[lane.position]: head}
            size = max(lane.complete_size, self.all.complete_size) + 1
            if enumeration.run(size):
                return "found"
            lane.complete_size = size
            lane.is_exhausted = not enumeration.is_cut
            lane.work += budget.spent() - before
        return "exhausted" if self.all.is_exhausted else "size"

    def _next_lane(self, max_size: int) -> Lane:
        best, work = self.all, 0
        for lane in self._lanes.values():
            work += lane.work
            is_open = lane.complete_size < max_size and not lane.is_exhausted
            if is_open and lane.has_failed and not lane.has_held:  # noqa: SIM102
                if best is self.all or lane.work < best.work:
                    best = lane
        return best if self.all.work > HEAD_START and work < SHARE * self.all.work else self.all

    def _poll(self) -> None:
        if time.monotonic() > self._deadline:
            raise CancelledError
        spent = self._store.budget.spent()
        if self.allowance is not None:
            self.allowance.spend(spent - self._charged)
        self._charged = spent

    def _lanes_of(self, args: list[Term]) -> list[Lane]:
        lanes: list[Lane] = []
        for position in self._goals:
            head = _head(args[position])
            if isinstance(head, Constant):
                if (position, head) not in self._lanes:
                    self._lanes[position, head] = Lane(position, head)
                lanes.append(self._lanes[position, head])
        return lanes

    def _try(self, size: int) -> bool:
        if size <= self.all.complete_size or size <= self.current.complete_size:
            return False
        self._poll()
        args = [resolve(arg, self._store.budget) for arg in self._args]
        lanes = self._lanes_of(args)
        if any([size <= lane.complete_size for lane in lanes]):
            return False
        trial = Trial(self.program, self.mode, args, size)
        trial.run(self.steps)
        self.current.work += trial.work
        if self.allowance is not None:
            self.allowance.spend(trial.work + INPUT_COST)
        for lane in lanes:
            lane.has_failed = lane.has_failed or trial.verdict == INCOMPLETE
            lane.has_held = lane.has_held or trial.verdict == HOLDS
        self._record(trial)
        return trial.verdict == FALSE

    def _record(self, trial: Trial) -> None:
        self.inputs += 1
        if trial.verdict == UNDECIDED:
            self.undecided += 1
        if trial.verdict != FALSE and not trial.has_output:
            self.unsettled += 1
        if trial.verdict == FALSE or (trial.verdict == INCOMPLETE and not self.findings):
            trial.confirm()
            self.findings.append(trial)
            if self.on_finding is not None:
                self.on_finding(trial)


def _head(term: Term) -> Head:
    while isinstance(term, Lam):
        term = term.body
    assert isinstance(term, App)
    return term.head
