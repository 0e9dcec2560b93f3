"""A hint that offers text is shown only if it works, and trying it changes nothing."""

import pytest
from support import NAT, errors, lfpy, load

import lfpy as api
from lfpy.running import hint_trials

DOUBLE = """
double : nat -> nat -> type. %mode double +N -M.
- : double z z. - : double (s N) (s (s M)) <- double N M.
%worlds () (double _ _). %total N (double N _).
"""


def advice(text):
    return "\n".join(errors(NAT + text)[0].help)


def test_a_near_name_of_the_wrong_type_is_not_offered():
    text = "zero : nat. flag : type. {} : flag -> type. one : nat. - : is {}."
    assert "`zero`" not in advice(text.format("is", "zeru"))
    assert "`zero`" in advice("zero : nat. is : nat -> type. - : is zeru.")


def test_two_misspelt_names_are_mended_together():
    help = advice("zero : nat. even : nat -> type. - : evem zeru.")
    assert help == "did you mean `even`, and `zero` for `zeru`?"


def test_a_move_that_would_break_a_later_theorem_is_not_offered():
    assert "move this" in advice("%freeze nat. inf : nat.")
    assert "move this" not in advice("%freeze nat." + DOUBLE + "inf : nat.")


def test_a_subordination_is_offered_only_where_it_can_be_written():
    use = "f : (key -> nat) -> type."
    assert "move this" in advice(f"key : type. %freeze nat. {use}")
    assert "%subord (key nat)" in advice(
        "key : type. %freeze nat. t : type. f : (key -> nat) -> t."
    )
    assert "%subord" not in advice(f"%freeze nat. key : type. {use}")


def test_a_weaker_reduction_is_offered_only_if_it_holds():
    text = "p : nat -> nat -> type. - : p N {}. %reduces B < A (p A B)."
    assert "claim `<=`" in advice(text.format("N"))
    assert "claim `<=`" not in advice(text.format("M"))


def test_trying_leaves_the_development_as_it_was():
    text = NAT + "%freeze nat." + DOUBLE + "inf : nat. last : double z z -> type."
    session, report = load(text)
    development = session.state.development
    assert development.scope.names.get("double") is report.theorems[0].family
    assert development.signature.constants[-1].name == "last"
    assert development.journal.position == len(development.journal.changes)
    assert [theorem.status for theorem in report.theorems] == ["proved"]


def test_what_there_is_no_time_to_try_is_not_offered(monkeypatch):
    monkeypatch.setattr(hint_trials, "MAX_WORK", 0)
    assert "`zero`" not in advice("zero : nat. is : nat -> type. - : is zeru.")


def test_a_goal_gets_tried_hints_too():
    signature = api.load(text=NAT + DOUBLE)
    with pytest.raises(api.Error, match="`doubel` is not declared") as refusal:
        list(signature.query("doubel z N"))
    assert "did you mean `double`?" in str(refusal.value)


def test_a_false_theorem_is_not_claimed_of_a_signature_with_a_refused_rule():
    text = """ev : nat -> type. e0 : ev z. {} all : {{N}} ev N -> type. %mode all +N -D.
    - : all z e0. %worlds () (all _ _). %total {{}} (all _ _)."""
    assert "is false" in errors(NAT + text.format(""))[0].message
    assert not any("is false" in e.message for e in errors(NAT + text.format("e1 : ev (ss N).")))


def test_one_file_of_a_project_gets_one_error(tmp_path):
    (tmp_path / "sources.cfg").write_text("nat.elf\ndouble.elf\n")
    (tmp_path / "nat.elf").write_text(NAT)
    (tmp_path / "double.elf").write_text(DOUBLE + "even : nat -> type.")
    done = lfpy("check", "double.elf", cwd=tmp_path)
    assert (done.returncode, done.stderr.count("error[")) == (1, 1)
    assert "check `sources.cfg` instead" in done.stderr
    assert "1 theorem proved" in lfpy("check", cwd=tmp_path).stdout


def test_a_bare_check_needs_a_configuration(tmp_path):
    done = lfpy("check", cwd=tmp_path)
    assert (done.returncode, "has no sources.cfg" in done.stderr) == (2, True)
