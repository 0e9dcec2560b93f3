"""The names and directives that could stand at the cursor."""

from __future__ import annotations

from dataclasses import dataclass
from enum import Enum

from lfpy.kernel.terms import Constant, is_family
from lfpy.lsp.hover import show_type
from lfpy.lsp.project import File, Project
from lfpy.syntax import lexer
from lfpy.syntax.scope import Broken
from lfpy.syntax.source import Span
from lfpy.view.names import Local, bound_at, occurrences
from lfpy.view.timeline import seen_at

MAX_OFFERS = 200
_DIRECTIVES = (
    "%abbrev %assert %block %clause %covers %define %deterministic %establish %freeze %infix %mode "
    "%name %postfix %prefix %prove %query %querytabled %reduces %solve %subord %tabled %terminates "
    "%thaw %theorem %total %trustme %unique %use %worlds"
)


class Kind(Enum):
    """Each has the protocol's number for the kind of item that an editor shows it as."""

    OBJECT = 4
    VARIABLE = 6
    FAMILY = 7
    BLOCK = 9
    KEYWORD = 14


@dataclass
class Offer:
    text: str
    kind: Kind
    detail: str = ""


@dataclass
class Completion:
    span: Span  # What is typed so far. Editors have other ideas of where a word starts.
    offers: list[Offer]
    is_partial: bool = False


def complete(project: Project, file: File, offset: int) -> Completion | None:
    span = _typed(file, offset)
    if span is None:
        return None
    typed = span.text
    if typed.startswith("%"):
        words = [word for word in _DIRECTIVES.split() if word.startswith(typed)]
        return Completion(span, [Offer(word, Kind.KEYWORD) for word in words])
    step = file.step_at(offset)
    variables: list[str] = []
    if step is not None and (offset < step.span.end or not step.span.text.endswith(".")):
        position = step.position
        variables = bound_at(file.tokens, step, span.start) + [
            found.span.text
            for found in occurrences(project.state, file.tokens, step)
            if isinstance(found.meaning, Local)
            and not found.meaning.is_bound
            and found.span.start != span.start
        ]
    else:
        position = _start(project, file) if step is None else step.end
    offers = [Offer(name, Kind.VARIABLE) for name in dict.fromkeys(variables) if typed in name]
    scope = project.development.scope
    with seen_at(project.state, position):
        entries = scope.names.entries
        # Those that start alike come first, and among them the latest.
        names = [name for name in reversed(entries) if typed in name and name not in variables]
        names.sort(key=lambda name: not name.startswith(typed))
        for name in names[:MAX_OFFERS]:
            meaning = entries[name]
            if isinstance(meaning, Constant):
                kind = Kind.FAMILY if is_family(meaning) else Kind.OBJECT
                offers.append(Offer(name, kind, show_type(scope, meaning, 200)))
            elif not isinstance(meaning, Broken):
                offers.append(Offer(name, Kind.BLOCK, "block"))
    return Completion(span, offers, len(names) > MAX_OFFERS)


def _start(project: Project, file: File) -> int:
    steps = project.state.steps
    return steps[file.first].position if 0 <= file.first < len(steps) else project.end


def _typed(file: File, offset: int) -> Span | None:
    """The start of the word before the cursor, which may be empty; `None` in a comment."""
    tokens, text = file.tokens, file.source.text
    at = file.tokens.first_from(offset) - 1
    if at >= 0 and tokens.ends[at] >= offset:
        start = tokens.starts[at]
        is_word = tokens.is_name(at) or tokens.kinds[at] in (lexer.TYPE, lexer.HOLE)
        if is_word or text[start] == "%":
            return Span(file.source, start, offset)
        return Span(file.source, offset, offset) if tokens.ends[at] == offset else None
    gap = text[tokens.ends[at] if at >= 0 else 0 : offset]
    line = gap.rpartition("\n")[2]
    if gap.count("%{") > gap.count("}%"):
        return None
    if line.lstrip() == "%":
        return Span(file.source, offset - 1, offset)
    return None if "%" in line.rpartition("}%")[2] else Span(file.source, offset, offset)
