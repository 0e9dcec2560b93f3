"""Goals and code actions in `lfpy lsp`, through a real client."""

import asyncio
from ast import literal_eval

import pytest
from goal_samples import ARG, BETA, TOTAL, preservation
from lsprotocol import types
from pygls.exceptions import JsonRpcException
from support import NAT, lfpy

pytestmark = pytest.mark.asyncio(loop_scope="module")

# Refutation finds nothing, and the search has ever more to try.
HARD = NAT + (
    "plus : nat -> nat -> nat -> type. plus/z : plus z N N.\n"
    "plus/s : plus (s M) N (s P) <- plus M N P.\n"
    "times : nat -> nat -> nat -> type. times/z : times z N z.\n"
    "times/s : times (s M) N Q <- times M N P <- plus N P Q.\n"
    "comm : times M N P -> times N M P -> type. %mode comm +D -E.\n"
    "%worlds () (comm _ _).\n%total D (comm D _).\n"
)


async def actions(editor, uri, place):
    at = editor.at(uri, place)
    cursor = types.Range(at["position"], at["position"])
    params = types.CodeActionParams(at["text_document"], cursor, types.CodeActionContext([]))
    return await editor.client.text_document_code_action_async(params)


async def action(editor, uri, place, title):
    (found,) = [each for each in await actions(editor, uri, place) if each.title.startswith(title)]
    return found


def apply(editor, edit):
    for uri, edits in edit.changes.items():
        for each in reversed(edits):
            editor.apply(uri, each)


async def take(editor, uri, place, title):
    apply(editor, (await action(editor, uri, place, title)).edit)


async def finish_command(editor, uri, place):
    # The test client takes an action with a command for a command, and makes a string of it.
    return literal_eval((await action(editor, uri, place, "Finish the proof")).command)


async def finish(editor, uri, place):
    """Starts the command, as an editor that applies what the server sends."""

    def on_edit(params):
        apply(editor, params.edit)
        return types.ApplyWorkspaceEditResult(True)

    if types.WORKSPACE_APPLY_EDIT not in editor.client.protocol.fm.features:
        editor.client.feature(types.WORKSPACE_APPLY_EDIT)(on_edit)
    command = await finish_command(editor, uri, place)
    params = types.ExecuteCommandParams(command["command"], command["arguments"])
    return asyncio.ensure_future(editor.client.workspace_execute_command_async(params))


async def hover(editor, uri, place):
    params = types.HoverParams(**editor.at(uri, place))
    return (await editor.client.text_document_hover_async(params)).contents.value.split("\n")[1:-1]


async def assert_proved(editor, uri, path):
    assert await editor.problems(uri) == []
    assert (await hover(editor, uri, "%mode |pres"))[-1] == "% proved"
    path.write_text(editor.texts[uri])
    assert "1 theorem proved" in lfpy("check", path).stdout


async def test_preservation_by_splitting_and_filling(editor, tmp_path):
    uri = editor.open(tmp_path / "p.elf", preservation())
    await take(editor, uri, "|%total", "Insert the missing 3 cases")
    for _ in range(3):
        await take(editor, uri, ": pres |D ", "Split `D` into 1 case")
    await take(editor, uri, "(step/fun S) |_", "Add the induction hypothesis: pres D2 S ")
    await take(editor, uri, "(step/fun S) |_", "Fill this goal")
    await take(editor, uri, "(step/arg S) |_", "Fill this goal")
    await take(editor, uri, "|D2) step/beta", "Split `D2` into 1 case")
    assert await editor.problems(uri) == [("mode", "_")]
    await take(editor, uri, "step/beta |_", "Fill this goal")
    await assert_proved(editor, uri, tmp_path / "p.elf")


async def test_preservation_from_the_goals_alone(editor, tmp_path):
    uri = editor.open(tmp_path / "p.elf", preservation())
    await take(editor, uri, "|%total", "Insert the missing 3 cases")
    for goal in ("(step/fun S) |_", "(step/arg S) |_", "step/beta |_"):
        while (first := (await actions(editor, uri, goal))[0]).title.startswith("Split"):
            apply(editor, first.edit)
        await take(editor, uri, goal, "Fill this goal")
    await assert_proved(editor, uri, tmp_path / "p.elf")


async def test_a_split_that_cannot_be_made_is_disabled_and_says_why(editor, tmp_path):
    clause = "c : pres (of/app D2 D1) (step/fun S) _ <- pres D1 S F.\n"
    uri = editor.open(tmp_path / "p.elf", preservation(clause))
    last = (await actions(editor, uri, "S |F."))[-1]
    assert last.edit is None
    assert "pass it to a lemma" in last.disabled.reason


async def test_preservation_by_finishing(editor, tmp_path):
    uri = editor.open(tmp_path / "p.elf", preservation() + "% the end\n")
    await (await finish(editor, uri, "|%total"))
    await assert_proved(editor, uri, tmp_path / "p.elf")
    assert editor.texts[uri].endswith(f"{TOTAL}\n% the end\n")


