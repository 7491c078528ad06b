import json

import pytest
from click.testing import CliRunner
from support.transfer import clause, make_transferer, renaming, write_transfer

import tfs
from tfs.cli.app import cli
from tfs.semantics.canonical import canonical_form
from tfs.semantics.mrs import read_mrs

DOG_TO_CAT = renaming("dog-to-cat", "_dog_n_rel", "_cat_n_rel")
OPTIONAL = ", FLAGS.OPTIONAL +"
TWO_DOGS = clause().replace("> HCONS", '[ "_dog_n_rel" LBL: h8 ARG0: x9 ] > HCONS')


def forms(mrss):
    return [canonical_form(read_mrs(each)) for each in mrss]


def predicates(result):
    return [
        sorted(p.predicate.strip('"') for p in read_mrs(each).predications) for each in result.mrss
    ]


def roles_of(result, predicate):
    [mrs] = map(read_mrs, result.mrss)
    [found] = (each.roles for each in mrs.predications if each.predicate == f'"{predicate}"')
    return mrs, found


def test_an_obligatory_rule_replaces_what_it_matches(tmp_path):
    result = make_transferer(tmp_path, DOG_TO_CAT).transfer(clause())
    assert forms(result.mrss) == forms([clause("_cat_n_rel")])
    assert result.rules == ("dog-to-cat",)


def test_a_rule_is_tried_on_its_own_results_and_never_again_later(tmp_path):
    rules = renaming("cat-to-fox", "_cat_n_rel", "_fox_n_rel") + DOG_TO_CAT
    assert predicates(make_transferer(tmp_path, rules).transfer(TWO_DOGS)) == [
        ["_bark_v_rel", "_cat_n_rel", "_cat_n_rel", "_the_q_rel"]
    ]


def test_an_optional_rule_gives_each_outcome_once_and_the_input_first(tmp_path):
    transferer = make_transferer(tmp_path, renaming("maybe", "_dog_n_rel", "_cat_n_rel", OPTIONAL))
    result = transferer.transfer(TWO_DOGS)
    assert [each.count("_cat_n_rel") for each in predicates(result)] == [0, 1, 1, 2]


def test_results_that_differ_only_in_names_and_order_merge(tmp_path):
    twins = clause().replace(
        "> HCONS", '[ "_odd_rel" LBL: h8 ARG0: x8 ] [ "_odd_rel" LBL: h9 ARG0: x9 ] > HCONS'
    )
    transferer = make_transferer(tmp_path, renaming("maybe", "_odd_rel", "_even_rel", OPTIONAL))
    assert [each.count("_even_rel") for each in predicates(transferer.transfer(twins))] == [0, 1, 2]


@pytest.mark.parametrize(("verb", "applies"), [("_bark_v_rel", True), ("_cry_v_rel", False)])
def test_context_must_be_there_and_a_filter_must_not(tmp_path, verb, applies):
    rule = """r := noun-renaming & [ INPUT.RELS < [ PRED "_dog_n_rel", ARG0 #x ] >,
      PART.RELS < [ PRED "_bark_v_rel", ARG1 #x ] >, OUTPUT.RELS < [ PRED "_cat_n_rel" ] > ]."""
    for part, expected in (("CONTEXT", applies), ("FILTER", not applies)):
        result = make_transferer(tmp_path / part, rule.replace("PART", part)).transfer(
            clause(verb=verb)
        )
        assert bool(result.rules) == expected
        assert verb in predicates(result)[0]


def test_two_variables_may_not_become_one_unless_a_qeq_joins_them(tmp_path):
    rules = """
    same := rule & [ INPUT.RELS < [ PRED "_dog_n_rel", LBL #h ] >,
                     CONTEXT.RELS < [ PRED "_bark_v_rel", LBL #h ] > ].
    bridged := rule & [ INPUT.RELS < [ PRED "_the_q_rel", RSTR #h ] >,
                        CONTEXT.RELS < [ PRED "_dog_n_rel", LBL #h ] > ]."""
    assert make_transferer(tmp_path / "a", rules).transfer(clause()).rules == ("bridged",)
    strict = make_transferer(tmp_path / "b", rules, "transfer-qeq-bridge := no.\n")
    assert strict.transfer(clause()).rules == ()


