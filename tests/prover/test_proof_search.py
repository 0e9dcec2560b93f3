"""The search, by the kinds of proof that it must find, and by the clauses that it writes."""

import re
from pathlib import Path

import pytest
from support import NAT, ROOT, load

import lfpy
from lfpy.prover.completion import Completion
from lfpy.running.stack import run_deep

LAMBDA = (Path(__file__).parent / "lambda.elf").read_text("utf-8")
SYNTAX = LAMBDA[: LAMBDA.index("preservation :")]
PLUS = f"""{NAT}%name nat N.
plus : nat -> nat -> nat -> type.
plus/z : plus z N N.
plus/s : plus (s M) N (s P) <- plus M N P.
eq : nat -> nat -> type.
refl : eq N N.
void : type.
"""
TERMS = """tm : type.  %name tm E x.
lam : (tm -> tm) -> tm.
app : tm -> tm -> tm.
par : tm -> tm -> type.
par/lam : par (lam E) (lam F) <- ({x} par x x -> par (E x) (F x)).
par/app : par (app E1 E2) (app F1 F2) <- par E1 F1 <- par E2 F2.
"""


def theorem(name, kind, mode, on=None, clauses="", world="()"):
    signs = mode.split()
    pattern = " ".join(sign[1:] if sign[1:] in (on or "").split() else "_" for sign in signs)
    blanks = " ".join("_" for _ in signs)
    return (
        f"{name} : {kind} -> type.\n%mode {name} {mode}.\n{clauses}\n"
        f"%worlds {world} ({name} {blanks}).\n%total {{{on or ''}}} ({name} {pattern}).\n"
    )


def proved(tmp_path, text):
    """The new clauses of the last theorem, once the completed file has been checked afresh."""
    path = tmp_path / "a.elf"
    path.write_text(text, "utf-8")
    result = lfpy.prove(path, seconds=120, write=True)
    assert result.ok, [(attempt.status, attempt.goals) for attempt in result.attempts]
    assert {theorem.status for theorem in lfpy.load(path).theorems} == {"proved"}
    return [" ".join(clause.split()) for clause in result.attempts[-1].clauses]


PLUS_Z = theorem("plus-z", "{N} plus N z N", "+N -D", "N")
PLUS_S = theorem("plus-s", "plus M N P -> plus M (s N) (s P)", "+D -E", "D")
EQ_S = theorem("eq-s", "eq M N -> eq (s M) (s N)", "+E -F")


def test_preservation_with_products_and_sums_from_its_statement(tmp_path):
    clauses = proved(tmp_path, LAMBDA)
    rules = re.findall(r"^step/(\S+)", LAMBDA, re.MULTILINE)
    assert [clause.split()[0] for clause in clauses] == [f"preservation/{r}" for r in rules]
    assert clauses[2].endswith(": preservation (of/app D1 (of/lam D2)) (step/beta _) (D2 E2 D1).")
    assert not any(" : " in clause.split(" : ", 1)[1] for clause in clauses)


def test_lemmas_that_it_has_just_proved_serve_the_next_theorem(tmp_path):
    swap = theorem("swap", "plus M N P -> plus N M P", "+D -E", "D")
    assert proved(tmp_path, PLUS + PLUS_Z + PLUS_S + swap) == [
        "swap/z : swap plus/z D <- plus-z P D.",
        "swap/s : swap (plus/s D1) D3 <- swap D1 D2 <- plus-s D2 D3.",
    ]


def test_only_the_missing_case_is_written(tmp_path):
    text = PLUS + theorem("plus-z", "{N} plus N z N", "+N -D", "N", "- : plus-z z plus/z.")
    assert proved(tmp_path, text) == ["plus-z/s : plus-z (s N) (plus/s D) <- plus-z N D."]


def test_an_output_may_give_the_index_of_another(tmp_path):
    kind = "plus A B AB -> plus AB C ABC -> plus B C BC -> plus A BC ABC"
    exists = theorem("can-add", "{M} {N} plus M N P", "+M +N -D", "M")
    assert len(proved(tmp_path, PLUS + exists + theorem("assoc", kind, "+D +E -F -G", "D"))) == 2


