"""`lfpy lsp`, through a real client."""

import asyncio
import subprocess
import sys

import pytest
from lsprotocol import types
from pygls.exceptions import JsonRpcException
from support import NAT

from lfpy.lsp.outline import TOKEN_TYPES

pytestmark = pytest.mark.asyncio(loop_scope="module")

PLUS = """\
plus : nat -> nat -> nat -> type.
%mode plus +M +N -P.
plus/z : plus z N N. % the base
plus/s : plus (s M) N (s P) <- plus M N P.
%worlds () (plus _ _ _).
%total M (plus M _ _).
"""
TOTAL = "%total M (plus M _ _)."
STEP = "plus/s : plus (s M) N (s P) <- plus M N P.\n"
USE = "one : plus (s z) z _ = plus/s plus/z.\n"
# Each level doubles the work, and none has a solution: it would run for hours.
ENDLESS = (
    "b : nat -> type. b/1 : b (s N) <- b N. b/2 : b (s N) <- b N.\n"
    f"%query 0 * b {'(s ' * 60}z{')' * 60}.\n"
)


@pytest.fixture
def project(tmp_path):
    for name, text in [("nat", NAT), ("plus", PLUS), ("use", USE)]:
        (tmp_path / f"{name}.elf").write_text(text)
    (tmp_path / "sources.cfg").write_text("nat.elf\nplus.elf\nuse.elf\n")
    return tmp_path


async def hover(editor, uri, place):
    found = await editor.client.text_document_hover_async(
        types.HoverParams(**editor.at(uri, place))
    )
    return found and found.contents.value.split("\n")[1:-1]


async def definition(editor, uri, place):
    params = types.DefinitionParams(**editor.at(uri, place))
    found = await editor.client.text_document_definition_async(params)
    return found and where(found)


async def references(editor, uri, place, with_declaration=True):
    context = types.ReferenceContext(with_declaration)
    params = types.ReferenceParams(context=context, **editor.at(uri, place))
    return [where(found) for found in await editor.client.text_document_references_async(params)]


async def completions(editor, uri, place):
    params = types.CompletionParams(**editor.at(uri, place))
    found = await editor.client.text_document_completion_async(params)
    return {item.label: item for item in found.items} if found else {}


async def actions(editor, uri, place):
    at = editor.at(uri, place)
    cursor = types.Range(at["position"], at["position"])
    params = types.CodeActionParams(at["text_document"], cursor, types.CodeActionContext([]))
    return await editor.client.text_document_code_action_async(params)


def where(location):
    start = location.range.start
    return f"{location.uri.rpartition('/')[2]}:{start.line}:{start.character}"


async def test_unsaved_text_is_checked_in_its_configuration(editor, project):
    uri = editor.open(project / "plus.elf")
    assert await editor.problems(uri) == []
    editor.replace(uri, "plus z N N", "plus zero N N")
    assert await editor.problems(uri) == [("type", "zero")]
    editor.replace(uri, "zero", "z")
    assert await editor.problems(uri) == []
    editor.replace(uri, STEP, "")
    assert await editor.problems(uri) == [("coverage", TOTAL)]
    assert (project / "plus.elf").read_text() == PLUS


async def test_errors_in_other_files_come_and_go(editor, project):
    uri, other = editor.open(project / "plus.elf"), (project / "use.elf").as_uri()
    editor.replace(uri, "plus/s", "plus/succ")
    assert await editor.problems(uri) == []
    assert [found.code for found in editor.client.diagnostics[other]] == ["type"]
    editor.close(uri)
    editor.open(project / "nat.elf")
    await editor.settle()
    assert not editor.client.diagnostics[other]


async def test_a_file_left_out_for_an_error_elsewhere_says_so(editor, project):
    nat, plus = editor.open(project / "nat.elf"), editor.open(project / "plus.elf")
    editor.replace(nat, "z : nat", "z : nut")
    assert await editor.problems(plus) == [("unchecked", "plus/z : plus z N N.")]
    assert editor.client.diagnostics[plus][0].related_information[0].location.uri == nat


