"""Splitting a goal until a pattern matches it. The order of splits is that of coverage."""

from __future__ import annotations

from typing import Final

from lfpy.kernel.budget import LimitError
from lfpy.kernel.conversion import convertible
from lfpy.kernel.terms import App, Constant, Head, Lam, Pi, Term
from totality.coverage.matching import Matcher
from totality.facts import UNIQUE_OUTPUT
from totality.failures import Unconfirmed
from totality.kernel.calls import call
from totality.kernel.goals import Goal
from totality.kernel.proofs import Call, Rule, Split, Strategy, UseEquations
from totality.kernel.unifier import Setting
from totality.kernel.variables import Variable
from totality.proving.divisions import Then
from totality.proving.lemmas import Lemmas

MAX_LOOKAHEAD: Final = 2  # Splits in a row that no pattern proposes.
LOOKAHEAD_STEPS: Final = 150_000  # For one goal. If it fails, so does the claim.
SPARE_DEPTH: Final = 100  # A run of splits this much longer than the patterns are large is endless.


class EndlessError(Exception):
    pass


class Search:
    """What the strategies of one claim share."""

    def __init__(self, lemmas: Lemmas) -> None:
        self.lemmas = lemmas
        self.checking = lemmas.checking
        self.matcher = Matcher(self.checking.store)
        self.matcher.keeps_values = True
        self.is_leftmost_first = False
        self.goals = 0  # Those that no pattern matched.
        self.endless: set[tuple[Setting, Term]] = set()  # Closed types with a recursive case.
        self.stop_at = 0  # When the budget has spent this much, the present look ahead gives up.


class Cover(Strategy):
    """The splits towards one set of patterns. A subclass says what they are, and what follows."""

    def __init__(self, search: Search) -> None:
        self.search = search
        self.depth = 0
        self.joined: list[tuple[Head, Head]] = []  # Derivations that `%unique` was applied to.

    def moved(self, goal: Goal) -> Cover:
        """A copy whose terms are those of `goal`, which one rule has made of the last."""
        raise NotImplementedError

    def terms(self, goal: Goal) -> list[Term]:
        raise NotImplementedError

    def match(self, goal: Goal) -> Strategy | None:
        """How to go on, if a pattern matches. If not, the matcher holds the proposed splits."""
        raise NotImplementedError

    def size(self) -> int:
        """Roughly how many splits the patterns can call for."""
        raise NotImplementedError

    def missing(self, goal: Goal) -> Unconfirmed:
        raise NotImplementedError

    def choose(self, goal: Goal) -> Rule:
        state = self._entered(goal)
        then = state.match(goal)
        if then is not None:
            return then.choose(goal)
        rule = state._refinement(goal)
        self.search.stop_at = goal.setting.budget.spent() + LOOKAHEAD_STEPS
        for spare in range(1, MAX_LOOKAHEAD + 1):
            rule = rule or state._lookahead(goal, spare)
        if rule is None:
            raise state.missing(goal)
        return rule

    def _entered(self, goal: Goal) -> Cover:
        state = self.moved(goal)
        state.depth, state.joined = self.depth + 1, self.joined
        if state.depth > SPARE_DEPTH and state.depth > SPARE_DEPTH + state.size():
            raise EndlessError
        self.search.matcher.candidates = []
        return state

    def _refinement(self, goal: Goal) -> Rule | None:
        search = self.search
        search.goals += 1
        limit = search.checking.development.limits.goals
        if search.goals > limit:
            message = f"the proof gave up at the limit on goals, which is {limit:,}"
            raise LimitError(message, "--max-goals")
        candidates = search.matcher.candidates
        return self._joining(goal) or self._proposed(goal, candidates) or self._finite(goal)

    def _proposed(self, goal: Goal, candidates: list[Head]) -> Rule | None:
        """Of the candidates, the rightmost whose split leaves no equation waiting."""
        distinct = set(candidates)
        ordered = candidates[:1]
        if len(distinct) > 1:
            ordered = [head for head in _context(goal, self.terms(goal)) if head in distinct]
        if not self.search.is_leftmost_first:
            ordered.reverse()
        for head in ordered:
            if isinstance(head, Variable) and _is_clean(goal, head):
                return Split(head, self)
        return None

    def _finite(self, goal: Goal) -> Rule | None:
        """Of the variables with no recursive case, the one with the fewest cases."""
        best: Variable | None = None
        endless = self.search.endless
        for head in reversed(_context(goal, self.terms(goal))):
            key = (goal.setting, goal.types[head])
            if isinstance(head, Variable) and key not in endless and _is_clean(goal, head):
                count = len(goal.cases(head))
                if count == 0:
                    return Split(head, self)
                if not key[1].flex and not _is_finite(goal, head):
                    endless.add(key)
                elif (best is None or count < len(goal.cases(best))) and _is_finite(goal, head):
                    best = head
        return None if best is None else Split(best, self)

    def _joining(self, goal: Goal) -> Rule | None:
        """Apply `%unique` to two derivations that agree on their inputs, but not on an output."""
        checking = self.search.checking
        if checking.facts.unique.is_empty():
            return None
        by_family: dict[Head, list[tuple[Variable, App]]] = {}
        for head, type in goal.types.items():
            if not isinstance(type, App) or not isinstance(type.head, Constant):
                continue
            mode = checking.unique(type.head)
            if mode is None or not isinstance(head, Variable):
                continue
            if not checking.subordination.within(mode.family, goal.setting.statement.family):
                continue
            unique = [at for at, sign in enumerate(mode.signs) if sign == UNIQUE_OUTPUT]
            earlier = by_family.setdefault(type.head, [])
            for other, theirs in earlier:
                agree = [
                    convertible(a, theirs.args[at], checking.budget)
                    for at, a in enumerate(type.args)
                ]
                if (head, other) in self.joined or all([agree[at] for at in unique]):
                    continue
                then, derivations = Then(UseEquations(self)), [head.closed(), other.closed()]
                rule = self.search.lemmas.call(goal, mode, [type, theirs], derivations, then)
                if rule is not None:
                    self.joined = [*self.joined, (head, other)]
                    return rule
            earlier.append((head, type))
        return None

    def _lookahead(self, goal: Goal, spare: int) -> Rule | None:
        """A split that nothing proposes, but that leaves no case missing."""
        for head in reversed(goal.types) if spare else []:
            if goal.setting.budget.spent() > self.search.stop_at:
                return None
            if isinstance(head, Variable) and _can_split(goal, head):
                rule = Split(head, self)
                if self._settles(goal, rule, spare - 1):
                    return rule
        return None

    def _settles(self, goal: Goal, rule: Rule, spare: int) -> bool:
        if isinstance(rule, Split):
            cases = goal.split(rule.variable)
        else:
            assert isinstance(rule, Call)
            cases = call(goal, rule.callee, rule.binders, rule.inputs, rule.parts).use_equations()
        for case in cases:
            if goal.setting.budget.spent() > self.search.stop_at or self.depth >= SPARE_DEPTH:
                return False
            state = self._entered(case)
            if state.match(case) is None:
                step = state._refinement(case)
                if step is None and state._lookahead(case, spare) is None:
                    return False
                if step is not None and not state._settles(case, step, spare):
                    return False
        return True


