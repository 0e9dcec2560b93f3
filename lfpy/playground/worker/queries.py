"""A query whose solutions are found one at a time, as the user asks for them."""

from __future__ import annotations

from collections.abc import Iterator

from lfpy.kernel.budget import CancelledError
from lfpy.loader.search_directives import program_of
from lfpy.loader.state import State
from lfpy.playground.worker.reports import problem, shown
from lfpy.running.hint_trials import diagnose_goal
from lfpy.search.queries import read_query
from lfpy.syntax.source import Source, Span


def replies(state: State, text: str) -> Iterator[dict[str, object]]:
    """Each solution; and then how the search ended, or what is wrong with the query."""
    try:
        query = read_query(program_of(state), text)
        count = 0
        for solution in query.solutions():
            count += 1
            yield {"solution": shown("\n".join(solution.lines()) or "yes")}
        end = ["no more solutions"] if count else ["no solution", *query.dead_end_note()]
        yield {"end": shown("\n".join(end))}
    except CancelledError:
        raise
    except Exception as fault:
        whole = Span(Source("<query>", text), 0, len(text))
        yield {"problems": [*map(problem, diagnose_goal(fault, state, whole))]}