async def test_a_change_on_disk_is_noticed(editor, project):
    uri = editor.open(project / "plus.elf")
    assert await editor.problems(uri) == []
    (project / "nat.elf").write_text(NAT + "omega : nat.\n")
    await editor.until(lambda: editor.client.diagnostics[uri])
    assert await editor.problems(uri) == [("coverage", TOTAL)]


@pytest.mark.parametrize("absent", ["absent.elf", "absent.cfg"])
async def test_a_fault_of_the_configuration_is_shown_in_it(editor, project, absent):
    uri, configuration = editor.open(project / "plus.elf"), editor.open(project / "sources.cfg")
    editor.replace(configuration, "plus.elf", f"{absent}\nplus.elf")
    assert await editor.problems(configuration) == [("io", absent)]
    assert await editor.problems(uri) == [("unchecked", "p")]
    editor.replace(configuration, absent, "")
    assert await editor.problems(configuration) == await editor.problems(uri) == []


async def test_files_outside_any_configuration(editor, project):
    new, untitled = editor.open(project / "new é.elf", "c : nat."), editor.open("untitled:1", NAT)
    assert await editor.problems(new) == [("type", "nat")]
    assert await editor.problems(untitled) == []
    assert await definition(editor, untitled, "z : n|at") == "untitled:1:1:0"


async def test_stale_work_is_cancelled_and_questions_are_answered_meanwhile(editor, tmp_path):
    uri = editor.open(tmp_path / "slow.elf", NAT + ENDLESS)
    assert await hover(editor, uri, "0 * |b") == ["b : nat -> type."]
    waiting = asyncio.ensure_future(actions(editor, uri, "%qu|ery"))
    assert await hover(editor, uri, "|z :") == ["z : nat."]
    assert not waiting.done()
    editor.replace(uri, "0 * b", "0 * c")
    assert await editor.problems(uri) == [("type", "c")]
    with pytest.raises(JsonRpcException) as refusal:
        await waiting
    assert refusal.value.code == types.LSPErrorCodes.ContentModified


async def test_an_edit_is_reported_before_slow_work_after_it(editor, tmp_path):
    uri = editor.open(tmp_path / "slow.elf", NAT + PLUS + ENDLESS)
    await hover(editor, uri, "0 * |b")
    editor.replace(uri, STEP, "")
    await editor.until(lambda: editor.client.diagnostics.get(uri))
    assert [found.code for found in editor.client.diagnostics[uri]] == ["coverage"]
    editor.replace(uri, "%worlds", f"{STEP}%worlds")
    await editor.until(lambda: not editor.client.diagnostics[uri])


async def test_slow_work_neither_hides_an_error_nor_keeps_a_stale_one(editor, tmp_path):
    uri = editor.open(tmp_path / "slow.elf", f"{NAT}c : oops.\n{ENDLESS}")
    await editor.until(lambda: editor.client.diagnostics.get(uri))
    editor.replace(uri, "oops", "nat")
    editor.replace(uri, "0 * b", "0 * oops")
    assert await editor.problems(uri) == [("type", "oops")]
    editor.replace(uri, "oops", "b")
    await editor.until(lambda: not editor.client.diagnostics[uri])


async def test_each_report_is_true_of_the_version_that_it_names(editor, tmp_path):
    uri = editor.open(tmp_path / "typing.elf", NAT + "c : w1.")
    for version in range(1, 40):
        editor.replace(uri, f"w{version}.", f"w{version + 1}.")
        await asyncio.sleep(0.002 * (version % 4))
    assert await editor.problems(uri) == [("type", "w40")]
    for message in editor.published:
        if message.uri == uri:
            assert all(f"`w{message.version}`" in d.message for d in message.diagnostics)


@pytest.mark.parametrize(("encoding", "column"), [("utf-8", 20), ("utf-16", 15), ("utf-32", 14)])
async def test_columns_and_lines_are_the_protocols(start_editor, tmp_path, encoding, column):
    text = "% a form feed \f and \u2028 end no line\r\n𝔸é∀ : type. c:oops.\r\n"
    async with start_editor(encoding=encoding, client_name="neovim") as editor:
        uri = editor.open(tmp_path / "wide.elf", text)
        assert await editor.problems(uri) == [("type", "oops")]
        assert editor.client.diagnostics[uri][0].range.start == types.Position(1, column)
        editor.replace(uri, "oops", "𝔸é∀")
        assert await editor.problems(uri) == []
        assert await references(editor, uri, "c:𝔸|é") == ["wide.elf:1:0", f"wide.elf:1:{column}"]


