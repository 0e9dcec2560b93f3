"""The diagnostics that the editor is to show, file by file."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass

from lfpy.loader.configurations import is_configuration, key_of
from lfpy.lsp.project import File, Project
from lfpy.syntax.diagnostics import Diagnostic
from lfpy.syntax.source import Source, Span


@dataclass
class Findings:
    """All that is known of the buffers at `revision`. What is not here has no diagnostic yet."""

    revision: int
    diagnostics: dict[str, list[Diagnostic]]  # By the key of a file.
    checked: set[str]  # The buffers of which "no diagnostic" is news.
    is_complete: bool


def gather(
    owners: Mapping[str, Project], buffers: Mapping[str, Source]
) -> dict[str, list[Diagnostic]]:
    """`owners` gives each open file's project. A file in several is told of by one only."""
    result: dict[str, list[Diagnostic]] = {}
    for project in dict.fromkeys(owners.values()):
        diagnostics = project.diagnostics()
        by_file: dict[str, list[Diagnostic]] = {}
        for diagnostic in diagnostics:
            path = diagnostic.span.source.path if diagnostic.span else project.configuration.path
            by_file.setdefault(key_of(path), []).append(diagnostic)
        errors = [found for found in diagnostics if found.severity == "error"]
        for key, source in buffers.items():
            if errors and owners.get(key) is project and not is_configuration(source.path):
                file = project.by_key.get(key) or File(key, source)
                own = by_file.setdefault(key, [])
                own += _unchecked(project, file, errors[0], own)
        for key, found in by_file.items():
            if owners.get(key, project) is project:
                result.setdefault(key, found)
    return result


def _unchecked(
    project: Project, file: File, first_error: Diagnostic, own: list[Diagnostic]
) -> list[Diagnostic]:
    """Keeps a file from looking sound when an error elsewhere has left parts of it out."""
    if any(found.severity == "error" for found in own):
        return []
    lost = [step for step in file.steps if step.is_lost]
    if project.session.stopped_at >= 0 and not file.is_loaded:
        cause = project.state.steps[project.session.stopped_at].diagnostics
        first_error = cause[0] if cause else first_error
        start = file.loaded_to
        span = Span(file.source, start, min(start + 1, len(file.source.text)))
        message = "not checked: loading stopped at an error in another file"
    elif lost:
        others = f" and {len(lost) - 1} more" if len(lost) > 1 else ""
        span = lost[0].span
        message = f"not checked: this declaration{others} cannot load for an error in another file"
    else:
        return []
    diagnostic = Diagnostic("unchecked", message, span, severity="information")
    if first_error.span is not None:
        diagnostic.related.append((first_error.span, first_error.message))
    return [diagnostic]
