"""What the page may ask of a place in a file. The language server's features give the answers."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, NamedTuple

from lfpy.lsp import completion, fixes, hover, navigation, unfinished
from lfpy.lsp.colouring import classified
from lfpy.lsp.formatting import layout_edits
from lfpy.lsp.project import File, Project
from lfpy.playground.worker.offsets import place, to_page
from lfpy.playground.worker.reports import shown
from lfpy.syntax.diagnostics import Edit

Json = dict[str, Any]


class Question(NamedTuple):
    is_ready: Callable[[Project, File, int], bool]
    answer: Callable[[Project, File, int], object]


def changes(edits: list[Edit]) -> list[Json]:
    return [place(edit.span) | {"insert": edit.text} for edit in edits]


def _colours(project: Project, file: File, _: int) -> object:
    source = file.source
    return [
        (to_page(source, start), to_page(source, end), type, is_declaration)
        for start, end, type, is_declaration in classified(project, file)
    ]


def _hover(project: Project, file: File, offset: int) -> Json | None:
    found = hover.hover(project, file, offset)
    if found is None:
        return None
    return place(found.span) | {"text": shown("\n".join(found.lines))}


def _cursor(project: Project, file: File, offset: int) -> object:
    """An action without changes is one that is refused, and its title says why."""
    claim = unfinished.claim_at(project, file, offset)
    declared = navigation.definition(project, file, offset)
    is_here = declared and declared.source.path == file.key
    if declared and is_here and declared.start <= offset <= declared.end:
        declared = None
    return {
        "hover": _hover(project, file, offset),
        "definition": declared and place(declared),
        "actions": [
            {"title": shown(fix.title), "changes": changes(fix.edits)}
            for fix in fixes.fixes(project, file, offset, offset)
        ],
        "finish": claim and shown(unfinished.title(claim)),
    }


def _completions(project: Project, file: File, offset: int) -> object:
    found = completion.complete(project, file, offset)
    if found is None:
        return None
    offers = [(offer.text, shown(offer.detail)) for offer in found.offers]
    return place(found.span) | {"offers": offers}


def _layout(_: Project, file: File, __: int) -> object:
    return changes([Edit(span, text) for span, text in layout_edits(file.source)])


def has_actions(project: Project, file: File, offset: int) -> bool:
    return fixes.is_ready(project, file, offset, offset) and hover.is_ready(project, file, offset)


QUESTIONS = {
    # Before its file is loaded, a name has no colour, but comments and keywords do.
    "first colours": Question(lambda *_: True, _colours),
    "colours": Question(lambda project, file, _: project.has_loaded(file), _colours),
    "hover": Question(hover.is_ready, _hover),
    "cursor": Question(has_actions, _cursor),
    "completions": Question(Project.has_loaded, _completions),
    "layout": Question(lambda *_: True, _layout),
}
