"""Each feature, through a real client and a pipe."""

import asyncio

import pytest
from lsprotocol import types as lsp
from pygls.exceptions import JsonRpcException

import tfs
from tfs.editor.colouring import KINDS

ENTRY = '\nbird := common-noun-lex &\n  [ ORTH < "bird" >, KEY.PRED "_bird_n_rel" ].\n'


def is_sound(codes):
    return set(codes) <= {"dead-type", "rule-type-unused"}


@pytest.mark.parametrize(
    ("right", "wrong", "code", "word"),
    [
        ("bird := common-noun-lex", "bird := common-noun-lx", "undefined-type", "common-noun-lx"),
        ('KEY.PRED "_bird', 'KEY.PRDE "_bird', "unknown-feature", "PRDE"),
        ('"_bird_n_rel" ].', '"_bird_n_rel" ]', "syntax-error", "]"),
        ('"bird" >, KEY', '"bird" > KEY', "syntax-error", "KEY"),
    ],
)  # fmt: skip
async def test_a_slip_in_an_unsaved_buffer_is_marked_and_mended(editor, right, wrong, code, word):
    editor.open("lexicon.tdl", ENTRY)
    meant = editor.text("lexicon.tdl")
    editor.replace("lexicon.tdl", right, wrong)
    mark = await editor.mark("lexicon.tdl", code)
    assert editor.excerpt("lexicon.tdl", mark.range) in (word, "")
    params = lsp.CodeActionParams(
        editor.document("lexicon.tdl"), mark.range, lsp.CodeActionContext([mark])
    )
    action, *_ = await editor.client.text_document_code_action_async(params)
    editor.apply("lexicon.tdl", action.edit.changes[editor.uri("lexicon.tdl")])
    assert editor.text("lexicon.tdl") == meant
    assert await editor.marks("lexicon.tdl", is_sound) == []


async def test_an_edit_marks_the_files_that_it_breaks_until_it_is_abandoned(editor):
    editor.open("roots.tdl")
    editor.open("english.tdl")
    editor.replace("english.tdl", "name-lex :=", "name-lexeme :=")
    assert "`name-lex`" in (await editor.mark("lexicon.tdl", "undefined-type")).message
    editor.client.text_document_did_close(
        lsp.DidCloseTextDocumentParams(editor.document("english.tdl"))
    )
    assert await editor.marks("lexicon.tdl", is_sound) == []


async def test_all_of_checks_findings_and_the_dead_types_are_shown(editor):
    editor.open("english.tdl")
    marks = await editor.marks("english.tdl", lambda codes: "dead-type" in codes)
    dead = [each for each in marks if each.tags and lsp.DiagnosticTag.Unnecessary in each.tags]
    names = {editor.excerpt("english.tdl", each.range).split()[0] for each in dead}
    assert len(names) == 7
    assert names < set(tfs.clean(editor.folder).removed_types)
    assert len(marks) - len(dead) == len(tfs.check(editor.folder).diagnostics)
    hover = await editor.hover("english.tdl", "dat|ive :=")
    assert "It is dead" in hover
    assert "Only dead types name it: `indirect-object`" in hover
    editor.open(
        "lexicon.tdl", 'whom := object-pronoun-lex & [ ORTH < "whom" >, KEY.ARG0 evidence ].\n'
    )
    await editor.mark("lexicon.tdl", "constraint-clash")


async def test_only_the_last_of_many_edits_is_judged(editor):
    editor.open("lexicon.tdl", "\nodd := slip0.\n")
    await editor.mark("lexicon.tdl", "undefined-type")
    seen = []
    for number in range(1, 30):
        editor.replace("lexicon.tdl", f"slip{number - 1}.", f"slip{number}.")
    async with asyncio.timeout(120):
        while not any("slip29" in each for each in seen):
            seen += [each.message for each in editor.client.diagnostics[editor.uri("lexicon.tdl")]]
            await asyncio.sleep(0)
    assert {each.split("`")[3] for each in seen} == {"slip0", "slip29"}


async def test_a_file_that_nothing_loads_says_so(editor):
    (editor.folder / "new.tdl").write_text("bird := common-noun-lex.\n")
    editor.open("new.tdl")
    await editor.mark("new.tdl", "not-loaded")
    assert (await editor.definition("new.tdl", "common-|noun"))[0][0] == "english.tdl"


