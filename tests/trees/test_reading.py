import pytest
from hypothesis import given
from hypothesis import strategies as st

from tfs import InputError
from tfs.trees import Tree, read_trees

OWLS = "(S (NP-SBJ (NNS Owls)) (VP (VBP hunt)))"
MOLES = "(S (NP-SBJ (NNS Moles)) (VP (VBP dig)))"


def read(tmp_path, content, name="trees.mrg", **options):
    path = tmp_path / name
    path.write_bytes(content if isinstance(content, bytes) else content.encode())
    return read_trees(path, **options)


def outline(treebank):
    return [
        (entry.location.line, entry.tree.words()[0] if entry.tree else entry.error.message[:19])
        for entry in treebank.entries
    ]


@pytest.mark.parametrize(
    "text",
    [
        f"{OWLS}\n{MOLES}",
        f"( {OWLS})( {MOLES} )\n",
        f"(TOP {OWLS})\r\n\r\n(ROOT {MOLES})\r\n",
        f"({OWLS})\r({MOLES})\r",
        f"(\n{OWLS}\n)\n(\n{MOLES}\n)".replace(" (", "\n("),
        f"  ( {OWLS})\n  ( {MOLES})".replace(" (V", "\n\t\t(V"),
        f"*x* a banner *x*\n<DOC id=1>\n# a comment (\n({OWLS})\n</DOC>\n\ufeff({MOLES})\n\x1a",
    ],
)
def test_the_layout_does_not_matter(tmp_path, text):
    treebank = read(tmp_path, text)
    assert list(map(str, treebank.trees)) == [f"(ROOT {OWLS})", f"(ROOT {MOLES})"]
    assert treebank.errors == []


@pytest.mark.parametrize(
    ("codec", "named"),
    [("utf-16", None), ("utf-16-be", None), ("utf-8-sig", None), ("cp1252",) * 2],
)
def test_encodings(tmp_path, codec, named):
    treebank = read(tmp_path, "(NP (NN café))\n".encode(codec), encoding=named)
    assert treebank.trees[0].words() == ["café"]


@pytest.mark.parametrize("root", ["{}", "( {})", "(ROOT {})"])
@pytest.mark.parametrize(
    "bad", [OWLS[:-1], OWLS + ")", OWLS.replace("(NNS Owls))", "(NNS Owls)))")]
)
def test_unbalanced_brackets_cost_one_tree(tmp_path, root, bad):
    treebank = read(tmp_path, "\n".join(map(root.format, [MOLES, bad, MOLES, OWLS])))
    assert outline(treebank) == [
        (1, "Moles"),
        (2, "unbalanced brackets"),
        (3, "Moles"),
        (4, "Owls"),
    ]
    assert str(treebank.errors[0]).startswith(f"{tmp_path / 'trees.mrg'}:2: ")


def test_a_missing_bracket_is_not_made_up_by_a_later_one(tmp_path):
    treebank = read(tmp_path, f"( {OWLS}\n( {MOLES})\n( {OWLS}))\n")
    assert [entry.tree is not None for entry in treebank.entries] == [False, True, False]


@pytest.mark.parametrize(
    ("bad", "cause"),
    [
        ("(S Owls (VP (VBP hunt)))", "'Owls' has no tag"),
        ("(S (NP barn owls))", "a tag and one word"),
        ("Owls hunt.", "outside any bracket"),
        ("(S (NP (-NONE- *)))", "no words"),
        ("(S " * 200 + "(NN x)" + ")" * 200, "limit of 150 levels"),
    ],
)
def test_other_faults_are_named(tmp_path, bad, cause):
    treebank = read(tmp_path, f"{OWLS}\n{bad}\n{MOLES}\n")
    assert [(e.location.line, cause in e.message) for e in treebank.errors] == [(2, True)]
    assert len(treebank.trees) == 2


def test_a_file_with_no_tree_is_refused(tmp_path):
    with pytest.raises(InputError, match=r"trees.mrg:1: .*no tree"):
        read(tmp_path, "Owls hunt.\n")


def test_markup_is_left_out_and_counted(tmp_path):
    treebank = read(tmp_path, "( (CODE <TURN>))\n( (INTJ (UH oh) (SU /)))\n")
    assert list(map(str, treebank.trees)) == ["(ROOT (INTJ (UH oh)))"]
    assert "2 nodes of markup" in treebank.notes[0]
    assert "1 tree with nothing else" in treebank.notes[0]


def test_a_folder_is_read_in_order(tmp_path):
    for name, text in {"b.mrg": OWLS, "a.ptb": MOLES, "notes.txt": "no trees"}.items():
        (tmp_path / name).write_text(text)
    assert [tree.words()[0] for tree in read_trees(tmp_path).trees] == ["Moles", "Owls"]


@pytest.mark.parametrize(
    ("label", "parts"),
    [
        ("NP-SBJ-12", ("NP", ("SBJ",), "12")),
        ("PP-LOC=2", ("PP", ("LOC",), "")),
        ("-LRB-", ("-LRB-", (), "")),
        ("PRP$", ("PRP$", (), "")),
    ],
)
def test_labels(label, parts):
    tree = Tree.labelled(label)
    assert (tree.category, tree.functions, tree.index) == parts


def conllu(*heads):
    return (
        "".join(f"{n}\tw{n}\t_\tNOUN\t_\t_\t{h}\tdep\t_\t_\n" for n, h in enumerate(heads, 1))
        + "\n"
    )


@pytest.mark.parametrize(
    ("bad", "cause"),
    [(conllu(2, 1), "circle"), (conllu(0, 7), "past the last"), (conllu("_"), "head must be")],
)
def test_a_bad_conllu_sentence_costs_only_itself(tmp_path, bad, cause):
    treebank = read(tmp_path, conllu(0) + bad + conllu(2, 0), "t.txt")
    assert [cause in error.message for error in treebank.errors] == [True]
    assert [tree.words() for tree in treebank.trees] == [["w1"], ["w1", "w2"]]


@given(st.data())
def test_crossing_arcs_keep_the_order_of_words(tmp_path_factory, data):
    order = data.draw(st.permutations(range(1, 8)))
    heads = {word: data.draw(st.sampled_from(order[:at] or [0])) for at, word in enumerate(order)}
    text = conllu(*(heads[word] for word in sorted(heads)))
    (tree,) = read(tmp_path_factory.mktemp("t"), text, "t.conllu").trees
    assert tree.words() == [f"w{n}" for n in range(1, 8)]


def test_a_phrase_without_a_label_is_an_x(tmp_path):
    (tree,) = read(tmp_path, "(ROOT (NP ( (NN barn)) (NN owl)))").trees
    assert str(tree) == "(ROOT (NP (X (NN barn)) (NN owl)))"
