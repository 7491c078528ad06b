import pytest
from support.grammars import PRELUDE, make_parser

TYPES = (
    PRELUDE
    + """
sign := *top* & [ STEM list, ARGS list, CONT mrs, PLAIN *top* ].
mrs := *top* & [ HOOK hook, RELS diff-list, HCONS diff-list, ICONS diff-list ].
hook := *top* & [ LTOP handle, INDEX semarg ].
semarg := *top*.
handle := semarg.
event := semarg & [ E tam ].
tam := *top* & [ TENSE tense ].
tense := *top*.
past := tense.
remote := past.
relation := *top* & [ PRED string, LBL handle, ARG0 semarg, CARG *top*, NOISE *top* ].
qeq := *top* & [ HARG handle, LARG handle ].
focus := *top* & [ IC-LEFT semarg, IC-RIGHT semarg ].
transfer := *top* & [ INPUT mrs, OUTPUT mrs ].
"""
)
RAINED = """
rained := sign & [ STEM < "rained" >, CONT [ HOOK [ LTOP #h, INDEX #e & [ E.TENSE remote ] ],
  RELS <! [ PRED "_rain_v_rel", LBL #h, ARG0 #e, CARG "a \\"b\\"" ] !>, HCONS <! !>,
  ICONS <! [ IC-LEFT #e, IC-RIGHT #e ] !> ] ].
"""
CONFIG = "semantics-path := CONT.\nmrs-deleted-roles := NOISE.\n"


def mrs(folder, config="", **files):
    parser = make_parser(folder, prelude=TYPES, lexicon=RAINED, config=CONFIG + config, files=files)
    (reading,) = parser.parse("rained").readings
    return reading.mrs


def test_without_a_vpm_the_grammars_own_names_come_out(tmp_path):
    assert mrs(tmp_path) == (
        '[ LTOP: h0 INDEX: event2 [ event E.TENSE: remote ] RELS: < [ "_rain_v_rel"<-1:-1> '
        'LBL: handle1 CARG: "a \\"b\\"" ARG0: event2 ] > HCONS: < h0 qeq handle1 > ]'
    )


def test_the_first_vpm_rule_that_subsumes_wins(tmp_path):
    vpm = "event <> e\nhandle <> h\n"
    vpm += "\nE.TENSE : TENSE\npast == exact\ntense << back\npast <> pst\n* <> *\n"
    vpm += "\nE.MOOD : MOOD\n* <> *\n! >> none\n\nE.TENSE : GONE\n* >> !\n"
    found = mrs(tmp_path, 'variable-property-mapping := "../vpm".', vpm=vpm)
    assert "INDEX: e2 [ e TENSE: pst MOOD: none ] RELS" in found


@pytest.mark.parametrize(
    ("rule", "tense"), [('"remote" <> far', "far"), ('"remote" == far', "any")]
)
def test_quotes_in_a_vpm_count_only_for_equality(tmp_path, rule, tense):
    vpm = f"event <> e\nE.TENSE : TENSE\n{rule}\n* <> any\n"
    assert f"TENSE: {tense} ]" in mrs(tmp_path, 'variable-property-mapping := "../vpm".', vpm=vpm)


def test_icons_an_own_top_and_normalised_predicates(tmp_path):
    config = 'enable-icons := yes.\ninvent-ltop := no.\nsemantic-interface-2016 := "../smi".'
    found = mrs(tmp_path, config, smi="predicates:\n")
    assert found.startswith("[ LTOP: handle0 INDEX: event1 ")
    assert "[ _rain_v<-1:-1> " in found
    assert found.endswith("HCONS: < > ICONS: < event1 focus event1 > ]")


def test_an_idiomatic_predicate_needs_its_idiom(tmp_path):
    def word(name, predicate, plain):
        return (
            f'{name} := sign & [ STEM < "{name}" >, PLAIN "{plain}",\n'
            f'  CONT [ HOOK.INDEX #i, RELS <! [ PRED "{predicate}", ARG0 #i ] !> ] ].\n'
        )

    join = """join := sign & [ PLAIN #p, CONT.RELS [ LIST #a, LAST #c ],
      ARGS < [ PLAIN #p, CONT [ HOOK.INDEX #i, RELS [ LIST #a, LAST #b ] ] ],
             [ CONT [ HOOK.INDEX {}, RELS [ LIST #b, LAST #c ] ] ] > ].\n"""
    idiom = """keep-tabs := transfer & [ OUTPUT.RELS <! !>,
      INPUT.RELS <! [ PRED "_keep_i_rel", ARG0 #i ], [ PRED "_tabs_rel", ARG0 #i ] !> ].\n"""
    parser = make_parser(
        tmp_path,
        prelude=TYPES,
        lexicon=word("keep", "_keep_i_rel", "no") + word("tabs", "_tabs_rel", "yes"),
        rules=join.format("#i") + join.replace("join", "loose").format("semarg"),
        roots='root := sign.\nliteral := sign & [ PLAIN "yes" ].\n',
        config=CONFIG + 'non-idiom-root := literal.\nidiom-rules := "../idioms.mtr".',
        files={"idioms.mtr": idiom},
    )
    assert [r.derivation.split()[1] for r in parser.parse("keep tabs").readings] == ["join"]
    assert not parser.parse("keep keep").readings
    assert len(parser.parse("tabs tabs").readings) == 2


@pytest.mark.parametrize(("semi", "readings"), [("_near < _by.", 1), ("_near : ARG0 u.", 0)])
def test_an_idiom_matches_predicates_as_the_sem_i_relates_them(tmp_path, semi, readings):
    parser = make_parser(
        tmp_path,
        prelude=TYPES.replace("PRED string", "PRED *top*")
        + "_by_rel := *top*.\n_near_rel := _by_rel.\n",
        lexicon='w := sign & [ STEM < "w" >, PLAIN "no",\n'
        '  CONT.RELS <! [ PRED _by_rel ], [ PRED "_far_i_rel" ] !> ].\n',
        roots='root := sign.\nliteral := sign & [ PLAIN "yes" ].\n',
        config=CONFIG + 'non-idiom-root := literal.\nidiom-rules := "../idioms.mtr".\n'
        'semantic-interface-2016 := "../g.smi".',
        files={
            "idioms.mtr": "near-far := transfer & [ OUTPUT.RELS <! !>,\n"
            '  INPUT.RELS <! [ PRED _near_rel ], [ PRED "_far_i_rel" ] !> ].\n',
            "g.smi": f"predicates:\n  _by : ARG0 u.\n  _far_i : ARG0 u.\n  {semi}\n",
        },
    )
    assert len(parser.parse("w").readings) == readings
