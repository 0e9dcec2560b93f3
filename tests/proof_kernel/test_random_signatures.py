"""Whatever lfpy accepts of a random signature is true in small contexts, for small inputs.

The evaluator shares nothing with lfpy. In its values a parameter is `("#", level, type)`, a
function is `("lam", body)`, and a bound variable is its de Bruijn index. `LFPY_SIGNATURE_SEEDS`
raises the number of signatures, and `pytest -s` prints the counts.
"""

import itertools
import os
import random
from collections import Counter

import pytest
from random_signatures import FAMILIES, TYPES, Clause, Signature, variables
from support import load

from lfpy.kernel.budget import LimitError
from lfpy.loader.jobs import ClaimJob
from lfpy.running.stack import run_deep
from lfpy.verdicts.report import PROVED
from totality.failures import Unconfirmed
from totality.kernel.ledger import Ledger
from totality.proving.confirmation import confirm

SEEDS = max(500, int(os.environ.get("LFPY_SIGNATURE_SEEDS", "0")))
Z, C = ("z",), ("c",)


class OutOfWorkError(Exception):
    pass


def closed_over(value, parameter, depth=0):
    if value == parameter:
        return depth
    if isinstance(value, int) or value[0] == "#":
        return value
    depth += value[0] == "lam"
    return (value[0], *[closed_over(arg, parameter, depth) for arg in value[1:]])


def opened_with(value, argument, depth=0):
    if isinstance(value, int):
        return argument if value == depth else value
    if value[0] == "#":
        return value
    depth += value[0] == "lam"
    return (value[0], *[opened_with(arg, argument, depth) for arg in value[1:]])


def nodes(value):
    yield value
    if not isinstance(value, int) and value[0] != "#":
        for arg in value[1:]:
            yield from nodes(arg)


def height(value):
    if isinstance(value, int) or value[0] in ("#", "bad"):
        return 1
    return (value[0] != "lam") + max(map(height, value[1:]), default=0)


def value_of(term, values, level):
    """No parameter in `values` has reached `level`."""
    if term[0] == "lam":
        parameter = ("#", level, "tm")
        body = value_of(term[2], values | {term[1]: parameter}, level + 1)
        return ("lam", closed_over(body, parameter))
    args = [value_of(arg, values, level) for arg in term[1:]]
    if term[0] not in values:
        return (term[0], *args)
    value = values[term[0]]
    for arg in args:
        value = opened_with(value[1], arg)
    return value


def matches(pattern, value, values, scope, level):
    """Adds to `values`. A new one may hold only the parameters below `scope`."""
    head = pattern[0]
    if head == "lam":
        parameter = ("#", level, "tm")
        values[pattern[1]] = parameter
        return matches(pattern[2], opened_with(value[1], parameter), values, scope, level + 1)
    if head in values:
        return value_of(pattern, values, level) == value
    if head[0].isupper():
        for arg in reversed(pattern[1:]):
            value = ("lam", closed_over(value, values[arg[0]]))
        values[head] = value
        return all(isinstance(n, int) or n[0] != "#" or n[1] < scope for n in nodes(value))
    pairs = zip(pattern[1:], value[1:], strict=False)
    return head == value[0] and all(matches(p, v, values, scope, level) for p, v in pairs)


def extended(context, binders, values):
    """An assumption is a clause with the values of the variables around it."""
    values = dict(values)
    for binder in binders:
        if isinstance(binder, str):
            values[binder] = ("#", len(context), TYPES[binder[0]])
            context += (values[binder],)
        else:
            around = {k: v for k, v in values.items() if k not in binder.variables}
            context += (("assume", binder, tuple(around.items())),)
    return context, values