async def test_definitions_and_references(editor):
    editor.open("english.tdl", "\nnoun :+ [ CASE case ].\n")
    line = editor.text("english.tdl").count("\n")
    found = await editor.definition("english.tdl", "HEAD no|un,")
    assert [(name, text) for name, _, text in found] == [
        ("core.tdl", "noun"),
        ("english.tdl", "noun"),
    ]
    assert found[1][1] == line
    [(name, _, text)] = await editor.definition("english.tdl", "ARG0.PER|NUM")
    assert (name, text) == ("core.tdl", "PERNUM")
    assert await editor.definition("trigger.mtr", 'TRIGGER "i|s"') == [("lexicon.tdl", 137, "is")]
    assert (await editor.definition("ace/config.tdl", "roots := ro|ot."))[0][0] == "roots.tdl"
    assert (await editor.definition("example.tdl", '"lex|icon'))[0][0] == "lexicon.tdl"

    def files(places):
        return {name for name, *_ in places}

    assert files(await editor.references("english.tdl", "pa|st :=")) == {"english.tdl", "semi.vpm"}
    assert files(await editor.references("roots.tdl", "ro|ot :=")) >= {
        "roots.tdl",
        "ace/config.tdl",
    }
    uses = await editor.references("english.tdl", "ARG0.PER|NUM")
    assert (len(uses), {text for *_, text in uses}) == (23, {"PERNUM"})
    tags = await editor.references("english.tdl", "ARG1 #sub|ject")
    assert [text for *_, text in tags] == ["#subject"] * 2
    assert await editor.definition("english.tdl", "ARG1 #sub|ject") == tags[:1]


@pytest.mark.parametrize("fault", ["oops := [ & .\n", "#| oops\n", 'oops := avm & """\n'])
async def test_navigation_goes_on_past_a_syntax_error(editor, fault):
    editor.open("english.tdl")
    await editor.mark("english.tdl", "dead-type")
    editor.replace("english.tdl", "dative :=", f"{fault}dative :=")
    await editor.marks("english.tdl", lambda codes: not is_sound(codes))
    [(name, line, _)] = await editor.definition("lexicon.tdl", ":= name-|lex")
    assert (name, line) in (("english.tdl", 60), ("english.tdl", 61))
    assert "share an index" in await editor.hover("lexicon.tdl", ":= common-|noun-lex")


async def test_positions_with_crlf_form_feeds_and_wide_characters(editor):
    path = editor.folder / "lexicon.tdl"
    path.write_bytes(b"\f\n".join([b"; one", path.read_bytes()]).replace(b"\n", b"\r\n"))
    editor.open(
        "lexicon.tdl", '𐌰 := common-noun-lex & [ ORTH < "𐌰😀" >, KEY.ARG0.PERNUM plural ].\r\n'
    )
    assert "`third-plural`" in await editor.hover("lexicon.tdl", '😀" >, KEY.ARG0.PERNU|M')
    editor.replace("lexicon.tdl", '😀" >, KEY.ARG0.PERNUM plural', '😀" >, KEY.ARG0.PERNUM plurla')
    mark = await editor.mark("lexicon.tdl", "undefined-type")
    assert editor.excerpt("lexicon.tdl", mark.range) == "plurla"


async def test_symbols_and_the_hierarchy(editor):
    editor.open("english.tdl")
    client = editor.client
    symbols = await client.text_document_document_symbol_async(
        lsp.DocumentSymbolParams(editor.document("roots.tdl"))
    )
    assert [(each.name, each.detail) for each in symbols] == [("root", "instance")]
    assert editor.excerpt("roots.tdl", symbols[0].range).endswith(".")
    found = await client.workspace_symbol_async(lsp.WorkspaceSymbolParams("Bare-Pl"))
    assert {(each.name, each.container_name) for each in found} == {
        ("bare-plural-phrase", "type"),
        ("bare-plural", "rule"),
    }
    params = lsp.TypeHierarchyPrepareParams(**editor.at("english.tdl", "third-pl|ural :="))
    [item] = await client.text_document_prepare_type_hierarchy_async(params)
    parents = await client.type_hierarchy_supertypes_async(lsp.TypeHierarchySupertypesParams(item))
    assert [each.name for each in parents][:2] == ["third", "plural"]
    children = await client.type_hierarchy_subtypes_async(
        lsp.TypeHierarchySubtypesParams(parents[0])
    )
    assert {each.name for each in children} == {"third-singular", "third-plural"}


