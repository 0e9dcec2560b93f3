"""Drives the proof kernel by hand.

Terms are written in full and reach the kernel unchecked, so that a test can give it ill-typed ones.
"""

import re

import pytest
from support import load

from lfpy.kernel.budget import Budget
from lfpy.kernel.terms import TYPE, App, Lam, Pi, variable
from lfpy.syntax.decoding import from_text
from totality.kernel.calls import Part
from totality.kernel.goals import first_goal
from totality.kernel.proofs import (
    Absurd,
    Call,
    Member,
    Proof,
    Return,
    Split,
    Strategy,
    UseEquations,
)
from totality.kernel.statements import (
    ARGUMENT,
    LEXICOGRAPHIC,
    SIMULTANEOUS,
    Decrease,
    Order,
    RefusedError,
    Statement,
)
from totality.kernel.unifier import Setting
from totality.kernel.variables import opened

# Every family but `key` is below `top`. A split names its new variables after the binders here.
SIGNATURE = """
nat : type.  z : nat.  s : {P:nat} nat.
void : type.
key : type.  k : key.
tm : type.  ap : {L:tm} {R:tm} tm.  fn : {B:tm -> tm} tm.
of : tm -> nat -> type.
is : tm -> tm -> type.
le : nat -> nat -> type.
le/z : {K:nat} le z K.
le/s : {I:nat} {J:nat} {H:le I J} le (s I) (s J).
eq : nat -> nat -> type.  refl : {Q:nat} eq Q Q.
top : type.
%subord (void top) (of top) (is top) (le top) (eq top).
%block var : block {x:tm}.
%block other : block {x:tm}.
%block twin : block {x:tm} {y:tm}.
%block typed : some {T:nat} block {x:tm} {d:of x T}.
%block named : some {T:tm} block {x:tm} {d:is x T}.
%block keyed : block {x:tm} {c:key}.
"""


def budget():
    return Budget(5_000_000)


def refused(reason):
    return pytest.raises(RefusedError, match=re.escape(reason))


def variables_of(goal):
    """By name. Of two with one name, the later has a prime."""
    found = {}
    for head in goal.types:
        name = head.name
        while name in found:
            name += "'"
        found[name] = head
    return found


def show(term, goal, depth=0):
    if isinstance(term, Lam):
        return f"[{'uvw'[depth]}] {show(term.body, goal, depth + 1)}"
    if isinstance(term, Pi):
        domain, body = show(term.domain, goal, depth), show(term.body, goal, depth + 1)
        return f"{{{'uvw'[depth]}:{domain}}} {body}"
    names = {head: name for name, head in variables_of(goal).items()}
    head = term.head
    words = ["uvw"[depth - head.loose] if head.loose else names[head] if head.flex else head.name]
    for arg in term.args:
        text = show(arg, goal, depth)
        words.append(f"({text})" if " " in text else text)
    return " ".join(words)


def inputs_of(goal):
    return ", ".join(show(term, goal) for term in goal.inputs if term is not TYPE)


def equations_of(goal):
    return [f"{show(left, goal)} = {show(right, goal)}" for left, right in goal.equations]


def types_of(goal):
    return {name: show(goal.types[head], goal) for name, head in variables_of(goal).items()}


def _read(words, bound, heads):
    if words[-1] in "[{":
        opening, name = words.pop(), words.pop()
        words.pop()
        if opening == "[":
            return Lam(name, _read(words, [*bound, name], heads))
        domain = _read(words, bound, heads)
        words.pop()
        return Pi(name, domain, _read(words, [*bound, name], heads))
    name, args = words.pop(), []
    while words and words[-1] not in ")}":
        if words[-1] == "(":
            words.pop()
            args.append(_read(words, bound, heads))
            words.pop()
        else:
            args.append(_read([words.pop()], bound, heads))
    if name in bound:
        return variable(bound[::-1].index(name), args)
    return TYPE if name == "type" else App(heads[name], args)


def order_of(text, names):
    """A name, `{A B}` or `[A B]`."""
    if text in names:
        return Order(ARGUMENT, names.index(text), [])
    parts = [order_of(name, names) for name in text[1:-1].split()]
    return Order(LEXICOGRAPHIC if text[0] == "{" else SIMULTANEOUS, -1, parts)


