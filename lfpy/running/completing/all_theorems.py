"""A whole run of `lfpy prove`: each incomplete theorem in turn, and then the files."""

from __future__ import annotations

from collections.abc import Callable

from lfpy.kernel.budget import CancelledError
from lfpy.loader.state import Step
from lfpy.running.completing.drafts import Draft, Place
from lfpy.running.completing.incomplete_theorems import (
    Incomplete,
    incomplete_theorems,
    is_missing_case,
    named_theorem,
)
from lfpy.running.completing.one_theorem import Turn
from lfpy.running.completing.outcomes import Outcome
from lfpy.running.completing.saving import save
from lfpy.running.completing.watch import Watch
from lfpy.running.hint_trials import diagnostics_of
from lfpy.running.named_families import ArgumentError
from lfpy.running.whole_check import Check
from lfpy.syntax.diagnostics import Diagnostic, RejectedError


class Proving:
    """Call `run` under `run_deep`. The poll of `check`'s limits can interrupt it."""

    def __init__(self, check: Check, family: str | None, seconds: float) -> None:
        self.family = family
        self.seconds = seconds  # For each theorem.
        self.original = self.draft = Draft(check, [])
        limits = check.session.state.options.limits
        self.watch = Watch(limits.poll)
        limits.poll = self.watch.poll
        self.on_outcome: Callable[[Outcome], None] = lambda outcome: None
        self.ok = False  # Whether all checks with the new clauses, and is written if that is asked.
        self.is_interrupted = False
        self.problem = ""  # Why `family` is no theorem to work on.
        self.outcomes: list[Outcome] = []
        self.untried: list[str] = []  # The theorems that are incomplete, and had no turn.
        self.diagnostics: list[Diagnostic] = []  # Of all that is wrong but missing cases.
        self.written: list[str] = []
        self._tried: set[Place] = set()

    def run(self, write: bool) -> None:
        try:
            self.draft.run()
            # After a load that was cut short, nothing could be made to check.
            if self.draft.check.session.stopped_at < 0:
                self._take_turns()
            self.diagnostics = self._other_diagnostics()
            self.watch.poll()
            if self.draft.report.ok and not self.problem:
                if write:
                    self.written = save(self.original.check.sources, self.draft.insertions)
                self.ok = True
        except CancelledError:
            self.is_interrupted = True
        except RejectedError as error:
            self.diagnostics.append(error.diagnostic)

    def release(self) -> None:
        self.draft.release()
        self.original.release()

    def _take_turns(self) -> None:
        try:
            if self.family is None:
                while waiting := self._waiting():
                    self._take_turn(waiting[0])
            elif (theorem := named_theorem(self.draft.state, self.family)) is not None:
                self._take_turn(theorem)
        except ArgumentError as error:
            self.problem = str(error)
        finally:
            self.watch.subject = ""
            self.untried = [name for theorem in self._waiting() for name in theorem.names]

    def _waiting(self) -> list[Incomplete]:
        theorems = incomplete_theorems(self.draft.state)
        return [each for each in theorems if self.draft.place(each.step.span) not in self._tried]

    def _take_turn(self, theorem: Incomplete) -> None:
        base = self.draft
        self.watch.poll()
        self.watch.subject = " ".join(theorem.names)
        self._tried.add(base.place(theorem.step.span))
        turn = Turn(base, theorem, self.watch, self.original)
        turn.run(self.seconds)
        self.draft = turn.draft
        if self.draft is not base:
            base.release()
        self.outcomes.append(turn.outcome)
        self.on_outcome(turn.outcome)

    def _other_diagnostics(self) -> list[Diagnostic]:
        """Those that the new clauses leave, with their places in the files as they were read."""
        left = {self.draft.place(s.span) for s in self.draft.state.steps if _other_faults(s)}
        if not left:
            # What remains belongs to no one declaration, and needs no hint.
            return [found for found in self.draft.report.diagnostics if not is_missing_case(found)]
        # An error may come to light only once the clauses are there.
        drafts = dict.fromkeys([self.original, self.draft])
        return next(filter(None, (_explained(draft, left) for draft in drafts)), [])


def _explained(draft: Draft, places: set[Place]) -> list[Diagnostic]:
    steps, report = draft.explained()
    hidden = {found for step in steps for found in diagnostics_of(step)}
    for step in steps:
        if draft.place(step.span) in places:
            hidden.difference_update(_other_faults(step))
    return [found for found in report.diagnostics if found not in hidden]


def _other_faults(step: Step) -> list[Diagnostic]:
    found = diagnostics_of(step)
    return [each for each in found if step.keyword != "total" or not is_missing_case(each)]
