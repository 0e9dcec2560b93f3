"""Watching a search: each of its steps, or only where it got furthest."""

from __future__ import annotations

from collections.abc import Callable
from typing import Final, final

from lfpy.kernel.budget import Budget, LimitError
from lfpy.kernel.terms import Head, Term
from lfpy.search.allowance import FLAG
from lfpy.search.engine import Search, Supervisor
from lfpy.search.prepared_clauses import Clause
from lfpy.search.program import Program
from lfpy.search.stacks import Call
from lfpy.syntax.printer import Printer
from lfpy.syntax.surface import Expr
from lfpy.unify.generalisation import name_unknowns
from lfpy.unify.resolution import Collector, resolve
from lfpy.unify.store import Store
from lfpy.unify.unknowns import Unknown

WIDTH: Final = 300
HINT_STEPS: Final = 2_000_000


@final
class GoalWriter:
    """Shows the goals of one search, in which an unknown keeps its name."""

    def __init__(self, program: Program, store: Store, taken: set[str]) -> None:
        self.scope = program.development.scope
        self.store = store
        self.taken = taken
        self.names: dict[Head, str] = {}

    def unknowns_in(self, term: Term) -> list[Unknown]:
        collector = Collector(self.store)
        collector.visit(term)
        return collector.found

    def give_names(self, unknowns: list[Unknown]) -> None:
        new = [u for u in unknowns if u not in self.names and u.name not in self.taken]
        for at, name in enumerate(name_unknowns(new, self.scope, self.taken)):
            self.names[new[at]] = name

    def show(self, call: Call, term: Term) -> str:
        self.give_names(self.unknowns_in(term))
        printer = Printer(self.scope, [entry.name for entry in call.hypotheses.parameters()])
        printer.head_names = self.names
        printer.width = WIDTH
        return printer.show(resolve(term, self.store.budget))


@final
class Tracer(Supervisor):
    """Calls `emit(event, depth, text)`. The events are `goal`, `try`, `proved` and `fail`."""

    def __init__(
        self, program: Program, store: Store, names: set[str], emit: Callable[[str, int, str], None]
    ) -> None:
        """`names` are those of the query's variables."""
        self.writer = GoalWriter(program, store, set(names))
        self.emit = emit

    def called(self, call: Call) -> None:
        self.emit("goal", call.depth, self.writer.show(call, call.atom()))
        call.reports = True

    def matched(self, call: Call, clause: Clause | None) -> None:
        if clause is None:
            way = "the constraint domain"
        elif clause.constant is None:
            way = "an assumption"
        else:
            way = clause.constant.name
        self.emit("try", call.depth, way)

    def proved(self, call: Call) -> bool:
        self.emit("proved", call.depth, self.writer.show(call, call.atom()))
        return True

    def failed(self, call: Call) -> None:
        self.emit("fail", call.depth, self.writer.show(call, call.atom()))


@final
class _DeadEnds(Supervisor):
    """Finds the first of the deepest calls that nothing matches."""

    def __init__(self, writer: GoalWriter, wanted: int) -> None:
        self.writer = writer
        self.wanted = wanted  # The number of the call to show.
        self.count = 0
        self.fresh: Call | None = None  # The latest call, until something matches it.
        self.depth = 0
        self.deepest = 0
        self.text = ""

    def called(self, call: Call) -> None:
        self.count += 1
        self.fresh = call

    def matched(self, call: Call, clause: Clause | None) -> None:
        self.fresh = None

    def failed(self, call: Call) -> None:
        if call is not self.fresh:
            return
        if call.depth > self.depth:
            self.depth, self.deepest = call.depth, self.count
        if self.count == self.wanted:
            self.text = self.writer.show(call, call.atom())


def dead_end_note(
    program: Program, store: Store, goal: Term, written: Expr, names: set[str]
) -> list[str]:
    """For a query without a solution, a note on the deepest subgoal that nothing matches.

    There is none if the search is long, since it runs twice more: to find that goal and to show it.
    """
    watcher = _DeadEnds(GoalWriter(program, store, set(names)), 0)
    mark = store.mark()
    try:
        for _ in range(2):
            store.budget = Budget(HINT_STEPS, FLAG, program.development.limits.poll)
            watcher = _DeadEnds(watcher.writer, watcher.deepest)
            search = Search(program, store, goal, False, written)
            search.supervisor = watcher
            search.advance()
    except LimitError:
        return []
    finally:
        store.undo(mark)
    text = watcher.text
    return [f"the deepest subgoal that nothing matches is `{text}`"] if text else []
