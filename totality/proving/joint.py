"""The clauses of a family as one decision tree, in which a call is shared by all that make it.

So the clauses may cover the outputs of a call together, and what a call returns may refine the
inputs. This is the strategy of the extended mode.
"""

from __future__ import annotations

from typing import Final, final

from lfpy.kernel.conversion import convertible
from lfpy.kernel.substitution import instantiate, instantiate_first, mark_variables, shift
from lfpy.kernel.terms import TYPE, App, Constant, Head, Lam, Pi, Term
from lfpy.syntax.telescope import Telescope, telescope_of
from lfpy.unify.resolution import Collector, resolve
from lfpy.unify.solver import unsolved
from totality.clauses import UNUSED, with_declared_head
from totality.coverage.matching import CLASH, MATCH
from totality.coverage.matching import Rule as Patterns
from totality.coverage.procedure import pattern_size
from totality.facts import Group
from totality.failures import Gap, Unconfirmed
from totality.kernel.goals import Goal
from totality.kernel.order import Comparison, follows, measure
from totality.kernel.proofs import Call, Return, Rule, Strategy
from totality.kernel.statements import Statement
from totality.kernel.variables import Binder, abstracted, opened, quantified, spine
from totality.proving.divisions import Then
from totality.proving.lemmas import with_equations
from totality.proving.outlines import HOLE, Filling, outline
from totality.proving.split_choice import Cover, Search
from totality.proving.witnesses import Witnesses

_BINDER: Final = Constant("{}", None)  # Stands for `Pi`, so that a type can be a pattern.


@final
class Made:
    """A call of `callee` has returned the `derivation` of `type`. Both are closed."""

    def __init__(self, callee: Statement, type: Term, derivation: Term) -> None:
        self.callee = callee
        self.type = type
        self.derivation = derivation

    def outputs(self) -> list[Term]:
        return _outputs(self.callee, self.type)


@final
class Fit:
    """What `clause` asks of a goal so far: in full, and in outline."""

    def __init__(self, clause: Telescope) -> None:
        count = len(clause.domains)
        self.whole = Patterns("", clause, count, [])
        self.terms: list[Term] = []
        self.outlined = Patterns("", clause, count, [])
        self.outlines: list[Term] = []

    def add_outline(self, pattern: Term, term: Term) -> None:
        self.outlined.patterns.append(outline(pattern))
        self.outlines.append(outline(term))


