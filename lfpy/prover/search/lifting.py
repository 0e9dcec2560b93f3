"""Turning the outputs of theorems inside a term into calls that come before it."""

from __future__ import annotations

from typing import final

from lfpy.kernel.budget import Budget
from lfpy.kernel.substitution import apply, expose, instantiate
from lfpy.kernel.terms import App, Constant, Head, Pi, Term
from lfpy.prover.search.keys import Keys, head_key, mixed
from lfpy.prover.search.knowledge import Ending, Knowledge, Step
from lfpy.prover.search.parameters import (
    binders_of,
    bound_over,
    entered,
    needed,
    type_of_head,
    variables_in,
)
from lfpy.prover.search.rules import Lemma
from lfpy.unify.resolution import resolve
from lfpy.unify.solver import unify
from lfpy.unify.store import Store
from totality.checking import Checking
from totality.kernel.statements import Block
from totality.kernel.variables import Binder, Variable, abstracted
from totality.proving.witnesses import Witnesses


class MisfitError(Exception):
    """A call stands under binders that are no part of any context of its world."""


def ending_of(knowledge: Knowledge, outputs: list[Term], budget: Budget) -> Ending | None:
    lifting, statement = Lifting(knowledge, budget), knowledge.library.statement
    values = list(knowledge.goal.inputs)
    try:
        for number, at in enumerate(knowledge.library.own.outputs):
            type = instantiate(statement.binders[at].type, values[:at])
            values[at] = lifting.lifted(outputs[number], type, [])
    except MisfitError:
        return None
    lifted = [values[at] for at in knowledge.library.own.outputs]
    steps = knowledge.steps_for(lifted, knowledge.steps + list(lifting.steps.values()))
    return Ending(steps, lifted, lifting.types)


@final
class Lifting:
    def __init__(self, knowledge: Knowledge, budget: Budget) -> None:
        self.knowledge = knowledge
        self.budget = budget
        self.types = knowledge.types.copy()
        self.steps: dict[int, Step] = {}

    def lifted(self, term: Term, type: Term, outer: list[Variable]) -> Term:
        """`type` holds no output of a theorem."""
        self.budget.step()
        scope = list(outer)
        body = entered(term, type, scope).term
        assert isinstance(body, App)
        head = body.head
        args: list[Term] = []
        rest = type_of_head(head, self.types)
        lemma = self.knowledge.library.results.get(head) if isinstance(head, Constant) else None
        count = 0 if lemma is None else len(lemma.inputs)
        function: Term | None = None
        for at in range(len(body.args) + 1):
            if lemma is not None and at == count:
                function, rest = self._output(lemma, head, args, scope)
                args = []
            if at < len(body.args):
                rest = expose(rest)
                assert isinstance(rest, Pi)
                args.append(self.lifted(body.args[at], instantiate(rest.domain, args), scope))
                rest = rest.body
        result = App(head, args) if function is None else apply(function, args)
        own = scope[len(outer) :]
        return abstracted(binders_of(own), bound_over(result, own))

    def _output(
        self, lemma: Lemma, head: Head, inputs: list[Term], scope: list[Variable]
    ) -> tuple[Term, Term]:
        """The value of that output of the call, and its type."""
        checking = self.knowledge.library.problem.checking
        fitting = Fitting(Checking(checking.facts, None, self.budget), lemma, scope, self.types)
        binders, parameters = fitting.context(needed(inputs, scope))
        inputs = [bound_over(input, parameters) for input in inputs]
        keys, key = Keys(self.budget), head_key(lemma.statement.family)
        for term in inputs + [binder.type for binder in binders]:
            key = mixed(key, keys.of(term))
        step = self.steps.get(key)
        if step is None:
            step = self.steps[key] = self.knowledge.call(lemma, binders, inputs)
            self.types.update(step.variables)
        assert isinstance(head, Constant)
        at, values = lemma.outputs[lemma.results.index(head)], [p.closed() for p in parameters]
        value, type = instantiate(step.values[at], values), instantiate(step.type_at(at), values)
        held = variables_in([value])
        if any([p in held and p not in scope for p in parameters]):
            raise MisfitError
        return value, type


@final
class Fitting:
    """Makes instances of blocks out of the parameters in `scope`, and new ones where they lack."""

    def __init__(
        self, checking: Checking, lemma: Lemma, scope: list[Variable], types: dict[Head, Term]
    ) -> None:
        self.checking = checking
        self.store: Store = checking.store
        self.blocks = lemma.statement.blocks
        self.scope = scope
        self.types = types
        self.chosen: list[Variable] = []

    def context(self, wanted: list[Variable]) -> tuple[list[Binder], list[Variable]]:
        """Binders that hold all of `wanted`, and the parameter for each."""
        for parameter in wanted:
            if parameter not in self.chosen and not any(
                self._instance(block, parameter) for block in self.blocks
            ):
                raise MisfitError
        binders = binders_of(self.chosen)
        held = variables_in([binder.type for binder in binders])
        if any([parameter in held for parameter in self.scope]):
            raise MisfitError
        return binders, self.chosen

    def _instance(self, block: Block, wanted: Variable) -> bool:
        if wanted.family not in block.families[block.some :]:
            return False
        values: list[Term] = []
        for binder in block.binders[: block.some]:
            values.append(self.store.fresh(instantiate(binder.type, values), None))
        return self._entries(block, values, [], wanted)

    def _entries(
        self, block: Block, values: list[Term], entries: list[Variable], wanted: Variable
    ) -> bool:
        store = self.store
        if len(values) == len(block.binders):
            return wanted in entries and self._finish(entries)
        binder, mark = block.binders[len(values)], store.mark()
        type = instantiate(binder.type, values)
        family = block.families[len(values)]
        for parameter in [wanted] + [p for p in self.scope if p is not wanted]:
            is_free = parameter not in entries and parameter not in self.chosen
            if is_free and parameter.family is family and unify(store, parameter.shape, type):
                more = [*values, parameter.closed()]
                if self._entries(block, more, [*entries, parameter], wanted):
                    return True
            store.undo(mark)
        new = Variable(binder.name, type, True)
        return self._entries(block, [*values, new.closed()], [*entries, new], wanted)

    def _finish(self, entries: list[Variable]) -> bool:
        types = [resolve(entry.shape, self.store.budget) for entry in entries]
        at_hand = {v: type for v, type in self.types.items() if not isinstance(type, Pi)}
        found = Witnesses(self.checking, at_hand).complete(types)
        if found is None:
            return False
        for at, entry in enumerate(entries):
            entry.shape = found[at]
        self.chosen += entries
        return True
