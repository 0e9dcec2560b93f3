"""Recording what a directive claims. A fault in the directive itself records nothing."""

from __future__ import annotations

from lfpy.elaborate.failures import Frozen
from lfpy.elaborate.lookup import blocks_named
from lfpy.kernel.terms import Constant, family_of, target
from lfpy.syntax.declarations import (
    ModeDeclaration,
    OrderDeclaration,
    ReducesDeclaration,
    WorldsDeclaration,
)
from lfpy.syntax.diagnostics import reject
from lfpy.syntax.source import Span
from totality.checking import Checking
from totality.facts import INPUT, UNIQUE_OUTPUT, Claim, Facts, Group, Reduction, Termination, Worlds
from totality.kernel.statements import Statement, totality
from totality.modes.written_modes import read_mode
from totality.termination.call_patterns import (
    CallPatterns,
    called_families,
    required_modes,
    same_shape,
)


def declare_modes(facts: Facts, declaration: ModeDeclaration) -> Claim:
    """`%mode`, `%covers` or `%unique`."""
    kind, span = declaration.keyword, declaration.span
    modes = [read_mode(facts.development, spec, span) for spec in declaration.specs]
    for mode in modes:
        family = mode.family
        if kind != "unique" and UNIQUE_OUTPUT in mode.signs:
            raise reject("mode", "the mode `-1` is only for `%unique`", span)
        if family.builtin:
            raise reject("mode", f"`{family.name}` belongs to a constraint domain", span)
        if kind != "mode" and family.definition is not None:
            raise reject("type", f"`{family.name}` is defined; name the declared family", span)
        mode.replaces = kind == "mode" and facts.modes.get(family) is not None
        if mode.replaces and facts.development.freezing.is_frozen(family_of(family.atom)):
            raise Frozen(family, None, None, "mode")
    if kind != "covers":
        for mode in modes:
            (facts.modes if kind == "mode" else facts.unique).set(mode.family, mode)
    claim = Claim(kind, [mode.family for mode in modes], span)
    claim.modes = modes
    return claim


def clause_claim(facts: Facts, constant: Constant, span: Span) -> Claim | None:
    """A new constant, even a definition, must obey the mode of the family that it ends in."""
    family = target(constant.type).head
    assert isinstance(family, Constant)
    if facts.modes.get(family) is None:
        return None
    claim = Claim("clause", [family], span)
    claim.clause = constant
    return claim


def declare_worlds(facts: Facts, declaration: WorldsDeclaration) -> Claim:
    development, span = facts.development, declaration.span
    families = called_families(development, declaration.calls, "worlds")
    for family in families:
        if development.freezing.is_frozen(family):
            if facts.worlds.get(family) is not None or not development.is_extended:
                raise Frozen(family, None, None, "worlds")
            development.lifts += 1
    record = Worlds(facts.world(blocks_named(development, declaration.blocks)), span)
    for family in families:
        facts.worlds.set(family, record)
    development.freezing.freeze(families, span)
    return Claim("worlds", families, span)


def claims_to_repeat(facts: Facts, worlds: Claim) -> list[Claim]:
    """A `%worlds` that comes late brings assumptions that the earlier claims have not seen."""
    checking, claims = Checking(facts), []
    checking.is_extended = True
    for family in worlds.families:
        for reduction in reversed(checking.reductions(checking.reduction(family))):
            claims.append(Claim("reduces", [family], worlds.span))
            claims[-1].reductions.append((family, reduction))
        if checking.order(family) is not None:
            claims.append(Claim("terminates", [family], worlds.span))
            claims[-1].is_late = True
    return claims


def declare_order(facts: Facts, declaration: OrderDeclaration) -> Claim:
    """`%terminates` or `%total`."""
    patterns = CallPatterns(facts.development, declaration.calls)
    families = patterns.families
    required_modes(facts, families, declaration.calls)
    orders = patterns.orders(declaration.order)
    patterns.require_inputs(facts, declaration.order)
    group = Group(families, declaration.span, facts.development.journal.position)
    firsts = [facts.first_order(family) for family in families]
    for rank, family in enumerate(families):
        termination = Termination(orders[rank], group, rank)
        termination.first = firsts[rank]
        facts.orders.set(family, termination)
        if declaration.keyword == "total":
            facts.total.set(family, group)
            group.statements.pop(family, None)
            group.statements[family] = _statement(facts, family)
    claim = Claim(declaration.keyword, list(dict.fromkeys(families)), declaration.span)
    claim.group = group
    return claim


def _statement(facts: Facts, family: Constant) -> Statement:
    mode, record = facts.modes.get(family), facts.worlds.get(family)
    assert mode is not None
    blocks = [] if record is None else record.world.schemas
    is_input = [sign == INPUT for sign in mode.signs]
    return totality(facts.development.subordination, family, blocks, is_input)


def renew_worlds(facts: Facts, total: Claim) -> Claim | None:
    """A thawed family that is claimed total again has its old `%worlds` checked anew."""
    renewed = []
    for family in total.families:
        record = facts.worlds.get(family)
        if record is not None and facts.withdrawn.get((family, record)) is not None:
            facts.worlds.set(family, Worlds(record.world, record.span))
            renewed.append(family)
    claim = Claim("worlds", renewed, total.span)
    claim.is_renewal = True
    return claim if renewed else None


def excuse(facts: Facts, claim: Claim, span: Span) -> None:
    """The `%trustme` at `span` lets `claim` stand, though it has failed."""
    records: list[object] = [reduction for _, reduction in claim.reductions]
    if claim.kind == "unique":
        records += claim.modes
    elif claim.kind in ("mode", "clause", "worlds"):
        records += claim.families
    for record in records:
        facts.excused.set(record, span)


def declare_reduction(facts: Facts, declaration: ReducesDeclaration) -> Claim:
    patterns = CallPatterns(facts.development, declaration.calls)
    span = declaration.span
    lefts, rights = patterns.orders(declaration.left), patterns.orders(declaration.right)
    if not same_shape(declaration.left, declaration.right):
        raise reject("termination", "the two sides of `%reduces` must have the same shape", span)
    claim = Claim("reduces", list(dict.fromkeys(patterns.families)), span)
    for at, family in enumerate(patterns.families):
        reduction = Reduction(lefts[at], declaration.relation, rights[at], span)
        replaced = facts.reductions.get(family)
        if facts.withdrawn.get((family, replaced)) is None:
            reduction.earlier = replaced
        facts.reductions.set(family, reduction)
        claim.reductions.append((family, reduction))
    return claim
