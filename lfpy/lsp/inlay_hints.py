"""The types that reconstruction found for variables which are written without one."""

from __future__ import annotations

from collections.abc import Iterator

from lfpy.loader.state import Step
from lfpy.lsp.project import File, Project
from lfpy.syntax import lexer
from lfpy.syntax.declarations import ConstantDeclaration
from lfpy.syntax.parser import parse_declaration
from lfpy.syntax.reader import read_declaration
from lfpy.view.instances import instance_at
from lfpy.view.names import Local, occurrences
from lfpy.view.timeline import in_turn

MAX_HINTS = 200  # For one declaration, as each takes a walk through it.


def implicit_types(project: Project, file: File, start: int, end: int) -> list[tuple[int, str]]:
    """Each type with its offset: that after a binder's name, or a free variable's first use."""
    steps = file.steps[max(file.count_to(start) - 1, 0) : file.count_to(end)]
    found: list[tuple[int, str]] = []
    for step in in_turn(project.state, steps):
        if step.keyword in ("", "abbrev", "clause") and step.constants:
            found += _types_in(project, file, step, range(start, end + 1))
    return found


def _types_in(project: Project, file: File, step: Step, shown: range) -> Iterator[tuple[int, str]]:
    tokens, scope = file.tokens, project.development.scope
    variables = [
        found.span
        for found in occurrences(project.state, tokens, step)
        if isinstance(found.meaning, Local)
        and found.is_declaration
        and found.span.end in shown
        and tokens.kinds[tokens.first_from(found.span.end)] != lexer.COLON
    ]
    if not variables:
        return
    node = parse_declaration(tokens, tokens.first_from(step.span.start))
    declaration = read_declaration(tokens, node, scope)
    if isinstance(declaration, ConstantDeclaration):
        for span in variables[:MAX_HINTS]:
            instance = instance_at(scope, declaration, step.constants[0], span)
            if instance is not None and instance.judgment:
                yield span.end, instance.judgment.partition(" : ")[2]