async def test_semantic_tokens(editor):
    (editor.folder / "roots.tdl").write_text(
        '; no := token\nroot := phrase & """a\nb""" [ A.B #x ].\n'
    )
    editor.open("roots.tdl")
    params = lsp.SemanticTokensParams(editor.document("roots.tdl"))
    data = (await editor.client.text_document_semantic_tokens_full_async(params)).data
    tokens = [(*data[at : at + 3], KINDS[data[at + 3]]) for at in range(0, len(data), 5)]
    assert tokens == [
        (1, 0, 4, "variable"), (0, 8, 6, "type"), (0, 9, 4, "string"), (1, 0, 4, "string"),
        (0, 7, 1, "property"), (0, 2, 1, "property"), (0, 2, 2, "parameter"),
    ]  # fmt: skip


async def test_hover(editor):
    editor.open("english.tdl")
    await editor.mark("english.tdl", "dead-type")
    text = await editor.hover("english.tdl", "common-noun-|lex :=")
    for part in ("`lexeme` & `non-scopal-item`", "because they share an index", "It is required"):
        assert part in text
    text = await editor.hover("english.tdl", 'PRED "named_rel", AR|G0')
    assert "`KEY.ARG0` is `entity`" in text
    assert "`self-quantified-item` says `entity` at SYNSEM.CONT.HOOK.INDEX (core.tdl:172)" in text
    assert await editor.hover("english.tdl", "; Plural no|uns") is None


async def test_completion(editor):
    editor.open("lexicon.tdl")
    await editor.marks("lexicon.tdl", is_sound)

    async def offered(line):
        editor.replace("lexicon.tdl", "dog :=", f"{line.replace('|', '')}\ndog :=")
        return await editor.completions("lexicon.tdl", line)

    assert await offered("a := common-noun-lex & [ SYNSEM.|") == ["CAT", "CONT"]
    assert "CASE" in await offered("b := common-noun-lex & [ SYNSEM.CAT [ HEAD.|")
    assert "CASE" not in await offered("c := intransitive-verb-lex & [ SYNSEM.CAT.HEAD [ |")
    values = await offered("d := common-noun-lex & [ KEY.ARG0.PERNUM | ].")
    assert {"plural", "third-singular"} <= set(values)
    assert not {"first-singular", "past", "noun"} & set(values)
    assert await offered("e := name-lex & [ KEY.ARG0.PERNUM third-|") == ["third-singular"]
    assert await offered("f := verb-lex & [ SYNSEM.CAT.VAL.COMPS < synsem, synsem & [ CO|") == [
        "CONT"
    ]
    assert await offered("g := verb-lex & [ KEY.ARG0 #event, KEY.ARG1 #|") == ["#event"]
    assert await offered("h := common-n|") == ["common-noun-lex"]


async def test_rename(editor):
    editor.open("lexicon.tdl", ENTRY.replace(" ].", ", KEY.ARG0.PERNUM plural ]."))

    async def rename(name, marked, new):
        params = lsp.RenameParams(new_name=new, **editor.at(name, marked))
        changes = (await editor.client.text_document_rename_async(params)).changes
        for uri, edits in changes.items():
            editor.apply(editor.name(uri), edits)

    await rename("lexicon.tdl", "ARG0.PER|NUM", "PN")
    await rename("english.tdl", "KEY.ARG0.P|N", "AGR")
    assert not editor.client.messages
    await rename("english.tdl", "AR|G1 #subject", "ACTOR")
    assert "MRSs will change" in editor.client.messages[0].message
    assert "example-gold: this profile has `ARG1`" in editor.client.messages[0].message
    with pytest.raises(JsonRpcException, match="already a type `verb`"):
        await rename("english.tdl", "HEAD no|un,", "verb")
    assert "PERNUM" in (editor.folder / "lexicon.tdl").read_text()
    for name, text in editor.texts.items():
        (editor.folder / name).write_text(text)
    [reading] = tfs.Parser(tfs.load_grammar(editor.folder)).parse("Birds sleep").readings
    assert "NUM: pl" in reading.mrs
    assert "ACTOR" in reading.mrs
