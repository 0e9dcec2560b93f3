"""Renaming, which is refused unless every name would still mean what it did.

Each declaration that holds the old or the new name is rewritten, read again, and compared.
"""

from __future__ import annotations

import os
from collections.abc import Sequence

from lfpy.kernel.budget import LimitError
from lfpy.kernel.terms import Constant
from lfpy.loader.state import Step
from lfpy.lsp.navigation import occurrence_at, origin_of, steps_with
from lfpy.lsp.project import File, Project
from lfpy.syntax import lexer
from lfpy.syntax.diagnostics import RejectedError
from lfpy.syntax.lexer import Tokens
from lfpy.syntax.parser import parse_declaration
from lfpy.syntax.scope import Broken
from lfpy.syntax.source import Source, Span
from lfpy.view.names import Local, Occurrence, occurrences, resolved
from lfpy.view.timeline import in_turn, seen_at


class RefusedError(Exception):
    """Its text tells the user why."""


def renamable(project: Project, file: File, offset: int) -> Occurrence | None:
    """The name at the cursor, if there is one."""
    found = occurrence_at(project, file, offset)
    if found is None or isinstance(found.meaning, str):
        return None
    if found.meaning is None:
        raise RefusedError(f"`{found.span.text}` is not declared")
    if isinstance(found.meaning, Constant) and origin_of(project, found.meaning) is None:
        raise RefusedError(f"`{found.span.text}` belongs to a constraint domain")
    if _is_component(project, found.meaning):
        raise RefusedError(f"`{found.span.text}` belongs to a signature, so it has several names")
    return found


def _is_component(project: Project, meaning: object) -> bool:
    """A copy has the origin of what it copies, which is in a body."""
    origin = origin_of(project, meaning)
    return origin is not None and any(
        step.span.source is origin.name.source
        and step.span.start <= origin.name.start < step.span.end
        for step in project.state.steps
        if step.is_in_body
    )


def rename(project: Project, file: File, offset: int, new: str) -> list[Span]:
    """The places at which to write `new`. All of `project` must be loaded."""
    wanted, step = renamable(project, file, offset), file.step_at(offset)
    if wanted is None or step is None:
        raise RefusedError("there is no name here to rename")
    old, meaning = wanted.name.text, wanted.meaning
    if new == old:
        return []
    _require_name(new)
    renaming = _Renaming(project, meaning, old, new)
    if isinstance(meaning, Local):
        if not meaning.is_bound and lexer.is_variable_name(old) > lexer.is_variable_name(new):
            raise RefusedError(f"`{old}` is a free variable, so it must start with A to Z or `_`")
        with seen_at(project.state, step.position):
            return renaming.places_in(file, step)
    places = []
    for other in project.files:
        _require_loaded(other, old, new)
        for each in in_turn(project.state, steps_with(other, old, new)):
            places += renaming.places_in(other, each)
    if not renaming.is_declared:
        raise RefusedError(f"the declaration of `{old}` has an error; mend that first")
    return places


def _require_name(new: str) -> None:
    if not new or not new.isprintable() or " " in new:
        raise RefusedError("a name cannot be empty, or hold a space or an invisible character")
    marks = [mark for mark in new if not lexer.names_in(mark)]
    if marks:
        raise RefusedError(f"a name cannot hold `{marks[0]}`")
    if not lexer.tokenize(Source("", new)).is_name(0):
        raise RefusedError(f"`{new}` is reserved")


def _require_loaded(file: File, old: str, new: str) -> None:
    if file.fault is not None:
        raise RefusedError(f"not every file can be searched: {file.fault.diagnostic.message}")
    unread = "" if file.is_loaded else file.source.text[file.loaded_to :]
    if {old, new}.intersection(lexer.names_in(unread)):
        name = os.path.basename(file.source.path)
        raise RefusedError(f"an error stops loading before the end of {name}; mend that first")


