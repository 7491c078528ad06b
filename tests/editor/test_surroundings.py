"""Grammars and files that are not the usual ones."""

import shutil

from lsprotocol import types as lsp
from support.pets import edit


async def test_a_file_of_types_stands_alone_and_none_is_greyed(editor, tmp_path_factory):
    editor.folder = tmp_path_factory.mktemp("alone").resolve()
    (editor.folder / "types.tdl").write_text("a := *top*.\nb := a & [ F a ].\n")
    editor.open("types.tdl", "c := d.\n")
    await editor.mark("types.tdl", "undefined-type")
    editor.replace("types.tdl", ":= d.", ":= b.")
    await editor.marks("types.tdl", lambda codes: not {"undefined-type", "dead-type"} & set(codes))
    assert await editor.definition("types.tdl", "c := |b") == [("types.tdl", 2, "b")]


async def test_a_grammar_for_the_lkb_in_another_encoding_behind_a_link(editor):
    shutil.rmtree(editor.folder / "ace")
    path = editor.folder / "lexicon.tdl"
    text = ';;; -*- coding: euc-jp -*-\ninu := common-noun-lex & [ ORTH < "犬" >, KEY.PRED "i" ].\n'
    path.write_bytes((text := text + path.read_text()).encode("euc-jp"))
    (link := editor.folder.with_name("link")).symlink_to(editor.folder)
    editor.folder, editor.texts["lexicon.tdl"] = link, text
    editor.open("lexicon.tdl")
    editor.replace("lexicon.tdl", '"犬" >, KEY', '"犬猫" >, KYE')
    [mark] = await editor.marks("lexicon.tdl", lambda codes: "unknown-feature" in codes)
    assert editor.excerpt("lexicon.tdl", mark.range) == "KYE"


async def test_a_grammar_that_is_faulty_from_the_start_and_is_mended_on_the_disk(editor):
    edit(editor.folder / "ace/config.tdl", "../example.tdl", "../exampel.tdl")
    editor.open("ace/config.tdl")
    editor.open("lexicon.tdl")
    await editor.mark("ace/config.tdl", "missing-file")
    shutil.copy(editor.folder / "example.tdl", editor.folder / "exampel.tdl")
    created = lsp.FileEvent(editor.uri("exampel.tdl"), lsp.FileChangeType.Created)
    editor.client.workspace_did_change_watched_files(lsp.DidChangeWatchedFilesParams([created]))
    await editor.marks("ace/config.tdl", lambda codes: not codes)
    assert "`lexeme`" in await editor.hover("lexicon.tdl", ":= common-|noun-lex")


async def test_a_buffer_with_no_file_gets_empty_answers(editor):
    uri, start = "untitled:one", lsp.Position(0, 0)
    item = lsp.TextDocumentItem(uri, "tdl", 1, "a := b.")
    editor.client.text_document_did_open(lsp.DidOpenTextDocumentParams(item))
    params = lsp.HoverParams(lsp.TextDocumentIdentifier(uri), start)
    assert await editor.client.text_document_hover_async(params) is None
    assert not editor.client.messages
