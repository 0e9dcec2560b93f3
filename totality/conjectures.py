"""What `%prove`, `%establish` and `%assert` claim, as statements for the proof kernel.

Such a statement is not about the family that the directive names, but about a *stand-in* for it: a
family of the same kind that no name and no term refers to. The families of the lemmas that a proof
uses must be below the statement's. Below the stand-in they affect nothing else, so the named family
may still get clauses, a `%worlds` or another proof.
"""

from __future__ import annotations

from lfpy.development.contents import Block, Development
from lfpy.elaborate.constants import register_block
from lfpy.kernel.checker import check_constant
from lfpy.kernel.terms import Constant, family_of
from lfpy.syntax.declarations import AssertDeclaration, ProveDeclaration
from lfpy.syntax.diagnostics import reject
from totality.facts import ANY, INPUT, Conjecture, Facts, Mode
from totality.kernel.statements import LEXICOGRAPHIC, Order, Statement
from totality.kernel.variables import opened
from totality.termination.call_patterns import CallPatterns, called_families, required_modes


def to_prove(facts: Facts, declaration: ProveDeclaration) -> list[Conjecture]:
    """The mutual group, by rank."""
    if not declaration.calls:
        raise reject("prover", "this names no theorem to prove", declaration.span)
    patterns = CallPatterns(facts.development, declaration.calls, "prover")
    modes = required_modes(facts, patterns.families, declaration.calls)
    orders = patterns.orders(declaration.order)
    patterns.require_inputs(facts, declaration.order)
    group = [_conjecture(facts, mode, orders[rank]) for rank, mode in enumerate(modes)]
    # Each may call any other, so they are all below each other.
    for rank in range(len(group) if len(group) > 1 else 0):
        facts.development.subordination.add_edge(group[rank - 1].stand_in, group[rank].stand_in)
    return group


def to_assert(facts: Facts, declaration: AssertDeclaration) -> list[Conjecture]:
    families = called_families(facts.development, declaration.calls, "prover")
    modes = required_modes(facts, families, declaration.calls)
    return [_conjecture(facts, mode, Order(LEXICOGRAPHIC, -1, [])) for mode in modes]


def statements_for(facts: Facts, group: list[Conjecture], uses: list[Statement]) -> list[Statement]:
    """Those of `group` in the signature as it stands, such that they may call the lemmas `uses`."""
    subordination = facts.development.subordination
    for lemma in uses:
        subordination.add_edge(lemma.family, group[0].stand_in)
    statements: list[Statement] = []
    for member in group:
        family, is_input = member.stand_in, [sign == INPUT for sign in member.mode.signs]
        binders = opened(family.type)[0]
        statements.append(Statement(subordination, family, member.world.schemas, binders, is_input))
    return statements


def named_family(statement: Statement) -> Constant:
    """Its family; or the one that this stands in for."""
    return family_of(statement.family.atom)


def _conjecture(facts: Facts, mode: Mode, order: Order) -> Conjecture:
    family = mode.family
    if ANY in mode.signs:
        name = mode.names[mode.signs.index(ANY)]
        error = reject(
            "mode", f"`{family.name}` states no theorem: `{name}` has the mode `*`", None
        )
        error.diagnostic.related.append((mode.span, "its mode is given here"))
        error.diagnostic.help.append("make every argument an input, `+`, or an output, `-`")
        raise error
    world = facts.prover_world(family)
    for block in world.blocks:
        _register(facts.development, block)
    return Conjecture(mode, world, order, _stand_in(facts.development, family))


def _register(development: Development, block: Block) -> None:
    """As in Twelf, a `forallG` has no effect until its theorem is claimed."""
    if block.schema not in development.subordination.blocks:
        check_constant(Constant(block.name, block.telescope.type), development.limits.budget())
        register_block(development, block)


def _stand_in(development: Development, family: Constant) -> Constant:
    """It is among the signature's families, for its bit, and not among its constants."""
    stand_in = Constant(family.name, family.type, family.implicit)
    stand_in.atom = family.atom
    stand_in.number = len(development.signature.families)
    development.journal.append(development.signature.families, stand_in)
    for binder in opened(family.type)[0]:
        development.subordination.add_edge(family_of(binder.type), stand_in)
    return stand_in