def test_a_type_in_the_output_overwrites_and_reaches_other_predications(tmp_path):
    rule = """r := renaming & [ INPUT.RELS < [ PRED "_bark_v_rel", ARG0.TENSE past ] >,
      OUTPUT.RELS < [ PRED "_cry_v_rel", ARG0.TENSE pres, ARG1.NUM pl ] > ]."""
    result = make_transferer(tmp_path, rule).transfer(clause())
    mrs, roles = roles_of(result, "_cry_v_rel")
    assert mrs.properties[roles["ARG0"]]["TENSE"] == "pres"
    assert mrs.properties[roles_of(result, "_dog_n_rel")[1]["ARG0"]]["NUM"] == "pl"
    assert "ARG2" not in roles  # it matched nothing


def test_only_variables_in_the_output_keep_what_matching_gave_them(tmp_path):
    rule = """r := noun-renaming & [ INPUT.RELS < [ PRED "_the_q_rel" ] >,
      CONTEXT.RELS < [ PRED "_odd_rel", ARG0.NUM pl ] >, OUTPUT.RELS < [ PRED "_a_q_rel" ] > ]."""
    given = clause().replace("> HCONS", '[ "_odd_rel" LBL: h8 ARG0: x9 ] > HCONS')
    mrs, roles = roles_of(make_transferer(tmp_path, rule).transfer(given), "_odd_rel")
    assert roles["ARG0"] not in mrs.properties


def test_copy_keeps_the_rest_of_a_predication(tmp_path):
    rule = """r := rule & [ INPUT.RELS < [ PRED "~^\\"_b.*_v_" ] >,
      OUTPUT.RELS < +copy+ & [ PRED "_cry_v_rel" ] > ]."""
    result = make_transferer(tmp_path, rule).transfer(clause())
    assert forms(result.mrss) == forms([clause(verb="_cry_v_rel")])


@pytest.mark.parametrize(
    ("flag", "sort", "applies"),
    [("EQUAL", "x", True), ("EQUAL", "i", False), ("SUBSUME", "i", True), ("SUBSUME", "e", False)],
)
def test_flags_test_the_sort_as_it_was(tmp_path, flag, sort, applies):
    rule = f"""r := rule & [ INPUT.RELS < [ PRED "_bark_v_rel", ARG1 #x & {sort} ] >,
      FLAGS.{flag} < #x > ]."""
    transferer = make_transferer(tmp_path, rule)
    assert bool(transferer.transfer(clause()).rules) == applies
    assert not transferer.transfer(clause().replace(" ARG1: x4", "")).rules


def test_a_predicate_matches_by_the_hierarchy(tmp_path):
    rule = """r := noun-renaming &
      [ INPUT.RELS < [ PRED animal_rel, ARG0 x ] >, OUTPUT.RELS < [ PRED "pet" ] > ]."""
    transferer = make_transferer(tmp_path, rule)
    assert transferer.transfer(clause().replace('"_dog_n_rel"', "dog_rel")).rules
    assert not transferer.transfer(clause()).rules


def test_the_prefix_and_the_vpms(tmp_path):
    config = 'input-relation-prefix := "en:".\ninput-vpm := "in.vpm".\noutput-vpm := "out.vpm".\n'
    files = {"in.vpm": "TIME : TENSE\n then >> past\n", "out.vpm": "TENSE : T\n past <> old\n"}
    transferer = make_transferer(
        tmp_path, renaming("r", "en:_dog_n_rel", "_hund_n_rel"), config, files
    )
    result = transferer.transfer(clause().replace("TENSE: past", "TIME: then"))
    assert predicates(result) == [["_hund_n_rel", "en:_bark_v_rel", "en:_the_q_rel"]]
    assert list(read_mrs(result.mrss[0]).properties.values()) == [{"T": "old"}]


def test_pydelphins_objects_get_their_predicates_back(tmp_path):
    from delphin.codecs import simplemrs

    result = make_transferer(tmp_path, DOG_TO_CAT).transfer(simplemrs.decode(clause()))
    assert result.rules == ("dog-to-cat",)


