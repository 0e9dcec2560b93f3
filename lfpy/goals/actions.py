"""What can be done at one place of an unfinished clause, and what is known there."""

from __future__ import annotations

from contextlib import suppress

from lfpy.explain.goals.listing import WIDTH, goal_of
from lfpy.explain.goals.open_clauses import Blank, OpenClause
from lfpy.explain.tools.source_text import edited_text
from lfpy.goals.calls import induction_calls, premises
from lfpy.goals.filling import filling
from lfpy.goals.rewriting import Rewrite
from lfpy.goals.sites import Site
from lfpy.goals.splitting import inversions, split, variable_at
from lfpy.kernel.budget import LimitError
from lfpy.syntax.diagnostics import OpenGoal
from lfpy.syntax.source import Span


def judgment_at(clause: OpenClause, offset: int) -> tuple[Span, str] | None:
    """The type of the clause's variable at the cursor, or of the `_` there."""
    typed = [(clause.place(name), clause.types.get(variable)) for name, variable in clause.uses()]
    typed += [(blank.span, blank.type) for blank in clause.blanks if not blank.depth]
    for span, type in typed:
        if type is not None and span.start <= offset <= span.end:
            return span, f"{span.text} : {clause.show(type, WIDTH)}"
    return None


def described(site: Site, clause: OpenClause, blank: Blank) -> OpenGoal:
    goal = goal_of(clause, blank)
    with suppress(LimitError):
        goal.calls = induction_calls(site, clause, blank)
    return goal


def rewrites(site: Site, clause: OpenClause, offset: int) -> list[Rewrite]:
    """On a goal, its filling or else the splits that may lead to one, and the new premises. On a
    variable, its split. Each was tried; one without edits only says what cannot be done.
    """
    found: list[Rewrite | None] = []
    if not clause.goals or not clause.reading.is_whole:
        return []
    with suppress(LimitError, RecursionError):
        if (blank := clause.goal_at(offset)) is not None:
            whole = filling(site, clause, blank)
            found.extend(inversions(site, clause) if whole is None else [whole])
            found.extend(premises(site, clause, blank))
        elif (chosen := variable_at(clause, offset)) is not None:
            found.append(split(site, clause, *chosen))
    return [rewrite for rewrite in found if rewrite is not None]


def filled(site: Site, clause: OpenClause) -> str | None:
    """The clause with all its goals filled, if they can be."""
    with suppress(LimitError, RecursionError):
        while clause.goals and (rewrite := filling(site, clause, clause.goals[0])) is not None:
            new = site.read(edited_text(clause.span, rewrite.edits)[0])
            assert new is not None
            clause = new
    return None if clause.goals else clause.span.text
