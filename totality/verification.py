"""Twelf's checks of a claim, in its order. They explain failures, and prove no theorem."""

from __future__ import annotations

from collections.abc import Callable
from typing import Final

from lfpy.elaborate.failures import Failure
from lfpy.kernel.budget import Budget, LimitError
from lfpy.kernel.terms import Constant, family_of
from lfpy.syntax.telescope import Telescope, telescope_of
from totality.checking import Checking
from totality.clauses import (
    Clause,
    all_clauses,
    block_clauses,
    constant_clause,
    constant_clauses,
    with_declared_head,
)
from totality.coverage.inputs import beside_drafts, check_inputs
from totality.coverage.outputs import Outputs
from totality.facts import ANY, Claim, Facts, Reduction, World
from totality.failures import Aliased, ClauseFailure, InputsMissing, Lacking, NoWorld, StarMode
from totality.holes import Hole
from totality.modes.flow import Flow
from totality.modes.freeness import check_freeness
from totality.termination.obligations import Obligations
from totality.termination.search_hazards import (
    check_late_facts,
    check_met_assumptions,
    check_no_waiting,
)
from totality.uniqueness import check_no_overlap
from totality.worlds import WorldCheck

BLAME_STEPS: Final = 200_000  # For finding out which holes a claim needs.


def verify(checking: Checking, claim: Claim) -> list[Failure]:
    """Why `claim` does not pass, with at most one failure for each clause; empty if it does."""
    if claim.clause is not None:
        family = claim.families[0]
        if checking.is_extended and claim.clause not in checking.signature.clauses(family):
            return []  # A definition that search never uses need not obey the mode.
        _each(checking, [constant_clause(claim.clause)], _new_clause)
        return checking.failures
    if claim.is_renewal and checking.as_twelf(Hole.THAWED):
        return []
    for number, family in enumerate(claim.families):
        try:
            _verify_family(checking, claim, number, family)
        except Failure as failure:
            checking.fail(failure)
    if claim.kind == "unique" and not checking.failures:
        for family in claim.families:
            _each(checking, constant_clauses(checking, family), _uniqueness_flow)
    return checking.failures


def _verify_family(checking: Checking, claim: Claim, number: int, family: Constant) -> None:
    if claim.kind == "mode":
        _each(checking, constant_clauses(checking, family), _modes)
    elif claim.kind == "worlds":
        _each(checking, constant_clauses(checking, family), _worlds)
    elif claim.kind == "terminates":
        _terminates(checking, family)
        if claim.is_late:
            _each(checking, block_clauses(checking, family), _late_descent)
    elif claim.kind == "reduces":
        for owner, reduction in reversed(claim.reductions):
            is_last = reduction is checking.reduction(family)
            if owner is family and (is_last or not checking.as_twelf(Hole.REPEATED_PATTERN)):
                _reduces(checking, family, reduction)
    elif claim.kind == "total":
        _total(checking, family)
    else:
        _refuse_aliases(checking, family)
        check = check_inputs if claim.kind == "covers" else check_no_overlap
        check(checking, claim.modes[number], _world(checking, family))


def twelf_excuses(facts: Facts, claim: Claim, failed: Checking) -> list[Hole]:
    """The unsound rules by which Twelf accepts a claim that has `failed`; none if it does not."""
    if not failed.consulted:
        return []
    lenient = Checking(facts, list(Hole))
    if not _passes(lenient, claim):
        return []
    needed = [hole for hole in Hole if hole in lenient.consulted or hole in failed.consulted]
    budget = Budget(BLAME_STEPS, "", facts.development.limits.poll)
    for hole in list(needed):
        fewer = [other for other in needed if other != hole]
        if fewer and _passes(Checking(facts, fewer, budget), claim):
            needed = fewer
    return needed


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
    family = clause.telescope.head
    if checking.mode(family).replaces and not checking.as_twelf(Hole.MODE_REPLACED):
        _check_callers(checking, clause)
    if not _is_defined(clause) or checking.order(family) is None:
        return
    is_clause = clause.constant in checking.signature.clauses(family)
    if is_clause and not checking.as_twelf(Hole.LATE_CLAUSE):
        obligations = Obligations(checking, clause)
        obligations.terminates_late()
        _check_surroundings(checking, clause, obligations, False)
        check_late_facts(checking, clause)


def _check_callers(checking: Checking, clause: Clause) -> None:
    """`clause` need not obey its family's old mode, on which those above may have relied."""
    family = family_of(clause.telescope.type)
    for caller in checking.facts.modes.entries:
        if checking.subordination.within(family, family_of(caller.atom)):
            try:
                for old in constant_clauses(checking, caller):
                    if _calls_replaced_mode(checking, old.telescope):
                        _modes(checking, old)
            except ClauseFailure as failure:
                failure.met_by = clause
                raise


