"""False claims that Twelf accepts. Each is refused, and `twelf_compat` makes that a warning."""

import pytest
from support import NAT, load

from lfpy.explain.holes import excuse
from lfpy.loader.report import PROVED
from lfpy.loader.state import Options
from totality.failures import Unconfirmed
from totality.holes import Hole

PRELUDE = NAT + "void : type. key : type.\n"
OPEN = "open : key -> void -> type. %mode open +K -V. "
PROVE_OPEN = "%worlds (b) (open _ _). %total K (open K _). "
LOOP = "spin : nat -> type. %mode spin +N. "
EQUAL = "is : nat -> nat -> type. %mode is +A -B. - : is A A. %reduces B = A (is A B). "
BELOW = "dn : nat -> nat -> type. %mode dn +A -B. - : dn (s A) A. %reduces B < A (dn A B). "
BELOW += "%terminates {} (dn _ _). "
COPY = """
cp : (nat -> nat) -> (nat -> nat) -> type. %mode cp +F -G. - : cp F F.
%reduces G <= F (cp F G). %terminates {} (cp _ _).
"""
UNIQUE = """
is : nat -> nat -> type. %mode is +A -B. is/ : is A A. %worlds () (is _ _). %unique is +A -1B.
"""

KERNEL = None  # No check mends this rule of Twelf: the proof kernel just finds no proof.

