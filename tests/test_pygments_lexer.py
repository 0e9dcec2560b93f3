import pytest
from pygments.lexers import get_lexer_by_name, get_lexer_for_filename
from pygments.token import Comment, Error, Keyword, Name, Operator, String, Whitespace
from support import SIGNATURES

from lfpy.pygments_lexer import TwelfLexer
from lfpy.syntax.lexer import tokenize
from lfpy.syntax.source import Source


def tokens(text):
    return [(kind, word) for kind, word in TwelfLexer().get_tokens(text) if kind is not Whitespace]


def test_it_is_registered():
    assert get_lexer_by_name("twelf").name == get_lexer_for_filename("a.elf").name == "Twelf"


@pytest.mark.parametrize(
    ("text", "token"),
    [
        ("a : type. b->c : a.", (Name.Function, "b->c")),
        ("a : b -> c.", (Operator, "->")),
        ("a : b X'.", (Name.Variable, "X'")),
        ("a : types.", (Name, "types")),
        ("%abbrev two = s z.", (Name.Function, "two")),
        ("%block b : some {x:a} block {y:a}.", (Keyword.Pseudo, "some")),
        ("%block b : block {y:a}. c : some.", (Name, "some")),
        ("%trustme %mode a +X -1Y.", (Keyword.Pseudo, "-1")),
        ('a : b "% c.".', (String, '"% c."')),
        ("%{ %{ }% a }% b : c.", (Comment.Multiline, " a ")),
        ("%{ %{ }% a }% b : c.", (Name.Function, "b")),
        ("% ends %.\na : b.", (Comment, "% ends %.\na : b.\n")),
        ("%todo a.", (Error, "%todo")),
    ],
)
def test_token(text, token):
    assert token in tokens(text)


def test_it_sees_the_code_that_the_checker_sees():
    paths = sorted((SIGNATURES / "mini-list").glob("*.elf"))
    assert paths
    for path in paths:
        text = path.read_text(encoding="utf-8")
        found = tokens(text)
        assert Error not in [kind for kind, _ in found]
        code = "".join(word for kind, word in found if kind not in Comment)
        assert code == "".join(tokenize(Source("", text)).texts)
