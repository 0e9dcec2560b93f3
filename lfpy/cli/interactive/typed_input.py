"""What the user has typed so far: a goal or declarations, whole or not yet."""

from __future__ import annotations

import os
import re

from lfpy.syntax import lexer
from lfpy.syntax.declarations import MODULE_KEYWORDS, ConstantDeclaration
from lfpy.syntax.decoding import from_text
from lfpy.syntax.diagnostics import reject
from lfpy.syntax.parser import open_braces, parse_declaration
from lfpy.syntax.reader import read_declaration
from lfpy.syntax.scope import Scope
from lfpy.syntax.source import Span

PATH = "<input>"


def tokens_of(text: str) -> lexer.Tokens:
    return lexer.tokenize(from_text(PATH, text))


def is_declaration(tokens: lexer.Tokens) -> bool:
    """`X : A` with an upper-case `X` is a goal with a name for its proof, unless `A` is a kind."""
    kinds = tokens.kinds
    if kinds[0] in lexer.KEYWORDS.values():
        return True
    if len(kinds) < 3 or kinds[1] not in (lexer.COLON, lexer.EQUALS):
        return False
    is_variable = kinds[0] == lexer.NAME and lexer.is_variable_name(tokens.texts[0])
    return not is_variable or lexer.TYPE in kinds or lexer.EQUALS in kinds


def is_whole(text: str) -> bool:
    """Whether Enter ends the entry. After an empty line it always does."""
    if text.lstrip().startswith(":") or not text.rpartition("\n")[2].strip():
        return True
    tokens = tokens_of(text)
    kinds = tokens.kinds[:-1]
    if not kinds or kinds[-1] == lexer.DOT:
        has_module = any(word[1:] in MODULE_KEYWORDS for word in tokens.texts if word[:1] == "%")
        return not has_module or open_braces(tokens, len(kinds)) <= 0
    if lexer.ERROR in kinds:
        return not text.startswith("%{", tokens.starts[kinds.index(lexer.ERROR)])
    is_open = sum((kind in lexer.OPENING) - (kind in lexer.CLOSING) for kind in kinds) > 0
    return not (is_open or is_declaration(tokens) or kinds[-1] in (lexer.ARROW, lexer.BACK_ARROW))


def read_paths(text: str) -> list[str]:
    """A path with a space needs quotes, unless it is the only one. `\\` escapes nothing."""
    words = [text]
    if not os.path.exists(os.path.expanduser(text)):
        words = ["".join(parts) for parts in re.findall(r"""'([^']+)'|"([^"]+)"|(\S+)""", text)]
    return [os.path.expanduser(word) for word in words]


def read_term(text: str, scope: Scope) -> ConstantDeclaration:
    """`text` as the body of a nameless abbreviation."""
    written = tokens_of(text)
    count = written.count_before_dot()
    if count == 0 or lexer.DOT in written.kinds[:count]:
        raise reject("syntax", "expected one term", Span(written.source, 0, len(text)))
    tokens = written.between(["%abbrev", "_", "="])
    declaration = read_declaration(tokens, parse_declaration(tokens, 0), scope)
    assert isinstance(declaration, ConstantDeclaration)
    return declaration
