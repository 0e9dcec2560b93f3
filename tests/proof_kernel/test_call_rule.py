"""Each condition of a call, met and then broken."""

import gc

import pytest
from proof_support import Bench, Step, absurd, budget, order_of, refused, split, types_of, watch

from lfpy.kernel.journal import Journal
from lfpy.kernel.signature import Signature
from lfpy.kernel.terms import Bound, Constant, Lam
from totality.kernel.proofs import Member, Proof, Return
from totality.kernel.subordination import Subordination
from totality.kernel.variables import Variable

bench = Bench(
    """
two = s (s z).
%block zero : block {x:tm} {d:of x z}.
%block both : some {T:nat} block {x:tm} {y:tm} {d:of x T} {e:of y (s T)}.
"""
)
NOT_SMALLER = "the measure of a recursive call is not smaller"
NOT_ITS_PROOF = "the proof given is not one of the callee, in this signature"
UNPLACED = "a declaration that matters to the callee is in no instance"
MISPLACED = "an entry is out of order, or is in two instances"
MISTYPED = "a declaration does not have the type of its entry"


def calls(callee, inputs=(), caller=None, **options):
    proof = bench.prove(caller or bench.statement("{N:nat}"), bench.call(callee, inputs, **options))
    return list(proof.uses) == [callee]


def test_the_callee_must_be_among_the_callers_families():
    assert calls(bench.statement("", family="nat"))
    with refused("the callee's families are not among the caller's"):
        calls(bench.statement("", family="key"))


@pytest.mark.parametrize(
    ("inputs", "reason"),
    [
        (["N"], "a call has the wrong number of inputs"),
        (["N", "le/z N", "z"], "a call has the wrong number of inputs"),
        (["k", "le/z N"], "`k` has the wrong type"),
        (["s N", "le/z N"], "`le/z` has the wrong type"),
        (["W", "le/z W"], "`W` is neither a constant nor a variable in scope"),
        (["c", "le/z c"], "`c` is not in the signature"),
    ],
)
def test_each_input_must_have_its_type(inputs, reason):
    callee, nat = bench.statement("{A:nat} -{B:nat} {D:le z A}"), bench.term("nat")
    assert calls(callee, ["N", "le/z N"])
    with refused(reason):
        calls(callee, inputs, W=Variable("W", nat), c=Constant("c", nat))


def test_a_constant_from_later_in_the_signature_is_out_of_scope():
    bench = Bench()
    journal = bench.development.journal
    before = journal.position
    bench.grow("late : nat.")
    late = bench.named("late")

    def prove():
        strategy = bench.call(bench.statement("{A:nat}"), ["late"], late=late)
        bench.prove(bench.statement(""), strategy)

    prove()
    journal.seek(before)
    with refused("`late` is not in the signature"):
        prove()


@pytest.mark.parametrize(
    ("honest", "hostile", "reason"),
    [
        ("{d:le N N}", "{d:le N k}", "`k` has the wrong type"),
        ("{x:tm} {d:of x N}", "{x:tm} {d:of N x}", "`N` has the wrong type"),
        ("{f:{x:tm} tm}", "{f:{x:nat} tm}", "a local binder does not respect subordination"),
        (
            "{f:{g:{x:tm} tm} tm}",
            "{f:{g:{x:nat} tm} tm}",
            "a local binder does not respect subordination",
        ),
    ],
)
def test_a_local_binder_must_be_well_typed_and_respect_subordination(honest, hostile, reason):
    callee = bench.statement("", family="nat")
    assert calls(callee, under=honest)
    with refused(reason):
        calls(callee, under=hostile)


ONE = "{x:tm} {d:of x N}"
TWO = "{x:tm} {y:tm} {d:of x N} {e:of y z}"
LATE = "{x:tm} {y:tm} {d:is x y}"


@pytest.mark.parametrize(
    ("under", "parts"),
    [
        ("{c:key}", []),
        (ONE, [("typed", 0, ["N"], [0, 1])]),
        ("{x:tm} {c:key} {d:of x two}", [("typed", 0, ["s (s z)"], [0, 2])]),
        (TWO, [("typed", 0, ["N"], [0, 2]), ("typed", 1, ["z"], [1, 3])]),
        ("{y:tm} {x:tm} {d:is x y}", [("var", 0, [], [0]), ("named", 1, ["y"], [1, 2])]),
        ("{x:tm} {y:tm}", [("twin", 0, [], [0, 1])]),
    ],
)
def test_local_binders_divide_into_instances_and_what_does_not_matter(under, parts):
    callee = bench.statement("", blocks=["var", "twin", "typed", "named"])
    assert calls(callee, under=under, parts=parts)


