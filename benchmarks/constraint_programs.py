"""Logic programs over the integers, for timing search with constraints."""

from __future__ import annotations

_PRELUDE = """\
%use inequality/integers.

list : type.
nil : list.
, : integer -> list -> list.  %infix right 100 ,.
"""

# Backtracking, with arithmetic and comparisons on known numbers.
_QUEENS = """
range : integer -> integer -> list -> type.
range/nil : range A B nil <- A >= B + 1.
range/cons : range A B (A , L) <- B >= A <- range (A + 1) B L.

pick : integer -> list -> list -> type.
pick/here : pick X (X , L) L.
pick/there : pick X (Y , L) (Y , K) <- pick X L K.

differ : integer -> integer -> type.
differ/above : differ X Y <- X >= Y + 1.
differ/below : differ X Y <- Y >= X + 1.

safe : integer -> integer -> list -> type.
safe/nil : safe Q D nil.
safe/cons : safe Q D (R , L) <- differ Q (R + D) <- differ Q (R - D) <- safe Q (D + 1) L.

place : list -> list -> list -> type.
place/nil : place nil B B.
place/cons : place (X , L) A B <- pick Q (X , L) K <- safe Q 1 A <- place K (Q , A) B.

queens : integer -> list -> type.
queens/i : queens N B <- range 1 N L <- place L nil B.

%query 92 * queens 8 B.
"""

# Recursion, with a result that is a sum of unknowns until the calls return.
_GCD_SUM = """
gcd : integer -> integer -> integer -> type.
gcd/same : gcd X X X.
gcd/left : gcd X Y Z <- X >= Y + 1 <- gcd (X - Y) Y Z.
gcd/right : gcd X Y Z <- Y >= X + 1 <- gcd X (Y - X) Z.

total : integer -> integer -> type.
total/z : total 0 0.
total/s : total N (S + G) <- N >= 1 <- gcd N 360 G <- total (N - 1) S.

%query 1 1 total 700 S.
"""

# Inequalities that wait. A list holds the start and the length of each job on one machine.
_SCHEDULE = """
apart : integer -> integer -> list -> type.
apart/nil : apart S D nil.
apart/before : apart S D (T , E , L) <- T >= S + D <- apart S D L.
apart/after : apart S D (T , E , L) <- S >= T + E <- apart S D L.

fit : integer -> list -> type.
fit/nil : fit End nil.
fit/cons : fit End (S , D , L) <- S >= 0 <- End >= S + D <- fit End L <- apart S D L.

%query 0 * fit 24 (A , 3 , B , 5 , C , 2 , D , 7 , E , 4 , F , 4 , nil).
%query 720 * fit 25 (A , 3 , B , 5 , C , 2 , D , 7 , E , 4 , F , 4 , nil).
"""


def programs() -> dict[str, str]:
    """The text of each program, by name."""
    return {
        "queens": _PRELUDE + _QUEENS,
        "gcd-sum": _PRELUDE + _GCD_SUM,
        "schedule": _PRELUDE + _SCHEDULE,
    }
