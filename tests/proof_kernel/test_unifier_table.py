"""Each row of the unifier's table: what is assigned, what waits, and what clashes."""

import pytest
from proof_support import Bench, inputs_of, types_of, variables_of

from lfpy.kernel.substitution import instantiate
from totality.kernel.unifier import Instance
from totality.kernel.variables import Variable

CLASH = None
plain = Bench(
    """
two = s (s z).  next = [n:nat] s n.
%block function : block {f:nat -> nat}.
%block applied : some {T:tm -> tm} block {x:tm} {d:{y:tm} is y (T y)}.
%block pair : some {A:tm} {B:tm} block {x:tm} {d:is A B}.
wrap : type.  pack : {N:nat} le N N -> wrap.  %subord (wrap top).
"""
)
rationals = Bench(
    "%use equality/rationals. a : rational. b : rational. "
    "one = 1. too = 2. three = 3. box : type. in : rational -> box. %subord (box top)."
)
strings = Bench("%use equality/strings. %subord (string top).")


def refined(text, equations, instances=(), bench=plain, **options):
    """An instance is a block, the values of its `some` variables, and names for its entries."""
    goal = bench.goal(text, **options)
    for name, texts, entries in instances:
        block, parameters = bench.block(name), []
        values = [bench.term(value, goal) for value in texts]
        for at, entry in zip(block.entries, entries.split(), strict=True):
            before = values + [parameter.closed() for parameter in parameters]
            type = instantiate(block.binders[at].type, before)
            parameters.append(Variable(entry, type, True))
            goal.types[parameters[-1]] = type
        goal.instances.append(Instance(block, values, parameters))
    for equation in equations.split(", "):
        left, right = equation.split(" = ")
        goal.equations.append((bench.term(left, goal), bench.term(right, goal)))
    return goal.use_equations()


def outcome(*arguments, **options):
    """The values of the variables and the number of waiting equations."""
    goals = refined(*arguments, **options)
    return (inputs_of(goals[0]), len(goals[0].equations)) if goals else CLASH


NATS = "{X:nat} {Y:nat}"
UNARY = "{X:nat} {F:{n:nat} nat}"
BINARY = "{F:{m:nat} {n:nat} nat}"
UNSOLVED = ("X, [u] F u", 1)


@pytest.mark.parametrize(
    ("text", "equations", "expected"),
    [
        # A definition is unfolded.
        (NATS, "two = s X", ("s z, Y", 0)),
        (NATS, "s X = two", ("s z, Y", 0)),
        (NATS, "two = s (s z)", ("X, Y", 0)),
        (NATS, "two = s z", CLASH),
        (NATS, "next X = s z", ("z, Y", 0)),
        # Two rigid heads.
        ("{X:tm} {Y:tm}", "ap X Y = ap (fn ([x] x)) X", ("fn ([u] u), fn ([u] u)", 0)),
        (NATS, "s X = s z", ("z, Y", 0)),
        (NATS, "s X = z", CLASH),
        (NATS, "[f] f X Y = [f] f z (s z)", ("z, s z", 0)),
        (NATS, "[x] [y] x = [x] [y] y", CLASH),
        (NATS, "[x] x = [x] z", CLASH),
        # A pattern is assigned, from either side.
        (NATS, "X = s Y, Y = z", ("s z, z", 0)),
        (NATS, "s Y = X", ("s Y, Y", 0)),
        (UNARY, "[x] F x = [x] s x", ("X, [u] s u", 0)),
        (BINARY, "[x] [y] F y x = [x] [y] s x", ("[u] [v] s v", 0)),
        (UNARY, "F z = X", ("F z, [u] F u", 0)),
        # A bound variable that the pattern lacks, or the variable itself, in rigid position.
        (NATS, "[x] X = [x] s x", CLASH),
        (UNARY, "[x] [y] F x = [x] [y] s y", CLASH),
        ("{X:tm} {F:{x:tm} tm}", "[x] X = [x] ap x (F (ap x x))", CLASH),
        (NATS, "X = s X", CLASH),
        (NATS, "X = s Y, Y = s X", CLASH),
        (UNARY, "[x] F x = [x] s (F x)", CLASH),
        (BINARY, "[x] [y] F x y = [x] [y] s (F y x)", CLASH),
        # The same in a position that a value can drop.
        (UNARY, "[x] X = [x] s (F (s x))", UNSOLVED),
        (UNARY, "X = s (F X)", UNSOLVED),
        (UNARY, "[x] F x = [x] s (F z)", UNSOLVED),
        # Pruning.
        (UNARY, "[x] X = [x] s (F x)", ("s F, [u] F", 0)),
        (
            "{G:{n:nat} nat} " + BINARY,
            "[x] [y] G y = [x] [y] s (F x y)",
            ("[u] s (F u), [u] [v] F v", 0),
        ),
        ("{X:tm} {F:{x:tm} tm}", "X = fn ([x] F x)", ("fn ([u] F u), [u] F u", 0)),
        (UNARY + " {G:{n:nat} nat}", "[x] X = [x] s (F (G x))", ("X, [u] F u, [u] G u", 1)),
        # One variable on both sides.
        (BINARY, "[x] [y] F x y = [x] [y] F x y", ("[u] [v] F u v", 0)),
        (BINARY, "[x] [y] [w] F x y = [x] [y] [w] F x w", ("[u] [v] F u", 0)),
        (BINARY, "[x] [y] F x y = [x] [y] F y x", ("[u] [v] F", 0)),
        # Anything else waits, unless the sides are convertible.
        (UNARY, "F z = z", UNSOLVED),
        (UNARY, "[x] F x = [x] F z", UNSOLVED),
        (UNARY, "[x] F z = [x] F x", UNSOLVED),
        (UNARY, "F z = F (s z)", UNSOLVED),
        (BINARY, "[x] F x x = [x] x", ("[u] [v] F u v", 1)),
        (UNARY, "F two = F (s (s z))", ("X, [u] F u", 0)),
        # What waits is tried again.
        (UNARY, "F z = s X, [x] F x = [x] s x", ("z, [u] s u", 0)),
        (UNARY, "F z = z, [x] F x = [x] s x", CLASH),
    ],
)
def test_equations_without_parameters(text, equations, expected):
    assert outcome(text, equations) == expected


