"""Exactly which cases a split makes, and which variables it refuses."""

import pytest
from proof_support import (
    Bench,
    Step,
    equations_of,
    inputs_of,
    refused,
    split,
    types_of,
    variables_of,
    watch,
)

from totality.kernel.proofs import Split
from totality.kernel.variables import Variable

bench = Bench("two = s (s z). %block rule : block {r:{E:tm} {N:nat} {H:of E N} of E (s N)}.")
TERMS = ["ap L R", "fn ([u] B u)"]


def goals(text, name="X", bench=bench, **options):
    seen = []
    rest = watch(seen, bench.give())
    bench.prove(
        bench.statement(text, **options), Step(lambda goal: Split(variables_of(goal)[name], rest))
    )
    return seen


def cases(text, **options):
    return [inputs_of(goal) for goal in goals(text, **options)]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("{X:nat}", ["z", "s P"]),
        ("{X:void}", []),
        ("{X:tm}", TERMS),
        ("{M:nat} {N:nat} {X:le M N}", ["z, N, le/z N", "s I, s J, le/s I J H"]),
        ("{N:nat} {X:le (s N) z}", []),
        ("{N:nat} {X:le N z}", ["z, le/z z"]),
        ("{X:le two two}", ["le/s (s z) (s z) H"]),
        ("{X:le two z}", []),
        ("{N:nat} {X:eq N (s N)}", []),
        ("{M:nat} {N:nat} {X:eq (s M) (s N)}", ["N, N, refl (s N)"]),
    ],
)
def test_there_is_a_case_for_each_constant_that_does_not_clash(text, expected):
    assert cases(text) == expected


def test_a_constant_that_ends_in_the_family_through_a_definition_has_a_case():
    bench = Bench("step = {P:nat} nat. hidden : step. alias = nat. plain : alias.")
    assert cases("{X:nat}", bench=bench) == ["z", "s P", "hidden P", "plain"]


def test_a_definition_has_no_case_even_as_a_clause():
    assert cases("{X:nat}", bench=Bench("%clause one = s z.")) == ["z", "s P"]


def test_a_variable_whose_type_is_a_definition_is_split_under_its_binders():
    bench = Bench("step = nat -> nat.")
    assert cases("{X:step}", bench=bench) == ["[u] u", "[u] z", "[u] s (P u)"]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("{X:{a:nat} {b:nat} nat}", ["[u] [v] v", "[u] [v] u", "[u] [v] z", "[u] [v] s (P u v)"]),
        ("{X:{f:{Y:nat} nat} nat}", ["[u] u (Y ([v] u v))", "[u] z", "[u] s (P ([v] u v))"]),
        ("{X:{n:nat} le (s z) z}", []),
        ("{X:{d:le (s z) z} le (s z) z}", ["[u] u"]),
        ("{X:{d:le z z} le (s z) z}", []),
        ("{X:{n:nat} {d:le n z} le n z}", ["[u] [v] v"]),
    ],
)
def test_there_is_a_case_for_each_own_binder_that_ends_in_the_family(text, expected):
    assert cases(text) == expected


def test_arguments_are_raised_over_just_the_binders_that_can_occur_in_them():
    bench = Bench("a : type. c : {N:nat} {E:tm} {A:a} a. %subord (a top).")
    (goal,) = goals("{X:{n:nat} {x:tm} a}", bench=bench)
    assert inputs_of(goal) == "[u] [v] c (N u) (E v) (A u v)"
    assert types_of(goal) == {"N": "{u:nat} nat", "E": "{u:tm} tm", "A": "{u:nat} {v:tm} a"}


@pytest.mark.parametrize(
    ("blocks", "expected"),
    [([], []), (["var"], ["x"]), (["twin"], ["x", "y"]), (["var", "typed"], ["x", "x"])],
)
def test_there_is_a_case_for_each_entry_of_the_statements_own_blocks(blocks, expected):
    assert cases("{X:tm}", blocks=blocks) == expected + TERMS
    assert cases("{X:nat}", blocks=blocks) == ["z", "s P"]


def test_an_entry_comes_with_a_whole_instance():
    goal = goals("{X:tm}", blocks=["typed"])[0]
    assert types_of(goal) == {"T": "nat", "x": "tm", "d": "of x T"}
    (instance,) = goal.instances
    assert instance.block is bench.block("typed")
    assert [parameter.name for parameter in instance.parameters] == ["x", "d"]
    assert [head.is_parameter for head in goal.types] == [False, True, True]


def test_the_type_of_an_entry_is_unified_too():
    assert cases("{E:tm} {X:of E (s z)}", blocks=["typed"]) == ["x, d"]
    assert cases("{E:tm} {X:of (ap E E) z}", blocks=["typed"]) == []
    assert cases("{X:{y:tm} of y z}", blocks=["typed"]) == []


