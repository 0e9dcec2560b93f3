"""Calling theorems on the facts at hand, cheapest call first, to learn new facts."""

from __future__ import annotations

from heapq import heappop, heappush
from typing import Final, final

from lfpy.kernel.budget import Budget
from lfpy.kernel.expansion import expand_variable
from lfpy.kernel.substitution import instantiate, mark_variables, shift
from lfpy.kernel.terms import TYPE, Pi, Term, family_of
from lfpy.prover.search.backward import NEVER, NO_CALLS, Backward, End, Goals, Todo
from lfpy.prover.search.instances import Instance
from lfpy.prover.search.inversion import invert
from lfpy.prover.search.keys import head_key, mixed
from lfpy.prover.search.knowledge import Knowledge, Step
from lfpy.prover.search.parameters import Typed, under
from lfpy.prover.search.rules import OUTSIDE, Lemma, Rule
from lfpy.unify.unknowns import Context, abstract
from totality.kernel.statements import Block
from totality.kernel.variables import Binder, abstracted, quantified

SPARE_COST: Final = 3  # What the inputs of a call may cost, besides the fact that sets it off.
OBVIOUS_COST: Final = 2  # A call whose outputs can be had for this much tells nothing.


@final
class Call:
    def __init__(self, lemma: Lemma, binders: list[Binder], inputs: list[Term]) -> None:
        self.lemma = lemma
        self.binders = binders
        self.inputs = inputs