@final
class Joint(Cover):
    def __init__(self, search: Search, group: Group, clauses: list[Constant]) -> None:
        super().__init__(search)
        self.group = group
        self.rules = clauses  # Those that no split so far has ruled out.
        self.made: list[Made] = []
        self.facts = 0  # How many of the `%reduces` of those calls have been called on.
        self.obstacle: Unconfirmed | None = None  # Why a clause that fits cannot go on.
        self._written: list[Head] = []  # The variables that face a written part of a pattern.

    def moved(self, goal: Goal) -> Joint:
        state, image = Joint(self.search, self.group, self.rules), goal.substitution
        state.made = [Made(m.callee, image.of(m.type), image.of(m.derivation)) for m in self.made]
        state.facts = self.facts
        return state

    def terms(self, goal: Goal) -> list[Term]:
        is_input = goal.setting.statement.is_input
        inputs = [input for at, input in enumerate(goal.inputs) if is_input[at]]
        return inputs + [output for made in self.made for output in made.outputs()]

    def size(self) -> int:
        return sum([pattern_size(_as_term(clause.type)) for clause in self.rules])

    def missing(self, goal: Goal) -> Unconfirmed:
        failure = Unconfirmed(Gap.INPUTS, goal.setting.statement.family, goal)
        failure.terms = [made.type for made in self.made]
        return self.obstacle or failure

    def match(self, goal: Goal) -> Strategy | None:
        """A clause that applies; or else a call that one needs."""
        family = goal.setting.statement.family
        heads: list[Head] = list(self.rules)
        heads += [p for i in goal.instances for p in i.parameters if p.family is family]
        call: Rule | None = None
        survivors: list[Constant] = []
        for head in heads:
            if isinstance(head, Constant):
                clause = telescope_of(head)
            else:
                clause = Telescope(with_declared_head(goal.types[head]))
            is_alive, rule = self._advance(goal, head, clause)
            if isinstance(rule, Return):
                return Then(rule)
            call = call or rule
            if is_alive and isinstance(head, Constant):
                survivors.append(head)
        self.rules = survivors
        if self._written:
            self.search.matcher.candidates = self._written
        return None if call is None else Then(call)

    def _advance(self, goal: Goal, head: Head, clause: Telescope) -> tuple[bool, Rule | None]:
        """Whether the clause may still apply, and its next step if no split must come first."""
        matcher, statement, fit = self.search.matcher, goal.setting.statement, Fit(clause)
        count = len(clause.domains)
        for at, pattern in enumerate(clause.target.args):
            if statement.is_input[at]:
                fit.whole.patterns.append(pattern)
                fit.terms.append(goal.inputs[at])
                if at >= statement.family.implicit:
                    fit.add_outline(pattern, goal.inputs[at])
        derivations: dict[int, Term] = {}
        for position in [at for at in range(count - 1, -1, -1) if not clause.used[at]] + [-1]:
            outcome = matcher.match(fit.whole, fit.terms)
            if outcome == CLASH:
                return False, None
            values = matcher.values(fit.whole) if outcome == MATCH else self._outlined(fit)
            if values is None or (position < 0 and outcome != MATCH):
                return True, None
            if position < 0:
                return True, self._return(goal, head, clause, values, derivations)
            premise = clause.part(position)
            total = self.search.checking.total(premise.head)
            if total is None:
                return True, None
            callee = total.statements[premise.head]
            question = _question(callee, premise.type)
            if outcome == MATCH:
                asked = self._closed(goal, clause, values, question, position)
            else:
                asked = self._guessed(goal, clause, values, callee, position)
            if asked is None:
                return True, None
            made = self._earlier(callee, asked)
            if made is None:
                return True, self._call(goal, head, callee, asked, outcome == MATCH)
            derivations[position] = made.derivation
            type = shift(premise.type, count - position, 0)
            fit.whole.patterns.append(_as_term(type))
            fit.terms.append(_as_term(made.type))
            outputs = made.outputs()
            hidden = callee.is_input[: premise.head.implicit].count(False)
            for at, pattern in enumerate(_outputs(callee, type)):
                if at >= hidden:
                    fit.add_outline(pattern, outputs[at])
        raise AssertionError

    def _outlined(self, fit: Fit) -> list[Term] | None:
        matcher = self.search.matcher
        proposed = len(matcher.candidates)
        if matcher.match(fit.outlined, fit.outlines) == MATCH:
            return matcher.values(fit.outlined)
        self._written += matcher.candidates[proposed:]
        return None

    def _earlier(self, callee: Statement, asked: Term) -> Made | None:
        budget = self.search.checking.budget
        for made in self.made:
            if made.callee is callee and convertible(_question(callee, made.type), asked, budget):
                return made
        return None

    def _closed(
        self, goal: Goal, clause: Telescope, values: list[Term], term: Term, count: int
    ) -> Term | None:
        """`term`, under `count` binders of `clause`, with a witness where they have no value."""
        checking = self.search.checking
        wanted = [False] * count
        mark_variables(term, wanted, count, 0)
        for at in range(count - 1, -1, -1):
            if wanted[at]:
                mark_variables(clause.domains[at], wanted, at, 0)
        values = values[:count]
        for at in range(count):
            if wanted[at] and values[at] is UNUSED:
                type = instantiate_first(clause.domains[at], values, at)
                values[at] = checking.store.fresh(type, None)
        found = Witnesses(checking, goal.types).complete([instantiate(term, values)])
        return None if found is None else found[0]

    def _guessed(
        self, goal: Goal, clause: Telescope, values: list[Term], callee: Statement, position: int
    ) -> Term | None:
        """The call that the outline of a premise comes to, if the types leave nothing open."""
        store = self.search.checking.store
        values = [
            abstracted(opened(clause.domains[at])[0], HOLE) if value is UNUSED else value
            for at, value in enumerate(values[:position])
        ]
        written = instantiate(outline(_question(callee, clause.domains[position])), values)
        mark, filling = store.mark(), Filling(store, goal.types)
        asked = _question(callee, filling.filled(written, TYPE, None))
        collector = Collector(store)
        collector.visit(asked)
        is_known = filling.fits and not collector.found and not unsolved(store)
        found = resolve(asked, store.budget) if is_known else None
        store.undo(mark)
        return found

    def _return(
        self,
        goal: Goal,
        head: Head,
        clause: Telescope,
        values: list[Term],
        derivations: dict[int, Term],
    ) -> Rule | None:
        for position, derivation in derivations.items():
            values[position] = derivation
        count, is_input = len(values), goal.setting.statement.is_input
        outputs = [arg for at, arg in enumerate(clause.target.args) if not is_input[at]]
        binders = opened(clause.type)[0]
        outputs.append(App(head, spine(binders, [True] * count)))
        closed = self._closed(goal, clause, values, App(_BINDER, outputs), count)
        if not isinstance(closed, App):
            self._note(goal, head, Gap.VALUE, "a variable")
            return None
        return Return(closed.args)

    def _note(self, goal: Goal, head: Head, gap: Gap, detail: str) -> None:
        if self.obstacle is None:
            self.obstacle = Unconfirmed(gap, goal.setting.statement.family, goal, detail)
            self.obstacle.clause_name = head.name

    def _call(
        self, goal: Goal, head: Head, callee: Statement, asked: Term, is_sure: bool
    ) -> Rule | None:
        """The call, if it is allowed; or first a `%reduces` that might show it to be smaller."""
        binders, target = opened(asked)
        assert isinstance(target, App)
        inputs = [arg for at, arg in enumerate(target.args) if callee.is_input[at]]
        lemmas = self.search.lemmas
        call = lemmas.calls.call(goal, callee, binders, inputs, Returned(self, callee, binders))
        if call is not None and self._is_smaller(goal, callee, target.args, binders):
            return call
        known = [(m, record) for m in self.made for record in lemmas.reductions(m.callee.family)]
        for count in range(self.facts, len(known)) if call is not None else range(0):
            made, record = known[count]
            then = self.moved(Goal(goal.setting, {}, []))
            then.facts, then.depth, then.joined = count + 1, self.depth, self.joined
            after = with_equations(then, record)
            lemma: Call | None = lemmas.call(goal, record, [made.type], [made.derivation], after)
            if lemma is not None:
                return lemma
        if is_sure:
            self._note(goal, head, Gap.WORLD if call is None else Gap.DESCENT, callee.family.name)
        return None

    def _is_smaller(
        self, goal: Goal, callee: Statement, values: list[Term], binders: list[Binder]
    ) -> bool:
        ranked, setting = list(self.group.statements.values()), goal.setting
        if callee not in ranked:
            return True
        orders = self.search.checking.facts.orders
        theirs, ours = orders.get(callee.family), orders.get(setting.statement.family)
        assert theirs is not None
        assert ours is not None
        descent = Comparison(
            measure(theirs.order, callee, values, binders),
            ranked.index(callee) >= ranked.index(setting.statement),
            measure(ours.order, setting.statement, goal.inputs, []),
        )
        return follows(descent, goal.comparisons, setting.subordination, setting.budget)


