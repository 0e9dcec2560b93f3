"""From a failure to its diagnostics."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, Final

from lfpy.elaborate import failures as elaboration
from lfpy.elaborate.failures import Failure
from lfpy.explain import (
    coverage,
    freezing,
    lacking,
    mismatches,
    modes,
    names,
    termination,
    unconfirmed,
    uniqueness,
    worlds,
)
from lfpy.kernel.budget import CancelledError, LimitError
from lfpy.syntax.diagnostics import Diagnostic
from lfpy.syntax.source import Span
from totality import failures
from totality.facts import Facts

# A writer sets the message first and adds hints afterwards, so it may run out of steps at any time.
Writer = Callable[[Diagnostic, Any, Facts, Span], None]

_WRITERS: Final[dict[type, Writer]] = {
    elaboration.Undeclared: names.undeclared,
    elaboration.FollowOn: names.refused,
    elaboration.ShapeMismatch: mismatches.shape_mismatch,
    elaboration.TypeMismatch: mismatches.type_mismatch,
    elaboration.LeftOver: mismatches.left_over,
    elaboration.CyclicVariable: mismatches.cyclic,
    elaboration.Frozen: freezing.frozen,
    failures.Lacking: lacking.lacking,
    failures.NoWorld: lacking.no_world,
    failures.Unmoded: lacking.unmoded,
    failures.StarMode: lacking.star_mode,
    failures.DefinedFamily: lacking.defined,
    failures.Aliased: lacking.aliased,
    failures.NotGround: modes.not_ground,
    failures.NotFree: modes.not_free,
    failures.MayWait: termination.may_wait,
    failures.Misfit: worlds.misfit,
    failures.NotSmaller: termination.not_smaller,
    failures.LocalCycle: termination.local_cycle,
    failures.InputsMissing: coverage.inputs_missing,
    failures.OutputsMissing: coverage.outputs_missing,
    failures.Overlap: uniqueness.overlap,
    failures.Unconfirmed: unconfirmed.unconfirmed,
}


def explain(failure: Failure, facts: Facts, span: Span) -> list[Diagnostic]:
    """At least one diagnostic, each with `failure` as its cause. `span` is the declaration."""
    message = str(failure) if type(failure) not in _WRITERS else ""
    found = Diagnostic(failure.kind, message or "this is refused", failure.span or span)
    found.cause = failure
    if isinstance(failure, failures.ClauseFailure):
        found.span = failure.clause.span(facts.development, failure.binder) or span
    write = _WRITERS.get(type(failure))
    if isinstance(failure, failures.NotGround) and failure.kind == "unique":
        write = uniqueness.ambiguous
    try:
        if write is not None:
            write(found, failure, facts, span)
    except (LimitError, RecursionError):
        found.notes.append("the terms here are too large to say more about")
    except CancelledError:
        raise
    except Exception as problem:
        # The verdict stands without the hint, so the user should still get it.
        found.notes.append(f"lfpy failed to explain more ({problem!r}); please report this")
    if isinstance(failure, failures.ClauseFailure) and failure.met_by is not None:
        place = failure.met_by.span(facts.development, -1) or span
        found.related.append((place, "it is this later clause that makes it matter"))
    if failure.kind == "unique" and found.span is not None and found.span is not span:
        found.related.insert(0, (found.span, found.label or "here"))
        found.span, found.label = span, ""
    return [found]