@pytest.mark.parametrize(
    ("under", "parts", "reason"),
    [
        ("{x:tm}", [], UNPLACED),
        ("{v:void}", [], UNPLACED),
        ("{f:{x:tm} tm}", [], UNPLACED),
        (ONE, [("var", 0, [], [0])], UNPLACED),
        ("{x:tm}", [("other", 0, [], [0])], "a block is not in the callee's world"),
        ("", [("other", 0, [], [0])], "a block is not in the callee's world"),
        ("{x:tm}", [("typed", 0, ["N"], [0])], "an instance is not whole"),
        (ONE, [("typed", 0, [], [0, 1])], "an instance is not whole"),
        ("{x:tm}", [("var", -1, [], [0])], "an instance starts outside the binders"),
        ("{x:tm}", [("var", 2, [], [0])], "an instance starts outside the binders"),
        ("{x:tm} {y:tm}", [("twin", 0, [], [1, 0])], MISPLACED),
        ("{x:tm}", [("twin", 0, [], [0, 0])], MISPLACED),
        ("{x:tm}", [("var", 0, [], [0]), ("var", 0, [], [0])], MISPLACED),
        ("{x:tm}", [("var", 0, [], [0]), ("var", 0, [], [1])], MISPLACED),
        ("{x:tm} {d:is x x}", [("named", 1, ["x"], [0, 1])], MISPLACED),
        (LATE, [("var", 0, [], [1]), ("named", 2, ["y"], [0, 2])], MISPLACED),
        ("{n:nat}", [("var", 0, [], [0])], MISTYPED),
        (ONE, [("typed", 0, ["z"], [0, 1])], MISTYPED),
        (TWO, [("typed", 0, ["N"], [1, 2]), ("typed", 0, ["z"], [0, 3])], MISTYPED),
        (ONE, [("typed", 0, ["k"], [0, 1])], "`k` has the wrong type"),
    ],
)
def test_a_faulty_division_of_the_local_binders_is_refused(under, parts, reason):
    callee = bench.statement("", blocks=["var", "twin", "typed", "named"])
    with refused(reason):
        calls(callee, under=under, parts=parts)


def test_a_some_value_cannot_mention_its_own_instance():
    callee = bench.statement("", blocks=["named"])

    def choose(goal):
        parts = [("named", 1, ["x"], [0, 1])]
        rule = bench.call(callee, [], under="{x:tm} {d:is x x}", parts=parts).choose(goal)
        rule.parts[0].start = 0
        return rule

    with refused("is neither a constant nor a variable in scope"):
        bench.prove(bench.statement(""), Step(choose))


@pytest.mark.parametrize(
    ("ours", "theirs", "parts"),
    [
        ("var", "var", []),
        ("var", "other", [("other", 0, [], [0])]),
        ("twin", "var", [("var", 0, [], [0]), ("var", 1, [], [1])]),
        ("keyed", "var", [("var", 0, [], [0])]),
        ("zero", "typed", [("typed", 0, ["z"], [0, 1])]),
        ("both", "typed", [("typed", 1, ["T"], [1, 3]), ("typed", 1, ["s T"], [2, 4])]),
    ],
)
def test_a_block_of_the_caller_is_the_callees_or_divides(ours, theirs, parts):
    caller, callee = bench.statement("", blocks=[ours]), bench.statement("", blocks=[theirs])
    assert calls(callee, caller=caller, division={ours: parts})


@pytest.mark.parametrize(
    ("ours", "theirs", "parts", "reason"),
    [
        ("var", "other", [], UNPLACED),
        ("typed", "var", [("var", 1, [], [1])], UNPLACED),
        ("var", "twin", [("twin", 0, [], [0])], "an instance is not whole"),
        ("var", "twin", [("var", 0, [], [0])], "a block is not in the callee's world"),
        ("typed", "zero", [("zero", 1, [], [1, 2])], MISTYPED),
        ("named", "twin", [("twin", 0, [], [0, 1])], MISPLACED),
    ],
)
def test_a_block_of_the_caller_that_does_not_divide_is_refused(ours, theirs, parts, reason):
    caller, callee = bench.statement("", blocks=[ours]), bench.statement("", blocks=[theirs])
    with refused(reason):
        calls(callee, caller=caller, division={ours: parts})


def test_a_block_that_ends_outside_the_callees_families_needs_no_division():
    caller = bench.statement("", blocks=["typed"])
    assert calls(bench.statement("", family="le"), caller=caller)
    with refused(UNPLACED):
        calls(bench.statement("", family="tm"), caller=caller)


