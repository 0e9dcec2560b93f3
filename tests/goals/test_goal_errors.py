"""Open goals, as `lfpy check` tells of them."""

import json

import pytest
from goal_samples import ARG, BETA, LAMBDA, preservation
from support import NAT, errors, lfpy, load

FUN = "pres/fun : pres (of/app D2 D1) (step/fun S) {}.\n"


def goals(text):
    return [(e.kind, e.span.text, e.goal and e.goal.type) for e in errors(text)]


@pytest.mark.parametrize(("name", "kind"), [("_", "mode"), ("?rest", "type")])
def test_a_goal_is_the_only_error_and_tells_what_is_at_hand(name, kind):
    _, report = load(preservation(FUN.format(name) + ARG + BETA))
    (error,) = report.diagnostics
    assert (error.kind, error.span.text) == (kind, name)
    assert error.goal.type == "of (app E2 E) T1"
    assert error.goal.variables == [
        ("D2", "of E T"),
        ("D1", "of E1 (arr T T1)"),
        ("S", "step E1 E2"),
    ]
    assert error.goal.calls == {"pres D1 S D": ["D : of E2 (arr T T1)"]}
    assert [theorem.status for theorem in report.theorems] != ["proved"]


@pytest.mark.parametrize("name", ["_", "?rest"])
def test_the_other_missing_cases_are_still_told(name):
    _, missing = errors(preservation(FUN.format(name) + ARG))
    (clause,) = missing.clauses
    assert "step/beta" in clause


def test_no_case_is_said_to_be_missing_that_a_faulty_clause_may_cover():
    found = errors(preservation(FUN.format("?rest") + "c : pres D nope _.\n"))
    assert [error.span.text for error in found] == ["?rest", "nope"]


def test_every_goal_is_listed():
    clauses = "- : pres (of/app _ _) (step/fun _) (of/app ?a _).\n" * 6 + ARG + BETA
    assert [name for _, name, _ in goals(preservation(clauses))] == ["?a", "_"] * 6


def test_goals_do_not_count_towards_the_errors_that_stop_a_load():
    assert len(errors(preservation("- : pres D S ?f.\n" * 120))) == 120


def test_an_input_that_is_not_at_hand_is_a_goal_of_the_call():
    (error,) = errors(preservation("c : pres D (step/fun S) _.\n" + ARG + BETA))
    assert error.goal.calls == {"pres ? S D1": []}


def test_only_the_order_decides_which_calls_there_are():
    text = preservation(FUN.format("_")).replace("%total S (pres _ S _)", "%total {} (pres _ _ _)")
    assert errors(text)[0].goal.calls == {}


def test_the_mode_may_follow_the_clause():
    text = preservation(FUN.format("(of/app _ _)") + ARG + BETA)
    mode = "%mode pres +D +S -F.\n"
    found = errors(text.replace(mode, "").replace("%worlds", f"{mode}%worlds"))
    assert [list(error.goal.calls) for error in found] == [["pres D1 S D"]] * 2


def test_other_faults_of_the_clause_are_told_too():
    found = goals(preservation(FUN.format("(of/app S ?x)")))
    assert [(name, type is not None) for _, name, type in found] == [("?x", True), ("S", False)]
    found = goals(preservation(FUN.format("(of/app nope ?x)")))
    assert [(name, type is not None) for _, name, type in found] == [("nope", False), ("?x", True)]


def test_a_goal_in_a_definition_has_the_bound_variables_at_hand():
    (error,) = errors(LAMBDA + "id : of (lam unit [x] x) (arr unit unit) = of/lam [y] [d] ?body.")
    assert error.goal.type == "of y unit"
    assert error.goal.variables == [("y", "exp"), ("d", "of y unit")]


def test_a_declared_name_with_a_question_mark_is_a_constant():
    assert goals(NAT + "?one : nat. p : nat -> type. c : p ?one. d : p (s ?one).") == []


@pytest.mark.parametrize("text", ["c : ?t.", "%mode ?p +N.", "%query 1 * ?q.", "c : nat <- ?p."])
def test_where_no_term_can_stand_it_is_an_undeclared_name(text):
    (error,) = errors(NAT + text)
    assert (error.goal, error.message.endswith("is not declared")) == (None, True)


@pytest.mark.parametrize("flags", [[], ["--unsafe"], ["--twelf-compat"], ["--jobs", "2"]])
def test_a_goal_that_the_types_determine_still_proves_nothing(tmp_path, flags):
    path = tmp_path / "p.elf"
    whole = preservation(FUN.format("(of/app D2 F) <- pres D1 S F") + ARG + BETA)
    path.write_text(whole)
    assert json.loads(lfpy("check", "--json", *flags, path).stdout)["proved"] == 1
    path.write_text(whole.replace("(D1 _ D2)", "(D1 ?e D2)"))
    for _ in range(2):
        result = lfpy("check", "--json", *flags, path)
        data = json.loads(result.stdout)
        assert (result.returncode, data["proved"], data["trusted"]) == (1, 0, 0)
    (goal,) = [found["goal"] for found in data["diagnostics"]]
    assert (goal["name"], goal["type"], goal["value"]) == ("?e", "exp", "E")
    assert goal["variables"][0] == {"name": "D2", "type": "of E T"}
