"""The order by examples and against ground instances, and its arithmetic against brute force."""

import itertools
import random
import re
from collections import Counter

import pytest
from proof_support import Bench, budget, refused

from totality.kernel.arithmetic import Bound, is_satisfiable
from totality.kernel.order import Comparison, Measure, follows
from totality.kernel.statements import ARGUMENT, LEXICOGRAPHIC, SIMULTANEOUS
from totality.kernel.variables import Variable

bench = Bench(
    """
two = s (s z).  c : tm.  lit : nat -> tm.
even : type.  odd : type.  e0 : even.  e1 : odd -> even.  o1 : even -> odd.
%use equality/rationals.
"""
)
VARIABLES = "{M:nat} {N:nat} {K:nat} {X:tm} {Y:tm} {E:even} {Q:rational} {R:rational}"
VARIABLES += " {F:{x:tm} tm} {G:{x:tm} tm} {H:{n:nat} tm}"
PARAMETERS = {"x": "tm", "y": "tm", "f": "{n:nat} tm", "g": "{n:nat} tm", "h": "{x:tm} tm"}
PARAMETERS |= {"i": "{a:{n:nat} tm} tm", "j": "{a:{x:tm} tm} tm"}
goal = bench.goal(VARIABLES)
for name, type in PARAMETERS.items():
    goal.types[Variable(name, bench.term(type), True)] = bench.term(type)


def measured(text):
    """A term, a lexicographic `{M; N}` or a simultaneous `|M; N|`. A function is over `tm`."""
    if text[0] in "{|":
        parts = [measured(part) for part in text[1:-1].split("; ") if part]
        form = LEXICOGRAPHIC if text[0] == "{" else SIMULTANEOUS
        return Measure(form, bench.term("type"), bench.term("type"), parts)
    term = bench.term(text, goal)
    if text[0] == "[":
        return Measure(ARGUMENT, term, bench.term("{x:tm} tm"), [])
    type = goal.types[term.head] if term.head.flex else term.head.type
    while hasattr(type, "body"):
        type = type.body
    return Measure(ARGUMENT, term, type, [])


def comparison(text):
    left, relation, right = re.split(" (<=|<) ", text)
    return Comparison(measured(left), relation == "<", measured(right))


def is_implied(claim, facts=()):
    wanted = None if claim is None else comparison(claim)
    return follows(wanted, [comparison(fact) for fact in facts], bench.subordination, budget())


@pytest.mark.parametrize(
    ("true", "unproved"),
    [
        ("N < s N", "N < N"),
        ("N <= N", "s N <= N"),
        ("z <= N", "z < N"),
        ("z < s N", "M < s N"),
        # A family that is strictly below decides, and unrelated ones never compare.
        ("s (s N) < c", "c <= s (s N)"),
        ("z <= c", "e0 <= c"),
        # A path is followed through the whole class, and no further.
        ("E < o1 E", "e1 (o1 E) <= o1 E"),
        ("o1 E < e1 (o1 E)", "o1 E < e1 (o1 e0)"),
        ("lit (s (s N)) <= c", "lit z < lit (s z)"),
        ("ap X Y <= ap Y X", "ap X Y < ap Y X"),
        ("ap X X < ap c (ap X c)", "ap X Y <= ap X X"),
        # Binders count nothing, definitions are unfolded, and a domain's terms have height one.
        ("[u] u <= c", "c < [u] u"),
        ("fn ([u] u) <= ap c c", "fn ([u] u) <= c"),
        ("s z < two", "s (s z) < two"),
        ("two <= s (s z)", "two <= s z"),
        ("+ Q R <= Q", "Q < + Q R"),
        # A parameter is a head like any other.
        ("x <= X", "X <= x"),
        ("X < h X", "h X <= X"),
        # A parameter or a term from outside the class leaves a height as it is.
        ("F x < fn ([u] F u)", "F X < fn ([u] F u)"),
        ("F x <= F y", "F x <= G x"),
        ("H (s N) <= H z", "H z < H (s z)"),
        # Any other application has an unknown of its own.
        ("F X < ap (F X) c", "F X <= F Y"),
        ("F (ap x X) <= F (ap y X)", "F (ap x X) <= F (ap c X)"),
        ("F (ap x c) <= F (ap y c)", "F (ap X c) <= F (ap x c)"),
        ("F (ap X c) <= F (ap X c)", "F (ap x c) < F (ap X c)"),
        ("F (h x) <= F (h y)", "F (h x) <= F (h X)"),
        ("F (f N) <= F (g N)", "F (f N) <= F (h X)"),
        ("F (fn ([u] x)) <= F (fn ([u] y))", "F (fn ([u] X)) <= F (fn ([u] Y))"),
        # Tuples.
        ("{M; s N} < {s M; N}", "{s M; N} < {M; s N}"),
        ("{M; N} < {M; s N}", "{M; N} < {M; N}"),
        ("{M; s N} <= {s M; N}", "{M; s N} <= {M; N}"),
        ("{M; N} <= {M; N}", "{K; N} < {M; s N}"),
        ("|M; N| < |M; s N|", "|M; s N| < |s M; N|"),
        ("|M; N| < |s M; N|", "|s M; N| < |M; s N|"),
        ("|M; N| <= |M; N|", "|M; N| < |M; N|"),
        ("|M; N| <= |s M; N|", "|M; s N| <= |s M; N|"),
        ("{} <= {}", "{} < {}"),
    ],
)
def test_a_comparison_and_its_neighbour(true, unproved):
    assert is_implied(true)
    assert not is_implied(unproved)


