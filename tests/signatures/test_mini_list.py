"""Each main theorem of `signatures/mini-list` loses its proof when one rule is broken."""

import pytest
from signature_support import failing_after

import lfpy


def broken(tmp_path, file, old, new):
    """The declarations that are rejected after the change, and the theorems left without proof."""
    failing = failing_after(tmp_path, "mini-list", file, old, new)
    theorems = lfpy.check(tmp_path / "signatures" / "mini-list").theorems
    return failing, {theorem.name for theorem in theorems if theorem.status != "proved"}


def test_soundness_fails_if_append_may_drop_its_second_list(tmp_path):
    failing, unproved = broken(
        tmp_path, "equations.elf", "eq (eappend L enil) L.", "eq (eappend L M) L."
    )
    assert "eq-sound" in failing
    assert {"soundness", "provable-not-fails"} <= unproved


def test_completeness_fails_if_a_let_cannot_be_unfolded(tmp_path):
    failing, unproved = broken(
        tmp_path, "equations.elf", "eq (elet E Body) (Body E).", "eq (elet E Body) (elet E Body)."
    )
    assert {"eq-evcomp/let", "normalise/let"} <= failing
    assert {"completeness", "open-completeness"} <= unproved


@pytest.mark.parametrize(
    ("old", "new", "declaration"),
    [
        pytest.param(
            "eq (eappend (eappend K L) M) (eappend K (eappend L M)).",
            "eq (eappend (eappend enil L) M) (eappend enil (eappend L M)).",
            "normal-append",
            id="associativity",
        ),
        pytest.param(
            "eq (eappend L enil) L.",
            "eq (eappend enil enil) enil.",
            "outcome-exists/list",
            id="nil on the right",
        ),
    ],
)
def test_only_open_completeness_needs_the_law_in_full(tmp_path, old, new, declaration):
    failing, unproved = broken(tmp_path, "equations.elf", old, new)
    assert declaration in failing
    assert "open-completeness" in unproved
    assert "completeness" not in unproved


def test_open_completeness_fails_if_a_type_has_one_value(tmp_path):
    # Two variables of that type agree in every environment, and no rule equates them.
    failing, unproved = broken(
        tmp_path, "syntax.elf", "vz : val nat.", "vz : val nat.  unit : tp.  vunit : val unit."
    )
    assert "shape-exists" in failing
    assert "open-completeness" in unproved


def test_a_provable_equation_could_fail_if_a_value_differed_from_itself(tmp_path):
    failing, unproved = broken(
        tmp_path, "open-equations.elf", "val-neq vz (vs V).", "val-neq vz V."
    )
    assert failing == {"val-neq-irrefl"}
    assert "provable-not-fails" in unproved


def test_erasure_is_not_unique_with_a_second_rule_for_z(tmp_path):
    rule = "erase/z : erase ez tz."
    failing = failing_after(
        tmp_path, "mini-list", "typing.elf", rule, f"{rule}  erase/other : erase ez tnil."
    )
    assert failing == {"erase"}
