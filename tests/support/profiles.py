"""Small hand-written profiles, as other engines write them."""

RELATIONS = """\
item:
  i-id :integer :key
  i-input :string   # the sentence
  i-wf :integer
  i-comment :string

run:
  run-id :integer :key
  application :string

parse:
  parse-id :integer :key
  i-id :integer :key
  readings :integer
  error :string

result:
  parse-id :integer :key
  result-id :integer
  derivation :string
  mrs :string

tree:
  parse-id :integer :key
  t-version :integer
  t-active :integer

preference:
  parse-id :integer :key
  t-version :integer
  result-id :integer
"""


def tree(noun="cats", verb="purr", rule="subj-head"):
    return f'(0 {rule} 0 0 2 (0 {noun} 0 0 1 ("{noun}")) (0 {verb} 0 1 2 ("{verb}")))'


def mrs(noun="cats", verb="purr", tense="present"):
    return (
        f"[ LTOP: h0 INDEX: e2 [ e TENSE: {tense} ] RELS: <"
        ' [ "exist_q_rel"<-1:-1> LBL: h4 ARG0: x3 [ x NUM: pl ] RSTR: h5 BODY: h6 ] '
        f' [ "_{noun}_n_rel"<-1:-1> LBL: h7 ARG0: x3 ] '
        f' [ "_{verb}_v_rel"<-1:-1> LBL: h1 ARG0: e2 ARG1: x3 ] >'
        " HCONS: < h0 qeq h1 h5 qeq h7 > ICONS: < > ]"
    )


def reading(noun="cats", verb="purr", rule="subj-head", tense="present"):
    return tree(noun, verb, rule), mrs(noun, verb, tense)


def write_profile(directory, items, application="ACE 0.9.34", **tables):
    """`items` maps each text to its (derivation, MRS) pairs; `tables` replaces whole tables."""
    rows = {"item": [], "parse": [], "result": [], "run": [f"1@{application}"]}
    for number, (text, readings) in enumerate(items.items(), 1):
        rows["item"].append(f"{number}@{text.lstrip('*')}@{int(text[0] != '*')}@")
        rows["parse"].append(f"{number}@{number}@{len(readings)}@")
        for index, (derivation, semantics) in enumerate(readings):
            rows["result"].append(f"{number}@{index}@{derivation}@{semantics}")
    directory.mkdir(parents=True, exist_ok=True)
    (directory / "relations").write_text(RELATIONS)
    for name, lines in (rows | tables).items():
        (directory / name).write_text("".join(f"{line}\n" for line in lines), encoding="utf-8")
    return directory


def files_of(directory):
    return {path.name: path.read_bytes() for path in directory.iterdir() if path.is_file()}