async def test_flags_are_those_of_check(start_editor, editor, tmp_path):
    text = NAT + PLUS.replace(STEP, "").replace("%total", "%trustme %total")
    uri = editor.open(tmp_path / "trust.elf", text)
    assert [kind for kind, _ in await editor.problems(uri)] == ["unsafe"]
    async with start_editor("--stdio", "--unsafe") as lenient:
        assert await lenient.problems(lenient.open(tmp_path / "trust.elf", text)) == []
        assert (await hover(lenient, uri, "|plus :"))[-1] == "% taken on trust"


async def test_hover(editor, project):
    plus, use = editor.open(project / "plus.elf"), editor.open(project / "use.elf")
    await editor.settle()
    declared = "plus/s : {M:nat} {N:nat} {P:nat} plus M N P -> plus (s M) N (s P)."
    assert await hover(editor, plus, "plu|s/s") == [declared, "% implicit arguments: M, N, P"]
    here = ["% implicit arguments here:", "%   M = z", "%   N = z", "%   P = z"]
    assert await hover(editor, use, "|plus/s") == [declared, *here]
    assert await hover(editor, use, "|_") == ["_ = s z : nat"]
    assert await hover(editor, plus, "<- plus |M") == ["M : nat"]
    assert await hover(editor, plus, "% the |base") is None
    assert (await hover(editor, use, ": |plus"))[-2:] == [TOTAL, "% proved"]
    editor.replace(plus, STEP, "")
    await editor.settle()
    assert (await hover(editor, use, ": |plus"))[-1] == "% not proved: its check fails"


async def test_hover_on_bound_variables_and_backticks(editor, tmp_path):
    text = NAT + "p : nat -> type. ```: ({n} p n -> p (s n)) -> type.\nc : ``` ([m] [d] F m d)."
    uri = editor.open(tmp_path / "bound.elf", text)
    assert await hover(editor, uri, "{|n}") == ["n : nat"]
    assert await hover(editor, uri, "[|d]") == await hover(editor, uri, "m |d)") == ["d : p m"]
    params = types.HoverParams(**editor.at(uri, "c : |```"))
    assert (await editor.client.text_document_hover_async(params)).contents.value[:5] == "````t"


async def test_hover_under_an_abbreviation(editor, tmp_path):
    text = NAT + "q : nat -> nat -> type. %abbrev r = [a] [b] q b a. c : r N z."
    assert await hover(editor, editor.open(tmp_path / "r.elf", text), "r |N") == ["N : nat"]


async def test_definition_and_references(editor, project):
    uri = editor.open(project / "plus.elf")
    assert await definition(editor, uri, "plus z| N") == "nat.elf:2:0"
    assert await definition(editor, uri, "%total M (|plus") == "plus.elf:0:0"
    assert await definition(editor, uri, "<- plus M N |P") == "plus.elf:3:25"
    assert await references(editor, uri, "|plus/z") == ["plus.elf:2:0", "use.elf:0:30"]
    assert await references(editor, uri, "|plus/z", False) == ["use.elf:0:30"]
    assert await references(editor, uri, "(s |M)") == ["plus.elf:3:17", "plus.elf:3:36"]


async def test_shadowed_names_are_kept_apart(editor, tmp_path):
    text = "a : type.\nb : a.\na : type.\nc : {b:a} a.\n%block l : block {x:a}.\n%worlds (l) (a)."
    uri = editor.open(tmp_path / "s.elf", text)
    assert await references(editor, uri, "b : |a") == ["s.elf:0:0", "s.elf:1:4"]
    assert await references(editor, uri, "|b : a") == ["s.elf:1:0"]
    assert await definition(editor, uri, "{b:|a}") == "s.elf:2:0"
    assert await definition(editor, uri, "(|l)") == "s.elf:4:7"


