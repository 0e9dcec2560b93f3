"""The clauses of a family as a function: match the inputs, call each premise, return."""

from __future__ import annotations

from typing import final

from lfpy.kernel.expansion import expanded_head
from lfpy.kernel.substitution import instantiate, instantiate_first, mark_variables
from lfpy.kernel.terms import App, Constant, Head, Term
from lfpy.syntax.telescope import Telescope, telescope_of
from totality.clauses import UNUSED, Clause, with_declared_head
from totality.coverage import matching
from totality.coverage.procedure import input_rule, pattern_size
from totality.facts import Group, Mode
from totality.failures import Gap, Unconfirmed
from totality.kernel.goals import Goal
from totality.kernel.order import Comparison, follows, measure
from totality.kernel.proofs import Call, Return, Rule, Strategy
from totality.kernel.statements import Order, Statement
from totality.kernel.variables import (
    Binder,
    abstracted,
    opened,
    quantified,
    spine,
    strengthened,
)
from totality.proving.divisions import Then
from totality.proving.lemmas import with_equations
from totality.proving.split_choice import Cover, Search
from totality.proving.witnesses import Witnesses


@final
class Inputs(Cover):
    """Finds a clause for each input. With no `group`, it is content to have found one."""

    def __init__(self, search: Search, mode: Mode, group: Group | None) -> None:
        super().__init__(search)
        self.mode = mode
        self.group = group
        # The constants that no split so far has ruled out.
        self.rules: list[tuple[Constant, matching.Rule]] = []

    def start(self) -> Inputs:
        for constant in self.search.checking.signature.clauses(self.mode.family):
            self.rules.append((constant, input_rule("", telescope_of(constant), self.mode)))
        return self

    def moved(self, goal: Goal) -> Cover:
        state = Inputs(self.search, self.mode, self.group)
        state.rules = self.rules
        return state

    def terms(self, goal: Goal) -> list[Term]:
        is_input = goal.setting.statement.is_input
        return [input for at, input in enumerate(goal.inputs) if is_input[at]]

    def match(self, goal: Goal) -> Strategy | None:
        matcher, terms = self.search.matcher, self.terms(goal)
        survivors = []
        for entry in self.rules:
            outcome = matcher.match(entry[1], terms)
            if outcome == matching.MATCH:
                clause = Clause(entry[1].clause, entry[0])
                return self._body(clause, entry[0], [], matcher.values(entry[1]))
            if outcome != matching.CLASH:
                survivors.append(entry)
        self.rules = survivors
        for instance in goal.instances:
            block, outer = instance.block, list(instance.values)
            for parameter in instance.parameters:
                if parameter.family is self.mode.family:
                    type = with_declared_head(goal.types[parameter])
                    rule = input_rule("", Telescope(type), self.mode)
                    if matcher.match(rule, terms) == matching.MATCH:
                        # As the block has it, so that no split can turn a variable into a premise.
                        type = with_declared_head(block.binders[len(outer)].type)
                        clause = Clause(
                            Telescope(quantified(block.binders[: len(outer)], type)), None
                        )
                        return self._body(clause, parameter, outer, matcher.values(rule))
                outer.append(parameter.closed())
        return None

    def _body(self, clause: Clause, head: Head, outer: list[Term], values: list[Term]) -> Strategy:
        if self.group is None:
            return Then(Return([]))
        run = Run(self.search, self.group, clause, head, len(outer))
        return Body(run, head, outer + values, len(clause.telescope.domains), 0)

    def size(self) -> int:
        return sum([pattern_size(term) for _, rule in self.rules for term in rule.patterns])

    def missing(self, goal: Goal) -> Unconfirmed:
        return Unconfirmed(Gap.INPUTS, self.mode.family, goal)


@final
class Run:
    """One use of `clause`. Its first `first` binders are those of its block, if it has one."""

    def __init__(
        self, search: Search, group: Group, clause: Clause, head: Head, first: int
    ) -> None:
        self.search = search
        self.group = group
        self.clause = clause
        self.telescope = clause.telescope
        self.name = head.name
        self.first = first

    def failure(self, gap: Gap, goal: Goal, binder: int, detail: str = "") -> Unconfirmed:
        failure = Unconfirmed(gap, goal.setting.statement.family, goal, detail)
        failure.clause_name, failure.binder = self.name, binder
        failure.clause = None if self.clause.constant is None else self.clause
        return failure