@final
class Returned(Strategy):
    """Takes what a call of `callee` under `binders` has made."""

    def __init__(self, before: Joint, callee: Statement, binders: list[Binder]) -> None:
        self.before = before
        self.callee = callee
        self.binders = binders

    def choose(self, goal: Goal) -> Rule:
        before, binders, values = self.before, self.binders, goal.made
        type = quantified(binders, App(self.callee.family, values[:-1]))
        state = before.moved(goal)
        state.depth, state.joined = before.depth, before.joined
        state.made.append(Made(self.callee, type, abstracted(binders, values[-1])))
        return state.choose(goal)


def _question(callee: Statement, type: Term) -> Term:
    """The type of a premise, with holes for its outputs."""
    if isinstance(type, Pi):
        return Pi(type.name, type.domain, _question(callee, type.body))
    assert isinstance(type, App)
    args = [arg if callee.is_input[at] else HOLE for at, arg in enumerate(type.args)]
    return App(type.head, args)


def _outputs(callee: Statement, type: Term) -> list[Term]:
    binders, target = opened(type)
    assert isinstance(target, App)
    args = target.args
    return [abstracted(binders, arg) for at, arg in enumerate(args) if not callee.is_input[at]]


def _as_term(type: Term) -> Term:
    if isinstance(type, Pi):
        return App(_BINDER, [_as_term(type.domain), Lam("", _as_term(type.body))])
    return type
