"""What is known in one case of a proof: its facts, and the calls that gave some of them."""

from __future__ import annotations

from typing import Final, final

from lfpy.kernel.budget import Budget
from lfpy.kernel.substitution import instantiate
from lfpy.kernel.terms import Constant, Head, Term
from lfpy.prover.search.descent import Descents
from lfpy.prover.search.keys import Keys
from lfpy.prover.search.library import Library
from lfpy.prover.search.parameters import Subterms, Typed, add_variables, variables_in
from lfpy.prover.search.rules import Lemma, Rule
from totality.kernel.goals import Goal
from totality.kernel.variables import Binder, Substitution, Variable, raised

_NONE: Final[list[Rule]] = []


@final
class Step:
    """A call of `lemma` under `binders`. The outputs among `values` hold its new `variables`."""

    def __init__(self, lemma: Lemma, binders: list[Binder]) -> None:
        self.lemma = lemma
        self.binders = binders
        self.values: list[Term] = []
        self.variables: dict[Head, Term] = {}

    def type_at(self, position: int) -> Term:
        return instantiate(self.lemma.statement.binders[position].type, self.values[:position])

    def image(self, substitution: Substitution) -> Step:
        step = Step(self.lemma, [Binder(b.name, substitution.of(b.type)) for b in self.binders])
        step.values = substitution.of_all(self.values)
        return step

    def inputs(self) -> list[Term]:
        return [self.values[at] for at in self.lemma.inputs]


@final
class Ending:
    """How a case ends: make the calls, and return `outputs`."""

    def __init__(self, steps: list[Step], outputs: list[Term], types: dict[Head, Term]) -> None:
        self.steps = steps
        self.outputs = outputs
        self.types = types


@final
class Knowledge:
    """For `goal`, in which earlier calls have returned `results`."""

    def __init__(self, library: Library, goal: Goal, results: list[Typed], budget: Budget) -> None:
        self.library = library
        self.goal = goal
        self.types = goal.types.copy()
        self.keys = Keys(budget)
        self.descents = Descents(library, goal.inputs, self.types, budget)
        self.steps: list[Step] = []
        self.all_facts: list[Rule] = []
        self._facts: dict[Constant, list[Rule]] = {}
        self._seen: set[int] = set()
        binders = library.statement.binders
        given = [
            Typed(goal.inputs[at], instantiate(binders[at].type, goal.inputs[:at]))
            for at in library.own.inputs
        ]
        # A clause cannot name a parameter of the context, unless an input holds it.
        held = variables_in([part.term for part in given + results])
        in_clauses = library.problem.in_clauses
        variables = {v: type for v, type in goal.types.items() if v in held or not in_clauses}
        self.learn(variables, given + results, 0, budget)

    def facts(self, family: Constant) -> list[Rule]:
        return self._facts.get(family, _NONE)

    def learn(
        self, variables: dict[Head, Term], terms: list[Typed], cost: int, budget: Budget
    ) -> list[Rule]:
        """Add the variables, and the subterms of `terms`. Returns those that are new."""
        self.keys.budget = budget
        subterms = Subterms(self.types, budget)
        for variable, type in variables.items():
            assert isinstance(variable, Variable)
            subterms.add(variable.closed(), type, [])
        for part in terms:
            subterms.add(part.term, part.type, [])
        count = len(self.all_facts)
        for part in subterms.found:
            rule = Rule(None, part.term, part.type, cost)
            # One proof of a judgment is as good as another; but each datum is a fact of its own.
            is_datum = self.library.problem.is_data(rule.family)
            key = self.keys.of(part.term if is_datum else part.type)
            if key not in self._seen:
                self._seen.add(key)
                rule.cost += len(rule.premises) > 0
                self.all_facts.append(rule)
                self._facts.setdefault(rule.family, []).append(rule)
        return self.all_facts[count:]

    def call(self, lemma: Lemma, binders: list[Binder], inputs: list[Term]) -> Step:
        """The call, with a new variable for each output. It is not yet among the `steps`."""
        step, statement = Step(lemma, binders), lemma.statement
        subordination = self.library.problem.subordination
        for at in range(len(inputs) + len(lemma.outputs)):
            if statement.is_input[at]:
                value = inputs[lemma.inputs.index(at)]
            else:
                name, type = statement.binders[at].name, step.type_at(at)
                value = raised(name, binders, type, subordination, step.variables)
            step.values.append(value)
        return step

    def add(self, step: Step) -> None:
        self.steps.append(step)
        self.types.update(step.variables)

    def steps_for(self, terms: list[Term], steps: list[Step]) -> list[Step]:
        """Those of `steps` that give a value to a variable of `terms`, or to one of theirs."""
        wanted = variables_in(terms)
        used: list[Step] = []
        for step in reversed(steps):
            if any([variable in wanted for variable in step.variables]):
                used.append(step)
                for term in step.values + [binder.type for binder in step.binders]:
                    add_variables(term, wanted)
        used.reverse()
        return used