def test_an_entry_with_premises_is_applied_to_new_variables():
    assert cases("{A:tm} {M:nat} {X:of A M}", blocks=["rule"]) == ["A, s N, r A N H"]
    assert cases("{A:tm} {X:of A z}", blocks=["rule"]) == []


def test_each_split_makes_a_new_instance():
    first = goals("{X:tm} {Y:tm}", blocks=["var"])[0]
    second = first.split(variables_of(first)["Y"])[0]
    assert inputs_of(second) == "x, x'"
    assert len(second.instances) == 2


def test_a_new_instance_may_be_one_that_the_goal_has():
    first = goals("{X:tm} {D:of X z}", blocks=["typed"])[0]
    (second,) = first.split(variables_of(first)["D"])
    assert inputs_of(second) == "x, d"
    assert types_of(second) == {"x": "tm", "d": "of x z"}
    (instance,) = second.instances
    assert instance.values[0].head.name == "z"


def test_an_equation_that_cannot_be_solved_stays_through_later_splits():
    first = goals("{F:{n:nat} nat} {X:le (F z) z}")
    assert [equations_of(goal) for goal in first] == [["z = F z"]]
    second = first[0].split(variables_of(first[0])["F"])
    assert [equations_of(goal) for goal in second] == [["z = z"], ["z = z"], ["z = s (P z)"]]
    assert [len(goal.use_equations()) for goal in second] == [1, 1, 0]


def test_a_waiting_equation_is_tried_again_before_a_case_is_kept():
    bench = Bench("r : nat -> (nat -> nat) -> type. c : r z ([x] s x). %subord (r top).")
    assert cases("{F:{n:nat} nat} {X:r (F z) ([x] F x)}", bench=bench) == []
    assert cases("{F:{n:nat} nat} {X:r z ([x] F x)}", bench=bench) == ["[u] s u, c"]


def test_a_case_refines_both_sides_of_a_function_type():
    goal = goals("{X:nat} {F:{d:le X X} le z z} {G:{n:nat} le X n}")[0]
    assert types_of(goal) == {"F": "{u:le z z} le z z", "G": "{u:nat} le z u"}


def test_every_case_must_be_met():
    statement = bench.statement("{X:nat} -{D:le X z}")
    with refused("`le/z` has the wrong type"):
        bench.prove(statement, split("X", bench.give("le/z z"), bench.give("le/z z")))
    statement = bench.statement("{X:nat} -{D:le z X}")
    bench.prove(statement, split("X", bench.give("le/z z"), bench.give("le/z (s P)")))


def test_a_parameter_cannot_be_split():
    statement, done = bench.statement("{X:tm}", blocks=["var"]), bench.give()
    bench.prove(statement, split("X", done, split("L", done, done, done), done))
    with refused("only a variable of the goal can be split"):
        bench.prove(statement, split("X", split("x", done, done, done), done, done))


def test_a_variable_that_is_not_the_goals_cannot_be_split():
    stranger = Variable("V", bench.term("void"))
    bench.prove(bench.statement("{V:void} -{W:void}"), split("V"))
    with refused("only a variable of the goal can be split"):
        bench.prove(bench.statement("-{W:void}"), Step(lambda goal: Split(stranger, bench.give())))


def test_a_variable_cannot_be_split_twice():
    goal = bench.goal("{X:nat}")
    variable = variables_of(goal)["X"]
    with refused("only a variable of the goal can be split"):
        goal.split(variable)[0].split(variable)


def test_a_family_outside_the_statements_cannot_be_split():
    bench = Bench("tag : void -> type. %block b : some {V:void} block {x:tm} {d:tag V}.")
    strategy = split("X", split("V"), bench.give(), bench.give())
    bench.prove(bench.statement("{X:tm}", blocks=["b"]), strategy)
    with refused("a family outside the statement's own cannot be split"):
        bench.prove(bench.statement("{X:tm}", blocks=["b"], family="tm"), strategy)


@pytest.mark.parametrize(
    ("domain", "type"), [("equality/rationals", "rational"), ("word32", "word32")]
)
def test_the_family_of_a_constraint_domain_cannot_be_split(domain, type):
    bench = Bench(f"%use {domain}. box : type. in : {{N:{type}}} box. %subord (box top).")
    assert cases("{X:box}", bench=bench) == ["in N"]
    with refused("the family of a constraint domain cannot be split"):
        cases(f"{{X:{type}}}", bench=bench)


def test_an_operator_in_an_index_drops_no_case():
    bench = Bench(
        "%use equality/rationals. a : rational. b : rational. at : rational -> type. "
        "sum : {N:rational} at (N + b). plain : at b. %subord (at top)."
    )
    (goal,) = goals("{X:at a}", bench=bench)
    assert (inputs_of(goal), len(goal.equations)) == ("sum N", 1)
    assert cases("{M:rational} {X:at (+ M a)}", bench=bench) == ["M, sum N", "M, plain"]
