"""Edits that change a verdict without touching the text of the claim or of its clauses."""

import pytest
from support import NAT

from lfpy.loader.session import Session
from lfpy.running.stack import run_deep
from lfpy.running.whole_check import Check, Plan

# The latest orders come in the same sequence either way; only the first ones change places.
ORDERS = (
    "q : type. %mode q. r : type. %mode r. %subord (q r). p : type. %mode p. "
    "- : p <- ((q <- r) -> q). {} %terminates {{}} (q). %terminates {{}} (p)."
)
Q, R = "%terminates {} (q). ", "%terminates {} (r). "
LATE = NAT + (
    "f : nat -> type. %mode f +N. any : f (s z) -> type. %mode any *D. ok : any D. "
    "by : {{d}} any d -> f z. {} %clause back : f (s z) -> f z = [d] by d ok."
)


@pytest.mark.parametrize(
    ("passes", "fails"),
    [
        (ORDERS.format(R + Q), ORDERS.format(Q + R)),
        (LATE.format(""), LATE.format("%terminates {} (any _). %terminates N (f N).")),
    ],
)
def test_the_cache_sees_the_edit(tmp_path, passes, fails):
    path, plan = tmp_path / "a.elf", Plan(1, str(tmp_path / "cache"))
    verdicts = []
    for text in (passes, fails):
        path.write_text(text)
        verdicts.append(run_deep(lambda: Check(Session(), [str(path)], plan).run()).ok)
    assert verdicts == [True, False]
