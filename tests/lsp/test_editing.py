"""Rename, signature help, inlay hints and formatting, through a real client."""

import sys

import pytest
from lsprotocol import types
from pygls.exceptions import JsonRpcException
from pytest_lsp import make_test_lsp_client
from support import NAT

from lfpy.syntax.layout import formatted

pytestmark = pytest.mark.asyncio(loop_scope="module")

EVERYWHERE = types.Range(types.Position(0, 0), types.Position(999, 0))


async def rename(editor, uri, place, new):
    params = types.RenameParams(new_name=new, **editor.at(uri, place))
    return (await editor.client.text_document_rename_async(params)).changes


async def hints(editor, uri, place=EVERYWHERE):
    params = types.InlayHintParams(types.TextDocumentIdentifier(uri), place)
    found = await editor.client.text_document_inlay_hint_async(params)
    return [(hint.position.line, hint.position.character, hint.label) for hint in found]


async def layout(editor, uri):
    document, options = types.TextDocumentIdentifier(uri), types.FormattingOptions(4, True)
    params = types.DocumentFormattingParams(document, options)
    return list(await editor.client.text_document_formatting_async(params))


def configure(editor, settings):
    editor.client.workspace_did_change_configuration(types.DidChangeConfigurationParams(settings))


def starts(edits):
    return [(edit.range.start.line, edit.range.start.character) for edit in edits]


async def test_rename_reaches_closed_files_as_they_are_now(editor, tmp_path):
    nat, use = tmp_path / "nat.elf", tmp_path / "use.elf"
    nat.write_text("nat : type.\nz : nat.\n")
    use.write_text("a = z.\n")
    (tmp_path / "sources.cfg").write_text("nat.elf\nuse.elf\n")
    uri = editor.open(nat)
    await editor.settle()
    use.write_bytes("\ufeffa = z.\r\n𝟘 = z. % z\r\n".encode())
    changes = await rename(editor, uri, "|z :", "zéro")
    assert {name: starts(edits) for name, edits in changes.items()} == {
        uri: [(1, 0)],
        use.as_uri(): [(0, 4), (1, 5)],
    }


async def test_rename_is_refused_if_a_file_cannot_be_read(editor, tmp_path):
    (tmp_path / "nat.elf").write_text(NAT)
    (tmp_path / "sources.cfg").write_text("nat.elf\ngone.elf\n")
    uri = editor.open(tmp_path / "nat.elf")
    with pytest.raises(JsonRpcException, match=r"cannot read .*gone\.elf") as refusal:
        await rename(editor, uri, "|z :", "zero")
    assert refusal.value.code == types.LSPErrorCodes.RequestFailed


async def test_prepare_rename_leaves_out_the_sign_of_a_mode(editor):
    uri = editor.open("untitled:mode", NAT + "𝕡 : nat -> type. %mode 𝕡 +N1.")
    prepare = editor.client.text_document_prepare_rename_async
    found = await prepare(types.PrepareRenameParams(**editor.at(uri, "|+N1")))
    assert editor.text(uri, found.range) == found.placeholder == "N1"
    assert await prepare(types.PrepareRenameParams(**editor.at(uri, "%mo|de"))) is None


async def test_signature_help_marks_arguments_in_code_units(editor):
    uri = editor.open("untitled:help", NAT + "𝕡 : nat -> nat -> type.\na : 𝕡 z ")
    params = types.SignatureHelpParams(**editor.at(uri, "𝕡 z |"))
    found = await editor.client.text_document_signature_help_async(params)
    [signature] = found.signatures
    assert signature.label == "𝕡 (nat) (nat) : type"
    assert [tuple(each.label) for each in signature.parameters] == [(3, 8), (9, 14)]
    assert found.active_parameter == signature.active_parameter == 1


async def test_inlay_hints_are_off_until_they_are_asked_for(start_editor):
    text = (
        "tm : type. lam : (tm -> tm) -> tm. ok : tm -> type.\r\n"
        "𝕒 : ok (lam [x] E x) <- {y} {z:tm} ok (E y) <- ok (F : tm).\r\n"
        "bad : ok ok X.\r\n"
        "b : ok M.\r\n"
    )
    async with start_editor() as editor:
        editor.client.feature(types.WORKSPACE_INLAY_HINT_REFRESH)(lambda _: None)
        uri = editor.open("untitled:hints", text)
        assert await hints(editor, uri) == []
        configure(editor, {"lfpy": {"inlayHints": True}})
        configure(editor, {"lfpy": {"inlayHints": "no"}})
        expected = [(1, 15, ":tm"), (1, 18, ":tm -> tm"), (1, 27, ":tm"), (3, 8, ":tm")]
        assert await hints(editor, uri) == expected
        below = types.Range(types.Position(2, 0), EVERYWHERE.end)
        assert await hints(editor, uri, below) == expected[3:]
        configure(editor, {"lfpy": {"inlayHints": False}})
        assert await hints(editor, uri) == []
        # Told of a change but not what it is, the server asks.
        editor.client.set_configuration({"inlayHints": True}, section="lfpy")
        configure(editor, None)
        await editor.settle()
        assert await hints(editor, uri) == expected


async def test_an_initialization_option_turns_inlay_hints_on(tmp_path):
    client, uri = make_test_lsp_client(), "untitled:option"
    await client.start_io(sys.executable, "-m", "lfpy", "lsp", cwd=tmp_path)
    try:
        options = {"initialization_options": {"inlayHints": True}}
        await client.initialize_session(
            types.InitializeParams(types.ClientCapabilities(), **options)
        )
        item = types.TextDocumentItem(uri, "twelf", 1, NAT + "p : nat -> type. a : p N.")
        client.text_document_did_open(types.DidOpenTextDocumentParams(item))
        params = types.InlayHintParams(types.TextDocumentIdentifier(uri), EVERYWHERE)
        found = await client.text_document_inlay_hint_async(params)
        assert [hint.label for hint in found] == [":nat"]
    finally:
        await client.shutdown_session()
        await client.stop()


@pytest.mark.parametrize("line_end", ["\n", "\r\n"])
async def test_formatting_gives_the_layout_of_fmt(editor, line_end):
    text = "𝕟   :type.  % kept\n\n\n\n\nz:𝕟.   s :  𝕟  ->  𝕟 .".replace("\n", line_end)
    uri = editor.open("untitled:layout", text)
    for edit in reversed(await layout(editor, uri)):
        assert not editor.text(uri, edit.range).strip()
        editor.apply(uri, edit)
    assert editor.texts[uri] == formatted(text) != text
    assert await layout(editor, uri) == []


async def test_formatting_leaves_alone_what_is_no_signature(editor, tmp_path):
    assert await layout(editor, editor.open("untitled:broken", "a  :  (type.")) == []
    assert await layout(editor, editor.open(tmp_path / "sources.cfg", "% a\n\n\n\n\n")) == []