@final
class Body(Strategy):
    """The premises from `done` on have been called. A binder with no value yet has `UNUSED`."""

    def __init__(self, run: Run, head: Head, values: list[Term], done: int, facts: int) -> None:
        self.run = run
        self.head = head
        self.values = values
        self.done = done
        self.facts = facts  # How many of the `%reduces` of those premises have been called on.

    def moved(self, goal: Goal) -> Body:
        """After a split, a parameter may have become that of another instance."""
        head, value = self.head, goal.substitution.values.get(self.head)
        if value is not None:
            head = expanded_head(value) or head
        values = goal.substitution.of_all(self.values)
        return Body(self.run, head, values, self.done, self.facts)

    def choose(self, goal: Goal) -> Rule:
        run, position = self.run, self.done - 1
        while position >= run.first and run.telescope.used[position]:
            position -= 1
        return self._call(goal, position) if position >= run.first else self._return(goal)

    def _return(self, goal: Goal) -> Rule:
        run = self.run
        values = self._completed(goal, [value is UNUSED for value in self.values])
        is_input, args = goal.setting.statement.is_input, run.telescope.target.args
        outputs = [instantiate(arg, values) for at, arg in enumerate(args) if not is_input[at]]
        return Return([*outputs, App(self.head, values[run.first :])])

    def _completed(self, goal: Goal, wanted: list[bool]) -> list[Term]:
        """The values, with a witness for each `wanted` variable and for what its type needs."""
        if not any(wanted):
            return self.values
        checking, domains = self.run.search.checking, self.run.telescope.domains
        for at in range(len(wanted) - 1, -1, -1):
            if wanted[at]:
                mark_variables(domains[at], wanted, at, 0)
        values = list(self.values)
        gaps = [at for at, is_wanted in enumerate(wanted) if is_wanted and values[at] is UNUSED]
        for at in gaps:
            values[at] = checking.store.fresh(instantiate_first(domains[at], values, at), None)
        found = Witnesses(checking, goal.types).complete(values)
        if found is None:
            raise self.run.failure(Gap.VALUE, goal, gaps[-1], self.run.telescope.names[gaps[-1]])
        return found

    def _call(self, goal: Goal, position: int) -> Rule:
        run = self.run
        premise = run.telescope.part(position)
        group = run.search.checking.total(premise.head)
        if group is None:
            raise run.failure(Gap.CALLEE, goal, position, premise.head.name)
        callee = group.statements[premise.head]
        inputs = [arg for at, arg in enumerate(premise.target.args) if callee.is_input[at]]
        binders, target = opened(premise.type)[0], App(premise.head, inputs)
        lacking = [False] * position
        mark_variables(quantified(binders, target), lacking, position, 0)
        lacking = [seen and self.values[at] is UNUSED for at, seen in enumerate(lacking)]
        call: Call | None = None
        if any(lacking):
            for keep in _selections(binders, lacking):
                call = call or self._call_under(goal, position, callee, binders, keep, target)
        if call is None:
            body = Body(run, self.head, self._completed(goal, lacking), self.done, self.facts)
            call = body._call_under(goal, position, callee, binders, [True] * len(binders), target)
        if call is None:
            raise run.failure(Gap.WORLD, goal, position, premise.head.name)
        return self._descent(goal, position, call) if group is run.group else call

    def _call_under(
        self,
        goal: Goal,
        position: int,
        callee: Statement,
        binders: list[Binder],
        keep: list[bool],
        target: App,
    ) -> Call | None:
        """The call under the kept binders alone, if all that it then mentions has a value."""
        type = strengthened(binders, keep, target)
        if type is None or not self._has_values(type, position):
            return None
        kept, closed = opened(instantiate_first(type, self.values, position))
        assert isinstance(closed, App)
        then = Result(self, position, callee, binders, keep)
        return self.run.search.lemmas.calls.call(goal, callee, kept, closed.args, then)

    def _has_values(self, term: Term, count: int) -> bool:
        seen = [False] * count
        mark_variables(term, seen, count, 0)
        return not any([seen[at] and self.values[at] is UNUSED for at in range(count)])

    def _descent(self, goal: Goal, position: int, call: Call) -> Rule:
        """`call` if it is smaller; or else first a `%reduces` of an earlier premise."""
        run, setting = self.run, goal.setting
        ranked = list(run.group.statements.values())
        inputs = iter(call.inputs)
        values = [next(inputs) if is_input else UNUSED for is_input in call.callee.is_input]
        smaller = measure(self._order(call.callee), call.callee, values, call.binders)
        larger = measure(self._order(setting.statement), setting.statement, goal.inputs, [])
        is_strict = ranked.index(call.callee) >= ranked.index(setting.statement)
        descent = Comparison(smaller, is_strict, larger)
        if follows(descent, goal.comparisons, setting.subordination, setting.budget):
            return call
        lemmas, clause = run.search.lemmas, run.telescope
        earlier = [
            (at, record)
            for at in range(len(clause.domains) - 1, position, -1)
            if not clause.used[at] and not any(clause.part(at).used)
            for record in lemmas.reductions(clause.part(at).head)
        ]
        for count in range(self.facts, len(earlier)):
            at, record = earlier[count]
            if self._has_values(clause.domains[at], at):
                type = instantiate_first(clause.domains[at], self.values, at)
                then = Moved(Body(run, self.head, self.values, self.done, count + 1))
                lemma = lemmas.call(
                    goal, record, [type], [self.values[at]], with_equations(then, record)
                )
                if lemma is not None:
                    return lemma
        failure = run.failure(Gap.DESCENT, goal, position, call.callee.family.name)
        failure.comparison = descent
        raise failure

    def _order(self, statement: Statement) -> Order:
        record = self.run.search.checking.order(statement.family)
        assert record is not None
        return record.order


