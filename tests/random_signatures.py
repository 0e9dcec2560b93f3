"""Random signatures of three relations in a world: mostly right, with a slip here and there.

A term is a tuple of a head and its arguments, or `("lam", name, body)`. The first letter of a
variable gives its type. Capitals are a clause's or a block's variables, and the rest are bound.
"""

import itertools
from typing import NamedTuple

TYPES = {"N": "nat", "E": "tm", "V": "void", "F": "tm -> tm", "G": "tm -> tm -> tm"}
TYPES |= {"x": "tm", "v": "void"}
FAMILIES = "pqr"


class Premise(NamedTuple):
    binders: tuple  # Names of parameters, and clauses.
    family: str
    input: tuple
    output: tuple


class Clause(NamedTuple):
    variables: tuple
    family: str
    input: tuple
    output: tuple
    premises: tuple


class Block(NamedTuple):
    name: str
    some: tuple
    binders: tuple


def variables(thing):
    """The capitals that are free in a term, a premise, a clause or a tuple of them, in order."""
    if isinstance(thing, str):
        return [thing] if thing[0].isupper() else []
    own = thing.variables if isinstance(thing, Clause) else ()
    return list(dict.fromkeys(v for part in thing for v in variables(part) if v not in own))


def replaced(thing, values):
    if isinstance(thing, str):
        return thing
    if len(thing) == 1 and thing[0] in values:
        return values[thing[0]]
    parts = [replaced(part, values) for part in thing]
    return tuple(parts) if type(thing) is tuple else type(thing)(*parts)


def show(term):
    if term[0] == "lam":
        return f"([{term[1]}:tm] {show(term[2])})"
    return f"({' '.join([term[0], *map(show, term[1:])])})" if term[1:] else term[0]


def show_binders(binders):
    return "".join(
        f"{{{b}:{TYPES[b[0]]}}} " if isinstance(b, str) else f"{{d{at}:{show_clause(b)}}} "
        for at, b in enumerate(binders)
    )


def show_clause(clause):
    parts = [f"{clause.family} {show(clause.input)} {show(clause.output)}"]
    for binders, family, input, output in clause.premises:
        parts.append(f"({show_binders(binders)}{family} {show(input)} {show(output)})")
    return show_binders(clause.variables) + " <- ".join(parts)


