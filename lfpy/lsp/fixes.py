"""The code action that inserts the cases which a coverage check finds missing."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

from lfpy.explain.coverage.case_clauses import missing_clauses
from lfpy.kernel.terms import Constant, family_of
from lfpy.loader.state import Step
from lfpy.lsp.project import File, Project
from lfpy.syntax.diagnostics import Diagnostic
from lfpy.syntax.source import Span
from lfpy.view.timeline import in_turn
from totality.failures import InputsMissing


@dataclass
class Fix:
    title: str
    diagnostic: Diagnostic
    place: Span  # Empty.
    text: str


def steps_between(file: File, start: int, end: int) -> list[Step]:
    """The declarations on the lines from `start` to `end`."""
    text = file.source.text
    start, stop = text.rfind("\n", 0, start) + 1, text.find("\n", end)
    end = len(text) if stop < 0 else stop
    return [step for step in file.steps if step.span.start <= end and step.span.end > start]


def fixes(project: Project, file: File, start: int, end: int) -> Iterator[Fix]:
    jobs = [job for step in steps_between(file, start, end) for job in step.jobs]
    found = [diagnostic for job in jobs for diagnostic in job.diagnostics or []]
    # Cases that are missing only because a clause was refused are not shown, nor offered.
    shown = project.diagnostics() if found else []
    for diagnostic in found:
        clauses = missing_clauses(diagnostic)
        if clauses and diagnostic in shown and isinstance(diagnostic.cause, InputsMissing):
            family = diagnostic.cause.mode.family
            what = "case" if len(clauses) == 1 else f"{len(clauses)} cases"
            title = f"Insert the missing {what} of {family.name}"
            text = "".join(f"\n{clause}" for clause in clauses)
            for place in _last_clause(project, family, diagnostic):
                yield Fix(title, diagnostic, place, text)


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
