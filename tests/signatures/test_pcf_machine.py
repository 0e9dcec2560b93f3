"""Each main theorem of `signatures/pcf-machine` fails once a changed rule makes it false."""

import pytest
from signature_support import failing_after


def added(file, before, rule):
    return file, before, f"wrong : {rule}.\n{before}"


def move(rule):
    return added("machine.elf", "% The machine is deterministic.", rule)


def reduction(rule):
    return added("steps.elf", "%worlds (var) (red _ _).", rule)


# The file and the change to it, and the parts of the theorem's proof that fail.
BREAKS = {
    "soundness": (move("move (K ; fap E <| ez) (K |> E)"), {"move-step"}),
    "only values are returned": (move("move (K ; fap E <| ez) (K <| E)"), {"move-ok"}),
    "completeness": (reduction("red (ap ez E) E"), {"red-run"}),
    "completeness from any state": (
        ("machine.elf", "ok/eval : ok (K |> E).", "ok/eval : ok (K |> E).\nwrong : ok (K <| E)."),
        {"state-completeness"},
    ),
    "determinism": (reduction("red (ifz E0 E1 E) E0"), {"red-determ"}),
    "what is stuck takes no step": (reduction("red (ap ez E) E"), {"stuck-no-next"}),
    "liveness": (
        ("machine.elf", "(K |> lam T E) (K <| lam T E)", "(empty |> lam T E) (empty <| lam T E)"),
        {"next-working/ap-lam"},
    ),
    "depths add up": (
        ("depth.elf", "depth (ap E1 E2) (s N)", "depth (ap E1 E2) N"),
        {"plug-depth/ap"},
    ),
    "the context is determined": (
        ("contexts.elf", "plug (cap C E2) E (ap A E2)", "plug (cap C E2) E (ap A ez)"),
        {"same-context"},
    ),
}


@pytest.mark.parametrize("theorem", BREAKS)
def test_a_wrong_rule_breaks_the_proof(theorem, tmp_path):
    change, failing = BREAKS[theorem]
    assert failing <= failing_after(tmp_path, "pcf-machine", *change)