class _Renaming:
    """Give it the declarations in order, each with the development as it stood before it."""

    def __init__(self, project: Project, meaning: object, old: str, new: str) -> None:
        self.project = project
        self.scope = project.development.scope
        self.meaning, self.old, self.new = meaning, old, new
        self.is_declared = False
        self.uncovered: object = None  # What the old name shadowed.
        self.covered: object = None  # What the new name will shadow.

    def lookup(self, name: str) -> object:
        """As `Scope.lookup` would answer after the renaming."""
        if self.is_declared:
            if name == self.new and self.scope.names.get(name) is self.covered:
                return self.meaning
            if name == self.old and self.scope.names.get(name) is self.meaning:
                return self.uncovered
        return self.scope.lookup(name)

    def places_in(self, file: File, step: Step) -> list[Span]:
        before = occurrences(self.project.state, file.tokens, step)
        own = [each for each in before if each.meaning == self.meaning]
        if not own and not any(each.span.text in (self.old, self.new) for each in before):
            return []
        places = [each.name for each in own]
        shape = _shape(_rewritten(step.span, [], ""))
        is_lost_fixity = step.is_lost and step.keyword in ("infix", "prefix", "postfix")
        if own and (shape is None or is_lost_fixity):
            raise RefusedError(
                f"the declaration at {_place(step.span)} has an error; mend it first"
            )
        tokens = _rewritten(step.span, places, self.new)
        if own and _shape(tokens) != shape:
            raise self._misread(step.span)
        self._compare(before, resolved(tokens, 0, len(tokens.kinds) - 1, self.lookup), step)
        if not isinstance(self.meaning, Local) and any(each.is_declaration for each in own):
            self._declare(before, step)
        return places

    def _declare(self, names: list[Occurrence], step: Step) -> None:
        for each in names:
            if _is_new(each) and each.span.text == self.new:
                raise RefusedError(f"`{self.new}` is declared too at {_place(each.span)}")
        self.is_declared, self.uncovered = True, self.scope.names.get(self.old)
        with seen_at(self.project.state, step.end):
            self.covered = self.scope.names.get(self.new)

    def _compare(self, before: list[Occurrence], after: list[Occurrence], step: Step) -> None:
        if len(before) != len(after):
            raise self._misread(step.span)
        # A variable is known by the name that introduces it.
        earlier = {now.span.start: was.meaning for was, now in zip(before, after, strict=True)}
        for was, now in zip(before, after, strict=True):
            if _is_new(was):
                continue
            meaning = now.meaning
            if isinstance(meaning, Local):
                if now.is_declaration and meaning.is_bound:
                    self._require_bindable(was, meaning.name)
                meaning = earlier[meaning.start]
            if was.is_in_term != now.is_in_term:
                raise self._misread(was.span)
            if isinstance(was.meaning, Local) != isinstance(now.meaning, Local):
                raise self._capture(was, now.meaning if now.is_declaration else meaning)
            if not _is_same(was.meaning, meaning):
                raise self._capture(was, meaning)

    def _require_bindable(self, binder: Occurrence, name: str) -> None:
        if name in (self.old, self.new) and self.scope.fixity(self.lookup(name)) is not None:
            where = _place(binder.span)
            raise RefusedError(f"`{name}` would be an operator, and so cannot be bound at {where}")

    def _misread(self, span: Span) -> RefusedError:
        return RefusedError(
            f"`{self.new}` would be read as part of the directive at {_place(span)}"
        )

    def _capture(self, victim: Occurrence, captor: object) -> RefusedError:
        use = f"the `{victim.name.text}` at {_place(victim.name)}"
        if victim.meaning != self.meaning:
            return RefusedError(f"renaming `{self.old}` to `{self.new}` would capture {use}")
        origin = origin_of(self.project, captor)
        if isinstance(captor, Local):
            where = _place(Span(victim.span.source, captor.start, captor.start))
            other = f"the variable `{self.new}` at {where}"
        elif origin is not None:
            other = f"the `{self.new}` declared at {_place(origin.name)}"
        elif isinstance(captor, Broken):
            other = f"a `{self.new}` whose declaration has an error"
        else:
            other = f"the `{self.new}` of a constraint domain"
        return RefusedError(f"{use} would be captured by {other}")


def _is_new(occurrence: Occurrence) -> bool:
    return occurrence.is_declaration and not isinstance(occurrence.meaning, Local)


def _is_same(one: object, other: object) -> bool:
    if isinstance(one, Constant) and isinstance(other, Constant) and one.value is not None:
        return other.value is not None  # A literal may be made anew each time that it is read.
    return one == other


def _rewritten(whole: Span, places: Sequence[Span], new: str) -> Tokens:
    text = whole.source.text
    starts = [whole.start, *(place.end for place in places)]
    ends = [*(place.start for place in places), whole.end]
    kept = [text[start:end] for start, end in zip(starts, ends, strict=True)]
    return lexer.tokenize(Source("", new.join(kept)))


def _shape(tokens: Tokens) -> list[tuple[str, int, int]] | None:
    """The parse tree of one declaration, flattened; `None` if it has none."""
    try:
        nodes = [parse_declaration(tokens, 0)]
    except (RejectedError, LimitError):
        return None
    for node in nodes:
        nodes += node.children
    return [(node.rule, node.first, node.stop) for node in nodes]


def _place(span: Span) -> str:
    line, column = span.source.position(span.start)
    return f"{os.path.basename(span.source.path)}:{line}:{column}"
