"""Type errors."""

from __future__ import annotations

from lfpy.elaborate.failures import CyclicVariable, LeftOver, ShapeMismatch, TypeMismatch
from lfpy.explain.declarations.free_variables import offer_applications
from lfpy.explain.tools.hint_budget import allowance
from lfpy.explain.tools.sketch import atom
from lfpy.explain.tools.source_text import bare, declared_terms, words
from lfpy.explain.tools.wording import MAX_LISTED, code, counted, short_printer, with_lines
from lfpy.kernel.budget import Budget
from lfpy.kernel.substitution import is_defined, unfold
from lfpy.kernel.terms import App, Constant, Head, Lam, Pi, Term
from lfpy.search.answers import waiting_goal
from lfpy.syntax.diagnostics import Diagnostic
from lfpy.syntax.lexer import is_variable_name
from lfpy.syntax.scope import Scope
from lfpy.syntax.source import Span
from lfpy.syntax.surface import Apply, Bind, Name
from lfpy.syntax.telescope import telescope_of
from lfpy.unify.resolution import Collector, resolve
from lfpy.unify.shapes import (
    KIND_SHAPE,
    TYPE_SHAPE,
    Atom,
    Function,
    Open,
    Shape,
    leaves,
    settle,
)
from lfpy.unify.solver import equate, unify
from lfpy.unify.store import Store
from lfpy.unify.unknowns import Unknown, follow
from totality.facts import Facts

_BLANK = atom("_")


def shape_mismatch(found: Diagnostic, failure: ShapeMismatch, facts: Facts, span: Span) -> None:
    expected, actual, expr = failure.expected, failure.found, bare(failure.expr)
    scope = facts.development.scope
    found.message = f"expected {_thing(expected, scope)}, found {_thing(actual, scope)}"
    head = expr.function if isinstance(expr, Apply) else expr
    short = _arity(actual) - _arity(expected)
    budget = allowance(facts)
    ends = leaves(expected, budget)[-1], leaves(actual, budget)[-1]
    culprit = None if failure.within is None else failure.within.text
    if any(isinstance(end, Open) for end in ends) and ends[0] is ends[1]:
        found.message = "no type fits here: it would have to contain itself"
    elif isinstance(head, Name) and isinstance(head.meaning, Constant):
        if short > 0 and ends[0] is ends[1]:
            found.label = f"{code(head.text)} needs {counted(short, 'more argument')}"
            culprit = head.text
            if isinstance(expr, Name) and failure.within is not None:
                found.help.append(f"put parentheses around {code(head.text)} and its arguments")
        elif settle(expected) is TYPE_SHAPE and ends[1] is not TYPE_SHAPE:
            found.label = f"{code(head.text)} is an object, not a type family"
            culprit = head.text
    elif isinstance(head, Name):
        _earlier_use(found, head.text, span)
        for written in declared_terms(span, scope) if short else []:
            offer_applications(found, written, head.text, "it is a function, so apply it:")
    elif isinstance(expr, Bind) and expr.is_pi and ends[0] is not TYPE_SHAPE:
        found.help.append("`{x} B` is a type; the function is written `[x] M`")
    elif isinstance(expr, Bind) and settle(expected) is TYPE_SHAPE:
        found.help.append("`[x] M` is a function; the type is written `{x} B`")
    meaning = facts.development.scope.names.get(culprit or "")
    if isinstance(meaning, Constant) and meaning in facts.development.origins:
        origin = facts.development.origins[meaning]
        found.related.append((origin.name, f"{code(meaning.name)} is declared here"))
    families = [
        leaf.family
        for side in (expected, actual)
        for leaf in leaves(side, budget)
        if isinstance(leaf, Atom)
    ]
    for family in dict.fromkeys(families):
        _tell_hidden(found, family, facts)


def _tell_hidden(found: Diagnostic, family: Constant | None, facts: Facts) -> None:
    origins = facts.development.origins
    current = None if family is None else facts.development.scope.names.get(family.name)
    if (
        family in origins
        and family is not None
        and isinstance(current, Constant)
        and current is not family
        and current in origins
    ):
        name = code(family.name)
        found.related.append((origins[family].name, f"this is {code(f'%{family.name}%')}"))
        found.related.append((origins[current].name, f"this hides it, and is {name} from here on"))


def _arity(shape: Shape) -> int:
    count = 0
    while isinstance(shape := settle(shape), Function):
        shape, count = shape.result, count + 1
    return count