@final
class Forward:
    """Unless it `uses_lemmas`, only the induction hypotheses are called."""

    def __init__(self, knowledge: Knowledge, uses_lemmas: bool, budget: Budget) -> None:
        self.knowledge = knowledge
        self.library = knowledge.library
        self.uses_lemmas = uses_lemmas
        self.budget = budget
        self.search = Backward(knowledge, NO_CALLS, budget)
        self.search.is_frugal = True
        # By cost and age: calls to make, and facts whose consequences are still to be drawn.
        self.queue: list[tuple[int, int, object]] = []
        self.serial = 0
        self.costs: dict[int, int] = {}  # The least of each call so far.
        self.made: set[int] = set()
        self.depths: dict[Rule, int] = {}  # The cost of the call that gave each fact.

    def run(self, max_steps: int) -> None:
        """Until there are so many steps or no more; or until the budget raises its error."""
        for lemma in self.library.hypotheses:
            if self.library.is_usable(lemma):
                for blocks in self._contexts(lemma, self.knowledge.all_facts):
                    self._derive(lemma, blocks, None, -1)
        if self.uses_lemmas:
            for fact in self.knowledge.all_facts:
                self._push(2, fact)
        while self.queue and len(self.knowledge.steps) < max_steps:
            cost, _, item = heappop(self.queue)
            if isinstance(item, Call):
                self._make(item, cost)
            else:
                assert isinstance(item, Rule)
                self._set_off(item)

    def _push(self, cost: int, item: object) -> None:
        self.serial += 1
        heappush(self.queue, (cost, self.serial, item))

    def _set_off(self, fact: Rule) -> None:
        for lemma, number in self.library.needing(fact.family):
            if lemma.rank != OUTSIDE or self.uses_lemmas:
                for blocks in self._contexts(lemma, [fact]):
                    self._derive(lemma, blocks, fact, number)

    def _contexts(self, lemma: Lemma, facts: list[Rule]) -> list[list[Block]]:
        """No binders; and those blocks of its world that could go with a fact or a free input."""
        found: list[list[Block]] = [[]]
        for fact in facts if lemma.bindable else []:
            families = [family_of(domain) for domain in fact.domains] or lemma.free
            for first in lemma.statement.blocks:
                own = first.families[first.some :]
                rest = list(families)
                for family in own:
                    if family in rest:
                        rest.remove(family)
                if len(rest) == len(families):
                    continue
                runs = [[first]]
                for second in lemma.statement.blocks:
                    if second.entries and second.families[second.some] in rest:
                        runs.append([first, second])
                found += [run for run in runs if run not in found]
        return found

    def _derive(self, lemma: Lemma, blocks: list[Block], fact: Rule | None, number: int) -> None:
        """Queue each call under instances of `blocks` that has `fact` as its input `number`."""
        search, store = self.search, self.search.store
        if lemma.rank != OUTSIDE and not self.knowledge.descents.ways[lemma.rank]:
            return
        mark, context = store.mark(), self._entered(blocks)
        inputs = Instance()
        for domain in lemma.domains:
            type = instantiate(domain, inputs.values)
            inputs.values.append(search.instances.fresh(type, context, None, inputs))
        goals = [inputs.goals[at] for at in lemma.premises if not self._is_datum(lemma, at)]
        bound = SPARE_COST
        spent = lemma.cost - (lemma.rank != OUTSIDE)
        spent += 0 if fact is None else self.depths.get(fact, 0)

        def record(terms: list[Term], left: int) -> bool:
            self._record(lemma, blocks, terms, spent + bound - left)
            return False

        whole = [abstract(value, context, None) for value in inputs.values]
        end = End([*whole, _whole_context(context)], record)
        is_open = lemma.rank != OUTSIDE or lemma.is_existential or not goals
        end.price, end.priced = (
            (1 if lemma.rank != OUTSIDE else 2) if is_open else NEVER,
            len(whole),
        )
        todo: Todo = Goals(goals, end)
        if fact is not None:
            instance = search.instances.solve(fact, inputs.goals[number])
            if instance is None:
                store.undo(mark)
                return
            todo = Goals(instance.goals + goals, end)
        search.call(lemma, inputs.values, context, todo, bound)
        store.undo(mark)

    def _is_datum(self, lemma: Lemma, number: int) -> bool:
        return self.library.problem.is_data(family_of(lemma.domains[number]))

    def _entered(self, blocks: list[Block]) -> Context | None:
        context: Context | None = None
        for block in blocks:
            values: list[Term] = []
            for at, binder in enumerate(block.binders):
                type = instantiate(binder.type, values)
                if at < block.some:
                    values.append(self.search.store.fresh(type, context))
                else:
                    context = Context(context, binder.name, type)
                    values = [*[shift(value, 1, 0) for value in values], expand_variable(0, type)]
        return context

    def _record(self, lemma: Lemma, blocks: list[Block], terms: list[Term], cost: int) -> None:
        binders: list[Binder] = []
        context = terms[-1]
        while isinstance(context, Pi):
            binders.append(Binder(context.name, context.domain))
            context = context.body
        count = len(binders)
        inputs = [under(term, count) for term in terms[:-1]]
        seen, start = [False] * count, 0
        for term in inputs:
            mark_variables(term, seen, count, 0)
        for block in blocks:
            if not any(seen[start : start + len(block.entries)]):
                return
            start += len(block.entries)
        call = Call(lemma, binders, inputs)
        key = self._key(call)
        if cost < self.costs.get(key, NEVER):
            self.costs[key] = cost
            self._push(cost, call)

    def _key(self, call: Call) -> int:
        """Calls that differ only in the proofs of their premises have outputs of the same types."""
        keys, key = self.search.keys, head_key(call.lemma.statement.family)
        for binder in call.binders:
            key = mixed(key, keys.of(binder.type))
        for at, input in enumerate(call.inputs):
            if at not in call.lemma.premises:
                key = mixed(key, keys.of(input))
        return key

    def _make(self, call: Call, cost: int) -> None:
        key, knowledge = self._key(call), self.knowledge
        if key in self.made:
            return
        self.made.add(key)
        step = knowledge.call(call.lemma, call.binders, call.inputs)
        if self._is_obvious(step):
            return
        invert(step, knowledge, self.budget)
        knowledge.add(step)
        self.search.table = {}
        for fact in knowledge.learn(step.variables, results_of(step), 1, self.budget):
            self.depths[fact] = cost
            self._push(cost + 2, fact)

    def _is_obvious(self, step: Step) -> bool:
        search, store = self.search, self.search.store
        context: Context | None = None
        for binder in step.binders:
            context = Context(context, binder.name, binder.type)
        values, outputs = list(step.values), Instance()
        for at in step.lemma.outputs:
            type = instantiate(step.lemma.statement.binders[at].type, values[:at])
            values[at] = search.instances.fresh(type, context, None, outputs)
        is_data = self.library.problem.is_data
        goals = [goal for goal in outputs.goals if not is_data(family_of(goal.type))]
        mark = store.mark()
        found = search.run(Goals(goals, End([], _accept)), OBVIOUS_COST)
        store.undo(mark)
        return found


def results_of(step: Step) -> list[Typed]:
    binders = step.binders
    return [
        Typed(abstracted(binders, step.values[at]), quantified(binders, step.type_at(at)))
        for at in step.lemma.outputs
    ]


def _accept(terms: list[Term], left: int) -> bool:
    return True


def _whole_context(context: Context | None) -> Term:
    type: Term = TYPE
    while context is not None:
        type, context = Pi(context.name, context.type, type), context.outer
    return type
