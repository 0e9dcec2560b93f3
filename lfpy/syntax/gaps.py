"""The comments and blank lines between two tokens, line by line."""

from __future__ import annotations

from typing import NamedTuple

from lfpy.syntax.lexer import Tokens, comments_between


class Line(NamedTuple):
    """Comments that share a line. A `%{ }%` comment counts as a word, however many lines it has."""

    margin: str
    text: str


def lines_before(tokens: Tokens, at: int) -> list[Line]:
    """The first line is that of the previous token, and the last that of token `at`."""
    source = tokens.source
    start = tokens.ends[at - 1] if at else 0
    end = tokens.starts[at] if at < len(tokens.kinds) - 1 else len(source.text)
    margins = [""]
    comments: list[list[str]] = [[]]

    def skip(spaces: str) -> None:
        first, *others = spaces.split("\n")
        if not comments[-1]:
            margins[-1] = first
        margins.extend(others)
        comments.extend([] for _ in others)

    for comment in comments_between(source, start, end):
        skip(source.text[start : comment.start])
        comments[-1].append(comment.text)
        start = comment.end
    skip(source.text[start:end])
    return [Line(margin, " ".join(texts)) for margin, texts in zip(margins, comments, strict=True)]


class Page:
    """The output. Comments at the ends of adjacent lines are lined up when it is read."""

    def __init__(self) -> None:
        self.lines = [""]
        self.remarks: dict[int, str] = {}

    @property
    def column(self) -> int:
        line = self.lines[-1]
        return len(line) - line.rfind("\n") - 1

    def write(self, text: str) -> None:
        self.lines[-1] += text

    def new_line(self, indent: int = 0) -> None:
        self.lines.append(" " * indent)

    def remark(self, comment: str) -> None:
        """Nothing more may be written on this line."""
        if comment:
            self.remarks[len(self.lines) - 1] = comment

    def comment_lines(self, lines: list[Line], indent: int, most_blank: int) -> None:
        blank = 0
        for margin, text in lines:
            blank = 0 if text else blank + 1
            if blank > most_blank:
                continue
            follows_remark = len(self.lines) - 1 in self.remarks
            self.new_line()
            if "\n" in text:
                # Its other lines cannot move, so the first does not.
                self.write(margin + text)
            elif text and follows_remark and len(margin.expandtabs()) > indent:
                self.write(" " * indent)
                self.remark(text)
            elif text:
                self.write(" " * indent + text)

    def text(self, width: int) -> str:
        lines = list(self.lines)
        runs: list[list[int]] = []
        for at in self.remarks:
            if not runs or runs[-1][-1] != at - 1:
                runs.append([])
            runs[-1].append(at)
        for run in runs:
            shared = max(len(lines[at].rpartition("\n")[2]) for at in run)
            is_aligned = all(shared + 2 + len(self.remarks[at]) <= width for at in run)
            column = 0
            for at in run:
                own = len(lines[at].rpartition("\n")[2])
                # A comment alone on its line goes on from the one above.
                is_alone = not lines[at].strip(" ")
                column = shared if is_aligned else max(own, column * is_alone)
                lines[at] += " " * (column - own + 2) + self.remarks[at]
        return "\n".join(lines)
