"""If `%total` accepts a random relation, a naive evaluator finds an output for every small input.

Terms are variables (strings) or tuples of a constructor and its arguments.
"""

import itertools
import random

from hypothesis import given
from hypothesis import strategies as st
from support import errors

ARITY = {"e": 0, "w": 1, "n": 2}
E = ("e",)
SMALL = [E, ("w", E), ("w", ("w", E)), ("n", E, E), ("n", ("w", E), E), ("w", ("n", E, ("w", E)))]
ORDERS = ["A", "B", "{A B}", "{B A}", "[A B]", "{}"]


def variables(term):
    return [term] if isinstance(term, str) else [v for arg in term[1:] for v in variables(arg)]


def random_term(rng, names, size):
    if names and rng.random() < 0.75:
        return rng.choice(names)
    head = rng.choice(list(ARITY)) if size else "e"
    return (head, *[random_term(rng, names, size - 1) for _ in range(ARITY[head])])


def patterns(rng, fresh, size):
    """Patterns that between them match everything."""
    if size == 0 or rng.random() < 0.4:
        return [next(fresh)]
    inner = patterns(rng, fresh, size - 1)
    return [E, *[("w", p) for p in inner], ("n", next(fresh), next(fresh))]


def random_clauses(rng, callees):
    """Mostly right, with a slip here and there."""
    fresh = (f"V{number}" for number in itertools.count())
    clauses = []
    for a, b in itertools.product(patterns(rng, fresh, 2), patterns(rng, fresh, 1)):
        if rng.random() < 0.02:
            continue
        if isinstance(b, str) and variables(a) and rng.random() < 0.04:
            b = variables(a)[0]
        known, premises = variables(a) + variables(b), []
        for _ in range(rng.choice([0, 0, 0, 1, 1, 2]) if variables(a) != [a] else 0):
            inputs = [random_term(rng, known if rng.random() < 0.3 else variables(a), 1)]
            inputs.append(b if rng.random() < 0.5 else random_term(rng, known, 1))
            output = next(fresh) if rng.random() < 0.95 else random_term(rng, [*known, "W"], 1)
            if known:
                premises.append((rng.choice(callees), *inputs, output))
                known += variables(output)
        result = random_term(rng, variables(a) if rng.random() < 0.7 else known, 1)
        clauses.append(((a, b, result), premises))
    return clauses


def show(term):
    return term if isinstance(term, str) else f"({' '.join([term[0], *map(show, term[1:])])})"


def random_program(rng):
    program, text = {}, "t : type. e : t. w : t -> t. n : t -> t -> t.\n"
    for family, callees in [("p", "p"), ("q", "pq")]:
        program[family] = random_clauses(rng, callees)
        text += f"{family} : t -> t -> t -> type. %mode {family} +A +B -C.\n"
        for head, premises in program[family]:
            text += f"- : {' <- '.join(map(show, [(family, *head), *premises]))}.\n"
        text += f"%worlds () ({family} _ _ _).\n"
        if family == "p" and rng.random() < 0.3:
            text += f"%reduces C {rng.choice(['<', '<=', '<=', '<='])} A (p A _ C).\n"
        text += f"%total {rng.choice(ORDERS + ['A'] * 6)} ({family} A B _).\n"
    return program, text


def match(pattern, value, bound):
    if isinstance(pattern, str):
        return bound.setdefault(pattern, value) == value
    pairs = zip(pattern[1:], value[1:], strict=False)
    return pattern[0] == value[0] and all(match(p, v, bound) for p, v in pairs)


def fill(term, bound):
    return bound[term] if isinstance(term, str) else (term[0], *[fill(a, bound) for a in term[1:]])


def evaluate(program, family, a, b, callers=()):
    """The first clause that matches must succeed, and no call may repeat one that waits for it."""
    assert (family, a, b) not in callers
    for (first, second, result), premises in program[family]:
        bound = {}
        if match(first, a, bound) and match(second, b, bound):
            for callee, x, y, output in premises:
                stack = (*callers, (family, a, b))
                value = evaluate(program, callee, fill(x, bound), fill(y, bound), stack)
                assert match(output, value, bound)
            return fill(result, bound)
    raise AssertionError(f"no clause for {family} {show(a)} {show(b)}")


def is_accepted_and_right(rng):
    program, text = random_program(rng)
    found = errors(text)
    assert not any(error.kind in ("internal", "syntax", "type") for error in found)
    if not found:
        for family, a, b in itertools.product(program, SMALL, SMALL):
            evaluate(program, family, a, b)
    return not found


@given(st.integers())
def test_an_accepted_relation_is_total(seed):
    is_accepted_and_right(random.Random(seed))


def test_the_generator_makes_both_total_and_partial_relations():
    accepted = sum(is_accepted_and_right(random.Random(seed)) for seed in range(60))
    assert 6 <= accepted <= 54
