"""What a development takes on trust, and which theorems rest on it."""

from __future__ import annotations

from dataclasses import dataclass

from lfpy.kernel.terms import Constant
from lfpy.loader.jobs import ClaimJob
from lfpy.loader.state import State, Step
from lfpy.syntax.source import Span
from lfpy.verdicts.report import PROVED, TRUSTED, Theorem
from lfpy.view.timeline import added_by
from totality.kernel.subordination import bit

_EVERYTHING = -1


@dataclass(frozen=True)
class Assumption:
    """`kind` is `trustme`, `assert`, `thaw`, `domain` or `twelf-compat`."""

    kind: str
    span: Span
    families: int  # Those that it concerns.
    is_needed: bool = True  # False for a `%trustme` whose declaration passes without it.

    @property
    def text(self) -> str:
        return " ".join(self.span.text.split())


def assumptions_of(state: State) -> list[Assumption]:
    found = []
    for step in [step for step in state.steps if not step.is_lost]:
        if step.is_trusted:
            found.append(Assumption("trustme", step.span, _concerned(step), _is_needed(step)))
        if step.keyword in ("assert", "thaw"):
            found.append(Assumption(step.keyword, step.span, _concerned(step)))
        elif step.keyword == "use":
            families = [constant for constant in added_by(state, step) if constant.number >= 0]
            found.append(Assumption("domain", step.span, _bits(families)))
        elif _has_unsound_excuse(step):
            found.append(Assumption("twelf-compat", step.span, _concerned(step)))
    return found


def resting_on(state: State, theorem: Theorem, assumptions: list[Assumption]) -> list[Assumption]:
    """Its axioms, and the other assumptions that concern a family at or below its own."""
    family = theorem.family if theorem.conjecture is None else theorem.conjecture.stand_in
    below = state.development.subordination.below(family)
    stands = theorem.status in (PROVED, TRUSTED)

    def counts(found: Assumption) -> bool:
        if stands and found.is_needed and found.kind in ("trustme", "assert", "twelf-compat"):
            return found.span in theorem.axioms
        return found.families & below != 0

    return [found for found in assumptions if counts(found)]


def _is_needed(step: Step) -> bool:
    # A query under `%trustme` does not record whether it failed.
    return step.is_excused or step.keyword in ("query", "querytabled")


def _has_unsound_excuse(step: Step) -> bool:
    return any(
        found.severity == "warning" and found.kind != "query"
        for job in step.jobs
        for found in job.diagnostics or []
    )


def _concerned(step: Step) -> int:
    # These can add to a frozen family what may occur in it, and do not record to which.
    if step.is_excused and step.keyword in ("block", "subord"):
        return _EVERYTHING
    families = step.families + [member.stand_in for member in step.conjectures.values()]
    return _bits(families + [family for job in step.jobs for family in job.families])


def _bits(families: list[Constant]) -> int:
    return sum({bit(family) for family in families})


def extensions_of(state: State) -> list[tuple[Step, int]]:
    """The declarations that only the extended mode accepts, with the families that each is of."""
    found = []
    for step in state.steps:
        jobs = [job for job in step.jobs if isinstance(job, ClaimJob) and job.is_extended]
        if step.is_extended or any(job.claim.clause is None for job in jobs):
            found.append((step, _concerned(step)))
        elif jobs:
            found.append((step, 0))  # A definition that breaks a mode, which no proof rests on.
    return found
