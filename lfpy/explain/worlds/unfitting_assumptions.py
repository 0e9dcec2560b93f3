"""Assumptions that fit no block."""

from __future__ import annotations

from lfpy.development.contents import Block
from lfpy.explain.tools.hint_budget import allowance, spend, trial
from lfpy.explain.tools.sketch import fresh_name, heads_in
from lfpy.explain.tools.source_text import one_line, tried
from lfpy.explain.tools.wording import (
    MAX_LISTED,
    call_pattern,
    code,
    listing,
    short_printer,
    with_lines,
)
from lfpy.kernel.budget import Budget
from lfpy.kernel.terms import Constant, Term, family_of
from lfpy.syntax.diagnostics import Diagnostic, Edit, Offer
from lfpy.syntax.lexer import is_variable_name
from lfpy.syntax.printer import Printer
from lfpy.syntax.scope import Scope
from lfpy.syntax.source import Span
from lfpy.syntax.telescope import Telescope, telescope_of
from totality.facts import Facts, World, Worlds
from totality.failures import Misfit
from totality.kernel.variables import Variable
from totality.worlds import Fit

Binders = list[tuple[str, Term]]  # Each type is in the scope of those before it.


def misfit(found: Diagnostic, failure: Misfit, facts: Facts, span: Span) -> None:
    callee, block, scope = code(failure.callee.name), failure.block, facts.development.scope
    assumptions = failure.assumptions
    if block is None:
        found.message = f"{callee} is called under assumptions that its `%worlds` does not allow"
        assumptions = _unfitting(failure, facts)
        shown = _binders(short_printer(scope), assumptions[: 4 * MAX_LISTED])
        found.notes.append(with_lines("these assumptions fit no block of its world:", [shown]))
    else:
        found.message = f"the `%worlds` of {callee} does not allow the block {code(block.name)}"
        caller = code(failure.clause.telescope.head.name)
        found.label = f"{callee} is called here, in the world of {caller}"
        found.related.append((block.origin.span, f"{caller} may run under these assumptions"))
    record = facts.worlds.get(failure.callee)
    if record is not None:
        what = "the blocks that are allowed" if failure.world.blocks else "this allows none"
        found.related.append((record.span, what))
    if block is None and failure.world.blocks:
        families = {family_of(type) for _, type in assumptions}
        nearest = max(failure.world.blocks, key=lambda other: len(families & _families(other)))
        if families & _families(nearest):
            found.related.append((nearest.origin.span, "this block comes nearest"))
    _suggest(found, failure, assumptions, facts)


def _families(block: Block) -> set[Constant]:
    return {family_of(block.telescope.domains[at]) for at in block.entries}


def _unfitting(failure: Misfit, facts: Facts) -> Binders:
    """The assumptions, without a first part that fits and that the rest does not mention."""
    budget, entries = allowance(facts), [type for _, type in failure.assumptions]
    for cut in range(len(entries) - 1, 0, -1):
        spend(budget, len(entries))
        is_apart = all(entry.loose <= at for at, entry in enumerate(entries[cut:]))
        if is_apart and Fit(trial(facts, budget), entries[:cut], failure.callee).fits(
            failure.world
        ):
            return failure.assumptions[cut:]
    return failure.assumptions


def _suggest(found: Diagnostic, failure: Misfit, assumptions: Binders, facts: Facts) -> None:
    budget, scope = allowance(facts), facts.development.scope
    found.fallback = "a world must describe each context of a call, and its theorem must hold there"
    record = facts.worlds.get(failure.callee)
    if record is None:
        return
    block = failure.block or _declared_block(failure, facts, budget)
    schema = None if block is not None else _schema(assumptions, facts, budget)
    allowed = [other.name for other in failure.world.blocks]
    if block is not None:
        lead = f"add {code(block.name)} to that world:"
        _offer_world(found, lead, [], [*allowed, block.name], record, facts)
        lead = f"move {code(block.name)} up, and add it to that world:"
        _offer_world(
            found, lead, [one_line(block.origin.span)], [*allowed, block.name], record, facts
        )
        found.offers[-1].edits.append(Edit(block.origin.span, ""))
    elif schema is not None:
        name = fresh_name(f"{failure.callee.name}-block", scope, set())
        lines = [f"%block {name} : {schema}."]
        _offer_world(found, "this block takes them:", lines, [*allowed, name], record, facts)
    caller = failure.clause.telescope.head
    own = facts.worlds.get(caller)
    if failure.block is not None and own is not None:
        kept = [other.name for other in own.world.blocks if other is not failure.block]
        for names in dict.fromkeys([*((name,) for name in allowed[:3]), tuple(allowed)]):
            instead = f"with {listing(map(code, names))} in place of" if names else "without"
            lead = f"give {code(caller.name)} a world {instead} {code(failure.block.name)}:"
            _offer_world(found, lead, [], list(dict.fromkeys([*kept, *names])), own, facts)


def _offer_world(
    found: Diagnostic, lead: str, lines: list[str], blocks: list[str], record: Worlds, facts: Facts
) -> None:
    """Offer `lines`, and then the directive of `record` with these `blocks`."""
    families = [family for family, other in facts.worlds.entries.items() if other is record]
    lines = [*lines, f"%worlds ({' | '.join(blocks)}) {' '.join(map(call_pattern, families))}."]
    found.offers.append(Offer(with_lines(lead, lines), [Edit(record.span, "\n".join(lines))]))


def _declared_block(failure: Misfit, facts: Facts, budget: Budget) -> Block | None:
    """A block in scope that, added to the world, takes the assumptions."""
    entries = [type for _, type in failure.assumptions]
    families = {family_of(entry) for entry in entries}
    for block in reversed(facts.development.scope.names.entries.values()):
        if isinstance(block, Block) and family_of(block.telescope.domains[block.some]) in families:
            world = World([*failure.world.blocks, block])
            if Fit(trial(facts, budget), entries, failure.callee).fits(world):
                return block
    return None


def _schema(assumptions: Binders, facts: Facts, budget: Budget) -> str | None:
    """`some {..} block {..}`. Reconstruction finds the `some` variables and their types."""
    development, scope = facts.development, facts.development.scope
    printer = Printer(scope)
    printer.width = 10_000
    for head in heads_in([type for _, type in assumptions], budget):
        if isinstance(head, Variable):
            stem = head.name if head.name and is_variable_name(head.name) else head.name.title()
            stem = stem if stem and is_variable_name(stem) else "X"
            printer.head_names[head] = fresh_name(stem, scope, printer.taken)
    kind = tried(development, f"{_binders(printer, assumptions)} type", budget)
    if kind is None:
        return None
    some, entries = _split(telescope_of(kind), kind.implicit, scope)
    closed = tried(development, f"{some} {entries} type", budget)
    if closed is None or closed.implicit:
        return None
    return f"some {some} block {entries}" if some else f"block {entries}"


def _split(kind: Telescope, count: int, scope: Scope) -> tuple[str, str]:
    printer, binders = Printer(scope), list(zip(kind.names, kind.domains, strict=True))
    printer.width = 10_000
    return _binders(printer, binders[:count]), _binders(printer, binders[count:])


def _binders(printer: Printer, binders: Binders) -> str:
    texts = []
    for name, type in binders:
        text = printer.show(type)
        texts.append(f"{{{printer.push(name if name not in ('', '_') else 'u')}:{text}}}")
    return " ".join(texts)
