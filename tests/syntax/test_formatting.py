import pytest
from hypothesis import given
from hypothesis import strategies as st
from support import ROOT

from lfpy.syntax import layout
from lfpy.syntax.diagnostics import RejectedError
from lfpy.syntax.layout import formatted, laid_out, words_of
from lfpy.syntax.source import Source

A, B, C = "a" * 45, "b" * 45, "c" * 45

LAYOUTS = {
    "spaces": ("  c:p( s  z )[ x : t ]x .", "c : p (s z) [x:t] x.\n"),
    "premises": ("c : a <- b <- ({x} d <- e).", "c : a\n  <- b\n  <- ({x} d <- e).\n"),
    "short arrows": ("c : a\n -> b\n -> type.", "c : a -> b -> type.\n"),
    "long arrows": (f"c : {A} -> {B} -> {C}.", f"c : {A}\n  -> {B}\n  -> {C}.\n"),
    "arrow in a binder": (f"c : {{f:a -> b}} {A} -> {B}.", f"c : {{f:a -> b}} {A}\n  -> {B}.\n"),
    "long head": (f"long-name : {A} {B} <- d.", f"long-name :\n  {A} {B}\n  <- d.\n"),
    "longer head": (f"c : {A} {B} {C}.", f"c :\n  {A} {B}\n    {C}.\n"),
    "long premise": (f"c : d <- {A} {B} {C}.", f"c : d\n  <- {A} {B}\n      {C}.\n"),
    "chosen break": (f"c = {A}\nor {B} or other.", f"c =\n  {A}\n    or {B} or other.\n"),
    "definition": (f"%abbrev c : {A} = {B}.", f"%abbrev c : {A}\n  = {B}.\n"),
    "full mode": ("%mode + { N : nat }-{M:nat}p N M.", "%mode +{N:nat} -{M:nat} p N M.\n"),
    "order": ("%total{A [ B C ]}(p A B C).", "%total {A [B C]} (p A B C).\n"),
    "define": ("%define n = N %solve _ : p N.", "%define n = N\n%solve _ : p N.\n"),
    "shared line": ("t : type. %name t T.", "t : type.  %name t T.\n"),
    "clause on a shared line": ("a : t. c : a <- b.", "a : t.\nc : a\n  <- b.\n"),
    "blank lines": ("\n\na : t.\n\n\n\n\nb : t.\n\n\n", "a : t.\n\n\nb : t.\n"),
    "remarks": (
        "a : t. % x\n   % more\nbb : t. % y\n% z\n",
        "a : t.   % x\n         % more\nbb : t.  % y\n% z\n",
    ),
    "comment in a clause": (
        "c : a % x\n% y\n<- b % z\n.",
        "c : a  % x\n  % y\n  <- b  % z\n      .\n",
    ),
    "inference line": ("c : a ->\n%% ---\nb.", "c : a ->\n  %% ---\n  b.\n"),
    "nested comment": ("c :%{ a %{ b. }% }%t.", "c : %{ a %{ b. }% }% t.\n"),
    "literate": (
        "%{! One\n  a:t.  !}%\n\n a:t.\n %{ x\n y }%",
        "%{! One\n  a:t.  !}%\n\na : t.\n %{ x\n y }%\n",
    ),
    "end marker": ("a:t.\n%. b:(  \n\n\n\n x", "a : t.\n%. b:(  \n\n\n\n x"),
    "end marker in a comment": ("a:t. % 100%. b:t\n c:t", "a : t.  % 100%. b:t\n c:t"),
    "string": ('c = f   "a  % b. ".', 'c = f "a  % b. ".\n'),
    "dot before a name": ("t : type.a : m.t.", "t : type.  a : m.t.\n"),
    "module": ("%sig s = {\n  t:type.\n}.", "%sig s = {\n  t:type.\n}.\n"),
    "nothing": (" \n\n", ""),
    "line ends and mark": ("\ufeffc : a <- b.\r\n", "\ufeffc : a\r\n  <- b.\r\n"),
}


@pytest.mark.parametrize("name", LAYOUTS)
def test_layout(name):
    before, after = LAYOUTS[name]
    assert formatted(before) == after
    assert formatted(after) == after


def test_the_example_of_the_manual():
    text = (ROOT / "docs/fmt.md").read_text("utf-8").split("```twelf\n")[1].split("```")[0]
    assert formatted(text.replace("\n  ", " ").replace(" : ", ":")) == text


@pytest.mark.parametrize("fault", ["b : (t.", "b : t", "%{ open", "%foo", 'b = "x.', "b : \x01."])
def test_what_does_not_parse_is_left_alone(fault):
    assert formatted(f"a:t.\n{fault}") == f"a:t.\n{fault}"


@pytest.mark.parametrize("wrong", ["a : t.\n", "b : t.  % x\n"])
def test_a_wrong_result_is_not_used(monkeypatch, wrong):
    monkeypatch.setattr(layout, "_arranged", lambda source: wrong)
    with pytest.raises(RejectedError, match="safely"):
        laid_out(Source("a.elf", "a:t. % x"))


def test_a_deep_term_needs_neither_a_deep_stack_nor_a_line_for_each_level():
    text = f"n = {'(s ' * 5000}z{')' * 5000}."
    result = formatted(text)
    assert "".join(result.split()) == "".join(text.split())
    assert 100 < result.count("\n") < 500


def bracketed(terms):
    return st.one_of(
        st.tuples(terms, st.sampled_from(["", "->", "<-", ":"]), terms).map(" ".join),
        terms.map("( {} )".format),
        st.tuples(terms, terms).map(lambda pair: "{{ x : {} }} {}".format(*pair)),
        terms.map("[ y ] {}".format),
    )


TERMS = st.recursive(st.sampled_from(["a", "_", "type", "m.n", '"s"', A, "d" * 20]), bracketed)
FORMS = ["c : T .", "c : T = T .", "%query 1 * T .", "%define d = T %solve e : T ."]
FORMS += ["%block b : some { x : T } block { y : T } .", "%mode + { x : T } T ."]
GAPS = [" "] * 12 + [
    "\n",
    "\n\n\n\n",
    " % x\n",
    "\n\t%% y \n",
    " %{ z }% ",
    "\n %{\n w }% ",
    " %\n\n",
]
GAPS += [f" % {A} {B}\n", "%{ v\n}%\n"]


@given(st.data())
def test_any_spacing_keeps_its_words_and_settles_at_once(data):
    words = []
    for form in data.draw(st.lists(st.sampled_from(FORMS), max_size=3)):
        for word in form.split():
            words += data.draw(TERMS).split() if word == "T" else [word]
    text = "".join(data.draw(st.sampled_from(GAPS)) + word for word in [*words, ""])
    result = laid_out(Source("", text))
    assert words_of(Source("", result)) == words_of(Source("", text))
    assert "".join(result.split()) == "".join(text.split())
    assert laid_out(Source("", result)) == result
