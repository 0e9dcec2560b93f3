"""Missing cases in which no output exists, so that the inputs have to be refuted."""

from __future__ import annotations

from lfpy.explain.coverage.case_clauses import Statement
from lfpy.explain.tools.hint_budget import trial
from lfpy.explain.tools.sketch import Sketch
from lfpy.explain.tools.wording import MAX_LISTED, code, with_lines
from lfpy.kernel.budget import Budget
from lfpy.kernel.substitution import instantiate
from lfpy.kernel.terms import App, Pi, Term, family_of
from lfpy.syntax.diagnostics import Diagnostic
from lfpy.unify.unknowns import Instance, Unknown
from totality.coverage.saved_goals import Case
from totality.coverage.splitting import Split
from totality.facts import Facts


class Opened:
    """The case of `statement`, with an unknown for each of its variables."""

    def __init__(self, statement: Statement, facts: Facts, budget: Budget) -> None:
        self.statement = statement
        self.facts = facts
        self.budget = budget
        self.checking = trial(facts, budget)
        self.world = self.checking.world(statement.mode.family)
        self.unknowns: list[Unknown] = []
        values: list[Term] = []
        telescope = statement.case.telescope
        for domain in telescope.domains:
            self.unknowns.append(self.checking.store.unknown(instantiate(domain, values), None))
            values.append(self.unknowns[-1].closed())
        self.goal = instantiate(telescope.target, values)

    def _split(self, position: int) -> Split | None:
        instances: list[Instance] = []
        split = Split(self.checking, self.unknowns[position], instances)
        return split if split.run(self.world) else None

    def has_no_output(self) -> bool:
        sketch = self.statement.sketch
        for at in self.statement.mode.outputs:
            position = sketch.variable(sketch.goal.target.args[at])
            split = None if position is None else self._split(position)
            if split is not None and not split.branches:
                return True
        return False

    def offer_cases(self, found: Diagnostic) -> None:
        """If the inputs are mere variables, show the forms of the derivation that has fewest."""
        sketch = self.statement.sketch
        positions = [sketch.variable(term) for term in self.statement.inputs]
        splits = {
            at: split
            for at in positions
            if at is not None and isinstance(family_of(sketch.types[at]).type, Pi)
            if (split := self._split(at)) is not None and 0 < len(split.branches) <= MAX_LISTED
        }
        if None in positions or not splits:
            return
        best = min(splits, key=lambda at: len(splits[at].branches))
        store, heads = self.checking.store, []
        for branch in splits[best].branches:
            mark = store.mark()
            branch.enter(store)
            heads.append(self._head(Case(self.checking, self.goal)))
            store.undo(mark)
        typed = code(f"{sketch.show(sketch.values[best])} : {sketch.show(sketch.types[best])}")
        found.notes.append(with_lines(f"by the forms that {typed} can take, that is", heads))

    def _head(self, case: Case) -> str:
        sketch = Sketch(case.telescope, case.count, self.facts.development.scope, self.budget)
        mode, call = self.statement.mode, sketch.goal.target
        assert isinstance(call, App)
        sites = sketch.sites([call.args[at] for at in mode.inputs if at >= mode.family.implicit])
        return sketch.head(mode, [site for site in sites if isinstance(site, int)])
