"""Errors, declarations and relations, laid out as Twelf's clients expect them."""

from __future__ import annotations

import os
from collections.abc import Iterator

from lfpy.development.contents import Development
from lfpy.explain.output.as_text import render, visible
from lfpy.kernel.terms import Constant, Lam, Pi, is_family
from lfpy.syntax import lexer
from lfpy.syntax.diagnostics import Diagnostic
from lfpy.syntax.printer import Printer, declaration_text
from lfpy.syntax.source import Source, Span
from lfpy.syntax.telescope import telescope_of


def error_text(diagnostic: Diagnostic, declaration: Span | None = None) -> str:
    """Twelf's line with the region, and under it lfpy's own explanation."""
    word = "Error" if diagnostic.severity == "error" else "Warning"
    span = diagnostic.span
    if span is None or not span.source.text:
        return f"{word}: \n{render(diagnostic)}"
    start, source = span.start, span.source
    is_whole = declaration is not None and (start, span.end) == (declaration.start, declaration.end)
    if is_whole and span.text.startswith("%") and span.text.endswith("."):
        start += 1
    encoding = _encoding(source)
    region = f"{_point(source, start, encoding)}-{_point(source, span.end, encoding)}"
    return f"{visible(source.path)}:{region} {word}: \n{render(diagnostic)}"


def _point(source: Source, offset: int, encoding: str) -> str:
    line, column = source.position(offset)
    return f"{line}.{len(source.line(line)[: column - 1].encode(encoding, 'replace')) + 1}"


def _encoding(source: Source) -> str:
    """That by which to count the bytes of a column."""
    if not source.text.isascii() and os.path.isfile(source.path):
        with open(source.path, "rb") as file:
            try:
                file.read().decode("utf-8")
            except UnicodeDecodeError:
                return "latin-1"
    return "utf-8"


def constant_text(constant: Constant, printer: Printer) -> str:
    """With the implicit arguments bound in front."""
    text = f"{constant.name} : {printer.show(constant.type)}"
    if constant.definition is not None:
        text += f" = {printer.show_typed(constant.definition, constant.type)}"
    return f"{text}."


def clause_text(constant: Constant, printer: Printer) -> str:
    """With its head first, and its subgoals in the order in which they are solved."""
    if is_family(constant) or constant.definition is not None:
        return declaration_text(constant, printer)
    telescope = telescope_of(constant)
    binders, goals = [], []
    for at, domain in enumerate(telescope.domains):
        text = printer.show(domain)
        if at < constant.implicit or telescope.used[at]:
            name = printer.push(telescope.names[at])
            binders += (
                [f"{{{name}:{text}}} "] if printer.implicit or at >= constant.implicit else []
            )
        else:
            goals.append(f" <- ({text})" if isinstance(domain, Pi | Lam) else f" <- {text}")
            printer.names.append("")
    head = printer.show(telescope.target)
    return f"{constant.name} : {''.join(binders)}{head}{''.join(reversed(goals))}."


def substitution_lines(bindings: list[str]) -> list[str]:
    if not bindings:
        return ["Empty Substitution."]
    return [*(f"{binding};" for binding in bindings[:-1]), f"{bindings[-1]}."]


def directive_text(span: Span) -> str:
    """As it was written, on one line and without its comments."""
    tokens = lexer.tokenize(Source("", span.text))
    words = [
        text if at == 0 or tokens.starts[at] == tokens.ends[at - 1] else f" {text}"
        for at, text in enumerate(tokens.texts)
    ]
    return "".join(words)


def subordination_lines(development: Development) -> Iterator[str]:
    subordination = development.subordination
    below: dict[Constant, list[str]] = {family: [] for family in development.declared_families()}
    for lower, upper in reversed(subordination.edges):
        if upper in below:
            below[upper].append(lower.name)
    for family, names in below.items():
        mark = "#>" if development.freezing.is_frozen(family) else "|>"
        yield "".join(f"{word} " for word in (family.name, mark, *names))