def test_one_lambda_has_a_height_at_each_of_its_types():
    term = bench.term("[f] f c")
    low, high = (
        Measure(ARGUMENT, term, bench.term(f"{{f:{{x:tm}} {type}}} {type}"), [])
        for type in ("is c c", "tm")
    )

    def is_at_most(text):
        sides = [Measure(SIMULTANEOUS, term, term, [low, m]) for m in (high, measured(text))]
        return follows(Comparison(sides[0], False, sides[1]), [], bench.subordination, budget())

    assert is_at_most("ap c c")
    assert not is_at_most("c")


def test_parameters_of_different_simple_types_share_no_unknown():
    assert is_implied("F (j ([u] c)) <= F (j ([u] c))")
    assert not is_implied("F (j ([u] c)) <= F (i ([u] c))")


@pytest.mark.parametrize(
    ("claim", "enough", "too_little"),
    [
        ("M < K", ["M < N", "N <= K"], ["M <= N", "N <= K"]),
        ("M <= N", ["M < s N"], ["M <= s N"]),
        ("X < Y", ["ap X c <= Y"], ["Y <= ap X c"]),
        ("M <= N", ["{M; K} < {N; z}"], ["{K; M} < {N; N}"]),
        ("M < N", ["|M; K| < |N; K|"], ["|M; z| < |N; K|"]),
        (None, ["M < N", "N <= M"], ["M <= N", "N <= M"]),
        (None, ["N < z"], ["N <= z"]),
        (None, ["c <= z"], ["z <= c"]),
    ],
)
def test_what_follows_from_facts(claim, enough, too_little):
    assert is_implied(claim, enough)
    assert not is_implied(claim, too_little)


@pytest.mark.parametrize("text", ["M < {N}", "{M} < {M; N}", "{M; N} <= |M; N|"])
def test_the_sides_of_a_comparison_must_have_the_same_shape(text):
    with refused("the two sides of a comparison differ in shape"):
        is_implied(text)
    with refused("the two sides of a comparison differ in shape"):
        is_implied("z <= z", [text])


def random_bound(rng, count):
    def height():
        return {rng.randrange(count): rng.randrange(3) for _ in range(rng.choice([1, 1, 2, 3]))}

    return Bound(height(), rng.randrange(2), height())


def is_true(bound, values):
    low, high = (max(values[u] + k for u, k in side.items()) for side in (bound.low, bound.high))
    return low + bound.gap <= high


def test_satisfiability_agrees_with_brute_force():
    verdicts = Counter()
    for seed in range(600):
        rng = random.Random(seed)
        count = rng.randint(2, 4)
        formulas = [
            [
                [random_bound(rng, count) for _ in range(rng.choice([0, 1, 1, 1, 1, 2, 2]))]
                for _ in range(rng.choices(range(4), [1, 40, 20, 5])[0])
            ]
            for _ in range(rng.randint(1, 6))
        ]
        # No bound can tell a gap of more than three from one of three.
        expected = any(
            all(any(all(is_true(b, (0, *values)) for b in bs) for bs in f) for f in formulas)
            for values in itertools.product(range(1, 3 * count - 2), repeat=count - 1)
        )
        assert is_satisfiable(formulas, count, budget()) == expected, seed
        verdicts[expected] += 1
    assert min(verdicts[True], verdicts[False]) >= 150


