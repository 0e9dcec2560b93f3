"""Higher-order pattern unification with postponement. It never guesses.

Invariant: every assignment is forced, so the solutions of the problem are exactly the instances
of the assignments that satisfy the postponed equations. `False` means that there are none; the
caller then undoes the trail.
"""

from __future__ import annotations

from mypy_extensions import mypyc_attr

from lfpy.kernel.budget import Budget
from lfpy.kernel.conversion import convertible, distance, theory_of
from lfpy.kernel.substitution import expose, instantiate, is_defined, is_identity, unfold
from lfpy.kernel.terms import App, Bound, Constant, Head, Lam, Pi, Term, Theory, bound
from lfpy.unify.inversion import IMPOSSIBLE, STUCK, Inversion, prune
from lfpy.unify.resolution import resolve
from lfpy.unify.store import Equation, Store
from lfpy.unify.unknowns import Instance, Unknown, follow, pattern, type_in


@mypyc_attr(allow_interpreted_subclasses=True)
class Domain(Theory):
    """A theory that can also solve equations. Every operator's `theory` is one of these."""

    def unify(self, store: Store, left: App, right: App) -> bool:
        """As `equate`, where one side has an operator of this domain as its head."""
        raise NotImplementedError

    def normalised(self, term: App, budget: Budget) -> App:
        """`term`, whose head is an operator of this domain, with its arithmetic done."""
        return term


def unify(store: Store, left: Term, right: Term) -> bool:
    """Solve `left = right`, and then the postponed equations that this wakes."""
    return equate(store, left, right) and (not store.postponed or wake(store))


def wake(store: Store) -> bool:
    """Retry postponed equations until none has a solved blocker."""
    while True:
        woken: list[Equation] = []
        asleep: list[Equation] = []
        for equation in store.postponed:
            store.budget.step()
            is_woken = any(blocker.solution is not None for blocker in equation.blockers)
            (woken if is_woken else asleep).append(equation)
        if not woken:
            return True
        store.replace_postponed(asleep)
        for equation in woken:
            if not equate(store, equation.left, equation.right):
                return False


def unsolved(store: Store) -> list[Equation]:
    """The postponed equations whose sides are not equal by now."""
    return [e for e in store.postponed if not same(store, e.left, e.right)]


def same(store: Store, left: Term, right: Term) -> bool:
    """Decide `left = right` with every unknown held rigid."""
    if left is right:
        return True
    if not left.flex and not right.flex:
        return convertible(left, right, store.budget)
    store.budget.enter()
    result = _same(store, follow(left), follow(right))
    store.budget.leave()
    return result


def _same(store: Store, left: Term, right: Term) -> bool:
    if left is right:
        return True
    if isinstance(left, Lam):
        return isinstance(right, Lam) and same(store, left.body, right.body)
    if isinstance(left, App) and isinstance(right, App) and left.head is right.head:
        if theory_of(left) is None:
            for position in range(len(left.args)):
                if not same(store, left.args[position], right.args[position]):
                    return False
            return True
    elif isinstance(left, Pi) and isinstance(right, Pi):
        return same(store, left.domain, right.domain) and same(store, left.body, right.body)
    elif isinstance(left, App) and is_defined(left) and distance(left) >= distance(right):
        return same(store, unfold(left), right)
    elif isinstance(right, App) and is_defined(right):
        return same(store, left, unfold(right))
    if theory_of(left) is None and theory_of(right) is None:
        return False
    budget = store.budget
    return convertible(resolve(left, budget), resolve(right, budget), budget)


def equate(store: Store, left: Term, right: Term) -> bool:
    """Solve `left = right` without waking other equations."""
    if left is right:
        return True
    store.budget.enter()
    result = _equate(store, follow(left), follow(right))
    store.budget.leave()
    return result


def _equate(store: Store, left: Term, right: Term) -> bool:
    if left is right:
        return True
    if isinstance(left, App) and isinstance(right, App):
        return _applications(store, left, right)
    if isinstance(left, Lam):
        return isinstance(right, Lam) and equate(store, left.body, right.body)
    left, right = expose(left), expose(right)
    return (
        isinstance(left, Pi)
        and isinstance(right, Pi)
        and equate(store, left.domain, right.domain)
        and equate(store, left.body, right.body)
    )


