"""Comparing what two developments claim of a family: its mode, its world, and so on."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

from lfpy.analysis.equivalence import match
from lfpy.analysis.pairing import Pairing
from lfpy.analysis.theorem_wording import mode_and_world, show_world
from lfpy.development.contents import Block
from lfpy.kernel.terms import Constant
from lfpy.loader.jobs import ClaimJob
from lfpy.loader.state import State
from lfpy.syntax.source import Span
from lfpy.verdicts.report import PROVED, TRUSTED, Report
from totality.facts import Mode, Reduction, World
from totality.kernel.statements import Order

_STRENGTH = {PROVED: 2, TRUSTED: 1}


class Loaded:
    """A development and the verdict on it."""

    def __init__(self, state: State, report: Report) -> None:
        self.state = state
        self.report = report
        self.statuses = {theorem.family: theorem.status for theorem in report.theorems}
        self.theorems = {theorem.family: theorem for theorem in report.theorems}
        self.covers: dict[Constant, list[Mode]] = {}
        for step in state.steps:
            for job in step.jobs if step.keyword == "covers" else []:
                for mode in job.claim.modes if isinstance(job, ClaimJob) else []:
                    self.covers.setdefault(mode.family, []).append(mode)

    def is_by_prover(self, family: Constant) -> bool:
        return family in self.theorems and self.theorems[family].keyword != "total"

    def world(self, family: Constant) -> World | None:
        facts = self.state.facts
        if self.is_by_prover(family):
            return mode_and_world(self.theorems[family], facts)[1]
        record = facts.worlds.get(family)
        return facts.contexts.get(family) if record is None else record.world

    def status(self, family: Constant) -> str | None:
        """The prover promises no derivation, so its status is not that of a `%total`."""
        status = self.statuses.get(family)
        return f"{status} by the prover" if self.is_by_prover(family) else status

    def modes(self, keyword: str, family: Constant) -> list[Mode]:
        if keyword == "covers":
            return self.covers.get(family, [])
        facts = self.state.facts
        mode = (facts.modes if keyword == "mode" else facts.unique).get(family)
        return [] if mode is None else [mode]


@dataclass(frozen=True)
class ClaimChange:
    """`before` or `after` is `None` where there is no such claim."""

    aspect: str
    before: str | None
    after: str | None
    is_breaking: bool


def claim_changes(a: Loaded, b: Loaded, pairing: Pairing, ours: Constant) -> Iterator[ClaimChange]:
    """A claim that only `b` makes takes nothing away from `a`, and nor does a better status."""
    theirs = pairing.partners[ours]
    order = pairing.pairs.orders.get(ours, [])
    for keyword in ("mode", "unique", "covers"):
        before, after = a.modes(keyword, ours), b.modes(keyword, theirs)
        old = {tuple(mode.signs) for mode in before}
        new = {(*[mode.signs[at] for at in order], *mode.signs[len(order) :]) for mode in after}
        if old != new:
            texts = _written([m.span for m in before]), _written([m.span for m in after])
            yield ClaimChange(keyword, *texts, not old <= new)
    facts = a.state.facts, b.state.facts
    was, now = a.world(ours), b.world(theirs)
    if (was or now) and not (was and now and _is_same_world(was, now, pairing)):
        old_text = was and show_world(was, a.state.development.scope)
        new_text = now and show_world(now, b.state.development.scope)
        yield ClaimChange("world", old_text, new_text, was is not None)
    first, second = facts[0].reductions.get(ours), facts[1].reductions.get(theirs)
    if _reduction(first, order) != _reduction(second, []):
        texts = first and _written([first.span]), second and _written([second.span])
        yield ClaimChange("reduces", *texts, first is not None)
    status, new_status = a.statuses.get(ours), b.statuses.get(theirs)
    if a.status(ours) != b.status(theirs):
        is_weaker = _STRENGTH.get(new_status or "", 0) < _STRENGTH.get(status or "", 0)
        is_less = status is not None and b.is_by_prover(theirs) and not a.is_by_prover(ours)
        is_breaking = is_weaker or is_less or new_status is None
        yield ClaimChange("status", a.status(ours), b.status(theirs), is_breaking)


def _written(spans: list[Span]) -> str | None:
    return " ".join(word for span in spans for word in span.text.split()) or None


def _reduction(reduction: Reduction | None, order: list[int]) -> object:
    def shape(part: Order) -> object:
        position = order[part.position] if 0 <= part.position < len(order) else part.position
        return part.form, position, [shape(inner) for inner in part.parts]

    return reduction and (shape(reduction.left), reduction.relation, shape(reduction.right))


def _is_same_world(ours: World, theirs: World, pairing: Pairing) -> bool:
    """Neither the names of the blocks count, nor their order, nor that of their `some`."""
    same = [[_is_same_block(one, other, pairing) for other in theirs.blocks] for one in ours.blocks]
    is_covered = all(any(row[at] for row in same) for at in range(len(theirs.blocks)))
    return is_covered and all(any(row) for row in same)


def _is_same_block(ours: Block, theirs: Block, pairing: Pairing) -> bool:
    left, right = (Constant(b.name, b.telescope.type, b.some) for b in (ours, theirs))
    return match(left, right, pairing.pairs, pairing.limits.budget()) is not None
