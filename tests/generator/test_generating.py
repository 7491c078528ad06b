import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from support.generating import generator_of, mrs_of, paraphrases
from support.pets import edit
from support.transfer import clause

import tfs
from tfs.semantics.mrs import read_mrs
from tfs.semantics.names import external_names
from tfs.semantics.subsumption import Subsumer

KEEPING = """
keeping-rule := trigger-rule & [ INPUT.HOOK #hook, OUTPUT.HOOK #hook ].
"""
RENAMING = """
hound := keeping-rule &
  [ INPUT.RELS <! [ PRED "%s" ] !>, OUTPUT.RELS <! +copy+ & [ PRED "%s" ] !> ].
"""


def noun(name, word, predicate):
    spelling = ", ".join(f'"{each}"' for each in word.split())
    return f"{name} := common-noun-lex & [ ORTH < {spelling} >, KEY.PRED {predicate} ].\n"


@pytest.mark.parametrize(
    ("sentence", "strings"),
    [
        ("the mice slept", ["The mice slept"]),
        ("puppies watch ice creams", ["Puppies watch ice creams"]),
        ("kim is hungry", ["Kim is hungry"]),
        ("she barks loudly", ["She barks loudly", "She loudly barks"]),
        # The input's ICONS must be there, but the result may have more.
        ("in the garden we sleep", ["In the garden we sleep"]),
        ("we sleep in the garden", ["In the garden we sleep", "We sleep in the garden"]),
    ],
)
def test_the_example(example, sentence, strings):
    assert paraphrases(example, sentence) == strings


def test_an_underspecified_input_gives_every_specific_string(example):
    vague = clause().replace(" [ e TENSE: past ]", "").replace(" NUM: sg", "")
    assert generator_of(example).generate(vague).strings == [
        "The dog barked", "The dog barks", "The dogs bark", "The dogs barked",
    ]  # fmt: skip


def test_a_result_that_says_less_passes_only_without_the_final_test(example):
    mrs = mrs_of(example, "the dog is big").replace("TENSE: pres", "TENSE: pres MOOD: calm")
    assert generator_of(example).generate(mrs).strings == []
    assert generator_of(example, subsumption_test=False).generate(mrs).strings == ["The dog is big"]


def test_each_derivation_gives_a_string_and_ignored_signs_give_none(extend):
    folder = extend(
        lexicon=noun("dog2", "dog", '"_dog_n_rel"') + noun("cur", "cur", '"_dog_n_rel"')
    )
    assert paraphrases(folder, "the dog barks") == ["The cur barks", *["The dog barks"] * 2]
    extend('generation-ignore-lexemes := "../no.set".', {"no.set": "; dog\n DOG2\ncur"})
    assert paraphrases(folder, "the cur barks") == ["The dog barks"]


def test_spaces_and_capitals_are_as_ace_has_them(extend):
    folder = extend(lexicon=noun("odd", "ex- hot_dog 's", '"_odd_n_rel"'))
    assert generator_of(folder).generate(clause("_odd_n_rel")).strings == [
        "The ex-hot dog's barked"
    ]


def test_a_predicate_finds_entries_above_and_below_it(extend):
    types = "pet_rel := predsort.\nkitten_rel := pet_rel.\npup_rel := pet_rel.\n"
    folder = extend(
        english=types, lexicon="".join(noun(n, n, f"{n}_rel") for n in ("pet", "kitten", "pup"))
    )
    mrs = clause().replace('"_dog_n_rel"', "%s")
    checked, lenient = (generator_of(folder, subsumption_test=each) for each in (True, False))
    assert checked.generate(mrs % "pet_rel").strings == [
        f"The {n} barked" for n in ("kitten", "pet", "pup")
    ]
    assert checked.generate(mrs % "pup_rel").strings == ["The pup barked"]
    assert lenient.generate(mrs % "pup_rel").strings == ["The pet barked", "The pup barked"]


def test_a_semi_gives_the_hierarchies(extend):
    semi = (
        "variables:\n u.\n i < u.\n e < i.\n x < i.\n h < u.\n"
        "properties:\n tensed.\n past < tensed.\n pres < tensed.\n"
        "predicates:\n _cat_n < pet.\n _dog_n < wild.\n _dog_n < pet.\n _fox_n < wild.\n"
    )
    folder = extend('semantic-interface-2016 := "../my.smi".', {"my.smi": semi})
    generator = generator_of(folder)
    assert generator.generate(clause("pet")).strings == ["The cat barked", "The dog barked"]
    assert generator.generate(clause("wild", tense="tensed")).strings == [
        "The fox barked",
        "The fox barks",
    ]