class Signature:
    def __init__(self, rng):
        self.rng = rng
        self.numbers = itertools.count()
        self.slips = rng.choice([0, 0, 0.01, 0.03, 0.08])
        self.has_bad = rng.random() < 0.3  # Whether `bad : void -> tm` is declared.
        self.is_mutual = rng.random() < 0.15  # Whether `q` and `r` are one group.
        self.types, self.relations = {}, {}
        # A failed lemma puts the theorems after it in doubt, so many signatures have none.
        reducing = rng.choice([0, 0.5, 1])
        for family in FAMILIES:
            input = rng.choices("ENFV", [12, 3, 3, 1])[0]
            output = input if rng.random() < 0.55 else rng.choices("ENFV", [6, 6, 3, 1])[0]
            self.types[family] = input, output
            if input == output and rng.random() < reducing:
                self.relations[family] = rng.choice(["<=", "<=", "<=", "=", "<"])
        self.unique = [f for f in FAMILIES[: rng.choice([0, 0, 1, 2, 3, 3])] if not self.slip(2)]
        self.blocks = [self.block(f"b{n}") for n in range(rng.choice([0, 1, 1, 1, 1, 2]))]
        self.worlds = {f: [b for b in self.blocks if not self.slip()] for f in FAMILIES}
        if self.is_mutual:
            self.worlds["r"] = self.worlds["q"]
        self.clauses = [
            self.clause(family, pattern)
            for family in FAMILIES
            for pattern in self.patterns(self.types[family][0])
            if not self.slip()
        ]

    def slip(self, weight=1):
        return self.rng.random() < self.slips * weight

    def fresh(self, letter):
        return f"{letter}{next(self.numbers)}"

    def callees(self, family):
        last = "r" if self.is_mutual and family == "q" else family
        return [callee for callee in FAMILIES if callee <= last]

    def term(self, type, known, size=1):
        rng = self.rng
        ready = [term for term in known if TYPES[term[0][0]] == TYPES[type]]
        if ready and rng.random() < 0.7:
            return rng.choice(ready)
        if type == "V" or self.slip():
            return ready[0] if ready else (self.fresh(type),)
        if type == "F":
            x = self.fresh("x")
            return ("lam", x, self.term("E", [*known, (x,)], size))
        if size == 0 or rng.random() < 0.3:
            return ("z",) if type == "N" else ("c",)
        if type == "N":
            return ("s", self.term("N", known, size - 1))
        head = rng.choice(["ap", "fn", *[term[0] for term in known if term[0][0] == "F"]])
        return (head, *[self.term(t, known, 0) for t in {"ap": "EE", "fn": "F"}.get(head, "E")])

    def patterns(self, type):
        """They match everything but parameters, and `bad` only at times."""
        rng = self.rng

        def new(letter, *args):
            return (self.fresh(letter), *[(arg,) for arg in args])

        if type == "V":
            return [new("V")] * rng.randrange(2)
        if rng.random() < (0.6 if type == "F" else 0.12):
            return [new(type)]
        if type == "N":
            found = [("z",), ("s", new("N"))]
            if rng.random() < 0.3:
                found[1:] = [("s", ("z",)), ("s", ("s", new("N")))]
        elif type == "E":
            found = [("c",), ("ap", new("E"), new("E")), ("fn", new("F"))]
            found += [("bad", new("V"))] * (self.has_bad and rng.random() < 0.5)
        else:
            x, y = self.fresh("x"), self.fresh("x")
            bodies = [(x,), new("E"), ("ap", new("F", x), new("F", x))]
            found = [("lam", x, body) for body in [*bodies, ("fn", ("lam", y, new("G", x, y)))]]
        return found + [new(type)] * self.slip(2)

    def block(self, name):
        rng = self.rng
        some = [self.fresh(rng.choices("NEV", [6, 6, 1])[0]) for _ in range(rng.randrange(3))]
        x = self.fresh("x")
        binders = [x] + [self.fresh("v")] * (rng.random() < 0.08)
        known = [(name,) for name in some + binders]
        for family in FAMILIES:
            input = self.types[family][0]
            if input == "E" and not self.slip(2):
                binders.append(self.clause(family, (x,), known))
            if self.slip(2):
                binders.append(self.clause(family, (self.fresh(input),), known))
        used = variables(tuple(binders))
        return Block(name, tuple(name for name in some if name in used), tuple(binders))

    def instance(self, known):
        """The binders to go under: most often those of a block."""
        if not self.blocks or self.slip():
            return (self.fresh("x"),)
        block = self.rng.choice(self.blocks)
        binders = replaced(block.binders, {v: self.term(v[0], known) for v in block.some})
        return (binders[0], *[binder for binder in binders[1:] if not self.slip()])

    def premise(self, family, known, smaller, is_entry):
        """A call on a variable, and that variable. `smaller` are fit for a recursive call."""
        rng = self.rng
        callee = rng.choice(self.callees(family) + [family] * (0 if is_entry else 2))
        input, output = self.types[callee]
        fit = known if callee < family or self.slip(4) else smaller
        fit = [v for v in fit if TYPES[v[0][0]] == TYPES[input] or (input, v[0][0]) == ("E", "F")]
        if not fit and callee >= family:
            return None
        source = rng.choice(fit[-2:]) if fit and not self.slip(2) else self.term(input, known)
        binders, args = (), ()
        if input == "E" and source[0][0] == "F" and len(source) == 1:
            if is_entry or not self.blocks or self.slip(2):
                if callee >= family and not self.slip(8):
                    return None
                source = (source[0], self.term("E", known))
            else:
                binders = self.instance(known)
                args = ((binders[0],),)
        if self.slip():
            result = self.term(output, known)
        elif args and output == "E" and not self.slip():
            result = (self.fresh("F"), *args)
        elif args and output == "F":
            y = self.fresh("x")
            result = ("lam", y, (self.fresh("G"), *args, (y,)))
        else:
            result = (self.fresh(output),)
        return Premise(binders, callee, source + args, result), source

    def clause(self, family, pattern, outer=None):
        """It is a block's entry if it has the `outer` variables of one."""
        rng, relation = self.rng, self.relations.get(family)
        own = [(name,) for name in variables(pattern) if name[0] != "G"]
        known, smaller = own + (outer or []), [] if own == [pattern] else list(own)
        premises, images = [], {}
        for _ in range(rng.choice([0, 1, 1, 2, 2])):
            made = self.premise(family, known, smaller, outer is not None)
            if made is None:
                continue
            premise, source = made
            premises.append(premise)
            new = [(v,) for v in variables(premise.output) if v[0] != "G" and (v,) not in known]
            known += new
            is_reduced = premise.family in self.relations or self.slip(8)
            if new and is_reduced and TYPES.get(source[0][0]) == TYPES[new[0][0][0]]:
                images[source] = new[0]
                smaller += new * (source in smaller)
        output = self.types[family][1]
        if relation is None or self.slip(3):
            result = self.term(output, known)
        else:
            parts = [images.get(v, v) for v in smaller if v[0][0] == output]
            if parts and (relation == "<" or (relation == "<=" and rng.random() < 0.6)):
                result = rng.choice(parts)
            elif relation == "<=" and rng.random() < 0.7:
                result = pattern
            else:
                result = replaced(pattern, {s[0]: images[s] for s in images if len(s) == 1})
        clause = Clause((), family, pattern, result, tuple(premises))
        free = [name for name in variables(clause) if (name,) not in (outer or [])]
        return clause._replace(variables=tuple(free))

    def share_outputs(self):
        """Make several clauses of one, by the cases of what a premise returns. Some get lost."""
        self.clauses = [case for clause in self.clauses for case in self.shared(clause, 2)]

    def shared(self, clause, depth):
        names = [p.output[0] for p in clause.premises if len(p.output) == 1]
        names = [name for name in names if name[0] in "NE" and name in clause.variables]
        if not names or not depth or self.rng.random() < 0.4:
            return [clause]
        name, found = self.rng.choice(names), []
        for pattern in self.patterns(name[0]):
            case = replaced(clause._replace(variables=()), {name: pattern})
            case = case._replace(variables=tuple(variables(case)))
            found += self.shared(case, depth - 1) if self.rng.random() < 0.93 else []
        return found

    def text(self):
        lines = ["nat : type. z : nat. s : nat -> nat. void : type."]
        lines.append("tm : type. c : tm. ap : tm -> tm -> tm. fn : (tm -> tm) -> tm.")
        lines += ["bad : void -> tm."] * self.has_bad
        for f, (input, output) in self.types.items():
            lines.append(f"{f} : ({TYPES[input]}) -> ({TYPES[output]}) -> type. %mode {f} +A -B.")
        lines += [f"- : {show_clause(clause)}." for clause in self.clauses]
        for name, some, binders in self.blocks:
            some = f"some {show_binders(some)}" if some else ""
            lines.append(f"%block {name} : {some}block {show_binders(binders)}.")
        # A `%worlds` freezes all below it, so families with one world share a directive.
        for blocks, families in itertools.groupby(FAMILIES, self.worlds.get):
            names = " | ".join(block.name for block in blocks)
            lines.append(f"%worlds ({names}) {' '.join(f'({f} _ _)' for f in families)}.")
        for group in ["p", "qr"] if self.is_mutual else FAMILIES:
            for f in group:
                if f in self.relations:
                    lines.append(f"%reduces B {self.relations[f]} A ({f} A B).")
                if f in self.unique:
                    lines.append(f"%unique {f} +A -1B.")
            if len(group) == 1:
                lines.append(f"%total A ({group} A _).")
            else:
                lines.append("%total (A B) (q A _) (r B _).")
        return "\n".join(lines)
