"""Having the proof kernel confirm a claim that has passed Twelf's checks."""

from __future__ import annotations

from collections.abc import Callable
from typing import final

from lfpy.kernel.budget import Budget, LimitError
from lfpy.kernel.terms import TYPE, Constant
from lfpy.syntax.source import Span
from totality.checking import Checking
from totality.facts import INPUT, Claim, Facts, Group, Mode
from totality.failures import Gap, Unconfirmed
from totality.kernel.proofs import Member, Proof, Strategy
from totality.kernel.statements import LEXICOGRAPHIC, Order, RefusedError, Statement
from totality.kernel.variables import opened, strengthened
from totality.proving.function import Inputs
from totality.proving.joint import Joint
from totality.proving.lemmas import Lemmas, Record
from totality.proving.split_choice import EndlessError, Search


@final
class Found:
    """Some of what `proof` uses may be lemmas that a `%trustme` lets be `assumed`."""

    def __init__(self, proof: Proof, assumed: dict[Statement, Span]) -> None:
        self.proof = proof
        self.assumed = assumed


def confirm(
    facts: Facts, claim: Claim, is_extended: bool = False, budget: Budget | None = None
) -> Found | None:
    """Raises `Unconfirmed` if it fails. Only a `%total` has a result that others rest on."""
    if claim.kind == "total":
        assert claim.group is not None
        return prove_total(facts, claim.group, _as_it_is, is_extended, budget)
    for mode in claim.modes:
        if claim.kind == "covers":
            _confirm_cases(facts, mode, budget)
        elif claim.kind == "unique":
            _confirm_lemma(Checking(facts, None, budget), mode.family, mode)
    for family, reduction in claim.reductions:
        checking = Checking(facts, None, budget)
        if checking.world(family) is not None:
            _confirm_lemma(checking, family, reduction)
    return None


def _confirm_lemma(checking: Checking, family: Constant, record: Record) -> None:
    failure = Lemmas(checking).proved(family, record, []).failure
    if failure is not None:
        raise failure


def _confirm_cases(facts: Facts, mode: Mode, budget: Budget | None) -> None:
    _prove(facts, mode.family, lambda search: [_cases(search, mode)], budget)


def prove_total(
    facts: Facts,
    group: Group,
    watch: Callable[[Strategy], Strategy],
    is_extended: bool = False,
    budget: Budget | None = None,
) -> Found:
    """`watch` is given the strategy of each statement in turn, and may wrap it."""

    def members(search: Search) -> list[Member]:
        found = []
        for family, statement in group.statements.items():
            record = facts.orders.get(family)
            assert record is not None
            strategy: Strategy = Inputs(search, search.checking.mode(family), group).start()
            if is_extended:
                strategy = Joint(search, group, list(search.checking.signature.clauses(family)))
            found.append(Member(statement, record.order, watch(strategy)))
        return found

    return _prove(facts, group.families[0], members, budget)


def _as_it_is(strategy: Strategy) -> Strategy:
    return strategy


def _cases(search: Search, mode: Mode) -> Member:
    """A statement with no outputs, whose cases are closed only where a clause matches."""
    checking = search.checking
    world = checking.world(mode.family)
    type = strengthened(opened(mode.family.type)[0], [s == INPUT for s in mode.signs], TYPE)
    if world is None or type is None:
        raise Unconfirmed(Gap.INPUTS, mode.family, None)
    binders = opened(type)[0]
    is_input = [True] * len(binders)
    statement = Statement(checking.subordination, mode.family, world.schemas, binders, is_input)
    return Member(statement, Order(LEXICOGRAPHIC, -1, []), Inputs(search, mode, None).start())


def _prove(
    facts: Facts, family: Constant, members: Callable[[Search], list[Member]], budget: Budget | None
) -> Found:
    # Twelf's order of splits need not end. The opposite order often does.
    for is_leftmost_first in (False, True):
        checking = Checking(facts, None, budget)
        search = Search(Lemmas(checking))
        search.is_leftmost_first = is_leftmost_first
        try:
            proof = Proof(members(search), checking.subordination, checking.budget)
        except EndlessError:
            continue
        except RefusedError as error:
            raise Unconfirmed(Gap.STEP, family, None, str(error)) from None
        assumed = search.lemmas.assumed
        return Found(proof, {s: assumed[s] for s in proof.uses if s in assumed})
    raise LimitError("splitting goes on without end: the goals repeat")