def test_a_generic_entry_is_for_a_constant_that_no_entry_has(extend):
    kind = 'breed-lex := common-noun-lex & [ KEY name-relation & [ PRED "breed_rel" ] ].'
    generics = """:begin :instance :status generic-lex-entry.
      any-breed := breed-lex & [ ORTH < "_breed_" > ].
      :end :instance."""
    pug = 'pug := breed-lex & [ ORTH < "pug" >, KEY.CARG "pug" ].'
    folder = extend(english=kind, lexicon=pug, example=generics)
    mrs = mrs_of(folder, "the pug sleeps")
    assert generator_of(folder).generate(mrs.replace("pug", "Akita")).strings == []
    generator = generator_of(extend("generic-les-for-semantic-index := any-breed."))
    assert generator.generate(mrs.replace("pug", "Akita")).strings == ["The Akita sleeps"]
    assert generator.generate(mrs).strings == ["The pug sleeps"]


def test_fixup_rules_rewrite_the_input_but_the_final_test_has_it_as_given(extend):
    rules = {"fix.mtr": RENAMING % ("_hound_n_rel", "_dog_n_rel")}
    folder = extend('generation-fixup-rules := "../fix.mtr".', rules, core=KEEPING)
    assert generator_of(folder).generate(clause("_hound_n_rel")).strings == []
    lenient = generator_of(folder, subsumption_test=False)
    assert lenient.generate(clause("_hound_n_rel")).strings == ["The dog barked"]


def test_cleanup_rules_rewrite_each_reading(extend):
    rules = {"clean.mtr": RENAMING % ("_dog_n_rel", "_hound_n_rel")}
    folder = extend('cleanup-rules := "../clean.mtr".', rules, core=KEEPING)
    mrs = read_mrs(mrs_of(folder, "the dog barks"))
    assert [each.predicate for each in mrs.predications][-1] == '"_hound_n_rel"'
    assert "event" in mrs.sorts.values()  # ACE then leaves out the VPM
    assert not tfs.load_grammar(folder).not_understood


def test_a_trigger_constraint_says_where_a_word_may_stand(example, extend):
    edit(example / "core.tdl", "TRIGGER string,", "TRIGGER string, TRIGGER-CONSTRAINT avm,")
    extend(lexicon='was := copula-lex & [ ORTH < "was" > ].')
    rule = """was-trigger := trigger-rule & [ CONTEXT.RELS <! [ PRED "_old_a_rel", ARG0 #e ] !>,
      FLAGS [ TRIGGER "was", TRIGGER-CONSTRAINT sign & [ SYNSEM.CONT.HOOK.INDEX #e ] ] ]."""
    extend(files={"trigger.mtr": rule})
    assert paraphrases(example, "the old dog is big") == ["The old dog is big"]
    assert "The big dog was old" in paraphrases(example, "the big dog is old")


def test_post_generation_mapping_takes_the_place_of_the_usual_tidying(extend):
    types = "mapping := avm & [ +INPUT list, +OUTPUT list, +CONTEXT list, +POSITION string ]."
    rules = """:begin :instance :status post-generation-mapping-rule.
      an := mapping & [ +INPUT < [ ORTH < "a" > ] >, +OUTPUT < [ ORTH < "an" > ] >,
        +CONTEXT < [ ORTH < ^[aeiou].*$ > ] >, +POSITION "I1<C1, O1@I1" ].
      :end :instance."""
    folder = extend(core=types, example=rules)
    assert paraphrases(folder, "a old dog sees a cat") == ["an old dog sees a cat"]


def test_accessibility_filtering_saves_edges_and_loses_nothing(example, extend):
    mrs = mrs_of(example, "the big old dog chases the hungry cat in the garden")
    plain = generator_of(example).generate(mrs)
    filtered = generator_of(extend("index-accessibility-filtering := yes.")).generate(mrs)
    assert filtered.strings == plain.strings != []
    assert filtered.edges < plain.edges


def test_the_model_ranks_and_the_best_are_the_first_of_all(example, tmp_path):
    model = tmp_path / "model.mem"
    model.write_text(
        "(0) [1 (0) verb-modifier plain-verb adverb-lex] -1.5 {0 0 0 0} [0 0]\n"
        "(1) [1 (0) modifier-head adverb-lex modifier-head] 0.5 {0 0 0 0} [0 0]\n"
    )
    mrs = mrs_of(example, "we often bark loudly")
    every = generator_of(example, model=model).generate(mrs).realisations
    assert [each.score for each in every] == sorted((each.score for each in every), reverse=True)
    assert (every[0].score, every[-1].score) == (0.5, -1.5)
    for count in (1, 3):
        best = generator_of(example, model=model, best=count).generate(mrs)
        assert [each.score for each in best.realisations] == [each.score for each in every[:count]]
        assert not best.undecided


