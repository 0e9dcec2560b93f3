"""The constants and theorems that a proof of one statement may use, found by their families."""

from __future__ import annotations

from typing import Final, final

from lfpy.kernel.terms import TYPE, Constant, family_of, is_family
from lfpy.prover.search.rules import OUTSIDE, Lemma, Rule, binder_families
from totality.checking import Checking
from totality.kernel.statements import Order, Statement
from totality.proving.divisions import Calls
from totality.termination.measures import positions

INDUCTION_COST: Final = 2
LEMMA_COST: Final = 3
RECENT: Final = 6  # So many of the latest theorems were most likely written for this one.
NEAR: Final = 40
POPULAR: Final = 3  # How many callers make an old theorem as likely as a near one.


@final
class Problem:
    """`members`, to be proved together from `lemmas` and the nameable `constants`.

    A proof `in_clauses` cannot use the derivation that a call returns. Nor can it split the
    outputs of a call, except in the extended mode.
    """

    def __init__(
        self,
        checking: Checking,
        members: list[tuple[Statement, Order]],
        lemmas: list[Statement],
        constants: list[Constant],
        in_clauses: bool,
    ) -> None:
        self.checking = checking
        self.subordination = checking.subordination
        self.members = members
        self.lemmas = lemmas
        self.in_clauses = in_clauses
        self.splits_outputs = not in_clauses or checking.development.is_extended
        self._objects: dict[Constant, list[Constant]] = {}
        families: list[Constant] = []
        for constant in constants:
            if is_family(constant):
                families.append(constant)
            else:
                self._objects.setdefault(family_of(constant.type), []).append(constant)
        # Judgments are the indices of theorems, and syntax, even with types, those of judgments.
        judgments = {index for family in families for index in binder_families(family.type)}
        self.syntax = {index for family in judgments for index in binder_families(family.type)}
        self._constants: dict[Constant, list[Rule]] = {}
        self._is_data: dict[Constant, bool] = {}

    def is_data(self, family: Constant) -> bool:
        """Whether it is syntax, like `nat`, of which any term is as good as another."""
        found = self._is_data.get(family)
        if found is None:
            found = family.builtin
            if family.type is TYPE:
                for constant in self.checking.signature.constructors(family):
                    if all([part.type is TYPE for part in binder_families(constant.type)]):
                        found = True
            self._is_data[family] = found
        return found

    def constants(self, family: Constant) -> list[Rule]:
        rules = self._constants.get(family)
        if rules is None:
            rules = self._constants[family] = []
            for constant in self._objects.get(family, []):
                rule = Rule(constant, None, constant.type, 1)
                if rule.premises and not (rule.is_directed() and rule.guesses() == 0):
                    rule.cost = 2
                if constant.definition is not None:
                    rule.cost += 1
                rules.append(rule)
            rules.sort(key=lambda rule: len(rule.premises))
        return rules


@final
class Library:
    """For the member of `problem` at `rank`."""

    def __init__(self, problem: Problem, rank: int) -> None:
        self.problem = problem
        self.rank = rank
        self.statement = problem.members[rank][0]
        self.order = problem.members[rank][1]
        # Where a formula and a derivation both shrink, the cases of the derivation decide both.
        measured, binders = positions(self.order), self.statement.binders
        proofs = [at for at in measured if not problem.is_data(family_of(binders[at].type))]
        self.leading = proofs or measured
        self.calls = Calls(problem.checking)
        self.hypotheses = [
            self._lemma(statement, at, INDUCTION_COST)
            for at, (statement, _) in enumerate(problem.members)
        ]
        self.own = self.hypotheses[rank]
        self.results: dict[Constant, Lemma] = {}
        self._by_output: dict[Constant, list[Lemma]] = {}
        self._by_input: dict[Constant, list[Lemma]] = {}
        self._usable: dict[Lemma, bool] = {}
        self._concluding: dict[Constant, list[Rule]] = {}
        self._needing: dict[Constant, list[tuple[Lemma, int]]] = {}
        for lemma in self.hypotheses:
            self._index(lemma)
        self.lemmas = {lemma.statement.family: lemma for lemma in self.hypotheses}
        for age, statement in enumerate(reversed(problem.lemmas)):
            lemma = self._lemma(statement, OUTSIDE, self._cost(statement, age))
            self.lemmas[statement.family] = lemma
            self._index(lemma)

    def _lemma(self, statement: Statement, rank: int, cost: int) -> Lemma:
        return Lemma(statement, len(statement.binders) - self.problem.in_clauses, rank, cost)

    def _cost(self, statement: Statement, age: int) -> int:
        above = self.problem.subordination.directly_above.get(statement.family, [])
        callers = len([family for family in above if family is not statement.family])
        if age < RECENT or (age < NEAR and callers == 0):
            return LEMMA_COST - 1
        return LEMMA_COST if age < NEAR or callers >= POPULAR else LEMMA_COST + 1

    def _index(self, lemma: Lemma) -> None:
        outputs = [f for f in lemma.families(lemma.outputs) if not self.problem.is_data(f)]
        for family in dict.fromkeys(outputs):
            self._by_output.setdefault(family, []).append(lemma)
        wanted = self.own.families(self.own.outputs)
        tells = [f for f in outputs if f not in self.problem.syntax or f in wanted]
        for family in dict.fromkeys(lemma.families(lemma.inputs)) if tells else {}:
            self._by_input.setdefault(family, []).append(lemma)

    def is_usable(self, lemma: Lemma) -> bool:
        """Whether its world holds all contexts of ours. If so, it has been prepared."""
        found = self._usable.get(lemma)
        if found is None:
            theirs = lemma.statement
            misfits = self.calls.misfits(self.statement.blocks, theirs.family, theirs.blocks)
            found = self._usable[lemma] = not misfits
            if found:
                lemma.prepare()
                for result in lemma.results:
                    self.results[result] = lemma
        return found

    def concluding(self, family: Constant) -> list[Rule]:
        """The outputs in `family`: those of the induction hypotheses first, then the latest."""
        rules = self._concluding.get(family)
        if rules is None:
            rules = self._concluding[family] = [
                lemma.rule(result)
                for lemma in self._by_output.get(family, [])
                if self.is_usable(lemma)
                for result in lemma.results
                if family_of(result.type) is family
            ]
        return rules

    def needing(self, family: Constant) -> list[tuple[Lemma, int]]:
        """The inputs that a fact in `family` may set off: premises, or any if there are none."""
        found = self._needing.get(family)
        if found is None:
            found = self._needing[family] = []
            for lemma in self._by_input.get(family, []):
                if self.is_usable(lemma):
                    families = lemma.families(lemma.inputs)
                    proofs = [at for at in lemma.premises if not self.problem.is_data(families[at])]
                    places = proofs or list(range(len(families)))[-1:]
                    found += [(lemma, at) for at in places if families[at] is family]
        return found
