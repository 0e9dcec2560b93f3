"""The events of one search as Twelf reports them, and the dialogue at a breakpoint."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field

from lfpy.kernel.substitution import shift
from lfpy.kernel.terms import Constant, Term, family_of
from lfpy.search.engine import Supervisor
from lfpy.search.local_context import Assumption
from lfpy.search.prepared_clauses import Clause
from lfpy.search.program import Program
from lfpy.search.stacks import Call, Report
from lfpy.search.tracing import GoalWriter
from lfpy.syntax.telescope import Telescope, telescope_of
from lfpy.twelf_server.console import AbortError, Console, decode_line
from lfpy.twelf_server.printing import substitution_lines
from lfpy.twelf_server.trace_points import TracePoints
from lfpy.unify.resolution import resolve
from lfpy.unify.store import Store
from lfpy.unify.unknowns import Unknown

_HELP = """\
(empty)    go on to the next breakpoint
n          stop at the next event
s          stop when this goal succeeds, is retried or fails
s N        stop at goal N
r          remove all breakpoints and go on
t, u       trace everything, or nothing
d N        set the detail; 0 is silent, and 2 shows each clause that is tried
g, h       print the goal, or its hypotheses
i          print the values of the goal's variables
v X ...    print the values of these variables"""


@dataclass(frozen=True)
class _Hypothesis:
    word: str  # `parameter` or `hypothesis`.
    name: str
    type: Term
    parameters: list[str]  # The names of those in the scope of `type`.


@dataclass(frozen=True)
class _Attempt:
    way: Assumption | Constant
    name: str
    equation: str  # Of its head and the goal, before they are unified.


@dataclass
class _Goal:
    number: int
    call: Call
    parent: _Goal | None
    own: list[_Hypothesis] = field(default_factory=list)  # Those that it introduces.
    unknowns: list[Unknown] = field(default_factory=list)  # As they were when it was called.
    clause: Clause | None = None  # The one in use.
    way: str = ""  # Its name.

    def hypotheses(self) -> list[_Hypothesis]:
        found: list[_Hypothesis] = []
        goal: _Goal | None = self
        while goal is not None:
            found += reversed(goal.own)
            goal = goal.parent
        return found[::-1]

    def name_of(self, way: Assumption | Constant) -> str:
        if isinstance(way, Constant):
            return way.name
        return [entry.name for entry in self.hypotheses() if entry.word == "hypothesis"][way.number]

    def in_use(self) -> Assumption | Constant | None:
        return self.call.used or (self.clause.constant if self.clause else None)

    def subjects(self) -> list[Constant]:
        """What an event about its clause is traced by."""
        constant = self.clause and self.clause.constant
        return [self.call.goal.family, *([constant] if constant else [])]


class SearchTrace(Supervisor):
    def __init__(
        self,
        console: Console,
        points: TracePoints,
        program: Program,
        store: Store,
        variables: dict[str, Unknown],
    ) -> None:
        self._console = console
        self._points = points
        self._scope = program.development.scope
        self._store = store
        self._writer = GoalWriter(program, store, set(variables))
        self._writer.names.update({unknown: name for name, unknown in variables.items()})
        self._goals: dict[Call, _Goal] = {}
        self._attempts: list[_Attempt] = []  # At detail 2, those left for the newest event's goal.
        self._count = 0
        self._is_stepping = False
        self._awaited = 0  # The number of the goal at which to stop, after `s`.

    def called(self, call: Call) -> None:
        if not self._count:
            self._warn_of_undeclared()
        call.reports = True
        if call.proofs is None:
            call.proofs = iter(())  # So it stays a choice, and is seen to be retried and to fail.
        task = call.rest
        while task is not None and not isinstance(task, Report):
            task = task.rest
        parent = None if task is None else self._goals[task.call]
        self._count += 1
        goal = self._goals[call] = _Goal(self._count, call, parent)
        if parent is not None and parent.clause is not None:
            position, premise = 1, parent.clause.premises
            while premise is not None and premise is not call.goal:
                position, premise = position + 1, premise.following
            title = f"Solving subgoal ({position}) of clause {parent.way}"
            self._event(parent, parent.subjects(), title, is_own=False)
        self._introduce(goal)
        goal.unknowns = self._writer.unknowns_in(call.atom())
        self._event(goal, [call.goal.family], f"Goal {goal.number}:", self._goal_lines)
        self._plan_attempts(goal)

    def matched(self, call: Call, clause: Clause | None) -> None:
        goal = self._goals[call]
        goal.clause = clause
        way = None if clause is None else goal.in_use()
        self._report_attempts(goal, way)
        goal.way = "of the constraint domain" if way is None else goal.name_of(way)
        title = f"Resolved with clause {goal.way}"
        self._event(goal, goal.subjects(), title, self._instance_lines, is_own=False)

    def proved(self, call: Call) -> bool:
        goal = self._goals[call]
        if call.used is None or goal.number == self._awaited:
            self._event(goal, goal.subjects(), f"Goal {goal.number} succeeded")
        for entry in reversed(goal.own):
            title = f"Discharging {entry.word} {entry.name}"
            self._event(goal, [family_of(entry.type)], title, is_own=False)
        return True

    def retried(self, call: Call) -> None:
        goal = self._goals[call]
        title = f"Backtracking from clause {goal.way}\n% Retrying goal {goal.number}:"
        self._event(goal, goal.subjects(), title, self._goal_lines)
        self._plan_attempts(goal)

    def failed(self, call: Call) -> None:
        goal = self._goals.pop(call)
        self._report_attempts(goal, None)
        self._event(goal, [call.goal.family], f"Failed goal {goal.number}")

    def _plan_attempts(self, goal: _Goal) -> None:
        """The search skips misfits unseen, so the attempts are inferred from the one that fits."""
        self._attempts = []
        if self._points.detail < 2 or (goal.way and goal.clause is None):
            return
        call, budget = goal.call, self._store.budget
        family, last = call.goal.family, goal.in_use()
        assumed = [one for one in reversed(call.hypotheses.assumptions()) if one.family is family]
        ways: list[Assumption | Constant] = [*assumed, *([] if family.builtin else family.clauses)]
        names, (wanted,) = _parameter_names(goal), self._goal_lines(goal)
        for way in ways[0 if last is None else ways.index(last) + 1 :]:
            budget.step()
            if isinstance(way, Constant):
                clause = telescope_of(way)
            else:
                clause = Telescope(resolve(way.type(len(names), budget), budget))
            head = self._show(clause.target, names, clause.names)
            self._attempts.append(_Attempt(way, goal.name_of(way), f"{head} = {wanted}"))

    def _report_attempts(self, goal: _Goal, fitting: Assumption | Constant | None) -> None:
        for attempt in self._attempts:
            way, name = attempt.way, attempt.name
            subjects = [goal.call.goal.family, *([way] if isinstance(way, Constant) else [])]
            equation = self._points.settings.wrapped(attempt.equation)
            self._event(goal, subjects, f"Trying clause {name}\n{equation}", is_own=False)
            if way is fitting:
                break
            self._event(goal, subjects, f"Unification failed with clause {name}", is_own=False)

    def _warn_of_undeclared(self) -> None:
        for name in self._points.names():
            if not isinstance(self._scope.names.get(name), Constant):
                self._console.say(f"Trace warning: ignoring undeclared constant {name}")

    def _introduce(self, goal: _Goal) -> None:
        call, binders = goal.call, goal.call.goal.binders
        if not binders:
            return
        printer = self._points.settings.printer(self._scope)
        printer.taken.update(entry.name for entry in goal.hypotheses())
        names = _parameter_names(goal)
        parameters = call.hypotheses.parameters()
        assumed = len(binders) - call.goal.parameters
        assumptions = iter(call.hypotheses.assumptions()[-assumed:])
        for binder in binders:
            if binder is None:
                parameter = parameters[len(names)]
                entry = _Hypothesis(
                    "parameter", printer.push(parameter.name), parameter.type, names
                )
                names = [*names, entry.name]
            else:
                type = next(assumptions).type(len(parameters), self._store.budget)
                type = shift(resolve(type, self._store.budget), len(names) - len(parameters))
                name = printer.push(self._scope.parameter_stem(binder.family))
                entry = _Hypothesis("hypothesis", name, type, names)
            goal.own.append(entry)
            # The goal has no number yet, so a breakpoint here belongs to its caller.
            line = self._points.settings.wrapped(self._hypothesis_line(entry))
            title = f"Introducing {entry.word}\n{line}"
            self._event(goal.parent or goal, [family_of(entry.type)], title, is_own=False)

    def _show(self, term: Term, parameters: list[str], variables: Sequence[str] = ()) -> str:
        """`variables` are those of a clause. They are named apart from the unknowns."""
        self._writer.give_names(self._writer.unknowns_in(term))
        printer = self._points.settings.printer(self._scope)
        printer.head_names = self._writer.names
        for name in parameters:
            printer.push(name)
        if variables:
            printer.taken.update(self._writer.names.values())
        for name in variables:
            printer.push(name)
        return printer.show(resolve(term, self._store.budget))

    def _goal_lines(self, goal: _Goal) -> list[str]:
        names = _parameter_names(goal)  # At a breakpoint, some may be yet to be introduced.
        names += [entry.name for entry in goal.call.hypotheses.parameters()[len(names) :]]
        return [f"{self._show(goal.call.atom(), names)}. "]

    def _hypothesis_line(self, entry: _Hypothesis) -> str:
        return f"{entry.name}:{self._show(entry.type, entry.parameters)}. "

    def _instance_lines(self, goal: _Goal) -> list[str]:
        return self._value_lines(goal.unknowns)

    def _value_lines(self, unknowns: list[Unknown]) -> list[str]:
        self._writer.give_names(unknowns)
        names = self._writer.names
        return substitution_lines(
            [f"{names.get(u, u.name)} = {self._show(u.closed(), [])}" for u in unknowns]
        )

    def _event(
        self,
        goal: _Goal,
        subjects: list[Constant],
        title: str,
        details: Callable[[_Goal], list[str]] | None = None,
        is_own: bool = True,
    ) -> None:
        """`is_own` if it is the call, success, retry or failure of `goal`, where a skip ends."""
        points = self._points
        if points.detail == 0:
            return
        if self._awaited:
            stops = is_own and goal.number == self._awaited
        else:
            stops = self._is_stepping or points.breaks.has_any(subjects, self._scope)
        if stops or points.traced.has_any(subjects, self._scope):
            lines = [f"% {title}", *(self._wrapped(details(goal)) if details else [])]
            self._console.write("\n".join(lines) + (" " if stops else "\n"))
        if stops:
            self._is_stepping, self._awaited = False, 0
            while answer := self._obey(goal, self._console.read_line()):
                self._console.write("\n".join(answer) + " ")

    def _wrapped(self, lines: list[str]) -> list[str]:
        return [self._points.settings.wrapped(line) for line in lines]

    def _obey(self, goal: _Goal, line: bytes) -> list[str]:
        """The answer to an action at a breakpoint. There is none if the search is to go on."""
        points, text = self._points, decode_line(line).strip()
        action, argument = text[:1], text[1:].strip()
        if action == "n":
            self._is_stepping = True
        elif action == "s":
            is_number = argument.isascii() and argument.isdigit() and len(argument) < 19
            self._awaited = int(argument) if is_number else goal.number
        elif action == "r":
            points.breaks.clear()
        elif not line:
            self._awaited = -1  # The input has ended, so nobody can answer.
        elif action:
            return self._wrapped(self._answer(goal, action, argument))
        return []

    def _answer(self, goal: _Goal, action: str, argument: str) -> list[str]:
        points = self._points
        if action in "tu":
            (points.traced.choose_all if action == "t" else points.traced.clear)()
            return [f"% Now tracing {'all' if action == 't' else 'none'}"]
        if action == "d":
            try:
                points.settings.set("Trace.detail", argument)
            except AbortError:
                return ["Trace warning: the detail must be a natural number"]
            return [f"% Trace detail now {points.detail}"]
        if action == "h":
            lines = [self._hypothesis_line(entry) for entry in goal.hypotheses()]
            return lines or ["No hypotheses or parameters. "]
        if action == "v":
            known = {n: u for u, n in self._writer.names.items() if isinstance(u, Unknown)}
            wanted = argument.split()
            return [
                *(
                    f"Trace warning: ignoring unknown variable {n}"
                    for n in wanted
                    if n not in known
                ),
                *self._value_lines([known[name] for name in wanted if name in known]),
            ]
        if action in "gi":
            return self._goal_lines(goal) if action == "g" else self._instance_lines(goal)
        return _HELP.splitlines() if action == "?" else ["unrecognized command (? for help)"]


def _parameter_names(goal: _Goal) -> list[str]:
    if not goal.call.hypotheses.size:
        return []
    return [entry.name for entry in goal.hypotheses() if entry.word == "parameter"]
