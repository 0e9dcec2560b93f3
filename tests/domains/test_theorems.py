"""No claim about a signature passes because a domain's literals are not declared."""

import pytest
from support import errors, kinds

DOMAINS = [
    ("word32", "word32", "7"),
    ("equality/rationals", "rational", "7"),
    ("equality/integers", "integer", "7"),
    ("equality/strings", "string", '"a"'),
    ("equality/booleans", "bool", "true"),
]
TOTAL = "%worlds () (ok _). %total M (ok M)."


def blames_twelf(error):
    return any("Twelf accepts" in note for note in error.notes)


@pytest.mark.parametrize(("domain", "type", "literal"), DOMAINS)
def test_a_builtin_type_is_neither_empty_nor_exhausted(domain, type, literal):
    text = f"%use {domain}. m : type. blank : m. code : {type} -> m."
    text += " ok : m -> type. %mode ok +M. ok/blank : ok blank."
    (error,) = errors(text + TOTAL)
    assert error.kind == "coverage"
    assert blames_twelf(error) == (domain == "word32")
    (error,) = errors(f"{text} ok/code : ok (code {literal}). {TOTAL}")
    assert error.kind == "coverage"
    assert not blames_twelf(error)
    assert kinds(f"{text} ok/code : ok (code X). {TOTAL}") == []


@pytest.mark.parametrize(
    ("domain", "type"), [("word32", "+ X Y Z"), ("inequality/rationals", "X > Y")]
)
def test_a_builtin_relation_is_not_empty(domain, type):
    assert kinds(f"%use {domain}. ok : ({type}) -> type. %mode ok +M. {TOTAL}") == ["coverage"]


def test_the_users_own_constants_do_not_exhaust_a_builtin_type():
    text = "%use word32. mine : word32. ok : word32 -> type. %mode ok +M. a : ok mine."
    assert kinds(text + TOTAL) == ["coverage"]


@pytest.mark.parametrize(
    ("directive", "kind"),
    [
        ("%mode + -A -B -C.", "mode"),
        ("%covers + +A +B +C.", "mode"),
        ("%unique + -1A -1B +C.", "mode"),
        ("%worlds () (+ _ _ _).", "worlds"),
        ("%terminates {} (word32).", "termination"),
        ("%total {} (+ _ _ _).", "termination"),
        ("%reduces C < A (+ A B C).", "termination"),
    ],
)
def test_nothing_can_be_claimed_of_a_builtin_family(directive, kind):
    (error,) = errors(f"%use word32. {directive}")
    assert error.kind == kind
    assert "constraint domain" in error.message


@pytest.mark.parametrize(
    ("directive", "kind"),
    [("%worlds () (ok _).", "worlds"), ("%terminates M (ok M).", "termination")],
)
def test_a_theorem_cannot_rest_on_a_builtin_goal(directive, kind):
    text = "%use inequality/rationals. ok : rational -> type. %mode ok +M. a : ok X <- X > 0."
    assert kinds(text + directive) == [kind]


def test_an_operand_is_not_smaller_than_its_sum():
    text = "%use equality/integers. ok : integer -> integer -> type. %mode ok +A +B."
    assert kinds(f"{text} a : ok N (N + 0) <- ok N N. %terminates B (ok _ B).") == ["termination"]


def test_matching_a_product_gives_its_factors_no_values():
    text = "%use equality/integers. p : integer -> integer -> type. %mode p +A -B."
    assert kinds(f"{text} a : p (X * Y) X.") == ["mode"]


def test_overlap_is_found_up_to_arithmetic():
    text = "%use equality/integers. p : integer -> integer -> type. a : p 4 0. b : p (2 + {}) 1."
    claim = "%worlds () (p _ _). %unique p +A -1B."
    assert kinds(text.format(2) + claim) == ["unique"]
    assert kinds(text.format(3) + claim) == []


@pytest.mark.parametrize(
    ("index", "other", "expected"),
    [
        ("1 + 1", "3", []),
        ("N + N", "3", ["coverage"]),  # True, but the proof kernel solves no such equation.
        ("N + N", "4", ["coverage"]),
        ("N * M", "3", ["coverage"]),
        ("N * N", "4", ["coverage"]),
    ],
)
def test_a_case_is_impossible_only_if_its_equation_is_refuted(index, other, expected):
    text = f"%use equality/integers. t : integer -> type. c : t ({index})."
    assert kinds(f"{text} ok : t {other} -> type. %mode ok +M. {TOTAL}") == expected


def test_two_parameters_of_a_block_may_be_one():
    text = """
    %use equality/integers.
    t : integer -> integer -> type.
    mine : integer -> type.
    %block b : block {x:integer} {m:mine x}.
    c : t (X + 1) (X + 1).
    never : mine X -> mine Y -> t (X + 1) (Y + 1) -> type.
    %mode never +A +B +C.
    %worlds (b) (never _ _ _).
    %total {} (never _ _ _).
    """
    assert kinds(text) == ["coverage"]


def test_a_theorem_may_compute_with_numbers():
    text = """
    %use equality/integers.
    list : integer -> type. nil : list 0. cons : list N -> list (N + 1).
    length : list N -> integer -> type.
    %mode length +L -K.
    a : length nil 0.
    b : length (cons L) (K + 1) <- length L K.
    %worlds () (length _ _).
    %total L (length L _).
    """
    assert kinds(text) == []
    assert kinds(text.replace("a : length nil 0.", "")) == ["coverage"]


SYMMETRIC = """
%use {domain}.
nat : type.
wrap : type.
in : {type} -> wrap.
f : nat -> {type}.
same : (nat -> nat -> wrap) -> (nat -> nat -> wrap) -> type.
refl : same F F.
constant : (nat -> nat -> wrap) -> type.
is : constant ([x] [y] W).
"""


@pytest.mark.parametrize(("domain", "type", "_"), DOMAINS)
def test_a_symmetric_function_is_constant_only_if_no_operator_commutes(domain, type, _):
    text = SYMMETRIC.format(domain=domain, type=type)
    text += "lemma : same F ([x] [y] F y x) -> constant F -> type. %mode lemma +S -C."
    text += " - : lemma refl is. %worlds () (lemma _ _). %total {} (lemma _ _)."
    assert kinds(text) == ([] if type in ("word32", "string") else ["coverage"])


def test_a_function_still_ignores_a_variable_that_one_side_lacks():
    text = SYMMETRIC.format(domain="equality/integers", type="integer")
    text += "lemma : same ([x] [y] F x) ([x] [y] F y) -> constant ([x] [y] F x) -> type."
    text += "%mode lemma +S -C. - : lemma refl is. %worlds () (lemma _ _). %total {} (lemma _ _)."
    assert kinds(text) == []


@pytest.mark.parametrize(
    "text",
    [
        "%use equality/integers. f : nat -> integer. p : integer -> nat -> type. a : p (f N) N.",
        "%use equality/rationals. f : nat -> rational. p : rational -> nat -> type. a : p (f N) N.",
    ],
)
@pytest.mark.parametrize("input", ["2 * f z", "f z + f (s z)", "2 * f z - f (s z)", "f z * f z"])
def test_a_constructor_of_a_ring_matches_no_other_sum(text, input):
    text = f"nat : type. z : nat. s : nat -> nat. {text} %mode p +I -N."
    assert kinds(f"{text} %query 0 * p ({input}) N. %query 1 * p (f z + 0) N.") == []


def test_an_operation_on_a_declared_word_fails_and_does_not_wait():
    assert kinds("%use word32. c : word32. %query 0 * + c 1 Y. %query 1 * + X 1 Y.") == []
