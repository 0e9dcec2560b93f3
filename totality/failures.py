"""Why a claim does not hold, as data. `lfpy.explain` puts these into words."""

from __future__ import annotations

from enum import Enum, auto
from typing import TYPE_CHECKING

from lfpy.elaborate.failures import Failure

if TYPE_CHECKING:
    from lfpy.development.contents import Block
    from lfpy.kernel.terms import Constant, Term
    from lfpy.syntax.source import Span
    from totality.clauses import Clause
    from totality.coverage.saved_goals import Case
    from totality.facts import Mode, World
    from totality.kernel.goals import Goal
    from totality.kernel.order import Comparison, Measure


class ClauseFailure(Failure):
    """A fault in one clause: in its binder number `binder`, or, after the last, in its head."""

    met_by: Clause | None = None  # The later clause that makes this a fault, if there is one.

    def __init__(self, clause: Clause, binder: int) -> None:
        self.clause = clause
        self.binder = binder


class Lacking(ClauseFailure):
    """The clause calls or assumes `family`, which has no `directive`."""

    is_in_type = False  # Whether it is no premise as written, but the argument of a parameter.

    def __init__(
        self, kind: str, clause: Clause, binder: int, family: Constant, directive: str
    ) -> None:
        super().__init__(clause, binder)
        self.kind = kind
        self.family = family
        self.directive = directive


class DefinedFamily(ClauseFailure):
    kind = "termination"

    def __init__(self, clause: Clause, binder: int, family: Constant) -> None:
        super().__init__(clause, binder)
        self.family = family


class NotGround(ClauseFailure):
    """`variable` has no value where `argument` of `mode` needs one, or no unique one."""

    def __init__(
        self, clause: Clause, binder: int, variable: str, mode: Mode, argument: int, why: str
    ) -> None:
        super().__init__(clause, binder)
        self.kind = "unique" if why == "ambiguous" else "mode"
        self.variable = variable
        self.mode = mode
        self.argument = argument
        self.why = why  # `input`, `output` or `ambiguous`.


class MayWait(ClauseFailure):
    """A call needs the `%reduces` of `family`, but `variable`, which it compares, has no value."""

    kind = "termination"

    def __init__(self, clause: Clause, binder: int, variable: str, family: Constant) -> None:
        super().__init__(clause, binder)
        self.variable = variable
        self.family = family


class Misfit(ClauseFailure):
    """The `assumptions` of a call, each in the scope of those before, fit no run of blocks.

    They are those of the subgoal itself, or of `block`, which is in the caller's world.
    """

    kind = "worlds"

    def __init__(
        self,
        clause: Clause,
        binder: int,
        callee: Constant,
        world: World,
        assumptions: list[tuple[str, Term]],
        block: Block | None,
    ) -> None:
        super().__init__(clause, binder)
        self.callee = callee
        self.world = world
        self.assumptions = assumptions
        self.block = block


class NotSmaller(ClauseFailure):
    """`left relation right` could not be shown: for a call to `callee`, or for a `%reduces`."""

    kind = "termination"
    is_order_at_fault = False  # Set by `lfpy.explain` if another order suits every clause.

    def __init__(
        self,
        clause: Clause,
        binder: int,
        left: Measure,
        relation: str,
        right: Measure,
        callee: Constant | None,
    ) -> None:
        super().__init__(clause, binder)
        self.left = left
        self.relation = relation
        self.right = right
        self.callee = callee


class LocalCycle(ClauseFailure):
    """An assumption for `family` calls `callee`, which may call `family` again."""

    kind = "termination"

    def __init__(self, clause: Clause, binder: int, family: Constant, callee: Constant) -> None:
        super().__init__(clause, binder)
        self.family = family
        self.callee = callee


class NotFree(ClauseFailure):
    """`variable` already has a value, but stands in the output `argument` of a subgoal."""

    kind = "output-coverage"

    def __init__(
        self, clause: Clause, binder: int, variable: str, mode: Mode, argument: int
    ) -> None:
        super().__init__(clause, binder)
        self.variable = variable
        self.mode = mode
        self.argument = argument


