"""One pass over the declarations, each seen in its own scope, that writes every file's pages."""

from __future__ import annotations

import os
from dataclasses import replace

from lfpy.development.contents import Block
from lfpy.kernel.budget import LimitError
from lfpy.kernel.terms import Constant, family_of, is_family, target
from lfpy.loader.state import State, Step
from lfpy.render.graph_data import LABEL_LENGTH
from lfpy.render.site.markup import File, Names, Target
from lfpy.render.site.rules import Typesetter
from lfpy.render.site.source_page import Listing
from lfpy.render.site.variable_types import VariableTypes
from lfpy.syntax import declarations as d
from lfpy.syntax.diagnostics import RejectedError
from lfpy.syntax.parser import parse_declaration
from lfpy.syntax.printer import show_declaration
from lfpy.syntax.reader import read_declaration
from lfpy.syntax.source import Source, Span
from lfpy.verdicts.report import Report
from lfpy.view.names import Local, Occurrence, occurrences
from lfpy.view.timeline import in_turn


class Files:
    """`targets` has the place of each constant and block, in the order of declaration."""

    def __init__(self, state: State, report: Report) -> None:
        self.state = state
        self.development = state.development
        self.targets: dict[object, Target] = {}
        self._by_place: dict[tuple[Source, int], Target] = {}
        steps: dict[Source, list[Step]] = {}
        for step in state.steps:
            if step.span.source.text:
                steps.setdefault(step.span.source, []).append(step)
        stems = Names()
        self.files = {
            source: File(source, title, stems.make(os.path.splitext(title)[0].lstrip("./"), False))
            for source, title in zip(steps, _titles(list(steps)), strict=True)
        }
        for source, file in self.files.items():
            self._write(file, steps[source], report)

    def _write(self, file: File, steps: list[Step], report: Report) -> None:
        listing = Listing(file)
        typesetter = Typesetter(self.development, self.targets, file.rules)
        sections: dict[Constant, list[str]] = {}
        for step in in_turn(self.state, [step for step in steps if step.keyword != "file"]):
            self._declaration(file, listing, step)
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
            node = parse_declaration(tokens, tokens.first_from(step.span.start))
            declaration = read_declaration(tokens, node, scope)
        except (RejectedError, LimitError):
            return  # The load has reported it, and it is shown without links.
        found = occurrences(self.state, tokens, step)
        types = {}
        if isinstance(declaration, d.ConstantDeclaration) and step.constants:
            types = VariableTypes(declaration, step.constants[0], scope).types
        named = [
            name for name in found if name.is_declaration and not isinstance(name.meaning, Local)
        ]
        listing.mark_uses([name for name in found if name not in named], self.targets, types)
        for name, constant in zip(named, step.constants, strict=False):
            sort = "family" if is_family(constant) else "constant"
            self._declare(file, listing, name, constant, sort, show_declaration(constant, scope))
        if isinstance(declaration, d.ModuleDeclaration):
            for copy in step.constants:
                place = self.development.origins[copy].name
                self._declare_copy(copy, place, show_declaration(copy, scope))
        if step.keyword == "block" and not step.is_lost and not step.is_excused:
            for name in named:
                tip = " ".join(step.span.text.split())
                self._declare(file, listing, name, name.meaning, "block", tip)

    def _declare(
        self, file: File, listing: Listing, word: Occurrence, meaning: object, sort: str, tip: str
    ) -> None:
        anchor = file.anchors.make(word.span.text, True)
        target = Target(word.span.text, sort, file.listing.file, anchor, _shortened(tip))
        self.targets[meaning] = self._by_place[word.span.source, word.span.start] = target
        listing.mark_declared(word.span, target)

    def _declare_copy(self, copy: Constant, place: Span, tip: str) -> None:
        """It leads to the declaration in the signature."""
        original = self._by_place.get((place.source, place.start))
        if original is not None:
            self.targets[copy] = replace(original, name=copy.name, tip=_shortened(tip))

    def block_target(self, block: Block) -> Target:
        place = block.origin.name
        return replace(self._by_place[place.source, place.start], name=block.name)


def _shortened(tip: str) -> str:
    return tip if len(tip) <= LABEL_LENGTH else f"{tip[:LABEL_LENGTH]}..."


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
