"""A clause as a tree of what is written, in which each part may get a type or be left blank."""

from __future__ import annotations

from collections.abc import Sequence
from typing import final

from lfpy.kernel.expansion import expanded_head
from lfpy.kernel.substitution import instantiate
from lfpy.kernel.terms import App, Constant, Head, Term
from lfpy.prover.search.knowledge import Ending, Step
from lfpy.prover.search.parameters import arguments, entered, variables_in
from totality.kernel.goals import Goal
from totality.kernel.statements import Statement
from totality.kernel.variables import Variable


@final
class Part:
    """`term`, which is `body` under its own `parameters`. `parts` are the written arguments."""

    def __init__(self, term: Term, type: Term, types: dict[Head, Term]) -> None:
        self.term = term
        self.type = type
        self.parameters: list[Variable] = []
        self.parts: list[Part] = []
        whole = expanded_head(term)
        self.variable = whole if isinstance(whole, Variable) else None  # If that is all it is.
        inner = entered(term, type, self.parameters)
        assert isinstance(inner.term, App)
        self.body = inner.term
        self.body_type = inner.type
        if self.variable is None:
            self.parts = _written(self.body, types)
        self.is_typed = False
        self.is_blank = False  # Written as `_`, or as the variable `alias`.
        self.alias: Variable | None = None

    def visible(self) -> list[Part]:
        """Itself and what is written inside it, outer parts first."""
        found = [self]
        for part in [] if self.is_blank else self.parts:
            found += part.visible()
        return found


def _written(term: App, types: dict[Head, Term]) -> list[Part]:
    hidden = term.head.implicit if isinstance(term.head, Constant) else 0
    return [Part(arg.term, arg.type, types) for arg in arguments(term, types)[hidden:]]


@final
class Line:
    """The head or a premise: the family of `statement` applied to `args`, under `parameters`."""

    def __init__(
        self,
        statement: Statement,
        parameters: list[Variable],
        args: list[Term],
        types: dict[Head, Term],
    ) -> None:
        self.family = statement.family
        self.parameters = parameters
        self.typed = list(parameters)  # Those whose types are written.
        self.args = args
        self.parts = _written(App(self.family, args), types)
        is_input = statement.is_input[self.family.implicit :]
        self.inputs = [part for at, part in enumerate(self.parts) if is_input[at]]
        self.outputs = [part for at, part in enumerate(self.parts) if not is_input[at]]


@final
class Draft:
    """The clause for `ending`. It must cover `goals`, of which the first is its own."""

    def __init__(self, goal: Goal, ending: Ending, before: Sequence[Step] = ()) -> None:
        statement = goal.setting.statement
        self.goals = [goal]
        self.types = ending.types
        outputs = iter(ending.outputs)
        args = [
            goal.inputs[at] if statement.is_input[at] else next(outputs)
            for at in range(len(statement.binders) - 1)
        ]
        self.head = Line(statement, [], args, self.types)
        self.premises = [self._premise(step) for step in [*before, *ending.steps]]
        # The calls whose outputs choose between it and other clauses.
        self.before = self.premises[: len(before)]
        self.declared: list[Head] = []  # The variables that get a binder in front.

    def declare_all(self) -> None:
        """Bind every variable, each after those that its type needs."""
        for line in [self.head, *self.premises]:
            self._declare(line.args + [parameter.shape for parameter in line.parameters])

    def _declare(self, terms: list[Term]) -> None:
        for variable in variables_in(terms):
            if variable in self.types and variable not in self.declared:
                self._declare([self.types[variable]])
                self.declared.append(variable)

    def _premise(self, step: Step) -> Line:
        parameters: list[Variable] = []
        values: list[Term] = []
        for binder in step.binders:
            parameters.append(Variable(binder.name, instantiate(binder.type, values), True))
            values.append(parameters[-1].closed())
        args = [instantiate(value, values) for value in step.values]
        return Line(step.lemma.statement, parameters, args, self.types)

    def patterns(self) -> list[Part]:
        """The arguments that give values to variables, in running order."""
        return self.head.inputs + [part for line in self.premises for part in line.outputs]

    def uses(self) -> list[Part]:
        return [part for line in self.premises for part in line.inputs] + self.head.outputs

    def visible(self) -> list[Part]:
        return visible(self.patterns() + self.uses())


def visible(parts: list[Part]) -> list[Part]:
    return [inner for part in parts for inner in part.visible()]
