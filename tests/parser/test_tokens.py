import pytest
from delphin import derivation
from support.grammars import make_parser
from support.mapping import CONFIG, LEXICON, MAPPING, map_rule
from support.trees import shapes

from tfs import InputError
from tfs.parser import Limits
from tfs.parser.repp import Repp, RunawayRewriteError
from tfs.project.engines import HABITS
from tfs.project.settings import Tokeniser
from tfs.protocol.flags import Flags
from tfs.protocol.parsing import Parsing
from tfs.text.patterns import opening_marks


def words(text, *rules, **modules):
    repp = Repp(Tokeniser("t.rpp", (":[ ]+", *rules), modules), "config", HABITS["pet"])
    found = repp.words(text, spans=True)
    assert [word.form for word in repp.words(text, spans=False)] == [word.form for word in found]
    return [tuple(word) for word in found]


def test_rewritten_text_keeps_its_places():
    found = words('go, "Kim"', "!,\t ,", '!"\t ” ')
    assert found == [("go", 0, 2), (",", 2, 3), ("”", 4, 5), ("Kim", 5, 8), ("”", 8, 9)]


def test_a_group_repeats_and_only_active_modules_run():
    rules = ("#1", "!([^ ])!( |$)\t\\1 !\\2", "#", ">1", ">on", ">off")
    assert [word[0] for word in words("a!!", *rules, on=("!a\tb",))] == ["b", "!", "!"]


def test_a_mask_protects_what_it_matches():
    found = words("a-b c-d", "=a-b", "!(.)-(.)\t\\1 - \\2")
    assert [word[0] for word in found] == ["a-b", "c", "-", "d"]


def test_posix_classes_cover_all_letters():
    assert [word[0] for word in words("é1", "!([[:alpha:]])\t\\1 ")] == ["é", "1"]


def test_a_mark_that_an_earlier_rule_wrote_is_seen():
    assert words("x", "!x\t&", "!&|<b>\ty") == [("y", 0, 1)]


@pytest.mark.parametrize(
    ("pattern", "marks"),
    [
        ("&a;|<(b|c)>", "&<"),
        (r"\[x", "["),
        ("&?a", None),
        ("&a|b", None),
        ("&a|", None),
        ("[&|]a", None),
    ],
)
def test_opening_marks(pattern, marks):
    assert opening_marks(pattern) == (marks and frozenset(marks))


def test_rules_that_never_settle_are_stopped():
    with pytest.raises(RunawayRewriteError):
        words("a", "#1", "!a\taa", "#", ">1")


def test_a_bad_rule_gives_its_line():
    with pytest.raises(InputError, match=r"t\.rpp:2: bad regular expression"):
        words("a", "!(a\tb")


NOUN = 'noun := sign & [ STEM < "?" >, CAT "guess", TOKENS < [ +TAGS.FIRST "NN" ] > ].\n'


def mapping_parser(folder, **parts):
    rules = "join := sign & [ ARGS < sign, sign > ].\n"
    return make_parser(
        folder, prelude=MAPPING, config=CONFIG, lexicon=LEXICON, rules=rules, **parts
    )


def test_a_rule_splits_a_token_with_groups_and_case(tmp_path):
    outputs = '[ +FORM "${lc(I1:+FORM:1)}" ], [ +FORM "${I1:+FORM:2}" ]'
    rule = map_rule("split", "[ +FORM ^([[:alpha:]]+)-(.+)$ ]", "", outputs, "O1<O2, I1@O1, I1@O2")
    parser = mapping_parser(tmp_path, token_rules=rule)
    (reading,) = parser.parse("ICE-cream").readings
    assert reading.derivation == '(0 join 0 0 2 (0 ice 0 0 1 ("ice")) (0 cream 0 1 2 ("cream")))'


def test_contexts_stay_so_the_lattice_has_both_paths(tmp_path):
    contexts = '[ +FORM "ice" ], [ +FORM "cream" ]'
    rule = map_rule("glue", "", contexts, '[ +FORM "icecream" ]', "C1<C2, O1@C1, O1@C2")
    parser = mapping_parser(tmp_path, token_rules=rule)
    assert len(parser.parse("ice cream ice").readings) == 3
    assert len(parser.parse("cream ice").readings) == 1


def test_rules_run_in_order_unless_one_jumps(tmp_path):
    def rules(jump):
        return map_rule("late", '[ +FORM "b" ]', "", '[ +FORM "ice" ]', "O1@I1") + map_rule(
            "early", '[ +FORM "a" ]', "", '[ +FORM "b" ]', "O1@I1", jump
        )

    assert not mapping_parser(tmp_path / "1", token_rules=rules("")).parse("a").readings
    assert mapping_parser(tmp_path / "2", token_rules=rules(', +JUMP "late"')).parse("a").readings


def test_a_mapping_rule_that_spins_is_named(tmp_path):
    rule = map_rule("grow", "[ +FORM ^(.+)$ ]", "", '[ +FORM "${I1:+FORM:1}x" ]', "O1@I1")
    parser = mapping_parser(tmp_path, token_rules=rule, limits=Limits(edges=200))
    assert "the mapping rule grow" in parser.parse("a").undecided


def test_tags_select_generic_entries_and_filters_remove_them(tmp_path):
    def tokens(form):
        return f'(1, 0, 1, <0:3>, 1, "{form}", 0, "null", "NN" 1.0)'

    plain = mapping_parser(tmp_path / "1", generics=NOUN)
    assert shapes(plain.parse_yy(tokens("wug"))) == ['(noun ("wug"))']
    assert len(plain.parse_yy(tokens("ice")).readings) == 2
    assert plain.parse("wug").error == 'lexical gap: no entry for "wug"'
    rule = map_rule("prefer", '[ CAT "guess" ]', '[ CAT "known" ]', "", "I1@C1")
    filtering = mapping_parser(tmp_path / "2", generics=NOUN, filter_rules=rule)
    assert shapes(filtering.parse_yy(tokens("ice"))) == ['(ice ("ice"))']


@pytest.mark.parametrize(
    "text", ["ice", '(1, 1, 1, 1, "ice", 0, "null")', '(1, 0, 1, 1, "a", 0, "null") (2,']
)
def test_bad_yy_input_is_refused(tmp_path, text):
    with pytest.raises(InputError, match="bad YY input"):
        mapping_parser(tmp_path).parse_yy(text)


def test_many_different_words_do_not_confuse_later_sentences(tmp_path):
    rule = map_rule("drop-x", "[ +FORM ^x(.+)$ ]", "", '[ +FORM "${I1:+FORM:1}" ]', "O1@I1")
    parser = mapping_parser(tmp_path, token_rules=rule)
    for batch in range(60):
        assert parser.parse(" ".join(f"w{batch}.{n}" for n in range(400))).error
        assert shapes(parser.parse("xice")) == ['(ice ("ice"))']


def test_ace_derivations_show_each_entrys_tokens(tmp_path):
    outputs = '[ +FORM "ice", +FROM "0" ], [ +FORM "cream" ]'
    rule = map_rule("split", '[ +FORM "gelato" ]', "", outputs, "O1<O2, I1@O1, I1@O2")
    grammar = mapping_parser(tmp_path, token_rules=rule).grammar
    _, line = Parsing(grammar, Flags()).answer("gelato").lines
    ice, cream = (word.tokens for word in derivation.from_string(line.split(" ;  ")[1]).terminals())
    assert (len(ice), len(cream)) == (1, 1)
    assert ice[0].tfs.startswith(r"token [ +FORM \"ice\" +FROM \"0\" +TO string")
    assert ice[0].id != cream[0].id
