"""The code actions whose edits are known at once: for a goal, a hint, or missing cases."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

from lfpy.explain.coverage.case_clauses import missing_clauses
from lfpy.explain.output.as_text import visible
from lfpy.goals.actions import rewrites
from lfpy.goals.sites import CONSTANT_KEYWORDS, Site, family_of_step
from lfpy.kernel.terms import Constant, family_of
from lfpy.loader.configurations import key_of
from lfpy.loader.state import Step
from lfpy.lsp.project import File, Project
from lfpy.running.hint_trials import diagnostics_of
from lfpy.syntax.diagnostics import Diagnostic, Edit
from lfpy.syntax.source import Span
from lfpy.view.timeline import in_turn
from totality.failures import CombinationsMissing, InputsMissing

MAX_TITLE = 120


@dataclass
class Fix:
    title: str
    edits: list[Edit]
    diagnostic: Diagnostic | None = None  # The error that it is about.
    is_preferred: bool = False


def _lines(file: File, start: int, end: int) -> Span:
    text = file.source.text
    stop = text.find("\n", end)
    return Span(file.source, text.rfind("\n", 0, start) + 1, len(text) if stop < 0 else stop)


def _meets(span: Span | None, lines: Span) -> bool:
    if span is None or key_of(span.source.path) != key_of(lines.source.path):
        return False
    return span.start <= lines.end and span.end > lines.start


def _errors_on(file: File, lines: Span) -> list[Diagnostic]:
    """Those of the declarations there, and those of later directives that point there."""
    return [
        found
        for step in file.steps[max(file.count_to(lines.start) - 1, 0) :]
        for found in diagnostics_of(step)
        if _meets(step.span, lines) or _meets(found.span, lines)
    ]


def knows_goals(project: Project, step: Step) -> bool:
    """Whether `step` is checked and, if it has a goal, any order for its family is loaded."""
    if any(job.diagnostics is None for job in step.jobs):
        return False
    if project.is_loaded or not any(found.goal for found in diagnostics_of(step)):
        return True
    family, facts = family_of_step(step), project.state.facts
    return family is None or facts.modes.get(family) is None or bool(facts.orders.get(family))


def is_ready(project: Project, file: File, start: int, end: int) -> bool:
    if not project.has_loaded(file, end):
        return False
    lines = _lines(file, start, end)
    steps = file.steps[max(file.count_to(lines.start) - 1, 0) : file.count_to(lines.end)]
    is_tried = not any(found.offers for found in _errors_on(file, lines))
    return is_tried and all(knows_goals(project, step) for step in steps)


def fixes(project: Project, file: File, start: int, end: int) -> Iterator[Fix]:
    step = file.step_at(start)
    if step is not None and start < step.span.end and step.keyword in CONSTANT_KEYWORDS:
        yield from _rewrites(project, step, start)
    found = _errors_on(file, _lines(file, start, end))
    found = [each for each in found if each.cure is not None or missing_clauses(each)]
    # What is wrong only because of an earlier error is not shown, and no cure is offered.
    shown = project.diagnostics() if found else []
    for diagnostic in [each for each in found if each in shown]:
        cure = diagnostic.cure
        if cure is not None and all(_is_current(project, edit.span) for edit in cure.edits):
            yield Fix(_title(cure.advice), cure.edits, diagnostic, True)
        yield from _missing_cases(project, diagnostic)


def _rewrites(project: Project, step: Step, offset: int) -> list[Fix]:
    errors = [found for found in diagnostics_of(step) if found.goal is not None]
    if not errors and (step.is_lost or step.jobs[1:] or "_" not in step.span.text):
        return []  # Its mode has been checked, or it cannot have a goal.
    site = Site(project.state, step)
    with site.entered():
        clause = site.read()
        found = [] if clause is None else rewrites(site, clause, offset)
    here = next((e for e in errors if e.span and e.span.start <= offset <= e.span.end), None)
    return [Fix(_title(rewrite.title), rewrite.edits, here) for rewrite in found]


def _is_current(project: Project, span: Span) -> bool:
    """An error may have been found in an earlier text, and its cure may lie after a change."""
    file = project.by_key.get(key_of(span.source.path))
    return file is not None and file.source.text.startswith(span.source.text[: span.end])


def _title(advice: str) -> str:
    title = visible(" ".join(advice.split()))
    return title[0].upper() + (title[1:] if len(title) <= MAX_TITLE else f"{title[1:MAX_TITLE]}...")


def _missing_cases(project: Project, diagnostic: Diagnostic) -> Iterator[Fix]:
    clauses = missing_clauses(diagnostic)
    if clauses and isinstance(diagnostic.cause, InputsMissing | CombinationsMissing):
        family = diagnostic.cause.mode.family
        what = "case" if len(clauses) == 1 else f"{len(clauses)} cases"
        text = "".join(f"\n{clause}" for clause in clauses)
        for place in _last_clause(project, family, diagnostic):
            title = f"Insert the missing {what} of {family.name}"
            yield Fix(title, [Edit(place, text)], diagnostic, True)


def _last_clause(project: Project, family: Constant, diagnostic: Diagnostic) -> list[Span]:
    """The end of the family's last clause, `%mode` or declaration, while it is not frozen."""
    frozen = project.development.freezing
    last: tuple[File, Step] | None = None
    for file in project.files:
        for step in in_turn(project.state, file.steps):
            if any(diagnostic in (job.diagnostics or []) for job in step.jobs):
                return [] if last is None else [_end_of(*last)]
            is_mode = step.keyword == "mode" and family in step.families
            is_own = is_mode or any(_belongs(constant, family) for constant in step.constants)
            if is_own and not frozen.is_frozen(family):
                last = file, step
    return []


def _belongs(constant: Constant, family: Constant) -> bool:
    return constant is family or family_of(constant.type) is family


def _end_of(file: File, step: Step) -> Span:
    """Past a comment on the same line, but before another declaration."""
    end = step.span.end
    rest = file.source.text[end:].partition("\n")[0]
    if not rest.strip() or rest.lstrip().startswith(("% ", "%%")):
        end += len(rest)
    return Span(file.source, end, end)
