"""`%reduces` and `%unique` as theorems: each by induction on a derivation, when it is needed."""

from __future__ import annotations

from typing import final

from lfpy.kernel.conversion import convertible
from lfpy.kernel.expansion import expanded_head
from lfpy.kernel.substitution import instantiate_first
from lfpy.kernel.terms import TYPE, App, Constant, Lam, Term, family_of
from lfpy.syntax.source import Span
from lfpy.syntax.telescope import Telescope, telescope_of
from totality.checking import Checking
from totality.clauses import with_declared_head
from totality.facts import UNIQUE_OUTPUT, Mode, Reduction
from totality.failures import Gap, Unconfirmed
from totality.kernel import statements
from totality.kernel.calls import promised
from totality.kernel.goals import Goal
from totality.kernel.order import follows
from totality.kernel.proofs import Call, Member, Proof, Return, Rule, Split, Strategy, UseEquations
from totality.kernel.statements import ARGUMENT, Block, Decrease, Order, RefusedError, Statement
from totality.kernel.variables import Variable, opened, quantified
from totality.proving.divisions import Calls, Then
from totality.termination.measures import positions

Record = Reduction | Mode


@final
class Lemma:
    """`statement` is what `record` claims, in its family's world and maybe further blocks."""

    def __init__(self, statement: Statement, record: Record) -> None:
        self.statement = statement
        self.record = record
        self.is_tried = False
        self.proof: Proof | None = None
        self.failure: Unconfirmed | None = None


@final
class Lemmas:
    """Those of one claim. `assumed` holds the ones that a `%trustme` makes axioms."""

    def __init__(self, checking: Checking) -> None:
        self.checking = checking
        self.calls = Calls(checking)
        self.assumed: dict[Statement, Span] = {}
        self._known: dict[tuple[Record, tuple[Block, ...]], Lemma] = {}

    def reductions(self, family: Constant) -> list[Record]:
        """The latest first. An old clause may have been checked against an earlier one."""
        found: list[Record] = []
        reduction = self.checking.reduction(family)
        while reduction is not None:
            found.append(reduction)
            reduction = reduction.earlier
        return found

    def proved(self, family: Constant, record: Record, blocks: list[Block]) -> Lemma:
        """The lemma for a caller whose world is `blocks`, with its proof or its failure."""
        lemma = self._lemma(family, record, blocks)
        if not lemma.is_tried:
            self._prove(self._group(lemma))
        return lemma

    def call(
        self, goal: Goal, record: Record, types: list[Term], derivations: list[Term], then: Strategy
    ) -> Call | None:
        """The lemma of `record` on one or two derivations of closed `types`, if it applies."""
        binders, first = opened(with_declared_head(types[0]))
        assert isinstance(first, App)
        inputs = [*first.args, _body(derivations[0])]
        if isinstance(record, Mode):
            others, second = opened(with_declared_head(types[1]))
            assert isinstance(second, App)
            budget = self.checking.budget
            if not convertible(quantified(binders, TYPE), quantified(others, TYPE), budget):
                return None
            for at, arg in enumerate(second.args):
                if at not in record.inputs:
                    inputs.append(arg)
                elif not convertible(arg, first.args[at], budget):
                    return None
            inputs.append(_body(derivations[1]))
        lemma = self.proved(family_of(first), record, goal.setting.statement.blocks)
        if lemma.failure is not None:
            return None
        call = self.calls.call(goal, lemma.statement, binders, inputs, then)
        if call is not None:
            call.by = lemma.proof
        return call

    def records(self, lemma: Lemma, family: Constant) -> list[Record]:
        """What the proof of `lemma` may use of a premise in `family`."""
        if isinstance(lemma.record, Reduction):
            return self.reductions(family)
        mode = lemma.record if family is lemma.statement.family else self.checking.unique(family)
        return [] if mode is None else [mode]

    def _lemma(self, family: Constant, record: Record, blocks: list[Block]) -> Lemma:
        world = self.checking.world(family)
        own = [] if world is None else world.schemas
        blocks = own + self.calls.misfits(blocks, family, own)
        lemma = self._known.get((record, tuple(blocks)))
        if lemma is None:
            lemma = Lemma(self._statement(family, record, blocks), record)
            self._known[(record, tuple(blocks))] = lemma
            excuse = self.checking.facts.excused.get(record)
            if excuse is not None and blocks == own:
                self.assumed[lemma.statement], lemma.is_tried = excuse, True
        return lemma

    def _statement(self, family: Constant, record: Record, blocks: list[Block]) -> Statement:
        subordination = self.checking.subordination
        if isinstance(record, Mode):
            unique = [at for at, sign in enumerate(record.signs) if sign == UNIQUE_OUTPUT]
            return statements.uniqueness(subordination, family, blocks, record.inputs, unique)
        decreases = [Decrease(record.left, record.relation == "<", record.right)]
        equations = []
        if record.relation == "=":
            decreases.append(Decrease(record.right, False, record.left))
            types = telescope_of(family).domains
            for left, right in zip(positions(record.left), positions(record.right), strict=True):
                # Unifying terms of types that differ in their indices would lose what those say.
                if not types[left].loose and convertible(
                    types[left], types[right], self.checking.budget
                ):
                    equations.append((left, right))
        return statements.reduction(
            subordination, family, blocks, tuple(decreases), tuple(equations)
        )

    def _group(self, first: Lemma) -> list[Lemma]:
        """`first`, and the lemmas that it needs whose families are in its class."""
        checking, group = self.checking, [first]
        first.is_tried = True
        at = 0
        while at < len(group):
            lemma = group[at]
            family, blocks = lemma.statement.family, lemma.statement.blocks
            types = [constant.type for constant in checking.signature.constructors(family)]
            for block in blocks:
                types += [
                    block.binders[e].type for e in block.entries if block.families[e] is family
                ]
            premises: dict[Constant, None] = {}
            for type in types:
                clause = Telescope(with_declared_head(type))
                for position in _premises(clause):
                    premises[family_of(clause.domains[position])] = None
            for premise in premises:
                if checking.subordination.within(family, premise):
                    for record in self.records(lemma, premise):
                        other = self._lemma(premise, record, blocks)
                        if not other.is_tried:
                            other.is_tried = True
                            group.append(other)
            at += 1
        return group

    def _prove(self, group: list[Lemma]) -> None:
        members = []
        for lemma in group:
            derivation = len(telescope_of(lemma.statement.family).domains)
            order = Order(ARGUMENT, derivation, [])
            members.append(Member(lemma.statement, order, _Induction(self, lemma, derivation)))
        proof: Proof | None = None
        failure: Unconfirmed | None = None
        try:
            proof = Proof(members, self.checking.subordination, self.checking.budget)
        except Unconfirmed as problem:
            failure = problem.with_traceback(None)
        except RefusedError as problem:
            failure = Unconfirmed(Gap.STEP, group[0].statement.family, None, str(problem))
        for lemma in group:
            lemma.proof, lemma.failure = proof, failure
            excuse = None if failure is None else self.checking.facts.excused.get(failure.family)
            if excuse is not None:
                self.assumed[lemma.statement], lemma.failure = excuse, None