def test_trees_have_labels_and_inflected_words(example):
    [found] = generator_of(example).generate(mrs_of(example, "mice slept"), trees=True).realisations
    assert found.tree.label == "S"
    assert found.tree.daughters[1].daughters[0].form == "slept"
    assert '(0 mouse 0 0 1 ("mice"))' in found.derivation


@pytest.mark.parametrize(
    ("mrs", "cause"),
    [
        (clause()[:-20], "malformed MRS: it ends too soon"),
        (clause().replace("LBL: h7 ", ""), 'malformed MRS: `"_dog_n_rel"` has no LBL'),
        (clause().replace("h5 qeq", "h5 eq"), "`eq` stands in HCONS"),
        (clause("_yak_n_rel"), 'no entry or rule for `"_yak_n_rel"`'),
        (clause(tense="pst"), "e2: `pst` is not a value of TENSE; did you mean `past`?"),
        (clause().replace("TENSE", "TENS"), "the VPM has no property TENS; did you mean `TENSE`?"),
        (clause().replace("ARG1", "ARG7"), "ARG7, a role of"),
        (clause().replace("LBL: h7", "LBL: x4"), 'for `"_dog_n_rel"` takes its arguments'),
        (clause().replace("h6", "q6"), "q6: `q`, the sort, is not a type"),
    ],
)
def test_a_bad_item_gets_its_cause_and_the_next_is_unharmed(example, mrs, cause):
    generator = generator_of(example)
    assert cause in generator.generate(mrs).error
    assert generator.generate(clause()).strings == ["The dog barked"]


@pytest.mark.parametrize("growth", ["", ", SYNSEM.CAT.VAL.SPR < synsem . #spr >"])
def test_a_rule_that_feeds_itself_is_undecided_and_named(extend, growth):
    shared = "" if growth else ", SYNSEM.CAT.VAL.SPR #spr"
    folder = extend(
        rules=f"""again := unary-phrase & neutral-phrase &
          [ SYNSEM.CAT [ HEAD #head & verb, VAL [ SUBJ < >, COMPS < > ] ]{growth}{shared},
            OWN [ HOOK #hook, RELS <! !>, HCONS <! !> ],
            ARGS < [ SYNSEM [ CAT [ HEAD #head, VAL [ SUBJ < >, SPR #spr ] ],
                              CONT.HOOK #hook ] ] > ]."""
    )
    assert "the rule again was feeding itself" in generator_of(folder).generate(clause()).undecided


def test_too_many_realisations_are_undecided(example):
    mrs = mrs_of(example, "the big old hungry dog barks")
    result = generator_of(example, limits=tfs.Limits(readings=4)).generate(mrs)
    assert result.undecided == "limit reached: 4 realisations (--max-readings)"
    assert len(result.realisations) == 4
    assert (
        "--max-edges" in generator_of(example, limits=tfs.Limits(edges=20)).generate(mrs).undecided
    )


def test_an_entry_point_that_cannot_generate_says_why(example):
    edit(example / "ace/config.tdl", "generation-roots := root.", "")
    with pytest.raises(tfs.InputError, match="generation-roots is not set"):
        generator_of(example)
    from_script = generator_of(example / "lkb/script")
    assert from_script.generate(clause(determiner="udef_q_rel", number="pl")).strings == [
        "Dogs barked"
    ]
    assert "the LKB may give other strings" in from_script.warnings[0].message


ADJECTIVES = st.lists(st.sampled_from(["big", "old", "hungry"]), max_size=2).map(" ".join)
NOUNS = st.sampled_from(["dog", "mice", "sheep", "ice cream", "foxes"])
PHRASES = st.builds("the {} {}".format, ADJECTIVES, NOUNS) | st.sampled_from(["you", "kim", "cats"])
PLACES = st.just("") | st.builds("in {}".format, PHRASES) | st.just("loudly")
CLAUSES = st.builds(
    "{} {} {}".format, PHRASES, st.just("slept") | st.builds("saw {}".format, PHRASES), PLACES
)


@pytest.fixture(scope="module")
def both_ways(tmp_path_factory):
    grammar = tfs.load_grammar(tfs.copy_example(tmp_path_factory.mktemp("example"))[0])
    return tfs.Parser(grammar), tfs.Generator(grammar), external_names(grammar)


@settings(max_examples=60)
@given(sentence=CLAUSES | st.builds("we thought {}".format, CLAUSES))
def test_whatever_is_generated_parses_to_an_mrs_that_the_input_subsumes(both_ways, sentence):
    parser, generator, names = both_ways
    readings = parser.parse(sentence).readings
    assert readings
    for reading in readings:
        strings = generator.generate(reading.mrs).strings
        assert " ".join(sentence.split()) in map(str.lower, strings)
        subsumer = Subsumer(read_mrs(reading.mrs), names)
        for text in set(strings):
            assert any(
                subsumer.subsumes(read_mrs(each.mrs)) for each in parser.parse(text).readings
            )
