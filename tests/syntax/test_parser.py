import pytest
from hypothesis import example, given
from hypothesis import strategies as st
from lark import Token, Tree
from lark.exceptions import UnexpectedInput
from support import ROOT, SIGNATURES

from lfpy.syntax import generate, lexer, tables
from lfpy.syntax.diagnostics import RejectedError
from lfpy.syntax.parser import parse_declaration
from lfpy.syntax.source import Source

LARK = generate.grammar(keep_all_tokens=True)
TERMINAL = {text: name for name, text in generate.spellings(LARK).items()}

EVERY_FORM = """
c : {x:a} {y} b x -> c <- ([z:a] _ : "s") type.  c = d.  c : a = d.  _ : a = d.
%abbrev c = d.  %clause c : a = d.  %infix none 3 left.  %prefix 1 -.  %postfix 1 !.
%name a X.  %name a (X Y) (x y).  %block b : block {x}.  %block some : some {x:a} block {y} {z}.
%block b = ().  %block b = (b | block |).  %worlds (b) (a _ X) (b).
%mode a.  %mode a +X -Y.  %mode (a +X) (+{x:a} b x).  %covers +{x} -{y:a} (b x y).  %unique a -1X.
%terminates {X [(Y Z) {}]} (a X).  %total X (a X).  %reduces X <= Y (a X Y).  %reduces X = Y.
%freeze.  %thaw a b.  %subord (a b) (c d).  %trustme %trustme c : a.
%query 1 * D : a.  %querytabled * 2 a.  %define x = X %define y : a = Y %solve _ : a X Y.
%deterministic a b.  %tabled a.  %keepTable a.  %use equality/strings.
%theorem t : forallG (some {x} pi {y} | pi {z}) forall* {x} forall {y} exists {z} true.
%theorem t : true.  %prove 3 X (t X).  %establish 3 {} (t).  %assert (t _).
%fquery a.  %compile a.  %sig s = { a : type. }.  %struct m : s %where { a := b. }.
%struct n = m.  %open m.  %include s.
"""


def larks_tree(tokens, first, stop):
    """The rules that Lark's own parser finds, each with the number of tokens that it covers."""
    parser = LARK.parse_interactive()
    for at in range(first, stop):
        name = TERMINAL[tables.SYMBOLS[tokens.kinds[at]]]
        if tokens.texts[at] in lexer.WORDS:
            word = TERMINAL[tokens.texts[at]]
            name = word if word in parser.accepts() else "NAME"
        parser.feed_token(Token(name, tokens.texts[at]))

    def shape(tree):
        size = sum(1 for _ in tree.scan_values(lambda _: True))
        return (str(tree.data), size, [shape(c) for c in tree.children if isinstance(c, Tree)])

    return shape(parser.feed_eof(Token("DOT", ".")))


def our_tree(node):
    return (node.rule, node.stop - node.first, [our_tree(child) for child in node.children])


def compare(text):
    tokens = lexer.tokenize(Source("test.elf", text))
    at = count = 0
    while tokens.kinds[at] != lexer.END:
        node = parse_declaration(tokens, at)
        assert our_tree(node) == larks_tree(tokens, at, node.stop)
        at, count = node.stop, count + 1
    return count


def test_the_tables_are_those_of_the_grammar():
    assert (ROOT / "lfpy/syntax/tables.py").read_text() == generate.tables()


def test_agrees_with_lark_on_every_form():
    assert compare(EVERY_FORM) == EVERY_FORM.count(".")  # A `%where` has one more, an opening none.


def test_agrees_with_lark_on_a_development():
    assert (
        sum(compare(path.read_text("utf-8")) for path in SIGNATURES.glob("mini-list/*.elf")) > 200
    )


PIECES = "a X _ ( ) ( ) { } [ ] : = -> | some block < %block %mode %total %worlds %reduces"


@given(
    st.sampled_from(["c", "c :", *PIECES.split()[-5:]]), st.lists(st.sampled_from(PIECES.split()))
)
@example("%mode", ["a", "|"])
def test_agrees_with_lark_on_what_is_a_declaration(start, pieces):
    text = " ".join([start, *pieces, "."])
    tokens = lexer.tokenize(Source("test.elf", text))
    try:
        expected = larks_tree(tokens, 0, len(tokens.kinds) - 1)
    except UnexpectedInput:
        with pytest.raises(RejectedError):
            parse_declaration(tokens, 0)
    else:
        assert our_tree(parse_declaration(tokens, 0)) == expected
