from support.grammars import make_parser

LABELS = """
slashed := meta & [ META-PREFIX "/", META-SUFFIX "", GAP < sign > ].
noun := label & [ LNAME "N", CAT "n" ].
clause := label & [ LNAME "S", CAT "s" ].
"""
TYPES = """
gappy := sign & [ GAP list ].
word := gappy.
label := gappy & [ LNAME string ].
meta := gappy & [ META-PREFIX string, META-SUFFIX string ].
"""
CONFIG = """
parse-node-labels := "../labels.tdl".
recursive-label-path-in-sign := GAP FIRST CAT.
recursive-label-path-in-label := CAT.
"""


def test_nodes_get_the_first_label_that_fits_and_that_of_their_gap(tmp_path):
    parser = make_parser(
        tmp_path,
        types=TYPES,
        lexicon='a := word & [ STEM < "a" >, CAT "n", GAP < > ].\n'
        'b := word & [ STEM < "b" >, CAT "v", GAP < > ].\n',
        rules='r := word & [ CAT "s", GAP < [ CAT "n" ] >, ARGS < sign, sign > ].\n',
        config=CONFIG,
        files={"labels.tdl": LABELS},
    )
    (reading,) = parser.parse("a b", trees=True).readings
    assert (reading.tree.label, reading.tree.name) == ("S/N", "r")
    assert [(below.label, below.form) for below in reading.tree.daughters] == [
        ("N", "a"),
        ("", "b"),
    ]
