from tfs.profiles import read_suite


def test_excels_hint_and_decimal_judgements(tmp_path):
    (tmp_path / "s.csv").write_text("sep=;\nsentence;judgement\ncats purr;1.0\npurr cats;0.0\n")
    items = [(item.text, item.judgement, item.line) for item in read_suite(tmp_path / "s.csv")]
    assert items == [("cats purr", 1, 3), ("purr cats", 0, 4)]
