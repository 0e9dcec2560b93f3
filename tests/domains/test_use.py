"""`%use`, literals and printing."""

import pytest
from support import ROOT, errors, kinds, lfpy, load

from lfpy.running.stack import run_deep
from lfpy.syntax.decoding import from_text
from lfpy.syntax.printer import show_declaration
from lfpy.verdicts.assessment import assess


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("%use rationals.", "no constraint domain `rationals`"),
        ("%use equality/rationals. %use inequality/integers.", "rationals and integers"),
        ("%use equality/rationals. a = 1/0.", "divides by zero"),
        ("%use equality/integers. a = 1/2.", "no fractions"),
        ("%use inequality/rationals. a = 0>0.", "`0 > 0` is false"),
        ("%use inequality/integers. a = ~1>=0.", "`~1 >= 0` is false"),
        ("%use word32. a = 4294967296.", "from 0 to 4294967295"),
        ("%use word32. a = ~1.", "from 0 to 4294967295"),
        ("%use word32. a = 4294967295+1.", "from 0 to 4294967295"),
        ("%use word32. a = 1/0.", "divides by zero"),
        ("%use equality/integers. a = \N{ARABIC-INDIC DIGIT THREE}.", "not declared"),
        ("a = 3. %use equality/integers.", "not declared"),
        ("%use word32. e : type. lam : (word32 -> e) -> e.", "builtin type `word32`"),
        ("%use inequality/integers. e : type. a : e <- (0 >= 1 -> e).", "builtin type `>=`"),
    ],
)
def test_errors_name_their_cause(text, cause):
    (error,) = errors(text)
    assert error.kind == "type"
    assert cause in error.message


def test_a_second_use_changes_nothing():
    text = "%use inequality/rationals. a = 1>0. %use equality/rationals. %use inequality/rationals."
    assert kinds(f"{text} b : 1 > 0 = a.") == []


def test_declared_and_bound_names_come_before_literals():
    text = "%use equality/integers. n : type. 0 : n. a : n = 0. p : n -> type. b : {1/0:n} p 1/0."
    assert kinds(text) == []


def test_shadowing_cannot_change_the_axioms():
    text = "%use equality/rationals. %abbrev + = [x] [y] x * y. %use inequality/rationals."
    assert kinds(f"{text} a : 1 > 0 = 1>0. b : 3 > 2 = +> 2 a.") == []
    assert kinds(f"{text} a : 1 > 0 = 1>0. b : 0 > 0 = +> 0 a.") == ["type"]


@pytest.mark.parametrize(
    "order", [("word32", "equality/integers"), ("equality/integers", "word32")]
)
def test_a_numeral_is_an_integer_before_it_is_a_word(order):
    assert kinds(f"%use {order[0]}. %use {order[1]}. a : integer = 3. b = 6/3.") == []


def test_rolling_back_removes_a_domain():
    session, _ = load("%use inequality/rationals. a = 1/2.")
    session.roll_back(0)

    def again():
        session.load(from_text("test.elf", "%use equality/integers. a : integer = 1. b = 1>0."))
        session.run_jobs()
        return assess(session.state)

    assert [error.span.text for error in run_deep(again).errors] == ["1>0"]


@pytest.mark.parametrize(
    ("domain", "type", "first"),
    [
        ("equality/rationals", "rational", ["0", "1", "2"]),
        ("word32", "word32", ["0", "1", "2"]),
        ("equality/strings", "string", ['"0"', '"1"', '"2"']),
        ("equality/booleans", "bool", ["true", "false"]),
    ],
)
def test_search_enumerates_the_literals_of_a_type(tmp_path, domain, type, first):
    path = tmp_path / "use.elf"
    path.write_text(f"%use {domain}.")
    lines = lfpy("query", path, "-q", f"P : {type}", "--solutions", 3).stdout.splitlines()
    assert [line.strip().removeprefix("P = ") for line in lines if "P = " in line] == first


@pytest.mark.parametrize(
    ("domain", "written", "printed"),
    [
        ("rationals", "1/4 + ~ 9/2", "~17/4"),
        ("rationals", "c + 1 + 1", "2 + c"),
        ("rationals", "c - 1", "c - 1"),
        ("strings", '"a" ++ " " ++ "b"', '"a b"'),
        ("booleans", "c | ! c", "true"),
    ],
)
def test_an_expression_prints_as_its_normal_form_if_that_is_shorter(use, domain, written, printed):
    scope = use(f"equality/{domain}", f"a = {written}.").session.state.development.scope
    assert show_declaration(scope.lookup("a"), scope).endswith(f" = {printed}.")


def test_answers_are_simplified_inside_constructors(use):
    text = """
    list : type. nil : list. , : integer -> list -> list. %infix right 5 ,.
    from : integer -> nat -> list -> type.
    from/z : from K z nil.
    from/s : from K (s N) (K , L) <- from (K + 2) N L.
    """
    assert use("equality/integers", text).answer("from 1 (s (s (s z))) L") == {
        "L": "1 , 3 , 5 , nil"
    }


def test_the_example_in_the_manual(tmp_path):
    path = tmp_path / "example.elf"
    path.write_text((ROOT / "docs/domains.md").read_text().split("```")[1].removeprefix("twelf"))
    assert lfpy("query", path, "-q", "split X Y").stdout.split() == ["X", "=", "2", "Y", "=", "1"]


def test_search_evaluates_a_counter_before_each_call():
    """Left as `0 + 1 + 1 ...`, it would cost more steps at every call."""
    text = "%use equality/integers. up : integer -> type. - : up 400. - : up N <- up (N + 1)."
    assert kinds(text + " %query 1 1 up 0.", steps=100_000) == []


def test_search_ignores_declared_constants_of_a_builtin_family():
    assert kinds("%use inequality/integers. odd : 0 >= 1. %query 0 * 0 >= 1.") == []
