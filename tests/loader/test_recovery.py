"""One run reports each independent error, none that follows, and no unearned `proved`."""

import pytest
from support import NAT, load

PLUS = "plus : nat -> nat -> nat -> type.\n"
MODE = "%mode plus +M +N -P.\n"
ZERO = "plus/z : plus z N N.\n"
STEP = "plus/s : plus (s M) N (s P) <- plus M N P.\n"
WORLDS = "%worlds () (plus _ _ _).\n"
TOTAL = "%total M (plus M _ _).\n"
DOUBLE = """double : nat -> nat -> type.
%mode double +N -P.
double/z : double z P <- plus z z P.
double/s : double (s N) P <- plus (s N) (s N) P.
%worlds () (double _ _).
%total {} (double _ _).
"""
UNRELATED = """unit : type.
it : unit.
ok : unit -> type.
%mode ok +U.
ok/ : ok it.
%worlds () (ok _).
%total {} (ok _).
"""
GOOD = NAT + PLUS + MODE + ZERO + STEP + WORLDS + TOTAL + DOUBLE + UNRELATED


def outcome(text, **flags):
    report = load(text, **flags)[1]
    statuses = {theorem.family.name: theorem.status for theorem in report.theorems}
    return [error.kind for error in report.errors], statuses


def changed(old, new):
    assert old in GOOD
    return GOOD.replace(old, new, 1)


def test_the_unchanged_development_is_proved():
    assert outcome(GOOD) == ([], dict.fromkeys(["plus", "double", "ok"], "proved"))


@pytest.mark.parametrize(
    ("old", "new", "kind"),
    [
        ("z : nat.", "z : nat", "type"),
        ("z : nat.", "z : nta.", "type"),
        ("z : nat.\n", "z : nat.", "type"),
        ("z : nat.", "z \N{FULLWIDTH COLON} nat.", "syntax"),
        ("z : nat.", "z nat.", "syntax"),
        ("s : nat -> nat.", "s : nat → nat.", "type"),
        ("s : nat -> nat.", "s : nat->nat.", "type"),
        ("s : nat -> nat.", "s : nat -> nat. p : nat -> nta.", "type"),
        ("s : nat -> nat.", "s : nat -> nat. bool : type. b : bool → nat.", "type"),
        (PLUS, "plus : nat -> nat -> nat -> tpye.\n", "type"),
        (PLUS, PLUS.replace(".", ""), "syntax"),
        (MODE, "", "mode"),
        (MODE, "%mode plus +M +N.\n", "mode"),
        (MODE, "%mode plsu +M +N -P.\n", "type"),
        (MODE, "%mdoe plus +M +N -P.\n", "syntax"),
        (MODE, MODE.replace(".", ""), "syntax"),
        (ZERO, "", "coverage"),
        (ZERO, "plus/z : plus z N.\n", "type"),
        (ZERO, "plus/z : plsu z N N.\n", "type"),
        (ZERO, "plus/z : plus (z N N.\n", "syntax"),
        (ZERO, "plus/z : plus z N P.\n", "mode"),
        (ZERO, ZERO.replace(".", ""), "type"),
        (STEP, "plus/s : plus (s M) N (s P) <- plus K N P.\n", "mode"),
        (STEP, STEP.replace(".", ""), "syntax"),
        (WORLDS, "", "worlds"),
        (WORLDS, "%worlds (none) (plus _ _ _).\n", "type"),
        (WORLDS, WORLDS.replace(".", ""), "syntax"),
        (TOTAL, "", "termination"),
        (TOTAL, "%total N (plus _ N _).\n", "termination"),
        (TOTAL, "%total K (plus M _ _).\n", "termination"),
        (TOTAL, "%trustme " + TOTAL, "unsafe"),
    ],
)
def test_one_slip_is_one_error_and_spoils_only_what_rests_on_it(old, new, kind):
    kinds, statuses = outcome(changed(old, new))
    assert kinds == [kind]
    assert statuses.pop("ok") == "proved"
    assert set(statuses.values()) <= {"failed", "unproved"}


def test_a_theorem_whose_lemma_failed_is_unproved_not_failed():
    assert outcome(changed(ZERO, ""))[1] == {"plus": "failed", "double": "unproved", "ok": "proved"}


