import pytest
from support.grammars import make_grammar, write_grammar

from tfs import GrammarError
from tfs.compiler import load_grammar

BASE = """
bool := *top*.
+ := bool.
- := bool.
head := *top*.
verb := head & [ AUX bool ].
noun := head.
"""


def errors(folder, **parts):
    with pytest.raises(GrammarError) as caught:
        make_grammar(folder, **parts)
    return [(found.code, found.location.line) for found in caught.value.diagnostics]


def test_a_feature_implies_its_introducer(tmp_path):
    grammar = make_grammar(tmp_path, types=BASE + "auxiliary := sign & [ CAT.AUX + ].\n")
    assert grammar.constraint("auxiliary").type_at(["CAT"]) == "verb"
    assert grammar.introducers["AUX"] == ["verb"]


def test_ace_infers_nothing_in_a_root(tmp_path):
    grammar = make_grammar(tmp_path, types=BASE, roots="root := sign & [ CAT.AUX + ].\n")
    (root,) = grammar.instances_of("instance")
    assert grammar.structure(root).type_at(["CAT"]) == "*top*"
    assert grammar.expand(root, infer_everywhere=True).type_at(["CAT"]) == "verb"


def test_a_redefinition_drops_earlier_addenda_and_takes_later_ones(tmp_path):
    text = "t := *top* & [ A + ].\nt :+ [ B + ].\nt := *top* & [ C + ].\nt :+ [ D + ].\n"
    grammar = make_grammar(tmp_path, types=BASE + text)
    assert list(grammar.constraint("t").root.features) == ["C", "D"]


def test_entries_that_differ_in_strings_are_each_checked(tmp_path):
    types = 'fixed := sign & [ CAT "a" ].\n'
    entry = '{0} := fixed & [ STEM < "{0}" >, CAT "{1}" ].\n'
    lexicon = entry.format("one", "a") + entry.format("two", "b")
    assert errors(tmp_path, types=types, lexicon=lexicon) == [("constraint-clash", 2)]


def test_entries_that_differ_in_strings_keep_their_own_spellings(tmp_path):
    lexicon = 'a := sign & [ STEM < "x", "y" > ].\nb := sign & [ STEM < "z", "x" > ].\n'
    grammar = make_grammar(tmp_path, lexicon=lexicon)
    a, b = grammar.instances_of("lex-entry")
    assert grammar.model_of(b) == a
    assert (grammar.orthography(a), grammar.orthography(b)) == (["x", "y"], ["z", "x"])


@pytest.mark.parametrize(
    ("text", "code"),
    [
        ("t := missing.\nu := t.", "undefined-type"),
        ("t := u.\nu := t.\nw := u.", "hierarchy-cycle"),
        ("t := *top* & [ NEXT u ].\nu := t.", "self-containing-type"),
        ("t := verb & [ AUX + & - ].\nu := t.", "constraint-clash"),
        ("t := sign & [ CAT noun & [ AUX + ] ].", "inappropriate-feature"),
        ("t := sign & [ CAT.NOWHERE + ].", "unknown-feature"),
        ("t := sign & [ CAT #1 & [ FIRST #1 ] ].", "cyclic-structure"),
    ],
)
def test_a_fault_is_reported_once_where_it_is(tmp_path, text, code):
    assert errors(tmp_path, types=text + BASE) == [(code, 1)]


def test_an_exponential_structure_is_refused(tmp_path):
    text = "t0 := *top*.\n" + "".join(
        f"t{n + 1} := *top* & [ L{n} t{n}, R{n} t{n} ].\n" for n in range(40)
    )
    assert [code for code, _ in errors(tmp_path, types=text)] == ["structure-too-large"]


def test_a_very_deep_hierarchy_expands(tmp_path):
    text = "t0 := sign.\n" + "".join(f"t{n + 1} := t{n}.\n" for n in range(6000))
    write_grammar(tmp_path, types=text)
    for _ in ("compiled", "from the cache"):
        assert load_grammar(tmp_path).constraint("t6000").type_at(["STEM"]) == "list"


def test_a_stale_entry_point_gives_way_with_a_warning(tmp_path):
    write_grammar(tmp_path, lexicon='a := word & [ STEM < "a" > ].\n')
    whole = ':begin :type.\nword := sign.\n:end :type.\n:include "top".\n'
    (tmp_path / "whole.tdl").write_text(whole)
    config = (tmp_path / "ace/config.tdl").read_text().replace("top.tdl", "whole.tdl")
    (tmp_path / "ace/my-config.tdl").write_text(config)
    grammar = load_grammar(tmp_path)
    assert grammar.path.name == "my-config.tdl"
    assert [found.code for found in grammar.diagnostics] == ["broken-entry-point"]
    with pytest.raises(GrammarError):
        load_grammar(tmp_path / "ace/config.tdl")
