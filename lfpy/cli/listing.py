"""`lfpy check -v`: each declaration as it was reconstructed."""

from __future__ import annotations

from lfpy.loader.searching import QueryJob
from lfpy.loader.state import State, Step
from lfpy.syntax.lexer import tokenize
from lfpy.syntax.printer import show_declaration
from lfpy.syntax.source import Source


def listing(state: State) -> list[str]:
    """Constants show their implicit binders. Directives are as written, on one line."""
    journal = state.development.journal
    end = journal.position
    lines: list[str] = []
    for step in state.steps:
        if step.is_lost or step.keyword == "file":
            continue
        journal.seek(step.position)
        lines += [show_declaration(c, state.development.scope, True) for c in step.constants]
        if not step.constants:
            lines.append(_as_written(step))
        for job in step.jobs:
            if isinstance(job, QueryJob):
                lines += [f"% {line}" for line in job.output]
    journal.seek(end)
    return lines


def _as_written(step: Step) -> str:
    """Without comments, and with each run of white space as one space."""
    tokens = tokenize(Source("", step.span.text))
    pieces = []
    for at, text in enumerate(tokens.texts):
        is_apart = at > 0 and tokens.starts[at] > tokens.ends[at - 1]
        pieces.append(f" {text}" if is_apart else text)
    return "".join(pieces)
