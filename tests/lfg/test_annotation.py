import pytest
from hypothesis import given
from support.treebanks import analysed, odd_trees, relations, tree

from tfs import InputError, Location, lfg
from tfs.lfg.views.matrix import nested
from tfs.lfg.views.sentences import annotated_brackets
from tfs.trees import read_trees

# The shape of Cahill and Way's example (24).
RELATIVE = """
(S (NP-SBJ (NP (RB Not) (PDT all) (DT these))
           (SBAR (WHNP-3 (WP who)) (S (NP-SBJ (-NONE- *T*-3)) (VP (VBD sang)))))
   (VP (VBP enjoy) (NP (DT the) (NNS concerts)))
   (. .))"""


def test_a_relative_clause_gets_its_equations():
    text = annotated_brackets(analysed(RELATIVE))
    for part in [
        "(NP-SBJ[↑SUBJ=↓] (NP[↑=↓] (RB[↓∈↑ADJUNCT] Not[↑PRED=not]) (PDT[↑SPEC=↓] all[↑PRED=all])",
        "(SBAR[↓∈↑RELMOD] (WHNP-3[↑TOPICREL=↓] (WP[↑=↓] who[↑PRED=pro,↑PRON-FORM=who]))",
        "(NP[↑OBJ=↓] (DT[↑SPEC=↓] the[↑PRED=the]) (NNS[↑=↓] concerts[↑PRED=concert,↑NUM=pl,",
    ]:
        assert part in text


def test_a_relative_clause_gets_its_fstructure():
    def plain(value):
        if isinstance(value, dict):
            return {
                name: plain(inner) for name, inner in value.items() if name.isupper()
            } or "shared"
        return list(map(plain, value)) if isinstance(value, list) else value

    analysis = analysed(RELATIVE)
    pronoun = {"PRED": "pro", "PRON-FORM": "who"}
    assert plain(nested(analysis.fstructures)) == [
        {
            "PRED": "enjoy",
            "TENSE": "pres",
            "SUBJ": {
                "PRED": "these",
                "ADJUNCT": [{"PRED": "not"}],
                "SPEC": {"PRED": "all"},
                "RELMOD": [
                    {"PRED": "sing", "TENSE": "past", "TOPICREL": pronoun, "SUBJ": "shared"}
                ],
            },
            "OBJ": {"PRED": "concert", "SPEC": {"PRED": "the"}, "NUM": "pl", "PERS": "3"},
        }
    ]
    (clause,) = analysis.fstructures[0]["SUBJ"]["RELMOD"]
    assert clause["SUBJ"] is clause["TOPICREL"]
    assert analysis.problems == []


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (
            "(S (NP-SBJ-1 (NNS owls)) (VP (VBD were) (VP (VBN shown) (NP (-NONE- *-1))"
            " (NP (NNS maps)))))",
            {"SUBJ(shown, owls)", "OBJ(shown, maps)"},
        ),
        (
            "(S (NP-SBJ (NNS owls)) (VP (VBD lent) (NP (NNS moles)) (NP (NNS maps))))",
            {"SUBJ(lent, owls)", "OBJ(lent, moles)", "OBJ2(lent, maps)"},
        ),
        (
            "(S (NP-SBJ (NNS owls)) (VP (VP (VBP hunt)) (CC and) (VP (MD can) (VP (VB fly)))))",
            {"SUBJ(hunt, owls)", "SUBJ(can, owls)", "SUBJ(fly, owls)"},
        ),
        (
            "(S (NP-SBJ (NNS owls) (CC and) (NNS moles)) (VP (VBP eat) (NP-TMP (NNS nights))))",
            {"SUBJ(eat, owls)", "SUBJ(eat, moles)"},
        ),
        (
            "(S (NP-SBJ (NNS owls)) (VP (VBP let) (S (NP-SBJ (NNS moles)) (VP (VB dig)))))",
            {"SUBJ(let, owls)", "OBJ(let, moles)", "SUBJ(dig, moles)"},
        ),
        (  # the index is on the trace's mother, and control has none
            "(NP (NP (NNS maps)) (SBAR (WHNP-1 (-NONE- *0*)) (S (NP-SBJ (NNS owls)) (VP (VBP try)"
            " (S (NP-SBJ (-NONE- *PRO*)) (VP (TO to) (VP (VB read) (NP-1 (-NONE- *T*)))))))))",
            {"SUBJ(try, owls)", "SUBJ(read, owls)", "OBJ(read, maps)"},
        ),
        (
            "(VP (VP (VB find) (NP (-NONE- *RNR*-1))) (CC and) (VP (VB eat) (NP (-NONE- *RNR*-1)))"
            " (NP-1 (NNS worms)))",
            {"OBJ(find, worms)", "OBJ(eat, worms)"},
        ),
        (  # the clause contains itself
            "(S-1 (NP-SBJ (NNS owls)) (PRN (S (NP-SBJ (PRP I)) (VP (VBP hear) (S (-NONE- *T*-1)))))"
            " (VP (VBP hunt)))",
            {"SUBJ(hunt, owls)", "SUBJ(hear, I)"},
        ),
    ],
)
def test_constructions(text, expected):
    analysis = analysed(text)
    assert relations(analysis) == expected
    assert (analysis.is_connected, analysis.problems) == (True, [])


