"""Making clauses plainer, one change at a time. A change stays only if the clause passes."""

from __future__ import annotations

from collections.abc import Callable
from typing import final

from lfpy.kernel.budget import Budget
from lfpy.kernel.conversion import convertible
from lfpy.kernel.terms import Constant, Head
from lfpy.prover.clauses.drafts import Draft, Part, visible
from lfpy.prover.clauses.judging import STEPS, Judge
from lfpy.prover.search.parameters import variables_in
from totality.kernel.variables import Variable


@final
class Polish:
    """Invariant: `draft` reads as `clause`, even if `poll` raises."""

    def __init__(self, judge: Judge, draft: Draft, clause: Constant) -> None:
        self.judge = judge
        self.draft = draft
        self.clause = clause

    def _keeps(self, is_wider: bool = False) -> bool:
        clause = self.judge.read(self.draft)
        if clause is None or (is_wider and not self.judge.says_what_it_covers(self.draft, clause)):
            return False
        self.clause = clause
        return True

    def drop_types(self, poll: Callable[[], None]) -> None:
        """Those of variables in patterns go last: they tell a reader most."""
        typed = [part for part in reversed(self.draft.visible()) if part.is_typed]
        typed.sort(key=lambda part: part.variable is not None)
        self._drop(typed, poll)
        declared = self.draft.declared
        for at in reversed(range(len(declared))):
            poll()
            variable = declared.pop(at)
            if not self._keeps():
                declared.insert(at, variable)
        for line in self.draft.premises:
            written = {part.body.head for part in visible(line.inputs)}
            for parameter in [p for p in line.typed if p in written]:
                poll()
                line.typed.remove(parameter)
                if not self._keeps():
                    line.typed.append(parameter)

    def _drop(self, parts: list[Part], poll: Callable[[], None]) -> None:
        if not parts:
            return
        poll()
        for part in parts:
            part.is_typed = False
        if not self._keeps():
            for part in parts:
                part.is_typed = True
            if len(parts) > 1:
                self._drop(parts[: len(parts) // 2], poll)
                self._drop(parts[len(parts) // 2 :], poll)

    def drop_premises(self, poll: Callable[[], None]) -> None:
        """A call that told other cases apart may be of no use to this one."""
        draft = self.draft
        for line in reversed(list(draft.before)):
            poll()
            at = draft.premises.index(line)
            del draft.premises[at]
            if self._keeps():
                draft.before.remove(line)
            else:
                draft.premises.insert(at, line)

    def widen(self, poll: Callable[[], None]) -> None:
        """Undo each split that the clause does not need; a derivation before its indices."""
        for pattern in reversed(self.draft.patterns()):
            self._widen(pattern, poll)

    def _widen(self, part: Part, poll: Callable[[], None]) -> None:
        if part.variable is not None or part.is_blank or not self._is_rigid(part):
            return
        poll()
        everything = self.draft.visible()
        budget = Budget(STEPS)
        same = [
            other
            for other in everything
            if other is part
            or (other.variable is None and convertible(other.term, part.term, budget))
        ]
        inside = set(visible(same))
        outside = {other.body.head for other in everything if other not in inside}
        is_used = any([head in outside for head in self._written(part)])
        is_open = any([head not in self.draft.types for head in variables_in([part.term])])
        patterns = set(visible(self.draft.patterns()))
        uses = [other for other in same if other not in patterns]
        if not is_used or not self.draft.premises:
            if uses and not is_open and self._blanks([part, *uses], Variable("", part.type)):
                return
            if self._blanks([part], None):
                return
        for inner in part.parts:
            self._widen(inner, poll)

    def _is_rigid(self, part: Part) -> bool:
        return isinstance(part.body.head, Constant) or part.body.head not in self.draft.types

    def _written(self, part: Part) -> list[Head]:
        heads = [inner.body.head for inner in part.visible() if not inner.is_blank]
        return [head for head in heads if head in self.draft.types]

    def _blanks(self, parts: list[Part], alias: Variable | None) -> bool:
        for part in parts:
            part.is_blank, part.alias = True, alias
        if self._keeps(True):
            return True
        for part in parts:
            part.is_blank, part.alias = False, None
        return False

    def drop_names(self) -> None:
        """A variable that is written once needs no name."""
        parts = self.draft.visible()
        heads = [part.body.head for part in parts if not part.is_blank]
        types = [part.type for part in parts if part.is_typed]
        types += [parameter.shape for line in self.draft.premises for parameter in line.typed]
        in_types = variables_in(types + [self.draft.types[v] for v in self.draft.declared])
        in_types.update(dict.fromkeys(self.draft.declared))
        lone = [
            part
            for part in visible(self.draft.patterns())
            if not part.is_blank and not part.is_typed and part.body.head in self.draft.types
            and heads.count(part.body.head) == 1 and part.body.head not in in_types
            and (part.variable is not None or not part.parameters)
        ]  # fmt: skip
        for part in lone:
            part.is_blank = True
        if lone and not self._keeps():
            for part in lone:
                part.is_blank = False


def without_repeats(clauses: list[Polish], judge: Judge) -> list[Polish]:
    """Leave out each clause whose goals the others cover."""
    kept = list({judge.writer(polish.draft).type(): polish for polish in clauses}.values())
    for polish in reversed(list(kept)):
        others = [other for other in kept if other is not polish]
        heirs = [
            next((o for o in others if not o.draft.before and judge.covers(o.clause, goal)), None)
            for goal in polish.draft.goals
        ]
        if None not in heirs:
            kept = others
            for at, heir in enumerate(heirs):
                assert heir is not None
                heir.draft.goals.append(polish.draft.goals[at])
    return kept