def _is_defined(clause: Clause) -> bool:
    return clause.constant is not None and clause.constant.definition is not None


def _check_surroundings(
    checking: Checking, clause: Clause, obligations: Obligations, of_reductions: bool
) -> None:
    """Whether the clause runs only under assumptions that obey the claims that it relies on."""
    if obligations.has_world:
        # The `%worlds` has seen only the declared constants that name their family outright.
        constant = clause.constant
        is_defined = _is_defined(clause) and not checking.as_twelf(Hole.LATE_CLAUSE)
        if constant is None or is_defined or clause.telescope is not telescope_of(constant):
            _worlds(checking, clause)
    elif obligations.has_local_premises:
        check_met_assumptions(checking, clause, of_reductions)
    if obligations.needs_facts and not of_reductions:
        check_no_waiting(checking, clause)


def _uniqueness_flow(checking: Checking, clause: Clause) -> None:
    Flow(checking, clause, True).check()


def _worlds(checking: Checking, clause: Clause) -> None:
    WorldCheck(checking, clause, _world(checking, clause.telescope.head)).check()


def _descent(checking: Checking, clause: Clause) -> None:
    obligations = Obligations(checking, clause)
    obligations.terminates()
    if clause.block is not None or _calls_replaced_mode(checking, clause.telescope):
        Flow(checking, clause).check()
    _check_surroundings(checking, clause, obligations, False)


def _late_descent(checking: Checking, clause: Clause) -> None:
    Obligations(checking, clause).terminates_late()


def _outputs(checking: Checking, clause: Clause) -> None:
    Outputs(checking, clause).check()


def _calls_are_total(checking: Checking, clause: Clause) -> None:
    telescope = clause.telescope
    for position in range(len(telescope.domains) - 1, -1, -1):
        callee = telescope.part(position).head
        if not telescope.used[position] and checking.total(callee) is None:
            raise Lacking("totality", clause, position, callee, "total")


def _world(checking: Checking, family: Constant) -> World:
    world = checking.world(family)
    if world is None:
        raise NoWorld(family)
    return world


def _refuse_aliases(checking: Checking, family: Constant) -> None:
    """Twelf's splitting would miss the constants that reach a family through a definition."""
    if checking.is_extended:
        return  # The kernel's splitting sees them.
    for lower in checking.development.aliases.entries:
        if checking.subordination.within(lower, family):
            raise Aliased(family, lower)


def _terminates(checking: Checking, family: Constant) -> None:
    _each(checking, all_clauses(checking, family), _descent)


def _calls_replaced_mode(checking: Checking, telescope: Telescope) -> bool:
    """Whether the clause may have been checked against a mode that no longer holds."""
    for position, used in enumerate(telescope.used):
        if not used:
            part = telescope.part(position)
            mode = checking.facts.modes.get(part.head)
            if mode is not None and mode.replaces:
                return not checking.as_twelf(Hole.MODE_REPLACED)
            if part.domains and _calls_replaced_mode(checking, part):
                return True
    return False


def _reduces(checking: Checking, family: Constant, reduction: Reduction) -> None:
    def check(checking: Checking, clause: Clause) -> None:
        obligations = Obligations(checking, clause)
        obligations.reduction = reduction
        obligations.reduces()
        _check_surroundings(checking, clause, obligations, True)

    clauses = all_clauses(checking, family)
    hidden = checking.signature.hidden_clauses.get(family)
    if hidden and not checking.as_twelf(Hole.ALIAS_CLAUSE):
        clauses += [Clause(Telescope(with_declared_head(c.type)), c) for c in hidden]
    _each(checking, clauses, check)


def _total(checking: Checking, family: Constant) -> None:
    _refuse_aliases(checking, family)
    _terminates(checking, family)
    mode = checking.mode(family)
    if ANY in mode.signs:
        raise StarMode(mode, mode.signs.index(ANY))
    world = _world(checking, family)
    if checking.is_extended:
        # Coverage is left to the kernel, in which clauses may share it out among them.
        _each(checking, constant_clauses(checking, family), _calls_are_total)
        return
    try:
        check_inputs(checking, mode, world)
    except InputsMissing as missing:
        checking.fail(beside_drafts(checking, missing, world))
    except Failure as failure:
        checking.fail(failure)
    clauses = constant_clauses(checking, family)
    _each(checking, clauses, check_freeness)
    _each(checking, clauses, _outputs)
