"""Small theorems in parts, for the tests of `lfpy prove`."""

NAT = "nat : type.\nz : nat.\ns : nat -> nat.\n"


def statement(name):
    return f"{name} : nat -> nat -> type.\n%mode {name} +M -N.\n"


def claims(name):
    return f"%worlds () ({name} _ _).\n%total M ({name} M _).\n"


def unproved(name):
    return statement(name) + claims(name)


def clauses(name):
    return [f"{name}/z : {name} z z.", f"{name}/s : {name} (s M) (s N) <- {name} M N."]


def paragraph(name):
    return "".join(f"{clause}\n" for clause in clauses(name))


def completed(name):
    return f"{statement(name)}\n{paragraph(name)}\n{claims(name)}"


FALSE = """even : nat -> type.  even/z : even z.  even/ss : even N -> even (s (s N)).
all-even : {N} even N -> type.  %mode all-even +N -E.
%worlds () (all-even _ _).  %total N (all-even N _).
"""
