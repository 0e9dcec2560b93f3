"""From a name to its declaration, and to its uses."""

from __future__ import annotations

from lfpy.development.contents import Block, BlockUnion, Origin
from lfpy.kernel.terms import Constant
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


def references(project: Project, file: File, offset: int, with_declaration: bool) -> list[Span]:
    wanted, own = occurrence_at(project, file, offset), file.step_at(offset)
    if wanted is None or own is None:
        return []
    if isinstance(wanted.meaning, Local):
        found = occurrences(project.state, file.tokens, own)
    elif isinstance(wanted.meaning, Constant | Block | BlockUnion):
        found, name = [], wanted.span.text
        for other in project.files:
            steps = other.steps if name in other.source.text else []
            for step in in_turn(project.state, [s for s in steps if name in s.span.text]):
                found += occurrences(project.state, other.tokens, step)
    else:
        return []
    return [
        occurrence.span
        for occurrence in found
        if occurrence.meaning == wanted.meaning
        and (with_declaration or not occurrence.is_declaration)
    ]