def test_a_variable_is_not_pruned_of_a_binder_that_its_type_mentions():
    text = "{X:{d:le z z} wrap} {F:{n:nat} {d:le n n} wrap}"
    (goal,) = refined(text, "[n] [d] [e] F n d = [n] [d] [e] F n e")
    assert (types_of(goal)["F"], goal.equations) == ("{u:nat} wrap", [])
    text = "{X:wrap} {F:{n:nat} le n n}"
    (goal,) = refined(text, "[x] [y] F x = [x] [y] F y")
    assert types_of(goal)["F"] == "{u:nat} le u u"
    assert len(goal.equations) == 1
    # `N (s x)` is no pattern, so the type of `F` keeps its binder.
    text = "{X:wrap} {N:{n:nat} nat} {F:{n:nat} le (N (s n)) (N (s n))}"
    (goal,) = refined(text, "[x] X = [x] pack (N (s x)) (F x)")
    assert (inputs_of(goal), len(goal.equations)) == ("X, [u] N u, [u] F u", 1)


VAR = [("var", [], "x"), ("var", [], "y")]
TYPED = [("typed", ["X"], "x d"), ("typed", ["s Y"], "y e")]
TWINS = [("twin", [], "a b"), ("twin", [], "c d")]
FUNCTIONS = [("function", [], "f"), ("function", [], "g")]


@pytest.mark.parametrize(
    ("instances", "equations", "values", "left"),
    [
        (VAR, "x = x", "X, Y", "x y"),
        (VAR, "x = y", "X, Y", "y"),
        (TYPED, "x = y", "s Y, Y", "y e"),
        (TYPED, "d = e", "s Y, Y", "y e"),
        (TWINS, "b = d", "X, Y", "c d"),
        (TWINS, "a = c, b = d", "X, Y", "c d"),
        (FUNCTIONS, "f X = f z", "z, Y", "f g"),
        (FUNCTIONS, "f X = g z", "z, Y", "g"),
    ],
)
def test_the_same_entry_of_the_same_block_merges_the_instances(instances, equations, values, left):
    (goal,) = refined(NATS, equations, instances)
    assert (inputs_of(goal), goal.equations) == (values, [])
    assert [name for name, head in variables_of(goal).items() if head.is_parameter] == left.split()
    assert [p.name for instance in goal.instances for p in instance.parameters] == left.split()


@pytest.mark.parametrize(
    ("instances", "equations"),
    [
        ([("var", [], "x"), ("other", [], "y")], "x = y"),
        (TWINS, "a = b"),
        (TWINS, "a = d"),
        (TYPED, "x = y, X = z"),
        (FUNCTIONS, "f z = g (s z)"),
        (FUNCTIONS, "f z = s z"),
        (FUNCTIONS, "z = f z"),
        (VAR, "[u] x = [u] u"),
    ],
)
def test_a_parameter_clashes_with_any_other_rigid_head(instances, equations):
    assert outcome(NATS, equations, instances) is CLASH


def test_a_parameter_is_not_a_bound_variable_of_a_pattern():
    assert outcome("{F:{x:tm} tm}", "F x = x", VAR) == ("[u] F u", 1)


