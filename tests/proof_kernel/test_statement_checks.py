"""What the kernel asks of a statement, and of the steps that close a goal."""

import pytest
from proof_support import (
    Bench,
    Step,
    absurd,
    inputs_of,
    refused,
    split,
    types_of,
    use_equations,
    variables_of,
    watch,
)

from lfpy.kernel.terms import Constant
from totality.kernel.proofs import Return
from totality.kernel.statements import Block, reduction, totality, uniqueness
from totality.kernel.subordination import has
from totality.kernel.variables import Variable

bench = Bench("two = s (s z). tms = tm -> tm.")
OUTSIDE = "a binder of the statement is outside its families"
GROWN = "the signature has grown since the statement was made"


def holds(statement, strategy=None, order="{}"):
    return bench.prove(statement, strategy or bench.give(), order).statements == [statement]


def below(bench, family):
    return members(bench, bench.subordination.below(bench.named(family)))


def members(bench, families):
    return {found.name for found in bench.development.signature.families if has(families, found)}


@pytest.mark.parametrize(
    ("text", "families"),
    [
        ("a : type.", {"a"}),
        ("a : type. c : nat -> a.", {"a", "nat"}),
        ("a : nat -> type.", {"a", "nat"}),
        ("a : type. c : of (fn [x] x) z -> a.", {"a", "of", "tm", "nat"}),
        ("a : type. b : type. c : (key -> a) -> b.", {"a", "key"}),
        ("a : type. b : type. c : b -> a. d : key -> b.", {"a", "b", "key"}),
        ("a : type. alias = key -> a. c : alias.", {"a", "key"}),
        ("a : type. %subord (key a).", {"a", "key"}),
        ("a : type. %block b : block {f:key -> a}.", {"a", "key"}),
    ],
)
def test_subordination_is_the_least_preorder_that_the_binders_ask_for(text, families):
    assert below(Bench(text), "a") == families


def test_a_statement_speaks_of_the_families_at_or_below_its_own():
    families = bench.statement("", family="of").families
    assert members(bench, families) == {"of", "tm", "nat"}


def test_a_some_variable_that_nothing_mentions_is_deleted():
    written = bench.binders("{V:void} {N:nat} {D:le N N} {T:nat} {x:tm} {d:of x T}")
    block = Block("b", written, 4)
    assert [binder.name for binder in block.binders] == ["T", "x", "d"]
    assert (block.some, block.entries) == (1, [1, 2])


def test_a_some_variable_that_only_a_kept_one_mentions_stays():
    bench = Bench("at : {N:nat} le z N -> type. wrap : {N:nat} le z N -> nat.")
    block = Block("b", bench.binders("{N:nat} {D:le z N} {d:eq z (wrap N D)}"), 2)
    assert block.some == 2


def test_totality_asks_for_the_outputs_and_a_derivation():
    statement = totality(bench.subordination, bench.named("eq"), [], [True, False])
    assert statement.is_input == [True, False, False]

    def give(make):
        return Step(lambda goal: Return([bench.term(t, N=goal.inputs[0].head) for t in make]))

    assert holds(statement, give(["N", "refl N"]))
    with refused("`refl` has the wrong type"):
        holds(statement, give(["z", "refl z"]))


def test_reduction_and_uniqueness_speak_of_every_derivation():
    bench = Bench("f : {A:nat} {B:nat} {C:nat} type.")
    seen, family = [], bench.named("f")
    bench.prove(reduction(bench.subordination, family, [], (), ()), watch(seen, bench.give()))
    assert inputs_of(seen[0]) == "A, B, C, D"
    assert types_of(seen[0])["D"] == "f A B C"
    statement = uniqueness(bench.subordination, family, [], [0], [2])
    bench.prove(statement, watch(seen, split("D")))
    assert inputs_of(seen[1]) == "A, B, C, D, B', C', D'"
    assert types_of(seen[1])["D'"] == "f A B' C'"
    assert statement.equations == ((2, 5),)


def test_the_first_goal_has_a_variable_for_each_input_and_no_more():
    goal = bench.goal("{N:nat} -{M:nat} {F:{x:tm} tm} {D:le N N}", blocks=["var"])
    assert inputs_of(goal) == "N, [u] F u, D"
    assert types_of(goal) == {"N": "nat", "F": "{u:tm} tm", "D": "le N N"}
    assert goal.instances == goal.comparisons == goal.equations == []


@pytest.mark.parametrize("growth", ["inf : nat.", "%subord (key nat)."])
def test_a_statement_from_before_the_signature_grew_is_refused(growth):
    bench = Bench()
    old = bench.statement("{N:nat}")
    bench.prove(old, bench.give())
    bench.grow(growth)
    with refused(GROWN):
        bench.prove(old, bench.give())
    bench.prove(bench.statement("{N:nat}"), bench.give())


