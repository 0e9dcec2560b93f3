"""Each main theorem of `signatures/nat-fold` fails once a changed rule makes it false."""

import pytest
from signature_support import failing_after

AFTER_REDUCTION = "%% Conversion, e ⟶¹ e'"
AFTER_CONVERSION = "%% Any number of steps"


def reduction(rule):
    return AFTER_REDUCTION, f"red/wrong : {rule}.\n{AFTER_REDUCTION}"


def conversion(rule):
    return AFTER_CONVERSION, f"step/wrong : {rule}.\n{AFTER_CONVERSION}"


# The change to semantics.elf, and the parts of the theorem's proof that fail.
BREAKS = {
    "addition": (
        ("red (nat-fold ez E2 E3) E2.", "red (nat-fold ez E2 E3) ez."),
        {"add-correct", "proposition16"},
    ),
    "lemma 18": (
        ("(app (app E3 E) (nat-fold E E2 E3))", "(nat-fold E E2 E3)"),
        {"add-succ/", "proposition10"},
    ),
    "a loop has no observation": (reduction("red (app E E) ez"), {"omega-no-value"}),
    "case 2": (conversion("step (es E) (es E') <- step E E'"), {"succ-operand"}),
    "case 3": (conversion("step (not E) (not E') <- step E E'"), {"not-operand"}),
    "case 4, if": (
        ("red (if efalse E1 E2) E2.", "red (if efalse E1 E2) E1."),
        {"branch-eval/false"},
    ),
    "case 4, only if": (reduction("red (if ez E1 E2) E1"), {"eval-branch"}),
    "case 5": (reduction("red (lam [x] E) E"), {"lam-no-value"}),
    "case 6 is false": (
        conversion("step (proj D E) (proj D E') <- step E E'"),
        {"late-no-step"},
    ),
    "case 7": (reduction("red (dict empty) ez"), {"dict-no-step"}),
    "case 8, if": (
        ("(key Y)) (proj D (key Y))", "(key Y)) (proj D (key X))"),
        {"binds-steps"},
    ),
    "case 8, only if": (
        conversion("step (proj D E) (proj D E') <- step E E'"),
        {"eval-entry"},
    ),
    "a normal form exists": (
        ("red (not efalse) etrue.", "red (not efalse) (key z)."),
        {"negate/false"},
    ),
    "it is unique": (reduction("red (if etrue E1 E2) E2"), {"red-determ"}),
    "it is unique, with shadowed keys": (
        reduction("red (proj (update D X V) (key X)) (proj D (key X))"),
        {"red-determ"},
    ),
}


@pytest.mark.parametrize("theorem", BREAKS)
def test_a_wrong_rule_breaks_the_proof(theorem, tmp_path):
    (old, new), failing = BREAKS[theorem]
    assert failing <= failing_after(tmp_path, "nat-fold", "semantics.elf", old, new)