def _can_split(goal: Goal, variable: Variable) -> bool:
    setting = goal.setting
    if variable.is_parameter or variable.family.builtin:
        return False
    return setting.subordination.within(variable.family, setting.statement.family)


def _is_clean(goal: Goal, variable: Variable) -> bool:
    if not _can_split(goal, variable):
        return False
    return not any([len(case.unifier.waiting) > 0 for case in goal.cases(variable)])


def _is_finite(goal: Goal, variable: Variable) -> bool:
    subordination = goal.setting.subordination
    for case in goal.cases(variable):
        heads: dict[Head, None] = {}
        _add_heads(None, goal, case.unifier.solved.of(case.value), heads)
        for head in heads:
            assert isinstance(head, Variable)
            if not head.is_parameter and subordination.within(variable.family, head.family):
                return False
    return True


def _context(goal: Goal, terms: list[Term]) -> list[Head]:
    """The variables of `terms` by first occurrence, each after those that its type needs."""
    found: dict[Head, None] = {}
    entered: set[Head] = set()
    for term in terms:
        _add_heads(entered, goal, term, found)
    return list(found)


def _add_heads(entered: set[Head] | None, goal: Goal, term: Term, found: dict[Head, None]) -> None:
    """With `entered`, the variables whose types were looked at, it looks at types too."""
    while isinstance(term, Lam):
        term = term.body
    if not term.flex:
        return
    goal.setting.budget.enter()
    if isinstance(term, Pi):
        _add_heads(entered, goal, term.domain, found)
        _add_heads(entered, goal, term.body, found)
    elif isinstance(term, App):
        head = term.head
        if head.flex and entered is not None and head not in entered:
            entered.add(head)
            _add_heads(entered, goal, goal.types[head], found)
        if head.flex:
            found[head] = None
        for arg in term.args:
            _add_heads(entered, goal, arg, found)
    goal.setting.budget.leave()
