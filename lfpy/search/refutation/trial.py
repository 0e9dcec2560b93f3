"""One closed input of a moded family: whether it has an output, and whether the clauses find it."""

from __future__ import annotations

from typing import Final, final

from lfpy.kernel.budget import Budget, LimitError
from lfpy.kernel.checker import Checker
from lfpy.kernel.substitution import instantiate_first, mark_variables
from lfpy.kernel.terms import App, Term
from lfpy.search.engine import Search
from lfpy.search.program import Program
from lfpy.search.refutation.enumeration import Enumeration
from lfpy.syntax.telescope import telescope_of
from lfpy.unify.resolution import resolve
from lfpy.unify.solver import unsolved
from lfpy.unify.store import Store
from lfpy.unify.unknowns import Unknown
from totality.facts import Mode

HOLDS: Final = "holds"  # The clauses succeed, and there is an output.
FALSE: Final = "false"  # No output has the right type.
INCOMPLETE: Final = "incomplete"  # The clauses find no output.
UNDECIDED: Final = "undecided"

MAX_OUTPUT_SIZE: Final = 1_000


def open_arguments(store: Store, mode: Mode, args: list[Term], wanted: list[int]) -> list[Unknown]:
    """Put a new unknown at each `wanted` position. Returns those that the others' types ignore."""
    domains = telescope_of(mode.family).domains
    mentioned = [False] * len(domains)
    unknowns: list[Unknown] = []
    for position in wanted:
        mark_variables(domains[position], mentioned, position, 0)
        unknowns.append(store.unknown(instantiate_first(domains[position], args, position), None))
        args[position] = unknowns[-1].closed()
    return [unknown for at, unknown in enumerate(unknowns) if not mentioned[wanted[at]]]


@final
class Trial:
    """`args` has the input at the positions of the inputs. `verdict` is set by `run`.

    If `has_output`, the other positions of `args` hold one.
    """

    def __init__(self, program: Program, mode: Mode, args: list[Term], size: int) -> None:
        self.program = program
        self.mode = mode
        self.args = args
        self.size = size
        self.verdict = UNDECIDED
        self.has_output = False
        self.work = 0  # In steps.

    def run(self, steps: int) -> None:
        """Each of its two searches may take `steps`. One that is cut short shows nothing."""
        first, second = self._store(steps), self._store(steps)
        is_derivable = self._run_clauses(first)
        if not self.has_output and self._has_no_output(second):
            self.verdict = FALSE
        elif is_derivable is not None and not is_derivable:
            self.verdict = INCOMPLETE
        elif is_derivable and self.has_output:
            self.verdict = HOLDS
        self.work = first.budget.spent() + second.budget.spent()

    def confirm(self) -> None:
        """Have the kernel check the terms that are to be shown."""
        checker = Checker(self.program.development.limits.budget())
        for position, domain in enumerate(telescope_of(self.mode.family).domains):
            if self.has_output or position in self.mode.inputs:
                checker.check(self.args[position], instantiate_first(domain, self.args, position))

    def _store(self, steps: int) -> Store:
        development = self.program.development
        return development.exact_store(Budget(steps, "", development.limits.poll))

    def _run_clauses(self, store: Store) -> bool | None:
        """Whether they succeed; `None` if the search does not end."""
        args = list(self.args)
        open_arguments(store, self.mode, args, self.mode.outputs)
        try:
            if not Search(self.program, store, App(self.mode.family, args)).advance():
                return False
            args = [resolve(arg, store.budget) for arg in args]
            # An output with an unknown left in it may have no instance.
            if not any([arg.flex for arg in args]) and not unsolved(store):
                self.args, self.has_output = args, True
            return True
        except LimitError:
            return None
        finally:
            store.undo(0)

    def _has_no_output(self, store: Store) -> bool:
        """True only if the enumeration of outputs came to its own end, with nothing left out."""
        args = list(self.args)
        goals = open_arguments(store, self.mode, args, self.mode.outputs)

        def keep(size: int) -> bool:
            self.args = [resolve(arg, store.budget) for arg in args]
            self.has_output = True
            return True

        enumeration = Enumeration(self.program.development, store, args, goals, keep)
        enumeration.looks_ahead = True
        size = len(goals)
        try:
            while size <= MAX_OUTPUT_SIZE and not enumeration.run(size):
                if not enumeration.is_cut:
                    return not enumeration.is_partial
                size += 1 + size // 3
        except LimitError:
            store.undo(0)
        return False
