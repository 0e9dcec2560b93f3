"""The whole site: the pages of each file, and those that give an overview."""

from __future__ import annotations

import re
from collections import Counter
from importlib import resources

from lfpy.kernel.terms import Constant
from lfpy.loader.state import State
from lfpy.render import dot
from lfpy.render.families import UNCHECKED, Theorems
from lfpy.render.graph_data import Graph, GraphError
from lfpy.render.site.file_pages import Files
from lfpy.render.site.markup import Names, Page, escape
from lfpy.render.site.rules import Typesetter
from lfpy.render.site.source_page import diagnostic_html
from lfpy.verdicts.report import Report
from lfpy.view.timeline import in_turn

_ASSETS = ("lfpy.css", "lfpy.js")
_ONE_PICTURE = 150  # With more theorems than this, each file gets a picture of its own.
_NO_PICTURE = "<p>The graph is left out, because Graphviz could not be run.</p>"
# Graphviz measures in points. With a pixel for each, its labels are 11 px, and still legible.
_WIDTH = re.compile(r'<svg width="([\d.]+)pt"')


class Site:
    """`contents` has the bytes of each file by its name. `warnings` say what is left out."""

    def __init__(self, state: State, report: Report, title: str) -> None:
        self.state = state
        self.report = report
        self.warnings: list[str] = []
        self.dot_hangs = False
        self.files = Files(state, report)
        self.theorems = Theorems(state, report)
        anchors = Names()
        self.anchors = {
            family: anchors.make(family.name, True) for family in self.theorems.statuses
        }
        self.graph, self.nodes = self.theorems.graph()
        for family, node in self.nodes.items():
            node.link = f"#{self.anchors[family]}"
        pages = [self._index(title), self._theorems(), self._names()]
        for file in self.files.files.values():
            pages += [file.listing, file.rules]
        self.contents = {page.file: page.content(title) for page in pages}
        for name in _ASSETS:
            self.contents[name] = resources.files("lfpy.render.site").joinpath(name).read_bytes()

    def _index(self, title: str) -> Page:
        page, report = Page("index.html", title), self.report
        counts = Counter(theorem.status for theorem in report.theorems)
        tally = ", ".join(f"{count:,} {_badge(status)}" for status, count in counts.items())
        page.parts.append(
            f"<p>lfpy {'accepts' if report.ok else '<b>rejects</b>'} this development."
            f" Declarations: {report.declarations:,}."
            f' <a href="theorems.html">Theorems</a>: {tally or "none"}.</p>\n'
        )
        for diagnostic in report.diagnostics:
            span = diagnostic.span
            file = None if span is None else self.files.files.get(span.source)
            if span is not None and file is not None:
                place = f"{escape(file.title)}, line {span.source.position(span.start)[0]}"
                page.parts.append(f'<p><a href="{file.line_address(span)}">{place}</a></p>')
            page.parts.append(diagnostic_html(diagnostic))
        families: dict[str, list[str]] = {}
        for target in self.files.targets.values():
            if target.sort == "family":
                families.setdefault(target.page, []).append(page.link(target))
        page.parts.append('<table class="files"><tr><th>File<th><th>Families\n')
        for file in self.files.files.values():
            page.parts.append(
                f'<tr><td><a href="{file.listing.file}">{escape(file.title)}</a>'
                f'<td><a href="{file.rules.file}">rules</a>'
                f"<td>{' '.join(families.get(file.listing.file, []))}\n"
            )
        page.parts.append("</table>")
        return page

    def _names(self) -> Page:
        page = Page("names.html", "Names")
        targets = sorted(self.files.targets.values(), key=lambda target: target.name.lower())
        page.parts.append('<input id="filter" type="search" aria-label="Filter" hidden')
        page.parts.append(' placeholder="Filter by name">\n<ul class="names">\n')
        for target in targets:
            link = f'<a class="{target.sort}" href="{target.address}">{escape(target.name)}</a>'
            rest = target.tip.partition(" : ")[2] if target.sort != "block" else ""
            page.parts.append(f"<li>{link}{f' : {escape(rest)}' if rest else ''}</li>\n")
        page.parts.append("</ul>")
        return page

    def _theorems(self) -> Page:
        page, development = Page("theorems.html", "Theorems"), self.state.development
        statuses = self.theorems.statuses
        if not statuses:
            page.parts.append("<p>No family has a <code>%mode</code>.</p>")
            return page
        page.parts.append("<p>An arrow leads from a theorem to one that its proof uses.")
        if UNCHECKED in statuses.values():
            page.parts.append(
                f" What is {_badge(UNCHECKED)} has a mode and no <code>%total</code>."
            )
        page.parts.append("</p>\n")
        if len(statuses) <= _ONE_PICTURE:
            page.parts.append(self._picture(self.graph))
        users: dict[Constant, list[Constant]] = {family: [] for family in statuses}
        for family, callees in self.theorems.uses.items():
            for callee in callees:
                users[callee].append(family)
        groups: dict[object, list[Constant]] = {}
        for family in statuses:
            origin = development.origins.get(family)
            groups.setdefault(origin and origin.span.source, []).append(family)
        statements = self._statements(page)
        for source, file in self.files.files.items():
            if source not in groups:
                continue
            page.parts.append(f'<h2><a href="{file.listing.file}">{escape(file.title)}</a></h2>\n')
            if len(statuses) > _ONE_PICTURE and len(groups[source]) > 1:
                ids = {self.nodes[family].id for family in groups[source]}
                picture = self._picture(self.graph.restricted(ids, set()))
                page.parts.append(f"<details><summary>Graph</summary>{picture}</details>\n")
            for family in groups[source]:
                page.parts.append(
                    f'<section class="theorem" id="{self.anchors[family]}">{statements[family]}'
                    f"{self._related('uses', self.theorems.uses[family])}"
                    f"{self._related('used by', users[family])}</section>\n"
                )
        return page

    def _statements(self, page: Page) -> dict[Constant, str]:
        """Each is written in the scope where its family was declared."""
        facts = self.state.facts
        typesetter = Typesetter(self.state.development, self.files.targets, page)
        modes, worlds = dict(facts.modes.entries), dict(facts.worlds.entries)
        statuses, texts = self.theorems.statuses, {}
        steps = [step for step in self.state.steps if statuses.keys() & step.constants]
        for step in in_turn(self.state, steps):
            for family in statuses.keys() & step.constants:
                status = statuses[family]
                text = f"<h3>{typesetter.name(family)} {_badge(status)}</h3>"
                if family in modes:
                    text += typesetter.statement(modes[family], status != UNCHECKED)
                if family in worlds:
                    blocks = [self.files.block_target(b) for b in worlds[family].world.blocks]
                    names = " | ".join(page.link(block) for block in blocks)
                    text += _row("in worlds", f"({names})" if blocks else "() — closed terms")
                texts[family] = text
        return texts

    def _related(self, relation: str, families: list[Constant]) -> str:
        links = [f'<a href="#{self.anchors[f]}">{escape(f.name)}</a>' for f in families]
        return _row(relation, " ".join(links)) if links else ""

    def _picture(self, graph: Graph) -> str:
        if not dot.is_drawable(graph):
            return "<p>This graph is too large to draw; <code>lfpy graph</code> draws parts.</p>"
        if self.dot_hangs:
            return _NO_PICTURE
        try:
            svg = dot.draw(graph, "svg").decode(errors="replace")
        except GraphError as error:
            warning = f"the site has no picture of the theorems: {error}"
            self.warnings += [] if warning in self.warnings else [warning]
            self.dot_hangs = isinstance(error, dot.TooSlowError)
            return _NO_PICTURE
        # Graphviz's own ids and titles would clash with the page's, and show as tips.
        svg = re.sub(r'<title>[^<]*</title>|(?<=<g) id="[^"]*"', "", svg[svg.index("<svg") :])
        svg = _WIDTH.sub(r'\g<0> style="min-width: \1px"', svg, count=1)
        return f'<figure class="graph">{svg}</figure>\n'


def _badge(status: str) -> str:
    return f'<span class="badge {status}">{status}</span>'


def _row(heading: str, content: str) -> str:
    return f'<dl class="related"><dt>{heading}</dt><dd>{content}</dd></dl>'
