"""Which statements stand, on which axioms, and what withdraws them."""

import pytest
from proof_support import Bench
from support import NAT, load

from totality.kernel.ledger import Ledger


def catch_up(ledger, axiom=None):
    ledger.advance(len(ledger.subordination.growth), axiom)


@pytest.fixture
def bench():
    return Bench()


@pytest.fixture
def ledger(bench):
    ledger = Ledger(bench.subordination)
    catch_up(ledger)
    return ledger


def test_a_proof_is_entered_only_if_all_that_it_uses_stands(bench, ledger):
    first, second, third = (bench.statement("") for _ in range(3))
    ledger.prove([first], [])
    ledger.prove([third], [first, second])
    assert [ledger.axioms(s) for s in (first, second, third)] == [[], None, None]
    ledger.prove([second], [first])
    assert ledger.axioms(third) is None
    ledger.prove([third], [first, second])
    assert ledger.axioms(third) == []


def test_proofs_that_use_each_other_are_not_entered(bench, ledger):
    first, second = bench.statement("-{V:void}"), bench.statement("-{V:void}")
    for statement, callee in [(first, second), (second, first)]:
        proof = bench.prove(statement, bench.call(callee, [], bench.give("V")))
        ledger.prove(proof.statements, list(proof.uses))
    assert ledger.standing == {}


def test_a_statement_has_the_axioms_of_all_that_it_uses(bench, ledger):
    one, two, middle, left, right = (bench.statement("") for _ in range(5))
    ledger.assume(one, "one")
    ledger.assume(two, "two")
    ledger.prove([middle], [one])
    ledger.prove([left, right], [middle, two, one])
    assert ledger.axioms(one) == ledger.axioms(middle) == ["one"]
    assert ledger.axioms(left) == ledger.axioms(right) == ["one", "two"]


def test_a_statement_of_another_age_is_not_entered(bench, ledger):
    old = bench.statement("")
    bench.grow("inf : nat.")
    new = bench.statement("")
    ledger.prove([new], [])
    catch_up(ledger)
    ledger.prove([old], [])
    ledger.assume(old, "axiom")
    assert ledger.standing == {}
    ledger.prove([new], [])
    assert ledger.standing == {new: []}


HARMFUL = [
    "inf : nat.",
    "more : le z z.",
    "alias = nat. hidden : alias.",
    "%subord (key nat).",
    "a : type. c : (key -> le z z) -> a.",
    "%block b : block {f:key -> nat}.",
]
HARMLESS = ["c : tm.", "one = s z.", "a : nat -> type. c : a z.", "%subord (le key) (nat le)."]


@pytest.mark.parametrize("growth", HARMFUL + HARMLESS)
@pytest.mark.parametrize("axiom", [None, "trust"])
def test_only_growth_inside_its_families_touches_a_statement(bench, ledger, growth, axiom):
    statement, bystander = bench.statement("", family="le"), bench.statement("", family="void")
    ledger.prove([statement, bystander], [])
    bench.grow(growth)
    catch_up(ledger, axiom)
    touched = None if axiom is None else [axiom]
    assert ledger.axioms(statement) == (touched if growth in HARMFUL else [])
    assert ledger.axioms(bystander) == []


def test_an_edge_that_was_implied_already_is_no_growth(bench, ledger):
    statement = bench.statement("")
    ledger.prove([statement], [])
    bench.grow("%subord (nat top).")
    catch_up(ledger)
    assert ledger.axioms(statement) == []


def test_trusted_growth_adds_its_axiom_once_and_only_where_it_matters(bench, ledger):
    numbers, terms = bench.statement("", family="nat"), bench.statement("", family="tm")
    axiom = bench.statement("", family="void")
    ledger.assume(axiom, "first")
    ledger.prove([numbers, terms], [axiom])
    bench.grow("inf : nat. sup : nat.")
    catch_up(ledger, "second")
    assert (ledger.axioms(numbers), ledger.axioms(terms)) == (["first", "second"], ["first"])


def test_a_withdrawn_statement_supports_nothing(bench, ledger):
    old = bench.statement("", family="nat")
    ledger.prove([old], [])
    bench.grow("inf : nat.")
    catch_up(ledger)
    ledger.prove([bench.statement("")], [old])
    assert ledger.standing == {}


THEOREMS = (
    NAT
    + """
p : nat -> type. %mode p +N. - : p z. CLAUSE %worlds () (p _). TRUST %total N (p N).
q : type. %mode q. - : q <- p (s z). %worlds () (q). %total {} (q).
"""
)


@pytest.mark.parametrize(
    ("clause", "trust", "after", "statuses"),
    [
        ("- : p (s N).", "", "", ["proved", "proved"]),
        ("", "", "", ["failed", "unproved"]),
        ("", "%trustme", "", ["trusted", "trusted"]),
        ("- : p (s N).", "", "%trustme inf : nat.", ["trusted", "trusted"]),
        ("- : p (s N).", "", "%thaw nat. inf : nat.", ["unproved", "unproved"]),
    ],
)
def test_a_theorems_status_is_its_standing(clause, trust, after, statuses):
    text = THEOREMS.replace("CLAUSE", clause).replace("TRUST", trust) + after
    assert [theorem.status for theorem in load(text, unsafe=True)[1].theorems] == statuses


def test_what_only_twelf_accepts_is_an_axiom():
    text = """
void : type. key : type. open : key -> void -> type. %mode open +K -V.
%block b : block {k} {d:{v} open k v}. %worlds (b) (open _ _). %total K (open K _).
"""
    (theorem,) = load(text, twelf_compat=True)[1].theorems
    assert theorem.status == "trusted"
    assert [axiom.text[:6] for axiom in theorem.axioms] == ["%total"]
