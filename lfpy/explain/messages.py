"""From a failure to its diagnostics."""

from __future__ import annotations

from lfpy.elaborate import failures as typing_failures
from lfpy.elaborate.failures import Failure
from lfpy.syntax.diagnostics import Diagnostic
from lfpy.syntax.printer import show
from lfpy.syntax.source import Span
from lfpy.unify.resolution import resolve
from totality import failures
from totality.facts import Facts


def explain(failure: Failure, facts: Facts, span: Span) -> list[Diagnostic]:
    """At least one diagnostic, each with `failure` as its cause. `span` is the declaration."""
    development = facts.development
    scope = development.scope
    place = failure.span
    if isinstance(failure, failures.ClauseFailure):
        place = failure.clause.span(development, failure.binder)
    if isinstance(failure, failures.StarMode):
        place = development.origins[failure.mode.family].span
    notes = []
    if isinstance(failure, typing_failures.TypeMismatch):
        names = [e.name for e in failure.context.entries()] if failure.context else []
        for side in (failure.expected, failure.found):
            notes.append(show(resolve(side, failure.store.budget), scope, names))
    if isinstance(failure, failures.InputsMissing | failures.OutputsMissing):
        notes += [show(case.telescope.type, scope) for case in failure.cases[:5]]
    details = {key: getattr(value, "name", value) for key, value in vars(failure).items()}
    shown = ", ".join(f"{k} {v}" for k, v in details.items() if isinstance(v, str))
    message = f"{type(failure).__name__}: {shown}"
    return [Diagnostic(failure.kind, message, place or span, notes=notes, cause=failure)]