class Bench:
    """The signature above, followed by `text`."""

    def __init__(self, text=""):
        self.session, report = load(SIGNATURE + text)
        assert report.ok, [error.message for error in report.errors]
        self.development = self.session.state.development
        self.subordination = self.development.subordination

    def grow(self, text):
        self.session.load(from_text("more.elf", text))
        assert not any(step.is_lost for step in self.session.state.steps)

    def named(self, name):
        return self.development.scope.names.get(name)

    def block(self, block):
        return self.named(block).schema if isinstance(block, str) else block

    def term(self, text, goal=None, bound=(), **more):
        constants = self.development.signature.constants
        # A literal is in no signature, so a definition has to name it.
        defined = [c.definition.head for c in constants if isinstance(c.definition, App)]
        heads = {head.name: head for head in [*defined, *constants]}
        heads |= (variables_of(goal) if goal else {}) | more
        words = re.findall(r"[][(){}:]|[^][(){}:\s]+", text)
        return _read(words[::-1], list(bound), heads)

    def binders(self, text, goal=None):
        return opened(self.term(f"{text} type", goal))[0]

    def statement(self, text, *promises, family="top", blocks=()):
        """`text` has binders, and a `-` before each output. A promise is like `M < N`."""
        binders = self.binders(text.replace("-{", "{"))
        names = [binder.name for binder in binders]
        is_input = [f"-{{{name}:" not in text for name in names]
        schemas = [self.block(block) for block in blocks]
        decreases, equations = (), ()
        for promise in promises:
            left, relation, right = re.split(" (<=|<|=) ", promise)
            if relation == "=":
                equations += ((names.index(left), names.index(right)),)
            else:
                sides = order_of(left, names), order_of(right, names)
                decreases += (Decrease(sides[0], relation == "<", sides[1]),)
        family = self.named(family)
        return Statement(
            self.subordination, family, schemas, binders, is_input, decreases, equations
        )

    def goal(self, text, **options):
        return first_goal(Setting(self.statement(text, **options), self.subordination, budget()))

    def prove(self, statement, strategy, order="{}"):
        return self.prove_group((statement, strategy, order))

    def prove_group(self, *members):
        group = [
            Member(statement, order_of(order, [b.name for b in statement.binders]), strategy)
            for statement, strategy, order in members
        ]
        return Proof(group, self.subordination, budget())

    def give(self, *outputs, **more):
        return Step(lambda goal: Return([self.term(text, goal, **more) for text in outputs]))

    def call(self, callee, inputs, then=None, under="", parts=(), division=None, by=None, **more):
        """A part is a block, a start, values and positions. By default a return follows."""

        def divided(parts, binders, goal):
            names = [binder.name for binder in binders]
            return [
                Part(self.block(b), start, [self.term(v, goal, names[:start]) for v in values], at)
                for b, start, values, at in parts
            ]

        def choose(goal):
            binders = self.binders(under, goal)
            names = [binder.name for binder in binders]
            terms = [self.term(text, goal, names, **more) for text in inputs]
            rule = Call(callee, binders, terms, then or self.give())
            rule.parts, rule.by = divided(parts, binders, goal), by
            for name, theirs in (division or {}).items():
                block = self.block(name)
                rule.division[block] = divided(theirs, block.binders, None)
            return rule

        return Step(choose)


class Step(Strategy):
    def __init__(self, rule_for):
        self.rule_for = rule_for

    def choose(self, goal):
        return self.rule_for(goal)


def split(name, *cases):
    """One strategy for each case, in order."""

    def choose(goal):
        left = list(cases)
        return Split(variables_of(goal)[name], Step(lambda case: left.pop(0).choose(case)))

    return Step(choose)


def use_equations(then):
    return Step(lambda goal: UseEquations(then))


def absurd():
    return Step(lambda goal: Absurd())


def watch(seen, then):
    """Adds each goal to `seen`, and leaves it to `then`."""

    def choose(goal):
        seen.append(goal)
        return then.choose(goal)

    return Step(choose)
