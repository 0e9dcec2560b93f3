"""One pass over the declarations, each seen in its own scope, that writes every file's pages."""

from __future__ import annotations

import os

from lfpy.kernel.budget import LimitError
from lfpy.kernel.terms import Constant, family_of, is_family, target
from lfpy.loader.report import Report
from lfpy.loader.state import State, Step
from lfpy.render.graph import LABEL_LENGTH
from lfpy.render.site.listing import Listing
from lfpy.render.site.markup import File, Names, Target
from lfpy.render.site.occurrences import Occurrences, VariableTypes
from lfpy.render.site.rules import Typesetter
from lfpy.syntax import declarations as d
from lfpy.syntax.diagnostics import RejectedError
from lfpy.syntax.parser import parse_declaration
from lfpy.syntax.printer import show_declaration
from lfpy.syntax.reader import read_declaration
from lfpy.syntax.source import Source


class Files:
    """`targets` has the place of each constant and block, in the order of declaration."""

    def __init__(self, state: State, report: Report) -> None:
        self.development = state.development
        self.targets: dict[object, Target] = {}
        self.positions: dict[Constant, int] = {}  # Of the journal, where each was declared.
        steps: dict[Source, list[Step]] = {}
        for step in state.steps:
            if step.span.source.text:
                steps.setdefault(step.span.source, []).append(step)
        stems = Names()
        self.files = {
            source: File(source, title, stems.make(os.path.splitext(title)[0].lstrip("./"), False))
            for source, title in zip(steps, _titles(list(steps)), strict=True)
        }
        journal = self.development.journal
        end = journal.position
        # A block is known only by its name, in the scope that follows its declaration.
        following = [step.position for step in state.steps[1:]] + [end]
        self._after = dict(zip(state.steps, following, strict=False))
        try:
            for source, file in self.files.items():
                self._write(file, steps[source], report)
        finally:
            journal.seek(end)

    def _write(self, file: File, steps: list[Step], report: Report) -> None:
        listing = Listing(file)
        typesetter = Typesetter(self.development, self.targets, file.rules)
        sections: dict[Constant, list[str]] = {}
        for step in steps:
            if step.keyword != "file":
                self.development.journal.seek(step.position)
                self._declaration(file, listing, step)
                self.development.journal.seek(step.position)
                for constant in step.constants:
                    if constant in self.targets:
                        _add_rule(typesetter, sections, constant)
        listing.finish(report.diagnostics)
        for family, (heading, *rules) in sections.items():
            layout = "rules" if family.type.height > 1 else "constructors"
            body = f'<div class="{layout}">{"".join(rules)}</div>' if rules else ""
            file.rules.parts.append(f"<section><h2>{heading}</h2>{body}</section>\n")
        if not sections:
            file.rules.parts.append("<p>This file declares no family and no rule.</p>")

    def _declaration(self, file: File, listing: Listing, step: Step) -> None:
        scope, tokens = self.development.scope, listing.tokens
        try:
            node = parse_declaration(tokens, listing.token_at(step.span.start))
            declaration = read_declaration(tokens, node, scope)
        except (RejectedError, LimitError):
            return  # The load has reported it, and it is shown without links.
        found = Occurrences(declaration, scope)
        types = {}
        if isinstance(declaration, d.ConstantDeclaration) and step.constants:
            types = VariableTypes(declaration, step.constants[0], scope).types
        listing.mark_uses(found, self.targets, types)
        named = [word for word in found.declared if word.text != "_"]
        for word, constant in zip(named, step.constants, strict=False):
            sort = "family" if is_family(constant) else "constant"
            self._declare(file, listing, word, constant, sort, show_declaration(constant, scope))
            self.positions[constant] = step.position
        if step.keyword == "block" and not step.is_lost and not step.is_excused:
            self.development.journal.seek(self._after[step])
            for word in named:
                tip = " ".join(step.span.text.split())
                self._declare(file, listing, word, scope.names.get(word.text), "block", tip)

    def _declare(
        self, file: File, listing: Listing, word: d.Word, meaning: object, sort: str, tip: str
    ) -> None:
        tip = tip if len(tip) <= LABEL_LENGTH else f"{tip[:LABEL_LENGTH]}..."
        anchor = file.anchors.make(word.text, True)
        self.targets[meaning] = Target(word.text, sort, file.listing.file, anchor, tip)
        listing.mark_declared(word.span, self.targets[meaning])


def _add_rule(typesetter: Typesetter, sections: dict[Constant, list[str]], new: Constant) -> None:
    """A section is a heading and rules. A family without indices is syntax, not a judgment."""
    if new.definition is not None:
        return
    family = new if is_family(new) else family_of(target(new.type))
    section = sections.get(family)
    if section is None:
        section = sections[family] = [typesetter.typed(family)]
    if new is not family:
        is_judgment = family.type.height > 1
        section.append(typesetter.rule(new) if is_judgment else f"<p>{typesetter.typed(new)}</p>")


def _titles(sources: list[Source]) -> list[str]:
    """Paths from the folder they share, so that the site tells nothing of the author's disk."""
    paths = [os.path.abspath(source.path) for source in sources]
    try:
        root = os.path.commonpath([os.path.dirname(path) for path in paths])
    except ValueError:
        return [os.path.basename(path) for path in paths]
    return [os.path.relpath(path, root).replace(os.sep, "/") for path in paths]
