"""Whether a goal is an instance of a pattern, and if not, which splits might make it one."""

from __future__ import annotations

from typing import Final, final

from mypy_extensions import i64

from lfpy.kernel.conversion import distance, theory_of
from lfpy.kernel.substitution import instantiate, is_defined, is_identity, unfold
from lfpy.kernel.terms import App, Constant, Head, Lam, Term
from lfpy.syntax.telescope import Telescope
from lfpy.unify.inversion import Inversion
from lfpy.unify.resolution import Collector, resolve
from lfpy.unify.solver import same, unify, unsolved
from lfpy.unify.store import Store
from lfpy.unify.unknowns import follow, pattern
from totality.clauses import UNUSED
from totality.kernel.variables import Variable, abstracted, opened

MATCH: Final = 0
CLASH: Final = 1
UNDECIDED: Final = 2


@final
class Rule:
    """Patterns under `depth` binders, and around those the first `count` binders of `clause`.

    These are its variables. One that is `given` a closed value matches only that value.
    """

    def __init__(
        self, name: str, clause: Telescope, count: int, patterns: list[Term], depth: int = 0
    ) -> None:
        self.name = name
        self.clause = clause
        self.count = count
        self.patterns = patterns
        self.depth = depth
        self.given: list[Term | None] | None = None
        # If the patterns hold goal variables, a later split can turn a clash into a match.
        self.may_recover = False


@final
class Matcher:
    """Goal variables, ours or the proof kernel's, are rigid here. It leaves the store as it was."""

    def __init__(self, store: Store) -> None:
        self.store = store
        self.candidates: list[Head] = []  # Proposed so far; may hold repeats.
        self.bodies: list[Term | None] = []  # Each variable's value, without its lambdas.
        self.is_hard = False
        self.is_binding = False  # Set once the rigid parts are known to agree.
        self.keeps_values = False  # Whether `values` will be asked for.

    def match(self, rule: Rule, goal: list[Term]) -> int:
        proposed, self.is_binding = len(self.candidates), False
        for position, term in enumerate(goal):
            if not self._compare(term, rule.patterns[position], rule.depth):
                del self.candidates[proposed:]
                return CLASH
        if len(self.candidates) > proposed:
            return UNDECIDED
        barrier = self.store.barrier
        self.store.barrier = self.store.next_rank
        is_match = self._solve(rule, goal)
        self.store.barrier = barrier
        return MATCH if is_match else UNDECIDED

    def _compare(self, goal: Term, wanted: Term, depth: i64) -> bool:
        """Propose the goal variables that face a rigid part. If `is_binding`, solve patterns."""
        while isinstance(wanted, Lam):
            assert isinstance(goal, Lam)
            goal, wanted = goal.body, wanted.body
            depth += 1
        goal, wanted = follow(goal), follow(wanted)
        assert isinstance(goal, App)
        assert isinstance(wanted, App)
        if wanted.head.loose > depth:
            return not self.is_binding or self._equation(goal, wanted, depth)
        if theory_of(goal) is not None or theory_of(wanted) is not None:
            self.is_hard = True
            return True
        if goal.head is wanted.head:
            self.store.budget.enter()
            agrees = True
            for position in range(len(goal.args)):
                if not self._compare(goal.args[position], wanted.args[position], depth):
                    agrees = False
                    break
            self.store.budget.leave()
            return agrees
        if is_defined(goal) and distance(goal) >= distance(wanted):
            return self._compare(unfold(goal), wanted, depth)
        if is_defined(wanted):
            return self._compare(goal, unfold(wanted), depth)
        head = goal.head
        if isinstance(head, Variable):
            is_open = not head.is_parameter
        else:
            is_open = self.store.flexible(goal) is not None
        if is_open:
            self.candidates.append(head)
        return is_open

    def values(self, rule: Rule) -> list[Term]:
        """After a match, each variable's value; `UNUSED` if the match does not determine one."""
        values: list[Term] = []
        for position, body in enumerate(self.bodies):
            given = None if rule.given is None else rule.given[position]
            if given is None and body is not None:
                given = abstracted(opened(rule.clause.domains[position])[0], body)
            values.append(UNUSED if given is None else given)
        return values

    def _solve(self, rule: Rule, goal: list[Term]) -> bool:
        given = rule.given
        if given is None:
            self.bodies = [None] * rule.count
        else:
            self.bodies = [None if value is None else _body(value) for value in given]
        self.is_hard, self.is_binding = False, True
        for position, term in enumerate(goal):
            if not self._compare(term, rule.patterns[position], rule.depth):
                return False
        return not self.is_hard or self._unify(rule, goal)

    def _equation(self, goal: Term, wanted: App, depth: i64) -> bool:
        slot = len(self.bodies) - (wanted.head.loose - depth)
        args = wanted.args
        for arg in args:
            if arg.loose > depth:
                self.is_hard = True
                return True
        body = self.bodies[slot]
        if body is not None:
            return same(self.store, instantiate(body, args), goal)
        count = len(args)
        if goal.loose <= count and is_identity(args, count, count):
            self.bodies[slot] = goal
            return True
        indices = pattern(args)
        if indices is None:
            self.is_hard = True
            return True
        body = goal
        if goal.loose:
            body = Inversion(self.store, None, indices).rename(goal, 0, True)
        self.bodies[slot] = body
        return body is not None

    def _unify(self, rule: Rule, goal: list[Term]) -> bool:
        """The general case, with an unknown for each variable."""
        store, clause = self.store, rule.clause
        values: list[Term] = []
        for position in range(rule.count):
            value = None if rule.given is None else rule.given[position]
            if value is None and clause.used[position]:
                value = store.fresh(instantiate(clause.domains[position], values), None)
            values.append(UNUSED if value is None else value)
        mark = store.mark()
        is_match = True
        for position, term in enumerate(goal):
            wanted = rule.patterns[position]
            for _ in range(rule.depth):
                term, wanted = Lam("", term), Lam("", wanted)
            is_match = is_match and unify(store, instantiate(wanted, values), term)
        is_match = is_match and not unsolved(store)
        if is_match and self.keeps_values:
            self.bodies = [self._determined(value) for value in values]
        store.undo(mark)
        return is_match

    def _determined(self, value: Term) -> Term | None:
        collector = Collector(self.store)
        collector.visit(value)
        if value is UNUSED or collector.found:
            return None
        return _body(resolve(value, self.store.budget))


def _body(value: Term) -> Term:
    while isinstance(value, Lam):
        value = value.body
    return value


def clashes(term: Term, wanted: Term) -> bool:
    """Whether two constants meet that no instance can reconcile. It only ever saves work."""
    while isinstance(wanted, Lam) and isinstance(term, Lam):
        term, wanted = term.body, wanted.body
    if not isinstance(wanted, App):
        return False
    head = wanted.head
    if not isinstance(head, Constant) or head.distance or head.theory is not None:
        return False
    term = follow(term)
    if not isinstance(term, App):
        return False
    other = term.head
    if other is not head:
        return isinstance(other, Constant) and not other.distance and other.theory is None
    for position in range(len(term.args)):
        if clashes(term.args[position], wanted.args[position]):
            return True
    return False