async def test_symbols(editor, project):
    uri = editor.open(project / "plus.elf")
    editor.replace(uri, "plus z N N", "plus z N (")
    params = types.DocumentSymbolParams(types.TextDocumentIdentifier(uri))
    symbols = await editor.client.text_document_document_symbol_async(params)
    assert [symbol.name for symbol in symbols] == ["plus", "plus/z", "plus/s"]
    assert editor.text(uri, symbols[2].range) == STEP.strip()
    found = await editor.client.workspace_symbol_async(types.WorkspaceSymbolParams("NA"))
    assert [where(symbol.location) for symbol in found] == ["nat.elf:1:0"]


async def test_completion(editor, project):
    uri = editor.open(project / "plus.elf")
    editor.replace(uri, "%worlds", "c : {count:nat} plus Counter plus/ (ount.\n%wor\n%worlds")
    offers = await completions(editor, uri, "Counter plus/|")
    assert list(offers) == ["plus/s", "plus/z"]
    assert offers["plus/z"].detail == "{N:nat} plus z N N"
    assert editor.text(uri, offers["plus/z"].text_edit.range) == "plus/"
    assert list(await completions(editor, uri, "(ount|")) == ["count", "Counter"]
    assert list(await completions(editor, uri, "%wor|\n")) == ["%worlds"]
    assert list(await completions(editor, uri, "plus/z : pl|us")) == ["plus"]
    assert await completions(editor, uri, "% the |base") == {}


async def test_semantic_tokens(editor, tmp_path):
    text = "%{ 𝔸\n}% t : type. + : {x:t} t -> t. %infix left 1 +.\nd = [y] y + X. % é"
    uri = editor.open(tmp_path / "colours.elf", text)
    params = types.SemanticTokensParams(types.TextDocumentIdentifier(uri))
    data = (await editor.client.text_document_semantic_tokens_full_async(params)).data
    line, column, found = 0, 0, []
    for at in range(0, len(data), 5):
        down, right, length, kind, _ = data[at : at + 5]
        line, column = line + down, right if down else column + right
        place = types.Range(types.Position(line, column), types.Position(line, column + length))
        found.append(f"{editor.text(uri, place)}:{TOKEN_TYPES[kind]}")
    assert " ".join(found) == (
        "%{ 𝔸:comment }%:comment t:type type:keyword +:function x:parameter t:type t:type "
        "->:operator t:type %infix:keyword left:keyword 1:number +:function d:function "
        "=:operator y:parameter y:parameter +:function X:variable % é:comment"
    )


async def test_the_missing_cases_are_inserted_before_the_family_freezes(editor, project):
    uri = editor.open(project / "plus.elf")
    assert not await actions(editor, uri, "|%total")
    editor.replace(uri, STEP, "")
    action, _finish = await actions(editor, uri, "|%total")
    (edit,) = action.edit.changes[uri]
    editor.apply(uri, edit)
    lines = editor.texts[uri].split("\n")
    assert lines[2].endswith("% the base")
    assert ": plus (s " in lines[3]
    assert lines[4].startswith("%worlds")
    # What is left for the user is the output of the new clause.
    assert [kind for kind, _ in await editor.problems(uri)] == ["mode"]
    assert editor.client.diagnostics[uri][0].range.start.line == 3


@pytest.mark.parametrize("text", ["", "%{ c", 'c : "', "\0\x1b", "%sig", "}) . %mode [", "%. c"])
async def test_every_request_survives_broken_text(editor, tmp_path, text):
    uri = editor.open(tmp_path / "broken.elf", text)
    document = types.TextDocumentIdentifier(uri)
    for place in (f"|{text}", f"{text}|"):
        assert await hover(editor, uri, place) is None
        assert await definition(editor, uri, place) is None
        assert not await references(editor, uri, place)
        assert not await actions(editor, uri, place)
        await completions(editor, uri, place)
    await editor.client.text_document_semantic_tokens_full_async(
        types.SemanticTokensParams(document)
    )
    await editor.client.text_document_document_symbol_async(types.DocumentSymbolParams(document))
    assert bool(await editor.problems(uri)) == (text not in ("", "%. c"))


async def test_the_server_ends_with_its_input(tmp_path):
    command = [sys.executable, "-m", "lfpy", "lsp"]
    junk = b"Content-Length: 3\r\n\r\n{{{"
    result = subprocess.run(command, input=junk, capture_output=True, cwd=tmp_path, timeout=120)
    assert (result.returncode, result.stderr) == (1, b"")