@pytest.mark.parametrize("more", ["", OPTIONAL])
def test_a_rule_that_feeds_itself_is_named(tmp_path, more):
    rule = f"""more := rule & [ CONTEXT.RELS < [ PRED "_dog_n_rel", ARG0 #x ] >,
      OUTPUT.RELS < [ PRED "_old_a_rel", ARG1 #x ] >{more} ]."""
    transferer = make_transferer(tmp_path, rule)
    result = transferer.transfer(clause())
    assert not result.mrss
    assert "the rule more was feeding itself" in result.undecided
    assert transferer.transfer(clause("_cat_n_rel")).mrss


def test_too_many_results_are_undecided(tmp_path):
    rule = renaming("maybe", "_dog_n_rel", "_cat_n_rel", OPTIONAL)
    result = make_transferer(tmp_path, rule, limits=tfs.Limits(readings=2)).transfer(TWO_DOGS)
    assert result.undecided == "limit reached: 2 MRSs (--max-readings); the rule maybe was at work"


def test_the_command_reports_bad_items_and_goes_on(tmp_path):
    entry = write_transfer(tmp_path, DOG_TO_CAT + renaming("off", "_cat_n_rel", "_fox_n_rel"))
    (tmp_path / "rules").write_text("dog-to-cat\ndog-too-cat\n")
    lines = [clause(tense="psat"), clause()[:-3], clause().replace("ARG1", "ARG9"), clause()]
    arguments = ["transfer", str(entry), "--rules", str(tmp_path / "rules")]
    done = CliRunner().invoke(cli, arguments, input="\n".join(lines))
    assert done.exit_code == 1
    assert forms(filter(None, done.stdout.split("\n"))) == forms([clause("_cat_n_rel")])
    for part in (
        "no such rule: dog-too-cat",
        "<stdin>:1: e2: `psat`, the value of TENSE, is not a type of the grammar; did you mean",
        "<stdin>:2: malformed MRS: a `]` is missing",
        "<stdin>:3: ARG9, a role of",
    ):
        assert part in done.stderr
    items = json.loads(CliRunner().invoke(cli, [*arguments, "--json"], input=clause()).stdout)[
        "items"
    ]
    assert items[0]["rules"] == ["dog-to-cat"]


def test_the_proof_sees_what_a_rule_overwrites(tmp_path):
    rule = """r := renaming & [ INPUT.RELS < [ PRED "_bark_v_rel", ARG1.NUM sg ] >,
      OUTPUT.RELS < +copy+ & [ PRED "_cry_v_rel", ARG0.TENSE pres, ARG1.NUM pl ] > ]."""
    a, b = (
        write_transfer(tmp_path / tense, rule.replace("pres", tense)) for tense in ("pres", "past")
    )
    assert not tfs.prove(a, b).proved
    for reduce in (tfs.clean, tfs.compress):
        done = reduce(a, output=tmp_path / reduce.__name__)
        assert "unused :=" not in (done.written / "types.tdl").read_text()
        results = (
            tfs.Transferer(tfs.load_grammar(each)).transfer(clause()) for each in (a, done.written)
        )
        assert len(set(results)) == 1


def test_translation_says_where_a_sentence_was_lost(tmp_path):
    example, *_ = tfs.copy_example(tmp_path)
    rules = DOG_TO_CAT + renaming("to-yak", "_fox_n_rel", "_yak_n_rel")
    entry = write_transfer(tmp_path / "transfer", rules)
    sentences = ["The dog barks", "The dog bark", "Kim gave the dog a bone", "The fox barks"]
    arguments = ["translate", str(example), str(entry), str(example), *sentences]
    items = json.loads(CliRunner().invoke(cli, [*arguments, "--json"]).stdout)["items"]
    assert [item["lost_at"] for item in items] == [None, "parsing", "transfer", "generation"]
    assert items[0]["strings"] == ["The cat barks"]
    done = CliRunner().invoke(cli, [*arguments, "--explain"])
    assert done.exit_code == 1
    assert 'lost in generation; no entry or rule for `"_yak_n_rel"`' in done.stdout
    assert "[no-entry]" in done.stdout
    assert "[missing-edge]" in done.stdout


def test_an_empty_mrs_passes_through(tmp_path):
    [mrs] = make_transferer(tmp_path, DOG_TO_CAT).transfer("[ ]").mrss
    assert not read_mrs(mrs).predications
