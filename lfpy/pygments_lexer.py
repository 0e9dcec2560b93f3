"""Highlighting for Twelf's syntax, which Pygments finds by its entry point."""

from __future__ import annotations

from typing import Any, ClassVar

from pygments.lexer import RegexLexer, bygroups, default
from pygments.token import (
    Comment,
    Error,
    Keyword,
    Name,
    Number,
    Operator,
    Punctuation,
    String,
    Whitespace,
)

from lfpy.syntax.lexer import KEYWORDS, NAME_PART

_SPACE = r"[ \t\n\r\v\f]"
_PART = NAME_PART
_END = rf"(?!{_PART})"
_DEFINING = rf"%(?:abbrev|clause|block|theorem|solve|define){_END}"
_KEYWORD_AND_NAME = bygroups(Keyword, Whitespace, Name.Function)  # type: ignore[no-untyped-call]

_COMMENTS: list[Any] = [
    (rf"{_SPACE}+", Whitespace),
    (r"%\{", Comment.Multiline, "comment"),
    # `%.` ends the file, even in a line comment.
    (r"(?:%(?=[ \t\v\f%])[^\n]*?)?%\.[\s\S]*", Comment),
    (r"%(?=[ \t\n\r\v\f%]|\Z)[^\n]*", Comment.Single),
]
_TERMS: list[Any] = [
    *_COMMENTS,
    (r"\.", Punctuation, "#pop"),
    (rf"({_DEFINING})({_SPACE}+)({_PART}+)", _KEYWORD_AND_NAME),
    (rf"(?:{'|'.join(KEYWORDS)}){_END}", Keyword),
    (rf"%{_PART}*", Error),
    (r'"[^"\n]*"', String),
    (r"[:()\[\]{}]", Punctuation),
    (rf"(?:->|<-|=){_END}", Operator),
    (rf"type{_END}", Keyword.Type),
    (rf"~?[0-9]+(?:/[0-9]+)?{_END}", Number),
    (rf"[A-Z_]{_PART}*", Name.Variable),
    (rf"{_PART}+(?:\.{_PART}+)*", Name),
]
# The words that only one directive looks for. Elsewhere they are names.
_WORDS = {
    "infix": rf"(?:left|right|none){_END}",
    "block": rf"(?:some|block){_END}",
    "theorem": rf"(?:forall[*G]?|exists|true|some|pi){_END}",
    "mode|covers|unique": r"(?:-1|[-+*])(?=[A-Z_{])",
}


class TwelfLexer(RegexLexer):
    """For LF signatures in the syntax of Twelf."""

    name = "Twelf"
    aliases: ClassVar[list[str]] = ["twelf", "elf", "lf"]
    filenames: ClassVar[list[str]] = ["*.elf", "*.thm"]
    mimetypes: ClassVar[list[str]] = ["text/x-twelf"]

    tokens: ClassVar[dict[str, list[Any]]] = {
        "root": [
            *_COMMENTS,
            (rf"%trustme{_END}", Keyword),
            (rf"{_PART}+(?={_SPACE}*(?::|={_END}))", Name.Function, "declaration"),
            *[(rf"(?=%(?:{directive}){_END})", Keyword, directive) for directive in _WORDS],
            default("declaration"),
        ],
        "declaration": _TERMS,
        **{directive: [(words, Keyword.Pseudo), *_TERMS] for directive, words in _WORDS.items()},
        "comment": [
            (r"%\{", Comment.Multiline, "#push"),
            (r"\}%", Comment.Multiline, "#pop"),
            (r"[^%}]+|[%}]", Comment.Multiline),
        ],
    }