def test_a_long_chain_of_wide_steps_is_satisfiable_and_a_cycle_is_not():
    chain = [[[Bound({unknown: 5}, 1, {unknown + 1: 0})]] for unknown in range(9)]
    assert is_satisfiable(chain, 10, budget())
    assert is_satisfiable([*chain, [[Bound({9: 0}, 0, {0: 54})]]], 10, budget())
    assert not is_satisfiable([*chain, [[Bound({9: 0}, 1, {0: 54})]]], 10, budget())


def test_a_bound_or_its_negation_holds_but_never_both():
    rng = random.Random(0)
    for _ in range(200):
        bound, values = random_bound(rng, 3), (0, rng.randint(1, 4), rng.randint(1, 4))
        assert is_true(bound, values) != is_true(bound.negated(), values)


def random_term(rng, size, leaves, functions):
    """A term of `tm` as a tuple. The body of an `fn` is under `u`."""
    if size == 0 or rng.random() < 0.25:
        return (rng.choice(leaves),)
    head = rng.choice(["ap", "fn", "h", *functions])
    inner = [*leaves, "u", "u"] if head == "fn" else leaves
    return (
        head,
        *[random_term(rng, size - 1, inner, functions) for _ in range(1 + (head == "ap"))],
    )


def written(term):
    args = [f"([u] {written(a)})" if term[0] == "fn" else f"({written(a)})" for a in term[1:]]
    return " ".join([term[0], *args])


def height(term, values, hole=1):
    """In the value of a function, `hole` stands for its argument."""
    head, below = term[0], [height(arg, values, hole) for arg in term[1:]]
    if head in values:
        return height(values[head], {}, *below)
    return hole if head == "hole" else 1 + max(below, default=0)


def random_comparison(rng):
    form, width = rng.choice([("", 1), ("", 1), ("", 1), ("{}", 2), ("||", 2)])
    sides = [[random_term(rng, 2, "XYXYcxy", "FG") for _ in range(width)] for _ in range(2)]
    return form, sides[0], rng.choice(["<", "<="]), sides[1]


def text_of(form, left, relation, right):
    sides = [form[:1] + "; ".join(map(written, side)) + form[1:] for side in (left, right)]
    return f" {relation} ".join(sides)


def holds(values, form, left, relation, right):
    low, high = ([height(term, values) for term in side] for side in (left, right))
    if form == "||" and any(one > other for one, other in zip(low, high, strict=True)):
        return False
    return low < high if relation == "<" else low <= high


def test_what_follows_is_true_of_ground_instances():
    rng, counts = random.Random(0), Counter()
    instances = [
        {
            name: random_term(rng, rng.randrange(5), ["c", "x", *["hole"] * 3 * (name in "FG")], "")
            for name in "XYFG"
        }
        for _ in range(60)
    ]
    for _ in range(1500):
        claim, *facts = (random_comparison(rng) for _ in range(rng.randint(1, 3)))
        if rng.random() < 0.5:
            # Unrelated facts seldom help. These link the two sides, if the relations allow.
            form, left, _, right = claim
            middle = [random_term(rng, 1, "XYc", "FG") for _ in left]
            for low, high in [(left, middle), (middle, right)]:
                facts.append((form, low, rng.choice(["<", "<="]), high))
        texts = [text_of(*fact) for fact in facts]
        if not is_implied(text_of(*claim), texts):
            counts["refused"] += 1
            continue
        solutions = [v for v in instances if all(holds(v, *fact) for fact in facts)]
        for values in solutions:
            assert holds(values, *claim), (text_of(*claim), texts, values)
        if solutions:
            counts["alone" if is_implied(text_of(*claim)) else "from facts"] += 1
    assert min(counts["refused"], counts["alone"]) >= 100
    assert counts["from facts"] >= 30


def test_ground_terms_are_compared_exactly():
    rng = random.Random(1)
    for _ in range(300):
        left, right = ([random_term(rng, 3, "cxy", "") for _ in range(2)] for _ in range(2))
        claim = (rng.choice(["{}", "||"]), left, rng.choice(["<", "<="]), right)
        assert is_implied(text_of(*claim)) == holds({}, *claim), text_of(*claim)