@final
class _Induction(Strategy):
    """Splits the derivation at `position`, and for `%unique` the last input too."""

    def __init__(self, lemmas: Lemmas, lemma: Lemma, position: int) -> None:
        self.lemmas = lemmas
        self.lemma = lemma
        self.position = position

    def choose(self, goal: Goal) -> Rule:
        for input in (goal.inputs[self.position], goal.inputs[-1]):
            head = expanded_head(input)
            if isinstance(head, Variable) and not head.is_parameter:
                return Split(head, self)
        clause = _clause(goal, goal.inputs[self.position])
        other = _clause(goal, goal.inputs[-1])
        first, second = goal.inputs[self.position], goal.inputs[-1]
        assert isinstance(first, App)
        assert isinstance(second, App)
        if first.head is not second.head and isinstance(first.head, Constant):
            raise Unconfirmed(Gap.UNIQUE, self.lemma.statement.family, goal)
        premises = _premises(clause) if len(clause.domains) == len(other.domains) else []
        steps = [
            (at, record)
            for at in premises
            for record in self.lemmas.records(self.lemma, family_of(clause.domains[at]))
        ]
        return _Premises(self, steps).choose(goal)


@final
class _Premises(Strategy):
    """Calls a lemma on each premise of `steps`, from the last, which is the first to run."""

    def __init__(self, induction: _Induction, steps: list[tuple[int, Record]]) -> None:
        self.induction = induction
        self.steps = steps

    def choose(self, goal: Goal) -> Rule:
        induction, steps = self.induction, self.steps
        derivations = [goal.inputs[induction.position], goal.inputs[-1]]
        while steps:
            (at, record), steps = steps[-1], steps[:-1]
            types, parts = [], []
            for derivation in derivations:
                assert isinstance(derivation, App)
                domain = _clause(goal, derivation).domains[at]
                types.append(instantiate_first(domain, derivation.args, at))
                parts.append(derivation.args[at])
            then = with_equations(_Premises(induction, steps), record)
            call = induction.lemmas.call(goal, record, types, parts, then)
            if call is not None:
                return call
        setting, statement = goal.setting, goal.setting.statement
        for left, right in statement.equations:
            if not convertible(goal.inputs[left], goal.inputs[right], goal.setting.budget):
                gap = Gap.UNIQUE if isinstance(induction.lemma.record, Mode) else Gap.REDUCTION
                raise Unconfirmed(gap, statement.family, goal)
        for promise in promised(statement, goal.inputs, []):
            if not follows(promise, goal.comparisons, setting.subordination, setting.budget):
                failure = Unconfirmed(Gap.REDUCTION, statement.family, goal)
                failure.comparison = promise
                raise failure
        return Return([])


def with_equations(then: Strategy, record: Record) -> Strategy:
    """`then`, after using the equations that the lemma of `record` gives, if any."""
    is_equation = isinstance(record, Mode) or record.relation == "="
    return Then(UseEquations(then)) if is_equation else then


def _clause(goal: Goal, derivation: Term) -> Telescope:
    """The type of the constant or parameter that `derivation` starts with."""
    assert isinstance(derivation, App)
    head = derivation.head
    if isinstance(head, Constant) and telescope_of(head).head.definition is None:
        return telescope_of(head)
    return Telescope(
        with_declared_head(head.type if isinstance(head, Constant) else goal.types[head])
    )


def _premises(clause: Telescope) -> list[int]:
    return [at for at, used in enumerate(clause.used) if not used]


def _body(term: Term) -> Term:
    while isinstance(term, Lam):
        term = term.body
    return term
