"""`lfpy check -v`: each declaration as it was reconstructed."""

from __future__ import annotations

from lfpy.explain.tools.source_text import one_line
from lfpy.loader.search_directives import QueryJob
from lfpy.loader.state import State
from lfpy.syntax.printer import show_declaration
from lfpy.view.timeline import in_turn


def listing(state: State) -> list[str]:
    """Constants show their implicit binders. Directives are as written, on one line."""
    lines: list[str] = []
    for step in in_turn(state, state.steps):
        if step.is_lost or step.keyword == "file":
            continue
        lines += [show_declaration(c, state.development.scope, True) for c in step.constants]
        if not step.constants:
            lines.append(one_line(step.span))
        for job in step.jobs:
            if isinstance(job, QueryJob):
                lines += [f"% {line}" for line in job.output]
    return lines
