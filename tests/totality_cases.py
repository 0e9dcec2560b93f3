"""False claims that Twelf accepts, each with the hole that lets it."""

from support import NAT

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

FALSE_CLAIMS = [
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
    (
        Hole.MODE_REPLACED,
        "pick : nat -> type. %mode pick -N. via : nat -> type. %mode via -N. "
        "- : via N <- pick N. %mode pick *N. - : pick N.",
    ),
    (
        Hole.ALIAS_CLAUSE,
        "no : nat -> nat -> type. %worlds () (no _ _). %reduces B < A (no A B). "
        "via : nat -> nat -> type. - : via A B <- no A B. %worlds () (via _ _). "
        "%reduces B < A (via A B). %reduces A <= B (no A B). "
        "top : nat -> nat -> type. also = [a] [b] top a b. - : also A B <- (no z z -> via A B). "
        "%worlds () (top _ _). %reduces B < A (top A B).",
    ),
]