def test_a_constant_that_subordination_has_not_seen_counts_as_growth():
    bench = Bench()
    bench.development.signature.add(Constant("leak", bench.term("{x:tm} nat")))
    with refused(GROWN):
        bench.prove(bench.statement("{N:nat}"), bench.give())
    bench.subordination.catch_up()
    bench.prove(bench.statement("{N:nat}"), bench.give())


@pytest.mark.parametrize(
    ("honest", "hostile", "reason"),
    [
        ("{D:le z z}", "{D:le z}", "`le` has too few arguments"),
        ("{D:le z z}", "{D:le z k}", "`k` has the wrong type"),
        ("-{D:le z z}", "-{D:le z k}", "`k` has the wrong type"),
        ("{N:nat}", "{N:key}", OUTSIDE),
        ("-{N:nat}", "-{N:key}", OUTSIDE),
        ("{F:{x:nat} nat}", "{F:{x:tm} nat}", OUTSIDE),
        ("{F:{x:nat} {y:nat} nat}", "{F:{x:nat} {y:tm} nat}", OUTSIDE),
        ("{F:{g:{x:tm} tm} tm}", "{F:{g:{x:nat} tm} tm}", OUTSIDE),
        ("-{N:nat} {D:le z z}", "-{N:nat} {D:le z N}", "the type of an input mentions an output"),
        (
            "{N:nat} -{M:nat} {D:{n:nat} le n N}",
            "{N:nat} -{M:nat} {D:{n:nat} le n M}",
            "the type of an input mentions an output",
        ),
    ],
)
def test_the_binders_of_a_statement_are_checked(honest, hostile, reason):
    outputs = ["le/z z"] if "-{D" in honest else ["z"] * honest.count("-")
    assert holds(bench.statement(honest), bench.give(*outputs))
    with refused(reason):
        holds(bench.statement(hostile), bench.give(*outputs))


def test_every_statement_of_a_group_is_checked_and_proved():
    first = (bench.statement(""), bench.give(), "{}")
    with refused(OUTSIDE):
        bench.prove_group(first, (bench.statement("{K:key}"), bench.give(), "{}"))
    with refused("wrong number of outputs"):
        bench.prove_group(first, (bench.statement("-{V:void}"), bench.give(), "{}"))


def test_a_block_must_be_one_of_the_signature():
    assert holds(bench.statement("", blocks=["var"]))
    with refused("a block is not one of the signature's"):
        holds(bench.statement("", blocks=[Block("var", bench.binders("{x:tm}"), 0)]))


@pytest.mark.parametrize(
    ("left", "right"),
    [
        ("nat", "tm"),
        ("tm", "{x:tm} tm"),
        ("{x:tm} le z z", "{x:nat} le z z"),
        ("tms", "tm"),
        ("tms", "{x:tm} le z z"),
    ],
)
def test_the_sides_of_a_promised_equation_must_have_one_simple_type(left, right):
    other = Bench("tms = tm -> tm. %subord (tm le).")
    text = f"{{V:void}} {{A:{left}}} {{B:{right}}}"
    other.prove(other.statement(text, "A = A"), split("V"))
    with refused("the sides of a promised equation differ in type"):
        other.prove(other.statement(text, "A = B"), split("V"))


def test_a_simple_type_ignores_indices_and_definitions():
    text = "{V:void} {A:le z z} {B:le z two} {F:tms} {G:{x:tm} tm}"
    assert holds(bench.statement(text, "A = B", "F = G"), split("V"))


@pytest.mark.parametrize("order", ["X", "{N X}", "[X N]"])
def test_induction_is_on_inputs(order):
    statement = bench.statement("{N:nat} -{M:nat}")
    assert holds(statement, bench.give("z"), order.replace("X", "N"))
    with refused("induction is on an output"):
        holds(statement, bench.give("z"), order.replace("X", "M"))


@pytest.mark.parametrize(
    ("outputs", "reason"),
    [
        (["N"], "a return has the wrong number of outputs"),
        (["N", "refl N", "z"], "a return has the wrong number of outputs"),
        (["k", "refl N"], "`k` has the wrong type"),
        (["s N", "refl N"], "`refl` has the wrong type"),
        (["[x] N", "refl N"], "a function stands where none is expected"),
    ],
)
def test_a_return_must_give_each_output_at_its_type(outputs, reason):
    statement = bench.statement("{N:nat} -{M:nat} -{D:eq N M}")
    assert holds(statement, bench.give("N", "refl N"))
    with refused(reason):
        holds(statement, bench.give(*outputs))


