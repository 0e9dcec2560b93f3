"""What is known of the present texts, as the page shows it."""

from __future__ import annotations

from collections.abc import Iterator

from lfpy.explain.output.as_text import visible
from lfpy.lsp import unfinished
from lfpy.lsp.findings import gather
from lfpy.lsp.project import Project
from lfpy.playground.worker.offsets import place, to_page
from lfpy.running.hint_trials import diagnostics_of
from lfpy.syntax.diagnostics import Diagnostic
from lfpy.syntax.source import Span
from lfpy.verdicts.assessment import assess
from lfpy.verdicts.report import UNPROVED, Theorem
from lfpy.view.timeline import seen_at

MAX_TEXT = 20_000  # A term may be far too large to read, or to lay out.


def shown(text: str) -> str:
    text = text if len(text) <= MAX_TEXT else f"{text[:MAX_TEXT]} ..."
    return "\n".join(map(visible, text.split("\n")))


def report(project: Project) -> dict[str, object]:
    sources = {file.key: file.source for file in project.files}
    by_file = gather(dict.fromkeys(sources, project), sources)
    is_verified = project.is_verified
    with seen_at(project.state, project.end):
        verdict = assess(project.state)
        problems = [
            problem(found) | {"finish": _finish(project, found)}
            for own in by_file.values()
            for found in own
        ]
    return {
        "problems": [*_null_characters(project), *problems],
        "theorems": [_theorem(theorem, is_verified) for theorem in verdict.theorems],
        "declarations": verdict.declarations,
        "checked": [f.key for f in project.files if f.is_loaded and not f.pending_jobs()],
    }


def _null_characters(project: Project) -> Iterator[dict[str, object]]:
    """`lfpy check` refuses such a file as it reads it, and the page's texts are never read."""
    for file in project.files:
        at = file.source.text.find("\0")
        if at >= 0:
            message = "a null character makes this file binary data, not Twelf source"
            yield problem(Diagnostic("syntax", message, Span(file.source, at, at + 1)))


def problem(found: Diagnostic) -> dict[str, object]:
    details = [found.label] if found.label else []
    details += [f"note: {note}" for note in found.notes]
    details += [f"help: {advice}" for advice in found.help]
    return {
        "place": found.span and place(found.span),
        "severity": found.severity,
        "kind": found.kind if found.goal is None else "goal",
        "message": shown(found.message),
        "details": [*map(shown, details)],
        "related": [{"place": place(span), "text": shown(text)} for span, text in found.related],
    }


def _finish(project: Project, found: Diagnostic) -> dict[str, object] | None:
    """Where to ask for "finish", if that may cure `found`."""
    file = found.span and project.by_key.get(found.span.source.path)
    if file is None or found.span is None:
        return None
    step = file.step_at(found.span.start)
    if step is None or found not in diagnostics_of(step):
        return None
    if step.keyword != "total" and found.goal is None:
        return None
    claim = unfinished.claim_at(project, file, found.span.start)
    offset = to_page(file.source, found.span.start)
    return claim and {"title": shown(unfinished.title(claim)), "file": file.key, "offset": offset}


def _theorem(theorem: Theorem, is_verified: bool) -> dict[str, object]:
    # Until its checks have run, a theorem stands as one that rests on an error.
    is_pending = theorem.status == UNPROVED and not is_verified
    return {
        "name": shown(theorem.family.name),
        "status": "pending" if is_pending else theorem.status,
        "place": place(theorem.span),
    }