@pytest.mark.parametrize(
    ("instances", "equation", "expected"),
    [
        ([("named", ["X"], "x d")], "X = x", CLASH),
        ([("named", ["ap X X"], "x d")], "X = ap x Y", CLASH),
        ([("named", ["X"], "x d"), ("named", ["x"], "y e")], "X = y", CLASH),
        ([("applied", ["[u] F u"], "x d")], "[u] F u = [u] x", CLASH),
        ([("pair", ["X", "Y"], "x d")], "X = x", CLASH),
        ([("pair", ["Y", "X"], "x d")], "X = x", CLASH),
        # This cycle arises out of sight, and must not send a later check round in circles.
        ([("named", ["X"], "x d")], "X = F x, [u] F u = [u] u, Y = x", ("x, x, [u] u", 0)),
        ([("named", ["Y"], "x d")], "X = x", ("x, Y, [u] F u", 0)),
        ([("named", ["F X"], "x d")], "X = x", ("x, Y, [u] F u", 0)),
        ([("named", ["X"], "x d")], "X = ap Y (F x)", ("ap Y (F x), Y, [u] F u", 0)),
        ([("named", ["F Y"], "x d")], "[u] F u = [u] x", ("X, Y, [u] x", 0)),
    ],
)
def test_a_parameter_cannot_be_declared_before_itself(instances, equation, expected):
    assert outcome("{X:tm} {Y:tm} {F:{x:tm} tm}", equation, instances) == expected


NUMBERS = "{X:rational} {F:{n:rational} rational}"


@pytest.mark.parametrize(
    ("equation", "expected"),
    [
        ("a = b", CLASH),
        ("+ X a = b", UNSOLVED),
        ("b = + X a", UNSOLVED),
        ("+ X a = + b a", UNSOLVED),
        ("+ X a = + a X", ("X, [u] F u", 0)),
        ("X = + a b", ("+ a b, [u] F u", 0)),
        ("X = * X a", UNSOLVED),
        ("[x] X = [x] - x x", UNSOLVED),
        ("[x] X = [x] - (F x) (F x)", UNSOLVED),
    ],
)
def test_nothing_at_or_under_an_operator_is_rigid(equation, expected):
    assert outcome(NUMBERS, equation, bench=rationals) == expected


@pytest.mark.parametrize(
    ("equation", "expected"),
    [
        ("+ 1 2 = 3", ("X, [u] F u", 0)),
        ("+ 1 1 = 3", CLASH),
        ("three = * 2 (+ 1 1)", CLASH),
        ("+ 1 a = 3", UNSOLVED),
        ("3 = + 1 X", UNSOLVED),
        ("[x] + 1 x = [x] 3", UNSOLVED),
        ("+ 1 X = 3, X = 1", CLASH),
        ("+ 1 X = 3, X = 2", ("2, [u] F u", 0)),
    ],
)
def test_literals_and_operators_alone_clash_if_their_values_differ(equation, expected):
    assert outcome(NUMBERS, equation, bench=rationals) == expected


def test_an_operator_may_drop_a_parameter_or_a_some_value():
    bench = Bench(
        "%use equality/rationals. at : rational -> type. %subord (at top). "
        "%block b : some {T:rational} block {x:rational} {d:at T}."
    )
    assert outcome(NUMBERS, "X = x", [("b", ["X"], "x d")], bench) is CLASH
    assert outcome(NUMBERS, "X = - x x", [("b", ["X"], "x d")], bench) is not CLASH
    assert outcome(NUMBERS, "X = x", [("b", ["- X X"], "x d")], bench) == ("x, [u] F u", 0)


SWAP = "[x] [y] F x y = [x] [y] F y x"


@pytest.mark.parametrize(
    ("bench", "domain", "range", "expected"),
    [
        (rationals, "rational", "rational", ("[u] [v] F u v", 1)),
        (rationals, "rational", "box", ("[u] [v] F u v", 1)),
        (rationals, "nat", "nat", ("[u] [v] F", 0)),
        (strings, "string", "string", ("[u] [v] F", 0)),
    ],
)
def test_swapped_arguments_stay_if_an_operator_may_commute_them(bench, domain, range, expected):
    assert outcome(f"{{F:{{x:{domain}}} {{y:{domain}}} {range}}}", SWAP, bench=bench) == expected


def test_swapped_arguments_stay_in_a_family_that_may_yet_gain_an_operator():
    assert outcome(BINARY, SWAP, family="nat") == ("[u] [v] F", 0)
    assert outcome(BINARY, SWAP, family="tm") == ("[u] [v] F u v", 1)


def test_a_variable_that_one_side_lacks_is_pruned_despite_operators():
    text = "{F:{x:rational} {y:rational} rational}"
    lacking = "[x] [y] [w] F x y = [x] [y] [w] F x w"
    assert outcome(text, lacking, bench=rationals) == ("[u] [v] F u", 0)
    shifted = "[x] [y] [w] F x y = [x] [y] [w] F y w"
    assert outcome(text, shifted, bench=rationals) == ("[u] [v] F", 0)