def test_an_equation_goes_through_a_lemma_since_a_premise_cannot_refine_an_input(tmp_path):
    unique = theorem("unique", "plus M N P -> plus M N Q -> eq P Q", "+D +E -F", "D")
    assert "<- eq-s" in proved(tmp_path, PLUS + EQ_S + unique)[1]


def test_a_lemma_for_any_context_is_given_its_function(tmp_path):
    respects = theorem("cong", "{F : nat -> nat} eq M N -> eq (F M) (F N)", "+F +E -G")
    unique = theorem("unique", "plus M N P -> plus M N Q -> eq P Q", "+D +E -F", "D")
    assert "<- cong ([n] s n)" in proved(tmp_path, PLUS + respects + unique)[1]


def test_an_impossible_case_goes_through_the_empty_type(tmp_path):
    text = f"""{PLUS}lt : nat -> nat -> type.
    lt/z : lt z (s N).  lt/s : lt (s M) (s N) <- lt M N.
    {theorem("never", "lt N N -> void", "+L -V", "L")}
    {theorem("absurd", "{M} {N} void -> eq M N", "+M +N +V -E")}
    {theorem("any", "{M} lt N N -> eq M z", "+M +L -E")}"""
    assert proved(tmp_path, text) == ["any/case : any M L D <- never L V <- absurd M z V D."]


def test_the_result_of_a_call_is_taken_apart_where_it_has_one_form(tmp_path):
    text = f"""{SYNTAX}eval : tm -> tm -> type.
    eval/pair : eval (pair E1 E2) (pair V1 V2) <- eval E1 V1 <- eval E2 V2.
    eval/fst : eval (fst E) V1 <- eval E (pair V1 V2).
    {theorem("keeps", "eval E V -> of E T -> of V T", "+E +D -F", "E")}"""
    assert re.search(r"<- keeps \S+ \S+ \(of/pair _ \w+\)", proved(tmp_path, text)[1])


def test_it_goes_under_a_binder_by_a_block_that_holds_the_variable_case(tmp_path):
    text = f"""{TERMS}same : {{E}} par E E -> type.  %mode same +E -D.
    %block var : block {{x:tm}} {{p:par x x}} {{_:same x p}}.
    %worlds (var) (same _ _).  %total E (same E _)."""
    assert proved(tmp_path, text)[0] == (
        "same/lam : same (lam E) (par/lam D) <- ({x} {p:par x x} {d:same x p} same (E x) (D x p))."
    )


def test_a_parameter_case_gets_a_clause_with_a_variable_in_its_place(tmp_path):
    text = f"""{TERMS}copy : (tm -> tm) -> type.
    copy/var : copy [x] x.  copy/closed : copy [x] E.
    copy/lam : copy ([x] lam (E x)) <- {{y}} copy [x] E x y.
    copy/app : copy ([x] app (E x) (F x)) <- copy E <- copy F.
    %block var : block {{y:tm}}.
    {theorem("can", "{E} copy E", "+E -D", "E", world="(var)")}"""
    assert "can/other : can ([x] E) copy/closed." in proved(tmp_path, text)


def test_a_mutual_group_is_proved_together(tmp_path):
    text = f"""{PLUS}even : nat -> type.  odd : nat -> type.
    even/z : even z.  even/s : even (s N) <- odd N.  odd/s : odd (s N) <- even N.
    ee : even M -> even N -> plus M N P -> even P -> type.  %mode ee +A +B +C -D.
    oe : odd M -> even N -> plus M N P -> odd P -> type.  %mode oe +A +B +C -D.
    %worlds () (ee _ _ _ _) (oe _ _ _ _).  %total (A B) (ee A _ _ _) (oe B _ _ _)."""
    assert [clause.split()[0] for clause in proved(tmp_path, text)] == ["ee/z", "ee/s", "oe/s"]


def test_no_input_is_split_without_need(tmp_path):
    text = PLUS + theorem("same", "plus M N P -> eq M N -> plus M N P", "+D +E -F", "D")
    assert proved(tmp_path, text) == ["same/case : same D _ D."]


