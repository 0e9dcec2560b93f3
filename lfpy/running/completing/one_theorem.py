"""One theorem's turn: try to refute it, search for its clauses, and check what is found."""

from __future__ import annotations

import os
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from functools import partial
from math import inf
from typing import Final

from lfpy.explain.coverage.counterexample_wording import describe, trial_json
from lfpy.explain.coverage.false_theorems import MAX_SIZE, STEPS_PER_INPUT
from lfpy.kernel.budget import Budget, CancelledError, LimitError
from lfpy.kernel.terms import Constant
from lfpy.loader.state import Step
from lfpy.prover.completion import Completion, Written
from lfpy.running.completing import outcomes
from lfpy.running.completing.drafts import Draft, Insertion
from lfpy.running.completing.incomplete_theorems import Incomplete
from lfpy.running.completing.placement import Slot, laid_out, slot_for
from lfpy.running.completing.racing import first_of
from lfpy.running.completing.watch import Watch
from lfpy.running.hint_trials import diagnostics_of
from lfpy.search.refutation import trial
from lfpy.search.refutation.counterexamples import Refutation
from lfpy.verdicts import report as verdicts

# Seconds for refutation: before the search, and at most after it, when it may take this share.
FIRST_LOOK: Final = 0.02
SECOND_LOOK: Final = 2.0
SECOND_SHARE: Final = 0.2
SECOND_STEPS_PER_INPUT: Final = 20_000
_UNLIMITED: Final = 1 << 60
_SOUND: Final = (verdicts.PROVED, verdicts.TRUSTED)


