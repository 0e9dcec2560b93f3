"""What can upset a termination claim though each clause keeps to the order."""

from __future__ import annotations

from lfpy.kernel.terms import Constant
from lfpy.syntax.telescope import Telescope
from totality.checking import Checking
from totality.clauses import Clause, all_clauses
from totality.failures import ClauseFailure, MayWait
from totality.holes import Hole
from totality.modes.flow import Flow
from totality.termination.obligations import Obligations


def check_no_waiting(checking: Checking, clause: Clause) -> None:
    """A `%reduces` speaks of derivations, and search may succeed with an equation left waiting.

    None waits on terms whose variables all have values. `clause` relies on its premises' facts.
    """
    if checking.as_twelf(Hole.WAITING_EQUATION):
        return
    _check_values(checking, clause, False)
    pending = _called(clause.telescope)
    while pending:
        family = pending.pop()
        if family not in checking.settled and checking.reduction(family) is not None:
            checking.settled.add(family)
            for lower in all_clauses(checking, family):
                _check_values(checking, lower, True)
                pending += _called(lower.telescope)


def _check_values(checking: Checking, clause: Clause, checks_head: bool) -> None:
    flow = Flow(checking, clause)
    flow.of_facts, flow.checks_head = True, checks_head
    # Whichever rules this claim goes by, those that it rests on may have used every fact.
    was_extended = checking.is_extended
    checking.is_extended = was_extended or checking.development.is_extended
    try:
        flow.check()
    except MayWait:
        raise
    except ClauseFailure:
        return  # It is ill moded, which is an error of its own.
    finally:
        checking.is_extended = was_extended


def check_late_facts(checking: Checking, clause: Clause) -> None:
    """Earlier claims may already rely on the `%reduces` of the family that `clause` joins."""
    if checking.reduction(clause.telescope.head) is not None:
        _check_values(checking, clause, True)
        check_no_waiting(checking, clause)


def check_met_assumptions(checking: Checking, clause: Clause, of_reductions: bool) -> None:
    """`clause` lets old clauses call newer families, and no `%worlds` has seen it.

    So the assumptions that those clauses make must obey the claims made since.
    """
    if checking.as_twelf(Hole.LOCAL_REDUCTION):
        return
    pending = [clause.telescope.head, *_called(clause.telescope)]
    seen: set[Constant] = set()
    while pending:
        family = pending.pop()
        claim = checking.reduction(family) if of_reductions else checking.order(family)
        if family in seen or claim is None:
            continue
        seen.add(family)
        for lower in all_clauses(checking, family):
            obligations = Obligations(checking, lower)
            obligations.has_world, obligations.only_assumptions = False, True
            try:
                obligations.reduces() if of_reductions else obligations.terminates()
            except ClauseFailure as failure:
                failure.met_by = clause
                raise
            pending += _called(lower.telescope)


def _called(clause: Telescope) -> list[Constant]:
    """The families of its premises and assumptions, at any depth."""
    found = []
    for position, used in enumerate(clause.used):
        if not used:
            found += [clause.part(position).head, *_called(clause.part(position))]
    return found
