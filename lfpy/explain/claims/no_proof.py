"""A `%prove` or `%establish` that fails."""

from __future__ import annotations

from lfpy.explain.tools.wording import MAX_LISTED, code, counted, listing, with_lines
from lfpy.syntax.diagnostics import Diagnostic
from lfpy.syntax.source import Span
from totality.facts import Facts
from totality.failures import NoProof


def no_proof(found: Diagnostic, failure: NoProof, facts: Facts, span: Span) -> None:
    names = listing(code(family.name) for family in failure.families)
    if failure.counterexample:
        found.message = f"{names} has no proof: the theorem is false"
        found.notes += failure.counterexample
        found.help.append(f"change the statement of {names}")
    else:
        found.message = f"no proof of {names} was found"
        for goal in failure.goals[:MAX_LISTED]:
            found.notes.append(with_lines("this goal remains:", goal.splitlines()))
        if len(failure.goals) > MAX_LISTED:
            found.notes.append(f"and {counted(len(failure.goals) - MAX_LISTED, 'more goal')}")
        found.help.append(
            "prove a lemma first, or try another order; `--max-search-steps` lengthens the search"
        )
    for place in failure.withdrawn[-MAX_LISTED:]:
        found.related.append((place, "this lemma is withdrawn: a family under it has grown since"))
