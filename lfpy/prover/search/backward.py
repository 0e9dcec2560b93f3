"""Searching for terms of given types, cheapest first. Each use of a rule has a cost.

A goal with no unknown in it is solved once, apart from all others. Of any other goal, a table
remembers the least that a solution can cost.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import Final, final

from mypy_extensions import i64

from lfpy.kernel.budget import Budget
from lfpy.kernel.expansion import expand_variable
from lfpy.kernel.substitution import instantiate_first
from lfpy.kernel.terms import App, Constant, Lam, Term, bound, family_of
from lfpy.prover.search.descent import Choice
from lfpy.prover.search.instances import Instances
from lfpy.prover.search.keys import Keys
from lfpy.prover.search.knowledge import Knowledge
from lfpy.prover.search.parameters import type_of_head
from lfpy.prover.search.rules import OUTSIDE, Lemma, Rule
from lfpy.unify.resolution import Collector, resolve
from lfpy.unify.solver import unify, unsolved, wake
from lfpy.unify.unknowns import Context, Unknown, abstract, follow, pattern, size_of, type_in

NEVER: Final = 1_000
WITNESS_COST: Final = 4  # What may be spent, beyond the bound, on terms that nothing determines.
MAX_GUESSES: Final = 14  # Steps towards one solution of equations that are no patterns.

# Which theorems the search may call.
NO_CALLS: Final = 0
INDUCTION: Final = 1
ALL_CALLS: Final = 2


class Todo:
    """What is left to do: this, and then the `rest`."""

    rest: Todo | None = None


@final
class Goals(Todo):
    def __init__(self, goals: list[Unknown], rest: Todo) -> None:
        self.goals = goals
        self.rest = rest


@final
class Solved(Todo):
    """`goal` was begun with `left` to spend."""

    def __init__(self, goal: Unknown, left: i64, rest: Todo) -> None:
        self.goal = goal
        self.left = left
        self.rest = rest
        self.answers: dict[int, int] = {}  # The least cost of each.
        self.least: i64 = left + 1


@final
class Smaller(Todo):
    """`term` must be one of `pieces`; with none, it must be a bound variable."""

    def __init__(
        self, term: Term, type: Term, context: Context | None, pieces: list[Rule], rest: Todo
    ) -> None:
        self.term = term
        self.type = type
        self.context = context
        self.pieces = pieces
        self.rest = rest


@final
class End(Todo):
    """Once `terms` hold no unknown, `accepts` is given them and what is left to spend.

    With a `price`, each term at hand is tried for an unknown in them; without, any one will do.
    """

    def __init__(self, terms: list[Term], accepts: Callable[[list[Term], int], bool]) -> None:
        self.terms = terms
        self.accepts = accepts
        self.price: i64 = 0
        self.priced = 0  # So many of the first terms have that price.


@final
class Answer:
    def __init__(self) -> None:
        self.term: Term | None = None

    def keep(self, terms: list[Term], left: int) -> bool:
        self.term = terms[0]
        while isinstance(self.term, Lam):
            self.term = self.term.body
        return True


@final
class Entry:
    """For the goals that differ only in the order and number of their assumptions."""

    def __init__(self) -> None:
        self.least: i64 = 0  # No solution costs less.
        self.answers: dict[int, Answer] = {}  # For those that hold no unknown.


@final
class Backward:
    """A method that returns `False` leaves the store as it found it."""

    def __init__(self, knowledge: Knowledge, calls: int, budget: Budget) -> None:
        self.knowledge = knowledge
        self.library = knowledge.library
        self.calls = calls
        self.store = knowledge.library.problem.checking.development.exact_store(budget)
        self.instances = Instances(self.store, self.library.problem.subordination)
        self.keys = Keys(budget)
        self.table: dict[int, Entry] = {}
        self.cuts: i64 = 0  # How often the bound has stopped it.
        self.is_frugal = False  # If so, it builds no derivation to fit an unknown.
        self._locals: dict[Context, list[Rule]] = {}

    def run(self, todo: Todo | None, left: i64) -> bool:
        self.store.budget.step()
        if isinstance(todo, Goals):
            return self._goals(todo, left)
        if isinstance(todo, Solved):
            return self._solved(todo, left)
        if isinstance(todo, Smaller):
            return self._piece(todo, left) if todo.pieces else self._parameter(todo, left)
        assert isinstance(todo, End)
        return self._end(todo, left if todo.price else left + WITNESS_COST, MAX_GUESSES)

    def _entry(self, goal: Unknown) -> Entry:
        key = self.keys.sequent(goal.type, goal.context)
        entry = self.table.get(key)
        if entry is None:
            entry = self.table[key] = Entry()
        return entry

    def _goals(self, todo: Goals, left: i64) -> bool:
        """The goal that is most determined goes first."""
        best: Unknown | None = None
        chosen: Entry | None = None
        lowest: i64 = 0
        is_closed = False
        for goal in todo.goals:
            if goal.solution is not None:
                continue
            entry = self._entry(goal)
            unknowns: i64 = len(self.keys.unknowns)
            if entry.least > left and not entry.answers:
                self.cuts += entry.least < NEVER
                return False
            score: i64 = 0 if unknowns == 0 else unknowns + _vagueness(goal)
            if unknowns and self.library.problem.is_data(family_of(goal.type)):
                score += NEVER
            score += 10 * self.keys.assumed
            if best is None or score < lowest or (score == lowest and self._is_surer(goal, best)):
                best, chosen, lowest, is_closed = goal, entry, score, unknowns == 0
        rest = todo.rest
        if best is None or chosen is None:
            return self.run(rest, left)
        assert rest is not None
        if len(todo.goals) > 1:
            rest = Goals([goal for goal in todo.goals if goal is not best], rest)
        if is_closed:
            return self._closed(best, chosen, rest, left)
        solved, cuts = Solved(best, left, rest), self.cuts
        is_free = not self.store.postponed
        if self._expand(best, solved, left):
            return True
        if is_free:
            is_hopeless = solved.least > left and cuts == self.cuts
            chosen.least = NEVER if is_hopeless else max(chosen.least, solved.least)
        return False

    def _is_surer(self, goal: Unknown, other: Unknown) -> bool:
        """A single step goes before a chain of them, and a large index before a small one."""
        ours, theirs = family_of(goal.type), family_of(other.type)
        if ours is not theirs:
            precedes = self.library.problem.subordination.precedes
            return precedes(ours, theirs) and not precedes(theirs, ours)
        budget = self.store.budget
        return resolve(goal.type, budget).height > resolve(other.type, budget).height

    def _solved(self, todo: Solved, left: i64) -> bool:
        cost = todo.left - left
        todo.least = min(todo.least, cost)
        if not self.store.postponed:
            key = self.keys.judgment(todo.goal.type, todo.goal.context)
            if todo.answers.get(key, NEVER) <= cost:
                return False
            todo.answers[key] = cost
        return self.run(todo.rest, left)

    def _closed(self, goal: Unknown, entry: Entry, rest: Todo, left: i64) -> bool:
        """Its cost is not taken from the other goals: a wide proof is as cheap as a thin one."""
        store, key = self.store, self.keys.judgment(goal.type, goal.context)
        mark, answer = store.mark(), entry.answers.get(key) or Answer()
        while answer.term is None and entry.least <= left:
            bound, cuts = entry.least, self.cuts
            entry.least = bound + 1  # So the goal cannot be a step towards itself.
            if store.postponed:
                store.replace_postponed([])
            copy = store.unknown(goal.type, goal.context)
            if self._expand(copy, End([copy.closed()], answer.keep), bound):
                entry.least, entry.answers[key] = bound, answer
            elif cuts == self.cuts:
                entry.least = NEVER
            store.undo(mark)
        if answer.term is None:
            self.cuts += entry.least < NEVER
            return False
        store.assign(goal, answer.term)
        if (not store.postponed or wake(store)) and self.run(rest, left):
            return True
        store.undo(mark)
        return False

    def _expand(self, goal: Unknown, rest: Todo, left: i64) -> bool:
        family = family_of(goal.type)
        vagueness = _vagueness(goal)
        extra: i64 = 0 if vagueness == 0 else (3 if vagueness >= 16 else 1)
        if goal.context is not None and self._try(self._local(goal.context), goal, rest, left, 0):
            return True
        if self._try(self.knowledge.facts(family), goal, rest, left, 0):
            return True
        if self.is_frugal and vagueness >= 16:
            return False
        constants = self.library.problem.constants(family)
        if self.is_frugal and vagueness:
            constants = [rule for rule in constants if not rule.premises]
        if self._try(constants, goal, rest, left, extra // 3):
            return True
        if self.calls == NO_CALLS:
            return False
        return self._try(self.library.concluding(family), goal, rest, left, extra)

    def _try(self, rules: list[Rule], goal: Unknown, rest: Todo, left: i64, extra: i64) -> bool:
        store, family = self.store, family_of(goal.type)
        mark = store.mark()
        for rule in rules:
            lemma, cost = rule.lemma, rule.cost + extra
            if rule.family is not family:
                continue
            if lemma is not None:
                if lemma.rank != OUTSIDE:
                    cost = rule.cost + extra // 3
                    if not self.knowledge.descents.ways[lemma.rank]:
                        continue
                elif self.calls != ALL_CALLS:
                    break
            if cost > left:
                self.cuts += 1
                continue
            instance = self.instances.solve(rule, goal)
            if instance is not None:
                todo = Goals(instance.goals, rest) if instance.goals else rest
                if self.call(lemma, instance.values, goal.context, todo, left - cost):
                    return True
            store.undo(mark)
        return False

    def call(
        self,
        lemma: Lemma | None,
        values: list[Term],
        context: Context | None,
        rest: Todo,
        left: i64,
    ) -> bool:
        """Go on with `rest`. If `lemma` is an induction hypothesis, first make `values` smaller."""
        if lemma is None or lemma.rank == OUTSIDE:
            return self.run(rest, left)
        for way in self.knowledge.descents.ways[lemma.rank]:
            if self.run(_choices(way, lemma, values, context, rest), left):
                return True
        return False

    def _piece(self, todo: Smaller, left: i64) -> bool:
        store, within = self.store, self.library.problem.subordination.within
        mark = store.mark()
        for piece in todo.pieces:
            goal = store.unknown(todo.type, todo.context)
            instance = self.instances.solve(piece, goal)
            whole = abstract(goal.applied(), goal.context, todo.context)
            if instance is not None and unify(store, todo.term, whole):
                assert todo.rest is not None
                rest: Todo = Goals(instance.goals, todo.rest)
                for at, domain in enumerate(piece.domains):
                    # Anything else in the place of such a binder could make the piece larger.
                    if within(piece.family, family_of(domain)):
                        type = instantiate_first(domain, instance.values, at)
                        rest = Smaller(instance.values[at], type, goal.context, [], rest)
                if self.run(rest, left):
                    return True
            store.undo(mark)
        return False

    def _parameter(self, todo: Smaller, left: i64) -> bool:
        store, family = self.store, family_of(todo.type)
        mark = store.mark()
        for index in range(size_of(todo.context)):
            type = type_in(todo.context, index)
            fits = family_of(type) is family and unify(store, type, todo.type)
            fits = fits and unify(store, todo.term, expand_variable(index, type))
            if fits and self.run(todo.rest, left):
                return True
            store.undo(mark)
        return False

    def _local(self, context: Context) -> list[Rule]:
        rules = self._locals.get(context)
        if rules is None:
            rules = self._locals[context] = []
            for index in range(context.size):
                self.store.budget.spend(4)
                rule = Rule(bound(index), None, type_in(context, index), 0)
                rule.cost, rule.is_local = min(len(rule.domains), 1), True
                rules.append(rule)
        return rules

    def _end(self, end: End, left: i64, guesses: i64) -> bool:
        store = self.store
        for equation in unsolved(store) if store.postponed else []:
            ours, theirs = follow(equation.left), follow(equation.right)
            if store.flexible(theirs) is not None:
                ours, theirs = theirs, ours
            unknown = store.flexible(ours)
            if unknown is not None and store.flexible(theirs) is None:
                return guesses > 0 and self._guess(unknown, theirs, end, left, guesses - 1)
        collector = Collector(store)
        for term in end.terms[: end.priced]:
            collector.visit(term)
        if collector.found:
            return self._each_at_hand(collector.found[-1], end, left)
        for term in end.terms:
            collector.visit(term)
        if collector.found:
            if guesses <= 0:
                return False
            again = End(end.terms, end.accepts)
            again.price = 1
            return self.run(Goals(collector.found[-1:], again), min(left, WITNESS_COST) - 1)
        if store.postponed and unsolved(store):
            return False
        return end.accepts([resolve(term, store.budget) for term in end.terms], int(left))

    def _each_at_hand(self, goal: Unknown, end: End, left: i64) -> bool:
        if goal.context is not None and self._try(self._local(goal.context), goal, end, left, 0):
            return True
        return self._try(self.knowledge.facts(family_of(goal.type)), goal, end, left, end.price)

    def _guess(self, unknown: Unknown, other: Term, end: End, left: i64, guesses: i64) -> bool:
        """For `unknown args = other`: one of the arguments, or else the head of `other`."""
        rules = [] if unknown.context is None else self._local(unknown.context)
        if isinstance(other, App) and other.head.loose == 0:
            type = type_of_head(other.head, self.knowledge.types)
            rules = [*rules, Rule(other.head, None, type, 0)]
        store, family = self.store, family_of(unknown.type)
        mark = store.mark()
        for rule in rules:
            if rule.family is family and self.instances.solve(rule, unknown) is not None:  # noqa: SIM102
                if self._end(end, left, guesses):
                    return True
            store.undo(mark)
        return False


def _choices(
    way: list[Choice], lemma: Lemma, values: list[Term], context: Context | None, rest: Todo
) -> Todo:
    for choice in reversed(way):
        type = instantiate_first(lemma.domains[choice.number], values, choice.number)
        rest = Smaller(values[choice.number], type, context, choice.pieces, rest)
    return rest


def _vagueness(goal: Unknown) -> i64:
    """From 0, if no index is an unknown, to 16 if all are; and more if one is no pattern."""
    type = goal.type
    assert isinstance(type, App)
    head = type.head
    hidden = head.implicit if isinstance(head, Constant) and head.implicit < len(type.args) else 0
    open: i64 = 0
    hard: i64 = 0
    for at in range(hidden, len(type.args)):
        arg = type.args[at]
        while isinstance(arg, Lam):
            arg = arg.body
        arg = follow(arg)
        if isinstance(arg, App) and isinstance(arg.head, Unknown):
            open += 1
            if arg.args and pattern(arg.args) is None:
                hard = 2
    return 0 if open == 0 else hard + max(16 * open // (len(type.args) - hidden), 1)