CASES = [
    (Hole.BLOCKS, OPEN + "%block b : block {k} {d:{v} open k v}. " + PROVE_OPEN),
    (Hole.BLOCKS, OPEN + "%block b : block {k} {d:{v} open k v -> open k v}. " + PROVE_OPEN),
    (
        Hole.BLOCKS,
        "dn : nat -> nat -> type. %block b : block {d:dn z z}. %worlds (b) (dn _ _). "
        "%reduces B < A (dn A B).",
    ),
    (
        KERNEL,
        "u : key -> nat -> type. %block b : block {k} {d:{n} u k n}. %worlds (b) (u _ _). "
        "%unique u +K -1N.",
    ),
    (
        Hole.LOCAL_CYCLE,
        "ping : type. %mode ping. pong : type. %mode pong. %subord (ping pong). "
        "- : ping <- ((ping -> pong) -> pong). %terminates {} (pong). %terminates {} (ping).",
    ),
    (
        Hole.LOCAL_REDUCTION,
        BELOW.replace("%reduces", "%subord (dn dn). %reduces")
        + LOOP
        + "- : spin N <- (dn N N -> dn N M) <- spin M. %terminates N (spin N).",
    ),
    (
        Hole.SELF_JUSTIFIED,
        "dn : nat -> nat -> type. - : dn N (s N) <- (dn N (s N) -> dn N (s N)). "
        "%reduces B < A (dn A B).",
    ),
    (
        KERNEL,
        "tag : void -> type. %mode tag +V. ok : type. %mode ok. - : ok. t : type. %mode t. "
        "- : t <- (tag V -> ok). %block b : some {v} block {d:tag v}. %worlds (b) (ok) (t). "
        "%total {} (ok). %total {} (t).",
    ),
    (
        Hole.MODE_REPLACED,
        LOOP + "- : spin (s N) <- spin N. pick : nat -> type. %mode pick -N. go : type. %mode go. "
        "- : go <- pick N <- spin N. %mode pick *N. - : pick N. "
        "%terminates N (spin N). %terminates {} (pick _). %terminates {} (go).",
    ),
    (
        Hole.THAWED,
        LOOP + "- : spin z. - : spin (s N). %worlds () (spin _). %total {} (spin _). "
        "%thaw nat. inf : nat. go : type. %mode go. - : go <- spin inf. "
        "%worlds () (go). %total {} (go).",
    ),
    (
        Hole.ORDER,
        "r : (nat -> nat) -> type. %mode r +F. - : r ([x] s x) <- r ([x] s (s x)). "
        "%terminates F (r F).",
    ),
    (
        Hole.ORDER,
        "two = s (s z). "
        + BELOW
        + LOOP
        + "- : spin N <- dn two M <- spin N. %terminates N (spin N).",
    ),
    (
        Hole.ORDER,
        EQUAL + "via : (nat -> nat) -> nat -> nat -> type. - : via F A B <- is (F A) (F B). "
        "%reduces B = A (via _ A B).",
    ),
    (
        Hole.ORDER,
        "st : nat -> nat -> nat -> nat -> type. %mode st +A +B -C -D. - : st (s A) B A B. "
        "%reduces [C D] < [A B] (st A B C D). %terminates {} (st _ _ _ _). "
        + LOOP
        + "- : spin N <- st (s z) N _ M <- spin M. %terminates N (spin N).",
    ),
    (
        Hole.ORDER,
        "t : type. %mode t. - : t. %reduces {} = {} (t). %terminates {} (t). "
        + LOOP
        + "- : spin N <- t <- spin N. %terminates N (spin N).",
    ),
    (
        Hole.ORDER,
        COPY + "r : (nat -> nat) -> type. %mode r +F. - : r F <- cp F G <- r G. "
        "%terminates F (r F).",
    ),
    (
        Hole.ALIAS_CLAUSE,
        "dn : nat -> nat -> type. still = dn z z. - : still. %reduces B < A (dn A B).",
    ),
    (
        KERNEL,
        "cell : key -> nat -> type. "
        "put : {k} {n} (nat -> cell k n) -> cell k n -> type. %mode put +K +N +F -C. "
        "- : put K N F (F (s z)). "
        + LOOP
        + "- : spin N <- {k} {c:nat -> cell k N} put k N c (c N). "
        "%block b : some {n} block {k} {c:nat -> cell k n}. %worlds (b) (nat) (put _ _ _ _). "
        "%total {} (put _ _ _ _). %worlds () (spin _). %total {} (spin _).",
    ),
    (
        Hole.LITERALS,
        "%use word32. k : word32 -> key. no : key -> void -> type. %mode no +K -V. "
        "%worlds () (no _ _). %total {} (no _ _).",
    ),
    (
        KERNEL,
        UNIQUE + "mix : is A B -> is C D -> is A D -> type. %mode mix +P +Q -R. - : mix P Q P. "
        "%worlds () (mix _ _ _). %total {} (mix _ _ _).",
    ),
    (
        KERNEL,
        UNIQUE + "same : nat -> nat -> type. rf : same A A. "
        "u : is A B -> is A C -> same B C -> type. %mode u +P +Q -R. - : u P Q rf. "
        "%block b : block {d:is z (s z)}. %worlds (b) (u _ _ _). %total {} (u _ _ _).",
    ),
    (
        KERNEL,
        "is : nat -> nat -> type. - : is A A. v : key -> nat -> type. %subord (is is) (is v). "
        "%worlds () (is _ _) (v _ _). %unique is +A -1B. %unique v +K -1B. "
        "same : nat -> nat -> type. rf : same A A. "
        "u : v K A -> v K B -> same A B -> type. %mode u +P +Q -R. - : u P Q rf. "
        "%block b : block {k} {d:{n} (is z (s z) -> is z n) -> v k n}. "
        "%worlds (b) (u _ _ _). %total {} (u _ _ _).",
    ),
    (
        Hole.LATE_CLAUSE,
        LOOP
        + "any : spin (s z) -> type. %mode any *D. ok : any D. "
        + "up : spin (s N) <- spin N. by : {d} any d -> spin z. "
        "%terminates {} (any _). %terminates N (spin N). "
        "%clause back : spin (s z) -> spin z = [d] by d ok.",
    ),
    (
        KERNEL,
        "q : key -> nat -> type. %block b : some {y} block {k} {d:q k y}. "
        "r : {k} q k Y -> nat -> type. - : r K D Z <- q K Z. %worlds (b) (q _ _) (r _ _ _). "
        "%unique q +K -1Y. %unique r +K *D -1Z. "
        "p : nat -> type. - : p Z <- ({k} {d:q k Y} r k d Z). %worlds () (p _). %unique p -1Z.",
    ),
    (
        KERNEL,
        UNIQUE + "%block b : some {d:is z z} {e:is z (s z)} block {k:key}. "
        "q : key -> is z (s z) -> type. %mode q +K -D. %worlds (b) (q _ _). %total {} (q _ _).",
    ),
    (
        KERNEL,
        UNIQUE + "tag : is z z -> is z (s z) -> type. %mode tag +D +E. "
        "%block b : some {d} {e} block {t:tag d e}. zero : nat -> type. is0 : zero z. "
        "q : {n} zero n -> type. %mode q -N -E. - : q z is0. %subord (tag q). "
        "%worlds (b) (q _ _). %total {} (q _ _). "
        "no : zero (s z) -> is z z -> is z (s z) -> type. %mode no +E -D -F. "
        "%worlds () (no _ _ _). %total {} (no _ _ _). p : is z (s z) -> type. %mode p -D. "
        "- : p F <- (tag D F -> q (s z) E) <- no E D F. %worlds () (p _). %total {} (p _).",
    ),
    (
        Hole.REDECLARED,
        "dn : nat -> nat -> type. %mode dn +A -B. - : dn (s A) A. "
        "via : nat -> nat -> type. %mode via +A -B. - : via A B <- dn A B. "
        "%reduces B < A (dn A B). %reduces B < A (via A B). %reduces B <= A (dn A B). "
        "%terminates {} (dn _ _). %terminates {} (via _ _). "
        + LOOP
        + "- : spin N <- (dn N N -> via N M) <- spin M. %terminates N (spin N).",
    ),
    (
        Hole.REDECLARED,
        "q : type. %mode q. r : type. %mode r. - : r <- q. p : type. %mode p. "
        "- : p <- ((q <- r) -> q). "
        "%terminates {} (q). %terminates {} (r). %terminates {} (q). %terminates {} (p).",
    ),
    (
        Hole.ORDER,
        "k : nat -> key. c : ((nat -> nat) -> key) -> key. "
        "at : key -> (nat -> nat) -> key -> type. - : at (c F) G (F G). %reduces E < K (at K _ E). "
        "un : key -> nat -> type. - : un (k N) N. %reduces N < K (un K N). "
        "r : key -> (nat -> nat) -> nat -> type. - : r K G M <- at K G E <- un E M. "
        "%reduces M < K (r K _ M). %mode at +K +G -E. %mode un +K -N. %mode r +K +G -M. "
        "%terminates {} (at _ _ _). %terminates {} (un _ _). %terminates {} (r _ _ _). "
        + LOOP
        + "- : spin N <- r (c [f] k (f z)) ([x] s z) (s z) <- spin N. %terminates N (spin N).",
    ),
    (
        Hole.REPEATED_PATTERN,
        "up : nat -> nat -> type. - : up A (s A). %reduces (B C) < (A D) (up A B) (up C D).",
    ),
    (
        Hole.WAITING_EQUATION,
        "le : nat -> nat -> type. %mode le +A +B. - : le (s (F (X:nat))) (F X). "
        "%reduces B < A (le A B). %terminates {} (le _ _). "
        + LOOP
        + "- : spin N <- le N N <- spin N. %terminates N (spin N).",
    ),
    (
        Hole.LOCAL_REDUCTION,
        BELOW.split("%reduces")[0]
        + LOOP
        + "- : spin N <- dn N M <- spin M. h : type. %mode h. %subord (spin h). "
        "old : type. %mode old. - : old <- (dn z z -> h). %terminates {} (h). "
        "%terminates {} (old). %reduces B < A (dn A B). %terminates {} (dn _ _). "
        "%terminates N (spin N). new : type. %mode new. - : new <- ((h <- spin z) -> old). "
        "%terminates {} (new).",
    ),
    (
        KERNEL,
        "r : nat -> nat -> type. - : r A B. %worlds () (r _ _). %unique (r +A -1B) (r +A *B).",
    ),
]