def test_a_return_cannot_make_up_a_variable_or_a_constant():
    statement, void = bench.statement("-{V:void}"), bench.term("void")
    with refused("`W` is neither a constant nor a variable in scope"):
        holds(statement, bench.give("W", W=Variable("W", void)))
    with refused("`c` is not in the signature"):
        holds(statement, bench.give("c", c=Constant("c", void)))
    assert holds(bench.statement("{W:void} -{V:void}"), bench.give("W"))


def test_a_variable_of_one_case_is_out_of_scope_in_the_next():
    bench, seen = Bench("a : type. one : {V:void} a. none : a. %subord (a top)."), []
    steal = Step(lambda goal: Return([variables_of(seen[0])["V"].closed()]))
    with refused("`V` is neither a constant nor a variable in scope"):
        statement = bench.statement("{A:a} -{W:void}")
        bench.prove(statement, split("A", watch(seen, bench.give("V")), steal))


def test_a_promised_equation_must_hold_up_to_definitions():
    statement = bench.statement("-{M:nat} -{N:nat}", "M = N")
    assert holds(statement, bench.give("two", "s (s z)"))
    with refused("a promised equation does not hold"):
        holds(statement, bench.give("two", "s z"))


def test_a_promised_comparison_must_follow():
    strict = bench.statement("{N:nat} -{M:nat}", "N < M")
    assert holds(strict, bench.give("s N"))
    assert holds(bench.statement("{N:nat} -{M:nat}", "N <= M"), bench.give("N"))
    with refused("a promised comparison does not follow"):
        holds(strict, bench.give("N"))


def test_a_promised_comparison_may_follow_from_the_facts():
    statement = bench.statement("{N:nat} -{M:nat}", "M < N")
    strict, weak = (bench.statement("{A:nat} -{B:nat}", f"B {r} A") for r in ("<", "<="))
    assert holds(statement, bench.call(strict, ["N"], bench.give("B")))
    with refused("a promised comparison does not follow"):
        holds(statement, bench.call(weak, ["N"], bench.give("B")))


def test_the_same_height_does_not_make_terms_equal():
    level = bench.statement("{A:tm} -{B:tm}", "A <= B", "B <= A")
    strategy = bench.call(level, ["E"], use_equations(bench.give("B")))
    assert holds(bench.statement("{E:tm} -{F:tm}", "E <= F", "F <= E"), strategy)
    with refused("a promised equation does not hold"):
        holds(bench.statement("{E:tm} -{F:tm}", "E = F"), strategy)


def test_absurd_closes_a_goal_only_if_its_comparisons_cannot_hold():
    statement = bench.statement("-{V:void}")
    lower = bench.statement("{A:nat} -{B:nat}", "B < A")
    assert holds(statement, bench.call(lower, ["z"], absurd()))
    for strategy in (absurd(), bench.call(lower, ["s z"], absurd())):
        with refused("the facts are not contradictory"):
            holds(statement, strategy)


def test_a_comparison_follows_its_variables_through_a_split():
    lower = bench.statement("{A:nat} -{B:nat}", "B < A")
    statement = bench.statement("{N:nat} -{M:nat} -{D:eq N (s M)}")
    successor = bench.give("P", "refl (s P)")
    assert holds(statement, bench.call(lower, ["N"], split("N", absurd(), successor)))
    with refused("the facts are not contradictory"):
        holds(statement, bench.call(lower, ["N"], split("N", absurd(), absurd())))


def test_a_promised_equation_is_a_fact_that_must_be_used():
    same = bench.statement("{A:nat} -{B:nat}", "B = A")
    statement = bench.statement("{N:nat} -{D:eq N z}")
    seen = []

    def strategy(then):
        return bench.call(same, ["z"], bench.call(equal, ["N", "B"], then))

    equal = bench.statement("{X:nat} {Y:nat}", "X = Y")
    assert holds(statement, strategy(use_equations(watch(seen, bench.give("refl z")))))
    assert (inputs_of(seen[0]), seen[0].equations) == ("z", [])
    with refused("`refl` has the wrong type"):
        holds(statement, strategy(bench.give("refl z")))


def test_only_a_clash_among_the_equations_closes_the_goal():
    equal = bench.statement("{X:nat} {Y:nat}", "X = Y")
    statement = bench.statement("{N:nat} -{V:void}")
    assert holds(statement, bench.call(equal, ["s N", "z"], use_equations(absurd())))
    with refused("the facts are not contradictory"):
        holds(statement, bench.call(equal, ["s N", "s z"], use_equations(absurd())))
