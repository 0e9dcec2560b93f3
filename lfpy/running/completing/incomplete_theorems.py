"""The theorems that lack clauses, and whether new clauses alone could finish them."""

from __future__ import annotations

from typing import Final

from lfpy.kernel.terms import Constant
from lfpy.loader.jobs import ClaimJob
from lfpy.loader.state import State, Step
from lfpy.running.hint_trials import diagnostics_of
from lfpy.running.lost_rules import has_all_rules
from lfpy.running.named_families import ArgumentError, declared_family
from lfpy.syntax.declarations import PROVER_KEYWORDS
from lfpy.syntax.diagnostics import Diagnostic
from totality.facts import Group
from totality.failures import CombinationsMissing, InputsMissing, NoWorld

# New clauses may cure an error in one of these, and no `%total` rests on them.
_CURABLE: Final = ("query", "querytabled", "solve", "define", "covers", "name", *PROVER_KEYWORDS)


class Incomplete:
    """The `%total` of step number `number`, which misses input cases of those `lacking`."""

    def __init__(self, state: State, number: int, job: ClaimJob, group: Group) -> None:
        self.state = state
        self.number = number
        self.step = state.steps[number]
        self.job = job
        self.group = group
        self.families = job.claim.families
        causes = [found.cause for found in job.diagnostics or [] if is_missing_case(found)]
        self.lacking = [
            c.mode.family for c in causes if isinstance(c, InputsMissing | CombinationsMissing)
        ]

    @property
    def names(self) -> list[str]:
        return [family.name for family in self.families]

    def is_blocked(self) -> bool:
        """Whether one of its own declarations, or a rule that it speaks of, has another error."""
        steps = self.state.steps[: self.number + 1]
        if not all(has_all_rules(self.state, family, steps) for family in self.families):
            return True
        return any(f in self.families for step in steps for f in _families_at_fault(step))


def is_missing_case(found: Diagnostic) -> bool:
    return found.severity == "error" and isinstance(
        found.cause, InputsMissing | CombinationsMissing
    )


def _families_at_fault(step: Step) -> list[Constant]:
    if step.keyword in _CURABLE:
        return []
    families = [family for _, family in step.losses]
    for job in step.jobs:
        if any(d.severity == "error" and not is_missing_case(d) for d in job.diagnostics or []):
            families += job.families
    return families


def incomplete_theorems(state: State) -> list[Incomplete]:
    """In source order. A `%total` that is repeated counts once."""
    found: dict[frozenset[Constant], Incomplete] = {}
    for number, step in enumerate(state.steps):
        job = step.jobs[-1] if step.keyword == "total" and step.jobs else None
        if isinstance(job, ClaimJob) and job.claim.group is not None:
            theorem = Incomplete(state, number, job, job.claim.group)
            if theorem.lacking:
                found.setdefault(frozenset(theorem.families), theorem)
    return list(found.values())


def named_theorem(state: State, name: str) -> Incomplete | None:
    """The latest incomplete theorem called `name`. Raises `ArgumentError` if that is no theorem."""
    for theorem in reversed(incomplete_theorems(state)):
        if name in theorem.names:
            return theorem
    family, facts = declared_family(state, name), state.facts
    if facts.modes.get(family) is None:
        raise ArgumentError(f"`{name}` has no `%mode` to say which arguments are inputs")
    totals = [step for step in state.steps if step.keyword == "total" and family in step.families]
    causes = [found.cause for step in totals for found in diagnostics_of(step)]
    if facts.worlds.get(family) is None or any(isinstance(cause, NoWorld) for cause in causes):
        raise ArgumentError(f"`{name}` has no `%worlds` to say in which contexts it holds")
    if not totals:
        raise ArgumentError(f"`{name}` has no `%total` to say what the induction is on")
    if totals[-1].is_excused:
        raise ArgumentError(f"`{name}` is taken on trust; remove the `%trustme` to have it proved")
    return None
