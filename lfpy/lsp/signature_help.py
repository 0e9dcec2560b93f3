"""The constant that is being applied at the cursor, and which of its arguments the cursor is in.

This works on tokens, as the declaration is seldom whole while someone types its arguments.
"""

from __future__ import annotations

from dataclasses import dataclass

from lfpy.kernel.terms import Constant
from lfpy.loader.state import Step
from lfpy.lsp.project import File, Project
from lfpy.syntax import lexer
from lfpy.syntax.lexer import Tokens
from lfpy.syntax.printer import Printer
from lfpy.syntax.scope import Fixity, Scope
from lfpy.syntax.telescope import telescope_of
from lfpy.view.names import occurrences
from lfpy.view.timeline import seen_at
from totality.facts import Mode

WIDTH = 200  # Of one type.
_WITH_TERMS = "%abbrev %clause %block %theorem %query %querytabled %solve %define"
# In these an operator comes first, like any other family.
_WITH_PATTERNS = (
    "%mode %covers %unique %worlds %total %terminates %reduces %prove %establish %assert"
)


@dataclass
class Signature:
    """`words` make up its line, and those at the positions `arguments` are the arguments."""

    words: list[str]
    arguments: list[int]
    active: int


@dataclass
class _Item:
    """An operand, an operator if it has a `fixity`, or a boundary such as `->`."""

    constant: Constant | None = None
    fixity: Fixity | None = None
    is_boundary: bool = False

    @property
    def is_operand(self) -> bool:
        return self.fixity is None and not self.is_boundary


@dataclass
class _Group:
    """What stands in one pair of brackets, or under one binder. It is item `place` of `outer`."""

    items: list[_Item]
    outer: _Group | None = None
    place: int = 0
    is_under_binder: bool = False


def signature_at(project: Project, file: File, offset: int) -> Signature | None:
    step, tokens = file.step_at(offset), file.tokens
    if step is None or _is_outside(tokens, step, offset):
        return None
    first = tokens.first_from(step.span.start)
    first += tokens.texts[first] == "%trustme"
    keyword = tokens.texts[first]
    is_pattern = keyword in _WITH_PATTERNS.split()
    if keyword in lexer.KEYWORDS and not is_pattern and keyword not in _WITH_TERMS.split():
        return None
    scope = project.development.scope
    with seen_at(project.state, step.position):
        names = {}
        for found in occurrences(project.state, tokens, step):
            if isinstance(found.meaning, Constant) and not found.is_declaration:
                is_head = is_pattern and _opens_pattern(tokens, found.span.start)
                fixity = None if is_head else scope.fixity(found.meaning)
                names[found.span.start] = _Item(found.meaning, fixity)
        first += 3 if keyword in ("%query", "%querytabled") else 0  # Past its bounds.
        stretch = range(first, tokens.first_from(step.span.end))
        application = _application(*_cursor(tokens, stretch, names, offset))
    if application is None:
        return None
    item, active = application
    assert item.constant is not None
    mode = project.state.facts.modes.get(item.constant)
    with seen_at(project.state, step.position):
        return _signature(scope, item.constant, item.fixity, mode, active)


def _is_outside(tokens: Tokens, step: Step, offset: int) -> bool:
    """Whether the cursor is past the declaration's dot, or in a comment."""
    at = tokens.first_from(offset) - 1
    if at < 0 or (offset >= step.span.end and tokens.kinds[at] == lexer.DOT):
        return True
    gap = tokens.source.text[tokens.ends[at] : offset]
    return gap.count("%{") > gap.count("}%") or "%" in gap.rpartition("\n")[2].rpartition("}%")[2]


def _opens_pattern(tokens: Tokens, start: int) -> bool:
    before = tokens.first_from(start) - 1
    return tokens.kinds[before] == lexer.OPEN_PAREN or tokens.texts[before] in lexer.KEYWORDS


def _cursor(
    tokens: Tokens, stretch: range, names: dict[int, _Item], offset: int
) -> tuple[_Group, int]:
    """The innermost group around the cursor, and the item that is, or is to be, written there."""
    group = _Group([])
    found: tuple[_Group, int] | None = None
    for at in stretch:
        kind = tokens.kinds[at]
        is_word = tokens.is_name(at) or kind in (lexer.HOLE, lexer.STRING)
        # Just after a word, the cursor is still in it.
        if found is None and offset < tokens.ends[at] + is_word:
            found = group, len(group.items)
            if not (is_word or kind in lexer.OPENING):
                group.items.append(_Item())
        if kind in lexer.OPENING:
            group.items.append(_Item())
            group = _Group([], group, len(group.items) - 1)
        elif kind in lexer.CLOSING:
            while group.is_under_binder and group.outer is not None:
                group = group.outer
            if kind != lexer.CLOSE_PAREN:
                group = _Group([], group.outer, group.place, is_under_binder=True)
            elif group.outer is not None:
                group = group.outer
                if found is None and offset == tokens.ends[at]:
                    found = group, len(group.items) - 1
        else:
            group.items.append(names.get(tokens.starts[at]) or _Item(is_boundary=not is_word))
    if found is None:
        found = group, len(group.items)
        group.items.append(_Item())
    return found


def _application(group: _Group, place: int) -> tuple[_Item, int] | None:
    """The innermost constant that takes the item at `place` as an argument, and as which."""
    own = group.items[place]
    if own.fixity is not None:
        return own, own.fixity.arity - 1
    while (found := _taker(group.items, place)) is None and group.outer is not None:
        group, place = group.outer, group.place
    return found or ((own, 0) if _arity(own) else None)


def _taker(items: list[_Item], place: int) -> tuple[_Item, int] | None:
    start, stop = place, place + 1
    while start > 0 and items[start - 1].is_operand:
        start -= 1
    while stop < len(items) and items[stop].is_operand:
        stop += 1
    if 0 < place - start <= _arity(items[start]):
        return items[start], place - start - 1
    left = items[start - 1].fixity if start > 0 else None
    right = items[stop].fixity if stop < len(items) else None
    left = None if left is None or left.form == "postfix" else left
    right = None if right is None or right.form == "prefix" else right
    if right and (left is None or right.precedence + (right.form == "right") > left.precedence):
        return items[stop], 0
    return None if left is None else (items[start - 1], left.arity - 1)


def _arity(item: _Item) -> int:
    constant = item.constant
    return 0 if constant is None else len(telescope_of(constant).domains) - constant.implicit


def _signature(
    scope: Scope, constant: Constant, fixity: Fixity | None, mode: Mode | None, active: int
) -> Signature:
    """An argument with a mode is written as in a full `%mode`."""
    telescope, printer = telescope_of(constant), Printer(scope)
    printer.width = WIDTH
    words = []
    for position, domain in enumerate(telescope.domains):
        is_explicit = position >= constant.implicit
        type = printer.show(domain) if is_explicit else ""
        if mode is not None and is_explicit and position < len(mode.signs):
            word = f"{mode.signs[position]}{{{printer.push(mode.names[position])}:{type}}}"
        elif telescope.used[position] or not is_explicit:
            word = f"{{{printer.push(telescope.names[position])}:{type}}}"
        else:
            word = f"({type})"
            printer.names.append("")
        words += [word] if is_explicit else []
    own = 0 if fixity is None or fixity.form == "prefix" else 1
    words.insert(own, constant.name)
    arguments = [position for position in range(len(words)) if position != own]
    return Signature([*words, ":", printer.show(telescope.target)], arguments, active)
