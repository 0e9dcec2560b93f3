"""Verifying a claim: which checks it takes, in the order in which Twelf makes them."""

from __future__ import annotations

from collections.abc import Callable

from lfpy.elaborate.failures import Failure
from lfpy.kernel.budget import LimitError
from lfpy.kernel.telescope import Telescope
from lfpy.kernel.terms import Constant
from totality import holes
from totality.checking import Checking
from totality.clauses import (
    Clause,
    all_clauses,
    block_clauses,
    constant_clause,
    constant_clauses,
    with_declared_head,
)
from totality.coverage.inhabitation import check_values
from totality.coverage.inputs import check_inputs
from totality.coverage.outputs import Outputs
from totality.facts import ANY, Claim, Facts, World
from totality.failures import Aliased, NoWorld, StarMode
from totality.modes.flow import Flow
from totality.modes.freeness import check_freeness
from totality.termination.obligations import Obligations
from totality.uniqueness import check_no_overlap
from totality.worlds import WorldCheck


def verify(checking: Checking, claim: Claim) -> list[Failure]:
    """Why `claim` does not hold, with at most one failure for each clause; empty if it holds."""
    if claim.clause is not None:
        _each(checking, [constant_clause(claim.clause)], _new_clause)
        return checking.failures
    for number, family in enumerate(claim.families):
        try:
            _verify_family(checking, claim, number, family)
        except Failure as failure:
            checking.fail(failure)
    if claim.kind == "unique" and not checking.failures:
        for family in claim.families:
            _each(checking, all_clauses(checking, family), _uniqueness_flow)
            _check_block_worlds(checking, family)
    return checking.failures


def _verify_family(checking: Checking, claim: Claim, number: int, family: Constant) -> None:
    if claim.kind == "mode":
        _each(checking, constant_clauses(family), _modes)
    elif claim.kind == "worlds":
        _each(checking, constant_clauses(family), _worlds)
    elif claim.kind == "terminates":
        _terminates(checking, family)
    elif claim.kind == "reduces":
        _reduces(checking, family)
    elif claim.kind == "total":
        _total(checking, family)
    else:
        _refuse_aliases(checking, family)
        check = check_inputs if claim.kind == "covers" else check_no_overlap
        check(checking, claim.modes[number], _world(checking, family))


def twelf_excuses(facts: Facts, claim: Claim, failed: Checking) -> list[str]:
    """The unsound rules by which Twelf accepts a claim that has `failed`; none if it does not."""
    if not failed.consulted:
        return []
    lenient = Checking(facts, holes.ALL)
    if not _passes(lenient, claim):
        return []
    needed = [hole for hole in holes.ALL if hole in lenient.consulted or hole in failed.consulted]
    for hole in list(needed):
        fewer = [other for other in needed if other != hole]
        if _passes(Checking(facts, fewer), claim):
            needed = fewer
    return needed


def holds_with_effort(facts: Facts, claim: Claim) -> bool:
    """Whether the sound rules prove `claim` if coverage splits further than Twelf does.

    A true claim that Twelf accepts for a wrong reason is thus kept. It is not tried on others,
    so that what lfpy accepts, Twelf does too.
    """
    for lookahead in (1, 2):
        checking = Checking(facts)
        checking.lookahead = lookahead
        if _passes(checking, claim):
            return True
    return False


def _passes(checking: Checking, claim: Claim) -> bool:
    try:
        return not verify(checking, claim)
    except LimitError:
        return False


def _each(
    checking: Checking, clauses: list[Clause], check: Callable[[Checking, Clause], None]
) -> None:
    for clause in clauses:
        if not checking.faulty or clause.key not in checking.faulty:
            try:
                check(checking, clause)
            except Failure as failure:
                checking.faulty.add(clause.key)
                checking.fail(failure)


def _modes(checking: Checking, clause: Clause) -> None:
    Flow(checking, clause).check()


def _new_clause(checking: Checking, clause: Clause) -> None:
    """Freezing does not stop a `%clause`. It adds no derivation, but it can make search loop."""
    _modes(checking, clause)
    family, constant = clause.telescope.head, clause.constant
    if constant is None or constant.definition is None or checking.order(family) is None:
        return
    if constant in family.clauses and not checking.as_twelf(holes.LATE_CLAUSE):
        Obligations(checking, clause).terminates_late()


def _uniqueness_flow(checking: Checking, clause: Clause) -> None:
    Flow(checking, clause, True).check()


def _worlds(checking: Checking, clause: Clause) -> None:
    WorldCheck(checking, clause, _world(checking, clause.telescope.head)).check()


def _descent(checking: Checking, clause: Clause) -> None:
    Obligations(checking, clause).terminates()
    if clause.block is not None or _calls_replaced_mode(checking, clause.telescope):
        Flow(checking, clause).check()


def _reduction(checking: Checking, clause: Clause) -> None:
    Obligations(checking, clause).reduces()


def _outputs(checking: Checking, clause: Clause) -> None:
    Outputs(checking, clause).check()


def _values(checking: Checking, clause: Clause) -> None:
    flow = Flow(checking, clause)
    flow.with_parameters = True
    check_values(checking, clause, flow.check())


def _world(checking: Checking, family: Constant) -> World:
    world = checking.world(family)
    if world is None:
        raise NoWorld(family)
    return world


def _refuse_aliases(checking: Checking, family: Constant) -> None:
    """Splitting would miss the constants that reach a family through a definition."""
    subordination = checking.subordination
    if subordination.aliased:
        for lower in subordination.members(subordination.aliased & subordination.below(family)):
            raise Aliased(family, lower)


def _terminates(checking: Checking, family: Constant) -> None:
    _each(checking, all_clauses(checking, family), _descent)
    _check_block_worlds(checking, family)


def _check_block_worlds(checking: Checking, family: Constant) -> None:
    _each(checking, block_clauses(checking, family, checking.world(family)), _worlds)


def _calls_replaced_mode(checking: Checking, telescope: Telescope) -> bool:
    """Whether the clause may have been checked against a mode that no longer holds."""
    for position, used in enumerate(telescope.used):
        if not used:
            part = telescope.part(position)
            mode = checking.facts.modes.get(part.head)
            if mode is not None and mode.replaces:
                return not checking.as_twelf(holes.MODE_REPLACED)
            if part.domains and _calls_replaced_mode(checking, part):
                return True
    return False


def _reduces(checking: Checking, family: Constant) -> None:
    clauses = all_clauses(checking, family)
    hidden = checking.development.signature.hidden_clauses.get(family)
    if hidden and not checking.as_twelf(holes.ALIAS_CLAUSE):
        clauses += [Clause(Telescope(with_declared_head(c.type)), c) for c in hidden]
    _each(checking, clauses, _reduction)
    _check_block_worlds(checking, family)


def _total(checking: Checking, family: Constant) -> None:
    _refuse_aliases(checking, family)
    _terminates(checking, family)
    mode = checking.facts.modes.entries[family]
    if ANY in mode.signs:
        raise StarMode(mode, mode.signs.index(ANY))
    world = _world(checking, family)
    try:
        check_inputs(checking, mode, world)
    except Failure as failure:
        checking.fail(failure)
    clauses = all_clauses(checking, family)
    _each(checking, clauses, check_freeness)
    _each(checking, clauses, _outputs)
    if not checking.as_twelf(holes.NO_VALUE):
        _each(checking, clauses, _values)