class Turn:
    """After `run`, `draft` holds the new clauses if they are all there, and is `base` if not."""

    def __init__(self, base: Draft, theorem: Incomplete, watch: Watch, original: Draft) -> None:
        self.base = self.draft = base
        self.theorem = theorem
        self.watch = watch
        with self._at_total():
            self.slots = {f: slot_for(base.state, f, theorem.number) for f in theorem.families}
        spot = laid_out(self.slots[theorem.lacking[0]], [])
        source = next(source for source in original.check.sources if source.path == spot.path)
        line, _ = source.position(base.original(spot.path, spot.offset)[0])
        self.outcome = outcomes.Outcome(theorem.names, spot.path, line)
        self.completion: Completion | None = None

    def run(self, seconds: float) -> None:
        outcome = self.outcome
        if self.theorem.is_blocked():
            outcome.status = outcomes.BLOCKED
        elif not self._refute(FIRST_LOOK, STEPS_PER_INPUT):
            outcome.status = self._guarded_search(seconds)
            if self.draft is not self.base:
                outcome.status = outcomes.UNPROVED if self._is_in_doubt() else outcomes.PROVED
            elif outcome.status != outcomes.INTERRUPTED:
                self._refute(min(SECOND_LOOK, SECOND_SHARE * seconds), SECOND_STEPS_PER_INPUT)

    @contextmanager
    def _at_total(self) -> Iterator[None]:
        journal = self.base.state.development.journal
        end = journal.position
        journal.seek(self.theorem.job.position)
        try:
            yield
        finally:
            journal.seek(end)

    def _refute(self, seconds: float, steps: int) -> bool:
        state, outcome = self.base.state, self.outcome
        with self._at_total():
            modes = [state.facts.modes.get(family) for family in self.theorem.lacking]
            for mode in [mode for mode in modes if mode is not None and mode.outputs]:
                with suppress(LimitError, CancelledError):
                    refutation = Refutation(state.development, mode, steps)
                    # A refutation has a poll of its own, so ours goes in by this way.
                    refutation.allowance = Budget(_UNLIMITED, "", self.watch.poll)
                    refutation.run(MAX_SIZE, seconds / len(modes))
                    for found in [f for f in refutation.findings if f.verdict == trial.FALSE]:
                        outcome.counterexample = describe(found)
                        outcome.counterexample_json = trial_json(found)
                        outcome.status = outcomes.FALSE
                        return True
        return False

    def _guarded_search(self, seconds: float) -> str:
        """Returns why it ended. However that is, the other theorems still get their turns."""
        ending = outcomes.EXHAUSTED
        with self._at_total(), self._noting_faults():
            try:
                with self.watch.until(time.monotonic() + seconds):
                    self._search()
            except CancelledError:
                ending = outcomes.INTERRUPTED if self.watch.is_interrupted() else outcomes.TIMEOUT
        self.watch.cases = None
        if self.completion is not None and not self.outcome.clauses:
            with self._at_total(), self._noting_faults(), self._unwatched():
                found = self.completion.partial()
                self.outcome.clauses = [clause.text for clause in found.clauses]
                self.outcome.goals = found.goals
        return ending

    @contextmanager
    def _noting_faults(self) -> Iterator[None]:
        try:
            yield
        except (LimitError, MemoryError, RecursionError) as problem:
            self.outcome.notes.append(f"the search met a limit: {str(problem) or 'out of memory'}")
        except BrokenPipeError:
            raise
        except Exception as problem:
            self.outcome.notes.append(f"lfpy failed here: {problem!r}; please report this")

    @contextmanager
    def _unwatched(self) -> Iterator[None]:
        """What was found is put into words even after Ctrl-C."""
        outer, self.watch.outer = self.watch.outer, None
        try:
            yield
        finally:
            self.watch.outer = outer

    def _search(self) -> None:
        facts, watch, jobs = self.base.state.facts, self.watch, self.base.check.plan.jobs
        race = partial(first_of, watch, jobs) if jobs > 1 and hasattr(os, "fork") else None
        begin = partial(Completion, facts, self.theorem.group, self._position(), watch.poll, race)
        self.completion = begin()
        self._take_from(self.completion)
        # A proof that leans on a failed lemma is kept only until one turns up that does not.
        if len(self.outcome.rests_on) > len(_failed_lemmas(self.base, self.theorem.families)):
            theorems = [
                t for t in self.base.report.theorems if t.family not in self.theorem.families
            ]
            self._take_from(begin([t.family.name for t in theorems if t.status not in _SOUND]))

    def _take_from(self, completion: Completion) -> None:
        self.watch.cases, before = completion.progress, self.draft
        while self.draft is before and (clauses := completion.next_proof()) is not None:
            self._try(clauses)
        for family in completion.functions() if self.draft is not before else []:
            if family in self.theorem.lacking:
                self.outcome.notes.append(
                    f"any output would do for `{family.name}`, since its type does not say which"
                    " is right: check that these clauses return what you mean"
                )

    def _position(self) -> int:
        """That of the first slot, unless some family of the group is declared only after it."""
        slots = [self.slots[family] for family in self.theorem.lacking]
        positions = [slot.next.position for slot in slots]
        is_declared = all(slot.own.end <= min(positions) for slot in slots)
        return min(positions) if is_declared else max(positions)

    def _try(self, clauses: list[Written]) -> None:
        """Keep `clauses` if the checker takes them, and they are the best so far."""
        outcome, texts = self.outcome, [clause.text for clause in clauses]
        draft = self.base.edited(self._insertions(clauses))
        try:
            with self.watch.until(inf):  # A proof that was found in time is not thrown away.
                draft.run()
        except CancelledError:
            outcome.clauses = outcome.clauses or texts
            raise
        families = self._families_in(draft)
        if not families or not draft.faults() <= self.base.faults():
            note = "clauses were found, but with them the `%total` or another directive fails"
            outcome.notes += [] if note in outcome.notes else [note]
            draft.release()
            return
        rests_on = _failed_lemmas(draft, families)
        if self.draft is self.base or len(rests_on) < len(outcome.rests_on):
            self.draft, outcome.clauses, outcome.rests_on = draft, texts, rests_on
            outcome.notes = []
        else:
            draft.release()

    def _insertions(self, clauses: list[Written]) -> list[Insertion]:
        """The last first, so that none moves the place of the next."""
        by_step: dict[Step, tuple[Slot, list[str]]] = {}
        for clause in clauses:
            slot = self.slots[clause.family]
            by_step.setdefault(slot.next, (slot, []))[1].append(clause.text)
        found = [laid_out(slot, texts) for slot, texts in by_step.values()]
        return sorted(found, key=lambda insertion: -insertion.offset)

    def _families_in(self, draft: Draft) -> list[Constant]:
        """Those of the theorem as `draft` declares them; none if its `%total` has a fault there."""
        place = self.base.place(self.theorem.step.span)
        for step in draft.state.steps:
            if step.keyword == "total" and draft.place(step.span) == place:
                return [] if step.is_lost or diagnostics_of(step) else step.families
        return []

    def _is_in_doubt(self) -> bool:
        report, families = self.draft.report, self._families_in(self.draft)
        statuses = [theorem.status for theorem in report.theorems if theorem.family in families]
        return not report.ok and not all(status in _SOUND for status in statuses)


def _failed_lemmas(draft: Draft, families: list[Constant]) -> list[str]:
    """The theorems without a proof that the clauses of `families` call, directly or not."""
    within = draft.state.development.subordination.within
    return [
        theorem.family.name
        for theorem in draft.report.theorems
        if theorem.status not in _SOUND and theorem.family not in families
        if any(within(theorem.family, family) for family in families)
    ]
