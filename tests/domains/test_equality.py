"""What the kernel takes on trust: which expressions are equal."""

from fractions import Fraction
from itertools import product

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from support import errors, kinds, load

from lfpy.kernel.budget import Budget
from lfpy.kernel.checker import IllTypedError, check_constant
from lfpy.kernel.conversion import convertible
from lfpy.kernel.terms import App, Constant, bound

SOME = settings(max_examples=60, deadline=None, derandomize=True, database=None)


def expressions(leaves, unary, binary):
    def grow(parts):
        forms = [st.tuples(st.sampled_from(binary), parts, parts)]
        return st.one_of(forms + [st.tuples(st.just(name), parts) for name in unary])

    return st.recursive(st.sampled_from(leaves), grow, max_leaves=5)


def build(scope, tree):
    if isinstance(tree, tuple):
        return App(scope.lookup(tree[0]), [build(scope, part) for part in tree[1:]])
    return bound("xy".index(tree)).atom if tree in ("x", "y") else scope.lookup(tree).atom


def evaluate(tree, meanings):
    if isinstance(tree, tuple):
        return meanings[tree[0]](*[evaluate(part, meanings) for part in tree[1:]])
    return meanings[tree]


def check_against_values(asker, trees, meanings, values):
    """Two expressions are convertible exactly if they agree on all `values` of x and y."""
    scope = asker.session.state.development.scope
    points = [{**meanings, "x": x, "y": y} for x, y in product(values, repeat=2)]
    tables = [[evaluate(tree, point) for point in points] for tree in trees]
    terms = [build(scope, tree) for tree in trees]
    for ours, theirs in product(range(len(trees)), repeat=2):
        is_equal = convertible(terms[ours], terms[theirs], Budget(10**7))
        assert is_equal == (tables[ours] == tables[theirs])


@SOME
@given(st.lists(expressions(["x", "y", "0", "1", "~1/2"], "~", "+-*"), min_size=2, max_size=5))
def test_rationals_are_equal_when_their_values_are(use, trees):
    meanings = {"0": 0, "1": 1, "~1/2": Fraction(-1, 2), "~": lambda a: -a}
    meanings |= {"+": lambda a, b: a + b, "-": lambda a, b: a - b, "*": lambda a, b: a * b}
    # No degree is above 5, so six points in each variable tell polynomials apart.
    check_against_values(use("equality/rationals"), trees, meanings, range(6))


@SOME
@given(
    st.lists(
        expressions(["x", "y", "true", "false"], "!", ["||", "&", "|", "=>", "<=>"]),
        min_size=2,
        max_size=5,
    )
)
def test_booleans_are_equal_when_their_truth_tables_are(use, trees):
    meanings = {"true": True, "false": False, "!": lambda a: not a}
    meanings |= {"||": lambda a, b: a != b, "&": lambda a, b: a and b, "|": lambda a, b: a or b}
    meanings |= {"=>": lambda a, b: b or not a, "<=>": lambda a, b: a == b}
    check_against_values(use("equality/booleans"), trees, meanings, [True, False])


@SOME
@given(st.lists(expressions(["x", "y", '""', '"a"', '"aa"'], "", ["++"]), min_size=2, max_size=5))
def test_strings_are_equal_when_their_values_are(use, trees):
    meanings = {'""': "", '"a"': "a", '"aa"': "aa", "++": lambda a, b: a + b}
    check_against_values(use("equality/strings"), trees, meanings, ["p", "q"])


@pytest.mark.parametrize(
    ("claim", "holds"),
    [
        ("(X + Y) * (X - Y) == X * X - Y * Y", True),
        ("1/3 + 1/6 == 2/4", True),
        ("007 == 7", True),
        ("~0 == 0", True),
        ("g (X + X) + 1 == 1 + g (2 * X)", True),
        ("two * two == 4", True),
        ("X + 1 == X", False),
        ("X * Y == X + Y", False),
        ("g X + 1 == g Y + 1", False),
        ("10000000000000000000001 == 10000000000000000000000 + 0", False),
    ],
)
def test_types_are_compared_up_to_arithmetic(use, claim, holds):
    text = use("equality/rationals", "g : rational -> rational. two = 1 + 1.").text
    assert kinds(f"{text} %abbrev fact : {claim} = id.") == ([] if holds else ["type"])


@pytest.mark.parametrize("domain", ["inequality/rationals", "inequality/integers", "word32"])
def test_the_kernel_accepts_the_types_of_the_builtin_constants(domain):
    session, _ = load(f"%use {domain}. %use equality/strings. %use equality/booleans.")
    constants = session.state.development.signature.constants
    assert len(constants) >= 18
    for constant in constants:
        assert constant.builtin
        check_constant(constant, Budget(10**6))


def test_the_kernel_refuses_a_proof_of_another_inequality():
    scope = load("%use inequality/rationals.")[0].state.development.scope
    zero, one, two = [scope.lookup(name).atom for name in "012"]
    proof = App(scope.lookup("+>"), [one, zero, one, scope.lookup("1>0").atom])
    check_constant(Constant("p", App(scope.lookup(">"), [two, one]), 0, proof), Budget(10**6))
    with pytest.raises(IllTypedError):
        check_constant(Constant("p", App(scope.lookup(">"), [one, two]), 0, proof), Budget(10**6))


def test_numbers_may_have_more_digits_than_python_converts(use):
    nines = "9" * 5000
    assert use("equality/integers").answer(f"X == {nines} + 1") == {"X": "1" + "0" * 5000}


@pytest.mark.parametrize(
    ("domain", "seed", "operator", "cause"),
    [
        ("equality/integers", "3", "*", "digits"),
        ("equality/integers", "c", "*", "terms or factors"),
        ("equality/strings", f'"{"a" * 1000}"', "++", "characters"),
    ],
    ids=["number", "product", "string"],
)
def test_a_value_that_explodes_is_a_limit_error(use, domain, seed, operator, cause):
    doublings = [f"a{n + 1} = a{n} {operator} a{n}." for n in range(60)]
    text = f"{use(domain).text} a0 = {seed}. {' '.join(doublings)} p : a60 == c = id."
    (error,) = errors(text)
    assert error.kind == "limit"
    assert cause in error.message
