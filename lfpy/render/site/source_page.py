"""Source text as HTML: highlighted, with each name linked to its declaration."""

from __future__ import annotations

from lfpy.render.site.markup import File, Target, escape
from lfpy.syntax import lexer
from lfpy.syntax.diagnostics import Diagnostic
from lfpy.syntax.source import Span
from lfpy.view.names import Local, Occurrence

_PUNCTUATION = (lexer.ARROW, lexer.BACK_ARROW, lexer.COLON, lexer.EQUALS, lexer.DOT)
_CLASSES = {
    **dict.fromkeys([*lexer.KEYWORDS.values(), lexer.TYPE], "keyword"),
    **dict.fromkeys(_PUNCTUATION, "mark"),
    lexer.STRING: "literal",
    lexer.ERROR: "fault",
}


class Listing:
    def __init__(self, file: File) -> None:
        self.page = file.listing
        self.tokens = lexer.tokenize(file.source)
        self.markup: dict[int, str] = {}  # Of the names, by token.

    def mark_declared(self, span: Span, target: Target) -> None:
        self.markup[self.tokens.first_from(span.start)] = self.page.link(
            target, f' id="{target.anchor}"'
        )

    def mark_uses(
        self, found: list[Occurrence], targets: dict[object, Target], types: dict[str | int, str]
    ) -> None:
        page = self.page
        for occurrence in found:
            name, meaning = occurrence.span.text, occurrence.meaning
            token = self.tokens.first_from(occurrence.span.start)
            if meaning in targets:
                self.markup[token] = page.link(targets[meaning])
            elif isinstance(meaning, Local) and meaning.is_bound:
                type = types.get(meaning.start) or self._written_type(meaning)
                tip = page.tip(f"{name} : {type}" if type else "")
                # No anchor of a declared name starts with a dot.
                own = f' id=".v{meaning.start}"' if occurrence.is_declaration else ""
                attributes = f'class="variable" href="#.v{meaning.start}"{own}{tip}'
                self.markup[token] = f"<a {attributes}>{escape(name)}</a>"
            elif isinstance(meaning, Local) and occurrence.is_in_term:
                tip = page.tip(f"{name} : {types[name]}" if name in types else "")
                self.markup[token] = f"<var{tip}>{escape(name)}</var>"

    def _written_type(self, binder: Local) -> str:
        tokens = self.tokens
        first = stop = tokens.first_from(binder.start) + 1
        depth = 0
        while depth or tokens.kinds[stop] not in lexer.CLOSING:
            depth += (tokens.kinds[stop] in lexer.OPENING) - (tokens.kinds[stop] in lexer.CLOSING)
            stop += 1
        return " ".join(tokens.span(first + 1, stop).text.split()) if stop > first else ""

    def finish(self, diagnostics: list[Diagnostic]) -> None:
        """Write the lines, each followed by the diagnostics that start on it."""
        source = self.tokens.source
        notes: dict[int, list[Diagnostic]] = {}
        for diagnostic in diagnostics:
            if diagnostic.span is not None and diagnostic.span.source is source:
                notes.setdefault(source.position(diagnostic.span.start)[0], []).append(diagnostic)
        parts = self.page.parts
        parts.append('<div class="source">\n')
        lines = self._highlighted().split("\n")
        for number, line in enumerate(lines, 1):
            if line or number < len(lines):
                parts.append(f'<div class="line" id=".{number}">{line}</div>\n')
            parts += [diagnostic_html(diagnostic) for diagnostic in notes.get(number, [])]
        parts.append("</div>\n")

    def _highlighted(self) -> str:
        """No element holds a line end, so the result can be cut into lines."""
        tokens, text = self.tokens, self.tokens.source.text
        pieces, at = [], 0
        for token, kind in enumerate(tokens.kinds[:-1]):
            start, end = tokens.starts[token], tokens.ends[token]
            pieces.append(_between(text[at:start]))
            pieces.append(self.markup.get(token) or _span(_CLASSES.get(kind), text[start:end]))
            at = end
        pieces.append(_between(text[at:]))
        return "".join(pieces)


def _span(name: str | None, text: str) -> str:
    return f'<span class="{name}">{escape(text)}</span>' if name and text else escape(text)


def _between(text: str) -> str:
    if not text or text.isspace():
        return text
    return "\n".join(_span("comment", line) for line in text.split("\n"))


def diagnostic_html(diagnostic: Diagnostic) -> str:
    lines = [f"{diagnostic.severity}[{diagnostic.kind}]: {diagnostic.message}", *diagnostic.notes]
    text = "\n".join(lines + [f"help: {advice}" for advice in diagnostic.help])
    return f'<div class="diagnostic {diagnostic.severity}">{escape(text)}</div>\n'
