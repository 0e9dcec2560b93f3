"""What a theorem says, in words."""

from __future__ import annotations

from dataclasses import dataclass

from lfpy.development.contents import Block
from lfpy.kernel.terms import App, Constant, variable
from lfpy.syntax.printer import Printer
from lfpy.syntax.scope import Scope
from lfpy.syntax.telescope import telescope_of
from lfpy.verdicts.report import Theorem
from totality.facts import ANY, INPUT, Facts, Mode, World


@dataclass(frozen=True)
class Variable:
    name: str
    type: str
    is_implicit: bool


@dataclass(frozen=True)
class Statement:
    """In every context of `blocks`, for all `inputs` there are `outputs` with a `conclusion`."""

    inputs: list[Variable]
    outputs: list[Variable]
    conclusion: str | None  # `None` for the prover, which promises no derivation of the family.
    blocks: list[str] | None  # `None` if it has no `%worlds`.

    def lines(self) -> list[str]:
        there = "there exists" if len(self.outputs) == 1 else "there exist"
        lines = _group("for all", _binders(self.inputs)) + _group(there, _binders(self.outputs))
        if self.conclusion is not None:
            lines += _group("such that" if self.outputs else "it holds that", [self.conclusion])
        if self.blocks is None:
            return [*lines, "in no stated world"]
        return lines + (_group("in contexts of", self.blocks) or ["in the empty context"])


def _binders(variables: list[Variable]) -> list[str]:
    return [f"{variable.name} : {variable.type}" for variable in variables]


def _group(lead: str, items: list[str]) -> list[str]:
    return [f"{'' if at else lead:<15}{item}" for at, item in enumerate(items)]


def mode_and_world(theorem: Theorem, facts: Facts) -> tuple[Mode | None, World | None]:
    """The prover freezes nothing, so the family may have had others since."""
    family, conjecture = theorem.family, theorem.conjecture
    if conjecture is not None:
        return conjecture.mode, conjecture.world
    if theorem.keyword != "total":
        return facts.modes.get(family), facts.prover_world(family)
    worlds = facts.worlds.get(family)
    return facts.modes.get(family), worlds and worlds.world


def argument_names(family: Constant, mode: Mode | None, printer: Printer) -> list[str]:
    """A distinct name for each argument of `family`. `printer` will give them to no other."""
    names = mode.names if mode else telescope_of(family).names
    # The names in the `%mode` are the author's, so the implicit arguments give way to them.
    explicit = [printer.push(name or "X") for name in names[family.implicit :]]
    names = [printer.push(name) for name in names[: family.implicit]] + explicit
    printer.names = []
    return names


def statement_of(theorem: Theorem, facts: Facts) -> Statement:
    """The type of an input mentions only inputs, so they may all be quantified first."""
    family = theorem.family
    scope, kind = facts.development.scope, telescope_of(family)
    mode, world = mode_and_world(theorem, facts)
    count = len(kind.domains)
    signs = mode.signs if mode else [ANY] * count
    printer = Printer(scope)
    names = argument_names(family, mode, printer)
    inputs: list[Variable] = []
    outputs: list[Variable] = []
    for at, domain in enumerate(kind.domains):
        found = Variable(names[at], printer.show(domain), at < family.implicit)
        (inputs if signs[at] == INPUT else outputs).append(found)
        printer.names.append(names[at])
    conclusion = printer.show(App(family, [variable(count - 1 - at, []) for at in range(count)]))
    blocks = world and [show_block(block, scope) for block in world.blocks]
    return Statement(inputs, outputs, conclusion if theorem.keyword == "total" else None, blocks)


def show_block(block: Block, scope: Scope) -> str:
    printer = Printer(scope)
    binders = []
    for name, domain in zip(block.telescope.names, block.telescope.domains, strict=True):
        type = printer.show(domain)
        binders.append(f"{{{printer.push(name)}:{type}}}")
    some = ["some", *binders[: block.some]] if block.some else []
    return " ".join([block.name, ":", *some, "block", *binders[block.some :]])


def show_world(world: World, scope: Scope) -> str:
    return f"({' | '.join(show_block(block, scope) for block in world.blocks)})"
