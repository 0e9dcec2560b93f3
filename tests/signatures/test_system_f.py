"""Each main theorem of `signatures/system-f` fails once a changed rule makes it false."""

import pytest
from signature_support import failing_after

AFTER_TYPING = "% A context has two kinds of entry."
AFTER_STEPS = "%% Any number of steps"


def typing_rule(rule):
    return "typing.elf", AFTER_TYPING, f"of/wrong : {rule}.\n{AFTER_TYPING}"


# The file and the change to it, and the parts of the theorem's proof that fail.
BREAKS = {
    "the six answers": (
        ("typing.elf", "(lam T1 E) (T1 => T2)", "(lam T1 E) (T2 => T1 => T2)"),
        {f"answer{item}" for item in range(1, 7)},
    ),
    "every type answers item 3": (
        ("typing.elf", "of (tapp E S) (T S)", "of (tapp E S) (all T)"),
        {"answer3-any"},
    ),
    "nothing else answers items 3 to 5": (
        typing_rule("of (app E1 E2) T <- of E1 (T2 => T)"),
        {"unit-applied"},
    ),
    "types are unique, so item 6 has one answer": (
        typing_rule("of (tapp E S) (all T) <- of E (all T)"),
        {"of-unique"},
    ),
    "preservation, for terms": (
        ("reduction.elf", "(app (lam T E) E2) (E E2)", "(app (lam T E) E2) E2"),
        {"preservation/beta"},
    ),
    "preservation, for types": (
        ("reduction.elf", AFTER_STEPS, f"wrong : step (tapp (tlam E) T) (E nat).\n{AFTER_STEPS}"),
        {"preservation"},
    ),
}


@pytest.mark.parametrize("theorem", BREAKS)
def test_a_wrong_rule_breaks_the_proof(theorem, tmp_path):
    change, failing = BREAKS[theorem]
    assert failing <= failing_after(tmp_path, "system-f", *change)
