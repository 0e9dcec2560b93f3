import pytest
from hypothesis import given
from hypothesis import strategies as st
from support import NAT, errors, kinds, load

from lfpy.syntax import lexer
from lfpy.syntax.decoding import decode
from lfpy.syntax.diagnostics import RejectedError
from lfpy.syntax.source import Source


def texts(text):
    return lexer.tokenize(Source("test.elf", text)).texts[:-1]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("a->b n=z", ["a->b", "n=z"]),
        ("k:type.m:type.", ["k", ":", "type", ".", "m", ":", "type", "."]),
        ("k : t.m : t.", ["k", ":", "t.m", ":", "t", "."]),
        ("a %{ b %{ c }% % }% d", ["a", "d"]),
        ("a %{}% b %% %{\nc %", ["a", "b", "c"]),
        ('"x % y" z', ['"x % y"', "z"]),
        ("a %. b", ["a"]),
        ("λ→ a\u2028b", ["λ→", "a\u2028b"]),
    ],
)
def test_tokens(text, expected):
    assert texts(text) == expected


@pytest.mark.parametrize("text", ["%{ open", "%{ %. }%", "%note this", "%(", '"open\n"', "\x01"])
def test_lexical_errors_come_after_the_declarations_before_them(text):
    found = errors(f"t : nope.\n{text}")
    assert [error.kind for error in found[:2]] == ["type", "syntax"]


def test_an_end_marker_in_a_comment_says_how_much_is_ignored():
    _, report = load("t : type. % 100%.\nnot even\nlooked at")
    assert report.ok
    [warning] = report.diagnostics
    assert "19 characters on 2 lines" in warning.message


TEXT = "é : type.\nk : é.\n"


@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "latin-1"]
)
@pytest.mark.parametrize("end", ["\n", "\r\n", "\r"])
def test_files_as_people_save_them(encoding, end):
    assert decode("f", TEXT.replace("\n", end).encode(encoding)).text == TEXT


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (b"\x7fELF\x02\x01", "executable"),
        (b"%PDF-1.7", "PDF"),
        (b"abc\0\0\0def", "binary"),
        (b"\xff\xfea\0b", "damaged"),
    ],
)
def test_names_what_a_file_is_instead(data, cause):
    with pytest.raises(RejectedError, match=cause):
        decode("f", data)


@given(st.binary() | st.text().map(lambda text: text.encode("utf-16", "surrogatepass")))
def test_any_bytes_get_a_verdict(data):
    try:
        source = decode("f", data)
    except RejectedError as error:
        assert error.diagnostic.kind == "syntax"
    else:
        assert "internal" not in kinds(source.text)


SOUP = """nat z s p q + X Y _ type . . . ( ) [ ] { } : = -> <- +X -Y -1Z * 1 | < some block left
%{ }% % %. " %mode %worlds %total %reduces %block %infix %prefix %name %abbrev %clause %covers
%unique %trustme %freeze %thaw %subord %theorem forall exists true %query %solve %define %use"""
PRELUDE = NAT + "p : nat -> nat -> type. q = p z. + : nat -> nat -> nat. %infix left 1 +.\n"
DECLARATIONS = [
    "c : {x:nat} p x (s X) <- ({y} p y _ -> p (y + z) Y) .",
    "d : nat -> nat = [x] s (x : nat) .",
    "%mode p +X -Y . %worlds ( ) ( p _ _ ) . %total { X } ( p X _ ) .",
    "%block b : some {x} block {d:p x x} . %mode + {x} - {y} ( p x y ) . %worlds ( b ) ( p _ _ ) .",
    "%reduces [ X ] < [ Y ] ( p X Y ) . %theorem t : forall {x:nat} exists {d:q x} true .",
    "%define v = X %solve w : p X X . %query 1 * D : p z Y .",
]


@given(st.lists(st.sampled_from(DECLARATIONS), min_size=1, max_size=3), st.data())
def test_damaged_declarations_get_a_verdict(declarations, data):
    pieces = texts(" ".join(declarations))
    for _ in range(data.draw(st.integers(1, 3))):
        at = data.draw(st.integers(0, len(pieces)))
        new = data.draw(st.lists(st.sampled_from(SOUP.split()), max_size=2))
        pieces[at : at + data.draw(st.integers(0, 2))] = new
    assert "internal" not in kinds(PRELUDE + " ".join(pieces), unsafe=True, steps=50_000)


PIECES = ["a", "b.c", ". ", ".", " ", "\n", "{", "}", ":", "%{ x. y }%", "% z. w\n", '"', "%mode "]


@given(st.lists(st.sampled_from(PIECES), max_size=60).map("".join), st.integers(0, 12))
def test_parts_make_up_the_whole(text, size):
    source, start, found = Source("", text), 0, []
    while start is not None:
        part = lexer.tokenize_part(source, start, start + size)
        count = len(part.kinds) - 1 if part.rest < 0 else part.rest
        found += list(zip(part.kinds, part.texts, part.starts, part.ends, strict=True))[:count]
        start = None if part.rest < 0 else part.ends[part.rest - 1]
    whole = lexer.tokenize(source)
    assert found == list(zip(whole.kinds, whole.texts, whole.starts, whole.ends, strict=True))[:-1]


def test_a_long_source_keeps_its_bodies_its_errors_and_its_last_warning():
    def many(stem):
        return "".join(f"{stem}{at} : nat.\n" for at in range(1200))

    text = f"{NAT}{many('a')}%sig S = {{ t : type.\n{many('b')} }}.\n{many('c')}oops : t.\n%% %. x"
    session, report = load(text)
    assert [(found.severity, found.span.text) for found in report.diagnostics] == [
        ("error", "t"),
        ("warning", "%."),
    ]
    assert len(session.state.development.signature.constants) == 3 + 3 * 1200 + 1
