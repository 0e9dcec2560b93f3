"""The function that the proof kernel checks for a theorem, as nested cases and calls."""

from __future__ import annotations

from lfpy.explain.tools.kernel_goals import Names
from lfpy.explain.tools.sketch import atom
from lfpy.kernel.expansion import expanded_head
from lfpy.kernel.terms import TYPE, App, Constant, Head, Term
from lfpy.loader.jobs import ClaimJob
from lfpy.loader.prover_directives import checked_proof
from lfpy.loader.state import State
from lfpy.syntax.telescope import telescope_of
from lfpy.verdicts.report import Theorem
from lfpy.view.timeline import seen_at
from totality.conjectures import named_family
from totality.facts import Mode
from totality.kernel.goals import Goal
from totality.kernel.order import Comparison, measure
from totality.kernel.proofs import Call, Return, Rule, Split, Strategy, UseEquations
from totality.kernel.statements import Order, Statement
from totality.kernel.variables import Variable, abstracted, quantified
from totality.proving.confirmation import prove_total


def proof_lines(state: State, theorem: Theorem) -> list[str] | None:
    """Has the kernel check `theorem` again. `None` if it had no proof."""
    if theorem.keyword != "total":
        return _found_proof(state, theorem)
    group = state.facts.total.get(theorem.family)
    jobs = [job for step in state.steps for job in step.jobs if isinstance(job, ClaimJob)]
    job = next((job for job in jobs if job.claim.group is group), None)
    if group is None or job is None or job.confirmed is None:
        return None
    pages: list[Page] = []

    def watch(strategy: Strategy) -> Strategy:
        modes, orders = state.facts.modes.entries, state.facts.orders.entries
        pages.append(Page({f: (modes[f], orders[f].order) for f in group.statements}))
        return Watched(strategy, pages[-1], Names(state.development.scope), 0, None)

    with seen_at(state, job.position):
        prove_total(state.facts, group, watch, job.is_extended)
    # The first attempt may have been given up, for another order of splits.
    return _joined(pages[-len(group.statements) :])


def _found_proof(state: State, theorem: Theorem) -> list[str] | None:
    """No proof is kept, so the search runs again, with just the lemmas that it used."""
    steps = [step for step in state.steps if theorem.conjecture in step.conjectures.values()]
    if not steps or steps[0].uses is None:
        return None
    group = list(steps[0].conjectures.values())
    pages: list[Page] = []

    def watch(strategy: Strategy) -> Strategy:
        pages.append(Page({member.stand_in: (member.mode, member.order) for member in group}))
        return Watched(strategy, pages[-1], Names(state.development.scope), 0, None)

    with seen_at(state, steps[0].end):
        checked_proof(state.facts, group, steps[0].uses, watch)
    return _joined(pages) or None


def _joined(pages: list[Page]) -> list[str]:
    return [line for page in pages for line in ["", *page.lines]][1:]


class Page:
    """The text for one family of `group`, which gives each by rank, with its mode and order."""

    def __init__(self, group: dict[Constant, tuple[Mode, Order]]) -> None:
        self.group = group
        self.lines: list[str] = []

    def descent(self, goal: Goal, call: Call, values: list[Term]) -> Comparison:
        caller, ranked = goal.setting.statement, list(self.group)
        ours, theirs = [self.group[statement.family][1] for statement in (caller, call.callee)]
        return Comparison(
            measure(theirs, call.callee, values, call.binders),
            ranked.index(call.callee.family) >= ranked.index(caller.family),
            measure(ours, caller, goal.inputs, []),
        )