class OutputsMissing(ClauseFailure):
    """The subgoal may return `cases`, the first of `count`, which its pattern does not match."""

    kind = "output-coverage"

    def __init__(
        self, clause: Clause, binder: int, mode: Mode, cases: list[Case], count: int
    ) -> None:
        super().__init__(clause, binder)
        self.mode = mode
        self.cases = cases
        self.count = count


class InputsMissing(Failure):
    """No clause matches `cases`, the first of `count`."""

    kind = "coverage"

    def __init__(self, mode: Mode, cases: list[Case], count: int) -> None:
        self.near: list[Constant] = []  # Set by `lfpy.explain`: clauses that nearly cover them all.
        self.is_beside_drafts = False  # Whether no refused clause would cover any of them.
        self.obstacle: Constant | None = None  # Its case stopped a split that a clause called for.
        self.mode = mode
        self.cases = cases
        self.count = count


class Overlap(Failure):
    kind = "unique"

    def __init__(self, mode: Mode, first: Clause, second: Clause) -> None:
        self.mode = mode
        self.first = first
        self.second = second


class NoWorld(Failure):
    kind = "worlds"

    def __init__(self, family: Constant) -> None:
        self.family = family


class Aliased(Failure):
    """`lower`, which may occur in `family`, is the target of a type-level definition."""

    kind = "totality"

    def __init__(self, family: Constant, lower: Constant) -> None:
        self.family = family
        self.lower = lower


class StarMode(Failure):
    kind = "mode"

    def __init__(self, mode: Mode, argument: int) -> None:
        self.mode = mode
        self.argument = argument


class Unmoded(Failure):
    """A call pattern names `family`, which has no `%mode`."""

    kind = "mode"

    def __init__(self, family: Constant, span: Span) -> None:
        self.family = family
        self.span = span


class NoProof(Failure):
    """A `%prove` of `families` fails. With a `counterexample`, it is just the false one."""

    kind = "prover"

    def __init__(self, families: list[Constant]) -> None:
        self.families = families
        self.counterexample: list[str] = []
        self.goals: list[str] = []  # Those that remain.
        self.withdrawn: list[Span] = []  # The lemmas that it could no longer use.


class Gap(Enum):
    """What the proof kernel could not be shown."""

    INPUTS = auto()  # That some clause applies.
    OUTPUTS = auto()  # That a premise returns what the clause expects.
    VALUE = auto()  # That a variable has a value.
    CALLEE = auto()  # That a premise is total.
    WORLD = auto()  # That a call is made in its callee's world.
    DESCENT = auto()  # That a recursive call is smaller.
    REDUCTION = auto()  # That a derivation obeys a `%reduces`.
    UNIQUE = auto()  # That two derivations agree.
    STEP = auto()  # Whatever it gave as its reason for refusing a step.


_GAP_KINDS = {
    Gap.INPUTS: "coverage",
    Gap.OUTPUTS: "output-coverage",
    Gap.VALUE: "mode",
    Gap.WORLD: "worlds",
    Gap.DESCENT: "termination",
    Gap.REDUCTION: "termination",
    Gap.UNIQUE: "unique",
}


class Unconfirmed(Failure):
    """No proof was found of `goal`, in the claim about `family`."""

    def __init__(self, gap: Gap, family: Constant, goal: Goal | None, detail: str = "") -> None:
        self.kind = _GAP_KINDS.get(gap, "totality")
        self.gap = gap
        self.family = family
        self.goal = goal
        self.detail = detail  # The name of a variable or a callee, or the kernel's reason.
        self.terms: list[Term] = []  # What the premise may return.
        self.comparison: Comparison | None = None
        self.clause_name = ""  # That of the clause that was being followed.
        self.clause: Clause | None = None  # That clause, if it is a constant, and where in it.
        self.binder = 0


class CombinationsMissing(Failure):
    """No clause goes on from `gaps`. The `terms` of each are the types of the calls so far."""

    kind = "coverage"

    def __init__(self, mode: Mode, gaps: list[Unconfirmed]) -> None:
        self.mode = mode
        self.gaps = gaps
