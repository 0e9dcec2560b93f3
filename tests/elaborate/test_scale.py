"""Input on which careless work explodes. The limit on steps stands in for a clock."""

import pytest
from support import NAT, kinds, load

from lfpy.syntax.printer import show

LOGIC = """form : type. term : type. holds : form -> type. at : term -> form.
to : form -> form -> form.
elim : holds (to A B) -> holds A -> holds B. cut : holds A -> (holds A -> holds B) -> holds B.
"""


def forward(count, start="", formula="q{}", last=""):
    """Each step stands under the binders of all before it."""
    forms = [formula.format(n) for n in range(count + 1)]
    text = LOGIC + "".join(f"q{n} : {'term -> ' * bool(start)}form. " for n in range(count + 1))
    text += "".join(f"r{n} : holds (to ({forms[n]}) ({forms[n + 1]})). " for n in range(count))
    steps = "".join(f"cut (elim r{n} h{n}) [h{n + 1}] " for n in range(count))
    claim = f"{start and '{x:term}'} holds ({forms[0]}) -> holds ({forms[-1]})"
    return f"{text} goal : {claim} = {start} [h0] {steps} {last or f'h{count}'}."


def test_a_long_forward_proof_takes_linear_work():
    assert load(forward(3000), steps=400_000)[1].ok


def test_and_so_does_one_under_a_variable_that_its_formulas_mention():
    text = forward(2000, "[x]", "q{} x")
    assert load(text.replace(" x) (q", " X) (q").replace(" x)). ", " X)). "), steps=900_000)[1].ok


def test_a_slip_at_the_end_of_a_long_proof_is_a_type_error():
    assert kinds(forward(3000, last="h7")) == ["type"]


def test_an_unknown_that_stays_open_deep_down_depends_on_every_binder():
    binders = "".join(f"{{k{n}:key}} " for n in range(50))
    session, report = load(f"{NAT} key : type. p : nat -> type. c : {binders} p _.")
    development = session.state.development
    assert report.ok
    assert show(development.scope.names.get("c").type.domain, development.scope).count("key") == 50


@pytest.mark.parametrize(
    ("binder", "argument", "claim"),
    [("", "", "a200 b200"), ("[x]", "x", "(a200 X) (b200 X)"), ("[x]", "x", "(a200 _) (b200 z)")],
)
def test_equal_towers_of_definitions(binder, argument, claim):
    text = NAT + "two : nat -> nat -> nat. eq : nat -> nat -> type. rf : eq N N. "
    for name in "ab":
        text += f"{name}0 = {binder} s {argument or 'z'}. "
        for n in range(200):
            text += f"{name}{n + 1} = {binder} two ({name}{n} {argument}) ({name}{n} {argument}). "
    assert load(f"{text} %abbrev _ : eq {claim} = rf.", steps=2_000_000)[1].ok


@pytest.mark.parametrize(("head", "expected"), [("N0", ["termination"]), ("(s N0)", [])])
def test_many_weak_facts(head, expected):
    premises = "".join(f" <- keep N{n} N{n + 1}" for n in range(40))
    text = f"""{NAT} keep : nat -> nat -> type. %mode keep +A -B. - : keep A A.
    %reduces B <= A (keep A B). %terminates {{}} (keep _ _).
    go : nat -> type. %mode go +N. - : go {head}{premises} <- go N40. %terminates N (go N)."""
    assert kinds(text, steps=500_000) == expected


TYPED = """sort : type. tm : sort -> type. run : tm S -> tm S -> type.
two : tm S -> tm S -> tm S. case : tm S -> (tm S -> tm S -> tm S) -> tm S.
rec : (tm S -> tm S) -> tm S.
"""


@pytest.mark.parametrize(
    "clause",
    [
        "run (case M K) R <- run M (two A B) <- run (K A B) R",
        "run (rec F) R <- run (F (F A)) B",
        "run (K A A) (case A K) <- run B (K M B)",
    ],
)
def test_a_variable_may_be_an_argument_of_the_function_that_types_it(clause):
    assert kinds(f"{TYPED} - : {clause}.") == []


def test_a_refusal_splits_nothing_that_no_clause_proposes():
    forms = " ".join(f"c{n} : t -> t -> t." for n in range(20))
    idle = [f"X{n}" for n in range(12)]
    text = f"""t : type. {forms} leaf : t. at : t -> type. at/ : at leaf.
    %worlds () (at _). %unique at -1T.
    cast : {" ".join(f"{{{x}:t}}" for x in idle)} {{A}} {{B}} at A -> at B -> type.
    %mode cast +{" +".join(idle)} +A +B +D -E. - : cast {" ".join(idle)} A A D D.
    %worlds () (cast{" _" * 16}). %total {{}} (cast{" _" * 16})."""
    assert kinds(text, steps=200_000) == ["coverage"]


def test_nested_abbreviations_that_substitute_for_a_hypothesis():
    text = (
        LOGIC
        + """p : form.  both : holds A -> holds A -> holds A.
    %abbrev have : holds A -> (holds A -> holds B) -> holds B = [d] [k] cut d [h] k (both h h).
    again : holds A -> holds A.
    """
    )
    steps = "".join(f"have (again h{n}) [h{n + 1}] " for n in range(30))
    text += f"_ : holds p -> holds p = [h0] {steps} h30."
    assert load(text, steps=1_000_000)[1].errors == []
