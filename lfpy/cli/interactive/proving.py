"""`:prove`, for the theorems of the files and for one that is being typed."""

from __future__ import annotations

import argparse
import re
from typing import NamedTuple

from lfpy.cli import loading
from lfpy.cli.interactive import typed_input
from lfpy.cli.prove import Run
from lfpy.running.completing.all_theorems import Proving
from lfpy.running.completing.drafts import Insertion
from lfpy.running.completing.outcomes import DEFAULT_SECONDS, PROVED
from lfpy.running.named_families import ArgumentError
from lfpy.running.whole_check import Check
from lfpy.syntax.decoding import from_text
from lfpy.syntax.lexer import END
from lfpy.syntax.parser import parse_declaration
from lfpy.syntax.source import Source


class Request(NamedTuple):
    family: str | None
    text: str  # Declarations that state the theorem, unless it is in the files.
    write: bool
    seconds: int


def read_request(text: str) -> Request:
    write, seconds = False, DEFAULT_SECONDS
    while found := re.search(r"(?<!\S)(?:--write|--seconds[ =]+(\S+))(?!\S)", text):
        text = text[: found.start()] + text[found.end() :]
        write = write or found[1] is None
        try:
            seconds = loading.positive(found[1]) if found[1] else seconds
        except argparse.ArgumentTypeError as problem:
            raise ArgumentError(f"`--seconds`: {problem}") from None
    text = text.strip()
    if "%total" not in text:
        if len(text.split()) > 1 or text.startswith("--"):
            raise ArgumentError("expected a family, or declarations that end with a `%total`")
        return Request(text.removesuffix(".") or None, "", write, seconds)
    if write:
        raise ArgumentError("`--write` is for a theorem of the files, and this one is typed")
    return Request(_last_claimed(text), text, write, seconds)


def _last_claimed(text: str) -> str:
    tokens = typed_input.tokens_of(text)
    at, calls = 0, []
    while tokens.kinds[at] != END:
        node = parse_declaration(tokens, at)
        at, form = node.stop, node.children[0]
        calls = [part for part in form.children if part.rule == "call" and form.rule == "total"]
    if not calls:
        raise ArgumentError("the declarations must end with the `%total` of the theorem")
    return tokens.texts[calls[0].first + 1]


def prove_in_files(check: Check, request: Request) -> Proving:
    proving = Proving(check, request.family, request.seconds)
    try:
        Run(proving, _arguments(request)).run()
    finally:
        proving.release()
    return proving


def prove_typed(check: Check, request: Request) -> list[Insertion] | None:
    """The new clauses, or `None` if the theorem is not proved. `check` ends with its text."""
    proving = Proving(check, request.family, request.seconds)
    try:
        Run(proving, _arguments(request)).search()
    finally:
        proving.release()
    if proving.problem:
        raise ArgumentError(proving.problem)
    if proving.is_interrupted or any(outcome.status != PROVED for outcome in proving.outcomes):
        loading.print_diagnostics(proving.diagnostics)
        return None
    return proving.draft.insertions


def _arguments(request: Request) -> argparse.Namespace:
    return argparse.Namespace(json=False, write=request.write, seconds=request.seconds)


def as_sources(texts: list[str]) -> list[Source]:
    """Each entry gets a name of its own, by which clauses find their way into it."""
    return [from_text(f"<input {at}>", text) for at, text in enumerate(texts, 1)]


def completed(entries: list[Source], insertions: list[Insertion]) -> list[str]:
    """Clauses that were meant for the end of a file come before all that is typed."""
    texts = {entry.path: entry.text for entry in entries}
    lead = ""
    for insertion in insertions:
        if insertion.path in texts:
            texts[insertion.path] = insertion.applied_to(texts[insertion.path])
        else:
            lead += insertion.text
    first, *others = texts.values()
    return [lead + first, *others]