def test_every_hole_has_a_case():
    assert {hole for hole, _ in CASES} == {KERNEL, *Hole}


@pytest.mark.parametrize(("hole", "text"), CASES)
def test_is_refused_and_says_why_twelf_is_wrong(hole, text):
    error = load(PRELUDE + text, unsafe=True)[1].errors[0]
    assert isinstance(error.cause, Unconfirmed) if hole is KERNEL else excuse(hole) in error.notes


@pytest.mark.parametrize(("hole", "text"), CASES)
def test_twelf_compat_only_warns_but_proves_nothing_by_it(hole, text):
    _, report = load(PRELUDE + text, unsafe=True, twelf_compat=True)
    assert report.ok
    assert {found.severity for found in report.diagnostics} == {"warning"}
    assert not report.theorems or any(theorem.status != PROVED for theorem in report.theorems)


def test_twelf_compat_excuses_nothing_else():
    text = LOOP + "- : spin N <- spin N. %terminates N (spin N). "
    assert not load(PRELUDE + text, twelf_compat=True)[1].ok


@pytest.mark.parametrize(
    "text",
    [
        # A variable without a value is harmless if its type has a term.
        "tag : nat -> type. %mode tag +N. ok : type. %mode ok. - : ok. t : type. %mode t. "
        "- : t <- (tag _ -> ok). %block b : some {n} block {d:tag n}. %worlds (b) (ok) (t). "
        "%total {} (ok). %total {} (t).",
        # Twelf needs its wrong use of `%unique` here, but further splits show the case empty.
        "up : nat -> nat -> type. u0 : up z (s z). u1 : up N M -> up (s N) (s M). "
        "ev : nat -> nat -> type. e0 : ev z (s z). e1 : up M K -> ev N M -> ev (s N) K. "
        "%worlds () (up _ _) (ev _ _). %unique up +A -1B. %unique ev +A -1B. "
        "t : ev N M -> ev N (s K) -> type. %mode t +D -E. - : t D D. "
        "%worlds () (t _ _). %total {} (t _ _).",
        # An argument of another type cannot be what a smaller term equals.
        "lt : nat -> type. l : {n} lt n. no : void -> lt A -> lt B -> type. "
        "%reduces X < Y (no _ X Y). t : void -> lt A -> lt B -> type. "
        "- : t V D (l N) <- no V D (l N). %reduces X < Y (t _ X Y).",
        # A `%clause` may come late if it keeps to the order.
        LOOP + "up : spin (s N) <- spin N. %terminates N (spin N). "
        "%clause up2 : spin N -> spin (s (s N)) = [d] up (up d).",
        # A `some` variable that occurs in the input is there, so `%unique` applies to it.
        UNIQUE + "at : is z (s z) -> type. %block b : some {d} block {a:at d}. "
        "q : is z z -> at D -> void -> type. %mode q +E +A -V. "
        "%worlds (b) (q _ _ _). %total {} (q _ _ _).",
        # No instance of the block exists, since each `some` variable that it mentions has a value.
        "r : (void -> nat) -> type. t : nat -> type. "
        "%block b : some {f:void -> nat} {e:void} block {c:r f} {d:t (f e)}. "
        "q : t N -> void -> type. %mode q +D -V. %worlds (b) (q _ _). %total {} (q _ _).",
        # A family strictly below another is smaller, whatever the terms.
        "c : ((nat -> nat) -> nat) -> key. get : key -> ((nat -> nat) -> nat) -> type. "
        "- : get (c F) F. %reduces F < K (get K F). r : key -> (nat -> nat) -> nat -> type. "
        "- : r K G (F G) <- get K F. %reduces M < K (r K _ M).",
        # A block may hold a proper clause.
        "id : nat -> nat -> type. %mode id +A -B. - : id A A. %worlds () (id _ _). "
        "%total {} (id _ _). at : key -> nat -> nat -> type. %mode at +K +A -B. "
        "%block b : block {k} {d:{a} {b} id a b -> at k a b}. %worlds (b) (at _ _ _). "
        "%total {} (at _ _ _).",
        # A `%unique` carries over to a world in which it still holds.
        "v : key -> nat -> type. %block b1 : block {k} {d:v k z}. "
        "%block b2 : block {k} {d:v k (s z)}. "
        "%worlds (b1) (v _ _). %unique v +K -1N. same : nat -> nat -> type. rf : same A A. "
        "u : v K A -> v K B -> same A B -> type. %mode u +P +Q -R. - : u P Q rf. "
        "%worlds (b1 | b2) (u _ _ _). %total {} (u _ _ _).",
    ],
)
def test_the_sound_rules_keep_true_claims(text):
    assert load(PRELUDE + text)[1].diagnostics == []


