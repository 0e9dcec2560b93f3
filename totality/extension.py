"""The extended mode: a second way to verify a claim, tried when Twelf's rules refuse it."""

from __future__ import annotations

from typing import Final

from lfpy.elaborate.failures import Failure
from lfpy.kernel.budget import Budget, LimitError
from lfpy.kernel.terms import Constant
from totality.checking import Checking
from totality.coverage.inputs import check_inputs
from totality.facts import Claim, Facts, Group
from totality.failures import CombinationsMissing, Gap, InputsMissing, Unconfirmed
from totality.kernel import calls
from totality.kernel.goals import Goal, first_goal
from totality.kernel.proofs import Call, Rule, Split, Strategy, UseEquations
from totality.kernel.unifier import Setting
from totality.proving.confirmation import Found, confirm
from totality.proving.joint import Joint
from totality.proving.lemmas import Lemmas
from totality.proving.split_choice import EndlessError, Search
from totality.verification import verify

MAX_REPORTED: Final = 12


def verify_extended(
    facts: Facts, claim: Claim, budget: Budget | None = None
) -> tuple[list[Failure], Found | None]:
    """Why `claim` fails; or else nothing, and for a `%total` the kernel's proof."""
    checking = Checking(facts, None, budget)
    checking.is_extended = True
    failures = verify(checking, claim)
    if failures:
        return failures, None
    try:
        return [], confirm(facts, claim, True, budget)
    except Unconfirmed as failure:
        group = claim.group
        # With a budget, only the verdict is wanted.
        if failure.gap is not Gap.INPUTS or group is None or budget is not None:
            return [failure], None
        told = [_missing(Checking(facts), group, family) for family in claim.families]
        return [found for found in told if found is not None] or [failure], None


def _missing(checking: Checking, group: Group, family: Constant) -> Failure | None:
    gaps = open_combinations(checking, group, family, MAX_REPORTED)
    for gap in gaps:
        if gap.gap is not Gap.INPUTS:
            return gap
    world = checking.world(family)
    if gaps and world is not None and not any([len(gap.terms) > 0 for gap in gaps]):
        try:
            check_inputs(checking, checking.mode(family), world)
        except InputsMissing as failure:
            return failure
    return CombinationsMissing(checking.mode(family), gaps) if gaps else None


def open_combinations(
    checking: Checking, group: Group, family: Constant, limit: int
) -> list[Unconfirmed]:
    """The first goals that the clauses leave open. It proves nothing, and so may go on past one."""
    setting = Setting(group.statements[family], checking.subordination, checking.budget)
    start = Joint(Search(Lemmas(checking)), group, list(checking.signature.clauses(family)))
    pending: list[tuple[Goal, Strategy]] = [(first_goal(setting), start)]
    found: list[Unconfirmed] = []
    while pending and len(found) < limit:
        goal, strategy = pending.pop()
        try:
            rule = strategy.choose(goal)
        except Unconfirmed as failure:
            found.append(failure.with_traceback(None))
            continue
        except EndlessError:
            raise LimitError("splitting goes on without end: the goals repeat") from None
        for left in reversed(_left_by(goal, rule)):
            assert rule.then is not None
            pending.append((left, rule.then))
    return found


def _left_by(goal: Goal, rule: Rule) -> list[Goal]:
    if isinstance(rule, Split):
        return goal.split(rule.variable)
    if isinstance(rule, Call):
        return [calls.call(goal, rule.callee, rule.binders, rule.inputs, rule.parts)]
    return goal.use_equations() if isinstance(rule, UseEquations) else []
