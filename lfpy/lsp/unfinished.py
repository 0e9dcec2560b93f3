"""The code action "finish": where it is offered, and the edits that it comes to."""

from __future__ import annotations

from collections.abc import Callable

from lfpy.goals.sites import Site
from lfpy.loader.state import Step
from lfpy.lsp.project import File, Project, common_length
from lfpy.running.completing.incomplete_theorems import is_missing_case
from lfpy.running.completing.outcomes import DEFAULT_SECONDS
from lfpy.running.finishing import Finish, Finished
from lfpy.running.hint_trials import diagnostics_of
from lfpy.syntax.diagnostics import Edit
from lfpy.syntax.source import Source, Span

Outcome = tuple[list[Edit], str]  # The edits, or why there are none.


def claim_at(project: Project, file: File, offset: int) -> Step | None:
    """The `%total` to finish, if the cursor is in it or in one of its clauses that has a goal."""
    step = file.step_at(offset)
    if step is None or offset > step.span.end:
        return None
    if step.keyword == "total":
        return step if any(map(is_missing_case, diagnostics_of(step))) else None
    if not any(found.goal for found in diagnostics_of(step)):
        return None
    claim = Site(project.state, step).claim
    return claim if claim is not None and claim.keyword == "total" else None


def title(claim: Step) -> str:
    return f"Finish the proof of {' and '.join(family.name for family in claim.families)}"


def search_for(
    project: Project, claim: Step, show: Callable[[str], None], seconds: float = DEFAULT_SECONDS
) -> Callable[[Callable[[], None]], Outcome]:
    """The search needs the project no more. It takes a poll, and tells `show` how far it is."""
    sources = [each.source for each in project.files]
    finish = Finish(project.state, claim, sources)
    return lambda poll: _as_edits(sources, finish.run(poll, show, seconds))


def _as_edits(sources: list[Source], finished: Finished) -> Outcome:
    edits = []
    for source in sources:
        if (new := finished.texts.get(source.path)) is not None:
            old = source.text
            start = common_length(old, new)
            same = common_length(old[start:][::-1], new[start:][::-1])
            edits.append(Edit(Span(source, start, len(old) - same), new[start : len(new) - same]))
    return edits, finished.problem