def test_the_world_is_checked_for_each_callee_and_each_member():
    closed, open = bench.statement(""), bench.statement("", blocks=["var"])
    first = (bench.statement(""), bench.call(closed, []), "{}")
    bench.prove_group(first, (bench.statement("", blocks=["var"]), bench.call(open, []), "{}"))
    with refused(UNPLACED):
        bench.prove_group(first, (open, bench.call(closed, []), "{}"))
    with refused(UNPLACED):
        caller = bench.statement("", blocks=["var"])
        bench.prove(caller, bench.call(open, [], bench.call(closed, [])))


def test_outputs_are_raised_over_the_local_binders_that_can_occur_in_them():
    callee = bench.statement("{A:tm} -{E:tm} -{M:nat} -{D:of A M}", blocks=["typed"])
    seen, parts = [], [("typed", 0, ["z"], [0, 1])]
    options = {"under": "{x:tm} {d:of x z} {c:key}", "parts": parts}
    bench.prove(
        bench.statement(""), bench.call(callee, ["x"], watch(seen, bench.give()), **options)
    )
    assert types_of(seen[0]) == {"E": "{u:tm} tm", "M": "nat", "D": "{u:tm} {v:of u z} of u M"}


def test_an_output_under_a_binder_is_no_value_outside_it():
    bench = Bench("%block absurd : block {v:void}.")
    callee = bench.statement("{A:void} -{B:void}", blocks=["absurd"])
    options = {"under": "{v:void}", "parts": [("absurd", 0, [], [0])]}
    strategy = bench.call(callee, ["v"], bench.give("[v] B v"), **options)
    bench.prove(bench.statement("-{F:{v:void} void}"), strategy)
    with refused("`B` has too few arguments"):
        strategy = bench.call(callee, ["v"], bench.give("B"), **options)
        bench.prove(bench.statement("-{V:void}"), strategy)


def test_a_recursive_call_must_be_smaller():
    statement = bench.statement("{N:nat} -{D:le N N}")

    def induction(argument):
        step = bench.call(statement, [argument], bench.give("le/s P P D"))
        return split("N", bench.give("le/z z"), step)

    assert bench.prove(statement, induction("P"), "N").uses == {}
    for argument, order in [("s P", "N"), ("s (s P)", "N"), ("P", "{}")]:
        with refused(NOT_SMALLER):
            bench.prove(statement, induction(argument), order)


@pytest.mark.parametrize(
    ("order", "inputs", "is_smaller"),
    [
        ("{M N}", ["M", "s (s N)"], True),
        ("{M N}", ["s M", "N"], True),
        ("{M N}", ["s (s M)", "N"], False),
        ("{M N}", ["s M", "s N"], False),
        ("[M N]", ["M", "s N"], True),
        ("[M N]", ["s M", "N"], True),
        ("[M N]", ["M", "s (s N)"], False),
        ("[M N]", ["s M", "s N"], False),
    ],
)
def test_a_recursive_call_is_measured_by_a_tuple(order, inputs, is_smaller):
    statement, done = bench.statement("{M:nat} {N:nat}"), bench.give()
    inputs = [text.replace("M", "P").replace("N", "P'") for text in inputs]
    strategy = split("M", done, split("N", done, bench.call(statement, inputs)))
    if is_smaller:
        assert bench.prove(statement, strategy, order).uses == {}
    else:
        with refused(NOT_SMALLER):
            bench.prove(statement, strategy, order)


def test_a_recursive_call_may_go_under_a_binder_but_not_substitute():
    statement, done = bench.statement("{E:tm}", blocks=["var"]), bench.give()
    under = bench.call(statement, ["B x"], under="{x:tm}", parts=[("var", 0, [], [0])])
    assert bench.prove(statement, split("E", done, done, under), "E").uses == {}
    with refused(NOT_SMALLER):
        substituted = bench.call(statement, ["B (fn ([x] B x))"])
        bench.prove(statement, split("E", done, done, substituted), "E")


def test_descent_may_rest_on_an_earlier_promise():
    statement = bench.statement("{N:nat}")
    strict, weak = (bench.statement("{A:nat} -{B:nat}", f"B {r} A") for r in ("<", "<="))
    proof = bench.prove(statement, bench.call(strict, ["N"], bench.call(statement, ["B"])), "N")
    assert list(proof.uses) == [strict]
    with refused(NOT_SMALLER):
        bench.prove(statement, bench.call(weak, ["N"], bench.call(statement, ["B"])), "N")


def test_descent_cannot_rest_on_the_promise_of_the_call_itself():
    statement = bench.statement("{N:nat}", "N < N")
    with refused(NOT_SMALLER):
        bench.prove(statement, bench.call(statement, ["N"], absurd()), "N")