def test_independent_errors_are_all_reported_in_order():
    text = changed(ZERO, "plus/z : plus z N P.\n").replace("ok/ : ok it.\n", "")
    text = text.replace("%total {} (double", "%total P (double") + "late : nat.\nodd : nothing.\n"
    assert outcome(text)[0] == ["mode", "termination", "coverage", "freeze", "type"]


def test_a_mode_error_hides_no_fault_of_another_clause_and_no_missing_case():
    loop = "plus/l : plus (s M) z P <- plus (s M) z P.\n"
    text = NAT + PLUS + MODE + "plus/z : plus z N P.\n" + loop + WORLDS + TOTAL
    assert outcome(text)[0] == ["mode", "termination", "coverage"]


def test_a_case_that_an_ill_moded_clause_nearly_covers_is_not_reported():
    text = changed(STEP, "plus/s : plus (s M) M P.\n")
    assert outcome(text)[0] == ["mode"]


def test_a_wrong_order_is_one_error_but_two_loops_are_two():
    twice = STEP + "plus/ss : plus (s (s M)) N (s (s P)) <- plus M N P.\n"
    text = NAT + PLUS + MODE + ZERO + twice + WORLDS
    assert outcome(text + "%total N (plus _ N _).")[0] == ["termination"]
    loops = "a : plus z N P <- plus z N P.\nb : plus (s M) N P <- plus (s M) N P.\n"
    assert outcome(NAT + PLUS + MODE + loops + WORLDS + TOTAL)[0] == ["termination"] * 2


def test_covers_and_total_report_a_missing_case_once():
    text = changed(ZERO, "").replace(TOTAL, "%covers plus +M +N -P.\n" + TOTAL)
    assert outcome(text)[0] == ["coverage"]


def test_a_block_that_is_too_small_is_one_error():
    text = """exp : type. lam : (exp -> exp) -> exp. fix : (exp -> exp) -> exp.
    ok : exp -> type. %mode ok +E.
    ok/lam : ok (lam E) <- ({x} ok x -> ok (E x)).
    ok/fix : ok (fix E) <- ({x} ok x -> ok (E x)).
    %block variable : block {x:exp}.
    %worlds (variable) (ok _).
    %total E (ok E).
    """
    assert outcome(text) == (["worlds"], {"ok": "failed"})


def test_a_refused_clause_for_a_frozen_family_leaves_its_theorem_proved():
    kinds, statuses = outcome(GOOD + "late : plus z z (s z).\n")
    assert kinds == ["freeze"]
    assert set(statuses.values()) == {"proved"}


def test_a_refused_thaw_brings_no_freezing_error():
    assert outcome(GOOD + "%thaw plus.\nlate : plus z z z.\n")[0] == ["unsafe"]


def test_a_thaw_withdraws_the_theorems_above_it():
    kinds, statuses = outcome(GOOD + "%thaw plus.\n", unsafe=True)
    assert kinds == []
    assert statuses == {"plus": "unproved", "double": "unproved", "ok": "proved"}


def test_what_rests_on_trust_is_not_proved():
    text = changed(ZERO, "").replace(TOTAL, "%trustme " + TOTAL)
    kinds, statuses = outcome(text, unsafe=True)
    assert kinds == []
    assert statuses == {"plus": "trusted", "double": "trusted", "ok": "proved"}


def test_a_query_fails_quietly_only_if_it_may_need_the_refused_clause():
    text = changed(ZERO, "plus/z : plus z N.\n")
    assert outcome(text + "%query 1 * plus z z N.\n%solve d : plus z z N.\n")[0] == ["type"]
    assert outcome(text + "%query 2 * ok it.\n")[0] == ["type", "query"]


def test_an_operator_without_its_fixity_brings_no_errors():
    text = NAT + "+ : nat -> nat -> nat.\n%infix left ten +.\ntwo : nat = s z + s z.\n"
    assert outcome(text)[0] == ["syntax"]


def test_a_name_that_is_declared_again_works_again():
    assert outcome(NAT + "one : nat = s s.\none : nat = s z.\nbad : one.\n")[0] == ["type"] * 2
