"""One layout for a whole file. Only white space changes."""

from __future__ import annotations

from lfpy.kernel.budget import LimitError
from lfpy.syntax.decoding import from_text, usual_line_end
from lfpy.syntax.diagnostics import RejectedError, reject
from lfpy.syntax.gaps import Line, Page, lines_before
from lfpy.syntax.lexer import END, Tokens, comments_between, tokenize
from lfpy.syntax.line_breaks import WIDTH, Declaration
from lfpy.syntax.parser import Node, parse_declaration
from lfpy.syntax.source import Source, Span

MAX_BLANK_LINES = 2
_MARK = "\ufeff"


def formatted(text: str) -> str:
    """`text` in the standard layout, with its own line ends; or `text`, if it does not parse."""
    mark = _MARK * text.startswith(_MARK)
    source = from_text("", text.removeprefix(mark))
    try:
        result = laid_out(source)
    except RejectedError:
        return text
    return text if result == source.text else mark + result.replace("\n", usual_line_end(text))


def laid_out(source: Source) -> str:
    """Raises `RejectedError` if `source` does not parse, or if the result fails its check."""
    result = _arranged(source)
    if result != source.text:
        copy = Source(source.path, result)
        if words_of(copy) != words_of(source) or _arranged(copy) != result:
            message = "this file could not be formatted safely; this is a fault of lfpy"
            raise reject("internal", message, Span(source, 0, 0))
    return result


def words_of(source: Source) -> list[str]:
    """The tokens and the comments, in order."""
    tokens = tokenize(source)
    words: list[str] = []
    starts = [*tokens.starts[:-1], len(source.text)]
    for end, start, text in zip([0, *tokens.ends[:-1]], starts, tokens.texts, strict=True):
        words += [comment.text for comment in comments_between(source, end, start)]
        words.append(text)
    return words


def _arranged(source: Source) -> str:
    tokens = tokenize(source)
    nodes = _declarations(tokens)
    page = Page()
    for node in nodes:
        _write_declaration(page, tokens, node)
    last = len(tokens.kinds) - 1
    lines = lines_before(tokens, last)
    # What `%.` cuts off is part of the last comment, and a line end would be added to it.
    is_cut_off = "%." in lines[-1].text or "\x04" in lines[-1].text
    while len(lines) > 1 and not lines[-1].text:
        lines.pop()
    _write_gap(page, lines, is_first=not nodes)
    text = page.text(WIDTH).lstrip("\n")
    return text + "\n" if text and not is_cut_off else text


def _declarations(tokens: Tokens) -> list[Node]:
    nodes: list[Node] = []
    openings: list[int] = []
    at = 0
    while tokens.kinds[at] != END:
        try:
            node = parse_declaration(tokens, at)
        except LimitError as problem:
            raise reject("limit", str(problem), tokens.span(at, at + 1)) from None
        if node.children[0].rule == "opening":
            openings.append(at)
        elif tokens.texts[at] == "}":
            if not openings:
                raise reject("syntax", "this `}` closes nothing", tokens.span(at, at + 1))
            node.first = openings.pop()  # A module with its body is kept as one.
        if not openings:
            nodes.append(node)
        at = node.stop
    if openings:
        span = tokens.span(openings[-1], openings[-1] + 1)
        raise reject("syntax", "this signature is never closed by `}.`", span)
    return nodes


def _write_gap(page: Page, lines: list[Line], is_first: bool) -> None:
    if lines and not is_first:
        page.remark(lines[0].text)
        lines = lines[1:]
    page.comment_lines(lines, 0, MAX_BLANK_LINES)


def _write_declaration(page: Page, tokens: Tokens, node: Node) -> None:
    *above, beside = lines_before(tokens, node.first)
    declaration = Declaration(tokens, node)
    lead = f"{beside.text} " if beside.text else ""
    # As in `nat : type.  %name nat N.`
    shares_line = node.first > 0 and not above and declaration.fits(page.column + 2 + len(lead))
    if shares_line:
        page.write("  " + lead)
    else:
        _write_gap(page, above, is_first=node.first == 0)
        page.new_line()
        starts_line = bool(above) or node.first == 0
        page.write(beside.margin * ("\n" in lead and starts_line) + lead)
    if node.children[0].rule == "module":
        # It holds declarations of its own, which are left as they are.
        page.write(tokens.span(node.first, node.stop).text)
    else:
        declaration.write(page)
