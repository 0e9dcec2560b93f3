"""From a failure to its diagnostics."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any, Final

from lfpy.elaborate import failures as elaboration
from lfpy.elaborate.failures import Failure
from lfpy.explain.claims import missing_directives, no_proof, not_unique, unconfirmed
from lfpy.explain.coverage import missing_cases, missing_combinations
from lfpy.explain.declarations import free_variables, frozen_families, type_mismatches
from lfpy.explain.goals.listing import with_goals
from lfpy.explain.modes import missing_values
from lfpy.explain.reading import undeclared_names
from lfpy.explain.termination import not_smaller
from lfpy.explain.worlds import unfitting_assumptions
from lfpy.kernel.budget import CancelledError, LimitError
from lfpy.syntax.diagnostics import Diagnostic
from lfpy.syntax.source import Span
from totality import failures
from totality.facts import Facts

# A writer sets the message first and adds hints afterwards, so it may run out of steps at any time.
Writer = Callable[[Diagnostic, Any, Facts, Span], None]

_WRITERS: Final[dict[type, Writer]] = {
    elaboration.Undeclared: undeclared_names.undeclared,
    elaboration.FollowOn: undeclared_names.refused,
    elaboration.ShapeMismatch: type_mismatches.shape_mismatch,
    elaboration.TypeMismatch: type_mismatches.type_mismatch,
    elaboration.LeftOver: type_mismatches.left_over,
    elaboration.CyclicVariable: type_mismatches.cyclic,
    elaboration.LeftFree: free_variables.left_free,
    elaboration.Frozen: frozen_families.frozen,
    failures.Lacking: missing_directives.lacking,
    failures.NoWorld: missing_directives.no_world,
    failures.Unmoded: missing_directives.unmoded,
    failures.StarMode: missing_directives.star_mode,
    failures.DefinedFamily: missing_directives.defined,
    failures.Aliased: missing_directives.aliased,
    failures.NotGround: missing_values.not_ground,
    failures.NotFree: missing_values.not_free,
    failures.MayWait: not_smaller.may_wait,
    failures.Misfit: unfitting_assumptions.misfit,
    failures.NotSmaller: not_smaller.not_smaller,
    failures.LocalCycle: not_smaller.local_cycle,
    failures.InputsMissing: missing_cases.inputs_missing,
    failures.OutputsMissing: missing_cases.outputs_missing,
    failures.CombinationsMissing: missing_combinations.combinations_missing,
    failures.Overlap: not_unique.overlap,
    failures.NoProof: no_proof.no_proof,
    failures.Unconfirmed: unconfirmed.unconfirmed,
}


def explain(failure: Failure, facts: Facts, span: Span) -> list[Diagnostic]:
    """One diagnostic, or one for each open goal. `span` is the declaration."""
    plain = Diagnostic(failure.kind, "", span)
    if facts.wants_hints:
        facts.hint_budget = None
        with noting_faults(plain):
            goals = with_goals(failure, facts, span, lambda other: _explained(other, facts, span))
            if goals:
                return goals
    found = _explained(failure, facts, span)
    found.notes += [note for note in plain.notes if note not in found.notes]
    return [found]


@contextmanager
def noting_faults(found: Diagnostic) -> Iterator[None]:
    """The verdict stands without the hint, so the user should still get it."""
    try:
        yield
    except (LimitError, RecursionError):
        found.notes.append("the terms here are too large to say more about")
    except CancelledError:
        raise
    except Exception as problem:
        found.notes.append(f"lfpy failed to explain more ({problem!r}); please report this")


def _explained(failure: Failure, facts: Facts, span: Span) -> Diagnostic:
    message = str(failure) if type(failure) not in _WRITERS else ""
    found = Diagnostic(failure.kind, message or "this is refused", failure.span or span)
    found.cause = failure
    if not facts.wants_hints:
        return found
    facts.hint_budget = None
    if isinstance(failure, failures.ClauseFailure):
        found.span = failure.clause.span(facts.development, failure.binder) or span
    write = _WRITERS.get(type(failure))
    if isinstance(failure, failures.NotGround) and failure.kind == "unique":
        write = not_unique.ambiguous
    if write is not None:
        with noting_faults(found):
            write(found, failure, facts, span)
    if isinstance(failure, failures.ClauseFailure) and failure.met_by is not None:
        place = failure.met_by.span(facts.development, -1) or span
        found.related.append((place, "it is this later clause that makes it matter"))
    if failure.kind == "unique" and found.span is not None and found.span is not span:
        found.related.insert(0, (found.span, found.label or "here"))
        found.span, found.label = span, ""
    return found
