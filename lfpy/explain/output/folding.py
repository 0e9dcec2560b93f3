"""One slip that breaks many declarations: a name that is gone, or a wrong sign in a `%mode`."""

from __future__ import annotations

from collections import Counter
from typing import Final

from lfpy.elaborate.failures import Undeclared
from lfpy.explain.tools.wording import code, counted
from lfpy.kernel.terms import Constant
from lfpy.syntax.diagnostics import Diagnostic
from totality import failures

MAX_ALIKE: Final = 3


def folded(diagnostics: list[Diagnostic]) -> list[Diagnostic]:
    """The first few errors about each subject, and a warning that counts the rest.

    The first error of all is always kept, so the verdict does not change.
    """
    totals = Counter(_subject(found) for found in diagnostics)
    common = {subject for subject, count in totals.items() if subject and count > MAX_ALIKE + 1}
    seen: Counter[str | Constant] = Counter()
    kept: list[Diagnostic] = []
    for found in diagnostics:
        subject = _subject(found)
        if subject is not None and subject in common:
            seen[subject] += 1
            if seen[subject] <= MAX_ALIKE:
                kept.append(found)
            elif seen[subject] == MAX_ALIKE + 1:
                kept.append(_summary(found, subject, totals[subject] - MAX_ALIKE))
        elif found.severity != "error" or not any(f in seen for f in _depends_on_modes(found)):
            kept.append(found)
    return kept


def _subject(found: Diagnostic) -> str | Constant | None:
    """The undeclared name, or the family whose mode is not kept to."""
    cause = found.cause
    if found.severity != "error" or found.goal is not None:
        return None
    if isinstance(cause, Undeclared):
        return cause.names[0].text
    if isinstance(cause, failures.NotGround) and found.kind == "mode":
        return cause.mode.family
    return None


def _depends_on_modes(found: Diagnostic) -> list[Constant]:
    """The families whose modes decide what had to be checked where `found` arose."""
    cause = None if found.goal is not None else found.cause
    if isinstance(cause, failures.InputsMissing):
        return [cause.mode.family]
    if isinstance(cause, failures.NotGround) and found.kind == "mode":
        return [cause.clause.telescope.head]
    if isinstance(cause, (failures.NotFree, failures.OutputsMissing)):
        return [cause.mode.family, cause.clause.telescope.head]
    return []


def _summary(first: Diagnostic, subject: str | Constant, count: int) -> Diagnostic:
    about = code(subject) if isinstance(subject, str) else f"the mode of {code(subject.name)}"
    message = f"not shown: {counted(count, 'more error')} about {about}, from here on"
    found = Diagnostic(first.kind, message, first.span, severity="warning")
    if isinstance(subject, str):
        found.help.append("if its declaration was deleted or renamed, that is the one fault")
    else:
        found.related += first.related[:1]
        found.help.append("check its inputs and outputs first: they may be the one fault")
    return found
