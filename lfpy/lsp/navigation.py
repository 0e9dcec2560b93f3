"""From a name to its declaration, and to its uses."""

from __future__ import annotations

from lfpy.development.contents import Block, BlockUnion, Origin
from lfpy.kernel.terms import Constant
from lfpy.loader.state import Step
from lfpy.lsp.project import File, Project
from lfpy.syntax.source import Span
from lfpy.view.names import Local, Occurrence, occurrences
from lfpy.view.timeline import in_turn


def occurrence_at(project: Project, file: File, offset: int) -> Occurrence | None:
    """The name that the cursor is in, or just after."""
    step = file.step_at(offset)
    for occurrence in occurrences(project.state, file.tokens, step) if step is not None else []:
        if occurrence.span.start <= offset <= occurrence.span.end:
            return occurrence
    return None


def origin_of(project: Project, meaning: object) -> Origin | None:
    if isinstance(meaning, Constant):
        return project.development.origins.get(meaning)
    return meaning.origin if isinstance(meaning, Block | BlockUnion) else None


def definition(project: Project, file: File, offset: int) -> Span | None:
    occurrence = occurrence_at(project, file, offset)
    meaning = None if occurrence is None else occurrence.meaning
    if isinstance(meaning, Local):
        return Span(file.source, meaning.start, meaning.start + len(meaning.name))
    origin = origin_of(project, meaning)
    return None if origin is None else origin.name


def steps_with(file: File, *names: str) -> list[Step]:
    """The declarations that may mention one of `names`, found without lexing the file."""
    names = tuple(name for name in names if name in file.source.text)
    if not names:
        return []
    return [step for step in file.steps if any(name in step.span.text for name in names)]


def references(project: Project, file: File, offset: int, with_declaration: bool) -> list[Span]:
    wanted, own = occurrence_at(project, file, offset), file.step_at(offset)
    if wanted is None or own is None:
        return []
    if isinstance(wanted.meaning, Local):
        found = occurrences(project.state, file.tokens, own)
    elif isinstance(wanted.meaning, Constant | Block | BlockUnion):
        found = []
        for other in project.files:
            for step in in_turn(project.state, steps_with(other, wanted.span.text)):
                found += occurrences(project.state, other.tokens, step)
    else:
        return []
    return [
        occurrence.span
        for occurrence in found
        if occurrence.meaning == wanted.meaning
        and (with_declaration or not occurrence.is_declaration)
    ]
