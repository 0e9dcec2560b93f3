"""Whether a refused declaration may be a rule that a theorem speaks of."""

from __future__ import annotations

from lfpy.kernel.terms import Constant, family_of
from lfpy.loader.jobs import KernelJob
from lfpy.loader.state import State, Step
from lfpy.syntax.telescope import telescope_of
from totality.kernel.subordination import has

# A refused directive of these kinds takes no term away, and adds none.
_HARMLESS = (
    *("mode", "worlds", "block", "total", "terminates", "reduces", "covers", "unique"),
    *("name", "freeze", "subord", "query", "querytabled", "assert", "prove", "establish"),
)


def has_all_rules(state: State, family: Constant, steps: list[Step]) -> bool:
    """Whether the types of the arguments have just the terms that the author meant them to."""
    relevant = 0
    for domain in telescope_of(family).domains:
        relevant |= state.development.subordination.below(family_of(domain))
    for step in steps:
        is_ill_typed = any(isinstance(job, KernelJob) and job.diagnostics for job in step.jobs)
        if is_ill_typed or (step.is_lost and step.keyword not in _HARMLESS):
            if not step.families or any(has(relevant, lost) for lost in step.families):
                return False
        elif any(keyword == "" and has(relevant, lost) for keyword, lost in step.losses):
            return False
    return True