def test_the_measure_may_stay_equal_only_towards_an_earlier_member():
    first, second = bench.statement("{N:nat}"), bench.statement("{K:nat} {M:nat}")
    down = (first, split("N", bench.give(), bench.call(second, ["s (s P)", "P"])), "N")
    level = (second, bench.call(first, ["M"]), "M")
    assert bench.prove_group(down, level).uses == {}
    with refused(NOT_SMALLER):
        bench.prove_group(level, down)
    with refused(NOT_SMALLER):
        bench.prove_group(down, (second, bench.call(first, ["s M"]), "M"))


def test_the_measures_of_a_group_must_have_one_shape():
    first, second = bench.statement("{N:nat}"), bench.statement("{N:nat}")
    with refused("the two sides of a comparison differ in shape"):
        bench.prove_group((first, bench.give(), "{N}"), (second, bench.call(first, ["N"]), "N"))


def test_a_proof_of_the_callee_passes_on_what_it_uses():
    axiom, lemma = bench.statement(""), bench.statement("")
    by = bench.prove(lemma, bench.call(axiom, []))
    assert list(bench.prove(bench.statement(""), bench.call(lemma, [])).uses) == [lemma]
    assert list(bench.prove(bench.statement(""), bench.call(lemma, [], by=by)).uses) == [axiom]


def test_a_proof_of_something_else_is_refused():
    by = bench.prove(bench.statement(""), bench.give())
    with refused(NOT_ITS_PROOF):
        calls(bench.statement("-{V:void}"), by=by)


def test_a_proof_from_before_the_signature_grew_is_refused():
    bench = Bench()
    lemma = bench.statement("{V:void} -{D:eq z (s z)}")
    by = bench.prove(lemma, split("V"))
    bench.grow("oops : void.")
    with refused(NOT_ITS_PROOF):
        bench.prove(bench.statement(""), bench.call(lemma, ["oops"], by=by))


def test_a_proof_from_a_signature_that_was_rolled_back_is_refused():
    bench = Bench()
    count = len(bench.session.state.steps)
    bench.grow("c : key.")
    lemma = bench.statement("{V:void} -{D:eq z (s z)}")
    by = bench.prove(lemma, split("V"))
    bench.session.roll_back(count)
    bench.grow("oops : void.")
    with refused(NOT_ITS_PROOF):
        bench.prove(bench.statement(""), bench.call(lemma, ["oops"], by=by))


def test_a_forged_literal_is_refused():
    forged = Constant("7", bench.term("void"))
    forged.builtin = True
    with refused("is not in the signature"):
        bench.prove(bench.statement("-{V:void}"), Step(lambda goal: Return([forged.atom])))


@pytest.mark.parametrize("index", [0, -1])
def test_a_forged_bound_variable_is_refused(index):
    identity = Lam("x", Bound(index).atom)
    with refused("nor a variable in scope"):
        bench.prove(bench.statement("-{F:{x:tm} tm}"), Step(lambda goal: Return([identity])))


def test_a_proof_in_another_signature_is_refused():
    ours, theirs = Bench(), Bench()
    lemma = ours.statement("")
    ours.prove(ours.statement(""), ours.call(lemma, [], by=ours.prove(lemma, ours.give())))
    with refused("the signature has grown"):
        theirs.prove(lemma, theirs.give())
    lemma = theirs.statement("")
    by = theirs.prove(lemma, theirs.give())
    with refused("the callee's families are not among the caller's"):
        ours.prove(ours.statement(""), ours.call(lemma, [], by=by))


def test_a_proof_that_is_still_being_made_is_refused():
    false, lemma = bench.statement("-{V:void}"), bench.statement("-{V:void}")

    def circular(goal):
        # The kernel hands out no unfinished proof, so the collector has to find it.
        (outer,) = [p for p in gc.get_objects() if type(p) is Proof and false in p.statements]
        inner = bench.prove(lemma, bench.call(false, [], bench.give("V"), by=outer))
        return bench.call(lemma, [], bench.give("V"), by=inner).choose(goal)

    with refused(NOT_ITS_PROOF):
        bench.prove(false, Step(circular))


def test_a_proof_in_a_copy_of_the_signature_is_refused():
    bench = Bench("u : type. also : type = u. c : also. %subord (u top).")
    lemma, forged = bench.statement("{U:u} -{V:void}"), Subordination(Signature(Journal()))
    real = bench.subordination
    forged.signature.constants, forged.seen, forged.growth = real.seen, real.seen, real.growth
    forged._strictly_below = real._strictly_below
    by = Proof([Member(lemma, order_of("{}", []), split("U"))], forged, budget())
    with refused(NOT_ITS_PROOF):
        bench.prove(bench.statement(""), bench.call(lemma, ["c"], by=by))
