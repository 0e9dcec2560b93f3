"""Holding what lfpy made of a development against what Twelf made of it."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, field

from lfpy.analysis.equivalence import Correspondence, match
from lfpy.analysis.twelf_output import Echo, UnreadableError, echoes, read_echo
from lfpy.analysis.twelf_process import Refusal
from lfpy.kernel.budget import LimitError
from lfpy.kernel.terms import Constant
from lfpy.loader.jobs import KernelJob
from lfpy.loader.state import State, Step
from lfpy.syntax.declarations import MODULE_KEYWORDS
from lfpy.syntax.diagnostics import Diagnostic
from lfpy.syntax.printer import Printer
from lfpy.syntax.source import Span
from lfpy.view.timeline import added_by, in_turn, seen_at


@dataclass(frozen=True)
class Difference:
    """`part` is `type`, `definition`, `declaration` if only one side has it, or `unreadable`."""

    name: str
    part: str
    span: Span | None
    ours: str | None
    theirs: str | None


@dataclass
class Agreement:
    compared: int = 0
    reordered: int = 0  # Those whose implicit arguments come in another order.
    unfolded: int = 0  # Those that are the same only when definitions are unfolded.
    differences: list[Difference] = field(default_factory=list)


def compare_declarations(state: State, output: str, is_whole: bool) -> Agreement:
    """Unless `is_whole`, one side stopped at an error, and the other may have declared more."""
    return _Comparison(state, output).run(is_whole)


def is_same_place(state: State, ours: Diagnostic, theirs: Refusal) -> bool:
    """Whether two errors are in one declaration, as far as their places tell."""
    span = ours.span
    if span is None or theirs.source is None:
        return True
    if span.source is not theirs.source:
        return False
    offset = span.source.line_starts()[theirs.line - 1] + theirs.column - 1
    starts = [step.span.start for step in state.steps if step.span.source is span.source]
    return not any(min(offset, span.start) < at <= max(offset, span.start) for at in starts)


class _Comparison:
    """Twelf's constants are objects of their own, each paired with one of ours as it is read."""

    def __init__(self, state: State, output: str) -> None:
        self.state = state
        self.development = state.development
        self.pairs = Correspondence(list(state.development.scope.literal_readers))
        self.echoes = list(echoes(output))[::-1]
        self.history: dict[str, list[Constant]] = {}  # Twelf's constants of each name, in order.
        self.result = Agreement()

    def run(self, is_whole: bool) -> Agreement:
        differences = self.result.differences
        for step, constant in self._declarations():
            echo = self.echoes.pop() if self.echoes else None
            if echo is None or echo.name != constant.name:
                # What follows can no longer be paired.
                if echo is not None or is_whole:
                    self._differ(step, constant, "declaration", echo)
                return self.result
            self._compare(step, constant, echo)
        if self.echoes and is_whole:
            echo = self.echoes[-1]
            differences.append(Difference(echo.name, "declaration", None, None, _text(echo)))
        return self.result

    def _declarations(self) -> Iterator[tuple[Step, Constant]]:
        """Blocks and anonymous definitions too, each with the signature as it stood before it."""
        for step in in_turn(self.state, self.state.steps):
            if step.is_lost:
                return
            if step.keyword == "use":
                self._use(added_by(self.state, step))
            elif step.keyword in MODULE_KEYWORDS:
                self._module(step)
            else:
                yield from [(step, job.constant) for job in step.jobs if isinstance(job, KernelJob)]

    def _use(self, constants: list[Constant]) -> None:
        """The constants of a domain are not reconstructed, and may come in any order."""
        awaited = {constant.name for constant in constants}
        while self.echoes and self.echoes[-1].name in awaited:
            awaited.remove(self.echoes.pop().name)
        for constant in constants:
            self._install(constant, constant)

    def _module(self, step: Step) -> None:
        """Twelf lists no copies; and after a body, a name may mean an older constant again."""
        for constant in step.constants:
            self._install(constant, constant)
        with seen_at(self.state, step.end):
            for name, known in self.history.items():
                current = self.development.scope.names.get(name)
                known.sort(key=lambda theirs: self.pairs.meanings[theirs][0] is current)

    def _compare(self, step: Step, ours: Constant, echo: Echo) -> None:
        self.result.compared += 1
        budget = self.development.limits.budget()
        theirs = Constant(ours.name, ours.type, ours.implicit)
        try:
            theirs = read_echo(echo, ours.implicit, self._constant, budget)
            found = match(ours, theirs, self.pairs, budget)
            if found is None:
                found = match(ours, theirs, self.pairs, budget, bodies=False)
                self._differ(step, ours, "type" if found is None else "definition", echo)
            elif not found.is_literal:
                self.result.unfolded += 1
            if found is not None:
                self.pairs.note_order(ours, found.order)
                self.result.reordered += ours in self.pairs.orders
        except (UnreadableError, LimitError):
            self._differ(step, ours, "unreadable", echo)
        theirs.distance = ours.distance
        if ours.name != "_":
            self._install(ours, theirs)

    def _install(self, ours: Constant, theirs: Constant) -> None:
        self.pairs.meanings[theirs] = [ours]
        self.history.setdefault(theirs.name, []).append(theirs)

    def _constant(self, name: str) -> Constant:
        known = self.history.get(name)
        if known:
            return known[-1]
        # Twelf prints every shadowed `c` as `%c%`, so that stands for any of them.
        shadowed = self.history.get(name[1:-1], [])[:-1] if name.startswith("%") else []
        if len(shadowed) == 1:
            return shadowed[0]
        constant = Constant(name.removeprefix("%").removesuffix("%"), None)
        if shadowed:
            self.pairs.meanings[constant] = [self.pairs.meanings[c][0] for c in shadowed]
        else:
            constant.builtin = True  # It is a literal, or else it equals nothing.
        return constant

    def _differ(self, step: Step, ours: Constant, part: str, echo: Echo | None) -> None:
        printer = Printer(self.development.scope, (), True)
        text = f"{ours.name} : {printer.show(ours.type)}"
        if ours.definition is not None:
            text += f" = {printer.show(ours.definition)}"
        theirs = None if echo is None else _text(echo)
        self.result.differences.append(Difference(ours.name, part, step.span, f"{text}.", theirs))


def _text(echo: Echo) -> str:
    return f"{echo.name} : {' '.join(line.strip() for line in echo.text.splitlines())}."
