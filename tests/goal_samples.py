"""Theorems that are still to be proved, for the tests of goals."""

LAMBDA = """\
tp : type.  %name tp T.
unit : tp.
arr : tp -> tp -> tp.
exp : type.  %name exp E.
triv : exp.
lam : tp -> (exp -> exp) -> exp.
app : exp -> exp -> exp.
of : exp -> tp -> type.  %name of D.
of/triv : of triv unit.
of/lam : of (lam T E) (arr T U) <- ({x} of x T -> of (E x) U).
of/app : of (app E1 E2) U <- of E1 (arr T U) <- of E2 T.
step : exp -> exp -> type.  %name step S.
step/fun : step (app E1 E2) (app E1' E2) <- step E1 E1'.
step/arg : step (app E1 E2) (app E1 E2') <- step E2 E2'.
step/beta : step (app (lam T E) E2) (E E2).
"""
TOTAL = "%total S (pres _ S _)."
ARG = "pres/arg : pres (of/app D2 D1) (step/arg S) (of/app F D1) <- pres D2 S F.\n"
BETA = "pres/beta : pres (of/app D2 (of/lam D1)) step/beta (D1 _ D2).\n"


def preservation(clauses=""):
    return (
        f"{LAMBDA}pres : of E T -> step E E' -> of E' T -> type.\n%mode pres +D +S -F.\n"
        f"{clauses}%worlds () (pres _ _ _).\n{TOTAL}\n"
    )