class Watched(Strategy):
    """Follows `strategy`, and writes down what the `last` rule made of its goal."""

    def __init__(
        self,
        strategy: Strategy,
        page: Page,
        names: Names,
        depth: int,
        last: tuple[Goal, Rule] | None,
    ) -> None:
        self.strategy = strategy
        self.page = page
        self.names = names
        self.depth = depth
        self.last = last

    def choose(self, goal: Goal) -> Rule:
        step = Watched(self.strategy, self.page, self.names.copy(), self.depth, self.last)
        step._arrive(goal)
        rule = self.strategy.choose(goal)
        step._announce(goal, rule)
        if isinstance(rule, Split):
            return Split(rule.variable, step._next(goal, rule))
        if isinstance(rule, UseEquations):
            return UseEquations(step._next(goal, rule))
        if isinstance(rule, Call):
            call = Call(rule.callee, rule.binders, rule.inputs, step._next(goal, rule))
            call.parts, call.division, call.by = rule.parts, rule.division, rule.by
            return call
        return rule

    def _next(self, goal: Goal, rule: Rule) -> Watched:
        assert rule.then is not None
        return Watched(rule.then, self.page, self.names, self.depth, (goal, rule))

    def _say(self, text: str) -> None:
        self.page.lines.append("  " * self.depth + text)

    def _arrive(self, goal: Goal) -> None:
        if self.last is None:
            mode = self.page.group[goal.setting.statement.family][0]
            for at in reversed(mode.inputs):
                self.names.suggest(expanded_head(goal.inputs[at]) or TYPE.head, mode.names[at])
            self._say(f"{self.names.judgment(goal, goal.setting.statement, goal.inputs)}, for all")
            self.depth += 2
            for variable in goal.types:
                self._say(self.names.typed(goal, variable))
            self.depth -= 1
            return
        before, rule = self.last
        if isinstance(rule, Call):
            self._called(before, rule, goal)
            return
        split = rule.variable if isinstance(rule, Split) else None
        equations = self._equations(before, goal, split)
        if split is None:
            self._say(f"so {', '.join(equations) or 'nothing changes'}")
            return
        rest = f", so {', '.join(equations[1:])}" if equations[1:] else ""
        if len(before.cases(split)) == 1:
            self._say(f"the only case is {equations[0]}{rest}")
        else:
            self.depth += 1
            self._say(f"case {equations[0]}{rest}")
            self.depth += 1
        for instance in goal.instances:
            if instance.parameters[0] not in before.types:
                entries = [self.names.typed(goal, entry) for entry in instance.parameters]
                self._say(f"where the block {instance.block.name} gives {', '.join(entries)}")

    def _equations(self, before: Goal, goal: Goal, first: Variable | None) -> list[str]:
        """What became of `first`, and of the other variables that the reader has met."""
        values, names = goal.substitution.values, self.names
        solved: list[Head] = [] if first is None else [first]
        for head in [head for head in names.given if head in values and head is not first]:
            same = expanded_head(values[head])
            if isinstance(same, Variable) and same not in names.given:
                names.given[same] = names.given.pop(head)
            elif head in before.types:
                solved.append(head)
        return [
            f"{names.show(goal, App(head, []))} = {names.show(goal, values.get(head, atom('_')))}"
            for head in solved
        ]

    def _called(self, before: Goal, call: Call, goal: Goal) -> None:
        names, callee, values = self.names, call.callee, goal.made
        if callee.decreases or callee.equations:
            facts = [names.comparison(goal, c) for c in goal.comparisons[len(before.comparisons) :]]
            directive = "%reduces" if callee.decreases else "%unique"
            derivations = [values[-1]]
            if not callee.decreases:
                derivations.insert(0, values[len(telescope_of(callee.family).domains)])
            shown = [names.show(goal, abstracted(call.binders, term)) for term in derivations]
            told = f": {', '.join(facts)}" if facts else ""
            self._say(f"use the {directive} of {callee.family.name} on {' and '.join(shown)}{told}")
            return
        outputs = [head for head in goal.types if head not in before.types]
        if _has_derivation(callee):
            type = quantified(call.binders, App(callee.family, values[:-1]))
            result = f"{callee.family.name} for {names.ascribed(goal, App(outputs[-1], []), type)}"
        else:
            result = names.show(goal, quantified(call.binders, App(named_family(callee), values)))
            result += f" for {', '.join(names.typed(goal, h) for h in outputs) or 'nothing'}"
        reason = ""
        if callee.family in self.page.group:
            descent = names.comparison(goal, self.page.descent(before, call, values))
            reason = f", by induction: {descent}"
        self._say(f"call {result}{reason}")

    def _announce(self, goal: Goal, rule: Rule) -> None:
        if isinstance(rule, Split):
            count, typed = len(goal.cases(rule.variable)), self.names.typed(goal, rule.variable)
            if count != 1:
                self._say(f"split {typed}" if count else f"impossible: there is no {typed}")
        elif isinstance(rule, UseEquations) and not goal.use_equations():
            self._say("impossible: their outputs differ")
        elif isinstance(rule, Return):
            statement = goal.setting.statement
            outputs = iter(rule.outputs)
            given = zip(goal.inputs, statement.is_input, strict=True)
            args = [value if is_input else next(outputs) for value, is_input in given]
            if _has_derivation(statement):
                conclusion = self.names.show(goal, App(statement.family, args[:-1]))
                self._say(f"return {self.names.show(goal, args[-1])} : {conclusion}")
            else:
                shown = [self.names.show(goal, output) for output in rule.outputs]
                self._say(f"return {', '.join(shown) or 'nothing'}")


def _has_derivation(statement: Statement) -> bool:
    """That of a `%total` ends in one. The prover's has the arguments of its family alone."""
    return len(statement.binders) > len(telescope_of(statement.family).domains)