class Evaluator:
    def __init__(self, signature):
        self.signature = signature
        self.known = {}
        self.work = 0

    def small(self, letter, context):
        parameters = [entry for entry in context if entry[0] == "#"]
        voids = [p for p in parameters if p[2] == "void"]
        if letter == "V":
            return voids
        if letter == "N":
            return [Z, ("s", Z), ("s", ("s", Z)), ("s", ("s", ("s", Z)))]
        atoms = [p for p in parameters if p[2] == "tm"] + [C]
        atoms += [("bad", void) for void in voids[:1] if self.signature.has_bad]
        first = atoms[0]
        bodies = [0, *atoms, ("ap", 0, first), ("fn", ("lam", 1)), ("ap", ("ap", C, 0), 0)]
        functions = [("lam", body) for body in bodies]
        if letter != "E":
            return functions if letter == "F" else [("lam", f) for f in functions]
        pairs = [("ap", first, C), ("ap", C, first), ("ap", ("ap", first, first), ("ap", C, C))]
        return atoms + pairs + [("fn", function) for function in functions]

    def choices(self, thing, values, context):
        """`values`, with small ones for the variables of `thing` that nothing has determined."""
        names = [name for name in variables(thing) if name not in values]
        for chosen in itertools.product(*[self.small(name[0], context)[:3] for name in names]):
            yield values | dict(zip(names, chosen, strict=True))

    def outputs(self, context, family, input, depth):
        """Those of a few derivations no deeper than `depth`."""
        key = (context, family, input, depth)
        if depth and key not in self.known:
            self.spend(sum(1 for _ in nodes(input)) + len(context))
            found = {}
            for output in self.derive(context, family, input, depth):
                found[output] = None
                if len(found) == 4:
                    break
            self.known[key] = list(found)
        return self.known.get(key, [])

    def spend(self, work):
        self.work += work
        if self.work > 20_000:
            raise OutOfWorkError

    def derive(self, context, family, input, depth):
        rules = [entry[1:] for entry in reversed(context) if entry[0] == "assume"]
        rules += [(clause, ()) for clause in self.signature.clauses]
        level = len(context)
        for clause, around in rules:
            values = dict(around)
            if clause.family == family and matches(clause.input, input, values, level, level):
                for solved in self.solve(clause.premises, values, context, depth - 1):
                    for chosen in self.choices(clause.output, solved, context):
                        output = value_of(clause.output, chosen, level)
                        self.spend(sum(1 for _ in nodes(output)))
                        yield output

    def solve(self, premises, values, context, depth):
        if not premises:
            yield values
            return
        binders, family, input, pattern = premises[0]
        for chosen in self.choices((binders, input), values, context):
            inner, local = extended(context, binders, chosen)
            level = len(inner)
            for output in self.outputs(inner, family, value_of(input, local, level), depth):
                solved = dict(local)
                if matches(pattern, output, solved, len(context), level):
                    yield from self.solve(premises[1:], solved, context, depth)

    def contexts(self, family):
        """The empty one, and some of one instance and of two."""
        rng, blocks = random.Random(0), self.signature.worlds[family]
        found = {(): None}
        for sequence in [(b,) for b in blocks] * 3 + list(itertools.product(blocks, repeat=2)):
            context = ()
            for block in sequence:
                pools = [self.small(name[0], context) for name in block.some]
                if all(pools):
                    values = dict(zip(block.some, map(rng.choice, pools), strict=True))
                    context = extended(context, block.binders, values)[0]
            found[context] = None
        return list(found)

    def is_true_of(self, kind, family, context, input):
        self.work = 0
        if kind == "total":
            return any(self.outputs(context, family, input, depth) for depth in (3, 6, 12, 40))
        outputs = self.outputs(context, family, input, 5)
        if kind == "unique":
            return len(outputs) <= 1
        relation = self.signature.relations[family]
        if relation == "=":
            return all(output == input for output in outputs)
        return all(height(output) + (relation == "<") <= height(input) for output in outputs)

    def verdict(self, kind, family):
        """`true`, `false` or `unknown`, and for the last two a context and an input."""
        for context in self.contexts(family):
            for input in self.small(self.signature.types[family][0], context):
                try:
                    if not self.is_true_of(kind, family, context, input):
                        return "false", context, input
                except OutOfWorkError:
                    return "unknown", context, input
        return "true", None, None


def claim_jobs(session):
    return [job for step in session.state.steps for job in step.jobs if isinstance(job, ClaimJob)]


def accepted_normally(signature, session, report):
    accepted = {("total", t.family.name) for t in report.theorems if t.status == PROVED}
    # A claim may take earlier ones for granted, so it counts only if those have passed.
    failed = {f.name for step in session.state.steps if step.is_lost for f in step.families}
    for job in claim_jobs(session):
        kind, names = job.claim.kind, [family.name for family in job.claim.families]
        if job.diagnostics and kind in ("mode", "clause", "worlds", "reduces", "unique"):
            failed.update(names)
        if kind in ("reduces", "unique") and not failed & set(signature.callees(names[0])):
            accepted.add((kind, names[0]))
    return accepted


def accepted_by_the_kernel(session):
    """With none of Twelf's checks before it."""
    facts, development = session.state.facts, session.state.development
    ledger, accepted = Ledger(development.subordination), set()
    for job in claim_jobs(session):
        claim = job.claim
        if claim.kind not in ("total", "reduces", "unique"):
            continue
        development.journal.seek(job.position)
        ledger.advance(len(development.subordination.growth))
        if any(facts.worlds.get(family) is None for family in claim.families):
            continue
        try:
            found = confirm(facts, claim, development.is_extended)
        except (Unconfirmed, LimitError):
            continue
        if claim.kind == "total":
            statements = list(claim.group.statements.values())
            ledger.prove(found.proof.statements, list(found.proof.uses))
            if ledger.axioms(statements[0]) != []:
                continue
        accepted.update((claim.kind, family.name) for family in claim.families)
    return accepted


