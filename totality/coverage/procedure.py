"""The coverage procedure: match, or split and go on. Goals are refined in place, on the trail."""

from __future__ import annotations

from typing import Final, final

from lfpy.kernel.budget import LimitError
from lfpy.kernel.terms import TYPE, App, Head, Lam, Term
from lfpy.syntax.telescope import Telescope
from lfpy.unify.resolution import Collector
from lfpy.unify.unknowns import Instance, Unknown, follow, head_of_expansion
from totality.checking import Checking
from totality.clauses import declaration_type
from totality.coverage.contraction import contract
from totality.coverage.matching import CLASH, MATCH, Matcher, Rule
from totality.coverage.saved_goals import Case, Tree
from totality.coverage.splitting import Branch, Split
from totality.facts import Mode, World

MAX_CASES_KEPT: Final = 200
# A run of splits this much longer than the patterns are large is taken to be endless.
SPARE_DEPTH: Final = 100


class EndlessError(Exception):
    pass


@final
class Coverage:
    """Whether `rules` match every instance of the terms `matched`.

    `goal` is the whole type, for reports. The variables of `parts` make up its context.
    """

    def __init__(
        self, checking: Checking, world: World, goal: Term, parts: list[Term], matched: list[Term]
    ) -> None:
        self.checking = checking
        self.store = checking.store
        self.world = world
        self.goal = goal
        self.parts = parts
        self.matched = matched
        self.mode: Mode | None = None  # If set, the blocks' declarations are rules too.
        self.induction: Term | None = None  # For a family with no clause, the input that shrinks.
        self.matcher = Matcher(self.store)
        self.missing: list[Case] = []
        self.missing_count = 0
        self.obstacle: Head | None = None  # It kept a missing case from being split further.
        self._obstacle: Head | None = None  # The same, of the goal at hand.
        self.trees: list[Tree] | None = None  # If set, the tree of splits is added to it.
        self._instances: list[Instance] = []
        self._goals = 0
        self._settled = 0  # Goals that were covered, impossible or empty.
        self._max_depth = 0
        self._leftmost_first = False
        self._contracts = False

    def run(self, rules: list[Rule]) -> None:
        self._contracts = not self.checking.facts.unique.is_empty()
        self._max_depth = SPARE_DEPTH
        mark, depth = self.store.mark(), self.store.budget.depth
        try:
            self._cover(rules, 0, self.trees)
        except EndlessError:
            # Twelf's order of splits need not end. The opposite order often does.
            self.store.undo(mark)
            self.store.budget.depth = depth
            self._try_again(rules)
        self.store.undo(mark)
        for instance in self._instances:
            instance.parameters = []  # Breaks a cycle of references.

    def _try_again(self, rules: list[Rule]) -> None:
        self._leftmost_first = True
        self.missing, self.missing_count, self.obstacle = [], 0, None
        if self.trees is not None:
            self.trees.clear()
        try:
            self._cover(rules, 0, self.trees)
        except EndlessError:
            raise LimitError("splitting goes on without end: the goals repeat") from None

    def _cover(self, rules: list[Rule], depth: int, trees: list[Tree] | None) -> None:
        self._count_goal(rules, depth)
        if self._contracts and not contract(self.checking, self._variables()):
            self._note(trees, "impossible", "", None)
            return
        matcher = self.matcher
        matcher.candidates = []
        survivors: list[Rule] = []
        for rule in rules:
            outcome = matcher.match(rule, self.matched)
            if outcome == MATCH:
                self._note(trees, "covered", rule.name, None)
                return
            if outcome != CLASH or rule.may_recover:
                survivors.append(rule)
        proposed = self._proposed_split(matcher.candidates)
        split = proposed or self._finitary_split()
        if split is None:
            self._note(trees, "missing", "", None)
            self.obstacle = self.obstacle or self._obstacle
            self._add_cases()
            return
        count, settled = self.missing_count, self._settled
        self._descend(split, survivors, depth, self._note(trees, "split", "", split.variable))
        if self.missing_count == count:
            self._settled += 1
        elif proposed is None and settled == self._settled and self._is_idle(split):
            # Every case is missing, and no clause tells them apart: report the goal itself.
            self.missing_count = count
            del self.missing[count:]
            self._add_missing()

    def _add_cases(self) -> None:
        """The goal is missing. Where a proof has yet to start, it starts with the induction."""
        head = None if self.induction is None else head_of_expansion(self.induction)
        if isinstance(head, Unknown) and head.instance is None:
            split, mark = Split(self.checking, head, self._instances), self.store.mark()
            if split.run(self.world) and split.branches:
                for branch in split.branches:
                    branch.enter(self.store)
                    self._add_missing()
                    self.store.undo(mark)
                return
        self._add_missing()

    def _add_missing(self) -> None:
        self.missing_count += 1
        if len(self.missing) < MAX_CASES_KEPT:
            self.missing.append(Case(self.checking, self.goal))

    def _is_idle(self, split: Split) -> bool:
        """Whether its cases say nothing of the other inputs. With no clause, they are a start."""
        has_clauses = (
            self.mode is not None and len(self.checking.signature.clauses(self.mode.family)) > 0
        )
        return has_clauses and split.family.type is TYPE and len(split.branches) > 1

    def _descend(
        self, split: Split, rules: list[Rule], depth: int, trees: list[Tree] | None
    ) -> None:
        mark = self.store.mark()
        self.store.budget.enter()
        for branch in split.branches:
            branch.enter(self.store)
            self._cover(self._with_block_rules(rules, branch), depth + 1, trees)
            self.store.undo(mark)
        self.store.budget.leave()

    def _count_goal(self, rules: list[Rule], depth: int) -> None:
        self._goals += 1
        limit = self.checking.development.limits.goals
        if self._goals > limit:
            raise LimitError(
                f"coverage gave up at the limit on goals, which is {limit:,}", "--max-goals"
            )
        if depth > self._max_depth:
            size = sum(pattern_size(term) for rule in rules for term in rule.patterns)
            self._max_depth = max(self._max_depth, SPARE_DEPTH + size + len(self.matched))
            if depth > self._max_depth and self.matcher.candidates:
                raise EndlessError

    def _note(
        self, trees: list[Tree] | None, outcome: str, clause: str, variable: Unknown | None
    ) -> list[Tree] | None:
        if outcome in ("covered", "impossible"):
            self._settled += 1
        if trees is None:
            return None
        trees.append(Tree(Case(self.checking, self.goal, variable), outcome, clause))
        return trees[-1].children

    def _with_block_rules(self, rules: list[Rule], branch: Branch) -> list[Rule]:
        block, mode = branch.block, self.mode
        if block is None or mode is None:
            return rules
        for position in block.entries:
            if block.telescope.part(position).head is mode.family:
                clause = Telescope(declaration_type(block, position, branch.block_values))
                name = f"{block.telescope.names[position]} of {block.name}"
                rule = input_rule(name, clause, mode)
                rule.may_recover = True
                rules = [*rules, rule]
        return rules

    def _variables(self) -> list[Unknown]:
        """The goal's context, in order."""
        collector = Collector(self.store)
        for part in self.parts:
            collector.visit(part)
        return collector.found

    def _proposed_split(self, candidates: list[Head]) -> Split | None:
        """Of the candidates, the rightmost whose split is not refused."""
        self._obstacle = None
        if not candidates:
            return None
        distinct = set(candidates)
        first = candidates[0]
        assert isinstance(first, Unknown)
        ordered = [first]
        if len(distinct) > 1:
            ordered = [variable for variable in self._variables() if variable in distinct]
        if not self._leftmost_first:
            ordered.reverse()
        for variable in ordered:
            split = Split(self.checking, variable, self._instances)
            if split.run(self.world):
                return split
            self._obstacle = self._obstacle or split.obstacle
        return None

    def _finitary_split(self) -> Split | None:
        """Of the matched variables with no recursive case, the leftmost with the fewest cases."""
        matched: set[Unknown] = set()
        for term in self.matched:
            self._add_variables(term, matched)
        best: Split | None = None
        for variable in reversed(self._variables()):
            if variable.instance is None and variable in matched:
                split = Split(self.checking, variable, self._instances)
                if split.family.builtin and variable in self.matcher.candidates:
                    continue  # It faces a literal, on which even Twelf does not split.
                split.finite_below = 1 << 30 if best is None else len(best.branches)
                if split.run(self.world):
                    best = split
                    if not split.branches:
                        break
        return best

    def _add_variables(self, term: Term, found: set[Unknown]) -> None:
        while isinstance(term, Lam):
            term = term.body
        term = follow(term)
        if term.flex and isinstance(term, App):
            self.store.budget.enter()
            if isinstance(term.head, Unknown):
                found.add(term.head)
            for arg in term.args:
                self._add_variables(arg, found)
            self.store.budget.leave()


def input_rule(name: str, clause: Telescope, mode: Mode) -> Rule:
    args = clause.target.args
    return Rule(name, clause, len(clause.domains), [args[at] for at in mode.inputs])


def pattern_size(term: Term) -> int:
    """Roughly how many splits the pattern `term` can call for."""
    if isinstance(term, Lam):
        return pattern_size(term.body)
    assert isinstance(term, App)
    if term.loose == 0:
        return 8 * term.height
    return 1 + sum([pattern_size(arg) for arg in term.args])
