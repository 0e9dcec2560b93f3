"""Saying of an error that the extended mode would cure it."""

from __future__ import annotations

from typing import Final

from lfpy.elaborate.failures import Frozen
from lfpy.kernel.budget import Budget, LimitError
from lfpy.syntax.diagnostics import Diagnostic
from totality import failures
from totality.extension import verify_extended
from totality.facts import Claim, Facts

STEPS: Final = 600_000
HOW: Final = "`--extended`, or a line `% lfpy: extended`"
# The mode changes nothing about these.
_INCURABLE: Final = (failures.Lacking, failures.NoWorld, failures.Misfit, failures.StarMode)


def offer_if_cured(errors: list[Diagnostic], facts: Facts, claim: Claim) -> None:
    """`errors` are all that `claim` has by Twelf's rules."""
    is_hopeless = any(found.goal or isinstance(found.cause, _INCURABLE) for found in errors)
    if is_hopeless and claim.clause is None:
        return
    try:
        remaining, _ = verify_extended(
            facts, claim, Budget(STEPS, "", facts.development.limits.poll)
        )
    except LimitError:
        return
    for found in [] if remaining else errors:
        found.help.append(f"the extended mode accepts this, though Twelf does not: use {HOW}")


def offer_if_lifted(found: Diagnostic, failure: Frozen, facts: Facts) -> None:
    is_late = failure.directive == "worlds" and facts.worlds.get(failure.family) is None
    if is_late or failure.lower is failure.family:
        found.help.append(f"the extended mode lifts this limit of Twelf's: use {HOW}")