def test_a_clash_names_both_nodes_and_their_equations():
    analysis = analysed("(S (NP-SBJ (NNS owls)) (NP-SBJ (NNS moles)) (VP (VBP dig)))")
    assert list(map(str, analysis.problems)) == [
        "SUBJ.PRED is both 'owl' and 'mole': ↑SUBJ=↓ on NP-SBJ \"moles\","
        ' against ↑SUBJ=↓ on NP-SBJ "owls" [clash]',
        'NP-SBJ "moles" is not linked to the sentence\'s f-structure [disconnected]',
    ]
    assert (analysis.is_connected, len(analysis.fstructures)) == (False, 2)


def changed(tmp_path, old, new):
    text = lfg.load_principles("english").text
    assert old in text
    (tmp_path / "mine").write_text(text.replace(old, new, 1), encoding="utf-8")
    return tmp_path / "mine"


def test_a_users_principles_can_check_agreement(tmp_path):
    path = changed(tmp_path, "[features]", "[features]\nVBZ => ^SUBJ.NUM=sg")
    assert analysed("(S (NP-SBJ (NN owl)) (VP (VBZ hunts)))", path).problems == []
    problem = analysed("(S (NP-SBJ (NNS owls)) (VP (VBZ hunts)))", path).problems[0]
    assert problem.message == (
        'SUBJ.NUM is both pl and sg: ↑=↓ on VP "hunts", against ↑NUM=pl on NNS "owls"'
    )


@pytest.mark.parametrize(
    ("text", "problem"),
    [
        ("(S (VP (VBD dug)))", 'VBD "dug" lacks its SUBJ [incomplete]'),
        ("(PP (IN under))", 'IN "under" lacks its OBJ [incomplete]'),
        (
            "(S (NP-SBJ (NN owl)) (VP (-NONE- 0)))",
            "has SUBJ, but no PRED to govern it [incoherent]",
        ),
    ],
)
def test_completeness_and_coherence(text, problem):
    assert [str(each).endswith(problem) for each in analysed(text).problems] == [True]


def test_a_function_that_the_word_cannot_govern_is_incoherent(tmp_path):
    path = changed(tmp_path, "[governs]", "[governs]\nVBP/sleep => SUBJ!")
    (problem,) = analysed("(S (NP-SBJ (NNS owls)) (VP (VBP sleep) (NP (NNS maps))))", path).problems
    assert str(problem) == 'VBP "sleep" does not govern its OBJ [incoherent]'


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("NP => ↑SUBJ = ↓", "is no equation"),
        ("NP folows=VP => ↑OBJ=↓", "no condition 'folows=VP'"),
        ("@NOUNS => ↑OBJ=↓", "@NOUNS is not defined"),
        ("VP > NP ↑OBJ=↓", "=> RESULT"),
        ("NP| => ↑OBJ=↓", "is no pattern"),
        ("[function]", "no section"),
    ],
)
def test_a_slip_in_the_principles_gets_its_line(tmp_path, line, cause):
    path = changed(tmp_path, "[functions]\n", f"[functions]\n{line}\n")
    with pytest.raises(InputError, match=cause) as caught:
        lfg.load_principles(path)
    assert path.read_text("utf-8").split("\n")[caught.value.location.line - 1] == line


def test_principles_of_a_later_version_are_refused(tmp_path):
    with pytest.raises(InputError, match="upgrade tfs"):
        lfg.load_principles(changed(tmp_path, "version 1", "version 2"))


def test_conllu_in_any_language(tmp_path):
    rows = [
        "1 Kitabı kitap NOUN _ Case=Acc 3 obj _ _",
        "2 Ayşe Ayşe PROPN _ Case=Nom 4 nsubj _ _",
        "3 okumak oku VERB _ _ 4 xcomp _ _",
        "4 istedi iste VERB _ Tense=Past 0 root _ _",
        "5 . . PUNCT _ _ 4 punct _ _",
    ]
    (tmp_path / "t.conllu").write_text("\n".join(rows).replace(" ", "\t"), encoding="utf-8")
    ((_, (analysis,), _),) = lfg.annotate_treebank(read_trees(tmp_path / "t.conllu"))
    assert relations(analysis) == {
        "SUBJ(istedi, Ayşe)",
        "SUBJ(okumak, Ayşe)",
        "OBJ(okumak, Kitabı)",
    }
    top = analysis.fstructures[0]
    assert (top["PRED"].lemma, top["TENSE"], top["XCOMP"]["OBJ"]["CASE"]) == ("iste", "Past", "Acc")
    assert analysis.problems == []


def test_flat_trees_need_only_their_labels():
    text = "(VP (NP-NSUBJ (PRON wir)) (VERB geben) (NP-IOBJ (PRON dir)) (NP-OBJ (NOUN Brot)))"
    expected = {"SUBJ(geben, wir)", "OBJ(geben, dir)", "OBJ2(geben, Brot)"}
    assert relations(analysed(text, "labels")) == expected


@given(odd_trees)
def test_any_tree_gets_an_analysis_in_every_format(text):
    analysis = analysed(f"(S (NN owl) {text})")
    count = len(analysis.tree.words())
    assert all(1 <= at <= count for triple in analysis.triples for at in triple[1:])
    for name in ("text", "json", "triples"):
        assert next(lfg.render([lfg.Result(Location("t", 1), [analysis])], name))
    assert len(tree(annotated_brackets(analysis)).words()) == count
