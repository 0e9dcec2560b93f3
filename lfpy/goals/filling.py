"""Searching for the term of a goal, with the premises that it needs, and no split."""

from __future__ import annotations

from contextlib import suppress
from typing import Final

from lfpy.explain.goals.open_clauses import Blank, OpenClause
from lfpy.explain.tools.source_text import edited_text
from lfpy.explain.tools.wording import code, counted
from lfpy.goals.rewriting import Rewrite, Rewriting, replaces, text_under
from lfpy.goals.sites import Site
from lfpy.goals.standpoints import Standpoint, is_theorem_clause, premise_of
from lfpy.kernel.budget import Budget, LimitError
from lfpy.kernel.terms import Head, Term
from lfpy.prover.search.backward import ALL_CALLS, Backward, End, Goals
from lfpy.prover.search.endings import JUDGING_STEPS, MAX_COST, STYLES, Attempt
from lfpy.prover.search.instances import Instance
from lfpy.prover.search.knowledge import Knowledge
from lfpy.prover.search.lifting import Lifting, MisfitError
from lfpy.prover.search.parameters import variables_in
from totality.kernel.variables import Substitution

EFFORT: Final = 30_000  # Steps, for each style of search.


def filling(site: Site, clause: OpenClause, blank: Blank) -> Rewrite | None:
    """It fills the goals that share an unknown with `blank` too, since each narrows the others."""
    search = _Filling(site, clause, blank)
    if not search.open:
        search.offer(Substitution(site.budget), [])
    elif is_theorem_clause(clause):
        with site.claimed():
            here = Standpoint(site, clause, search.line, True)
            for style in STYLES if here.library.problem.lemmas else STYLES[:1]:
                poll = site.budget.poll
                attempt = Attempt(here.library, here.goal, here.results, lambda _: False, poll)
                search.run(attempt.forwards(style, EFFORT * style.share // 100))
                if search.found is not None:
                    break
    return search.found


class _Filling:
    def __init__(self, site: Site, clause: OpenClause, blank: Blank) -> None:
        self.site = site
        self.clause = clause
        self.line = blank.line
        self.found: Rewrite | None = None
        known = clause.known(self.line).keys()
        lacks = {goal: clause.variables([goal.term]).keys() - known for goal in clause.goals}
        self.blanks, open = [blank], set(lacks[blank])
        while more := [g for g in lacks if g not in self.blanks and lacks[g] & open]:
            self.blanks += more
            open.update(*(lacks[goal] for goal in more))
        # Each comes after those that its type needs.
        self.open: dict[Head, Term] = {v: type for v, type in clause.types.items() if v in open}

    def run(self, knowledge: Knowledge) -> None:
        budget = Budget(EFFORT, "", self.site.budget.poll)
        search, outputs, values = Backward(knowledge, ALL_CALLS, budget), Instance(), []
        unknowns = Substitution(budget)

        def accepts(terms: list[Term], left: int) -> bool:
            budget.spend(JUDGING_STEPS)
            return self._accepts(knowledge, terms)

        with suppress(LimitError):
            for variable, type in self.open.items():
                values.append(search.instances.fresh(unknowns.of(type), None, None, outputs))
                unknowns.values[variable] = values[-1]
            indices = variables_in(list(self.open.values()))
            pairs = zip(self.open, outputs.goals, strict=True)
            goals = Goals([goal for v, goal in pairs if v not in indices], End(values, accepts))
            for cost in range(MAX_COST):
                cuts = search.cuts
                if search.run(goals, cost) or cuts == search.cuts:
                    break

    def _accepts(self, knowledge: Knowledge, terms: list[Term]) -> bool:
        lifting, solved = Lifting(knowledge, self.site.budget), Substitution(self.site.budget)
        try:
            for (variable, type), term in zip(self.open.items(), terms, strict=True):
                solved.values[variable] = lifting.lifted(term, solved.of(type), [])
        except MisfitError:
            return False
        made = knowledge.steps + list(lifting.steps.values())
        steps = knowledge.steps_for(list(solved.values.values()), made)
        return self.offer(solved, [premise_of(step) for step in steps])

    def offer(self, solved: Substitution, premises: list[Term]) -> bool:
        clause = self.clause
        for rewriting in Rewriting.ways(clause):
            rewriting.add_premises(self.line, premises)
            texts = []
            for blank in self.blanks:
                term = solved.of(blank.term)
                texts.append(text_under(rewriting.printer(term), term, blank.depth))
                rewriting.replace(blank.span, texts[-1])
            edits = rewriting.edits()
            new = replaces(self.site, clause, edited_text(clause.span, edits)[0], clause.inputs())
            if new is not None and len(new.goals) <= len(clause.goals) - len(self.blanks):
                self.found = Rewrite(_title(texts, len(premises)), edits)
                return True
        return False


def _title(texts: list[str], premises: int) -> str:
    title = f"Fill this goal with {code(texts[0])}"
    title += f", and {counted(len(texts) - 1, 'other')}" if len(texts) > 1 else ""
    return title + (f", using {counted(premises, 'new premise')}" if premises else "")