def _applications(store: Store, left: App, right: App) -> bool:
    theory = theory_of(left) or theory_of(right)
    if theory is not None:
        assert isinstance(theory, Domain)
        return theory.unify(store, left, right)
    first, second = store.flexible(left), store.flexible(right)
    if first is not None:
        if first is second:
            return _same_unknown(store, first, left, right)
        if second is not None:
            return _two_unknowns(store, first, left, second, right)
        return solve(store, first, left, right)
    if second is not None:
        return solve(store, second, right, left)
    # Definitions are strict, hence injective, so equal heads need no unfolding.
    if left.head is not right.head:
        if is_defined(left) and is_defined(right):
            budget = store.budget
            if convertible(resolve(left, budget), resolve(right, budget), budget):
                return True
        if is_defined(left) and distance(left) >= distance(right):
            return equate(store, unfold(left), right)
        if is_defined(right):
            return equate(store, left, unfold(right))
        return _merge_instances(store, left.head, right.head) and equate(store, left, right)
    for position in range(len(left.args)):
        if not equate(store, left.args[position], right.args[position]):
            return False
    return True


def solve(store: Store, unknown: Unknown, flex: App, other: App) -> bool:
    """Solve `flex = other`, where `unknown` is the head of `flex` and not that of `other`."""
    obstacle = _invert(store, unknown, flex.args, other)
    if obstacle == 0:
        return True
    if obstacle == IMPOSSIBLE:
        return False
    if obstacle == STUCK and _imitate(store, unknown, flex.args, other):
        return equate(store, flex, other)
    store.postpone(flex, other, [unknown])
    return True


def _invert(store: Store, unknown: Unknown, args: list[Term], other: Term) -> int:
    """Assign `unknown` so that, applied to `args`, it is `other`. Returns the obstacle, or 0."""
    count = len(args)
    in_scope = other.loose <= count and is_identity(args, count, count)
    if in_scope and not store.may_occur(unknown, other):
        store.assign(unknown, other)
        return 0
    indices = pattern(args)
    if indices is None:
        return -1
    if other.loose == 0 and not store.may_occur(unknown, other):
        store.assign(unknown, other)
        return 0
    inversion = Inversion(store, unknown, indices)
    inversion.higher_order = any(isinstance(arg, Lam) for arg in args)
    solution = inversion.rename(other, 0, True)
    if solution is None:
        return inversion.obstacle
    store.assign(unknown, solution)
    return 0


def _imitate(store: Store, unknown: Unknown, args: list[Term], other: App) -> bool:
    """Give the pattern the rigid head of `other`, so that only the stuck parts are postponed."""
    head: Head = other.head
    if isinstance(head, Constant) and head.theory is None:
        type = head.type
    elif isinstance(head, Unknown):
        type = head.whole_type()
    elif isinstance(head, Bound):
        indices = pattern(args)
        assert indices is not None
        index = len(indices) - 1 - indices.index(head.loose - 1)
        head, type = bound(index), type_in(unknown.context, index)
    else:
        return False
    values: list[Term] = []
    for _ in other.args:
        type = expose(type)
        assert isinstance(type, Pi)
        values.append(store.fresh(instantiate(type.domain, values), unknown.context))
        type = type.body
    store.assign(unknown, App(head, values))
    return True


def _two_unknowns(store: Store, first: Unknown, left: App, second: Unknown, right: App) -> bool:
    if _invert(store, first, left.args, right) == 0:
        return True
    if second.solution is not None or first.solution is not None:
        return equate(store, left, right)
    if _invert(store, second, right.args, left) != 0:
        is_lazy = (
            store.is_reconstructing and pattern(left.args) is None and pattern(right.args) is None
        )
        store.postpone(left, right, [first] if is_lazy else [first, second])
    return True


def _same_unknown(store: Store, unknown: Unknown, left: App, right: App) -> bool:
    ours, theirs = pattern(left.args), pattern(right.args)
    if ours is not None and theirs is not None:
        keep = [ours[position] == theirs[position] for position in range(len(ours))]
        if all(keep):
            return True
        if store.has_symmetry:
            # Only a variable that is missing on the other side is then sure to be unused.
            keep = [index in theirs for index in ours]
            if not all(keep) and prune(store, unknown, keep):
                return equate(store, left, right)
        elif prune(store, unknown, keep):
            return True
    if not same(store, left, right):
        store.postpone(left, right, [unknown])
    return True


def _merge_instances(store: Store, left: Head, right: Head) -> bool:
    """Two parameters are equal only as the same parameter of the same block instance."""
    if store.barrier or not isinstance(left, Unknown) or not isinstance(right, Unknown):
        return False
    ours: Instance | None = left.instance
    theirs: Instance | None = right.instance
    if ours is None or theirs is None or ours.block is not theirs.block:
        return False
    if ours.parameters.index(left) != theirs.parameters.index(right):
        return False
    for position in range(len(ours.values)):
        if not equate(store, ours.values[position], theirs.values[position]):
            return False
    if left.solution is None and right.solution is None:
        for position, parameter in enumerate(ours.parameters):
            store.assign(parameter, theirs.parameters[position].applied())
    return True