def _thing(shape: Shape, scope: Scope) -> str:
    """What a term is whose classifier has this shape."""
    end = shape = settle(shape)
    while isinstance(end, Function):
        end = settle(end.result)
    if shape is TYPE_SHAPE:
        return "a type"
    if shape is KIND_SHAPE:
        return "a kind"
    if end is TYPE_SHAPE:
        return f"a type family of kind {code(_shape(shape, 12, scope))}"
    noun = "a function" if isinstance(shape, Function) else "a term"
    return f"{noun} of type {code(_shape(shape, 12, scope))}"


def _shape(shape: Shape, room: int, scope: Scope) -> str:
    """As a type, with `_` for each index."""
    shape = settle(shape)
    if isinstance(shape, Function) and room > 0:
        domain = _shape(shape.domain, room // 2, scope)
        domain = f"({domain})" if isinstance(settle(shape.domain), Function) else domain
        return f"{domain} -> {_shape(shape.result, room - 1, scope)}"
    if isinstance(shape, Atom) and shape.family is not None:
        return short_printer(scope).head(shape.family) + " _" * (
            len(telescope_of(shape.family).domains) - shape.family.implicit
        )
    return shape.show(room)


def _earlier_use(found: Diagnostic, name: str, span: Span) -> None:
    """A variable has one type, which its other uses may have settled."""
    assert found.span is not None
    for word in words(span):
        if word.text == name and not found.span.start <= word.start < found.span.end:
            found.related.append((word, f"{code(name)} is also used here, and has only one type"))
            return


def type_mismatch(found: Diagnostic, failure: TypeMismatch, facts: Facts, span: Span) -> None:
    found.message = "this term does not have the type that is needed here"
    scope, store, budget = facts.development.scope, failure.store, allowance(facts)
    names = [entry.name for entry in failure.context.entries()] if failure.context else []
    mark, own_budget, store.budget = store.mark(), store.budget, budget
    try:
        clash = _Clash(store, names, failure.expected, failure.found)
        # What unifies before the clash is filled in, so that the two types differ only there.
        sides = [_blanked(side, budget) for side in (failure.expected, failure.found)]
        shown = [short_printer(scope, names).show(side) for side in sides]
        found.notes.append(f"expected  {shown[0]}\nfound     {shown[1]}")
        _differing_parts(found, clash, scope)
    finally:
        store.undo(mark)
        store.budget = own_budget
    name = failure.span.text if failure.span else ""
    if name and is_variable_name(name) and scope.lookup(name) is None:
        _earlier_use(found, name, span)


class _Clash:
    """The smallest parts of two terms that do not unify. `names` are the binders around them."""

    def __init__(self, store: Store, names: list[str], left: Term, right: Term) -> None:
        self.store = store
        self.names = list(names)
        self.hidden_in: Constant | None = None  # If they lie in an implicit argument of this.
        self.left, self.right = follow(left), follow(right)
        while (inner := self._inner()) is not None:
            self.left, self.right = follow(inner[0]), follow(inner[1])

    def _inner(self) -> tuple[Term, Term] | None:
        left, right = self.left, self.right
        self.store.budget.step()
        if isinstance(left, Pi) and isinstance(right, Pi):
            if not self._unifies(left.domain, right.domain):
                return left.domain, right.domain
            self.names.append(left.name or right.name)
            return left.body, right.body
        if isinstance(left, Lam) and isinstance(right, Lam):
            self.names.append(left.name or right.name)
            return left.body, right.body
        if isinstance(left, App) and isinstance(right, App) and left.head is right.head:
            return self._arguments(left, right)
        if isinstance(left, App) and is_defined(left):
            return unfold(left), right
        return (left, unfold(right)) if isinstance(right, App) and is_defined(right) else None

    def _arguments(self, left: App, right: App) -> tuple[Term, Term] | None:
        head = left.head
        if isinstance(head, Constant) and head.theory is not None:
            return None
        for position, pair in enumerate(zip(left.args, right.args, strict=True)):
            if not self._unifies(*pair):
                if isinstance(head, Constant) and position < head.implicit:
                    self.hidden_in = self.hidden_in or head
                return pair
        return None

    def _unifies(self, left: Term, right: Term) -> bool:
        mark = self.store.mark()
        if unify(self.store, left, right):
            return True
        self.store.undo(mark)
        return False


def _differing_parts(found: Diagnostic, clash: _Clash, scope: Scope) -> None:
    store, sides = clash.store, (clash.left, clash.right)
    printer = short_printer(scope, clash.names)
    left, right = (code(printer.show(_blanked(side, store.budget))) for side in sides)
    flexible = [store.flexible(side) for side in sides]
    if _woken_clash(found, clash, scope):
        return
    for unknown, other, text in ((flexible[0], sides[1], right), (flexible[1], sides[0], left)):
        if unknown is None:
            continue
        if store.may_occur(unknown, other):
            found.label = f"an omitted term would have to be {text}, which contains it"
        else:
            found.label = f"an omitted term would have to be {text}, out of that term's scope"
            found.help.append(
                "a free variable is quantified outside the whole declaration, so its type cannot"
                " mention a bound variable; pass that to it, as in `D x`"
            )
        return
    found.label = f"{right} where {left} is needed"
    if left == right:
        found.notes.append(f"these are two different things, both called {left}")
    if clash.hidden_in is not None:
        found.notes.append(f"they differ in an implicit argument of {code(clash.hidden_in.name)}")
    for side in sides:
        if isinstance(side, App) and isinstance(side.head, Unknown) and side.head.name:
            name = code(side.head.name)
            found.help.append(
                f"{name} stands for any term, so it is never set to another;"
                " if the two are meant to be equal, write the same in both places"
            )
            return


def _woken_clash(found: Diagnostic, clash: _Clash, scope: Scope) -> bool:
    """Whether the parts themselves unify, and it is an equation that had waited that then fails."""
    store, mark = clash.store, clash.store.mark()
    failed = None
    if equate(store, clash.left, clash.right):
        pending = list(store.postponed)
        while pending and failed is None:
            equation, before = pending.pop(0), store.mark()
            if not equate(store, equation.left, equation.right):
                store.undo(before)
                failed = [_blanked(side, store.budget) for side in (equation.left, equation.right)]
    store.undo(mark)
    if failed is not None:
        names = ["x"] * max(0, *(side.loose - len(clash.names) for side in failed)) + clash.names
        left, right = (code(short_printer(scope, names).show(side)) for side in failed)
        found.label = f"with this type, {left} would have to be {right}"
        found.notes.append(
            "that equation is from an earlier argument, and had waited for an omitted function"
        )
    return failed is not None


def _blanked(term: Term, budget: Budget) -> Term:
    """`term` as it is by now, with `_` for all that is still unknown."""
    if not term.flex:
        return term
    budget.step()
    term = follow(term)
    if isinstance(term, Lam):
        body = _blanked(term.body, budget)
        return body if body is _BLANK else Lam(term.name, body)
    if isinstance(term, Pi):
        return Pi(term.name, _blanked(term.domain, budget), _blanked(term.body, budget))
    assert isinstance(term, App)
    if isinstance(term.head, Unknown) and not term.head.name:
        return _BLANK
    return App(term.head, [_blanked(arg, budget) for arg in term.args])


def left_over(found: Diagnostic, failure: LeftOver, facts: Facts, span: Span) -> None:
    found.message = "reconstruction cannot determine an omitted term"
    goals = [goal for _, right in failure.equations if (goal := waiting_goal(right)) is not None]
    if goals:
        found.message = "the solution holds only under a constraint that is still undecided"
        found.notes.append(with_lines("it waits for", _shown([[g] for g in goals], failure, facts)))
        found.notes.append("a constant needs a whole proof, and no value is picked for a variable")
        found.help.append("give the variables values, or use `%query`, which allows constraints")
        return
    found.help.append(
        "give the variables their types, as in `(D : of E T)`, or write out what a `_` stands for"
    )
    lines = _shown([list(equation) for equation in failure.equations], failure, facts)
    found.notes.append(with_lines("with `?1` and so on for omitted terms, it is left with", lines))
    found.notes.append("it solves only for a term that is applied to distinct bound variables")


def _shown(equations: list[list[Term]], failure: LeftOver, facts: Facts) -> list[str]:
    budget, lines = allowance(facts), []
    names: dict[Head, str] = {}
    for equation in equations[:MAX_LISTED]:
        sides = [resolve(side, budget) for side in equation]
        collector = Collector(failure.store)
        for side in sides:
            collector.visit(side)
        for unknown in collector.found:
            if not unknown.name:
                names.setdefault(unknown, f"?{len(names) + 1}")
        printer = short_printer(facts.development.scope, ["x"] * max(s.loose for s in sides))
        printer.head_names = names
        lines.append(" = ".join(printer.show(side) for side in sides))
    return lines


def cyclic(found: Diagnostic, failure: CyclicVariable, facts: Facts, span: Span) -> None:
    name = failure.unknown.name
    what = code(name) if name else "an omitted term"
    found.message = f"the type of {what} would have to mention {what if name else 'it'} itself"
    found.span = next((word for word in words(span) if word.text == name), span)
    found.help.append("use two different variables")