async def test_finishing_keeps_the_clauses_that_it_can_fill(editor, tmp_path):
    clauses = "mine : pres (of/app A B) (step/fun C) ?f.\nvague : pres D step/beta _.\n"
    uri = editor.open(tmp_path / "p.elf", preservation(clauses))
    await (await finish(editor, uri, "|?f"))
    await assert_proved(editor, uri, tmp_path / "p.elf")
    assert "mine : pres (of/app A B) (step/fun C) (of/app A " in editor.texts[uri]
    assert "vague" not in editor.texts[uri]


async def test_finishing_a_false_theorem_says_why_and_changes_nothing(editor, tmp_path):
    text = preservation().replace("of E' T -> type", "of E' unit -> type")
    uri = editor.open(tmp_path / "p.elf", text)
    await (await finish(editor, uri, "|%total"))
    assert "it is false" in editor.client.messages.pop().message
    assert editor.texts[uri] == text


@pytest.mark.parametrize("is_by_typing", [False, True])
async def test_a_search_shows_progress_lets_others_ask_and_can_be_stopped(
    editor, tmp_path, is_by_typing
):
    uri = editor.open(tmp_path / "hard.elf", HARD)
    await editor.settle()
    reports = editor.client.progress_reports
    before = set(reports)
    running = await finish(editor, uri, "|%total")
    await editor.until(lambda: any(len(reports[token]) > 1 for token in reports.keys() - before))
    (token,) = reports.keys() - before
    assert reports[token][0].cancellable
    assert await hover(editor, uri, "|plus/z") is not None
    assert not running.done()
    if is_by_typing:
        editor.replace(uri, "%worlds", "%worlds ")
    else:
        editor.client.window_work_done_progress_cancel(types.WorkDoneProgressCancelParams(token))
    await running
    assert reports[token][-1].kind == "end"
    assert [kind for kind, _ in await editor.problems(uri)] == ["coverage"]


async def test_an_action_can_be_resolved_in_place_of_the_command(editor, tmp_path):
    uri = editor.open(tmp_path / "p.elf", preservation(ARG))
    late = types.CodeAction("", data=(await finish_command(editor, uri, "|%total"))["arguments"])
    apply(editor, (await editor.client.code_action_resolve_async(late)).edit)
    await assert_proved(editor, uri, tmp_path / "p.elf")
    for data in (late.data, ["nonsense"], 7):
        with pytest.raises(JsonRpcException):
            await editor.client.code_action_resolve_async(types.CodeAction("", data=data))


async def test_hover_on_a_goal_even_in_an_ill_typed_clause(editor, tmp_path):
    clause = "c : pres (of/app D2 D1) (step/fun S) _.\n"
    uri = editor.open(tmp_path / "p.elf", preservation(clause + ARG + BETA))
    expected = await hover(editor, uri, "S) |_")
    assert expected == [
        "% open goal",
        "_ : of (app E2 E) T1",
        "% at hand",
        "D2 : of E T",
        "D1 : of E1 (arr T T1)",
        "S : step E1 E2",
        "% by the induction hypothesis",
        "<- pres D1 S D  % D : of E2 (arr T T1)",
    ]
    editor.replace(uri, "S) _.", "S) _ <- pres S.")
    assert [kind for kind, _ in await editor.problems(uri)] == ["type"]
    assert await hover(editor, uri, "S) |_") == expected
    assert await hover(editor, uri, "D2 |D1") == ["D1 : of E1 (arr T T1)"]


async def test_the_calls_in_a_diagnostic_follow_an_edit_of_the_order(editor, tmp_path):
    clause = "c : pres (of/app D2 D1) (step/fun S) _.\n"
    uri = editor.open(tmp_path / "p.elf", preservation(clause))
    await editor.settle()
    assert "<- pres D1 S" in editor.client.diagnostics[uri][0].message
    editor.replace(uri, TOTAL, "%total {} (pres _ _ _).")
    await editor.settle()
    assert "<- pres D1 S" not in editor.client.diagnostics[uri][0].message


PLUS = "plus : nat -> nat -> nat -> type. %mode plus +M +N -P. plus/z : plus z N N.\n"


@pytest.mark.parametrize(
    "text",
    [
        "c : plsu z z z.",
        "%wrlds () (plus _ _ _).",
        "c : plus (s M) N Q <- (plus P N Q) <- plus M N P.",
        "c : plus (s M) N (s P) <- plus M N P.\n%terminates N (plus _ N _).",
        "e : type. l : (e -> e) -> e. d : e -> type. c : d (l E) <- ({x} d x -> d (E x)).\n"
        "%worlds () (d _).",
    ],
)
async def test_a_hint_with_text_is_an_action_that_cures_its_error(editor, tmp_path, text):
    uri = editor.open(tmp_path / "hint.elf", NAT + PLUS + text)
    assert len(await editor.problems(uri)) == 1
    (error,) = editor.client.diagnostics[uri]
    document = types.TextDocumentIdentifier(uri)
    params = types.CodeActionParams(document, error.range, types.CodeActionContext([error]))
    (found,) = await editor.client.text_document_code_action_async(params)
    apply(editor, found.edit)
    assert await editor.problems(uri) == []
