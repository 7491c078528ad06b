"""PyDelphin's own clients, with `tfs-ace` as their program."""

import faulthandler
import shutil
import subprocess
import sys

import pytest
from delphin import ace, commands
from support.transfer import clause

import tfs

BAD_MRSS = [
    "[ ]",
    "some [words] and [more]",
    clause().replace('"_dog_n_rel"', '"_dog_n_rel'),
    clause().replace("LBL: h7 ", ""),
    clause(tense="pst"),
    f"; {clause()[:-1]} STRAY ] [",
]


@pytest.fixture(autouse=True)
def no_waiting_for_ever():
    faulthandler.dump_traceback_later(300, exit=True, file=sys.__stderr__)
    yield
    faulthandler.cancel_dump_traceback_later()


def test_a_compiled_image_outlives_its_grammar(program, tmp_path):
    example, _, _, gold = tfs.copy_example(tmp_path)
    ace.compile(example / "ace/config.tdl", tmp_path / "g.dat", executable=program)
    shutil.rmtree(example)
    commands.mkprof(tmp_path / "profile", source=gold, quiet=True)
    commands.process(
        tmp_path / "g.dat", tmp_path / "profile", executable=program, all_items=True,
        report_progress=False,
    )  # fmt: skip
    compared = tfs.compare_profiles(gold, tmp_path / "profile")
    assert compared.passed
    assert "47 items, no difference in readings, trees or MRSs" in compared.to_text()


def test_a_faulty_grammar_fails_to_compile_and_leaves_the_old_image(program, tmp_path, capfd):
    example = tfs.copy_example(tmp_path)[0]
    (example / "roots.tdl").write_text("root := sgn.\n")
    (image := tmp_path / "g.dat").write_text("old")
    with pytest.raises(subprocess.CalledProcessError):
        ace.compile(example / "ace/config.tdl", image, executable=program)
    assert f"tfs-ace: {example / 'roots.tdl'}:1: error" in capfd.readouterr().err
    assert image.read_text() == "old"


@pytest.mark.parametrize("tsdbinfo", [True, False])
def test_parser(program, images, tsdbinfo):
    with ace.ACEParser(images[0], executable=program, tsdbinfo=tsdbinfo) as parser:
        for bad in ("The dog bark.", 'a "yak" \\ ; (', "dog\rdog", "\0", "dog " * 2000):
            assert parser.interact(bad).results() == []
        found = parser.interact("I saw the fox with a telescope.")
        assert parser.run_info["lexicon"] == 43
    assert len(found.results()) == 2
    for result in found.results():
        assert "_telescope_n" in {each.predicate for each in result.mrs().rels}
        nodes = result.derivation().internals() + result.derivation().preterminals()
        assert len({node.id for node in nodes}) == len(nodes)
    if tsdbinfo:
        assert found.result(0).tree()[0] == "S"
        assert [dict(each["flags"])[":probability"] for each in found.results()] == [0.5, 0.5]
        assert found.tokens("initial").tokens[1].lnk.data == (2, 5)


def test_parser_flags(program, images):
    flags = ["-1", "-p", "--rooted-derivations", "--udx", "all", "--max-words", "8", "-r", "root"]
    flags += ["--timeout", "30", "--disable-generalization", "--max-chart-megabytes", "500"]
    with ace.ACEParser(images[0], flags, executable=program) as parser:
        [result] = parser.interact("I saw the fox with a telescope.").results()
        long = parser.interact("The big big big big big big dog barks.")
        assert "no entry for" in parser.interact("The yak barks.")["error"]
    assert result.derivation().entity == "root"
    assert result.derivation().preterminals()[3].type == "common-noun-lex"
    assert dict(result["flags"])[":probability"] == 0.5
    assert (long["readings"], long["error"][:13]) == (-1, "limit reached")


@pytest.mark.parametrize("tsdbinfo", [True, False])
def test_generator(program, images, tsdbinfo):
    flags = ["--show-realization-trees", "--show-realization-mrses"]
    with ace.ACEGenerator(images[0], flags, executable=program, tsdbinfo=tsdbinfo) as generator:
        for bad in (*BAD_MRSS, clause("_yak_n_rel")):
            refused = generator.interact(bad)
            assert refused.results() == []
            assert refused["error"] if tsdbinfo else ":error" in refused["NOTES"][0]
        [result] = generator.interact(clause().replace(" [ ", "\n [ ")).results()
    assert result["surface" if tsdbinfo else "SENT"] == "The dog barked"
    assert [each.form for each in result.derivation().terminals()] == ["the", "dog", "barked"]
    assert len(result.mrs().rels) == 3


def test_transferer(program, images):
    with ace.ACETransferer(images[1], executable=program) as transferer:
        for bad in BAD_MRSS[1:]:
            refused = transferer.interact(bad)
            assert (refused.results(), len(refused["ERRORS"])) == ([], 1)
        [result] = transferer.interact(clause()).results()
    assert "_cat_n" in {each.predicate for each in result.mrs().rels}