def features(signature, family):
    """What the family's own clauses and assumptions use."""
    entries = [
        (block, binder)
        for block in signature.worlds[family]
        for binder in block.binders
        if isinstance(binder, Clause) and binder.family == family
    ]
    clauses = [clause for clause in signature.clauses if clause.family == family]
    binders = [b for clause in clauses for premise in clause.premises for b in premise.binders]
    input, output = signature.types[family]
    found = {
        "any": True,
        "block": entries,
        "some": any(set(block.some) & set(variables(entry)) for block, entry in entries),
        "block clause": any(entry.premises for _, entry in entries),
        "local clause": any(isinstance(b, Clause) and b.premises for b in binders),
        "higher order": "F" in (input, output),
        "empty type": "V" in (input, output) or (signature.has_bad and input == "E"),
        "mutual": signature.is_mutual and family != "p",
        "recursion on an output": any(
            later.family == family and set(variables(later.input)) & set(variables(first.output))
            for clause in clauses
            for first, later in itertools.combinations(clause.premises, 2)
        ),
    }
    return [name for name, is_used in found.items() if is_used]


def examine(seed, counts, faults, is_extended):
    signature = Signature(random.Random(seed))
    if is_extended:
        signature.share_outputs()
    text = "% lfpy: extended\n" * is_extended + signature.text()
    session, report = load(text, steps=200_000)
    for error in report.errors:
        assert error.kind not in ("internal", "syntax", "type"), (seed, error.message, text)
    routes = {"normal": accepted_normally(signature, session, report)}
    routes["kernel"] = accepted_by_the_kernel(session)
    counts["normal", "total", "accepted", "only if extended"] += sum(
        job.is_extended for job in claim_jobs(session) if job.claim.kind == "total"
    )
    evaluator = Evaluator(signature)
    claims = {"total": FAMILIES, "reduces": signature.relations, "unique": signature.unique}
    for kind, families in claims.items():
        for family in families:
            verdict, context, input = evaluator.verdict(kind, family)
            for route, accepted in routes.items():
                outcome = "accepted" if (kind, family) in accepted else "refused"
                counts[route, kind, outcome, verdict] += 1
                counts.update((route, kind, outcome, name) for name in features(signature, family))
                if (outcome, verdict) == ("accepted", "false"):
                    place = f"seed {seed}, {route}: %{kind} of {family}"
                    faults.append(f"{place} is false of {input} in {context}\n{text}")


@pytest.fixture(scope="module", params=[False, True], ids=["as Twelf", "extended"])
def is_extended(request):
    return request.param


@pytest.fixture(scope="module")
def findings(is_extended):
    counts, faults = Counter(), []
    for seed in range(SEEDS):
        run_deep(lambda seed=seed: examine(seed, counts, faults, is_extended))
    for route, kind, outcome in sorted({key[:3] for key in counts}):
        row = {key[3]: n for key, n in sorted(counts.items()) if key[:3] == (route, kind, outcome)}
        print(route, kind, outcome, row)
    return counts, faults


def test_no_accepted_claim_is_false(findings):
    assert not findings[1], "\n\n".join(findings[1][:3])


def test_many_theorems_need_the_extended_mode_if_it_is_on(findings, is_extended):
    count = findings[0]["normal", "total", "accepted", "only if extended"]
    assert count >= 20 if is_extended else count == 0


KINDS = ["total", "reduces", "unique"]
FEATURES = ["block", "some", "block clause", "local clause", "higher order", "empty type", "mutual"]


def test_each_feature_is_in_claims_that_pass_and_in_claims_that_fail(findings, is_extended):
    counts, kinds = findings[0], ["total"] if is_extended else KINDS
    wanted = [*itertools.product(kinds, FEATURES), ("total", "recursion on an output")]
    for route, outcome in itertools.product(["normal", "kernel"], ["accepted", "refused"]):
        for kind, feature in wanted:
            least = 10 if route == "kernel" else 5 if kind == "total" else 2
            assert counts[route, kind, outcome, feature] >= least, (route, kind, outcome, feature)


def test_the_evaluator_refutes_false_claims_and_seldom_gives_up(findings):
    counts = findings[0]
    for route, kind in itertools.product(["normal", "kernel"], KINDS):
        accepted = counts[route, kind, "accepted", "any"]
        assert counts[route, kind, "refused", "false"] >= 20
        assert counts[route, kind, "accepted", "unknown"] <= accepted // 100
