"""What can be proved: in every context of a world, for all inputs, there are outputs."""

from __future__ import annotations

from typing import Final, final

from lfpy.kernel.expansion import expand_variable
from lfpy.kernel.substitution import instantiate, shift
from lfpy.kernel.terms import TYPE, App, Constant, Pi, Term, family_of
from totality.kernel.subordination import Subordination
from totality.kernel.variables import Binder, opened, quantified, spine, strengthened

ARGUMENT: Final = "argument"
LEXICOGRAPHIC: Final = "lexicographic"
SIMULTANEOUS: Final = "simultaneous"


class RefusedError(Exception):
    """The kernel refuses a statement or a step."""


@final
class Block:
    """`some` variables and then entries, as one list of binders.

    The `some` variables of `written` that nothing mentions are deleted.
    """

    def __init__(self, name: str, written: list[Binder], some: int) -> None:
        rest = quantified(written[some:], TYPE)
        for binder in reversed(written[:some]):
            rest = strengthened([binder], [False], rest) or Pi(binder.name, binder.type, rest)
        self.name = name
        self.binders = opened(rest)[0]
        self.some = len(self.binders) - (len(written) - some)
        self.families = [family_of(binder.type) for binder in self.binders]
        self.entries = list(range(self.some, len(self.binders)))


@final
class Order:
    """One of a statement's binders, by its `position`, or a tuple of orders."""

    def __init__(self, form: str, position: int, parts: list[Order]) -> None:
        self.form = form
        self.position = position
        self.parts = parts


@final
class Decrease:
    """The promise that `left < right`, or that `left <= right`."""

    def __init__(self, left: Order, is_strict: bool, right: Order) -> None:
        self.left = left
        self.is_strict = is_strict
        self.right = right


@final
class Statement:
    """For all values of the input `binders` there are values of the others that keep the promises.

    Its set S is `families`: those at or below `family` in the signature as it was made.
    """

    def __init__(
        self,
        subordination: Subordination,
        family: Constant,
        blocks: list[Block],
        binders: list[Binder],
        is_input: list[bool],
        decreases: tuple[Decrease, ...] = (),
        equations: tuple[tuple[int, int], ...] = (),
    ) -> None:
        self.family = family
        self.families = subordination.below(family)
        self.made_after = subordination.growth[-1]
        self.blocks = blocks
        self.binders = binders
        self.is_input = is_input
        self.decreases: Final = decreases
        self.equations: Final = equations  # The positions of binders that are equal.


def _derivation(family: Constant) -> list[Binder]:
    """The arguments of `family`, and then a derivation of it."""
    binders = opened(family.type)[0]
    return [*binders, Binder("D", App(family, spine(binders, [True] * len(binders))))]


def totality(
    subordination: Subordination, family: Constant, blocks: list[Block], is_input: list[bool]
) -> Statement:
    """For all input arguments there are the other arguments, and a derivation."""
    return Statement(subordination, family, blocks, _derivation(family), [*is_input, False])


def reduction(
    subordination: Subordination,
    family: Constant,
    blocks: list[Block],
    decreases: tuple[Decrease, ...],
    equations: tuple[tuple[int, int], ...],
) -> Statement:
    """The arguments of every derivation keep these promises."""
    binders = _derivation(family)
    is_input = [True] * len(binders)
    return Statement(subordination, family, blocks, binders, is_input, decreases, equations)


def uniqueness(
    subordination: Subordination,
    family: Constant,
    blocks: list[Block],
    shared: list[int],
    unique: list[int],
) -> Statement:
    """Two derivations that agree on the `shared` arguments agree on the `unique` ones.

    The binders are those of the first, and then the second's own.
    """
    first = _derivation(family)
    binders = list(first)
    args: list[Term] = []
    equations: list[tuple[int, int]] = []
    for at, binder in enumerate(first):
        if at in shared:
            args.append(expand_variable(len(binders) - 1 - at, binder.type))
            continue
        if at in unique:
            equations.append((at, len(binders)))
        binders.append(Binder(binder.name, instantiate(binder.type, args)))
        args = [shift(arg, 1, 0) for arg in args] + [expand_variable(0, binder.type)]
    is_input = [True] * len(binders)
    return Statement(subordination, family, blocks, binders, is_input, (), tuple(equations))