@final
class Moved(Strategy):
    def __init__(self, body: Body) -> None:
        self.body = body

    def choose(self, goal: Goal) -> Rule:
        return self.body.moved(goal).choose(goal)


@final
class Result(Strategy):
    """Takes what the call for the premise at `position` made, under the kept `binders`."""

    def __init__(
        self, body: Body, position: int, callee: Statement, binders: list[Binder], keep: list[bool]
    ) -> None:
        self.body = body
        self.position = position
        self.callee = callee
        self.binders = binders
        self.keep = keep

    def choose(self, goal: Goal) -> Rule:
        body, is_input = self.body, self.callee.is_input
        made = [term for at, term in enumerate(goal.made) if not is_input[at]]
        if not all(self.keep):
            made = [instantiate(term, spine(self.binders, self.keep)) for term in made]
        values = list(body.values)
        values[self.position] = abstracted(self.binders, made.pop())
        args = body.run.telescope.part(self.position).target.args
        patterns = [arg for at, arg in enumerate(args) if not is_input[at]]
        after = Body(body.run, body.head, values, self.position, body.facts)
        return Outputs(after, made, patterns, len(self.binders)).choose(goal)


@final
class Outputs(Cover):
    """Matches what the last premise of `body` returned, under so many binders, with `patterns`."""

    def __init__(self, body: Body, outputs: list[Term], patterns: list[Term], under: int) -> None:
        super().__init__(body.run.search)
        self.body = body
        self.outputs = outputs
        self.patterns = patterns
        self.under = under

    def moved(self, goal: Goal) -> Cover:
        outputs = goal.substitution.of_all(self.outputs)
        return Outputs(self.body.moved(goal), outputs, self.patterns, self.under)

    def terms(self, goal: Goal) -> list[Term]:
        return self.outputs

    def match(self, goal: Goal) -> Strategy | None:
        body, matcher = self.body, self.search.matcher
        rule = matching.Rule("", body.run.telescope, body.done, self.patterns, self.under)
        rule.given = [None if value is UNUSED else value for value in body.values[: body.done]]
        if matcher.match(rule, self.outputs) != matching.MATCH:
            return None
        values = matcher.values(rule) + body.values[body.done :]
        return Body(body.run, body.head, values, body.done, body.facts)

    def size(self) -> int:
        return sum([pattern_size(term) for term in self.patterns])

    def missing(self, goal: Goal) -> Unconfirmed:
        run, position = self.body.run, self.body.done
        premise = run.telescope.part(position)
        failure = run.failure(Gap.OUTPUTS, goal, position, premise.head.name)
        failure.terms = [abstracted(opened(premise.type)[0], term) for term in self.outputs]
        return failure


def _selections(binders: list[Binder], lacking: list[bool]) -> list[list[bool]]:
    """Ways to keep only binders that need no `lacking` variable, the fullest first.

    What is kept must divide into whole instances, so their neighbours may have to go too.
    """
    is_bad = list(lacking)
    for binder in binders:
        seen = [False] * len(is_bad)
        mark_variables(binder.type, seen, len(seen), 0)
        is_bad.append(any([seen[at] and is_bad[at] for at in range(len(seen))]))
    is_bad, count = is_bad[len(lacking) :], len(binders)
    if not any(is_bad):
        return []
    first = is_bad.index(True)
    return [
        [not is_bad[at] and not start <= at < stop for at in range(count)]
        for start in range(first, -1, -1)
        for stop in range(first + 1, count + 1)
    ]
