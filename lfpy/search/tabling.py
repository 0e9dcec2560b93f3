"""Tabled search, in stages.

The first call of a tabled goal runs its clauses and passes on each answer that is new. A repeated
call takes the answers of earlier stages, and waits. A stage publishes the answers of the one
before it to the waiting calls, and the search is complete when a stage finds none.
"""

from __future__ import annotations

from collections.abc import Iterator
from typing import final

from lfpy.kernel.terms import Term, family_of
from lfpy.search.engine import Search, Supervisor
from lfpy.search.patterns import UNSET
from lfpy.search.proof_terms import Inference, ProofBuilder
from lfpy.search.snapshots import History, Snapshot
from lfpy.search.stacks import NO_CLAUSES, Call
from lfpy.search.strengthening import Strengthener
from lfpy.search.table_entries import Answer, Entry, sides
from lfpy.search.variants import Key, Variant
from lfpy.unify.solver import unsolved, wake
from lfpy.unify.store import Equation, Store
from lfpy.unify.unknowns import Unknown


@final
class _Producer:
    """The first call of a goal, and what it has set aside of its caller's state."""

    def __init__(
        self,
        entry: Entry,
        unknowns: list[Unknown],
        postponed: list[Equation],
        record: Inference | None,
    ) -> None:
        self.entry = entry
        self.unknowns = unknowns
        self.postponed = postponed
        self.record = record


@final
class _Consumer:
    """A repeated call, which has been offered the first `seen` answers."""

    def __init__(
        self, number: int, call: Call, entry: Entry, unknowns: list[Unknown], snapshot: Snapshot
    ) -> None:
        self.number = number
        self.call = call
        self.entry = entry
        self.unknowns = unknowns
        self.snapshot = snapshot
        self.seen = entry.published


def _offers(store: Store, answers: list[Answer], unknowns: list[Unknown]) -> Iterator[Term]:
    for answer in answers:
        mark = store.mark()
        proof = answer.apply(store, unknowns)
        if proof is None:
            store.undo(mark)
        else:
            yield proof


@final
class TabledSearch(Supervisor):
    """Runs `search`, which has not begun, for at most `stages` stages, from the table `kept`."""

    def __init__(
        self, search: Search, stages: int | None = None, kept: dict[Key, Entry] | None = None
    ) -> None:
        self.search = search
        self.store = search.store
        self.stages = stages
        self.stage = 1
        self.is_complete = False
        self.table: dict[Key, Entry] = {} if kept is None else dict(kept)
        self._history = History(search.store)
        self._strengthener = Strengthener(search.store)
        self._producers: dict[Call, _Producer] = {}
        self._consumers: dict[Entry, list[_Consumer]] = {}
        self._count = 0
        self._grown: list[Entry] = []  # Those with answers that are not published.
        self._due: list[_Consumer] = []  # Those that this stage has yet to resume, last first.
        # A commitment would leave a table without some of its answers.
        search.commits = False

    def advance(self) -> bool:
        """As `Search.advance`. After False, `is_complete` says whether no solution is left."""
        self.search.supervisor = self
        try:
            while not self.search.advance():
                if not self._due and not self._next_stage():
                    return False
                self._resume(self._due.pop())
            return True
        finally:
            # No cycle may outlast this call: a check collects none.
            self.search.supervisor = None

    def _next_stage(self) -> bool:
        due = [c for entry in self._grown for c in self._consumers.get(entry, [])]
        if not due:
            self.is_complete = True
            return False
        if self.stage == self.stages:
            return False
        self.stage += 1
        for entry in self._grown:
            entry.published = len(entry.answers)
        self._grown = []
        self._due = sorted(due, key=lambda consumer: -consumer.number)
        return True

    def _resume(self, consumer: _Consumer) -> None:
        entry = consumer.entry
        self._history.restore(consumer.snapshot)
        answers = entry.answers[consumer.seen : entry.published]
        consumer.seen = entry.published
        consumer.call.proofs = _offers(self.store, answers, consumer.unknowns)
        self.search.resume(consumer.call)

    def called(self, call: Call) -> None:
        family = call.goal.family
        tabled = self.search.program.tabled.entries
        if family not in tabled and family_of(family.atom) not in tabled:
            return
        if self.search.program.strengthens:
            self._strengthener.strengthen(call)
        variant = Variant(self.store)
        variant.add_call(call)
        key = variant.key()
        entry = self.table.get(key)
        if entry is None:
            entry = self.table[key] = Entry(family)
            self._produce(call, entry, variant.unknowns)
        else:
            self._consume(call, entry, variant.unknowns)

    def _produce(self, call: Call, entry: Entry, unknowns: list[Unknown]) -> None:
        """The caller's equations could rule out answers that other callers need, so they wait."""
        store = self.store
        self._producers[call] = _Producer(entry, unknowns, store.postponed, call.record)
        if store.postponed:
            store.replace_postponed([])
        call.record = None
        call.reports = True

    def _consume(self, call: Call, entry: Entry, unknowns: list[Unknown]) -> None:
        call.assumption = None
        call.clauses = NO_CLAUSES
        call.is_lookup = True
        if entry.is_complete:
            call.proofs = _offers(self.store, entry.answers, unknowns)
            return
        call.proofs = _offers(self.store, entry.answers[: entry.published], unknowns)
        self._count += 1
        consumer = _Consumer(self._count, call, entry, unknowns, self._history.take())
        self._consumers.setdefault(entry, []).append(consumer)

    def proved(self, call: Call) -> bool:
        search, store, producer = self.search, self.store, self._producers[call]
        entry = producer.entry
        values = [unknown.closed() for unknown in producer.unknowns]
        conditions = sides(unsolved(store)) if store.postponed else []
        variant = Variant(store)
        for term in values + conditions:
            variant.add_object(term)
        key = variant.key()
        if key in entry.known:
            return False
        entry.known.add(key)
        proof, hypotheses = UNSET, call.hypotheses
        if search.wants_proofs:
            proof = ProofBuilder(
                search.record, store.budget, search.program.development.scope
            ).build_under(hypotheses)
            search.record = Inference(call.goal, None, None, [proof], producer.record)
            search.record.set_lookup(hypotheses, call.selection)
        if len(entry.answers) == entry.published:
            self._grown.append(entry)
        binders = hypotheses.size + len(hypotheses.assumptions())
        entry.answers.append(Answer(store, values, conditions, proof, binders))
        if not producer.postponed:
            return True
        store.replace_postponed(producer.postponed + store.postponed)
        return wake(store)
