"""From the parse tree of a declaration to the declaration, in the scope where it stands."""

from __future__ import annotations

from typing import Final, final

from lfpy.syntax import declarations as d
from lfpy.syntax import lexer
from lfpy.syntax.diagnostics import reject
from lfpy.syntax.fixity import TermReader
from lfpy.syntax.lexer import Tokens, is_variable_name
from lfpy.syntax.parser import Node, max_nesting, too_nested
from lfpy.syntax.scope import MAX_PRECEDENCE, Fixity, Scope
from lfpy.syntax.source import Span
from lfpy.syntax.surface import Binder, Expr, quantify

_SIGNS: Final = ("-1", "+", "-", "*")
_LISTS: Final = (
    "freeze",
    "thaw",
    "subord",
    "deterministic",
    "tabled",
    "keep_table",
    "use",
    "compile",
)


def read_declaration(tokens: Tokens, node: Node, scope: Scope) -> d.Declaration:
    return Reader(tokens, scope).form(node.children[0], tokens.span(node.first, node.stop))


@final
class Reader:
    def __init__(self, tokens: Tokens, scope: Scope) -> None:
        self.tokens = tokens
        self.terms = TermReader(tokens, scope)

    def form(self, node: Node, span: Span) -> d.Declaration:
        declaration = self._form(node, span)
        declaration.span = span
        declaration.keyword = "" if node.rule == "constant" else self.tokens.texts[node.first][1:]
        return declaration

    def _form(self, node: Node, span: Span) -> d.Declaration:
        rule, parts = node.rule, node.children
        if rule in ("constant", "define"):
            return self._constant(node)
        if rule in ("abbrev", "clause"):
            return self._constant(parts[0])
        if rule in ("mode", "covers", "unique"):
            return d.ModeDeclaration([self._mode(part) for part in parts])
        if rule == "worlds":
            return d.WorldsDeclaration(self._words(parts[0].children), self._calls(parts[1:]))
        if rule in ("total", "terminates"):
            return d.OrderDeclaration(self._order(parts[0], 0), self._calls(parts[1:]))
        if rule == "reduces":
            left, right = self._order(parts[0], 0), self._order(parts[2], 0)
            relation = self._word(parts[1]).text
            return d.ReducesDeclaration(left, relation, right, self._calls(parts[3:]))
        if rule == "block":
            return d.BlockDeclaration(self._new_name(parts[0]), self._schema(parts[1:]), [])
        if rule == "block_union":
            members = self._words(parts[1].children)
            return d.BlockDeclaration(self._new_name(parts[0]), None, members)
        if rule == "fixity":
            return self._fixity(node)
        if rule == "name_preference":
            return self._name_preference(parts)
        if rule in _LISTS:
            return d.NamesDeclaration(self._words(parts))
        if rule in ("query", "querytabled"):
            proof, goal = self.goal(parts[2])
            return d.QueryDeclaration(self._bound(parts[0]), self._bound(parts[1]), proof, goal)
        if rule == "solve":
            return self._solve(parts)
        if rule == "theorem":
            return self._theorem(parts)
        if rule in ("prove", "establish"):
            self._number(parts[0])
            return d.ProveDeclaration(self._order(parts[1], 0), self._calls(parts[2:]))
        if rule == "assertion":
            return d.AssertDeclaration(self._calls(parts))
        if rule == "trustme":
            return d.TrustDeclaration(self.form(parts[0], span))
        if rule in ("module", "opening"):
            return self._module(node)
        return d.UnsupportedDeclaration()

    def _module(self, node: Node) -> d.ModuleDeclaration:
        name: d.Word | None = None
        source: d.Word | None = None
        instances: list[d.Instance] = []
        for part in node.children:
            if part.rule == "label":
                name = self._new_name(part)
            elif part.rule == "name":
                source = self._word(part)
            else:
                path, value = part.children[0], part.children[1]
                place = (value.first, value.stop)
                is_structure = value.rule == "name"
                instances.append(d.Instance(self._word(path), is_structure, self.tokens, place))
        word = self.tokens.texts[node.first]
        if source is None:
            form = "closing" if word == "}" else "opening"
        elif word == "%open" or (word == "%struct" and self.tokens.texts[node.first + 2] == "="):
            form = "structure"
        else:
            form = "signature"
        return d.ModuleDeclaration(form, name, source, instances)

    def _span(self, node: Node) -> Span:
        return self.tokens.span(node.first, node.stop)

    def _word(self, node: Node) -> d.Word:
        return self._word_at(node.first)

    def _word_at(self, token: int) -> d.Word:
        return d.Word(self.tokens.texts[token], self.tokens.span(token, token + 1))

    def _words(self, nodes: list[Node]) -> list[d.Word]:
        return [self._word(node) for node in nodes]

    def _variable(self, node: Node) -> d.Word:
        word = self._word(node)
        if not is_variable_name(word.text):
            raise reject("syntax", f"expected an upper-case name, found `{word.text}`", word.span)
        return word

    def _new_name(self, node: Node) -> d.Word:
        word = self._word(node)
        if "." in word.text:
            message = f"`{word.text}` cannot be declared: a dot between names is a module qualifier"
            raise reject("syntax", message, word.span)
        return word

    def _bare_name(self, node: Node) -> d.Word:
        word = self._word(node)
        if "." in word.text and self.terms.scope.names.get(word.text) is not None:
            error = reject("syntax", "this directive takes no qualified name", word.span)
            path, _, name = word.text.rpartition(".")
            error.diagnostic.help.append(f"after `%open {path}.`, it can be called `{name}`")
            raise error
        return word

    def _number(self, node: Node) -> int:
        word = self._word(node)
        if not (word.text.isascii() and word.text.isdigit() and len(word.text) < 19):
            raise reject("syntax", f"expected a number, found `{word.text}`", word.span)
        return int(word.text)

    def _bound(self, node: Node) -> int | None:
        return None if self.tokens.texts[node.first] == "*" else self._number(node)

    def _term(self, node: Node) -> Expr:
        return self.terms.read(node.first, node.stop)

    def _constant(self, node: Node) -> d.ConstantDeclaration:
        name = self._new_name(node.children[0])
        type: Expr | None = None
        body: Expr | None = None
        for part in node.children[1:]:
            if part.rule == "classifier":
                type = self._term(part.children[0])
            else:
                body = self._term(part.children[0])
        if body is None and name.text == "_":
            raise reject("syntax", "only a definition can go without a name", name.span)
        return d.ConstantDeclaration(name, type, body)

    def _fixity(self, node: Node) -> d.FixityDeclaration:
        form = self.tokens.texts[node.first][1:]
        if form == "infix":
            form = self.tokens.texts[node.first + 1]
        precedence = self._number(node.children[0])
        if precedence > MAX_PRECEDENCE:
            message = f"a precedence is at most {MAX_PRECEDENCE}"
            raise reject("syntax", message, self._span(node.children[0]))
        return d.FixityDeclaration(self._bare_name(node.children[1]), Fixity(form, precedence))

    def _name_preference(self, parts: list[Node]) -> d.NamePreference:
        variables = [self._variable(name).text for name in parts[1].children]
        parameter = self._word(parts[2].children[0]).text if parts[2:] else variables[0].lower()
        return d.NamePreference(self._bare_name(parts[0]), variables[0], parameter)

    def _binder(self, node: Node) -> Binder:
        """The binder stays in scope for the rest of the declaration."""
        type = self._term(node.children[1]) if len(node.children) > 1 else None
        return self.terms.bind(node.children[0].first, type)

    def _context(self, node: Node) -> list[Binder]:
        if len(node.children) > max_nesting() // 4:
            raise too_nested()
        return [self._binder(binder) for binder in node.children]

    def _schema(self, parts: list[Node]) -> d.Schema:
        some = self._context(parts[0].children[0]) if len(parts) > 1 else []
        schema = d.Schema(some, self._context(parts[-1]))
        self.terms.bound.clear()
        return schema

    def _calls(self, nodes: list[Node]) -> list[d.Call]:
        calls = []
        for node in nodes:
            args = [self._variable(arg) for arg in node.children[1:]]
            calls.append(d.Call(self._bare_name(node.children[0]), args, self._span(node)))
        return calls

    def _order(self, node: Node, depth: int) -> d.OrderSpec:
        if depth > max_nesting():
            raise too_nested()
        if node.rule == "argument":
            names = [self._variable(name) for name in node.children]
            return d.OrderSpec(node.rule, names, [], self._span(node))
        parts = [self._order(part, depth + 1) for part in node.children]
        return d.OrderSpec(node.rule, [], parts, self._span(node))

    def _mode(self, node: Node) -> d.ModeSpec:
        if node.rule == "full_mode":
            return self._full_mode(node)
        signs, names = [], []
        for word in self._words(node.children[1:]):
            sign = _sign_of(word.text)
            name = word.text[len(sign) :]
            if not sign or not name or not is_variable_name(name):
                message = f"expected a mode such as `+X`, `-X` or `*X`, found `{word.text}`"
                raise reject("syntax", message, word.span)
            signs.append(sign)
            names.append(d.Word(name, word.span))
        return d.ModeSpec(self._bare_name(node.children[0]), None, signs, names)

    def _full_mode(self, node: Node) -> d.ModeSpec:
        kinds, texts = self.tokens.kinds, self.tokens.texts
        at = node.first
        if texts[at] not in _SIGNS:
            message = f"expected `+`, `-` or `*` before this binder, found `{texts[at]}`"
            raise reject("syntax", message, self._word_at(at).span)
        signs, names, binders = [], [], []
        while texts[at] in _SIGNS and kinds[at + 1] == lexer.OPEN_BRACE:
            close, depth = at + 1, 1
            while depth:
                close += 1
                depth += int(texts[close] == "{") - int(texts[close] == "}")
            type = self.terms.read(at + 4, close) if kinds[at + 3] == lexer.COLON else None
            signs.append(texts[at])
            names.append(self._word_at(at + 2))
            binders.append(self.terms.bind(at + 2, type))
            at = close + 1
        whole = quantify(binders, self.terms.read(at, node.stop))
        if whole.height > max_nesting():
            raise too_nested()
        self.terms.bound.clear()
        return d.ModeSpec(None, whole, signs, names)

    def goal(self, node: Node) -> tuple[d.Word | None, Expr]:
        """A query's term, and the name before its colon if there is one."""
        first, kinds = node.first, self.tokens.kinds
        is_named = kinds[first] == lexer.NAME and kinds[first + 1] == lexer.COLON
        if is_named and is_variable_name(self.tokens.texts[first]):
            return self._word_at(first), self.terms.read(first + 2, node.stop)
        return None, self._term(node)

    def _solve(self, parts: list[Node]) -> d.SolveDeclaration:
        defines = []
        for part in parts[:-2]:
            define = self.form(part, self._span(part))
            assert isinstance(define, d.ConstantDeclaration)
            defines.append(define)
        return d.SolveDeclaration(defines, self._new_name(parts[-2]), self._term(parts[-1]))

    def _theorem(self, parts: list[Node]) -> d.TheoremDeclaration:
        schemas: list[d.Schema] = []
        binders: list[Binder] = []
        implicit = inputs = 0
        for part in parts[1:]:
            if part.rule == "schemas":
                schemas = [self._schema(schema.children) for schema in part.children]
                continue
            binders += self._context(part.children[0])
            if part.rule == "forall_implicit":
                implicit = len(binders)
            if part.rule != "exists":
                inputs = len(binders)
        return d.TheoremDeclaration(self._new_name(parts[0]), schemas, binders, implicit, inputs)


def _sign_of(text: str) -> str:
    for sign in _SIGNS:
        if text.startswith(sign):
            return sign
    return ""