THAW = LOOP + "- : spin z. - : spin (s N). %worlds () (spin _). %total {} (spin _). %thaw nat. "


@pytest.mark.parametrize(
    ("added", "later", "kind"),
    [
        ("inf : nat. - : spin inf.", "", None),
        ("inf : nat.", "", "coverage"),
        ("- : spin (s N) <- {n} spin n.", "", "worlds"),
        ("", "inf : nat.", "freeze"),
    ],
)
def test_a_thawed_family_can_be_proved_total_again(added, later, kind):
    text = f"{PRELUDE} {THAW} {added} %total N (spin N). {later}"
    errors = load(text, unsafe=True)[1].errors
    assert [error.kind for error in errors[:1]] == ([kind] if kind else [])


def test_a_trusted_constant_puts_earlier_theorems_on_trust():
    text = PRELUDE + THAW.replace("%thaw nat.", "%trustme inf : nat.")
    assert [theorem.status for theorem in load(text, unsafe=True)[1].theorems] == ["trusted"]


@pytest.mark.parametrize(("unsafe", "expected"), [(False, ["freeze"]), (True, [])])
def test_freezing_can_be_turned_off_only_when_unsafe(unsafe, expected):
    options = Options(unsafe)
    options.auto_freeze = False
    text = PRELUDE + LOOP + "%terminates N (spin N). - : spin N <- spin N."
    assert [error.kind for error in load(text, options)[1].errors] == expected