def test_a_hidden_constant_is_written_by_its_abbreviation(tmp_path):
    text = f"{PLUS}%abbrev old/z = plus/z.\nplus/z : type.\n" + PLUS_Z
    assert proved(tmp_path, text)[0] == "plus-z/z : plus-z z old/z."


def test_a_thousand_theorems_about_other_things_do_not_drown_it(tmp_path):
    others = "".join(
        f"p{n} : nat -> type.  p{n}/ : p{n} N.\n"
        + theorem(f"t{n}", f"plus M N P -> p{n} P", "+D -E", clauses=f"- : t{n} _ p{n}/.")
        for n in range(1000)
    )
    base = tmp_path / "a.elf"
    proved(tmp_path, PLUS + PLUS_Z + PLUS_S)
    swap = theorem("swap", "plus M N P -> plus N M P", "+D -E", "D")
    assert len(proved(tmp_path, base.read_text("utf-8") + others + swap)) == 2


def test_a_function_is_completed_with_a_warning_that_any_output_would_do():
    result = lfpy.prove(text=NAT + theorem("double", "nat -> nat", "+M -N", "M"))
    assert result.ok
    assert "check that these clauses return what you mean" in result.attempts[0].notes[0]


def test_a_failed_lemma_is_not_used_where_there_is_another_proof():
    broken = theorem("broken", "{N} plus N z N", "+N -D", "N", "- : broken N D <- broken N D.")
    (attempt,) = lfpy.prove(text=PLUS + broken + PLUS_Z, family="plus-z", seconds=120).attempts
    assert (attempt.status, "broken" in "".join(attempt.clauses)) == ("proved", False)


def test_a_proof_that_needs_a_lemma_leaves_its_goal_and_keeps_the_closed_case():
    unique = theorem("unique", "plus M N P -> plus M N Q -> eq P Q", "+D +E -F", "D")
    (attempt,) = lfpy.prove(text=PLUS + unique, seconds=3).attempts
    assert attempt.clauses == ("unique/z : unique plus/z plus/z refl.",)
    assert re.search(r"find \w+ : eq \(s \w+\) \(s \w+\)", attempt.goals[0])


@pytest.mark.parametrize("order", [list, reversed])
def test_the_proof_does_not_depend_on_which_attempts_ran_elsewhere(order, monkeypatch):
    monkeypatch.setattr("lfpy.prover.search.cases.SHARED_EFFORT", 0)
    lemma = theorem("eq-s", "eq M N -> eq (s M) (s N)", "+E -F", clauses="- : eq-s refl refl.")
    text = PLUS + lemma + theorem("unique", "plus M N P -> plus M N Q -> eq P Q", "+D +E -F", "D")
    state = load(text)[0].state
    worlds, total = state.steps[-2:]

    def first_of(attempts):
        return min([at for at in order(range(len(attempts))) if attempts[at]()], default=-1)

    def texts(race):
        group = total.jobs[-1].claim.group
        completion = Completion(state.facts, group, worlds.position, lambda: None, race)
        return [clause.text for clause in run_deep(completion.next_proof)]

    assert texts(first_of) == texts(None)


def test_the_example_of_the_manual():
    text, clauses = (ROOT / "docs/prove.md").read_text("utf-8").split("```\n")[1:4:2]
    assert "\n".join(lfpy.prove(text=text).clauses) + "\n" == clauses
    assert clauses in (ROOT / "README.md").read_text("utf-8")


def test_a_chain_of_steps_that_a_call_returns_is_not_unrolled():
    machine = """
    tree : type. leaf : tree. fork : tree -> tree -> tree.
    state : type. end : state. idle : state. push : tree -> state -> state.
    step : state -> state -> type.
    step/leaf : step (push leaf K) K.
    step/fork : step (push (fork A B) K) (push A (push B K)).
    run : state -> state -> type.
    stop : run S S.
    go : step S S' -> run S' S'' -> run S S''.
    """
    pops = theorem("pops", "{T} ({K} run K end -> run (push T K) end)", "+T -R", "T")
    [attempt] = lfpy.prove(text=machine + pops).attempts
    premises = re.findall(r"<- pops \w+ (.*?)\.?$", "\n".join(attempt.clauses), re.M)
    assert len(premises) == 2
    assert all(re.fullmatch(r"\w+", output) for output in premises)
